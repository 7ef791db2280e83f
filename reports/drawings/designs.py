"""From a design to its drawings, with no audit."""

from dataclasses import dataclass, replace

from kuicheck.engine.binding.binder import bind
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.engine.drawing.scene import Scene
from kuicheck.engine.drawing.scenes import Scenes
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.design import Case, Design
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import Language
from kuicheck.reports.drawings.svg import scene_svg


@dataclass(frozen=True)
class Drawn:
    name: str
    title: str
    svg: str


def drawings_of(design: Design, catalog: Catalog, language: Language, case: str = "") -> list[Drawn]:
    scenes = scenes_of(design, catalog, case)
    return [Drawn(scene.name, scene.title(language), scene_svg(scene, language)) for scene in scenes]


def scenes_of(design: Design, catalog: Catalog, case: str = "") -> list[Scene]:
    """Of that load case, or else the first. The first drawing is the general one."""
    program, _ = load_checklist(catalog, design.checklist.text, design.date, design.checklist.place)
    if not program.drawings:
        return []
    batch = bind(program, _without_motions(program, design), lenient=True)
    index = next((index for index in range(batch.size) if batch.id_of(index) == case), 0)
    return list(Scenes(program, batch, design.boring, sketching=True).of_case(index))


def _without_motions(program: Program, design: Design) -> Design:
    """Reading their files would take most of the time."""
    slow = {variable.rows for variable in program.inputs.values() if variable.kind.tag == "motion"}

    def lighter(case: Case) -> Case:
        return replace(case, tables={name: table for name, table in case.tables.items() if name not in slow})

    return replace(design, shared=lighter(design.shared), cases=tuple(map(lighter, design.cases)))
