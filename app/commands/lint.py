import argparse
import sys

from kuicheck.commands import add_format
from kuicheck.pack_arguments import add_packs
from kuicheck.parser.text import Language, Text
from kuicheck.streams import print_json

ORDER = 62
SUMMARY = Text("find faults in a pack's rules and tables, with no design", "パックの規則と表の不備を調べる")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_packs(parser, language)
    add_format(parser, language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.authoring.lint import lint
    from kuicheck.engine.opened_pack import open_packs
    from kuicheck.reports.console import Terminal
    from kuicheck.reports.revisions.authoring import findings_json, print_findings

    results = [(pack, lint(pack)) for pack in open_packs(options.packs, options.rules)]
    if options.format == "json":
        print_json({"format": 1, "packs": [findings_json(*result) for result in results]})
    else:
        for result in results:
            print_findings(Terminal(sys.stdout, options.lang), *result)
    return int(any(not found.errata for _, findings in results for found in findings))
