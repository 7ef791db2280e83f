"""Results, summaries, reports of rows, folders and templates."""

import io
import json
import sys

import openpyxl
import pandas as pd
import pytest

from kuicheck.engine.audit import audit_design
from kuicheck.engine.tabular.opening import open_table
from kuicheck.engine.tracing.plots import pictures
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.sheets.sheet import TableFile
from kuicheck.reports.tabular.results import list_cases
from kuicheck.reports.tabular.summary import Summary
from kuicheck.reports.terminal import table as result_terminal
from support import EXAMPLES, run, write_pack
from support.tables import (
    BODY,
    CHECKLIST,
    CHECKS,
    HEADER,
    PILE_HEADS,
    VERDICTS,
    audited,
    friction_pack,
    read_results,
    save,
    verdicts,
)

OF_PILE_HEADS = ("--checklist", CHECKLIST)


@pytest.fixture
def piles(tmp_path):
    return save(tmp_path / "piles.csv", PILE_HEADS)


@pytest.mark.parametrize("suffix", [".tsv", ".xlsx", ".parquet"])
@pytest.mark.parametrize("language", ["en", "ja"])
def test_results_read_back_as_a_table(piles, suffix, language):
    output = piles.with_name("out" + suffix)
    assert run("check", piles, *OF_PILE_HEADS, "-o", output, "--values", "--lang", language).status == 1
    done, rows = audited(output)
    assert (verdicts(rows), "Warnings" in done.out) == (VERDICTS, False)
    assert list(rows[0])[:13] == [*HEADER, "verdict"]


def test_the_governing_check_and_the_reasons(piles):
    _, rows = audited(piles)
    assert [row["governing"] for row in rows[1:3]] == ["shear_stud_thickness", "vertical_punching"]
    assert float(rows[1]["max_ratio"]) == pytest.approx(12 / 9)
    assert "D < 1500 mm" in rows[3]["reasons"]
    assert rows[4]["reasons"].startswith("needs push_force")


def test_a_failure_with_no_ratio_governs(tmp_path):
    pack = write_pack(tmp_path / "p", 'input a [1] "A"\ninput b boolean "B"\ncheck low: a <= 2\ncheck b: b')
    _, rows = audited(
        save(tmp_path / "t.csv", "a,b\n1,no\n1,yes\n"), "--checklist", "demo/main", "--rules", pack
    )
    assert [(row["id"], row["governing"], row["max_ratio"]) for row in rows] == [
        ("1", "b", ""),
        ("2", "low", "0.5"),
    ]
    assert (rows[0]["b (input)"], rows[0]["b"]) == ("no", "ng")


def test_the_summary_by_clause(piles):
    run(
        "check", piles, *OF_PILE_HEADS, "--summary", piles.with_name("s.csv"), "-o", piles.with_name("r.xlsx")
    )
    for summary in (
        pd.read_csv(piles.with_name("s.csv")),
        pd.read_excel(piles.with_name("r.xlsx"), "summary"),
    ):
        studs = summary.set_index("check").loc["shear_stud_thickness"]
        assert studs[["ng", "out_of_scope", "ok", "missing", "case"]].tolist() == [1, 1, 3, 0, "P2"]
        assert studs["clause"].startswith("4.2.2")


def test_a_workbook_of_results_carries_the_warnings(tmp_path):
    source = save(tmp_path / "t.csv", PILE_HEADS.replace("push_force", "push_froce"))
    run("check", source, *OF_PILE_HEADS, "-o", tmp_path / "r.xlsx")
    about = dict(openpyxl.load_workbook(tmp_path / "r.xlsx")["about"].values)
    assert "Did you mean `push_force`" in about["Warnings"]


