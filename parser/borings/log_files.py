"""Reads the national exchange XML for boring logs (ボーリング交換用データ)."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from kuicheck.parser.borings.log import FULL_DRIVE, BoringLog, Layer, PenetrationTest, WaterReading, plain
from kuicheck.parser.errors import KuicheckError, Place, Problem, error, shortened
from kuicheck.parser.files import limits
from kuicheck.parser.files.decoding import check_size, content_hash, normalise
from kuicheck.parser.files.xml_files import Element, read_xml
from kuicheck.parser.text import NO_TEXT, Text

LOG_FILE_BYTES = 8 * 1024 * 1024


class _Format(NamedTuple):
    layer: str
    names: tuple[str, ...]
    symbol: str
    penetration_unit: Decimal


_FORMATS = {
    "2.10": _Format("土質岩種区分", ("土質岩種区分1", "土質岩種区分2"), "土質岩種記号1", Decimal("0.01")),
    "3.00": _Format("岩石土区分", ("岩石土名",), "岩石土記号", Decimal("0.01")),
    "4.00": _Format(
        "工学的地質区分名現場土質名",
        ("工学的地質区分名現場土質名",),
        "工学的地質区分名現場土質名記号",
        Decimal("0.001"),
    ),
}
_READ_AS = {"2.00": "2.10", "2.01": "2.10", "5.00": "4.00"}
"""As other public readers take them. Neither their DTDs nor real files were at hand."""
_NO_WATER_CODE = 91
_NO_WATER = re.compile(
    r"(水位?|地下水)[はが]?(な[しい]|無|確認でき[ずな]|確認されず|認められ[ずな])|^(なし|無し?)$"
)
_ROOT, _TEST, _WATER = "ボーリング情報", "標準貫入試験", "孔内水位"
_NUMBER = re.compile(r"[-+]?(\d{1,6}(\.\d{0,20})?|\.\d{1,20})", re.ASCII)
_NO_VALUE = re.compile(r"-99(\.9*0*)?|[-+]?9{2,}\.99+0*|[-+]?9{3,}(\.9*0*)?")
_EMPTY = ("", "-", "ー", "―", "—")
_BLOWS_TO_GIVE_UP = 50
_CORRECT_IT = Text("Correct a copy of the log.", "柱状図データの写しを修正してください。")


def parse_log(data: bytes, name: str) -> BoringLog:
    check_size(len(data), LOG_FILE_BYTES, name)
    root = read_xml(data, name)
    if root.tag != _ROOT:
        raise error(
            f"This is not a boring log: it starts with <{shortened(root.tag)}>, not <{_ROOT}>.",
            f"ボーリング交換用データではありません。最初の要素が <{_ROOT}> ではなく <{shortened(root.tag)}> です。",
            Place(name, root.line),
            Text(
                "In an electronic delivery, the logs are BORING/DATA/BED*.XML.",
                "電子納品では BORING/DATA/BED*.XML が柱状図のデータです。",
            ),
        )
    declared = normalise(root.attributes.get("DTD_version", "")).strip()
    versions = sorted([*_FORMATS, *_READ_AS])
    version = next((known for known in versions if _number(declared) == Decimal(known)), None)
    if version is None:
        known = ", ".join(versions)
        raise error(
            f"DTD version `{shortened(declared)}` is not one that can be read.",
            f"DTD のバージョン `{shortened(declared)}` には対応していません。",
            Place(name, root.line),
            Text(f"Export the log as one of: {known}.", f"次のいずれかで出力し直してください: {known}"),
        )
    return _Reader(root, name, version).log(content_hash(data))


def _number(text: str) -> Decimal | None:
    plain_text = normalise(text)
    return Decimal(plain_text) if _NUMBER.fullmatch(plain_text) else None


def _is_empty(element: Element) -> bool:
    return normalise(element.text) in _EMPTY


def _measured(element: Element) -> Decimal | None:
    """Rows of nines stand for a value that was not measured."""
    return None if _NO_VALUE.fullmatch(normalise(element.text)) else _number(element.text)


def _member(element: Element, name: str) -> Element:
    return element.first(f"{element.tag}_{name}")


class _Reader:
    def __init__(self, root: Element, name: str, version: str) -> None:
        self._root, self._name, self._version = root, name, version
        self._format = _FORMATS[_READ_AS.get(version, version)]
        self._warnings: list[Problem] = []
        if like := _READ_AS.get(version):
            message = Text(
                f"DTD {version} is read as {like} is. That is second-hand, from other programs that read it.",
                f"DTD {version} は {like} と同じ形式として読みます。これは他の公開プログラムの扱いによる二次情報です。",
            )
            remedy = Text(
                "Compare the layers and N values with the printed log.",
                "地層と N 値を柱状図と照合してください。",
            )
            self._warnings.append(Problem(message, self._place(root), remedy))

    def log(self, digest: str) -> BoringLog:
        layers = self._layers()
        tests = self._tests(layers[-1].bottom)
        water = tuple(self._water(layers[-1].bottom))
        records: tuple[PenetrationTest | WaterReading, ...] = (*tests, *water)
        self._warnings += [Problem(record.doubt, record.place) for record in records if record.doubt]
        inclination = self._inclination()
        return BoringLog(
            self._name,
            digest,
            self._version,
            self._root.first("ボーリング名").text,
            self._root.first("調査名").text,
            _measured(self._root.first("孔口標高")),
            inclination,
            layers,
            tests,
            water,
            (*([inclination] if inclination else []), *self._warnings),
        )

    def _place(self, element: Element) -> Place:
        return Place(self._name, element.line)

    def _records(self, tag: str) -> list[Element]:
        """Some programs write one empty record of each kind."""
        found = [record for record in self._root.within(tag) if not all(map(_is_empty, record.children))]
        if len(found) > limits.CHILD_ROWS:
            raise error(
                f"The log has more than {limits.CHILD_ROWS} <{tag}>.",
                f"<{tag}> が {limits.CHILD_ROWS} 件を超えています。",
                Place(self._name),
                _CORRECT_IT,
            )
        return found

    def _depth(self, element: Element) -> Decimal:
        depth = _measured(element)
        if depth is None or depth < 0:
            raise error(
                f"<{element.tag}> must be a depth in metres, but is `{shortened(element.text)}`.",
                f"<{element.tag}> は深度 (m) でなければなりませんが、`{shortened(element.text)}` です。",
                self._place(element),
                _CORRECT_IT,
            )
        return depth

    def _layers(self) -> tuple[Layer, ...]:
        layers, top = list[Layer](), Decimal(0)
        for record in self._records(self._format.layer):
            lower = _member(record, "下端深度")
            bottom, place = self._depth(lower), self._place(lower)
            names = [_member(record, member) for member in self._format.names]
            name = "/".join(dict.fromkeys(element.text for element in names if not _is_empty(element)))
            if bottom < top:
                raise error(
                    f"This layer ends at {bottom} m, above the end of the one before it at {top} m.",
                    f"この層の下端 {bottom} m が、上の層の下端 {top} m より浅くなっています。",
                    place,
                    _CORRECT_IT,
                )
            if bottom == top:
                message = Text(
                    f"The layer `{name}` has no thickness and is left out.",
                    f"層 `{name}` は厚さが 0 のため除きます。",
                )
                self._warnings.append(Problem(message, place))
                continue
            symbol = _member(record, self._format.symbol).text
            layers.append(Layer(len(layers) + 1, top, bottom, name, symbol, place, self._place(names[0])))
            top = bottom
        if not layers:
            raise self._no_layers()
        return tuple(layers)

    def _no_layers(self) -> KuicheckError:
        return error(
            f"The log has no layer; DTD {self._version} keeps them in <{self._format.layer}>.",
            f"地層がありません。DTD {self._version} では <{self._format.layer}> に記録されます。",
            self._place(self._root),
            Text(
                "Check that `DTD_version` is right and that the log is complete.",
                "`DTD_version` が正しいか、データがそろっているかを確認してください。",
            ),
        )

    def _tests(self, bottom: Decimal) -> tuple[PenetrationTest, ...]:
        tests = sorted(map(self._test, self._records(_TEST)), key=lambda test: test.depth)
        for index, test in enumerate(tests[:-1]):
            following = tests[index + 1].depth
            # With no blows, N is 0 however far the rods sank.
            if test.blows and not test.doubt and test.depth + (test.penetration or 0) > following:
                overlap = Text(
                    f"its penetration runs into the next test at {following} m",
                    f"貫入量が次の試験の深度 {following} m を越えています",
                )
                tests[index] = replace(test, doubt=_no_n_value(test.depth, overlap))
        for test in tests:
            if test.middle > bottom:
                message = Text(
                    f"The test at {test.depth} m is below the last layer and is not used.",
                    f"深度 {test.depth} m の試験は最下層より深いため使いません。",
                )
                self._warnings.append(Problem(message, test.place))
        return tuple(tests)

    def _test(self, record: Element) -> PenetrationTest:
        depth = self._depth(_member(record, "開始深度"))
        blows, blows_in_parts = _total(record, "打撃回数")
        driven, driven_in_parts = _total(record, "貫入量")
        total = _member(record, "合計打撃回数")
        if blows is None and _is_empty(total) and "自沈" in _member(record, "備考").text:
            blows = Decimal(0)
        penetration = None if driven is None else driven * self._format.penetration_unit
        fault = NO_TEXT
        if blows is None or driven is None or penetration is None or not (blows or penetration):
            fault = Text(
                "its blows or its penetration are absent or unreadable",
                "打撃回数か貫入量が空欄か、読めません",
            )
        elif not _parts_fit(blows_in_parts, blows, driven_in_parts, driven, self._format.penetration_unit):
            if blows_in_parts not in (None, blows):
                fault = Text(
                    f"its parts add up to {blows_in_parts} blows, not {blows}",
                    f"区間ごとの打撃回数の和 {blows_in_parts} が合計 {blows} と合いません",
                )
            else:
                fault = Text(
                    f"its parts add up to a penetration of {driven_in_parts}, not {driven}",
                    f"区間ごとの貫入量の和 {driven_in_parts} が合計 {driven} と合いません",
                )
        elif blows < _BLOWS_TO_GIVE_UP and penetration <= FULL_DRIVE / 3:
            # The mark of centimetres typed where DTD 4.00 takes millimetres, which would multiply N by ten.
            shown = plain(penetration * 1000)
            fault = Text(
                f"it stops after {shown} mm with only {blows} blows, so the unit may be wrong",
                f"打撃 {blows} 回、貫入量 {shown} mm で終わっており、単位の誤りが疑われます",
            )
        doubt = _no_n_value(depth, fault) if fault else NO_TEXT
        return PenetrationTest(depth, blows, penetration, self._place(total), doubt)

    def _water(self, bottom: Decimal) -> Iterator[WaterReading]:
        for record in self._records(_WATER):
            level = _member(record, _WATER)
            depth, typed, fault = _measured(level), shortened(level.text), NO_TEXT
            remark, code = _member(record, "水位種別備考").text, _member(record, "水位種別コード").text
            # A remark may be about another day, so alone it overrules only a level of 0.
            if _number(code) == _NO_WATER_CODE or (not depth and _NO_WATER.search(normalise(remark))):
                depth = None
            elif not _is_empty(level) and _number(level.text) is None:
                fault = Text("it is not a number", "数値ではありません")
            elif depth is not None and depth > bottom:
                fault = Text("it is below the bottom of the hole", "孔底より深い値です")
            elif depth is not None and depth < 0:
                fault = Text(
                    "it is negative, which is either water above the mouth or a wrong sign",
                    "負の値で、孔口より上の水位か符号の誤りかを区別できません",
                )
            doubt = Text(f"The water level `{typed}` is not used: ", f"孔内水位 `{typed}` は使いません: ")
            yield WaterReading(
                None if fault else depth,
                typed,
                _member(record, "測定年月日").text,
                remark,
                self._place(level),
                doubt + fault + Text(".", "。") if fault else NO_TEXT,
            )

    def _inclination(self) -> Problem | None:
        angle = self._root.first("ボーリング基本情報").first("掘進角度", "角度")
        if _is_empty(angle) or _number(angle.text) == 0:
            return None
        message = Text(
            f"The hole's angle is `{shortened(angle.text)}`, not 0, so its depths may not be vertical.",
            f"掘進角度が 0 ではなく `{shortened(angle.text)}` のため、深度が鉛直でない可能性があります。",
        )
        return Problem(message, self._place(angle))


def _no_n_value(depth: Decimal, fault: Text) -> Text:
    head = Text(
        f"The test at {depth} m gives no N value: ", f"深度 {depth} m の試験から N 値を求められません: "
    )
    return head + fault + Text(".", "。")


def _parts_fit(
    blows_in_parts: Decimal | None,
    blows: Decimal,
    driven_in_parts: Decimal | None,
    driven: Decimal,
    unit: Decimal,
) -> bool:
    """Parts may leave out the end of a drive, but hold no more than the whole. A full drive has all the blows."""
    if (driven_in_parts or 0) > driven or (blows_in_parts or 0) > blows:
        return False
    is_complete = driven_in_parts is None or driven_in_parts == driven or driven_in_parts * unit >= FULL_DRIVE
    return blows_in_parts in (None, blows) or not is_complete


def _total(test: Element, quantity: str) -> tuple[Decimal | None, Decimal | None]:
    """The total, for which the sum of the parts stands in if it is empty; and that sum."""

    def count(element: Element) -> Decimal | None:
        number = _measured(element)
        return None if number is None or number < 0 else number

    part = re.compile(rf"{_TEST}_\d+_\d+{quantity}")
    parts = [count(child) for child in test.children if part.fullmatch(child.tag) and not _is_empty(child)]
    summed = sum(filter(None, parts), Decimal(0)) if parts and None not in parts else None
    total = _member(test, f"合計{quantity}")
    return summed if _is_empty(total) else count(total), summed
