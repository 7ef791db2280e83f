import argparse

from kuicheck.cli.commands import add_design
from kuicheck.cli.table_arguments import add_table, audit_of
from kuicheck.parser.errors import printable
from kuicheck.parser.text import Language, Text

ORDER = 20
SUMMARY = Text("trace a check or a value down to its inputs", "照査や値の根拠を入力までたどる")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    add_design(parser, language)
    add_table(parser, language)
    parser.add_argument(
        "name",
        metavar="NAME",
        help=Text("a check, or a value's name or symbol", "照査の名前、または値の名前か記号")(language),
    )
    parser.add_argument(
        "--case",
        metavar="ID",
        help=Text("one load case or row; by default all", "荷重ケースまたは行 (既定はすべて)")(language),
    )


def run(options: argparse.Namespace) -> int:
    from kuicheck.reports.book.finding import find_keys
    from kuicheck.reports.terminal.explanation import explanation, tree_lines

    audit = audit_of(options, [] if options.case is None else [options.case])
    for case in audit.cases:
        lines = tree_lines(explanation(case, find_keys(case, options.name), options.lang))
        if len(audit.cases) > 1:
            lines = [Text(f"Case {case.id}", f"ケース {case.id}")(options.lang), *lines, ""]
        print(printable("\n".join(lines)))
    return 0
