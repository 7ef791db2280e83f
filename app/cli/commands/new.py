import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from kuicheck.parser.errors import Place, error
from kuicheck.parser.sheets.suffixes import is_table
from kuicheck.parser.text import Language, Text

if TYPE_CHECKING:
    from kuicheck.engine.program.compiled import Program

ORDER = 30
SUMMARY = Text("start a design file or a workbook to fill in", "記入用の設計ファイルやブックを作る")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "checklist", metavar="CHECKLIST", help=Text("pack/checklist", "パック/チェックリスト")(language)
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help=Text(
            "write it here; .xlsx or .csv gives a table, one case a row",
            "このファイルへ書く (.xlsx と .csv は 1 行 1 ケースの表)",
        )(language),
    )


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.compiling.loading import load_checklist
    from kuicheck.parser.packs.catalog import Catalog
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
        write_atomically(
            options.output, _table(program, options) if is_table(options.output.name) else text.encode()
        )
        file = options.output
        print(
            Text(
                f"Wrote {file}. Fill it in, then audit it with `kuicheck check`.",
                f"{file} を作りました。記入してから `kuicheck check` で照査してください。",
            )(options.lang)
        )
    return 0


def _table(program: "Program", options: argparse.Namespace) -> bytes:
    from kuicheck.reports.tabular.template import text_template, workbook_template

    suffix, name = (
        options.output.suffix.lower(),
        program.pinned_name if "@" in options.checklist else program.name,
    )
    if suffix == ".xlsx":
        return workbook_template(program, name, options.lang)
    if suffix in (".csv", ".tsv"):
        return text_template(program, name, "," if suffix == ".csv" else "\t")
    raise error(
        "A file of this kind cannot be started.",
        "この形式のひな形は作れません。",
        Place(str(options.output)),
        Text(
            "End its name with .toml, .xlsx, .csv or .tsv.",
            "拡張子を .toml、.xlsx、.csv、.tsv のいずれかにしてください。",
        ),
    )
