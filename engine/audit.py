"""A design audited against a checklist."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kuicheck.engine.binding.binder import bind, overridden
from kuicheck.engine.binding.whole_cases import with_whole_cases
from kuicheck.engine.compiling.loading import load_checklist
from kuicheck.engine.decisions import CASE_VERDICTS, NONE, Decisions, Progress, case_verdicts
from kuicheck.engine.evaluation.census import Census
from kuicheck.engine.evaluation.evaluator import Evaluator
from kuicheck.engine.evaluation.recall import Recall
from kuicheck.engine.program.batch import Batch
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.japanese import with_labels
from kuicheck.engine.results import CaseResult
from kuicheck.engine.verdicts import overall, severity
from kuicheck.parser.designs.design import Design, SignOff
from kuicheck.parser.errors import Place, Problem, error, suggest
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import NO_TEXT, Text


class Audit:
    """`verdict` is `ok`, `ng` or `incomplete`; `cases` has each load case's checks, values and figures."""

    def __init__(
        self,
        program: Program,
        design: Design,
        batch: Batch,
        edition_reason: Text = NO_TEXT,
        warnings: Sequence[Problem] = (),
        progress: Progress | None = None,
        recall: Recall | None = None,
    ) -> None:
        self._reading_warnings = list(
            dict.fromkeys([*program.warnings, *warnings, *design.unsettled, *design.warnings])
        )
        self.program = program
        self.design = design
        self.edition_reason = edition_reason
        self.evaluator = Evaluator(program, batch, recall)
        self.decisions = Decisions(self.evaluator, progress)

    @functools.cached_property
    def cases(self) -> list[CaseResult]:
        return [CaseResult(self.decisions, index) for index in range(self.evaluator.batch.size)]

    @functools.cached_property
    def census(self) -> Census:
        return Census(self.evaluator, self.decisions.outcomes, self.decisions.checks)

    @functools.cached_property
    def verdict(self) -> str:
        verdicts = [CASE_VERDICTS[code] for code in np.unique(self.case_verdicts)]
        return overall([*verdicts, "incomplete"] if self.design.unsettled else verdicts)

    @functools.cached_property
    def figure_verdicts(self) -> dict[str, Any]:
        """By value, the code of each case's worst reported figure."""
        size, verdicts = self.evaluator.batch.size, dict[str, Any]()
        for index in (index for index, figures in self.evaluator.batch.reported.items() if figures):
            for result in self.cases[index].reported.values():
                codes = verdicts.setdefault(result.figure.variable, np.full(size, NONE, np.int8))
                codes[index] = max(codes[index], severity(result.verdict))
        return verdicts

    @functools.cached_property
    def case_verdicts(self) -> Any:
        parts = [*self.decisions.checks.values(), *self.figure_verdicts.values()]
        return case_verdicts(parts, self.evaluator.batch.size)

    def case(self, name: str) -> CaseResult:
        for case in self.cases:
            if case.id == name:
                return case
        known = [case.id for case in self.cases]
        raise error(
            f"There is no case `{name}`.",
            f"ケース `{name}` はありません。",
            Place(self.design.name),
            suggest(name, known),
        )

    def narrowed(self, names: Sequence[str]) -> "Audit":
        """Of these load cases only. It says so, since its verdict is not the design's."""
        chosen = np.unique([self.cases.index(self.case(name)) for name in names])
        if len(chosen) == len(self.cases):
            return self
        sign_offs = tuple(s for s in self.design.sign_offs if s in self._closing(chosen.tolist()))
        batch = replace(self.evaluator.batch.take(chosen), sign_offs=sign_offs)
        cases = tuple(case for case in self.design.cases if case.id in batch.ids)
        design = replace(self.design, cases=cases, sign_offs=sign_offs, part="cases")
        return Audit(
            self.program,
            design,
            batch,
            self.edition_reason,
            left_out(len(self.cases) - batch.size, design.name),
        )

    def _closing(self, indices: Iterable[int]) -> list[SignOff | None]:
        cases = [self.cases[index] for index in indices]
        closing = [result.sign_off for case in cases for result in case.checks.values()]
        return closing + [result.sign_off for case in cases for result in case.reported.values()]

    @functools.cached_property
    def warnings(self) -> list[Problem]:
        """They change no verdict, but the design's author should know."""
        found = [
            *self._reading_warnings,
            *(() if self.design.part else overridden(self.program, self.design)),
            *self._idle_sign_offs(),
        ]
        if self.design.boring is not None:
            from kuicheck.engine.binding.logged_ground import log_warnings
            from kuicheck.engine.evaluation.wanted import wanted_inputs

            wanted = wanted_inputs(self.evaluator, self.decisions.outcomes)
            found = log_warnings(self.program, self.design, wanted) + found
        labelled = functools.partial(with_labels, self.program)
        return [replace(each, message=labelled(each.message), remedy=labelled(each.remedy)) for each in found]

    def _idle_sign_offs(self) -> Iterator[Problem]:
        if not self.design.sign_offs:
            return
        figures = (result for case in self.cases for result in case.reported.values())
        closing, lapsed = self.decisions.deciding() | {r.sign_off for r in figures}, self.decisions.lapsed()
        for position, sign_off in enumerate(self.design.sign_offs):
            later = self.design.sign_offs[position + 1 :]
            if sign_off in closing or any(each in closing and each.name == sign_off.name for each in later):
                continue
            if sign_off in lapsed:
                message = Text(
                    f"The sign-off of `{sign_off.name}` has lapsed, since the inputs changed.",
                    f"`{sign_off.name}` の確認記録は、入力が変わったため失効しています。",
                )
                remedy = Text(
                    "Judge it again, and sign anew.", "あらためて判断し、確認記録を追加してください。"
                )
            else:
                message = Text(
                    f"The sign-off of `{sign_off.name}` closes nothing.",
                    f"`{sign_off.name}` の確認記録は使われていません。",
                )
                remedy = Text(
                    "Only a `review` can be signed off, never an `ng`.",
                    "確認記録で閉じられるのは「要判断」だけで、NG は閉じられません。",
                )
            yield Problem(message, sign_off.place, remedy)

    def __repr__(self) -> str:
        return f"<Audit of {self.design.name} under {self.program.pinned_name}: {self.verdict}>"


def left_out(count: int, name: str) -> list[Problem]:
    """`verify` knows a report on some of a design's cases by this warning, in those of every release."""
    notice = Text(
        f"{count} of the design's load cases are left out.",
        f"設計の荷重ケースのうち {count} 件を除いています。",
    )
    return [Problem(notice, Place(name))] * bool(count)


def audit_design(
    design: Design,
    catalog: Catalog,
    *,
    lenient: bool = False,
    progress: Progress | None = None,
    recall: Recall | None = None,
) -> Audit:
    program, reason = load_checklist(catalog, design.checklist.text, design.date, design.checklist.place)
    design = with_whole_cases(program, design)
    return Audit(
        program, design, bind(program, design, lenient=lenient), reason, progress=progress, recall=recall
    )
