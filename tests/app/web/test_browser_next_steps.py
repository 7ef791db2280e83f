"""From a blank form, the page always says what to do next, and in the user's words."""

import json
import re

from support import EXAMPLES
from support.page_steps import drop, open_example, settled

OF_A_FILE = re.compile(r"\w@\w|[a-z]+_[a-z]{3}|shallowest|\bfill\b|\.xml:\d|--\w|TOML")


def start_blank(page, job):
    page.click("#language")
    page.get_by_role("button", name=f"新規に入力: {job}").click()
    assert settled(page) == "未完了"


def test_an_optional_table_can_be_typed_into_and_a_safety_factor_is_asked_by_case(page):
    start_blank(page, "直接基礎")
    assert "色の付いた欄" in page.inner_text(".status")
    assert not OF_A_FILE.search(" ".join(page.locator(".status, .notice").all_inner_texts()))
    page.locator(".steps button", has_text="地盤").click()
    page.get_by_label("層厚 (1)").fill("3")
    settled(page)
    assert page.get_by_label("N 値 (1)").is_visible()
    page.locator(".steps button", has_text="荷重").click()
    assert page.get_by_label("支持力の安全率 (2)").is_visible()


def test_a_log_asks_for_what_it_leaves_open_and_its_grid_leads_to_far_columns(page):
    start_blank(page, "液状化の判定")
    assert "この表の入力が必要" in page.inner_text('[data-grid="layers"]')
    drop(page, **{"log.xml": (EXAMPLES / "jra/invented-log.xml").read_bytes()})
    page.wait_for_selector("dialog svg")
    asked = page.locator("dialog .needed [name]").evaluate_all("(all) => all.map(({ name }) => name)")
    assert asked == ["ground_depth", "n_limit", "water"]
    page.fill("[name=ground_depth]", "0")
    page.get_by_role("button", name="地層を取り込む").click()
    page.locator(".logged .needs").get_by_role("button", name="10 % 粒径").click()
    assert page.get_by_label("10 % 粒径 (第 1 層").evaluate("(cell) => cell === document.activeElement")
    grid = page.locator(".logged .scroll").first
    assert grid.evaluate("(grid) => grid.scrollLeft") > 0
    assert grid.locator("tbody th").first.bounding_box()["x"] >= grid.bounding_box()["x"] - 1
    said = page.inner_text(".status")
    assert "孔内水位の測定値が複数" in said
    assert not OF_A_FILE.search(said)


def test_a_doubt_about_a_source_leads_to_its_comparison_and_a_sign_off_is_listed_by_label(page):
    assert open_example(page, "jra/liquefaction.toml") == "OK"
    assert "PDF or Word" in page.inner_text(".status")
    assert "reduction_source" not in page.text_content(".sign-off")
    page.get_by_role("button", name="All on one page").click()
    page.get_by_role("button", name="Remove: Sign-offs 1").click()
    assert settled(page) == "incomplete"
    assert "sign it off" in page.inner_text(".status")
    page.locator(".list").get_by_role("link", name="Highway Bridges").click()
    page.wait_for_selector("#tally")
    assert page.url.endswith("jra%402012")


def test_only_the_rows_that_a_check_needs_are_tinted(page):
    design = (
        (EXAMPLES / "jra/liquefaction.toml").read_text(encoding="utf-8").replace('fines_content = "14 %"', "")
    )
    drop(
        page,
        **{"a.toml": design.encode(), "invented-log.xml": (EXAMPLES / "jra/invented-log.xml").read_bytes()},
    )
    assert settled(page) == "incomplete"
    # The clay, the fill above the water and the old layer 5 have no fines content either, and need none.
    tinted = page.locator('.needed[data-name="layers.fines_content"]').evaluate_all(
        "(all) => all.map((cell) => cell.dataset.path)"
    )
    assert [json.loads(path)[2] for path in tinted] == ["3"]
