"""A designer's own sheet on the page."""

import openpyxl

from support import run
from support.own_sheets import CHECKLIST, PILE_HEAD, write_sheets
from support.page_steps import drop, field, saved, settled


def choose_checklist(page):
    page.get_by_label("Checklist").select_option("hkd-road@undated/pile-head")


def test_a_sheet_is_settled_once_marked_and_continued_as_a_design(page, tmp_path):
    text = PILE_HEAD.replace("水平力|H", "横力|Q") + "壁高|Hw|5|5|m"
    sheet = write_sheets(tmp_path / "a.xlsx", text)
    drop(page, **{"a.xlsx": sheet.read_bytes()})
    choose_checklist(page)
    page.get_by_text("Not settled (2)").wait_for()
    assert page.locator(".mark.differs").count() == 0
    page.get_by_label("Read as: 横力 Q").select_option("horizontal_force")
    page.get_by_text("Not settled (1)").wait_for()
    page.get_by_label("Read as: 壁高 Hw").select_option("")
    page.get_by_text("not settled 0").wait_for()
    assert "計算!D18" in page.locator("tr:has(.mark.differs)").inner_text()
    marked = openpyxl.load_workbook(saved(page, "Save the marked copy (Excel)", tmp_path)).worksheets[0]
    assert "should be 2.5 N/mm2" in marked["D18"].comment.text

    form = saved(page, "Save the map", tmp_path)
    assert "differs 1, agrees 5, not checked 0, not settled 0" in run("check", sheet, "--map", form).out
    drop(page, **{"b.xlsx": sheet.read_bytes(), form.name: form.read_bytes()})
    page.get_by_role("heading", name="b.xlsx").wait_for()
    page.get_by_text("not settled 0").wait_for()

    page.get_by_role("button", name="Continue as a design").click()
    settled(page)
    assert field(page, "pile_diameter").input_value().startswith("600")


def test_the_header_of_a_table_is_settled(page):
    table = f"checklist,{CHECKLIST}\nid,杭径 [mm],反力 [kN],σca [N/mm2]\nP1,1200,9000,7.2\n"
    drop(page, **{"a.csv": table.encode()})
    page.get_by_text("How the columns were read").click()
    page.get_by_label("Read as: 反力 [kN]").select_option("push_force")
    page.locator(".overall .verdict.ng").wait_for()
    assert "1.105" in page.locator("tbody tr:has(.verdict.ng)").inner_text()
