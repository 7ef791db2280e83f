"""Fills a checklist's layers, penetration tests and water level from the boring log that a design names."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.entries import input_spellings
from kuicheck.engine.binding.log_needs import OpenCells, Wanted, only_the_wanted
from kuicheck.engine.binding.log_roles import Roles, short_name
from kuicheck.engine.binding.logged_soils import option_of, soil_option
from kuicheck.engine.binding.logged_tests import LoggedTests, logged_tests
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.arithmetic import calculated
from kuicheck.parser.borings.log import plain
from kuicheck.parser.borings.soil_names import name_key
from kuicheck.parser.borings.thin_layers import RULE, THICKEST
from kuicheck.parser.borings.use import BoringUse, Slice
from kuicheck.parser.designs.design import ChildTable, Design
from kuicheck.parser.designs.design_files import design_from_mapping
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import KuicheckError, Problem, error, shortened, suggest
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.parser.units import PLAIN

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
    fixed: list[str] = field(default_factory=list)
    """The inputs that only the log can give: thicknesses, and depths of tests."""
    warnings: list[Problem] = field(default_factory=list)
    """What is left out and how to give it, and what is odd in the log."""
    open_cells: OpenCells = field(default_factory=dict)


def with_log(program: Program, design: Design) -> Design:
    """The design as if what it takes from its log had been typed into it. Doing it twice changes nothing."""
    if design.boring is None:
        return design
    ground, shared = ground_of(program, design), design.shared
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


def log_warnings(program: Program, design: Design, wanted: Wanted | None = None) -> list[Problem]:
    """`wanted` are the inputs that an audit of the design lacks, if one has been made."""
    if design.boring is None:
        return []
    ground = ground_of(program, design)
    return ground.warnings if wanted is None else only_the_wanted(ground.warnings, ground.open_cells, wanted)


def ground_of(program: Program, design: Design) -> LoggedGround:
    """The last is kept, since an audit, its warnings and the page each ask for it."""
    assert design.boring is not None
    last = program.derived.get(ground_of)
    if last is None or last[0] is not design:
        last = program.derived[ground_of] = design, _Filler(program, design, design.boring).fill()
    ground: LoggedGround = last[1]
    return ground


def ground_from_log(program: Program, data: bytes, name: str, settings: Mapping[str, Any]) -> LoggedGround:
    """For a log given as bytes, with the other keys of `[boring]` as `settings`. It reads no user's file."""
    return ground_of(program, _design_on(data, name, settings, program.name))


def use_of_log(data: bytes, name: str, settings: Mapping[str, Any]) -> BoringUse:
    """The same before a checklist is chosen."""
    use = _design_on(data, name, settings, "any").boring
    assert use is not None
    return use


def _design_on(data: bytes, name: str, settings: Mapping[str, Any], checklist: str) -> Design:
    name = name.strip() or "log"
    return design_from_mapping({"checklist": checklist, "boring": {**settings, "file": name}}, {name: data})


