import json

import pytest

import kuicheck
from kuicheck.engine.compiling.confirming import digests
from kuicheck.engine.compiling.opened_pack import open_pack, open_packs
from support import EXAMPLES, run, write_pack
from support.proofreading import DESIGN, LIMITS, RULES, Office


@pytest.fixture
def office(tmp_path, monkeypatch):
    return Office(tmp_path, monkeypatch)


def report(office, *more):
    return json.loads(office.run("check", office.design, "--format", "json", *more).out)


def states(office):
    return {each["name"]: each["state"] for each in report(office)["confirmations"]["subjects"]}


def test_nothing_is_confirmed_until_an_engineer_says_so(office):
    data = report(office)
    assert data["cases"][0]["checks"]["limit_source"]["verdict"] == "review"
    assert [data["confirmations"][key] for key in ("clauses_used", "clauses_confirmed", "by")] == [3, 0, []]
    assert "demo@1 2 with the printed document settles it" in str(data["cases"][0]["checks"]["limit_source"])
    assert not office.file.exists()


@pytest.mark.parametrize(("word", "clauses"), [("2", 1), ("２", 1), ("limits", 0), ("T-2", 0)])
def test_a_record_of_the_table_or_its_clause_settles_the_thin_value(office, word, clauses):
    assert office.confirm(word).status == 0
    data = report(office)
    doubt = data["cases"][0]["checks"]["limit_source"]
    assert (data["verdict"], doubt["verdict"], doubt["settled_by"][0]["printing"]) == ("ok", "ok", "第 2 刷")
    assert (data["confirmations"]["clauses_confirmed"], data["confirmations"]["by"]) == (clauses, ["照合 A"])


def test_a_record_of_the_clause_that_only_uses_the_table_settles_nothing(office):
    office.confirm("1", "3")
    data = report(office)
    assert (data["verdict"], data["confirmations"]["clauses_confirmed"]) == ("incomplete", 2)


def test_a_record_closes_no_failure_and_no_refusal(office):
    office.confirm("1", "2", "3")
    office.run("sign", office.design, "limit_source", "--by", "B", "--reason", "Not this bar.", "--reject")
    assert report(office)["cases"][0]["checks"]["limit_source"]["verdict"] == "ng"
    office.design.write_text(DESIGN.replace("20 kN", "25 kN"), encoding="utf-8")
    assert report(office)["verdict"] == "ng"


def test_tables_and_sweeps_agree_with_the_design(office):
    table = office.folder / "cases.csv"
    table.write_text("id,grade,force [kN],area [mm2]\na,high,20,100\nb,low,10,100\n", encoding="utf-8")

    def answers():
        return (
            office.run("check", table, "--checklist", "demo/main"),
            office.run("sweep", office.design, "--vary", "area=100mm2,200mm2"),
        )

    assert [each.status for each in answers()] == [3, 3]
    office.confirm("2")
    assert [(each.status, "1 of 3 clauses" in each.out) for each in answers()] == [(0, True)] * 2
    assert office.run("check", table, "--checklist", "demo/main", "--jobs", "2").status == 0
    office.revise(limits=LIMITS.replace("160", "161"))
    assert [(each.status, "1 lapsed" in each.out) for each in answers()] == [(3, True)] * 2


@pytest.mark.parametrize(
    ("old", "new", "lapsed"),
    [
        ("P / A <= f", "P / A < f", "1"),
        ("[kN] > 0", "[kN] > 1", "1"),
        ("[kN] > 0", "[N] > 0", "1"),
        ('> 0 "Area"', '> 0 "Area" default 1 mm2', "1"),
        ('"Limit"', '"Limit" supplied', "1"),
        ('"Size"', '"Size" when grade is high', "3"),
        ('"Size"', '"Size" otherwise review', "3"),
        ('clause 3 "Three"', 'clause 3 "Three" when P > 0 kN', "3"),
        ('"Size"', '"Size" judge neat "Is it neat?"', "3"),
        ("1.5 * s", "1.25 * s", "1 3"),
        ('input area A [mm2] > 0 "Area"', "input area [mm2] > 0 value half A [mm2] = area / 2", "1 3"),
        ("P / A <= f", "(P/A)  # a comment\n ≤ limit", ""),
        ("1.5 * s", "1.50*s", ""),
        ('"Stress"', '"The stress" ja "応力度" note "A note." ref Eq-1', ""),
        ('> 0 "Force"', '> 0 "Force" usual P < 90 kN because "It is large."', ""),
        ('"Size"', '"Size" example "One" given A = 1 mm2 expect size ok', ""),
    ],
)
def test_a_record_lapses_with_the_meaning_and_not_with_the_layout(office, old, new, lapsed):
    office.confirm("1", "2", "3")
    office.revise(old, new)
    assert [name for name, state in states(office).items() if state == "lapsed"] == lapsed.split()


