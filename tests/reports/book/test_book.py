"""What the full trace says, read from its Markdown form."""

import re

import pytest

import kuicheck
from kuicheck.reports.report_files import render_report, working_html
from support import EXAMPLES, audit_demo, write_pack

RULES = """
input force P [kN] >= 0 "Force" ja "力"
input diameter D [mm] > 0 "Diameter" ja "径"
input kind choice "Kind" ja "種類"
  option steel "Steel pipe" ja "鋼管"
  option timber "Timber" ja "木"
input limit σ_a [N/mm2] "Allowable stress" ja "許容応力度"
  default 7.2 N/mm2
  second_hand "Read in a textbook" ja "教科書による"
table plates "Plates" ja "板厚"
  ref 表1
  by diameter
value area A [mm2] = D^2 "Area" ja "面積"
  supplied > 0
value stress σ [N/mm2] = P / A "Stress" ja "応力度"
  erratum sign
value plate t [mm] = plates[D].thickness "Plate" ja "板"
check thin: t <= 20 mm "Thin enough" ja "板厚の上限"
check bearing: σ <= σ_a "Bearing" ja "支圧"
check rot: D >= 200 mm "Rot" ja "腐朽"
  when kind is timber
  erratum unused
judge siting "Is the site fit?" ja "敷地は適切か。"
verified erratum sign printed "P × A" used "P / A" evidence "The units"
verified erratum unused printed "20 mm" used "200 mm" evidence "The figure"
"""
PLATES = "diameter [mm],thickness [mm]\nD < 800,9\n800 <= D < 1200,12\n"
GIVEN = {"force": "1500 kN", "diameter": "1 m", "kind": "steel"}


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    folder = write_pack(tmp_path_factory.mktemp("pack"), RULES, plates=PLATES)
    with (folder / "pack.toml").open("a", encoding="utf-8") as manifest:
        manifest.write('caveat = { en = "From a summary.", ja = "要約による。" }\n')
    return folder


def book(audit, language="en"):
    return render_report(audit, ".md", language, full_trace=True).decode().replace("\u00a0", " ")


def chapter(text, number):
    return re.split(r"^## ", text, flags=re.MULTILINE)[number]


def test_failures_and_open_items_come_first(pack):
    cases = [{"id": "calm"}, {"id": "storm", "force": "9000 kN"}]
    text = book(audit_demo(pack, GIVEN, cases=cases))
    assert "Governing check: Bearing (1, storm, ratio <b>1.250</b>)" in chapter(text, 0)
    rows = re.findall(r"^\| (.*?) \| 1 \| (.*?) \| (.*?) \|", chapter(text, 1), re.MULTILINE)
    assert rows == [
        ("<b>NG</b>", "storm", "Bearing"),
        ("review", "all cases", "Is the site fit?"),
        ("OK", "all cases", "Thin enough"),
        ("OK", "calm", "Bearing"),
    ]
    assert "σ = 9 N/mm2 > σ_a = 7.2 N/mm2    … storm  ratio 1.250  NG" in text


def test_a_narrow_failure_never_prints_as_its_limit(pack):
    text = book(audit_demo(pack, GIVEN | {"force": "7200.0004 kN"}))
    assert "| 7.2000004 N/mm² | \\> | 7.2 N/mm² | 1.001 |" in text
    assert "σ = 7.2000004 N/mm2 > σ_a = 7.2 N/mm2" in text


def test_a_minimum_shows_the_designs_value_before_its_limit(tmp_path):
    rules = 'input D [mm] "D"\ncheck size: 400 mm <= D <= 1200 mm "Size"\ncheck least: D >= 600 mm "Least"'
    text = book(audit_demo(write_pack(tmp_path, rules), {"D": "500 mm"}))
    assert "| Size | 500 mm | ≥ | 400 mm | 0.800 |" in text
    assert "| Least | 500 mm | \\< | 600 mm | 1.200 |" in text


def test_clauses_follow_the_document_but_come_after_what_they_use(tmp_path):
    rules = """
    input x [1] "x"
    check first: late > 0 "first"
    clause 10 "Ten"
    check third: x > 0 "third"
    clause 9 "Nine"
    check second: x > 0 "second"
    clause 3 "Three"
    value late [1] = 2 * x "late"
    """
    text = chapter(book(audit_demo(write_pack(tmp_path, rules), {"x": 1})), 4)
    assert re.findall(r"^### (\d+)", text, re.MULTILINE) == ["3", "1", "9", "10"]


def test_conditions_are_as_typed_with_their_lines(pack, tmp_path):
    design = tmp_path / "wall.toml"
    typed = 'format = 1\nchecklist = "demo/main"\n[inputs]\nforce = "1,500 kN"\ndiameter = "φ1 m"\nkind = "鋼管"\n'
    design.write_text(typed + '[reported]\nstress = "1.6 N/mm2"\n', encoding="utf-8")
    text = book(kuicheck.check(design, rules=pack))
    assert "| Diameter | `D` | φ1 m | 1000 mm |  | wall.toml:5 |" in text
    assert "| 7.2 N/mm² | <b>default</b>, second-hand |" in text
    assert "| review | Stress | `σ` | 1.6 N/mm2 | 1.5 N/mm² | +6.67 % | differs | wall.toml:8 |" in text
    assert str(tmp_path) not in text


