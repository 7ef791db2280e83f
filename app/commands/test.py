import argparse
import sys

from kuicheck.commands import add_format
from kuicheck.pack_arguments import add_packs
from kuicheck.parser.text import Language, Text
from kuicheck.streams import print_json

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
    from kuicheck.engine.opened_pack import open_packs
    from kuicheck.reports.console import Terminal
    from kuicheck.reports.revisions.authoring import examples_json, print_test

    tests = [run_examples(pack) for pack in open_packs(options.packs, options.rules)]
    if options.format == "json":
        print_json({"format": 1, "packs": [examples_json(test) for test in tests]})
    else:
        for test in tests:
            print_test(Terminal(sys.stdout, options.lang), test)
    return int(not all(test.passed for test in tests))
