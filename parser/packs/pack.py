"""A pack's statements, tables and register, after any amendments."""

from dataclasses import dataclass

from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.language.outlines import Outline
from kuicheck.parser.language.statements import Checklist, Clause, Erratum, Item, Undoubted, Withdrawal
from kuicheck.parser.language.syntax import Name
from kuicheck.parser.packs.editions import Edition


@dataclass(frozen=True)
class Pack:
    edition: Edition
    files: dict[str, list[Item]]
    """Statements by rule file, named without `.rules`."""
    clauses: list[Clause]
    checklists: dict[str, Checklist]
    errata: dict[str, Erratum]
    tables: dict[str, PackFile]
    registers: list[PackFile]
    withdrawals: list[Withdrawal]
    undoubted: list[Undoubted]
    withdrawn: list[Item]
    """What the withdrawals took away."""
    uses: dict[str, tuple[Name, ...]]
    """By rule file, those that it borrows."""
    applicable: dict[str, Checklist]
    """Its checklists with the withdrawn ones, which another may still apply."""
    outlines: dict[str, Outline]
    """By checklist."""
    everyday_names: list[PackFile]

    @property
    def items(self) -> list[Item]:
        return [item for items in self.files.values() for item in items]
