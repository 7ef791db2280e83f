"""What a newcomer does on the page."""

import re

from support.page_steps import column, drop, field, open_example, saved, settled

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


def step(page, title):
    return page.locator(".steps button", has_text=title)


def test_a_long_job_goes_by_steps_from_preset_cases_and_counts_what_is_left(page):
    page.locator('[data-job="hkd-road/spread-foundation.toml"]').get_by_text("Start blank").click()
    settled(page)
    assert column(page, "load_state") == ["normal", "level1"]
    assert not field(page, "bearing_ground").is_visible()
    left = int(step(page, "Footing").locator("small").inner_text().split()[-1])
    field(page, "footing_width").fill("9-12")
    settled(page)
    assert "to correct" in step(page, "Footing").inner_text()
    assert "left" in step(page, "Ground").inner_text()
    field(page, "footing_width").fill("２×１．７５")
    settled(page)
    assert page.locator(".worked").inner_text() == "= 3.5 m"
    tinted = page.locator(".needed:visible").count()
    assert tinted < left
    assert step(page, "Footing").inner_text().endswith(f"left: {tinted}")

    page.locator(".list .need", has_text="Vertical load").first.click()
    assert step(page, "Loads").get_attribute("aria-current") == "step"
    page.keyboard.type("3600")
    page.get_by_role("button", name="+ Storm").click()
    settled(page)
    assert column(page, "vertical_load") == ["3600", "", ""]
    page.reload()
    settled(page)
    assert page.get_by_role("button", name="+ Storm").is_visible()


def test_typed_loads_become_one_preset_case_and_do_not_leak_into_the_other(page):
    page.click('[data-checklist="hkd-road@undated/pile-head"]')
    field(page, "load_state").select_option("level1")
    field(page, "push_force").fill("1300")
    page.get_by_text("Make the usual cases").click()
    settled(page)
    assert column(page, "load_state") == ["level1", "normal"]
    assert column(page, "push_force") == ["1300", ""]
    assert page.locator('tbody .needed[data-name="push_force"]').count() == 1


def test_a_banner_covers_no_button(page):
    open_example(page, "hkd-road/snow-fence.toml")
    drop(page, **{"photo.png": b"x"})
    page.wait_for_selector("#alerts li")
    covered = """async () => {
        await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
        return [...document.querySelectorAll("main button")].filter((button) => {
            button.scrollIntoView({ block: "nearest" });
            const { x, y, width, height } = button.getBoundingClientRect();
            return document.elementFromPoint(x + width / 2, y + height - 2)?.closest("#alerts");
        }).map((button) => button.textContent);
    }"""
    assert page.evaluate(covered) == []


def test_an_example_gives_its_reasons_until_it_is_changed(page):
    open_example(page, "ssp/existing-bent.toml")
    assert "reproduces the manual's worked example" in page.locator(".status").inner_text()
    assert (
        "= 0.139"
        in page.locator('.list tr:has([data-focus="reported:transverse_displacement"])').inner_text()
    )
    field(page, "wall_thickness").fill("14")
    settled(page)
    assert page.locator(".why").count() == 0
