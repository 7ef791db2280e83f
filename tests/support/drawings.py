"""What is wrong with a drawing on paper."""

from kuicheck.reports.drawings.paper import Stroke, Words, overlaps


def words_in(paper):
    return [part for group in paper.groups for part in group.parts if isinstance(part, Words)]


def collisions(paper, with_lines=True):
    """The words that other words, or lines, run into."""
    strokes = [
        part for group in paper.groups for part in group.parts if isinstance(part, Stroke) and with_lines
    ]
    taken = [box for part in (*words_in(paper), *strokes) for box in part.boxes()]
    return [
        words.text for words in words_in(paper) if overlaps([words.boxes()[0].grown(-0.25)], taken)[0] > 1
    ]
