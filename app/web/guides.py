"""A pack's `page.toml`: what the page offers a newcomer. It has no part in any result."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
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
_KEYS = ("format", "name", "jobs", "forms", "load_cases", "examples")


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
class Step:
    title: Text
    takes: tuple[str, ...]
    """Names of inputs and child tables, which may hold a `*`, and rule files with their suffix."""


@dataclass(frozen=True)
class Preset:
    name: Text
    inputs: Mapping[str, str]
    is_usual: bool
    """A job's blank form starts with it."""


@dataclass(frozen=True)
class LoadCases:
    columns: tuple[str, ...] = ()
    """The inputs that usually differ between them."""
    presets: tuple[Preset, ...] = ()
    place: Place | None = None


@dataclass(frozen=True)
class Remarks:
    """On an example whose reported figures are a document's, and do not all agree."""

    note: Text
    reasons: Mapping[str, Text]
    """By figure, as in `layers.friction[2]`."""


@dataclass(frozen=True)
class Guide:
    name: Text
    """Of the pack, short enough for a button."""
    home: PackFolder
    jobs: tuple[Job, ...] = ()
    steps: Mapping[str, tuple[Step, ...]] = field(default_factory=dict)
    load_cases: Mapping[str, LoadCases] = field(default_factory=dict)
    """This and `steps` are by checklist."""
    remarks: Mapping[Path, Remarks] = field(default_factory=dict)

    @property
    def examples(self) -> Path:
        return self.home.examples


def guide_of(catalog: Catalog, folder: PackFolder) -> Guide:
    for edition in _possible_homes(catalog, folder):
        if (path := edition.path / FILE_NAME).is_file():
            document = _document(read_bytes(path, limits.RULE_FILE_BYTES), str(path))
            check_format(document, GUIDE_FORMAT)
            return _guide(_Table(document, document.data, (), *_KEYS), edition)
    return Guide(NO_TEXT, folder)


@functools.lru_cache(maxsize=32)
def _document(content: bytes, name: str) -> Document:
    """The first page asks for every pack's in each of its requests."""
    return read_toml(content, name)


def _possible_homes(catalog: Catalog, folder: PackFolder) -> Iterator[PackFolder]:
    """The edition and those of its pack that it extends, each before the shipped one whose place it takes."""
    for each in catalog.lineage(folder):
        if each.edition.name == folder.edition.name:
            yield each
            if not each.edition.shipped and (shipped := Catalog().folders.get(each.edition.id)):
                yield shipped


def _guide(top: "_Table", folder: PackFolder) -> Guide:
    jobs = top.rows("jobs", "title", "summary", "checklist", "example", "sheet", "order")
    forms = top.rows("forms", "checklists", "steps")
    cases = top.rows("load_cases", "checklists", "columns", "presets")
    examples = top.rows("examples", "file", "note", "differences")
    return Guide(
        top.text("name", needed=False),
        folder,
        tuple(map(_job, jobs)),
        {name: _steps(row) for row in forms for name in row.words("checklists")},
        {name: _load_cases(row) for row in cases for name in row.words("checklists")},
        {folder.examples / row.word("file"): _remarks(row) for row in examples},
    )


def usable_guide(catalog: Catalog, folder: PackFolder) -> Guide:
    """An empty one in place of a faulty one, whose fault the first page reports."""
    try:
        return guide_of(catalog, folder)
    except KuicheckError:
        return Guide(NO_TEXT, folder)


def _steps(row: "_Table") -> tuple[Step, ...]:
    return tuple(
        Step(step.text("title"), step.words("takes")) for step in row.rows("steps", "title", "takes")
    )


def _load_cases(row: "_Table") -> LoadCases:
    presets = tuple(
        Preset(preset.text("name"), preset.entries("inputs"), not preset.flag("optional"))
        for preset in row.rows("presets", "name", "inputs", "optional")
    )
    columns = dict.fromkeys([*(name for preset in presets for name in preset.inputs), *row.words("columns")])
    return LoadCases(tuple(columns), presets, row.place())


def _remarks(row: "_Table") -> Remarks:
    differences = row.rows("differences", "figures", "reason")
    reasons = {figure: each.text("reason") for each in differences for figure in each.words("figures")}
    return Remarks(row.text("note"), reasons)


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

    def words(self, key: str) -> tuple[str, ...]:
        value = self.data.get(key)
        if not (isinstance(value, list) and all(isinstance(each, str) for each in value)):
            raise self._wrong(key, f'{key} = ["...", "..."]')
        return tuple(value)

    def entries(self, key: str) -> dict[str, str]:
        value = self.data.get(key, {})
        if not (isinstance(value, dict) and all(isinstance(each, str | int) for each in value.values())):
            raise self._wrong(key, f'{key} = {{ name = "..." }}')
        return {name: str(each).lower() if type(each) is bool else str(each) for name, each in value.items()}

    def flag(self, key: str) -> bool:
        if type(value := self.data.get(key, False)) is not bool:
            raise self._wrong(key, f"{key} = true")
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
