"""Which checklists a designer's sheet may be for, by its words alone. The user chooses among them."""

import itertools
import re
from collections.abc import Iterable, Mapping

from kuicheck.engine.binding.glossary import without_symbol, wording_key
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.sheets.sheet import Sheet

OFFERED = 3
_CELLS_SAMPLED = 2000
_FEWEST_WORDS = 2
_BREADTH = 0.2
"""A whole foundation knows the words of all its parts, so the size of a vocabulary counts a little against it."""


def likely_checklists(
    sheets: Iterable[Sheet], known: Mapping[str, Iterable[str]]
) -> list[tuple[str, list[str]]]:
    """Each with the sheet's words that it knows, the likeliest first."""
    cells = (cell for sheet in sheets for cell in itertools.islice(sheet.cells(), _CELLS_SAMPLED))
    texts = dict.fromkeys(normalise(cell.text).strip() for cell in cells if cell.number is None)
    labels = [[(label, wording_key(label)) for label in _labels(text)] for text in texts]
    found = []
    for name, words in known.items():
        keys = {wording_key(word) for word in words} - {""}
        hits = (next((label for label, key in each if key in keys), "") for each in labels)
        if len(shared := list(dict.fromkeys(filter(None, hits)))) >= _FEWEST_WORDS:
            found.append((len(shared) / len(keys) ** _BREADTH, name, shared))
    return [(name, shared) for _, name, shared in sorted(found, key=lambda each: -each[0])[:OFFERED]]


def _labels(text: str) -> tuple[str, ...]:
    """The text, and what stands before its unit, figure or symbol."""
    plain = re.split(r"[\[(=]", text)[0].strip()
    return text, plain, without_symbol(plain)[0]
