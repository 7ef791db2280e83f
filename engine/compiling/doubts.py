"""The statements that `usual`, `doubted` and `supplied` stand for, and which doubts a checklist can hold."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from kuicheck.engine.compiling.checking.names import Names
from kuicheck.parser.errors import Place, error
from kuicheck.parser.language.rules import parse_formula
from kuicheck.parser.language.statements import Condition, Definition, Item, Margin, Modifiers, Suspicion
from kuicheck.parser.language.syntax import Call, Expr, Lookup, Name, Over
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.text import Text


def companions(item: Item, taken: Collection[str]) -> Iterator[Item]:
    """What goes wherever this statement goes: the figure to set beside a typed one, and the doubt about it."""
    if not isinstance(item, Definition):
        return
    own = item.modifiers
    if item.keyword == "value" and own.supplied is None and (own.usual or own.doubted):
        raise error(
            f"No design gives `{item.name}`, so there is nothing to doubt.",
            f"`{item.name}` は設計で与える値ではないため、確認の対象になりません。",
            item.place,
            Text("Add `supplied`, or write a `doubt`.", "`supplied` を付けるか、`doubt` を書いてください。"),
        )
    formula = item.expr or own.default
    if own.doubted and (formula is None or own.solve or item.declared.kind != "number"):
        raise error(
            "`doubted` needs a number with a formula or a default, and no `solve`.",
            "`doubted` は、式か既定値があり `solve` のない数値にだけ付けられます。",
            own.doubted[0].place,
            Text("State its range with `usual`.", "範囲は `usual` で書いてください。"),
        )
    is_supplied = own.supplied is not None and not own.solve and _computed_name(item) not in taken
    if formula and (own.doubted or is_supplied):
        yield _computed(item, formula)
    if conditions := (*own.usual, *(_within(item, margin) for margin in own.doubted)):
        assert item.clause is not None
        yield Suspicion(
            keyword="doubt",
            name=f"{item.name}_doubt",
            place=replace(item.place, cell="usual"),
            modifiers=Modifiers(label=own.label or Text(item.name), when=(_given(item),)),
            clause=replace(item.clause, modifiers=Modifiers()),
            file=item.file,
            pack=item.pack,
            edition=item.edition,
            conditions=conditions,
            subject=item.name,
        )


def followed_by(item: Item) -> str:
    """The input or value that this statement goes with, if any."""
    follows = item.modifiers.follows
    return (
        item.beside
        or (item.subject if isinstance(item, Suspicion) else "")
        or (follows.name if follows else "")
    )


def _computed_name(item: Definition) -> str:
    return f"{item.name}_computed"


def _formula(text: str, place: Place) -> Expr:
    return parse_formula(text, replace(place, cell=place.cell or text))


def _given(item: Definition) -> Expr:
    return _formula(f"given({item.name})", item.place)


def _computed(item: Definition, formula: Expr) -> Definition:
    own, is_input = item.modifiers, item.keyword == "input"
    assert item.clause is not None
    mark = Text(", by default", " (既定値)") if is_input else Text(", as computed", " (計算値)")
    modifiers = replace(
        own,
        label=(own.label or Text(item.name)) + mark,
        when=(_given(item), *own.when),
        valid=() if is_input else own.valid,
        require=(),
        notes=(),
        default=None,
        supplied=None,
        usual=(),
        doubted=(),
    )
    return replace(
        item,
        keyword="value",
        name=_computed_name(item),
        place=replace(item.place, cell="computed"),
        symbol=item.symbol and item.symbol + ("," if "_" in item.symbol else "_") + "calc",
        declared=replace(item.declared, bounds=(), integer=False),
        expr=formula,
        modifiers=modifiers,
        clause=replace(item.clause, modifiers=Modifiers()) if is_input else item.clause,
        beside=item.name,
    )


def _within(item: Definition, margin: Margin) -> Condition:
    bounds = (*item.declared.bounds, *(item.modifiers.supplied or ()))
    is_signed = not any(">" in bound.operator and bound.value >= 0 for bound in bounds)
    typed, computed = (f"abs({name})" if is_signed else name for name in (item.name, _computed_name(item)))
    sign, side = (
        ("<=", Text("more", "を上回って")) if margin.side == "above" else (">=", Text("less", "を下回って"))
    )
    other = Text("default", "既定値") if item.keyword == "input" else Text("computed figure", "計算値")
    return Condition(
        _formula(f"{typed} {sign} {float(margin.percent) / 100:g} * {computed}", margin.place),
        Text(
            f"It is {side.en} than {margin.percent} % of the {other.en}.",
            f"{other.ja}の {margin.percent} % {side.ja}います。",
        ),
    )


def words_defined(packs: Collection[Pack]) -> set[str]:
    """The names and symbols in any of their files, withdrawn ones too."""
    items = [item for pack in packs for item in (*pack.items, *pack.withdrawn) if item.namespace == "value"]
    defined = {word for item in items for word in (item.name, getattr(item, "symbol", ""))}
    return defined | {_computed_name(item) for item in items if isinstance(item, Definition)}


def within_reach(doubt: Suspicion, names: Names, defined: Collection[str]) -> Suspicion | None:
    """Without the conditions that name something `defined` which this checklist does not have."""

    def is_beyond(formula: Expr) -> bool:
        return any(word in defined and not names.has(word) for word in words_in(formula))

    kept = tuple(condition for condition in doubt.conditions if not is_beyond(condition.expr))
    if not kept or any(map(is_beyond, (*doubt.modifiers.when, *doubt.modifiers.concerns))):
        return None
    return replace(doubt, conditions=kept)


def words_in(formula: Expr) -> Iterator[str]:
    for node in formula.walk():
        match node:
            case Name(name=word) | Call(function=word) | Lookup(table=word) | Over(rows=word):
                yield from (word, word.partition(".")[0])
