"""Ways in which the page could show a result that is not its fields', or lose work. In Chromium."""

import json

import pytest

import kuicheck
from support import EXAMPLES, write_pack
from support.page_steps import check_row, column, drop, field, open_example, paste, saved, settled

LOG = (EXAMPLES / "boring" / "invented-log.xml").read_bytes()


def start(page, checklist):
    page.click(f'[data-checklist="{checklist}"]')
    settled(page)


def open_design(page, text):
    drop(page, **{"a.toml": text.encode()})
    return settled(page)


def cell(page, name):
    return page.locator(f'tbody .control[data-name="{name}"] :is(input, select)').first


def example(name):
    return (EXAMPLES / name).read_text(encoding="utf-8")


def test_an_examples_sign_offs_do_not_pass_another_design(page, tmp_path):
    assert open_example(page, "hkd-road/snow-fence.toml") == "OK"
    page.get_by_label("Title").fill("Mine")
    assert settled(page) == "OK"
    field(page, "horizontal_force").fill("")
    page.keyboard.type("12.5")
    assert settled(page) == "incomplete"
    assert field(page, "horizontal_force").input_value() == "12.5"
    assert "sign_offs" not in saved(page, "Save the design (TOML)", tmp_path).read_text(encoding="utf-8")


def test_a_sign_off_from_before_a_change_is_pointed_out(page):
    notice = page.get_by_text("Inputs have changed since")
    assert open_design(page, example("hkd-road/snow-fence.toml")) == "OK"
    assert notice.count() == 0
    field(page, "horizontal_force").fill("25.10")
    page.reload()
    page.get_by_role("button", name="They still hold").click()
    assert (settled(page), notice.count()) == ("OK", 0)
    field(page, "horizontal_force").fill("25.11")
    page.get_by_role("button", name="Withdraw them").click()
    assert settled(page) == "incomplete"


@pytest.mark.parametrize(
    "text",
    [
        "層厚\tN値\n(cm)\t-\n250\t3\n\t\n400\t12\n",
        "層厚 cm\tN値\n250\t3\n\n400\t12\n",
        "No.1 の地層\nN値\t層厚 [cm]\n3\t250\n\n12\t400\n",
        "cm\n250\n\n400\n",
        "厚さ[cm]\n250\n\n400\n",
    ],
)
def test_a_paste_takes_its_unit_from_the_rows_above_the_numbers(page, text):
    start(page, "aij-pile@2019/axial-capacity")
    paste(page, cell(page, "layers.thickness"), text)
    assert column(page, "layers.thickness") == ["250 cm", "", "400 cm"]
    assert page.locator('[data-grid="layers"] tbody th').all_inner_texts() == ["1", "–", "2"]


def test_a_ragged_paste_loses_nothing_in_silence_and_can_be_undone(page):
    open_example(page, "aij-pile/axial-capacity.toml")
    before = column(page, "layers.spt_n")
    paste(page, cell(page, "layers.soil"), "砂質土\n砂質土\t17" + "\t" * 12 + "stray\n")
    assert column(page, "layers.spt_n")[:2] == ["", "17"]
    assert "stray" in page.locator("#alerts").inner_text()
    page.get_by_role("button", name="Undo the paste").click()
    assert column(page, "layers.spt_n") == before


def test_pasted_load_cases_get_names_of_their_own_and_a_blank_line_is_no_case(page):
    open_example(page, "hkd-road/snow-fence.toml")
    page.get_by_role("button", name="Add load cases").click()
    cases = page.locator('[data-grid="cases"]')
    assert paste(page, cases.locator("input").first, "horizontal_force\nN\n20000\n\n50200\n") == "NG"
    assert page.locator(".results .tabs button").all_inner_texts() == ["1 incomplete", "2 incomplete", "3 NG"]
    paste(page, cases.locator("input").first, "L\t20\nD\t21\n")
    assert page.locator(".results .tabs button").all_inner_texts() == [
        "1 incomplete",
        "L incomplete",
        "D incomplete",
        "3 NG",
    ]
    page.once("dialog", lambda question: question.accept())
    cases.get_by_role("button", name="Remove row 1").click()
    cases.get_by_role("button", name="Add a row").click()
    page.keyboard.type("x")
    settled(page)
    *kept, added = page.locator(".results .tabs button").all_inner_texts()
    assert kept == ["L incomplete", "D incomplete", "3 NG"]
    assert added in ("4x incomplete", "x4 incomplete")


