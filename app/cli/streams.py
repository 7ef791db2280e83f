"""The user's language, and output that survives any console or pipe."""

import codecs
import io
import json
import locale
import os
import sys
import unicodedata

from kuicheck.parser.text import Language

_STAND_INS = {
    "≤": "<=", "≥": ">=", "≠": "!=", "·": "*", "×": "x", "√": "sqrt", "∈": "in", "∉": "not in", "→": "->",
    "─": "-", "│": "|", "├": "+", "└": "`", "–": "-", "—": "-", "−": "-", "…": "...", "°": "deg",
    "²": "^2", "³": "^3", "⁴": "^4", "′": "'", "○": "O", "△": "^", "π": "pi",
}  # fmt: skip


def locale_language() -> Language:
    for name in ("LC_ALL", "LC_MESSAGES", "LANG", "LANGUAGE"):
        if value := os.environ.get(name):
            return "ja" if value.lower().startswith("ja") else "en"
    # Windows sets no such variable and names the locale "Japanese_Japan".
    return "ja" if (locale.getlocale()[0] or "").lower().startswith("ja") else "en"


def _stand_in(failure: UnicodeError) -> tuple[str, int]:
    assert isinstance(failure, UnicodeEncodeError)
    character = failure.object[failure.start]
    plain = (
        _STAND_INS.get(character)
        or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    )
    name = unicodedata.name(character, "")
    if not plain and name.startswith("GREEK"):
        plain = name.split()[-1].lower()
    return plain or ("" if unicodedata.combining(character) else "?"), failure.start + 1


def make_streams_safe() -> None:
    codecs.register_error("kuicheck", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="kuicheck")


def print_json(data: object) -> None:
    """Outside UTF-8 it is pure ASCII, which any reader decodes alike."""
    is_utf8 = codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"
    print(json.dumps(data, indent=1, ensure_ascii=not is_utf8, allow_nan=False))
