"""Checks a checklist's rule files and compiles them into a program."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from kuicheck.engine.compiling import doubts
from kuicheck.engine.compiling.applying import Applying
from kuicheck.engine.compiling.checking import formulas, statements
from kuicheck.engine.compiling.checking.examples import resolved_examples
from kuicheck.engine.compiling.checking.names import Names
from kuicheck.engine.compiling.checking.scope import Scope
from kuicheck.engine.compiling.everyday import add_everyday_names
from kuicheck.engine.compiling.gathering import statements_of
from kuicheck.engine.compiling.illustrating import own_drawings, within_program
from kuicheck.engine.compiling.merging import Merger
from kuicheck.engine.compiling.misreadings import misreadings
from kuicheck.engine.compiling.outlining import placements
from kuicheck.engine.program import dependencies
from kuicheck.engine.program.compiled import (
    Analysis,
    Check,
    Doubt,
    Function,
    Illustration,
    Placements,
    Plot,
    Program,
    Rule,
    Source,
    Variable,
)
from kuicheck.engine.program.kernels import compile_kernels
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, shortened, suggest
from kuicheck.parser.language.statements import Application, Checklist, Definition, Item, Suspicion
from kuicheck.parser.language.syntax import Expr, Name, Option
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.packs.tables import Table, read_table
from kuicheck.parser.text import Text
from kuicheck.parser.units import LENGTH

_APART = ("example", "drawing")


def compile_checklist(catalog: Catalog, folder: PackFolder, name: str, place: Place | None = None) -> Program:
    pack = catalog.load(folder)
    if name not in pack.checklists:
        remedy = suggest(name, pack.checklists)
        for other in catalog.editions_of(pack.edition.name):
            if name in catalog.load(other).checklists:
                pinned = f"{other.edition.id}/{name}"
                remedy = Text(
                    f"Another edition has it. To audit under that one, write `{pinned}`.",
                    f"別の版にはあります。その版で照査するには `{pinned}` と書いてください。",
                )
        raise error(
            f"`{pack.edition.id}` has no checklist `{shortened(name)}`.",
            f"`{pack.edition.id}` にチェックリスト `{shortened(name)}` はありません。",
            place,
            remedy,
        )
    program = _checked(catalog, folder, name, ())
    program.kernels = list(compile_kernels(_formulas(program)))
    _assign_codes(program)
    add_everyday_names(program, pack, map(catalog.load, catalog.required_by(folder).values()))
    return program


def _formulas(program: Program) -> list[Expr]:
    shown = (variable.shown for variable in program.variables.values())
    return [*(formula for rule in program.rules() for formula in rule.formulas()), *filter(None, shown)]


def checked_library(catalog: Catalog, folder: PackFolder) -> Program:
    """The files that an edition lends to other packs, for showing and not for running."""
    pack, place = catalog.load(folder), Place(str(folder.path))
    lent = dict.fromkeys(file for each in catalog.lineage(folder) for file in each.edition.lends)
    files = tuple(Name(place, file) for file in lent if file in pack.files)
    others = {name: catalog.load(each) for name, each in catalog.required_by(folder).items()}
    program = Program(Checklist("", pack.edition.title, files, (), (), place), ())
    return _Compiler(pack, others, program).definitions()


def _checked(catalog: Catalog, folder: PackFolder, name: str, within: tuple[tuple[str, str], ...]) -> Program:
    """`within` are the checklists that apply it."""
    pack, required = catalog.load(folder), catalog.required_by(folder)
    within = (*within, (folder.edition.id, name))

    def applied(reference: Name) -> Program:
        owner, _, checklist = reference.name.rpartition("/")
        home = required.get(owner) if owner else folder
        if home is None or checklist not in catalog.load(home).applicable:
            known = [
                *pack.applicable,
                *(f"{p}/{c}" for p, f in required.items() for c in catalog.load(f).applicable),
            ]
            raise error(
                f"There is no checklist `{reference.name}` to apply.",
                f"適用するチェックリスト `{reference.name}` はありません。",
                reference.place,
                suggest(reference.name, known),
            )
        if (home.edition.id, checklist) in within:
            raise error(
                f"`{reference.name}` would apply itself.",
                f"`{reference.name}` が自分自身を適用しています。",
                reference.place,
                Text(
                    "To work a checklist again, use `repeat`.",
                    "条件を変えた再照査には `repeat` を使ってください。",
                ),
            )
        return _checked(catalog, home, checklist, within)

    others = {other: catalog.load(each) for other, each in required.items()}
    sources = tuple(Source(source.edition, source.hash) for source in catalog.sources_of(folder))
    return _Compiler(pack, others, Program(pack.applicable[name], sources)).compile(applied)


class _Compiler:
    def __init__(self, pack: Pack, others: dict[str, Pack], program: Program) -> None:
        self._program, self._withdrawn = program, pack.withdrawn
        self._packs = [pack, *others.values()]
        self._elsewhere = doubts.words_defined(self._packs)
        borrowed, included = statements_of(program.checklist, pack, others)
        taken = {item.name for item, _ in (*borrowed, *included)}
        made = [
            (each, home)
            for item, home in (*borrowed, *included)
            for each in (item, *doubts.companions(item, taken))
        ]
        self._items, self._pack_of = [item for item, _ in made], {id(item): home for item, home in made}
        self._included = [item for item, _ in included]
        self._child_tables = self._names_of_rows()
        self._names = Names(self._items)
        self._merger = Merger(self._names)
        self._rules: dict[int, Rule | None] = {}
        self._clause_guards: dict[int, Rule] = {}
        self._outline = pack.outlines.get(program.checklist.name)
        self._applied: dict[str, Placements] = {}
        self._applied_drawings: list[Illustration] = []

    def compile(self, applied: Callable[[Name], Program]) -> Program:
        program, roots = self._program, list[Item]()
        for item in self._included:
            if isinstance(item, Application) and item.checklist:
                roots += self._apply(item, applied(item.checklist))
            elif not (isinstance(item, Application) or item.namespace in _APART or item.modifiers.follows):
                roots.append(item)
        for item in (item for item in self._items if not item.applied_by):
            self._names.check_owner(item)
        repeats = [item for item in self._included if isinstance(item, Application) and not item.checklist]
        self._take([*roots, *self._linked_by(repeats)])
        for item in repeats:
            self._take(self._apply(item, program))
        _check_has_checks(program.checklist, program)
        program.warnings = list(dict.fromkeys([*program.warnings, *misreadings(program)]))
        dependencies.widen_concerns(program)
        program.examples = resolved_examples(self._included, self._names, program, self._withdrawn)
        self._illustrate()
        program.placements = placements(self._outline, program.items, self._applied)
        return program

    def _names_of_rows(self) -> list[str]:
        return [item.name for item in self._items if item.keyword == "rows"]

    def _illustrate(self) -> None:
        program = self._program
        tables, errata = dict(program.tables), dict(program.errata)
        own = own_drawings(self._included, self._names, self._scope, self._packs)
        program.tables, program.errata = tables, errata
        program.drawings = within_program([*own, *self._applied_drawings], program)

    def definitions(self) -> Program:
        self._take([item for item in self._included if item.keyword in ("input", "function", "table")])
        return self._program

    def _linked_by(self, repeats: list[Application]) -> list[Item]:
        """What a `repeat` links to must be in the checklist before it is repeated."""
        formulas = (
            formula
            for item in repeats
            for formula in (*item.modifiers.when, *(f for _, f in item.modifiers.links))
        )
        words = (node.name for formula in formulas for node in formula.walk() if isinstance(node, Name))
        return [found for word in words if (found := self._names.get(word, "input", "value"))]

    def _apply(self, statement: Application, source: Program) -> list[Item]:
        applying = Applying(
            self._scope(statement), statement, source, {item.name for item in self._withdrawn}
        )
        items, roots = self._merger.take(statement, source, applying)
        after = next(index for index, item in enumerate(self._items) if item is statement) + 1
        self._items[after:after] = items
        self._child_tables = self._names_of_rows()
        self._rules[id(statement)] = None
        self._applied_drawings += applying.drawings()
        self._program.errata |= source.errata
        self._program.warnings += source.warnings
        self._applied |= {statement.name: source.placements} if statement.checklist else {}
        return roots

    def _take(self, roots: list[Item]) -> None:
        """Checks these and all that they use, and makes the program of everything so far."""
        followers = defaultdict[str, list[Item]](list)
        for item in self._items:
            followers[doubts.followed_by(item)].append(item)
        pending, problems = roots[::-1], list[Problem]()
        while pending:
            item = pending.pop()
            if id(item) not in self._rules and self._is_within_reach(item):
                self._rules[id(item)] = None
                try:
                    pending += self._compile_item(item) + (
                        followers[item.name] if item.namespace == "value" else []
                    )
                except KuicheckError as failure:
                    problems += failure.problems
        if problems:
            raise KuicheckError(*problems)
        self._assemble()
        self._apply_clause_guards()
        dependencies.check_dependencies(self._program)

    def _is_within_reach(self, item: Item) -> bool:
        return (
            bool(item.applied_by)
            or not isinstance(item, Suspicion)
            or bool(self._merger.further_doubts.get(item.name))
            or doubts.within_reach(item, self._names, self._elsewhere) is not None
        )

    def _scope(self, item: Item) -> Scope:
        return Scope(self._names, self._table, formulas.visit, item)

    def _compile_item(self, item: Item) -> list[Item]:
        """Returns the statements that it uses, which is how a borrowed file's come in."""
        assert item.clause is not None
        used = {item.name.rpartition(".")[0]}
        if not item.applied_by:
            self._cite_errata(item, (*item.modifiers.errata, *item.clause.modifiers.errata))
        if item.keyword == "table":
            self._table(item)
        elif item.keyword == "rows":
            used |= self._thickness(item)
        else:
            rule = self._rules[id(item)] = self._with_further_conditions(self._rule(item))
            used |= dependencies.names_in(rule.formulas()) | (
                rule.concerns if isinstance(rule, Check) else set()
            )
            self._merger.check_use(item, used)
            used |= (
                dependencies.names_in([rule.shown]) if isinstance(rule, Variable) and rule.shown else set()
            )
            if item.keyword not in ("input", "function") and not item.applied_by:
                if id(item.clause) not in self._clause_guards:
                    guards = statements.guards(self._scope(item), item.clause.modifiers)
                    self._clause_guards[id(item.clause)] = Rule(item=item, **guards)
                used |= dependencies.names_in(self._clause_guards[id(item.clause)].formulas())
        keywords = ("input", "value", "function", "analysis", "table", "rows")
        return [found for name in sorted(used) if (found := self._names.get(name, *keywords))]

    def _rule(self, item: Item) -> Rule:
        if item.applied_by:
            return self._merger.rules[id(item)]
        if isinstance(item, Suspicion):
            if follows := item.modifiers.follows:
                self._names.find(follows.name, ("input", "value"), follows.place)
            item = doubts.within_reach(item, self._names, self._elsewhere) or replace(item, conditions=())
        return statements.rule_of(self._scope(item), self._child_tables)

    def _with_further_conditions(self, rule: Rule) -> Rule:
        """Those that an applied checklist has for the same input."""
        if isinstance(rule, Doubt) and (further := self._merger.further_doubts.get(rule.name)):
            return rule.with_parts(
                tuple(dict.fromkeys(part for each in (rule, *further) for part in each.parts))
            )
        for other in self._merger.conditions.get(rule.name, ()) if isinstance(rule, Variable) else ():
            rule.valid = tuple(dict.fromkeys((*rule.valid, *other.valid)))
            rule.require = tuple(dict.fromkeys((*rule.require, *other.require)))
        return rule

    def _thickness(self, rows: Item) -> set[str]:
        stacked = rows.modifiers.stacked
        if stacked is None:
            return set()
        item = self._names.find(f"{rows.name}.{stacked.name}", ("input", "value"), stacked.place)
        if not (isinstance(item, Definition) and item.declared.unit.dimension == LENGTH):
            raise error(
                f"`{item.name}` is not a length.", f"`{item.name}` は長さではありません。", stacked.place
            )
        return {item.name}

    def _table(self, item: Item) -> Table:
        tables = self._program.tables
        if item.applied_by:
            tables[item.name] = self._merger.tables[item.name]
        if item.name not in tables:
            files = self._pack_of[id(item)].tables
            if item.name not in files:
                add = Text(
                    f"Add {item.name}.csv to the pack's tables.",
                    f"パックの表に {item.name}.csv を追加してください。",
                )
                raise error(
                    f"The table `{item.name}` has no file.",
                    f"表 `{item.name}` のファイルがありません。",
                    item.place,
                    suggest(item.name, files, add),
                )
            tables[item.name] = table = read_table(item, files[item.name])
            self._cite_errata(
                item,
                tuple(name for column in table.columns.values() for cell in column.errata for name in cell),
            )
        return tables[item.name]

    def _cite_errata(self, item: Item, cited: tuple[Name, ...]) -> None:
        errata = self._pack_of[id(item)].errata
        for name in cited:
            if name.name not in errata:
                declare = Text(
                    "Describe it with `verified erratum` or `suspected erratum`.",
                    "`verified erratum` か `suspected erratum` で内容を記述してください。",
                )
                raise error(
                    f"There is no erratum `{name.name}`.",
                    f"正誤 `{name.name}` は定義されていません。",
                    name.place,
                    suggest(name.name, errata, declare),
                )
            self._program.errata[item.pack, name.name] = errata[name.name]

    def _assemble(self) -> None:
        program = self._program
        program.items = [item for item in self._items if id(item) in self._rules]
        for group in (program.variables, program.checks, program.doubts):
            group.clear()
        for item in program.items:
            match rule := self._rules[id(item)]:
                case Variable():
                    program.variables[item.name] = rule
                case Function():
                    program.functions[item.name] = rule
                case Analysis():
                    program.analyses[item.name] = rule
                case Doubt():
                    program.doubts[item.name] = rule
                case Check():
                    program.checks[item.name] = rule
                case Plot():
                    program.plots[item.name] = rule
                case _ if item.keyword == "rows":
                    program.child_tables[item.name] = item

    def _apply_clause_guards(self) -> None:
        """A clause's conditions hold for all under it, except the values that they themselves rest on."""
        graph = dependencies.graph_of(self._program)
        rules = [rule for rule in self._program.rules() if rule.item.keyword not in ("input", "function")]
        while self._clause_guards:
            clause, guards = self._clause_guards.popitem()
            exempt = dependencies.closure(graph, dependencies.names_in(guards.formulas(), presence=False))
            for rule in rules:
                if id(rule.item.clause) == clause and not (
                    rule.item.namespace == "value" and (rule.item.beside or rule.name) in exempt
                ):
                    rule.when = tuple(dict.fromkeys(guards.when + rule.when))
                    rule.valid = tuple(dict.fromkeys(guards.valid + rule.valid))


def _assign_codes(program: Program) -> None:
    options = [option for variable in program.variables.values() for option in variable.options]
    drawn = (formula for drawing in program.drawings.values() for formula in drawing.formulas())
    nodes = (node for formula in (*_formulas(program), *drawn) for node in formula.walk())
    options += [node.name for node in nodes if isinstance(node, Option)]
    for table in program.tables.values():
        for column in table.columns.values():
            options += ["|".join(sorted(cell)) for cell in column.cells if isinstance(cell, frozenset)]
    program.codes = {option: code for code, option in enumerate(dict.fromkeys(["", *options]))}


def _check_has_checks(checklist: Checklist, program: Program) -> None:
    if not program.checks:
        raise error(
            f"The checklist `{checklist.name}` has no check, so every design would pass.",
            f"チェックリスト `{checklist.name}` には照査が 1 つもなく、どの設計も合格になってしまいます。",
            checklist.place,
            Text(
                "List the rule files that hold its checks after `includes`.",
                "照査を含む規則ファイルを `includes` に挙げてください。",
            ),
        )
