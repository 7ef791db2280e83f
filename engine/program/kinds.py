"""What a formula yields, and the algebra of its dimension."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from kuicheck.engine.mechanics.interface import Port
from kuicheck.engine.program.unit_systems import base_units, coherent_unit
from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.packs.tables import TableColumn
from kuicheck.parser.text import Text
from kuicheck.parser.units import PLAIN, Dimension, Unit, describe_dimension, dimension_of, parse_unit


@dataclass(frozen=True)
class Kind:
    tag: str
    """`number`, `boolean`, `choice` or `motion`; `any` for `undefined`."""
    unit: Unit = PLAIN
    """Fixes the dimension, and is what the number is shown in."""
    options: tuple[str, ...] = ()
    is_zero: bool = False
    """A bare 0, which fits every dimension."""

    def describe(self) -> Text:
        if self.tag == "number":
            shown = "" if self.unit.is_plain else f" [{self.unit.text}]"
            return describe_dimension(self.unit.dimension) + shown
        return _TAGS[self.tag]


_TAGS = {
    "boolean": Text("true or false", "真偽値"),
    "choice": Text("a choice", "選択肢"),
    "motion": Text("a ground motion", "地震波形"),
    "any": Text("undefined", "未定義"),
}
DTYPES = {"number": "float64", "boolean": "bool", "choice": "int16", "motion": "object"}
NUMBER = Kind("number")
BOOLEAN = Kind("boolean")
ANY = Kind("any")


def port_kind(port: Port) -> Kind:
    if port.motion:
        return Kind("motion")
    return Kind("choice", options=port.options) if port.options else Kind("number", parse_unit(port.unit))


def column_kind(column: TableColumn) -> Kind:
    if column.unit:
        return Kind("number", column.unit)
    options = {
        option: None for cell in column.cells if isinstance(cell, frozenset) for option in sorted(cell)
    }
    return (
        BOOLEAN if options and set(options) <= {"true", "false"} else Kind("choice", options=tuple(options))
    )


def product(*factors: tuple[Unit, Fraction]) -> Unit:
    """The unit of a product of powers."""
    from pint.util import UnitsContainer

    total: Any = UnitsContainer(non_int_type=Fraction)
    for unit, power in factors:
        total *= UnitsContainer(dict(unit.dimension), non_int_type=Fraction) ** power
    dimension: Dimension = dimension_of({name: Fraction(total[name]) for name in total})
    units = [unit for unit, _ in factors]
    alike = (unit for unit in units if dimension and unit.dimension == dimension)
    return next(alike, None) or coherent_unit(dimension, base_units(units))


def unify(left: Kind, right: Kind, place: Place, sides: tuple[Text, Text]) -> Kind:
    """The kind that two things have in common, where they are added, compared or alternatives."""
    if "any" in (left.tag, right.tag):
        return right if left.tag == "any" else left
    if left.tag == right.tag == "choice":
        return Kind("choice", options=tuple(dict.fromkeys(left.options + right.options)))
    if left.tag == right.tag and (left.is_zero or right.is_zero):
        return right if left.is_zero else left
    if left.tag == right.tag and left.unit.dimension == right.unit.dimension:
        return right if left.unit.is_plain else left
    raise _mismatch(left, right, place, sides)


def _mismatch(left: Kind, right: Kind, place: Place, sides: tuple[Text, Text]) -> KuicheckError:
    first, second = left.describe(), right.describe()
    en = f"{sides[0].en} is {first.en}, but {sides[1].en} is {second.en}."
    ja = f"{sides[0]('ja')} は {first.ja} ですが、{sides[1]('ja')} は {second.ja} です。"
    if not left.tag == right.tag == "number":
        return error(f"The kinds differ: {en}", f"種類が合いません。{ja}", place)
    if left.unit.is_plain:
        left, right, sides = right, left, (sides[1], sides[0])
    factor = product((left.unit, Fraction(1)), (right.unit, Fraction(-1))).text
    remedy = Text(
        f"{sides[1].en} lacks a factor in [{factor}]. Give each constant its unit; if the formula holds only in"
        " certain units, name them with `empirical`.",
        f"{sides[1]('ja')} に [{factor}] の因子が足りません。定数には単位を付け、特定の単位でのみ成り立つ式には"
        " `empirical` で単位を指定してください。",
    )
    return error(f"The dimensions differ: {en}", f"次元が合いません。{ja}", place, remedy)
