"""What a newcomer does on the page."""

import re

from support.page_steps import drop, saved, settled

FENCE = '[data-job="hkd-road/snow-fence.toml"]'


def test_a_job_has_its_drawing_an_example_and_a_blank_form(page):
    page.route("**/api/example-drawing?*snow-fence*", lambda route: route.continue_())
    page.reload()
    page.wait_for_selector(f"{FENCE} svg")
    said = page.locator("button, option, summary, a").all_text_contents()
    assert [text for text in said if re.search(r"hkd-road|aij-pile|\w@\w", text)] == []
    page.locator(FENCE).get_by_text("Open the example").click()
    assert settled(page) == "OK"
    page.click(".brand")
    page.locator(FENCE).get_by_text("Start blank").click()
    assert settled(page) == "incomplete"


def test_the_example_sheet_has_one_slip_and_is_recognised_when_dropped(page, tmp_path):
    page.get_by_text("Try an example").click()
    assert "D19" in page.locator("tr:has(.mark.differs)").inner_text()
    assert page.locator(".problems").count() == 0
    drop(page, **{"mine.xlsx": saved(page, "Save this workbook", tmp_path).read_bytes()})
    page.locator("[data-likely]").first.click()
    page.get_by_text("differs 1, agrees 5").wait_for()
