import datetime

import pytest

import kuicheck
from support import run, write_pack

RULES = """
    input d [mm] > 0 input t [mm] > 0
    table least by d
    value needed [mm] = least[d].t
    check thick: t >= needed
    clause 2 "Two" when d > 100 mm
    check slender: d / t <= 80
    clause 3 "Three"
    judge welds "Are the welds sound?"
"""
LEAST = "d [mm],t [mm]\nx < 800,9\nx >= 800,12\n"
INPUTS = {"d": "700 mm", "t": "9 mm"}


@pytest.fixture
def packs(tmp_path):
    base = write_pack(tmp_path / "1", RULES, least=LEAST)
    with (base / "pack.toml").open("a", encoding="utf-8") as manifest:
        manifest.write("effective = 2010-04-01\n")
    return tmp_path


def amend(packs, files, edition="2", more="effective = 2020-04-01", extends="demo@1", name="demo"):
    folder = packs / edition
    folder.mkdir()
    manifest = (
        f'format = 1\nname = "{name}"\nedition = "{edition}"\ntitle = "T"\nextends = "{extends}"\n{more}'
    )
    for file, text in ({"pack.toml": manifest} | files).items():
        (folder / file).write_text(text, encoding="utf-8")


def audit(packs, checklist="demo/main", inputs=INPUTS, **rest):
    return kuicheck.check({"checklist": checklist, "inputs": inputs, **rest}, rules=packs)


def verdicts(*arguments, **rest):
    return {name: check.verdict for name, check in audit(*arguments, **rest).cases[0].checks.items()}


def test_an_edition_holds_only_what_changed(packs):
    changes = """
        withdraw clause 3 "Moved to another document"
        clause 2 "Two" replace check slender: d / t <= 70
        clause 4 "Four" check small: d <= 2 m
    """
    amend(packs, {"main.rules": changes, "least.csv": LEAST.replace(",9", ",10")})
    assert verdicts(packs, "demo@1/main") == {"thick": "ok", "slender": "ok", "welds": "review"}
    assert verdicts(packs, "demo@2/main") == {"thick": "ng", "slender": "ng", "small": "ok"}
    checks = audit(packs).to_dict()["cases"][0]["checks"]
    assert (checks["thick"]["edition"], checks["slender"]["edition"]) == ("1", "2")


def test_a_replacement_keeps_the_scope_of_its_clause(packs):
    amend(packs, {"changes.rules": 'clause 2 "Two" replace check slender: d / t <= 1'})
    assert verdicts(packs, inputs={"d": "90 mm", "t": "9 mm"})["slender"] == "not_applicable"


@pytest.mark.parametrize(
    ("checklist", "date", "edition", "reason"),
    [
        ("demo/main", None, "2", "the newest edition"),
        ("demo/main", "2020-03-31", "1", "in force on the design date, 2020-03-31; your demo@2 is not used"),
        ("demo/main", "2020-04-01", "2", "in force on the design date, 2020-04-01"),
        ("demo@1/main", "2024-01-01", "1", "the edition named; your demo@2 is not used"),
        ("demo@2/main", "2015-01-01", "2", "the edition named, though not yet in force on 2015-01-01"),
    ],
)
def test_which_edition_and_why(packs, checklist, date, edition, reason):
    amend(packs, {})
    report = audit(
        packs, checklist, **({"date": datetime.date.fromisoformat(date)} if date else {})
    ).to_dict()
    assert (report["checklist"], report["edition_reason"]["en"]) == (f"demo@{edition}/main", reason)


def test_house_rules_with_no_date_hold_wherever_their_base_does(packs):
    amend(packs, {"least.csv": LEAST.replace(",9", ",10")}, "house", more="")
    assert verdicts(packs, date="2012-01-01")["thick"] == "ng"


def test_house_rules_left_behind_by_a_revision_are_said_to_be_unused(packs):
    amend(packs, {}, "house", more="")
    amend(packs, {})
    assert "your demo@house is not used" in audit(packs).to_dict()["edition_reason"]["en"]


def test_no_edition_is_guessed(packs):
    with pytest.raises(kuicheck.KuicheckError, match="No edition of `demo` was in force"):
        audit(packs, date="2009-01-01")
    amend(packs, {}, "2a")
    amend(packs, {}, "2b")
    with pytest.raises(kuicheck.KuicheckError, match="Neither edition is the newer"):
        audit(packs)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"main.rules": 'clause 2 "T" check slender: d / t <= 70'}, "already defined"),
        ({"changes.rules": 'clause 2 "T" check slender: d / t <= 70'}, "start the statement with `replace`"),
        ({"changes.rules": 'clause 4 "T" check small: d <= 1 m'}, "would never be checked"),
        ({"changes.rules": 'clause 1 "T" value needed [mm] = 20 mm'}, "would have no effect"),
        ({"changes.rules": 'clause 2 "T" replace check slendr: d > 0'}, "Did you mean `slender`"),
        ({"changes.rules": 'clause 2 "T" when d > 1 m'}, "it has none"),
        ({"changes.rules": "withdraw clause 7"}, "There is no clause `7`"),
        ({"changes.rules": "withdraw value needed"}, "`needed` is not defined"),
        (
            {"changes.rules": 'withdraw check slender clause 2 "T" replace check slender: d > 0'},
            "changed twice",
        ),
        ({"lest.csv": LEAST}, "Did you mean `least`"),
        ({"least.xlsx": ""}, "Save the table as CSV"),
        ({"least.csv.txt": LEAST}, "End its name in"),
        ({"changes.rules.txt": ""}, "End its name in"),
        ({"least.csv": LEAST, "least.parquet": ""}, "two copies can drift apart"),
    ],
)
def test_a_change_that_would_have_no_effect_is_refused(packs, files, message):
    amend(packs, files)
    with pytest.raises(kuicheck.KuicheckError, match=message):
        audit(packs)


def test_a_copy_of_a_table_under_another_name_is_refused(packs):
    (packs / "1" / "least - コピー.csv").write_text(LEAST, encoding="utf-8")
    with pytest.raises(kuicheck.KuicheckError, match=r"Save it as least\.csv"):
        audit(packs)


def test_editions_that_extend_each_other(packs):
    amend(packs, {}, "2", extends="demo@3")
    amend(packs, {}, "3", extends="demo@2")
    with pytest.raises(kuicheck.KuicheckError, match="extends itself"):
        audit(packs)


def test_diff_finds_the_base_in_the_other_folder_and_gives_the_reason_for_a_withdrawal(packs):
    amend(packs, {"changes.rules": 'withdraw clause 3 "Moved to another document"'})
    result = run("diff", packs / "1", packs / "2")
    assert (result.status, "Moved to another document" in result.out) == (1, True)
