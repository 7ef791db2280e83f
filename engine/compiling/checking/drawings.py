"""What a drawing draws. A line that names something from a file which the checklist lacks is left out."""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from kuicheck.engine.compiling.checking import reductions
from kuicheck.engine.compiling.checking.arithmetic import check_arity
from kuicheck.engine.compiling.checking.scope import Scope
from kuicheck.engine.compiling.rewriting import Rewriter
from kuicheck.engine.program.compiled import Illustration
from kuicheck.engine.program.drawings import Named, Shape, StandIn
from kuicheck.engine.program.kinds import NUMBER, Kind
from kuicheck.engine.program.nodes import ALL_CASES, Local, Ref
from kuicheck.engine.program.shapes import DIMENSIONS, FORMS, PLACEHOLDER, Form
from kuicheck.parser.errors import KuicheckError, Place, error, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.language.drawings import Assignment, Draw
from kuicheck.parser.language.statements import DrawingStatement
from kuicheck.parser.language.syntax import Call, Expr, Name, Negative, Number, Over, Sampled
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit

Lacks = Callable[[Expr], set[str]]
"""The words of a formula that the pack defines and the checklist does not have."""

_LENGTH = Text("a length on the drawing", "図の座標・長さ")
_MOST_LINES = 2000


def illustration(scope: Scope, lacks: Lacks) -> Illustration | None:
    item = scope.item
    assert isinstance(item, DrawingStatement)
    conditions = item.modifiers.when
    if any(map(lacks, conditions)):
        return None
    checker = _Checker(lacks)
    checker.body(item, _Context(scope))
    return Illustration(
        item=item,
        when=tuple(map(scope.condition, conditions)),
        shapes=tuple(checker.shapes),
        stand_ins=tuple(checker.stand_ins),
        parts=tuple(checker.parts.values()),
        lines=frozenset(checker.lines),
    )


@dataclass(frozen=True)
class _Context:
    scope: Scope
    narrowing: tuple[Expr, ...] = ()
    absent: frozenset[str] = frozenset()
    """The names of each `let` that is left out."""
    within: tuple[str, ...] = ()


@dataclass
class _WrittenOut(Rewriter):
    """Puts the formula of each `let` and parameter in its place. They are shared, and never copied."""

    formulas: dict[str, Expr] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__init__({}, {})

    def part(self, part: Any) -> Any:
        if isinstance(part, Local):
            return self.formulas.get(part.name, part)
        return super().part(part) if isinstance(part, tuple) or _has_local(part) else part


def _has_local(part: object) -> bool:
    return isinstance(part, Expr) and any(isinstance(node, Local) for node in part.walk())


