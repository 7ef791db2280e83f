import argparse
import datetime
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from kuicheck.cli.pack_arguments import A_PACK
from kuicheck.parser.errors import printable
from kuicheck.parser.text import Language, Text

if TYPE_CHECKING:
    from kuicheck.engine.compiling.opened_pack import OpenedPack

ORDER = 42
SUMMARY = Text(
    "record that you compared a clause or table with the printed document, or list such records",
    "条項や表を原本と照合したことを記録する、または記録の一覧を表示する",
)
_HELP = {
    "names": Text(
        "a clause's number or a table; with none, list them", "条項の番号または表 (省略すると一覧を表示)"
    ),
    "by": Text("the engineer's name", "照合者の氏名"),
    "printing": Text("the edition and printing that was compared", "照合した原本の版・刷"),
    "date": Text("by default today", "照合日 (既定は今日)"),
    "withdraw": Text("withdraw their records", "記録を取り消す"),
    "import": Text("add the records in a colleague's file", "ほかの人の記録のファイルを取り込む"),
}


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    words = {name: text(language) for name, text in _HELP.items()}
    parser.add_argument("pack", metavar="PACK", nargs="?", help=A_PACK(language))
    parser.add_argument("names", metavar="CLAUSE", nargs="*", help=words["names"])
    parser.add_argument("--by", metavar="NAME", default="", help=words["by"])
    parser.add_argument("--printing", metavar="TEXT", default="", help=words["printing"])
    parser.add_argument("--date", metavar="YYYY-MM-DD", type=datetime.date.fromisoformat, help=words["date"])
    parser.add_argument("--withdraw", action="store_true", help=words["withdraw"])
    parser.add_argument("--import", dest="taken", metavar="FILE", type=Path, help=words["import"])


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.compiling.opened_pack import open_pack
    from kuicheck.parser.errors import error

    if bool(options.taken) == bool(options.pack):
        raise error(
            "Give either a pack or --import FILE.",
            "パックか --import ファイル のどちらかを指定してください。",
        )
    if options.taken:
        said = _take_in(options.taken)
    elif options.names:
        said = _record(open_pack(options.pack, options.rules), options)
    elif options.by or options.printing or options.withdraw or options.date:
        raise error(
            "Name each clause or table; nothing was recorded.",
            "条項または表を 1 つずつ指定してください。何も記録していません。",
        )
    else:
        from kuicheck.reports.terminal.confirmations import print_confirmations
        from kuicheck.reports.terminal.console import Terminal

        print_confirmations(Terminal(sys.stdout, options.lang), open_pack(options.pack, options.rules))
        return 0
    print(printable(said(options.lang)))
    return 0


def _take_in(path: Path) -> Text:
    from kuicheck.parser.files.decoding import read_bytes
    from kuicheck.parser.packs.confirmations import LARGEST_FILE
    from kuicheck.reports.records.office_file import office_path, take_in

    count = take_in(read_bytes(path, LARGEST_FILE), str(path))
    return Text(f"New entries in {office_path()}: {count}.", f"{office_path()} に {count} 件を追加しました。")


def _record(opened: "OpenedPack", options: argparse.Namespace) -> Text:
    from kuicheck.engine.compiling import confirming
    from kuicheck.parser.text import joined
    from kuicheck.reports.records.confirmations import subject_text
    from kuicheck.reports.records.office_file import add_entries

    catalog, folder, date = opened.catalog, opened.folder, options.date or datetime.date.today()
    subjects = list(dict.fromkeys(confirming.subject_named(catalog, folder, word) for word in options.names))
    listed = joined(map(subject_text, subjects), ", ")
    if options.withdraw:
        path = add_entries(
            [r for s in subjects for r in confirming.new_retractions(catalog, s, options.by, date)]
        )
        return Text(f"Withdrawn in {path}: ", f"{path} の記録を取り消しました：") + listed
    confirming.require_edition(catalog, folder, options.pack)
    contents = confirming.digests(catalog, folder)
    path = add_entries(
        [confirming.new_confirmation(s, contents[s], options.by, date, options.printing) for s in subjects]
    )
    return Text(f"Recorded in {path}: ", f"{path} に記録しました：") + listed
