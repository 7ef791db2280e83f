"""The arguments that name a table of cases, for any command that takes one."""

import argparse
from typing import TYPE_CHECKING

from kuicheck.parser.errors import Place, error
from kuicheck.parser.sheets.suffixes import is_table
from kuicheck.parser.text import Language, Text

if TYPE_CHECKING:
    from kuicheck.engine.audit import Audit
    from kuicheck.engine.own_sheets.checking import SheetCheck
    from kuicheck.engine.tabular.table import CaseTable
    from kuicheck.parser.packs.catalog import Catalog

_TABLE_OPTIONS = ("rows", "shared", "sheet", "decimal", "map", "layout")


def add_table(parser: argparse.ArgumentParser, language: Language) -> None:
    group = parser.add_argument_group(
        Text(
            "for a table with one case a row, or a designer's own sheet",
            "表 (1 行 1 ケース) または設計者の計算シートの場合",
        )(language)
    )
    group.add_argument(
        "--layers",
        "--rows",
        dest="rows",
        metavar="[NAME=]FILE",
        action="append",
        default=[],
        help=Text(
            "the layers or another child table, joined by id; may repeat",
            "地層などの表 (id で対応させる、複数可)",
        )(language),
    )
    group.add_argument(
        "--shared",
        metavar="DESIGN",
        help=Text("a design file with what all rows have in common", "全行に共通の入力を書いた設計ファイル")(
            language
        ),
    )
    group.add_argument(
        "--sheet", metavar="NAME", help=Text("the sheet that holds the cases", "ケースのあるシート")(language)
    )
    group.add_argument(
        "--map",
        metavar="FILE",
        help=Text("what the labels of an office's form mean", "様式の表記と入力の対応表")(language),
    )
    group.add_argument(
        "--layout",
        choices=("table", "sheet"),
        help=Text(
            "read it as a table of cases or as one calculation; by default as it looks",
            "ケースの表として読むか、1 件の計算シートとして読むか (既定は自動判別)",
        )(language),
    )
    group.add_argument(
        "--decimal",
        choices=("point", "comma"),
        help=Text(
            "the decimal mark, where the file leaves it open", "小数点の記号 (ファイルから決まらない場合)"
        )(language),
    )


def table_of(options: argparse.Namespace, catalog: "Catalog | None" = None) -> "CaseTable | SheetCheck":
    from kuicheck.engine.own_sheets.opening import open_file
    from kuicheck.parser.packs.catalog import Catalog

    return open_file(
        options.file,
        catalog or Catalog(options.rules),
        options.checklist,
        children=child_files(options),
        shared=options.shared,
        form=options.map,
        layout=options.layout or ("sheet" if getattr(options, "marked", None) else None),
        title=options.sheet,
        decimal=options.decimal,
    )


def child_files(options: argparse.Namespace) -> list[tuple[str, str]]:
    split = ((word, *word.partition("=")) for word in options.rows)
    return [(name, file) if file and name.isidentifier() else ("", word) for word, name, _, file in split]


def refuse_table_options(options: argparse.Namespace) -> None:
    if used := next((name for name in _TABLE_OPTIONS if getattr(options, name)), None):
        raise error(
            f"`--{used}` is for a table of cases, and this is not one.",
            f"`--{used}` は表を照査するときの指定です。",
            Place(options.file),
            Text("Leave it out.", "この指定を外してください。"),
        )


def audit_of(
    options: argparse.Namespace, cases: list[str], opened: "CaseTable | SheetCheck | None" = None
) -> "Audit":
    """Of a design file, a sheet or a table, narrowed to `cases` if there are any."""
    if is_table(options.file):
        from kuicheck.engine.tabular.table import CaseTable

        opened = opened or table_of(options)
        if isinstance(opened, CaseTable):
            return opened.audit(opened.select(cases))
        audit = opened.audit
    else:
        from kuicheck.api import check

        refuse_table_options(options)
        audit = check(options.file, checklist=options.checklist, rules=options.rules)
    return audit.narrowed(cases) if cases else audit
