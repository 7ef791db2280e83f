"""How much of what an audit used an office has compared with the printed document, in words and as JSON."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from kuicheck.engine.audit import Audit
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.proofreading import Standing, is_transcribed
from kuicheck.engine.tracing.reliance import Reliance
from kuicheck.parser.language.statements import Item
from kuicheck.parser.packs.confirmations import FORMAT, KINDS, Confirmation, Subject
from kuicheck.parser.text import NO_TEXT, Text, joined

HEADING = Text("Comparison with the printed document", "原本との照合")
_MODEL_MADE = Text(
    "The shipped rules were transcribed by an AI model from OCR copies and second-hand sources, and its makers have not compared them with the printed documents.",
    "同梱の規則は、OCR の写しや二次資料から AI モデルが書き起こしたもので、提供元では原本と照合していません。",
)


@dataclass(frozen=True)
class Coverage:
    standings: dict[Subject, Standing]
    """Of every clause and table that was used."""
    is_traced: bool = True
    """Otherwise they are those of the whole checklist."""

    def count(self, kind: str, confirmed: bool = False) -> int:
        return sum(s.kind == kind and bool(own.holding or not confirmed) for s, own in self.standings.items())

    @property
    def holding(self) -> list[Confirmation]:
        return [record for standing in self.standings.values() for record in standing.holding]

    @property
    def lapsed(self) -> list[Subject]:
        return [subject for subject, standing in self.standings.items() if standing.lapsed]

    @property
    def people(self) -> list[str]:
        return list(dict.fromkeys(record.by for record in self.holding))

    def tally(self) -> Text:
        used, done, tables = self.count("clause"), self.count("clause", True), self.count("table", True)
        which = Text("used", "使用した") if self.is_traced else Text("in all", "全")
        said = Text(
            f"{done} of {used} clause{'s' * (used != 1)} {which.en}",
            f"{which.ja} {used} 条項のうち {done} 条項",
        )
        if tables:
            said += Text(f", and {tables} table{'s' * (tables > 1)}", f"、ほかに表 {tables} 件")
        if self.people:
            said += Text(f", by {', '.join(self.people)}", f"（照合者：{'、'.join(self.people)}）")
        if count := len(self.lapsed):
            said += Text(f"; {count} lapsed", f"、失効 {count} 件")
        return said

    def line(self) -> Text:
        return (
            Text("Compared with the printed document by an engineer: ", "技術者が原本と照合した範囲：")
            + self.tally()
        )

    def as_json(self) -> dict[str, Any]:
        """`records` is in the form of the office's file, so that `verify` needs no other."""
        records = (r for standing in self.standings.values() for r in (*standing.holding, *standing.lapsed))
        return {
            "format": FORMAT,
            "clauses_used": self.count("clause"),
            "clauses_confirmed": self.count("clause", True),
            "by": self.people,
            "subjects": [s._asdict() | {"state": state_of(own)} for s, own in self.standings.items()],
            "records": [record.as_entry() for record in dict.fromkeys(records)],
        }


def state_of(standing: Standing) -> str:
    return "confirmed" if standing.holding else "lapsed" if standing.lapsed else "unconfirmed"


def subject_text(subject: Subject) -> Text:
    return Text(f"{subject.pack} ") + KINDS[subject.kind] + f" {subject.name}"


def audit_coverage(audit: Audit) -> Coverage:
    """A clause that only declares an input is not used; one that gives its default is."""
    return Coverage(_standings(audit.program, Reliance(audit.evaluator, audit.decisions.outcomes).used()))


def _standings(program: Program, items: Iterable[Item]) -> dict[Subject, Standing]:
    distinct = {item.place: item for item in items if is_transcribed(item)}.values()
    subjects = sorted({subject for item in distinct for subject in program.proofreading.subjects(item)})
    return {subject: program.proofreading.of(subject) for subject in subjects}


def transcription_notice(program: Program) -> Text:
    return _MODEL_MADE if any(source.edition.shipped for source in program.sources) else NO_TEXT


def checklist_notice(program: Program) -> Text:
    """For tables, sweeps and forms, whose cases are not traced."""
    worked = [
        rule.item for rule in program.rules() if rule.item.keyword != "input" or rule.item.modifiers.default
    ]
    coverage = Coverage(_standings(program, [*worked, *(t.item for t in program.tables.values())]), False)
    return joined([transcription_notice(program), coverage.line()], " ", "")