def test_a_changed_cell_reopens_the_doubt_and_says_why(office):
    office.confirm("1", "2", "3", "limits")
    office.revise(limits="thin;grade;stress [kN/mm2]\ntrue;high;0.16\nfalse;low;0.1\n")
    assert set(states(office).values()) == {"confirmed"}
    office.revise(limits=LIMITS.replace("100", "110"))
    assert states(office) == {"1": "lapsed", "2": "lapsed", "3": "confirmed", "limits": "lapsed"}
    doubt = report(office)["cases"][0]["checks"]["limit_source"]
    assert doubt["verdict"] == "review"
    assert "lapsed, since the rules changed" in str(doubt["reasons"])
    office.confirm("limits", by="B")
    assert report(office)["verdict"] == "ok"


def test_diff_sees_what_settles_a_doubt(office):
    old = write_pack(office.folder / "old", RULES.replace("settled_by limits", ""), limits=LIMITS)
    changes = json.loads(run("diff", old, office.pack, "--format", "json").out)["changes"]
    assert [(each["name"], each["aspect"]) for each in changes] == [("limit_source", "settled_by")]


def test_the_digests_of_this_format_do_not_move(office):
    """Offices keep records under them. This pins a stored format, and is never to be regenerated."""
    opened = open_pack(office.pack)
    assert {s.name: digest[:8] for s, digest in digests(opened.catalog, opened.folder).items()} == {
        "1": "3bec42a8",
        "2": "a64ddfd1",
        "3": "1f5b0bea",
        "limits": "a64ddfd1",
    }


def test_a_record_holds_for_one_edition(office):
    office.confirm("2")
    assert (
        office.run(
            "pack", "new", office.folder / "packs" / "new", "--extends", "demo@1", "--edition", "2"
        ).status
        == 0
    )
    later = report(office, "--checklist", "demo@2/main")
    assert later["verdict"] == "incomplete"
    assert "does not hold for demo@2" in str(later["cases"][0]["checks"]["limit_source"]["reasons"])
    assert "several editions" in office.confirm("2", pack="demo").err
    office.edit("demo@1", "demo@2")
    assert report(office, "--checklist", "demo@2/main")["verdict"] == "incomplete"
    office.confirm("2", pack="demo@2")
    assert [report(office, "--checklist", f"demo@{n}/main")["verdict"] for n in (1, 2)] == [
        "incomplete",
        "ok",
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('name = "2"', 'name = "3"', "edited or copied"),
        ('pack = "demo@1"', 'pack = "other@1"', "edited or copied"),
        ("照合 A", "照合 B", "edited or copied"),
        ("2024-05-01", "2024-05-02", "edited or copied"),
        ('content = "', 'content = "0', "edited or copied"),
        ("seal =", "# seal =", "`seal` is absent"),
        ("printing =", "print =", "not a key"),
        ('by = "照合 A"', "by = [1]", "`by` is absent"),
        ("[[confirmations]]", "[confirmations]", "must be [[confirmations]]"),
        ("[[confirmations]]", "[[confirm", "not valid TOML"),
        ("format = 1", "format = 2", "newer kuicheck"),
    ],
)
def test_an_edited_or_damaged_file_confirms_nothing_and_says_so(office, old, new, said):
    office.confirm("2")
    office.edit(old, new)
    data = report(office)
    assert (data["verdict"], data["confirmations"]["clauses_confirmed"]) == ("incomplete", 0)
    (warning,) = data["warnings"]
    assert said in str(warning)
    assert "records.toml" in warning["place"]


def test_a_damaged_file_is_not_written_over(office):
    office.file.write_bytes(b"format = 1\n[[confirm")
    assert (office.confirm("2").status, office.file.read_bytes()) == (2, b"format = 1\n[[confirm")


@pytest.mark.parametrize("encoding", ["cp932", "utf-16", "utf-8-sig"])
def test_a_file_that_notepad_saved_again_still_counts_and_grows(office, encoding):
    office.confirm("2")
    text = office.file.read_text(encoding="utf-8") + "# 控え\n"
    office.file.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert office.confirm("3").status == 0
    assert report(office)["confirmations"]["clauses_confirmed"] == 2
    assert "# 控え" in office.file.read_text(encoding="utf-8")


def test_an_empty_file_made_for_the_purpose_is_taken_up(office):
    office.file.touch()
    assert report(office)["warnings"] == []
    office.confirm("2")
    assert report(office)["verdict"] == "ok"
    assert "not compared" not in next(
        line for line in office.run("confirm", "demo").out.splitlines() if "limits" in line
    )


def test_a_lost_drive_is_named(office, monkeypatch):
    monkeypatch.setenv("KUICHECK_CONFIRMATIONS", str(office.folder / "lost" / "records.toml"))
    assert "no such folder" in str(report(office)["warnings"])
    assert office.confirm("2").status == 2


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["2", "9", "--by", "A", "--printing", "1"], "no clause or table `9`"),
        (["2", "--by", "　", "--printing", "1"], "engineer's name"),
        (["2", "--by", "A"], "printing"),
        (["2", "--by", "A", "--printing", "1", "--date", "2999-01-01"], "future"),
        (["--by", "A", "--printing", "1"], "nothing was recorded"),
        (["2", "--by", "A", "--withdraw"], "no record to withdraw"),
    ],
)
def test_a_careless_command_records_nothing(office, words, said):
    result = office.run("confirm", "demo", *words)
    assert (result.status, said in result.err, office.file.exists()) == (2, True, False)


