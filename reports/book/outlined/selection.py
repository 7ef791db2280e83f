"""Which steps a book shows. Only those are traced."""

import functools
import weakref
from collections import defaultdict
from collections.abc import Hashable, Iterator

import numpy as np

from kuicheck.engine.audit import Audit
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.engine.program.dependencies import names_in
from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.familiar import in_familiar_form
from kuicheck.engine.tracing.plots import drawn_analyses
from kuicheck.engine.tracing.sampling import telling_under
from kuicheck.engine.tracing.steps import Key, Leaf, Step
from kuicheck.engine.tracing.trace import Trace, only
from kuicheck.reports.book.facts import settling
from kuicheck.reports.book.variants import gravity
from kuicheck.reports.records.confirmations import audit_coverage

MOST_CASES = 6
"""Of more, each check is worked only for the case that governs it."""


_selections = weakref.WeakKeyDictionary[Audit, "Selection"]()


def selection_of(audit: Audit) -> "Selection":
    """The cover and the chapters of a book share one."""
    if audit not in _selections:
        _selections[audit] = Selection(audit)
    return _selections[audit]


class Selection:
    def __init__(self, audit: Audit) -> None:
        self.program = audit.program
        self.cases = [case for case in audit.cases if not case.problems]
        self.is_partial = len(self.cases) > MOST_CASES
        self.coverage = audit_coverage(audit)
        self._wanted = _wanted_values(audit.program)
        self._results = functools.cache(self._find_results)

    @functools.cached_property
    def steps(self) -> dict[CaseResult, dict[Key, Step]]:
        """By case, the checks, values and analyses to print, in their familiar form."""
        found = {case: dict[Key, Step]() for case in self.cases}
        for case, roots in self._roots.items():
            pending = list(roots)
            while pending:
                if (key := pending.pop()) not in found[case]:
                    step = found[case][key] = in_familiar_form(case.trace, case.trace.step(key))
                    pending += printed_uses(case, step)
                    pending += self._beside(case, step)
        return {case: steps for case, steps in found.items() if steps}

    @functools.cached_property
    def _roots(self) -> dict[CaseResult, list[Key]]:
        if not self.is_partial:
            return {case: [key for _, keys in self._results(case) for key in keys] for case in self.cases}
        gravest: dict[Hashable, tuple[tuple[int, float], CaseResult, list[Key]]] = {}
        for case in self.cases:
            for what, keys in self._results(case):
                weight = gravity(case.checks[keys[0].name]) if keys[0].kind == "check" else (0, 0.0)
                if what not in gravest or weight > gravest[what][0]:
                    gravest[what] = weight, case, keys
        roots = defaultdict[CaseResult, list[Key]](list)
        for _, case, keys in gravest.values():
            roots[case] += [key for key in keys if key.kind == "check"]
        worked = {case for case, keys in roots.items() if keys}
        for what, (_, first, keys) in gravest.items():
            if keys[0].kind != "check":
                having = (case for case in self.cases if case in worked and what in dict(self._results(case)))
                case = next(having, first)
                roots[case] += dict(self._results(case))[what]
        return roots

    def _find_results(self, case: CaseResult) -> list[tuple[Hashable, list[Key]]]:
        """What is shown for its own sake, each with what tells it apart from that of another case."""
        found: list[tuple[Hashable, list[Key]]] = [
            (
                (name, result.verdict),
                [row.key for row in result.rows or (result,) if row.verdict != "not_applicable"]
                or [result.key],
            )
            for name, result in case.checks.items()
            if result.verdict != "not_applicable"
        ]
        found += [
            (("reported", name, figure.agrees), [figure.step.key])
            for name, figure in case.reported.items()
            if figure.step.origin != "absent"
        ]
        found += [(v.name, keys) for v in self._wanted if (keys := list(_computed_keys(case.trace, v)))]
        drawn = (key for key in drawn_analyses(case.trace) if _is_solved(case, key))
        return found + [(key, [key]) for key in drawn]

    def _beside(self, case: CaseResult, step: Step) -> list[Key]:
        """The computed figure that stands beside one that the designer supplied."""
        if step.origin != "supplied":
            return []
        others = (v for v in self.program.variables.values() if v.item.beside == step.key.name)
        return [
            key
            for variable in others
            for key in _computed_keys(case.trace, variable)
            if key.row == step.key.row
        ]

    @functools.cached_property
    def underlying(self) -> list[tuple[CaseResult, Step]]:
        """All that the shown steps rest on, and of the other cases whatever has something to declare."""
        found = [(case, step) for case, own in self.steps.items() for step in case.trace.steps_under(*own)]
        if self.is_partial:
            seen = {mark for _, step in found for mark in _marks(step)}
            roots = {case: [key for _, keys in self._results(case) for key in keys] for case in self.cases}
            every = ((case.trace, key) for case, keys in roots.items() for key in keys)
            telling = telling_under(self.cases[0].trace.evaluator, every)
            for case in (case for case in self.cases if case.trace.case in telling):
                for step in case.trace.steps_under(*roots[case]):
                    if not seen.issuperset(marks := list(_marks(step))):
                        seen.update(marks)
                        found.append((case, step))
        return found


