"""The user's language, and output that survives any console or pipe."""

import codecs
import contextlib
import io
import json
import locale
import os
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from typing import Any

from kuicheck.parser.text import Language, Text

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


@contextlib.contextmanager
def worded_warnings(language: Language) -> Iterator[None]:
    """A warning that has a `text` is meant for the user, who gets it once and with no line of source."""
    said, show_as_usual = set[Text](), warnings.showwarning

    def show(message: Warning | str, *place: Any, **more: Any) -> None:
        if not isinstance(text := getattr(message, "text", None), Text):
            show_as_usual(message, *place, **more)
        elif text not in said:
            said.add(text)
            print((Text("warning: ", "警告: ") + text)(language), file=sys.stderr)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


def print_json(data: object) -> None:
    """Outside UTF-8 it is pure ASCII, which any reader decodes alike."""
    is_utf8 = codecs.lookup(sys.stdout.encoding or "ascii").name == "utf-8"
    print(json.dumps(data, indent=1, ensure_ascii=not is_utf8, allow_nan=False))
