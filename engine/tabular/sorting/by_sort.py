"""A long batch's results, from the evaluator's verdicts on one row of each sort and the arithmetic of every row."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from kuicheck.engine.decisions import NONE
from kuicheck.engine.evaluation.masks import blanked, everywhere
from kuicheck.engine.program.batch import Batch, Reported
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tabular.outcomes import ColumnKey, Results, evaluate
from kuicheck.engine.tabular.sorting.conditions import Conditions
from kuicheck.engine.tabular.sorting.recipes import Recipe, Step
from kuicheck.engine.tabular.sorting.sorts import Marks, Sorts, Unsortable

FEWEST_ROWS = 30_000
"""With fewer, evaluating them all is as quick."""
WITNESSES = 256
"""Further rows that the evaluator is given. Each must come out as its sort does."""
_LOST = -2
_FEW_BLANKS = 0.05

Candidates = dict[ColumnKey, list[Any]]
"""For each ratio and value that varies within a sort, the arrays and scalars of which every row's is one."""


def evaluate_by_sort(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Sequence[str]
) -> Results | None:
    """What `evaluate` gives, or None if it must be asked."""
    is_signed_by_row = any(sign_off.case or sign_off.tie for sign_off in batch.sign_offs)
    if batch.size < FEWEST_ROWS or batch.cases_per_design != 1 or is_signed_by_row:
        return None
    try:
        with np.errstate(all="ignore"):
            sorts, candidates = _sorted(program, batch, reported, values)
    except Unsortable:
        return None
    count, witnesses = len(sorts.examples), np.linspace(0, batch.size - 1, WITNESSES, dtype=np.intp)
    rows = np.concatenate([sorts.examples, witnesses])
    figures = {name: each.take(rows) for name, each in reported.items()}
    few = evaluate(program, batch.take(rows), figures, values)
    columns = few.columns()
    sources = {key: _sources(candidates[key], rows, columns[key]) for key in candidates if key in columns}
    outcomes = _numbered(list((columns | sources).values()), len(rows))
    is_lost = any(_LOST in each for each in sources.values())
    if is_lost or (outcomes[count:] != outcomes[sorts.numbers[witnesses]]).any():
        return None
    sorts, kept = sorts.merged(outcomes[:count])
    few, sources = few.take(kept), {key: each[kept] for key, each in sources.items()}
    columns = few.columns() | {key: each != NONE for key, each in sources.items()}
    spread = dict(zip(columns, sorts.spread(*columns.values()), strict=True))
    spread |= {key: _composed(candidates[key], each, spread[key], sorts) for key, each in sources.items()}
    return few.with_columns(spread, size=batch.size, problems=batch.problems, by_sort=(few, sorts))


def _sorted(
    program: Program, batch: Batch, reported: Mapping[str, Reported], values: Sequence[str]
) -> tuple[Sorts, Candidates]:
    recipe, marks = Recipe(), Marks(batch.size)
    conditions = Conditions(program, batch, recipe, marks)
    wanted = {("ratios", name): conditions.ratios_of(check) for name, check in program.signable.items()}
    wanted |= {("values", name): conditions.numbers_of(program.variables[name]) for name in values}
    for name, figures in reported.items():
        conditions.compare_figures(program.variables[name], figures)
    candidates = {
        key: [recipe.keep(each, np.empty(batch.size)) if type(each) is Step else each for each in found]
        for key, found in wanted.items()
        if found
    }
    recipe.run(batch.size)
    return marks.sorts(), candidates


def _sources(candidates: list[Any], rows: Any, found: Any) -> Any:
    """Which candidate each of these rows' numbers is: `NONE` if it has none, and `_LOST` if it is none of them."""
    offered = np.array([each[rows] if np.ndim(each) else np.full(len(rows), each) for each in candidates])
    same = offered == found
    return np.where(np.isnan(found), NONE, np.where(same.any(axis=0), same.argmax(axis=0), _LOST))


def _numbered(columns: list[Any], size: int) -> Any:
    """Equal numbers for rows that are equal in every column."""
    table = np.stack([np.zeros(size), *(column for column in columns if np.ndim(column))], axis=1)
    return np.unique(table.view(f"V{table[0].nbytes}").ravel(), return_inverse=True)[1]


def _composed(candidates: list[Any], sources: Any, is_known: Any, sorts: Sorts) -> Any:
    """In the first array among the candidates."""
    main = next(index for index, each in enumerate(candidates) if np.ndim(each))
    numbers = candidates[main]
    for source in set(sources.tolist()) - {main, NONE}:
        np.copyto(numbers, candidates[source], where=sorts.spread(sources == source)[0])
    if everywhere(is_known):
        return numbers
    if np.count_nonzero(is_known) < (1 - _FEW_BLANKS) * len(numbers):
        return blanked(numbers, is_known, out=numbers)
    numbers[np.flatnonzero(~is_known)] = np.nan
    return numbers
