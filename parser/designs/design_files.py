"""Reads a design from TOML, or from a mapping of the same shape."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from kuicheck.parser.designs.design import Case, CaseTableUse, ChildTable, Design, SignOff
from kuicheck.parser.designs.job_files import is_job, read_job, refuse_archive
from kuicheck.parser.designs.project import PROJECT_LABELS, SIGNER_LABELS, Project, Signer
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import KuicheckError, Place, Problem, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size, content_hash, normalise, read_bytes
from kuicheck.parser.files.named_files import Folder
from kuicheck.parser.files.toml_files import Document, KeyPath, check_format, read_toml
from kuicheck.parser.quantities import parse_quantity
from kuicheck.parser.text import NO_TEXT, Text

DESIGN_FORMAT = 1
LOOSEST_TOLERANCE = 0.01
TOP_KEYS = (
    "format",
    "title",
    "checklist",
    "date",
    "tolerance",
    "inputs",
    "cases",
    "reported",
    "sign_offs",
    "boring",
)
_LATER_KEYS = ("types", "case_table", "project")
"""As rows they are child tables, which a checklist may have under these names."""
_CASE_TABLE_KEYS = ("file", "sheet", "decimal", "group", "types")
_YEAR_BEFORE_ERA = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "昭和": 1925, "S": 1925}
_SIGN_OFF_KEYS = ("check", "reported", "case", "by", "date", "reason", "outcome", "tied_to")
_OUTCOMES = {"accepted": False, "rejected": True}


def read_design(path: Path, checklist: str | None = None) -> Design:
    if is_job(path.name):
        job = read_job(path)
        return parse_design(job.design, str(path), job.files, checklist)
    return parse_design(read_bytes(path, limits.DESIGN_FILE_BYTES), str(path), path.parent, checklist)


def parse_design(data: bytes, name: str, folder: Folder = None, checklist: str | None = None) -> Design:
    check_size(len(data), limits.DESIGN_FILE_BYTES, name)
    refuse_archive(data, name)
    document = read_toml(data, name)
    check_format(document, DESIGN_FORMAT)
    return _Reader(document).design(content_hash(data), folder, checklist)


def parse_sign_offs(data: bytes, name: str) -> tuple[SignOff, ...]:
    """Of a file that holds nothing else, as the one beside a table does."""
    check_size(len(data), limits.DESIGN_FILE_BYTES, name)
    document = read_toml(data, name)
    check_format(document, DESIGN_FORMAT)
    return _Reader(document).sign_offs_alone()


def design_from_mapping(
    data: Mapping[str, Any], folder: Folder = None, checklist: str | None = None
) -> Design:
    document = Document({"format": DESIGN_FORMAT, **data}, "design")
    check_format(document, DESIGN_FORMAT)
    digest = content_hash(repr(data).encode(errors="replace"))
    return _Reader(document).design(digest, folder, checklist)


def type_names(entry: Entry) -> list[Entry]:
    """`P1, F2` names two types."""
    names = (name.strip() for name in re.split("[,、]", normalise(entry.text)))
    return [Entry(name, entry.place) for name in names if name]


def no_such_case(name: str, ids: list[str], place: Place) -> Problem:
    message = Text(f"There is no case `{name}`.", f"ケース `{name}` はありません。")
    return Problem(message, place, suggest(name, ids))


def _is_rows(value: object) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(row, Mapping) for row in value)


def _alike(name: str) -> str:
    return re.sub(r"[\s_]+", "_", normalise(name).strip()).casefold()


def _in_western_years(date: str) -> str:
    """令和8年4月1日 and R8.4.1 are in 2026."""
    match = re.match(r"(令和|平成|昭和|[RHS])\s*([1-9]\d?|元)(?=[-/.年])", date)
    if match is None:
        return date
    year = _YEAR_BEFORE_ERA[match[1]] + (1 if match[2] == "元" else int(match[2]))
    return f"{year}{date[match.end() :]}"


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self._problems: list[Problem] = []

    def design(self, digest: str, folder: Folder, checklist: str | None) -> Design:
        data = self._document.data
        tables = {key: value for key, value in data.items() if key not in TOP_KEYS and _is_rows(value)}
        for key in data:
            if key not in (*TOP_KEYS, *_LATER_KEYS) and key not in tables:
                self._unknown_top_key(str(key))
        named = checklist or self._text(data.get("checklist"), ("checklist",))
        if not named:
            remedy = Text(
                'Add `checklist = "pack/checklist"`; `kuicheck rules` lists them.',
                '`checklist = "パック/チェックリスト"` を書いてください。一覧は `kuicheck rules` で表示できます。',
            )
            self._fault(
                "The design names no checklist.",
                "チェックリストが指定されていません。",
                ("checklist",),
                remedy,
            )
        shared = Case(
            "1",
            self._entries(data.get("inputs", {}), ("inputs",)),
            self._tables(tables, ()),
            self._reported(data.get("reported", {}), ("reported",)),
        )
        types = {} if "types" in tables else self._types(data.get("types", {}))
        has_table = "case_table" in data and "case_table" not in tables
        cases = self._cases(data.get("cases", []), bool(types))
        ids = None if has_table else [case.id for case in cases] or [shared.id]
        design = Design(
            self._document.name,
            self._text(data.get("title"), ("title",)),
            Entry(normalise(named), self._document.place("--checklist" if checklist else "checklist")),
            shared,
            cases,
            self._sign_offs(data.get("sign_offs", []), ids),
            self._date(data.get("date"), ("date",)),
            self._tolerance(data.get("tolerance")),
            digest,
            folder,
            types=types,
            case_table=self._case_table(data["case_table"]) if has_table else None,
            project=Project() if "project" in tables else self._project(data.get("project", {})),
        )
        if "boring" in data:
            from kuicheck.parser.designs.boring_settings import read_boring_use

            try:
                design = replace(design, boring=read_boring_use(self._document, self._entries, folder))
            except KuicheckError as failure:
                self._problems += failure.problems
        if self._problems:
            raise KuicheckError(*self._problems)
        return design

    def sign_offs_alone(self) -> tuple[SignOff, ...]:
        self._problems += self._document.unknown_keys(self._document.data, ("format", "sign_offs"))
        sign_offs = self._sign_offs(self._document.data.get("sign_offs", []), None)
        if self._problems:
            raise KuicheckError(*self._problems)
        return sign_offs

    def _fault(self, en: str, ja: str, path: KeyPath, remedy: Text = NO_TEXT) -> None:
        self._problems.append(Problem(Text(en, ja), self._document.place(*path), remedy))

    def _unknown_top_key(self, key: str) -> None:
        remedy = Text(
            "Put inputs under [inputs], and start each row of a child table with double brackets: [[layers]].",
            "入力は [inputs] の下に書き、地層などの表は [[layers]] のように二重の括弧で各行を始めてください。",
        )
        (problem,) = self._document.unknown_keys([key], TOP_KEYS)
        self._problems.append(
            Problem(problem.message, problem.place, suggest(key, TOP_KEYS + _LATER_KEYS, remedy))
        )

    def _text(self, value: object, path: KeyPath) -> str:
        if isinstance(value, Mapping | list | tuple | set):
            remedy = Text('Write one value, such as "800 mm".', '"800 mm" のように値を 1 つ書いてください。')
            self._fault(
                f"`{path[-1]}` must be a single value.",
                f"`{path[-1]}` には値を 1 つだけ書きます。",
                path,
                remedy,
            )
            return ""
        if isinstance(value, int) and value.bit_length() > 1024:
            return "inf"
        return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value).strip()

    def _table(self, value: object, path: KeyPath) -> Mapping[str, Any]:
        if isinstance(value, Mapping):
            return value
        remedy = Text(f"Start it with a line [{path[-1]}].", f"[{path[-1]}] の行で始めてください。")
        self._fault(f"`{path[-1]}` must be a table.", f"`{path[-1]}` は表の形で書きます。", path, remedy)
        return {}

    def _rows(self, value: Any, path: KeyPath) -> list[Mapping[str, Any]]:
        if _is_rows(value) and len(value) <= limits.CHILD_ROWS:
            return list(value)
        header = ".".join(part for part in path if isinstance(part, str))
        remedy = Text(
            f"Start each row with a line [[{header}]].", f"各行を [[{header}]] の行で始めてください。"
        )
        self._fault(
            f"`{path[-1]}` must be a list of at most {limits.CHILD_ROWS} rows.",
            f"`{path[-1]}` は {limits.CHILD_ROWS} 行までの行の並びで書きます。",
            path,
            remedy,
        )
        return []

    def _entry(self, value: object, path: KeyPath) -> Entry:
        places = self._document.place(*path), self._document.key_place(*path)
        if isinstance(value, Mapping) and "file" in value:
            settings = {str(key): self._text(setting, (*path, key)) for key, setting in value.items()}
            return Entry(settings.pop("file"), *places, settings)
        return Entry(self._text(value, path), *places)

    def _entries(self, value: object, path: KeyPath) -> Entries:
        return {str(key): self._entry(item, (*path, key)) for key, item in self._table(value, path).items()}

    def _tables(self, tables: Mapping[str, Any], path: KeyPath) -> dict[str, ChildTable]:
        return {
            name: ChildTable(
                tuple(
                    self._entries(row, (*path, name, index))
                    for index, row in enumerate(self._rows(rows, (*path, name)))
                ),
                self._document.key_place(*path, name),
            )
            for name, rows in tables.items()
        }

    def _reported(self, value: object, path: KeyPath, prefix: str = "") -> Entries:
        entries: Entries = {}
        for key, item in self._table(value, path).items():
            if isinstance(item, Mapping) and not prefix:
                entries |= self._reported(item, (*path, key), f"{key}.")
            elif isinstance(item, list | tuple):
                for number, figure in enumerate(item, start=1):
                    entries[f"{prefix}{key}[{number}]"] = self._entry(figure, (*path, key))
            else:
                entries[f"{prefix}{key}"] = self._entry(item, (*path, key))
        return entries

    def _project(self, value: object) -> Project:
        path = ("project", "signers")
        if not isinstance(value, Mapping):
            remedy = Text(
                'Start it with a line [project], and write `name = "…"` under that.',
                '[project] の行で始め、その下に `name = "業務名"` のように書いてください。',
            )
            self._fault("`project` must be a table.", "`project` は表の形で書きます。", path[:1], remedy)
            return Project()
        rows = enumerate(self._rows(value.get("signers", []), path))
        signers = (self._labelled(row, SIGNER_LABELS, (*path, index)) for index, row in rows)
        particulars = self._labelled(value, PROJECT_LABELS, path[:1], "signers")
        return Project(particulars, tuple(Signer(**signer) for signer in signers if signer))

    def _labelled(
        self, table: Mapping[str, Any], labels: Mapping[str, Text], path: KeyPath, *others: str
    ) -> dict[str, str]:
        """The texts that are given, each under its name or its label."""
        names = {_alike(word): name for name, label in labels.items() for word in (name, label.en, label.ja)}
        found: dict[str, str] = {}
        for key in (key for key in table if key not in others):
            name, place = names.get(_alike(str(key))), (*path, key)
            if name is None:
                (problem,) = self._document.unknown_keys([key], [], *path)
                known = ", ".join([*(f"{name} ({label.ja})" for name, label in labels.items()), *others])
                remedy = Text(f"The keys here are: {known}.", f"ここに書けるキー: {known}")
                if key in (*TOP_KEYS, *_LATER_KEYS):
                    remedy = Text("Move it above [project].", "[project] の行より上に移してください。")
                self._problems.append(replace(problem, remedy=remedy))
            elif name in found:
                remedy = Text("Remove one.", "一方を削除してください。")
                self._fault(f"`{name}` is given twice.", f"`{name}` が重複しています。", place, remedy)
            elif text := self._text(table[key], place):
                found[name] = text
        return {name: found[name] for name in labels if name in found}

    def _types(self, value: object) -> dict[str, Case]:
        types: dict[str, Case] = {}
        for name, block in self._table(value, ("types",)).items():
            path = ("types", name)
            if not isinstance(block, Mapping):
                remedy = Text(
                    "Start each type with a line such as [types.P1].",
                    "各タイプは [types.P1] のような行で始めてください。",
                )
                self._fault(
                    f"`{name}` is not a type.", f"`{name}` はタイプの形になっていません。", path, remedy
                )
                continue
            if any(_alike(str(name)) == _alike(other) for other in types):
                remedy = Text(
                    "Width and capitals do not tell names apart.",
                    "全角・半角や大文字・小文字の違いでは区別しません。",
                )
                self._fault(
                    f"The type `{name}` is given twice.", f"タイプ `{name}` が重複しています。", path, remedy
                )
            rest = dict(block)
            tables = self._tables({key: rest.pop(key) for key in list(rest) if _is_rows(rest[key])}, path)
            types[str(name)] = Case(str(name), self._entries(rest, path), tables)
        return types

    def _names(self, value: object, path: KeyPath) -> list[Entry]:
        listed = value if isinstance(value, list | tuple) else [value]
        return [name for item in listed for name in type_names(self._entry(item, path))]

    def _case_table(self, value: object) -> CaseTableUse:
        path = ("case_table",)
        settings = value if isinstance(value, Mapping) else {}
        self._problems += self._document.unknown_keys(settings, _CASE_TABLE_KEYS, *path)
        file = (
            self._entry(settings["file"], (*path, "file"))
            if "file" in settings
            else self._entry("" if settings is value else value, path)
        )
        sheet, decimal, group = (self._text(settings.get(key), (*path, key)) for key in _CASE_TABLE_KEYS[1:4])
        if not file.text:
            remedy = Text(
                'Write `case_table = "forces.csv"`.', '`case_table = "forces.csv"` のように書いてください。'
            )
            self._fault(
                "`case_table` names no file.", "`case_table` にファイルが指定されていません。", path, remedy
            )
        if decimal not in ("", "point", "comma"):
            remedy = Text('Write "point" or "comma".', '"point" か "comma" と書いてください。')
            self._fault(
                f"`{decimal}` is not a decimal mark.",
                f"`{decimal}` は小数点の記号の指定ではありません。",
                (*path, "decimal"),
                remedy,
            )
        types = tuple(name.text for name in self._names(settings.get("types"), (*path, "types")))
        return CaseTableUse(file, sheet, decimal, group, types)

    def _cases(self, value: object, has_types: bool) -> tuple[Case, ...]:
        cases: dict[str, Case] = {}
        for index, row in enumerate(self._rows(value, ("cases",))):
            if not row:
                continue
            path, rest = ("cases", index), dict(row)
            name = self._text(rest.pop("id", None), (*path, "id"))
            if not name or name in cases:
                remedy = Text(
                    'Give each case its own, such as `id = "wind"`.',
                    '`id = "wind"` のように、ケースごとに異なる id を付けてください。',
                )
                self._fault(
                    "The case's `id` is absent or repeated.",
                    "ケースの `id` がないか、重複しています。",
                    (*path, "id"),
                    remedy,
                )
            reported = self._reported(rest.pop("reported", {}), (*path, "reported"))
            types = self._names(rest.pop("types", None), (*path, "types")) if has_types else []
            tables = self._tables({key: rest.pop(key) for key in list(rest) if _is_rows(rest[key])}, path)
            cases[name] = Case(name, self._entries(rest, path), tables, reported, tuple(types))
        return tuple(cases.values())

    def _sign_offs(self, value: object, case_ids: list[str] | None) -> tuple[SignOff, ...]:
        sign_offs = []
        for index, row in enumerate(self._rows(value, ("sign_offs",))):
            path = ("sign_offs", index)
            self._problems += self._document.unknown_keys(row, _SIGN_OFF_KEYS, *path)
            check, figure, case, by, dated, reason, outcome, tie = (
                self._text(row.get(key), (*path, key)) for key in _SIGN_OFF_KEYS
            )
            date = self._date(row.get("date"), (*path, "date"))
            if bool(check) == bool(figure) or not (by and dated and reason):
                remedy = Text(
                    "Give `check` or `reported` (what is signed off), `by`, `date` and `reason`.",
                    "`check` か `reported` (対象)、`by` (確認者)、`date` (日付)、`reason` (理由) を書いてください。",
                )
                self._fault("The sign-off is incomplete.", "確認記録の項目が足りません。", path, remedy)
            if (outcome := normalise(outcome).lower()) and outcome not in _OUTCOMES:
                self._fault(
                    f"`{outcome}` is not an outcome.",
                    f"`{outcome}` は確認の結果として使えません。",
                    (*path, "outcome"),
                    Text(
                        'Write "accepted" or "rejected".',
                        '"accepted" (確認済み) か "rejected" (差戻し) と書いてください。',
                    ),
                )
            if case and case_ids is not None and case not in case_ids:
                self._problems.append(no_such_case(case, case_ids, self._document.place(*path, "case")))
            kind = "check" if check else "reported"
            place = self._document.place(*path, kind)
            sign_offs.append(
                SignOff(
                    kind,
                    normalise(check or figure),
                    by,
                    str(date),
                    reason,
                    place,
                    case,
                    _OUTCOMES.get(outcome, False),
                    frozenset(tie.split()),
                )
            )
        return tuple(sign_offs)

    def _date(self, value: object, path: KeyPath) -> datetime.date | None:
        text = normalise(self._text(value, path))
        match = re.fullmatch(r"(\d{4})[-ー/.年](\d\d?)[-ー/.月](\d\d?)日?([T ].*)?", _in_western_years(text))
        try:
            return (
                datetime.date(*map(int, match.groups()[:3])) if match else datetime.date.fromisoformat(text)
            )
        except ValueError:
            if text:
                self._fault(
                    f"`{text}` is not a date.",
                    f"`{text}` は日付ではありません。",
                    path,
                    Text("Write it like 2024-04-01.", "2024-04-01 のように書いてください。"),
                )
            return None

    def _tolerance(self, value: object) -> float | None:
        text = self._text(value, ("tolerance",))
        if not text:
            return None
        quantity = parse_quantity(text, self._document.place("tolerance"))
        ratio = quantity.number * (quantity.unit.factor if quantity.unit else 1)
        if (quantity.unit and quantity.unit.dimension) or not 0 <= ratio <= LOOSEST_TOLERANCE:
            remedy = Text('Write it like "0.1 %".', '"0.1 %" のように書いてください。')
            self._fault(
                "`tolerance` must be between 0 and 1 %.",
                "`tolerance` は 0 以上 1 % 以下にしてください。",
                ("tolerance",),
                remedy,
            )
        return ratio
