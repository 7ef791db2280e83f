"""The pack's plots, each once for the cases in which it looks alike, with its events as a table."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.plots import Picture, pictures
from kuicheck.engine.tracing.steps import Reading
from kuicheck.parser.language.statements import Axis
from kuicheck.parser.text import Text
from kuicheck.reports.book.analyses import EVENT
from kuicheck.reports.book.cells import NUMBER, case_names, quantity, reference
from kuicheck.reports.book.variants import CASES_WORKED_IN_FULL, worst_first
from kuicheck.reports.document.model import Block, Chart, Column, Inline, Paragraph, Table, TableRow

_CASES_DRAWN = 2


def cases_to_draw(cases: Sequence[CaseResult]) -> Sequence[CaseResult]:
    return cases if len(cases) <= CASES_WORKED_IN_FULL else worst_first(cases)[:_CASES_DRAWN]


class Figures:
    def __init__(self, cases: Sequence[CaseResult], total: int) -> None:
        """`cases` are those to draw, of `total`."""
        self._drawn, self._total = len(cases), total
        self._alike = defaultdict[str, dict[Hashable, tuple[Picture, list[str]]]](dict)
        self.series: set[Hashable] = set()
        for case in cases:
            for picture in pictures(case.trace):
                look = tuple(
                    (mark.label, mark.x.tobytes(), mark.y.tobytes(), mark.names) for mark in picture.marks
                )
                self._alike[picture.plot.name].setdefault(look, (picture, []))[1].append(case.id)
                self.series |= {
                    (mark.series[0].name, mark.series[1]) for mark in picture.marks if mark.series
                }

    def has(self, name: str) -> bool:
        return bool(self._alike[name])

    def blocks(self, name: str) -> Iterator[Block]:
        found = self._alike[name].values()
        for picture, ids in found:
            chart = Chart.of(picture)
            everywhere = len(ids) == self._total or (picture.spans_cases and len(ids) == self._drawn > 1)
            for remark in (
                reference(picture.plot.item),
                Text("") if everywhere else case_names(ids, self._total),
            ):
                chart = (
                    replace(chart, title=chart.title + " (" + remark + ")")
                    if remark and remark("ja") not in chart.title("ja")
                    else chart
                )
            yield chart
            yield from _events(chart)
        for picture, _ in list(found)[:1]:
            yield from (
                Paragraph((Text("Note: ", "注："), note), "note")
                for note in picture.plot.item.modifiers.notes
            )


def _events(chart: Chart) -> Iterator[Block]:
    def at(value: float, axis: Axis) -> Inline:
        return quantity(Reading(float(value) * axis.unit.factor, axis.unit))

    several = sum(bool(mark.events) for mark in chart.marks) > 1
    rows = [
        TableRow(
            [
                name,
                mark.label if several else "",
                event.label,
                at(event.x, chart.horizontal),
                at(event.y, chart.vertical),
            ]
        )
        for name, mark, event in chart.events()
    ]
    if rows:
        axes = (Column(axis.label, "right") for axis in (chart.horizontal, chart.vertical))
        columns = [NUMBER, Column(Text("Curve", "曲線")), EVENT, *axes]
        yield Table(columns, rows, (Text("Events: ", "事象の順序："), chart.title)).trimmed()
