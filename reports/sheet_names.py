"""Names that Excel takes for a worksheet."""

import re
import unicodedata
from collections.abc import Collection

_LENGTH = 31
# Japanese Excel refuses the full-width forms as well, and the yen sign that its fonts show for a backslash.
_REFUSED = re.compile(r"[\[\]:*?/\\'［］：＊？／＼￥¥＇’\x00-\x1f]")
_RESERVED = ("history", "履歴")


def sheet_name(wanted: str, taken: Collection[str] = ()) -> str:
    used = {_key(name) for name in (*taken, *_RESERVED)}
    name = stem = _cut(_REFUSED.sub(" ", wanted), _LENGTH) or "-"
    number = 1
    while _key(name) in used:
        number += 1
        name = f"{_cut(stem, _LENGTH - 6)} ({number})"
    return name


def _key(name: str) -> str:
    """Excel tells names apart neither by case nor by width."""
    return unicodedata.normalize("NFKC", name).casefold()


def _cut(text: str, length: int) -> str:
    """Excel counts a rare kanji such as 𠮷 as two characters."""
    return text.strip().encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").strip()
