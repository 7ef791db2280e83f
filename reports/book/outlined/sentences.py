"""Conditions as sentences: what held in a case, and so chose a formula or settled a finding."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from kuicheck.engine.program import nodes
from kuicheck.engine.tracing.steps import Key, Leaf, Step, Weighed
from kuicheck.engine.tracing.trace import Trace
from kuicheck.parser.language import syntax
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.reports import wording
from kuicheck.reports.book.cells import only, prose, short_label
from kuicheck.reports.book.facts import fact, running_text, settling
from kuicheck.reports.book.outlined.expansion import Expansion, read_label
from kuicheck.reports.document.model import Inline, Math
from kuicheck.reports.typesetting.boxes import Box
from kuicheck.reports.typesetting.formulas import symbolic
from kuicheck.reports.typesetting.names import quoted
from kuicheck.reports.typesetting.numbers import OPPOSITES


class Verb(NamedTuple):
    """How a Japanese statement ends, where another follows and where it is the last."""

    going_on: str
    last: str


_IS = Verb("であり", "である")
_FORMULA = Verb("", " である")
_APPLIES = {True: Verb("に該当し", "に該当する"), False: Verb("に該当せず", "に該当しない")}
_EXISTS = {True: Verb("があり", "がある"), False: Verb("がなく", "がない")}


class Statement(NamedTuple):
    stem: Inline
    verb: Verb
    general: Inline = ""
    """For a comparison: the same without this case's figures."""

    @property
    def is_numeric(self) -> bool:
        return bool(self.general)

    @property
    def is_denial(self) -> bool:
        return self.verb in (_APPLIES[False], _EXISTS[False]) and not self.general

    def generally(self) -> "Statement":
        return self._replace(stem=self.general or self.stem)


def _clauses(statements: Sequence[Statement], english: str, japanese: str) -> Inline:
    parts: list[Inline] = []
    for index, statement in enumerate(statements, start=1):
        is_last = index == len(statements)
        joint = " and " if index == len(statements) - 1 else ", "
        ending = (
            Text(english, statement.verb.last + japanese)
            if is_last
            else Text(joint, statement.verb.going_on + "、")
        )
        parts += [statement.stem, ending]
    return tuple(parts)


def stated(statements: Sequence[Statement]) -> Inline:
    return _clauses(statements, ".", "。")


def because(statements: Sequence[Statement]) -> Inline:
    """Leads into a formula or a conclusion."""
    return _clauses(statements, ", so ", "から、")


class Reader:
    """Reads the statements off the conditions of a case's steps."""

    def __init__(self, trace: Trace, is_printed: Callable[[Key], bool] = lambda key: True) -> None:
        """A truth value that is not printed is replaced by what it rests on."""
        self._trace, self._program, self._is_printed = trace, trace.program, is_printed

    def of(self, formulas: Iterable[Expr]) -> list[Statement]:
        found = (said for formula in formulas for atom in settling(formula) for said in self.atom(atom))
        return list(dict.fromkeys(found))

    def branch(self, steps: Iterable[Step]) -> list[Statement]:
        """Why these formulas were taken. What merely is not so, or is given, goes without saying."""
        tests = (
            t.formula
            for step in steps
            if step.role != "reduction"
            for t in step.conditions
            if t.role == "if" and t.holds is not None
        )
        return [
            said
            for said in self.of(tests)
            if (not said.is_denial and said.verb != _EXISTS[True]) or said.general
        ]

    def atom(self, atom: Expr) -> Iterator[Statement]:
        if isinstance(atom, Weighed):
            yield self._comparison(atom)
            return
        leaf = atom.operand if isinstance(atom, syntax.Membership) else atom
        if not isinstance(leaf, Leaf) or leaf.reading is None:
            return
        truth = bool(leaf.reading.value)
        match leaf.node:
            case nodes.IsGiven(name=name):
                known = name in self._program.variables or name in self._program.child_tables
                label = (
                    wording.input_label(self._program, name) if known else Text("load cases", "荷重ケース")
                )
                yield Statement(
                    (prose(quoted(label)), Text(" is given" if truth else " is not given", "の入力")),
                    _EXISTS[truth],
                )
            case _ if not isinstance(leaf.reading.value, bool):
                if subject := self._subject(leaf):
                    yield Statement(
                        (prose(subject), Text(" is ", "は"), prose(quoted(leaf.reading.label))), _IS
                    )
            case nodes.Reduction(domain=syntax.Over() as over):
                yield self._over_rows(leaf.node, over, truth)
            case _ if leaf.step and (behind := self._behind(leaf.step)):
                yield from self.of(behind)
            case _ if subject := self._subject(leaf):
                yield Statement(
                    (prose(quoted(subject)), only(" holds" if truth else " does not hold")), _APPLIES[truth]
                )

    def _behind(self, key: Key) -> list[Expr]:
        step = self._trace.step(key)
        if (
            step.formula is None
            or step.role == "table"
            or (key.kind != "part" and (step.role == "input" or self._is_printed(key)))
        ):
            return []
        return [*(tested.formula for tested in step.conditions if tested.role == "if"), step.formula]

    def _subject(self, leaf: Leaf) -> Text:
        match leaf.node:
            case nodes.Ref(name=name) | nodes.Reduction(body=nodes.Ref(name=name)):
                return short_label(self._program.variables[name].label)
            case nodes.TableRead():
                return read_label(self._trace, leaf.node)
            case nodes.FunctionCall(function=name):
                return self._program.functions[name].label
        return Text("")

    def _box(self, formula: Expr) -> Box:
        return symbolic(Expansion(self._trace, Leaf(formula.place, formula, None), {}).symbols, self._program)

    def _comparison(self, atom: Weighed) -> Statement:
        written = Expansion(self._trace, atom, {}).symbols
        assert isinstance(written, Weighed)
        signs = tuple(
            OPPOSITES[sign] if holds is False else sign
            for sign, holds in zip(atom.operators, atom.truths, strict=True)
        )
        figures = fact(written, self._program)
        assert figures is not None
        general = symbolic(nodes.Compared(atom.place, written.operands, signs, atom.unit), self._program)
        return Statement(Math(figures), _FORMULA, Math(general))

    def _over_rows(self, node: nodes.Reduction, over: syntax.Over, truth: bool) -> Statement:
        rows = (
            Text("load case", "荷重ケース")
            if over.rows == nodes.ALL_CASES
            else wording.row_label(self._program, over.rows)
        )
        body = running_text(self._box(node.body))
        bounds: list[Expr] = [over.where] if over.where else []
        depth = nodes.Local(node.place, "z", "z", node.kind)
        if over.start and over.end:
            bounds.append(
                nodes.Compared(node.place, (over.start, depth, over.end), ("<=", "<="), node.kind.unit)
            )
        scope: Inline = tuple((" (", running_text(self._box(bound)), ")") for bound in bounds)
        stem: Inline
        if node.function == "all" and truth:
            stem, verb = (Text("for all of ", "すべての"), rows, scope, Text(", ", "で "), body), _FORMULA
        else:
            is_found = truth == (node.function != "all")
            joint = (
                Text(" fails for ", " とならない")
                if node.function == "all"
                else Text(" holds for ", " となる")
            )
            stem = (body, joint, only("some of " if is_found else "none of "), rows, scope)
            verb = _EXISTS[is_found]
        is_numeric = any(isinstance(part, nodes.Compared) for part in node.walk())
        return Statement(stem, verb, stem if is_numeric else "")
