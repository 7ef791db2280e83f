import argparse
import sys

from kuicheck.cli.commands import add_format
from kuicheck.cli.pack_arguments import add_packs
from kuicheck.cli.streams import print_json
from kuicheck.parser.text import Language, Text

ORDER = 64
SUMMARY = Text(
    "run the examples beside the rules, and list what none reaches and the slips that pass",
    "規則に添えた例を実行し、到達しない箇所と見逃す桁違いを示す",
)


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_packs(parser, language)
    slips = parser.add_mutually_exclusive_group()
    slips.add_argument(
        "--no-slips", action="store_true", help=Text("do not slip the inputs", "桁違いの試行を省く")(language)
    )
    slips.add_argument(
        "--slip",
        metavar="NAME",
        action="append",
        default=[],
        help=Text("slip only the example design NAME.toml", "設計例 NAME.toml だけで桁違いを試す")(language),
    )
    add_format(parser, language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.authoring.testing import lenient_slips, run_examples
    from kuicheck.engine.compiling.opened_pack import open_packs
    from kuicheck.reports.terminal.authoring import examples_json, print_test
    from kuicheck.reports.terminal.console import Terminal

    tests = [run_examples(pack) for pack in open_packs(options.packs, options.rules)]
    for test in () if options.no_slips else tests:
        test.slips = lenient_slips(test.pack, options.slip)
    if options.format == "json":
        print_json({"format": 1, "packs": [examples_json(test) for test in tests]})
    else:
        for test in tests:
            print_test(Terminal(sys.stdout, options.lang), test)
    return int(not all(test.passed for test in tests))