class _Checker:
    def __init__(self, lacks: Lacks) -> None:
        self._lacks, self._written_out, self._count = lacks, _WrittenOut(), itertools.count()
        self.shapes: list[Shape] = []
        self.stand_ins: list[StandIn] = []
        self.parts: dict[str, DrawingStatement] = {}
        self.lines: set[Place] = set()

    def body(self, item: DrawingStatement, context: _Context) -> None:
        for line in item.lines:
            if next(self._count) > _MOST_LINES:
                raise _too_large(item.place)
            if isinstance(line, Draw):
                self._draw(line, context)
            elif line.keyword == "let":
                context = self._let(line, context)
            elif not self._is_beyond(context, line.name, line.formula):
                self._sketch(line, context)

    def _is_beyond(self, context: _Context, *formulas: Expr) -> bool:
        nodes = [node for formula in formulas for node in formula.walk()]
        own = {*context.scope.locals, *(node.variable for node in nodes if isinstance(node, Sampled))}
        tables = context.scope.rows | {node.rows for node in nodes if isinstance(node, Over)}
        lacking = {word for formula in formulas for word in self._lacks(formula)} - own
        return any(isinstance(node, Name) and node.name in context.absent for node in nodes) or any(
            not any(context.scope.names.has(f"{rows}.{word}") for rows in tables) for word in lacking
        )

    def _whole(self, formula: Expr) -> Any:
        whole = self._written_out.part(formula)
        if next(itertools.islice(whole.walk(), limits.FORMULA_SIZE // 20, None), None):
            raise _too_large(formula.place)
        return whole

    def _bound(self, scope: Scope, name: Name, kind: Kind, formula: Expr | None) -> tuple[Scope, str]:
        """Each gets a name of its own, so that a part's cannot be taken for its user's."""
        local = Local(name.place, f"{name.name} {next(self._count)}", name.name, kind)
        if formula is not None:
            self._written_out.formulas[local.name] = formula
        return scope.with_local(local), local.name

    def _let(self, line: Assignment, context: _Context) -> _Context:
        if self._is_beyond(context, line.formula):
            return replace(context, absent=context.absent | {line.name.name})
        typed = context.scope.infer(line.formula)
        scope, _ = self._bound(context.scope, line.name, typed.kind, self._whole(typed.expr))
        return replace(context, scope=scope, absent=context.absent - {line.name.name})

    def _sketch(self, line: Assignment, context: _Context) -> None:
        item = context.scope.names.find(line.name.name, ("input", "value"), line.name.place)
        scope = replace(context.scope, rows=frozenset(), locals={}).with_rows(item.name.rpartition(".")[0])
        subject = scope.infer(line.name)
        formula = scope.expect(line.formula, subject.kind, Text(f"`{item.name}`")).expr
        self.stand_ins.append(StandIn(line.name.place, subject.expr, formula))

    def _draw(self, line: Draw, context: _Context) -> None:
        word = line.shape.name
        if self._is_beyond(context, *line.formulas()) or (
            word not in FORMS and self._lacks(_as_part(line.shape))
        ):
            return
        for repeat in line.repeats:
            context = self._repeated(repeat, context)
        if line.when:
            condition = self._whole(context.scope.condition(line.when))
            context = replace(context, narrowing=(*context.narrowing, condition))
        self.lines.add(line.place)
        part = context.scope.names.named("drawing", word)
        if isinstance(part, DrawingStatement) and part.keyword == "part":
            self._part(line, part, context)
        elif word in FORMS:
            self.shapes.append(self._shape(line, FORMS[word], context))
        else:
            declare = Text(
                "Name a shape, or define it with `part`.", "図形の名前を書くか、`part` で定義してください。"
            )
            raise error(
                f"`{word}` cannot be drawn.",
                f"`{word}` は描けません。",
                line.place,
                suggest(word, FORMS, declare),
            )

    def _repeated(self, repeat: Over | Sampled, context: _Context) -> _Context:
        scope = context.scope
        if isinstance(repeat, Sampled):
            what = Text("a count", "個数")
            start, end = (scope.expect(each, NUMBER, what).expr for each in (repeat.start, repeat.end))
            scope, name = self._bound(scope, Name(repeat.place, repeat.variable), NUMBER, None)
            checked: Expr = replace(repeat, variable=name, start=start, end=end)
        elif repeat.start or repeat.at or repeat.rows == ALL_CASES:
            raise error(
                f"A drawing cannot run `{repeat.written}`.",
                f"図に `{repeat.written}` は使えません。",
                repeat.place,
                Text(
                    "Write `over TABLE`, with `where` to keep some rows.",
                    "`over 表名` と書き、行は `where` で選んでください。",
                ),
            )
        else:
            # `previous` and its kin work in the rule of a row.
            item = replace(scope.item, name=f"{repeat.rows}.{scope.item.name.rpartition('.')[2]}")
            checked, scope = reductions.domain(replace(scope, item=item), repeat)
        return replace(context, scope=scope, narrowing=(*context.narrowing, self._whole(checked)))

    def _part(self, line: Draw, part: DrawingStatement, context: _Context) -> None:
        if part.name in context.within:
            raise error(
                f"`{part.name}` draws itself.", f"`{part.name}` が自分自身を描いています。", line.place
            )
        if line.styles or line.text:
            remedy = Text("Give them to the shapes in it.", "部品の中の図形に付けてください。")
            raise error(
                "A part takes no style and no text.",
                "部品には線種も文字も付けられません。",
                line.place,
                remedy,
            )
        check_arity(Call(line.place, part.name, line.arguments), len(part.parameters))
        scope = replace(context.scope, item=part, locals={})
        for (name, declared), argument in zip(part.parameters, line.arguments, strict=True):
            kind = scope.names.kind(declared, part)
            formula = context.scope.expect(argument, kind, Text(f"`{name.name}`")).expr
            scope, _ = self._bound(scope, name, kind, self._whole(formula))
        self.parts[part.name] = part
        self.body(part, _Context(scope, context.narrowing, frozenset(), (*context.within, part.name)))

    def _shape(self, line: Draw, form: Form, context: _Context) -> Shape:
        scope, word, given = context.scope, line.shape.name, len(line.arguments)
        count = form.lengths or max(4, given + given % 2)
        nearest = min(max(given - count, form.named.start), form.named.stop - 1)
        check_arity(Call(line.place, word, line.arguments), count + nearest)
        _check_styles(line, form)
        length = Kind("number", parse_unit("m"))
        lengths = [scope.expect(argument, length, _LENGTH) for argument in line.arguments[:count]]
        named = (
            [lengths[-1]] if word in DIMENSIONS else [scope.infer(each) for each in line.arguments[count:]]
        )
        _check_named(line, [typed.kind for typed in named], context)
        return Shape(
            line.place,
            word,
            tuple(style.name for style in line.styles),
            tuple(self._whole(typed.expr) for typed in lengths),
            tuple(_named(self._whole(typed.expr), typed.kind) for typed in named),
            line.text,
            context.narrowing,
        )


def _as_part(shape: Name) -> Name:
    return replace(shape, name=part_word(shape.name))


def part_word(name: str) -> str:
    """Keeps a part's name apart from those of values."""
    return f"part {name}"


def _named(formula: Expr, kind: Kind) -> Named:
    if isinstance(formula, Negative) and isinstance(formula.operand, Ref | Number):
        formula = formula.operand
    if isinstance(formula, Ref):
        return Named(formula.place, formula, formula.symbol * (formula.symbol != formula.name), formula.kind)
    return Named(formula.place, formula, "", kind)


def _check_styles(line: Draw, form: Form) -> None:
    groups: Mapping[str, tuple[str, ...]] = {style: group for group in form.styles for style in group}
    for index, style in enumerate(line.styles):
        if style.name not in groups or any(s.name in groups[style.name] for s in line.styles[:index]):
            known = "; ".join(", ".join(group) for group in form.styles)
            remedy = Text(f"It takes one of each: {known}.", f"次の各組から 1 つずつ選べます: {known}")
            raise error(
                f"`{style.name}` does not apply to this `{line.shape.name}`.",
                f"この `{line.shape.name}` に `{style.name}` は付けられません。",
                style.place,
                remedy if known else Text("Remove it.", "削除してください。"),
            )


def _check_named(line: Draw, kinds: list[Kind], context: _Context) -> None:
    word = line.shape.name
    counts = {line.text(language).count(PLACEHOLDER) for language in ("en", "ja")}
    if counts - {0, len(kinds)} or any(kind.tag in ("motion", "boolean") for kind in kinds):
        raise error(
            f"The text needs one `{PLACEHOLDER}` for each number or choice that it prints, or none.",
            f"文字には、表示する数値・選択肢と同じ数の `{PLACEHOLDER}` を書くか、まったく書かないでください。",
            line.place,
        )
    if word in ("label", "text") and not (kinds or line.text):
        remedy = Text("Add a text, or a value to print.", "文字か、表示する値を加えてください。")
        raise error(
            f"This `{word}` says nothing.",
            f"この `{word}` には表示するものがありません。",
            line.place,
            remedy,
        )
    if word == "strata":
        rows = (context.scope.names.get(d.rows, "rows") for d in line.repeats[-1:] if isinstance(d, Over))
        if not any(item and item.modifiers.stacked for item in rows) or kinds[0].tag != "choice":
            raise error(
                "`strata` runs over stacked layers, and takes a choice of soil.",
                "`strata` は積み重なる層について描き、土質の選択肢を指定します。",
                line.place,
            )
    blows = kinds[word == "strata" :] if word in ("strata", "blows") else []
    if any(kind.tag != "number" or kind.unit.dimension for kind in blows):
        raise error("An N value is a plain number.", "N 値は無次元の数値です。", line.arguments[-1].place)


def _too_large(place: Place) -> KuicheckError:
    return error(
        "The drawing is too large, with each `let` and `part` written out.",
        "`let` と `part` を展開すると、図が大きくなりすぎます。",
        place,
        Text("Split it, and repeat shapes with `for`.", "図を分け、繰り返しには `for` を使ってください。"),
    )
