"""A file of a pack, held in memory with the edition that it belongs to."""

from kuicheck.parser.files.decoding import content_hash
from kuicheck.parser.frozen import frozen


@frozen
class PackFile:
    name: str
    """What messages and reports call it."""
    data: bytes
    pack: str = ""
    edition: str = ""

    @property
    def hash(self) -> str:
        return content_hash(self.data)
