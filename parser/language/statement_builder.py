"""Lark's tree of a rule file to its statements."""

from dataclasses import replace
from typing import Any, NamedTuple

from lark import Token, v_args
from lark.tree import Meta

from kuicheck.parser.errors import Place, error
from kuicheck.parser.language import statements as st
from kuicheck.parser.language.drawing_builder import DrawingBuilder
from kuicheck.parser.language.formula_builder import OPERATORS, unquoted
from kuicheck.parser.language.outline_builder import OutlineBuilder
from kuicheck.parser.language.outlines import Outline
from kuicheck.parser.language.syntax import Expr, Name
from kuicheck.parser.text import NO_TEXT, Text

_CITING = {"label", "note", "ref", "source", "erratum"}
ALLOWED_MODIFIERS = {
    "clause": _CITING - {"label"} | {"when", "valid"},
    "input": {"takes"}
    | _CITING
    | {"refer", "second_hand", "valid", "require", "option", "default", "usual", "doubted"},
    "value": _CITING
    | {"refer", "second_hand", "when", "valid", "require", "option", "supplied", "solve", "empirical"}
    | {"usual", "doubted", "shown"},
    "check": _CITING
    | {"refer", "second_hand", "when", "valid", "needs", "empirical", "otherwise", "detailing", "concerns"},
    "judge": _CITING | {"refer", "when", "concerns"},
    "doubt": _CITING
    | {"refer", "second_hand", "when", "empirical", "otherwise", "concerns", "follows", "settled_by"},
    "apply": _CITING | {"when", "each", "with", "without", "only", "prefixed"},
    "repeat": _CITING | {"when", "with", "without"},
    "table": _CITING | {"second_hand", "by", "interpolate", "column"},
    "rows": _CITING | {"stacked"},
    "function": _CITING | {"second_hand", "valid", "option", "empirical"},
    "analysis": _CITING | {"when", "valid"},
    "plot": _CITING | {"when"},
    "drawing": {"label", "note", "when"},
    "part": {"label"},
}
_REPEATABLE = {"notes", "refs", "errata", "when", "valid", "require", "needs", "options", "columns"} | {
    "usual",
    "doubted",
    "concerns",
    "links",
    "takes",
    "without",
    "only",
}
_OTHERWISE = {"check": "review", "doubt": "invalid"}


class _Part(NamedTuple):
    keyword: str
    member: str
    value: Any
    place: Place


def _with_earlier_arguments(call: st.AnalysisCall, earlier: list[st.Item]) -> st.AnalysisCall:
    """`analysis b = a(x = ...)` repeats the file's analysis `a` with some arguments changed."""
    for base in earlier:
        if isinstance(base, st.AnalysisCall) and base.name == call.method.name:
            changed = {name.name for name, _ in call.arguments}
            kept = tuple(argument for argument in base.arguments if argument[0].name not in changed)
            return replace(call, method=base.method, arguments=(*kept, *call.arguments))
    return call


