"""The steps of a trace: each number with its formula, its numbers, its source and what it rests on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.mechanics.interface import Event, Relation
from kuicheck.engine.program.nodes import Compared
from kuicheck.parser.entries import Entry
from kuicheck.parser.language.statements import Erratum, Item
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.packs.tables import Table
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.parser.units import PLAIN, Unit, parse_unit


class Key(NamedTuple):
    kind: str
    """`value` (inputs too), `check`, `analysis`, or `part` for a look-up, call or sum within a formula."""
    name: str
    row: int | None = None

    def __str__(self) -> str:
        return self.name + ("" if self.row is None else f"[{self.row + 1}]")


@dataclass(frozen=True)
class Reading:
    value: Any
    """A float in SI, a bool, the name of an option, or a motion."""
    unit: Unit = PLAIN
    label: Text = NO_TEXT
    """What an option, a truth value or a motion is called."""

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, float)

    @property
    def number(self) -> float:
        """In `unit`, less the last bits that converting it disturbs."""
        return float(f"{self.value / self.unit.factor:.15g}")


@dataclass(frozen=True)
class Leaf(Expr):
    """A part of a formula with the value that it took, if it has one."""

    node: Expr
    reading: Reading | None
    step: Key | None = None

    def children(self) -> list[Expr]:
        return []


@dataclass(frozen=True)
class Total(Expr):
    """A sum over rows, written out."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True)
class Weighed(Compared):
    """A comparison with the value of each side, and whether each of its signs holds."""

    readings: tuple[Reading | None, ...]
    truths: tuple[bool | None, ...]


@dataclass(frozen=True)
class Tested:
    role: str
    """`when`, `valid`, `require`, or `if` for one that chose a branch."""
    formula: Expr
    holds: bool | None


@dataclass(frozen=True)
class Argument:
    """What was passed to a function, a table or an analysis, or one result of an analysis."""

    symbol: str
    label: Text
    formula: Expr | None
    readings: tuple[Reading | None, ...]
    """One, or one per row."""
    name: str = ""
    """For an analysis: the name of the method's parameter or result."""
    rows: str = ""
    """The child table whose rows the readings belong to."""


@dataclass(frozen=True)
class History:
    """The events of one series of an analysis, in SI and in the order in which they happen."""

    relation: Relation
    events: tuple[Event, ...]

    def numbered(self) -> Iterator[tuple[int, Event, Reading, Reading]]:
        across, up = parse_unit(self.relation.x.unit), parse_unit(self.relation.y.unit)
        for number, event in enumerate(self.events, start=1):
            yield number, event, Reading(float(event.x), across), Reading(float(event.y), up)


@dataclass(frozen=True)
class TableUse:
    table: Table
    rows: tuple[int, ...]
    """Two if interpolated; none if no row matched."""
    column: str


@dataclass(frozen=True, kw_only=True)
class Step:
    key: Key
    role: str
    """`input`, `value`, `check`, `judge`, `table`, `function`, `reduction` or `analysis`."""
    item: Item
    """The statement behind it, with its pack, edition, clause, refs and notes."""
    symbol: str
    label: Text
    reading: Reading | None = None
    causes: tuple[Cause, ...] = ()
    origin: str = "computed"
    """`given`, `supplied`, `default`, `computed`, or `absent`."""
    entry: Entry | None = None
    written: Expr | None = None
    """For a part: how it stands in the formula that uses it."""
    formula: Expr | None = None
    """The branch taken, with a `Leaf` for everything that has a value of its own."""
    conditions: tuple[Tested, ...] = ()
    arguments: tuple[Argument, ...] = ()
    results: tuple[Argument, ...] = ()
    histories: tuple[History, ...] = ()
    table: TableUse | None = None
    uses: tuple[Key, ...] = ()
    errata: tuple[Erratum, ...] = ()
    second_hand: Text = NO_TEXT

    @property
    def clause(self) -> str:
        return self.item.clause.id if self.item.clause else ""
