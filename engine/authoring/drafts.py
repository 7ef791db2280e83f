"""The files of a pack to edit: a copy of one, a first edition, or an edition that amends another."""

import datetime
import json
import re
from collections.abc import Iterable

from kuicheck.engine.authoring import starter
from kuicheck.engine.authoring.conversion import converted, for_excel
from kuicheck.engine.compiling.opened_pack import OpenedPack
from kuicheck.parser.errors import error, suggest
from kuicheck.parser.files.decoding import decode
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.packs.editions import PACK_FORMAT, WORD
from kuicheck.parser.sheets.grids import is_parquet
from kuicheck.parser.text import Language, Text

Files = dict[str, bytes]


def exported(pack: OpenedPack) -> Files:
    """Every table is CSV, since Excel cannot open Parquet."""
    files = {"pack.toml": pack.folder.manifest}
    for name, file in pack.folder.files.items():
        stem, _, suffix = name.rpartition(".")
        files |= (
            {pack.folder.path_within(name): file.data}
            if suffix == "rules"
            else {f"{stem}.csv": _editable(file)}
        )
    return files


def first_edition(name: str, edition: str, effective: datetime.date | None, language: Language) -> Files:
    title = Text("Title of the document", "基準の名称")
    return {
        "pack.toml": _manifest(name, edition, effective, title, language),
        "main.rules": (starter.FIRST_EDITION_HELP(language) + starter.RULES).encode(),
        "allowable_loads.csv": for_excel(starter.TABLE),
        "register.csv": for_excel(starter.REGISTER),
    }


def amendment(
    base: OpenedPack,
    name: str,
    edition: str,
    effective: datetime.date | None,
    tables: Iterable[str],
    language: Language,
) -> Files:
    """`tables` are those of `base` to copy for editing."""
    if f"{name}@{edition}" in base.catalog.folders:
        raise error(
            f"There is already an edition `{name}@{edition}`.",
            f"版 `{name}@{edition}` はすでにあります。",
            None,
            Text("Name another with `--edition`.", "`--edition` で別の版の名前を指定してください。"),
        )
    title = base.edition.title + Text(f", amended ({edition})", f"（改定: {edition}）")
    files = {
        "pack.toml": _manifest(name, edition, effective, title, language, base.edition.id),
        "changes.rules": starter.AMENDMENT_HELP(language).format(base=base.edition.id).encode(),
    }
    for table in tables:
        if table not in base.pack.tables:
            raise error(
                f"`{base.edition.id}` has no table `{table}`.",
                f"`{base.edition.id}` に表 `{table}` はありません。",
                None,
                suggest(table, base.pack.tables),
            )
        files[f"{table}.csv"] = _editable(base.pack.tables[table])
    return files


def _editable(file: PackFile) -> bytes:
    if is_parquet(file.name):
        return converted(file, "table.csv")
    return for_excel(decode(file.data, file.name))


def _manifest(
    name: str, edition: str, effective: datetime.date | None, title: Text, language: Language, base: str = ""
) -> bytes:
    for option, word in (("--name", name), ("--edition", edition)):
        if not re.fullmatch(WORD, word):
            raise error(
                f"`{word}` cannot name a pack or an edition.",
                f"`{word}` はパックや版の名前に使えません。",
                None,
                Text(
                    f"Give `{option}` a name of letters, digits, `-` and `.`.",
                    f"`{option}` に、文字・数字・`-`・`.` だけの名前を指定してください。",
                ),
            )
    undated = Text("the date from which it holds", "施行日")(language)
    en, ja = (json.dumps(words, ensure_ascii=False) for words in (title("en"), title("ja")))
    lines = [
        f"format = {PACK_FORMAT}",
        f'name = "{name}"',
        f'edition = "{edition}"',
        *([f'extends = "{base}"'] if base else []),
        f"effective = {effective}" if effective else f"# effective = 2030-04-01  # {undated}",
        f"\n[title]\nen = {en}\nja = {ja}\n",
    ]
    return "\n".join(lines).encode()
