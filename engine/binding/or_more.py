"""`50以上`: a test that was stopped at 50. It is read as 50 only where the checklist says that more would do no harm."""

import re
from dataclasses import replace

from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.entries import Entry
from kuicheck.parser.errors import KuicheckError, Problem, shortened
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit

_LIMIT = r"(\d[\d.,]*)\s*([^\d\s<>≤≥+][^<>≤≥+]{0,11}?)??"
_MORE = re.compile(
    rf"(?:[A-Za-z]\s*)?(?:>=?|≥)\s*{_LIMIT}|{_LIMIT}\s*(?:以上|を?超え?る?|or more|[+↑≤]|<=?)", re.I
)
_LESS = re.compile(rf"(?:[A-Za-z]\s*)?(?:<=?|≤)\s*{_LIMIT}|{_LIMIT}\s*(?:以下|未満|or less)", re.I)


def as_figure(program: Program, variable: Variable, entry: Entry) -> Entry:
    """The entry with its bound as the figure, and a note that says so. Any other is returned as it is."""
    if variable.kind.tag != "number":
        return entry
    typed = shortened(entry.text)
    more = _MORE.fullmatch(text := normalise(typed).strip())
    if not more and not _LESS.fullmatch(text):
        return entry
    least = program.checklist.or_more.get(variable.name)
    figure, unit = (more[1] or more[3], more[2] or more[4] or "") if more else ("", "")
    if least is not None and _is_at_least(figure, least) and _is_count(unit):
        note = Text(f"Typed as {typed}, and taken as {figure}.", f"入力は「{typed}」。{figure} として扱う。")
        return replace(entry, text=figure, note=note)
    label = variable.label.ja or variable.name
    why = Text(
        f"`{typed}` is a bound and not a figure, and taking it for `{variable.name}` could err on the unsafe side in this checklist.",
        f"`{typed}` は値ではなく範囲です。このチェックリストでは、`{label}` を境界の値とみなすと危険側になるおそれがあります。",
    )
    remedy = Text("Give the measured or converted figure.", "実測値か換算値を入力してください。")
    if least is not None:
        remedy += Text(
            f" Only `{least:g} or more` and above is read.", f"読み取れるのは「{least:g}以上」からです。"
        )
    raise KuicheckError(Problem(why, entry.place, remedy, variable.name))


def _is_at_least(figure: str, least: float) -> bool:
    return re.fullmatch(r"\d+(\.\d+)?", figure) is not None and float(figure) >= least


def _is_count(unit: str) -> bool:
    try:
        found = parse_unit(unit)
    except KuicheckError:
        return False
    return not found.dimension and found.factor == 1
