"""Liquefaction against a separate calculation, and the lent files against printed figures."""

import copy
import math
import random

import pytest

import kuicheck
from kuicheck.engine.authoring.examples import audit_example, unmet_expectations
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.parser.packs.catalog import Catalog
from support import EXAMPLES, run, write_pack
from support.results import results_of


def layer(thickness, soil, n, weight, fines=None, **rest):
    row = {"thickness": f"{thickness} m", "soil": soil, "spt_n": n, "unit_weight": f"{weight} kN/m3"}
    graded = {"fines_content": f"{fines} %", "grain_size_d50": "0.3 mm", "alluvial": True}
    return row | ({} if fines is None else graded) | rest


def spt(*pairs):
    return [{"depth": f"{depth} m", "spt_n": n} for depth, n in pairs]


SITE = {
    "checklist": "jra@2012/liquefaction",
    "inputs": {
        "groundwater_depth": "1.5 m",
        "zone_factor_type1": 1,
        "zone_factor_type2": 1,
        "designed_for_liquefaction": True,
    },
    "layers": [
        layer(2, "clay", 3, 16, plasticity_index=30),
        layer(6, "sand", 7, 18, 12),
        layer(6, "sand", 17, 19, 25),
        layer(8, "clay", 6, 17, plasticity_index=30),
        layer(3, "gravel", 50, 20),
    ],
    "tests": spt((3.3, 5), (6.3, 9), (9.3, 14), (12.3, 20)),
}


def audit(design, **options):
    return results_of(kuicheck.check(design, **options).cases[0])


def rows(case, name):
    return [row.get("value") for key, row in case["values"].items() if key.startswith(f"{name}[")]


def open_checks(case):
    return {
        n: c["verdict"] for n, c in case["checks"].items() if c["verdict"] not in ("ok", "not_applicable")
    }


def changed(*changes):
    """Each change is a path and a value; None takes the entry away."""
    design = copy.deepcopy(SITE)
    for *path, last, value in changes:
        part = design
        for key in path:
            part = part[key]
        if value is None:
            del part[last]
        else:
            part[last] = value
    return design


def test_a_site_of_two_sands():
    case = audit(SITE)
    assert case["values"]["ground_period"]["value"] == pytest.approx(0.5051, abs=1e-4)
    assert rows(case, "tests.resistance_factor_type1") == pytest.approx(
        [0.3084, 0.3257, 0.4276, 0.5756], 3e-4
    )
    assert rows(case, "tests.resistance_factor_type2") == pytest.approx(
        [0.2606, 0.3037, 0.4695, 0.7401], 3e-4
    )
    assert rows(case, "layers.level2_liquefaction_factor") == pytest.approx([1, 0, 2 / 3, 1, 1])
    assert open_checks(case) == {"reduction_source": "review"}


def test_the_example_from_a_log_passes():
    result = kuicheck.check(EXAMPLES / "jra/liquefaction.toml").to_dict()
    assert (result["verdict"], result["warnings"]) == ("ok", [])


def by_hand(edition, ground, water, x, n, fines, d50):
    """F_L and D_E under both types of motion, in soil of 19 kN/m³."""
    total = 19 * x
    effective = total - 10 * (x - water)
    n1 = 170 * n / (effective + 70)
    if d50 >= 2:
        na = (1 - 0.36 * math.log10(d50 / 2)) * n1
    elif fines < 10:
        na = n1
    elif edition == 2017:
        na = ((fines + 20) / 30 if fines < 40 else (fines - 16) / 12) * (n1 + 2.47) - 2.47
    else:
        na = ((fines + 40) / 50 if fines < 60 else fines / 20 - 1) * n1 + (fines - 10) / 18
    if na >= 14:
        rl = 0.0882 * math.sqrt(na / 1.7) + 1.6e-6 * (na - 14) ** 4.5
    else:
        rl = 0.0882 * math.sqrt((0.85 * na + 2.1 if edition == 2017 else na) / 1.7)
    first = (0.30, 0.35, 0.40) if edition == 2002 else (0.50, 0.45, 0.40)
    cw = 1 if rl <= 0.1 else 3.3 * rl + 0.67 if rl <= 0.4 else 2
    for r, k in ((rl, 1.2 * first[ground]), (max(1, min(cw, 2)) * rl, 0.85 * (0.8, 0.7, 0.6)[ground])):
        fl = r / ((1 - 0.015 * x) * k * total / effective)
        factors = (1 / 3, 2 / 3, 1) if x > 10 else (0, 1 / 3, 2 / 3) if r <= 0.3 else (1 / 6, 2 / 3, 1)
        yield fl, 1 if fl > 1 else factors[(fl > 1 / 3) + (fl > 2 / 3)]


