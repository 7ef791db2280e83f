"""What commit c0bc8f1 stored opens whole today."""

import json
import runpy
import shutil

import pytest

import kuicheck
from kuicheck.engine.compiling.loading import program_of
from kuicheck.parser.packs.catalog import Catalog
from support import RELEASED, run
from support.tables import read_results

REPORTS = {
    "pile-head": (),
    "snow-fence": (),
    "head-springs": (RELEASED / "exported-pack",),
}
RESULT_KEYS = ("verdict", "ratio", "value", "unit", "agrees", "clause", "origin", "typed", "missing")


def stored(name):
    return json.loads((RELEASED / name).read_text(encoding="utf-8"))


def lost(then, now, path=""):
    """The keys that are gone, and the results that are others."""
    if isinstance(then, dict):
        for key, value in then.items():
            if key not in now:
                yield f"{path}.{key}"
            elif key in RESULT_KEYS and not isinstance(value, dict):
                yield from [] if now[key] == pytest.approx(value) else [f"{path}.{key}"]
            else:
                yield from lost(value, now[key], f"{path}.{key}")
    elif isinstance(then, list) and then and isinstance(then[0], dict):
        yield from [path] if len(now) < len(then) else []
        for index, pair in enumerate(zip(then, now, strict=False)):
            yield from lost(*pair, f"{path}[{index}]")


@pytest.mark.parametrize(("name", "rules"), REPORTS.items())
def test_a_design_gives_every_key_and_result_of_its_report(name, rules):
    today = kuicheck.check(RELEASED / f"{name}.toml", rules=rules).to_dict()
    assert list(lost(stored(f"{name}.json"), today)) == []


def test_the_comparison_notices_a_lost_key_and_a_changed_result():
    changed = stored("snow-fence.json")
    changed["cases"][0]["checks"]["displacement"]["ratio"] *= 1.01
    del changed["provenance"]["tables"]
    assert list(lost(stored("snow-fence.json"), changed)) == [
        ".cases[0].checks.displacement.ratio",
        ".provenance.tables",
    ]


@pytest.mark.parametrize("name", [*REPORTS, "pile-head-one-case"])
def test_a_report_is_verified_with_no_result_changed(name):
    rules = [word for folder in REPORTS.get(name, ()) for word in ("--rules", folder)]
    found = json.loads(run("verify", RELEASED / f"{name}.json", *rules, "--format", "json").out)
    assert found["differences"] == []
    assert found["verdict"] == {"recorded": "ok", "found": "ok"}


@pytest.mark.parametrize("name", ["piles.xlsx", "results.csv", "results.xlsx", "results.parquet"])
def test_a_workbook_and_its_results_give_the_stored_results(name, tmp_path):
    layers = tmp_path / "layers.csv"
    rows = ["2.5,clay,4", "6.5,sand,10", "8,sand,18", "3,gravel,45"]
    then = read_results(RELEASED / "results.csv")
    lines = ["id,thickness [m],soil,spt_n", *(f"{case['id']},{row}" for case in then for row in rows)]
    layers.write_text("\n".join(lines), encoding="utf-8")
    options = [] if name == "piles.xlsx" else ["--checklist", "hkd-road/pile", "--layers", layers]
    assert run("check", RELEASED / name, *options, "-o", tmp_path / "again.csv").status == 1
    now = read_results(tmp_path / "again.csv")
    columns = list(then[0])
    assert name != "piles.xlsx" or set(columns) <= set(now[0])
    for old, new in zip(then, now, strict=True):
        for column in ["id", *columns[columns.index("verdict") :]]:
            if column.endswith("ratio") and old[column]:
                assert float(new[column]) == pytest.approx(float(old[column])), column
            elif old[column]:
                assert new[column] == old[column], column


def test_an_exported_pack_passes_its_own_examples():
    assert run("test", RELEASED / "exported-pack").status == 0


def test_an_edition_still_amends_the_shipped_pack(tmp_path):
    edition = shutil.copytree(RELEASED / "edition", tmp_path / "edition")
    case = kuicheck.check(RELEASED / "pile-resistance.toml", rules=edition).to_dict()["cases"][0]
    assert case["checks"]["clearance"]["ratio"] == pytest.approx(80 / 70)
    assert case["checks"]["largest_clearance"]["ratio"] == pytest.approx(70 / 150)
    assert case["values"]["allowable_push"]["value"] == pytest.approx(4010 / 4, rel=1e-3)


def test_a_program_on_the_public_api_prints_the_same(capsys):
    runpy.run_path(str(RELEASED / "program.py"))
    assert json.loads(capsys.readouterr().out) == stored("program.json")


@pytest.mark.parametrize(("edition", "names"), stored("names.json").items())
def test_every_released_name_is_still_there(edition, names):
    catalog = Catalog()
    folder = catalog.folders[edition]
    pack = catalog.load(folder)
    assert set(names["files"].split()) <= set(pack.files)
    assert set(names["tables"].split()) <= set(pack.tables)
    for checklist, then in names["checklists"].items():
        program = program_of(catalog, folder, checklist)
        options = [f"{name}={option}" for name, v in program.inputs.items() for option in v.options]
        now = {
            "inputs": program.inputs,
            "values": program.variables,
            "checks": program.checks,
            "options": " ".join(options).split(),
        }
        gone = {kind: set(then[kind].split()) - set(now[kind]) for kind in then}
        assert not any(gone.values()), (checklist, gone)
