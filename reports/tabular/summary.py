"""What many cases come to: counts by verdict and by clause, and the cases to look at first."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from kuicheck.engine.decisions import CASE_VERDICTS, NONE
from kuicheck.engine.program.compiled import Program, Rule
from kuicheck.engine.tabular.outcomes import Results
from kuicheck.engine.verdicts import VERDICT_LABELS, Verdict, overall
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.errors import Problem
from kuicheck.parser.text import NO_TEXT, Language, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.tabular.columns import Heading, Layout, called, some_of

CASES_LISTED = 30
_FAILURES_NAMED = 5
WORST_FIRST = tuple(verdict.word for verdict in reversed(Verdict))


@dataclass
class Tally:
    """One check, or one reported figure, over all the cases."""

    program: Program
    rule: Rule
    name: str
    label: Text
    counts: Counter[str] = field(default_factory=Counter)
    ratio: float | None = None
    case: str = ""
    """The first with the largest ratio."""


@dataclass(frozen=True)
class Listed:
    id: str
    verdict: str
    governing: str
    ratio: float | None
    reason: Text
    """Why anything in it is left open."""
    checks: dict[str, str] = field(default_factory=dict)
    figures: dict[str, str] = field(default_factory=dict)
    """The verdict on each value that the case reports."""
    label: Text = NO_TEXT
    """Of the governing check."""
    failed: Text = NO_TEXT

    @property
    def remarks(self) -> Text:
        return joined([self.failed, self.reason], "\n", "\n")


class Summary:
    def __init__(self, name: str = "", sign_offs: Sequence[SignOff] = ()) -> None:
        """`name` is that of the table or the folder."""
        self.name, self.sign_offs = name, sign_offs
        self.warnings: list[Problem] = []
        self.counts = Counter[str]()
        self.programs: dict[str, Program] = {}
        self.problems: list[Problem] = []
        """The first bad cells."""
        self.spoilt = 0
        """How many cases have any."""
        self.needed: dict[tuple[str, str], None] = {}
        self.supplied: dict[tuple[str, str], None] = {}
        self.defaults: dict[tuple[str, str], None] = {}
        """Inputs, each with the pinned name of its checklist."""
        self._tallies: dict[tuple[str, str], Tally] = {}
        self._listed: dict[str, list[Listed]] = {verdict: [] for verdict in reversed(CASE_VERDICTS)}

    @property
    def verdict(self) -> str:
        return overall(+self.counts)

    @property
    def tallies(self) -> list[Tally]:
        """By checklist in the order of its rules, whichever slice of the table first raised a doubt."""
        places = {
            (pinned, name): place
            for pinned, program in self.programs.items()
            for place, name in enumerate(program.doubts, start=1)
        }
        programs = list(self.programs)
        keys = sorted(
            self._tallies,
            key=lambda key: (programs.index(key[0]), key[1].endswith(".reported"), places.get(key, 0)),
        )
        return [self._tallies[key] for key in keys]

    @property
    def listed(self) -> list[Listed]:
        return [case for cases in self._listed.values() for case in cases][:CASES_LISTED]

    def add(self, layout: Layout, results: Results, id_of: Callable[[int], str]) -> None:
        program = self.programs.setdefault(layout.program.pinned_name, layout.program)
        for name, verdicts in results.checks.items():
            check = layout.program.signable[name]
            tally = self._count(Tally(program, check, name, check.label), verdicts, results.size)
            if name in program.doubts:
                del tally.counts["not_applicable"]
            ratios = np.atleast_1d(results.ratios.get(name, np.nan))
            largest = float(np.fmax.reduce(ratios))
            if np.isfinite(largest) and (tally.ratio is None or largest > tally.ratio):
                tally.ratio, tally.case = largest, id_of(int(np.argmax(ratios == largest)))
        for name, verdicts in results.figures.items():
            variable = layout.program.variables[name]
            label = variable.label + Text(", reported figure", " の照合")
            self._count(Tally(program, variable, f"{name}.reported", label), verdicts, results.size)
        for code, verdict in enumerate(CASE_VERDICTS):
            cases, listed = np.flatnonzero(results.verdicts == code), self._listed[verdict]
            self.counts[verdict] += len(cases)
            shown = cases[: CASES_LISTED - len(listed)].tolist()
            listed += [listed_case(layout, results, case, id_of(case)) for case in shown]
        self._note(
            [
                problem
                for case in sorted(results.problems)[:CASES_LISTED]
                for problem in results.problems[case]
            ]
        )
        self.spoilt += len(results.problems)
        causes = (cause for causes in results.causes.values() for cause in causes)
        self.needed |= {(program.pinned_name, cause.input): None for cause in causes if cause.input}
        self.supplied |= {(program.pinned_name, name): None for name in results.supplied}
        self.defaults |= {(program.pinned_name, name): None for name in results.defaults}

    def add_unread(self, id: str, problems: tuple[Problem, ...]) -> None:
        """A design file that could not be audited at all."""
        self.counts["incomplete"] += 1
        self.spoilt += 1
        self._note(list(problems))
        self._listed["incomplete"].append(Listed(id, "incomplete", "", None, problems[0].one_line()))

    def _note(self, problems: list[Problem]) -> None:
        self.problems = list(dict.fromkeys(self.problems + problems))[:CASES_LISTED]

    def _count(self, new: Tally, verdicts: Any, size: int) -> Tally:
        tally = self._tallies.setdefault((new.program.pinned_name, new.name), new)
        for verdict in Verdict:
            same = np.count_nonzero(verdicts == np.int8(verdict))
            tally.counts[verdict.word] += int(same) * (1 if np.ndim(verdicts) else size)
        return tally

    def by_clause(self, language: Language) -> tuple[list[Heading], Any]:
        tallies = self.tallies
        columns: dict[Heading, list[Any]] = {
            Heading("checklist", Text("Checklist", "チェックリスト"), "own"): [
                t.program.pinned_name for t in tallies
            ],
            Heading("clause", Text("Clause", "条項"), "own"): [
                wording.citation(t.rule.item) for t in tallies
            ],
            Heading("check", Text("Name", "名前"), "own"): [t.name for t in tallies],
            Heading("label", Text("Check", "照査項目"), "own"): [t.label(language) for t in tallies],
            **{
                Heading(word, VERDICT_LABELS[word], "number"): [t.counts[word] for t in tallies]
                for word in WORST_FIRST
            },
            Heading("max_ratio", Text("Largest ratio", "最大の比"), "ratio"): [t.ratio for t in tallies],
            Heading("case", Text("In case", "そのケース"), "own"): [t.case for t in tallies],
        }
        types = {"own": pa.string(), "number": pa.int64(), "ratio": pa.float64()}
        return list(columns), [pa.array(cells, types[heading.kind]) for heading, cells in columns.items()]

    def as_json(self) -> dict[str, Any]:
        checks = [
            {"checklist": t.program.pinned_name, "clause": wording.citation(t.rule.item), "check": t.name}
            | {"counts": dict(+t.counts), "max_ratio": t.ratio, "case": t.case or None}
            for t in self.tallies
        ]
        return {"cases": {verdict: self.counts[verdict] for verdict in CASE_VERDICTS}, "checks": checks}


def listed_case(layout: Layout, results: Results, case: int, id: str) -> Listed:
    def words(columns: dict[str, Any]) -> dict[str, str]:
        codes = {name: int(cells[case] if np.ndim(cells) else cells) for name, cells in columns.items()}
        return {name: Verdict(code).word for name, code in codes.items() if code != NONE}

    position, ratio = (part[case] for part in results.governing)
    checks, governing = words(results.checks), list(results.checks)[position] if position >= 0 else ""
    rules = layout.program.signable
    failed = [called(rules[name]) for name, verdict in checks.items() if verdict == "ng"]
    return Listed(
        id,
        CASE_VERDICTS[results.verdicts[case]],
        governing,
        float(ratio) if np.isfinite(ratio) else None,
        layout.reason_of(results, case),
        checks,
        words(results.figures),
        rules[governing].label if governing else NO_TEXT,
        Text("NG: ") + some_of(failed, _FAILURES_NAMED) if failed else NO_TEXT,
    )
