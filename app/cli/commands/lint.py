import argparse
import sys

from kuicheck.cli.commands import add_format
from kuicheck.cli.pack_arguments import add_packs
from kuicheck.cli.streams import print_json
from kuicheck.parser.text import Language, Text

ORDER = 62
SUMMARY = Text("find faults in a pack's rules and tables, with no design", "パックの規則と表の不備を調べる")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_packs(parser, language)
    add_format(parser, language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.authoring.lint import lint
    from kuicheck.engine.compiling.opened_pack import open_packs
    from kuicheck.reports.terminal.authoring import findings_json, print_findings
    from kuicheck.reports.terminal.console import Terminal

    results = [(pack, lint(pack)) for pack in open_packs(options.packs, options.rules)]
    if options.format == "json":
        print_json({"format": 1, "packs": [findings_json(*result) for result in results]})
    else:
        for result in results:
            print_findings(Terminal(sys.stdout, options.lang), *result)
    return int(any(not found.errata for _, findings in results for found in findings))
