import json
import tomllib

import pytest

from support import run
from support.boring_logs import LAYERS, TESTS, line_of, log_text, record

UNKNOWN = log_text([("2", "甲層"), *LAYERS[1:]])


@pytest.fixture
def boring(tmp_path):
    def command(text, *options, encoding="cp932"):
        (tmp_path / "log.xml").write_bytes(text.encode(encoding))
        return run("boring", tmp_path / "log.xml", *options)

    return command


@pytest.fixture
def read(boring):
    def as_json(text, *options, **keywords):
        result = boring(text, "--format", "json", *options, **keywords)
        assert result.status == 0, result.err
        return json.loads(result.out)

    return as_json


@pytest.mark.parametrize("version", ["2.10", "3.00", "4.00"])
def test_each_dtd_gives_the_same_ground(read, version):
    tests = [(depth, blows, driven + "0" * (version == "4.00")) for depth, blows, driven in TESTS]
    log = read(log_text(tests=tests, version=version), "--n-limit", "60")
    assert [(layer["top"], layer["bottom"], layer["class"], layer["spt_n"]) for layer in log["layers"]] == [
        (0, 2, "fill", 6),
        (2, 6, "clay", (3 + 1.5) / 2),
        (6, 10, "sand", 17),
        (10, 12.5, "gravel", (40 + 60) / 2),
    ]
    assert [test["converted_n"] for test in log["tests"]] == [6, 3, 1.5, 10, 14, 27, 40, 75]
    assert (log["elevation"], log["water"][0]["depth"], log["unclassed"]) == (8.4, 3.2, [])
    assert log["warnings"] == []


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16"])
def test_the_declared_encoding_is_not_trusted(read, encoding):
    text = log_text()
    log = read("\r\n" + text.replace("\n", "\r\n"), encoding=encoding)
    assert log["name"] == "架空①"
    assert log["layers"][1]["line"] == line_of(text, ">6.00<") + 1


@pytest.mark.parametrize(
    ("test", "n_value"),
    [
        (("1.15", "00", "45"), 0),
        (("１．１５", " ５ ", "３０"), 5),
        (("1.15", "", "60", {"備考": "ハンマー自沈"}), 0),
        (("1.15", "", "", {"0_10打撃回数": 2, "0_10貫入量": 15, "10_20打撃回数": 3, "10_20貫入量": 15}), 5),
        (("1.15", "50", "0"), 80),
        (("1.15", "50", "25"), 60),
        (("1.15", "", "30"), None),
        (("1.15", "5", ""), None),
        (("1.15", "0", "0"), None),
        (("1.15", "-5", "30"), None),
        (("1.15", "9999", "30"), None),
        (("1.15", "5O", "30"), None),
        (("1.15", "4", "3"), None),
        (("1.15", "4", "300"), None),
        (("1.15", "41", "30", {"0_10打撃回数": 14, "0_10貫入量": 30}), None),
        (("1.15", "12", "13", {"0_10打撃回数": 12, "0_10貫入量": 30}), None),
        (("1.15", "42", "20", {"0_10打撃回数": 12, "0_10貫入量": 30}), None),
        (("1.15", "42", "31", {"0_10打撃回数": 12, "0_10貫入量": 30}), None),
        (("1.15", "42", "30", {"0_10打撃回数": 12}), None),
        (("1.15", "12", "30", {"0_10打撃回数": 4, "0_10貫入量": 10}), 12),
    ],
)
def test_odd_tests_give_a_value_or_a_warning_and_are_never_dropped(read, test, n_value):
    log = read(log_text([("3", "砂")], [test, ("2.15", "20", "30")], water=()), "--n-limit", "80")
    assert log["layers"][0]["spt_n"] == (None if n_value is None else (n_value + 20) / 2)
    assert len(log["warnings"]) == (n_value is None)


def test_a_test_belongs_where_the_middle_of_its_drive_lies(read):
    tests = [("0.80", "1", "30"), ("1.85", "2", "30"), ("3", "50", "0"), ("3.15", "4", "30")]
    log = read(log_text([("1", "砂"), ("2", "砂"), ("3", "砂")], tests, water=()))
    assert [test["layer"] for test in log["tests"]] == [1, 3, 3, None]
    assert "3.15 m is below the last layer" in log["warnings"][0]["message"]["en"]


@pytest.mark.parametrize(
    ("typed", "depth", "doubted"),
    [
        *((typed, None, False) for typed in ("", "-99.99", "−99.99", "999.99", "9999", "-9999", "9999.99")),
        *((typed, None, True) for typed in ("1..5", "1,5", "GL-1.5", "320", "-1.5", "nan")),
        ("0", 0, False),
        ("9.9", 9.9, False),
        ("9.99", 9.99, False),
    ],
)
def test_water_levels(read, typed, depth, doubted):
    log = read(log_text(water=[typed]))
    assert (log["water"][0]["depth"], bool(log["warnings"])) == (depth, doubted)


