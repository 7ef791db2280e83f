"""Names, calls to a pack's functions, and the results of analyses."""

import math
from dataclasses import replace

from kuicheck.engine.compiling.checking.arithmetic import check_arity
from kuicheck.engine.compiling.checking.scope import Scope, Typed
from kuicheck.engine.mechanics.interface import Method
from kuicheck.engine.mechanics.methods import find_method, method_names
from kuicheck.engine.program.kinds import ANY, BOOLEAN, NUMBER, Kind, port_kind
from kuicheck.engine.program.nodes import (
    ALL_CASES,
    AnalysisResult,
    FunctionCall,
    IsGiven,
    Ref,
    Truth,
    Undefined,
)
from kuicheck.parser.errors import KuicheckError, Place, error, nearest, suggest
from kuicheck.parser.language.statements import AnalysisCall, Definition
from kuicheck.parser.language.syntax import Call, Expr, Name, Number, Option
from kuicheck.parser.text import Text
from kuicheck.parser.units import PLAIN


def name(scope: Scope, node: Name, hint: Kind | None) -> Typed:
    word, place = node.name, node.place
    if hint and word in hint.options and not _is_choice(scope, node):
        return option(Option(place, word, written=word))
    if word in scope.locals:
        return Typed(replace(scope.locals[word], place=place, written=word), scope.locals[word].kind)
    if word in ("pi", "π"):
        return Typed(Number(place, "π", math.pi, PLAIN, written=word), NUMBER, math.pi)
    if word in ("true", "false"):
        return Typed(Truth(place, word == "true", written=word), BOOLEAN)
    if word == "undefined":
        return Typed(Undefined(place, written=word), ANY)
    if item := _variable(scope, word, place):
        kind = scope.names.kind(item.declared, item)
        rows = _rows_in_hand(scope, item.name, place)
        return Typed(Ref(place, item.name, item.symbol or item.name, kind, rows, written=word), kind)
    if result := _analysis_result(scope, node, word, None):
        return result
    declare = Text(
        "Declare it with `input` or `value`, or add its file to the checklist.",
        "`input` か `value` で宣言するか、定義のあるファイルをチェックリストに加えてください。",
    )
    known = [*scope.names.known(), *scope.locals, *(hint.options if hint else ())]
    raise error(
        f"`{word}` is not defined.", f"`{word}` は定義されていません。", place, suggest(word, known, declare)
    )


def _variable(scope: Scope, word: str, place: Place) -> Definition | None:
    """By name or symbol, or else as a column of a table whose row is in hand."""
    if item := scope.names.variable(word, scope.item, place):
        return item
    columns = (scope.names.get(f"{rows}.{word}", "input", "value") for rows in sorted(scope.rows))
    found = [column for column in columns if isinstance(column, Definition)]
    if len(found) > 1:
        listed = ", ".join(f"`{column.name}`" for column in found)
        raise error(
            f"`{word}` stands for several things here: {listed}.",
            f"ここでは `{word}` は複数の値を指します: {listed}",
            place,
            Text("Write the one you mean in full.", "表の名前を付けて書いてください。"),
        )
    return next(iter(found), None)


def _is_choice(scope: Scope, node: Name) -> bool:
    item = scope.names.get(node.name, "input", "value")
    return isinstance(item, Definition) and item.declared.kind == "choice"


def option(node: Option) -> Typed:
    return Typed(node, Kind("choice", options=(node.name,)))


def _rows_in_hand(scope: Scope, name: str, place: Place) -> str:
    rows = name.rpartition(".")[0]
    if rows and rows not in scope.rows:
        raise error(
            f"`{name}` has a value for each row of `{rows}`, but one value is needed here.",
            f"`{name}` は `{rows}` の行ごとの値ですが、ここでは 1 つの値が必要です。",
            place,
            Text(
                f"Reduce it, as in `sum({name} over {rows})`.",
                f"`sum({name} over {rows})` のように集計してください。",
            ),
        )
    return rows


