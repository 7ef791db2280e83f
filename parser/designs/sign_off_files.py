"""Adds a sign-off to a design file, or to the file of sign-offs beside a table, and changes nothing else in it."""

import contextlib
import json
from pathlib import PurePath

from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.designs.design_files import DESIGN_FORMAT
from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files.decoding import encoding_of
from kuicheck.parser.files.toml_files import read_toml
from kuicheck.parser.text import Text

SUFFIX = ".sign-offs.toml"
EMPTY = f"format = {DESIGN_FORMAT}\n".encode()


def file_beside(table: str) -> str:
    return str(PurePath(table).with_suffix(SUFFIX))


def with_sign_off(data: bytes, name: str, sign_off: SignOff) -> bytes:
    encoding, entry = encoding_of(data, name), {k: v for k, v in sign_off.as_entry().items() if v}
    lines = [
        "",
        "[[sign_offs]]",
        *(f"{key} = {_literal(key, text, encoding)}" for key, text in entry.items()),
    ]
    old = data.decode(encoding).rstrip("\x1a")
    newline = "\r\n" if "\r\n" in old else "\n"
    added = "\n" * (not old.endswith(("\n", "\r"))) + "\n".join(lines) + "\n"
    new = (old + added.replace("\n", newline)).encode(encoding)
    with contextlib.suppress(KuicheckError):
        read_toml(new, name)
        return new
    raise error(
        "The sign-off cannot be added to this file.",
        "このファイルには確認記録を追加できません。",
        Place(name),
        Text(
            "Write its sign-offs as [[sign_offs]] blocks, not as one list.",
            "確認記録は 1 つの配列ではなく、[[sign_offs]] の形で書いてください。",
        ),
    )


def _literal(key: str, text: str, encoding: str) -> str:
    if key == "date":
        return text
    if key == "tied_to" and "\n" in text:
        return f'"""\n{text}"""'
    return "".join(_storable(letter, encoding) for letter in json.dumps(text, ensure_ascii=False))


def _storable(letter: str, encoding: str) -> str:
    fits = letter != "\x7f" and letter.encode(encoding, "replace").decode(encoding) == letter
    return letter if fits else f"\\U{ord(letter):08x}"
