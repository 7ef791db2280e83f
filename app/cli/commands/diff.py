import argparse
import sys

from kuicheck.cli.commands import add_format
from kuicheck.cli.pack_arguments import add_old_and_new, add_outputs
from kuicheck.cli.streams import print_json
from kuicheck.parser.text import Language, Text

ORDER = 66
SUMMARY = Text("list what changed in meaning between two editions", "2 つの版で意味が変わった箇所を示す")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_old_and_new(parser, language)
    add_format(parser, language)
    add_outputs(parser, language, Text("write the changes", "新旧対照を書き出す"))
    wording = Text("list changes of wording and citation too", "文言や出典の変更も表示する")
    parser.add_argument("--all", action="store_true", help=wording(language))
    parser.epilog = Text(
        "Exit status: 0 the same meaning, 1 changed, 2 nothing could be compared.",
        "終了コード: 0 は意味の変更なし、1 は変更あり、2 は比較不能。",
    )(language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.compiling.opened_pack import open_old_and_new
    from kuicheck.engine.revisions.diff import diff
    from kuicheck.reports.revisions.diff_report import diff_document, diff_json
    from kuicheck.reports.revisions.revision_files import check_outputs, write_outputs
    from kuicheck.reports.terminal.console import Terminal
    from kuicheck.reports.terminal.diff import print_diff

    check_outputs(options.output)
    found = diff(*open_old_and_new(options.old, options.new, options.rules))
    write_outputs(options.output, lambda: diff_document(found), lambda: diff_json(found), options.lang)
    if options.format == "json":
        print_json(diff_json(found))
    else:
        print_diff(Terminal(sys.stdout, options.lang), found, options.all)
    return int(found.differs)