def test_a_users_text_never_becomes_a_formula(tmp_path):
    source = save(
        tmp_path / "t.csv", [[*HEADER, "memo"], [*BODY[0], "=1+1"], [*BODY[1], "-1.5"], [*BODY[2], "-"]]
    )
    _, rows = audited(source, *OF_PILE_HEADS, "-o", tmp_path / "r.xlsx")
    assert [row["memo"] for row in rows] == ["'=1+1", "-1.5", "-"]
    cell = openpyxl.load_workbook(tmp_path / "r.xlsx")["results"]["Q2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_signed_formula_is_text_and_a_signed_number_is_not(tmp_path):
    formulas = ["-1+SUM(A1:A9)", "+2+2", "-2*3", "-1e3*A1", " =1", "@A1", "-A1", "-1 kN+A1"]
    numbers = ["-1.5e-3", "+2", "-1,200 kN*m", "-5N/mm²", "-3%", "--"]
    source = save(tmp_path / "t.csv", [[*HEADER, "memo"], *([*BODY[0], memo] for memo in formulas + numbers)])
    assert [row["memo"] for row in audited(source)[1]] == [*(f"'{memo}" for memo in formulas), *numbers]


def test_too_many_rows_for_a_workbook_are_refused_before_any_is_audited(piles, monkeypatch):
    monkeypatch.setattr("kuicheck.reports.tabular.workbook.SHEET_ROWS", 5)
    monkeypatch.delattr(Summary, "add")
    assert (
        "do not fit in a worksheet"
        in run("check", piles, *OF_PILE_HEADS, "-o", piles.with_name("r.xlsx")).err
    )


def test_json_has_every_case(piles):
    data = json.loads(run("check", piles, *OF_PILE_HEADS, "--format", "json").out)
    assert {
        case["id"]: [case["checks"][name]["verdict"] for name in CHECKS] for case in data["cases"]
    } == VERDICTS
    assert (data["verdict"], data["summary"]["cases"]) == ("ng", {"ok": 0, "incomplete": 3, "ng": 2})


def test_any_row_has_a_report_and_an_explanation(piles):
    assert run("check", piles, *OF_PILE_HEADS, "--case", "P3", "-o", piles.with_name("p3.json")).status == 1
    (case,) = json.loads(piles.with_name("p3.json").read_text(encoding="utf-8"))["cases"]
    assert case["inputs"]["push_force"]["place"].endswith("piles.csv (E4)")
    assert "piles.csv (E4)" in run("explain", piles, "vertical_bearing", *OF_PILE_HEADS, "--case", "#3").out
    assert "no case `P9`" in run("explain", piles, "vertical_bearing", *OF_PILE_HEADS, "--case", "P9").err


def test_an_input_is_never_overwritten(piles):
    assert run("check", piles, *OF_PILE_HEADS, "-o", piles).status == 2
    assert piles.read_text() == PILE_HEADS


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.parquet"])
def test_an_interrupted_run_leaves_the_earlier_result(piles, monkeypatch, name):
    output, add = save(piles.with_name(name), "earlier"), Summary.add

    def interrupted(summary, *arguments):
        if summary.counts.total():
            raise KeyboardInterrupt
        add(summary, *arguments)

    monkeypatch.setattr(Summary, "add", interrupted)
    assert run("check", piles, *OF_PILE_HEADS, "-o", output).status == 130
    assert (output.read_text(), sorted(piles.parent.iterdir())) == ("earlier", [output, piles])


def test_only_a_terminal_is_shown_progress(piles, monkeypatch):
    assert run("check", piles, *OF_PILE_HEADS).err == ""
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", type("Screen", (io.StringIO,), {"isatty": lambda self: True})())
    with result_terminal.progress_bar("en") as show:
        show(0.4, 1200)
    assert "40%" in sys.stderr.getvalue()
    assert "1,200 cases" in sys.stderr.getvalue()


def test_an_upload_gives_rows_and_designs():
    table = open_table(TableFile("absent.csv", PILE_HEADS.encode()), Catalog(), CHECKLIST)
    assert {case.id: [case.checks[name] for name in CHECKS] for case in list_cases(table)} == VERDICTS
    (case,) = audit_design(table.design(table.select(numbers=[3])), Catalog()).cases
    assert (case.id, [case.checks[name].verdict for name in CHECKS]) == ("P3", VERDICTS["P3"])


def test_only_a_table_on_disk_can_name_a_file(tmp_path):
    catalog = Catalog(
        [write_pack(tmp_path / "p", 'input record motion "Record"\ninput a [1] "A"\ncheck a: a <= 2')]
    )
    motion = save(tmp_path / "m.txt", "".join(f"{step % 7}\n" for step in range(50)))
    path = save(tmp_path / "t.csv", f"a,record\n1,{motion}; unit=gal; step=0.01 s\n")
    for data, verdict in ((None, "ok"), (path.read_bytes(), "invalid")):
        (case,) = list_cases(open_table(TableFile(str(path), data), catalog, "demo/main"))
        assert case.checks == {"a": verdict}


@pytest.mark.parametrize(
    ("language", "driven", "yes"), [("en", "Driven pile", "yes"), ("ja", "打込み杭", "はい")]
)
def test_a_new_workbook_reads_back_once_filled_in(tmp_path, language, driven, yes):
    path, rules = tmp_path / "new.xlsx", friction_pack(tmp_path)[2:]
    assert run("new", "demo/main", *rules, "-o", path, "--lang", language).status == 0
    book = openpyxl.load_workbook(path)
    cases, layers, _, choices = book.worksheets
    lists = {str(rule.sqref)[0]: rule.formula1 for rule in cases.data_validations.dataValidation}
    offered = {column: [row[0].value for row in choices[lists[column].partition("!")[2]]] for column in "DE"}
    assert (offered["D"][0], offered["E"][1], cases["B5"].value) == (yes, driven, "[kN]")
    for sheet, rows in (
        (cases, [["007", 300, None, yes, driven]]),
        (layers, [["007", 2, 100], ["007", 3, 200]]),
    ):
        for line, row in enumerate(rows, start=6):
            for column, cell in enumerate(row, start=1):
                sheet.cell(line, column, cell)
    book.save(path)
    done, (row,) = audited(path, *rules)
    assert (row["id"], row["bearing.ratio"], row["report"], "Warnings" in done.out) == (
        "007",
        "0.75",
        "review",
        False,
    )


def test_labels_that_start_with_a_digit_are_part_of_the_header(tmp_path):
    pack = write_pack(tmp_path / "p", 'input a [1] "1st row"\ninput b [1] "2nd row"\ncheck low: a <= b')
    done, rows = audited(
        save(tmp_path / "t.csv", "a,b\n1st row,2nd row\n1,2\n"), "--checklist", "demo/main", "--rules", pack
    )
    assert (done.status, len(rows)) == (0, 1)


def test_one_report_plots_all_the_rows():
    table = open_table(
        TableFile(str(EXAMPLES / "aij-pile/cap-specimens.csv")), Catalog(), "aij-pile/cap-shear"
    )
    audit = table.audit(table.select())
    (picture,) = (picture for picture in pictures(audit.cases[0].trace) if picture.spans_cases)
    assert {name.en for mark in picture.marks for name in mark.names} == {case.id for case in audit.cases}
    assert len(audit.cases) == 14


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_folder_goes_on_past_a_broken_file(tmp_path, jobs):
    rules, folder = friction_pack(tmp_path)[2:], tmp_path / "designs"
    (folder / "north").mkdir(parents=True)
    design = 'format = 1\nchecklist = "demo/main"\n[[layers]]\nthickness = "2 m"\nfriction = "100 kN/m"\n'
    save(folder / "a.toml", "format = ")
    save(folder / "b.toml", design + '[inputs]\nload = "50 kN"\n[reported]\nresistance = "110 kN"\n')
    save(
        folder / "north/c.toml",
        design + '[[cases]]\nid = "x"\nload = "50 kN"\n[[cases]]\nid = "y"\nload = "150 kN"\n',
    )
    done = run(
        "check",
        folder,
        *rules,
        "-j",
        jobs,
        "-o",
        tmp_path / "r.csv",
        "-o",
        tmp_path / "r.xlsx",
        "--format",
        "json",
    )
    found = [
        (row["file"], row["id"], row["verdict"], row["bearing.ratio"])
        for row in read_results(tmp_path / "r.csv")
    ]
    assert found == [
        ("a.toml", "", "incomplete", ""),
        ("b.toml", "1", "incomplete", "0.5"),
        ("north/c.toml", "x", "ok", "0.5"),
        ("north/c.toml", "y", "ng", "1.5"),
    ]
    data = json.loads(done.out)
    assert (done.status, len(data["cases"]), len(data["designs"][0]["errors"])) == (1, 3, 1)


def test_doubts_are_summarised_in_the_order_of_the_rules_whichever_row_raises_one_first(tmp_path):
    rules = 'input a [1]\ncheck c: a < 99\ndoubt high: a < 9 because "High"\ndoubt low: a > 1 because "Low"'
    (tmp_path / "t.csv").write_text("id,a\nP1,0\nP2,10\n", encoding="utf-8")
    printed = run(
        "check", tmp_path / "t.csv", "--checklist", "demo/main", "--rules", write_pack(tmp_path / "p", rules)
    ).out
    assert printed.index("[high]") < printed.index("[low]")
