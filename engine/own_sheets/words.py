"""What one cell of a calculation sheet is, as far as its own text tells."""

import functools
import re

from kuicheck.engine.binding.sheets.headings import split_unit, squeezed
from kuicheck.engine.binding.sheets.spelling import recased, unit_of
from kuicheck.parser.errors import KuicheckError, Place
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.sheets.dittos import MARKS
from kuicheck.parser.sheets.spoilt import refuse_spoilt

EQUALS, DITTOS = ("=", "≒", "≈", ":"), (*MARKS, "同左", '"', "ditto")
COMPARISONS = ("<", ">", "≦", "≧", "≤", "≥", "<=", ">=")
OPERATORS = ("×", "x", "*", "/", "÷", "+", "·", "・", "^", "(", ")", "√")

_ROLES = {
    "label": "項目|項目名|名称|名前|内容|照査項目|計算項目|入力項目|検討項目|諸元|item|name|label|description|quantity",
    "symbol": "記号|変数|変数名|symbol",
    "unit": "単位|units?",
    "value": "値|数値|入力|入力値|計算値|設計値|採用値|発生値|作用値|応答値|結果|計算結果|発生応力度|応力度|共通|データ|values?|results?|input",
    "limit": "許容値|制限値|限界値|許容応力度|limit|allowable",
    "remark": "no|番号|備考|摘要|適用|判定|照査|照査結果|式|計算式|算定式|算出式|出典|根拠|説明|参照|比|応力度比|検定比|notes?|remarks?|formula|check|ref|reference|ratio",
}
_CASE = r"(?:レベル[12I]+|L[12])?(?:常時|地震時|暴風時|風時|施工時|架設時|温度時|衝突時|洪水時|長期|短期)|(?:ケース|case)[ \-]?[0-9A-Z]{1,2}|normal|seismic|earthquake|storm|wind"
_CASE_ALONE = re.compile(rf"({_CASE})(?:の?(?:照査|計算|検討|場合|荷重))?", re.I)
_CASE_FIRST = re.compile(rf"({_CASE})[の ]?(.+)", re.I)
_NUMBERING = re.compile(r"\s*(\d+(?:[.\-]\d+)*[.)]?(?=\s|\D)|\(\w{1,2}\)|[a-z][.)]|[■□◆◇●○・]+)\s*")
_LOOSE_FIGURE = re.compile(
    r"[-+@]?\d[\d,]*(?:\.\d+)?(?:\s*(?:[A-Za-z/\d]{1,4}|トン|以上|以下|未満|超)|[\d.,]*\d)?"
)


def plain(text: str) -> str:
    return " ".join(normalise(text).split())


@functools.lru_cache(maxsize=1 << 14)
def is_figure(text: str) -> bool:
    """A number, or what stands where one should: an error, or a formula with no result."""
    try:
        refuse_spoilt(text, Place(""))
    except KuicheckError:
        return not (text[:1].isdigit() or is_ditto(text))
    try:
        return bool(parse_quantity(recased(text)))
    except KuicheckError:
        return _LOOSE_FIGURE.fullmatch(plain(text)) is not None


def is_ditto(text: str) -> bool:
    return text.strip().casefold() in DITTOS


def unwrapped(text: str) -> str:
    before, inside = split_unit(text)
    return plain(text) if before else inside


def is_surely_unit(text: str) -> bool:
    """N, h and t are symbols at least as often."""
    word = unwrapped(text)
    return unit_of(word) is not None and (
        len(word) > 1 or word == "m" or not word.isascii() or not word.isalpha()
    )


def without_unit(text: str) -> tuple[str, str]:
    before, inside = split_unit(text)
    return (before, inside) if before and is_surely_unit(inside) else (plain(text), "")


@functools.lru_cache(maxsize=1 << 14)
def role_of(heading: str) -> str:
    """What a column with this heading holds, if the heading is a usual one."""
    key = squeezed(without_unit(heading)[0])
    return next((role for role, words in _ROLES.items() if re.fullmatch(words, key)), "")


def numbering_of(text: str) -> tuple[str, str]:
    """The style of a heading's number, which tells its level, and the rest."""
    if "①" <= text[:1] <= "⑳":
        return "①", plain(text[1:])
    if match := _NUMBERING.match(text := plain(text)):
        return re.sub(r"\w+", "1", match[1]).rstrip("."), text[match.end() :]
    return "", text


def case_in(text: str, known: tuple[str, ...] = (), leading: bool = False) -> tuple[str, str]:
    """The load case that a label or heading names by itself or in brackets, and the text without it.

    With `leading` it may also start the text, which in a heading could be a mere remark.
    """
    text = plain(text)
    for rest, part in (("", text), split_unit(text), text.rpartition(" ")[::2]):
        if match := _CASE_ALONE.fullmatch(part) or _CASE_ALONE.fullmatch(part.replace(" ", "")):
            return match[1], rest
        if part and squeezed(part) in map(squeezed, known):
            return part, rest
    match = _CASE_FIRST.fullmatch(text) if leading else None
    return (match[1], match[2]) if match else ("", text)
