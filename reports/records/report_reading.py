"""Reads a JSON report, which may come from anyone."""

import json
from pathlib import Path
from typing import Any

from kuicheck.parser.errors import KuicheckError, Place, error
from kuicheck.parser.files.decoding import decode, read_bytes
from kuicheck.parser.text import Text
from kuicheck.reports.records.audit_json import REPORT_FORMAT, Json
from kuicheck.reports.records.comparison import RESULTS

LARGEST_FILE = 1 << 30

_WRITE_ONE = Text(
    "Write one with `kuicheck check DESIGN -o report.json`.",
    "`kuicheck check 設計ファイル -o report.json` で作成してください。",
)


def read_report(path: Path) -> Json:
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
    "checklist": str,
    "record": dict,
    "cases": [{"id": str, "verdict": str, "problems": list, **{part: {_ANY_KEY: dict} for part in RESULTS}}],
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
