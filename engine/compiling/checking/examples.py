"""The examples that a checklist runs, with their names resolved."""

from dataclasses import replace

from kuicheck.engine.compiling.checking.names import Names
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.errors import Place, error, suggest
from kuicheck.parser.language.statements import Example, Expectation, Given, Item
from kuicheck.parser.packs.amending import duplicate
from kuicheck.parser.text import Text


def resolved_examples(
    included: list[Item], names: Names, program: Program, withdrawn: list[Item]
) -> list[Example]:
    earlier: dict[tuple[str, str], Example] = {}
    examples, lost = [], list(withdrawn)
    for item in included:
        if not isinstance(item, Example) or (
            item.checklist and item.checklist.name != program.checklist.name
        ):
            continue
        is_inherited = f"{item.pack}@{item.edition}" != program.edition.id
        kept = _without(item, withdrawn, names, program) if is_inherited else item
        if (
            is_inherited
            and item.based_on
            and any(each.keyword == "example" and each.name == item.based_on.name for each in lost)
        ):
            lost.append(item)
            continue
        example = _Resolver(kept, names, program).resolve(_base(item, earlier))
        if item.name:
            if (item.file, item.name) in earlier:
                raise duplicate(item.name, item.place, earlier[item.file, item.name].place)
            earlier[item.file, item.name] = example
        if example.expectations:
            examples.append(example)
        elif not (item.name or item.expectations):
            remedy = Text("Add an `expect` line.", "`expect` の行を加えてください。")
            raise error(
                "The example expects nothing.", "この例には期待する結果がありません。", item.place, remedy
            )
    return examples


def _without(example: Example, withdrawn: list[Item], names: Names, program: Program) -> Example:
    """An inherited example, less what it says about statements that the edition no longer has."""
    words = (word for item in withdrawn for word in (item.name, getattr(item, "symbol", "")))
    gone = {word for word in words if not names.has(word)}

    def remaining(givens: tuple[Given, ...], prefix: str = "") -> tuple[Given, ...]:
        return tuple(given for given in givens if not gone & {given.name, prefix + given.name})

    return replace(
        example,
        givens=remaining(example.givens),
        rows=tuple((t, remaining(row, f"{t.name}.")) for t, row in example.rows if t.name not in gone),
        expectations=tuple(
            each
            for each in example.expectations
            if (each.name in program.signable if each.verdict else each.name not in gone)
        ),
    )


def _base(item: Example, earlier: dict[tuple[str, str], Example]) -> Example | None:
    if item.based_on is None:
        return None
    name = item.based_on.name
    elsewhere = [example for (_, other), example in earlier.items() if other == name]
    if base := earlier.get((item.file, name), elsewhere[-1] if elsewhere else None):
        return base
    raise error(
        f"No example `{name}` comes before this one.",
        f"これより前に例 `{name}` はありません。",
        item.based_on.place,
        suggest(name, [other for _, other in earlier]),
    )


class _Resolver:
    def __init__(self, item: Example, names: Names, program: Program) -> None:
        self._item, self._names, self._program = item, names, program

    def resolve(self, base: Example | None) -> Example:
        item = self._item
        rows = tuple(
            (table, tuple(self._given(given, table.name) for given in givens)) for table, givens in item.rows
        )
        givens = tuple(self._given(given, "") for given in item.givens)
        if base:
            own_tables, own_names = {table.name for table, _ in rows}, {given.name for given in givens}
            rows = tuple(row for row in base.rows if row[0].name not in own_tables) + rows
            givens = tuple(given for given in base.givens if given.name not in own_names) + givens
        return replace(
            item, givens=givens, rows=rows, expectations=tuple(map(self._expectation, item.expectations))
        )

    def _variable(self, word: str, place: Place) -> str:
        found = self._names.variable(word, self._item, place)
        if found is None or found.name not in self._program.variables:
            checklist = self._program.checklist.name
            limit = Text(
                "If the example is for another checklist, add `in` and its name.",
                "別のチェックリスト用の例なら、`in` に続けてその名前を書いてください。",
            )
            raise error(
                f"The checklist `{checklist}` has no `{word}`.",
                f"チェックリスト `{checklist}` に `{word}` はありません。",
                place,
                suggest(word, self._program.variables, limit),
            )
        return found.name

    def _given(self, given: Given, table: str) -> Given:
        column = f"{table}.{given.name}"
        name = column if column in self._program.variables else self._variable(given.name, given.place)
        owner, _, short = name.rpartition(".")
        if owner != table:
            remedy = Text(
                "Give a child table's values with `row table: ...`.",
                "子表の値は `row 表の名前: ...` で与えます。",
            )
            raise error(
                f"`{name}` does not belong here.", f"`{name}` はここには書けません。", given.place, remedy
            )
        return replace(given, name=short)

    def _expectation(self, expected: Expectation) -> Expectation:
        if not expected.verdict:
            return replace(expected, name=self._variable(expected.name, expected.place))
        for word, known in (
            (expected.name, list(self._program.signable)),
            (expected.verdict, [v.word for v in Verdict]),
        ):
            if word not in known:
                raise error(
                    f"`{word}` is not a check or a verdict.",
                    f"`{word}` という照査や判定はありません。",
                    expected.place,
                    suggest(word, known),
                )
        return expected
