import pytest

from kuicheck.reports.sheet_names import sheet_name


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        ("常時／地震時：杭［1］", "常時 地震時 杭 1"),
        ("＊？＼￥", "-"),
        ("'a/b'", "a b"),
        ("履歴", "履歴 (2)"),
        ("ＡＢ", "ＡＢ (2)"),
        ("𠮷" * 20, "𠮷" * 15),
    ],
)
def test_names_that_excel_takes(wanted, name):
    assert sheet_name(wanted, ["ab"]) == name