def test_empty_records_are_passed_over(read):
    empty = record("標準貫入試験", 開始深度="", 合計打撃回数="") + record("岩石土区分", 下端深度="")
    log = read(log_text(more=empty))
    assert (len(log["layers"]), len(log["tests"])) == (len(LAYERS), len(TESTS))


@pytest.mark.parametrize(
    ("members", "depth"),
    [
        ({"孔内水位": "0.00", "水位種別コード": "91"}, None),
        ({"孔内水位": "5.00", "水位種別コード": "９１"}, None),
        ({"孔内水位": "0.00", "水位種別備考": "水位無し"}, None),
        ({"孔内水位": "0.00", "水位種別コード": "12", "水位種別備考": "無水掘り"}, 0),
    ],
)
def test_a_level_marked_as_no_water_is_no_reading(read, members, depth):
    assert read(log_text(water=(), more=record("孔内水位", **members)))["water"][0]["depth"] == depth


@pytest.mark.parametrize(
    ("version", "like", "driven"), [("2.00", "2.10", "30"), ("2.01", "2.10", "30"), ("5.00", "4.00", "300")]
)
def test_a_neighbouring_dtd_is_read_with_a_warning(read, version, like, driven):
    text = log_text([("3", "砂")], [("1.15", "10", driven)], water=(), version=like)
    log = read(text.replace(f'"{like}"', f'"{version}"'))
    assert (log["dtd_version"], log["layers"][0]["spt_n"]) == (version, 10)
    assert "second-hand" in log["warnings"][0]["message"]["en"]


def test_two_soils_in_one_layer_are_not_classed_by_the_first(read):
    mixed = record("土質岩種区分", 下端深度="14", 土質岩種区分1="砂", 土質岩種区分2="シルト")
    assert read(log_text(version="2.10", more=mixed))["layers"][-1]["class"] == "alternation"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (log_text()[:-30], "not well-formed"),
        ("", "not well-formed"),
        ("<html/>", "not a boring log"),
        (log_text().replace('"3.00"', '"1.10"'), "DTD version `1.10`"),
        (log_text().replace('"3.00"', '"4.00"'), "has no layer"),
        (log_text([("5", "砂"), ("4", "砂")]), "ends at 4 m"),
        (log_text([("", "砂")]), "must be a depth"),
        (log_text(tests=[("1,15", "3", "30")]), "must be a depth"),
    ],
)
def test_a_broken_log_is_refused_with_its_line(boring, text, message):
    result = boring(text)
    assert result.status == 2
    assert message in result.err
    assert "log.xml:" in result.err


@pytest.mark.parametrize("subset", ['[<!ENTITY soil "砂">]', '[<!ENTITY soil SYSTEM "{file}">]', ""])
def test_no_entity_or_dtd_is_resolved(boring, tmp_path, monkeypatch, subset):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "soil.txt").write_text("sand", encoding="utf-8")
    (tmp_path / "BED0300.DTD").write_text('<!ENTITY soil "sand">', encoding="utf-8")
    doctype = '.DTD" ' + subset.format(file=(tmp_path / "soil.txt").as_uri())
    result = boring(log_text([("3", "&soil;")]).replace('.DTD"', doctype))
    assert (result.status, result.out) == (2, "")
    assert "entities are never resolved" in result.err


@pytest.mark.parametrize(
    ("table", "message"), [("砂,sand\n", "needs one column"), ("name,class\n砂,sand\n砂,clay\n", "in line 2")]
)
def test_a_bad_table_is_refused(boring, tmp_path, table, message):
    (tmp_path / "own.csv").write_text(table, encoding="utf-8")
    assert message in boring(log_text(), "--soil-names", tmp_path / "own.csv").err


def test_the_written_table_asks_for_the_unclassed_names_and_reads_back(boring, read, tmp_path):
    path = tmp_path / "own.csv"
    boring(UNKNOWN, "--write-soil-names", path)
    text = path.read_text(encoding="utf-8-sig")
    assert text.startswith("name,class,also\n甲層,,\n")
    path.write_text(text.replace("甲層,", "甲層,sand"), encoding="cp932")
    assert boring(UNKNOWN, "--write-soil-names", path).status == 2
    layers = read(UNKNOWN, "--soil-names", path)["layers"]
    assert [layer["class"] for layer in layers] == ["sand", "clay", "sand", "gravel"]


@pytest.mark.parametrize(("language", "word"), [("en", "unclassed"), ("ja", "未分類")])
def test_the_listing_ends_with_the_lines_for_a_design(boring, language, word):
    out = boring(log_text([("0.5", "甲層"), *LAYERS], water=["1", "2"]), "--lang", language).out
    assert word in out
    table = tomllib.loads(out[out.index("[boring]") :])["boring"]
    assert set(table) == {"file", "ground_depth", "n_limit", "water", "thin_layers", "soils"}
    assert table["soils"] == {"甲層": ""}
