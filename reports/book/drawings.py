"""The pack's drawings, each once for the cases in which it looks alike."""

from kuicheck.engine.audit import Audit
from kuicheck.engine.drawing.scene import Scene
from kuicheck.engine.drawing.scenes import Scenes
from kuicheck.parser.text import Text
from kuicheck.reports.book.cells import case_names
from kuicheck.reports.document.model import Block, Diagram, Paragraph

MOST_VERSIONS = 3
"""Of one drawing. A building has a different pile under each of many columns."""
_MOST_CASES = 200
_SOME_CASES = Text("It is drawn for only the cases named.", "表題に示したケースのみを図示している。")


def drawings(audit: Audit) -> list[Block]:
    """The pictures stand together, so that a page can set them side by side, and their notes follow."""
    program, batch = audit.program, audit.evaluator.batch
    versions: dict[str, dict[Scene, list[str]]] = {name: {} for name in program.drawings}
    scenes = Scenes(program, batch, audit.design.boring)
    for case, own in enumerate(scenes.of_cases(range(min(batch.size, _MOST_CASES)))):
        for scene in own:
            if scene.has_figures:
                versions[scene.name].setdefault(scene, []).append(batch.id_of(case))
    pictures, notes = list[Block](), list[Block]()
    for name, found in versions.items():
        for scene, ids in list(found.items())[:MOST_VERSIONS]:
            cases = Text("") if len(ids) == batch.size else Text(" (") + case_names(ids, batch.size) + ")"
            pictures.append(Diagram(scene.title + cases, scene))
        drawing = program.drawings[name]
        is_partial = len(found) > MOST_VERSIONS or batch.size > _MOST_CASES
        remarks = (*drawing.item.modifiers.notes, *[_SOME_CASES] * is_partial) if found else ()
        notes += [Paragraph((drawing.label, Text(": ", "："), remark), "note") for remark in remarks]
    return [*pictures, *notes]
