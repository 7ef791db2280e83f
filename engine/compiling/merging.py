"""Takes what `apply` and `repeat` make into the names of a checklist. Each statement comes in once."""

from collections import defaultdict
from dataclasses import replace

from kuicheck.engine.compiling.applying import Applying
from kuicheck.engine.compiling.checking.names import Names
from kuicheck.engine.program.compiled import Doubt, Program, Rule, Variable
from kuicheck.parser.errors import KuicheckError, error
from kuicheck.parser.language.statements import Application, Item
from kuicheck.parser.packs.tables import Table
from kuicheck.parser.text import Text


class Merger:
    def __init__(self, names: Names) -> None:
        self._names = names
        self.rules: dict[int, Rule] = {}
        """By the `id` of their items."""
        self.tables: dict[str, Table] = {}
        self.conditions = defaultdict[str, list[Variable]](list)
        """By variable, the inputs that it stands in for."""
        self.further_doubts = defaultdict[str, list[Doubt]](list)
        """By name, others about the same input."""
        self.clashes = defaultdict[str, list[KuicheckError]](list)
        """By name, what is wrong if that name is used at all."""

    def take(
        self, statement: Application, source: Program, applying: Applying
    ) -> tuple[list[Item], list[Item]]:
        """The new items in the order of their files, and those of them that are wanted for their own sake."""
        made, roots = defaultdict[tuple[str, str], list[Item]](list), list[Item]()
        for item in source.items if statement.checklist else ():
            if item.keyword in ("table", "rows") and self._is_new(statement, item):
                made[item.namespace, item.name].append(item := replace(item, applied_by=statement.name))
                self._names.take(item)
                self.tables |= {item.name: source.tables[item.name]} if item.keyword == "table" else {}
        for old, rule, is_root in applying.made():
            if applying.is_nested(old):
                self._refuse(_nested(statement, old), rule, is_root)
            other = self._names.named(rule.item.namespace, rule.name)
            if other is None:
                self._names.take(rule.item)
                self.rules[id(rule.item)] = rule
                made[old.item.namespace, old.name].append(rule.item)
            elif isinstance(rule, Doubt) and rule.item.subject:
                self.further_doubts[rule.name].append(rule)
            elif other.place != rule.item.place or (other.applied_by and rule.name != old.name):
                self._refuse(_clash(statement, rule.item, other), rule, is_root)
            roots += [other or rule.item] if is_root else []
        for name, variable in applying.inherited():
            self.conditions[name].append(variable)
        return [item for old in source.items for item in made[old.namespace, old.name]], roots

    def _is_new(self, statement: Application, item: Item) -> bool:
        other = self._names.named(item.namespace, item.name)
        if other and other.place != item.place and not other.keyword == item.keyword == "rows":
            self.clashes[f"{statement.name} {item.name}"].append(_clash(statement, item, other))
        return other is None

    def _refuse(self, failure: KuicheckError, rule: Rule, is_root: bool) -> None:
        if is_root:
            raise failure
        self.clashes[f"{rule.item.applied_by} {rule.name}"].append(failure)

    def check_use(self, user: Item, names: set[str]) -> None:
        for name in sorted(names):
            for failure in self.clashes.get(f"{user.applied_by} {name}", ()):
                raise failure


def _clash(statement: Application, item: Item, other: Item) -> KuicheckError:
    return error(
        f"`{item.name}` at {item.place} is already defined at {other.place}.",
        f"{item.place} の `{item.name}` は {other.place} ですでに定義されています。",
        statement.place,
        Text(
            f"Write `with {item.name} = {item.name}` if a value is the same, leave a check out with `without`, or add `prefixed`.",
            f"同じ値なら `with {item.name} = {item.name}` と書き、照査なら `without` で除くか、`prefixed` を付けてください。",
        ),
    )


def _nested(statement: Application, rule: Rule) -> KuicheckError:
    return error(
        f"`{rule.name}` is for each row of `{rule.rows}`, so it cannot also differ between the rows of another table.",
        f"`{rule.name}` は `{rule.rows}` の行ごとの値のため、別の表の行ごとには変えられません。",
        statement.place,
        Text(
            "Link what it rests on to one value for the case.",
            "元になる入力は、ケースに 1 つの値に対応付けてください。",
        ),
    )
