"""Where a formula stands, and so what its names mean."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from kuicheck.engine.compiling.checking.names import Names
from kuicheck.engine.compiling.checking.percent import refuse_bare_numbers
from kuicheck.engine.program.kinds import BOOLEAN, Kind, unify
from kuicheck.engine.program.nodes import Local
from kuicheck.parser.errors import error, shortened, suggest
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.packs.tables import Table
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit


@dataclass(frozen=True)
class Typed:
    expr: Expr
    kind: Kind
    constant: float | None = None
    """Its value in SI, if it has no variable in it."""


def quoted(expr: Expr) -> Text:
    return Text(f"`{shortened(expr.written)}`")


@dataclass(frozen=True)
class Scope:
    names: Names
    table: Callable[[Item], Table]
    visit: Callable[["Scope", Expr, Kind | None], Typed]
    item: Item
    rows: frozenset[str] = frozenset()
    """The child tables of which one row is in hand."""
    locals: Mapping[str, Local] = field(default_factory=dict)
    empirical: tuple[Unit, ...] = ()
    in_cell: bool = False

    def infer(self, expr: Expr, hint: Kind | None = None) -> Typed:
        """`hint` lets a bare word stand for an option of that choice."""
        return self.visit(self, expr, hint)

    def expect(self, expr: Expr, kind: Kind, what: Text) -> Typed:
        typed = self.infer(expr, kind)
        unify(kind, typed.kind, expr.place, (what, quoted(expr)))
        refuse_bare_numbers(kind, expr)
        for option in typed.kind.options:
            if option not in kind.options:
                raise error(
                    f"{what.en} has no option `{option}`.",
                    f"{what('ja')} に選択肢 `{option}` はありません。",
                    expr.place,
                    suggest(option, kind.options),
                )
        return typed

    def condition(self, expr: Expr) -> Expr:
        return self.expect(expr, BOOLEAN, Text("a condition", "条件")).expr

    def number(self, expr: Expr) -> Typed:
        typed = self.infer(expr)
        if typed.kind.tag != "number":
            found = typed.kind.describe()
            raise error(
                f"A number is needed, but {quoted(expr).en} is {found.en}.",
                f"数値が必要ですが、{quoted(expr).en} は{found.ja}です。",
                expr.place,
                Text(
                    "Test a choice with `is`; get a number from it with `if` or a table.",
                    "選択肢は `is` で判定し、数値にするには `if` か表を使います。",
                ),
            )
        return typed

    def exact(self) -> "Scope":
        """The scope of an argument, which keeps its dimension even in an empirical formula."""
        return replace(self, empirical=())

    def with_rows(self, *tables: str) -> "Scope":
        return replace(self, rows=self.rows | {table for table in tables if table})

    def with_local(self, local: Local) -> "Scope":
        return replace(self, locals={**self.locals, local.name: local, local.symbol: local})
