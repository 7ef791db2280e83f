"""Runs the inputs that a JSON report records again, and compares hashes and results."""

import contextlib
import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from kuicheck.engine.audit import Audit, audit_design, left_out
from kuicheck.engine.version import VERSION
from kuicheck.parser.borings.soil_names import SHIPPED_TABLE
from kuicheck.parser.designs import sign_off_files
from kuicheck.parser.designs.design_files import design_from_mapping, read_design
from kuicheck.parser.designs.form_maps import NO_MAP, is_form_map, read_form_map
from kuicheck.parser.designs.job_files import is_job, read_job
from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.files.decoding import content_hash, read_bytes
from kuicheck.parser.files.toml_files import Document
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.confirmations import Ledger, ledger_of
from kuicheck.parser.text import Text, joined
from kuicheck.reports.records.audit_json import Json, audit_json
from kuicheck.reports.records.comparison import Addition, Comparison, Difference
from kuicheck.reports.records.confirmations import subject_text
from kuicheck.reports.records.report_reading import LARGEST_FILE, read_report

_SHIPPED = {f"kuicheck/{SHIPPED_TABLE.name}": SHIPPED_TABLE}


@dataclass(frozen=True)
class Hash:
    kind: str
    """`pack`, `table`, `design` or `file`."""
    name: str
    recorded: str | None
    found: str | None
    """None if it is not there now."""

    @property
    def state(self) -> str:
        if self.found is None and self.kind in ("design", "file"):
            return "not_found"
        return "same" if self.found == self.recorded else "differs"


@dataclass
class Verification:
    version: str
    recorded_verdict: str
    verdict: str
    hashes: list[Hash] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    """About the rules that it was run with, and how much of the design it covers."""
    additions: list[Addition] = field(default_factory=list)

    @property
    def outcome(self) -> str:
        if self.differences:
            return "results_differ"
        return "hashes_differ" if any(item.state == "differs" for item in self.hashes) else "stands"

    def as_json(self) -> Json:
        return {
            "format": 1,
            "outcome": self.outcome,
            "verdict": {"recorded": self.recorded_verdict, "found": self.verdict},
            "version": {"recorded": self.version, "found": VERSION},
            "hashes": [vars(item) | {"state": item.state} for item in self.hashes],
            "differences": list(map(vars, self.differences)),
            "added": list(map(vars, self.additions)),
            "notices": [notice.as_json() for notice in self.notices],
        }


def verify(path: Path, catalog: Catalog, design: Path | None = None) -> Verification:
    """`design` is the design file, if it is neither beside the report nor where the report says."""
    report = read_report(path)
    provenance, ledger = report["provenance"], _recorded_ledger(report, path)
    unshared, catalog = _not_on_file(ledger, catalog.ledger), catalog.with_ledger(ledger)
    design = design or _find(provenance["design"]["name"], path.parent)
    folder = design.parent if design else path.parent
    job = read_job(design) if design and is_job(design.name) else None
    packed = job.files if job else {}
    own = content_hash(job.design) if job else _hash(design)
    hashes = [Hash("design", str(design or provenance["design"]["name"]), provenance["design"]["hash"], own)]
    hashes += [
        Hash(
            "file",
            name,
            digest,
            content_hash(packed[name])
            if name in packed
            else _hash(_SHIPPED.get(name) or _local(folder, name) or _find(name, folder)),
        )
        for name, digest in provenance["files"].items()
    ]
    again = _run_again(report, path, folder, catalog, packed)
    hashes += _rule_hashes(provenance, again["provenance"])
    comparison, notices = Comparison(report, again), [Text(**notice) for notice in again["notices"]]
    differences = comparison.differences
    if not differences and design and all(h.state == "same" for h in hashes if h.kind in ("design", "file")):
        differences = _against_file(report, design, catalog, notices)
    return Verification(
        provenance["version"],
        report["verdict"],
        again["verdict"],
        hashes,
        differences,
        notices + unshared,
        comparison.additions,
    )


def _recorded_ledger(report: Json, path: Path) -> Ledger:
    """A report is run again with the records of comparison that it was made with, and none of this machine's."""
    if (recorded := report.get("confirmations")) is None:
        return Ledger()
    part = recorded if isinstance(recorded, dict) else {}
    try:
        return ledger_of(
            Document({"format": part.get("format"), "confirmations": part.get("records")}, str(path))
        )
    except KuicheckError as failure:
        remedy = Text("Ask for the report as it was written.", "作成時のままの報告書を入手してください。")
        raise KuicheckError(replace(failure.problems[0], remedy=remedy)) from None


