"""A compiled checklist: checked formulas, their tables and their NumPy code. It holds no design."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, ParamSpec, TypeVar

from kuicheck.engine.program.drawings import Shape, StandIn
from kuicheck.engine.program.kernels import Kernel
from kuicheck.engine.program.kinds import Kind
from kuicheck.engine.program.nodes import Local, Ref
from kuicheck.engine.program.proofreading import Proofreading
from kuicheck.parser.errors import Place, Problem
from kuicheck.parser.language.statements import (
    AnalysisCall,
    Bound,
    Checklist,
    Condition,
    Definition,
    Drawing,
    DrawingStatement,
    Erratum,
    Example,
    Item,
    PlotStatement,
    Requirement,
    Suspicion,
)
from kuicheck.parser.language.syntax import Expr, Logic
from kuicheck.parser.packs.editions import Edition
from kuicheck.parser.packs.tables import Table
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit


@dataclass(kw_only=True)
class Rule:
    """A statement with its conditions checked, those of its clause among them."""

    item: Item
    when: tuple[Expr, ...] = ()
    valid: tuple[Condition, ...] = ()
    require: tuple[Condition, ...] = ()

    @property
    def name(self) -> str:
        return self.item.name

    @property
    def label(self) -> Text:
        return self.item.modifiers.label or Text(self.name)

    @property
    def rows(self) -> str:
        """The child table for each of whose rows it holds; empty if it holds once a case."""
        return self.item.name.rpartition(".")[0]

    def conditions(self) -> list[Expr]:
        return [*self.when, *(condition.expr for condition in (*self.valid, *self.require))]

    def formulas(self) -> list[Expr]:
        return self.conditions()


@dataclass(kw_only=True)
class Variable(Rule):
    item: Definition
    kind: Kind
    options: dict[str, Text]
    formula: Expr | None = None
    """A value's formula, or an input's default."""
    solve: tuple[Expr, Expr] | None = None
    loop: frozenset[str] = frozenset()
    """What must be computed again for each trial of `solve`."""
    everyday_words: tuple[str, ...] = ()
    everyday_symbols: tuple[str, ...] = ()
    everyday_options: tuple[tuple[str, str], ...] = ()
    """Each word with the option that it means."""
    shown: Expr | None = None
    """A familiar form of `formula` for a book to print. No result rests on it."""

    @property
    def symbol(self) -> str:
        return self.item.symbol or self.item.name

    @property
    def unit(self) -> Unit:
        return self.kind.unit

    @property
    def is_input(self) -> bool:
        return self.item.keyword == "input"

    @property
    def accepts_input(self) -> bool:
        return self.is_input or self.item.modifiers.supplied is not None

    @property
    def bounds(self) -> tuple[Bound, ...]:
        return self.item.declared.bounds + (self.item.modifiers.supplied or ())

    def formulas(self) -> list[Expr]:
        return [*self.conditions(), *(self.solve or ()), *([self.formula] if self.formula else [])]


@dataclass(kw_only=True)
class Function(Rule):
    item: Definition
    kind: Kind
    parameters: tuple[Local, ...]
    formula: Expr

    def formulas(self) -> list[Expr]:
        return [*self.conditions(), self.formula]


@dataclass(kw_only=True)
class Check(Rule):
    item: Requirement | Suspicion
    formula: Expr | None
    """None for a clause that needs judgement."""
    needs: tuple[Ref, ...] = ()
    concerns: frozenset[str] = frozenset()
    """The inputs that a sign-off of it is tied to. With none named, it is tied to all."""

    def formulas(self) -> list[Expr]:
        return [*self.conditions(), *self.needs, *([self.formula] if self.formula else [])]


@dataclass(kw_only=True)
class Doubt(Check):
    """A check that shows only where it is known to fail, and that asks for no input."""

    item: Suspicion
    parts: tuple[Condition, ...]
    """`formula` is all of these."""
    settled_by: tuple[Item, ...] = ()
    """It is closed once an office has compared all of these with the printed document."""

    def formulas(self) -> list[Expr]:
        return [*super().formulas(), *(part.expr for part in self.parts)]

    def with_parts(self, parts: tuple[Condition, ...]) -> "Doubt":
        exprs = tuple(part.expr for part in parts)
        written = " and ".join(f"({expr.written})" for expr in exprs)
        formula = exprs[0] if len(exprs) == 1 else Logic(self.item.place, "and", exprs, written=written)
        return replace(self, formula=formula, parts=parts)


@dataclass(kw_only=True)
class Analysis(Rule):
    item: AnalysisCall
    arguments: dict[str, Expr]
    tables: dict[str, str]
    """The child table behind each group of per-row parameters; empty where one row a case is passed."""

    def formulas(self) -> list[Expr]:
        return [*self.conditions(), *self.arguments.values()]


@dataclass(kw_only=True)
class Plot(Rule):
    item: PlotStatement
    drawings: tuple[Drawing, ...]

    def formulas(self) -> list[Expr]:
        parts = (
            part for drawing in self.drawings for part in (*drawing.arguments, drawing.domain, drawing.when)
        )
        return [*self.conditions(), *(part for part in parts if part)]


@dataclass(frozen=True)
class Placement:
    """Where the outline puts a statement."""

    titles: tuple[Text, ...]
    """Of its chapter and the sections within that."""
    order: tuple[int, ...]
    """Sorts the headings."""
    rank: tuple[int, ...]
    """Sorts what stands under one heading."""
    is_named: bool = False
    """The outline names it, so a book shows it even if no check rests on it."""


Placements = dict[tuple[str, str], Placement]
"""By namespace and name."""


@dataclass(kw_only=True)
class Illustration(Rule):
    """A `drawing`. It is not among a program's `rules` or `items`, so nothing that gives a verdict sees it."""

    item: DrawingStatement
    shapes: tuple[Shape, ...]
    stand_ins: tuple[StandIn, ...]
    parts: tuple[DrawingStatement, ...]
    lines: frozenset[Place]
    """Of each `draw` that the checklist has the names for."""

    def formulas(self) -> list[Expr]:
        return [*self.when, *self.shapes, *self.stand_ins]


