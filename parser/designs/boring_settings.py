"""Reads the `[boring]` table of a design, and the files that it names."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from kuicheck.parser.arithmetic import calculated
from kuicheck.parser.borings.log import BoringLog, plain
from kuicheck.parser.borings.log_files import LOG_FILE_BYTES, parse_log
from kuicheck.parser.borings.soil_names import soil_names
from kuicheck.parser.borings.thin_layers import THICKEST
from kuicheck.parser.borings.use import N_RULES, ROLES, WATER_RULES, BoringUse
from kuicheck.parser.entries import Entries, Entry
from kuicheck.parser.errors import KuicheckError, Place, error, shortened, suggest
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import normalise
from kuicheck.parser.files.named_files import Folder, read_named
from kuicheck.parser.files.pack_files import PackFile
from kuicheck.parser.files.toml_files import Document, KeyPath
from kuicheck.parser.quantities import parse_quantity, unit_for
from kuicheck.parser.text import Text
from kuicheck.parser.units import parse_unit

KEY = "boring"
_VALUES = (
    "file",
    "ground_depth",
    "ground_elevation",
    "down_to",
    "n_limit",
    "n_value",
    "water",
    "vertical",
    "thin_layers",
)
_KEYS = (*_VALUES, "soil_names", "split_at", "soils", "layers", "tests", "into")
_LARGEST = 10**6


def read_boring_use(
    document: Document, entries: Callable[[object, KeyPath], Entries], folder: Folder
) -> BoringUse:
    """`entries` reads a table of single values."""
    table, place = document.data[KEY], document.key_place(KEY)
    if not isinstance(table, Mapping) or not table.get("file"):
        remedy = Text(
            'Write a line [boring], then `file = "BED0001.XML"`.',
            '[boring] の行に続けて `file = "BED0001.XML"` のように書いてください。',
        )
        raise error("`boring` names no log.", "`boring` に柱状図のファイルがありません。", place, remedy)
    if unknown := document.unknown_keys(table, _KEYS, KEY):
        raise KuicheckError(*unknown)
    single = entries({key: table[key] for key in (*_VALUES, "soil_names") if key in table}, (KEY,))
    given = {key: entry for key, entry in single.items() if entry.text}
    into = entries(table.get("into", {}), (KEY, "into"))
    if unknown := document.unknown_keys(into, ROLES, KEY, "into"):
        raise KuicheckError(*unknown)
    file = single["file"]
    log = parse_log(read_named(folder, file.text, LOG_FILE_BYTES, file.place), file.text)
    if log.inclination and _word(given.get("vertical"), ("true", "false")) != "true":
        remedy = Text(
            "If it is vertical, say `vertical = true` under [boring]. Otherwise write [[layers]] yourself.",
            "鉛直孔であれば [boring] に `vertical = true` と書いてください。斜め孔の場合は [[layers]] を直接入力してください。",
        )
        raise KuicheckError(replace(log.inclination, remedy=remedy))
    own_names = None
    if names := given.get("soil_names"):
        own_names = PackFile(names.text, read_named(folder, names.text, limits.TABLE_FILE_BYTES, names.place))
    ground = _ground(log, given, place)
    down_to = _depth(given["down_to"], "down_to", ground, log.bottom) if "down_to" in given else None
    use = BoringUse(
        log,
        soil_names(own_names),
        place,
        ground,
        down_to,
        n_limit=n_limit_of(given["n_limit"]) if "n_limit" in given else None,
        n_rule=_word(given.get("n_value"), tuple(N_RULES)) or "mean",
        water_rule=_word(given.get("water"), tuple(WATER_RULES)),
        soils=entries(table.get("soils", {}), (KEY, "soils")),
        layers=_layers(document, entries, table.get("layers", {})),
        into=into,
        tests=_tests(document, entries, table.get("tests", {}), log),
        thin=_thin(given["thin_layers"]) if "thin_layers" in given else None,
    )
    return replace(use, splits=_splits(use, table.get("split_at", []), document.place(KEY, "split_at")))


def _word(entry: Entry | None, known: tuple[str, ...]) -> str:
    word = normalise(entry.text).casefold() if entry else ""
    if entry and word not in known:
        shown = shortened(entry.text)
        raise error(
            f"`{shown}` is not an option here.",
            f"ここに `{shown}` は指定できません。",
            entry.place,
            suggest(word, known),
        )
    return word


def _number(entry: Entry, name: str, unit: str) -> Decimal:
    quantity = parse_quantity(calculated(entry, parse_unit(unit)).text, entry.place)
    number = quantity.number * unit_for(quantity, parse_unit(unit), name, entry.place).factor
    if abs(number) > _LARGEST:
        raise error(
            f"`{name}` is too large.",
            f"`{name}` が大きすぎます。",
            entry.place,
            Text("Check its unit.", "単位を確認してください。"),
        )
    return Decimal(plain(Decimal(number)))


def n_limit_of(entry: Entry) -> Decimal:
    limit = _number(entry, "n_limit", "1")
    if limit <= 0:
        raise error(
            "`n_limit` must be above 0.",
            "`n_limit` は正の値でなければなりません。",
            entry.place,
            Text(
                "Give the largest N value that one test may count for.",
                "1 回の試験の N 値の上限を書いてください。",
            ),
        )
    return limit


def _thin(entry: Entry) -> Decimal:
    thickness = _number(entry, "thin_layers", "m")
    if not 0 < thickness <= THICKEST:
        raise error(
            f"`thin_layers` must be above 0 and at most {THICKEST} m, but is {entry.text}.",
            f"`thin_layers` は 0 より大きく {THICKEST} m 以下でなければなりませんが、{entry.text} です。",
            entry.place,
            Text(
                "Give a thicker layer its `spt_n` in a block such as [boring.layers.3].",
                "これより厚い層の `spt_n` は、[boring.layers.3] のようなブロックに書いてください。",
            ),
        )
    return thickness


def _depth(entry: Entry, name: str, top: Decimal, bottom: Decimal) -> Decimal:
    depth = _number(entry, name, "m")
    if not top < depth <= bottom:
        raise error(
            f"`{name}` must be deeper than {plain(top)} m and at most {plain(bottom)} m, but is {entry.text}.",
            f"`{name}` は {plain(top)} m より深く {plain(bottom)} m 以下でなければなりませんが、{entry.text} です。",
            entry.place,
            Text(
                "Measure it from the mouth of the hole, as the log does.",
                "柱状図と同じく、孔口からの深度で書いてください。",
            ),
        )
    return depth


def _ground(log: BoringLog, given: Entries, place: Place) -> Decimal:
    depth, elevation = given.get("ground_depth"), given.get("ground_elevation")
    remedy = Text(
        'Give its depth below the mouth of the hole, as `ground_depth = "0 m"`, or its `ground_elevation`.',
        '孔口からの深さを `ground_depth = "0 m"` のように書くか、標高を `ground_elevation` で書いてください。',
    )
    if depth and not elevation:
        ground, place = _number(depth, "ground_depth", "m"), depth.place
    elif elevation and not depth:
        if log.elevation is None:
            raise error(
                "The log gives no elevation for its mouth.",
                "柱状図に孔口標高がありません。",
                elevation.place,
                Text("Give `ground_depth` instead.", "代わりに `ground_depth` を書いてください。"),
            )
        ground, place = log.elevation - _number(elevation, "ground_elevation", "m"), elevation.place
    else:
        raise error(
            "[boring] must place the design ground surface, in one way only.",
            "[boring] には設計地盤面の位置を 1 通りだけ指定します。",
            place,
            remedy,
        )
    if ground >= log.bottom:
        raise error(
            f"The design ground surface is {plain(ground)} m deep, but the log ends at {log.bottom} m.",
            f"設計地盤面の深さは {plain(ground)} m ですが、柱状図は {log.bottom} m までです。",
            place,
            remedy,
        )
    return ground


def _splits(use: BoringUse, value: object, place: Place) -> tuple[Decimal, ...]:
    depths = []
    for word in (str(item).strip() for item in (value if isinstance(value, list | tuple) else [value])):
        if word == "water":
            water = use.water_depth()
            if not isinstance(water, Entry):
                head = Text(
                    "The layers cannot be split at the water level: ", "地下水位で層を分割できません: "
                )
                remedy = Text("Give the depth instead.", "代わりに深度を書いてください。")
                raise error((head + water.message).en + ".", (head + water.message).ja + "。", place, remedy)
            depths.append(use.ground + _number(water, "water", "m"))
        elif word:
            depths.append(_depth(Entry(word, place), "split_at", use.ground, use.down_to or use.log.bottom))
    return tuple(depths)


def _layers(
    document: Document, entries: Callable[[object, KeyPath], Entries], blocks: Any
) -> dict[str, tuple[Place, Entries]]:
    if not isinstance(blocks, Mapping) or not all(isinstance(block, Mapping) for block in blocks.values()):
        raise error(
            "`boring.layers` must say which layers each block is for.",
            "`boring.layers` には、どの層の入力かを指定します。",
            document.key_place(KEY, "layers"),
            Text(
                "Start each block like [boring.layers.3], [boring.layers.clay] or [boring.layers.all].",
                "[boring.layers.3]、[boring.layers.clay]、[boring.layers.all] のような行で始めてください。",
            ),
        )
    return {
        str(word): (document.key_place(KEY, "layers", str(word)), entries(block, (KEY, "layers", str(word))))
        for word, block in blocks.items()
    }


def _tests(
    document: Document, entries: Callable[[object, KeyPath], Entries], blocks: Any, log: BoringLog
) -> dict[Decimal, Entries]:
    remedy = Text(
        'Start each block like [boring.tests."9.15 m"], with the depth at which the log starts the test.',
        '柱状図の試験の開始深度を使い、[boring.tests."9.15 m"] のような行で始めてください。',
    )
    if not isinstance(blocks, Mapping) or not all(isinstance(block, Mapping) for block in blocks.values()):
        raise error(
            "`boring.tests` must say which test each block is for.",
            "`boring.tests` には、どの試験の入力かを指定します。",
            document.key_place(KEY, "tests"),
            remedy,
        )
    found: dict[Decimal, Entries] = {}
    for word, block in blocks.items():
        path = (KEY, "tests", str(word))
        place = document.key_place(*path)
        depth = _number(Entry(str(word), place), "boring.tests", "m")
        if depth in found or sum(test.depth == depth for test in log.tests) != 1:
            raise error(
                f"`{shortened(str(word))}` does not single out a test of the log.",
                f"`{shortened(str(word))}` では柱状図の試験を 1 つに特定できません。",
                place,
                remedy,
            )
        found[depth] = entries(block, path)
    return found
