"""A pack's table: its keys, its columns and their cells."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from kuicheck.parser.bands import Band
from kuicheck.parser.errors import KuicheckError, Place, error, suggest
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Name
from kuicheck.parser.packs.table_cells import Blank as Blank
from kuicheck.parser.packs.table_cells import Cell as Cell
from kuicheck.parser.packs.table_cells import key_cell, value_cell
from kuicheck.parser.sheets.grids import TITLE_ROWS, Grid, read_grid
from kuicheck.parser.sheets.spoilt import refuse_spoilt
from kuicheck.parser.sheets.totals import is_total
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.parser.units import Unit, parse_unit

_HEADER = re.compile(r"(?P<name>[^\[\](]*?)\s*(?:\[(?P<unit>.*)\]|\((?P<round>.*)\))?")
_REMARK_COLUMNS = ("en", "ja", "erratum")
NO_TOTALS = Text(
    "Delete it: each row of a pack's table is looked up by its keys.",
    "パックの表は行をキーで参照するため、集計行は削除してください。",
)


@dataclass(frozen=True)
class TableColumn:
    name: str
    unit: Unit | None
    """None for a column of choices."""
    cells: tuple[Cell, ...]
    texts: tuple[str, ...]
    places: tuple[Place, ...]
    errata: tuple[tuple[Name, ...], ...]
    label: Text = NO_TEXT


@dataclass(frozen=True)
class Table:
    item: Item
    file: str
    hash: str
    pack: str
    edition: str
    keys: tuple[TableColumn, ...]
    columns: dict[str, TableColumn]
    labels: tuple[Text, ...]
    lines: tuple[int, ...]
    interpolated: int | None
    """The position of the key that is interpolated."""
    crossed: int | None = None
    """That of a second one, across which look-ups along the first are interpolated in turn."""

    @property
    def title(self) -> str:
        """Its number in the document, or its name if it has none."""
        return next(iter(self.item.modifiers.refs), self.item.name)


def read_table(item: Item, file: PackFile) -> Table:
    key_names = [key.name for key in item.modifiers.keys]
    if not key_names or len(set(key_names)) < len(key_names):
        remedy = Text(
            "Name each key column once: `by diameter`.",
            "`by diameter` のようにキーの列を 1 回ずつ指定します。",
        )
        raise error(
            "The table's keys are not stated.", "表のキーが正しく指定されていません。", item.place, remedy
        )
    grid = _from_header(read_grid(file), item).with_dittos_filled()
    headers = _headers(grid, item)
    body = range(1, len(grid.rows))
    _refuse_totals(grid, {name: headers[name] for name in key_names})

    def remarks(name: str) -> list[str]:
        return [grid.rows[row][headers[name][0]] if name in headers else "" for row in body]

    errata = [_errata(grid, row, headers) for row in body]
    columns = {}
    for name, (index, unit) in headers.items():
        if name not in _REMARK_COLUMNS:
            places = tuple(grid.place(row, index) for row in body)
            for place in places:
                refuse_spoilt(place.excerpt, place)
            read = key_cell if name in key_names else value_cell
            columns[name] = TableColumn(
                name,
                unit,
                tuple(read(place, name, unit, grid.decimal_comma) for place in places),
                tuple(normalise(place.excerpt) for place in places),
                places,
                tuple(tuple(erratum for erratum, column in row if column in ("", name)) for row in errata),
            )
    for named, label in item.modifiers.columns:
        if named.name not in columns:
            raise error(
                f"{file.name} has no column `{named.name}`.",
                f"{file.name} に列 `{named.name}` はありません。",
                named.place,
                suggest(named.name, columns),
            )
        columns[named.name] = replace(columns[named.name], label=label)
    keys = tuple(columns.pop(name) for name in key_names)
    if not columns or not body:
        remedy = Text(
            "Add a column of values and at least one row.", "値の列と、1 行以上のデータが必要です。"
        )
        raise error("The table has no values.", "表に値がありません。", Place(file.name), remedy)
    _check_overlaps(keys, grid)
    labels = tuple(
        Text(en, ja) if en or ja else NO_TEXT for en, ja in zip(remarks("en"), remarks("ja"), strict=True)
    )
    interpolated, crossed, *_ = (
        *(_interpolated_key(name, keys) for name in item.modifiers.interpolate),
        None,
        None,
    )
    return Table(
        item,
        file.name,
        file.hash,
        file.pack,
        file.edition,
        keys,
        columns,
        labels,
        grid.lines[1:],
        interpolated,
        crossed,
    )


def _refuse_totals(grid: Grid, keys: dict[str, tuple[int, Unit | None]]) -> None:
    """Those whose keys cannot be read. Any other must load as it always has, with a warning."""
    for row, cells in enumerate(grid.rows):
        if not row or (column := next((i for i, cell in enumerate(cells) if is_total(cell)), None)) is None:
            continue
        try:
            for name, (index, unit) in keys.items():
                key_cell(grid.place(row, index), name, unit, grid.decimal_comma)
        except KuicheckError:
            raise error(
                "This is a row of totals.", "この行は集計行です。", grid.place(row, column), NO_TOTALS
            ) from None


def _header(text: str) -> tuple[str, str | None]:
    match = _HEADER.fullmatch(normalise(text).strip())
    if match is None:
        return text, None
    return match["name"], match["unit"] if match["unit"] is not None else match["round"]


def _header_row(cells: tuple[str, ...], item: Item) -> list[tuple[str, str | None]]:
    """Keys, labelled columns and remarks are known in any letter case, unless another column has that very name."""
    found = [_header(cell) for cell in cells]
    expected = (
        *(key.name for key in (*item.modifiers.keys, *(named for named, _ in item.modifiers.columns))),
        *_REMARK_COLUMNS,
    )
    absent = {name.casefold(): name for name in expected if name not in dict(found)}
    named = ((absent.get(name.casefold(), name), name, unit) for name, unit in found)
    # With a unit, `En` is a quantity and not the English label.
    return [(own if unit and known in _REMARK_COLUMNS else known, unit) for known, own, unit in named]


def _from_header(grid: Grid, item: Item) -> Grid:
    """Skips any title above the row that names the keys."""
    for row, cells in enumerate(grid.rows[: TITLE_ROWS + 1]):
        if all(key.name in dict(_header_row(cells, item)) for key in item.modifiers.keys):
            return _with_units_row(grid.starting_at(row), item)
    names = [name for name, _ in _header_row(grid.rows[0], item) if name]
    key = next(key for key in item.modifiers.keys if key.name not in names)
    raise error(
        f"{grid.file} has no column `{key.name}`.",
        f"{grid.file} に列 `{key.name}` がありません。",
        key.place,
        suggest(key.name, names),
    )


def _with_units_row(grid: Grid, item: Item) -> Grid:
    """Takes a row of units below the names into the header. Unlike a row of values, it has no key."""
    header, keys = _header_row(grid.rows[0], item), [key.name for key in item.modifiers.keys]
    cells = [normalise(cell) for cell in grid.rows[1]] if len(grid.rows) > 1 else []
    pairs = list(zip(header, cells, strict=False))
    is_keyless = any(name in keys and (not cell or cell[0] == "[") for (name, _), cell in pairs)
    if not is_keyless or not all(
        re.fullmatch(r"\[.*\]|\(\D.*\)|([^\W\d]|[%°])\S*|-?", cell) for cell in cells
    ):
        return grid
    names = []
    for column, ((name, own), cell) in enumerate(pairs):
        unit = cell[1:-1] if cell[:1] in ("[", "(") else cell.strip("-")
        stated = parse_unit(unit, grid.place(1, column))
        if own is not None and unit and parse_unit(own, grid.place(0, column)).factor != stated.factor:
            raise error(
                f"The column is headed both {own} and {unit}.",
                f"この列の単位が {own} と {unit} の 2 通り書かれています。",
                grid.place(1, column),
                Text("Keep the right one.", "正しい方だけを残してください。"),
            )
        names.append(f"{name} [{unit}]" if unit and own is None else grid.rows[0][column])
    return replace(grid, rows=(tuple(names), *grid.rows[2:]), lines=(grid.lines[0], *grid.lines[2:]))


def _headers(grid: Grid, item: Item) -> dict[str, tuple[int, Unit | None]]:
    headers: dict[str, tuple[int, Unit | None]] = {}
    for index, (name, unit) in enumerate(_header_row(grid.rows[0], item)):
        if not name:
            for row in range(len(grid.rows)):
                if grid.rows[row][index]:
                    remedy = Text(
                        "Name the column, or put quotes around a cell that holds a comma.",
                        "列に見出しを付けるか、カンマを含むセルを引用符で囲んでください。",
                    )
                    raise error(
                        "This cell has no header.",
                        "このセルには見出しがありません。",
                        grid.place(row, index),
                        remedy,
                    )
        elif name in headers:
            remedy = Text("Rename or remove one.", "一方の名前を変えるか削除してください。")
            raise error(
                f"There are two columns `{name}`.",
                f"列 `{name}` が重複しています。",
                grid.place(0, index),
                remedy,
            )
        else:
            headers[name] = index, None if unit is None else parse_unit(unit, grid.place(0, index))
    return headers


def _errata(grid: Grid, row: int, headers: dict[str, tuple[int, Unit | None]]) -> list[tuple[Name, str]]:
    """A row's errata, each with the column that it is limited to, if any."""
    if "erratum" not in headers:
        return []
    place = grid.place(row, headers["erratum"][0])
    marks = [word.partition(":") for word in normalise(place.excerpt).split()]
    for _, _, column in marks:
        if column and column not in headers:
            raise error(
                f"There is no column `{column}`.",
                f"列 `{column}` はありません。",
                place,
                suggest(column, headers),
            )
    return [(Name(place, name), column) for name, _, column in marks]


