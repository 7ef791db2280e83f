"""The names and symbols that a checklist's rule files define."""

from collections import defaultdict

from kuicheck.engine.program.builtins import SMOOTH, STEPWISE
from kuicheck.engine.program.kinds import Kind
from kuicheck.parser.errors import Place, error, suggest
from kuicheck.parser.language.statements import Declared, Definition, Item
from kuicheck.parser.packs.amending import duplicate
from kuicheck.parser.text import Text

CONSTANTS = ("pi", "π", "true", "false", "undefined")
SPECIAL_FUNCTIONS = ("given", "cumulative", "previous")
_RESERVED_TABLES = ("cases", "inputs", "reported", "sign_offs")


class Names:
    def __init__(self, items: list[Item]) -> None:
        self._items: dict[tuple[str, str], Item] = {}
        self._symbols = defaultdict[str, list[Definition]](list)
        for item in items:
            if item.name:
                self._add(item)
        for item in items:
            is_variable = item.keyword != "function" and not item.beside
            if isinstance(item, Definition) and item.symbol not in ("", item.name) and is_variable:
                self._add_symbol(item)

    def take(self, item: Item) -> None:
        """One from another checklist, whose symbol means something only there."""
        self._items[item.namespace, item.name] = item

    def named(self, namespace: str, name: str) -> Item | None:
        return self._items.get((namespace, name))

    def _add(self, item: Item) -> None:
        key = item.namespace, item.name
        if key in self._items and item.keyword != "example":
            raise duplicate(item.name, item.place, self._items[key].place)
        reserved = {"function": (*SMOOTH, *STEPWISE, *SPECIAL_FUNCTIONS), "rows": _RESERVED_TABLES}
        if item.name in (*CONSTANTS, *reserved.get(item.keyword, ())):
            raise _reserved(item.name, item.place)
        self._items[key] = item

    def check_owner(self, item: Item) -> None:
        owner = item.name.rpartition(".")[0]
        if owner and item.keyword not in ("input", "value", "check", "judge", "doubt", "analysis"):
            raise error(
                f"The name of a {item.keyword} cannot hold a point.",
                f"{item.keyword} の名前に `.` は使えません。",
                item.place,
            )
        if owner:
            self.find(owner, ("rows",), item.place)

    def _add_symbol(self, item: Definition) -> None:
        if item.symbol in CONSTANTS:
            raise _reserved(item.symbol, item.place)
        named = self._items.get(("value", item.symbol))
        for other in (*self._symbols[item.symbol], named):
            if other and (other is named or _same_clause(item, other)):
                raise duplicate(item.symbol, item.place, other.place)
        self._symbols[item.symbol].append(item)

    def has(self, word: str) -> bool:
        return ("value", word) in self._items or word in self._symbols

    def get(self, name: str, *keywords: str) -> Item | None:
        item = self._items.get(("value", name))
        return item if item and item.keyword in keywords else None

    def find(self, name: str, keywords: tuple[str, ...], place: Place) -> Item:
        if item := self.get(name, *keywords):
            return item
        known = [item.name for item in self._items.values() if item.keyword in keywords]
        declare = Text(f"Declare it with `{keywords[0]}`.", f"`{keywords[0]}` で宣言してください。")
        raise error(
            f"There is no {keywords[0]} `{name}`.",
            f"{keywords[0]} `{name}` は定義されていません。",
            place,
            suggest(name, known, declare),
        )

    def variable(self, name: str, within: Item, place: Place) -> Definition | None:
        """By name, or by symbol: the clause's own first, then the file's, then the checklist's."""
        item = self.get(name, "input", "value")
        if isinstance(item, Definition):
            return item
        everywhere = self._symbols.get(name, [])
        in_file = [other for other in everywhere if (other.file, other.pack) == (within.file, within.pack)]
        in_file = in_file or [other for other in everywhere if other.file == within.file]
        found = [other for other in in_file if _same_clause(other, within)] or in_file or everywhere
        if len(found) > 1:
            listed = ", ".join(f"`{other.name}`" for other in found)
            raise error(
                f"The symbol `{name}` stands for several things: {listed}.",
                f"記号 `{name}` は複数の値を指します: {listed}",
                place,
                Text("Write the one you mean by its name.", "記号ではなく名前で書いてください。"),
            )
        return found[0] if found else None

    def has_symbol_near(self, symbol: str, within: Item) -> bool:
        return any(other.file == within.file for other in self._symbols.get(symbol, ()))

    def known(self) -> list[str]:
        variables = [item.name for item in self._items.values() if item.keyword in ("input", "value")]
        return [*variables, *self._symbols, *CONSTANTS]

    def functions(self) -> list[str]:
        own = [item.name for item in self._items.values() if item.keyword == "function"]
        return [*own, *SMOOTH, *STEPWISE, *SPECIAL_FUNCTIONS, "next", "this", "atan2"]

    def options(self, declared: Declared, item: Item) -> dict[str, Text]:
        """The options of a choice, which may be those of another one."""
        if declared.like:
            other = self.variable(declared.like.name, item, declared.like.place)
            if other is None or not other.modifiers.options:
                raise error(
                    f"`{declared.like.name}` is not a choice that lists its options.",
                    f"`{declared.like.name}` は option を列挙した選択肢ではありません。",
                    declared.like.place,
                    suggest(declared.like.name, self.known()),
                )
            return dict(other.modifiers.options)
        listed = item.modifiers.options if isinstance(item, Definition) and declared is item.declared else ()
        if (declared.kind == "choice") != bool(listed) or len(dict(listed)) < len(listed):
            raise error(
                "A `choice` needs its options, each listed once, and nothing else takes any.",
                "`choice` には option を重複なく列挙します。それ以外に option は付けられません。",
                item.place,
                Text(
                    'Write `option sand "Sand" ja "砂"` lines under it, or `like other_choice`.',
                    '`option sand "Sand" ja "砂"` の行を続けるか、`like 他の選択肢` と書いてください。',
                ),
            )
        return dict(listed)

    def kind(self, declared: Declared, item: Item) -> Kind:
        return Kind(declared.kind, declared.unit, tuple(self.options(declared, item)))


def _same_clause(a: Item, b: Item) -> bool:
    return a.file == b.file and a.clause is not None and b.clause is not None and a.clause.id == b.clause.id


def _reserved(name: str, place: Place) -> Exception:
    return error(
        f"`{name}` is reserved.",
        f"`{name}` は予約語です。",
        place,
        Text("Choose another name.", "別の名前にしてください。"),
    )
