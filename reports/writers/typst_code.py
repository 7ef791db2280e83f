"""Pieces of Typst code, in the functions of report.typ. Text only ever stands within a string literal."""

from collections.abc import Iterable

from kuicheck.reports.writers.plain import clean


def quoted(text: str) -> str:
    return '"' + clean(text).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def array(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}," for item in items) + ")"


def flag(value: object) -> str:
    return "true" if value else "false"


def sequence(parts: Iterable[str]) -> str:
    """One after another. A code block joins them, at a fraction of the cost of a call."""
    listed = list(parts)
    return "{" + ";".join(listed) + "}" if listed[1:] else listed[0] if listed else "[]"


class Definitions:
    """Names for what recurs, such as a symbol, so that Typst evaluates it once."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}

    def name(self, code: str) -> str:
        return self._names.setdefault(code, f"d{len(self._names)}")

    def source(self) -> str:
        return "".join(f"let {name}={code}\n" for code, name in self._names.items())


class Anchors:
    """The places of a document that can be linked to, each under a number."""

    def __init__(self, anchors: Iterable[str]) -> None:
        self._numbers = {anchor: number for number, anchor in enumerate(sorted(anchors))}
        self._placed: set[str] = set()
        self.linked: set[int] = set()

    def __contains__(self, anchor: str) -> bool:
        return anchor in self._numbers

    def place(self, anchor: str) -> str:
        """`none` after the first time, since Typst refuses a link to a label that stands twice."""
        if not anchor or anchor in self._placed:
            return "none"
        self._placed.add(anchor)
        return f"here-is({self._numbers[anchor]})"

    def link(self, anchor: str, body: str) -> str:
        if anchor not in self._numbers:
            return body
        self.linked.add(self._numbers[anchor])
        return f"to({self._numbers[anchor]},{body})"
