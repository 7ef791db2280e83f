"""A long batch's results, from the evaluator's verdicts on one row of each sort and the arithmetic of every row."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kuicheck.engine.decisions import NONE, agreement
from kuicheck.engine.evaluation.masks import blanked
from kuicheck.engine.program.batch import Batch, Reported
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.outcomes import Results, evaluate
from kuicheck.engine.tabular.sorting.conditions import NOWHERE, Conditions
from kuicheck.engine.tabular.sorting.recipes import Recipe, Step
from kuicheck.engine.tabular.sorting.sorts import Marks, Sorts, Unsortable

FEWEST_ROWS = 50_000
"""With fewer, evaluating them all is as quick."""
_WITNESSES = 256


def evaluate_by_sort(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Sequence[str]
) -> Results | None:
    """What `evaluate` gives, or None if it must be asked."""
    if batch.size < FEWEST_ROWS or any(sign_off.case or sign_off.tie for sign_off in batch.sign_offs):
        return None
    try:
        with np.errstate(all="ignore"):
            sorts, numbers = _sorted(program, batch, reported, values)
    except Unsortable:
        return None
    # Further rows are evaluated too, and must each come out as their sort does.
    count, witnesses = len(sorts.examples), np.linspace(0, batch.size - 1, _WITNESSES, dtype=np.intp)
    rows = np.concatenate([sorts.examples, witnesses])
    few = evaluate(
        program, batch.take(rows), {name: each.take(rows) for name, each in reported.items()}, values
    )
    found = {("ratio", name): ratios for name, ratios in few.ratios.items()}
    found |= {("value", name): each for name, each in few.values.items()}
    sources = {key: _sources(numbers[key], rows, found.get(key, np.nan)) for key in numbers}
    traits = [few.faults, *few.checks.values(), *few.figures.values(), *sources.values()]
    traits += [each for key, each in found.items() if key not in numbers]
    kinds = _kinds(traits, len(rows))
    if (kinds[count:] != kinds[sorts.numbers[witnesses]]).any() or any(
        _LOST in each for each in sources.values()
    ):
        return None
    sorts, kept = sorts.merged(kinds[:count])
    few = few.take(kept)
    spread = functools.cache(lambda kind, data: sorts.spread(np.frombuffer(data, kind)))

    def for_all(each: Any) -> Any:
        return spread(each.dtype, each.tobytes()) if np.ndim(each) else each

    def filled(key: tuple[str, str], each: Any) -> Any:
        return _composed(numbers[key], sources[key][kept], sorts) if key in numbers else for_all(each)

    return replace(
        few,
        size=batch.size,
        checks={name: for_all(each) for name, each in few.checks.items()},
        figures={name: for_all(each) for name, each in few.figures.items()},
        ratios={name: filled(("ratio", name), each) for name, each in few.ratios.items()},
        values={name: filled(("value", name), each) for name, each in few.values.items()},
        faults=for_all(
            few.faults.astype(np.min_scalar_type(max(few.causes))) if np.ndim(few.faults) else few.faults
        ),
        problems=batch.problems,
        by_sort=(few, sorts),
    )


def _sorted(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Sequence[str]
) -> tuple[Sorts, dict[tuple[str, str], list[Any]]]:
    """With the numbers among which each check's ratio and each value is found, for those that vary within a sort."""
    recipe, marks = Recipe(), Marks(batch.size)
    conditions = Conditions(program, batch, recipe, marks)
    wanted = {("ratio", name): conditions.ratios_of(check) for name, check in program.signable.items()}
    for name, figures in reported.items():
        computed = conditions.variable(name)
        if program.variables[name].rows:
            raise Unsortable
        conditions.note(recipe.rows_of(figures.column.absent))
        if computed is not NOWHERE:
            typed = map(recipe.rows_of, (figures.column.values, figures.last_digits))
            kind = program.variables[name].kind.tag
            conditions.note(recipe.step(agreement, kind, *typed, computed.values, batch.tolerance))
    for name in values:
        variable, computed = program.variables[name], conditions.variable(name)
        if type(computed.values) is Step and variable.kind.tag == "number":
            wanted["value", name] = [
                recipe.step(np.divide, computed.values, np.float64(variable.unit.factor))
            ]
        elif type(computed.values) is Step:
            for code in range(max(len(program.codes), 2)):
                conditions.note(recipe.step(np.equal, computed.values, code))
    # One large allocation gets large memory pages, and fills several times faster than many small ones.
    stock = iter(
        np.empty((sum(type(each) is Step for found in wanted.values() for each in found), batch.size))
    )

    def kept(step: Step) -> Any:
        recipe.keep(step, rows := next(stock))
        return rows

    numbers = {
        key: [kept(each) if type(each) is Step else each for each in found]
        for key, found in wanted.items()
        if found
    }
    recipe.run(batch.size)
    return marks.sorts(), numbers


_LOST = -2


def _sources(candidates: list[Any], rows: Any, found: Any) -> Any:
    """Which candidate each of these rows' numbers is: `NONE` if it has none, and `_LOST` if it is none of them."""
    offered = np.array([each[rows] if np.ndim(each) else np.full(len(rows), each) for each in candidates])
    same = offered == found
    return np.where(np.isnan(found), NONE, np.where(same.any(axis=0), same.argmax(axis=0), _LOST))


def _kinds(traits: list[Any], size: int) -> Any:
    """Numbers that are equal where every trait is."""
    table = np.stack([np.zeros(size), *(trait for trait in traits if np.ndim(trait))], axis=1)
    return np.unique(table.view(f"V{table[0].nbytes}").ravel(), return_inverse=True)[1]


def _composed(candidates: list[Any], sources: Any, sorts: Sorts) -> Any:
    """In the first array among the candidates."""
    main = next(index for index, each in enumerate(candidates) if np.ndim(each))
    numbers = candidates[main]
    for source in set(sources.tolist()) - {main, NONE}:
        np.copyto(numbers, candidates[source], where=sorts.spread(sources == source))
    return blanked(numbers, sorts.spread(sources != NONE), out=numbers) if NONE in sources else numbers
