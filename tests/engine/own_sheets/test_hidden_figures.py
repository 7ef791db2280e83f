"""No figure of a sheet drops out of the verdict, or is set against another row."""

import pytest

from kuicheck.reports.own_sheets.marked_copy import losses
from support import run, write_pack
from support.own_sheets import checked, states, unsettled, write_sheets
from support.tables import save

RULES = """
    input load P [kN] >= 0 "Load" ja "荷重"
    input width B [m] > 0 "Width" ja "幅"
    value pressure q [kN/m2] = P / B^2 "Pressure" ja "地盤反力度"
    value excess e [kN] = P - 800 kN "Excess" ja "超過分"
      when P > 800 kN
    check bearing: q <= 500 kN/m2 "Bearing" ja "支持力"
    rows layers "Layers" ja "地層"
    input layers.thickness L [m] > 0 "Thickness" ja "層厚"
    input layers.spt_n N [1] >= 0 "N value" ja "N値"
    value layers.friction f [kN/m2] = 2 kN/m2 * N "Friction" ja "周面摩擦力度"
"""
ONE_CASE = "荷重|P|800|kN\n幅|B|2|m\n"
TWO_CASES = "項目|常時|地震時|単位\n荷重|800|1200|kN\n幅|2|2|m\n"
LAYERS = ONE_CASE + "\n層No.|層厚|N値|周面摩擦力度\n|(m)||(kN/m2)\n"


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    return write_pack(tmp_path_factory.mktemp("hidden") / "pack", RULES)


def sheet(tmp_path, pack, text, **options):
    return checked(write_sheets(tmp_path / "a.xlsx", text), "demo/main", [pack], **options)


@pytest.mark.parametrize(("other", "status"), [(200, 0), (210, 0), (20, 3)])
def test_a_sign_off_closes_only_the_figure_that_it_was_given_on(tmp_path, pack, other, status):
    # 800 kN / (2 m)² = 200 kN/m².
    path = write_sheets(tmp_path / "a.xlsx", ONE_CASE + f"地盤反力度|q|{other}|kN/m2\n地盤反力度|q|210|kN/m2")
    options = ("--checklist", "demo/main", "--rules", pack)
    assert run("sign", path, "pressure", "--by", "A", "--reason", "Rounded up.", *options).status == 0
    result = run("check", path, *options)
    assert (result.status, "計算!C4 (210 kN/m2) gives another" in " ".join(result.out.split())) == (
        status,
        bool(status),
    )


def test_a_figure_that_differs_is_kept_though_another_case_cannot_compute_it(tmp_path, pack):
    text = TWO_CASES + "\n超過分|e|=|300|kN\n\n地震時の超過分|e|=|400|kN"
    result = sheet(tmp_path, pack, text).audit.case("地震時").reported["excess"]
    assert (result.figure.entry.text, result.verdict) == ("300 kN", "review")


def test_a_figure_that_fits_only_some_cases_keeps_the_sheet_from_ok(tmp_path, pack):
    text = TWO_CASES + "\n地盤反力度|q|=|200|kN/m2"
    check = sheet(tmp_path, pack, text)
    assert (check.audit.verdict, states(check)) == ("incomplete", {"D5": "unplaced"})
    assert "fits only 常時" in check.unsettled[0].question.en
    form = save(tmp_path / "form.map.toml", 'format = 1\n[names]\n"地盤反力度" = ""')
    assert sheet(tmp_path, pack, text, form=str(form)).audit.verdict == "ok"
    assert sheet(tmp_path, pack, text.replace("地盤反力度", "地盤反力度（常時）")).audit.verdict == "ok"


@pytest.mark.parametrize(("rows", "empty"), [("1|3|4|8\n2|-|-|40\n3|6|20|40", 2), ("1|||8\n2|3|4|8", 1)])
def test_a_layer_with_no_input_is_an_open_line(tmp_path, pack, rows, empty):
    check = sheet(tmp_path, pack, LAYERS + rows)
    assert (check.audit.verdict, states(check)) == ("incomplete", {})
    assert set(unsettled(check)) == {"層厚", "N値", "周面摩擦力度"}
    assert f"Row {empty} of this table" in check.unsettled[0].question.en


def test_a_layer_with_only_columns_that_are_not_read_is_not_lost(tmp_path, pack):
    text = ONE_CASE + "\n層厚|N値|含水比\n(m)||(%)\n3|4|30\n||80\n6|20|20"
    form = save(tmp_path / "form.map.toml", 'format = 1\n[names]\n"含水比" = ""')
    check = sheet(tmp_path, pack, text, form=str(form))
    assert (check.audit.verdict, unsettled(check)) == ("incomplete", ["層厚", "N値"])


def test_a_figure_below_the_last_layer_is_not_checked(tmp_path, pack):
    check = sheet(tmp_path, pack, LAYERS + "1|3|4|8\n2|||8")
    assert (check.audit.verdict, states(check)) == ("incomplete", {"D6": "agrees", "D7": "uncomputed"})


def test_the_losses_of_a_marked_copy_are_told_without_making_it(tmp_path, pack, monkeypatch):
    monkeypatch.delattr("kuicheck.reports.own_sheets.package_editing.EditedPackage.saved")
    check = sheet(tmp_path, pack, ONE_CASE + "地盤反力度|q|200|kN/m2")
    assert "loses nothing" in losses(check)[0].en
