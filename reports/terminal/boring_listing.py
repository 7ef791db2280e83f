"""What was read from a boring log, for the terminal and as JSON."""

import json
from decimal import Decimal
from typing import Any

from kuicheck.parser.borings.log import PenetrationTest, WaterReading, plain
from kuicheck.parser.borings.soil_classes import Soil
from kuicheck.parser.borings.thin_layers import RULE, THICKEST
from kuicheck.parser.borings.use import BoringUse, Slice
from kuicheck.parser.entries import Entry
from kuicheck.parser.text import NO_TEXT, Text
from kuicheck.reports.terminal.console import Terminal

LISTING_FORMAT = 1
_LINE, _DEPTH, _REMARK = Text("Line", "行"), Text("Depth [m]", "深度 [m]"), Text("Remark", "備考")
_LAYER = Text("Layer", "層")


def boring_json(use: BoringUse) -> dict[str, Any]:
    log, layer_of = use.log, _layer_of(use)
    return {
        "format": LISTING_FORMAT,
        "file": log.file,
        "hash": log.hash,
        "dtd_version": log.version,
        "name": log.name,
        "survey": log.survey,
        "elevation": _float(log.elevation),
        "n_limit": _float(use.n_limit),
        "layers": [_layer_json(use, part) for part in use.slices()],
        "tests": [
            {
                "depth": float(test.depth),
                "blows": _float(test.blows),
                "penetration": _float(test.penetration),
                "converted_n": _float(test.n_value),
                "layer": layer_of.get(id(test)),
                "line": test.place.line,
                "doubt": test.doubt.as_json() if test.doubt else None,
            }
            for test in log.tests
        ],
        "water": [
            {
                "depth": _float(reading.depth),
                "typed": reading.typed,
                "date": reading.date,
                "remark": reading.remark,
                "line": reading.place.line,
                "doubt": reading.doubt.as_json() if reading.doubt else None,
            }
            for reading in log.water
        ],
        "unclassed": _unclassed(use),
        "warnings": [warning.as_json() for warning in log.warnings],
    }


def _float(number: Decimal | None) -> float | None:
    return float(number) if number is not None and number.is_finite() else None


def _layer_of(use: BoringUse) -> dict[int, int]:
    return {id(test): part.layer.number for part in use.slices() for test in part.tests}


def _unclassed(use: BoringUse) -> list[str]:
    layers = (layer for layer in use.log.layers if layer.name and use.names.soil_of(layer) is None)
    return list(dict.fromkeys(layer.name for layer in layers))


def _layer_json(use: BoringUse, part: Slice) -> dict[str, Any]:
    layer, soil, n_value = part.layer, use.names.soil_of(part.layer), use.n_value(part)
    return {
        "number": layer.number,
        "top": float(part.top),
        "bottom": float(part.bottom),
        "name": layer.name,
        "symbol": layer.symbol,
        "class": (soil.also or soil.kind) if soil else None,
        "narrow_class": soil.kind if soil else None,
        "material": (soil and soil.material) or None,
        "by_symbol": bool(soil and soil.by_symbol),
        "spt_n": float(n_value.text) if isinstance(n_value, Entry) else None,
        "reason": None if isinstance(n_value, Entry) else n_value.message.as_json(),
        "line": layer.place.line,
    }


def print_boring(terminal: Terminal, use: BoringUse, soil_names: str | None = None) -> None:
    log = use.log
    terminal.line("  ".join(filter(None, (log.name, log.survey))) or log.file, style="bold")
    elevation = Text("not given", "記載なし") if log.elevation is None else Text(f"{log.elevation} m")
    terminal.line(
        f"{log.file}  DTD {log.version}  ", Text("elevation of the mouth: ", "孔口標高: "), elevation
    )
    _layers(terminal, use)
    _tests(terminal, use)
    terminal.heading(Text("Water in the hole", "孔内水位"))
    terminal.table(
        (Text("Date", "測定日"), _DEPTH, _REMARK, _LINE),
        ((r.date, _water_text(r), r.remark, str(r.place.line)) for r in log.water),
        right=(1, 3),
    )
    if not log.water:
        terminal.line(Text("Not recorded.", "記録がありません。"))
    if log.warnings:
        terminal.heading(Text("Warnings", "警告"))
        for warning in log.warnings:
            terminal.line("  ", warning.one_line(), style="yellow")
    terminal.heading(
        Text(
            "To use it in a design, add this and fill in the blanks",
            "設計で使うには、次の行を加えて空欄を埋めます",
        )
    )
    for line in _design_lines(use, soil_names):
        terminal.line(line)


