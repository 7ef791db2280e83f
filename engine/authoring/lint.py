"""Finds a pack's faults with no design."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from kuicheck.engine.authoring.book_faults import idle_selectors, unequal_forms
from kuicheck.engine.authoring.findings import Finding, finding
from kuicheck.engine.authoring.jumps import cited_errata, piecewise_faults
from kuicheck.engine.authoring.wording_faults import (
    missing_citations,
    missing_translations,
    unknown_everyday_names,
)
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.dependencies import names_in
from kuicheck.parser.bands import Band, merged
from kuicheck.parser.errors import KuicheckError, Place, suggest
from kuicheck.parser.language.drawings import Draw
from kuicheck.parser.language.statements import DrawingStatement
from kuicheck.parser.language.syntax import Option
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.packs.tables import Table, cells_overlap
from kuicheck.parser.text import Text


def lint(pack: OpenedPack) -> list[Finding]:
    """An edition answers only for what the edition that it extends does not have too."""
    findings = _all_findings(pack)
    try:
        base = pack.base
    except KuicheckError:
        return findings
    inherited = set(_all_findings(base)) if base and findings else set()
    return [found for found in findings if found.kind == "load" or found not in inherited]


def _all_findings(opened: OpenedPack) -> list[Finding]:
    try:
        pack = opened.pack
    except KuicheckError as failure:
        return _load_errors(failure)
    findings, programs = list[Finding](), list[Program]()
    for name in pack.checklists:
        try:
            programs.append(opened.program(name))
        except KuicheckError as failure:
            findings += _load_errors(failure)
    tables = {table.file: table for program in programs for table in program.tables.values()}
    if not findings:
        findings += _unused(pack, programs)
        findings += idle_selectors(pack, programs)
    findings += (gap for table in tables.values() for gap in _gaps(table))
    findings += (slip for program in programs for slip in _misspelt_choices(program))
    findings += (Finding("misreading", each) for program in programs for each in program.warnings)
    findings += (fault for program in programs for fault in unequal_forms(program))
    seen: set[Place] = set()
    findings += (fault for program in programs for fault in piecewise_faults(program, seen))
    try:
        findings += missing_citations(pack)
        findings += unknown_everyday_names(opened) if len(programs) == len(pack.checklists) else ()
        findings += missing_translations(opened, list(tables.values()))
    except KuicheckError as failure:
        findings += _load_errors(failure)
    return list(dict.fromkeys(findings))


def _load_errors(failure: KuicheckError) -> list[Finding]:
    return [Finding("load", problem) for problem in failure.problems]


def _unused(pack: Pack, programs: list[Program]) -> Iterator[Finding]:
    used: set[Place] = set()
    for program in programs:
        names = {name for rule in program.rules() for name in names_in(rule.formulas())}
        names |= names_in(variable.shown for variable in program.variables.values() if variable.shown)
        for rows in program.child_tables.values():
            names |= {f"{rows.name}.{rows.modifiers.stacked.name}"} if rows.modifiers.stacked else set()
        needs_a_user = ("input", "table", "function", "analysis")
        used |= {i.place for i in program.items if i.name in names or i.keyword not in needs_a_user}
        for drawing in program.drawings.values():
            used |= {drawing.item.place, *(part.place for part in drawing.parts), *drawing.lines}
        used |= {example.place for example in program.examples}
        used |= {part.expr.place for doubt in program.doubts.values() for part in doubt.item.conditions}
    remedy = Text("Use it in a rule, or remove it.", "規則で使うか、削除してください。")
    for item in pack.items:
        # What an amendment leaves over, as by withdrawing a checklist, is the earlier edition's to answer for.
        if f"{item.pack}@{item.edition}" != pack.edition.id:
            continue
        for idle in (part.expr.place for part in item.modifiers.usual if part.expr.place not in used):
            yield finding(
                "unused",
                "No checklist has all that this `usual` names.",
                "この `usual` が使う名前をすべて持つチェックリストがありません。",
                idle,
                remedy,
            )
        for line in item.lines if isinstance(item, DrawingStatement) and item.place in used else ():
            if isinstance(line, Draw) and line.place not in used:
                yield finding(
                    "unused",
                    "No checklist has all that this `draw` names.",
                    "この `draw` が使う名前をすべて持つチェックリストがありません。",
                    line.place,
                    remedy,
                )
        if item.place in used or (item.file in pack.edition.lends and item.keyword != "example"):
            continue
        if item.keyword != "example":
            yield finding(
                "unused",
                f"No checklist uses the {item.keyword} `{item.name}`.",
                f"{item.keyword} `{item.name}` はどのチェックリストでも使われていません。",
                item.place,
                remedy,
            )
        elif getattr(item, "expectations", ()):
            include = Text(
                "Check its `in` line, and that a checklist includes its file.",
                "`in` の名前と、このファイルがチェックリストの `includes` にあることを確認してください。",
            )
            yield finding(
                "unused", "This example never runs.", "この例は実行されません。", item.place, include
            )
    declared = {item.name for item in pack.items if item.keyword == "table"}
    for name, file in pack.tables.items():
        if name not in declared and f"{file.pack}@{file.edition}" == pack.edition.id:
            yield finding(
                "unused",
                f"No rule declares a table `{name}`.",
                f"表 `{name}` を宣言する規則がありません。",
                Place(file.name),
                remedy,
            )


def _misspelt_choices(program: Program) -> Iterator[Finding]:
    """Excel capitalises words, and `Sand` is then a choice that nothing ever tests for."""
    nodes = (node for rule in program.rules() for formula in rule.formulas() for node in formula.walk())
    known = {node.name for node in nodes if isinstance(node, Option)}
    known.update(*(variable.options for variable in program.variables.values()))
    spelt = {option.casefold(): option for option in sorted(known)}
    for table in program.tables.values():
        for column in (*table.keys, *table.columns.values()):
            for cell, place in zip(column.cells, column.places, strict=True):
                for word in sorted(cell - known) if isinstance(cell, frozenset) else ():
                    if meant := spelt.get(word.casefold().rstrip(".。")):
                        yield finding(
                            "unused",
                            f"No rule knows the choice `{word}`.",
                            f"選択肢 `{word}` はどの規則にもありません。",
                            place,
                            suggest(meant, [meant]),
                        )


def _gaps(table: Table) -> Iterator[Finding]:
    """Single numbers, such as standard sizes, have nothing between them by intent."""
    remedy = Text(
        "Close the gap. If the document has no value there, add a row of `-`.",
        "範囲をつなげてください。原本に値がない場合は、値を `-` とした行を加えます。",
    )
    for position, key in enumerate(table.keys):
        if key.unit is None or position in (table.interpolated, table.crossed):
            continue
        for rows in _rows_alike(table, position):
            bands = {cell: row for row in rows if isinstance(cell := key.cells[row], Band)}
            covered = [band for band in merged(list(bands)) if not band.is_point]
            for below, above in itertools.pairwise(covered):
                gap = Band(below.high, above.low, not below.includes_high, not above.includes_low)
                if not any(gap.overlaps(band) for band in bands):
                    row = next(row for band, row in bands.items() if band.low == above.low)
                    marks = (mark for column in (key, *table.columns.values()) for mark in column.errata[row])
                    text = gap.text(key.name, key.unit.factor) + key.unit.suffix
                    yield finding(
                        "gap",
                        f"`{table.item.name}` has no row for {text}.",
                        f"`{table.item.name}` には {text} の行がありません。",
                        key.places[row],
                        remedy,
                        cited_errata(table.item, *marks),
                    )


def _rows_alike(table: Table, position: int) -> list[list[int]]:
    """For each setting of the other keys, the rows that can match it."""
    others = [key for index, key in enumerate(table.keys) if index != position]
    rows_by_cells = defaultdict[tuple[Any, ...], list[int]](list)
    for row in range(len(table.lines)):
        rows_by_cells[tuple(key.cells[row] for key in others)].append(row)
    if all(isinstance(cell, Band) and cell.is_point for cell in table.keys[position].cells):
        return []
    settings = {
        setting
        for cells in rows_by_cells
        for setting in itertools.product(*(_singly(cell) for cell in cells))
    }
    groups = (
        [
            row
            for cells, rows in rows_by_cells.items()
            if all(map(cells_overlap, cells, setting))
            for row in rows
        ]
        for setting in settings
    )
    return sorted(groups)


def _singly(cell: Any) -> list[Any]:
    return [frozenset([option]) for option in cell] if isinstance(cell, frozenset) else [cell]
