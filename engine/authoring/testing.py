"""Runs all of a pack's examples, and finds the checks, branches and table rows that none reaches."""

import contextlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from kuicheck.engine.audit import Audit
from kuicheck.engine.authoring.examples import audit_example, unmet_expectations
from kuicheck.engine.authoring.slips import Slip, passing_slips
from kuicheck.engine.binding.binder import bind
from kuicheck.engine.binding.whole_cases import with_whole_cases
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.program.compiled import Doubt, Plot, Program
from kuicheck.engine.tracing.parts import Working
from kuicheck.engine.tracing.steps import Key, Step
from kuicheck.parser.designs.design_files import read_design
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, shortened, suggest
from kuicheck.parser.language.statements import Example, Item
from kuicheck.parser.language.syntax import Conditional, Expr, Logic
from kuicheck.parser.packs.editions import Edition
from kuicheck.parser.packs.tables import Table
from kuicheck.parser.text import NO_TEXT, Text


@dataclass(frozen=True)
class ExampleRun:
    checklist: str
    example: Example
    inherited: bool
    """Written for an edition that this one amends, so it may rightly no longer hold."""
    problems: tuple[Problem, ...]


@dataclass(frozen=True)
class Target:
    """Something that an example should reach."""

    kind: str
    """`check`, `branch` or `row`."""
    name: str
    place: Place
    what: Text


@dataclass
class PackTest:
    pack: OpenedPack
    runs: list[ExampleRun] = field(default_factory=list)
    targets: dict[Target, None] = field(default_factory=dict)
    reached: set[Target] = field(default_factory=set)
    slips: list[tuple[Slip, Text]] = field(default_factory=list)
    """The lenient ones that pass, each with the pack's reason if it gives one."""

    @property
    def own(self) -> list[ExampleRun]:
        return [run for run in self.runs if not run.inherited]

    @property
    def failures(self) -> list[ExampleRun]:
        return [run for run in self.own if run.problems]

    @property
    def superseded(self) -> list[ExampleRun]:
        return [run for run in self.runs if run.inherited and run.problems]

    @property
    def unreached(self) -> list[Target]:
        return [target for target in self.targets if target not in self.reached]

    @property
    def passed(self) -> bool:
        return bool(self.own) and not self.failures


def run_examples(pack: OpenedPack) -> PackTest:
    """Only what an expected result rests on counts as reached, and only in an example that holds."""
    result = PackTest(pack)
    lineage = [folder.edition for folder in pack.catalog.lineage(pack.folder)]
    for name, program in pack.programs.items():
        targets = _Targets(program, lineage)
        result.targets |= dict.fromkeys(targets.all)
        for example in filter(targets.belongs, program.examples):
            try:
                audit = audit_example(program, example)
                problems = tuple(unmet_expectations(audit, example))
            except KuicheckError as failure:
                problems = failure.problems
            inherited = f"{example.pack}@{example.edition}" != pack.edition.id
            result.runs.append(ExampleRun(name, example, inherited, problems))
            if not problems:
                result.reached.update(targets.reached_by(audit, example))
    return result


def lenient_slips(pack: OpenedPack, only: Collection[str] = ()) -> list[tuple[Slip, Text]]:
    """In the pack's example designs; for a checklist that has none, in the examples beside its rules."""
    known = [path.stem for path in pack.folder.examples.glob("*.toml")]
    only = [Path(name).stem for name in only]
    for name in (name for name in only if name not in known):
        raise error(
            f"{pack.edition.id} has no example design `{name}`.",
            f"{pack.edition.id} に設計例 `{name}` はありません。",
            Place(str(pack.folder.examples)),
            suggest(name, known),
        )
    audits = list(_example_designs(pack, only))
    designed = {audit.program.checklist.name for audit in audits}
    for name, program in pack.programs.items():
        if name not in designed and not only:
            for example in (e for e in program.examples if f"{e.pack}@{e.edition}" == pack.edition.id):
                with contextlib.suppress(KuicheckError):
                    audits.append(audit_example(program, example, whole=True))
    packs = map(pack.catalog.load, [*pack.catalog.required_by(pack.folder).values(), pack.folder])
    reasons = {name.name: each.reason for one in packs for each in one.undoubted for name in each.names}
    found = {(slip.entry.place, slip.factor): slip for audit in audits for slip in passing_slips(audit)}
    return [(slip, reasons.get(slip.variable.name, NO_TEXT)) for slip in found.values()]


