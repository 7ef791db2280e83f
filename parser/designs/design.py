"""A design as its author typed it, before any checklist gives the entries a meaning."""

import datetime
import textwrap
from dataclasses import dataclass, field

from kuicheck.parser.borings.use import BoringUse
from kuicheck.parser.designs.project import Project
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import Place, Problem
from kuicheck.parser.files.named_files import Folder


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
    rejected: bool = False
    tie: frozenset[str] = frozenset()
    """A digest of the inputs of each case that it was given on. With none, it holds whatever they are."""

    def as_entry(self) -> dict[str, str]:
        """As a design holds it."""
        entry = {
            self.kind: self.name,
            "case": self.case,
            "by": self.by,
            "date": self.date,
            "reason": self.reason,
        }
        entry |= {"outcome": "rejected"} if self.rejected else {}
        return entry | (
            {"tied_to": "\n".join(textwrap.wrap(" ".join(sorted(self.tie)), 100))} if self.tie else {}
        )


@dataclass(frozen=True)
class Case:
    """What is given for one case, or for all of them. An entry with no text takes a shared one away."""

    id: str
    inputs: Entries = field(default_factory=dict)
    tables: dict[str, ChildTable] = field(default_factory=dict)
    reported: Entries = field(default_factory=dict)
    """A figure for one row of a child table is named like `layers.friction[2]`."""
    types: tuple[Entry, ...] = ()
    """The names of the types whose inputs it has yet to take."""
    group: str = ""


@dataclass(frozen=True)
class CaseTableUse:
    """The file that holds a design's load cases, and how to read it."""

    file: Entry
    sheet: str = ""
    decimal: str = ""
    group: str = ""
    types: tuple[str, ...] = ()
    """This and `group` are headings of columns."""
    hash: str = ""
    """Empty until its rows are among the design's cases."""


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
    boring: BoringUse | None = None
    part: str = ""
    """`cases` for some of a design's load cases, or `rows` for rows of a table, each of which is a design."""
    types: dict[str, Case] = field(default_factory=dict)
    """Named blocks of inputs, until they are merged into the cases."""
    case_table: CaseTableUse | None = None
    warnings: tuple[Problem, ...] = ()
    project: Project = field(default_factory=Project)
    sources: dict[str, str] = field(default_factory=dict)
    """The hashes of the files that a table or a sheet was read with."""
    sheets: tuple[str, ...] = ()
    """For a designer's own calculation, the titles of the sheets that were read."""
    unsettled: tuple[Problem, ...] = ()
    """Its lines that may be inputs and were not read. With any, the design is not `ok`."""

    @property
    def files(self) -> dict[str, str]:
        """The hash of each further file that it rests on, by name."""
        files = self.sources | ({self.case_table.file.text: self.case_table.hash} if self.case_table else {})
        if self.boring is None:
            return files
        files[self.boring.log.file] = self.boring.log.hash
        return files | {file.name: file.hash for file in self.boring.names.files}
