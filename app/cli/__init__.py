"""The `kuicheck` command. Each module of `commands` is one subcommand."""

import argparse
import functools
import importlib
import os
import pkgutil
import re
import sys
from collections.abc import Sequence
from typing import cast

from kuicheck.cli import commands
from kuicheck.cli.argument_parser import parser_class
from kuicheck.cli.streams import locale_language, make_streams_safe, print_json, worded_warnings
from kuicheck.engine.version import VERSION
from kuicheck.parser.errors import KuicheckError, error
from kuicheck.parser.text import Language, Text

NOTHING_AUDITED = 2
INTERRUPTED = 130
_DESCRIPTION = Text(
    "Audits a foundation design clause by clause.", "基礎の設計を基準の条項ごとに照査します。"
)
_EPILOGUE = Text(
    "Exit status: 0 ok, 1 ng, 3 incomplete, 2 nothing could be audited.",
    "終了コード: 0 は OK、1 は NG、3 は未完了、2 は照査不能。",
)


def main(arguments: Sequence[str] | None = None) -> int:
    make_streams_safe()
    words = list(sys.argv[1:] if arguments is None else arguments)
    chosen = re.findall(r"(?:^|\0)--lang[=\0](ja|en)(?=\0|$)", "\0".join(words))
    language = cast(Language, chosen[-1]) if chosen else locale_language()
    options = argparse.Namespace(format="text")
    try:
        parser = _parser(language)
        options, strays = parser.parse_known_args(words)
        if strays:
            options.parser.error(f"unrecognized arguments: {' '.join(strays)}")
        if "run" not in options:
            parser.print_help()
            return NOTHING_AUDITED
        options.lang, options.rules = language, [*options.leading_rules, *options.rules]
        with worded_warnings(language):
            status: int = options.run(options)
        sys.stdout.flush()
    except KuicheckError as failure:
        return _refuse(failure, language, options)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return NOTHING_AUDITED
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as failure:
        if os.environ.get("KUICHECK_DEBUG"):
            raise
        # Python's own exit status, 1, would read as a design that fails.
        remedy = Text(
            "Set KUICHECK_DEBUG=1 to see where, and report it.",
            "KUICHECK_DEBUG=1 を設定して詳細を表示し、報告してください。",
        )
        cause = f"{type(failure).__name__}: {failure}"
        return _refuse(
            error(f"kuicheck failed ({cause}).", f"kuicheck の内部エラーです ({cause})。", None, remedy),
            language,
            options,
        )
    return status


def _refuse(failure: KuicheckError, language: Language, options: argparse.Namespace) -> int:
    print(failure.render(language), file=sys.stderr)
    if getattr(options, "format", "") == "json":
        print_json({"format": 1, "errors": [problem.as_json() for problem in failure.problems]})
    return NOTHING_AUDITED


@functools.cache
def _parser(language: Language) -> argparse.ArgumentParser:
    parser = parser_class(language)(
        prog="kuicheck", description=_DESCRIPTION(language), epilog=_EPILOGUE(language), allow_abbrev=False
    )
    parser.set_defaults(parser=parser)
    parser.add_argument("--version", action="version", version=f"kuicheck {VERSION}")
    commands.add_common(parser, language, rules="leading_rules")
    subparsers = parser.add_subparsers(metavar="COMMAND")
    modules = [
        importlib.import_module(f"{commands.__name__}.{module.name}")
        for module in pkgutil.iter_modules(commands.__path__)
    ]
    for module in sorted(modules, key=lambda module: module.ORDER):
        summary = module.SUMMARY(language)
        command = subparsers.add_parser(
            module.__name__.rpartition(".")[2], help=summary, description=summary, allow_abbrev=False
        )
        command.set_defaults(run=module.run, parser=command)
        module.configure(command, language)
        commands.add_common(command, language)
    return parser