@pytest.mark.parametrize("edition", [2002, 2012, 2017])
def test_random_sites_agree_with_a_separate_calculation(edition):
    draw = random.Random(edition)
    for _ in range(10):
        ground, water = draw.randrange(3), draw.choice([0, 1.5, 4])
        fines, d50 = draw.choice([4, 20, 45, 70]), draw.choice([0.2, 0.2, 5])
        tests = [(x + 0.3, draw.randrange(25)) for x in range(1, 23, 2)]
        grading = {"grain_size_d50": f"{d50} mm", "grain_size_d10": "0.01 mm", "plasticity_index": 5}
        inputs = {"groundwater_depth": f"{water} m", "ground_type": "I" * (ground + 1)}
        case = audit(
            {
                "checklist": f"jra@{edition}/liquefaction",
                "inputs": inputs | {"zone_factor_type1": 1.2, "zone_factor_type2": 0.85},
                "layers": [layer(25, "sand", 12, 19, fines, **grading)],
                "tests": spt(*tests),
            }
        )
        hand = {
            x: list(by_hand(edition, ground, water, x, n, fines, d50)) for x, n in tests if water <= x <= 20
        }
        least = min(factor for both in hand.values() for _, factor in both)
        assert rows(case, "layers.level2_liquefaction_factor") == pytest.approx([least])
        slices = [(z + 0.5) / 10 for z in range(int(water * 10), 200)]
        for kind in (0, 1):
            found = [f for f in rows(case, f"tests.resistance_factor_type{kind + 1}") if f is not None]
            assert found == pytest.approx([both[kind][0] for both in hand.values()], 2e-3)
            nearest = [min(hand, key=lambda x, z=z: abs(x - z)) for z in slices]
            index = sum(
                max(0, 1 - hand[x][kind][0]) * (10 - z / 2) / 10 for x, z in zip(nearest, slices, strict=True)
            )
            assert case["values"][f"liquefaction_index_type{kind + 1}"]["value"] == pytest.approx(
                index, abs=0.05
            )