def _layers(terminal: Terminal, use: BoringUse) -> None:
    rows = []
    for part in use.slices():
        soil, n_value = use.names.soil_of(part.layer), use.n_value(part)
        rows.append(
            (
                part.label,
                *(_metres(length) for length in (part.top, part.bottom, part.bottom - part.top)),
                part.layer.name,
                part.layer.symbol,
                _class_text(soil) if soil else terminal.styled(Text("unclassed", "未分類"), "yellow"),
                str(len(part.tests)),
                plain(Decimal(n_value.text), 1) if isinstance(n_value, Entry) else "?",
                str(part.layer.place.line),
                NO_TEXT if isinstance(n_value, Entry) else n_value.message,
            )
        )
    terminal.heading(Text("Layers", "地層"))
    headers = (
        _LAYER,
        Text("Top [m]", "上端 [m]"),
        Text("Bottom [m]", "下端 [m]"),
        Text("Thickness [m]", "層厚 [m]"),
        Text("Name", "土質名"),
        Text("Symbol", "記号"),
        Text("Class", "分類"),
        Text("Tests", "試験数"),
        Text("Mean N", "平均 N 値"),
        _LINE,
        _REMARK,
    )
    terminal.table(headers, rows, right=(0, 1, 2, 3, 7, 8, 9))


def _class_text(soil: Soil) -> Text:
    words = Text(
        f"{soil.kind} ({soil.material})" if soil.material else soil.kind, f"{soil.label.ja} {soil.kind}"
    )
    return words + (Text(", by its symbol", "、記号による") if soil.by_symbol else NO_TEXT)


def _metres(length: Decimal) -> str:
    return f"{length:.2f}" if length == round(length, 2) else plain(length)


def _tests(terminal: Terminal, use: BoringUse) -> None:
    layer_of = _layer_of(use)
    rows = [
        (
            _metres(test.depth),
            "" if test.blows is None else plain(test.blows),
            "" if test.penetration is None else plain(test.penetration * 1000),
            _n_text(test, use.n_limit),
            str(layer_of.get(id(test), "-")),
            str(test.place.line),
        )
        for test in use.log.tests
    ]
    terminal.heading(Text("Standard penetration tests", "標準貫入試験"))
    headers = (
        _DEPTH,
        Text("Blows", "打撃回数"),
        Text("Penetration [mm]", "貫入量 [mm]"),
        Text("Converted N", "換算 N 値"),
        _LAYER,
        _LINE,
    )
    terminal.table(headers, rows, right=range(6))
    if not rows:
        terminal.line(Text("Not recorded.", "記録がありません。"))


def _n_text(test: PenetrationTest, limit: Decimal | None) -> Text:
    if (n_value := test.n_value) is None:
        return Text("?")
    text = Text(plain(n_value, 1)) if n_value.is_finite() else Text("no penetration", "貫入不能")
    return text + f" → {plain(limit)}" if limit is not None and n_value > limit else text


def _water_text(reading: WaterReading) -> Text:
    if reading.depth is not None:
        return Text(_metres(reading.depth))
    word = Text("?") if reading.doubt else Text("none", "水位なし")
    return word + (f" ({reading.typed})" if reading.typed else "")


def _design_lines(use: BoringUse, soil_names: str | None) -> list[Text]:
    def setting(key: str, value: str, comment: Text = NO_TEXT) -> Text:
        return Text(f"{key} = {_string(value)}") + (Text("  # ") + comment if comment else "")

    log = use.log
    lines = [
        Text("[boring]"),
        setting(
            "file",
            log.file.replace("\\", "/"),
            Text("from the design's folder", "設計ファイルのフォルダからのパス"),
        ),
        setting(
            "ground_depth",
            "",
            Text(
                'the design ground surface below the mouth, as "1.5 m"',
                '孔口から設計地盤面までの深さ ("1.5 m" など)',
            ),
        ),
    ]
    if soil_names:
        lines.append(setting("soil_names", soil_names.replace("\\", "/")))
    if use.n_limit is not None or any(test.stopped_short for test in log.tests):
        limit = "" if use.n_limit is None else plain(use.n_limit)
        lines.append(
            setting("n_limit", limit, Text("the most that one test counts for", "1 回の試験の N 値の上限"))
        )
    if any(r.depth is not None for r in log.water) and not isinstance(use.water_depth(), Entry):
        lines.append(setting("water", "", Text("shallowest, deepest, first, last")))
    if any(not part.tests and use.untested_thickness(part) <= THICKEST for part in use.slices()):
        offer = Text(
            f'optional, as "1 m": a layer this thin with no test takes {RULE.en}',
            f'任意 ("1 m" など)。この厚さ以下で試験のない層の N 値を、{RULE.ja} とします',
        )
        lines.append(setting("thin_layers", "", offer))
    if unclassed := _unclassed(use):
        hint = Text("the checklist's option for each name", "各土質名に当たるチェックリストの選択肢")
        lines += [
            NO_TEXT,
            Text("[boring.soils]  # ") + hint,
            *(setting(_string(name), "") for name in unclassed),
        ]
    return lines


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
