"""What the labels of one office's form mean, as its user settled them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from kuicheck.parser.errors import KuicheckError, Place, Problem
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size, content_hash, normalise, read_bytes
from kuicheck.parser.files.toml_files import Document, check_format, read_toml
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit

MAP_FORMAT = 1
SUFFIX = ".map.toml"
_KEYS = ("format", "checklist", "blank", "cases", "names", "choices")
_SETTINGS = ("name", "unit", "supplied")


@dataclass(frozen=True)
class Mapped:
    name: str
    """Empty for a line or column that is not to be read."""
    place: Place
    unit: str = ""
    """For where the sheet states none."""
    supplied: bool = False


@dataclass(frozen=True)
class FormMap:
    name: str = ""
    hash: str = ""
    checklist: str = ""
    names: dict[str, Mapped] = field(default_factory=dict)
    choices: dict[str, str] = field(default_factory=dict)
    cases: tuple[str, ...] = ()
    """Headings and titles that name load cases."""
    blank: str = ""
    """What an empty cell under a load case means: `same` as on its left, or `none`."""


NO_MAP = FormMap()


def is_form_map(data: bytes) -> bool:
    """Tells one from a design, whatever its name."""
    try:
        keys = set(read_toml(data, "").data)
    except KuicheckError:
        return False
    return keys <= set(_KEYS) and bool(keys & {"names", "choices", "blank"})


def read_form_map(path: Path) -> FormMap:
    return parse_form_map(read_bytes(path, limits.DESIGN_FILE_BYTES), str(path))


def parse_form_map(data: bytes, name: str) -> FormMap:
    check_size(len(data), limits.DESIGN_FILE_BYTES, name)
    document = read_toml(data, name)
    check_format(document, MAP_FORMAT)
    reader = _Reader(document)
    found = reader.form_map(content_hash(data))
    if reader.problems:
        raise KuicheckError(*reader.problems)
    return found


def map_text(form: Mapping[str, Any]) -> str:
    """The file that holds these keys."""
    import tomlkit

    document = tomlkit.document()
    document.update(
        {"format": MAP_FORMAT} | {key: value for key, value in form.items() if value and key != "names"}
    )
    document["names"] = names = tomlkit.table()
    for key, meaning in dict(form.get("names") or {}).items():
        if isinstance(meaning, Mapping):
            (settings := tomlkit.inline_table()).update(meaning)
            meaning = settings
        names[key] = meaning
    return tomlkit.dumps(document)


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.problems = document.unknown_keys(document.data, _KEYS)

    def form_map(self, digest: str) -> FormMap:
        data = self._document.data
        cases = self._typed(data.get("cases", []), list, '["P1", "P2"]', "cases")
        blank = normalise(self._typed(data.get("blank", ""), str, '"same"', "blank")).strip().lower()
        if blank not in ("", "same", "none"):
            self._wrong('"same"` / `"none"', "blank")
        names = self._typed(data.get("names", {}), dict, "[names]", "names")
        choices = self._typed(data.get("choices", {}), dict, "[choices]", "choices")
        return FormMap(
            self._document.name,
            digest,
            normalise(self._typed(data.get("checklist", ""), str, '"pack/checklist"', "checklist")).strip(),
            {key: self._mapped(key, value) for key, value in names.items()},
            {key: self._typed(value, str, '"option"', "choices", key) for key, value in choices.items()},
            tuple(self._typed(case, str, '["P1", "P2"]', "cases") for case in cases),
            blank,
        )

    def _mapped(self, key: str, value: object) -> Mapped:
        path, example = ("names", key), '{ name = "input_name", unit = "kN", supplied = true }'
        settings = (
            value if isinstance(value, dict) else {"name": self._typed(value, str, '"input_name"', *path)}
        )
        self.problems += self._document.unknown_keys(settings, _SETTINGS, *path)
        name = self._typed(settings.get("name"), str, example, *path)
        unit, place = self._typed(settings.get("unit", ""), str, example, *path), self._document.place(*path)
        try:
            parse_unit(unit, place)
        except KuicheckError as failure:
            self.problems += failure.problems
        return Mapped(
            normalise(name).strip(),
            place,
            unit,
            self._typed(settings.get("supplied", False), bool, example, *path),
        )

    def _typed(self, value: object, kind: type[Any], example: str, *path: str) -> Any:
        if type(value) is kind:
            return value
        self._wrong(example, *path)
        return kind()

    def _wrong(self, example: str, *path: str) -> None:
        message = Text(f"`{path[-1]}` is malformed.", f"`{path[-1]}` の書き方が違います。")
        remedy = Text(f"Write it like `{example}`.", f"`{example}` のように書いてください。")
        self.problems.append(Problem(message, self._document.place(*path), remedy))
