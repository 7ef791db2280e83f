"""A long batch's results, from the evaluator's verdicts on one row of each sort and the arithmetic of every row."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kuicheck.engine.decisions import NONE, agreement
from kuicheck.engine.evaluation.masks import blanked, everywhere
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
    found = {("ratios", name): ratios for name, ratios in few.ratios.items()}
    found |= {("values", name): each for name, each in few.values.items()}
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
    sources = {key: sources[key][kept] for key in sources.keys() & found.keys()}
    columns = {("faults", ""): np.asarray(few.faults).astype(np.min_scalar_type(max(few.causes)))}
    for part in ("checks", "figures", "ratios", "values"):
        for name, each in getattr(few, part).items():
            columns[part, name] = sources[part, name] != NONE if (part, name) in sources else each
    spread = dict(zip(columns, sorts.spread(*columns.values()), strict=True))
    spread |= {key: _composed(numbers[key], each, spread[key], sorts) for key, each in sources.items()}
    parts = {
        part: {name: spread[part, name] for name in getattr(few, part)}
        for part in ("checks", "figures", "ratios", "values")
    }
    return replace(
        few,
        size=batch.size,
        faults=spread["faults", ""],
        problems=batch.problems,
        by_sort=(few, sorts),
        **parts,
    )


def _sorted(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Sequence[str]
) -> tuple[Sorts, dict[tuple[str, str], list[Any]]]:
    """With the numbers among which each check's ratio and each value is found, for those that vary within a sort."""
    recipe, marks = Recipe(), Marks(batch.size)
    conditions = Conditions(program, batch, recipe, marks)
    wanted = {("ratios", name): conditions.ratios_of(check) for name, check in program.signable.items()}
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
            wanted["values", name] = [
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


def _composed(candidates: list[Any], sources: Any, is_known: Any, sorts: Sorts) -> Any:
    """In the first array among the candidates."""
    main = next(index for index, each in enumerate(candidates) if np.ndim(each))
    numbers = candidates[main]
    for source in set(sources.tolist()) - {main, NONE}:
        np.copyto(numbers, candidates[source], where=sorts.spread(sources == source)[0])
    if not is_known.ndim or np.count_nonzero(is_known) < 0.95 * len(numbers):
        return numbers if everywhere(is_known) else blanked(numbers, is_known, out=numbers)
    numbers[np.flatnonzero(~is_known)] = np.nan
    return numbers
