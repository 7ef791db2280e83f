"""One thing that a person typed, with its place."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from kuicheck.parser.errors import Place
from kuicheck.parser.text import NO_TEXT, Text

if TYPE_CHECKING:
    pass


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