def _check_overlaps(keys: tuple[TableColumn, ...], grid: Grid) -> None:
    rows = list(zip(*(key.cells for key in keys), strict=True))
    # Rows that differ in a key whose cells are all single values cannot overlap, which keeps this linear.
    exact = [index for index, key in enumerate(keys) if all(map(_is_single, key.cells))]
    groups = defaultdict[tuple[object, ...], list[int]](list)
    for row, cells in enumerate(rows):
        group = groups[tuple(cells[index] for index in exact)]
        for earlier in group:
            if all(map(cells_overlap, rows[earlier], cells)):
                line = grid.lines[earlier + 1]
                raise error(
                    f"This row overlaps row {line}: both would match the same design.",
                    f"この行は {line} 行目と範囲が重なっており、同じ設計に両方が該当します。",
                    keys[-1].places[row],
                    Text(
                        "Change a key, or open one end with `<`.",
                        "キーを直すか、一方の端を `<` にしてください。",
                    ),
                )
        group.append(row)
        if len(group) > 500:
            remedy = Text("Split the table.", "表を分割してください。")
            raise error(
                "More than 500 bands share their other keys.",
                "範囲の行が 500 を超えています。",
                Place(grid.file),
                remedy,
            )


def _is_single(cell: Cell) -> bool:
    return (isinstance(cell, Band) and cell.is_point) or (isinstance(cell, frozenset) and len(cell) == 1)


def cells_overlap(a: Cell, b: Cell) -> bool:
    if isinstance(a, Band) and isinstance(b, Band):
        return a.overlaps(b)
    return bool(a & b) if isinstance(a, frozenset) and isinstance(b, frozenset) else True


def _interpolated_key(chosen: Name, keys: tuple[TableColumn, ...]) -> int:
    for index, key in enumerate(keys):
        if key.name == chosen.name and all(isinstance(cell, Band) for cell in key.cells):
            return index
    remedy = Text(
        "Name a key whose cells are all numbers or bands.",
        "すべてのセルが数値か範囲であるキーを指定してください。",
    )
    raise error(
        f"Cannot interpolate on `{chosen.name}`.",
        f"`{chosen.name}` では補間できません。",
        chosen.place,
        remedy,
    )