def printed_uses(case: CaseResult, step: Step) -> Iterator[Key]:
    """The values and analyses in its formula, its arguments and the conditions that a book states."""
    is_truth = (
        step.formula and step.key.kind == "value" and step.reading and isinstance(step.reading.value, bool)
    )
    formulas = [*settling(step.formula)] if step.formula and is_truth else [step.formula]
    formulas += [argument.formula for argument in step.arguments]
    for tested in step.conditions:
        if tested.holds is None:
            formulas.append(tested.formula)
        elif (
            tested.role in ("if", "valid")
            or not tested.holds
            or (tested.role == "when" and step.key.kind == "check")
        ):
            formulas += settling(tested.formula)
    leaves = [node for formula in formulas if formula for node in formula.walk() if isinstance(node, Leaf)]
    for leaf in leaves:
        leaves += [
            node
            for child in leaf.node.children()
            if leaf.step and leaf.step.kind == "analysis"
            for node in child.walk()
            if isinstance(node, Leaf)
        ]
    keys = [leaf.step for leaf in leaves if leaf.step]
    # An argument for each row of a table keeps the rule's own formula, and a range of depths its thicknesses.
    keys += step.uses if step.role in ("analysis", "reduction") else ()
    for key in dict.fromkeys(keys):
        yield from printed_uses(case, case.trace.step(key)) if key.kind == "part" else [key]


def _wanted_values(program: Program) -> list[Variable]:
    """Those that the outline names, and those that nothing uses, which are results in their own right."""
    shown = (variable.shown for variable in program.variables.values() if variable.shown)
    used = names_in([*shown, *(formula for rule in program.rules() for formula in rule.formulas())])
    named = {
        name for (space, name), place in program.placements.items() if space == "value" and place.is_named
    }
    return [
        variable
        for name, variable in program.variables.items()
        if not (variable.is_input or variable.item.beside) and (name in named or name not in used)
    ]


def _is_solved(case: CaseResult, key: Key) -> bool:
    faults = case.trace.evaluator.analysis(key.name).faults
    rows = case.trace.program.analyses[key.name].rows
    return not only(faults[case.trace.position(rows, key.row)] if np.ndim(faults) else faults)


def _computed_keys(trace: Trace, variable: Variable) -> Iterator[Key]:
    """For each row in which it has a figure."""
    faults = trace.evaluator.variable(variable.name).faults
    for row in trace.rows(variable.rows):
        if not (faults[trace.position(variable.rows, row)] if np.ndim(faults) else faults):
            yield Key("value", variable.name, row)


def _marks(step: Step) -> Iterator[Hashable]:
    """What it has to declare."""
    name = step.item.name
    if step.origin in ("default", "supplied") and step.reading:
        yield name, step.reading
    yield from ((name, erratum) for erratum in step.errata)
    if step.second_hand:
        yield name, step.second_hand
