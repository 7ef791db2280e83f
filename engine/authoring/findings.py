"""What `lint` finds."""

from dataclasses import dataclass

from kuicheck.parser.errors import Place, Problem
from kuicheck.parser.text import NO_TEXT, Text

KINDS = {
    "load": Text("error", "エラー"),
    "unused": Text("unused", "未使用"),
    "misreading": Text("second reading", "別の解釈"),
    "gap": Text("gap", "範囲の欠落"),
    "overlap": Text("overlap", "範囲の重複"),
    "jump": Text("jump", "不連続"),
    "shown": Text("shown formula", "表示用の式"),
    "citation": Text("citation", "出典"),
    "translation": Text("translation", "訳"),
}


@dataclass(frozen=True)
class Finding:
    kind: str
    problem: Problem
    errata: tuple[str, ...] = ()
    """Those that acknowledge it. With any, it is known and no longer a fault."""


def finding(
    kind: str, en: str, ja: str, place: Place, remedy: Text = NO_TEXT, errata: tuple[str, ...] = ()
) -> Finding:
    return Finding(kind, Problem(Text(en, ja), place, remedy), errata)
