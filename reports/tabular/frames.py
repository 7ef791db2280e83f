"""A table of results as a DataFrame."""

import functools
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from kuicheck.engine.tabular.running import Part
from kuicheck.reports.tabular.columns import Layout, set_apart


def result_frame(own: pd.DataFrame, layout: Layout, parts: Iterable[Part]) -> pd.DataFrame:
    """`own` has one row for each case of the parts. Verdicts and other words are categorical."""
    reasons: dict[str, int] = {}
    pieces = [(layout.cells(part.results, reasons), part.rows.size) for part in parts]
    assert sum(size for _, size in pieces) == len(own)
    categories = functools.cache(lambda words: pd.CategoricalDtype(pd.Index(words, dtype=str)))
    # Equal columns share one Series, which pandas copies when either is written to.
    made: dict[Hashable, pd.Series[Any]] = {}
    data = {}
    for position, heading in enumerate(layout.headings):
        words = None if heading.words is None else tuple(heading.words or reasons)
        key = (
            words,
            *(
                id(cells[position]) if np.ndim(cells[position]) else str(cells[position])
                for cells, _ in pieces
            ),
        )
        if key not in made:
            kind = np.float64 if words is None else np.min_scalar_type(-2 - len(words))
            column = _joined([(cells[position], size) for cells, size in pieces], kind)
            if words is not None:
                column = pd.Categorical.from_codes(column, dtype=categories(words), validate=False)
            made[key] = pd.Series(column, index=own.index, copy=False)
        data[heading.name] = made[key]
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in own.columns]
    own = own.set_axis(set_apart(names, layout.headings), axis="columns")
    return pd.concat([own, pd.DataFrame(data, index=own.index, copy=False)], axis="columns")


def _joined(pieces: list[tuple[Any, int]], kind: Any) -> Any:
    if len(pieces) == 1 and np.ndim(cells := pieces[0][0]):
        return np.require(cells, kind, ["C", "W"])
    return np.concatenate([np.empty(0, kind), *(np.broadcast_to(*piece) for piece in pieces)], dtype=kind)
