"""What a number format makes of a number: a date, a percentage, leading zeros or a unit."""

import datetime
import functools
import operator
import re
from dataclasses import dataclass

from kuicheck.parser.files.decoding import normalise

_DATE_IDS = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
BUILT_IN = {
    **dict.fromkeys((1, 3, 37, 38), "0"),
    **dict.fromkeys((2, 4, 39, 40), "0.00"),
    **dict.fromkeys(_DATE_IDS, "yyyy-mm-dd"),
    9: "0%",
    10: "0.00%",
}
"""A workbook gives these by number alone. 27 to 36 and 50 to 58 are the Japanese dates."""

_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\!_*].|General|G/標準|E[-+]0+|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)\]")
_COMPARE = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DIGIT = re.compile(r"[0#?@]|General|G/標準|E[-+]0+", re.I)
_MEASURE = re.compile(r"[A-Za-z0-9%‰°μァ-ヶ百千万億度秒]|以上|以下|未満|超")
"""Words after a number that can change what it means, unlike 番 or 倍."""


@dataclass(frozen=True)
class Section:
    """One of a format's parts between semicolons."""

    condition: tuple[str, float] | None = None
    is_date: bool = False
    shows_number: bool = False
    whole_digits: int = 0
    decimals: int = 0
    percent: bool = False
    thousands: int = 0
    """Each comma after the digits shows the number a thousand times smaller."""
    prefix: str = ""
    unit: str = ""

    def digits(self, number: float) -> str:
        """All of them, however few the format shows."""
        digits = f"{number * (100 if self.percent else 1) / 1000**self.thousands:.15g}"
        if "e" in digits:
            return digits
        # The zeros that a format shows belong to an id such as 007, and to a figure's last digit.
        whole, _, fraction = digits.partition(".")
        return f"{whole.zfill(self.whole_digits)}.{fraction.ljust(self.decimals, '0')}".removesuffix(".")


def section_for(code: str, number: float) -> Section:
    sections = _sections(code)
    if len(sections) == 1 and not sections[0].condition:
        return sections[0]
    if any(section.condition for section in sections):
        return next((section for section in sections[:3] if _holds(section, number)), Section())
    # A part for negatives often leaves out the unit that the first part states.
    own = sections[1] if number < 0 else sections[0]
    return own if own.unit or not sections[0].shows_number else sections[0]


def text_unit(code: str) -> str:
    """The unit that a format such as `@" kN"` puts after a text."""
    return _sections(code)[-1].unit if "@" in code.rpartition(";")[2] else ""


def date_text(serial: float, from_1904: bool) -> str:
    start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
    try:
        moment = start + datetime.timedelta(seconds=round(serial * 86400))
    except (OverflowError, ValueError):
        return "########"
    return str(moment.time()) if 0 <= serial < 1 else str(moment).removesuffix(" 00:00:00")


def _holds(section: Section, number: float) -> bool:
    return not section.condition or bool(_COMPARE[section.condition[0]](number, section.condition[1]))


@functools.lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255] or "General"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> Section:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (found[1], float(found[2])) if found else None
    bare = "".join(token for token in tokens if len(token) == 1 or re.fullmatch(r"\[[hms]+\]", token, re.I))
    places = [index for index, token in enumerate(tokens) if _DIGIT.fullmatch(token)]
    if not places or re.search(r"s\]?\.0", bare, re.I):
        return Section(condition, is_date=re.search("[ymdhsgea]", bare, re.I) is not None)
    number, after = "".join(tokens[places[0] : places[-1] + 1]), tokens[places[-1] + 1 :]
    zeros = None if re.search("E[-+]", number, re.I) else re.search(r"(0+)(?:\.(0+))?", bare)
    if after[:1] == ["."]:
        after = after[1:]
    thousands = next((index for index, token in enumerate(after) if token != ","), len(after))
    # What follows `# ?/8` is the denominator of a fraction.
    words = (
        re.sub(r"^/\d+", "", _literal(after[thousands:])) if "?" in number else _literal(after[thousands:])
    )
    words = re.sub(r"^[(\[](.*)[)\]]$", r"\1", words)
    words = words.removesuffix(")").strip() if "(" not in words else words
    return Section(
        condition,
        shows_number=True,
        whole_digits=len(zeros[1]) if zeros else 0,
        decimals=len(zeros[2] or "") if zeros else 0,
        percent="%" in bare,
        thousands=thousands,
        prefix=_literal(tokens[: places[0]]),
        unit=words if _MEASURE.search(words) else "%" * ("%" in bare),
    )


def _literal(tokens: list[str]) -> str:
    shown = (
        token.strip('"') if token[0] == '"' else token[-1]
        for token in tokens
        if len(token) == 1 or token[0] in '"\\!'
    )
    return normalise("".join(shown)).strip()
