import csv
import itertools
import json
import tomllib

import pytest

import kuicheck
from kuicheck.engine.sweep import batches as sweep_batches
from support import EXAMPLES, ROOT, run, write_pack

RULES = """
input width [mm] > 0 "Width" ja "幅"
input height [mm] > 0 "Height"
input load [kN] >= 0 "Load"
input cover [mm] "Cover"
input colour choice "Colour" option red "Red" ja "赤" option blue "Blue"
input painted boolean "Painted"
input strength [N/mm2] > 0 "Strength" valid width <= 500 mm
value area [mm2] = width * height "Area" supplied > 0
value spare [kN] = strength * area - load "Spare"
value paint [mm] = width "Paint" when painted
check stress: load / area <= strength
check slender: height <= 3 * width
check cover: cover >= 50 mm
check least_height: height >= 200 mm detailing
judge thin "Is it buildable?" when width < 200 mm
"""
DESIGN = """
format = 1
checklist = "demo/main"
[inputs]
width = "300 mm"
height = "300 mm"
cover = "50 mm"
strength = "10 N/mm2"
[[cases]]
id = "light"
load = "100 kN"
[[cases]]
id = "heavy"
load = "450 kN"
"""
SIGN_OFF = '[[sign_offs]]\ncheck = "thin"\nby = "A"\ndate = 2026-04-01\nreason = "It is."\n'
GRID = ("--vary", "width=100mm:0.3m:50mm", "--vary", "height=200mm,300mm")


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("pack"), RULES)


@pytest.fixture
def command(pack, tmp_path):
    def sweep(*options, design=DESIGN, rules=pack):
        (tmp_path / "design.toml").write_text(design, encoding="utf-8")
        return run("sweep", tmp_path / "design.toml", "--rules", rules, *options)

    return sweep


@pytest.fixture
def sweep(command):
    return lambda *options, **keywords: json.loads(command(*options, "--format", "json", **keywords).out)


def values(combination):
    return tuple(value["value"] for value in combination["values"].values())


@pytest.mark.parametrize("rows", [sweep_batches.BATCH_ROWS, 6])
def test_verdicts_and_what_governs_agree_with_a_separate_calculation(sweep, monkeypatch, rows):
    monkeypatch.setattr(sweep_batches, "BATCH_ROWS", rows)
    found = {values(combination): combination for combination in sweep(*GRID)["combinations"]}
    assert set(found) == set(itertools.product([100, 150, 200, 250, 300], [200, 300]))
    for (width, height), combination in found.items():
        ratios = {"stress": 450e3 / (width * height) / 10, "slender": height / (3 * width)}
        verdict = "ng" if max(ratios.values()) > 1 else "incomplete" if width < 200 else "ok"
        governing = combination["governing"]
        assert (combination["verdict"], governing["check"]) == (verdict, max(ratios, key=ratios.get))
        assert (governing["ratio"], governing["case"]) == (pytest.approx(max(ratios.values())), "heavy")


def test_minimize_passes_over_what_is_open_and_says_so(sweep, command):
    result = sweep(*GRID, "--minimize", "area")
    assert values(result["best"]) == (250, 200)
    assert result["best"]["objectives"]["area"] == {"value": 50000, "unit": "mm2"}
    assert [values(c) for c in result["combinations"] if c["number"] in result["contenders"]] == [(150, 300)]
    out = command(*GRID, "--minimize", "area").out
    assert "might do better: 1. The first of them is width = 150 mm, height = 300 mm" in out
    assert "Open in it: review: thin" in out


def test_sign_offs_hold_only_on_request_and_never_for_a_failure(sweep):
    design, options = DESIGN + SIGN_OFF, (*GRID, "--minimize", "area")
    assert values(sweep(*options, design=design)["best"]) == (250, 200)
    assert values(sweep(*options, "--keep-sign-offs", design=design)["best"]) == (150, 300)
    one_case = sweep(*options, "--keep-sign-offs", design=design + 'case = "light"\n')
    assert values(one_case["best"]) == (250, 200)
    failure = sweep(*GRID, "--keep-sign-offs", design=design.replace('"thin"', '"stress"'))
    assert failure["counts"]["ng"] == 4


@pytest.mark.parametrize(
    ("varied", "design", "goal", "status", "reason"),
    [
        ("width=50mm,100mm", DESIGN, "area", 1, "every combination fails"),
        ("width=150mm,600mm", DESIGN, "area", 3, "no combination is shown to pass"),
        ("width=300mm,400mm", DESIGN.replace('cover = "50 mm"', ""), "area", 3, "missing: cover"),
        ("width=300mm,400mm", DESIGN, "paint", 3, "paint cannot be computed"),
    ],
)
def test_nothing_is_picked_unless_it_is_shown_to_pass(command, sweep, varied, design, goal, status, reason):
    options = ("--vary", varied, "--minimize", goal)
    result = command(*options, design=design)
    assert (result.status, sweep(*options, design=design)["best"]) == (status, None)
    assert reason in result.out


