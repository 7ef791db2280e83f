"""What engineers call a pack's inputs, values and choices in their own sheets."""

from dataclasses import dataclass

from kuicheck.parser.errors import Place, error
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.sheets.grids import read_grid
from kuicheck.parser.text import Text

FILE_NAME = "everyday-names"
"""No table can have this name."""
COLUMNS = ("name", "option", "words", "symbols")


@dataclass(frozen=True)
class EverydayName:
    name: str
    option: str
    """Empty where the words are for the input or value itself."""
    words: tuple[str, ...]
    symbols: tuple[str, ...]
    place: Place


def read_everyday_names(file: PackFile) -> list[EverydayName]:
    grid = read_grid(file)
    header = [normalise(cell).lower() for cell in grid.rows[0]]
    if not set(COLUMNS) <= set(header):
        names = ",".join(COLUMNS)
        remedy = Text(f"Start it with the line `{names}`.", f"1 行目を `{names}` にしてください。")
        raise error(
            "The header of the everyday names is wrong.",
            "別名一覧の見出しが違います。",
            grid.place(0, 0),
            remedy,
        )
    found = []
    for row in range(1, len(grid.rows)):
        places = [grid.place(row, header.index(name)) for name in COLUMNS]
        name, option, words, symbols = (normalise(place.excerpt).strip() for place in places)
        found.append(EverydayName(name, option, _listed(words), _listed(symbols), places[0]))
    return found


def _listed(cell: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in cell.split("|") if word.strip())
