"""The pack's drawings, each once for the cases in which it looks alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from kuicheck.engine.audit import Audit
from kuicheck.engine.drawing.scene import Scene
from kuicheck.engine.drawing.scenes import Scenes
from kuicheck.parser.text import Text
from kuicheck.reports.book.cells import case_names
from kuicheck.reports.document.model import Block, Diagram, Paragraph

MOST_VERSIONS = 3
"""Of one drawing. A building has a different pile under each of many columns."""
_MOST_CASES = 200


class Drawings:
    def __init__(self, audit: Audit) -> None:
        batch, self._program = audit.evaluator.batch, audit.program
        self._total, self._versions = batch.size, defaultdict[str, dict[Scene, list[str]]](dict)
        scenes = Scenes(audit.program, batch, audit.design.boring)
        for case in range(min(batch.size, _MOST_CASES)):
            for scene in scenes.of_case(case):
                if not scene.is_all_sketched:
                    self._versions[scene.name].setdefault(scene, []).append(batch.id_of(case))

    def blocks(self, names: Iterable[str]) -> list[Block]:
        """The pictures stand together, so that a page can set them side by side."""
        drawn = [name for name in names if self._versions[name]]
        return [block for part in (self._diagrams, self._notes) for name in drawn for block in part(name)]

    def _diagrams(self, name: str) -> Iterator[Block]:
        for scene, ids in list(self._versions[name].items())[:MOST_VERSIONS]:
            cases = Text("") if len(ids) == self._total else Text(" (") + case_names(ids, self._total) + ")"
            yield Diagram(scene.title + cases, scene)

    def _notes(self, name: str) -> Iterator[Block]:
        drawing = self._program.drawings[name]
        notes = list(drawing.item.modifiers.notes)
        if len(self._versions[name]) > MOST_VERSIONS or self._total > _MOST_CASES:
            notes.append(
                Text("It is drawn for only the cases named.", "図は、表題に示したケースのみを描いている。")
            )
        yield from (Paragraph((drawing.label, Text(": ", "："), note), "note") for note in notes)
