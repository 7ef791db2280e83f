"""What every shipped pack must satisfy."""

import re
import tomllib

import pytest

import kuicheck
from kuicheck.engine.authoring.examples import audit_example, unmet_expectations
from kuicheck.engine.compiling.loading import program_of
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.register import read_register, register_disagreements
from support import EXAMPLES, ROOT, run
from support.shipped_examples import audit_of, audits_of

CATALOG = Catalog()
EDITIONS = sorted(CATALOG.folders)
NEWEST = sorted({CATALOG.select(folder.edition.name)[0].edition.id for folder in CATALOG.folders.values()})
DESIGNS = sorted(path.relative_to(EXAMPLES).as_posix() for path in EXAMPLES.glob("*/*.toml"))


def programs(edition):
    folder = CATALOG.folders[edition]
    return [program_of(CATALOG, folder, name) for name in CATALOG.load(folder).checklists]


def own_examples(program):
    return [
        example for example in program.examples if f"{example.pack}@{example.edition}" == program.edition.id
    ]


@pytest.mark.parametrize("edition", EDITIONS)
def test_examples_beside_the_rules_hold(edition):
    runs = [(program, example) for program in programs(edition) for example in own_examples(program)]
    unmet = [
        problem
        for program, example in runs
        for problem in unmet_expectations(audit_example(program, example), example)
    ]
    assert runs
    assert not unmet, "\n".join(problem.render("en") for problem in unmet)


@pytest.mark.parametrize("edition", EDITIONS)
def test_every_check_has_a_passing_and_a_failing_example(edition):
    expected = {}
    for program in programs(edition):
        for name, check in program.checks.items():
            if check.formula and check.item.pack == program.edition.name and not check.item.applied_by:
                verdicts = {
                    e.verdict for example in program.examples for e in example.expectations if e.name == name
                }
                expected.setdefault(f"{check.item.file}: {name}", set()).update(verdicts)
    assert [
        name for name, verdicts in expected.items() if "ok" not in verdicts or not verdicts & {"ng", "review"}
    ] == []


@pytest.mark.parametrize("edition", EDITIONS)
def test_register_agrees_with_the_rules(edition):
    pack = CATALOG.load(CATALOG.folders[edition])
    problems = register_disagreements(pack)
    assert not problems, "\n".join(problem.render("en") for problem in problems)
    assert [
        entry.id for entry in read_register(pack).values() if not (entry.title.en and entry.title.ja)
    ] == []


@pytest.mark.parametrize("edition", EDITIONS)
def test_everything_shown_is_in_both_languages(edition):
    pack = CATALOG.load(CATALOG.folders[edition])
    texts = [(checklist.place, checklist.title) for checklist in pack.checklists.values()]
    texts += [(clause.place, clause.title) for clause in pack.clauses]
    texts += [(e.place, text) for e in pack.errata.values() for text in (e.printed, e.used, e.evidence)]
    for item in pack.items:
        modifiers = item.modifiers
        optional = [
            modifiers.refer,
            modifiers.second_hand,
            *(c.reason for c in (*modifiers.valid, *modifiers.require)),
        ]
        shown = [
            modifiers.label,
            *modifiers.notes,
            *(label for _, label in modifiers.options),
            *filter(None, optional),
        ]
        texts += [(item.place, text) for text in shown]
    assert [str(place) for place, text in texts if not (text.en and text.ja)] == []


@pytest.mark.parametrize("edition", NEWEST)
def test_every_checklist_has_a_complete_design(edition):
    name = CATALOG.folders[edition].edition.name
    audits = audits_of(name)
    answered = {"ok", "ng", "not_applicable", "review"}
    complete = {
        audit.program.checklist.name
        for audit in audits
        if all(check.verdict in answered for case in audit.cases for check in case.checks.values())
    }
    assert set(CATALOG.load(CATALOG.folders[edition]).checklists) - complete == set()


@pytest.mark.parametrize("edition", NEWEST)
@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_new_design_reads_back_and_passes_nothing_by_itself(edition, language, tmp_path):
    for program in programs(edition):
        path = tmp_path / f"{program.checklist.name}.toml"
        assert run("new", program.name, "-o", path, "--lang", language).status == 0
        written = tomllib.loads(path.read_text(encoding="utf-8"))
        assert set(written["inputs"]) == {
            name for name, variable in program.inputs.items() if not variable.rows
        }
        assert kuicheck.check(path).verdict == "incomplete"


@pytest.mark.parametrize("design", DESIGNS)
def test_every_result_of_an_example_traces_to_a_clause_and_to_inputs(design):
    data = audit_of(EXAMPLES / design).to_dict()
    for case in data["cases"]:
        for result in (*case["values"].values(), *case["checks"].values()):
            assert result["clause"]
            assert result["pack"]
            assert result["edition"]
            assert set(result["inputs"]) <= {*case["inputs"], *case["values"]}
        assert any(check["inputs"] for check in case["checks"].values())


def test_python_names_no_pack():
    names = "|".join(re.escape(folder.edition.name) for folder in CATALOG.folders.values())
    sources = [
        path for folder in ("app", "engine", "parser", "reports") for path in (ROOT / folder).rglob("*.py")
    ]
    assert len(sources) > 50
    assert [
        path.name
        for path in sources
        if re.search(rf"\b({names})\b", path.read_text(encoding="utf-8"), re.IGNORECASE)
    ] == []