@dataclass(frozen=True)
class Source:
    edition: Edition
    hash: str


@dataclass
class Program:
    checklist: Checklist
    sources: tuple[Source, ...]
    """The audited edition first, then those it extends or requires."""
    variables: dict[str, Variable] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    analyses: dict[str, Analysis] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    doubts: dict[str, Doubt] = field(default_factory=dict)
    plots: dict[str, Plot] = field(default_factory=dict)
    drawings: dict[str, Illustration] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    child_tables: dict[str, Item] = field(default_factory=dict)
    examples: list[Example] = field(default_factory=list)
    """With each symbol replaced by its name."""
    errata: dict[tuple[str, str], Erratum] = field(default_factory=dict)
    """By the pack that cites one and its id."""
    items: list[Item] = field(default_factory=list)
    """Every statement that is used, in the order of the rule files."""
    codes: dict[str, int] = field(default_factory=dict)
    """The number that stands for each choice in an array. `a|b` is a cell that is one of two."""
    kernels: list[tuple[Expr, Kernel]] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    """Formulas that load but probably do not say what was meant."""
    placements: Placements = field(default_factory=dict)
    option_labels: dict[str, Text] = field(default_factory=dict)
    """Of every option in its packs, since a formula may name one that none of its own choices has."""
    proofreading: Proofreading = field(default_factory=Proofreading)
    derived: dict[Any, Any] = field(default_factory=dict, repr=False, compare=False)
    """What `per_program` keeps."""

    @property
    def edition(self) -> Edition:
        return self.sources[0].edition

    @property
    def name(self) -> str:
        return f"{self.edition.name}/{self.checklist.name}"

    @property
    def pinned_name(self) -> str:
        return f"{self.edition.id}/{self.checklist.name}"

    @property
    def inputs(self) -> dict[str, Variable]:
        """What a design may give: inputs, and values that the designer may supply."""
        return {name: variable for name, variable in self.variables.items() if variable.accepts_input}

    @property
    def signable(self) -> dict[str, Check]:
        """The checks, then the doubts."""
        return {**self.checks, **self.doubts}

    def rules(self) -> list[Rule]:
        groups = (self.variables, self.functions, self.analyses, self.checks, self.doubts, self.plots)
        return [rule for group in groups for rule in group.values()]

    @functools.cached_property
    def options(self) -> list[str]:
        """The choice that each code stands for."""
        return list(self.codes)

    @functools.cached_property
    def kernel_of(self) -> dict[int, Kernel]:
        """By the `id` of the arithmetic that it computes."""
        return {id(node): kernel for node, kernel in self.kernels}

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "kernel_of"} | {"derived": {}}


_Rest = ParamSpec("_Rest")
_Found = TypeVar("_Found")


def per_program(
    work: Callable[Concatenate[Program, _Rest], _Found],
) -> Callable[Concatenate[Program, _Rest], _Found]:
    """Does the work once for a program and the same hashable arguments. Not for one that is still being compiled."""

    def once(program: Program, /, *arguments: _Rest.args, **options: _Rest.kwargs) -> _Found:
        if (key := (work, *arguments, *options.items())) not in program.derived:
            program.derived[key] = work(program, *arguments, **options)
        found: _Found = program.derived[key]
        return found

    return functools.update_wrapper(once, work)
