"""Inline content, paragraphs, bookmarks, fields and pictures as WordprocessingML."""

import io
import itertools
import re
from collections.abc import Iterable
from html import escape

from docx.parts.document import DocumentPart
from PIL import Image, ImageDraw

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Badge, Inline, Link, Math, Ratio, Styled
from kuicheck.reports.typesetting.boxes import Symbol, symbol_parts, unbarred
from kuicheck.reports.writers.plain import FULL_BAR, bar_share, plain, severity_class, with_subscripts
from kuicheck.reports.writers.word.omml import omml

_EMU_PER_TWIP = 635
_LOOKS = {
    "symbol": '<w:rStyle w:val="Symbol"/>',
    "ok": '<w:rStyle w:val="VerdictOK"/>',
    "ng": '<w:rStyle w:val="VerdictNG"/>',
    "open": '<w:rStyle w:val="VerdictOpen"/>',
    "added": '<w:rStyle w:val="Added"/>',
    "removed": '<w:rStyle w:val="Removed"/>',
    "code": '<w:rStyle w:val="Code"/>',
    "japanese": '<w:rFonts w:hint="eastAsia"/>',
    "strong": "<w:b/>",
    "italic": "<w:i/>",
    "quiet": '<w:color w:val="4D5761"/>',
    "subscript": '<w:vertAlign w:val="subscript"/>',
}
"""In the order that the schema demands."""
_SHAPES = re.compile("[\u2460-\u26ff]")
"""Word takes ①, ○, △ and ▶ from the Latin font, or as emoji, unless it is told otherwise."""
_BAR_PIXELS, _BAR_TWIPS = (101, 20), (560, 111)
_STAYS_INLINE = "<w:r><w:t>\u200b</w:t></w:r>"
"""Word centres and enlarges an equation that is alone in its paragraph."""


def paragraph(style: str, runs: str = "", keep: bool = False, layout: str = "") -> str:
    """`keep` holds it on a page with the next. `layout` is further properties, in the schema's order."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}{layout}</w:pPr>{runs}</w:p>'


def field_start(code: str) -> str:
    instruction = f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
    return _field_mark("begin") + instruction + _field_mark("separate")


def _field_mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


FIELD_END = _field_mark("end")
TAB = "<w:r><w:tab/></w:r>"


def field(code: str, shown: str = "") -> str:
    return field_start(code) + _run(shown, ()) + FIELD_END


class Runs:
    def __init__(self, part: DocumentPart, language: Language, anchors: Iterable[str]) -> None:
        self._part, self.language = part, language
        # A bookmark's name has at most 40 letters, and Word hides one that starts with an underscore.
        self.bookmarks = {anchor: f"_Ref{number}" for number, anchor in enumerate(sorted(anchors), start=1)}
        self._placed: set[str] = set()
        self._ids = itertools.count(1)
        self._bars: dict[tuple[int, bool], str] = {}

    def marked(self, anchors: Iterable[str], runs: str = "") -> str:
        for anchor in anchors:
            if anchor and anchor not in self._placed:
                self._placed.add(anchor)
                number = next(self._ids)
                start = f'<w:bookmarkStart w:id="{number}" w:name="{self.bookmarks[anchor]}"/>'
                runs = f'{start}{runs}<w:bookmarkEnd w:id="{number}"/>'
        return runs

    def link(self, anchor: str, runs: str) -> str:
        return f'<w:hyperlink w:anchor="{self.bookmarks[anchor]}">{runs}</w:hyperlink>'

    def of(self, content: Inline, looks: tuple[str, ...] = (), in_link: bool = False) -> str:
        match content:
            case tuple():
                return "".join(self.of(part, looks, in_link) for part in content)
            case Styled(style="symbols"):
                return self.of(with_subscripts(content.content, self.language), looks, in_link)
            case Styled():
                return self.of(content.content, (*looks, content.style), in_link)
            case Math(box=Symbol() as symbol) if not unbarred(symbol.name)[1]:
                # As text, since thousands of equations of one letter make a file slow to open.
                base, subscript, primes = (plain(part, self.language) for part in symbol_parts(symbol.name))
                letter = _run(base + primes, (*looks, "symbol", "italic"))
                return letter + _run(subscript, (*looks, "symbol", "subscript"))
            case Math():
                return omml(content.box, self.language) + _STAYS_INLINE
            case Link() if content.anchor in self.bookmarks and not in_link:
                return self.link(content.anchor, self.of(content.content, looks, True))
            case Link():
                return self.of(content.content, looks, in_link)
        text = plain(content, self.language)
        if isinstance(content, Badge):
            kind = severity_class(content.verdict)
            return _run(text, ("quiet",)) if kind == "idle" else _run(f"\u00a0{text}\u00a0", (kind,))
        if isinstance(content, Ratio):
            return _run(text + "\u00a0", looks) + self._bar(content)
        return _run(text, looks)

    def picture(self, png: bytes, twips: tuple[float, float], description: str) -> str:
        return self._drawing(self._part.get_or_add_image(io.BytesIO(png))[0], twips, description)

    def _bar(self, ratio: Ratio) -> str:
        width, height = _BAR_PIXELS
        length, tick = round(bar_share(ratio) * (width - 1)), round((width - 1) / FULL_BAR)
        if (key := (length, ratio.exceeds)) not in self._bars:
            bar, output = Image.new("RGBA", _BAR_PIXELS, "#ffffff00"), io.BytesIO()
            pen = ImageDraw.Draw(bar)
            pen.rectangle((0, 4, length, height - 5), "#b3190f" if ratio.exceeds else "#7d97b1")
            for place in (0, tick):
                pen.rectangle((place, 0, place + 1, height), "black")
            bar.save(output, "png")
            self._bars[key] = self._part.get_or_add_image(output)[0]
        return self._drawing(self._bars[key], _BAR_TWIPS, plain(ratio, self.language))

    def _drawing(self, relation: str, twips: tuple[float, float], description: str) -> str:
        number = next(self._ids)
        size = 'cx="{}" cy="{}"'.format(*(round(side * _EMU_PER_TWIP) for side in twips))
        name = f'id="{number}" name="Picture {number}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
            f'<wp:docPr {name} descr="{escape(description)}"/>'
            '<wp:cNvGraphicFramePr><a:graphicFrameLocks noChangeAspect="1"/></wp:cNvGraphicFramePr>'
            '<a:graphic><a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture">'
            f"<pic:pic><pic:nvPicPr><pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{relation}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )


def _run(text: str, looks: tuple[str, ...]) -> str:
    if not text:
        return ""
    looks += ("japanese",) if _SHAPES.search(text) else ()
    found = [markup for look, markup in _LOOKS.items() if look in looks]
    # A run has at most one character style.
    kept = "".join(markup for index, markup in enumerate(found) if not index or "rStyle" not in markup)
    lines = (f'<w:t xml:space="preserve">{escape(line, quote=False)}</w:t>' for line in text.split("\n"))
    return f"<w:r>{kept and f'<w:rPr>{kept}</w:rPr>'}{'<w:br/>'.join(lines)}</w:r>"
