"""A pack's register: every numbered part of its document, and what the pack does with it."""

from dataclasses import dataclass

from kuicheck.parser.errors import Place, Problem, error, suggest
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.language.statements import Item
from kuicheck.parser.packs.amending import duplicate
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.sheets.grids import read_grid
from kuicheck.parser.text import Text

COLUMNS = ("id", "kind", "status", "en", "ja")
KINDS = {
    "clause": Text("clause", "条項"),
    "equation": Text("equation", "式"),
    "table": Text("table", "表"),
    "figure": Text("figure", "図"),
}
STATUSES = {
    "computed": Text("computed", "計算"),
    "judgement": Text("judgement", "判断"),
    "informative": Text("informative", "参考"),
    "refers-elsewhere": Text("refers elsewhere", "他の基準による"),
}


@dataclass(frozen=True)
class RegisterEntry:
    id: str
    kind: str
    status: str
    title: Text
    place: Place


def read_register(pack: Pack) -> dict[str, RegisterEntry]:
    """An edition's entry takes the place of its base's."""
    entries: dict[str, RegisterEntry] = {}
    editions: dict[str, tuple[str, str]] = {}
    for file in pack.registers:
        for entry in _entries(file):
            if editions.get(entry.id) == (file.pack, file.edition):
                raise duplicate(entry.id, entry.place, entries[entry.id].place)
            entries[entry.id], editions[entry.id] = entry, (file.pack, file.edition)
    return entries


def _entries(file: PackFile) -> list[RegisterEntry]:
    grid = read_grid(file)
    header = [normalise(cell).lower() for cell in grid.rows[0]]
    if not set(COLUMNS) <= set(header):
        names = ",".join(COLUMNS)
        remedy = Text(f"Start it with the line `{names}`.", f"1 行目を `{names}` にしてください。")
        raise error(
            "The register's header is wrong.", "収録一覧の見出しが違います。", grid.place(0, 0), remedy
        )
    entries = []
    for row in range(1, len(grid.rows)):
        number, kind, status, en, ja = (grid.place(row, header.index(name)) for name in COLUMNS)
        for cell, known in ((kind, KINDS), (status, STATUSES)):
            if cell.excerpt not in known:
                word = cell.excerpt
                raise error(
                    f"`{word}` is not allowed here.",
                    f"ここに `{word}` は書けません。",
                    cell,
                    suggest(word, known),
                )
        title = Text(en.excerpt, ja.excerpt)
        entries.append(RegisterEntry(normalise(number.excerpt), kind.excerpt, status.excerpt, title, number))
    return entries


def register_disagreements(pack: Pack) -> list[Problem]:
    """Where the register claims more or less than the rules do."""
    register = read_register(pack)
    cited: dict[str, list[Item]] = {}
    for item in pack.items:
        if item.clause and item.keyword != "example":
            heading = (
                ()
                if item.keyword in ("doubt", "apply", "repeat")
                else (item.clause.id, *item.clause.modifiers.refs)
            )
            for number in (*heading, *item.modifiers.refs):
                cited.setdefault(normalise(number), []).append(item)
    problems = [
        Problem(
            Text(
                f"`{number}` is cited but is not in the register.",
                f"`{number}` は引用されていますが収録一覧にありません。",
            ),
            items[0].place,
            suggest(number, register, Text("Add a row for it.", "収録一覧に行を追加してください。")),
        )
        for number, items in cited.items()
        if number not in register
    ]
    withdrawn = any(pack.withdrawals)
    for entry in register.values():
        keywords = {item.keyword for item in cited.get(entry.id, ())} - {"doubt", "apply", "repeat"}
        computes = keywords & {"check", "value", "table", "function", "analysis", "plot"}
        allowed = ["computed"] if computes else ["judgement"] if "judge" in keywords else list(STATUSES)[2:]
        if keywords == {"input"} or keywords == {"input", "rows"} or (not keywords and entry.id in cited):
            allowed.append("computed")
        inherited_and_gone = withdrawn and not keywords and entry.place.file not in _own_registers(pack)
        if entry.status not in allowed and not inherited_and_gone:
            problems.append(
                Problem(
                    Text(
                        f"The register lists `{entry.id}` as {entry.status}, but by the rules it is {' or '.join(allowed)}.",
                        f"収録一覧では `{entry.id}` は {entry.status} ですが、規則からは {' か '.join(allowed)} になります。",
                    ),
                    entry.place,
                    Text(
                        "Correct the register, or cite it with `clause` or `ref`.",
                        "収録一覧を直すか、`clause` か `ref` で引用してください。",
                    ),
                )
            )
    return problems


def _own_registers(pack: Pack) -> list[str]:
    return [file.name for file in pack.registers if f"{file.pack}@{file.edition}" == pack.edition.id]
