"""An office's own file, in which engineers record the clauses and tables that they compared with the printed document."""

import datetime
import hashlib
import json
import os
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.files.decoding import decode, read_bytes
from kuicheck.parser.files.toml_files import Document, check_format, read_toml
from kuicheck.parser.text import Text

FORMAT = 1
VARIABLE = "KUICHECK_CONFIRMATIONS"
LARGEST_FILE = 1 << 24
KINDS = {"clause": Text("clause", "条項"), "table": Text("table", "表")}

_KEYS = {
    "confirmations": ("pack", "kind", "name", "by", "date", "printing", "recorded", "content", "seal"),
    "withdrawals": ("seal", "by", "date"),
}
_START = f"# Written by kuicheck. An entry that is edited no longer counts.\nformat = {FORMAT}\n"
_RESTORE = Text(
    "Restore the file from a copy, or move it away and record again.",
    "ファイルを控えから戻すか、別の場所へ移してから記録し直してください。",
)


class Subject(NamedTuple):
    pack: str
    """As `pack@edition`."""
    kind: str
    name: str


@dataclass(frozen=True)
class Confirmation:
    pack: str
    kind: str
    name: str
    by: str
    date: str
    printing: str
    recorded: str
    """The moment of writing, which tells it from an earlier one that was withdrawn."""
    content: str
    """The digest of the rules as they were."""
    seal: str = ""
    """The digest of all the above. It catches an edit, and is no signature."""
    place: Place | None = field(default=None, compare=False)

    @property
    def subject(self) -> Subject:
        return Subject(self.pack, self.kind, self.name)

    @property
    def is_intact(self) -> bool:
        return self.seal == self.sealed().seal

    def sealed(self) -> "Confirmation":
        said = json.dumps([text for key, text in self.as_entry().items() if key != "seal"])
        return replace(self, seal=hashlib.sha256(said.encode()).hexdigest()[:32])

    def as_entry(self) -> dict[str, str]:
        return {key: getattr(self, key) for key in _KEYS["confirmations"]}


@dataclass(frozen=True)
class Retraction:
    """The withdrawal of the confirmation that has this seal."""

    seal: str
    by: str
    date: str


@dataclass(frozen=True)
class Ledger:
    confirmations: tuple[Confirmation, ...] = ()
    retractions: tuple[Retraction, ...] = ()
    problems: tuple[Problem, ...] = ()
    """Why the file could not be read, in which case nothing in it counts."""

    def in_force(self) -> list[Confirmation]:
        withdrawn = {retraction.seal for retraction in self.retractions}
        return [c for c in dict.fromkeys(self.confirmations) if c.is_intact and c.seal not in withdrawn]

    def warnings(self) -> list[Problem]:
        message = Text(
            "A record of comparison with the printed document has been edited or copied, and does not count.",
            "原本照合の記録に、書き換えられたか複製されたものがあり、その記録は無効です。",
        )
        remedy = Text("Delete the entry, and record it again.", "その項目を削除し、記録し直してください。")
        edited = (each for each in self.confirmations if not each.is_intact)
        return [*self.problems, *(Problem(message, each.place, remedy) for each in edited)]


def office_file() -> Path | None:
    chosen = os.environ.get(VARIABLE, "").strip('" ')
    if chosen:
        path = Path(chosen)
        return None if chosen == "off" else path / "confirmations.toml" if os.path.isdir(path) else path
    import platformdirs

    return platformdirs.user_data_path("kuicheck", appauthor=False, roaming=True) / "confirmations.toml"


