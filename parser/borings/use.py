"""A log with the design's choices about it: the slices of ground that it takes, and their N values."""

import itertools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from kuicheck.parser.borings import thin_layers
from kuicheck.parser.borings.log import BoringLog, Layer, PenetrationTest, plain
from kuicheck.parser.borings.soil_names import SoilNames
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import Place, Problem
from kuicheck.parser.text import Text, joined

N_RULES = {
    "mean": Text("mean", "平均"),
    "minimum": Text("least", "最小"),
    "maximum": Text("greatest", "最大"),
}
WATER_RULES = {
    "shallowest": Text("the shallowest reading", "最も浅い測定値"),
    "deepest": Text("the deepest reading", "最も深い測定値"),
    "first": Text("the first reading", "最初の測定値"),
    "last": Text("the last reading", "最後の測定値"),
}
ROLES = ("layers", "soil", "spt_n", "spt_n_limited", "groundwater_depth", "tests", "test_depth", "test_spt_n")
"""What a log can fill in, by the names that a checklist is expected to use."""


@dataclass(frozen=True)
class Slice:
    """A layer of the log, or a part of one."""

    label: str
    """`3`, or `3a` and `3b` if it is split. `0` is ground above the mouth."""
    layer: Layer
    top: Decimal
    bottom: Decimal
    tests: tuple[PenetrationTest, ...]

    @property
    def title(self) -> Text:
        name, depths = self.layer.name or "-", f"{plain(self.top)}–{plain(self.bottom)} m"
        return Text(f"layer {self.label} ({name}, {depths})", f"第 {self.label} 層 ({name}、{depths})")


