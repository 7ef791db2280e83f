"""A draft is a design as the page holds it: the tables of a design file, with every value as text.

The page audits the very TOML that it offers for download, so the two cannot differ.
"""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

import tomlkit

from kuicheck.engine.binding import entries
from kuicheck.engine.program.compiled import Program, Variable
from kuicheck.parser.arithmetic import worked_out
from kuicheck.parser.designs.design import Case, Design
from kuicheck.parser.designs.design_files import DESIGN_FORMAT
from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files.toml_files import Document, KeyPath
from kuicheck.web.jobs import Json


def toml_of(draft: Mapping[str, Any]) -> bytes:
    document = tomlkit.document()
    document.add("format", DESIGN_FORMAT)
    # TOML wants a table's plain values before the tables within it.
    for key, value in _ordered({key: value for key, value in draft.items() if key != "format"}).items():
        document.add(key, value)
    return tomlkit.dumps(document).encode(errors="replace")


def _ordered(value: Any, in_row: bool = False) -> Any:
    """A load case keeps its own empty table, which takes the shared one away."""
    if isinstance(value, list):
        return [_ordered(item, in_row=True) for item in value]
    if not isinstance(value, Mapping):
        return tomlkit.string(value, multiline=True) if isinstance(value, str) and "\n" in value else value
    empty: tuple[Any, ...] = (None, {}) if in_row else (None, [], {})
    kept = [(key, _ordered(item)) for key, item in value.items() if item not in empty]
    return dict(sorted(kept, key=lambda pair: isinstance(pair[1], dict | list)))


def paths_by_line(document: Document) -> dict[int, KeyPath]:
    """The entry of the draft that each line of its TOML holds."""
    found: dict[int, KeyPath] = {}
    for path, value in walk(document.data):
        if not isinstance(value, dict | list):
            found.setdefault(document.place(*path).line, path)
    return found


def walk(value: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    yield path, value
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from walk(item, (*path, key))


def worked_entries(draft: Json) -> dict[str, str]:
    """The result of each entry that is arithmetic, by what was typed."""
    results = {}
    for typed in {value for _, value in walk(draft) if isinstance(value, str)}:
        with contextlib.suppress(KuicheckError):
            if worked := worked_out(typed):
                results[typed] = worked.text
    return results


def draft_of(document: Document, design: Design, program: Program) -> Json:
    """With labels turned into names, so that each entry finds its field. What is unknown stays as typed."""
    draft: Json = _as_text(document.data)
    draft.pop("format", None)
    if isinstance(draft.get("project"), dict):
        draft["project"] = design.project.as_entry()
    draft["inputs"] = _by_name(draft.get("inputs", {}), program, "")
    draft["cases"] = [_by_name(case, program, "") for case in draft.get("cases", []) if case]
    for part, case in zip([draft, *draft["cases"]], [design.shared, *design.cases], strict=True):
        _tidy_tables(part, case, program)
    return draft


def _tidy_tables(part: Json, case: Case, program: Program) -> None:
    for rows in program.child_tables.keys() & case.tables.keys() & part.keys():
        part[rows] = [_by_name(row, program, rows) for row in part[rows]]
    if "reported" in part:
        part["reported"] = {key: entry.text for key, entry in case.reported.items()}


def _as_text(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _as_text(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    return str(value).lower() if isinstance(value, bool) else str(value)


def _by_name(typed: Json, program: Program, rows: str) -> Json:
    known = entries.input_spellings(program, rows)
    named: Json = {}
    for key, value in typed.items():
        name = entries.find_spelt(key, known)
        short = name.rpartition(".")[2] if name else key
        if name is None or (short != key and (short in typed or short in named)):
            named[key] = value
        else:
            named[short] = _option(program.variables[name], value)
    return named


def _option(variable: Variable, typed: Any) -> Any:
    if not isinstance(typed, str):
        return typed
    if variable.kind.tag == "boolean":
        return _as_text(entries.TRUTH_WORDS.get(entries.folded(typed), typed))
    return entries.find_option(variable, typed) or typed
