import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kuicheck.cli.commands import add_format
from kuicheck.cli.streams import print_json
from kuicheck.parser.errors import shortened
from kuicheck.parser.text import Language, Text

if TYPE_CHECKING:
    from kuicheck.reports.records.verification import Verification
    from kuicheck.reports.terminal.console import Terminal

ORDER = 25
SUMMARY = Text("run a JSON report again and say whether it stands", "JSON の報告書を再計算して確かめる")

_STATUS = {"stands": 0, "results_differ": 1, "hashes_differ": 3}
_DIFFERENCES_SHOWN = 30
_OUTCOMES = {
    "stands": Text(
        "The report stands: its inputs give the same results.",
        "報告書は有効です。記録された入力から同じ結果が得られました。",
    ),
    "results_differ": Text(
        "The report does not stand: the results differ.",
        "報告書は有効ではありません。再計算の結果が異なります。",
    ),
    "hashes_differ": Text(
        "The recorded inputs give the same results, but a file has changed since the report was made.",
        "記録された入力からは同じ結果が得られますが、報告書の作成後に変更されたファイルがあります。",
    ),
}
_KINDS = {
    "pack": Text("pack", "パック"),
    "table": Text("table", "表"),
    "design": Text("design file", "設計ファイル"),
    "file": Text("input file", "入力ファイル"),
}
_STATES = {
    "same": Text("same", "一致"),
    "differs": Text("DIFFERS", "不一致"),
    "not_found": Text("not found, so not compared", "見つからないため未確認"),
}
_RECORDED, _NOW = Text("In the report", "報告書"), Text("Now", "現在")


def configure(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "report", metavar="REPORT", type=Path, help=Text("a report in JSON", "JSON 形式の報告書")(language)
    )
    parser.add_argument(
        "--design",
        metavar="FILE",
        type=Path,
        help=Text("the design file, if it has moved", "設計ファイル (場所が変わった場合)")(language),
    )
    add_format(parser, language)


def run(options: argparse.Namespace) -> int:
    from kuicheck.api import catalog_of
    from kuicheck.reports.records.verification import verify
    from kuicheck.reports.terminal.console import Terminal

    found = verify(options.report, catalog_of(options.rules), options.design)
    if options.format == "json":
        print_json(found.as_json())
    else:
        _print(Terminal(sys.stdout, options.lang), found)
    return _STATUS[found.outcome]


def _print(terminal: "Terminal", found: "Verification") -> None:
    from kuicheck.engine.version import VERSION

    terminal.line(_OUTCOMES[found.outcome], style="bold")
    terminal.line(Text("Verdict on running again: ", "再計算した判定: "), terminal.verdict(found.verdict))
    for notice in found.notices:
        terminal.line(notice, style="yellow")
    if found.version != VERSION:
        terminal.line(
            Text(
                f"Made by kuicheck {found.version}; this is {VERSION}.",
                f"作成時は kuicheck {found.version}、現在は {VERSION} です。",
            )
        )
    terminal.line()
    hashes = (
        (
            _STATES[item.state],
            _KINDS[item.kind],
            item.name,
            (item.recorded or "-")[:12],
            (item.found or "-")[:12],
        )
        for item in found.hashes
        if item.kind != "table" or item.state != "same"
    )
    terminal.table(
        (Text("Hash", "ハッシュ"), Text("Kind", "種別"), Text("Name", "名前"), _RECORDED, _NOW), hashes
    )
    if found.additions:
        count = len(found.additions)
        terminal.heading(
            Text(f"Checks added since the report: {count}", f"報告書の作成後に追加された照査 {count} 件")
        )
        added = sorted(found.additions, key=lambda each: each.verdict in ("ok", "not_applicable"))
        terminal.table(
            (Text("Verdict", "判定"), Text("Case", "ケース"), Text("Check", "照査項目")),
            ((terminal.verdict(each.verdict), each.case, each.check) for each in added[:_DIFFERENCES_SHOWN]),
        )
    if found.differences:
        count = len(found.differences)
        terminal.heading(Text(f"Differences: {count}", f"相違 {count} 件"))
        ordered = sorted(found.differences, key=lambda item: not item.path.endswith("verdict"))
        rows = (
            (item.case, item.path, _shown(item.recorded), _shown(item.found))
            for item in ordered[:_DIFFERENCES_SHOWN]
        )
        terminal.table((Text("Case", "ケース"), Text("What", "項目"), _RECORDED, _NOW), rows)


def _shown(value: Any) -> str:
    return "-" if value is None else f"{value:.8g}" if isinstance(value, float) else shortened(str(value), 40)