def test_an_objective_takes_its_worst_case_and_a_second_breaks_ties(sweep):
    best = sweep(*GRID, "--maximize", "spare")["best"]
    assert (values(best), best["objectives"]["spare"]["value"]) == ((300, 300), 900 - 450)
    square = ("--vary", "width=0.2m,0.3m", "--vary", "height=0.2m,0.3m", "--minimize", "area")
    assert values(sweep(*square, "--minimize", "height")["best"]) == (300, 200)
    assert values(sweep(*square, "--maximize", "height")["best"]) == (200, 300)


@pytest.mark.parametrize(
    ("varied", "expected"),
    [
        ("width=0.1m:0.3m:0.1m", [100, 200, 300]),
        ("width=100mm:350mm:100mm", [100, 200, 300]),
        ("width=1,200mm:1,000mm:-100mm", [1200, 1100, 1000]),
        ("幅 ＝ ３００㎜、0.3 m，40cm", [300, 400]),
        ("colour", ["red", "blue"]),
        ("colour=赤", ["red"]),
        ("painted", [False, True]),
    ],
)
def test_ways_to_list_values(sweep, varied, expected):
    (listed,) = sweep("--vary", varied)["varied"].values()
    assert [value["value"] for value in listed] == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--vary widht=1m", "Did you mean `width`"),
        ("--vary spare=1kN", "is computed"),
        ("--vary width", "lacks a value"),
        ("--vary width=1m,", "lacks a value"),
        ("--vary width=600mm,1,200mm", "needs a unit"),
        ("--vary width=0.1:0.3:100mm", "needs a unit"),
        ("--vary width=1kN", "`kN` is force"),
        ("--vary width=0m:1m:0.5m", "must be > 0"),
        ("--vary width=1m:2m", "three parts"),
        ("--vary width=1m:2m:0m", "does not lead"),
        ("--vary width=2m:1m:1m", "does not lead"),
        ("--vary width=1m:2m:1e-300m", "more than 100,000"),
        ("--vary width=1mm:1m:1mm --vary height=1mm:1m:1mm", "more than 100,000"),
        ("--vary width=1m --vary 幅=2m", "varied twice"),
        ("--vary width[2]=1m", "has no rows"),
        ("--vary colour=green", "cannot be `green`"),
        ("--vary width=1m --minimize colour", "no number `colour`"),
        ("--vary width=1m -o a.doc", "file of this kind"),
    ],
)
def test_bad_options_are_refused(command, options, message):
    result = command(*options.split())
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_a_bad_load_case_stops_the_sweep(command):
    assert command(*GRID, design=DESIGN.replace("450 kN", "450")).status == 2


@pytest.mark.parametrize(
    ("varied", "inputs", "warning"),
    [
        ("load=1kN,2kN", "", "replaces the one of case light"),
        ("width=0.2m,0.3m", 'area = "1 m2"', "`area` is given in the design, so it does not follow width"),
        ("colour", "", "`colour` changes no check"),
    ],
)
def test_warnings(command, varied, inputs, warning):
    assert warning in command("--vary", varied, design=DESIGN.replace("[inputs]", f"[inputs]\n{inputs}")).out


def test_one_row_or_every_row_of_a_child_table(sweep, command, tmp_path):
    rules = 'rows parts "Parts"\ninput parts.size [1] "Size"\ncheck total: sum(parts.size over parts) <= 10'
    design = 'format = 1\nchecklist = "demo/main"\nparts = [{size = 1}, {size = 2}, {size = 4}]\n'
    given = {"design": design, "rules": write_pack(tmp_path / "pack", rules)}

    def ratios(*varied):
        found = sweep(*(word for text in varied for word in ("--vary", text)), **given)["combinations"]
        return {values(combination): combination["governing"]["ratio"] for combination in found}

    assert ratios("parts.size=1,2") == {(1,): 0.3, (2,): 0.6}
    assert ratios("parts.size[1]=0,3", "parts.size[3]=5") == {(0, 5): 0.7, (3, 5): 1.0}
    assert "has no row" in command("--vary", "parts.size[4]=1", **given).err
    assert "`parts.size[2]`" in command("--vary", "size=1", **given).err


