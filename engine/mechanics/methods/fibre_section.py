"""Moment against curvature of a round section, by fibres."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kuicheck.engine.mechanics.interface import (
    DeferredSeries,
    Event,
    Floats,
    Indices,
    Method,
    Port,
    Relation,
    Series,
    Solution,
)
from kuicheck.engine.mechanics.sections.fibres import Plane
from kuicheck.engine.mechanics.sections.materials import CONCRETE_CURVES
from kuicheck.engine.mechanics.sections.ring_section import Columns, analyse, assemble, faults
from kuicheck.parser.text import Text

BATCH = 256
POINTS = 60

OVERLOADED = Text(
    "the axial force alone takes the section past its limit strain",
    "軸力だけで断面が限界ひずみを超えます",
)
NO_LIMIT = Text(
    "no limit strain is reached under this axial force: check the limit strains, the steel and the force",
    "この軸力では限界ひずみに達する釣合い状態がありません。限界ひずみ、鋼材量、軸力を確認してください",
)
STATES = {
    "compression_yield": ("yc", Text("compression yield", "圧縮側降伏時")),
    "tension_yield": ("yt", Text("tension yield", "引張側降伏時")),
    "yield": ("y", Text("first yield", "初降伏時")),
    "ultimate": ("u", Text("the ultimate state", "終局時")),
}


def _part(name: str, mark: str, part: Text, *ports: tuple[str, str, str, str, str]) -> Iterator[Port]:
    for key, symbol, unit, en, ja in ports:
        label = Text(f"{part.en}: {en}", f"{part.ja}の{ja}")
        if unit:
            yield Port(f"{name}_{key}", f"{symbol}{mark}", unit, label, default=0.0)
        else:
            yield Port(f"{name}_{key}", f"{symbol}{mark}", "", label, CONCRETE_CURVES, default="parabola")


_DIAMETER = ("diameter", "D_", "mm", "outer diameter", "外径")
_MODULUS = ("modulus", "E_", "N/mm2", "Young's modulus", "ヤング係数")
_YIELD = ("yield_strength", "σ_y", "N/mm2", "yield strength", "降伏点")
_HARDENING = ("hardening", "r_", "1", "second slope over the first", "二次勾配比")
_CRUSHING = ("strain_limit", "ε_u", "1", "limit strain in compression", "圧縮限界ひずみ")
_TUBE = (
    _DIAMETER,
    ("thickness", "t_", "mm", "wall thickness", "板厚"),
    _MODULUS,
    _YIELD,
    _HARDENING,
    ("stress_cap", "σ_max", "N/mm2", "greatest stress", "応力度の上限"),
    _CRUSHING,
)
_CONCRETE = (
    _DIAMETER,
    ("inner_diameter", "d_", "mm", "inner diameter", "内径"),
    ("curve", "curve_", "", "stress–strain curve", "応力度～ひずみ曲線"),
    ("strength", "σ_0", "N/mm2", "peak stress", "最大圧縮応力度"),
    ("peak_strain", "ε_0", "1", "strain at the peak", "最大応力時のひずみ"),
    _MODULUS,
    ("softening", "E_des", "N/mm2", "falling slope after the peak", "下降勾配"),
    _CRUSHING,
    ("limit_diameter", "D_u", "mm", "diameter at which the limit applies", "限界ひずみを判定する位置の直径"),
)
_BARS = (
    ("count", "n_", "1", "number", "本数"),
    ("area", "A_", "mm2", "area of one", "1 本の断面積"),
    ("circle", "D_", "mm", "diameter of their circle", "配置直径"),
    _MODULUS,
    _YIELD,
    ("strain_limit", "ε_u", "1", "limit strain in tension", "引張限界ひずみ"),
)
_TENDONS = (
    ("ultimate_strength", "σ_u", "N/mm2", "stress at the second bend", "第 2 折れ点の応力度"),
    ("ultimate_strain", "ε_2", "1", "strain at the second bend", "第 2 折れ点のひずみ"),
    ("prestress", "σ_e", "N/mm2", "effective tensile stress", "有効引張応力度"),
)
PARAMETERS = (
    Port("axial_force", "N", "kN", Text("Axial force, compression positive", "軸力（圧縮を正）")),
    *_part("pipe", "s", Text("Pipe", "鋼管"), *_TUBE),
    *_part("jacket", "j", Text("Jacket", "外側鋼板"), *_TUBE),
    Port(
        "tube_strain_at",
        "at",
        "",
        Text("Where a tube's strain is read", "鋼管のひずみを判定する位置"),
        ("mid_wall", "face"),
        default="mid_wall",
    ),
    *_part("concrete", "c", Text("Concrete", "コンクリート"), *_CONCRETE),
    *_part("fill", "m", Text("Fill", "充填材"), *_CONCRETE),
    *_part("bar", "r", Text("Bars", "鉄筋"), *_BARS, _HARDENING),
    *_part("tendon", "p", Text("Tendons", "PC 鋼材"), *_BARS, *_TENDONS),
)
RESULTS = (
    *(
        Port(f"{state}_{name}", f"{symbol}_{mark}", unit, Text(f"{en} at {label.en}", f"{label.ja}の{ja}"))
        for state, (mark, label) in STATES.items()
        for name, symbol, unit, en, ja in (
            ("moment", "M", "kN*m", "Moment", "曲げモーメント"),
            ("curvature", "φ", "1/m", "Curvature", "曲率"),
        )
    ),
    Port(
        "neutral_axis",
        "x_u",
        "mm",
        Text("Depth of the neutral axis at the ultimate state", "終局時の中立軸深さ"),
    ),
    Port(
        "edge_strain",
        "ε_e",
        "1",
        Text("Strain of the compressed edge at the ultimate state", "終局時の圧縮縁ひずみ"),
    ),
)
_CURVATURE = Port("curvature", "φ", "1/m", Text("Curvature", "曲率"))
_MOMENT = Port("moment", "M", "kN*m", Text("Bending moment", "曲げモーメント"))


def _rows(given: Columns, cases: Indices) -> Columns:
    return {name: column[cases] for name, column in given.items()}


def _batches(cases: Indices) -> Iterator[Indices]:
    return (cases[start : start + BATCH] for start in range(0, len(cases), BATCH))


class _Diagrams:
    def __init__(self, given: Columns, results: dict[str, Floats], strain: Floats) -> None:
        self.given, self.results, self.strain = given, results, strain

    def moment(self, cases: Indices, curvature: Floats) -> Floats:
        last = self.results["ultimate_curvature"][cases]
        moments = np.full(len(cases), np.nan)
        for rows in _batches(np.flatnonzero((curvature >= 0) & (curvature <= last * (1 + 1e-9)))):
            section, _ = assemble(_rows(self.given, cases[rows]))
            ultimate = Plane(self.strain[cases[rows]], last[rows])
            moments[rows] = section.moment(section.bent(curvature[rows], ultimate))
        return moments

    def series(self, case: int) -> Series | None:
        last = self.results["ultimate_curvature"][case]
        if np.isnan(last):
            return None
        reached = (
            Event(float(x), float(self.results[f"{state}_moment"][case]), label)
            for state, (_, label) in STATES.items()
            if state != "yield" and np.isfinite(x := self.results[f"{state}_curvature"][case])
        )
        events = tuple(sorted(reached, key=lambda event: event.x))
        curvatures = np.union1d(last * np.linspace(0, 1, POINTS) ** 2, [event.x for event in events])
        return Series(curvatures, self.moment(np.full(len(curvatures), case), curvatures), events)


def solve(**given: NDArray[Any]) -> Solution:
    count = len(given["axial_force"])
    failures: dict[int, Text] = {}
    for faulty, why in faults(given):
        for case in np.flatnonzero(faulty):
            failures.setdefault(int(case), why)
    results = {port.name: np.full(count, np.nan) for port in RESULTS}
    strain = np.full(count, np.nan)
    for cases in _batches(np.setdiff1d(np.arange(count), list(failures))):
        states = analyse(_rows(given, cases))
        section, last = states.section, states.ultimate
        planes = (states.compression_yield, states.tension_yield, states.first_yield, last)
        for state, plane in zip(STATES, planes, strict=True):
            results[f"{state}_curvature"][cases] = plane.curvature
            results[f"{state}_moment"][cases] = section.moment(plane)
        strain[cases] = last.strain
        results["edge_strain"][cases] = last.at(section.radius)
        results["neutral_axis"][cases] = last.at(section.radius) / np.where(
            last.curvature > 0, last.curvature, np.nan
        )
        failures |= dict.fromkeys(cases[np.isnan(last.curvature)].tolist(), NO_LIMIT)
        failures |= dict.fromkeys(cases[states.overloaded].tolist(), OVERLOADED)
    for column in results.values():
        column[list(failures)] = np.nan
    diagrams = _Diagrams(given, results, strain)
    series = {"moment_curvature": DeferredSeries(count, diagrams.series)}
    return Solution(results, failures, {"moment": diagrams.moment}, series)


METHOD = Method(
    title=Text("Moment–curvature analysis by fibres", "ファイバー法による曲げモーメント～曲率関係"),
    model=Text(
        "Plane sections stay plane under a constant axial force. Steel is bilinear and tendons are "
        "trilinear. Concrete carries no tension, and the bars' area is not taken from it. One bar lies at "
        "the extreme tension fibre. Yield is that of the outermost tube, or without one of the bars or "
        "tendons. The ultimate state is the first of the given limit strains.",
        "軸力一定のもとで平面保持を仮定する。鋼材はバイリニア、PC 鋼材はトリリニアとする。"
        "コンクリートは引張を負担せず、鋼材の断面積は控除しない。鉄筋は 1 本を引張縁に置く。"
        "降伏は最外縁の鋼管（鋼管がなければ鉄筋または PC 鋼材）で判定し、"
        "与えた限界ひずみのいずれかに最初に達した時を終局とする。",
    ),
    parameters=PARAMETERS,
    results=RESULTS,
    solve=solve,
    curves=(Relation("moment", _CURVATURE, _MOMENT),),
    series=(Relation("moment_curvature", _CURVATURE, _MOMENT),),
)
