import argparse
import sys

from kuicheck.cli.commands import add_format
from kuicheck.cli.pack_arguments import add_packs
from kuicheck.cli.streams import print_json
from kuicheck.parser.text import Language, Text

ORDER = 64
SUMMARY = Text(
    "run the examples beside the rules, and list what none reaches",
    "規則に添えた例を実行し、到達しない箇所を示す",
)


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_packs(parser, language)
    add_format(parser, language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.authoring.testing import run_examples
    from kuicheck.engine.compiling.opened_pack import open_packs
    from kuicheck.reports.terminal.authoring import examples_json, print_test
    from kuicheck.reports.terminal.console import Terminal

    tests = [run_examples(pack) for pack in open_packs(options.packs, options.rules)]
    if options.format == "json":
        print_json({"format": 1, "packs": [examples_json(test) for test in tests]})
    else:
        for test in tests:
            print_test(Terminal(sys.stdout, options.lang), test)
    return int(not all(test.passed for test in tests))
