"""A sheet's columns once their meanings are known, and what can be wrong with them."""

from collections.abc import Callable
from dataclasses import dataclass

from kuicheck.engine.binding.sheets.headings import Meaning
from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.text import Text
from kuicheck.parser.units import Unit


@dataclass(frozen=True)
class Field:
    index: int
    heading: str
    """On one line, with its unit."""
    place: Place
    role: str = "other"
    """A role of `Meaning`, or `other`."""
    name: str = ""
    unit: Unit | None = None


@dataclass(frozen=True)
class Header:
    fields: tuple[Field, ...]
    """Without the results of an earlier run."""
    height: int
    """The number of rows above the first case."""
    width: int
    warnings: tuple[Problem, ...]
    rows: tuple[tuple[str, ...], ...] = ()
    """As typed, since a sheet laid out for printing repeats them."""
    meaning: Callable[[str], Meaning | None] = lambda text: None

    def with_role(self, *roles: str) -> list[Field]:
        return [field for field in self.fields if field.role in roles]


def second_header(place: Place) -> KuicheckError:
    return error(
        "A second table with another header starts here.",
        "ここから見出しの異なる別の表が始まっています。",
        place,
        Text(
            "Put all the cases under one header, or this table in a file of its own.",
            "1 つの見出しの下にまとめるか、別のファイルに分けてください。",
        ),
    )


def ambiguous(heading: str, names: list[str], place: Place) -> KuicheckError:
    return error(
        f"The column `{heading}` could be any of: {', '.join(names)}.",
        f"列 `{heading}` が次のどれに当たるか決まりません: {', '.join(names)}",
        place,
        Text("Head it with one of these names.", "見出しをいずれかの名前にしてください。"),
    )


def repeats(fields: list[Field]) -> list[Problem]:
    first: dict[tuple[str, str], Field] = {}
    return [
        Problem(
            Text(
                f"`{field.name}` has two columns; the other is {earlier.place.cell}.",
                f"`{field.heading}` の列が 2 つあります (もう一方は {earlier.place.cell})。",
            ),
            field.place,
            Text("Remove or rename one.", "どちらかを削除するか、見出しを変えてください。"),
        )
        for field in fields
        if field.role != "other"
        and (earlier := first.setdefault((field.role, field.name), field)) is not field
    ]