def test_a_withdrawal_outlasts_an_older_copy_and_a_slip_in_itself(office):
    office.confirm("2")
    copy = office.folder / "copy.toml"
    copy.write_bytes(office.file.read_bytes())
    office.confirm("2", "--withdraw", by="B")
    assert office.run("confirm", "--import", copy).out.endswith(": 0.\n")
    assert report(office)["verdict"] == "incomplete"
    office.edit('[[withdrawals]]\nseal = "', '[[withdrawals]]\nseal = "0')
    assert report(office)["verdict"] == "incomplete"
    office.edit('[[withdrawals]]\nseal = "0', '[[withdrawals]]\nseal = "')
    office.confirm("2")
    assert report(office)["verdict"] == "ok"
    office.file.unlink()
    office.run("confirm", "--import", copy)
    assert report(office)["verdict"] == "ok"


def test_verify_uses_the_records_in_the_report_and_no_others(office):
    before, after = office.folder / "before.json", office.folder / "after.json"
    office.run("check", office.design, "-o", before)
    office.confirm("2")
    office.run("check", office.design, "-o", after)
    assert [office.run("verify", each).status for each in (before, after)] == [0, 0]
    office.confirm("2", "--withdraw")
    assert "since been withdrawn" in office.run("verify", after).out
    office.file.unlink()
    elsewhere = office.run("verify", after)
    assert (elsewhere.status, "not on file here" in elsewhere.out) == (0, True)
    text = after.read_text(encoding="utf-8")
    for old, new in (("照合 A", "照合 B"), ('"clauses_confirmed": 1', '"clauses_confirmed": 3')):
        after.write_text(text.replace(old, new), encoding="utf-8")
        assert office.run("verify", after).status == 1


def test_the_books_and_the_terminal_say_how_many_and_by_whom(office):
    office.confirm("2", "3")
    office.revise("900 mm2", "800 mm2")
    book, rules = office.folder / "book.md", office.folder / "rules.md"
    printed = office.run("check", office.design, "-o", book).out
    office.run("rules", "demo", "-o", rules)
    assert "1 of 3 clauses used, by 照合 A; 1 lapsed" in " ".join(printed.split())
    for text in (
        book.read_text(encoding="utf-8"),
        rules.read_text(encoding="utf-8"),
        office.run("confirm", "demo").out,
    ):
        assert all(part in " ".join(text.split()) for part in ("1 of 3 clauses", "第 2 刷", "has lapsed"))


def test_a_shipped_thin_value_is_settled_in_the_pack_that_lends_it(office):
    design = {
        "checklist": "ssp/level1",
        "inputs": {"pile_type": "rc", "bar_grade": "SD390", "load_state": "normal"},
    }

    def verdict():
        return kuicheck.check(design).cases[0].checks["bar_grade_stress"].verdict

    office.confirm("bar_stresses", pack="jra@2012")
    assert verdict() == "review"
    office.confirm("bar_stresses", pack="jra@2002")
    assert verdict() == "ok"
    run("rules", "jra@2002", "-o", office.folder / "rules.md")
    assert "| 290 | 290 | yes |" in (office.folder / "rules.md").read_text(encoding="utf-8")


def test_every_shipped_doubt_about_a_single_source_can_be_settled():
    doubts = [item for opened in open_packs([]) for item in opened.pack.items if item.keyword == "doubt"]
    thin = [item for item in doubts if "one source only" in item.conditions[0].reason.en]
    assert thin
    assert [item.name for item in thin if not item.modifiers.settled_by] == []


def test_a_book_claims_no_proofreading_and_holds_no_figure_of_the_worked_example(tmp_path):
    design = tmp_path / "fence.toml"
    text = (EXAMPLES / "hkd-road/snow-fence.toml").read_text(encoding="utf-8").partition("[reported]")[0]
    design.write_text(
        text.replace("25.1 kN", "20 kN").replace("400 mm", "450 mm").replace("3.34 m", "3 m"),
        encoding="utf-8",
    )
    printed = run("check", design, "-o", tmp_path / "book.md", "--lang", "ja").out
    run("rules", "hkd-road", "-o", tmp_path / "rules.md", "--lang", "ja")
    book, rules = ((tmp_path / name).read_text(encoding="utf-8") for name in ("book.md", "rules.md"))
    for said in (book, printed):
        assert [
            w for w in ("確認済み", "原文", "原典未確認", "9.12", "0.5464", "388 mm", "49.6") if w in said
        ] == []
        assert all(
            w in said for w in ("AI モデル", "のうち 0 条項", "写しの欠損とみられる", "原本の誤記とみられる")
        )
    assert all(figure in rules for figure in ("9.12", "0.5464", "388 mm", "49.6"))
