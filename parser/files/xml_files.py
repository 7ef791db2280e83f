"""XML with the line of every element. No DTD is read and no entity is resolved."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from kuicheck.parser.errors import Place, error
from kuicheck.parser.files.decoding import decode
from kuicheck.parser.text import Text

# The declared encoding is often wrong, and `decode` has settled it already.
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")


@dataclass(slots=True)
class Element:
    tag: str
    line: int
    attributes: dict[str, str] = field(default_factory=dict)
    pieces: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return " ".join("".join(self.pieces).split())

    def within(self, *tags: str) -> Iterator["Element"]:
        """The elements with one of these tags, however deep, in the order of the file."""
        pending = self.children[::-1]
        while pending:
            element = pending.pop()
            if element.tag in tags:
                yield element
            pending += element.children[::-1]

    def first(self, *tags: str) -> "Element":
        """An element that is absent reads as an empty one on this one's line."""
        return next(self.within(*tags), Element(tags[0], self.line))


def read_xml(data: bytes, name: str) -> Element:
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), decode(data, name))
    parser, open_elements = expat.ParserCreate(), [Element("", 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag, parser.CurrentLineNumber, attributes)
        open_elements[-1].children.append(element)
        open_elements.append(element)

    def refuse_entity(entity: str, *_: object) -> NoReturn:
        raise error(
            f"The file declares or uses the entity `{entity}`, and entities are never resolved.",
            f"実体 `{entity}` の宣言または参照があります。実体は展開しません。",
            Place(name, parser.CurrentLineNumber),
            Text("Write the text itself in its place.", "実体を使わず、文字列をそのまま書いてください。"),
        )

    parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
    parser.specified_attributes = parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = lambda piece: open_elements[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as failure:
        reason, lines = expat.ErrorString(failure.code), text.split("\n")
        raise error(
            f"This is not well-formed XML: {reason}.",
            f"XML の形式が正しくありません ({reason})。",
            Place(name, failure.lineno, failure.offset + 1, 1, lines[min(failure.lineno, len(lines)) - 1]),
            Text(
                "Check that the file is whole, or export it again from the program that wrote it.",
                "ファイルが途中で切れていないかを確認するか、作成したソフトから出力し直してください。",
            ),
        ) from None
    return open_elements[0].children[0]
