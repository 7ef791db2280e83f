"""A rule's formula with all its branches, as a document prints one: a line for each piece."""

from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.nodes import AnalysisResult, TableRead, WithUnit
from kuicheck.parser.language.syntax import Conditional, Expr
from kuicheck.parser.text import Text
from kuicheck.reports.document.model import Formula, Inline, Line
from kuicheck.reports.typesetting.boxes import Binding, Box, Fenced, Operator, Row, Word
from kuicheck.reports.typesetting.formulas import Layout

_GAP = Word(Text("\u3000\u3000"))


class _Unabridged(Layout):
    """With no numbers beside it, a formula must itself say which column or analysis it reads."""

    def column(self, node: TableRead) -> Text:
        return super().column(node) if self.program or node.chooser else Text(node.columns[0])

    def box(self, node: Expr) -> Box:
        box = super().box(node)
        if isinstance(node, AnalysisResult):
            return Row((Word(Text(node.analysis + ".")), box), Binding.POWER)
        return box


def typeset(formula: Expr, program: Program | None) -> Box:
    return _Unabridged(program).box(formula)


def formula_block(
    formula: Expr, program: Program | None = None, name: Box | None = None, tag: Inline = ""
) -> Formula:
    """The first piece whose condition holds is the one that counts."""
    node = formula.operand if isinstance(formula, WithUnit) else formula
    pieces: list[tuple[Expr, Box | None]] = []
    while isinstance(node, Conditional):
        pieces.append((node.then, typeset(node.condition, program)))
        node = node.otherwise
    pieces.append((node, Word(Text("otherwise", "上記以外")) if pieces else None))
    lines = []
    for number, (piece, condition) in enumerate(pieces):
        parts = [Operator("=")] if name else []
        body = (*parts, typeset(piece, program), *((_GAP, Fenced(condition)) if condition else ()))
        lines.append(Line(Row(body, Binding.CHOICE), None if number else name, "" if number else tag))
    return Formula(lines)
