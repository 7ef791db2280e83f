"""Lark's tree of a formula to the syntax tree."""

import math
import re
from typing import Any

from lark import Token, v_args
from lark.tree import Meta
from lark.visitors import Transformer_NonRecursive

from kuicheck.parser.errors import KuicheckError, Place, error, shortened
from kuicheck.parser.language import syntax
from kuicheck.parser.language.source import Source
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text
from kuicheck.parser.units import PLAIN, Unit, parse_unit

OPERATORS = {"≤": "<=", "≥": ">=", "≠": "!=", "×": "*", "·": "*"}


def unquoted(token: Token) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if token.type == "STRING" else str(token)


@v_args(meta=True, inline=True)
class FormulaBuilder(Transformer_NonRecursive[Token, Any]):
    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source

    def _place(self, part: Meta | Token) -> Place:
        return self._source.place(part.start_pos or 0, part.end_pos or 0)

    def _node(self, node_type: type[Expr], meta: Meta, *members: object) -> Any:
        written = shortened(self._source.written(meta.start_pos, meta.end_pos), 200)
        return node_type(self._place(meta), *members, written=written)

    def _name(self, token: Token) -> syntax.Name:
        return syntax.Name(self._place(token), unquoted(token), written=str(token))

    def _unit(self, token: Token) -> Unit:
        try:
            return parse_unit(token.strip("[]"), self._place(token))
        except KuicheckError as failure:
            if token.type != "UNIT":
                raise
            (problem,) = failure.problems
            product = Text(
                " To multiply or divide by a name, write the operator with spaces: `2 * D`.",
                " 記号を掛ける・割るときは `2 * D` のように演算子を空白で挟んで書きます。",
            )
            raise error(
                problem.message.en, problem.message.ja, problem.place, problem.remedy + product
            ) from None

    def _finite(self, token: Token) -> float:
        if not math.isfinite(value := float(token)):
            raise error("The number is too large.", "数値が大きすぎます。", self._place(token))
        return value

    def formula(self, meta: Meta, expr: Expr) -> Expr:
        return expr

    def number(self, meta: Meta, digits: Token, unit: Token | None) -> Any:
        bracketed = unit is not None and unit.type == "BRACKETED"
        measure = self._unit(unit) if unit else PLAIN
        return self._node(syntax.Number, meta, str(digits), self._finite(digits), measure, bracketed)

    def one_unit(self, meta: Meta, unit: Token) -> Any:
        return self._node(syntax.Number, meta, "", 1.0, self._unit(unit), True)

    def name(self, meta: Meta, token: Token) -> syntax.Name:
        return self._name(token)

    def quoted_option(self, meta: Meta, token: Token) -> syntax.Option:
        return syntax.Option(self._place(token), unquoted(token), written=str(token))

    def negative(self, meta: Meta, sign: Token, operand: Expr) -> Any:
        return self._node(syntax.Negative, meta, operand)

    def arithmetic(self, meta: Meta, left: Expr, operator: Token, right: Expr) -> Any:
        return self._node(syntax.Arithmetic, meta, left, OPERATORS.get(operator, str(operator)), right)

    def comparison(self, meta: Meta, *parts: Any) -> Any:
        operators = tuple(OPERATORS.get(operator, str(operator)) for operator in parts[1::2])
        return self._node(syntax.Comparison, meta, parts[::2], operators)

    def membership(self, meta: Meta, operand: Expr, negated: Token | None, *options: Token) -> Any:
        listed = tuple(self.quoted_option(meta, option) for option in options)
        return self._node(syntax.Membership, meta, operand, listed, negated is not None)

    def conjunction(self, meta: Meta, *operands: Expr) -> Any:
        return self._node(syntax.Logic, meta, "and", operands)

    def disjunction(self, meta: Meta, *operands: Expr) -> Any:
        return self._node(syntax.Logic, meta, "or", operands)

    def inversion(self, meta: Meta, *parts: Any) -> Any:
        return self._node(syntax.Not, meta, parts[-1])

    def conditional(self, meta: Meta, condition: Expr, then: Expr, otherwise: Expr) -> Any:
        return self._node(syntax.Conditional, meta, condition, then, otherwise)

    def call(self, meta: Meta, function: Token, *arguments: Expr) -> Any:
        return self._node(syntax.Call, meta, str(function), arguments)

    def lookup(self, meta: Meta, table: Token, *parts: Any) -> Any:
        column = str(parts[-1]) if isinstance(parts[-1], Token) else parts[-1]
        return self._node(syntax.Lookup, meta, str(table), parts[:-1], column)

    def aggregate(self, meta: Meta, function: Token, body: Expr, domain: Expr) -> Any:
        return self._node(syntax.Aggregate, meta, str(function), body, domain)

    def over(self, meta: Meta, rows: Token, *limits: Expr | None) -> Any:
        return self._node(syntax.Over, meta, str(rows), *limits)

    def sampled(self, meta: Meta, variable: Token, start: Expr, end: Expr) -> Any:
        return self._node(syntax.Sampled, meta, str(variable), start, end)

    def varying(self, meta: Meta, variable: Token, start: Expr, end: Expr) -> Any:
        return self._node(syntax.Varying, meta, str(variable), start, end)
