import argparse
import sys

from kuicheck.commands import add_design, add_format
from kuicheck.parser.text import Language, Text
from kuicheck.streams import print_json

ORDER = 10
SUMMARY = Text("audit a design", "設計を照査する")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_design(parser, language)
    add_format(parser, language)
    parser.add_argument(
        "--values",
        action="store_true",
        help=Text("list the computed values too", "計算値も表示する")(language),
    )


def run(options: argparse.Namespace) -> int:
    from kuicheck.api import check
    from kuicheck.engine.verdicts import EXIT_STATUS

    audit = check(options.file, checklist=options.checklist, rules=options.rules)
    if options.format == "json":
        print_json(audit.to_dict())
    else:
        from kuicheck.reports.console import Terminal
        from kuicheck.reports.terminal import print_audit

        print_audit(Terminal(sys.stdout, options.lang), audit, options.values)
    return EXIT_STATUS[audit.verdict]
