"""Unsafe designs that every formula passes, and sound ones that must be able to reach `ok`."""

import tomllib

import pytest

import kuicheck
from support import EXAMPLES


def design(name, layers=None, **inputs):
    """An example with its first load case alone. Layers are (thickness in m, N)."""
    loaded = tomllib.loads((EXAMPLES / f"hkd-road/{name}.toml").read_text(encoding="utf-8"))
    case = {key: value for key, value in loaded.pop("cases", [{}])[0].items() if key != "id"}
    if layers is not None:
        loaded.pop("layers", None)
    if layers:
        loaded["layers"] = [{"thickness": f"{thickness} m", "spt_n": n} for thickness, n in layers]
    return loaded | {"inputs": loaded["inputs"] | case | inputs, "reported": {}}


def uniform_pile(**inputs):
    return design("wall-pile", [], **{"tip": "", "embedded_length": "20 m", "push_force": "500 kN"} | inputs)


def site(**inputs):
    return design("selection", gravel_size="0 mm", noise_restricted=False, **inputs)


def unpassed(whole):
    (case,) = kuicheck.check(whole).cases
    verdicts = {name: check.verdict for name, check in case.checks.items()}
    return {name: verdict for name, verdict in verdicts.items() if verdict not in ("ok", "not_applicable")}


def values(whole):
    return {
        name: each["value"] for name, each in kuicheck.check(whole).to_dict()["cases"][0]["values"].items()
    }


TURNING = {"spt_n": 2, "wall_thickness": "16 mm", "horizontal_force": "130 kN"}
QUESTIONED = {
    "allowable_concrete_stress_doubt": design("pile-head", allowable_concrete_stress="24 N/mm2"),
    "allowable_bearing_stress_doubt": design("pile-head", allowable_bearing_stress="10.8 N/mm2"),
    "allowable_bar_stress_doubt": design("pile-head", allowable_bar_stress="300 N/mm2"),
    "moment_doubt": design("pile-head", moment="0 kN*m"),
    "modular_ratio_doubt": design("pile-head", modular_ratio=7),
    "bar_perimeter_doubt": design("pile-head", bar_perimeter="160 mm"),
    "anchorage_length_doubt": design("pile-head", punching_depth="500 mm"),
    "hinge_pull": design("hinged-head", horizontal_force="0 kN", bar_count=0, pull_force="100 kN"),
    "hinge_anchorage": design("hinged-head", anchorage_length="100 mm"),
    "tip_restraint": design("snow-fence", embedded_length="2 m", tip="fixed"),
    "allowable_bending_stress_doubt": design("snow-fence", allowable_bending_stress="210 N/mm2"),
    "allowable_displacement_doubt": design("snow-fence", allowable_displacement="50 mm"),
    "deformation_modulus_doubt": design(
        "snow-fence", spt_n="", deformation_modulus="14000 kN/m2", modulus_factor=4
    ),
    "modulus_factor_doubt": uniform_pile(deformation_modulus="3500 kN/m2", modulus_factor=8),
    "footing_rotation": uniform_pile(**TURNING),
    "head_displacement_doubt": uniform_pile(spt_n=5, head_displacement="1 mm"),
    "fixed_head_moment_doubt": uniform_pile(spt_n=5, fixed_head_moment="10 kN*m"),
    "hinged_head_moment_doubt": uniform_pile(spt_n=5, hinged_head_moment="10 kN*m"),
    "tip_in_bearing_layer": design("wall-pile", [(20, 5), (5, 45)]),
    "soft_layer_below_tip": design("wall-pile", [(17, 5), (1.2, 45), (5, 1)]),
    "allowable_push_force_doubt": design("wall-pile", support="friction"),
    "allowable_shear_force_doubt": design("wall-pile", allowable_shear_force="5900 kN"),
    "frost_depth_doubt": design("spread-footing", frost_depth="0 m"),
}


@pytest.mark.parametrize("doubt", QUESTIONED)
def test_one_doubt_alone_stops_a_design_that_every_check_passes(doubt):
    assert unpassed(QUESTIONED[doubt]) == {doubt: "review"}


