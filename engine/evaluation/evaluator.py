"""The one evaluator: any checked formula, at any positions of a batch."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from kuicheck.engine.evaluation import analyses, arithmetic, logic, lookups, reductions, variables
from kuicheck.engine.evaluation.faults import Column, FaultBook
from kuicheck.engine.evaluation.frames import Frame, this_row
from kuicheck.engine.evaluation.recall import Recall
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.program import nodes
from kuicheck.engine.program.batch import Batch, rows_of
from kuicheck.engine.program.compiled import Program, Rule
from kuicheck.parser.errors import error
from kuicheck.parser.files import limits
from kuicheck.parser.language import syntax
from kuicheck.parser.text import Text

Found = TypeVar("Found")


class Evaluator:
    """Computes each variable once, and only when something asks for it."""

    def __init__(self, program: Program, batch: Batch, recall: Recall | None = None) -> None:
        self.program = program
        self.batch = batch
        self.recall = recall
        self.book = FaultBook()
        self.computed: dict[str, Any] = {}
        self.depths: dict[str, tuple[Column, Column, Column]] = {}
        """By stacked child table, a column of thicknesses with the tops and bottoms that it gives."""
        self.trials = 0
        """How many equations now have a guess in `computed`."""
        self.kept: dict[Hashable, tuple[syntax.Expr | Rule, Any]] = {}
        """What `once` has worked out, each with the formula or the rule that it rests on."""
        self._frames = {"": Frame(batch.size, {"": None}, whole="")}
        self._expanded: dict[tuple[str, str], tuple[Frame, Indices, Indices]] = {}
        if recall:
            self.book, self.computed, self.kept = recall.standing(program, batch)

    def frame(self, rows: str = "") -> Frame:
        """Every case, or every row of a child table."""
        if rows not in self._frames:
            offsets = self.batch.offsets_of(rows)
            cases = np.repeat(np.arange(self.batch.size), np.diff(offsets))
            self._frames[rows] = Frame(len(cases), {"": cases, rows: None}, whole=rows)
        return self._frames[rows]

    def expand(self, frame: Frame, rows: str) -> tuple[Frame, Indices, Indices]:
        """Each position once per row of its case, with the position each came from and the offsets."""
        if frame.whole is None:
            return self._expand(frame, rows)
        if (frame.whole, rows) not in self._expanded:
            self._expanded[frame.whole, rows] = self._expand(frame, rows)
        return self._expanded[frame.whole, rows]

    def _expand(self, frame: Frame, rows: str) -> tuple[Frame, Indices, Indices]:
        if rows == nodes.ALL_CASES:
            size = max(self.batch.cases_per_design, 1)
            starts, cases = np.arange(0, self.batch.size + 1, size), frame.indices() // size
        else:
            starts, cases = self.batch.offsets_of(rows), frame.indices()
        self.refuse_too_many_terms(frame, np.diff(starts)[cases])
        positions, offsets = rows_of(starts, cases)
        owners = np.repeat(np.arange(frame.size), np.diff(offsets))
        inner = frame.take(owners)
        if rows == nodes.ALL_CASES:
            return Frame(inner.size, {"": positions}, inner.locals), owners, offsets
        outer = {this_row(rows): inner.positions[rows]} if rows in inner.positions else {}
        return Frame(inner.size, {**outer, **inner.positions, rows: positions}, inner.locals), owners, offsets

    def refuse_too_many_terms(self, frame: Frame, terms: Any) -> None:
        """Before memory is asked for them. `terms` has the number that each position would become."""
        terms, limit = frame.full(terms), limits.SUM_TERMS
        if terms.sum() <= limit:
            return
        most = int(np.bincount(frame.indices() // max(self.batch.cases_per_design, 1), terms).max())
        if most > limit:
            raise error(
                f"Sums within sums come to {most:,} terms for one design, past the limit of {limit:,}.",
                f"集計の入れ子の項数が 1 つの設計で {most:,} になり、上限の {limit:,} を超えます。",
                None,
                Text(
                    "Join rows that are alike, such as thin layers, or split the load cases among several designs.",
                    "薄い地層など同じ内容の行をまとめるか、荷重ケースを複数の設計に分けてください。",
                ),
            )

    def evaluate(self, node: syntax.Expr, frame: Frame) -> Column:
        return _CONSTRUCTS[type(node)](self, node, frame)

    def condition(self, node: syntax.Expr, frame: Frame) -> Column:
        """`evaluate`, once for a whole frame. The rules of a clause share its `when`, and the page asks again."""
        if frame.whole is None or self.trials:
            return self.evaluate(node, frame)
        return self.once((id(node), frame.whole), node, self.evaluate, node, frame)

    def once(
        self, key: Hashable, source: syntax.Expr | Rule, work: Callable[..., Found], *arguments: Any
    ) -> Found:
        """For work that rests only on what `source` names. It is not done again until one of those changes."""
        if key not in self.kept:
            self.kept[key] = source, work(*arguments)
        found: Found = self.kept[key][1]
        return found

    def variable(self, name: str) -> Column:
        if name not in self.computed:
            self.computed[name] = variables.compute(self, self.program.variables[name])
        column: Column = self.computed[name]
        return column

    def analysis(self, name: str) -> analyses.Run:
        if name not in self.computed:
            self.computed[name] = analyses.run(self, self.program.analyses[name])
        result: analyses.Run = self.computed[name]
        return result


_CONSTRUCTS: dict[type, Callable[[Evaluator, Any, Frame], Column]] = {
    syntax.Number: lambda evaluator, node, frame: Column(np.float64(node.si)),
    syntax.Option: lambda evaluator, node, frame: Column(np.int16(evaluator.program.codes[node.name])),
    nodes.Truth: lambda evaluator, node, frame: Column(np.bool_(node.value)),
    nodes.Local: lambda evaluator, node, frame: frame.locals[node.name],
    nodes.Ref: lambda evaluator, node, frame: evaluator.variable(node.name).take(frame.positions[node.rows]),
    nodes.IsGiven: variables.is_given,
    nodes.FunctionCall: variables.call,
    syntax.Arithmetic: arithmetic.kernel,
    syntax.Negative: arithmetic.kernel,
    nodes.InUnit: arithmetic.kernel,
    nodes.WithUnit: arithmetic.kernel,
    syntax.Call: arithmetic.builtin,
    nodes.Compared: logic.comparison,
    syntax.Membership: logic.membership,
    syntax.Logic: logic.logic,
    syntax.Not: logic.inversion,
    syntax.Conditional: logic.conditional,
    nodes.Undefined: logic.undefined,
    nodes.TableRead: lookups.read,
    nodes.Reduction: reductions.reduce,
    nodes.RowFunction: reductions.row_function,
    nodes.AnalysisResult: analyses.result,
}
