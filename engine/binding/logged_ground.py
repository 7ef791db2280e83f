"""Fills a checklist's layers, penetration tests and water level from the boring log that a design names."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.log_roles import Roles, input_spellings, short_name
from kuicheck.engine.binding.logged_tests import LoggedTests, logged_tests
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.borings.log import plain
from kuicheck.parser.borings.soil_names import name_key
from kuicheck.parser.borings.use import BoringUse, Slice
from kuicheck.parser.designs.design import ChildTable, Design
from kuicheck.parser.designs.design_files import design_from_mapping
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import KuicheckError, Problem, error, shortened, suggest
from kuicheck.parser.text import Text

_EVERY_LAYER = "all"


@dataclass
class LoggedGround:
    table: str = ""
    """The child table that `rows` are for; empty if the checklist has no layers."""
    rows: list[Entries] = field(default_factory=list)
    """By the input's name within the table. What the log does not settle is left out."""
    slices: list[Slice] = field(default_factory=list)
    """The part of the log behind each row."""
    tests: LoggedTests = field(default_factory=LoggedTests)
    inputs: Entries = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)
    """What is left out and how to give it, and what is odd in the log."""


def with_log(program: Program, design: Design) -> Design:
    """The design as if what it takes from its log had been typed into it. Doing it twice changes nothing."""
    if design.boring is None:
        return design
    ground, shared = _Filler(program, design, design.boring).fill(), design.shared
    rows = shared.tables.get(ground.table)
    if rows and rows.place != design.boring.place:
        raise error(
            f"`{ground.table}` is given both here and by [boring].",
            f"`{ground.table}` がここと [boring] の両方で与えられています。",
            rows.place,
            Text(
                "Add to a layer of the log, or change it, in a block such as [boring.layers.3].",
                "柱状図の層への追加や変更は [boring.layers.3] のようなブロックに書いてください。",
            ),
        )
    tables = {ground.table: ChildTable(tuple(ground.rows), design.boring.place)} if ground.table else {}
    if ground.tests.table:
        tables[ground.tests.table] = ChildTable(tuple(ground.tests.rows), design.boring.place)
    spellings = input_spellings(program, "")
    typed = {k: e for k, e in shared.inputs.items() if entries.find_spelt(k, spellings) not in ground.inputs}
    return replace(
        design, shared=replace(shared, inputs=typed | ground.inputs, tables=shared.tables | tables)
    )


def log_warnings(program: Program, design: Design) -> list[Problem]:
    return _Filler(program, design, design.boring).fill().warnings if design.boring else []


def ground_from_log(program: Program, data: bytes, name: str, settings: Mapping[str, Any]) -> LoggedGround:
    """For a log given as bytes, with the other keys of `[boring]` as `settings`. It reads no user's file."""
    name = name.strip() or "log"
    mapping = {"checklist": program.name, "boring": {**settings, "file": name}}
    design = design_from_mapping(mapping, {name: data})
    assert design.boring is not None
    return _Filler(program, design, design.boring).fill()


