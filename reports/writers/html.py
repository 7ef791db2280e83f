"""A document as one HTML file that needs neither a network nor scripts."""

import functools
from collections.abc import Sequence
from html import escape
from pathlib import Path

from kuicheck.parser.errors import display_width
from kuicheck.parser.text import Language, Text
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
    Quantity,
    Ratio,
    Section,
    Styled,
    Table,
    TableRow,
    anchors_in,
)
from kuicheck.reports.writers.line_breaks import formula_lines
from kuicheck.reports.writers.mathml import mathml
from kuicheck.reports.writers.pictures import figure_svg
from kuicheck.reports.writers.plain import (
    CONTENTS,
    FULL_BAR,
    bar_share,
    plain,
    severity_class,
    with_subscripts,
)

_FORMULA_WIDTH = 76
_SHORT_CELL = 16
_FILTER = Text("Show only failures and open items", "NG と未完了の項目だけを表示")
_TAGS = {
    "strong": "strong",
    "quiet": "small",
    "code": "code",
    "added": "ins",
    "removed": "del",
    "subscript": "sub",
}
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


@functools.cache
def stylesheet() -> str:
    """Every rule is scoped to the class `report`, so a page can hold a fragment."""
    return Path(__file__).with_name("report.css").read_text(encoding="utf-8")


def html_fragment(blocks: Sequence[Block], language: Language, level: int = 3) -> str:
    body = _Writer(language, anchors_in(blocks)).blocks(blocks, level)
    return f'<div class="report" lang="{language}">{body}</div>'


def html_bytes(document: Document, language: Language) -> bytes:
    writer = _Writer(language, anchors_in([*document.cover, *document.sections]))
    title, subtitle = writer.inline(document.title), writer.inline(document.subtitle)
    contents = "".join(
        f'<a class="level{level}" href="#{escape(section.anchor)}">{writer.unlinked(section.title)}</a>\n'
        for level, section in document.contents()
    )
    rows = (row for block in document.blocks() if isinstance(block, Table) for row in block.rows)
    sections = (block for block in document.blocks() if isinstance(block, Section))
    settles = any(row.settled for row in rows) or any(section.settled for section in sections)
    switch = f'<label><input type="checkbox" id="failures"> {_FILTER(language)}</label>' if settles else ""
    return (
        f'<!DOCTYPE html>\n<html lang="{language}"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{' — '.join(filter(None, (subtitle, title)))}</title>\n<style>\n{stylesheet()}</style></head>\n"
        f'<body class="report whole">\n<nav>{switch}<b>{CONTENTS(language)}</b>\n{contents}</nav>\n<main>\n'
        f'<header><h1>{title}</h1><p class="subtitle">{subtitle}</p>\n{writer.blocks(document.cover, 2)}</header>\n'
        f"{writer.blocks(document.sections, 2)}</main></body></html>\n"
    ).encode()


def _attributes(anchor: str = "", *classes: str | bool) -> str:
    names = " ".join(name for name in classes if name and isinstance(name, str))
    return (f' id="{escape(anchor)}"' if anchor else "") + (f' class="{names}"' if names else "")


