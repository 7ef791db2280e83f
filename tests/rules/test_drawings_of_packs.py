"""The drawings of the shipped packs."""

import subprocess
import sys

import pytest

from kuicheck.engine.binding.binder import bind
from kuicheck.engine.compiling.loading import load_checklist, program_of
from kuicheck.engine.drawing.scenes import Scenes
from kuicheck.engine.program.dependencies import closure, graph_of, names_in
from kuicheck.engine.program.shapes import ARROWS
from kuicheck.parser.designs.design_files import design_from_mapping, read_design
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.units import LENGTH
from kuicheck.reports.drawings.layout import laid_out
from support import EXAMPLES
from support.drawings import collisions

CATALOG = Catalog()
DESIGNS = sorted(path.relative_to(EXAMPLES).as_posix() for path in EXAMPLES.glob("*/*.toml"))


def scenes_of(design, sketching=False):
    program, _ = load_checklist(CATALOG, design.checklist.text, design.date)
    return {
        scene.name: scene
        for scene in Scenes(program, bind(program, design), design.boring, sketching).of_case(0)
    }


@pytest.mark.parametrize("edition", sorted(CATALOG.folders))
def test_every_checklist_with_geometry_has_a_drawing(edition):
    folder = CATALOG.folders[edition]
    for name in CATALOG.load(folder).checklists:
        program = program_of(CATALOG, folder, name)
        assert program.drawings or not any(v.unit.dimension == LENGTH for v in program.inputs.values()), name
        # The page redraws them at each keystroke.
        shapes = [shape for drawing in program.drawings.values() for shape in drawing.shapes]
        computed = (
            part for s in shapes for part in ((*s.lengths, *s.narrowing) if s.form in ARROWS else (s,))
        )
        assert not closure(graph_of(program), names_in(computed)) & program.analyses.keys(), name
        for scene in scenes_of(
            design_from_mapping({"checklist": program.pinned_name}), sketching=True
        ).values():
            assert not scene.has_figures, f"{name} prints a figure of an empty design in {scene.name}"


@pytest.mark.parametrize("design", DESIGNS)
def test_each_example_is_drawn_legibly_and_fits_a_page(design):
    design = read_design(EXAMPLES / design)
    assert any(scene.has_figures for scene in scenes_of(design, sketching=True).values())
    for scene in scenes_of(design).values():
        for language in ("en", "ja"):
            paper = laid_out(scene, language)
            assert collisions(paper) == [], scene.name
            left, top, right, bottom = paper.extent
            assert (right - left < 165, bottom - top < 95) == (True, True), scene.name


def test_a_pile_group_is_drawn_as_its_design_says():
    scenes = scenes_of(read_design(EXAMPLES / "hkd-road/pile-foundation.toml"))
    piles = [element.lengths for element in scenes["plan"].elements if element.shape == "circle"]
    expected = [(-1.6, y, 0.6) for y in (1, 5, 9)] + [(1.6, 1 + 8 * step / 3, 0.6) for step in range(4)]
    assert piles == [pytest.approx(pile) for pile in expected]
    # The toe's row leans 10° toward positive position: 17 m × tan 10° = 2.998 m.
    _, toe = (element.lengths for element in scenes["general_view"].elements if element.shape == "polygon")
    assert toe[4:6] == pytest.approx((1.6 + 0.3 + 2.998, 17), abs=1e-3)
    assert scenes["general_view"].column.name == "W-1"


def test_drawing_a_design_imports_nothing_heavy():
    path = EXAMPLES / "hkd-road/wall-pile.toml"
    script = f"""
import pathlib, sys
from kuicheck.parser.designs.design_files import read_design
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.reports.drawings.designs import drawings_of
print(len(drawings_of(read_design(pathlib.Path({str(path)!r})), Catalog(), "ja")))
print(sorted({{"matplotlib", "scipy", "sympy", "pandas", "typst", "lark", "pint"}} & sys.modules.keys()))
"""
    # The first run fills the cache, if no other test has.
    subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "2\n[]\n"
