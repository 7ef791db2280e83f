"""A grade and a load state stand in for typed properties, and doubt those that are typed."""

import tomllib

import pytest

import kuicheck
from support import EXAMPLES


def design(name, case=0, **inputs):
    loaded = tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))
    own = {
        key: value for key, value in loaded.pop("cases", [{}])[case].items() if key not in ("id", "reported")
    }
    return loaded | {"inputs": loaded["inputs"] | own | inputs, "reported": {}}


def checks(whole):
    return kuicheck.check(whole).to_dict()["cases"][0]["checks"]


def unpassed(whole):
    return {name for name, check in checks(whole).items() if check["verdict"] not in ("ok", "not_applicable")}


FENCE, PILE, HEAD, HINGE = (
    f"hkd-road/{name}" for name in ("snow-fence", "wall-pile", "pile-head", "hinged-head")
)
NO_ALLOWABLES = dict.fromkeys(
    ["allowable_bar_stress", "allowable_concrete_stress", "allowable_punching_stress"], ""
)


@pytest.mark.parametrize(
    ("name", "case", "graded"),
    [
        (
            FENCE,
            0,
            {
                "steel_grade": "SKK400",
                "load_state": "storm",
                "youngs_modulus": "",
                "allowable_bending_stress": "",
            },
        ),
        (HEAD, 0, {"bar_grade": "SD345", "load_state": "normal"} | NO_ALLOWABLES),
        (HEAD, 1, {"bar_grade": "SD345", "load_state": "level1"} | NO_ALLOWABLES),
    ],
)
def test_a_grade_gives_what_was_typed(name, case, graded):
    typed, derived = checks(design(name, case)), checks(design(name, case, **graded))
    assert derived.keys() == typed.keys()
    for key in typed.keys() - {"punching_not_increased"}:
        assert (derived[key]["verdict"], derived[key]["ratio"]) == (
            typed[key]["verdict"],
            pytest.approx(typed[key]["ratio"]),
        )


@pytest.mark.parametrize(
    ("name", "whole"),
    [
        ("bending_stress", design(FENCE, steel_grade="SKK400", allowable_bending_stress="")),
        ("displacement", design(FENCE, load_state="normal", seismic=True)),
        ("allowable_bending_stress_doubt", design(FENCE, steel_grade="SKK400", load_state="normal")),
        (
            "allowable_bending_stress_doubt",
            design(FENCE, steel_grade="SKK400", allowable_bending_stress="185 N/mm2"),
        ),
        ("allowable_shear_force_doubt", design(PILE, steel_grade="SKK400", allowable_shear_force="5000 kN")),
        ("allowable_bar_stress_doubt", design(HEAD, 1, load_state="normal")),
        ("allowable_concrete_stress_doubt", design(HEAD, 1, load_state="storm")),
        ("allowable_bearing_stress_doubt", design(HEAD, 1, load_state="normal")),
        (
            "allowable_bar_stress_doubt",
            design(
                HEAD,
                bar_grade="SD345",
                bars_in_air=False,
                load_state="normal",
                allowable_bar_stress="180 N/mm2",
            ),
        ),
        ("hinge_earthquake", design(HINGE, load_state="level1", bar_grade="SD345", allowable_bar_stress="")),
    ],
)
def test_what_a_grade_or_load_state_does_not_allow_is_stopped(name, whole):
    assert name in unpassed(whole)


def test_a_grade_justifies_a_figure_that_is_doubted_without_it():
    storm = {"allowable_bending_stress": "230 N/mm2"}
    assert unpassed(design(PILE, **storm)) == {"normal_steel_allowable"}
    assert unpassed(design(PILE, **storm, steel_grade="SKK490", load_state="storm")) == set()
    strong = {"allowable_bar_stress": "345 N/mm2", "load_state": "level1"}
    assert "allowable_bar_stress_doubt" in unpassed(design(HEAD, 1, **strong))
    assert "allowable_bar_stress_doubt" not in unpassed(design(HEAD, 1, **strong, bar_grade="SD390"))


def test_the_caveat_of_a_required_pack_is_given_once_under_its_name_and_only_where_it_lends():
    (notice,) = kuicheck.check(EXAMPLES / "ssp/pile-resistance.toml").to_dict()["notices"]
    assert notice["en"].startswith("On what is taken from jra@2002: ")
    assert kuicheck.check(EXAMPLES / "hkd-road/selection.toml").to_dict()["notices"] == []
