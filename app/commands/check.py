import argparse
import datetime
import sys
from pathlib import Path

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
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help=Text(
            "write a report; the suffix names the format; may repeat",
            "照査報告書を書き出す (形式は拡張子による、複数可)",
        )(language),
    )
    parser.add_argument(
        "--date",
        metavar="YYYY-MM-DD",
        type=datetime.date.fromisoformat,
        help=Text("the day of issue to print on a report", "報告書に記す発行日")(language),
    )


def run(options: argparse.Namespace) -> int:
    from kuicheck.api import check
    from kuicheck.engine.verdicts import EXIT_STATUS
    from kuicheck.parser.errors import Place
    from kuicheck.reports.report_files import check_suffix, write_report

    for path in options.output:
        check_suffix(path.suffix, Place(str(path)))
    audit = check(options.file, checklist=options.checklist, rules=options.rules)
    for path in options.output:
        write_report(audit, path, options.lang, options.date)
    if options.format == "json":
        print_json(audit.to_dict())
    else:
        from kuicheck.reports.console import Terminal
        from kuicheck.reports.terminal import print_audit

        print_audit(Terminal(sys.stdout, options.lang), audit, options.values)
    return EXIT_STATUS[audit.verdict]
