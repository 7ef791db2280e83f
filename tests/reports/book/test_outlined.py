"""The book in the order of the work, read from its Markdown form."""

import re

import pytest

import kuicheck
from kuicheck.reports.book.book import calculation_book
from kuicheck.reports.document.model import Table
from kuicheck.reports.records.confirmations import audit_coverage
from kuicheck.reports.report_files import render_report
from kuicheck.reports.writers.column_widths import fitted_widths
from support import EXAMPLES, audit_demo, run, write_pack
from support.line_checker import misprinted, workings

RULES = """
input force P [kN] >= 0 "Force" ja "力"
input side a [mm] > 0 "Side" ja "辺長"
input pile_kind choice "Kind" ja "杭種"
  option steel_pipe "Steel pipe" ja "鋼管"
  option timber "Timber" ja "木"
input wet boolean "It stands in water" ja "水中にある"
rows layers "Layers" ja "地層"
  stacked by thickness
input layers.thickness L_i [m] > 0 "Thickness" ja "層厚"
input layers.blows N_i [1] >= 0 "N" ja "N値"
clause 7 "Ground"
value layers.friction f_i [kN/m2] = 2 kN/m2 * N_i "Friction" ja "周面摩擦力度"
value resistance R [kN] = 4 * a * integral(f_i over layers from 0 m to 5 m) "Resistance" ja "抵抗力"
check capacity: P <= R "Capacity" ja "支持力"
clause 3 "Section"
function square_of(length [mm]) [mm2] = length^2 "Square" ja "二乗"
value area A [mm2] = square_of(a) "Area" ja "面積"
value net_area A_n [mm2] = A "Net area" ja "純断面積"
value is_timber boolean = pile_kind is timber "It is of timber" ja "木杭である"
value limit σ_a [N/mm2] = if is_timber then 5 N/mm2 else 140 N/mm2 "Limit" ja "許容応力度"
value stress σ [N/mm2] = P / A_n "Stress" ja "応力度"
check strength: σ <= σ_a "Strength" ja "強度"
  valid not wet because "Give `side` dry" ja "`side` は wet でない状態の値とする"
value guess g [kN] = 3 * R "Rough guess" ja "概算値"
doubt heavy: P <= g because "Heavy" "Heavy" ja "荷重"
"""
OUTLINE = """
outline main
  chapter "Section" ja "断面"
    steps area
  chapter "Checks" ja "照査"
    section "Ground" ja "地盤"
      clauses 7
    section "Pile" ja "杭体"
      files main
"""
GIVEN = {"force": "50 kN", "side": "200 mm", "pile_kind": "timber", "wet": False}
LAYERS = [{"thickness": "2 m", "blows": 4}, {"thickness": "3 m", "blows": 15}]