@pytest.mark.parametrize(
    ("doubt", "inputs"),
    [
        ("bars_fit", {"bar_count": 80}),
        ("room_for_wall", {"bar_circle": "520 mm", "pile_clearance": "27 mm", "stud_clearance": "18 mm"}),
    ],
)
def test_a_pile_head_that_cannot_be_built_is_invalid(doubt, inputs):
    assert unpassed(design("pile-head", **inputs)) == {doubt: "invalid"}


PHC = {"pile_material": "concrete", "wall_thickness": "", "pile_diameter": "400 mm", "spt_n": 15}
PHC |= {"concrete_rigidity": "40000 kN*m2", "allowable_moment": "100 kN*m", "allowable_shear_force": "100 kN"}
PHC |= {"embedded_length": "40 m", "allowable_push_force": "2500 kN"}
BORED = {"pile_diameter": "1500 mm", "concrete_rigidity": "6.2e6 kN*m2"}
CLAY = {
    "bearing_ground": "stiff_clay",
    "spt_n": 10,
    "bearing_pressure": "95 kN/m2",
    "clay_strength_tested": False,
}
WARM = {"allowable_bar_stress": "184 N/mm2", "allowable_concrete_stress": "9.2 N/mm2"}


@pytest.mark.parametrize(
    ("whole", "doubts"),
    [
        (uniform_pile(**PHC), ""),
        (uniform_pile(**PHC, push_force="2400 kN"), "concrete_axial_force"),
        (uniform_pile(**PHC, pull_force="1200 kN", allowable_pull_force="1250 kN"), "concrete_axial_force"),
        (uniform_pile(**PHC | BORED | {"allowable_moment": "6000 kN*m"}), "allowable_moment_doubt"),
        (uniform_pile(**PHC | {"wall_thickness": "6 mm"}), "wall_thickness_doubt"),
        (uniform_pile(joint="hinged", spt_n=1, embedded_length="30 m"), ""),
        (uniform_pile(joint="hinged", spt_n=1, embedded_length="30 m", horizontal_force="200 kN", wall_thickness="22 mm"), "hinged_displacement"),
        (design("snow-fence", seismic=True, allowable_bending_stress="2400 kgf/cm2"), "allowable_bending_stress_doubt"),
        (design("snow-fence", deformation_modulus="28000 kN/m2", modulus_factor=1), "deformation_modulus_doubt"),
        (design("pile-head", allowable_bar_stress="200 N/mm2"), "allowable_bar_stress_doubt"),
        (design("pile-head", **WARM), ""),
        (design("pile-head", pile_type="cast_in_place", bar_circle="430 mm"), "shear_stud_thickness_doubt"),
        (design("spread-footing", **CLAY, design_adhesion="190 kN/m2"), "design_adhesion_doubt adhesion"),
        (design("spread-footing", bearing_ground="sound_hard_rock", spt_n=30, unconfined_strength="10000 kN/m2"), "spt_n_doubt"),
    ],
)  # fmt: skip
def test_a_smaller_error_is_doubted_and_its_sound_neighbour_is_not(whole, doubts):
    assert unpassed(whole) == dict.fromkeys(doubts.split(), "review")


SPREAD = {"foundation_type": "spread", "bearing_depth": "3 m", "very_soft_layer": False}
SHEARED = {"joint": "hinged", "pile_diameter": "1000 mm", "wall_thickness": "10 mm", "push_force": "100 kN"}
SHEARED |= {"bearing_spt_n": 50, "horizontal_force": "1200 kN", "allowable_shear_force": "2250 kN"}
BENT = PHC | {"horizontal_force": "110 kN", "allowable_shear_force": "150 kN", "allowable_moment": "125 kN*m"}
BORED_HINGE = {"pile_type": "cast_in_place", "pile_diameter": "1000 mm", "bar_circle": "600 mm"}
TINY = {"push_force": "900 N", "horizontal_force": "80 N"}


