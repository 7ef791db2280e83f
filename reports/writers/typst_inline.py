"""Inline content as Typst code."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from kuicheck.parser.text import Language
from kuicheck.reports.document.model import Badge, Inline, Link, Math, Ratio, Styled
from kuicheck.reports.writers.line_breaks import OVERHANG, broken, width_of
from kuicheck.reports.writers.plain import FULL_BAR, bar_share, plain, severity_class, with_subscripts
from kuicheck.reports.writers.typst_code import Anchors, Definitions, flag, quoted, sequence
from kuicheck.reports.writers.typst_math import MathWriter


class Breaking(NamedTuple):
    """Text that breaks between lines in its own way. A show rule would have Typst search every text at each layout."""

    pattern: re.Pattern[str]
    function: str


LONG_WORDS = Breaking(re.compile(r"([!-~]{27,})"), "breaking-anywhere")
"""A name or a hash has no spaces to break at."""
HASHES = Breaking(re.compile(r"([0-9a-f]{64})"), "breaking-anywhere")
UNITS_AND_MARKS = Breaking(re.compile(r"(\[[^\]]{1,26}\]|※[^ ]+)"), "box")


class InlineWriter:
    def __init__(self, language: Language, anchors: Anchors, definitions: Definitions) -> None:
        self._language, self._anchors, self._name = language, anchors, definitions.name
        self.math = MathWriter(language, anchors, definitions)

    def code(self, content: Inline, breaking: Breaking | None = None, room: float = math.inf) -> str:
        """`room` is the width of a line, in a formula's digits."""
        parts: list[str] = []
        for is_text, run in itertools.groupby(self._flat(content), lambda part: isinstance(part, str)):
            if not is_text:
                parts += (self._element(part, breaking, room) for part in run)
                continue
            text = "".join(map(str, run))
            for index, piece in enumerate(breaking.pattern.split(text) if breaking else [text]):
                if piece:
                    parts.append(
                        f"{breaking.function}({quoted(piece)})" if breaking and index % 2 else quoted(piece)
                    )
        return sequence(parts)

    def _flat(self, content: Inline) -> Iterator[Inline]:
        """Strings, and what is more than text."""
        match content:
            case tuple():
                for part in content:
                    yield from self._flat(part)
            case Styled(style="symbols"):
                yield from self._flat(with_subscripts(content.content, self._language))
            case Link() if content.anchor not in self._anchors:
                yield from self._flat(content.content)
            case Styled() | Math() | Link() | Badge() | Ratio():
                yield content
            case _:
                yield plain(content, self._language)

    def _element(self, content: Inline, breaking: Breaking | None, room: float) -> str:
        match content:
            case Styled():
                return self._name(
                    f"styled({quoted(content.style)},{self.code(content.content, breaking, room)})"
                )
            case Math():
                # Typst breaks only at an operator outside all brackets, and never among words.
                fits = width_of(content.box, self._language) <= room
                lines = [content.box] if fits else broken(content.box, room - OVERHANG, self._language)
                first, *rest = (self._name(f"math.equation({self.math.code(line)})") for line in lines)
                return sequence([first, *(f"sym.zws;{line}" for line in rest)])
            case Link():
                return self._anchors.link(content.anchor, self.code(content.content, breaking, room))
        text = quoted(plain(content, self._language))
        if isinstance(content, Badge):
            return self._name(f"badge({quoted(severity_class(content.verdict))},{text})")
        assert isinstance(content, Ratio)
        return f"ratio({text},{bar_share(content):.3f},{1 / FULL_BAR},{flag(content.exceeds)})"
