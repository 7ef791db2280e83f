"""Checks a checklist's rule files and compiles them into a program."""

from kuicheck.engine.compiling import doubts
from kuicheck.engine.compiling.checking import formulas, statements
from kuicheck.engine.compiling.checking.examples import resolved_examples
from kuicheck.engine.compiling.checking.names import Names
from kuicheck.engine.compiling.checking.scope import Scope
from kuicheck.engine.compiling.misreadings import misreadings
from kuicheck.engine.program import dependencies
from kuicheck.engine.program.compiled import (
    Analysis,
    Check,
    Doubt,
    Function,
    Plot,
    Program,
    Rule,
    Source,
    Variable,
)
from kuicheck.engine.program.kernels import compile_kernels
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, shortened, suggest
from kuicheck.parser.language.statements import Checklist, Definition, Item, Suspicion
from kuicheck.parser.language.syntax import Name, Option
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.packs.pack import Pack
from kuicheck.parser.packs.tables import Table, read_table
from kuicheck.parser.text import Text
from kuicheck.parser.units import LENGTH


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
    others = {other: catalog.load(required) for other, required in catalog.required_by(folder).items()}
    sources = tuple(Source(source.edition, source.hash) for source in catalog.sources_of(folder))
    return _Compiler(pack, others, Program(pack.checklists[name], sources)).compile()


class _Compiler:
    def __init__(self, pack: Pack, others: dict[str, Pack], program: Program) -> None:
        self._program = program
        self._pack_of: dict[int, Pack] = {}
        self._elsewhere = doubts.words_defined([pack, *others.values()])
        self._withdrawn = pack.withdrawn
        self._companions: dict[int, list[Item]] = {}
        included = self._items_in(program.checklist.includes, pack, others)
        written = self._items_in(program.checklist.borrows, pack, others) + included
        taken = {item.name for item in written}
        made = [[item, *doubts.companions(item, taken)] for item in written]
        self._names = Names([item for group in made for item in group])
        self._items, self._included = list[Item](), list[Item]()
        for index, group in enumerate(made):
            kept = [item for item in map(self._within_reach, group) if item]
            self._pack_of |= dict.fromkeys(map(id, kept), self._pack_of[id(group[0])])
            self._companions[id(group[0])] = kept[1:]
            self._items += kept
            self._included += kept[:1] if index >= len(written) - len(included) else []
        self._child_tables = [item.name for item in self._items if item.keyword == "rows"]
        self._rules: dict[int, Rule | None] = {}
        self._clause_guards: dict[int, Rule] = {}
        self._problems: list[Problem] = []

    def _within_reach(self, item: Item) -> Item | None:
        return (
            doubts.within_reach(item, self._names, self._elsewhere) if isinstance(item, Suspicion) else item
        )

    def _items_in(self, files: tuple[Name, ...], own: Pack, others: dict[str, Pack]) -> list[Item]:
        known = {name: (own, items) for name, items in own.files.items()}
        known |= {
            f"{name}/{file}": (pack, items)
            for name, pack in others.items()
            for file, items in pack.files.items()
        }
        found = []
        for file in files:
            if file.name not in known:
                remedy = Text(
                    "Name a .rules file of this pack without its suffix, or `pack/file` for a pack under `requires`.",
                    "このパックの .rules ファイルを拡張子なしで書くか、`requires` に挙げたパックの `pack/file` を書いてください。",
                )
                raise error(
                    f"There is no rule file `{file.name}`.",
                    f"規則ファイル `{file.name}` はありません。",
                    file.place,
                    suggest(file.name, known, remedy),
                )
            pack, items = known[file.name]
            self._pack_of |= {id(item): pack for item in items}
            found += items
        return found

    def compile(self) -> Program:
        program = self._program
        pending = [item for item in reversed(self._included) if item.keyword != "example"]
        while pending:
            item = pending.pop()
            if id(item) not in self._rules:
                self._rules[id(item)] = None
                try:
                    pending += self._compile_item(item) + self._companions.get(id(item), [])
                except KuicheckError as failure:
                    self._problems += failure.problems
        if self._problems:
            raise KuicheckError(*self._problems)
        self._assemble()
        _check_has_checks(program.checklist, program)
        self._apply_clause_guards()
        dependencies.check_dependencies(program)
        program.warnings = misreadings(program)
        dependencies.widen_concerns(program)
        program.examples = resolved_examples(self._included, self._names, program, self._withdrawn)
        program.kernels = list(
            compile_kernels(formula for rule in program.rules() for formula in rule.formulas())
        )
        self._assign_codes()
        return program

    def _scope(self, item: Item) -> Scope:
        return Scope(self._names, self._table, formulas.visit, item)

    def _compile_item(self, item: Item) -> list[Item]:
        """Returns the statements that it uses, which is how a borrowed file's come in."""
        assert item.clause is not None
        self._cite_errata(item, (*item.modifiers.errata, *item.clause.modifiers.errata))
        used = {item.name.rpartition(".")[0]}
        if item.keyword == "table":
            self._table(item)
        elif item.keyword == "rows":
            used |= self._thickness(item)
        else:
            rule = self._rules[id(item)] = statements.rule_of(self._scope(item), self._child_tables)
            used |= dependencies.names_in(rule.formulas()) | (
                rule.concerns if isinstance(rule, Check) else set()
            )
            if item.keyword not in ("input", "function"):
                if id(item.clause) not in self._clause_guards:
                    guards = statements.guards(self._scope(item), item.clause.modifiers)
                    self._clause_guards[id(item.clause)] = Rule(item=item, **guards)
                used |= dependencies.names_in(self._clause_guards[id(item.clause)].formulas())
        keywords = ("input", "value", "function", "analysis", "table", "rows")
        return [found for name in sorted(used) if (found := self._names.get(name, *keywords))]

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
        tables, files = self._program.tables, self._pack_of[id(item)].tables
        if item.name not in tables:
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
        for clause, guards in self._clause_guards.items():
            exempt = dependencies.closure(graph, dependencies.names_in(guards.formulas(), presence=False))
            for rule in rules:
                if id(rule.item.clause) == clause and not (
                    rule.item.namespace == "value" and (rule.item.beside or rule.name) in exempt
                ):
                    rule.when, rule.valid = guards.when + rule.when, guards.valid + rule.valid

    def _assign_codes(self) -> None:
        program = self._program
        options = [option for variable in program.variables.values() for option in variable.options]
        nodes = (node for rule in program.rules() for formula in rule.formulas() for node in formula.walk())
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
