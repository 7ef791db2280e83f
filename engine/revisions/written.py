"""The parts of a statement as text, to show old beside new."""

from collections.abc import Iterable

from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.kinds import Kind
from kuicheck.parser.language.statements import (
    AnalysisCall,
    Application,
    Bound,
    Definition,
    DrawingStatement,
    Item,
    Modifiers,
    PlotStatement,
    Requirement,
    Suspicion,
    Taking,
)
from kuicheck.parser.language.syntax import Conditional, Expr, Logic
from kuicheck.parser.text import NO_TEXT, Text, joined
from kuicheck.parser.units import Unit


def formula_text(formula: Expr | None, item: Item) -> Text:
    if formula is None:
        return NO_TEXT
    units = ", ".join(f"[{unit.text}]" for unit in item.modifiers.empirical)
    return Text(formula.written + (f"  empirical {units}" if units else ""))


def conditions_text(conditions: Iterable[Expr]) -> Text:
    parts = list(conditions)
    loose = len(parts) > 1
    return Text(
        " and ".join(
            f"({p.written})" if loose and isinstance(p, Logic | Conditional) else p.written for p in parts
        )
    )


def bounds_text(bounds: Iterable[Bound], unit: Unit, integer: bool) -> Text:
    parts = [Text(f"{bound.operator} {bound.value:.15g}{unit.suffix}") for bound in bounds]
    return joined([Text("a whole number", "整数") + unit.suffix if integer else NO_TEXT, *parts], ", ")


def kind_text(kind: Kind) -> Text:
    return Text(f"[{kind.unit.text}]") if kind.tag == "number" else kind.describe()


def statement_text(item: Item) -> Text:
    """All of it that bears on a result, on one line."""
    own, words = item.modifiers, list[str]()
    match item:
        case Definition():
            declared = item.declared
            parameters = ", ".join(f"{name.name} [{kind.unit.text}]" for name, kind in item.parameters)
            words += [f"({parameters})" if parameters else item.symbol]
            words += [f"[{declared.unit.text}]" if declared.kind == "number" else declared.kind]
            words += [declared.like.name if declared.like else "", "integer" * declared.integer]
            words += [_bounds(declared.bounds), f"= {item.expr.written}" if item.expr else ""]
        case Requirement():
            words += [item.expr.written if item.expr else ""]
        case Suspicion():
            words += [conditions_text(condition.expr for condition in item.conditions).en]
        case Application():
            words += [item.checklist.name if item.checklist else ""]
        case AnalysisCall():
            arguments = ", ".join(f"{name.name} = {expr.written}" for name, expr in item.arguments)
            words += [f"{item.method.name}({arguments})"]
        case DrawingStatement():
            words += [", ".join(f"{name.name} [{kind.unit.text}]" for name, kind in item.parameters)]
            words += [line.written for line in item.lines]
        case PlotStatement():
            for drawing in item.drawings:
                words += [f"draw {drawing.style.name} ({', '.join(a.written for a in drawing.arguments)})"]
                words += [part.written for part in (drawing.domain, drawing.when) if part]
    parts = [" ".join(filter(None, words)), *_modifiers(own)]
    if item.clause and item.keyword in ("value", "check", "judge", "doubt", "analysis", "plot"):
        parts += _modifiers(item.clause.modifiers)
    text = Text("; ".join(filter(None, parts)))
    return joined([own.label, text], " ", " ") if item.keyword == "judge" else text


def _bounds(bounds: Iterable[Bound]) -> str:
    return " ".join(f"{bound.operator} {bound.value:.15g}" for bound in bounds)


def _modifiers(own: Modifiers) -> list[str]:
    parts = {
        "option": [name for name, _ in own.options],
        "default": [own.default.written] if own.default else [],
        "supplied": [] if own.supplied is None else [_bounds(own.supplied)],
        "when": [condition.written for condition in own.when],
        "valid": [condition.expr.written for condition in own.valid],
        "require": [condition.expr.written for condition in own.require],
        "needs": [name.name for name in own.needs],
        "solve between": [" and ".join(end.written for end in own.solve)] if own.solve else [],
        "empirical": [f"[{unit.text}]" for unit in own.empirical],
        "otherwise": [own.otherwise] if own.otherwise else [],
        "concerns": [name.name for name in own.concerns],
        "by": [key.name for key in own.keys],
        "interpolate": [key.name for key in own.interpolate],
        "follows": [own.follows.name] if own.follows else [],
        "settled_by": [name.name for name in own.settled_by],
        "each": [own.each.name] if own.each else [],
        "with": [f"{name.name} = {formula.written}" for name, formula in own.links],
        "without": [name.name for name in own.without],
        "only": [name.name for name in own.only],
        "prefixed": [""] * own.prefixed,
        "takes": [taking_text(taking) for taking in own.takes],
        "stacked by": [own.stacked.name] if own.stacked else [],
    }
    return [f"{keyword} {', '.join(values)}".strip() for keyword, values in parts.items() if values]


def taking_text(taking: Taking) -> str:
    where = f" where spt_n {_bounds(taking.spt_n)}" if taking.spt_n else ""
    return f"{', '.join(name.name for name in taking.classes)} as {taking.option.name}{where}"


def wording(item: Item) -> list[Text]:
    own = item.modifiers
    reasons = (condition.reason for condition in (*own.valid, *own.require, *getattr(item, "conditions", ())))
    texts = (
        own.label,
        *own.notes,
        *(taking.reason for taking in own.takes),
        own.refer,
        own.second_hand,
        Text(f"shown {own.shown.written}" if own.shown else ""),
    )
    options = (Text(f"{name}: ") + label for name, label in own.options)
    columns = (Text(f"{named.name}: ") + label for named, label in own.columns)
    return [
        text for text in (*texts, *options, *columns, *reasons, Text("detailing" * own.detailing)) if text
    ]


def errata_cited(item: Item, program: Program | None) -> list[str]:
    """By the statement, its clause, or its table's rows."""
    cited = [*item.modifiers.errata, *(item.clause.modifiers.errata if item.clause else ())]
    if program and item.keyword == "table":
        columns = program.tables[item.name].columns.values()
        cited += [name for column in columns for cell in column.errata for name in cell]
    return list(dict.fromkeys(name.name for name in cited))


def citation(item: Item) -> list[Text]:
    assert item.clause is not None
    own, clause = item.modifiers, item.clause.modifiers
    return [Text(item.clause.id), *map(Text, own.refs or clause.refs), own.source or clause.source]