def _example_designs(pack: OpenedPack, only: Collection[str]) -> Iterator[Audit]:
    for path in sorted(pack.folder.examples.glob("*.toml")):
        with contextlib.suppress(KuicheckError):
            design = read_design(path)
            owner, _, checklist = design.checklist.text.rpartition("/")
            is_own = owner.partition("@")[0] == pack.edition.name and checklist in pack.programs
            if is_own and (not only or path.stem in only):
                program = pack.program(checklist)
                design = with_whole_cases(program, design)
                yield Audit(program, design, bind(program, design))


class _Targets:
    """Those of one checklist. What it takes from a required pack is for that pack to test."""

    def __init__(self, program: Program, lineage: list[Edition]) -> None:
        self._program, self._editions = program, {edition.id for edition in lineage}
        self._branches: dict[tuple[Place, bool | None], Target] = {}
        self.all: list[Target] = []
        for rule in program.rules():
            if (
                isinstance(rule, Plot | Doubt)
                or rule.item.beside
                or rule.item.applied_by
                or not self.belongs(rule.item)
            ):
                continue
            if rule.item.keyword == "check":
                self.all += [_outcome(rule.item, True), _outcome(rule.item, False)]
            for node in (node for formula in rule.formulas() for node in formula.walk()):
                if isinstance(node, Conditional):
                    self._add_branches(rule.name, node)
        for table in program.tables.values():
            if self.belongs(table.item):
                self.all += [_row(table, row) for row in range(len(table.lines))]

    def belongs(self, item: Item) -> bool:
        return f"{item.pack}@{item.edition}" in self._editions

    def _add_branches(self, name: str, node: Conditional) -> None:
        condition = shortened(node.condition.written)
        for holds, branch in ((True, node.then), (False, node.otherwise)):
            if not isinstance(branch, Conditional) and (node.condition.place, holds) not in self._branches:
                what = (
                    Text(f"`{condition}` holds", f"`{condition}` が成り立つ場合")
                    if holds
                    else Text(f"`{condition}` does not hold", f"`{condition}` が成り立たない場合")
                )
                target = Target("branch", name, branch.place, what)
                self.all.append(target)
                self._branches |= {(place, holds): target for place in _deciding_places(node.condition)}

    def reached_by(self, audit: Audit, example: Example) -> Iterator[Target]:
        (case,) = audit.cases
        keys: list[Key] = []
        for expected in example.expectations:
            if expected.verdict and expected.name not in case.checks:
                continue
            if expected.verdict:
                result = case.checks[expected.name]
                keys += result.keys
                if expected.verdict in ("ok", "ng", "review"):
                    yield _outcome(result.check.item, expected.verdict == "ok")
            else:
                rows = case.trace.rows(self._program.variables[expected.name].rows)
                keys += [Key("value", expected.name, row) for row in rows]
        for step in case.trace.steps_under(*keys):
            yield from self._passed_through(step)
            variable = self._program.variables.get(step.key.name) if step.origin == "absent" else None
            if variable and variable.formula:
                # A default that gives nothing leaves no trace, though one of its branches was taken.
                working = Working(case.trace, variable.item)
                working.resolve(variable.formula, case.trace.frame(variable.rows, step.key.row))
                yield from self._passed_through(replace(step, **working.found()))

    def _passed_through(self, step: Step) -> Iterator[Target]:
        for tested in step.conditions:
            if tested.role == "if" and (target := self._branches.get((tested.formula.place, tested.holds))):
                yield target
        if step.table:
            yield from (_row(step.table.table, row) for row in step.table.rows)


def _deciding_places(condition: Expr) -> Iterator[Place]:
    """A trace keeps only the part of a condition that decided it."""
    yield condition.place
    if isinstance(condition, Logic):
        for part in condition.operands:
            yield from _deciding_places(part)
    elif isinstance(condition, Conditional):
        yield from _deciding_places(condition.then)
        yield from _deciding_places(condition.otherwise)


def _outcome(check: Item, passes: bool) -> Target:
    what = Text("a passing example", "満たす例") if passes else Text("a failing example", "満たさない例")
    return Target("check", check.name, check.place, what)


def _row(table: Table, row: int) -> Target:
    keys = ", ".join(key.texts[row] for key in table.keys)
    return Target("row", table.item.name, Place(table.file, table.lines[row]), Text(keys))
