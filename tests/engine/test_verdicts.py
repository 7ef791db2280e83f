"""Every verdict of the contract, sign-offs, load cases and reported figures."""

import pytest

from kuicheck import KuicheckError
from support import audit_demo, case_json, write_pack

RULES = """
    input kind choice "Kind"
      option steel "Steel" ja "鋼"
      option concrete "Concrete"
    input load P [kN] >= 0 "Load"
    input steel_area A_s [mm2] > 0 "Area"
    input concrete_area A_c [mm2] > 0 "Area"
    input limit [N/mm2] > 0 "Limit"
      default 100 N/mm2
      second_hand "hearsay"
    value stress σ [N/mm2] = P / (if kind is steel then A_s else A_c)
      valid P <= 1000 kN
      supplied > 0
    check stress: σ <= limit
    check advice: P <= 500 kN
      otherwise review
    judge welds "Are the welds sound?"
      when kind is steel
"""
STEEL = {"kind": "steel", "load": "90 kN", "steel_area": "1000 mm2"}
CONCRETE = {"kind": "concrete", "load": "90 kN", "concrete_area": "1000 mm2"}
SIGNED = {"by": "checker", "date": "2026-04-01", "reason": "seen"}


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("pack"), RULES)


def verdicts(case):
    return [case["verdict"], *(check["verdict"] for check in case["checks"].values())]


@pytest.mark.parametrize(
    ("inputs", "expected"),
    [
        (CONCRETE, ["ok", "ok", "ok", "not_applicable"]),
        (STEEL, ["incomplete", "ok", "ok", "review"]),
        (STEEL | {"load": "600 kN"}, ["ng", "ng", "review", "review"]),
        (CONCRETE | {"load": "1001 kN"}, ["incomplete", "out_of_scope", "review", "not_applicable"]),
        (CONCRETE | {"concrete_area": ""}, ["incomplete", "missing", "ok", "not_applicable"]),
        ({}, ["incomplete", "missing", "missing", "missing"]),
    ],
)
def test_verdicts(pack, inputs, expected):
    assert verdicts(case_json(pack, inputs)) == expected


@pytest.mark.parametrize(
    ("inputs", "missing"),
    [
        ({"kind": "steel"}, {"load", "steel_area"}),
        ({"kind": "concrete", "load": "1 kN"}, {"concrete_area"}),
        ({}, {"kind", "load"}),
    ],
)
def test_missing_names_every_input_needed_and_none_of_a_branch_not_taken(pack, inputs, missing):
    assert set(case_json(pack, inputs)["checks"]["stress"]["missing"]) == missing


@pytest.mark.parametrize(
    ("condition", "verdict"),
    [
        ("a > 1 or b > 1", "ok"),
        ("b > 1 or a > 1", "ok"),
        ("b > 1 and a > 5", "ng"),
        ("a > 1 and b > 1", "missing"),
        ("not b > 1", "missing"),
    ],
)
def test_an_unknown_part_matters_only_if_it_could_change_the_outcome(tmp_path, condition, verdict):
    pack = write_pack(tmp_path, f'input a [1] "a"\ninput b [1] "b"\ncheck c: {condition}')
    assert case_json(pack, {"a": 2})["checks"]["c"]["verdict"] == verdict


def test_a_check_on_a_value_that_does_not_apply_is_not_waved_through(tmp_path):
    pack = write_pack(tmp_path, 'input a [1] "a"\nvalue b [1] = a\n when a > 5\ncheck c: b < 9')
    assert case_json(pack, {"a": 2})["checks"]["c"]["verdict"] == "out_of_scope"


def test_a_clause_scopes_its_checks_but_not_what_its_condition_rests_on(tmp_path):
    pack = write_pack(
        tmp_path, 'valid b > 3\ninput a [1] "a"\nvalue b [1] = 2 * a\nvalue d [1] = b\ncheck c: a > 0'
    )
    case = case_json(pack, {"a": 1})
    assert (list(case["values"]), case["checks"]["c"]["verdict"]) == (["b"], "out_of_scope")


def test_inconsistent_inputs_are_invalid(tmp_path):
    pack = write_pack(tmp_path, 'input d [mm] "d"\ninput t [mm] "t"\n require t < d / 2\ncheck c: t > 0')
    assert case_json(pack, {"d": "10 mm", "t": "5 mm"})["checks"]["c"]["verdict"] == "invalid"