@pytest.mark.parametrize(
    ("changes", "check", "verdict"),
    [
        ([("inputs", "designed_for_liquefaction", False)], "no_liquefaction", "ng"),
        ([("inputs", "designed_for_liquefaction", None)], "liquefaction_allowed_for", "missing"),
        ([("inputs", "zone_factor_type2", None)], "liquefaction_allowed_for", "missing"),
        ([("tests", None)], "layers.tested", "review"),
        ([("tests", SITE["tests"][2:])], "liquefaction_allowed_for", "out_of_scope"),
        ([("tests", 0, "spt_n", None)], "liquefaction_allowed_for", "missing"),
        ([("tests", 0, None)], "tests.far_apart", "review"),
        (
            [("tests", spt((3.3, 20), (6.3, 20), (9.3, 14), (12.3, 20)))],
            "layers.weak_tests_left_out",
            "review",
        ),
        ([("layers", 1, "alluvial", None)], "layers.tested", "missing"),
        ([("layers", 1, "alluvial", False)], "layers.alluvial_doubt", "review"),
        ([("layers", 1, "fines_content", "40 %")], "layers.tested", "missing"),
        ([("layers", 1, "grain_size_d50", "30 mm")], "layers.grain_size_d50_doubt", "review"),
        ([("layers", 1, "unit_weight", "8 kN/m3")], "layers.unit_weight_doubt", "review"),
        ([("layers", 3, "plasticity_index", None)], "layers.plasticity_unknown", "review"),
        (
            [("layers", 3, "plasticity_index", 15), ("layers", 3, "alluvial", True)],
            "layers.tested",
            "missing",
        ),
        (
            [("layers", 1, "level2_liquefaction_factor", 1)],
            "layers.level2_liquefaction_factor_doubt",
            "review",
        ),
        ([("layers", SITE["layers"][:3])], "investigated_depth", "review"),
        ([("layers", 4, None)], "liquefaction_allowed_for", "out_of_scope"),
        ([("inputs", "groundwater_depth", "15 m")], "groundwater_depth_doubt", "review"),
        ([("layers", 3, "shear_wave_velocity", "300 m/s")], "layers.shear_wave_velocity_doubt", "review"),
        (
            [("layers", 4, None), ("inputs", "seismic_base_depth", "22 m")],
            "seismic_base_depth_doubt",
            "review",
        ),
        (
            [
                ("layers", 1, "alluvial", None),
                ("layers", 1, "level2_liquefaction_factor", 1),
                ("tests", SITE["tests"][2:]),
            ],
            "liquefaction_allowed_for",
            "missing",
        ),
        ([("inputs", "ground_type", "III")], "ground_type_doubt", "review"),
        (
            [("inputs", "ground_type", "III"), ("layers", 1, "spt_n", None)],
            "layers.stiffness_unknown",
            "review",
        ),
        ([("inputs", "ground_type", "III"), ("layers", 0, "spt_n", 0)], "layers.stiffness_unknown", "review"),
        (
            [
                ("inputs", "zone_factor_type1", 0.7),
                ("inputs", "ground_type", "III"),
                ("inputs", "level1_ground_coefficient", 0.3),
            ],
            "level1_ground_coefficient_doubt",
            "review",
        ),
    ],
)
def test_nothing_passes_by_silence(changes, check, verdict):
    assert open_checks(audit(changed(*changes))).get(check) == verdict


def test_factors_that_the_design_gives_close_the_doubt_about_their_table():
    factors = [("layers", row, "level2_liquefaction_factor", f) for row, f in ((1, 0), (2, 0.67))]
    assert open_checks(audit(changed(*factors))) == {}


def borrower(folder, edition, rules):
    manifest = write_pack(folder, rules) / "pack.toml"
    manifest.write_text(manifest.read_text() + f'requires = ["jra@{edition}"]\n')
    return folder


def test_another_checklist_takes_the_ground_type_and_the_factors_or_has_them_supplied(tmp_path):
    rules = """
        input zone_factor [1] "Zone factor"
        rows layers "Layers" stacked by thickness
        input layers.thickness [m] > 0 "Thickness"
        input layers.soil choice "Soil" option clay "Clay" option sand "Sand" option gravel "Gravel"
        apply seismic_ground = jra/liquefaction "Ground in an earthquake"
          with zone_factor_type1 = zone_factor, zone_factor_type2 = zone_factor
          without no_liquefaction, liquefaction_allowed_for, investigated_depth
        check held: sum(layers.level2_liquefaction_factor over layers) > 1 and ground_type is II "Held"
    """
    pack = borrower(tmp_path, 2002, rules)
    design = SITE | {"checklist": "demo/main", "inputs": {"zone_factor": 1, "groundwater_depth": "1.5 m"}}
    assert set(open_checks(audit(design, rules=pack))) == {"reduction_source", "type1_coefficient_source"}
    layers = [
        {"thickness": "5 m", "soil": "clay"},
        {"thickness": "5 m", "soil": "sand", "level2_liquefaction_factor": 1},
    ]
    supplied = {"checklist": "demo/main", "inputs": {"ground_type": "II"}, "layers": layers}
    assert open_checks(audit(supplied, rules=pack)) == {}


