"""What differs between a report and the same audit run again."""

import math
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.decisions import CASE_VERDICTS, case_verdicts
from kuicheck.engine.verdicts import overall, severity
from kuicheck.reports.records.audit_json import Json

TOLERANCE = 1e-6
"""Machines differ in the last bits of an analysis."""

_NOISE = 1e-15
_CITATION = ("pack", "edition")
_BASIS = (
    "clause",
    "refs",
    "label",
    "source",
    "symbol",
    "inputs",
    "defaults",
    "tables",
    "errata",
    "missing",
    "doubt",
)
_OF_ANY_RULES = ("title", "checklist")
_OF_THE_SAME_RULES = ("errata", "second_hand", "notices")

RESULTS = {
    "inputs": ("value", "unit", "origin", "typed"),
    "values": ("value", "unit", "origin"),
    "checks": ("verdict", "ratio", "demand", "limit", "rows", "sign_off", "settled_by"),
    "reported": ("verdict", "agrees", "reported", "computed", "sign_off"),
    "analyses": ("results",),
}


@dataclass(frozen=True)
class Difference:
    case: str
    path: str
    recorded: Any
    found: Any


@dataclass(frozen=True)
class Addition:
    """A check that the rules have gained since the report."""

    case: str
    check: str
    verdict: str


class Comparison:
    def __init__(self, recorded: Json, found: Json) -> None:
        hashes = [[pack["hash"] for pack in side["provenance"]["packs"]] for side in (recorded, found)]
        self._same_rules = hashes[0] == hashes[1]
        self._same_release = recorded["provenance"]["version"] == found["provenance"]["version"]
        self.additions: list[Addition] = []
        self.differences = list(self._run(recorded, found))

    def _run(self, recorded: Json, found: Json) -> Iterator[Difference]:
        ids = [[case["id"] for case in side["cases"]] for side in (recorded, found)]
        if ids[0] != ids[1]:
            yield from _compared("", "verdict", recorded["verdict"], found["verdict"])
            yield Difference("", "cases", *ids)
            return
        verdicts = []
        for then, now in zip(recorded["cases"], found["cases"], strict=True):
            verdicts.append(self._verdict_without_additions(then, now))
            yield from _compared(then["id"], "verdict", then["verdict"], verdicts[-1])
            yield from self._case(then, now)
        is_open = any(side["provenance"]["design"].get("unsettled") for side in (recorded, found))
        yield from _compared(
            "", "verdict", recorded["verdict"], overall([*verdicts, *["incomplete"] * is_open])
        )
        for key in (*_OF_ANY_RULES, *(_OF_THE_SAME_RULES if self._same_rules else ())):
            yield from _compared("", key, recorded.get(key), found[key])
        yield from _compared("", "project", recorded.get("project") or {}, found["project"])
        if self._same_rules and "confirmations" in recorded:
            yield from _compared("", "confirmations", recorded["confirmations"], found["confirmations"])
        if self._same_rules:
            yield from _compared("", "groups", recorded.get("groups") or [], found["groups"])
        packs = (
            [{key: pack.get(key) for key in ("name", "edition")} for pack in side["provenance"]["packs"]]
            for side in (recorded, found)
        )
        yield from _compared(
            "", "provenance.packs", next(packs), next(packs)[: len(recorded["provenance"]["packs"]) or 1]
        )
        if self._same_rules:
            shipped = (
                [pack.get("shipped") for pack in side["provenance"]["packs"]] for side in (recorded, found)
            )
            yield from _compared("", "provenance.packs.shipped", *shipped)

    def _verdict_without_additions(self, then: Json, now: Json) -> str:
        added = (
            {} if self._same_rules else {n: c for n, c in now["checks"].items() if n not in then["checks"]}
        )
        self.additions += [Addition(now["id"], name, check["verdict"]) for name, check in added.items()]
        kept = [
            *(check for name, check in now["checks"].items() if name not in added),
            *now["reported"].values(),
        ]
        return CASE_VERDICTS[
            case_verdicts([np.int8(severity(each["verdict"])) for each in kept] or [np.int8(0)], 1)[0]
        ]

    def _case(self, then: Json, now: Json) -> Iterator[Difference]:
        for part, keys in RESULTS.items():
            may_gain = not self._same_rules or (not self._same_release and part in ("values", "analyses"))
            for name in then[part] if may_gain and part != "reported" else then[part] | now[part]:
                pair = (self._kept(side[part].get(name), keys) for side in (then, now))
                yield from _compared(then["id"], f"{part}.{name}", *pair)

    def _kept(self, item: Json | None, results: tuple[str, ...]) -> Json | None:
        """Under other rules only the results count; under the same, so does all that they rest on."""
        if item is None:
            return None
        keys = (*results, *_CITATION, *(_BASIS if self._same_rules else ()))
        kept = {key: item.get(key) for key in keys}
        if not self._same_release and isinstance(kept.get("sign_off"), dict):
            kept["sign_off"] = {"outcome": "accepted", "tied": False} | item["sign_off"]
        return kept


def _compared(case: str, path: str, recorded: Any, found: Any) -> Iterator[Difference]:
    if isinstance(recorded, list) and isinstance(found, list):
        recorded, found = (dict(enumerate(side, start=1)) for side in (recorded, found))
    if isinstance(recorded, Mapping) and isinstance(found, Mapping):
        for key in {**recorded, **found}:
            # The wording of a reason may change from one release to the next.
            if key != "reasons":
                yield from _compared(case, f"{path}.{key}", recorded.get(key), found.get(key))
    elif not _same(recorded, found):
        yield Difference(case, path, recorded, found)


def _same(recorded: Any, found: Any) -> bool:
    if isinstance(recorded, float) and isinstance(found, float):
        return math.isclose(recorded, found, rel_tol=TOLERANCE, abs_tol=_NOISE)
    if isinstance(recorded, str) and isinstance(found, str):
        return unicodedata.normalize("NFC", recorded) == unicodedata.normalize("NFC", found)
    return bool(recorded == found)
