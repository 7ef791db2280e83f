"""What changed in meaning between two editions of one input, value, function, check or analysis."""

from collections.abc import Iterator, Sequence

from kuicheck.engine.binding.entries import input_spellings, option_words, spellings
from kuicheck.engine.program.compiled import Analysis, Check, Doubt, Function, Rule, Variable
from kuicheck.engine.program.dependencies import names_in
from kuicheck.engine.program.kinds import Kind
from kuicheck.engine.revisions import written
from kuicheck.engine.revisions.algebra import close, matched
from kuicheck.engine.revisions.changes import KEYWORDS, Change
from kuicheck.engine.revisions.equality import Equality
from kuicheck.engine.verdicts import VERDICT_LABELS
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Expr, Logic
from kuicheck.parser.text import NO_TEXT, Text, joined


def rule_changes(equality: Equality, old: Rule, new: Rule) -> Iterator[Change]:
    if old.item.keyword != new.item.keyword:
        yield role_change(old.item, new.item)
        return
    pair = _Pair(equality, old, new)
    if isinstance(old, Variable) and isinstance(new, Variable):
        yield from _variable(pair, old, new)
    elif isinstance(old, Function) and isinstance(new, Function):
        yield from _function(pair, old, new)
    elif isinstance(old, Check) and isinstance(new, Check):
        yield from _check(pair, old, new)
    elif isinstance(old, Analysis) and isinstance(new, Analysis):
        yield from _analysis(pair, old, new)
    yield from pair.conditions("when", old.when, new.when)
    yield from pair.conditions("valid", [c.expr for c in old.valid], [c.expr for c in new.valid])
    yield from pair.conditions("require", [c.expr for c in old.require], [c.expr for c in new.require])


def role_change(old: Item, new: Item) -> Change:
    before, after = (KEYWORDS[item.keyword] + " " + written.statement_text(item) for item in (old, new))
    was, now = KEYWORDS[old.keyword], KEYWORDS[new.keyword]
    return Change(new, "role", before, after, was + Text(" to ", " → ") + now)


class _Pair:
    def __init__(self, equality: Equality, old: Rule, new: Rule) -> None:
        self.equality, self._old, self._new = equality, old, new

    def same(self, old: Expr | None, new: Expr | None) -> bool:
        return self.equality.same(old, new, (_parameters(self._old), _parameters(self._new)))

    def change(self, aspect: str, old: Text, new: Text, detail: Text = NO_TEXT) -> Change:
        return Change(self._new.item, aspect, old, new, detail)

    def plain(self, aspect: str, old: Text, new: Text) -> Iterator[Change]:
        if old != new:
            yield self.change(aspect, old, new)

    def formula(self, aspect: str, old: Expr | None, new: Expr | None, detail: str = "") -> Iterator[Change]:
        if not self.same(old, new):
            yield self.of_formulas(aspect, old, new, detail)

    def of_formulas(self, aspect: str, old: Expr | None, new: Expr | None, detail: str = "") -> Change:
        texts = written.formula_text(old, self._old.item), written.formula_text(new, self._new.item)
        return self._told_apart(aspect, texts, (old, new), detail)

    def conditions(self, aspect: str, old: Sequence[Expr], new: Sequence[Expr]) -> Iterator[Change]:
        whole = _all_of(old), _all_of(new)
        if not self.same(*whole):
            yield self._told_apart(
                aspect, (written.conditions_text(old), written.conditions_text(new)), whole
            )

    def _told_apart(
        self,
        aspect: str,
        texts: tuple[Text, Text],
        formulas: tuple[Expr | None, Expr | None],
        detail: str = "",
    ) -> Change:
        """The same words can mean something else, where a symbol has moved to another name."""
        if texts[0] == texts[1]:
            old, new = (names_in([formula] if formula else []) for formula in formulas)
            notes = (", ".join(sorted(own - other)) for own, other in ((old, new), (new, old)))
            first, second = (text + f"  ({n})" if n else text for text, n in zip(texts, notes, strict=True))
            texts = first, second
        return Change(self._new.item, aspect, *texts, Text(detail), formulas)


def _parameters(rule: Rule) -> list[str]:
    return [parameter.name for parameter in rule.parameters] if isinstance(rule, Function) else []


def _all_of(conditions: Sequence[Expr]) -> Expr | None:
    if len(conditions) < 2:
        return next(iter(conditions), None)
    return Logic(conditions[0].place, "and", tuple(conditions))


def _essence(kind: Kind) -> tuple[object, ...]:
    return kind.tag, kind.unit.dimension


def _options(pair: _Pair, old: Kind, new: Kind, detail: str = "") -> Iterator[Change]:
    if old.tag == new.tag and set(old.options) != set(new.options):
        yield pair.change("options", Text(", ".join(old.options)), Text(", ".join(new.options)), Text(detail))


