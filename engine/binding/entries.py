"""One typed entry as the value of one variable."""

import functools
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from kuicheck.engine.binding.glossary import wording_key
from kuicheck.engine.program.batch import Figure
from kuicheck.engine.program.builtins import compare
from kuicheck.engine.program.compiled import Program, Variable, per_program
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, nearest, shortened, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.named_files import Folder, read_named
from kuicheck.parser.quantities import parse_quantity, unit_for
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.parser.units import parse_unit

TRUTH_WORDS = dict.fromkeys(["true", "yes", "1", "はい", "あり", "有", "有り", "○"], True) | dict.fromkeys(
    ["false", "no", "0", "いいえ", "なし", "無", "無し", "×"], False
)
_MOTION_SETTINGS = ("unit", "step", "component")


@functools.lru_cache(maxsize=8192)
def folded(text: str) -> str:
    """Equal for names that differ only in width, case or spacing."""
    return re.sub(r"[\s_]+", "_", normalise(text).strip()).casefold()


def spellings(labels: Iterable[tuple[str, Text]]) -> dict[str, str]:
    """Each name by its own spelling, and by its labels where no other name shares them."""
    pairs = list(labels)
    by_label: dict[str, set[str]] = {}
    for name, label in pairs:
        for spelling in (label.en, label.ja, name.rpartition(".")[2]):
            by_label.setdefault(folded(spelling), set()).add(name)
    unique = {spelling: min(names) for spelling, names in by_label.items() if spelling and len(names) == 1}
    own = [name.rpartition(".")[2] for name, _ in pairs]
    return unique | {short: name for short, (name, _) in zip(own, pairs, strict=True)}


@per_program
def input_spellings(program: Program, rows: str = "") -> dict[str, str]:
    return spellings((v.name, v.label) for v in program.inputs.values() if v.rows == rows)


def find_spelt(text: str, known: dict[str, str]) -> str | None:
    return known.get(text.strip()) or known.get(normalise(text).strip()) or known.get(folded(text))


def option_words(variable: Variable) -> dict[str, str]:
    """By `wording_key`, the option that each label or everyday name means, where it means only one."""
    labels = [(word, name) for name, label in variable.options.items() for word in (label.en, label.ja)]
    meanings: dict[str, set[str]] = {}
    for word, option in (*labels, *variable.everyday_options):
        meanings.setdefault(wording_key(word), set()).add(option)
    return {key: min(options) for key, options in meanings.items() if key and len(options) == 1}


def find_option(variable: Variable, text: str) -> str | None:
    if text in variable.options:
        return text
    return find_spelt(text, spellings(variable.options.items())) or option_words(variable).get(
        wording_key(text)
    )


def unknown_input(program: Program, key: str, rows: str, place: Place) -> KuicheckError:
    own = {name.rpartition(".")[2]: v for name, v in program.variables.items() if v.rows == rows}
    accepted = [name for name, variable in own.items() if variable.accepts_input]
    remedy = suggest(
        key,
        accepted,
        Text(
            f"`kuicheck new {program.name}` lists the inputs.",
            f"入力の一覧は `kuicheck new {program.name}` で表示できます。",
        ),
    )
    if key in own:
        remedy = Text(
            "It is computed. To compare your own figure with it, put that under [reported].",
            "これは計算される値です。ご自身の値と比べるには [reported] の下に書いてください。",
        )
    elif elsewhere := next((v for v in program.inputs.values() if v.name.rpartition(".")[2] == key), None):
        home = f"[[{elsewhere.rows}]]" if elsewhere.rows else "[inputs]"
        remedy = Text(f"It belongs under {home}.", f"{home} の下に書いてください。")
    elif by_symbol := [name for name in accepted if own[name].symbol == key]:
        remedy = suggest(by_symbol[0], by_symbol)
    elif label := nearest(key, labels := {own[name].label.ja: name for name in accepted}):
        remedy = remedy if key.isascii() else suggest(labels[label], accepted)
    shown = shortened(key)
    return error(
        f"`{shown}` is not an input of {program.name}.",
        f"`{shown}` は {program.name} の入力ではありません。",
        place,
        remedy,
    )