def test_graded_choices_rank_in_the_order_that_the_check_lists_them(sweep, tmp_path):
    rules = """
    input kind choice "Kind" option a "A" option b "B" option c "C" option d "D" option e "E" option f "F"
    table marks "Marks" by kind
    check one: marks[kind].one in (good, fair) otherwise review
    check two: marks[kind].two in (good, fair) otherwise review
    """
    marks = "kind,one,two\na,good,poor\nb,fair,fair\nc,good,poor|good\nd,fair,good\ne,good,good\nf,good,fair|good\n"
    pack = write_pack(tmp_path / "pack", rules, marks=marks)
    design = 'format = 1\nchecklist = "demo/main"\n' + SIGN_OFF.replace("thin", "two")
    for options in ((), ("--keep-sign-offs",)):
        ranked = sweep("--vary", "kind", *options, design=design, rules=pack)["combinations"]
        assert [values(combination)[0] for combination in ranked] == list("efdbca")


def test_all_18_foundation_types_are_ranked_by_their_marks_in_the_table():
    result = run(
        "sweep", EXAMPLES / "hkd-road/selection.toml", "--vary", "foundation_type", "--format", "json"
    )
    ranked = json.loads(result.out)["combinations"]
    with (ROOT / "tables/hkd-road/suitability.csv").open(encoding="utf-8") as file:
        table = {row["condition"]: row for row in csv.DictReader(file)}
    site = [
        "soft_layer",
        "gravel_to_50",
        "depth_to_25",
        "sand_gravel",
        "high_water_table",
        "narrow_site",
        "noise",
    ]
    table["end_bearing"]["spread"] = "○"  # not applicable, which counts against nothing
    kinds = [values(combination)[0] for combination in ranked]
    marks = [[table[row][kind].replace("/", "×") for row in (*site, "end_bearing")] for kind in kinds]
    badness = [
        (found.count("×"), sum("×" in m for m in found), sum(2 if "×" in m else "△" in m for m in found))
        for found in marks
    ]
    assert (len(ranked), result.status) == (18, 3)
    assert badness == sorted(badness)
    assert badness[0] < badness[-1]


def test_a_layered_pile_gives_what_check_gives_for_each_combination():
    path = EXAMPLES / "hkd-road/wall-pile.toml"
    varied = ("--vary", "pile_diameter=300mm,600mm,1600mm", "--vary", "layers.spt_n[1]=1,20")
    result = json.loads(run("sweep", path, *varied, "--keep-sign-offs", "--format", "json").out)
    assert result["counts"]["ok"] > 0 < result["counts"]["ng"]
    for combination in result["combinations"]:
        design = tomllib.loads(path.read_text(encoding="utf-8"))
        diameter, design["layers"][0]["spt_n"] = values(combination)
        design["inputs"]["pile_diameter"] = f"{diameter} mm"
        audit, governing = kuicheck.check(design), combination["governing"]
        assert combination["verdict"] == audit.verdict
        assert governing["ratio"] == pytest.approx(
            audit.case(governing["case"]).checks[governing["check"]].ratio
        )


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet"])
def test_the_table_has_a_row_for_each_combination(command, tmp_path, suffix):
    import pandas as pd

    path = tmp_path / f"sweep{suffix}"
    assert command(*GRID, "--minimize", "area", "-o", path).status == 0
    table = {".csv": pd.read_csv, ".xlsx": pd.read_excel, ".parquet": pd.read_parquet}[suffix](path)
    first = table.iloc[0][["width [mm]", "height [mm]", "area [mm2]", "verdict", "governing", "case"]]
    assert (len(table), table["picked"].count()) == (10, 1)
    assert list(first) == [250, 200, 50000, "ok", "stress", "heavy"]
    assert list(table["stress.ratio"]) == pytest.approx(
        list(45e3 / table["width [mm]"] / table["height [mm]"])
    )


@pytest.mark.parametrize(
    ("options", "texts"),
    [
        (("--vary", "width=100mm:300mm:50mm"), ["幅 [mm]", "stress", "未完了"]),
        ((*GRID, "--minimize", "area"), ["NG 2.250", "OK 0.900", "? 1.000", "選定"]),
        (("--vary", "colour"), ["1. 赤", "OK 0.500"]),
    ],
)
def test_plots(command, tmp_path, options, texts):
    command(*options, "--lang", "ja", "-o", tmp_path / "plot.svg")
    drawn = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert [text for text in texts if text not in drawn] == []


def test_an_output_never_replaces_the_design(pack, tmp_path):
    path = tmp_path / "design.json"
    path.write_text(DESIGN, encoding="utf-8")
    assert run("sweep", path, "--rules", pack, *GRID, "-o", path).status == 2
    assert path.read_text(encoding="utf-8") == DESIGN
