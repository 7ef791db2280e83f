"""The class of a soil name, from tables that users can edit."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import Place, error, shortened
from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.sheets.grids import read_grid
from kuicheck.parser.text import Text

SHIPPED_TABLE = Path(__file__).with_name("soil_names.csv")
_HEADERS = ({"name", "土質名"}, {"class", "分類"})
_ADMIXTURE, _SUFFIX = "admixture", "suffix"
_SEPARATORS = ("·", "、", ",")
_LONGEST_NAME = 80


def name_key(name: str) -> str:
    """Equal for names that differ only in width, case or spacing."""
    return "".join(normalise(name).replace("〜", "~").split()).casefold()


@dataclass(frozen=True)
class SoilNames:
    rows: dict[str, Entry]
    """The class of each word, and where it was given. An empty class means that the name is asked for."""
    files: tuple[PackFile, ...]

    @property
    def classes(self) -> list[str]:
        found = dict.fromkeys(entry.text for entry in self.rows.values())
        return [name for name in found if name not in ("", _ADMIXTURE, _SUFFIX)]

    def class_of(self, name: str) -> Entry | None:
        """Of the whole name, or else of its main soil if every word before that is a known qualifier."""
        key = name_key(name)
        for start in self._after_qualifiers(key):
            if (entry := self.rows.get(key[start:])) is not None:
                return entry if entry.text in self.classes else None
        return None

    def as_csv(self, names: Iterable[str]) -> str:
        """The table, headed by those of `names` that it cannot class."""
        unclassed = {name_key(name): "" for name in names if self.class_of(name) is None}
        rows = unclassed | {key: entry.text for key, entry in self.rows.items()}
        text = io.StringIO()
        # A spreadsheet would run a name that starts like a formula.
        safe = ((key.replace("·", "・"), soil) for key, soil in rows.items() if key[:1] not in "=+-@")
        csv.writer(text).writerows([("name", "class"), *safe])
        return text.getvalue()

    def _after_qualifiers(self, key: str) -> list[int]:
        """Where the main soil may start: in 砂・礫混じりシルト質粘土, at 砂, シルト or 粘土."""
        suffixes = [word for word, entry in self.rows.items() if entry.text == _SUFFIX]
        words = [word for word, entry in self.rows.items() if entry.text != _SUFFIX]
        mains, word_starts = {0}, {0}
        for start in range(min(len(key), _LONGEST_NAME)):
            if start in word_starts:
                for end in (start + len(word) for word in words if key.startswith(word, start)):
                    mains |= {end + len(suffix) for suffix in suffixes if key.startswith(suffix, end)}
                    word_starts |= mains | ({end + 1} if key.startswith(_SEPARATORS, end) else set())
        return sorted(mains)


def soil_names(own: PackFile | None = None) -> SoilNames:
    """The shipped table, with the rows of the user's own laid over it."""
    files = (PackFile(f"kuicheck/{SHIPPED_TABLE.name}", SHIPPED_TABLE.read_bytes()), *([own] if own else []))
    rows: dict[str, Entry] = {}
    for file in files:
        rows |= _cached_rows(file)
    return SoilNames(rows, files)


def _cached_rows(file: PackFile) -> dict[str, Entry]:
    # Reading a grid imports pandas, which a cached audit otherwise does without.
    return cached(("soil names", file.name, file.hash), lambda: _rows(file))


def _rows(file: PackFile) -> dict[str, Entry]:
    grid = read_grid(file)
    for start, row in enumerate(grid.rows):
        found = [[index for index, cell in enumerate(row) if name_key(cell) in words] for words in _HEADERS]
        if all(len(columns) == 1 for columns in found):
            grid = grid.starting_at(start + 1)
            (names,), (classes,) = found
            break
    else:
        raise error(
            "The table needs one column `name` and one column `class`.",
            "`name` (土質名) と `class` (分類) の列が 1 つずつ必要です。",
            Place(file.name, grid.lines[0]),
            Text("Start it with the line `name,class`.", "先頭の行を `name,class` としてください。"),
        )
    rows: dict[str, Entry] = {}
    for index, row in enumerate(grid.rows):
        key, soil = name_key(row[names]), normalise(row[classes]).strip().casefold()
        if key in rows and rows[key].text != soil:
            raise error(
                f"`{shortened(row[names])}` has another class in line {rows[key].place.line}.",
                f"`{shortened(row[names])}` には {rows[key].place.line} 行目で別の分類があります。",
                grid.place(index, names),
                Text("Remove one.", "どちらかを削除してください。"),
            )
        if key:
            rows[key] = Entry(soil, Place(file.name, grid.lines[index]))
    return rows
