"""A design audited for every combination of some inputs: the verdicts, what governs, and the ranking."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.binder import bind
from kuicheck.engine.binding.logged_ground import log_warnings
from kuicheck.engine.binding.whole_cases import with_whole_cases
from kuicheck.engine.decisions import Progress
from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.mechanics.interface import Indices
from kuicheck.engine.program import dependencies
from kuicheck.engine.program.batch import Batch
from kuicheck.engine.program.compiled import Check, Program
from kuicheck.engine.signatures import Signatures
from kuicheck.engine.sweep.axes import Varied
from kuicheck.engine.sweep.batches import NO_MARK, Objective, find_all, grades_of
from kuicheck.engine.tracing.steps import Reading
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.bands import GUARD
from kuicheck.parser.designs.design import Case, Design
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, shortened, suggest
from kuicheck.parser.language.syntax import Membership
from kuicheck.parser.text import Text

VERDICTS = ("ok", "incomplete", "ng")
PASSES, OPEN, FAILS = range(3)
_COMPARED_DIGITS = 9


@dataclass(frozen=True)
class Finding:
    """One check of one combination, in its worst load case."""

    check: Check
    verdict: str
    ratio: float | None
    case: str
    causes: tuple[Cause, ...]
    mark: str


class Sweep:
    """Combinations are numbered in the order of their values, with the last input changing fastest."""

    def __init__(
        self,
        program: Program,
        design: Design,
        axes: Sequence[Varied],
        objectives: Sequence[Objective] = (),
        keep_sign_offs: bool = False,
        progress: Progress | None = None,
    ) -> None:
        design = with_whole_cases(program, design)
        self.program, self.design, self.axes, self.objectives = program, design, axes, objectives
        self.keeps_sign_offs = keep_sign_offs
        self.shape = tuple(len(axis.readings) for axis in axes)
        self.base = self._base()
        self.checks, self.findings = find_all(program, self.base, axes, objectives, progress)
        worst = self.findings.verdicts.max(axis=1)
        self.verdicts = np.select([worst == Verdict.NG, worst > Verdict.OK], [FAILS, OPEN], PASSES)
        self.size = len(worst)

    def _varied_in(self, case: Case) -> list[str]:
        spellings = entries.input_spellings(self.program)
        varied = {axis.variable.name for axis in self.axes}
        return [key for key in case.inputs if entries.find_spelt(key, spellings) in varied]

    def _base(self) -> Batch:
        """The design without the varied inputs, and without what holds only for the design as it stands."""

        def stripped(case: Case) -> Case:
            varied = self._varied_in(case)
            return replace(
                case, inputs={k: e for k, e in case.inputs.items() if k not in varied}, reported={}
            )

        design = self.design
        kept = tuple(s for s in design.sign_offs if s.kind == "check" and self.keeps_sign_offs)
        if any(sign_off.tie for sign_off in kept):
            # A sweep changes the inputs on purpose, so a tie counts only against the design as it stands.
            standing = Signatures(self.program, bind(self.program, replace(design, sign_offs=kept))).standings
            holding = {int(position) for each in standing.values() for position in np.unique(each.holding)}
            kept = tuple(
                replace(s, tie=frozenset()) for position, s in enumerate(kept) if position in holding
            )
        cases = tuple(map(stripped, design.cases))
        batch = bind(
            self.program, replace(design, shared=stripped(design.shared), cases=cases, sign_offs=kept)
        )
        if batch.problems:
            raise KuicheckError(*(problem for found in batch.problems.values() for problem in found))
        return replace(batch, reported={})

    @property
    def verdict(self) -> str:
        """That of the best combination; `incomplete` if some pass but none could be picked."""
        if self.objectives and self.best is None:
            return VERDICTS[max(OPEN, int(self.verdicts.min()))]
        return VERDICTS[int(self.verdicts.min())]

    def readings(self, index: int) -> list[Reading]:
        picks = np.unravel_index(index, self.shape)
        return [axis.readings[pick] for axis, pick in zip(self.axes, picks, strict=True)]

    def objective_readings(self, index: int) -> list[Reading | None]:
        pairs = zip(self.objectives, self.findings.objectives[index].tolist(), strict=True)
        return [None if np.isnan(value) else Reading(value, goal.variable.unit) for goal, value in pairs]

    def finding(self, index: int, check: int) -> Finding:
        found, here = self.findings, (index, check)
        ratio, mark = float(found.ratios[here]), found.marks[here]
        return Finding(
            self.checks[check],
            Verdict(found.verdicts[here]).word,
            ratio if np.isfinite(ratio) else None,
            self.base.id_of(found.cases[here]),
            found.causes[here],
            "" if mark == NO_MARK else _mark_text(self.checks[check], self.program.options[mark]),
        )

    def unpassed(self, index: int) -> list[Finding]:
        """The checks that fail or stay open, the worst first."""
        verdicts = self.findings.verdicts[index]
        checks = sorted(np.flatnonzero(verdicts > Verdict.OK).tolist(), key=lambda check: -verdicts[check])
        return [self.finding(index, check) for check in checks]

    def governing(self, index: int) -> Finding | None:
        check = int(self.governing_checks[index])
        return None if check < 0 else self.finding(index, check)

    @functools.cached_property
    def changes(self) -> Any:
        """By check, whether any two combinations differ in it."""
        found = self.findings
        alike = np.isclose(found.ratios, found.ratios[0], rtol=GUARD, atol=0, equal_nan=True)
        return ~(alike & (found.verdicts == found.verdicts[0]) & (found.marks == found.marks[0])).all(axis=0)

    @functools.cached_property
    def governing_checks(self) -> Any:
        """A failure, else unmet guidance, else a pass; of these, the largest ratio. -1 if there is none.

        A pass that is the same everywhere, or one of detailing, would hide what the search turns on.
        """
        found = self.findings
        rated = (found.verdicts == Verdict.OK) & np.isfinite(found.ratios)
        rated &= self.changes | ~self.changes.any()
        rated &= np.array([not check.item.modifiers.detailing for check in self.checks])
        unmet = found.unmet & (found.verdicts == Verdict.REVIEW)
        weight = np.select([found.verdicts == Verdict.NG, unmet, rated], [3, 2, 1], 0)
        heaviest = weight.max(axis=1, keepdims=True)
        ratios = np.nan_to_num(found.ratios, nan=np.finfo(float).min)
        return np.where(heaviest[:, 0] > 0, np.where(weight == heaviest, ratios, -np.inf).argmax(axis=1), -1)

    @functools.cached_property
    def governing_ratios(self) -> Any:
        checks = self.governing_checks
        return np.where(checks < 0, np.nan, self.findings.ratios[np.arange(self.size), checks])

    @functools.cached_property
    def grades(self) -> dict[int, Any]:
        found = ((index, grades_of(self.program, check)) for index, check in enumerate(self.checks))
        return {index: grades for index, grades in found if grades is not None}

    @functools.cached_property
    def _costs(self) -> Any:
        """A row per objective: less is better, and what is unknown is worst."""
        signs = np.array([objective.sign for objective in self.objectives])
        costs = _rounded(self.findings.objectives * signs)
        return np.where(np.isnan(costs), np.inf, costs).T

    @functools.cached_property
    def _keys(self) -> Any:
        found, grades = self.findings, np.zeros((self.size, 2))
        for check, by_code in self.grades.items():
            marks = found.marks[:, check]
            grades += np.where((marks == NO_MARK)[:, np.newaxis], 0, by_code[marks])
        excess = np.where(self.verdicts == FAILS, np.nan_to_num(self.governing_ratios, nan=np.inf), 0)
        return np.vstack(
            [
                self.verdicts,
                *np.where(self.verdicts == PASSES, self._costs, 0),
                (found.verdicts == Verdict.NG).sum(axis=1),
                found.unmet.sum(axis=1),
                found.undecided.sum(axis=1),
                _rounded(excess),
                *self._costs,
                *grades.T,
            ]
        )

    @functools.cached_property
    def order(self) -> Indices:
        """The combinations, best first. docs/using/sweep.md states the order."""
        return np.asarray(np.lexsort(self._keys[::-1]), dtype=np.intp)

    @functools.cached_property
    def ranks(self) -> Indices:
        """By combination, from 1. Equals share a rank."""
        keys, ranks = self._keys[:, self.order], np.empty(self.size, dtype=np.intp)
        starts = np.concatenate([[True], (keys[:, 1:] != keys[:, :-1]).any(axis=0)])
        ranks[self.order] = np.maximum.accumulate(np.where(starts, np.arange(self.size), 0)) + 1
        return ranks

    @functools.cached_property
    def best(self) -> int | None:
        """Only ever a combination that passes every check, and whose first objective is known."""
        first = int(self.order[0])
        if self.objectives and self.verdicts[first] == PASSES and np.isfinite(self._costs[0, first]):
            return first
        return None

    @functools.cached_property
    def contenders(self) -> Indices:
        """What fails nothing and might beat `best`, but has an open check or an unknown objective."""
        if not self.objectives:
            return np.empty(0, dtype=np.intp)
        better, equal = np.isinf(self._costs[0]) | (self.best is None), np.ones(self.size, dtype=bool)
        for costs in self._costs if self.best is not None else ():
            better |= equal & (costs < costs[self.best])
            equal &= costs == costs[self.best]
        return self.order.compress((better & (self.verdicts != FAILS))[self.order])

    @functools.cached_property
    def warnings(self) -> list[Problem]:
        warnings = [*self.program.warnings, *self.design.warnings, *log_warnings(self.program, self.design)]
        # A type's entry stands in many cases.
        replaced = defaultdict[tuple[str, Place], list[str]](list)
        for case in self.design.cases:
            for key in self._varied_in(case):
                replaced[key, case.inputs[key].place].append(case.id)
        for (key, place), (first, *rest) in replaced.items():
            more = Text(f" and {len(rest)} more", f"ほか {len(rest)} ケース") if rest else Text("")
            message = Text(
                f"The varied `{key}` replaces the one of case {first}{more.en}.",
                f"ケース {first} {more.ja}の `{key}` も、変化させた値に置き換えています。",
            )
            warnings.append(Problem(message, place))
        return warnings + self._stale_values() + self._idle_axes()

    def _stale_values(self) -> list[Problem]:
        """A value that the designer supplied for one diameter would be used for all of them."""
        graph, varied, stale = dependencies.graph_of(self.program), {a.variable.name for a in self.axes}, []
        for name, column in self.base.columns.items():
            given = column.absent is None or not column.absent.all()
            if given and name not in varied and (formula := self.program.variables[name].formula):
                used = dependencies.names_in([formula], presence=False)
                if resting := sorted(dependencies.closure(graph, used) & varied):
                    names, variables = ", ".join(resting), self.program.variables
                    labels = "、".join(variables[each].label("ja") for each in resting)
                    message = Text(
                        f"`{name}` is given in the design, so it does not follow {names}.",
                        f"`{variables[name].label('ja')}` は設計で与えられているため、{labels}を変えても変わりません。",
                    )
                    remedy = Text("Remove it to have it computed.", "計算させるには削除してください。")
                    stale.append(Problem(message, None, remedy, name))
        return stale

    def _idle_axes(self) -> list[Problem]:
        found, idle = self.findings, []
        for index, axis in enumerate(self.axes):
            grids = (part.reshape(*self.shape, -1) for part in (found.verdicts, found.ratios, found.marks))
            alike = (np.allclose(grid, grid.take([0], index), GUARD, 0, equal_nan=True) for grid in grids)
            if len(axis.readings) > 1 and all(alike):
                message = Text(
                    f"`{axis.name}` changes no check.",
                    f"`{axis.label('ja')}` を変えても照査の結果は変わりません。",
                )
                idle.append(Problem(message, axis.place))
        return idle


def _mark_text(check: Check, mark: str) -> str:
    """The candidates of an uncertain cell, best first."""
    assert isinstance(check.formula, Membership)
    order = [option.name for option in check.formula.options]
    return "|".join(sorted(mark.split("|"), key=lambda one: [*order, one].index(one)))


def _rounded(values: Any) -> Any:
    """To significant digits, so that rounding noise breaks no tie."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (_COMPARED_DIGITS - np.floor(np.log10(np.abs(values))))
        rounded = np.round(values * scale) / scale
    return np.where(np.isfinite(rounded), rounded, values)


def objective_of(program: Program, word: str, sign: int) -> Objective:
    numbers = {name: v for name, v in program.variables.items() if v.kind.tag == "number" and not v.rows}
    name = entries.find_spelt(word, entries.spellings((name, v.label) for name, v in numbers.items()))
    if name is None:
        listing = Text(
            "`kuicheck check --values` lists the values.",
            "値の一覧は `kuicheck check --values` で表示できます。",
        )
        raise error(
            f"{program.name} has no number `{shortened(word)}` for a design as a whole.",
            f"{program.name} には、設計全体の数値 `{shortened(word)}` はありません。",
            Place("--minimize" if sign > 0 else "--maximize"),
            suggest(word, numbers, listing),
        )
    return Objective(numbers[name], sign)
