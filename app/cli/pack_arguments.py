"""The arguments that name packs."""

import argparse
from pathlib import Path

from kuicheck.parser.text import Language, Text

A_PACK = Text("a pack, pack@edition or a folder", "パック、パック@版、またはフォルダ")


def add_packs(parser: argparse.ArgumentParser, language: Language) -> None:
    default = Text(
        "; by default those of --rules, else the shipped ones",
        " (既定は --rules のもの、なければ同梱のすべて)",
    )
    parser.add_argument("packs", metavar="PACK", nargs="*", help=(A_PACK + default)(language))


def add_old_and_new(parser: argparse.ArgumentParser, language: Language) -> None:
    parser.add_argument("old", metavar="OLD", help=(Text("before: ", "改定前: ") + A_PACK)(language))
    parser.add_argument("new", metavar="NEW", help=(Text("after: ", "改定後: ") + A_PACK)(language))


def add_outputs(parser: argparse.ArgumentParser, language: Language, what: Text) -> None:
    how = Text(
        " as .html, .pdf, .docx, .xlsx, .md or .json; may repeat",
        " (.html、.pdf、.docx、.xlsx、.md、.json。複数可)",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=Path, action="append", default=[], help=(what + how)(language)
    )
