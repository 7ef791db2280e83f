import argparse
import datetime
from pathlib import Path

from kuicheck.cli.commands import add_common
from kuicheck.cli.pack_arguments import A_PACK
from kuicheck.parser.text import Language, Text

ORDER = 60
SUMMARY = Text(
    "export a pack for editing, start a new one, or convert a table",
    "パックを編集用に書き出す・新しく作る・表の形式を変換する",
)
_FOLDER = Text("a new or empty folder", "新しいフォルダ、または空のフォルダ")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)

    def action(name: str, en: str, ja: str) -> argparse.ArgumentParser:
        summary = Text(en, ja)(language)
        added = actions.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add_common(added, language, rules="trailing_rules")
        return added

    export = action(
        "export", "write a pack's rules and tables for editing", "パックの規則と表を編集用に書き出す"
    )
    export.add_argument("pack", metavar="PACK", help=A_PACK(language))
    export.add_argument("folder", metavar="DIR", type=Path, help=_FOLDER(language))

    new = action(
        "new", "start a pack, or an edition that amends one", "新しいパックや、既存の版の改定版を作る"
    )
    new.add_argument("folder", metavar="DIR", type=Path, help=_FOLDER(language))
    for option, metavar, en, ja in (
        ("--extends", "PACK", "the edition to amend", "改定の元になる版"),
        (
            "--name",
            "NAME",
            "by default that of --extends, else DIR's",
            "既定は --extends のもの、なければフォルダ名",
        ),
        (
            "--edition",
            "NAME",
            "by default 1, or DIR's name with --extends",
            "既定は 1。--extends があればフォルダ名",
        ),
        ("--effective", "DATE", "the date from which it holds: 2030-04-01", "施行日 (例: 2030-04-01)"),
    ):
        kind = datetime.date.fromisoformat if metavar == "DATE" else str
        new.add_argument(option, metavar=metavar, type=kind, help=Text(en, ja)(language))
    copy = Text(
        "a table of --extends to copy for editing; may repeat", "編集用に写す --extends の表 (複数可)"
    )
    new.add_argument("--table", metavar="NAME", action="append", default=[], help=copy(language))

    convert = action(
        "convert", "turn a table from CSV to Parquet, or back", "表を CSV と Parquet の間で変換する"
    )
    convert.add_argument("source", metavar="TABLE", type=Path, help=".csv, .parquet")
    beside = Text("by default beside TABLE, in the other form", "既定は同じ場所の、もう一方の形式")
    convert.add_argument("target", metavar="OUTPUT", type=Path, nargs="?", help=beside(language))


def run(options: argparse.Namespace) -> int:
    from kuicheck.cli import pack_actions
    from kuicheck.parser.errors import printable

    options.rules += options.trailing_rules
    act = {"export": pack_actions.export, "new": pack_actions.new, "convert": pack_actions.convert}
    for line in act[options.action](options):
        print(printable(line(options.lang)))
    return 0
