"""A table of results as a DataFrame."""

import functools
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from kuicheck.engine.tabular.running import Part
from kuicheck.reports.tabular.columns import Heading, Layout, set_apart


def result_frame(own: pd.DataFrame, layout: Layout, parts: Iterable[Part]) -> pd.DataFrame:
    """`own` has one row for each case of the parts. Verdicts and other words are categorical."""
    kinds = [_dtype(heading) for heading in layout.headings]
    # A few large allocations get large memory pages, and fill several times faster than many small ones.
    stocks = {kind: iter(np.zeros((kinds.count(kind), len(own)), dtype=kind)) for kind in set(kinds)}
    columns = [next(stocks[kind]) for kind in kinds]
    reasons: dict[str, int] = {}
    done, grounds = 0, list[Any]()
    for part in parts:
        first, last = part.rows.numbers[[0, -1]]
        here = slice(first - 1, last) if last - first < part.rows.size else part.rows.numbers - 1
        found = layout.cells(part.results, reasons)
        grounds = grounds or list(map(_grounded, columns, found))
        for column, ground, cells in zip(columns, grounds, found, strict=True):
            if np.ndim(cells) or not np.array_equal(cells, ground, equal_nan=True):
                column[here] = cells
        done += part.rows.size
    assert done == len(own)
    categories = functools.cache(lambda words: pd.CategoricalDtype(pd.Index(words, dtype=str)))
    data: dict[str, Any] = {}
    for heading, column in zip(layout.headings, columns, strict=True):
        data[heading.name] = column
        if heading.words is not None:
            dtype = categories(tuple(heading.words or reasons))
            data[heading.name] = pd.Categorical.from_codes(column, dtype=dtype, validate=False)
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in own.columns]
    own = own.set_axis(set_apart(names, layout.headings), axis="columns")
    return pd.concat([own, pd.DataFrame(data, index=own.index, copy=False)], axis="columns")


def _grounded(column: Any, cells: Any) -> Any:
    """Fills a column of zeros with what holds for all of the first part, as it often does for the others."""
    if np.ndim(cells) or cells == 0:
        return 0
    column.fill(cells)
    return cells


def _dtype(heading: Heading) -> Any:
    if heading.words is None:
        return np.float64
    return np.int8 if 0 < len(heading.words) < 127 else np.int32
