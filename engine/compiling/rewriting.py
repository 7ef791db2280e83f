"""A checked rule with some of the names in it changed, or formulas put in their place."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from kuicheck.engine.program import nodes
from kuicheck.engine.program.compiled import Check, Rule
from kuicheck.engine.program.dependencies import names_in
from kuicheck.parser.language.statements import Condition, Drawing
from kuicheck.parser.language.syntax import Expr, Varying

AnyRule = TypeVar("AnyRule", bound=Rule)


@dataclass(frozen=True)
class Link:
    formula: Expr
    given: Expr
    """What stands for `given` of the name that it replaces."""
    target: nodes.Ref | None = None
    """The input or value that now holds the figure, if one does."""
    typed: nodes.IsGiven | None = None
    """Whether a design typed that figure, if it can."""


class Rewriter:
    def __init__(
        self, links: Mapping[str, Link], renamed: Mapping[str, str], typed: Collection[str] = ()
    ) -> None:
        """`typed` has the inputs that are still typed under their old names, though formulas use the new."""
        self._links, self._renamed, self._typed = links, renamed, typed

    def rule(self, rule: AnyRule) -> AnyRule:
        changes = {m.name: self.part(getattr(rule, m.name)) for m in fields(rule) if m.name != "item"}
        if isinstance(rule, Check):
            changes["needs"] = tuple(need for need in changes["needs"] if isinstance(need, nodes.Ref))
            linked = (self._links[name].formula for name in rule.concerns if name in self._links)
            own = {self._renamed.get(name, name) for name in rule.concerns - self._links.keys()}
            changes["concerns"] = frozenset(own | names_in(linked))
        return replace(rule, **changes)

    def part(self, part: Any) -> Any:
        if isinstance(part, tuple):
            return tuple(map(self.part, part))
        if isinstance(part, dict):
            return {key: self.part(value) for key, value in part.items()}
        if not isinstance(part, Expr | Condition | Drawing):
            return part
        if isinstance(part, nodes.Ref | nodes.IsGiven) and part.name in self._links:
            link = self._links[part.name]
            return link.formula if isinstance(part, nodes.Ref) else link.given
        if isinstance(part, nodes.IsGiven) and part.name in self._typed:
            return part
        changes: dict[str, Any] = {
            member.name: self.part(getattr(part, member.name)) for member in fields(part)
        }
        return replace(part, **{**changes, **self._names_of(part)})

    def _names_of(self, node: object) -> dict[str, Any]:
        match node:
            case nodes.Ref(name=old) | nodes.FunctionCall(function=old) if old in self._renamed:
                key = "name" if isinstance(node, nodes.Ref) else "function"
                return {key: self._renamed[old], "rows": self._renamed[old].rpartition(".")[0]}
            case nodes.IsGiven(name=old) if old in self._renamed:
                return {"name": self._renamed[old]}
            case nodes.AnalysisResult(analysis=old) if old in self._renamed:
                return {"analysis": self._renamed[old]}
            case Varying(variable=old) if old in self._renamed:
                return {"variable": self._renamed[old]}
        return {}


def with_own_name(conditions: tuple[Condition, ...], old: str, new: str) -> tuple[Condition, ...]:
    """`valid` and `require` of a variable that is now called `new`. In them it stands as a local name."""

    class _Own(Rewriter):
        def _names_of(self, node: object) -> dict[str, str]:
            return {"name": new} if isinstance(node, nodes.Local) and node.name == old else {}

    renamed: tuple[Condition, ...] = _Own({}, {}).part(conditions)
    return renamed