class _Filler:
    def __init__(self, program: Program, design: Design, use: BoringUse) -> None:
        self._program, self._design, self._use = program, design, use
        self._roles = Roles(program, use)
        self._ground = LoggedGround(warnings=self._roles.warnings)
        self._selectors_used: set[str] = set()

    def fill(self) -> LoggedGround:
        ground, program = self._ground, self._program
        ground.table = self._table()
        water = self._roles.input_for("groundwater_depth", "", "number")
        ground.tests = logged_tests(program, self._design, self._use, self._roles)
        if not (ground.table or water or ground.tests.table):
            raise error(
                f"{program.name} has neither `layers` nor `groundwater_depth` to take from a log.",
                f"{program.name} には、柱状図から取り込む `layers` も `groundwater_depth` もありません。",
                self._use.place,
                Text(
                    "Remove [boring], or give the checklist's own names under [boring.into].",
                    "[boring] を削除するか、チェックリストでの名前を [boring.into] に書いてください。",
                ),
            )
        if water:
            self._water(water)
        if ground.table:
            self._check_soils()
            ground.slices = self._use.slices()
            ground.rows = [self._row(part, number) for number, part in enumerate(ground.slices, start=1)]
            self._check_selectors()
        return ground

    def _table(self) -> str:
        stacked = [name for name, item in self._program.child_tables.items() if item.modifiers.stacked]
        return self._roles.name_for("layers", {name: name for name in stacked})

    @functools.cached_property
    def _soil(self) -> Variable | None:
        return self._roles.input_for("soil", self._ground.table, "choice")

    @functools.cached_property
    def _spt_n(self) -> Variable | None:
        return self._roles.input_for("spt_n", self._ground.table, "number")

    @functools.cached_property
    def _layer_inputs(self) -> dict[str, str]:
        return input_spellings(self._program, self._ground.table)

    def _water(self, variable: Variable) -> None:
        spellings, design = input_spellings(self._program, ""), self._design

        def gives(inputs: Entries) -> bool:
            return any(
                e.text and entries.find_spelt(k, spellings) == variable.name for k, e in inputs.items()
            )

        if gives(design.shared.inputs) or (design.cases and all(gives(case.inputs) for case in design.cases)):
            return
        found = self._use.water_depth()
        if isinstance(found, Entry):
            self._ground.inputs[variable.name] = found
        else:
            remedy = Text("You can give it under [inputs].", "[inputs] に直接入力することもできます。")
            self._roles.leave_open(variable, Text(""), found, remedy)

    def _row(self, part: Slice, number: int) -> Entries:
        stacked = self._program.child_tables[self._ground.table].modifiers.stacked
        assert stacked is not None
        row = {stacked.name: Entry(f"{plain(part.bottom - part.top)} m", part.layer.place, note=part.title)}
        logged: list[tuple[Variable, Entry | Problem]] = []
        if self._soil:
            logged.append((self._soil, self._option(self._soil, part)))
        if self._spt_n:
            logged.append((self._spt_n, self._use.n_value(part)))
        typed = self._typed(part, stacked.name)
        for variable, found in logged:
            name = short_name(variable.name)
            if name in typed and isinstance(found, Entry):
                instead = Text(
                    f"in place of the log's {found.text}", f"柱状図による {found.text} に代えて指定"
                )
                typed[name] = replace(typed[name], note=instead)
            elif isinstance(found, Entry):
                row[name] = found
            elif name not in typed:
                subject = Text(f" for row {number}, ", f"。{number} 行目、") + part.title
                give = Text(
                    f"If a check needs it, give `{name}` under [boring.layers.{part.label}].",
                    f"照査に必要な場合は [boring.layers.{part.label}] に `{name}` を書いてください。",
                )
                self._roles.leave_open(variable, subject, found, found.remedy or give)
        return row | typed

    def _option(self, soil: Variable, part: Slice) -> Entry | Problem:
        """The checklist's option for a layer: by its name or else its class, as the design maps either."""
        layer, mapped = (
            part.layer,
            {name_key(key): entry for key, entry in self._use.soils.items() if entry.text},
        )
        if not layer.name:
            return Problem(Text("it has no soil name", "土質名がありません"), layer.name_place)
        source = mapped.get(name_key(layer.name)) or self._use.names.class_of(layer.name)
        if source is None:
            key, reason = layer.name, Text("no table classes its name", "この土質名は分類表にありません")
        else:
            if name_key(layer.name) not in mapped:
                source = mapped.get(name_key(source.text), source)
            if option := _option_of(soil, source.text):
                note = Text(
                    f"{layer.name}, classed by {source.place}", f"{layer.name}の分類は {source.place} による"
                )
                return Entry(option, layer.name_place, note=note)
            key = source.text
            reason = Text(
                f"its class `{key}` is not an option of this checklist",
                f"分類 `{key}` はこのチェックリストの選択肢にありません",
            )
        options = ", ".join(soil.options)
        remedy = Text(
            f'Under [boring.soils], write "{key}" = "..." with one of: {options}.',
            f'[boring.soils] に "{key}" = "..." と書いてください。選択肢: {options}',
        )
        return Problem(reason, layer.name_place, remedy)

    def _typed(self, part: Slice, thickness: str) -> Entries:
        """What the design gives for a layer. The narrower selector wins."""
        narrow = [name_key(part.layer.name), str(part.layer.number), part.label]
        kind = self._use.names.class_of(part.layer.name)
        soils = [name_key(kind.text)] if kind else []
        if self._soil:
            chosen = self._merged([_EVERY_LAYER, *narrow], thickness).get(short_name(self._soil.name))
            found = chosen or self._option(self._soil, part)
            if isinstance(found, Entry):
                soils = [name_key(_option_of(self._soil, found.text) or found.text)]
        return self._merged([_EVERY_LAYER, *soils, *narrow], thickness)

    def _merged(self, selectors: list[str], thickness: str) -> Entries:
        merged: Entries = {}
        for selector in selectors:
            for word, (_, block) in self._use.layers.items():
                if self._selector(word) == selector:
                    self._selectors_used.add(word)
                    merged |= self._by_name(block, thickness)
        return {name: entry for name, entry in merged.items() if entry.text}

    def _selector(self, word: str) -> str:
        return name_key((self._soil and _option_of(self._soil, word)) or word)

    def _by_name(self, block: Entries, thickness: str) -> Entries:
        named: Entries = {}
        for key, entry in block.items():
            name, place = entries.find_spelt(key, self._layer_inputs), entry.key_place or entry.place
            if name is None:
                raise entries.unknown_input(self._program, key, self._ground.table, place)
            if short_name(name) in (thickness, *named):
                raise error(
                    f"`{name}` is given already.",
                    f"`{name}` はすでに与えられています。",
                    place,
                    Text(
                        "Remove it. A thickness comes from the log; `split_at` and `down_to` cut its layers.",
                        "削除してください。層厚は柱状図から決まります。層の分割は `split_at`、打切りは `down_to` で指定します。",
                    ),
                )
            named[short_name(name)] = entry
        return named

    def _check_soils(self) -> None:
        """A misspelt key would leave the table's class in force without a word."""
        known = [*(layer.name for layer in self._use.log.layers), *self._use.names.classes]
        for key, entry in self._use.soils.items():
            if name_key(key) not in map(name_key, known):
                raise error(
                    f"`{shortened(key)}` is neither a soil name of this log nor a class.",
                    f"`{shortened(key)}` は、この柱状図の土質名でも分類でもありません。",
                    entry.key_place,
                    suggest(key, known),
                )
            if self._soil and entry.text:
                entries.read_word(self._soil, entry)

    def _check_selectors(self) -> None:
        use, options = self._use, self._soil.options if self._soil else {}
        known = [_EVERY_LAYER, *(part.label for part in self._ground.slices), *options, *use.names.classes]
        known += [word for layer in use.log.layers for word in (str(layer.number), layer.name) if word]
        for word, (place, _) in use.layers.items():
            if word not in self._selectors_used:
                shown = shortened(word)
                message = Text(f"No layer in use is `{shown}`.", f"使用する層に `{shown}` はありません。")
                if self._selector(word) not in map(name_key, known):
                    raise KuicheckError(Problem(message, place, suggest(word, known)))
                self._ground.warnings.append(Problem(message, place))


def _option_of(soil: Variable, word: str) -> str | None:
    return entries.find_spelt(word, entries.spellings(soil.options.items()))
