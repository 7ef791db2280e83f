import json

import pytest

import kuicheck
from kuicheck.reports.book.book import calculation_book
from kuicheck.reports.document.model import Table
from kuicheck.reports.writers.plain import plain
from support import audit_demo, run, write_pack

HEAD = 'format = 1\nchecklist = "demo/main"\n'
INPUTS = '[inputs]\nforce = "5 kN"\n'
PROJECT = """[project]
"業務名" = "甲線 詳細設計業務"
client = "乙事務所"
contractor = "丙設計"
structure = "A1橋台"
[[project.signers]]
role = "管理技術者"
"氏名" = "(氏名)"
"""


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    rules = 'input force [kN] "Force"\ncheck light: force <= 10 kN\njudge look "Look"'
    return write_pack(tmp_path_factory.mktemp("demo"), rules)


def test_the_project_lapses_no_sign_off_and_verify_guards_it(pack, tmp_path):
    design, report = tmp_path / "a.toml", tmp_path / "a.json"
    design.write_text(HEAD + INPUTS, encoding="utf-8")
    assert run("check", design, "--rules", pack).status == 3
    run("sign", design, "look", "--by", "the checker", "--reason", "Seen.", "--rules", pack)
    design.write_text(design.read_text(encoding="utf-8").replace(INPUTS, PROJECT + INPUTS), encoding="utf-8")
    assert run("check", design, "--rules", pack, "-o", report).status == 0
    assert run("verify", report, "--rules", pack).status == 0
    data = json.loads(report.read_bytes())
    assert data["cases"][0]["checks"]["look"]["sign_off"]["tied"]
    assert data["project"] == {
        "name": "甲線 詳細設計業務",
        "structure": "A1橋台",
        "client": "乙事務所",
        "contractor": "丙設計",
        "signers": [{"role": "管理技術者", "name": "(氏名)"}],
    }
    for part in (data, data["record"]):
        part["project"]["signers"][0]["name"] = "another"
        report.write_text(json.dumps(data))
        result = run("verify", report, "--rules", pack)
        assert (result.status, "project.signers" in result.out) == (1, True)


def test_each_signer_has_an_empty_box(pack):
    def boxes(**rest):
        tables = [b for b in calculation_book(audit_demo(pack, **rest)).cover if isinstance(b, Table)]
        assert not any(cell for table in tables for row in table.rows for cell in row.cells)
        return [[plain(column.header, "ja") for column in table.columns] for table in tables]

    assert boxes() == [["設計", "照査", "承認"]]
    signers = [{"role": "照査", "name": "甲"}, {}, *({"role": str(number)} for number in range(5))]
    assert boxes(project={"signers": signers}) == [["照査\n甲", "0", "1", "2", "3"], ["4"]]


def test_rows_of_a_table_have_the_shared_designs_cover(pack, tmp_path):
    (tmp_path / "a.toml").write_text(HEAD + PROJECT, encoding="utf-8")
    (tmp_path / "a.csv").write_text("id,force [kN]\nP1,5\n")
    run(
        "check", tmp_path / "a.csv", "--shared", tmp_path / "a.toml", "--rules", pack, "-o", tmp_path / "a.md"
    )
    assert "乙事務所" in (tmp_path / "a.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('project = "x"', "[project]"),
        ('[project]\nowner = "x"', "client (発注者)"),
        ("[project]\ndate = 2026-04-01", "above [project]"),
        ('[project]\nclient = "x"\n"発注者" = "y"', "twice"),
        ('[project]\nsigners = ["x"]', "[[project.signers]]"),
        ('[[project.signers]]\nby = "x"', "role (役割)"),
    ],
)
def test_a_fault_names_its_line_and_the_remedy(pack, tmp_path, text, said):
    (tmp_path / "a.toml").write_text(HEAD + text, encoding="utf-8")
    result = run("check", tmp_path / "a.toml", "--rules", pack)
    assert (result.status, said in result.err) == (2, True)
    assert f"a.toml:{3 + text.count(chr(10))}" in result.err


def test_a_child_table_may_still_be_named_project(tmp_path):
    rules = (
        'rows project "Parts"\ninput project.cost [1] "Cost"\ncheck cheap: sum(project.cost over project) < 5'
    )
    design = {"checklist": "demo/main", "project": [{"cost": 2}, {"cost": 4}]}
    assert kuicheck.check(design, rules=write_pack(tmp_path, rules)).verdict == "ng"
