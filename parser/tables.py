"""A pack's table: its keys, its columns and what each cell holds."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from enum import Enum

from kuicheck.parser.bands import Band
from kuicheck.parser.decoding import normalise
from kuicheck.parser.errors import KuicheckError, Place, error, suggest
from kuicheck.parser.quantities import parse_quantity, unit_for
from kuicheck.parser.statements import Item
from kuicheck.parser.syntax import Expr, Name
from kuicheck.parser.table_files import TITLE_ROWS, Grid, PackFile, read_grid
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.parser.units import Unit, parse_unit


class Blank(Enum):
    EMPTY = "-"
    """The document gives no value."""
    ILLEGIBLE = "?"
    ANY = "*"
    """A key that matches everything."""


Cell = float | Band | frozenset[str] | Expr | Blank
"""Numbers are in SI. A set is a key's choices, or the candidates of a choice that is not certain."""

_HEADER = re.compile(r"(?P<name>[^\[\](]*?)\s*(?:\[(?P<unit>.*)\]|\((?P<round>.*)\))?")
_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?(?:\s*[^\W\d][\w/*·^]*|\s*[%°])?")
_END = r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?"
_BAND = re.compile(rf"(?:({_END})\s*(<=?)\s*)?[^\W\d]\w*(?:\s*(<=?|>=?)\s*({_END}))?")
_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_DATE = re.compile(
    rf"(?:\d{{4}}年)?\d\d?月(?:\d\d?日)?|\d\d?-{_MONTH}(?:-\d+)?|{_MONTH}-\d\d"
    r"|(?:\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/]\d{2,4})(?: \d\d?:[\d:]+)?"
)
_SPREADSHEET_ERROR = re.compile(r"#(?:NAME\?|N/A|(?:VALUE|REF|DIV/0|NUM|NULL)!|#+)")
_REMARK_COLUMNS = ("en", "ja", "erratum")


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
    grid = _from_header(read_grid(file), item)
    headers = _headers(grid)
    body = range(1, len(grid.rows))

    def remarks(name: str) -> list[str]:
        return [grid.rows[row][headers[name][0]] if name in headers else "" for row in body]

    errata = [_errata(grid, row, headers) for row in body]
    columns = {}
    for name, (index, unit) in headers.items():
        if name not in _REMARK_COLUMNS:
            places = tuple(grid.place(row, index) for row in body)
            for place in places:
                _refuse_spoilt(place)
            read = _key_cell if name in key_names else _value_cell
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
    interpolated = _interpolated_key(item, keys)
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
    )


def _header(text: str) -> tuple[str, str | None]:
    match = _HEADER.fullmatch(normalise(text).strip())
    if match is None:
        return text, None
    return match["name"], match["unit"] if match["unit"] is not None else match["round"]


def _from_header(grid: Grid, item: Item) -> Grid:
    """Skips any title above the row that names the keys."""
    for row, cells in enumerate(grid.rows[: TITLE_ROWS + 1]):
        if all(key.name in [_header(cell)[0] for cell in cells] for key in item.modifiers.keys):
            return grid.starting_at(row)
    names = [_header(cell)[0] for cell in grid.rows[0] if cell]
    key = next(key for key in item.modifiers.keys if key.name not in names)
    raise error(
        f"{grid.file} has no column `{key.name}`.",
        f"{grid.file} に列 `{key.name}` がありません。",
        key.place,
        suggest(key.name, names),
    )


def _headers(grid: Grid) -> dict[str, tuple[int, Unit | None]]:
    headers: dict[str, tuple[int, Unit | None]] = {}
    for index, text in enumerate(grid.rows[0]):
        name, unit = _header(text)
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


def _refuse_spoilt(place: Place) -> None:
    """Excel reads 2/3 as a date, and 2026/2/3 would pass for a division."""
    text = normalise(place.excerpt)
    if _DATE.fullmatch(text) or _SPREADSHEET_ERROR.fullmatch(text):
        raise error(
            f"`{text}` is a date or an error, which a spreadsheet has put in place of what was typed.",
            f"`{text}` は日付かエラー値です。入力した内容を表計算ソフトが変換したと思われます。",
            place,
            Text(
                "Format the cell as text, and type it again.",
                "セルの書式を「文字列」にしてから入力し直してください。",
            ),
        )


def _number(text: str, name: str, unit: Unit, place: Place, decimal_comma: bool) -> float:
    if decimal_comma and "," in text and "." not in text:
        if re.match(r"[-+]?[1-9]\d{0,2},\d{3}(?!\d)", text):
            remedy = Text(
                "Use a point for decimals and no thousands separator.",
                "小数点はピリオドにし、桁区切りは外してください。",
            )
            raise error(
                f"The comma in `{text}` can be read two ways.",
                f"`{text}` のカンマは 2 通りに読めます。",
                place,
                remedy,
            )
        text = text.replace(",", ".")
    quantity = parse_quantity(text, place)
    return quantity.number * (unit_for(quantity, unit, name, place) if quantity.unit else unit).factor


def _choices(text: str, place: Place) -> frozenset[str]:
    if re.fullmatch(r"[-+]?\d+\.\d+", text) or "<" in text or ">" in text:
        raise error(
            "This column has no unit, so it holds choices and not numbers.",
            "この列は単位がないため、数値ではなく選択肢の列になります。",
            place,
            Text(
                "Put the unit in its header: `depth [m]`, or `[1]` for none.",
                "見出しに `depth [m]` や `[1]` の形で単位を書いてください。",
            ),
        )
    options = (option.strip() for option in text.split("|"))
    return frozenset(option.lower() if option.lower() in ("true", "false") else option for option in options)


def _key_cell(place: Place, name: str, unit: Unit | None, decimal_comma: bool) -> Cell:
    text = normalise(place.excerpt).replace("≤", "<=").replace("≥", ">=")
    if text == Blank.ANY.value:
        return Blank.ANY
    if text and unit is None:
        return _choices(text, place)
    if unit and _NUMBER.fullmatch(text):
        number = _number(text, name, unit, place, decimal_comma)
        return Band(number, number, True, True)
    match = _BAND.fullmatch(text)
    if unit is None or match is None or not (match[1] or match[4]) or (match[1] and ">" in text):
        raise _bad_key(place)
    ends = [_number(end, name, unit, place, decimal_comma) if end else None for end in (match[1], match[4])]
    closed = ["=" in (operator or "") for operator in (match[2], match[3])]
    if ">" in text:
        ends, closed = ends[::-1], closed[::-1]
    band = Band(Band.low if ends[0] is None else ends[0], Band.high if ends[1] is None else ends[1], *closed)
    if band.low >= band.high:
        raise _bad_key(place)
    return band


def _bad_key(place: Place) -> KuicheckError:
    remedy = Text(
        "Write a choice, a number, a band such as `800 <= x < 1200`, or `*` for any.",
        "選択肢、数値、`800 <= x < 1200` の形の範囲、またはすべてを表す `*` を書いてください。",
    )
    return error("This is not a key.", "キーとして解釈できません。", place, remedy)


def _value_cell(place: Place, name: str, unit: Unit | None, decimal_comma: bool) -> Cell:
    text = normalise(place.excerpt)
    if text in ("", "-", "—", "―", "ー"):
        return Blank.EMPTY
    if text == Blank.ILLEGIBLE.value:
        return Blank.ILLEGIBLE
    if unit is None:
        return _choices(text, place)
    if _NUMBER.fullmatch(text) and "*" not in text:
        return _number(text, name, unit, place, decimal_comma)
    from kuicheck.parser.rules import parse_formula

    return parse_formula(text, place)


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


def _interpolated_key(item: Item, keys: tuple[TableColumn, ...]) -> int | None:
    chosen = item.modifiers.interpolate
    if chosen is None:
        return None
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
