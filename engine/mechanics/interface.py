"""What a numerical method declares so that rules can call it, and what it hands back.

A solver takes one keyword argument per parameter, for `n` cases at once, and only cases whose
arguments are all known and finite. Every number in and out is in SI units (N, m, s, rad).
A case's result never depends on the other cases of the batch.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import overload

import numpy as np
from numpy.typing import NDArray

from kuicheck.parser.text import Text

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

OPTION_LABELS = {
    "free": Text("free", "自由"),
    "hinged": Text("hinged", "ヒンジ"),
    "fixed": Text("fixed", "固定"),
    "spring": Text("on springs", "ばね支持"),
    "every_pile": Text("every pile", "すべての杭"),
    "any_pile": Text("any pile", "いずれかの杭"),
    "yields": Text("counts as yield", "降伏とみなす"),
    "carry_on": Text("the analysis goes on", "解析を続ける"),
    "mid_wall": Text("middle of the wall", "板厚中心"),
    "face": Text("outer face", "外縁"),
    "parabola": Text("parabola", "放物線"),
    "bilinear": Text("bilinear", "バイリニア"),
    "exponential": Text("exponential", "指数関数"),
    "power": Text("power law", "べき乗関数"),
}
"""What reports call the options of a `Port`."""


@dataclass(frozen=True)
class Port:
    """A parameter or a result. `unit` fixes the dimension and is what reports show; "1" is a number."""

    name: str
    symbol: str
    unit: str
    label: Text
    options: tuple[str, ...] = ()
    """For a choice, which the solver receives as an array of strings. `unit` is then empty."""
    rows: str = ""
    """Parameters with the same `rows` have a value per row of one child table, and arrive as `Ragged`."""
    default: float | str | None = None
    """Lets a rule leave the parameter out. Only for a neutral value, such as no free length."""
    motion: bool = False
    """A ground motion, which arrives as an array of `kuicheck.parser.motions.Motion` objects."""
    down_to: str = ""
    """On the thickness of layers: the parameter for the depth below which the method reads no layer."""


@dataclass(frozen=True)
class Relation:
    """One quantity against another, such as moment against depth."""

    name: str
    x: Port
    y: Port


@dataclass(frozen=True)
class Ragged:
    """Rows of many cases in one array: case i owns `values[offsets[i]:offsets[i + 1]]`."""

    values: Floats
    offsets: Indices

    def of(self, case: int) -> Floats:
        return self.values[self.offsets[case] : self.offsets[case + 1]]


@dataclass(frozen=True)
class Event:
    """A named point of a series, such as first yield."""

    x: float
    y: float
    label: Text


@dataclass(frozen=True)
class Series:
    x: Floats
    y: Floats
    events: tuple[Event, ...] = ()


class Deferred(Mapping[str, Floats]):
    """Results that are each computed when first asked for, since most rules read only a few."""

    def __init__(self, makers: Mapping[str, Callable[[], Floats]]) -> None:
        self._makers, self._made = makers, dict[str, Floats]()

    def __getitem__(self, name: str) -> Floats:
        if name not in self._made:
            with np.errstate(all="ignore"):
                self._made[name] = self._makers[name]()
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)


class DeferredSeries(Sequence[Series | None]):
    """One series of every case, made only for the cases that someone draws."""

    def __init__(self, cases: int, make: Callable[[int], Series | None]) -> None:
        self._cases, self._make = range(cases), make

    def __len__(self) -> int:
        return len(self._cases)

    @overload
    def __getitem__(self, case: int) -> Series | None: ...
    @overload
    def __getitem__(self, case: slice) -> list[Series | None]: ...
    def __getitem__(self, case: int | slice) -> Series | list[Series | None] | None:
        if isinstance(case, slice):
            return [self._make(each) for each in self._cases[case]]
        return self._make(self._cases[case])


@dataclass(frozen=True)
class Solution:
    results: Mapping[str, Floats]
    """An array of length `n` per result. NaN makes whatever uses that result `invalid`."""
    failures: Mapping[int, Text] = field(default_factory=dict)
    """Why a case has no results at all: bad geometry, or no convergence and the step reached."""
    curves: Mapping[str, Callable[[Indices, Floats], Floats]] = field(default_factory=dict)
    """`curve(cases, x)[k]` is case `cases[k]` at `x[k]`; NaN outside the curve's range."""
    series: Mapping[str, Sequence[Series | None]] = field(default_factory=dict)
    """Points to draw, one entry per case."""


@dataclass(frozen=True)
class Method:
    title: Text
    model: Text
    """The assumptions, in a few sentences that a report prints."""
    parameters: tuple[Port, ...]
    results: tuple[Port, ...]
    solve: Callable[..., Solution]
    curves: tuple[Relation, ...] = ()
    """Functions that rules can evaluate anywhere: `pile.moment(z)`."""
    series: tuple[Relation, ...] = ()
    """Computed points that a plot can draw."""