def pack_of(folder, rules=RULES, outline=OUTLINE):
    write_pack(folder, rules)
    (folder / "outlines.rules").write_text(outline, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return pack_of(tmp_path_factory.mktemp("pack"))


def book(audit, language="en", **options):
    return render_report(audit, ".md", language, **options).decode().replace("\u00a0", " ").replace("\\", "")


def headings(text):
    return re.findall(r"^#+ ([\d.]+  .*)", text, re.MULTILINE)[2:-2]


def entries(text):
    return [re.sub("<[^>]*>", "", title) for title in re.findall(r"^#+ (.*) \[.*\]", text, re.MULTILINE)]


def test_the_outline_gives_the_chapters_and_each_step_cites_its_clause(pack):
    text = book(audit_demo(pack, GIVEN, layers=LAYERS))
    assert headings(text) == ["3  Section", "4  Checks", "4.1  Ground", "4.2  Pile"]
    assert entries(text) == [
        "Area",
        "Friction",
        "Resistance",
        "Check: Capacity",
        "Limit",
        "Stress",
        "Check: Strength",
    ]
    assert "Area [3]" in text
    assert "Friction [7]" in text


def test_without_an_outline_the_sections_are_the_clauses(tmp_path):
    text = book(audit_demo(write_pack(tmp_path, RULES), GIVEN, layers=LAYERS))
    assert headings(text) == ["3  Calculation", "3.1  Section", "3.2  Ground"]


def test_a_value_of_each_layer_or_case_is_one_formula_and_a_table(pack):
    text = book(
        audit_demo(pack, GIVEN, layers=LAYERS, cases=[{"id": "calm"}, {"id": "storm", "force": "80 kN"}])
    )
    assert re.findall(r"^f_i = .*", text, re.MULTILINE) == [
        "f_i = 2 kN/m2 × N_i = 2 × 15 = 30 kN/m2    … e.g. Layers 2"
    ]
    assert "| 1 | 4 | 8 |\n| 2 | 15 | 30 |" in text
    assert "| calm | 50 | 1.25 |\n| storm | 80 | 2 |" in text
    assert re.findall(r"^Table (\d+)", text, re.MULTILINE) == list("1234567")
    assert len(list(workings(text))) == 4
    assert misprinted(text) == []


def test_a_branch_is_a_sentence_a_function_is_written_out_and_a_rename_is_explained(pack):
    text = book(audit_demo(pack, GIVEN, layers=LAYERS), "ja")
    assert "杭種は「木」であるから、\n\n```\nσ_a = 5 N/mm2" in text
    assert "A = a^2 = 200^2 = 40000 mm2" in text
    assert "`A_n`：純断面積 (= `A` [3])" in text
    assert not re.search("木杭である|概算値|square_of|pile_kind|timber|false", text)


def test_a_japanese_reason_has_labels_for_names(pack):
    text = book(audit_demo(pack, GIVEN | {"wet": True}, layers=LAYERS), "ja")
    assert "適用範囲の外です (「辺長」は「水中にある」でない状態の値とする)" in text
    assert "適用範囲外：「水中にある」に該当する。" in text


def test_what_only_a_doubt_uses_is_shown_only_where_it_is_raised(pack):
    assert "g = 3 × R" not in book(audit_demo(pack, GIVEN, layers=LAYERS))
    assert "g = 3 × R = 3 × 84.8 = 254.4 kN" in book(
        audit_demo(pack, GIVEN | {"force": "900 kN"}, layers=LAYERS)
    )


def test_every_row_that_fails_has_its_line_and_one_stands_for_those_that_pass(tmp_path):
    rules = 'rows piles "Piles"\ninput piles.load P [kN] "Load"\ncheck piles.light: P <= 10 kN "Light"'
    piles = [{"load": f"{load} kN"} for load in (3, 11, 9, 12, 5)]
    lines = re.findall(
        r"^P = (\d+) kN.*Piles (\d).*  (\w+)$",
        book(audit_demo(write_pack(tmp_path, rules), piles=piles)),
        re.M,
    )
    assert lines == [("11", "2", "NG"), ("9", "3", "OK"), ("12", "4", "NG")]


def test_of_many_cases_one_is_worked_and_what_another_leans_on_is_still_declared(tmp_path):
    rules = """
    input x [1] "x"
    value small s [1] = 0.5 "Small" second_hand "A textbook" erratum slip
    value factor k [1] = if x < 2 then s else 1 "Factor"
    check limit: k * x <= 20 "Limit"
    verified erratum slip printed "5" used "a half" evidence "The sum"
    """
    text = book(
        audit_demo(write_pack(tmp_path, rules), cases=[{"id": f"c{x}", "x": x} for x in range(1, 10)])
    )
    assert re.findall(r"<= 20 +… (\w+)", text) == ["c9"]
    assert "A textbook" in text
    assert "a half" in text


def test_noise_is_zero_and_a_tiny_input_is_not(tmp_path):
    rules = 'input a [m] "a"\ninput k [m/s] "k"\ncheck c: a > 0 and k > 0'
    audit = audit_demo(write_pack(tmp_path, rules), {"a": "0.3 m", "k": "2e-12 m/s"})
    rules = (
        'input a [m] "a"\ninput b [m] "b"\ninput c [m] "c"\nvalue r [m] = a + b - c "r"\ncheck small: r <= a'
    )
    noisy = audit_demo(write_pack(tmp_path / "noisy", rules), {"a": "0.1 m", "b": "0.2 m", "c": "0.3 m"})
    assert noisy.cases[0].values["r"].reading.value != 0
    assert "= 0.1 + 0.2 - 0.3 = 0 m" in book(noisy)
    assert "2×10⁻¹² m/s" in book(audit)


FAMILIAR = """
input width b [m] > 0 "Width"
value half h [m] = s / 2 "Half"
value side s [m] = 10^(log10(b / [m]) + log10(4)) * [m] "Side"
  shown {}
check fits: s <= 20 m "Fits"
"""


def test_a_familiar_form_is_printed_and_works_on_a_calculator(tmp_path):
    audit = audit_demo(write_pack(tmp_path, FAMILIAR.format("2 * b + h")), {"width": "3 m"})
    assert "s = 2 × b + h = 2 × 3 + 6 = 12 m" in book(audit)
    assert "log10" in book(audit, full_trace=True)
    assert "shown" not in run("lint", tmp_path).out


def test_a_form_that_is_not_equivalent_is_never_printed_and_lint_finds_it(tmp_path):
    audit = audit_demo(write_pack(tmp_path, FAMILIAR.format("2.001 * b + h")), {"width": "3 m"})
    assert "2.001" not in book(audit)
    assert "log10" in book(audit)
    assert "The `shown` formula of `side` gives another figure" in " ".join(run("lint", tmp_path).out.split())


def test_a_familiar_form_has_its_dimensions_proved(tmp_path):
    with pytest.raises(kuicheck.KuicheckError, match="side"):
        audit_demo(write_pack(tmp_path, FAMILIAR.format("b * h")), {"width": "3 m"})


def test_the_subgrade_modulus_is_in_the_form_that_checkers_know():
    text = book(kuicheck.check(EXAMPLES / "hkd-road" / "snow-fence.toml"))
    assert "k_Hn = k_H0 × (B_Hn / (0.3 m))^((-3) / 4)" in text
    assert "log10" not in text


def whole(pack, outline):
    (pack / "whole.rules").write_text(
        'checklist whole "Whole" includes whole\nclause 9 "Whole"\ninput weight W [kN] "Weight"\n'
        'value force F [kN] = 2 * W "Force on the pile"\napply pile = main "Pile"\n'
        'repeat again "shaken" with weight = 40 kN\n' + outline,
        encoding="utf-8",
    )
    inputs = {name: value for name, value in GIVEN.items() if name != "force"} | {"weight": "25 kN"}
    return book(kuicheck.check({"checklist": "demo/whole", "inputs": inputs, "layers": LAYERS}, rules=pack))


def test_an_applied_checklist_brings_its_outline_and_a_repeat_joins_its_original(tmp_path):
    text = whole(
        pack_of(tmp_path), 'outline whole chapter "Loads" files whole chapter "The pile" applied pile'
    )
    assert headings(text) == [
        "3  Loads",
        "4  The pile",
        "4.1  Section",
        "4.2  Checks",
        "4.2.1  Ground",
        "4.2.2  Pile",
    ]
    assert entries(text).count("Stress") == 1
    assert re.search(r"^\| shaken \| 2 \|", text, re.MULTILINE)
    assert re.search(r"^σ = 2 N/mm2 <= .*shaken.*OK", text, re.MULTILINE)


def test_a_repeat_can_have_a_chapter_and_an_unselected_checklist_keeps_its_own(tmp_path):
    text = whole(
        pack_of(tmp_path), 'outline whole chapter "Loads" files whole chapter "Shaken" applied again'
    )
    assert [title for title in headings(text) if "." not in title] == [
        "3  Loads",
        "4  Shaken",
        "5  Section",
        "6  Checks",
    ]
    assert entries(text).count("Stress") == 2


def test_an_edition_inherits_or_replaces_the_outline_and_diff_calls_that_editorial(tmp_path):
    base, later = pack_of(tmp_path / "base"), tmp_path / "later"
    later.mkdir()
    manifest = 'format = 1\nname = "demo"\nedition = "2"\nextends = "demo@1"\ntitle = "Demo"\n'
    (later / "pack.toml").write_text(manifest, encoding="utf-8")
    (later / "main.rules").write_text(
        'clause 3 "Section"\nwithdraw check capacity "Dropped"', encoding="utf-8"
    )
    design = {"checklist": "demo@2/main", "inputs": GIVEN, "layers": LAYERS}
    assert headings(book(kuicheck.check(design, rules=[base, later]))) == [
        "3  Section",
        "4  Checks",
        "4.1  Pile",
    ]
    (later / "main.rules").write_text('outline main chapter "All of it" files main', encoding="utf-8")
    assert headings(book(kuicheck.check(design, rules=[base, later]))) == ["3  All of it"]
    result = run("diff", "demo@1", "demo@2", "--rules", base, "--rules", later, "--format", "json")
    assert result.status == 0
    assert "All of it" in result.out


def test_lint_finds_a_selector_that_matches_nothing(tmp_path):
    out = run("lint", pack_of(tmp_path, outline=OUTLINE.replace("steps area", "steps areas"))).out
    assert "`steps areas` selects nothing" in out


def test_the_new_keywords_are_still_free_as_names(tmp_path):
    words = ("outline", "chapter", "section", "steps", "files", "clauses", "applied", "shown")
    rules = (
        "\n".join(f'input {word} [m] "{word}"' for word in words)
        + f"\ncheck shown: {' + '.join(words)} > shown"
    )
    assert audit_demo(write_pack(tmp_path, rules), dict.fromkeys(words, "1 m")).verdict == "ok"


def test_the_full_trace_is_an_option_of_the_command_and_the_api(pack, tmp_path):
    audit = audit_demo(pack, GIVEN, layers=LAYERS)
    audit.write_report(tmp_path / "api.md", full_trace=True)
    assert "Rough guess" in (tmp_path / "api.md").read_text(encoding="utf-8")
    design = EXAMPLES / "hkd-road" / "pile-head.toml"
    for options in ((), ("--full-trace",)):
        run("check", design, "-o", tmp_path / "command.md", *options)
        assert ("Calculation by clause" in (tmp_path / "command.md").read_text(encoding="utf-8")) == bool(
            options
        )


@pytest.mark.parametrize("design", ["wall-pile", "pile-head", "spread-foundation"])
def test_the_clauses_counted_as_used_are_those_of_the_whole_trace(design):
    audit = kuicheck.check(EXAMPLES / "hkd-road" / f"{design}.toml")
    counted = set(audit_coverage(audit).standings)
    steps = [s for case in audit.cases for s in case.steps if s.role != "input" or s.origin == "default"]
    items = [step.item for step in steps if not step.item.is_ours and not step.item.beside]
    assert counted == {subject for item in items for subject in audit.program.proofreading.subjects(item)}


def test_a_design_that_gives_nothing_has_a_book_that_says_what_is_missing():
    text = book(kuicheck.check({"checklist": "hkd-road/pile-foundation"}), "ja")
    assert "追加が必要な入力" in text
    assert "| OK |" not in text


@pytest.mark.parametrize("full_trace", [False, True])
def test_english_labels_of_the_conditions_get_the_widest_column(full_trace):
    document = calculation_book(
        kuicheck.check(EXAMPLES / "hkd-road" / "wall-pile.toml"), full_trace=full_trace
    )
    chapter = next(section for section in document.sections if section.anchor == "conditions")
    table = next(block for block in chapter.blocks if isinstance(block, Table))
    widths, scale = fitted_widths(table, "en", 119)
    assert widths[0] == max(widths) > 30
    assert scale > 0.8


@pytest.mark.parametrize(("design", "most"), [("snow-fence", 5), ("wall-pile", 8)])
def test_a_small_design_has_a_short_book(design, most):
    pdf = render_report(kuicheck.check(EXAMPLES / "hkd-road" / f"{design}.toml"), ".pdf", "ja")
    assert int(re.search(rb"/Type ?/Pages ?/Count (\d+)", pdf)[1]) <= most


def test_rows_that_are_exempt_for_different_reasons_are_told_apart(tmp_path):
    rules = 'rows piles "Piles"\ninput piles.load P [kN] "Load"\njudge look "Look"\n'
    rules += 'check piles.light: P <= 5 kN "Light" when P > 2 kN and P < 8 kN'
    text = book(audit_demo(write_pack(tmp_path, rules), piles=[{"load": "1 kN"}, {"load": "9 kN"}]))
    assert "| Light | Piles 1: `P <= 2 kN`. Piles 2: `P >= 8 kN`. |" in text
