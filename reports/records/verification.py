"""Runs the inputs that a JSON report records again, and compares hashes and results."""

import json
import math
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kuicheck.engine.audit import audit_design
from kuicheck.engine.verdicts import overall
from kuicheck.engine.version import VERSION
from kuicheck.parser.borings.soil_names import SHIPPED_TABLE
from kuicheck.parser.designs.design_files import design_from_mapping, read_design
from kuicheck.parser.errors import KuicheckError, Place, Problem, error
from kuicheck.parser.files.decoding import content_hash, decode, read_bytes
from kuicheck.parser.packs.catalog import Catalog
from kuicheck.parser.text import Text
from kuicheck.reports.records.audit_json import REPORT_FORMAT, Json, audit_json

LARGEST_FILE = 1 << 30
TOLERANCE = 1e-6
"""Machines differ in the last bits of an analysis."""

_NOISE = 1e-15
_SHIPPED = {f"kuicheck/{SHIPPED_TABLE.name}": SHIPPED_TABLE}
_RESULTS = {
    "inputs": ("value", "unit", "origin", "typed"),
    "values": ("value", "unit", "origin"),
    "checks": ("verdict", "ratio", "demand", "limit", "rows", "sign_off"),
    "reported": ("verdict", "agrees", "reported", "computed", "sign_off"),
    "analyses": ("results",),
}
_WRITE_ONE = Text(
    "Write one with `kuicheck check DESIGN -o report.json`.",
    "`kuicheck check 設計ファイル -o report.json` で作成してください。",
)


@dataclass(frozen=True)
class Hash:
    kind: str
    """`pack`, `table`, `design` or `file`."""
    name: str
    recorded: str | None
    found: str | None
    """None if it is not there now."""

    @property
    def state(self) -> str:
        if self.found is None and self.kind in ("design", "file"):
            return "not_found"
        return "same" if self.found == self.recorded else "differs"


@dataclass(frozen=True)
class Difference:
    case: str
    path: str
    recorded: Any
    found: Any


@dataclass
class Verification:
    version: str
    recorded_verdict: str
    verdict: str
    hashes: list[Hash] = field(default_factory=list)
    differences: list[Difference] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    """About the rules that it was run with."""

    @property
    def outcome(self) -> str:
        if self.differences:
            return "results_differ"
        return "hashes_differ" if any(item.state == "differs" for item in self.hashes) else "stands"

    def as_json(self) -> Json:
        return {
            "format": 1,
            "outcome": self.outcome,
            "verdict": {"recorded": self.recorded_verdict, "found": self.verdict},
            "version": {"recorded": self.version, "found": VERSION},
            "hashes": [vars(item) | {"state": item.state} for item in self.hashes],
            "differences": list(map(vars, self.differences)),
            "notices": [notice.as_json() for notice in self.notices],
        }


def verify(path: Path, catalog: Catalog, design: Path | None = None) -> Verification:
    """`design` is the design file, if it is neither beside the report nor where the report says."""
    report = _read_report(path)
    provenance = report["provenance"]
    design = design or _find(provenance["design"]["name"], path.parent)
    folder = design.parent if design else path.parent
    hashes = [
        Hash(
            "design", str(design or provenance["design"]["name"]), provenance["design"]["hash"], _hash(design)
        )
    ]
    hashes += [
        Hash("file", name, digest, _hash(_SHIPPED.get(name) or _local(folder, name)))
        for name, digest in provenance["files"].items()
    ]
    again = _run_again(report["record"], path, folder, catalog)
    hashes += _rule_hashes(provenance, again["provenance"])
    differences = list(_differences(report, again))
    if all(item.state == "same" for item in hashes if item.kind == "pack"):
        shipped = ([pack.get("shipped") for pack in side["provenance"]["packs"]] for side in (report, again))
        differences += _compared("", "provenance.packs.shipped", *shipped)
    if not differences and design and design.suffix == ".toml" and hashes[0].state == "same":
        differences = _against_file(report, design, hashes, catalog)
    notices = [Text(**notice) for notice in again["notices"]]
    return Verification(
        provenance["version"], report["verdict"], again["verdict"], hashes, differences, notices
    )


def _read_report(path: Path) -> Json:
    place = Place(str(path))

    def refuse_constant(word: str) -> None:
        raise ValueError(word)

    data = read_bytes(path, LARGEST_FILE)
    try:
        report = json.loads(decode(data, str(path)), parse_constant=refuse_constant)
    except (ValueError, RecursionError, KuicheckError) as failure:
        place = Place(str(path), getattr(failure, "lineno", 0), getattr(failure, "colno", 0))
        raise error(
            "The file is not a JSON report.", "JSON 形式の報告書ではありません。", place, _WRITE_ONE
        ) from None
    if (
        isinstance(report, dict)
        and isinstance(report.get("format"), int)
        and report["format"] > REPORT_FORMAT
    ):
        remedy = Text("Update kuicheck.", "kuicheck を更新してください。")
        raise error("The report is of a newer format.", "新しい形式の報告書です。", place, remedy)
    if lacking := _lacking(report, _SHAPE, "report"):
        raise error(
            f"This is not a whole report: `{lacking}` is absent or malformed.",
            f"報告書として読めません。`{lacking}` がないか、形式が正しくありません。",
            place,
            _WRITE_ONE,
        )
    return dict(report)