def read_entry(variable: Variable, entry: Entry, folder: Folder) -> object:
    """A number in SI, a truth value, the name of an option, or a motion."""
    try:
        if variable.kind.tag == "motion":
            return _motion(entry, folder)
        if variable.kind.tag != "number":
            return read_word(variable, entry)
        quantity = parse_quantity(entry.text, entry.place)
        value = quantity.number * unit_for(quantity, variable.unit, variable.name, entry.place).factor
        if not within_bounds(variable, np.float64(value)):
            raise out_of_bounds(variable, entry)
    except KuicheckError as failure:
        raise KuicheckError(
            *(replace(labelled(problem, variable), input=variable.name) for problem in failure.problems)
        ) from None
    return value


def labelled(problem: Problem, variable: Variable) -> Problem:
    """In Japanese, by the label that the user knows. The place shows what was typed."""
    said = problem.message("ja").replace(f"`{variable.name}`", f"`{variable.label.ja or variable.name}`", 1)
    return replace(problem, message=Text(problem.message.en, said))


def within_bounds(
    variable: Variable, values: np.typing.NDArray[np.float64] | np.float64
) -> np.typing.NDArray[np.bool_]:
    inside = np.isfinite(values)
    for bound in variable.bounds:
        inside = inside & compare(values, bound.operator, bound.value * variable.unit.factor)
    if variable.item.declared.integer:
        inside = inside & compare(
            values / variable.unit.factor, "==", np.round(values / variable.unit.factor)
        )
    return np.asarray(inside)


def bounds_text(variable: Variable) -> Text:
    parts = [Text(f"{bound.operator} {bound.value:g}{variable.unit.suffix}") for bound in variable.bounds]
    parts = [Text("a whole number", "整数"), *parts] if variable.item.declared.integer else parts
    return Text(", ".join(part("en") for part in parts), ", ".join(part("ja") for part in parts))


def out_of_bounds(variable: Variable, entry: Entry) -> KuicheckError:
    bounds = bounds_text(variable)
    return error(
        f"`{variable.name}` must be {bounds.en}, but is {entry.text}.",
        f"`{variable.name}` は {bounds.ja} でなければなりませんが、{entry.text} です。",
        entry.place,
        Text("Check its sign and its unit.", "符号と単位を確認してください。"),
    )


def read_word(variable: Variable, entry: Entry) -> bool | str:
    shown = shortened(entry.text)
    if variable.kind.tag == "boolean":
        if folded(entry.text) in TRUTH_WORDS:
            return TRUTH_WORDS[folded(entry.text)]
        remedy = Text("Write true or false.", "はい か いいえ (true か false) と書いてください。")
    elif option := find_option(variable, entry.text):
        return option
    else:
        remedy = _options_text(variable, entry.text)
    raise error(
        f"`{variable.name}` cannot be `{shown}`.",
        f"`{variable.name}` に `{shown}` は指定できません。",
        entry.place,
        remedy,
    )


def _options_text(variable: Variable, typed: str) -> Text:
    words = {name: Text(name, label.ja) for name, label in variable.options.items()}
    listed = joined(words.values(), ", ")
    known = {spelling: word for word in words.values() for spelling in (word.en, word("ja"))}
    near = known.get(nearest(typed, known) or "")
    meant = (
        Text(f"Did you mean `{near.en}`? ", f"`{near('ja')}` の誤りではありませんか。") if near else NO_TEXT
    )
    return meant + Text(f"The options are: {listed.en}.", f"選択肢: {listed.ja}")


def read_figure(variable: Variable, row: int | None, entry: Entry) -> Figure:
    if variable.kind.tag != "number":
        return Figure(variable.name, row, read_word(variable, entry), 0.0, entry)
    quantity = parse_quantity(entry.text, entry.place)
    factor = unit_for(quantity, variable.unit, variable.name, entry.place).factor
    return Figure(variable.name, row, quantity.number * factor, quantity.last_digit * factor, entry)


def _motion(entry: Entry, folder: Folder) -> object:
    from kuicheck.parser.motions.motion_files import read_motion

    for key in entry.settings:
        if key not in _MOTION_SETTINGS:
            raise error(
                f"`{key}` is not a setting of a motion.",
                f"`{key}` は地震波形の設定ではありません。",
                entry.place,
                suggest(key, _MOTION_SETTINGS),
            )
    step = None
    if "step" in entry.settings:
        quantity = parse_quantity(entry.settings["step"], entry.place)
        step = quantity.number * unit_for(quantity, parse_unit("s"), "step", entry.place).factor
    data = read_named(folder, entry.text, limits.MOTION_FILE_BYTES, entry.place)
    return read_motion(data, entry.text, entry.settings.get("unit"), step, entry.settings.get("component"))
