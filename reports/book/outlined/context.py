"""What the writers of one book's entries share: names, tags, and what has been said already."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tracing.steps import Key, Step
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.reports import wording
from kuicheck.reports.book.cells import only, prose, separated
from kuicheck.reports.book.outlined.entries import Entry, Instance, Tags
from kuicheck.reports.book.outlined.expansion import Expansion
from kuicheck.reports.book.outlined.grids import Grids
from kuicheck.reports.book.outlined.sentences import Reader, Statement
from kuicheck.reports.book.rule_tables import RuleTables
from kuicheck.reports.document.model import Block, Inline, Link, Paragraph
from kuicheck.reports.typesetting.names import Names, quoted
from kuicheck.reports.typesetting.numbers import typeset_unit

_MOST_ROWS_NAMED = 4
_SOLVED = Text("It is solved by iteration.", "収束計算で求めた。")


@dataclass
class Context:
    program: Program
    entries: Mapping[Key, Entry]
    printed: set[Entry]
    tags: Tags
    tables: RuleTables
    grids: Grids
    analyses: dict[str, int] = field(default_factory=dict)
    """The number that the book gives to each."""
    cases: set[str] = field(default_factory=set)
    """Those that the section in hand is about."""
    _said: set[Hashable] = field(default_factory=set)
    _known: set[tuple[Statement, Text]] = field(default_factory=set)

    def start_section(self, cases: Iterable[str]) -> None:
        self.cases = set(cases)
        self._known.clear()

    def is_new(self, remark: Hashable) -> bool:
        """In the whole book."""
        is_new = remark not in self._said
        self._said.add(remark)
        return is_new

    def unsaid(self, statements: Iterable[Statement], scope: Text = NO_TEXT) -> list[Statement]:
        """Those that this section has not made yet about these cases and rows."""
        fresh = [statement for statement in statements if (statement, scope) not in self._known]
        self._known.update((statement, scope) for statement in fresh)
        return fresh

    def reader(self, instance: Instance) -> Reader:
        return Reader(instance.case.trace, lambda key: self.entries[key._replace(row=None)] in self.printed)

    def expanded(self, instance: Instance, formula: Expr) -> Expansion:
        return Expansion(instance.case.trace, formula, self.analyses)

    def look_ups(self, parts: Iterable[Step]) -> Iterator[Inline]:
        """Which rows of which tables were read."""
        rows: dict[Text, dict[Inline, None]] = {}
        for part in parts:
            if part.table and part.table.rows and isinstance(part.written, nodes.TableRead):
                if part.written.chooser:
                    self.tables.note(part)
                title = Names(self.program).table(part.written)
                title = (
                    title
                    if title.en in part.item.modifiers.refs
                    else Text("the table ", "表") + quoted(title)
                )
                rows.setdefault(title, {})[self.tables.row_link(part)] = None
        for title, own in rows.items():
            listed = separated(
                [*list(own)[:_MOST_ROWS_NAMED], "…" * (len(own) > _MOST_ROWS_NAMED)], Text("; ", "／")
            )
            yield only("From "), prose(title), " (", listed, Text(").", ") による。")

    def remarks(self, steps: Sequence[Step], first: Iterable[Inline] = ()) -> list[Block]:
        """The small print under an entry, as one paragraph. A note stands once in a book."""
        said: list[Inline] = list(first)
        for item in {step.item.place: step.item for step in steps if step.role != "reduction"}.values():
            own = item.modifiers
            texts = [*own.notes, Text("Source: ", "出典：") + own.source if own.source else Text("")]
            texts += [Text("See: ", "参照：") + own.refer] if own.refer and item.namespace == "check" else []
            said += [prose(_closed(text)) for text in texts if text and self.is_new(text)]
        formulas = [step for step in steps if step.formula]
        if units := joined(
            dict.fromkeys(Text(typeset_unit(u.text)) for s in formulas for u in s.item.modifiers.empirical),
            ", ",
            ", ",
        ):
            said.append(Text(f"The formula is in {units.en}.", f"式の単位は {units.en}。"))
        said += [_SOLVED] if any(step.item.modifiers.solve for step in formulas) else []
        return [Paragraph(separated(said, " "), "note")] if said else []


def _closed(text: Text) -> Text:
    english, japanese = text("en"), text("ja")
    return Text(english + "." * (english[-1] not in ".?"), japanese + "。" * (japanese[-1] not in "。.?？"))


def citation(item: Item) -> str:
    """Without the part of the document, such as II, that the clause has named already."""
    clause, *numbers = wording.citation(item).partition(" ")
    return clause + "".join(numbers).replace(f" {clause} ", " ")


def citations(steps: Sequence[Step]) -> Inline:
    """The clause of the first, then those of the functions that it uses, and a mark for what it leans on."""
    own = [
        step for step in steps if step is steps[0] or (step.role == "function" and not steps[0].item.is_ours)
    ]
    cited = dict.fromkeys(citation(step.item) for step in own)
    kept = [
        one
        for one in cited
        if one != "–" and not any(other.startswith((f"{one} ", f"{one}(")) for other in cited)
    ]
    marks: list[Inline] = [Link(Text("second-hand", "※二次資料"), "second-hand")] * any(
        step.second_hand for step in steps
    )
    errata = [erratum for step in steps for erratum in step.errata]
    marks += [Link(Text("erratum", "※正誤"), f"erratum-{erratum.id}") for erratum in errata[:1]]
    return separated((f"[{', '.join(kept)}]" if kept else "", *marks), " ")
