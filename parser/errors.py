"""Errors that name a place and a remedy."""

import difflib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from kuicheck.parser.text import NO_TEXT, Language, Text

EXCERPT_WIDTH = 160
PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class Place:
    """A line and column of a file, or a cell or key in it. Counts start at 1; 0 is unknown."""

    file: str
    line: int = 0
    column: int = 0
    width: int = 0
    excerpt: str = ""
    cell: str = ""
    clause: str = ""

    def __str__(self) -> str:
        position = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{position} ({self.cell})" if self.cell and position else position or self.cell


@dataclass(frozen=True)
class Problem:
    message: Text
    place: Place | None = None
    remedy: Text = NO_TEXT
    input: str = ""
    """The input that the problem concerns, so that a form can show it beside its field."""

    def one_line(self) -> Text:
        where = Text(f"{self.place}: " if self.place else "")
        return where + self.message + (Text(" ") + self.remedy if self.remedy else "")

    def render(self, language: Language, heading: Text = Text("error", "エラー")) -> str:  # noqa: B008
        lines = [f"{heading(language)}: {self.message(language)}"]
        if self.place:
            clause = Text(f", clause {self.place.clause}", f"、条項 {self.place.clause}")
            lines.append(f"  --> {self.place}{clause(language) if self.place.clause else ''}")
            lines += _underlined(self.place)
        if self.remedy:
            lines.append(f"  {Text('help', '対処')(language)}: {self.remedy(language)}")
        return "\n".join(printable(line) for line in lines)

    def as_json(self) -> dict[str, Any]:
        return {
            "message": self.message.as_json(),
            "place": str(self.place or ""),
            "remedy": self.remedy.as_json(),
        }


class KuicheckError(Exception):
    """Nothing could be audited. `problems` holds each fault with its place."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def render(self, language: Language) -> str:
        parts = [problem.render(language) for problem in self.problems[:PROBLEMS_SHOWN]]
        if (rest := len(self.problems) - PROBLEMS_SHOWN) > 0:
            parts.append(Text(f"... and {rest} more.", f"ほか {rest} 件。")(language))
        return "\n\n".join(parts)

    def __str__(self) -> str:
        return self.render("en")


def error(en: str, ja: str, place: Place | None = None, remedy: Text = NO_TEXT) -> KuicheckError:
    return KuicheckError(Problem(Text(en, ja), place, remedy))


def nearest(name: str, known: Iterable[str]) -> str | None:
    folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name[:100].casefold(), folded, n=1, cutoff=0.6)
    return folded[close[0]] if close else None


def suggest(name: str, known: Iterable[str], otherwise: Text = NO_TEXT) -> Text:
    """The nearest known name, or all of them when they are few."""
    names = list(dict.fromkeys(known))
    if near := nearest(name, names):
        return Text(f"Did you mean `{near}`?", f"`{near}` の誤りではありませんか。")
    if 0 < len(names) <= 24 and not otherwise:
        listed = ", ".join(names)
        return Text(f"Use one of: {listed}.", f"次のいずれかを指定してください: {listed}")
    return otherwise


def shortened(text: str, width: int = 60) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def printable(text: str) -> str:
    """Keeps a file's control characters from steering the terminal."""
    if text.replace("\n", "").isprintable():
        return text
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cf") and c != "\n" else c for c in text)


def display_width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text
    )


def _underlined(place: Place) -> list[str]:
    if not place.excerpt:
        return []
    start = max(place.column - 1, 0)
    skipped = max(0, start - EXCERPT_WIDTH // 2) if len(place.excerpt) > EXCERPT_WIDTH else 0
    excerpt, start = place.excerpt[skipped : skipped + EXCERPT_WIDTH], start - skipped
    number = str(place.line or "")
    lines = [f"  {number} | {excerpt}"]
    if place.column:
        carets = "^" * max(1, display_width(excerpt[start : start + place.width]))
        lines.append(f"  {' ' * len(number)} | {' ' * display_width(excerpt[:start])}{carets}")
    return lines
