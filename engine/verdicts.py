"""The verdicts of checks, cases and runs."""

from collections.abc import Iterable
from enum import IntEnum

from kuicheck.parser.text import Text


class Verdict(IntEnum):
    """In rising order of what a reader must see first."""

    NOT_APPLICABLE = 0
    OK = 1
    REVIEW = 2
    MISSING = 3
    OUT_OF_SCOPE = 4
    INVALID = 5
    NG = 6

    @property
    def word(self) -> str:
        return self.name.lower()


VERDICT_LABELS = {
    "ok": Text("OK", "OK"),
    "ng": Text("NG", "NG"),
    "not_applicable": Text("not applicable", "対象外"),
    "missing": Text("missing", "入力不足"),
    "out_of_scope": Text("out of scope", "適用範囲外"),
    "review": Text("review", "要判断"),
    "invalid": Text("invalid", "計算不能"),
    "incomplete": Text("incomplete", "未完了"),
}
EXIT_STATUS = {"ok": 0, "ng": 1, "incomplete": 3}


def severity(word: str) -> int:
    return Verdict[word.upper()]


def overall(words: Iterable[str]) -> str:
    """The verdict of a run from its cases'."""
    found = set(words)
    if "ng" in found:
        return "ng"
    return "ok" if found == {"ok"} else "incomplete"
