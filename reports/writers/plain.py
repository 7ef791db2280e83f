"""Inline content as bare text, and the spellings that all writers share."""

import re
import unicodedata

from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.text import Language, Text
from kuicheck.reports.document.model import NOTHING, Badge, Inline, Link, Math, Quantity, Ratio, Styled
from kuicheck.reports.typesetting.boxes import Word, plain_text
from kuicheck.reports.typesetting.numbers import ratio_text, typeset_number, typeset_unit

CONTENTS = Text("Contents", "目次")
MARK = "▶"
FULL_BAR = 1.25
"""The ratio at which a bar is full, so that a failure is seen to pass the limit's tick."""

_SUBSCRIPT = re.compile(r"(?<![A-Za-z0-9_]{3})(?<=[A-Za-zΑ-ω])_([A-Za-z0-9]{1,4})(?![A-Za-z0-9_])")
_UNSAFE = re.compile(r"[^\n -~]")


def clean(text: str) -> str:
    """Without the characters that XML forbids or that reorder what is shown."""
    if text.isprintable():
        return text
    return _UNSAFE.sub(
        lambda m: " " if unicodedata.category(m[0]) in ("Cc", "Cf", "Cs", "Cn") else m[0],
        text.replace(NOTHING, ""),
    )


def plain(content: Inline, language: Language) -> str:
    match content:
        case str():
            return clean(content)
        case Text():
            return clean(content(language))
        case Styled() | Link():
            return plain(content.content, language)
        case Math():
            return clean(plain_text(content.box, language))
        case Badge():
            return VERDICT_LABELS[content.verdict](language)
        case Quantity():
            gap = "" if content.unit in ("", "deg") else "\u00a0"
            return typeset_number(content.digits) + gap + typeset_unit(content.unit)
        case Ratio():
            return ratio_text(content.value)
    return "".join(plain(part, language) for part in content)


def with_subscripts(content: Inline, language: Language) -> Inline:
    """The content of the style `symbols`, with each subscript in the style `subscript`."""
    if isinstance(content, tuple):
        return tuple(with_subscripts(part, language) for part in content)
    if not isinstance(content, Text):
        return content
    parts = _SUBSCRIPT.split(content(language))
    return tuple(Styled(part, "subscript") if index % 2 else part for index, part in enumerate(parts))


def word_text(word: Word, language: Language) -> str:
    return typeset_unit(word.text(language)) if word.is_unit else word.text(language)


def severity_class(verdict: str) -> str:
    return {"ok": "ok", "ng": "ng", "not_applicable": "idle"}.get(verdict, "open")


def bar_share(ratio: Ratio) -> float:
    return min(max(ratio.value, 0.0), FULL_BAR) / FULL_BAR
