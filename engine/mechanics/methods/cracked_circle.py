"""Working stresses in a circular reinforced-concrete section whose concrete takes no tension."""

import numpy as np

from kuicheck.engine.mechanics.interface import Floats, Method, Port, Solution
from kuicheck.engine.mechanics.sections.roots import bracketed_roots
from kuicheck.parser.text import Text

_FEWEST_BARS = 3
_BAD_SECTION = Text(
    "each ring needs at least 3 bars that lie within the concrete, and there must be one ring",
    "鉄筋は各列 3 本以上をコンクリートの内側に配置し、少なくとも 1 列が必要です",
)


def _compressed_disc(radius: Floats, centre: Floats, slope: Floats) -> tuple[Floats, Floats]:
    """Force and moment of the stress `centre + slope * y` where it is positive."""
    edge = np.where(slope * radius > np.abs(centre), -centre / (slope * radius), -np.sign(centre))
    angle = np.arccos(edge)
    area = radius**2 * (angle - np.sin(2 * angle) / 2)
    first = 2 / 3 * (radius * np.sin(angle)) ** 3
    second = radius**4 / 4 * (angle - np.sin(4 * angle) / 4)
    return centre * area + slope * first, centre * first + slope * second


def _solve(
    *,
    diameter: Floats,
    inner_diameter: Floats,
    bar_count: Floats,
    bar_area: Floats,
    bar_circle: Floats,
    second_count: Floats,
    second_area: Floats,
    second_circle: Floats,
    modular_ratio: Floats,
    axial_force: Floats,
    moment: Floats,
) -> Solution:
    radius, moment = diameter / 2, np.abs(moment)
    rings = (bar_count, bar_area, bar_circle), (second_count, second_area, second_circle)
    steel = modular_ratio * (bar_count * bar_area + second_count * second_area)
    inertia = modular_ratio * sum(count * area * circle**2 / 8 for count, area, circle in rings)

    is_hollow = inner_diameter.any()

    def resultants(direction: Floats) -> tuple[Floats, Floats]:
        centre, slope = np.cos(direction), np.sin(direction) / radius
        outer = _compressed_disc(radius, centre, slope)
        hole = _compressed_disc(inner_diameter / 2, centre, slope) if is_hollow else (0.0, 0.0)
        return outer[0] - hole[0] + steel * centre, (outer[1] - hole[1] + inertia * slope) / radius

    # As the stress plane turns from uniform compression to uniform tension, so does its resultant.
    wanted = np.arctan2(moment / radius, axial_force)

    def overshoot(direction: Floats) -> Floats:
        force, couple = resultants(direction)
        # Exact at the two ends, where rounding could lose a root.
        turned = np.where(direction % np.pi == 0, direction, np.arctan2(np.abs(couple), force))
        return np.asarray(turned - wanted)

    direction = bracketed_roots(overshoot, np.zeros_like(radius), np.full_like(radius, np.pi))
    scale = np.hypot(axial_force, moment / radius) / np.hypot(*resultants(direction))
    centre, slope = scale * np.cos(direction), scale * np.sin(direction) / radius
    reach = np.maximum(*(np.where(count > 0, circle / 2, 0) for count, _, circle in rings))
    sound = (steel > 0) & (inner_diameter >= 0)
    for count, area, circle in rings:
        sound &= (count == 0) | (
            (count >= _FEWEST_BARS) & (area > 0) & (inner_diameter < circle) & (circle < diameter)
        )
    return Solution(
        {
            "concrete_stress": np.maximum(centre + slope * radius, 0),
            "bar_tension": modular_ratio * np.maximum(slope * reach - centre, 0),
            "bar_compression": modular_ratio * np.maximum(centre + slope * reach, 0),
            "neutral_axis": np.clip(
                radius + np.where(slope > 0, centre / slope, np.sign(centre) * radius), 0, diameter
            ),
        },
        dict.fromkeys(np.flatnonzero(~sound).tolist(), _BAD_SECTION),
    )


METHOD = Method(
    title=Text("Cracked circular section", "円形鉄筋コンクリート断面の応力度"),
    model=Text(
        "Plane sections, elastic materials and no tension in the concrete. The bars of a ring are evenly spaced,"
        " one lies at the extreme fibre, and their area is not deducted from the concrete.",
        "平面保持と弾性を仮定し、コンクリートの引張は無視する。各列の鉄筋は等間隔で、1 本が最外縁にあるものとし、"
        "鉄筋の断面積はコンクリートから控除しない。",
    ),
    parameters=(
        Port("diameter", "D", "mm", Text("Outer diameter", "外径")),
        Port("inner_diameter", "D_i", "mm", Text("Inner diameter", "内径"), default=0.0),
        Port("bar_count", "n_s", "1", Text("Number of bars", "鉄筋の本数")),
        Port("bar_area", "A_s", "mm2", Text("Area of one bar", "鉄筋 1 本の断面積")),
        Port("bar_circle", "D_s", "mm", Text("Diameter through the bars' centres", "鉄筋の配置直径")),
        Port(
            "second_count",
            "n_s2",
            "1",
            Text("Number of bars, second ring", "2 列目の鉄筋の本数"),
            default=0.0,
        ),
        Port(
            "second_area",
            "A_s2",
            "mm2",
            Text("Area of one bar, second ring", "2 列目の鉄筋 1 本の断面積"),
            default=0.0,
        ),
        Port(
            "second_circle",
            "D_s2",
            "mm",
            Text("Diameter of the second ring", "2 列目の鉄筋の配置直径"),
            default=0.0,
        ),
        Port("modular_ratio", "n", "1", Text("Modular ratio", "ヤング係数比")),
        Port("axial_force", "N", "kN", Text("Axial force, compression positive", "軸力 (圧縮が正)")),
        Port("moment", "M", "kN*m", Text("Bending moment", "曲げモーメント")),
    ),
    results=(
        Port(
            "concrete_stress", "σ_c", "N/mm2", Text("Largest concrete stress", "コンクリートの最大圧縮応力度")
        ),
        Port("bar_tension", "σ_s", "N/mm2", Text("Largest tensile stress in a bar", "鉄筋の最大引張応力度")),
        Port(
            "bar_compression",
            "σ_s'",
            "N/mm2",
            Text("Largest compressive stress in a bar", "鉄筋の最大圧縮応力度"),
        ),
        Port("neutral_axis", "x", "mm", Text("Depth in compression", "圧縮域の深さ")),
    ),
    solve=_solve,
)
