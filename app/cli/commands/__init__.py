"""One module per subcommand, with `ORDER`, `SUMMARY`, `configure(parser, language)` and `run(options)`.

All are imported for every run, so each imports the engine only within `run`.
"""

import argparse

from kuicheck.parser.text import Language, Text


def add_common(parser: argparse.ArgumentParser, language: Language, rules: str = "rules") -> None:
    parser.add_argument(
        "--lang",
        choices=("ja", "en"),
        help=Text("language; by default the locale's", "表示言語 (既定はロケールによる)")(language),
    )
    parser.add_argument(
        "--rules",
        dest=rules,
        metavar="DIR",
        action="append",
        default=[],
        help=Text("a folder with your own packs; may repeat", "利用者のパックがあるフォルダ (複数可)")(
            language
        ),
    )


def add_format(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument(
        "--format", choices=("text", "json"), default="text", help=Text("what to print", "出力形式")(language)
    )


def add_design(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument("file", metavar="DESIGN", help=Text("a design file", "設計ファイル")(language))
    parser.add_argument(
        "--checklist",
        metavar="NAME",
        help=Text(
            "pack/checklist, in place of the design's own",
            "パック/チェックリスト (設計ファイルの指定より優先)",
        )(language),
    )
