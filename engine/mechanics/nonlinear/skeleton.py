"""A multilinear moment–curvature curve, the same in both directions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import accumulate
from operator import itemgetter, sub
from typing import NamedTuple

from kuicheck.engine.mechanics.interface import Port
from kuicheck.parser.text import Text

ROUNDING = 0.02
"""A branch may be this much stiffer than the one before, as happens when a curve is printed to few digits."""

POINTS = {
    "crack": ("c", Text("cracking", "ひび割れ時")),
    "yield": ("y", Text("yield", "降伏時")),
    "bend": ("b", Text("the second bend", "第 2 折れ点")),
    "ultimate": ("u", Text("the ultimate state", "終局時")),
}


class AnalysisError(Exception):
    """One case cannot be analysed. The others of its batch go on."""

    def __init__(self, en: str, ja: str) -> None:
        super().__init__(en)
        self.why = Text(en, ja)


class Skeleton(NamedTuple):
    """The four `POINTS` in order. A point that the curve lacks repeats its neighbour."""

    moments: tuple[float, ...]
    curvatures: tuple[float, ...]

    @property
    def stiffness(self) -> float:
        return self.moments[0] / self.curvatures[0]

    @property
    def yield_moment(self) -> float:
        return self.moments[1]

    def softening(self) -> list[float]:
        """The curvature per moment gained at each point but the last."""
        branches = zip(_steps(self.moments), _steps(self.curvatures), strict=True)
        return _steps([*accumulate([run / rise if rise > 0 else 0.0 for rise, run in branches], max)])[1:]


def _steps(points: Sequence[float]) -> list[float]:
    return [*map(sub, points, (0.0, *points))]


def skeleton_ports(prefix: str, mark: str, owner: Text, *, optional: bool = False) -> Iterator[Port]:
    for point, (letter, label) in POINTS.items():
        default = 0.0 if optional or point in ("crack", "bend") else None
        for name, symbol, unit, en, ja in (
            ("moment", "M", "kN*m", "moment", "曲げモーメント"),
            ("curvature", "φ", "1/m", "curvature", "曲率"),
        ):
            text = Text(f"{owner.en}: {en} at {label.en}", f"{owner.ja}の{label.ja}の{ja}")
            yield Port(f"{prefix}{point}_{name}", f"{symbol}_{letter}{mark}", unit, text, default=default)


@cache
def _reader(prefix: str) -> Callable[[Mapping[str, float]], tuple[float, ...]]:
    return itemgetter(*(f"{prefix}{point}_{name}" for point in POINTS for name in ("moment", "curvature")))


def read_skeleton(given: Mapping[str, float], prefix: str, otherwise: Skeleton | None = None) -> Skeleton:
    values = _reader(prefix)(given)
    if otherwise and not any(values):
        return otherwise
    crack, first, bend, last = values[:2], values[2:4], values[4:6], values[6:]
    points = (crack if any(crack) else first, first, bend if any(bend) else first, last)
    moments, curvatures = zip(*points, strict=True)
    name = f"{prefix}*"
    if min(*moments, *curvatures) <= 0:
        raise AnalysisError(
            f"the moments and curvatures of the M–φ curve {name} must be positive",
            f"M～φ 関係 {name} の曲げモーメントと曲率は正の値が必要です",
        )
    rises, runs = _steps(moments), _steps(curvatures)
    tie = 1e-9 * moments[-1]
    if min(rises) < -tie or min(runs) < -1e-9 * curvatures[-1]:
        raise AnalysisError(
            f"the M–φ curve {name} must not fall or turn back from one point to the next",
            f"M～φ 関係 {name} の折れ点は曲げモーメント、曲率とも小さい順である必要があります",
        )
    flexibility = [run / rise for rise, run in zip(rises, runs, strict=True) if rise > tie]
    if any(
        own < (1 - ROUNDING) * most
        for own, most in zip(flexibility, accumulate(flexibility, max), strict=True)
    ):
        raise AnalysisError(
            f"the M–φ curve {name} grows stiffer after a bend",
            f"M～φ 関係 {name} の勾配が折れ点の後で大きくなっています",
        )
    return Skeleton(tuple(accumulate(rise * (rise > tie) for rise in rises)), curvatures)