@v_args(meta=True, inline=True)
class StatementBuilder(DrawingBuilder, OutlineBuilder):
    def file(self, meta: Meta, *parts: Any) -> st.RuleFile:
        items, clause = list[st.Item](), None
        for part in parts:
            if isinstance(part, st.Clause):
                clause = part
            elif isinstance(part, st.DrawingStatement):
                items.append(part)
            elif isinstance(part, st.Item):
                if clause is None:
                    raise error(
                        f"This `{part.keyword}` belongs to no clause.",
                        f"この `{part.keyword}` はどの条項にも属していません。",
                        part.place,
                        Text(
                            'Put a line such as `clause 1.1 "Title"` above it.',
                            '上に `clause 1.1 "Title" ja "表題"` のような行を書いてください。',
                        ),
                    )
                if isinstance(part, st.AnalysisCall):
                    part = _with_earlier_arguments(part, items)
                items.append(replace(part, clause=clause))

        def of(statement: type) -> tuple[Any, ...]:
            return tuple(part for part in parts if isinstance(part, statement))

        return st.RuleFile(
            tuple(items),
            of(st.Clause),
            of(st.Checklist),
            of(st.Erratum),
            of(st.Withdrawal),
            of(st.Undoubted),
            tuple(name for part in of(_Part) for name in part.value),
            of(Outline),
        )

    def _modifiers(self, keyword: str, parts: tuple[_Part, ...]) -> st.Modifiers:
        members: dict[str, Any] = {}
        for part in parts:
            if part.keyword not in ALLOWED_MODIFIERS[keyword]:
                allowed = ", ".join(sorted(ALLOWED_MODIFIERS[keyword] - {"label"}))
                raise error(
                    f"`{part.keyword}` does not apply to `{keyword}`.",
                    f"`{keyword}` に `{part.keyword}` は付けられません。",
                    part.place,
                    Text(f"It takes: {allowed}.", f"付けられるのは次のものです: {allowed}"),
                )
            if part.keyword == "otherwise" and part.value != (verdict := _OTHERWISE[keyword]):
                raise error(
                    f"A `{keyword}` cannot be `otherwise {part.value}`.",
                    f"`{keyword}` に `otherwise {part.value}` は付けられません。",
                    part.place,
                    Text(
                        f"Write `otherwise {verdict}`, or nothing.",
                        f"`otherwise {verdict}` とするか、削除してください。",
                    ),
                )
            if part.member in _REPEATABLE:
                members[part.member] = members.get(part.member, ()) + part.value
            elif part.member in members:
                raise error(
                    f"`{part.keyword}` is given twice.",
                    f"`{part.keyword}` が 2 回書かれています。",
                    part.place,
                    Text("Remove one.", "どちらかを削除してください。"),
                )
            else:
                members[part.member] = part.value
        return st.Modifiers(**members)

    def _head(self, keyword: str, name: Token, parts: tuple[_Part, ...]) -> dict[str, Any]:
        modifiers = self._modifiers(keyword, parts)
        return {"keyword": keyword, "name": str(name), "place": self._place(name), "modifiers": modifiers}

    def _part(self, meta: Meta, keyword: str, member: str, value: object) -> _Part:
        return _Part(keyword, member, value, self._place(meta))

    def text(self, meta: Meta, en: Token, ja: Token | None) -> Text:
        return Text(unquoted(en), unquoted(ja) if ja else "")

    def checklist(self, meta: Meta, name: Token, title: Text, *parts: _Part) -> st.Checklist:
        def of(keyword: str) -> tuple[Any, ...]:
            return tuple(value for part in parts if part.keyword == keyword for value in part.value)

        return st.Checklist(
            str(name),
            title,
            of("includes"),
            of("borrows"),
            of("note"),
            self._place(name),
            dict(of("or_more")),
        )

    def includes(self, meta: Meta, *files: Token) -> _Part:
        return self._part(meta, "includes", "", tuple(map(self._name, files)))

    def or_more(self, meta: Meta, least: Token, *names: Token) -> _Part:
        return self._part(meta, "or_more", "", tuple((str(name), float(least)) for name in names))

    def borrows(self, meta: Meta, *files: Token) -> _Part:
        return self._part(meta, "borrows", "", tuple(map(self._name, files)))

    def lending(self, meta: Meta, *files: Token) -> _Part:
        return self._part(meta, "uses", "", tuple(map(self._name, files)))

    def certainty(self, meta: Meta, word: Token) -> bool:
        return str(word) == "verified"

    def erratum(
        self, meta: Meta, verified: bool, name: Token, cause: Token | None, *texts: Text
    ) -> st.Erratum:
        printed, used, evidence = texts
        return st.Erratum(str(name), verified, printed, used, evidence, self._place(name), str(cause or ""))

    def clause(self, meta: Meta, number: Token, title: Text, *parts: _Part) -> st.Clause:
        return st.Clause(unquoted(number), title, self._modifiers("clause", parts), self._place(number))

    def withdrawal(self, meta: Meta, keyword: Token, name: Token, reason: Text | None) -> st.Withdrawal:
        return st.Withdrawal(str(keyword), unquoted(name), reason or NO_TEXT, self._place(name))

    def replacement(self, meta: Meta, item: st.Item) -> st.Item:
        return replace(item, replaces=True)

    def input(
        self, meta: Meta, name: Token, symbol: Token | None, kind: st.Declared, *parts: _Part
    ) -> st.Item:
        return st.Definition(**self._head("input", name, parts), symbol=str(symbol or ""), declared=kind)

    def value(
        self, meta: Meta, name: Token, symbol: Token | None, kind: st.Declared, expr: Expr, *parts: _Part
    ) -> st.Item:
        head = self._head("value", name, parts)
        return st.Definition(**head, symbol=str(symbol or ""), declared=kind, expr=expr)

    def function(self, meta: Meta, name: Token, symbol: Token | None, *rest: Any) -> st.Item:
        count = next(index for index, part in enumerate(rest) if isinstance(part, st.Declared))
        head = self._head("function", name, rest[count + 2 :])
        head["symbol"] = str(symbol or "")
        return st.Definition(**head, declared=rest[count], expr=rest[count + 1], parameters=rest[:count])

    def parameter(self, meta: Meta, name: Token, value: object) -> tuple[Name, object]:
        return self._name(name), value

    argument = parameter

    def check(self, meta: Meta, name: Token, expr: Expr, *parts: _Part) -> st.Item:
        return st.Requirement(**self._head("check", name, parts), expr=expr)

    def judge(self, meta: Meta, name: Token, *parts: _Part) -> st.Item:
        return st.Requirement(**self._head("judge", name, parts))

    def doubt(self, meta: Meta, name: Token, expr: Expr, reason: Text, *parts: _Part) -> st.Item:
        return st.Suspicion(**self._head("doubt", name, parts), conditions=(st.Condition(expr, reason),))

    def undoubted(self, meta: Meta, *rest: Any) -> st.Undoubted:
        return st.Undoubted(tuple(map(self._name, rest[:-1])), rest[-1], self._place(meta))

    def table(self, meta: Meta, name: Token, *parts: _Part) -> st.Item:
        return st.Item(**self._head("table", name, parts))

    def rows(self, meta: Meta, name: Token, *parts: _Part) -> st.Item:
        return st.Item(**self._head("rows", name, parts))

    def analysis(self, meta: Meta, name: Token, method: Token, *rest: Any) -> st.Item:
        parts = tuple(part for part in rest if isinstance(part, _Part))
        head = self._head("analysis", name, parts)
        return st.AnalysisCall(**head, method=self._name(method), arguments=rest[: len(rest) - len(parts)])

    def apply(self, meta: Meta, name: Token, checklist: Token, *parts: _Part) -> st.Item:
        return st.Application(**self._head("apply", name, parts), checklist=self._name(checklist))

    def repeat(self, meta: Meta, name: Token, *parts: _Part) -> st.Item:
        return st.Application(**self._head("repeat", name, parts))

    def follows(self, meta: Meta, name: Name) -> _Part:
        return self._part(meta, "follows", "follows", name)

    def each(self, meta: Meta, rows: Name) -> _Part:
        return self._part(meta, "each", "each", rows)

    def links(self, meta: Meta, *links: tuple[Name, Expr]) -> _Part:
        return self._part(meta, "with", "links", links)

    def without(self, meta: Meta, *names: Name) -> _Part:
        return self._part(meta, "without", "without", names)

    def only(self, meta: Meta, *names: Name) -> _Part:
        return self._part(meta, "only", "only", names)

    def prefixed(self, meta: Meta) -> _Part:
        return self._part(meta, "prefixed", "prefixed", True)

    def number_kind(self, meta: Meta, unit: Token, integer: Token | None, *bounds: st.Bound) -> st.Declared:
        return st.Declared("number", self._unit(unit), integer is not None, bounds)

    def boolean_kind(self, meta: Meta) -> st.Declared:
        return st.Declared("boolean")

    def choice_kind(self, meta: Meta) -> st.Declared:
        return st.Declared("choice")

    def motion_kind(self, meta: Meta) -> st.Declared:
        return st.Declared("motion")

    def like_kind(self, meta: Meta, other: Token) -> st.Declared:
        return st.Declared("choice", like=self._name(other))

    def bound(self, meta: Meta, operator: Token, minus: Token | None, number: Token) -> st.Bound:
        return st.Bound(OPERATORS.get(operator, str(operator)), self._finite(number) * (-1 if minus else 1))

    def label(self, meta: Meta, text: Text) -> _Part:
        return self._part(meta, "label", "label", text)

    def note(self, meta: Meta, text: Text) -> _Part:
        return self._part(meta, "note", "notes", (text,))

    def ref(self, meta: Meta, number: Token) -> _Part:
        return self._part(meta, "ref", "refs", (unquoted(number),))

    def source(self, meta: Meta, text: Text) -> _Part:
        return self._part(meta, "source", "source", text)

    def refer(self, meta: Meta, text: Text) -> _Part:
        return self._part(meta, "refer", "refer", text)

    def second_hand(self, meta: Meta, text: Text) -> _Part:
        return self._part(meta, "second_hand", "second_hand", text)

    def erratum_use(self, meta: Meta, name: Token) -> _Part:
        return self._part(meta, "erratum", "errata", (self._name(name),))

    def when(self, meta: Meta, expr: Expr) -> _Part:
        return self._part(meta, "when", "when", (expr,))

    def valid(self, meta: Meta, expr: Expr, reason: Text | None) -> _Part:
        return self._part(meta, "valid", "valid", (st.Condition(expr, reason or NO_TEXT),))

    def require(self, meta: Meta, expr: Expr, reason: Text | None) -> _Part:
        return self._part(meta, "require", "require", (st.Condition(expr, reason or NO_TEXT),))

    def needs(self, meta: Meta, *names: Name) -> _Part:
        return self._part(meta, "needs", "needs", names)

    def option(self, meta: Meta, name: Token, label: Text) -> _Part:
        return self._part(meta, "option", "options", ((unquoted(name), label),))

    def default(self, meta: Meta, expr: Expr) -> _Part:
        return self._part(meta, "default", "default", expr)

    def shown(self, meta: Meta, expr: Expr) -> _Part:
        return self._part(meta, "shown", "shown", expr)

    def supplied(self, meta: Meta, *bounds: st.Bound) -> _Part:
        return self._part(meta, "supplied", "supplied", bounds)

    def solve(self, meta: Meta, low: Expr, high: Expr) -> _Part:
        return self._part(meta, "solve", "solve", (low, high))

    def empirical(self, meta: Meta, *units: Token) -> _Part:
        return self._part(meta, "empirical", "empirical", tuple(map(self._unit, units)))

    def otherwise(self, meta: Meta, verdict: Token) -> _Part:
        return self._part(meta, "otherwise", "otherwise", str(verdict))

    def usual(self, meta: Meta, expr: Expr, reason: Text) -> _Part:
        return self._part(meta, "usual", "usual", (st.Condition(expr, reason),))

    def doubted(self, meta: Meta, side: Token, percent: Token) -> _Part:
        return self._part(
            meta, "doubted", "doubted", (st.Margin(str(side), str(percent), self._place(meta)),)
        )

    def concerns(self, meta: Meta, *names: Name) -> _Part:
        return self._part(meta, "concerns", "concerns", names)

    def settled_by(self, meta: Meta, *names: Name) -> _Part:
        return self._part(meta, "settled_by", "settled_by", names)

    def detailing(self, meta: Meta) -> _Part:
        return self._part(meta, "detailing", "detailing", True)

    def column(self, meta: Meta, name: Token, label: Text) -> _Part:
        return self._part(meta, "column", "columns", ((self._name(name), label),))

    def keys(self, meta: Meta, *names: Token) -> _Part:
        return self._part(meta, "by", "keys", tuple(map(self._name, names)))

    def interpolate(self, meta: Meta, *names: Token | None) -> _Part:
        return self._part(
            meta, "interpolate", "interpolate", tuple(self._name(name) for name in names if name)
        )

    def taken(self, meta: Meta, *classes: Token) -> tuple[Name, ...]:
        return tuple(map(self._name, classes))

    def takes(self, meta: Meta, classes: tuple[Name, ...], option: Token, *rest: Any) -> _Part:
        return self._part(
            meta, "takes", "takes", (st.Taking(classes, self._name(option), rest[:-1], rest[-1]),)
        )

    def stacked(self, meta: Meta, name: Token) -> _Part:
        return self._part(meta, "stacked", "stacked", self._name(name))

    def plot(self, meta: Meta, name: Token, *rest: Any) -> st.Item:
        parts = tuple(part for part in rest if isinstance(part, _Part))
        axes = dict(rest[len(parts) : len(parts) + 2])
        if len(axes) != 2:
            raise error(
                "A plot needs one `horizontal` and one `vertical` axis.",
                "図には `horizontal` と `vertical` の軸が 1 本ずつ必要です。",
                self._place(name),
            )
        return st.PlotStatement(**self._head("plot", name, parts), **axes, drawings=rest[len(parts) + 2 :])

    def axis(
        self, meta: Meta, which: Token, unit: Token, label: Text, down: Token | None
    ) -> tuple[str, st.Axis]:
        return str(which), st.Axis(self._unit(unit), label, down is not None)

    def drawing(self, meta: Meta, style: Token, *rest: Any) -> st.Drawing:
        *arguments, domain, label, when = rest
        return st.Drawing(self._name(style), tuple(arguments), domain, label or NO_TEXT, when)

    def illustration(self, meta: Meta, name: Token, *rest: Any, keyword: str = "drawing") -> st.Item:
        parts = tuple(part for part in rest if isinstance(part, _Part))
        return st.DrawingStatement(
            **self._head(keyword, name, parts),
            lines=tuple(line for part in rest if isinstance(part, list) for line in part),
            parameters=tuple(part for part in rest if not isinstance(part, _Part | list)),
        )

    def part(self, meta: Meta, name: Token, *rest: Any) -> st.Item:
        return self.illustration(meta, name, *rest, keyword="part")

    def example(self, meta: Meta, name: Token | None, title: Text, *parts: _Part) -> st.Item:
        members: dict[str, Any] = {}
        for part in parts:
            gathers = isinstance(part.value, tuple)
            members[part.member] = members.get(part.member, ()) + part.value if gathers else part.value
        return st.Example(
            keyword="example",
            name=str(name or ""),
            place=self._place(meta),
            modifiers=st.Modifiers(label=title),
            **members,
        )

    def based_on(self, meta: Meta, name: Token) -> _Part:
        return self._part(meta, "from", "based_on", self._name(name))

    def run_in(self, meta: Meta, name: Token) -> _Part:
        return self._part(meta, "in", "checklist", self._name(name))

    def givens(self, meta: Meta, *givens: st.Given) -> _Part:
        return self._part(meta, "given", "givens", givens)

    def row(self, meta: Meta, table: Token, *givens: st.Given) -> _Part:
        return self._part(meta, "row", "rows", ((self._name(table), givens),))

    def expects(self, meta: Meta, *expectations: st.Expectation) -> _Part:
        return self._part(meta, "expect", "expectations", expectations)

    def given(self, meta: Meta, name: Token, text: str) -> st.Given:
        return st.Given(str(name), text, self._place(meta))

    def expected_verdict(self, meta: Meta, name: Token, verdict: Token) -> st.Expectation:
        return st.Expectation(str(name), self._place(meta), verdict=str(verdict))

    def expected_value(self, meta: Meta, name: Token, text: str, percent: Token | None) -> st.Expectation:
        tolerance = float(percent) / 100 if percent else None
        return st.Expectation(str(name), self._place(meta), text=text, tolerance=tolerance)

    def literal(self, meta: Meta, *tokens: Token | None) -> str:
        words = [unquoted(token).strip("[]") for token in tokens if token is not None]
        return " ".join(words).replace("- ", "-")
