"""The parts of an xlsx file that its sheets share, in the usual or the strict form.

It is read here because openpyxl cannot tell a formula's missing result from an empty cell, opens no
strict file, and makes an object of every cell that was ever formatted.
"""

import contextlib
import posixpath
import re
import urllib.parse
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, NoReturn
from xml.parsers import expat

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.sheets.excel_sheets import raised
from kuicheck.parser.sheets.number_formats import BUILT_IN
from kuicheck.parser.sheets.sheet import TableFile, unreadable
from kuicheck.parser.text import Text

Attributes = dict[str, str]
CHUNK_BYTES = 1 << 16
_CELL_CHARACTERS = 8 * 32_767
"""Excel's own limit, with every character escaped."""
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


@dataclass(frozen=True)
class Package:
    sheets: dict[str, str]
    """The part of each worksheet, by title."""
    strings: list[str]
    formats: list[str]
    """By a cell's style."""
    from_1904: bool
    stale: bool
    unpacked_bytes: int


class Strings:
    """Gathers the text of a cell or shared string from its runs, without its furigana."""

    def __init__(self) -> None:
        self._text, self._reading, self._furigana, self._raised = "", False, False, False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("t", "v", "f"):
            self._reading = not self._furigana
        elif tag == "rPh":
            self._furigana = True
        elif tag == "vertAlign":
            self._raised = attributes.get("val") == "superscript"

    def end(self, tag: str) -> None:
        self._reading = False
        if tag in ("r", "rPh"):
            self._raised = self._furigana = False

    def characters(self, text: str) -> None:
        if self._reading:
            self._text += raised(text) if self._raised else text
            if len(self._text) > _CELL_CHARACTERS:
                raise ValueError("a cell is longer than Excel allows")

    def take(self) -> str:
        text, self._text = self._text, ""
        return unescaped(text) if "_x" in text else text


def unescaped(text: str) -> str:
    """`_x000D_` is a carriage return, and `_x005F_` the underscore of a text that only looks like one."""
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    paired = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return paired.replace("\r\n", "\n").replace("\r", "\n")


class LocalNames(dict[str, str]):
    """Tags without their prefixes. Namespaces are all that sets a strict file apart."""

    def __missing__(self, tag: str) -> str:
        self[tag] = tag.rpartition(":")[2]
        return self[tag]


def xml_parser(
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    characters: Callable[[str], None] | None = None,
) -> expat.XMLParserType:
    def refuse(*_: object) -> NoReturn:
        raise ValueError("a part has a DTD")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, refuse
    return parser


def feed(parser: expat.XMLParserType, data: bytes, fed: int) -> int:
    """Returns the bytes fed so far. Empty data ends the part."""
    parser.Parse(data, not data)
    # expat holds a tag or comment whole, and scans it again with each further piece.
    if fed - parser.CurrentByteIndex > 16 * _CELL_CHARACTERS:
        raise ValueError("a tag is longer than any that Excel writes")
    return fed + len(data)


@contextlib.contextmanager
def opened(file: TableFile) -> Iterator[zipfile.ZipFile]:
    with file.open() as stream:
        try:
            with zipfile.ZipFile(stream) as archive:
                yield archive
        except KuicheckError:
            raise
        except Exception as failure:
            # A damaged workbook surfaces as any of a dozen exceptions of zipfile, zlib and expat.
            raise unreadable(file.name, failure) from None


def read_package(file: TableFile) -> Package:
    with opened(file) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limit = limits.WORKBOOK_BYTES if file.data is None else limits.UPLOADED_WORKBOOK_BYTES
        check_unpacked(unpacked, limit, file.name)
        parts = _Parts(archive, file.name)
        book = parts.of_kind(parts.links(""), "officeDocument") or "xl/workbook.xml"
        if not book.endswith(".xml") or not parts.find(book):
            raise ValueError("it is not xlsx or xls")
        links, elements = parts.links(book), parts.elements(book, "sheet", "workbookPr", "calcPr")
        sheets = {}
        for sheet in elements["sheet"]:
            kind, part = links[next(value for key, value in sheet.items() if key.endswith(":id"))]
            if kind == "worksheet":
                sheets[unescaped(sheet["name"])] = parts.find(part) or part
        if not sheets:
            raise ValueError("it has no worksheet")
        return Package(
            sheets,
            parts.strings(parts.of_kind(links, "sharedStrings")),
            parts.formats(parts.of_kind(links, "styles")),
            any(found.get("date1904") in _TRUE for found in elements["workbookPr"]),
            all(map(_is_stale, elements["calcPr"])),
            unpacked,
        )


