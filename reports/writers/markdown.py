"""A document as one Markdown file. Formulas are plain lines, which need no renderer to be read."""

import base64
import re
from collections.abc import Iterable, Iterator, Sequence

from kuicheck.parser.errors import display_width
from kuicheck.parser.text import Language
from kuicheck.reports.document.model import (
    Badge,
    Block,
    Chart,
    Diagram,
    Document,
    Facts,
    Figure,
    Formula,
    Inline,
    Link,
    Math,
    Paragraph,
    Section,
    Styled,
    Table,
    TableRow,
)
from kuicheck.reports.writers.pictures import figure_png
from kuicheck.reports.writers.plain import MARK, plain

_MARKUP = re.compile(r"[\\`*\[\]<>|~$&#]|(?<![^\W_])_|_(?![^\W_])|:(?=//)")
_LIST_MARKER = re.compile(r"^\s*(?:(\d+)([.)])(?=\s|$)|([-+=]))")
_TAGS = {"strong": "b", "added": "ins", "removed": "del"}
_RULES = {"left": "---", "center": ":-:", "right": "--:"}


def markdown_bytes(document: Document, language: Language) -> bytes:
    writer = _Writer(language)
    parts = [f"# {writer.inline(document.title)}", writer.line(document.subtitle)]
    parts += writer.blocks([*document.cover, *document.sections], 2)
    return ("\n\n".join(filter(None, [*parts, *writer.pictures])) + "\n").encode()


def _fence(text: str, least: int) -> str:
    return "`" * max(least, 1 + max(map(len, re.findall("`+", text)), default=0))


class _Writer:
    def __init__(self, language: Language) -> None:
        self._language = language
        self.pictures: list[str] = []

    def inline(self, content: Inline) -> str:
        match content:
            case tuple():
                return "".join(map(self.inline, content))
            case Styled(style="strong" | "added" | "removed"):
                # `**` fails beside Japanese punctuation; a tag does not.
                return f"<{_TAGS[content.style]}>{self.inline(content.content)}</{_TAGS[content.style]}>"
            case Styled(style="quiet" | "symbols") | Link():
                return self.inline(content.content)
        text = plain(content, self._language)
        if isinstance(content, Math | Styled) and re.fullmatch(r"[^`|\n]+", text):
            return f"`{text}`"
        text = _MARKUP.sub(r"\\\g<0>", text).replace("\n", "<br>")
        return f"<b>{text}</b>" if isinstance(content, Badge) and content.verdict == "ng" else text

    def line(self, content: Inline) -> str:
        return _LIST_MARKER.sub(lambda m: f"{m[1] or ''}\\{m[2] or m[3]}", self.inline(content).strip())

    def blocks(self, blocks: Sequence[Block], level: int) -> Iterator[str]:
        for block in blocks:
            match block:
                case Paragraph():
                    yield ("> " if block.tone in ("warning", "headline") else "") + self.line(block.content)
                case Facts():
                    yield "\n".join(f"- {self.line((term, ': ', said))}" for term, said in block.pairs)
                case Table():
                    yield self.line(block.caption)
                    yield self._table(block)
                case Formula():
                    yield self._formula(block)
                case Chart() | Diagram():
                    yield self._figure(block)
                    yield self.line(block.title)
                case Section():
                    yield f"{'#' * min(level, 6)} {self.inline(block.title)}"
                    yield from self.blocks(block.blocks, level + 1)

    def _table(self, table: Table) -> str:
        def cells(row: TableRow) -> Iterator[str]:
            for index, cell in enumerate(row.cells):
                text = f"<b>[{self.inline(cell)}]</b>" if index in row.marked_cells else self.inline(cell)
                yield f"{MARK} {text}" if row.marked and not index else text

        def ruled(texts: Iterable[str]) -> str:
            return f"| {' | '.join(texts)} |"

        head = [
            ruled(self.inline(column.header) for column in table.columns),
            ruled(_RULES[column.align] for column in table.columns),
        ]
        return "\n".join([*head, *(ruled(cells(row)) for row in table.rows)])

    def _formula(self, formula: Formula) -> str:
        leads = [plain(Math(line.lead), self._language) if line.lead else "" for line in formula.lines]
        indent, lines = max(map(display_width, leads), default=0), []
        for lead, line in zip(leads, formula.lines, strict=True):
            tag = plain(line.tag, self._language).replace("\n", " ")
            body = plain(Math(line.box), self._language) + (f"    … {tag}" if tag else "")
            lines.append(" " * (indent - display_width(lead)) + lead + body)
        fence = _fence("".join(lines), 3)
        return "\n".join([fence, *lines, fence])

    def _figure(self, figure: Figure) -> str:
        name = f"figure-{len(self.pictures) + 1}"
        data = base64.b64encode(figure_png(figure, self._language)).decode()
        self.pictures.append(f"[{name}]: data:image/png;base64,{data}")
        return f"![{self.inline(figure.title)}][{name}]"