def test_what_a_case_takes_away_is_not_shown_as_shared(page, tmp_path):
    cases = '\n[[cases]]\nid = "a"\npile_method = ""\n[[cases]]\nid = "b"\nlayers = []\n'
    text = example("aij-pile/axial-capacity.toml").partition("[[cases]]")[0] + cases
    open_design(page, text)
    assert cell(page, "pile_method").locator("option:checked").inner_text() == "not given"
    _, own = kuicheck.check(saved(page, "Save the design (TOML)", tmp_path)).to_dict()["cases"]
    assert "layers.thickness[1]" not in own["inputs"]


def test_layers_from_a_named_log_are_in_sight_and_can_be_copied(page):
    open_example(page, "boring/pile-from-log.toml")
    results, rows = page.locator(".list").inner_text(), page.locator(".logged tr").count() - 1
    assert not page.locator('[data-grid="layers"]').is_visible()
    page.get_by_role("button", name="Copy them here").click()
    settled(page)
    assert len(column(page, "layers.thickness")) == rows > 1
    assert page.locator(".list").inner_text() == results


def test_a_logs_tests_are_in_sight_copied_and_imported(page):
    assert open_example(page, "jra/liquefaction.toml") == "OK"
    assert page.locator(".logged").count() == 2
    page.get_by_role("button", name="Copy them here").first.click()
    settled(page)
    assert len(column(page, "tests.depth")) == 13
    drop(page, **{"log.xml": LOG})
    page.fill("dialog [name=ground_depth]", "6")
    page.once("dialog", lambda question: question.accept())
    page.keyboard.press("Enter")
    page.wait_for_selector("dialog", state="detached")
    settled(page)
    assert len(column(page, "tests.depth")) == 9


def test_a_log_brings_its_own_water_level(page, restart, tmp_path):
    rules = 'input groundwater_depth [m] "Water"\ncheck dry: groundwater_depth > 50 m'
    restart(str(write_pack(tmp_path, rules)))
    text = 'format = 1\nchecklist = "demo/main"\ninputs.groundwater_depth = "99 m"'
    assert open_design(page, text) == "OK"
    drop(page, **{"log.xml": LOG})
    page.select_option("dialog [name=water]", "deepest")
    page.fill("dialog [name=ground_depth]", "0")
    page.once("dialog", lambda question: question.accept())
    page.keyboard.press("Enter")
    page.wait_for_selector("dialog", state="detached")
    assert settled(page) == "NG"


def test_a_restart_loses_neither_an_attachment_nor_the_report(page, restart, tmp_path):
    assert open_example(page, "boring/pile-from-log.toml") == "OK"
    restart()
    assert json.loads(saved(page, "JSON", tmp_path).read_bytes())["verdict"] == "ok"
    restart()
    design = saved(page, "Save the design (TOML)", tmp_path)
    assert saved(page, "invented-log.xml", tmp_path).read_bytes() == LOG
    assert kuicheck.check(design).verdict == "ok"


def test_a_second_tab_follows_and_its_open_dialog_cannot_write_the_old_design_back(page):
    open_example(page, "hkd-road/snow-fence.toml")
    other = page.context.new_page()
    other.goto(page.url)
    settled(other)
    check_row(other, "pipe_choice").get_by_role("button").click()
    other.wait_for_selector("dialog")
    field(page, "horizontal_force").fill("50.2")
    other.wait_for_selector(".overall .ng")
    assert other.locator("dialog").count() == 0
    assert field(other, "horizontal_force").input_value() == "50.2"


def test_a_motion_takes_settings_which_do_not_pass_to_the_next_file(page, restart, tmp_path):
    rules = (
        'rows shakes "Shakes"\ninput shakes.record motion "Record"\ncheck shakes.c: true needs shakes.record'
    )
    restart(str(write_pack(tmp_path / "demo", rules)))
    open_design(page, 'format = 1\nchecklist = "demo/main"')
    page.get_by_role("button", name="Add a row").click()

    def choose(row, name, peak):
        with page.expect_file_chooser() as chooser:
            page.get_by_label(f"Record ({row})").click()
        chooser.value.set_files(
            {"name": name, "mimeType": "text/plain", "buffer": b"0\n%d\n-1\n0\n" % peak * 9}
        )

    choose(1, "a.txt", 100)
    page.get_by_role("button", name="Settings").click()
    page.fill("dialog [name=unit]", "gal")
    page.fill("dialog [name=step]", "0.01 s")
    page.keyboard.press("Enter")
    assert settled(page) == "OK"
    choose(2, "a.txt", 200)
    page.wait_for_selector("text=several files with this name")
    choose(1, "b.txt", 2)
    page.wait_for_selector("text=b.txt")
    assert settled(page) == "incomplete"
