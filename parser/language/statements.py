"""The statements of a rule file."""

from dataclasses import dataclass, field

from kuicheck.parser.errors import Place
from kuicheck.parser.language.drawings import Assignment, Draw
from kuicheck.parser.language.outlines import Outline
from kuicheck.parser.language.syntax import Expr, Name, Over, Sampled
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.parser.units import PLAIN, Unit


@dataclass(frozen=True)
class Bound:
    operator: str
    value: float
    """In the unit of what it bounds."""


@dataclass(frozen=True)
class Declared:
    """What a name holds: a number, boolean, choice or motion, or the same as another name."""

    kind: str
    unit: Unit = PLAIN
    integer: bool = False
    bounds: tuple[Bound, ...] = ()
    like: Name | None = None


@dataclass(frozen=True)
class Condition:
    expr: Expr
    reason: Text = NO_TEXT


@dataclass(frozen=True)
class Margin:
    """How far above or below the computed figure a typed one may be."""

    side: str
    percent: str
    place: Place = field(compare=False)


MATERIAL = "material"
"""After `takes ... as`, in place of an option: whatever the log says that the layer is made of."""


@dataclass(frozen=True)
class Taking:
    """The option of a choice for some classes of ground in a boring log."""

    classes: tuple[Name, ...]
    option: Name
    spt_n: tuple[Bound, ...]
    reason: Text


@dataclass(frozen=True)
class Modifiers:
    label: Text = NO_TEXT
    notes: tuple[Text, ...] = ()
    refs: tuple[str, ...] = ()
    source: Text = NO_TEXT
    refer: Text = NO_TEXT
    second_hand: Text = NO_TEXT
    errata: tuple[Name, ...] = ()
    when: tuple[Expr, ...] = ()
    valid: tuple[Condition, ...] = ()
    require: tuple[Condition, ...] = ()
    needs: tuple[Name, ...] = ()
    options: tuple[tuple[str, Text], ...] = ()
    default: Expr | None = None
    shown: Expr | None = None
    supplied: tuple[Bound, ...] | None = None
    solve: tuple[Expr, Expr] | None = None
    empirical: tuple[Unit, ...] = ()
    otherwise: str = ""
    """The verdict of a failure, where it is not the statement's usual one."""
    detailing: bool = False
    columns: tuple[tuple[Name, Text], ...] = ()
    keys: tuple[Name, ...] = ()
    interpolate: tuple[Name, ...] = ()
    stacked: Name | None = None
    takes: tuple[Taking, ...] = ()
    usual: tuple[Condition, ...] = ()
    doubted: tuple[Margin, ...] = ()
    concerns: tuple[Name, ...] = ()
    follows: Name | None = None
    settled_by: tuple[Name, ...] = ()
    each: Name | None = None
    links: tuple[tuple[Name, Expr], ...] = ()
    without: tuple[Name, ...] = ()
    only: tuple[Name, ...] = ()
    prefixed: bool = False


@dataclass(frozen=True)
class Clause:
    """A heading and what applies to everything under it. One clause may head several blocks."""

    id: str
    title: Text
    modifiers: Modifiers
    place: Place


@dataclass(frozen=True, kw_only=True)
class Item:
    """A named statement under a clause."""

    keyword: str
    name: str
    place: Place
    modifiers: Modifiers = field(default_factory=Modifiers)
    clause: Clause | None = None
    replaces: bool = False
    file: str = ""
    pack: str = ""
    edition: str = ""
    """The edition that wrote it, which may be one that the audited edition extends."""
    beside: str = ""
    """For a value that the compiler adds: the name for which a design gave a figure in place of this one."""
    applied_by: str = ""
    """The `apply` or `repeat` that brought it into the checklist."""
    original: "Item | None" = field(default=None, compare=False, repr=False)
    """As it was before that."""
    variants: tuple[Text, ...] = ()
    """What each `apply` and `repeat` that renamed it has added to its label."""

    def lineage(self) -> list["Item"]:
        """Itself, then what it was made from, back to the statement as it is written."""
        return [self, *(self.original.lineage() if self.original else ())]

    @property
    def namespace(self) -> str:
        """A check may share its name with the input that it checks."""
        return namespace_of(self.keyword)

    @property
    def is_ours(self) -> bool:
        """A doubt that cites nothing is the judgement of the pack's authors, and not the document's."""
        own = self.modifiers
        return self.keyword == "doubt" and not (own.refs or own.source or own.second_hand)