def _not_on_file(recorded: Ledger, own: Ledger) -> list[Text]:
    withdrawn, known = {retraction.seal for retraction in own.retractions}, set(own.confirmations)
    groups = {
        Text(
            "These comparisons with the printed document have since been withdrawn: ",
            "次の原本照合の記録は、その後取り消されています：",
        ): [record for record in recorded.confirmations if record.seal in withdrawn],
        Text(
            "These comparisons with the printed document are taken on the report's word, and are not on file here: ",
            "次の原本照合の記録は報告書の記載によるもので、このコンピュータの記録にはありません：",
        ): [record for record in recorded.confirmations if record not in known],
    }
    return [
        lead + joined(subject_text(record.subject) + f" ({record.by})" for record in records)
        for lead, records in groups.items()
        if records
    ]


def _local(folder: Path, name: str) -> Path | None:
    """A report comes from someone else, so a name in it may not reach another machine."""
    name = name.replace("\\", "/")
    try:
        return folder / name if not name.startswith("//") and (folder / name).is_file() else None
    except (OSError, ValueError):
        return None


def _find(name: str, folder: Path) -> Path | None:
    bare = name.replace("\\", "/").rpartition("/")[2]
    return _local(folder, bare) or _local(folder, name) or _local(Path(), name)


def _hash(path: Path | None) -> str | None:
    return content_hash(read_bytes(path, LARGEST_FILE)) if path else None


def _files_named(value: Any, depth: int = 0) -> Iterator[str]:
    if isinstance(value, dict) and isinstance(value.get("file"), str):
        yield value["file"]
    elif isinstance(value, dict | list) and depth < 6:
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _files_named(inner, depth + 1)


def _run_again(report: Json, path: Path, folder: Path, catalog: Catalog, packed: dict[str, bytes]) -> Json:
    record, files = report["record"], dict(packed)
    for name in dict.fromkeys(name for name in _files_named(record) if name not in packed):
        if (found := _local(folder, name)) is None:
            remedy = Text(
                "Put it where the design names it, and give the design file with --design.",
                "設計ファイルが指す場所に置き、--design で設計ファイルを指定してください。",
            )
            raise error(
                f"The inputs need the file `{name}`.",
                f"再計算にはファイル `{name}` が必要です。",
                Place(str(path)),
                remedy,
            )
        files[name] = read_bytes(found, LARGEST_FILE)
    try:
        design = replace(
            design_from_mapping(record, files), part=str(report["provenance"]["design"].get("part") or "")
        )
        if report["provenance"]["design"].get("unsettled"):
            design = replace(
                design,
                unsettled=(Problem(Text("The sheet had open lines.", "シートに未確定の項目がありました。")),),
            )
        return audit_json(audit_design(design, catalog, lenient=True))
    except KuicheckError as failure:
        lead = Problem(
            Text(
                "The recorded inputs cannot be run with the rules at hand.",
                "記録された入力を現在の規則では再計算できません。",
            ),
            Place(str(path)),
            Text(
                "If the report used your own packs, add --rules DIR.",
                "利用者のパックを使った報告書には --rules を指定してください。",
            ),
        )
        raise KuicheckError(lead, *failure.problems) from None


def _rule_hashes(recorded: Json, found: Json) -> Iterator[Hash]:
    packs = [
        {f"{pack['name']}@{pack['edition']}": pack["hash"] for pack in side["packs"]}
        for side in (recorded, found)
    ]
    for kind, (then, now) in (("pack", packs), ("table", [recorded["tables"], found["tables"]])):
        yield from (Hash(kind, name, then.get(name), now.get(name)) for name in then | now)