def test_defaults_and_supplied_values_are_marked(pack):
    data = audit_demo(pack, {"kind": "concrete", "load": "2000 kN", "stress": "50 MPa"}).to_dict()
    (case,) = data["cases"]
    assert case["values"]["stress"]["origin"] == "supplied"
    assert (case["checks"]["stress"]["ratio"], case["checks"]["stress"]["defaults"]) == (0.5, ["limit"])
    assert list(data["second_hand"]) == ["limit"]
    assert audit_demo(pack, CONCRETE | {"limit": "95 MPa"}).to_dict()["second_hand"] == {}


def test_a_sign_off_closes_a_review_in_its_case_and_is_kept(pack):
    audit = audit_demo(
        pack, STEEL, cases=[{"id": "a"}, {"id": "b"}], sign_offs=[{"check": "welds", "case": "b", **SIGNED}]
    )
    first, second = audit.to_dict()["cases"]
    assert (first["verdict"], second["verdict"], audit.verdict) == ("incomplete", "ok", "incomplete")
    assert second["checks"]["welds"]["sign_off"] == SIGNED | {"outcome": "accepted", "tied": False}


@pytest.mark.parametrize(
    ("load", "verdict"), [("200 kN", "ng"), ("", "missing"), ("2000 kN", "out_of_scope")]
)
def test_nothing_but_a_review_can_be_signed_off(pack, load, verdict):
    data = audit_demo(pack, CONCRETE | {"load": load}, sign_offs=[{"check": "stress", **SIGNED}]).to_dict()
    assert data["cases"][0]["checks"]["stress"]["verdict"] == verdict
    assert "closes nothing" in data["warnings"][0]["message"]["en"]


@pytest.mark.parametrize("absent", list(SIGNED))
def test_a_sign_off_needs_who_when_and_why(pack, absent):
    with pytest.raises(KuicheckError, match="incomplete"):
        audit_demo(pack, STEEL, sign_offs=[{"check": "welds", **SIGNED, absent: ""}])


def test_a_bad_value_spoils_only_its_own_case(pack):
    cases = [{"id": "a", "limit": "-1 MPa"}, {"id": "b"}, {"id": "c", "load": "200 kN"}]
    data = audit_demo(pack, CONCRETE, cases=cases).to_dict()
    assert [verdicts(case)[:2] for case in data["cases"]] == [
        ["incomplete", "invalid"],
        ["ok", "ok"],
        ["ng", "ng"],
    ]
    assert "must be > 0" in data["cases"][0]["problems"][0]["message"]["en"]
    assert data["verdict"] == "ng"


@pytest.mark.parametrize(
    ("figure", "tolerance", "agrees"),
    [
        ("90.89 N/mm2", None, True),
        ("90.91 N/mm2", None, False),
        ("0.1 GPa", None, True),
        ("0.100 GPa", None, False),
        ("90.08 N/mm2", "0.1 %", True),
        ("90.20 N/mm2", "0.1 %", False),
    ],
)
def test_a_reported_figure_agrees_within_a_percent_or_half_its_last_digit(pack, figure, tolerance, agrees):
    case = case_json(pack, CONCRETE, reported={"stress": figure}, tolerance=tolerance)
    assert case["reported"]["stress"]["agrees"] is agrees
    assert case["verdict"] == ("ok" if agrees else "incomplete")


def test_a_disagreement_can_be_signed_off_and_still_shows(pack):
    case = case_json(
        pack, CONCRETE, reported={"stress": "80 MPa"}, sign_offs=[{"reported": "stress", **SIGNED}]
    )
    assert (case["verdict"], case["reported"]["stress"]["agrees"]) == ("ok", False)


def test_a_figure_that_cannot_be_recomputed_does_not_agree(pack):
    figure = case_json(pack, {"kind": "steel"}, reported={"stress": "80 MPa"})["reported"]["stress"]
    assert (figure["agrees"], figure["verdict"]) == (False, "missing")


def test_a_tolerance_cannot_be_widened(pack):
    with pytest.raises(KuicheckError, match="between 0 and 1 %"):
        audit_demo(pack, CONCRETE, tolerance="5 %")
