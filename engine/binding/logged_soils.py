"""The checklist's option for a layer of a log: as the design maps it, or else as the pack takes its class."""

from collections.abc import Sequence

from kuicheck.engine.binding import entries
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.compiled import Variable
from kuicheck.parser.borings.log import Layer
from kuicheck.parser.borings.soil_classes import CLASSES, Soil
from kuicheck.parser.borings.soil_names import name_key
from kuicheck.parser.borings.use import BoringUse
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import Problem
from kuicheck.parser.language.statements import MATERIAL, Taking
from kuicheck.parser.text import Text

_UNIFORM = ("clay", "sand", "gravel", "organic", "rock")


def option_of(variable: Variable, word: str) -> str | None:
    return entries.find_spelt(word, entries.spellings(variable.options.items()))


def soil_option(variable: Variable, use: BoringUse, layer: Layer, blows: Sequence[float]) -> Entry | Problem:
    """Or why there is none, with the line that would settle it.

    `blows` are the layer's N and that of its weakest test, since one refusal can lift the mean of soft ground.
    """
    mapped = {name_key(key): entry for key, entry in use.soils.items() if entry.text}
    soil, name = use.names.soil_of(layer), layer.name or layer.symbol
    classes = [word for word in (soil.kind, soil.also) if word] if soil else []
    for word in (name_key(layer.name), *classes):
        if (entry := mapped.get(word)) and (option := option_of(variable, entry.text)):
            return Entry(option, layer.name_place, note=_classed(name, Text(str(entry.place))))
    if soil is None:
        if not layer.name:
            return Problem(Text("it has no soil name", "土質名がありません"), layer.name_place)
        reason = Text("no table classes its name", "この土質名は分類表にありません")
        return Problem(reason, layer.name_place, _remedy(variable, layer.name))
    source = Text(str(soil.place))
    if soil.by_symbol:
        source += Text(f" from its symbol {layer.symbol}", f" と記号 {layer.symbol}")
    # Not by a label or a synonym: those are for what a person types.
    if option := next((word for word in classes if word in variable.options), None) or _own_class(
        variable, soil
    ):
        return Entry(option, layer.name_place, note=_classed(name, source))
    for taking in variable.item.modifiers.takes:
        if option := _taken(variable, taking, soil, blows):
            note = _classed(name, source) + Text(f" as {soil.label.en}. ", f"。{soil.label.ja}。")
            return Entry(option, layer.name_place, note=note + taking.reason)
    reason = Text(
        f"it is {soil.label.en} (`{soil.kind}`), and this checklist does not say how that counts here",
        f"{soil.label.ja} (`{soil.kind}`) をこの層でどう扱うかは、チェックリストでは決まりません",
    )
    # Two fills of one log may be quite unlike, so the answer is asked for by name.
    key = soil.also or (soil.kind if soil.kind in _UNIFORM or not layer.name else layer.name)
    return Problem(reason, layer.name_place, _remedy(variable, key))


def _own_class(variable: Variable, soil: Soil) -> str | None:
    """A user's table may name an option as the user would type it."""
    return None if soil.kind in CLASSES else option_of(variable, soil.kind)


def _taken(variable: Variable, taking: Taking, soil: Soil, blows: Sequence[float]) -> str | None:
    fits = all(
        blows and all(compare(n, bound.operator, bound.value) for n in blows) for bound in taking.spt_n
    )
    option = soil.material if taking.option.name == MATERIAL else taking.option.name
    is_named = any(name.name == soil.kind for name in taking.classes)
    return option if is_named and fits and option in variable.options else None


def _classed(name: str, source: Text) -> Text:
    return Text(f"{name}, classed by {source.en}", f"{name}の分類は {source('ja')} による")


def _remedy(variable: Variable, key: str) -> Text:
    options = ", ".join(variable.options)
    return Text(
        f'Under [boring.soils], write "{key}" = "..." with one of: {options}.',
        f'[boring.soils] に "{key}" = "..." と書いてください。選択肢: {options}',
    )
