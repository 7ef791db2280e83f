"""What `diff` finds."""

from dataclasses import dataclass, field

from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import NO_TEXT, Text

ASPECTS = {
    "added": Text("added", "追加"),
    "removed": Text("removed", "削除"),
    "role": Text("changed from", "種類の変更"),
    "kind": Text("kind of value", "値の種類"),
    "formula": Text("formula", "式"),
    "ratio": Text("how the ratio is formed; the same designs pass", "比の取り方 (合否は変わらない)"),
    "default": Text("default", "既定値"),
    "bounds": Text("allowed values", "入力できる範囲"),
    "options": Text("options", "選択肢"),
    "labels": Text("what a label in a design means", "設計に書いた名称が指すもの"),
    "supplied": Text("whether the designer may supply it", "設計者による指定の可否"),
    "when": Text("where it applies", "適用条件"),
    "valid": Text("range of validity", "適用範囲"),
    "require": Text("what inputs must satisfy", "入力が満たすべき条件"),
    "needs": Text("inputs that it needs", "必要な入力"),
    "settled_by": Text(
        "what settles it once compared with the printed document", "原本照合により解消する対象"
    ),
    "concerns": Text("inputs that a sign-off is tied to", "確認記録が対象とする入力"),
    "solve": Text("range in which it is solved", "解を求める範囲"),
    "failure": Text("verdict when it is not met", "満たさない場合の判定"),
    "judgement": Text("what is to be judged", "判断する内容"),
    "parameters": Text("parameters", "引数"),
    "method": Text("method", "解析法"),
    "argument": Text("argument", "引数"),
    "takes": Text("how the soils of a boring log count", "柱状図の土質の扱い"),
    "or_more": Text("least bound that may be typed, as 50 or more", "「50以上」のように入力できる下限"),
    "stacked": Text("thickness of a row", "層厚の列"),
    "keys": Text("keys", "キー"),
    "interpolation": Text("interpolation", "補間"),
    "column": Text("column", "列"),
    "row": Text("row", "行"),
    "cell": Text("cell", "セル"),
    "unlisted": Text("a statement that no checklist uses", "どのチェックリストでも使われない文"),
}
EDITORIAL = {
    "restated": Text("restated, with the same meaning", "同じ意味での書き換え"),
    "part": Text("names a part of another formula", "他の式の一部に付けた名前"),
    "wording": Text("wording", "文言"),
    "citation": Text("citation", "出典"),
    "errata": Text("errata", "正誤"),
    "plot": Text("plot", "図"),
    "outline": Text("place in the book", "計算書での位置"),
}
"""These change what a report says, and no result."""

KEYWORDS = {
    "input": Text("input", "入力"),
    "value": Text("value", "値"),
    "check": Text("check", "照査"),
    "apply": Text("applied checklist", "適用するチェックリスト"),
    "repeat": Text("repetition", "条件を変えた再照査"),
    "doubt": Text("doubt", "入力の確認"),
    "judge": Text("judgement", "判断"),
    "table": Text("table", "表"),
    "rows": Text("child table", "子表"),
    "function": Text("function", "関数"),
    "analysis": Text("analysis", "解析"),
    "drawing": Text("drawing", "図面"),
    "part": Text("part of a drawing", "図面の部品"),
    "plot": Text("plot", "図"),
}


@dataclass(frozen=True)
class Change:
    item: Item = field(compare=False)
    """As the new edition has it, unless it was removed."""
    aspect: str
    old: Text = NO_TEXT
    new: Text = NO_TEXT
    detail: Text = NO_TEXT
    """Which cell, row, column or argument."""
    formulas: tuple[Expr | None, Expr | None] = field(default=(None, None), compare=False)
    """The old and the new, to typeset."""
    rows: tuple[tuple[int, ...], tuple[int, ...]] | None = field(default=None, compare=False)
    """The rows of the old table and of the new that it touches; None for all."""
    column: str = ""
    reason: Text = NO_TEXT
    """Why it was withdrawn."""

    @property
    def clause(self) -> str:
        return self.item.clause.id if self.item.clause else ""

    @property
    def is_editorial(self) -> bool:
        return self.aspect in EDITORIAL

    @property
    def identity(self) -> tuple[object, ...]:
        """Equal for the same change in several checklists."""
        return self.item.namespace, self.item.name, self.clause, self

    @property
    def what(self) -> Text:
        aspect = (ASPECTS | EDITORIAL)[self.aspect]
        return aspect + " " + self.detail if self.detail else aspect
