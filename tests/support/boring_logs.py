"""Small invented logs in the shape of each DTD."""

_LAYER = {
    "2.10": ("土質岩種区分", "土質岩種区分1", "土質岩種記号1"),
    "3.00": ("岩石土区分", "岩石土名", "岩石土記号"),
    "4.00": ("工学的地質区分名現場土質名", "工学的地質区分名現場土質名", "工学的地質区分名現場土質名記号"),
}
LAYERS = (("2.00", "盛土"), ("6.00", "砂質シルト"), ("10.00", "シルト混じり砂"), ("12.50", "砂礫"))
TESTS = (
    ("1.15", "6", "30"),
    ("2.15", "3", "30"),
    ("4.15", "2", "40"),
    ("6.15", "10", "30"),
    ("7.15", "14", "30"),
    ("9.15", "27", "30"),
    ("10.15", "40", "30"),
    ("11.15", "50", "20"),
)


def record(tag, **members):
    return "\n".join([f"<{tag}>", *(f"<{tag}_{k}>{v}</{tag}_{k}>" for k, v in members.items()), f"</{tag}>"])


def log_text(layers=LAYERS, tests=TESTS, water=("3.20",), version="3.00", angle="0.00", more=""):
    """A layer is (bottom, name), and may add its symbol.

    A test is (depth, blows, penetration), with a dict of further elements if it has any."""
    layer, *names = _LAYER[version]
    lines = [
        '<?xml version="1.0" encoding="Shift_JIS"?>',
        '<!DOCTYPE ボーリング情報 SYSTEM "BED0300.DTD">',
        f'<ボーリング情報 DTD_version="{version}">',
        "<標題情報><調査基本情報><ボーリング名>架空①</ボーリング名></調査基本情報><ボーリング基本情報>",
        f"<孔口標高>8.40</孔口標高><掘進角度>{angle}</掘進角度>",
        "</ボーリング基本情報></標題情報><コア情報>",
        *(record(layer, 下端深度=bottom, **dict(zip(names, soil, strict=False))) for bottom, *soil in layers),
        *(
            record("標準貫入試験", 開始深度=depth, 合計打撃回数=blows, 合計貫入量=driven, **dict(*rest))
            for depth, blows, driven, *rest in tests
        ),
        *(record("孔内水位", 測定年月日="2026-03-02", 孔内水位=level) for level in water),
        more,
        "</コア情報></ボーリング情報>",
    ]
    return "\n".join(lines)


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1
