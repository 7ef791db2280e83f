"""Checks each kind of statement into its rule."""

from dataclasses import replace
from typing import Any

from kuicheck.engine.compiling.checking import formulas, references
from kuicheck.engine.compiling.checking.plots import drawing
from kuicheck.engine.compiling.checking.scope import Scope
from kuicheck.engine.program.compiled import Analysis, Check, Doubt, Function, Plot, Rule, Variable
from kuicheck.engine.program.kinds import port_kind
from kuicheck.engine.program.nodes import Local, Ref, free_rows
from kuicheck.parser.borings.soil_classes import CLASSES
from kuicheck.parser.errors import error, suggest
from kuicheck.parser.language.statements import (
    MATERIAL,
    AnalysisCall,
    Condition,
    Definition,
    Modifiers,
    PlotStatement,
    Requirement,
    Suspicion,
)
from kuicheck.parser.language.syntax import Expr, Logic
from kuicheck.parser.packs.amending import duplicate
from kuicheck.parser.text import Text


def rule_of(scope: Scope, child_tables: list[str]) -> Rule:
    item = scope.item
    scope = scope.with_rows(item.name.rpartition(".")[0])
    match item:
        case Definition(keyword="function"):
            return _function(scope, item)
        case Definition():
            return _variable(scope, item)
        case Requirement():
            return _check(scope, item)
        case Suspicion():
            return _doubt(scope, item)
        case AnalysisCall():
            return _analysis(scope, item, child_tables)
        case PlotStatement():
            drawings = tuple(drawing(scope, item, written) for written in item.drawings)
            return Plot(item=item, drawings=drawings, **guards(scope, item.modifiers))
    raise AssertionError(f"{item.keyword} has no formula")