def test_the_row_used_is_marked_and_the_symbols_are_listed(pack):
    text = chapter(book(audit_demo(pack, GIVEN), "ja"), 4)
    assert "| ▶ 800 ≤ D \\< 1200 | <b>[12]</b> |" in text
    assert "| D \\< 800 | 9 |" in text
    assert "| ここに、 | `P` | 力 | 1500 kN | 入力値 |" in text


def test_reservations_name_only_what_touched_the_results(pack):
    sign_off = {"check": "siting", "by": "the checker", "date": "2026-04-01", "reason": "Seen on site"}
    text = chapter(book(audit_demo(pack, {"diameter": "1 m", "kind": "steel"}, sign_offs=[sign_off])), 5)
    assert "| missing | 1 | Bearing | needs: Force |" in text
    assert "| 1 | Rot | Kind is “Steel pipe”. |" in text
    assert "| the checker | 2026-04-01 | Seen on site |" in text
    assert "Read in a textbook" in text
    assert "| P × A | P / A | shown by calculation or context |" in text
    assert "200 mm" not in text


def test_a_condition_is_stated_only_if_it_is_known_and_says_when_it_fails(tmp_path):
    rules = 'input D [m] "D"\nvalue k [1] = if D > 1 m then 2 else 1 "k" valid D <= 1.5 m\ncheck c: k > 0 "c"'
    wide, absent = (
        chapter(book(audit_demo(write_pack(tmp_path, rules), given)), 4) for given in ({"D": "2 m"}, {})
    )
    assert "Out of range: `D = 2 m > 1.5 m`" in wide
    assert not re.search("Since|range", absent)


def test_a_supplied_value_is_marked_and_stands_beside_the_computed_one(pack):
    text = book(audit_demo(pack, GIVEN | {"area": "0.5 m2"}))
    assert "values supplied by the designer: 1" in chapter(text, 0)
    assert "A = 500000 mm2    … supplied by the designer" in text
    assert [line.split(" = ")[0].strip() for line in text.splitlines() if "D^2" in line] == ["A_calc"]


def test_of_many_cases_all_are_listed_and_the_governing_one_is_worked(pack):
    cases = [{"id": f"c{number}", "force": f"{1000 + 100 * (number * 7 % 20)} kN"} for number in range(20)]
    text = book(audit_demo(pack, GIVEN, cases=[*cases, {"id": "typo", "force": "3 m"}]))
    assert all(f"| {case['id']} | Bearing |" in chapter(text, 1) for case in cases)
    assert re.search(r"\| invalid \|.*\| typo \|.*“force”", chapter(text, 1))
    assert re.findall(r"σ = (\S+) N/mm2 <= .*… (\w+)", chapter(text, 4)) == [("2.9", "c17")]


def test_a_failure_among_very_many_cases_is_never_cut(pack):
    cases = [{"id": f"c{number}", "force": f"{1000 + number} kN"} for number in range(320)]
    text = book(audit_demo(pack, GIVEN, cases=[*cases, {"id": "last", "force": "8000 kN"}]))
    assert "| <b>NG</b> | 1 | last | Bearing |" in text
    assert "| OK | 1 | c319<br>worst of 320 | Bearing |" in text
    assert "21 more rows are left out" in text


def test_the_selection_table_is_a_matrix_with_the_chosen_column_marked():
    text = book(kuicheck.check(EXAMPLES / "hkd-road" / "selection.toml"), "ja")
    header, row = (
        re.search(rf"^\|.*{words}.*\|$", text, re.MULTILINE)[0].split("|") for words in ("深礎基礎", "▶ 振動")
    )
    assert len(header) == len(row) == 21
    assert [title.strip() for title, cell in zip(header, row, strict=True) if "[×]" in cell] == [
        "打込み鋼管杭 (打撃工法)"
    ]


def test_an_analysis_shows_its_model_inputs_results_and_events():
    audit = kuicheck.check(EXAMPLES / "aij-pile" / "prc-pile.toml")
    (analysis,), text = audit.to_dict()["cases"][0]["analyses"].values(), book(audit)
    events = analysis["events"]["moment_curvature"]
    assert analysis["model"]["en"][:40] in text
    assert re.search(r"^Table \d+ +Inputs$.*^Table \d+ +Results$", text, re.MULTILINE | re.DOTALL)
    assert [event["number"] for event in events] == [1, 2, 3]
    assert events[-1]["y"] == pytest.approx(analysis["results"]["ultimate_moment"])
    assert all(f"| {event['number']} | {event['label']['en']} |" in text for event in events)
    assert "data:image/png;base64," in text


def test_one_check_and_what_it_rests_on_as_a_fragment(pack):
    html = working_html(audit_demo(pack, GIVEN).cases[0], "thin", "ja")
    assert html.startswith('<div class="report"')
    assert all(part in html for part in ("<math", 'class="marked"', "表1", "One", 'href="#value-plate"'))
    assert "応力度" not in html
