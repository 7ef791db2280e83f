"""A design as its author typed it, before any checklist gives the entries a meaning."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from kuicheck.parser.errors import Place
from kuicheck.parser.named_files import Folder
from kuicheck.parser.text import NO_TEXT, Text

if TYPE_CHECKING:
    from kuicheck.parser.boring_use import BoringUse


@dataclass(frozen=True)
class Entry:
    text: str
    place: Place
    key_place: Place | None = None
    settings: Mapping[str, str] = field(default_factory=dict)
    """For an entry that names a file: how to read it."""
    note: Text = NO_TEXT
    """For an entry that was not simply typed: how it follows from what stands at `place`."""


Entries = dict[str, Entry]


@dataclass(frozen=True)
class ChildTable:
    rows: tuple[Entries, ...]
    place: Place


@dataclass(frozen=True)
class SignOff:
    kind: str
    """`check` or `reported`."""
    name: str
    by: str
    date: str
    reason: str
    place: Place
    case: str = ""
    """The one case that it holds for; empty for all."""


@dataclass(frozen=True)
class Case:
    """What is given for one case, or for all of them. An entry with no text takes a shared one away."""

    id: str
    inputs: Entries = field(default_factory=dict)
    tables: dict[str, ChildTable] = field(default_factory=dict)
    reported: Entries = field(default_factory=dict)
    """A figure for one row of a child table is named like `layers.friction[2]`."""


@dataclass(frozen=True)
class Design:
    name: str
    title: str
    checklist: Entry
    shared: Case
    cases: tuple[Case, ...] = ()
    sign_offs: tuple[SignOff, ...] = ()
    date: datetime.date | None = None
    tolerance: float | None = None
    hash: str = ""
    folder: Folder = None
    """Where the files that it names are. None forbids reading any."""
    boring: "BoringUse | None" = None

    @property
    def files(self) -> dict[str, str]:
        """The hash of each further file that it rests on, by name."""
        if self.boring is None:
            return {}
        return {self.boring.log.file: self.boring.log.hash} | {
            file.name: file.hash for file in self.boring.names.files
        }