def is_given(scope: Scope, node: Call) -> Typed:
    check_arity(node, 1)
    (subject,) = node.arguments
    word = subject.name if isinstance(subject, Name) else subject.written
    if scope.names.get(word, "rows") or (word == ALL_CASES and not scope.names.has(word)):
        return Typed(IsGiven(node.place, word, word, written=node.written), BOOLEAN)
    item = _variable(scope, word, subject.place)
    if item is None or (item.keyword != "input" and item.modifiers.supplied is None):
        raise error(
            f"`given` takes an input or a child table, and `{word}` is neither.",
            f"`given` には入力か子表の名前を書きますが、`{word}` はどちらでもありません。",
            subject.place,
            suggest(word, scope.names.known()),
        )
    _rows_in_hand(scope, item.name, subject.place)
    return Typed(IsGiven(node.place, item.name, item.symbol or item.name, written=node.written), BOOLEAN)


def call(scope: Scope, node: Call) -> Typed:
    item = scope.names.get(node.function, "function")
    if not isinstance(item, Definition):
        if curve := _analysis_result(scope, node, node.function, node.arguments[0]):
            check_arity(node, 1)
            return curve
        raise _unknown_function(scope, node)
    check_arity(node, len(item.parameters))
    arguments = tuple(
        scope.exact().expect(argument, scope.names.kind(declared, item), Text(f"`{parameter.name}`")).expr
        for argument, (parameter, declared) in zip(node.arguments, item.parameters, strict=True)
    )
    kind = scope.names.kind(item.declared, item)
    return Typed(FunctionCall(node.place, item.name, arguments, kind, written=node.written), kind)


def _unknown_function(scope: Scope, node: Call) -> KuicheckError:
    word = node.function
    remedy = suggest(
        word, scope.names.functions(), Text("Define it with `function`.", "`function` で定義してください。")
    )
    if word == "log":
        remedy = Text("Write `ln` or `log10`.", "`ln` か `log10` と書いてください。")
    elif word in scope.names.known() and not nearest(word, scope.names.functions()):
        remedy = Text(f"To multiply, write `{word} * (...)`.", f"掛け算は `{word} * (...)` と書きます。")
    return error(f"There is no function `{word}`.", f"関数 `{word}` はありません。", node.place, remedy)


def method_of(item: AnalysisCall) -> Method:
    word = item.method.name
    if method := find_method(word):
        return method
    raise error(
        f"There is no method `{word}`.",
        f"解析法 `{word}` はありません。",
        item.method.place,
        suggest(word, method_names()),
    )


def analysis_named(scope: Scope, owner: str) -> AnalysisCall | None:
    """A per-row analysis is named without its table: `response.peak` within `motions`."""
    for candidate in (owner, *(f"{rows}.{owner}" for rows in sorted(scope.rows))):
        item = scope.names.get(candidate, "analysis")
        if isinstance(item, AnalysisCall):
            return item
    return None


def _analysis_result(scope: Scope, node: Expr, word: str, argument: Expr | None) -> Typed | None:
    owner, _, result = word.rpartition(".")
    item = analysis_named(scope, owner)
    if item is None:
        return None
    method = method_of(item)
    curves = {curve.name: curve for curve in method.curves}
    ports = (
        {port.name: port for port in method.results}
        if argument is None
        else {n: c.y for n, c in curves.items()}
    )
    if result not in ports:
        what = Text("result", "結果") if argument is None else Text("curve", "曲線")
        raise error(
            f"`{item.method.name}` has no {what.en} `{result}`.",
            f"`{item.method.name}` に{what.ja} `{result}` はありません。",
            node.place,
            suggest(result, ports),
        )
    if argument is not None:
        along = curves[result].x
        argument = scope.exact().expect(argument, port_kind(along), along.label).expr
    kind = port_kind(ports[result])
    return Typed(
        AnalysisResult(
            node.place, item.name, result, ports[result].symbol, argument, kind, written=node.written
        ),
        kind,
    )
