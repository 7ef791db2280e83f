"""Parses rule files and formula cells, and words their syntax errors."""

import functools
import io
import re
from pathlib import Path
from typing import Any

import lark
from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken
from lark.exceptions import VisitError

from kuicheck.parser.errors import KuicheckError, Place, error, nearest, shortened, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.cache import cached
from kuicheck.parser.files.decoding import check_line_lengths
from kuicheck.parser.language.source import Source
from kuicheck.parser.language.statement_builder import StatementBuilder
from kuicheck.parser.language.statements import RuleFile
from kuicheck.parser.language.syntax import Expr
from kuicheck.parser.text import Text, joined

_TERMINALS = {
    "NAME": Text("a name", "名前"),
    "ID": Text("a name or number", "名前または番号"),
    "NUMBER": Text("a number", "数値"),
    "STRING": Text('text in "quotes"', '"…" で囲んだ文字列'),
    "BRACKETED": Text("a unit such as [mm] or [1]", "[mm] や [1] の形の単位"),
    "SIDE": Text("`above`, `below`"),
    "AXIS": Text("`horizontal`, `vertical`"),
}
_WORD = re.compile(r'"(?:[^"\\\n]|\\.)*"|#[^\n]*|[\w.]+|\S')
_SPLIT = Text("Give its parts names with `value`.", "式の一部を `value` で別の値に分けてください。")


def parse_rules(text: str, file: str) -> RuleFile:
    parsed: RuleFile = _parse(text, Place(file), "file")
    return parsed


def parse_formula(text: str, origin: Place) -> Expr:
    parsed: Expr = _parse(text, origin, "formula")
    return parsed


@functools.cache
def _parser() -> Lark:
    def tables() -> bytes:
        grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
        saved = io.BytesIO()
        Lark(grammar, parser="lalr", start=["file", "formula"], propagate_positions=True).save(saved)
        return saved.getvalue()

    return Lark.load(io.BytesIO(cached(("grammar", lark.__version__), tables)))


def _parse(text: str, origin: Place, start: str) -> Any:
    check_line_lengths(text, origin.file)
    source = Source(text, origin)
    _check_size(source)
    try:
        tree = _parser().parse(source.text, start=start)
        _check_depth(tree, source)
        return StatementBuilder(source).transform(tree)
    except UnexpectedInput as failure:
        raise _syntax_error(failure, source) from None
    except VisitError as failure:
        raise failure.orig_exc from None


def _check_size(source: Source) -> None:
    """Before parsing, which is what takes the time."""
    depth = 0
    for count, match in enumerate(_WORD.finditer(source.text), start=1):
        if count > limits.RULE_FILE_WORDS:
            raise error(
                f"The file has more than the limit of {limits.RULE_FILE_WORDS} words and signs.",
                f"語と記号の数が上限の {limits.RULE_FILE_WORDS} 個を超えています。",
                source.place(*match.span()),
                Text("Split it into several files.", "複数のファイルに分けてください。"),
            )
        depth = max(0, depth + (match[0] in "([") - (match[0] in ")]"))
        if depth > limits.BRACKET_DEPTH:
            raise error(
                f"Brackets nest deeper than the limit of {limits.BRACKET_DEPTH}.",
                f"括弧の入れ子が上限の {limits.BRACKET_DEPTH} 段を超えています。",
                source.place(*match.span()),
                _SPLIT,
            )


def _check_depth(root: Tree[Token], source: Source) -> None:
    pending = [(root, 0)]
    while pending:
        tree, depth = pending.pop()
        if depth > limits.FORMULA_DEPTH:
            raise error(
                f"The formula is deeper than the limit of {limits.FORMULA_DEPTH} operations.",
                f"式の深さが上限の {limits.FORMULA_DEPTH} 段を超えています。",
                source.place(tree.meta.start_pos, tree.meta.end_pos),
                _SPLIT,
            )
        pending += [(child, depth + 1) for child in tree.children if isinstance(child, Tree)]


def _syntax_error(failure: UnexpectedInput, source: Source) -> KuicheckError:
    # After a number, a misspelt keyword on the next line is first read as that number's unit.
    for token in getattr(failure, "token_history", None) or ():
        if token and token.type == "UNIT" and not source.text[: token.start_pos].rpartition("\n")[2].strip():
            keywords = [term.pattern.value for term in _parser().terminals if term.pattern.type == "str"]
            place = source.place(token.start_pos, token.end_pos)
            return error(
                f"Unexpected `{token}`.", f"ここに `{token}` は書けません。", place, suggest(token, keywords)
            )
    if isinstance(failure, UnexpectedToken) and failure.token.type == "$END":
        end = len(source.text.rstrip())
        place = source.place(max(end - 1, 0), end)
        return error(
            "The text ends too early.", "記述が途中で終わっています。", place, _expected(failure, "")
        )
    start = failure.pos_in_stream or 0
    word = re.match(r"\w+|\S?", source.text[start : start + 100])
    found = word[0] if word else ""
    if found == '"' and source.text[start:].partition("\n")[0].count('"') == 1:
        remedy = Text('Close the text with " on the same line.', '同じ行の中で " を閉じてください。')
    else:
        remedy = _expected(failure, found)
    shown = shortened(found)
    place = source.place(start, start + len(found))
    return error(f"Unexpected `{shown}`.", f"ここに `{shown}` は書けません。", place, remedy)


def _expected(failure: UnexpectedInput, found: str) -> Text:
    names = getattr(failure, "accepts", None) or getattr(failure, "allowed", None) or ()
    patterns = {terminal.name: terminal.pattern for terminal in _parser().terminals}
    words = sorted(
        patterns[name].value for name in names if name in patterns and patterns[name].type == "str"
    )
    if len(found) > 2 and (near := nearest(found, words)):
        return Text(f"Did you mean `{near}`?", f"`{near}` の誤りではありませんか。")
    if found == "=" and "EQUALITY" in names:
        return Text(
            "Compare numbers with `==` and choices with `is`.", "数値は `==`、選択肢は `is` で比べます。"
        )
    closers = [word for word in words if word in (")", "]", "then", "else", "to")]
    options = [Text(f"`{word}`") for word in closers or words]
    if not closers:
        options += [text for name, text in _TERMINALS.items() if name in names]
    if not options or len(options) > 10:
        return Text(
            "Expected an operator, or a keyword that starts the next line.",
            "演算子か、次の行を始めるキーワードが必要です。",
        )
    listed = joined(options, " or ", "、")
    return Text(f"Expected {listed.en}.", f"次のいずれかが必要です: {listed.ja}")