@pytest.mark.parametrize(
    ("whole", "doubts"),
    [
        (design("wall-pile", [(20, 58)], **SHEARED), "shear_stress"),
        (uniform_pile(**BENT | {"joint": "hinged", "spt_n": 40, "horizontal_force": "200 kN", "allowable_shear_force": "370 kN"}), "shear_stress"),
        (uniform_pile(**BENT, push_force="200 kN"), ""),
        (uniform_pile(**BENT, push_force="1400 kN"), "concrete_section"),
        (uniform_pile(**BENT, push_force="200 kN", pull_force="400 kN", allowable_pull_force="500 kN"), "concrete_section"),
        (uniform_pile(**PHC | BORED | {"spt_n": 5, "embedded_length": "20 m", "tip": "free", "allowable_moment": "2000 kN*m", "allowable_push_force": "8500 kN"}), "allowable_push_force_doubt"),
        (uniform_pile(spt_n=5, **TINY), "pile_loaded"),
        (design("pile-head", moment="95 N*m", **TINY), "head_loaded"),
        (design("snow-fence", horizontal_force="25.1 N"), "horizontal_force_doubt"),
        (design("snow-fence", corrosion_allowance="0 mm", tip="free"), "corrosion_allowance_doubt"),
        (design("snow-fence", wall_thickness="4 mm", corrosion_allowance="3 mm", horizontal_force="5 kN"), "corrosion_allowance_doubt"),
        (design("pile-head", allowable_bar_stress="300 N/mm2", allowable_concrete_stress="8.2 N/mm2"), "allowable_bar_stress_doubt"),
        (design("pile-head", section_kept_to_head=False), "section_kept_to_head_doubt"),
        (design("pile-head", hoop_spacing="1500 mm"), "hoop_spacing_doubt"),
        (design("hinged-head", **BORED_HINGE), ""),
        (design("hinged-head", **BORED_HINGE, fill_strength="18 N/mm2"), "fill_strength_doubt"),
        (design("hinged-head", allowable_bar_stress="225 N/mm2", allowable_bearing_stress="10.8 N/mm2"), "hinge_bearing_allowable"),
        (design("hinged-head", batter_pile=True, head_embedment="50 mm"), "hinge_batter"),
        (design("spread-footing", friction_angle="44 deg"), "friction_angle_doubt"),
        (design("spread-footing", design_adhesion="45 kN/m2"), "design_adhesion_doubt adhesion"),
        (design("spread-footing", **CLAY, design_adhesion="95 kN/m2"), "design_adhesion_doubt adhesion"),
        (design("spread-footing", **CLAY, design_adhesion="95 kN/m2", design_friction_coefficient=0), "adhesion"),
        (design("spread-footing", footing_width="8 m", footing_cover="0.85 m"), "footing_width_doubt"),
        (site(**SPREAD), "overall_choice"),
        (site(**SPREAD, support="friction"), "support_doubt overall_choice"),
        (site(**SPREAD, batter_piles=True), "batter_piles_doubt overall_choice"),
        (site(**SPREAD, bearing_soil="hard_rock", bearing_spt_n=30), "bearing_spt_n_doubt overall_choice"),
    ],
)  # fmt: skip
def test_figures_that_are_each_plausible_are_set_against_each_other(whole, doubts):
    assert unpassed(whole) == dict.fromkeys(doubts.split(), "review")


@pytest.mark.parametrize("increase", [1, 1.15, 1.25, 1.5])
def test_the_usual_grades_and_increases_raise_nothing(increase):
    def raised(basic):
        return f"{basic * increase:.2f} N/mm2"

    for steel in (140, 185):
        case = {"seismic": increase == 1.5, "allowable_bending_stress": raised(steel)}
        assert unpassed(design("wall-pile", **case)) == {}
        assert unpassed(design("snow-fence", horizontal_force="20 kN", **case)) == {}
    for strength in (21, 24, 27, 30):
        for bars in (160, 200 if increase == 1.5 else 180):
            head = design(
                "pile-head",
                concrete_strength=f"{strength} N/mm2",
                allowable_bar_stress=raised(bars),
                allowable_concrete_stress=raised(strength / 3),
                allowable_bearing_stress=raised(0.3 * strength),
                allowable_punching_stress="",
                allowable_bond_stress="",
            )
            assert unpassed(head) == {}