@dataclass(frozen=True)
class BoringUse:
    log: BoringLog
    names: SoilNames
    place: Place
    ground: Decimal = Decimal(0)
    """The depth of the design ground surface below the mouth."""
    down_to: Decimal | None = None
    splits: tuple[Decimal, ...] = ()
    n_limit: Decimal | None = None
    n_rule: str = "mean"
    water_rule: str = ""
    soils: Entries = field(default_factory=dict)
    """By a soil name or a class."""
    layers: Mapping[str, tuple[Place, Entries]] = field(default_factory=dict)
    """Further inputs, by the word that selects their layers."""
    into: Entries = field(default_factory=dict)
    """The checklist's own name for each role where it differs."""
    tests: Mapping[Decimal, Entries] = field(default_factory=dict)
    """Further inputs of a test, by the depth at which it starts."""
    thin: Decimal | None = None
    """Up to this thickness, a layer with no test takes its N by the rule for thin layers."""

    def slices(self) -> list[Slice]:
        layers, slices = list(self.log.layers), []
        if self.ground < 0:
            layers.insert(0, Layer(0, self.ground, Decimal(0), "", "", self.place, self.place))
        for layer in layers:
            top = max(layer.top, self.ground)
            bottom = layer.bottom if self.down_to is None else min(layer.bottom, self.down_to)
            cuts = sorted({top, bottom, *(depth for depth in self.splits if top < depth < bottom)})
            for index, (upper, lower) in enumerate(itertools.pairwise(cuts) if top < bottom else ()):
                label = f"{layer.number}{_letters(index) if len(cuts) > 2 else ''}"
                slices.append(Slice(label, layer, upper, lower, self.log.tests_between(upper, lower)))
        return slices

    def n_value(self, part: Slice) -> Entry | Problem:
        """Or why the log does not settle it. Leaving out a doubtful test could raise the mean."""
        if not part.tests:
            return self._untested_n(part)
        if problem := next(filter(None, map(self._unsettled, part.tests)), None):
            return problem
        converted = [n for test in part.tests if (n := test.n_value) is not None]
        values = [self._limited(n) for n in converted]
        results = {
            "mean": sum(values, Decimal(0)) / len(values),
            "minimum": min(values),
            "maximum": max(values),
        }
        listed = ", ".join(plain(value, 2) for value in values)
        lines = ", ".join(str(test.place.line) for test in part.tests)
        rule = N_RULES[self.n_rule]
        note = Text(f"{rule.en} of {listed} (lines {lines})", f"N 値 {listed} の{rule.ja} ({lines} 行目)")
        notes = [note]
        if self.n_limit is not None and values != converted:
            notes.append(Text(f"limited to {plain(self.n_limit)}", f"上限 {plain(self.n_limit)}"))
        return Entry(plain(results[self.n_rule], 4), part.tests[0].place, note=joined(notes))

    def is_limited(self, part: Slice) -> bool:
        """Whether `n_limit` has lowered its N, which is then only a lower bound."""
        over = [self.n_limit is not None and (test.n_value or 0) > self.n_limit for test in part.tests]
        return any(over) and (self.n_rule != "minimum" or all(over))

    def _untested_n(self, part: Slice) -> Entry | Problem:
        untested = Text("it holds no penetration test", "標準貫入試験がありません")
        gap, place = self.untested_thickness(part), part.layer.place
        if self.thin is None or gap > self.thin or not part.layer.number:
            return Problem(untested, place)
        tests = thin_layers.tests_standing_in(self.log, self.names, part.layer, part.top, part.bottom)
        if tests is None:
            return Problem(untested, place)
        if doubted := next((test for test in tests if test.doubt), None):
            why = Text(
                f", and the test at {doubted.depth} m that might stand in for one is in doubt",
                f"。代わりになりうる深度 {doubted.depth} m の試験にも疑義があります",
            )
            return Problem(untested + why, doubted.place)
        note = Text("no test; by the rule for thin layers", "試験なし。薄層の規則による")
        if not tests:
            return Entry("0", place, note=note)
        least = min(tests, key=lambda test: test.n_value or 0)
        found = self.test_n_value(least)
        source = Text(f", from the test at {least.depth} m", f" (深度 {least.depth} m の試験)")
        return replace(found, note=note + source) if isinstance(found, Entry) else found

    def untested_thickness(self, part: Slice) -> Decimal:
        """Of its whole layer, so that a thick one cannot be cut into thin ones."""
        layer = part.layer
        if not self.log.tests_between(layer.top, layer.bottom):
            return layer.bottom - layer.top
        return sum((s.bottom - s.top for s in self.slices() if s.layer is layer and not s.tests), Decimal(0))

    def tests_in_use(self) -> list[PenetrationTest]:
        """From the top down, doubtful ones too."""
        return sorted((test for part in self.slices() for test in part.tests), key=lambda test: test.middle)

    def test_depth(self, test: PenetrationTest) -> Entry:
        """Of the middle of its drive, below the design ground surface."""
        middle, ground = plain(test.middle), plain(self.ground)
        note = Text(
            f"{middle} m below the mouth, less {ground} m to the design ground surface",
            f"孔口からの深度 {middle} m から設計地盤面までの {ground} m を引いた値",
        )
        return Entry(f"{plain(test.middle - self.ground)} m", test.place, note=note)

    def test_n_value(self, test: PenetrationTest) -> Entry | Problem:
        """Or why the log does not settle it."""
        if problem := self._unsettled(test):
            return problem
        assert test.n_value is not None
        assert test.blows is not None
        assert test.penetration is not None
        blows, driven, n = plain(test.blows), plain(test.penetration * 1000), self._limited(test.n_value)
        notes = [Text(f"{blows} blows in {driven} mm", f"打撃 {blows} 回、貫入量 {driven} mm")]
        if n != test.n_value:
            notes.append(Text(f"limited to {plain(n)}", f"上限 {plain(n)}"))
        return Entry(plain(n, 4), test.place, note=joined(notes))

    def _limited(self, n: Decimal) -> Decimal:
        return n if self.n_limit is None else min(n, self.n_limit)

    def _unsettled(self, test: PenetrationTest) -> Problem | None:
        if test.doubt:
            reason = Text(
                f"its test at {test.depth} m is in doubt", f"深度 {test.depth} m の試験に疑義があります"
            )
            return Problem(reason, test.place)
        if test.stopped_short and self.n_limit is None:
            reason = Text(
                f"its test at {test.depth} m stopped short, and converted N values have no limit (`n_limit`)",
                f"深度 {test.depth} m の試験は途中で打ち切られており、換算 N 値の上限 (`n_limit`) が未指定です",
            )
            return Problem(reason, test.place)
        return None

    def water_depth(self) -> Entry | Problem:
        """Below the design ground surface; or why the log does not settle it."""
        water = self.log.water
        readings = [(reading.depth, reading) for reading in water if reading.depth is not None]
        if not readings:
            reason = Text("the log has no usable water level", "使える孔内水位がありません")
            return Problem(reason, water[0].place if water else Place(self.log.file))
        if not self.water_rule and self.log.water_is_unsettled:
            rules = ", ".join(WATER_RULES)
            reason = Text(
                f"the log's readings differ, and none is chosen (`water`: {rules})",
                f"孔内水位の測定値が複数あり、どれを使うかが未指定です (`water`: {rules})",
            )
            return Problem(reason, readings[0][1].place)
        if self.water_rule in ("shallowest", "deepest"):
            readings.sort(key=lambda pair: pair[0])
        depth, reading = readings[-1 if self.water_rule in ("deepest", "last") else 0]
        note = Text(
            f"{depth} m below the mouth, less {plain(self.ground)} m to the design ground surface",
            f"孔口からの深度 {depth} m から設計地盤面までの {plain(self.ground)} m を引いた値",
        )
        notes = [WATER_RULES[self.water_rule], note] if self.water_rule else [note]
        return Entry(f"{plain(depth - self.ground)} m", reading.place, note=joined(notes))


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("a") + index % 26)
