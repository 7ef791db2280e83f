"""What a value takes over from the input of an applied checklist that it replaces."""

import pytest

from support import case_json, write_pack

PART = """
checklist part "Part" includes part
clause 2 "Part"
  input load [kN] "Load" usual load >= 10 kN because "It is light."
  input reading [kN] "Read off a curve" usual reading <= 2 * load because "It is far out."
  check strength: load <= 50 kN "Strength" when given(load)
  judge curve "Is the default good enough?" when not given(reading)
"""
WHOLE = """
input mass [kN] "Weight"
value load [kN] = 2 * mass "Load" supplied
value own_reading [kN] = 3 * load "Reading" supplied
apply whole = part "whole" with reading = if given(own_reading) then own_reading else undefined
"""


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    pack = write_pack(tmp_path_factory.mktemp("pack"), WHOLE)
    (pack / "part.rules").write_text(PART, encoding="utf-8")

    def of(**inputs):
        checks = case_json(pack, {name: f"{size} kN" for name, size in inputs.items()})["checks"]
        return {name: check["verdict"] for name, check in checks.items()}

    return of


def test_the_usual_range_holds_for_a_typed_figure_only(verdicts):
    assert "load_doubt" not in verdicts(mass=2)
    assert verdicts(mass=2, load=4)["load_doubt"] == "review"
    assert "load_doubt" not in verdicts(mass=2, load=12)


def test_a_check_that_waits_for_the_input_is_made_on_the_computed_figure(verdicts):
    assert verdicts(mass=30)["strength"] == "ng"


def test_a_link_can_count_as_given_only_when_supplied(verdicts):
    assert verdicts(mass=10) == {"strength": "ok", "curve": "review"}
    assert verdicts(mass=10, own_reading=30) == {"strength": "ok", "curve": "not_applicable"}
    assert verdicts(mass=10, own_reading=41)["reading_doubt"] == "review"