def _variable(pair: _Pair, old: Variable, new: Variable) -> Iterator[Change]:
    # A design may give a bare number where there is no dimension, and [%] then reads it otherwise than [1].
    rescaled = new.accepts_input and not new.unit.dimension and not close(old.unit.factor, new.unit.factor)
    if _essence(old.kind) != _essence(new.kind) or rescaled:
        yield pair.change("kind", written.kind_text(old.kind), written.kind_text(new.kind))
    yield from _options(pair, old.kind, new.kind)
    taken = (Text("; ".join(map(written.taking_text, v.item.modifiers.takes))) for v in (old, new))
    yield from pair.plain("takes", *taken)
    if old.accepts_input and new.accepts_input:
        bounds = (program.checklist.or_more.get(new.name) for program in pair.equality.programs)
        yield from pair.plain("or_more", *(Text("" if least is None else f"{least:g}") for least in bounds))
        yield from _labels(pair, old, new)
    yield from pair.formula("default" if new.is_input else "formula", old.formula, new.formula)
    if old.accepts_input != new.accepts_input:
        answers = {
            True: Text("may be supplied", "指定できる"),
            False: Text("always computed", "常に計算する"),
        }
        yield pair.change("supplied", answers[old.accepts_input], answers[new.accepts_input])
    elif not matched(_limits(old), _limits(new), lambda a, b: a[0] == b[0] and close(a[1], b[1])):
        before, after = (written.bounds_text(v.bounds, v.unit, v.item.declared.integer) for v in (old, new))
        yield pair.change("bounds", before, after)
    if bool(old.solve) != bool(new.solve) or not all(map(pair.same, old.solve or (), new.solve or ())):
        before, after = (Text(" .. ".join(end.written for end in v.solve or ())) for v in (old, new))
        yield pair.change("solve", before, after)


def _labels(pair: _Pair, old: Variable, new: Variable) -> Iterator[Change]:
    """A design may name an input or an option by its label, so a label that moves to another changes the design."""
    options = [option_words(variable) | spellings(variable.options.items()) for variable in (old, new)]
    inputs = [input_spellings(program, new.rows) for program in pair.equality.programs]
    moved = [
        (word, before[word], after[word])
        for before, after in (options, inputs)
        for word in before
        if after.get(word, before[word]) != before[word]
        and (before[word] in new.options if before is options[0] else after[word] == new.name)
    ]
    yield from pair.plain(
        "labels", *(Text(", ".join(f"{m[0]} → {m[side]}" for m in moved)) for side in (1, 2))
    )


def _limits(variable: Variable) -> list[tuple[str, float]]:
    factor = variable.unit.factor
    whole = [("integer", factor)] if variable.item.declared.integer else []
    return [*whole, *((bound.operator, bound.value * factor) for bound in variable.bounds)]


def _function(pair: _Pair, old: Function, new: Function) -> Iterator[Change]:
    if [_essence(p.kind) for p in old.parameters] != [_essence(p.kind) for p in new.parameters]:
        before, after = (
            joined((Text(f"{p.name} ") + written.kind_text(p.kind) for p in function.parameters), ", ")
            for function in (old, new)
        )
        yield pair.change("parameters", before, after)
    if _essence(old.kind) != _essence(new.kind):
        yield pair.change("kind", written.kind_text(old.kind), written.kind_text(new.kind))
    yield from _options(pair, old.kind, new.kind)
    if not pair.same(old.formula, new.formula):
        before, after = (
            Text(f"({', '.join(_parameters(f))}) = ") + written.formula_text(f.formula, f.item)
            for f in (old, new)
        )
        yield Change(new.item, "formula", before, after, formulas=(old.formula, new.formula))


def _check(pair: _Pair, old: Check, new: Check) -> Iterator[Change]:
    if old.formula is None or new.formula is None:
        before, after = ((c.label, *c.item.modifiers.notes, c.item.modifiers.refer) for c in (old, new))
        yield from pair.plain("judgement", joined(before, " ", " "), joined(after, " ", " "))
    elif not pair.same(old.formula, new.formula):
        yield pair.of_formulas("formula", old.formula, new.formula)
    elif not pair.equality.same_ratio(old.formula, new.formula):
        yield pair.of_formulas("ratio", old.formula, new.formula)
    needs = (Text(", ".join(sorted({need.name for need in check.needs}))) for check in (old, new))
    yield from pair.plain("needs", *needs)
    verdicts = VERDICT_LABELS | {"": VERDICT_LABELS["review" if isinstance(new, Doubt) else "ng"]}
    yield from pair.plain(
        "concerns", *(Text(", ".join(n.name for n in c.item.modifiers.concerns)) for c in (old, new))
    )
    yield from pair.plain(
        "settled_by", *(Text(", ".join(n.name for n in c.item.modifiers.settled_by)) for c in (old, new))
    )
    yield from pair.plain("failure", *(verdicts[check.item.modifiers.otherwise] for check in (old, new)))


def _analysis(pair: _Pair, old: Analysis, new: Analysis) -> Iterator[Change]:
    yield from pair.plain("method", Text(old.item.method.name), Text(new.item.method.name))
    for name in old.arguments | new.arguments:
        yield from pair.formula("argument", old.arguments.get(name), new.arguments.get(name), name)
