"""`apply` and `repeat`: another checklist's checked rules, or this one's own, with some inputs linked to formulas."""

import functools
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from kuicheck.engine.compiling.checking.scope import Scope
from kuicheck.engine.compiling.doubts import followed_by
from kuicheck.engine.compiling.rewriting import Link, Rewriter, with_own_name
from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import (
    Check,
    Doubt,
    Function,
    Illustration,
    Plot,
    Program,
    Rule,
    Variable,
)
from kuicheck.engine.program.dependencies import closure, graph_of, names_in
from kuicheck.parser.errors import KuicheckError, error, suggest
from kuicheck.parser.language.statements import Application, Clause, Condition, Definition, Item, Suspicion
from kuicheck.parser.language.syntax import Conditional, Expr, Logic, Name
from kuicheck.parser.text import Text


class Applying:
    """One statement's work. `rules` are what it adds, of which `roots` are wanted for their own sake."""

    def __init__(
        self, scope: Scope, statement: Application, source: Program, withdrawn: Collection[str]
    ) -> None:
        self._statement, self._source, self._names = statement, source, scope.names
        own, self._is_repeat = statement.modifiers, statement.checklist is None
        self._rows = scope.names.find(own.each.name, ("rows",), own.each.place).name if own.each else ""
        self._scope = scope.with_rows(self._rows)
        self._clauses: dict[int, Clause] = {}
        self._without = self._known(own.without, withdrawn)
        self._only = self._known(own.only, withdrawn)
        self._reach = self._reached() if own.only else None
        self.links = self._named_links() | {
            name.name: self._link(name, formula) for name, formula in own.links
        }
        self._graph = {name: uses for name, uses in graph_of(source).items() if name not in self.links}
        self._graph |= {
            name: self._graph[name] | names_in(v.formulas()) - {name}
            for name, v in source.variables.items()
            if name in self._graph
        }
        self._changed = self._resting_on(
            {name for name, link in self.links.items() if self._is_repeat or self._varies(name, link)}
        )
        self._kept = [rule for rule in source.rules() if self._is_kept(rule)]
        self._renamed = {
            r.name: self._new_name(r)
            for r in self._kept
            if r.item.namespace == "value" and self._is_renamed(r)
        }
        typed = [
            name for name in self._renamed if name in source.variables and source.variables[name].is_input
        ]
        self._rewriter = Rewriter(self.links, self._renamed, typed)
        conditions = (self._scope.condition(condition) for condition in own.when)
        self._when = tuple(
            p
            for c in conditions
            for p in (c.operands if isinstance(c, Logic) and c.operator == "and" else (c,))
        )

    def _known(self, names: Collection[Name], withdrawn: Collection[str]) -> set[str]:
        known = [*(rule.name for rule in self._source.rules()), *self._source.drawings]
        for name in names:
            if name.name not in known and name.name not in withdrawn:
                raise self._unknown(name, known)
        return {name.name for name in names}

    def _reached(self) -> set[str]:
        """What `only` names, all that this rests on, and the doubts that go with any of it."""
        rules, reach, size = list(self._source.rules()), set(self._only), -1
        while size != (size := len(reach)):
            for rule in rules:
                if rule.name in reach or followed_by(rule.item) in reach:
                    reach |= {rule.name, *names_in(rule.formulas())}
        return reach

    def _unknown(self, name: Name, known: Collection[str]) -> KuicheckError:
        checklist = self._source.checklist.name
        return error(
            f"`{checklist}` has no `{name.name}`.",
            f"`{checklist}` に `{name.name}` はありません。",
            name.place,
            suggest(name.name, known),
        )

    def _named_links(self) -> dict[str, Link]:
        """What this checklist defines takes the place of whatever a design could give the other under that name."""
        links, place = {}, self._statement.place
        written = {name.name for name, _ in self._statement.modifiers.links}
        for name, variable in () if self._is_repeat else self._source.inputs.items():
            candidates = (self._names.get(each, "input", "value") for each in (f"{self._rows}.{name}", name))
            own = next(filter(None, candidates), None)
            is_own_work = not variable.is_input and (
                self._statement.modifiers.prefixed or (own and own.place == variable.item.place)
            )
            if (
                own
                and name not in written
                and (self._reach is None or name in self._reach)
                and not (is_own_work and own.name == name)
            ):
                links[name] = self._link(Name(place, name), Name(place, own.name, written=own.name))
        return links

    def _link(self, name: Name, formula: Expr) -> Link:
        if (variable := self._source.variables.get(name.name)) is None:
            raise self._unknown(name, self._source.variables)
        what = Text(
            f"`{name.name}` of {self._source.checklist.name}",
            f"{self._source.checklist.name} の `{name.name}`",
        )
        checked = self._scope.with_rows(variable.rows).expect(formula, variable.kind, what).expr
        figure, is_given = checked, variable.is_input and not isinstance(checked, nodes.Undefined)
        given: Expr = nodes.Truth(checked.place, is_given, written=str(is_given).lower())
        if (
            variable.is_input
            and isinstance(checked, Conditional)
            and isinstance(checked.otherwise, nodes.Undefined)
        ):
            figure, given = checked.then, checked.condition
        if not isinstance(figure, nodes.Ref):
            return Link(checked, given)
        target = self._names.get(figure.name, "input", "value")
        if not (target and _can_be_typed(target)):
            return Link(checked, given, figure)
        typed = nodes.IsGiven(checked.place, target.name, variable.symbol, written=figure.written)
        # A computed figure is there all the same, and checks that wait for the input must not fall silent.
        if figure is checked and (target.keyword == "input" or not variable.is_input):
            given = typed
        return Link(checked, given, figure, typed)

    def _varies(self, name: str, link: Link) -> bool:
        return self._rows in nodes.free_rows(link.formula) - {self._source.variables[name].rows}

    def _resting_on(self, names: set[str]) -> set[str]:
        return names | {name for name in self._graph if closure(self._graph, [name]) & names}

    def _is_changed(self, rule: Rule) -> bool:
        if rule.item.namespace == "value":
            return rule.name in self._changed
        return bool(names_in(rule.formulas()) & self._changed)

    def _is_kept(self, rule: Rule) -> bool:
        if self._reach is not None and rule.name not in self._reach:
            return False
        if rule.item.namespace == "value":
            is_replaced = rule.name in self.links or rule.item.beside in self.links
            return not is_replaced and (self._is_changed(rule) or not self._is_repeat)
        if rule.name in self._without or (isinstance(rule, Plot) and self._rows and self._is_changed(rule)):
            return False
        if isinstance(rule, Doubt) and (subject := rule.item.subject):
            if self._is_repeat:
                return subject in self._renamable and not self._source.variables[subject].is_input
            return subject not in self.links or self.links[subject].typed is not None
        return self._is_changed(rule) or not self._is_repeat

    @functools.cached_property
    def _renamable(self) -> set[str]:
        return self._changed - self.links.keys()

    def _is_renamed(self, rule: Rule) -> bool:
        subject = rule.item.subject if isinstance(rule, Doubt) else ""
        is_typed = rule.item.keyword == "input" or (subject and self._source.variables[subject].is_input)
        return self._is_changed(rule) or (self._statement.modifiers.prefixed and not is_typed)

    def _new_name(self, rule: Rule) -> str:
        if isinstance(rule, Doubt) and rule.item.subject in self.links:
            # It is now about another input, and must not be merged with the doubt about one of its old name.
            target = self._target(rule.item.subject)
            other = self._names.named(rule.item.namespace, rule.name)
            is_apart = self._statement.modifiers.prefixed or (
                isinstance(other, Suspicion) and other.subject != target
            )
            if is_apart and not self._is_changed(rule):
                return f"{target}_doubt"
        if not self._is_renamed(rule):
            return rule.name
        rows, _, short = rule.name.rpartition(".")
        if self._is_repeat or self._statement.modifiers.prefixed:
            short = f"{self._statement.name}_{short}"
        rows = rows or (self._rows if self._is_changed(rule) else "")
        return f"{rows}.{short}" if rows else short

    def is_nested(self, rule: Rule) -> bool:
        """Whether it would need a value for each row of two tables at once."""
        return bool(self._rows and rule.rows not in ("", self._rows) and self._is_changed(rule))

    def made(self) -> Iterator[tuple[Rule, Rule, bool]]:
        """Each rule as it was and as it now is, and whether it is wanted for its own sake."""
        rules = [rule for rule in self._source.rules() if not (isinstance(rule, Doubt) or rule.item.beside)]
        used = names_in(formula for rule in self._source.rules() for formula in rule.formulas())
        finals = (
            {rule.name for rule in rules if isinstance(rule, Variable) and not rule.is_input}
            - used
            - self._without
        )
        finals = self._only or finals
        for rule in self._kept:
            if isinstance(rule, Doubt) and not (rule := self._without_lost_parts(rule)).parts:
                continue
            if isinstance(rule, Variable) and rule.is_input and rule.name in self._renamed:
                yield from ((rule, each, False) for each in self._typed_once(rule))
            else:
                follows = isinstance(rule, Doubt) and (rule.item.subject or rule.item.modifiers.follows)
                is_root = rule.name in finals if rule.item.namespace == "value" else not follows
                yield rule, self._moved(rule), is_root

    def drawings(self) -> Iterator[Illustration]:
        """They show an input as it is typed, unless its default now rests on a link."""
        variables, own = self._source.variables, self._statement
        typed = [name for name in self._renamed if name in variables and variables[name].is_input]
        renamed = {
            old: new for old, new in self._renamed.items() if old not in typed or variables[old].formula
        }
        for name, drawing in () if self._is_repeat else self._source.drawings.items():
            if name not in self._without and (name in self._only or not self._only):
                moved = Rewriter(self.links, renamed, typed).rule(drawing)
                item = replace(drawing.item, applied_by=own.name, original=drawing.item)
                if own.modifiers.prefixed:
                    label = drawing.label + " (" + (own.modifiers.label or Text(own.name)) + ")"
                    item = replace(
                        item, name=f"{own.name}_{name}", modifiers=replace(item.modifiers, label=label)
                    )
                when = (part for part in self._when if not nodes.free_rows(part))
                yield replace(moved, item=item, when=(*when, *moved.when))

    def _without_lost_parts(self, doubt: Doubt) -> Doubt:
        """Those that compare with a formula which a link has replaced."""
        lost = {name for name, v in self._source.variables.items() if v.item.beside in self.links}
        return doubt.with_parts(tuple(part for part in doubt.parts if not names_in([part.expr]) & lost))

    def _typed_once(self, variable: Variable) -> Iterator[Rule]:
        """An input whose default or conditions rest on a link stays one input, with a value for each use."""
        item, place = variable.item, variable.item.place
        if not self._is_repeat:
            yield replace(
                variable, item=self._item(variable, variable.name), formula=None, valid=(), require=()
            )
        formula: Expr = nodes.Ref(
            place, variable.name, variable.symbol, variable.kind, variable.rows, written=variable.name
        )
        moved = self._moved(variable)
        assert isinstance(moved, Variable)
        if moved.formula:
            given = nodes.IsGiven(place, variable.name, variable.symbol, written=f"given({variable.name})")
            formula = Conditional(place, given, formula, moved.formula, written=moved.formula.written)
        value = replace(
            moved.item,
            keyword="value",
            expr=formula,
            modifiers=replace(moved.item.modifiers, default=None, usual=(), doubted=()),
            declared=replace(item.declared, bounds=(), integer=False, like=None),
        )
        yield replace(moved, item=value, formula=formula)

    def _moved(self, rule: Rule) -> Rule:
        name = self._new_name(rule)
        moved = replace(self._rewriter.rule(rule), item=self._item(rule, name))
        if isinstance(moved, Variable):
            moved.valid, moved.require = (
                with_own_name(each, rule.name, name) for each in (moved.valid, moved.require)
            )
        is_result = isinstance(rule, Check | Plot) and not (isinstance(rule, Doubt) and rule.item.subject)
        if isinstance(rule, Doubt) and isinstance(moved, Doubt) and rule.item.subject in self.links:
            moved = moved.with_parts(self._where_applied(rule.item.subject, moved.parts))
            if typed := self.links[rule.item.subject].typed:
                moved.when = (typed,)
        if is_result or (
            name != rule.name and not isinstance(rule, Function) and rule.item.keyword != "input"
        ):
            moved.when = (
                *(part for part in self._when if nodes.free_rows(part) <= {moved.rows}),
                *moved.when,
            )
        return moved

    def _where_applied(self, name: str, conditions: tuple[Condition, ...]) -> tuple[Condition, ...]:
        """What the other checklist asks of a linked input holds only where that checklist applies."""
        own = self._names.get(self._target(name), "input", "value")
        if self._is_repeat or own is None or own.place == self._source.variables[name].item.place:
            return conditions

        def guarded(expr: Expr) -> Expr:
            otherwise = nodes.Truth(expr.place, True, written="true")
            for part in reversed(self._when):
                if nodes.free_rows(part) <= {own.name.rpartition(".")[0]} and own.name not in names_in(
                    [part]
                ):
                    expr = Conditional(expr.place, part, expr, otherwise, written=expr.written)
            return expr

        return tuple(replace(condition, expr=guarded(condition.expr)) for condition in conditions)

    def _item(self, rule: Rule, name: str) -> Any:
        item, own = rule.item, rule.item.modifiers
        assert item.clause is not None
        label, variants = own.label, item.variants
        if name.rpartition(".")[2] != item.name.rpartition(".")[2]:
            variants += (self._statement.modifiers.label or Text(self._statement.name),)
            label = rule.label + " (" + variants[-1] + ")"
        clause = self._clauses.setdefault(id(item.clause), replace(item.clause))
        item = replace(
            item,
            name=name,
            clause=clause,
            applied_by=self._statement.name,
            original=item,
            variants=variants,
            modifiers=replace(own, label=label),
            beside=self._target(item.beside),
        )
        if isinstance(item, Suspicion):
            follows = own.follows and replace(own.follows, name=self._target(own.follows.name))
            return replace(
                item, subject=self._target(item.subject), modifiers=replace(item.modifiers, follows=follows)
            )
        if isinstance(item, Definition) and isinstance(rule, Variable):
            options = tuple(rule.options.items())
            return replace(
                item,
                declared=replace(item.declared, like=None),
                modifiers=replace(item.modifiers, options=options),
            )
        return item

    def _target(self, name: str) -> str:
        """What a variable of the other checklist goes by in this one."""
        if name in self.links:
            return getattr(self.links[name].target, "name", name)
        is_typed = name in self._source.variables and self._source.variables[name].is_input
        return name if is_typed else self._renamed.get(name, name)

    def inherited(self) -> Iterator[tuple[str, Variable]]:
        """Each linked input whose own `valid` and `require` now hold for the variable in its place."""
        for name, link in self.links.items():
            variable, target = self._source.variables[name], link.target
            if variable.is_input and target and (variable.valid or variable.require):
                moved = self._rewriter.rule(variable)
                fits = [
                    with_own_name(
                        tuple(c for c in each if nodes.free_rows(c.expr) <= {target.rows}), name, target.name
                    )
                    for each in (moved.valid, moved.require)
                ]
                yield (
                    target.name,
                    replace(
                        moved,
                        valid=self._where_applied(name, fits[0]),
                        require=self._where_applied(name, fits[1]),
                    ),
                )


def _can_be_typed(item: Item) -> bool:
    return item.keyword == "input" or item.modifiers.supplied is not None
