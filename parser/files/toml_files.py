"""TOML with the line of every key, and numbers kept as they were typed."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from kuicheck.parser.errors import Place, Problem, error, shortened, suggest
from kuicheck.parser.files.decoding import check_line_lengths, decode, normalise, normalise_outside_quotes
from kuicheck.parser.text import Text

KeyPath = tuple[str | int, ...]

_PART = r"""(?:[\w-]+|"[^"]*"|'[^']*')"""
_KEY = rf"{_PART}(?:\s*\.\s*{_PART})*"
_HEADER = re.compile(rf"\s*(\[\[?)\s*({_KEY})\s*\]")
_ASSIGNMENT = re.compile(rf"\s*({_KEY})\s*=\s*")
_VALUE = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|[^#]*""")
_SUFFIXES = r"txt|[ct]sv|xls[xm]?|xml|parquet|dat|prn|asc|acc|at2|(?:ns|ew|ud)\d?|png|jpe?g"
_PATH = re.compile(
    r'''"""[\s\S]*?"""|'''
    r"'''[\s\S]*?'''|"
    rf"""(?<![\w"'-])(?P<key>(?!(?:title|reason)\b){_PART}[ \t]*=[ \t]*)"""
    rf""""(?P<path>[^"\n]*\.(?i:{_SUFFIXES})|(?:[A-Za-z]:|\.\.?)\\[^"\n]*[^"\n\\])"|"""
    r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*"""
)
"""A value that ends like a file's name or starts like a path. Other strings and comments are matched to be skipped."""
_ESCAPED_PATH = re.compile(r"(?:[^\\]|\\\\|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*")
_KEY_DEPTH = 8


class TypedFloat(str):
    """A TOML float as typed, since 0.60 says more than 0.6."""


class Document:
    """Nested tables, and where each key stands. One built from a mapping has keys but no lines."""

    def __init__(self, data: Mapping[str, Any], name: str, text: str = "") -> None:
        self.data = data
        self.name = name
        self._keys: dict[KeyPath, Place] = {}
        self._values: dict[KeyPath, Place] = {}
        self._locate(text)

    def key_place(self, *path: str | int) -> Place:
        for length in range(len(path), 0, -1):
            if path[:length] in self._keys:
                return self._keys[path[:length]]
        key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
        return Place(self.name, cell=shortened(key.lstrip(".")))

    def place(self, *path: str | int) -> Place:
        return self._values.get(path) or self.key_place(*path)

    def unknown_keys(self, table: Iterable[str], known: Iterable[str], *path: str | int) -> list[Problem]:
        names = list(known)
        return [
            Problem(
                Text(
                    f"`{shortened(str(key))}` is not a key here.",
                    f"ここにキー `{shortened(str(key))}` は書けません。",
                ),
                self.key_place(*path, str(key)),
                suggest(str(key), names),
            )
            for key in table
            if key not in names
        ]

    def _locate(self, text: str) -> None:
        table: KeyPath = ()
        path: KeyPath = ()
        counts: dict[KeyPath, int] = {}
        for number, line in enumerate(text.split("\n"), start=1):
            if header := _HEADER.match(line):
                *outer, last = self._parts(header[2], number)
                table = ()
                for part in outer:
                    table = (
                        (*table, part, counts[*table, part]) if (*table, part) in counts else (*table, part)
                    )
                table = (*table, last)
                place = Place(self.name, number, header.start(2) + 1, len(header[2]), line)
                self._keys.setdefault(table, place)
                if header[1] == "[[":
                    counts[table] = counts.get(table, -1) + 1
                    table = (*table, counts[table])
                    self._keys[table] = place
            elif line.lstrip().startswith("{"):
                self._locate_inline_rows(path, counts, line, number)
            elif assignment := _ASSIGNMENT.match(line):
                path = (*table, *self._parts(assignment[1], number))
                value = _VALUE.match(line, assignment.end())
                width = len(value[0].rstrip()) if value else 1
                self._keys[path] = Place(self.name, number, assignment.start(1) + 1, len(assignment[1]), line)
                self._values[path] = Place(self.name, number, assignment.end() + 1, width, line)
                if line.startswith("[", assignment.end()):
                    self._locate_inline_rows(path, counts, line, number)

    def _locate_inline_rows(self, array: KeyPath, counts: dict[KeyPath, int], line: str, number: int) -> None:
        for row in re.finditer(r"\{[^{}]*\}", line):
            counts[array] = counts.get(array, -1) + 1
            self._keys[*array, counts[array]] = Place(self.name, number, row.start() + 1, len(row[0]), line)

    def _parts(self, key: str, line: int) -> list[str]:
        parts = [part.strip("\"'") for part in re.findall(_PART, key)]
        if len(parts) > _KEY_DEPTH:
            raise error(
                f"The key has more than {_KEY_DEPTH} parts.",
                f"キーの階層が {_KEY_DEPTH} 段を超えています。",
                Place(self.name, line),
            )
        return parts


def read_toml(data: bytes, name: str) -> Document:
    text = decode(data, name)
    check_line_lengths(text, name)
    text = _with_paths_literal(text)
    try:
        return _parse(text, name)
    except (ValueError, RecursionError):
        text = normalise_outside_quotes(text).replace("\xa0", " ")
        text = _with_paths_literal(text)
    try:
        return _parse(text, name)
    except (ValueError, RecursionError) as failure:
        found = re.search(r"\(at line (\d+), column (\d+)\)", str(failure))
        line, column = (int(found[1]), int(found[2])) if found else (text.rstrip().count("\n") + 1, 0)
        reason = shortened(str(failure).split(" (at ")[0], 100)
        remedy = Text(
            'Write `name = "800 mm"`, with quotes around words and around a number with a unit.',
            '`name = "800 mm"` のように、語句や単位付きの数値は引用符で囲んでください。',
        )
        if "overwrite" in reason or "twice" in reason:
            remedy = Text(
                "The key or table is given twice; remove one.",
                "同じキーか表が 2 回あります。一方を削除してください。",
            )
        elif re.search("hex value|Unescaped|scalar value", reason) or '\\"' in text.split("\n")[line - 1]:
            remedy = Text(
                "Between double quotes a backslash starts a special character. Put a Windows path in single quotes, as in 'C:\\data\\wave.txt'.",
                "二重引用符の中の \\ (¥) は特殊文字の始まりです。Windows のパスは 'C:\\data\\wave.txt' のように一重引用符で囲んでください。",
            )
        place = Place(name, line, column, 1, text.split("\n")[line - 1])
        raise error(
            f"This is not valid TOML: {reason}.",
            f"TOML の書き方が正しくありません ({reason})。",
            place,
            remedy,
        ) from None


def _with_paths_literal(text: str) -> str:
    r"""In "motions\tohoku.txt" no tab is meant. A file's name is taken as typed, unless it has TOML's own escapes."""

    def literal(found: re.Match[str]) -> str:
        path = found["path"]
        if not path or "\\" not in path or _ESCAPED_PATH.fullmatch(path):
            return found[0]
        if "'" in path:
            return found["key"] + '"' + path.replace("\\", "/") + '"'
        return f"{found['key']}'{path}'"

    return _PATH.sub(literal, text) if "\\" in text else text


def _parse(text: str, name: str) -> Document:
    document = Document({}, name, text)
    document.data = tomllib.loads(text, parse_float=lambda typed: TypedFloat(typed.replace("_", "")))
    return document


def check_format(document: Document, newest: int) -> None:
    version = document.data.get("format")
    if isinstance(version, bool) or normalise(str(version)) not in map(str, range(1, newest + 1)):
        newer = isinstance(version, int) and version > newest
        raise error(
            f"`format` must be {newest} or an earlier version." if newest > 1 else "`format` must be 1.",
            f"`format` は {newest} 以下の版番号でなければなりません。"
            if newest > 1
            else "`format` は 1 でなければなりません。",
            document.place("format"),
            Text(
                "The file is for a newer kuicheck; update the program.",
                "新しい kuicheck 用のファイルです。プログラムを更新してください。",
            )
            if newer
            else Text(
                f"Start the file with `format = {newest}`.",
                f"ファイルの先頭に `format = {newest}` と書いてください。",
            ),
        )