def guards(scope: Scope, modifiers: Modifiers, within: Scope | None = None) -> dict[str, Any]:
    """`within` is the scope of `valid` and `require`, in which a value may name itself."""
    own = within or scope

    def checked(conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        return tuple(Condition(own.condition(condition.expr), condition.reason) for condition in conditions)

    when = [scope.condition(expr) for expr in modifiers.when]
    parts = (
        expr.operands if isinstance(expr, Logic) and expr.operator == "and" else (expr,) for expr in when
    )
    return {
        "when": tuple(part for group in parts for part in group),
        "valid": checked(modifiers.valid),
        "require": checked(modifiers.require),
    }


def _variable(scope: Scope, item: Definition) -> Variable:
    modifiers, kind = item.modifiers, scope.names.kind(item.declared, item)
    if (
        item.keyword == "value"
        and (item.declared.bounds or item.declared.integer)
        and modifiers.supplied is None
    ):
        raise error(
            "Bounds here would apply only to what a design gives.",
            "ここに書く範囲は、設計で与える値にだけ適用されます。",
            item.place,
            Text(
                "Limit a computed value with `valid` or `require`.",
                "計算値の範囲は `valid` か `require` で書いてください。",
            ),
        )
    if (modifiers.solve and kind.tag != "number") or (
        kind.tag == "motion" and (item.expr or modifiers.default)
    ):
        raise error(
            f"`{item.name}` cannot be computed this way.",
            f"`{item.name}` はこの方法では計算できません。",
            item.place,
        )
    _check_takings(item, kind.options)
    written = item.expr or modifiers.default
    ends = [scope.expect(end, kind, Text(f"`{item.name}`")).expr for end in modifiers.solve or ()]
    itself = Local(item.place, item.name, item.symbol or item.name, kind)
    if original := scope.names.get(item.beside, "value"):
        assert isinstance(original, Definition)
        aliases = dict.fromkeys((original.name, original.symbol or original.name), itself)
    else:
        aliases = {}
    return Variable(
        item=item,
        kind=kind,
        options=scope.names.options(item.declared, item),
        formula=written and formulas.definition(replace(scope, empirical=modifiers.empirical), written, kind),
        shown=modifiers.shown and formulas.definition(scope, modifiers.shown, kind),
        solve=(ends[0], ends[1]) if ends else None,
        **guards(scope, modifiers, replace(scope, locals=aliases).with_local(itself)),
    )


def _check_takings(item: Definition, options: tuple[str, ...]) -> None:
    for taking in item.modifiers.takes:
        named = [(name, tuple(CLASSES)) for name in taking.classes]
        for name, known in (*named, (taking.option, (*options, MATERIAL) if options else ())):
            if name.name not in known:
                raise error(
                    f"`takes` needs classes of ground and then an option of `{item.name}`, and `{name.name}` is not one.",
                    f"`takes` には地盤の分類と `{item.name}` の選択肢を書きますが、`{name.name}` は該当しません。",
                    name.place,
                    suggest(name.name, known),
                )


def _function(scope: Scope, item: Definition) -> Function:
    assert item.expr is not None
    for name, declared in item.parameters:
        if name.name in scope.locals:
            raise duplicate(name.name, name.place, scope.locals[name.name].place)
        if declared.bounds or declared.integer:
            remedy = Text("Limit it with `valid`.", "範囲は `valid` で書いてください。")
            raise error("A parameter takes no bounds.", "引数には範囲を付けられません。", name.place, remedy)
        scope = scope.with_local(Local(name.place, name.name, name.name, scope.names.kind(declared, item)))
    kind = scope.names.kind(item.declared, item)
    formula = formulas.definition(replace(scope, empirical=item.modifiers.empirical), item.expr, kind)
    parameters = tuple(scope.locals.values())
    return Function(
        item=item, kind=kind, parameters=parameters, formula=formula, **guards(scope, item.modifiers)
    )


def _check(scope: Scope, item: Requirement) -> Check:
    needs = [scope.infer(name).expr for name in item.modifiers.needs]
    for need in needs:
        if not isinstance(need, Ref):
            raise error(
                "`needs` takes inputs and values.", "`needs` には入力か値の名前を書きます。", need.place
            )
    return Check(
        item=item,
        formula=item.expr and replace(scope, empirical=item.modifiers.empirical).condition(item.expr),
        needs=tuple(need for need in needs if isinstance(need, Ref)),
        concerns=_concerns(scope),
        **guards(scope, item.modifiers),
    )


def _doubt(scope: Scope, item: Suspicion) -> Doubt:
    inner = replace(scope, empirical=item.modifiers.empirical)
    parts = tuple(Condition(inner.condition(part.expr), part.reason) for part in item.conditions)
    kinds = ("table", "function", "value", "input")
    sources = tuple(scope.names.find(each.name, kinds, each.place) for each in item.modifiers.settled_by)
    doubt = Doubt(
        item=item,
        formula=None,
        parts=(),
        concerns=_concerns(scope),
        settled_by=sources,
        **guards(scope, item.modifiers),
    )
    return doubt.with_parts(parts)


def _concerns(scope: Scope) -> frozenset[str]:
    names, item = scope.names, scope.item
    found = (
        names.variable(each.name, item, each.place)
        or names.find(each.name, ("input", "value", "rows"), each.place)
        for each in item.modifiers.concerns
    )
    return frozenset(concerned.name for concerned in found)


def _analysis(scope: Scope, item: AnalysisCall, child_tables: list[str]) -> Analysis:
    ports = {port.name: port for port in references.method_of(item).parameters}
    arguments: dict[str, Expr] = {}
    tables: dict[str, set[str]] = {port.rows: set() for port in ports.values() if port.rows}
    for name, expr in item.arguments:
        if name.name not in ports:
            raise error(
                f"`{item.method.name}` has no parameter `{name.name}`.",
                f"`{item.method.name}` に引数 `{name.name}` はありません。",
                name.place,
                suggest(name.name, ports),
            )
        if name.name in arguments:
            raise duplicate(name.name, name.place, arguments[name.name].place)
        port = ports[name.name]
        inner = scope.with_rows(*child_tables) if port.rows else scope
        arguments[port.name] = inner.expect(expr, port_kind(port), Text(f"`{port.name}`")).expr
        if port.rows:
            tables[port.rows] |= free_rows(arguments[port.name]) - scope.rows
            if len(tables[port.rows]) > 1:
                listed = ", ".join(sorted(tables[port.rows]))
                raise error(
                    f"These parameters mix the rows of {listed}.",
                    f"これらの引数に {listed} の行が混在しています。",
                    expr.place,
                )
    if absent := ", ".join(
        name for name, port in ports.items() if name not in arguments and port.default is None
    ):
        raise error(
            f"`{item.method.name}` also needs: {absent}.",
            f"`{item.method.name}` には次の引数も必要です: {absent}",
            item.place,
        )
    behind = {group: next(iter(found), "") for group, found in tables.items()}
    return Analysis(item=item, arguments=arguments, tables=behind, **guards(scope, item.modifiers))