def namespace_of(keyword: str) -> str:
    if keyword in ("check", "judge", "doubt"):
        return "check"
    if keyword in ("drawing", "part"):
        return "drawing"
    return keyword if keyword in ("plot", "example", "apply", "repeat") else "value"


@dataclass(frozen=True, kw_only=True)
class Definition(Item):
    """An `input`, a `value`, or a `function` if it has parameters."""

    symbol: str = ""
    declared: Declared
    expr: Expr | None = None
    parameters: tuple[tuple[Name, Declared], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Requirement(Item):
    """A `check`, or a `judge` if it has no formula."""

    expr: Expr | None = None


@dataclass(frozen=True, kw_only=True)
class Suspicion(Item):
    """A `doubt`, or the `usual` and `doubted` lines of one input."""

    conditions: tuple[Condition, ...]
    subject: str = ""
    """That input."""


@dataclass(frozen=True, kw_only=True)
class AnalysisCall(Item):
    method: Name
    arguments: tuple[tuple[Name, Expr], ...]


@dataclass(frozen=True, kw_only=True)
class Application(Item):
    """An `apply` of another checklist, or a `repeat` of this one, which has no `checklist`."""

    checklist: Name | None = None


@dataclass(frozen=True)
class Axis:
    unit: Unit
    label: Text
    downward: bool = False


@dataclass(frozen=True)
class Drawing:
    style: Name
    arguments: tuple[Expr, ...]
    domain: Over | Sampled | None
    label: Text
    when: Expr | None


@dataclass(frozen=True, kw_only=True)
class PlotStatement(Item):
    horizontal: Axis
    vertical: Axis
    drawings: tuple[Drawing, ...]


@dataclass(frozen=True, kw_only=True)
class DrawingStatement(Item):
    """A `drawing`, or a `part` that drawings use. It is the pack's own, and belongs to no clause."""

    lines: tuple[Draw | Assignment, ...]
    parameters: tuple[tuple[Name, Declared], ...] = ()


@dataclass(frozen=True)
class Given:
    name: str
    text: str
    place: Place


@dataclass(frozen=True)
class Expectation:
    name: str
    place: Place
    verdict: str = ""
    text: str = ""
    tolerance: float | None = None


@dataclass(frozen=True, kw_only=True)
class Example(Item):
    based_on: Name | None = None
    checklist: Name | None = None
    givens: tuple[Given, ...] = ()
    rows: tuple[tuple[Name, tuple[Given, ...]], ...] = ()
    expectations: tuple[Expectation, ...] = ()


@dataclass(frozen=True)
class Checklist:
    name: str
    title: Text
    includes: tuple[Name, ...]
    borrows: tuple[Name, ...]
    """Files whose values are used but whose checks are not made."""
    notes: tuple[Text, ...]
    place: Place
    or_more: dict[str, float] = field(default_factory=dict, hash=False)
    """The inputs that may be typed as `50 or more`, each with the least such bound."""


@dataclass(frozen=True)
class Erratum:
    id: str
    verified: bool
    printed: Text
    used: Text
    evidence: Text
    place: Place = field(compare=False)
    cause: str = ""
    """`copy`, `document`, `unknown` or `omission`; empty if the pack does not say."""


@dataclass(frozen=True)
class Withdrawal:
    keyword: str
    name: str
    reason: Text
    place: Place


@dataclass(frozen=True)
class Undoubted:
    """Inputs in which a slip cannot be noticed, and why."""

    names: tuple[Name, ...]
    reason: Text
    place: Place


@dataclass(frozen=True)
class RuleFile:
    items: tuple[Item, ...] = ()
    clauses: tuple[Clause, ...] = ()
    checklists: tuple[Checklist, ...] = ()
    errata: tuple[Erratum, ...] = ()
    withdrawals: tuple[Withdrawal, ...] = ()
    undoubted: tuple[Undoubted, ...] = ()
    uses: tuple[Name, ...] = ()
    """Files that any checklist with this one borrows too."""
    outlines: tuple[Outline, ...] = ()