def _against_file(report: Json, path: Path, catalog: Catalog, notices: list[Text]) -> list[Difference]:
    """The report must also be what the file with that hash gives, in all its cases unless it says otherwise."""
    ids = [case["id"] for case in report["cases"]]
    try:
        audit, every, reasons = (_of_design if _is_design(path.name) else _of_table)(
            report, path, catalog, ids
        )
    except KuicheckError as failure:
        lead = Text(
            "It could not be compared with the file itself: ", "元のファイルとは照合できませんでした: "
        )
        notices.append(lead + failure.problems[0].one_line())
        return []
    if audit is None:
        return [Difference("", "cases", ids, every)]
    if warnings := left_out(len(every) - len(ids), ""):
        said = [each.get("message") for each in report.get("warnings") or () if isinstance(each, dict)]
        # The first release gave a report on some rows of a table no such warning.
        is_exempt = (
            not _is_design(path.name)
            and "part" not in report["provenance"]["design"]
            and report["provenance"]["version"] != VERSION
        )
        if warnings[0].message.as_json() not in said and not is_exempt:
            return [Difference("", "cases", ids, every)]
        notices.append(
            Text(
                f"The report covers only {len(ids)} of the {len(every)} cases, so its verdict is not the design's.",
                f"この報告書は {len(every)} ケースのうち {len(ids)} ケースだけのもので、設計全体の判定ではありません。",
            )
        )
    differences = Comparison(report, audit_json(audit)).differences
    if report.get("edition_reason") not in reasons and report["provenance"]["version"] == VERSION:
        differences.append(Difference("", "edition_reason", report.get("edition_reason"), reasons[0]))
    return differences


def _is_design(name: str) -> bool:
    return name.lower().endswith((".toml", ".toml.txt")) or is_job(name)


Source = tuple[Audit | None, list[str], list[Json]]
"""The audit of the report's cases if the file has them, the ids of all, and each true reason for the edition."""


def _reasons(report: Json, catalog: Catalog, date: datetime.date | None) -> list[Json]:
    """`--checklist` may have named the edition, or left it to the date."""
    edition, reasons = str(report["checklist"]).rpartition("/")[0], []
    for reference in (edition, edition.partition("@")[0]):
        with contextlib.suppress(KuicheckError):
            folder, reason = catalog.select(reference, date)
            reasons += [reason.as_json()] if folder.edition.id == edition else []
    return reasons


def _of_design(report: Json, path: Path, catalog: Catalog, ids: list[str]) -> Source:
    design = read_design(path, report["checklist"])
    return _narrowed(audit_design(design, catalog, lenient=True), ids, _reasons(report, catalog, design.date))


def _narrowed(audit: Audit, ids: list[str], reasons: list[Json]) -> Source:
    every = [case.id for case in audit.cases]
    return audit.narrowed(ids) if set(ids) <= set(every) else None, every, reasons


def _of_table(report: Json, path: Path, catalog: Catalog, ids: list[str]) -> Source:
    from kuicheck.engine.own_sheets.checking import SheetCheck
    from kuicheck.engine.own_sheets.opening import table_or_sheet
    from kuicheck.engine.tabular.opening import open_source
    from kuicheck.parser.sheets.sheet import TableFile

    names = report["provenance"]["files"].keys() - {*_files_named(report["record"]), *_SHIPPED}
    files = [str(found) for name in sorted(names) if (found := _find(name, path.parent))]
    signed = next((TableFile(name) for name in files if name.endswith(sign_off_files.SUFFIX)), None)
    designs = [name for name in files if _is_design(name) and not name.endswith(sign_off_files.SUFFIX)]
    form = next(
        (read_form_map(Path(name)) for name in designs if is_form_map(Path(name).read_bytes())), NO_MAP
    )
    designs = [name for name in designs if name != form.name]
    shared = read_design(Path(designs[0]), report["checklist"]) if designs else None
    others = [
        name
        for name in files
        if not _is_design(name) and not (shared and any(map(name.endswith, shared.files)))
    ]
    children = [("", TableFile(name)) for name in others]
    opened = open_source(TableFile(str(path)), catalog, report["checklist"], shared, signed, form)
    titles = [str(title) for title in report["provenance"]["design"].get("sheets") or ()]
    table = table_or_sheet(
        opened, "sheet" if titles else "table", children, titles[0] if len(titles) == 1 else None
    )
    if isinstance(table, SheetCheck):
        return _narrowed(table.audit, ids, _reasons(report, catalog, opened.shared.date))
    every = [id for rows in table.rows() for id in rows.ids]
    reasons = _reasons(report, catalog, table.shared.date)
    known = set(every)
    wanted = [id if id in known else id.rpartition(" ")[2] for id in ids]
    if not all(id in known or id.startswith("#") for id in wanted):
        return None, every, reasons
    return table.audit(table.select(wanted)), every, reasons
