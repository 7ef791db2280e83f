"""Audits designs under two editions. A design's own edition and date are set aside."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from kuicheck.engine.audit import Audit, audit_design
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.engine.revisions.diff import ChecklistDiff
from kuicheck.engine.revisions.fitting import Fitting
from kuicheck.engine.revisions.moves import Move, moves_between
from kuicheck.engine.verdicts import EXIT_STATUS, overall
from kuicheck.parser.designs.design import Design
from kuicheck.parser.designs.design_files import read_design
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, suggest
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import Text

if TYPE_CHECKING:
    from kuicheck.engine.own_sheets.checking import SheetCheck
    from kuicheck.engine.tabular.table import CaseTable

_ROWS_AT_ONCE = 1000


@dataclass(frozen=True)
class TableOfCases:
    name: str
    open: Callable[[Catalog, str | None], "CaseTable | SheetCheck"]
    """Under the checklist named, or else under the table's own."""


@dataclass
class DesignImpact:
    name: str
    title: str = ""
    checklist: str = ""
    cases: int = 0
    verdicts: tuple[str, str] | None = None
    """None if it could not be audited under both."""
    moves: list[Move] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    """Why it, or some of its cases, could not be compared."""
    remarks: list[Text] = field(default_factory=list)


@dataclass(frozen=True)
class Impact:
    old: OpenedPack
    new: OpenedPack
    designs: list[DesignImpact]

    @property
    def flips(self) -> int:
        return sum(move.flips for design in self.designs for move in design.moves)

    @property
    def exit_status(self) -> int:
        unsure = any(design.problems for design in self.designs)
        return EXIT_STATUS["ng" if self.flips else "incomplete" if unsure else "ok"]


def impact(
    old: OpenedPack,
    new: OpenedPack,
    files: Iterable[Path | Design | TableOfCases],
    checklist: str | None = None,
) -> Impact:
    """One design that cannot be read does not stop the others. If none can, this raises."""
    comparison = _Comparison(old, new)
    designs = [comparison.of_file(file, checklist) for file in files]
    if not any(design.verdicts for design in designs):
        raise KuicheckError(*(problem for design in designs for problem in design.problems))
    return Impact(old, new, designs)


class _Comparison:
    def __init__(self, old: OpenedPack, new: OpenedPack) -> None:
        self._packs = old, new
        self._names = {
            folder.edition.name for pack in self._packs for folder in pack.catalog.lineage(pack.folder)
        }
        self._diffs: dict[str, ChecklistDiff] = {}
        self._checklists = old.pack.checklists | new.pack.checklists

    def of_file(self, file: Path | Design | TableOfCases, checklist: str | None) -> DesignImpact:
        result = DesignImpact(str(file) if isinstance(file, Path) else file.name)
        verdicts: list[tuple[str, str]] = []
        try:
            if isinstance(file, TableOfCases):
                audits = self._of_table(file, checklist, result)
            else:
                audits = self._of_design(
                    file if isinstance(file, Design) else read_design(file, checklist), result
                )
            for old, new in audits:
                result.moves += moves_between(self._diffs[result.checklist], old, new)
                result.cases += new.evaluator.batch.size
                verdicts.append((old.verdict, new.verdict))
                self._note(old, new, result)
        except KuicheckError as failure:
            return DesignImpact(result.name, result.title, result.checklist, problems=list(failure.problems))
        result.verdicts = overall(old for old, _ in verdicts), overall(new for _, new in verdicts)
        result.moves.sort(key=lambda move: not move.flips)
        result.problems, result.remarks = (
            list(dict.fromkeys(result.problems)),
            list(dict.fromkeys(result.remarks)),
        )
        return result

    def _diff(self, named: str, place: Place, result: DesignImpact) -> ChecklistDiff:
        reference, _, name = named.strip().rpartition("/")
        if reference and reference.partition("@")[0] not in self._names:
            raise error(
                f"`{named}` is a checklist of another pack.",
                f"`{named}` は別のパックのチェックリストです。",
                place,
                Text("Leave this design out.", "この設計は対象から外してください。"),
            )
        for pack in self._packs:
            if name not in pack.pack.checklists:
                in_full = Text(
                    "Only the other edition has it; audit the design there with `kuicheck check`.",
                    "もう一方の版にしかありません。その版で `kuicheck check` により照査してください。",
                )
                raise error(
                    f"{pack.name} has no checklist `{name}`.",
                    f"{pack.name} にチェックリスト `{name}` はありません。",
                    place,
                    in_full if name in self._checklists else suggest(name, self._checklists),
                )
        if name not in self._diffs:
            self._diffs[name] = ChecklistDiff(*(pack.program(name) for pack in self._packs))
        result.checklist = name
        return self._diffs[name]

    def _of_design(self, design: Design, result: DesignImpact) -> Iterator[tuple[Audit, Audit]]:
        result.title = design.title
        old, new = self._diff(design.checklist.text, design.checklist.place, result).programs
        audits = []
        for pack, fitting in zip(self._packs, (Fitting(old, new), Fitting(new, old)), strict=True):
            audits.append(audit_design(fitting.design(design), pack.catalog, lenient=True))
            if keys := ", ".join(fitting.unknown):
                result.remarks.append(
                    Text(
                        f"{pack.name} does not know {keys}; `check` needs the design edited under it.",
                        f"{pack.name} には {keys} がありません。この版で `check` するには設計ファイルの修正が必要です。",
                    )
                )
        yield audits[0], audits[1]

    def _of_table(
        self, file: TableOfCases, checklist: str | None, result: DesignImpact
    ) -> Iterator[tuple[Audit, Audit]]:

        from kuicheck.engine.own_sheets.checking import SheetCheck

        named = checklist or file.open(self._packs[1].catalog, None).program.name
        programs = self._diff(named, Place(file.name), result).programs
        old, new = (
            file.open(pack.catalog, program.pinned_name)
            for pack, program in zip(self._packs, programs, strict=True)
        )
        if isinstance(old, SheetCheck) or isinstance(new, SheetCheck):
            if not (isinstance(old, SheetCheck) and isinstance(new, SheetCheck)) or [
                c.id for c in old.audit.cases
            ] != [c.id for c in new.audit.cases]:
                raise error(
                    "The two editions read different cases from this file.",
                    "このファイルから読み取るケースが新旧の版で異なります。",
                    Place(file.name),
                    Text(
                        "Audit it under each with `kuicheck check`.",
                        "それぞれの版で `kuicheck check` により照査してください。",
                    ),
                )
            yield old.audit, new.audit
            return
        for before, after in zip(old.rows(), new.rows(), strict=True):
            for start in range(0, after.size, _ROWS_AT_ONCE):
                part = slice(start, start + _ROWS_AT_ONCE)
                yield old.audit(before.take(part)), new.audit(after.take(part))

    def _note(self, old: Audit, new: Audit, result: DesignImpact) -> None:
        before, after = old.evaluator.batch.problems, new.evaluator.batch.problems
        result.problems += (problem for case in after if case in before for problem in after[case])
        result.remarks += (warning.one_line() for warning in new.warnings)
        signed = {sign_off.name for sign_off in new.design.sign_offs if sign_off.kind == "check"}
        diff = self._diffs[result.checklist]
        for name in sorted(signed & {name for change in diff.changes for name in diff.downstream(change)}):
            result.remarks.append(
                Text(
                    f"The revision touches `{name}`, which is signed off. Look at that sign-off again.",
                    f"確認済みの `{name}` に改定が及びます。確認記録を見直してください。",
                )
            )
