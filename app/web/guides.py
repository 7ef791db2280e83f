"""A pack's `page.toml`: what the page offers a newcomer. It has no part in any result."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import read_bytes
from kuicheck.parser.files.toml_files import Document, KeyPath, check_format, read_toml
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.packs.editions import PackFolder
from kuicheck.parser.text import NO_TEXT, Text

FILE_NAME = "page.toml"
GUIDE_FORMAT = 1


@dataclass(frozen=True)
class Job:
    title: Text
    summary: Text
    checklist: str
    example: str
    """A design among the pack's examples or, for checking a sheet, the text of one."""
    is_sheet: bool
    order: float
    place: Place


@dataclass(frozen=True)
class Guide:
    name: Text
    """Of the pack, short enough for a button."""
    home: PackFolder
    jobs: tuple[Job, ...] = ()

    @property
    def examples(self) -> Path:
        return self.home.examples


def guide_of(catalog: Catalog, folder: PackFolder) -> Guide:
    """An edition that has none takes that of the edition of the same pack that it extends."""
    for edition in catalog.lineage(folder):
        if edition.edition.name == folder.edition.name and (path := edition.path / FILE_NAME).is_file():
            document = read_toml(read_bytes(path, limits.RULE_FILE_BYTES), str(path))
            check_format(document, GUIDE_FORMAT)
            return _guide(_Table(document, document.data, (), "format", "name", "jobs"), edition)
    return Guide(NO_TEXT, folder)


def _guide(top: "_Table", folder: PackFolder) -> Guide:
    jobs = top.rows("jobs", "title", "summary", "checklist", "example", "sheet", "order")
    return Guide(top.text("name", needed=False), folder, tuple(map(_job, jobs)))


def _job(row: "_Table") -> Job:
    is_sheet = "sheet" in row.data
    return Job(
        row.text("title"),
        row.text("summary", needed=False),
        row.word("checklist"),
        row.word("sheet" if is_sheet else "example"),
        is_sheet,
        row.number("order"),
        row.place(),
    )


class _Table:
    def __init__(self, document: Document, data: Mapping[str, Any], path: KeyPath, *keys: str) -> None:
        if problems := document.unknown_keys(data, keys, *path):
            raise KuicheckError(*problems)
        self._document, self.data, self._path = document, data, path

    def place(self, *key: str) -> Place:
        return self._document.place(*self._path, *key)

    def _wrong(self, key: str, example: str) -> KuicheckError:
        return error(
            f"`{key}` is absent or malformed.",
            f"`{key}` がないか、書き方が違います。",
            self.place(key),
            Text(f"Write it like `{example}`.", f"`{example}` のように書いてください。"),
        )

    def word(self, key: str) -> str:
        if not (isinstance(value := self.data.get(key), str) and value):
            raise self._wrong(key, f'{key} = "..."')
        return value

    def number(self, key: str) -> float:
        if type(value := self.data.get(key, 0)) is not int:
            raise self._wrong(key, f"{key} = 1")
        return value

    def text(self, key: str, needed: bool = True) -> Text:
        value = self.data.get(key)
        if value is None and not needed:
            return NO_TEXT
        value = {"en": value} if isinstance(value, str) else value
        is_worded = isinstance(value, dict) and all(isinstance(each, str) for each in value.values())
        if not (value and is_worded and set(value) <= {"en", "ja"}):
            raise self._wrong(key, f'{key} = {{ en = "...", ja = "..." }}')
        return Text(value.get("en", ""), value.get("ja", ""))

    def rows(self, key: str, *keys: str) -> Iterator["_Table"]:
        rows = self.data.get(key, [])
        if not (isinstance(rows, list) and all(isinstance(row, dict) for row in rows)):
            raise self._wrong(key, f"[[{key}]]")
        return (_Table(self._document, row, (*self._path, key, at), *keys) for at, row in enumerate(rows))