def office_ledger() -> Ledger:
    """A file that cannot be read stops no audit: it confirms nothing, and says so."""
    path = office_file()
    if path is None:
        return Ledger()
    try:
        if os.path.lexists(path):
            return read_ledger(read_bytes(path, LARGEST_FILE), str(path))
        if os.environ.get(VARIABLE) and not os.path.isdir(path.parent):
            remedy = Text(
                "Connect the drive, or correct KUICHECK_CONFIRMATIONS.",
                "ドライブに接続するか、KUICHECK_CONFIRMATIONS を直してください。",
            )
            raise error("There is no such folder.", "フォルダが見つかりません。", Place(str(path)), remedy)
    except KuicheckError as failure:
        lead = Text(
            "The records of comparison with the printed document cannot be read, so none counts. ",
            "原本照合の記録を読み込めないため、すべて無効としています。",
        )
        first = failure.problems[0]
        return Ledger(problems=(replace(first, message=lead + first.message),))
    return Ledger()


def read_ledger(data: bytes, name: str) -> Ledger:
    if not data.strip():
        return Ledger()
    try:
        document = read_toml(data, name)
    except KuicheckError as failure:
        raise KuicheckError(replace(failure.problems[0], remedy=_RESTORE)) from None
    return ledger_of(document)


def ledger_of(document: Document) -> Ledger:
    check_format(document, FORMAT)
    if problems := document.unknown_keys(document.data, ("format", *_KEYS)):
        remedy = Text(
            "A file of these records has only [[confirmations]] and [[withdrawals]].",
            "原本照合の記録のファイルに書けるのは [[confirmations]] と [[withdrawals]] だけです。",
        )
        raise KuicheckError(replace(problems[0], remedy=remedy))
    ledger = Ledger(
        tuple(Confirmation(**entry, place=place) for entry, place in _entries(document, "confirmations")),
        tuple(Retraction(**entry) for entry, _ in _entries(document, "withdrawals")),
    )
    seals = {each.seal for each in ledger.confirmations}
    for index, retraction in enumerate(ledger.retractions):
        # Were its seal mistyped, the record that it withdrew would count again.
        if retraction.seal not in seals:
            raise error(
                "This withdrawal names no record in the file.",
                "この取消しに対応する記録がファイルにありません。",
                document.place("withdrawals", index, "seal"),
                Text(
                    "If the record was deleted, delete its withdrawal too. ",
                    "記録を削除した場合は、この取消しも削除してください。",
                )
                + _RESTORE,
            )
    return ledger


def _entries(document: Document, table: str) -> Iterator[tuple[dict[str, str], Place]]:
    entries, keys = document.data.get(table, []), _KEYS[table]
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        raise error(
            f"`{table}` must be [[{table}]] blocks.",
            f"`{table}` は [[{table}]] の形でなければなりません。",
            document.key_place(table),
            _RESTORE,
        )
    for index, entry in enumerate(entries):
        if problems := document.unknown_keys(entry, keys, table, index):
            raise KuicheckError(replace(problems[0], remedy=_RESTORE))
        texts = {key: _text(entry.get(key)) for key in keys}
        for key in (key for key, text in texts.items() if not text):
            raise error(
                f"`{key}` is absent or malformed.",
                f"`{key}` がないか、書き方が違います。",
                document.place(table, index, key),
                _RESTORE,
            )
        yield texts, document.key_place(table, index)


def _text(value: Any) -> str:
    return tidied(str(value)) if isinstance(value, str | int | datetime.date) else ""


def tidied(text: str) -> str:
    """One line, in the one form that an editor or another system leaves alone."""
    letters = (" " if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)
    return " ".join(unicodedata.normalize("NFC", "".join(letters)).split())


def with_entries(data: bytes, name: str, entries: Iterable[Confirmation | Retraction]) -> bytes:
    """The file with those added that it lacks, and nothing else in it changed."""
    old = read_ledger(data, name)
    known, lines = {*old.confirmations, *old.retractions}, list[str]()
    for entry in (entry for entry in dict.fromkeys(entries) if entry not in known):
        table = "confirmations" if isinstance(entry, Confirmation) else "withdrawals"
        lines += ["", f"[[{table}]]"]
        lines += [f"{key} = {json.dumps(getattr(entry, key), ensure_ascii=False)}" for key in _KEYS[table]]
    start = decode(data, name) if data.strip() else _START
    new = "\n".join([start.rstrip(), *lines, ""]).encode()
    read_ledger(new, name)
    return new