_ANY_KEY = "*"
_SHAPE: Json = {
    "format": int,
    "verdict": str,
    "record": dict,
    "cases": [{"id": str, "verdict": str, "problems": list, **{part: {_ANY_KEY: dict} for part in _RESULTS}}],
    "provenance": {
        "version": str,
        "design": {"name": str, "hash": str},
        "packs": [{"name": str, "edition": str, "hash": str}],
        "tables": {_ANY_KEY: str},
        "files": {_ANY_KEY: str},
    },
}


def _lacking(value: Any, shape: Any, path: str) -> str:
    """The path of the first part that does not have the shape."""
    kind: type = shape if isinstance(shape, type) else type(shape)
    if not isinstance(value, kind):
        return path
    parts: list[tuple[Any, Any, str]] = []
    if isinstance(shape, list) and isinstance(value, list):
        parts = [(item, shape[0], f"{path}[{index}]") for index, item in enumerate(value)]
    elif isinstance(shape, dict) and isinstance(value, dict):
        keys = value if _ANY_KEY in shape else shape
        parts = [(value.get(key), shape.get(_ANY_KEY) or shape[key], f"{path}.{key}") for key in keys]
    return next(filter(None, (_lacking(*part) for part in parts)), "")


def _local(folder: Path, name: str) -> Path | None:
    """A report comes from someone else, so a name in it may not reach another machine."""
    name = name.replace("\\", "/")
    try:
        return folder / name if not name.startswith("//") and (folder / name).is_file() else None
    except (OSError, ValueError):
        return None


def _find(name: str, folder: Path) -> Path | None:
    bare = name.replace("\\", "/").rpartition("/")[2]
    return _local(folder, bare) or _local(folder, name) or _local(Path(), name)


def _hash(path: Path | None) -> str | None:
    return content_hash(read_bytes(path, LARGEST_FILE)) if path else None


def _files_named(value: Any, depth: int = 0) -> Iterator[str]:
    if isinstance(value, dict) and isinstance(value.get("file"), str):
        yield value["file"]
    elif isinstance(value, dict | list) and depth < 6:
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _files_named(inner, depth + 1)


def _run_again(record: Json, path: Path, folder: Path, catalog: Catalog) -> Json:
    files = {}
    for name in dict.fromkeys(_files_named(record)):
        if (found := _local(folder, name)) is None:
            remedy = Text(
                "Put it where the design names it, and give the design file with --design.",
                "設計ファイルが指す場所に置き、--design で設計ファイルを指定してください。",
            )
            raise error(
                f"The inputs need the file `{name}`.",
                f"再計算にはファイル `{name}` が必要です。",
                Place(str(path)),
                remedy,
            )
        files[name] = read_bytes(found, LARGEST_FILE)
    try:
        return audit_json(audit_design(design_from_mapping(record, files), catalog, lenient=True))
    except KuicheckError as failure:
        lead = Problem(
            Text(
                "The recorded inputs cannot be run with the rules at hand.",
                "記録された入力を現在の規則では再計算できません。",
            ),
            Place(str(path)),
            Text(
                "If the report used your own packs, add --rules DIR.",
                "利用者のパックを使った報告書には --rules を指定してください。",
            ),
        )
        raise KuicheckError(lead, *failure.problems) from None


def _rule_hashes(recorded: Json, found: Json) -> Iterator[Hash]:
    packs = [
        {f"{pack['name']}@{pack['edition']}": pack["hash"] for pack in side["packs"]}
        for side in (recorded, found)
    ]
    for kind, (then, now) in (("pack", packs), ("table", [recorded["tables"], found["tables"]])):
        yield from (Hash(kind, name, then.get(name), now.get(name)) for name in then | now)


def _against_file(report: Json, path: Path, hashes: list[Hash], catalog: Catalog) -> list[Difference]:
    """The record must also be what the file with that hash says."""
    if any(item.state != "same" for item in hashes):
        return []
    found = audit_json(audit_design(read_design(path, report["record"]["checklist"]), catalog, lenient=True))
    recorded = {case["id"] for case in report["cases"]}
    cases = [case for case in found["cases"] if case["id"] in recorded]
    return list(_differences(report, {"cases": cases, "verdict": overall(case["verdict"] for case in cases)}))


def _differences(recorded: Json, found: Json) -> Iterator[Difference]:
    if recorded["verdict"] != found["verdict"]:
        yield Difference("", "verdict", recorded["verdict"], found["verdict"])
    ids = [[case["id"] for case in side["cases"]] for side in (recorded, found)]
    if ids[0] != ids[1]:
        yield Difference("", "cases", *ids)
        return
    for then, now in zip(recorded["cases"], found["cases"], strict=True):
        yield from _compared(then["id"], "verdict", then["verdict"], now["verdict"])
        for part, keys in _RESULTS.items():
            for name in then[part] | now[part]:
                pair = (side[part].get(name) for side in (then, now))
                a, b = (None if item is None else {key: item.get(key) for key in keys} for item in pair)
                yield from _compared(then["id"], f"{part}.{name}", a, b)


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
