"""What the packs' `page.toml` says about forms and examples, against their rules."""

from fnmatch import fnmatchcase

import pytest

import kuicheck
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.web.form_steps import CASES, LONG_FORM
from kuicheck.web.forms import form_of
from kuicheck.web.guides import guide_of
from kuicheck.web.server import create_app
from support import EXAMPLES, write_pack

CATALOG = Catalog()
GUIDES = {guide.home.edition.id: guide for guide in (guide_of(CATALOG, f) for f in CATALOG.folders.values())}
GUIDED = [
    (pack, name) for pack, guide in GUIDES.items() for name in sorted({*guide.steps, *guide.load_cases})
]
REMARKS = {path: remarks for guide in GUIDES.values() for path, remarks in guide.remarks.items()}
WITH_FIGURES = [path for path in sorted(EXAMPLES.glob("*/*.toml")) if "reported]" in path.read_text("utf-8")]


@pytest.mark.parametrize(("pack", "name"), GUIDED)
def test_every_input_has_one_step_and_every_preset_fits(pack, name):
    program, _ = load_checklist(CATALOG, f"{pack}/{name}")
    guide = GUIDES[pack]
    form = form_of(program, "en", guide)
    fields = [field["name"] for part in form["clauses"] + form["tables"] for field in part["fields"]]
    assert sorted(fields) == sorted(program.inputs)
    if name in guide.steps:
        assert form["steps"] == [step.title.en for step in guide.steps[name]]
    if cases := guide.load_cases.get(name):
        assert form["load_cases"]["columns"] == list(cases.columns)
        for key, entry in (pair for preset in cases.presets for pair in preset.inputs.items()):
            assert entry in (program.inputs[key].options or ("true", "false"))


@pytest.mark.parametrize("pack", [pack for pack, guide in GUIDES.items() if guide.steps])
def test_a_step_names_only_what_its_pack_has(pack):
    folder = CATALOG.folders[pack]
    items = [item for source in CATALOG.sources_of(folder) for item in CATALOG.load(source).items]
    known = {CASES, *(item.name for item in items), *(f"{item.file}.rules" for item in items)}
    patterns = {pattern for steps in GUIDES[pack].steps.values() for step in steps for pattern in step.takes}
    assert [each for each in patterns if not any(fnmatchcase(name, each) for name in known)] == []


def test_a_long_form_without_steps_takes_the_chapters_of_its_book(tmp_path):
    names = [f"load{number}" for number in range(LONG_FORM + 1)]
    inputs = "".join(f'input {name} [kN] "{name}"\n' for name in names)
    pack = write_pack(tmp_path / "demo", inputs + 'check small: load0 <= load1 "Small"')
    (pack / "outline.rules").write_text('outline main chapter "B" steps load2 chapter "A" steps load1, load0')
    (pack / "page.toml").write_text('format = 1\n[[load_cases]]\nchecklists = ["main"]\ncolumns = ["laod0"]')
    form = create_app([pack]).test_client().get("/api/form?checklist=demo/main").json
    assert form["steps"] == ["B", "A", "Load cases", "Other inputs"]
    assert [len(group["fields"]) for group in form["clauses"]] == [1, 2, LONG_FORM - 2]
    assert "laod0" in form["notices"][-1]


@pytest.mark.parametrize("path", WITH_FIGURES, ids=lambda path: path.stem)
def test_each_figure_of_an_example_that_differs_has_its_reason_and_no_other(path):
    cases = kuicheck.check(path).cases
    differing = {name for case in cases for name, figure in case.reported.items() if figure.verdict != "ok"}
    installed = (remarks for file, remarks in REMARKS.items() if file.parts[-2:] == path.parts[-2:])
    reasons = next((remarks.reasons for remarks in installed), {})
    assert set(reasons) == differing
    assert all(reason.en and reason.ja for reason in reasons.values())