LENT = [
    ("axial_spring_of(axial_spring_factor_of(inner_excavation, 23.3 m, 0.8 m), 0.2485 m2 * 4e7 kN/m2, 23.3 m)", "277829 kN/m"),
    ("allowable_push_of(5520 kN, pile_safety_factors[end_bearing, normal].push, 93.1 kN, 97.3 kN)", "1805 kN"),
    ("allowable_push_of(ultimate_push_of(7500 kN/m2, pi * 1 m2 / 4, pi * 3410 kN), pile_safety_factors[end_bearing, level1].push, 203.5 kN, 278.1 kN)", "8125 kN"),
    ("allowable_pull_of(1750 kN, pile_safety_factors[end_bearing, normal].pull, 97.3 kN)", "389 kN"),
    ("allowable_pull_of(1750 kN, pile_safety_factors[end_bearing, level1].pull, 97.3 kN)", "681 kN"),
    ("footing_beta_of(vertical_subgrade_of(19600 kN/m2, 3 m, 20 m), 2.5e7 kN/m2, 0.35 m)", "0.355457 1/m"),
    ("footing_flexibility_limit_of(0.5 1/m) + footing_span_of(2 m, 3 m)", "3.50 m"),
    ("tip_capacity_of(prebored, gravel, 60, 0 kN/m2) + tip_capacity_of(cast_in_place, clay, 20, 400 kN/m2)", "11200 kN/m2"),
    ("driven_tip_limit_of(50)", "12000 kN/m2"),
    ("friction_from_n_of(cast_in_place, clay, 2) + friction_from_n_of(cast_in_place, clay, 3.8)", "38.0 kN/m2"),
    ("friction_from_n_of(driven, gravel, 60) + friction_from_cohesion_of(driven, 200 kN/m2)", "250 kN/m2"),
    ("pipe_steels[SKK490].allowable * stress_increases[storm].factor", "231.25 N/mm2"),
    ("bar_stresses[SD345, level1].under_water * stress_increases[level1].factor", "300 N/mm2"),
    ("concrete_stresses[underwater_concretes[30 N/mm2].strength].seismic_shear", "0.350 N/mm2"),
    ("phc_stresses[level1, 7.8 N/mm2].tension", "5.0 N/mm2"),
    ("c_e_of(0.65 m) * c_pt_of(2 %) * c_N_of(1 kN*m, -4 kN*m)", "2.250"),
    ("displacement_limit_of(2 m) * spacing_factor_of(2 m, 1 m)", "18.0 mm"),
    ("sliding_resistance_of(10 kN/m2, effective_area_of(3 m, 10 m, -0.3 m), 3000 kN, 0.6) / spread_limits[normal].sliding", "1360 kN"),
]  # fmt: skip


def test_the_lent_files_give_the_printed_figures(tmp_path):
    catalog = Catalog()
    files = ", ".join(f"jra/{name}" for name in catalog.folders["jra@2012"].edition.lends)
    rules = f'uses {files}\ncheck c: true "c"\n'
    for index, (formula, figure) in enumerate(LENT):
        rules += f'value v{index} [{figure.partition(" ")[2] or 1}] = {formula} "v"\n'
        rules += f'example "{index}" expect v{index} = {figure}\n'
    program, _ = load_checklist(Catalog([borrower(tmp_path, 2012, rules)]), "demo/main")
    assert len(program.examples) == len(LENT)
    assert [
        p.render("en") for e in program.examples for p in unmet_expectations(audit_example(program, e), e)
    ] == []


def test_the_edition_of_2017_lends_no_allowables():
    catalog = Catalog()
    pack = catalog.load(catalog.folders["jra@2017"])
    assert [name for name in catalog.folders["jra@2012"].edition.lends if pack.files[name]] == [
        "terms",
        "drawing-parts",
    ]


def test_lint_passes_over_only_the_files_that_a_pack_lends(tmp_path):
    pack = write_pack(tmp_path, 'check c: true "c"')
    (pack / "lent.rules").write_text('clause 2 "Lent"\nfunction twice(x [1]) [1] = 2 * x "Twice"\n')
    assert "No checklist uses the function `twice`" in run("lint", pack).out
    (pack / "pack.toml").write_text((pack / "pack.toml").read_text() + 'lends = ["lent"]\n')
    assert "No checklist uses" not in run("lint", pack).out
