"""A file of a pack, held in memory with the edition that it belongs to."""

from dataclasses import dataclass

from kuicheck.parser.files.decoding import content_hash


@dataclass(frozen=True)
class PackFile:
    name: str
    """What messages and reports call it."""
    data: bytes
    pack: str = ""
    edition: str = ""

    @property
    def hash(self) -> str:
        return content_hash(self.data)
