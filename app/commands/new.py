import argparse
from pathlib import Path

from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Language, Text

ORDER = 30
SUMMARY = Text("start a commented design file to fill in", "記入用の設計ファイルを作る")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "checklist", metavar="CHECKLIST", help=Text("pack/checklist", "パック/チェックリスト")(language)
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help=Text("write it here instead of printing it", "表示せずにこのファイルへ書く")(language),
    )


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.loading import load_checklist
    from kuicheck.parser.catalog import Catalog
    from kuicheck.reports.atomic import write_atomically
    from kuicheck.reports.design_template import design_template

    program, _ = load_checklist(Catalog(options.rules), options.checklist)
    text = design_template(program, options.lang, pinned="@" in options.checklist)
    if options.output is None:
        print(text, end="")
    elif options.output.exists():
        remedy = Text("Choose another name, or delete it first.", "別の名前にするか、先に削除してください。")
        raise error(
            "The file exists, and may hold a design.",
            "同じ名前のファイルがすでにあります。",
            Place(str(options.output)),
            remedy,
        )
    else:
        write_atomically(options.output, text.encode())
    return 0