class _Writer:
    def __init__(self, language: Language, anchors: set[str]) -> None:
        self._language, self._anchors, self._figures = language, anchors, 0

    def unlinked(self, content: Inline) -> str:
        return _Writer(self._language, set()).inline(content)

    def inline(self, content: Inline) -> str:
        match content:
            case tuple():
                return "".join(map(self.inline, content))
            case Styled(style="symbols"):
                return self.inline(with_subscripts(content.content, self._language))
            case Styled():
                return f"<{_TAGS[content.style]}>{self.inline(content.content)}</{_TAGS[content.style]}>"
            case Math():
                return mathml(content.box, self._language, self._anchors)
            case Link() if content.anchor in self._anchors:
                return f'<a href="#{escape(content.anchor)}">{self.unlinked(content.content)}</a>'
            case Link():
                return self.inline(content.content)
        text = (
            escape(plain(content, self._language), quote=False).replace("\n", "<br>").replace("  ", " &nbsp;")
        )
        match content:
            case Badge():
                return f'<b class="badge {severity_class(content.verdict)}">{text}</b>'
            case Quantity():
                return f'<span class="number">{text}</span>'
            case Ratio():
                tick = f"{50 / FULL_BAR:g}"
                return (
                    f'<span class="number">{text} <svg{_attributes("", "bar", content.exceeds and "over")} '
                    f'viewBox="0 0 50 10" aria-hidden="true"><rect y="2" height="6" '
                    f'width="{50 * bar_share(content):.1f}"/><path d="M0 0v10M{tick} 0v10"/></svg></span>'
                )
        return text

    def blocks(self, blocks: Sequence[Block], level: int) -> str:
        return "".join(self._block(block, level) + "\n" for block in blocks)

    def _block(self, block: Block, level: int) -> str:
        match block:
            case Paragraph():
                return f"<p{_attributes('', block.tone)}>{self.inline(block.content)}</p>"
            case Facts():
                pairs = (f"<dt>{self.inline(a)}</dt><dd>{self.inline(b)}</dd>" for a, b in block.pairs)
                return f"<dl>{''.join(pairs)}</dl>"
            case Table():
                return self._table(block)
            case Formula():
                return self._formula(block)
            case Chart() | Diagram():
                return self._figure(block)
        classes = (
            block.settled and "settled",
            block.minor and "minor",
            block.aside and "aside",
            block.new_page and "new-page",
        )
        tag = f"h{min(level, 6)}"
        return (
            f"<section{_attributes(block.anchor, *classes)}><{tag}>{self.inline(block.title)}</{tag}>\n"
            f"{self.blocks(block.blocks, level + 1)}</section>"
        )

    def _table(self, table: Table) -> str:
        caption = f"<caption>{self.inline(table.caption)}</caption>" if table.caption else ""
        headers = "".join(
            f'<th class="turned"><span>{self.inline(column.header)}</span></th>'
            if column.turned
            else f"<th>{self.inline(column.header)}</th>"
            for column in table.columns
        )
        head = "" if table.style == "legend" else f"<thead><tr>{headers}</tr></thead>"
        body = "".join(self._row(table, row) for row in table.rows)
        matrix = any(column.turned for column in table.columns) and "matrix"
        aliases = "".join(f"<span{_attributes(alias)}></span>" for alias in table.aliases)
        return f'<div class="scroll">{aliases}<table{_attributes(table.anchor, table.style, matrix)}>{caption}{head}\n{body}</table></div>'

    def _row(self, table: Table, row: TableRow) -> str:
        cells = ""
        for index, span in enumerate(row.spans()):
            align = table.columns[index].align
            is_short = display_width(plain(row.cells[index], self._language)) <= _SHORT_CELL
            classes = _attributes(
                "", align != "left" and align, index in row.marked_cells and "used", is_short and "short"
            )
            width = f' colspan="{span}"' if span > 1 else ""
            cells += f"<td{classes}{width}>{self.inline(row.cells[index])}</td>"
        return (
            f"<tr{_attributes(row.anchor, row.marked and 'marked', row.settled and 'settled')}>{cells}</tr>\n"
        )

    def _formula(self, formula: Formula) -> str:
        language, rows = self._language, []
        for line, parts in formula_lines(formula, _FORMULA_WIDTH, language):
            lead = mathml(line.lead, language, display=True) if line.lead else ""
            body = "".join(f"<div>{mathml(part, language, self._anchors, True)}</div>" for part in parts)
            rows.append(f"<div>{lead}</div><div>{body}</div><div>{self.inline(line.tag)}</div>")
        return f'<div class="formula">{"".join(rows)}</div>'

    def _figure(self, figure: Figure) -> str:
        self._figures += 1
        svg = figure_svg(figure, self._language, f"chart{self._figures}-")
        return f"<figure>{svg}<figcaption>{self.inline(figure.title)}</figcaption></figure>"
