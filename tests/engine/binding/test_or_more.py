"""`50以上` is 50 where the checklist says that more can do no harm, and is refused anywhere else."""

import pytest

import kuicheck
from kuicheck.engine.compiling.opened_pack import open_old_and_new
from kuicheck.engine.revisions.diff import diff
from kuicheck.parser.errors import KuicheckError
from support import case_json, run, write_pack
from support.tables import audited, save

RULES = """
    input blows N [1] >= 0 "Blows" ja "N 値"
    input or_more [1] default 0 "An input that is named like the keyword"
    rows layers "Layers"
    input layers.spt_n N_i [1] >= 0 "SPT N of a layer"
    check firm: 25 + or_more <= N "Firm"
    check deep: 10 <= minimum(N_i over layers) "Deep"
"""


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    folder = write_pack(tmp_path_factory.mktemp("pack"), RULES)
    lists = 'checklist main "Main" includes main\n  or_more 50 for blows, layers.spt_n\n'
    save(folder / "lists.rules", lists + 'checklist exact "Exact" includes main\n')
    return folder


def test_its_spellings_in_a_table(tmp_path, pack):
    cells = [
        "50以上",
        "５０ 以上",
        "50回以上",
        "50超",
        ">50",
        "≧50",
        "N>=50",
        "50<",
        "50+",
        "50 or more",
        "100以上",
    ]
    refused = ["30以上", "50以下", "<50", "50 kN以上", "50%以上", "以上"]
    table = save(tmp_path / "t.csv", [["id", "blows"], *(["P", cell] for cell in cells + refused)])
    _, rows = audited(table, "--checklist", "demo/main", "--rules", pack)
    assert [row["firm.ratio"] for row in rows] == ["0.5"] * 10 + ["0.25"] + [""] * 6
    assert {row["firm"] for row in rows[11:]} == {"invalid"}
    assert "Only `50 or more` and above is read" in rows[11]["reasons"]


def test_a_child_sheet_and_a_table_of_cases(tmp_path, pack):
    layers = save(tmp_path / "layers.csv", "id,spt_n\nA,80\nA,50以上\n")
    assert audited(layers, "--checklist", "demo/main", "--rules", pack)[1][0]["deep.ratio"] == "0.2"
    save(tmp_path / "cases.csv", "id,blows\nA,50以上\n")
    design = save(tmp_path / "d.toml", 'format = 1\nchecklist = "demo/main"\ncase_table = "cases.csv"\n')
    assert kuicheck.check(design, rules=pack).to_dict()["cases"][0]["checks"]["firm"]["ratio"] == 0.5


def test_a_report_says_what_was_typed(tmp_path, pack):
    assert case_json(pack, {"blows": "50以上"})["checks"]["firm"]["ratio"] == 0.5
    text = 'format = 1\nchecklist = "demo/main"\n[inputs]\nblows = "50以上"\n[[layers]]\nspt_n = ">60"\n'
    run("check", save(tmp_path / "d.toml", text), "--rules", pack, "-o", tmp_path / "r.md")
    report = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert ("Typed as 50以上, and taken as 50" in report, "and taken as 60" in report) == (True, True)


def test_another_checklist_refuses_it(pack):
    with pytest.raises(KuicheckError, match="could err on the unsafe side"):
        kuicheck.check({"checklist": "demo/exact", "inputs": {"blows": "50以上"}}, rules=pack)


def test_a_name_that_is_no_input_is_a_finding(tmp_path):
    folder = write_pack(tmp_path, RULES)
    save(folder / "lists.rules", 'checklist main "Main" includes main or_more 50 for blow\n')
    assert "`or_more` names `blow`" in run("lint", folder).out


@pytest.mark.parametrize("checklist", ["ssp/applicability", "ssp/press-in", "hkd-road/spread-foundation"])
def test_checklists_in_which_harder_ground_is_worse(checklist):
    with pytest.raises(KuicheckError, match="could err on the unsafe side"):
        kuicheck.check({"checklist": checklist, "layers": [{"spt_n": "50以上"}]})


def test_diff_sees_another_bound(tmp_path, pack):
    other = write_pack(tmp_path / "other", RULES)
    lists = (pack / "lists.rules").read_text(encoding="utf-8-sig")
    save(other / "lists.rules", lists.replace("50 for blows, layers.spt_n", "30 for blows"))
    changes = [each.change for each in diff(*open_old_and_new(pack, other)).changes]
    assert [(c.item.name, c.aspect, c.old.en, c.new.en) for c in changes] == [
        ("blows", "or_more", "50", "30"),
        ("layers.spt_n", "or_more", "50", ""),
    ]
