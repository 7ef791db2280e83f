"""What one cell of a calculation sheet is, as far as its own text tells."""

import functools
import re

from kuicheck.engine.binding.sheets.headings import split_unit, squeezed
from kuicheck.engine.binding.sheets.spelling import is_bare_number, recased, unit_of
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
    "limit": "許容値|基準値|制限値|限界値|許容応力度|limit|allowable",
    "remark": "no|番号|備考|摘要|適用|判定|照査|照査結果|式|計算式|算定式|算出式|出典|根拠|説明|参照|比|比率|応力度比|検定比|notes?|remarks?|formula|check|ref|reference|ratio",
}
_STATE = (
    r"(?:レベル[12I]+|L[12])?(?:(?:常|地震|暴風|風|施工|架設|完成|温度|温度変化|衝突|洪水|満水|[高低]水位|[積堆]雪|雪崩|落石"
    r"|[死活風雪]荷重(?:載荷)?)時|長期|短期)"
)
_CASE = rf"{_STATE}(?: ?\+ ?\w+)*(?: ?\([^()]+\))?|(?:ケース|case)[ \-]?[0-9A-Z]{{1,2}}|normal|seismic|earthquake|storm|wind"
_CASE_ALONE = re.compile(
    rf"({_CASE})(?:(?:の|における|に対する)?\w{{0,6}}(?:照査|計算|検討)(?:結果)?|の?(?:場合|荷重))?", re.I
)
_CASE_FIRST = re.compile(rf"({_CASE})[の ]?(.+)", re.I)
_PART = re.compile(r"((?:橋軸|橋軸直角|直角|[XY])方向|[AP]\d+ ?(?:橋台|橋脚))(?:の?(?:照査|計算|検討))?")
_OTHER_MEMBER = re.compile(
    r"参考|支柱|柱|[竪縦]壁|たて壁|胸壁|パラペット|ウ[イィ]ング|梁|上部(?:工|構造)|躯体|裏込|背面土|かかと版|つま先版|アンカーボルト|ベースプレート"
)
_LONGEST_SUBJECT = 20
_PADDING = re.compile(r"^(?:よって|したがって|ここに|ここで|ただし|[∴・·])[、, ]*|[ .・·]{3,}$")
_VERDICT = re.compile(r"[→⇒….・\- ]*(?:o\.?k\.?|n\.?g\.?|out|合格|不合格|[○〇◯×])", re.I)
_NUMBERING = re.compile(
    r"\s*(\d+(?:[.\-]\d+)*[.)]?(?=\s|\D)|\([0-9A-Za-zア-ン]{1,2}\)|[a-z][.)]|[■□◆◇●○・·]+)\s*"
)
_LOOSE_FIGURE = re.compile(
    r"(?:[-+@±▲△約]|GL ?[-+]?)? ?\d[\d,]*(?:\.\d+)?(?:[~〜][\d.]+|×10\d+)?"
    r"(?:\s*(?:[A-Za-z/\d]{1,5}|トン|φ)|[\d.,]*\d)?(?:以上|以下|未満|超|程度)?|\(-?(?:\d+\.\d+|\d{3,})\)"
)


def plain(text: str) -> str:
    return " ".join(normalise(text).split())


@functools.lru_cache(maxsize=1 << 14)
def is_figure(text: str) -> bool:
    """A number, or what stands where one should: an error, or a formula with no result."""
    if plain(text).startswith("1/") and unit_of(text):
        return False
    try:
        refuse_spoilt(text, Place(""))
    except KuicheckError:
        return not (text[:1].isdigit() or is_ditto(text))
    try:
        return bool(parse_quantity(recased(text)))
    except KuicheckError:
        return _LOOSE_FIGURE.fullmatch(plain(text)) is not None


def lacks_unit(figure: str) -> bool:
    return is_bare_number(re.sub(r" ?[×x*] ?10\^\(?[-+]?\d+\)?$", "", plain(figure)))


def without_padding(text: str) -> str:
    """A wording without the よって before it and the dots that lead to its figure."""
    return _PADDING.sub("", plain(text))


def is_formula(text: str) -> bool:
    return not re.search("[ぁ-ン一-龥]|[a-z]{5}", text)


def is_verdict(text: str) -> bool:
    return _VERDICT.fullmatch(plain(text)) is not None


def is_ditto(text: str) -> bool:
    return text.strip().casefold() in DITTOS


def unwrapped(text: str) -> str:
    before, inside = split_unit(text)
    return plain(text) if before else inside


def is_unit(text: str) -> bool:
    """t(mm) is a symbol with its unit and no product of two, and N1 is no power of the newton."""
    before, inside = split_unit(text)
    is_symbol = (before.isalpha() and inside) or re.fullmatch(r"[A-Za-z]1|[A-Za-ln-z]\d", before)
    return unit_of(text) is not None and not is_symbol


def is_surely_unit(text: str) -> bool:
    """N, h, t, Mm and Pa are symbols at least as often."""
    word = unwrapped(text)
    return is_unit(word) and (word == "m" or not re.fullmatch("[A-Za-z]|[A-Z][a-z]", word))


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


def part_in(heading: str) -> str:
    """The direction or the structure that a heading names. Where a sheet has several, each has its own load cases."""
    match = _PART.fullmatch(unwrapped(heading))
    return match[1] if match else ""


def other_member_in(heading: str) -> str:
    """What a heading is about, if that is no part of a foundation. A post has its own 断面係数."""
    match = _OTHER_MEMBER.match(heading.lstrip("(【[< "))
    is_about_it = len(heading) <= _LONGEST_SUBJECT and not re.search("基礎|杭|底面|下面", heading)
    return match[0] if match and (is_about_it or match[0] == "参考") else ""


def state_in(*names: str) -> str:
    """The last load state, such as 地震時, that starts one of these names of cases."""
    return next((match[0] for name in reversed(names) if (match := re.match(_STATE, plain(name)))), "")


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
