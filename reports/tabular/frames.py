"""A table of results as a DataFrame."""

import functools
from collections.abc import Iterable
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
    words = [
        None if heading.words is None else tuple(heading.words or reasons) for heading in layout.headings
    ]
    kinds = [np.dtype(float) if each is None else np.min_scalar_type(-2 - len(each)) for each in words]
    categories = functools.cache(lambda each: pd.CategoricalDtype(pd.Index(each, dtype=str)))
    data = {
        heading.name: column
        if each is None
        else pd.Categorical.from_codes(column, dtype=categories(each), validate=False)
        for heading, each, column in zip(
            layout.headings, words, _columns(pieces, kinds, len(own)), strict=True
        )
    }
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in own.columns]
    own = own.set_axis(set_apart(names, layout.headings), axis="columns")
    return pd.concat([own, pd.DataFrame(data, index=own.index, copy=False)], axis="columns")


def _columns(pieces: list[tuple[list[Any], int]], kinds: list[Any], size: int) -> list[Any]:
    """No two share memory, since the user may write to one. An array that is already right is not copied."""
    ready: dict[int, int] = {}
    for position, cells in enumerate(pieces[0][0] if len(pieces) == 1 else ()):
        if np.ndim(cells) and cells.dtype == kinds[position] and cells.flags.writeable:
            ready.setdefault(id(cells), position)
    columns = {position: pieces[0][0][position] for position in ready.values()}
    for kind in set(kinds):
        wanting = [position for position, own in enumerate(kinds) if own == kind and position not in columns]
        # One large allocation gets large memory pages, and fills several times faster than many small ones.
        for position, column in zip(wanting, np.empty((len(wanting), size), kind), strict=True):
            start, columns[position] = 0, column
            for cells, count in pieces:
                column[start : start + count] = cells[position]
                start += count
    return [columns[position] for position in range(len(kinds))]
