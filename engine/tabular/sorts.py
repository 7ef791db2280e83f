"""Parts a long block of rows by the choices that they make.

Within one sort each choice is a scalar. So a branch of the rules is taken or skipped as a whole, and no
row carries reasons through checks that are not its own.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from kuicheck.engine.evaluation.masks import few_kinds
from kuicheck.engine.tabular.table import CaseTable, Rows
from kuicheck.parser.sheets.arrow_columns import all_alike, encoded

FEWEST_ROWS = 30_000
"""In a sort, on average. With fewer, going through the rules once more costs more than it saves."""


def sorts_of(table: CaseTable, rows: Rows) -> Iterator[Rows]:
    """Every row once, and those of a sort in their order. It sorts by as many choices as keep the sorts long."""
    columns, masks, most = list(rows.block.columns), list[Any](), rows.size // FEWEST_ROWS
    for field in table.records.header.with_role("input") if most > 1 else ():
        cells = columns[field.index]
        if table.program.variables[field.name].kind.tag not in ("choice", "boolean") or all_alike(cells):
            continue
        if cells.type in (pa.string(), pa.large_string()):
            cells = columns[field.index] = encoded(cells)
        if not (pa.types.is_dictionary(cells.type) or pa.types.is_boolean(cells.type)):
            continue
        codes = cells.indices if pa.types.is_dictionary(cells.type) else cells.cast(pa.int8())
        kinds = few_kinds((codes.cast(pa.int64()).fill_null(-1) if codes.null_count else codes).to_numpy())
        if kinds and len(kinds) * max(len(masks), 1) <= most:
            own = [mask for mask, _ in kinds]
            masks = [both for old in masks for new in own if (both := old & new).any()] or own
    rows = replace(rows, block=replace(rows.block, columns=columns))
    return (rows.take(np.flatnonzero(mask)) for mask in masks) if len(masks) > 1 else iter([rows])
