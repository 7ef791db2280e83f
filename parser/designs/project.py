"""What a design says for its cover. No rule reads it, and no sign-off is tied to it."""

from dataclasses import dataclass, field
from typing import Any

from kuicheck.parser.text import Text

PROJECT_LABELS = {
    "name": Text("Project", "業務名"),
    "structure": Text("Structure", "構造物名"),
    "client": Text("Client", "発注者"),
    "contractor": Text("Contractor", "受注者"),
}
SIGNER_LABELS = {"role": Text("Role", "役割"), "name": Text("Name", "氏名")}


@dataclass(frozen=True)
class Signer:
    role: str = ""
    name: str = ""


@dataclass(frozen=True)
class Project:
    particulars: dict[str, str] = field(default_factory=dict)
    """Those of `PROJECT_LABELS` that are given."""
    signers: tuple[Signer, ...] = ()

    def as_entry(self) -> dict[str, Any]:
        """As a design holds it."""
        signers = [{key: text for key, text in vars(signer).items() if text} for signer in self.signers]
        return {**self.particulars, **({"signers": signers} if signers else {})}
