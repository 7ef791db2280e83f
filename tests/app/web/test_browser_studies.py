"""A job handed to a colleague, a sweep and a revision, on the page."""

import openpyxl

import kuicheck
from support import EXAMPLES
from support.page_steps import drop, field, saved, settled


def open_design(page, name):
    path = EXAMPLES / name
    drop(page, **{path.name: path.read_bytes()})
    return settled(page)


def test_a_saved_job_opens_on_another_computer(page, browser, address, restart, tmp_path):
    names = ("pile-foundation.toml", "wall-log.xml")
    drop(page, **{name: (EXAMPLES / "hkd-road" / name).read_bytes() for name in names})
    assert settled(page) == "OK"
    restart()
    job = saved(page, "Save the job", tmp_path)
    assert kuicheck.check(job).verdict == "ok"
    restart()
    colleague = browser.new_page()
    colleague.goto(address)
    drop(colleague, **{job.name: job.read_bytes()})
    assert settled(colleague) == "OK"
    colleague.close()


def test_a_sweep_picks_a_value_and_the_design_takes_it(page, tmp_path):
    open_design(page, "hkd-road/pile-head.toml")
    page.get_by_role("button", name="Try other values").click()
    page.get_by_label("Input to vary").first.select_option("punching_depth")
    for name, value in (("sweepFrom", "300"), ("sweepTo", "900"), ("sweepStep", "100")):
        page.fill(f'[name="{name}"]', value)
    page.get_by_label("Of those that pass").first.select_option("punching_depth")
    page.get_by_role("button", name="Run").click()
    # 1300 kN / (π (600 + h) h) is within 0.9 N/mm² from h = 442 mm, and bars of 900 mm fit from h = 800 mm.
    page.get_by_text("punching_depth = 800 mm").wait_for()
    assert page.locator("dialog tbody .verdict.ng").count() == 2
    assert openpyxl.load_workbook(saved(page, "All combinations (Excel)", tmp_path)).sheetnames
    page.locator("dialog tr", has_text="★").get_by_role("button", name="Take").click()
    settled(page)
    assert field(page, "punching_depth").input_value().startswith("800")


def test_a_revision_shows_what_flips_and_the_design_can_follow(page):
    assert open_design(page, "aij-pile/revision-uplift.toml") == "OK"
    page.get_by_role("button", name="Under another edition").click()
    flipped = page.locator("dialog tr:has(strong)").inner_text()
    assert all(part in flipped for part in ("Uplift resistance", "0.909", "1.096"))
    page.get_by_role("button", name="Move the design to that edition").click()
    assert settled(page) == "NG"
