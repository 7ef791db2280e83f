"""The files that a design names, such as a ground motion or a boring log."""

import re
from collections.abc import Mapping
from pathlib import Path

from kuicheck.parser.errors import Place, error, shortened
from kuicheck.parser.files.decoding import check_size, read_bytes
from kuicheck.parser.text import Text

Folder = Path | Mapping[str, bytes] | None
"""A folder on disk, or files in memory by the names that the design uses. None has no files."""


def read_named(folder: Folder, name: str, limit: int, place: Place) -> bytes:
    if re.search("[\b\t\n\f\r]", name):
        raise error(
            "A backslash in this file name was read as the start of a special character, such as \\t for a tab.",
            "ファイル名の中の \\ (¥) が、タブを表す \\t などの特殊文字として読まれました。",
            place,
            Text(
                "Put the path in single quotes, or write it with /.",
                "パスを一重引用符で囲むか、/ で区切ってください。",
            ),
        )
    if isinstance(folder, Path):
        return read_bytes(folder / name.replace("\\", "/"), limit)
    if folder is None or name not in folder:
        raise error(
            f"The file `{shortened(name)}` did not come with the design.",
            f"ファイル `{shortened(name)}` が設計に添付されていません。",
            place,
            Text(
                "Drop it on the page, or audit the design from its file on the command line.",
                "ページにドロップするか、設計ファイルをコマンドラインから照査してください。",
            ),
        )
    check_size(len(folder[name]), limit, name)
    return folder[name]
