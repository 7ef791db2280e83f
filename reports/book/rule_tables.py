"""The pack's tables, each printed once, with the rows and cells that were used marked."""

import re
from collections import defaultdict
from collections.abc import Iterable

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.japanese import TRUTH_LABELS, option_label
from kuicheck.engine.tracing.steps import Key, Leaf, Step
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.packs import tables
from kuicheck.parser.text import Text
from kuicheck.reports import wording
from kuicheck.reports.book.cells import prose, quiet, separated
from kuicheck.reports.document.model import (
    Block,
    Column,
    Inline,
    Link,
    Math,
    Paragraph,
    Quantity,
    Table,
    TableRow,
    anchor_of,
)
from kuicheck.reports.typesetting.boxes import Symbol
from kuicheck.reports.typesetting.numbers import number_text, typeset_unit

_PRINTED_WHOLE = 36
_UPRIGHT_COLUMNS = 7
_TRUTHS = {str(truth).lower(): label for truth, label in TRUTH_LABELS.items()}
_ANY = Text("any", "すべて")


class RuleTables:
    def __init__(self, program: Program, steps: Iterable[Step]) -> None:
        self._program = program
        self._used = defaultdict[str, set[tuple[int, str]]](set)
        self._options = defaultdict[tuple[str, str], dict[str, Text]](dict)
        """The labels of the choices that pick a row by a key, or the column (the key "")."""
        self._meanings = defaultdict[tuple[str, str], set[Text]](set)
        """The labels of the values that serve as a key, or that are a cell of a column."""
        self._symbols = {word: v.symbol for name, v in program.variables.items() for word in (v.symbol, name)}
        self._pending: dict[str, tables.Table] = {}
        self._printed: set[str] = set()
        for step in steps:
            whole = step.formula.node if isinstance(step.formula, Leaf) and step.key.kind == "value" else None
            if isinstance(whole, nodes.TableRead) and not whole.chooser:
                self._meanings[whole.table, whole.columns[0]].add(step.label)
                self._options[whole.table, whole.columns[0]] |= program.variables[step.key.name].options
            if step.table and isinstance(step.written, nodes.TableRead):
                read = step.written
                self._used[read.table].update((row, step.table.column) for row in step.table.rows)
                names = [*(key.name for key in step.table.table.keys), ""]
                for name, node in zip(names, [*read.keys, read.chooser], strict=True):
                    if isinstance(node, nodes.TableRead) and len(step.table.table.keys) == 1 and name:
                        rows = zip(step.table.table.keys[0].texts, step.table.table.labels, strict=True)
                        self._options[node.table, node.columns[0]] |= dict(rows)
                    if isinstance(node, nodes.Ref):
                        self._options[read.table, name] |= program.variables[node.name].options
                        self._meanings[read.table, name].add(program.variables[node.name].label)

    def note(self, step: Step) -> None:
        """The table of a look-up is printed after the first entry that uses it."""
        assert step.table is not None
        assert isinstance(step.written, nodes.TableRead)
        if step.written.table not in self._printed:
            self._printed.add(step.written.table)
            self._pending[step.written.table] = step.table.table

    def row_link(self, step: Step) -> Inline:
        assert step.table is not None
        assert isinstance(step.written, nodes.TableRead)
        name, table = step.written.table, step.table.table
        labels = {key.name: self._labels(name, key) for key in table.keys}
        return Link(wording.row_used(step.table, labels), anchor_of(Key("table", name)))

    def _labels(self, table: str, column: tables.TableColumn) -> dict[str, Text]:
        """Of the choices in a column."""
        options = (
            () if column.unit else tuple(part.strip() for text in column.texts for part in text.split("|"))
        )
        found = {option: option_label(self._program, option, options) for option in options}
        return found | _TRUTHS | self._options[table, column.name]

    def take_pending(self) -> list[Block]:
        pending, self._pending = self._pending, {}
        return [block for name, table in pending.items() for block in self._blocks(name, table)]

    def _blocks(self, name: str, table: tables.Table) -> list[Block]:
        used, choices = self._used[name], self._options[name, ""]
        labelled = all(table.labels)
        keys = [key for key in table.keys if key.unit or not labelled]
        turned = bool(choices) and len(table.columns) > _UPRIGHT_COLUMNS
        columns = [Column("")] if any(table.labels) else []
        columns += [Column(self._header(name, key)) for key in keys]
        first = len(columns)
        columns += [
            Column(self._header(name, column), "right" if column.unit else "center", turned)
            for column in table.columns.values()
        ]
        rows: list[TableRow] = []
        count, marked = len(table.lines), {row for row, _ in used}
        near = {0, count - 1, *(row + offset for row in marked for offset in (-1, 0, 1))}
        for row in range(count):
            if count <= _PRINTED_WHOLE or row in near:
                cells: list[Inline] = [table.labels[row]] if any(table.labels) else []
                cells += [_key_cell(key, row, self._labels(name, key)) for key in keys]
                cells += [self._value_cell(name, column, row) for column in table.columns.values()]
                hit = (first + index for index, column in enumerate(table.columns) if (row, column) in used)
                rows.append(TableRow(cells, row in marked, frozenset(hit)))
            elif row - 1 in near:
                rows.append(TableRow(["⋮"] * len(columns)))
        modifiers = table.item.modifiers
        caption = (" ".join(modifiers.refs), " ", modifiers.label or name, "  ", quiet(modifiers.source))
        notes = [Paragraph((Text("Note: ", "注："), prose(note)), "note") for note in modifiers.notes]
        return [Table(columns, rows, caption, anchor=anchor_of(Key("table", name))), *notes]

    def _header(self, table: str, column: tables.TableColumn) -> Inline:
        """A column with no label borrows that of the one value that it gives, or that serves as its key."""
        unit = f" [{typeset_unit(column.unit.text)}]" if column.unit and not column.unit.is_plain else ""
        if label := column.label or self._options[table, ""].get(column.name):
            return label, unit
        meanings, columns = self._meanings[table, column.name], self._program.tables[table].columns
        if len(meanings) != 1:
            return column.name, unit
        is_cited = column.name in columns and len(columns) > 1
        return *meanings, unit, quiet("\n", column.name) if is_cited else ""

    def _value_cell(self, table: str, column: tables.TableColumn, row: int) -> Inline:
        cell, text = column.cells[row], column.texts[row]
        if isinstance(cell, float) and column.unit:
            number = float(f"{cell / column.unit.factor:.15g}")
            return Quantity(number, text if text.replace(".", "").isdigit() else number_text(number, 6))
        if not isinstance(cell, Expr):
            labels = self._labels(table, column)
            return separated((labels.get(option) or option for option in text.split("|")), "/") or "-"
        words = re.split(
            r"([^\W\d](?:(?![²³])[\w.\u0304\u0305\'])*)",
            re.sub(r"\^([23])(?![\d.])", lambda power: "²³"[int(power[1]) - 2], text).replace(" * ", "·"),
        )
        return tuple(Math(Symbol(self._symbols[word])) if word in self._symbols else word for word in words)


def _key_cell(key: tables.TableColumn, row: int, labels: dict[str, Text]) -> Inline:
    return _ANY if key.cells[row] is tables.Blank.ANY else wording.key_text(key, row, labels)
