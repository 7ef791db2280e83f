import argparse
import functools
import sys
from pathlib import Path

from kuicheck.cli.commands import add_design, add_format
from kuicheck.cli.commands.check import count
from kuicheck.cli.streams import print_json
from kuicheck.parser.errors import Place, error
from kuicheck.parser.text import Language, Text

ORDER = 25
SUMMARY = Text("try combinations of inputs and rank them", "入力の組合せを試して順位を付ける")
_HELP = {
    "vary": Text(
        "NAME=FROM:TO:STEP, NAME=A,B,C, or a choice's NAME alone for all its options; may repeat",
        "名前=始め:終わり:刻み、名前=A,B,C、または選択肢すべてを試す入力の名前 (複数可)",
    ),
    "minimize": Text(
        "pick the passing combination with the least of this input or value; a second one breaks ties",
        "合格する組合せから、この入力または値が最小のものを選ぶ (2 つ目以降は同値のときに使う)",
    ),
    "maximize": Text("the same with the greatest", "同じく最大のものを選ぶ"),
    "sign_offs": Text(
        "let the design's sign-offs hold for every combination", "設計の確認記録をすべての組合せに適用する"
    ),
    "output": Text(
        "write a plot (png, svg), a table (csv, tsv, xlsx, parquet) or json; may repeat",
        "図 (png, svg)、表 (csv, tsv, xlsx, parquet)、json を書き出す (複数可)",
    ),
    "top": Text("list the best N; 0 lists all (default 30)", "上位 N 件を表示する (0 はすべて、既定は 30)"),
}


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    words = {name: text(language) for name, text in _HELP.items()}
    add_design(parser, language)
    parser.add_argument("--vary", metavar="NAME[=VALUES]", action="append", required=True, help=words["vary"])
    for sense, sign in (("minimize", 1), ("maximize", -1)):
        parser.add_argument(
            f"--{sense}",
            dest="objectives",
            metavar="VALUE",
            type=functools.partial(_signed, sign),
            action="append",
            default=[],
            help=words[sense],
        )
    parser.add_argument("--keep-sign-offs", action="store_true", help=words["sign_offs"])
    parser.add_argument("--top", metavar="N", type=count, default=30, help=words["top"])
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, action="append", default=[], help=words["output"]
    )
    add_format(parser, language)


def _signed(sign: int, word: str) -> tuple[str, int]:
    return word, sign


def run(options: argparse.Namespace) -> int:
    from kuicheck.engine.compiling.loading import load_checklist
    from kuicheck.engine.sweep.axes import read_axes
    from kuicheck.engine.sweep.search import Sweep, objective_of
    from kuicheck.engine.verdicts import EXIT_STATUS
    from kuicheck.parser.designs.design_files import read_design
    from kuicheck.parser.packs.catalog import Catalog
    from kuicheck.reports.atomic import several_outputs

    if options.output:
        from kuicheck.reports.sweep.files import check_sweep_suffix, write_sweep
    design = read_design(Path(options.file), options.checklist)
    for path in options.output:
        check_sweep_suffix(path)
        _protect_inputs(
            path, [Path(options.file), *(Path(options.file).parent / name for name in design.files)]
        )
    program, _ = load_checklist(
        Catalog(options.rules), design.checklist.text, design.date, design.checklist.place
    )
    objectives = [objective_of(program, word, sign) for word, sign in options.objectives]
    sweep = Sweep(program, design, read_axes(program, options.vary), objectives, options.keep_sign_offs)
    with several_outputs():
        for path in options.output:
            write_sweep(sweep, path, options.lang)
    if options.format == "json":
        from kuicheck.reports.sweep.sweep_json import sweep_json

        print_json(sweep_json(sweep))
    else:
        from kuicheck.reports.terminal.console import Terminal
        from kuicheck.reports.terminal.sweep import print_sweep

        print_sweep(Terminal(sys.stdout, options.lang), sweep, options.top)
    return EXIT_STATUS[sweep.verdict]


def _protect_inputs(output: Path, inputs: list[Path]) -> None:
    if output.is_file() and any(path.is_file() and output.samefile(path) for path in inputs):
        remedy = Text("Give the output another name.", "出力には別の名前を付けてください。")
        raise error(
            "The design rests on this file.", "このファイルは設計の入力です。", Place(str(output)), remedy
        )