STUDS = {"pile_type": "steel_pipe", "shear_stud_thickness": "9 mm", "shear_stud_rows": 2}
STUDS |= {"first_stud_depth": "100 mm", "second_stud_depth": "200 mm"}


@pytest.mark.parametrize(
    ("doubt", "whole"),
    [
        ("splice_in_pile", uniform_pile(spt_n=5, splice_depth="25 m")),
        ("bars_fit", design("hinged-head", horizontal_force="0 kN", bar_circle="500 mm")),
        ("room_for_wall", design("hinged-head", **STUDS, pile_clearance="200 mm")),
        ("hinge_stud_gap", design("hinged-head", **STUDS, pile_clearance="85 mm", stud_clearance="85 mm")),
    ],
)
def test_what_cannot_be_built_is_invalid_though_no_check_uses_it(doubt, whole):
    assert unpassed(whole)[doubt] == "invalid"


def test_a_stiff_crust_does_not_hide_a_tip_fixed_in_mud():
    crust = {"layers": [(1.5, 10), (10, 0)], "spt_n": "", "horizontal_force": "28 kN"}
    assert unpassed(design("snow-fence", tip="fixed", **crust)) == {"tip_restraint": "review"}
    assert unpassed(design("snow-fence", tip="free", **crust)) == {"displacement": "ng"}


def test_one_row_of_piles_moves_twice_as_far():
    fixed, turning = uniform_pile(**TURNING), uniform_pile(single_row=True, **TURNING)
    assert values(turning)["head_displacement"] == pytest.approx(2 * values(fixed)["head_displacement"])
    assert unpassed(turning) == {"displacement": "ng"}
    assert unpassed(uniform_pile(head_displacement="12 mm", **TURNING)) == {}


def test_a_spread_footing_does_not_take_the_marks_of_a_pile():
    whole = site(foundation_type="spread", bearing_depth="14 m", liquefiable=True)
    assert unpassed(whole) == dict.fromkeys(("overall_choice", "soft_layer", "liquefaction"), "review")


@pytest.mark.parametrize(
    ("whole", "to_sign"),
    [
        (site(foundation_type="rotary", batter_piles=True), ["overall_choice"]),
        (design("spread-footing", footing_width="1.6 m"), ["classification"]),
        (uniform_pile(spt_n=5, free_length="0.5 m"), []),
        (
            uniform_pile(spt_n=10, pile_diameter="1600 mm", wall_thickness="19 mm", embedded_length="30 m"),
            ["large_pile_limit"],
        ),
        (
            uniform_pile(
                spt_n=20, pile_diameter="1600 mm", wall_thickness="19 mm", allowable_displacement="16 mm"
            ),
            [],
        ),
    ],
)
def test_a_sound_design_reaches_ok(whole, to_sign):
    assert unpassed(whole) == dict.fromkeys(to_sign, "review")
    signed = [{"check": name, "by": "A", "date": "2026-04-01", "reason": "seen"} for name in to_sign]
    assert kuicheck.check(whole | {"sign_offs": whole.get("sign_offs", []) + signed}).verdict == "ok"


@pytest.mark.parametrize("free_length", ["0.5 m", "3 m", "12 m"])
def test_the_formulas_for_a_protruding_pile_agree_with_the_beam_on_springs(free_length):
    pile = {"free_length": free_length, "embedded_length": "40 m", "splice_depth": "1 m", "tip": "free"}
    formulas, beam = values(uniform_pile(spt_n=5, **pile)), values(design("wall-pile", [(40, 5)], **pile))
    forces = [f"{head}_head_{force}" for head in ("fixed", "hinged") for force in ("moment", "shear")]
    for name in (*forces, "head_displacement", "turning_head_displacement", "splice_moment"):
        assert formulas[name] == pytest.approx(beam[name], rel=1e-4), name
