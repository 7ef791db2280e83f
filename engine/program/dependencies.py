"""What rests on what in a checklist, and the limits on how deeply."""

import graphlib
from collections import defaultdict
from collections.abc import Iterable, Mapping

from kuicheck.engine.program.compiled import Program, Rule, Variable, per_program
from kuicheck.engine.program.nodes import (
    AnalysisResult,
    FunctionCall,
    IsGiven,
    Local,
    Reduction,
    Ref,
    TableRead,
)
from kuicheck.parser.errors import error
from kuicheck.parser.files import limits
from kuicheck.parser.language.syntax import Expr, Over, Varying
from kuicheck.parser.text import Text

A_LOCAL = "(local)"


def names_in(formulas: Iterable[Expr], *, presence: bool = True) -> set[str]:
    """The variables, functions, analyses, tables and child tables that formulas name.

    Without `presence`, those that are only tested by `given` are left out.
    """
    names = set()
    for node in (node for formula in formulas for node in formula.walk()):
        match node:
            case Ref(name=name) | FunctionCall(function=name) | AnalysisResult(analysis=name):
                names.add(name)
            case TableRead(table=name) | Over(rows=name) | Varying(variable=name):
                names.add(name)
            case IsGiven() if presence:
                names.add(node.name)
    return names


def graph_of(program: Program, *, through_solve: bool = True) -> dict[str, set[str]]:
    """What each variable, function, analysis and stacked child table uses directly."""
    graph = {}
    for rule in (*program.variables.values(), *program.functions.values(), *program.analyses.values()):
        formulas = rule.formulas()
        if isinstance(rule, Variable) and rule.solve and not through_solve:
            formulas = [*rule.conditions(), *rule.solve]
        graph[rule.name] = names_in(formulas, presence=False)
    for name, item in program.child_tables.items():
        graph[name] = {f"{name}.{item.modifiers.stacked.name}"} if item.modifiers.stacked else set()
    return graph


def closure(graph: Mapping[str, set[str]], names: Iterable[str]) -> set[str]:
    """The names and all that they rest on."""
    found, pending = set[str](), list(names)
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += graph.get(name, ())
    return found


def names_read(program: Program, source: Expr | Rule) -> set[str]:
    """All that a formula or a rule reads directly, with what it tests by `given`, and `A_LOCAL` if it has one."""
    known = _names_by_source(program)
    if id(source) not in known:
        formulas = [source] if isinstance(source, Expr) else source.formulas()
        names = names_in(formulas)
        names |= {A_LOCAL for each in formulas if any(isinstance(node, Local) for node in each.walk())}
        # The source is kept, so that no other can come to have its id.
        known[id(source)] = source, names if isinstance(source, Expr) else names | {source.rows}
    return known[id(source)][1]


@per_program
def _names_by_source(program: Program) -> dict[int, tuple[Expr | Rule, set[str]]]:
    return {}


@per_program
def _users(program: Program) -> dict[str, set[str]]:
    users = defaultdict[str, set[str]](set)
    for rule in (*program.variables.values(), *program.functions.values(), *program.analyses.values()):
        for used in names_read(program, rule):
            users[used].add(rule.name)
    for name, item in program.child_tables.items():
        if item.modifiers.stacked:
            users[f"{name}.{item.modifiers.stacked.name}"].add(name)
    return dict(users)


def resting_on(program: Program, names: Iterable[str]) -> set[str]:
    """These inputs and child tables, and every variable, function and analysis that they can change."""
    return closure(_users(program), names)


def widen_concerns(program: Program) -> None:
    """From the names that each check's `concerns` lists, to every input that those rest on."""
    graph = graph_of(program)
    for check in (check for check in program.signable.values() if check.concerns):
        columns = (name for name, variable in program.variables.items() if variable.rows in check.concerns)
        check.concerns = frozenset(closure(graph, [*check.concerns, *columns]) & program.inputs.keys())


def check_dependencies(program: Program) -> None:
    """Refuses cycles and excessive depth, and finds the loop behind each `solve`."""
    places = {item.name: item.place for item in program.items if item.namespace == "value"}
    acyclic = graph_of(program, through_solve=False)
    try:
        order = list(
            graphlib.TopologicalSorter({name: sorted(uses) for name, uses in acyclic.items()}).static_order()
        )
    except graphlib.CycleError as cycle:
        chain = " -> ".join(reversed(cycle.args[1]))
        raise error(
            f"These depend on each other in a circle: {chain}.",
            f"定義が循環しています: {chain}",
            places[cycle.args[1][0]],
            Text(
                "If the document means an equation, put `solve between ... and ...` on one value.",
                "方程式として解く場合は、1 つの値に `solve between ... and ...` を付けてください。",
            ),
        ) from None
    depths: dict[str, int] = {}
    sizes: dict[str, tuple[int, int]] = {}
    for name in order:
        depths[name] = 1 + max((depths[used] for used in acyclic.get(name, ())), default=0)
        if depths[name] > limits.DEPENDENCY_DEPTH:
            raise error(
                f"`{name}` rests on a chain longer than the limit of {limits.DEPENDENCY_DEPTH} values.",
                f"`{name}` の依存関係が上限の {limits.DEPENDENCY_DEPTH} 段を超えています。",
                places[name],
            )
        if name in program.functions:
            sizes[name] = _checked_size(program.functions[name], sizes)
    for rule in program.rules():
        _checked_size(rule, sizes)
    _find_loops(program)


def _checked_size(rule: Rule, functions: Mapping[str, tuple[int, int]]) -> tuple[int, int]:
    """The number of operations, and how deeply sums nest, with functions written out."""

    def measure(nodes: Iterable[Expr]) -> tuple[int, int]:
        size = nesting = 0
        for node in nodes:
            inner = measure(node.children())
            called = functions[node.function] if isinstance(node, FunctionCall) else (0, 0)
            size += 1 + inner[0] + called[0]
            nesting = max(nesting, called[1], inner[1] + isinstance(node, Reduction))
        return size, nesting

    size, nesting = measure(rule.formulas())
    if size > limits.FORMULA_SIZE or nesting + bool(rule.rows) > limits.NESTED_SUMS:
        raise error(
            f"`{rule.name}` is past the limit of {limits.FORMULA_SIZE} operations or {limits.NESTED_SUMS} nested sums.",
            f"`{rule.name}` は、演算 {limits.FORMULA_SIZE} 個または集計の入れ子 {limits.NESTED_SUMS} 段の上限を超えています。",
            rule.item.place,
            Text("Give its parts names with `value`.", "式の一部を `value` で別の値に分けてください。"),
        )
    return size, nesting


def _find_loops(program: Program) -> None:
    graph = graph_of(program)
    solved = {name: variable for name, variable in program.variables.items() if variable.solve}
    for name, variable in solved.items():
        below = closure(graph, graph[name]) - {name}
        variable.loop = frozenset(other for other in below if name in closure(graph, [other]))
        if others := sorted(variable.loop & solved.keys()):
            raise error(
                f"`{name}` and `{others[0]}` are solved from each other.",
                f"`{name}` と `{others[0]}` が互いを使って解かれています。",
                variable.item.place,
                Text("Keep `solve` on one of them.", "`solve` は一方にだけ付けてください。"),
            )
