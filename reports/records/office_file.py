"""Adds to the office's file of comparisons with the printed document."""

import contextlib
import os
import threading
from collections.abc import Iterable
from pathlib import Path

from kuicheck.parser.errors import KuicheckError, error
from kuicheck.parser.files.decoding import read_bytes
from kuicheck.parser.packs import confirmations
from kuicheck.parser.packs.confirmations import Confirmation, Retraction
from kuicheck.parser.text import Text
from kuicheck.reports.atomic import write_atomically

_writing = threading.Lock()


def office_path() -> Path:
    if (path := confirmations.office_file()) is None:
        raise error(
            "Records of comparison are switched off.",
            "原本照合の記録は使わない設定になっています。",
            None,
            Text("Unset KUICHECK_CONFIRMATIONS.", "KUICHECK_CONFIRMATIONS の設定を解除してください。"),
        )
    return path


def add_entries(entries: Iterable[Confirmation | Retraction]) -> Path:
    path = office_path()
    with _writing:
        # A folder that the office named is not made, since its absence means a slip or a lost drive.
        if not os.environ.get(confirmations.VARIABLE):
            with contextlib.suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
        old = read_bytes(path, confirmations.LARGEST_FILE) if os.path.lexists(path) else b""
        write_atomically(path.resolve(), confirmations.with_entries(old, str(path), entries))
    return path


def take_in(data: bytes, name: str) -> int:
    """Adds a colleague's records and withdrawals, and returns how many were new."""
    theirs, ours = confirmations.read_ledger(data, name), confirmations.office_ledger()
    if edited := theirs.warnings():
        raise KuicheckError(*edited)
    entries: list[Confirmation | Retraction] = [*theirs.confirmations, *theirs.retractions]
    add_entries(entries)
    return len(set(entries) - {*ours.confirmations, *ours.retractions})
