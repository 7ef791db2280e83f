"""A round section assembled from tubes, concrete, bars and tendons, and its yield and ultimate states."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kuicheck.engine.mechanics.interface import Floats
from kuicheck.engine.mechanics.sections import materials
from kuicheck.engine.mechanics.sections.fibres import Gauge, Part, Plane, Section, annulus, bar_circle
from kuicheck.engine.mechanics.sections.roots import bracketed_roots
from kuicheck.parser.text import Text

Columns = Mapping[str, NDArray[Any]]
Mask = NDArray[np.bool_]

TUBES = ("pipe", "jacket")
CONCRETES = ("concrete", "fill")
MOST_BARS = 1000
MOST_EDGE_STRAIN = 0.5
"""Bounds the search for the ultimate state, far beyond any material."""


@dataclass(frozen=True)
class States:
    section: Section
    compression_yield: Plane
    tension_yield: Plane
    ultimate: Plane
    overloaded: Mask
    yields_unbent: Mask

    @property
    def first_yield(self) -> Plane:
        plane = self.compression_yield.earlier(self.tension_yield).earlier(self.ultimate)
        return Plane(plane.strain, np.where(self.yields_unbent, np.nan, plane.curvature))


def present(given: Columns, name: str) -> Mask:
    size = "thickness" if name in TUBES else "diameter" if name in CONCRETES else "count"
    return np.asarray(given[f"{name}_{size}"] > 0)


def outer_radius(given: Columns) -> Floats:
    radii = [given[f"{name}_diameter"] / 2 * present(given, name) for name in TUBES + CONCRETES]
    return np.asarray(np.max(radii, axis=0))


def faults(given: Columns) -> Iterator[tuple[Mask, Text]]:
    """Cases that describe no section, and why."""
    for name, column in given.items():
        if column.dtype.kind == "f" and name != "axial_force":
            yield column < 0, Text(f"{name} is negative", f"{name} が負の値です")
    radius = outer_radius(given)
    yield radius <= 0, Text("the section has no tube and no concrete", "断面に鋼管もコンクリートもありません")
    for name in (*TUBES, *CONCRETES, "bar", "tendon"):
        needs = ["strength", "peak_strain"] if name in CONCRETES else ["yield_strength", "modulus"]
        for need in needs + (["area", "circle"] if name in ("bar", "tendon") else []):
            key = f"{name}_{need}"
            yield (
                present(given, name) & (given[key] <= 0),
                Text(f"{key} must be positive", f"{key} は正の値が必要です"),
            )
    for name in TUBES:
        yield (
            2 * given[f"{name}_thickness"] > given[f"{name}_diameter"],
            Text(f"{name}_thickness exceeds the radius", f"{name}_thickness が半径を超えています"),
        )
    for name in (*TUBES, "bar"):
        key = f"{name}_hardening"
        yield given[key] >= 1, Text(f"{key} must be below 1", f"{key} は 1 未満が必要です")
    for name in CONCRETES:
        there = present(given, name)
        yield (
            there & (given[f"{name}_inner_diameter"] >= given[f"{name}_diameter"]),
            Text(f"the {name}'s inner diameter is not below its outer one", f"{name} の内径が外径以上です"),
        )
        too_soft = given[f"{name}_modulus"] * given[f"{name}_peak_strain"] <= given[f"{name}_strength"]
        yield (
            there & (given[f"{name}_curve"] == "power") & too_soft,
            Text(
                f"{name}_modulus must exceed the secant to the curve's peak",
                f"{name}_modulus は最大応力点の割線勾配より大きい値が必要です",
            ),
        )
    for name in ("bar", "tendon"):
        count = given[f"{name}_count"]
        yield (
            (count != np.round(count)) | (count > MOST_BARS) | (count == 1),
            Text(
                f"{name}_count must be a whole number from 2 to {MOST_BARS}",
                f"{name}_count は 2～{MOST_BARS} の整数が必要です",
            ),
        )
        yield (
            present(given, name) & (given[f"{name}_circle"] > 2 * radius),
            Text(f"{name}_circle lies outside the section", f"{name}_circle が断面の外にあります"),
        )
    tendons, strength = present(given, "tendon"), given["tendon_yield_strength"]
    yield (
        tendons & (given["tendon_prestress"] >= strength),
        Text(
            "the prestress is not below the tendons' yield strength",
            "有効プレストレスが PC 鋼材の降伏点以上です",
        ),
    )
    yield (
        tendons
        & (given["tendon_ultimate_strength"] > strength)
        & (given["tendon_ultimate_strain"] * given["tendon_modulus"] <= given["tendon_ultimate_strength"]),
        Text(
            "the tendons' second bend lies above their elastic line",
            "PC 鋼材の第 2 折れ点が弾性直線より上にあります",
        ),
    )


def _column(given: Columns, name: str, key: str) -> Floats:
    """A material constant, with a harmless stand-in for the cases that lack the part."""
    return np.where(present(given, name), given[f"{name}_{key}"], 1.0)[:, None]


def _tube(given: Columns, name: str) -> Part:
    outer = given[f"{name}_diameter"] / 2
    cap = _column(given, name, "stress_cap")
    modulus, strength, hardening = (
        _column(given, name, key) for key in ("modulus", "yield_strength", "hardening")
    )
    law = materials.steel(modulus, strength, hardening, np.where(cap > 0, cap, np.inf))
    return Part(*annulus(outer, outer - given[f"{name}_thickness"]), law)


def _concrete(given: Columns, name: str) -> Part:
    law = materials.concrete(
        np.where(present(given, name), given[f"{name}_curve"], "parabola")[:, None],
        *(_column(given, name, key) for key in ("strength", "peak_strain", "modulus", "softening")),
    )
    inner = given[f"{name}_inner_diameter"] * present(given, name)
    return Part(*annulus(given[f"{name}_diameter"] / 2, inner / 2), law)


def _bars(given: Columns, name: str) -> Part:
    modulus, strength = _column(given, name, "modulus"), _column(given, name, "yield_strength")
    if name == "bar":
        law = materials.steel(modulus, strength, _column(given, name, "hardening"))
    else:
        cap = np.maximum(_column(given, name, "ultimate_strength"), strength)
        run = _column(given, name, "ultimate_strain") * modulus - strength
        hardening = np.divide(cap - strength, run, out=np.zeros_like(run), where=cap > strength)
        law = materials.steel(modulus, strength, hardening, cap)
    return Part(*bar_circle(given[f"{name}_circle"] / 2, given[f"{name}_count"], given[f"{name}_area"]), law)


def assemble(given: Columns) -> tuple[Section, dict[str, Floats]]:
    """The section, and the strain locked into each part by prestress.

    The tendons shorten the concrete, the bars and the pipe. The fill and the jacket come later.
    """
    builders = dict.fromkeys(TUBES, _tube) | dict.fromkeys(CONCRETES, _concrete)
    builders |= dict.fromkeys(("bar", "tendon"), _bars)
    parts = {name: build(given, name) for name, build in builders.items() if present(given, name).any()}
    radius = outer_radius(given)
    zero = np.zeros_like(radius)
    locked = dict.fromkeys(builders, zero)
    prestress = given["tendon_prestress"] * given["tendon_area"] * given["tendon_count"]
    if prestress.any():
        squeezed = ("concrete", "bar", "pipe")
        core = Section(tuple(parts[name] for name in squeezed if name in parts), radius, prestress)
        shortening = bracketed_roots(
            lambda x: core.unbalance(Plane(x, zero)), zero, given["concrete_peak_strain"]
        )
        locked |= dict.fromkeys(squeezed, np.where(prestress > 0, shortening, 0))
        locked["tendon"] = -given["tendon_prestress"] / _column(given, "tendon", "modulus")[:, 0]
    placed = tuple(replace(part, locked=locked[name][:, None]) for name, part in parts.items())
    return Section(placed, radius, given["axial_force"]), locked


def analyse(given: Columns) -> States:
    section, locked = assemble(given)

    def gauge(name: str, height: Floats, strain: Floats, where: Mask | bool = True) -> Gauge:
        used = present(given, name) & (strain != 0) & where
        return Gauge(height, np.where(used, strain - locked[name], np.nan))

    def yield_strain(name: str) -> Floats:
        return (_column(given, name, "yield_strength") / _column(given, name, "modulus"))[:, 0]

    def first(gauges: list[Gauge], most: Floats) -> Plane:
        return reduce(Plane.earlier, (section.reach(each, most) for each in gauges))

    inset = np.where(given["tube_strain_at"] == "mid_wall", 0.5, 0.0)
    height = {name: given[f"{name}_diameter"] / 2 - inset * given[f"{name}_thickness"] for name in TUBES}
    height |= {name: given[f"{name}_circle"] / 2 for name in ("bar", "tendon")}
    for name in CONCRETES:
        chosen = given[f"{name}_limit_diameter"]
        height[name] = np.where(chosen > 0, chosen, given[f"{name}_diameter"]) / 2
    crushing = [gauge(name, height[name], given[f"{name}_strain_limit"]) for name in TUBES + CONCRETES]
    rupture = [gauge(name, -height[name], -given[f"{name}_strain_limit"]) for name in ("bar", "tendon")]
    most = MOST_EDGE_STRAIN / section.radius
    ultimate = first(crushing, most)
    ultimate = ultimate.earlier(first(rupture, np.fmin(ultimate.curvature, most)))

    for each in crushing + rupture:
        # Softening can hide a limit from its search. A state beyond a limit is no answer.
        beyond = (ultimate.at(each.height) - each.strain) * np.sign(each.strain) > 1e-9
        ultimate = Plane(ultimate.strain, np.where(beyond, np.nan, ultimate.curvature))

    jacketed = present(given, "jacket")
    bare = ~jacketed & ~present(given, "pipe")
    outermost = {"jacket": jacketed, "pipe": ~jacketed, "bar": bare, "tendon": bare}
    stretched = [gauge(name, -height[name], -yield_strain(name), where) for name, where in outermost.items()]
    top_bar = height["bar"] * np.cos(np.pi * (given["bar_count"] % 2) / np.maximum(given["bar_count"], 1))
    squeezed = [gauge(name, height[name], yield_strain(name), outermost[name]) for name in TUBES]
    squeezed.append(gauge("bar", top_bar, yield_strain("bar"), bare))

    def passed(gauges: list[Gauge]) -> Mask:
        used = [each for each in gauges if not np.isnan(each.strain).all()]
        return reduce(np.logical_or, (section.passed_unbent(each) >= 0 for each in used), most < 0)

    reach = np.nan_to_num(ultimate.curvature)
    yields = first(squeezed, reach), first(stretched, reach)
    return States(section, *yields, ultimate, passed(crushing + rupture), passed(squeezed + stretched))
