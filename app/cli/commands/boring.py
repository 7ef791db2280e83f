import argparse
import codecs
import sys
from pathlib import Path

from kuicheck.cli.commands import add_format
from kuicheck.cli.streams import print_json
from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Language, Text

ORDER = 35
SUMMARY = Text("show what is read from a boring log", "ボーリング交換用データの読取り結果を表示する")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?",
        help=Text("a log in the exchange XML", "ボーリング交換用データ (XML)")(language),
    )
    add_format(parser, language)
    parser.add_argument(
        "--n-limit",
        metavar="N",
        help=Text("the most that one test counts for", "1 回の試験の N 値の上限")(language),
    )
    parser.add_argument(
        "--soil-names",
        metavar="CSV",
        help=Text("your own table of soil names", "利用者の土質名分類表")(language),
    )
    parser.add_argument(
        "--write-soil-names",
        metavar="CSV",
        help=Text(
            "write a table of soil names to edit, with the log's unclassed names on top",
            "編集用の土質名分類表を書き出す (未分類の土質名を先頭に置く)",
        )(language),
    )


def run(options: argparse.Namespace) -> int:
    from kuicheck.parser.borings.log_files import LOG_FILE_BYTES, parse_log
    from kuicheck.parser.borings.soil_names import soil_names
    from kuicheck.parser.borings.use import BoringUse
    from kuicheck.parser.designs.boring_settings import n_limit_of
    from kuicheck.parser.entries import Entry
    from kuicheck.parser.files import limits
    from kuicheck.parser.files.decoding import read_bytes
    from kuicheck.parser.files.pack_files import PackFile
    from kuicheck.reports.terminal.boring_listing import boring_json, print_boring
    from kuicheck.reports.terminal.console import Terminal

    if not (options.file or options.write_soil_names):
        raise error(
            "Name a boring log.",
            "柱状図のファイルを指定してください。",
            None,
            Text("kuicheck boring BED0001.XML"),
        )
    own = options.soil_names
    names = soil_names(PackFile(own, read_bytes(Path(own), limits.TABLE_FILE_BYTES)) if own else None)
    limit = n_limit_of(Entry(options.n_limit, Place("--n-limit"))) if options.n_limit else None
    log = parse_log(read_bytes(Path(options.file), LOG_FILE_BYTES), options.file) if options.file else None
    if options.write_soil_names:
        table = names.as_csv(log.layers if log else ())
        _write_new(Path(options.write_soil_names), table)
        written = Text(f"Wrote {options.write_soil_names}.", f"{options.write_soil_names} を書き出しました。")
        print(written(options.lang), file=sys.stderr)
    if log:
        use = BoringUse(log, names, Place(log.file), n_limit=limit)
        if options.format == "json":
            print_json(boring_json(use))
        else:
            print_boring(Terminal(sys.stdout, options.lang), use, own)
    return 0


def _write_new(path: Path, text: str) -> None:
    from kuicheck.reports.atomic import write_atomically

    if path.exists():
        remedy = Text(
            "Choose another name, so that nothing is lost.", "上書きしないよう、別の名前を指定してください。"
        )
        raise error("The file exists already.", "同じ名前のファイルがあります。", Place(str(path)), remedy)
    # Without the mark, Excel reads UTF-8 as cp932.
    write_atomically(path, codecs.BOM_UTF8 + text.encode())
