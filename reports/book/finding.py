"""The steps of a case that a name, a symbol or a label means."""

from kuicheck.engine.results import CaseResult
from kuicheck.engine.tracing.steps import Key
from kuicheck.parser.errors import error, shortened, suggest
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.text import Text


def find_keys(case: CaseResult, word: str) -> list[Key]:
    """What a name or a symbol stands for. A check and a value may share one."""
    program, wanted = case.trace.program, normalise(word).strip()
    keys = []
    for kind, rules in (
        ("check", {name: result.check for name, result in case.checks.items()}),
        ("value", program.variables),
        ("analysis", program.analyses),
    ):
        for name, rule in rules.items():
            rows = case.trace.rows(rule.rows) or ([None] if kind == "check" else [])
            names = (name, getattr(rule, "symbol", name), normalise(rule.label.ja))
            keys += [key for row in rows if wanted in (*names, str(key := Key(kind, name, row)))]
    if not keys:
        known = [*program.checks, *program.variables, *program.analyses]
        remedy = suggest(
            wanted,
            known,
            Text(
                "`kuicheck check --values` lists the names.",
                "名前の一覧は `kuicheck check --values` で表示できます。",
            ),
        )
        raise error(
            f"This design has no `{shortened(word)}`.",
            f"この設計に `{shortened(word)}` はありません。",
            None,
            remedy,
        )
    return keys
