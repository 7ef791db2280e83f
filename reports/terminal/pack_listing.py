"""What `kuicheck rules` shows: the packs, and one pack's checklists, clauses and register."""

from typing import Any

from kuicheck.engine.program.compiled import Program, Source
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.packs.register import KINDS, STATUSES, read_register
from kuicheck.parser.text import Text
from kuicheck.reports.records.audit_json import citation_json, erratum_json, source_json
from kuicheck.reports.terminal.console import Terminal
from kuicheck.reports.wording import erratum_text

LISTING_FORMAT = 1

Json = dict[str, Any]


def pack_summary(folder: PackFolder, pack: Pack) -> Json:
    edition = pack.edition
    return source_json(Source(edition, folder.hash)) | {
        "publisher": edition.publisher.as_json(),
        "provenance": edition.provenance.as_json(),
        "effective": edition.effective and edition.effective.isoformat(),
        "extends": edition.extends or None,
        "checklists": {
            name: {"title": checklist.title.as_json()} for name, checklist in pack.checklists.items()
        },
    }


def pack_details(folder: PackFolder, pack: Pack, programs: list[Program]) -> Json:
    return pack_summary(folder, pack) | {
        "checklists": {program.checklist.name: _checklist(program) for program in programs},
        "clauses": _clauses(pack),
        "register": [
            {"id": entry.id, "kind": entry.kind, "status": entry.status, "title": entry.title.as_json()}
            for entry in read_register(pack).values()
        ],
        "errata": {name: erratum_json(erratum) for name, erratum in pack.errata.items()},
    }


def _checklist(program: Program) -> Json:
    variables = {
        name: citation_json(variable.item)
        | {
            "symbol": variable.symbol,
            "kind": variable.kind.tag,
            "unit": variable.unit.suffix.strip(),
            "options": list(variable.options),
        }
        for name, variable in program.variables.items()
    }
    return {
        "title": program.checklist.title.as_json(),
        "inputs": {name: variables[name] for name in program.inputs},
        "values": {
            name: variables[name] for name, variable in program.variables.items() if not variable.is_input
        },
        "checks": {
            name: citation_json(check.item) | {"judgement": check.formula is None}
            for name, check in program.checks.items()
        },
        "doubts": {
            name: citation_json(doubt.item) | {"ours": doubt.item.is_ours}
            for name, doubt in program.doubts.items()
        },
    }


def _clauses(pack: Pack) -> list[Json]:
    clauses: dict[str, Json] = {}
    register = read_register(pack)
    for item in pack.items:
        if item.clause and item.keyword != "example":
            # The blocks of one clause may have subheadings; the register has the title of the whole.
            title = register.get(item.clause.id, item.clause).title
            clause = clauses.setdefault(
                item.clause.id, {"id": item.clause.id, "title": title.as_json(), "refs": [], "checks": []}
            )
            clause["refs"] = list(
                dict.fromkeys([*clause["refs"], *item.clause.modifiers.refs, *item.modifiers.refs])
            )
            if item.keyword in ("check", "judge") and item.name not in clause["checks"]:
                clause["checks"].append(item.name)
    order = {number: position for position, number in enumerate(read_register(pack))}
    return sorted(clauses.values(), key=lambda clause: order.get(clause["id"], len(order)))


def print_packs(terminal: Terminal, packs: list[Pack]) -> None:
    for pack in packs:
        own = Text("") if pack.edition.shipped else Text(" (your own)", " (利用者のパック)")
        terminal.line(terminal.styled(pack.edition.id, "bold"), "  ", pack.edition.title, own)
        # Without its edition, a name would select the newest.
        alone = sum(other.edition.name == pack.edition.name for other in packs) == 1
        prefix = pack.edition.name if alone else pack.edition.id
        names = {f"{prefix}/{name}": checklist.title for name, checklist in pack.checklists.items()}
        for name, title in names.items():
            terminal.line(f"  {name:<{max(map(len, names))}}  ", title)
        terminal.line()


def print_pack(terminal: Terminal, pack: Pack, programs: list[Program], pinned: bool) -> None:
    edition, title = pack.edition, Text("Title", "表題")
    terminal.line(terminal.styled(edition.id, "bold"), "  ", edition.title)
    for text in filter(None, (edition.publisher, edition.provenance, edition.caveat)):
        terminal.line(text)
    terminal.heading(Text("Checklists", "チェックリスト"))
    rows = [
        (p.pinned_name if pinned else p.name, p.checklist.title, str(len(p.inputs)), str(len(p.checks)))
        for p in programs
    ]
    terminal.table(
        (Text("Name", "名前"), title, Text("Inputs", "入力"), Text("Checks", "照査")), rows, right=(2, 3)
    )
    terminal.heading(Text("Clauses", "条項"))
    terminal.table(
        (
            Text("Clause", "条項"),
            title,
            Text("Items, equations and tables", "項・式・表"),
            Text("Checks", "照査"),
        ),
        [(c["id"], Text(**c["title"]), ", ".join(c["refs"]), ", ".join(c["checks"])) for c in _clauses(pack)],
    )
    terminal.heading(Text("Register", "収録一覧"))
    terminal.table(
        (Text("Number", "番号"), Text("Kind", "種別"), Text("Status", "扱い"), title),
        [
            (entry.id, KINDS[entry.kind], STATUSES[entry.status], entry.title)
            for entry in read_register(pack).values()
        ],
    )
    if pack.errata:
        terminal.heading(Text("Errata", "正誤"))
        for erratum in pack.errata.values():
            terminal.line("  ", erratum_text(erratum))
