"""The ここに lines: each symbol that a chapter takes from elsewhere, explained where it first needs it."""

from collections.abc import Iterator, Mapping, Sequence

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.tracing.steps import Key
from kuicheck.parser.text import Text
from kuicheck.reports.book.cells import prose, separated, short_label
from kuicheck.reports.book.outlined.context import citation
from kuicheck.reports.book.outlined.entries import Entry, renamed
from kuicheck.reports.document.model import (
    Block,
    Formula,
    Inline,
    Link,
    Math,
    Paragraph,
    Section,
    Styled,
    Table,
)
from kuicheck.reports.typesetting.boxes import Box, Fenced, Fraction, Power, Root, Row, Symbol, Word
from kuicheck.reports.typesetting.names import Names


class Glossary:
    def __init__(self, program: Program, entries: Mapping[Key, Entry], homes: Mapping[Entry, str]) -> None:
        """`homes` has the number of the section in which each printed entry stands."""
        self._program, self._entries, self._homes = program, entries, homes
        self._meanings: dict[str, Entry] = {}
        self._pending: dict[Entry, None] = {}

    def start_chapter(self) -> None:
        self._meanings.clear()

    def clashes(self, entry: Entry, blocks: Sequence[Block]) -> bool:
        """Whether these blocks use a symbol that awaits its explanation in another meaning."""
        waiting = {self._symbol(each): each for each in self._pending}
        used = (entry, *self._used(blocks)) if entry.key.kind == "value" else self._used(blocks)
        return any(waiting.get(self._symbol(each), each) is not each for each in used)

    def define(self, entry: Entry) -> None:
        self._meanings[self._symbol(entry)] = entry
        self._pending.pop(entry, None)

    def read(self, blocks: Sequence[Block]) -> None:
        pending = list(self._used(blocks))
        for entry in pending:
            if self._meanings.get(self._symbol(entry)) is not entry:
                self._meanings[self._symbol(entry)] = entry
                is_named = isinstance(self._box(entry), Word)
                self._pending |= {} if is_named and not self._originals(entry) else {entry: None}
                pending += self._originals(entry)

    def take(self) -> list[Block]:
        said, self._pending = [self._explained(entry) for entry in self._pending], {}
        return (
            [Paragraph((Text("where ", "ここに、"), separated(said, Text("; ", "、"))), "note")]
            if said
            else []
        )

    def _symbol(self, entry: Entry) -> str:
        return getattr(entry.item, "symbol", "") or entry.item.name

    def _box(self, entry: Entry) -> Box:
        return Names(self._program).variable(entry.key.name, self._symbol(entry))

    def _used(self, blocks: Sequence[Block]) -> Iterator[Entry]:
        keys = (box.step for box in _boxes_in(blocks) if box.step and box.step.kind == "value")
        for key in dict.fromkeys(keys):
            variable = self._program.variables.get(key.name)
            if variable and variable.kind.tag == "number":
                yield self._entries[key]

    def _originals(self, entry: Entry) -> list[Entry]:
        """What a value that is not printed is another name for."""
        taken = () if entry in self._homes else (renamed(each.step) for each in entry.instances)
        keys = (Key("value", node.name) for node in taken if isinstance(node, nodes.Ref))
        return list(dict.fromkeys(self._entries[key] for key in keys))

    def _explained(self, entry: Entry) -> Inline:
        box, source = self._box(entry), list[Inline]()
        if originals := self._originals(entry):
            same = separated((Math(self._box(each)) for each in originals), Text(" or ", " または "))
            source += [("= ", same, f" [{citation(entry.item)}]")]
        homes = [
            entry,
            *(
                self._entries[key]
                for key in entry.uses
                if key.kind == "analysis" and entry not in self._homes
            ),
        ]
        numbers = dict.fromkeys(self._homes[each] for each in homes if each in self._homes)
        source += [Link(f"→{number}", f"section-{number}") for number in numbers]
        source += map(prose, entry.item.modifiers.notes if originals else ())
        label = entry.item.lineage()[-1].modifiers.label
        head: Inline = (
            prose(label)
            if isinstance(box, Word)
            else (Math(box), Text(": ", "："), prose(short_label(label) if source else label))
        )
        return (head, " (", separated(source), ")") if source else head


def _boxes_in(blocks: Sequence[Block]) -> Iterator[Symbol | Word]:
    for block in blocks:
        match block:
            case Section():
                yield from _boxes_in(block.blocks)
            case Paragraph():
                yield from _in_text(block.content)
            case Formula():
                yield from (found for line in block.lines for found in _in_box(line.box))
            case Table():
                yield from _in_text(tuple(column.header for column in block.columns))


def _in_text(content: Inline) -> Iterator[Symbol | Word]:
    match content:
        case tuple():
            yield from (found for part in content for found in _in_text(part))
        case Styled() | Link():
            yield from _in_text(content.content)
        case Math():
            yield from _in_box(content.box)


def _in_box(box: Box) -> Iterator[Symbol | Word]:
    match box:
        case Symbol() | Word():
            yield box
        case Row():
            yield from (found for part in box.parts for found in _in_box(part))
        case Fenced() | Root():
            yield from _in_box(box.inner)
        case Fraction():
            yield from (*_in_box(box.numerator), *_in_box(box.denominator))
        case Power():
            yield from (*_in_box(box.base), *_in_box(box.exponent))
