"""The values that differ between layers, rows or load cases, gathered into tables under their formulas."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace

from kuicheck.engine.tracing.steps import Reading
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports.book import cells
from kuicheck.reports.book.cells import quantity, quiet
from kuicheck.reports.book.outlined.entries import Instance, Tags
from kuicheck.reports.document.model import Block, Column, Inline, Quantity, Table, TableRow
from kuicheck.reports.typesetting.numbers import typeset_unit
from kuicheck.reports.writers.plain import plain

_MOST_COLUMNS = 9
_MOST_ROWS = 300

Setting = tuple[Text, str]


@dataclass(frozen=True)
class Series:
    """One quantity in each state, load case and row."""

    head: Inline
    rows: str
    readings: dict[Setting, dict[int | None, Reading | None]]
    is_operand: bool = False
    """It is there only so that the others can be worked, and gives way where room is short."""
    is_for_some: bool = False
    """It would be another in the cases that are not shown, so a table must say which it has."""

    @staticmethod
    def of(head: Inline, instances: Sequence[Instance], is_operand: bool = False) -> "Series":
        readings: dict[Setting, dict[int | None, Reading | None]] = {}
        for each in instances:
            readings.setdefault(each.setting, {})[each.step.key.row] = each.step.reading
        if not is_operand and all(len(own) > 1 and len(set(own.values())) == 1 for own in readings.values()):
            return Series(
                head, "", {setting: {None: next(iter(own.values()))} for setting, own in readings.items()}
            )
        return Series(head, instances[0].step.key.name.rpartition(".")[0], readings, is_operand)

    @property
    def differs_by_setting(self) -> bool:
        seen: dict[int | None, Reading | None] = {}
        return any(seen.setdefault(row, r) != r for own in self.readings.values() for row, r in own.items())

    def at(self, setting: Setting, row: int | None) -> Inline:
        """A `repeat` has its own figure only for what it changes."""
        own = (
            self.readings.get(setting) or self.readings.get((NO_TEXT, setting[1]), {})
            if self.is_operand or setting[0]
            else self.readings.get(setting, {})
        )
        if not own and not self.differs_by_setting and self.is_operand:
            own = next(iter(self.readings.values()))
        if row not in own:
            return "–"
        figure = quantity(own[row]) or "?"
        return replace(figure, unit="") if isinstance(figure, Quantity) else figure

    def header(self) -> Inline:
        units = (r.unit for own in self.readings.values() for r in own.values() if r and not r.unit.is_plain)
        unit = next(units, None)
        return (self.head, quiet("\n", f"({typeset_unit(unit.text)})")) if unit else self.head


class Grids:
    def __init__(self, tags: Tags) -> None:
        self._tags = tags
        self._pending: dict[Hashable, Series] = {}

    def add(self, name: Hashable, series: Series, label: Text) -> None:
        """`label` tells it from another with the same symbol."""
        if any(
            plain(other.head, "en") == plain(series.head, "en")
            for key, other in self._pending.items()
            if key != name
        ):
            series = replace(series, head=(series.head, quiet("\n", cells.prose(label))))
        if name not in self._pending or not series.is_operand:
            self._pending[name] = series

    def take(self, title: Text) -> list[Block]:
        pending, self._pending = list(self._pending.values()), {}
        found: list[Block] = []
        for rows in dict.fromkeys(series.rows for series in pending if not series.is_operand):
            own = [series for series in pending if series.rows == rows]
            results = [series for series in own if not series.is_operand]
            spare = -len(results) % _MOST_COLUMNS
            operands = [series for series in own if series.is_operand][:spare]
            by = (
                Text(", by ", "（")
                + (self._tags.rows(rows) if rows else Text("load case", "荷重ケース"))
                + cells.only(japanese="別）")
            )
            found += tables(cells.prose(title + by), [*operands, *results], self._tags)
        return found


def tables(title: Inline, series: Sequence[Series], tags: Tags) -> Iterator[Block]:
    """A column for each quantity. Those that are the same in every case come first, in tables of their own if need be."""
    varying = [each for each in series if each.differs_by_setting or each.is_for_some]
    steady = [each for each in series if not (each.differs_by_setting or each.is_for_some)]
    settings = len({setting for each in varying if not each.is_operand for setting in each.readings})
    if series[0].rows and varying and len(steady) + settings * len(varying) <= _MOST_COLUMNS:
        yield _side_by_side(title, steady, varying, tags)
        return
    groups = [steady, varying] if series[0].rows and len(series) > _MOST_COLUMNS else [list(series)]
    for group in (group for group in groups if any(not each.is_operand for each in group)):
        count = -(-len(group) // _MOST_COLUMNS)
        width = -(-len(group) // count)
        for start in range(0, len(group), width):
            yield from _stacked(title, group[start : start + width], tags)


def _blocks(series: Sequence[Series]) -> tuple[list[list[Setting]], list[int | None]]:
    """The settings, with those in which every figure is the same taken together, and the rows."""
    results = [each for each in series if not each.is_operand] or series
    settings = sorted(
        dict.fromkeys(s for each in results for s in each.readings), key=lambda s: (bool(s[0]), s[0].en)
    )
    rows = sorted(
        {row for each in results for own in each.readings.values() for row in own}, key=lambda row: row or 0
    )
    alike: dict[Hashable, list[Setting]] = {}
    is_steady = not any(each.differs_by_setting for each in series)
    for setting in settings:
        figures = () if is_steady else tuple(each.at(setting, row) for each in series for row in rows)
        alike.setdefault(figures, []).append(setting)
    return list(alike.values()), rows


def _figure(series: Series, block: Sequence[Setting], row: int | None) -> Inline:
    return next((figure for setting in block if (figure := series.at(setting, row)) != "–"), "–")


def _stacked(title: Inline, series: Sequence[Series], tags: Tags) -> Iterator[Block]:
    blocks, rows = _blocks(series)
    lines = []
    for block in blocks:
        name: Inline = (
            tags.settings(block)
            if blocks[1:] or not series[0].rows or any(each.is_for_some for each in series)
            else ""
        )
        for row in rows:
            figures = [_figure(each, block, row) for each in series]
            if any(
                figure != "–" for figure, each in zip(figures, series, strict=True) if not each.is_operand
            ):
                lines.append(TableRow([name, "" if row is None else str(row + 1), *figures]))
                name = ""
    first = Column(tags.rows(series[0].rows) if series[0].rows else "", "center")
    columns = [cells.CASE, first, *(Column(each.header(), "right") for each in series)]
    if lines:
        yield Table(columns, lines[:_MOST_ROWS], title).trimmed()
        yield from cells.left_out(len(lines) - _MOST_ROWS)


def _side_by_side(title: Inline, steady: Sequence[Series], varying: Sequence[Series], tags: Tags) -> Block:
    """A line for each row, with the load cases beside each other."""
    blocks, rows = _blocks([*steady, *varying])
    everywhere = [setting for block in blocks for setting in block]
    parts = [(each, everywhere, each.header()) for each in steady]
    parts += [
        (each, own, (tags.settings(own), "\n", each.header()))
        for each in varying
        for own in _blocks([each])[0]
    ]
    columns = [
        Column(tags.rows(varying[0].rows), "center"),
        *(Column(header, "right") for _, _, header in parts),
    ]
    lines = [
        TableRow([str((row or 0) + 1), *(_figure(each, own, row) for each, own, _ in parts)]) for row in rows
    ]
    return Table(columns, lines, title)
