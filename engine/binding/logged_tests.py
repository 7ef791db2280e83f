"""Fills a checklist's table of penetration tests from a boring log, one row a test."""

from dataclasses import dataclass, field, replace

from kuicheck.engine.binding import entries
from kuicheck.engine.binding.entries import input_spellings
from kuicheck.engine.binding.log_roles import Roles, short_name
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.borings.use import BoringUse
from kuicheck.parser.designs.design import ChildTable, Design
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import Problem, error
from kuicheck.parser.text import Text


@dataclass
class LoggedTests:
    table: str = ""
    """Empty if the checklist takes no tests, or the design types its own."""
    rows: list[Entries] = field(default_factory=list)
    depth: str = ""
    """The input that takes a test's depth."""


def logged_tests(program: Program, design: Design, use: BoringUse, roles: Roles) -> LoggedTests:
    """A test whose N the log does not settle keeps its row, so that whatever needs it is `missing`."""
    unstacked = {name: name for name, item in program.child_tables.items() if not item.modifiers.stacked}
    table = roles.name_for("tests", unstacked)
    depth = roles.input_for("test_depth", table, "number", "depth") if table else None
    spt_n = roles.input_for("test_spt_n", table, "number", "spt_n") if table else None
    if not (depth and spt_n) or _is_typed(design, table, use, roles):
        if use.tests:
            unused = Text("[boring.tests] is not used.", "[boring.tests] は使われていません。")
            roles.warnings.append(Problem(unused, use.place))
        return LoggedTests()
    rows, n = [], short_name(spt_n.name)
    for number, test in enumerate(use.tests_in_use(), start=1):
        row = {short_name(depth.name): use.test_depth(test)}
        typed, found = (
            _by_name(program, table, use.tests.get(test.depth, {}), depth.name),
            use.test_n_value(test),
        )
        if isinstance(found, Entry):
            row[n] = found
            if n in typed:
                note = Text(f"in place of the log's {found.text}", f"柱状図による {found.text} に代えて指定")
                typed[n] = replace(typed[n], note=note)
        elif n not in typed:
            block = f'[boring.tests."{test.depth} m"]'
            remedy = Text(
                f"If a check needs it, give `{n}` under {block}.",
                f"照査に必要な場合は {block} に `{n}` を書いてください。",
            )
            roles.leave_open(
                spt_n,
                Text(f" for row {number}", f"。{number} 行目"),
                found,
                remedy,
                (number, Text(f"{test.depth} m")),
            )
        rows.append(row | typed)
    return LoggedTests(table, rows, depth.name)


def _is_typed(design: Design, table: str, use: BoringUse, roles: Roles) -> bool:
    """Warns if so, since a weak test of the log could be among those passed over."""

    def typed(tables: list[ChildTable | None]) -> list[ChildTable]:
        own = (each for each in tables if each and each.place != use.place)
        return [each for each in own if any(entry.text for row in each.rows for entry in row.values())]

    shared = typed([design.shared.tables.get(table)])
    for each in (shared or typed([case.tables.get(table) for case in design.cases]))[:1]:
        message = Text(
            f"`{table}` is typed here, in place of the log's tests.",
            f"`{table}` が直接入力されているため、柱状図の試験は使いません。",
        )
        remedy = Text("Remove it to take them from the log.", "柱状図から取り込むには削除してください。")
        roles.warnings.append(Problem(message, each.place, remedy))
    return bool(shared)


def _by_name(program: Program, table: str, block: Entries, depth: str) -> Entries:
    named: Entries = {}
    for key, entry in block.items():
        name, place = entries.find_spelt(key, input_spellings(program, table)), entry.key_place or entry.place
        if name is None:
            raise entries.unknown_input(program, key, table, place)
        if name == depth or short_name(name) in named:
            raise error(
                f"`{name}` is given already.",
                f"`{name}` はすでに与えられています。",
                place,
                Text("Remove it.", "削除してください。"),
            )
        named[short_name(name)] = entry
    return {name: entry for name, entry in named.items() if entry.text}
