"""How cells are typed: dashes for nothing, units in any case, and which mark is the decimal one."""

import functools
import re
from collections.abc import Iterable

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit, parse_unit, simple_units

BLANK = "^[\\s\u00a0\u3000\u200b\ufeff\\-‐‑‒–—―−─ーｰ－]*$"
"""Written so that Python and Arrow read it alike."""
_BLANK = re.compile(BLANK)
_NUMBER = re.compile(r"([φΦ⌀Øø]?\s*[-+]?)([.,]?\d[\d.,]*)(.*)", re.S)
_GROUP_SPACE = re.compile(r"(?<=\d) (?=\d{3}(?!\d))")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_WITH_COMMA = re.compile(r"(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+|[1-9]\d{0,2}(\.\d{3}){2,}")


def is_blank(text: str) -> bool:
    return _BLANK.match(text) is not None


def is_number(text: str) -> bool:
    return _NUMBER.match(normalise(text).strip()) is not None


def is_bare_number(text: str) -> bool:
    match = _NUMBER.match(normalise(text).strip())
    return match is not None and re.fullmatch(r"([eE][-+]?\d+)?", match[3]) is not None


def recased(text: str) -> str:
    """With units such as `KN`, `k N` and `MM` in their proper case. `mN` could be meant, so it is not made `MN`."""

    def proper(word: re.Match[str]) -> str:
        units = simple_units()
        alike = [name for name in units if name.casefold() == word[0].casefold()]
        stands = word[0] in units or (word[0][0] == "m" and word[0][1:2].isupper())
        return word[0] if stands or len({units[name] for name in alike}) != 1 else alike[0]

    plain = normalise(text)
    changed = re.sub("[A-Za-z]+", proper, re.sub(r"\b([kK]) (?=N\b)", r"\1", plain))
    return text if changed == plain else changed


def decimal_mark(separator: str, cells: Iterable[str]) -> str:
    """`point`, `comma`, `unknown` if the cells leave `1,200` open, or `likely comma` if they leave `1.200` so."""
    if separator not in (";", "\t", "|"):
        return "point"
    numbers = (match[2] for cell in cells if (match := _NUMBER.match(normalise(cell))))
    marks = {
        "comma" if _WITH_COMMA.fullmatch(digits) else "point"
        for digits in numbers
        if not digits.isdigit() and not _EITHER.fullmatch(digits)
    }
    if separator != ";":
        return "unknown" if "comma" in marks else "point"
    return "point" if marks == {"point"} else "likely comma" if marks == {"comma"} else "unknown"


def with_point(text: str, mark: str, place: Place | None = None) -> str:
    """The cell as it would be typed with a decimal point."""
    match = None if mark == "point" else _NUMBER.match(_GROUP_SPACE.sub("", normalise(text)))
    if match is None:
        return text
    before, digits, after = match.groups()
    either = _EITHER.fullmatch(digits)
    if either and (mark == "unknown" or (mark == "likely comma" and "." in digits)):
        small, large = digits.replace(",", "."), re.sub("[.,]", "", digits)
        raise error(
            f"`{text}` could be {small} or {large}.",
            f"`{text}` は {small} とも {large} とも読めます。",
            place,
            Text(
                "Say which mark is the decimal one, with `--decimal point` or `--decimal comma`, or `decimal` under a design's [case_table].",
                "小数点の記号を `--decimal point` か `--decimal comma` (設計ファイルでは [case_table] の `decimal`) で指定してください。",
            ),
        )
    if either or _WITH_COMMA.fullmatch(digits):
        return before + digits.replace(".", "").replace(",", ".") + after
    return match[0]


def refuse_trailing_minus(text: str, place: Place) -> None:
    if match := re.fullmatch(r"(\d[\d.,]*)-", normalise(text).strip()):
        raise error(
            f"`{text}` has its minus sign after the number.",
            f"`{text}` は負号が数値の後ろにあります。",
            place,
            Text(f"Write -{match[1]}.", f"-{match[1]} と書いてください。"),
        )


@functools.lru_cache(maxsize=1 << 12)
def unit_of(text: str) -> Unit | None:
    """The unit that a cell holds, in brackets or not."""
    try:
        unit = parse_unit(recased(re.sub(r"^[(\[【〔](.*)[)\]】〕]$", r"\1", normalise(text).strip())))
    except KuicheckError:
        return None
    return None if unit.is_plain else unit