class _Filler:
    def __init__(self, program: Program, design: Design, use: BoringUse) -> None:
        self._program, self._design, self._use = program, design, use
        self._roles = Roles(program, use)
        self._ground = LoggedGround(warnings=self._roles.warnings, open_cells=self._roles.open_cells)
        self._selectors_used: set[str] = set()
        self._thin: list[tuple[Slice, Entry]] = []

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
        ground.fixed = [ground.tests.depth] if ground.tests.table else []
        if ground.table:
            stacked = program.child_tables[ground.table].modifiers.stacked
            ground.fixed += [f"{ground.table}.{stacked.name}"] if stacked else []
            self._check_soils()
            if not self._least_is_safe:
                self._use = replace(self._use, thin=None)
            ground.slices = self._use.slices()
            ground.rows = [self._row(part, number) for number, part in enumerate(ground.slices, start=1)]
            self._check_selectors()
            self._state_thin_rule()
            self._state_limited()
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

    @property
    def _least_is_safe(self) -> bool:
        """Whether the checklist says that it does no harm to take a layer's N for less than it is."""
        return self._spt_n is None or self._spt_n.name in self._program.checklist.or_more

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
        option: Entry | Problem | None = None
        if self._soil:
            own = self._merged(self._selectors(part), stacked.name)
            logged.append((self._soil, option := self._option(self._soil, part, own)))
            option = own.get(short_name(self._soil.name), option)
        if self._spt_n:
            logged.append((self._spt_n, self._use.n_value(part)))
        typed = self._merged(self._selectors(part, option), stacked.name)
        for variable, found in logged:
            name = short_name(variable.name)
            if name in typed and isinstance(found, Entry):
                instead = Text(
                    f"in place of the log's {found.text}", f"柱状図による {found.text} に代えて指定"
                )
                typed[name] = replace(typed[name], note=instead)
            elif isinstance(found, Entry):
                row[name] = found
                if variable is self._soil:
                    self._doubt_symbol(part)
                elif not part.tests:
                    self._thin.append((part, found))
            elif name not in typed:
                subject = Text(f" for row {number}, ", f"。{number} 行目、") + part.title
                give = Text(
                    f"If a check needs it, give `{name}` under [boring.layers.{part.label}].",
                    f"照査に必要な場合は [boring.layers.{part.label}] に `{name}` を書いてください。",
                )
                if variable is self._spt_n and not part.tests:
                    give += self._thin_offer(part)
                self._roles.leave_open(variable, subject, found, found.remedy or give, (number, part.title))
        return row | typed

    def _doubt_symbol(self, part: Slice) -> None:
        layer, names = part.layer, self._use.names
        if name_key(layer.name) in map(name_key, self._use.soils):
            return
        if other := names.symbol_against(layer):
            said = Text(
                f": its name is followed, though its symbol {layer.symbol} means {other.label.en}.",
                f": 記号 {layer.symbol} は{other.label.ja}を表しますが、土質名に従います。",
            )
        elif (soil := names.soil_of(layer)) and soil.by_symbol:
            said = Text(
                f": it is taken for {soil.label.en} by its symbol {layer.symbol}.",
                f": 記号 {layer.symbol} から{soil.label.ja}とします。",
            )
        else:
            return
        remedy = Text(
            f"If that is wrong, give its soil under [boring.layers.{part.label}].",
            f"誤りであれば [boring.layers.{part.label}] に土質を書いてください。",
        )
        self._ground.warnings.append(Problem(Text("Of ", "") + part.title + said, layer.name_place, remedy))

    def _thin_offer(self, part: Slice) -> Text:
        thickness = max(self._use.untested_thickness(part), Decimal(1))
        if thickness > THICKEST or not isinstance(replace(self._use, thin=thickness).n_value(part), Entry):
            return NO_TEXT
        if not self._least_is_safe:
            return Text(
                " `thin_layers` does not apply, since too low an N could err on the unsafe side in this checklist.",
                "このチェックリストでは N 値を小さくみると危険側になるおそれがあるため、`thin_layers` は適用されません。",
            )
        line = f'`thin_layers = "{plain(thickness)} m"`'
        return Text(
            f" Or say {line} under [boring], and each such layer takes {RULE.en}.",
            f"または [boring] に {line} と書くと、このような層の N 値を、{RULE.ja} とします。",
        )

    def _state_thin_rule(self) -> None:
        if self._thin and self._use.thin:
            limit = plain(self._use.thin)
            layers = joined(part.title + f" N = {entry.text}" for part, entry in self._thin)
            rule = Text(
                f"As the design accepts, a layer of up to {limit} m with no test takes {RULE.en}: ",
                f"設計の指定により、厚さ {limit} m 以下で試験のない層の N 値は、{RULE.ja} とします: ",
            )
            # First, since a report may list only so many.
            self._ground.warnings.insert(0, Problem(rule + layers, self._use.place))

    def _state_limited(self) -> None:
        """An N that `n_limit` has lowered could pass an upper limit. A checklist that has one takes that as an input."""
        soil, n = self._soil, self._spt_n
        if n is None:
            return
        flag = self._roles.input_for("spt_n_limited", self._ground.table, "boolean")
        for part, row in zip(self._ground.slices, self._ground.rows, strict=True):
            blows = row.get(short_name(n.name))
            if not (blows and self._use.is_limited(part) and blows == self._use.n_value(part)):
                continue
            option = soil and row.get(short_name(soil.name))
            if flag:
                row.setdefault(short_name(flag.name), replace(blows, text="true"))
            elif not self._least_is_safe and soil and option and option_of(soil, option.text) == "clay":
                said = Text(
                    ": it is harder than `n_limit` lets it count, which could err on the unsafe side in this checklist.",
                    ": `n_limit` を超える硬さです。このチェックリストでは、N 値を小さくみると危険側になるおそれがあります。",
                )
                remedy = Text(
                    f"Give its converted N under [boring.layers.{part.label}].",
                    f"[boring.layers.{part.label}] に換算 N 値を書いてください。",
                )
                self._ground.warnings.append(
                    Problem(Text("Of ", "") + part.title + said, part.layer.place, remedy)
                )

    def _option(self, soil: Variable, part: Slice, own: Entries) -> Entry | Problem:
        """`own` is what the design gives for the layer whatever its option."""
        typed = self._spt_n and own.get(short_name(self._spt_n.name))
        least = replace(self._use, n_rule="minimum")
        found = [typed] if typed else [use.n_value(part) for use in (self._use, least)] if self._spt_n else []
        try:
            blows = [parse_quantity(calculated(n, PLAIN).text).number for n in found if isinstance(n, Entry)]
        except KuicheckError:
            # It is reported where the row is bound.
            blows = []
        return soil_option(soil, self._use, part.layer, blows)

    def _selectors(self, part: Slice, option: Entry | Problem | None = None) -> list[str]:
        """From the widest to the narrowest."""
        soil, chosen = self._use.names.soil_of(part.layer), list[str]()
        classes = [soil.also, soil.kind] if soil else []
        if self._soil:
            # A block for an option is not for a layer that the design has given another.
            classes = [word for word in classes if not option_of(self._soil, word)]
            if isinstance(option, Entry):
                chosen = [option_of(self._soil, option.text) or option.text]
        words = [_EVERY_LAYER, *chosen, *classes, part.layer.name, str(part.layer.number), part.label]
        return [name_key(word) for word in words if word]

    def _merged(self, selectors: list[str], thickness: str) -> Entries:
        merged: Entries = {}
        for selector in selectors:
            for word, (_, block) in self._use.layers.items():
                if self._selector(word) == selector:
                    self._selectors_used.add(word)
                    merged |= self._by_name(block, thickness)
        return {name: entry for name, entry in merged.items() if entry.text}

    def _selector(self, word: str) -> str:
        return name_key((self._soil and option_of(self._soil, word)) or word)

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
