"""The class of a soil name, from tables that users can edit."""

import csv
import functools
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from kuicheck.parser.borings.log import Layer
from kuicheck.parser.borings.soil_classes import CLASSES, ORIGINS, ROCKS, Soil
from kuicheck.parser.borings.soil_phrases import ROLES, classes_named, read_phrase
from kuicheck.parser.errors import Place, error, shortened
from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.sheets.grids import read_grid
from kuicheck.parser.text import Text

SHIPPED_TABLE = Path(__file__).with_name("soil_names.csv")
_HEADERS = ({"name", "土質名"}, {"class", "分類"})
_GRAINS = ("clay", "sand", "gravel")
_UNSOUND = ("waste", "fill", "talus")


def name_key(name: str) -> str:
    """Equal for names that differ only in width, case or spacing."""
    return "".join(normalise(name).replace("〜", "~").split()).casefold()


def _row_key(cell: str) -> str:
    """A symbol is in brackets and keeps its case: SC is clayey sand, and Sc may be scoria."""
    plain = "".join(normalise(cell).split())
    return plain if plain.isascii() and plain[:1] + plain[-1:] == "[]" else name_key(cell)


@dataclass(frozen=True)
class SoilNames:
    rows: dict[str, Soil]
    """Each word and symbol. An empty class means that the name is asked for."""
    files: tuple[PackFile, ...]
    _read: dict[str, Soil | None] = field(default_factory=dict, compare=False, repr=False)

    @functools.cached_property
    def classes(self) -> list[str]:
        found = dict.fromkeys([*CLASSES, *(soil.kind for soil in self.rows.values())])
        return [name for name in found if name not in ("", *ROLES)]

    def soil_of(self, layer: Layer) -> Soil | None:
        """By its name. The symbol counts where that does not tell, tells only the origin, or leaves out a weakness."""
        named, symbolised = self._by_name(layer.name), self._by_symbol(layer)
        if named is None:
            understood = classes_named(name_key(layer.name), self.rows)
            return symbolised if symbolised and understood <= {symbolised.kind} else None
        if symbolised and named.kind in _GRAINS and symbolised.kind in _UNSOUND:
            return replace(symbolised, material=named.kind)
        if symbolised and named.kind in ROCKS and symbolised.kind in ROCKS[: min(ROCKS.index(named.kind), 2)]:
            return replace(symbolised, also=named.also)
        is_bare = named.kind in (*ORIGINS, "unsorted") and name_key(layer.name) in self.rows
        if is_bare and symbolised and symbolised.kind in _GRAINS:
            return replace(named, material=symbolised.kind, by_symbol=True)
        return named if named.kind else None

    def symbol_against(self, layer: Layer) -> Soil | None:
        """What the symbol says, where the name is followed though it says a soil or rock of another sort."""
        named, symbolised = self._by_name(layer.name), self._by_symbol(layer)
        if not (named and symbolised) or symbolised.kind in (named.kind, "topsoil"):
            return None
        if named.kind in _GRAINS:
            return None if symbolised.kind in _UNSOUND else symbolised
        return symbolised if named.kind == "rock" and symbolised.kind not in ROCKS else None

    def _by_name(self, name: str) -> Soil | None:
        if (key := name_key(name)) not in self._read:
            whole = self.rows.get(key)
            self._read[key] = whole if whole and whole.kind not in ROLES else read_phrase(key, self.rows)
        return self._read[key]

    def _by_symbol(self, layer: Layer) -> Soil | None:
        symbol = "".join(normalise(layer.symbol).split()).strip("()[]")
        first = re.split("[-_]", symbol)[0].rstrip("123")
        soil = self.rows.get(f"[{symbol}]") or self.rows.get(f"[{first}]")
        # Below the surface, the symbol of top soil is also that of sand with fines.
        if soil is None or soil.kind in ("", *ROLES) or (soil.kind == "topsoil" and layer.top > 0):
            return None
        return replace(soil, by_symbol=True)

    def as_csv(self, layers: Iterable[Layer]) -> str:
        """The table, headed by the names of those `layers` that it cannot class."""
        rows = {name_key(layer.name): ("", "") for layer in layers if self.soil_of(layer) is None}
        rows |= {key: (soil.kind, soil.also) for key, soil in self.rows.items()}
        text = io.StringIO()
        # A spreadsheet would run a name that starts like a formula.
        safe = ((key.replace("·", "・"), *soil) for key, soil in rows.items() if key[:1] not in "=+-@")
        csv.writer(text).writerows([("name", "class", "also"), *safe])
        return text.getvalue()


def soil_names(own: PackFile | None = None) -> SoilNames:
    """The shipped table, with the rows of the user's own laid over it."""
    files = (PackFile(f"kuicheck/{SHIPPED_TABLE.name}", SHIPPED_TABLE.read_bytes()), *([own] if own else []))
    rows: dict[str, Soil] = {}
    for file in files:
        rows |= _cached_rows(file)
    return SoilNames(rows, files)


@functools.lru_cache(maxsize=8)
def _cached_rows(file: PackFile) -> dict[str, Soil]:
    # Reading a grid imports pandas, which a cached audit otherwise does without.
    return cached(("soil names", file.name, file.hash), lambda: _rows(file))


def _rows(file: PackFile) -> dict[str, Soil]:
    grid = read_grid(file)
    for start, row in enumerate(grid.rows):
        found = [[index for index, cell in enumerate(row) if name_key(cell) in words] for words in _HEADERS]
        if all(len(columns) == 1 for columns in found):
            grid = grid.starting_at(start + 1)
            (names,), (classes,) = found
            wider = [index for index, cell in enumerate(row) if name_key(cell) == "also"]
            break
    else:
        raise error(
            "The table needs one column `name` and one column `class`.",
            "`name` (土質名) と `class` (分類) の列が 1 つずつ必要です。",
            Place(file.name, grid.lines[0]),
            Text("Start it with the line `name,class`.", "先頭の行を `name,class` としてください。"),
        )
    rows: dict[str, Soil] = {}
    for index, row in enumerate(grid.rows):
        key, soil = _row_key(row[names]), normalise(row[classes]).strip().casefold()
        if key in rows and rows[key].kind != soil:
            raise error(
                f"`{shortened(row[names])}` has another class in line {rows[key].place.line}.",
                f"`{shortened(row[names])}` には {rows[key].place.line} 行目で別の分類があります。",
                grid.place(index, names),
                Text("Remove one.", "どちらかを削除してください。"),
            )
        if key:
            also = name_key(row[wider[0]]) if wider else ""
            rows[key] = Soil(soil, Place(file.name, grid.lines[index]), also=also)
    return rows