def check_unpacked(size: int, limit: int, name: str) -> None:
    if size > limit:
        raise error(
            f"The workbook unpacks to {size >> 20:,} MiB, past the limit of {limit >> 20} MiB.",
            f"ブックを展開すると {size >> 20:,} MiB になり、上限の {limit >> 20} MiB を超えます。",
            Place(name),
            Text(
                "Save the sheet as CSV, or copy the table alone into a new workbook.",
                "シートを CSV で保存するか、表だけを新しいブックにコピーしてください。",
            ),
        )


def _is_stale(calculation: Attributes) -> bool:
    """A book with no such element at all was not saved by a spreadsheet either."""
    unsaved = calculation.get("calcMode") == "manual" and calculation.get("calcOnSave", "1") not in _TRUE
    return (
        unsaved
        or calculation.get("fullCalcOnLoad") in _TRUE
        or calculation.get("calcCompleted", "1") not in _TRUE
    )


class _Parts:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._name, self._local = archive, name, LocalNames()
        self._members = {member.replace("\\", "/").lower(): member for member in archive.namelist()}

    def find(self, part: str) -> str:
        return self._members.get(part.lower(), "")

    def _open(self, part: str, limit: int) -> IO[bytes]:
        check_unpacked(self._archive.getinfo(self.find(part)).file_size, limit, f"{self._name} ({part})")
        return self._archive.open(self.find(part))

    def _parse(
        self, part: str, parser: expat.XMLParserType, limit: int = limits.WORKBOOK_STYLE_BYTES
    ) -> None:
        if self.find(part):
            with self._open(part, limit) as stream:
                fed = 0
                while data := stream.read(CHUNK_BYTES):
                    fed = feed(parser, data, fed)
                feed(parser, b"", fed)

    def elements(self, part: str, *tags: str) -> dict[str, list[Attributes]]:
        found: dict[str, list[Attributes]] = {tag: [] for tag in tags}
        self._parse(
            part, xml_parser(lambda tag, attributes: found.get(self._local[tag], []).append(attributes))
        )
        return found

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the part of all that a part refers to."""
        folder, name = posixpath.split(part)
        found = self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link["Id"]: (
                link["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, urllib.parse.unquote(link["Target"])))[1:],
            )
            for link in found["Relationship"]
        }

    def of_kind(self, links: dict[str, tuple[str, str]], wanted: str) -> str:
        return next((part for kind, part in links.values() if kind == wanted), "")

    def strings(self, part: str) -> list[str]:
        found, text, local = list[str](), Strings(), self._local

        def end(tag: str) -> None:
            text.end(local[tag])
            if local[tag] == "si":
                found.append(text.take())

        parser = xml_parser(lambda tag, attributes: text.start(local[tag], attributes), end, text.characters)
        self._parse(part, parser, limits.WORKBOOK_TEXT_BYTES)
        return found

    def formats(self, part: str) -> list[str]:
        codes, styles, within = dict(BUILT_IN), list[int](), list[str]()

        def start(tag: str, attributes: Attributes) -> None:
            within.append(self._local[tag])
            if within[-2:] == ["numFmts", "numFmt"]:
                codes[int(attributes["numFmtId"])] = unescaped(attributes.get("formatCode", ""))
            elif within[-2:] == ["cellXfs", "xf"]:
                styles.append(int(attributes.get("numFmtId", 0)))

        def end(_: str) -> None:
            within.pop()

        self._parse(part, xml_parser(start, end))
        return [codes.get(style, "") for style in styles]
