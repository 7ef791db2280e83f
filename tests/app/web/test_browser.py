"""The main paths of the page, in Chromium."""

import hashlib
import json
import threading

import kuicheck
from kuicheck.engine import decisions
from support import EXAMPLES, run
from support.boring_logs import LAYERS, log_text
from support.page_steps import check_row, drop, field, open_example, paste, saved, settled
from support.word_files import word_part, words_of

HEADS = "id,pile_type,pile_diameter [mm],shear_stud_thickness [mm]\nP1,steel_pipe,600,12\nP2,steel_pipe,800,9\nP10,steel_pipe,600,10\n"


def test_results_follow_the_typing_and_the_files_agree(page, tmp_path):
    assert open_example(page, "hkd-road/snow-fence.toml") == "OK"
    assert "≤\xa015" in check_row(page, "displacement").inner_text()
    assert "9.1" in check_row(page, "displacement").inner_text()
    field(page, "horizontal_force").fill("50.2")
    assert settled(page) == "NG"
    assert "18.2" in check_row(page, "displacement").inner_text()

    design = kuicheck.check(saved(page, "Save the design (TOML)", tmp_path)).to_dict()
    report = json.loads(saved(page, "JSON", tmp_path).read_bytes())
    assert design["cases"][0]["checks"] == report["cases"][0]["checks"]
    assert design["provenance"]["design"]["hash"] == report["provenance"]["design"]["hash"]
    for label, start in {"PDF": b"%PDF", "HTML": b"<!doctype", "Excel": b"PK", "Markdown": b"# "}.items():
        assert saved(page, label, tmp_path).read_bytes().lower().startswith(start.lower())


def test_rows_that_are_kept_or_folded_away_never_show_an_old_figure(page):
    def displacement():
        return page.locator('.list tr:has([data-focus="value:ground_displacement"])').inner_text()

    open_example(page, "hkd-road/snow-fence.toml")
    page.click('[data-focus="values"]')
    assert "9.1" in displacement()
    field(page, "horizontal_force").fill("50.2")
    assert settled(page) == "NG"
    assert "18.2" in displacement()
    page.click('[data-focus="values"]')
    field(page, "horizontal_force").fill("25.1")
    assert settled(page) != "NG"
    page.click('[data-focus="values"]')
    assert "9.1" in displacement()
    edited = page.inner_text(".list")
    page.reload()
    settled(page)
    page.click('[data-focus="values"]')
    displacement()
    assert page.inner_text(".list") == edited


def test_the_cover_is_typed_on_the_page_and_downloads_take_the_title(page, tmp_path):
    assert open_example(page, "hkd-road/snow-fence.toml") == "OK"
    page.get_by_label("Title", exact=True).fill("A1/橋台; 100%")
    page.get_by_text("Cover: project").click()
    page.get_by_label("Client", exact=True).fill("乙事務所")
    page.get_by_label("Role (1)").fill("照査技術者")
    assert settled(page) == "OK"
    word = saved(page, "Word", tmp_path)
    assert word.name == "A1-橋台; 100%.docx"
    assert all(typed in words_of(word_part(word.read_bytes())) for typed in ("乙事務所", "照査技術者"))
    design = kuicheck.check(saved(page, "Save the design (TOML)", tmp_path)).to_dict()
    assert design["project"] == {"client": "乙事務所", "signers": [{"role": "照査技術者"}]}
    page.reload()
    assert page.get_by_label("Role (1)").input_value() == "照査技術者"


def test_an_error_stands_by_its_field_and_survives_a_reload_and_a_change_of_language(page):
    open_example(page, "hkd-road/snow-fence.toml")
    field(page, "pile_diameter").fill("<b>400</b> kN")
    assert settled(page) == "incomplete"
    page.reload()
    page.click("#language")
    page.wait_for_selector("text=未完了")
    assert field(page, "pile_diameter").input_value() == "<b>400</b> kN"
    assert "<b>400</b>" in page.locator('.field[data-name="pile_diameter"] .problem').inner_text()
    field(page, "pile_diameter").fill("４００。０")
    settled(page)
    assert "9.1" in check_row(page, "displacement").inner_text()
    assert page.locator(".problem").count() == 0


def test_a_blank_form_is_filled_by_keyboard_and_hides_what_does_not_apply(page):
    page.focus('[data-checklist="hkd-road@undated/pile-head"]')
    page.keyboard.press("Enter")
    settled(page)
    assert field(page, "shear_stud_thickness").is_visible()
    for _ in range(20):
        page.keyboard.press("Tab")
        if field(page, "pile_type").evaluate("(field) => field === document.activeElement"):
            break
    page.keyboard.type("PHC")
    settled(page)
    assert field(page, "pile_type").input_value() == "phc"
    assert not field(page, "shear_stud_thickness").is_visible()


def test_a_result_shows_its_working_and_a_judgement_is_signed_off_there(page):
    open_example(page, "hkd-road/snow-fence.toml")
    check_row(page, "bending_stress").get_by_role("button").press("Enter")
    working = page.locator("dialog .working")
    working.locator("math").first.wait_for()
    assert "4.2.4" in working.inner_text()
    assert page.locator("dialog form").count() == 0
    page.get_by_role("button", name="Close").click()

    page.click('.sign-off:has([data-check="pipe_choice"]) button')
    assert settled(page) == "incomplete"
    check_row(page, "pipe_choice").get_by_role("button").click()
    page.fill("dialog [name=by]", "checker")
    page.fill("dialog [name=reason]", "compared")
    page.keyboard.press("Enter")
    page.wait_for_selector("dialog", state="hidden")
    assert settled(page) == "OK"
    assert "signed off by checker" in check_row(page, "pipe_choice").inner_text()


def test_a_paste_from_excel_fills_the_layers(page, tmp_path):
    open_example(page, "hkd-road/wall-pile.toml")
    paste(
        page,
        page.locator('[data-grid="layers"] input').first,
        'N 値\t層厚 (cm)\t土質 (図示用)\t備考\r\n3\t250\t粘性土\t"a\nb"\r\n' + "12\t5 m\t砂質土\t\r\n" * 4,
    )
    settled(page)
    assert "備考" in page.locator("#alerts").inner_text()
    inputs = kuicheck.check(saved(page, "Save the design (TOML)", tmp_path)).to_dict()["cases"][0]["inputs"]
    assert (inputs["layers.thickness[1]"]["value"], inputs["layers.spt_n[1]"]["value"]) == (2.5, 3)
    assert (inputs["layers.thickness[5]"]["value"], inputs["layers.soil[5]"]["value"]) == (5, "sand")


def test_the_loads_typed_first_become_the_first_case(page):
    open_example(page, "hkd-road/snow-fence.toml")
    field(page, "horizontal_force").fill("50.2")
    page.get_by_role("button", name="Add load cases").click()
    cases = page.locator('[data-grid="cases"]')
    cases.get_by_label("Column to add").select_option("cases:horizontal_force")
    cases.get_by_role("button", name="Add this column").click()
    cases.locator('tbody [data-name="horizontal_force"] input').last.fill("20")
    assert settled(page) == "NG"
    assert tabs(page) == [["1", "NG"], ["2", "incomplete"]]
    paste(page, cases.locator("tbody input").first, "wind\t21\nsnow\t22\n")
    assert tabs(page)[0] == ["1", "NG"]
    assert [name for name, _ in tabs(page)] == ["1", "wind", "snow"]


def tabs(page):
    return [text.split() for text in page.locator(".results .tabs button").all_inner_texts()]


def sign(page, word):
    page.fill("dialog [name=by]", "checker")
    page.fill("dialog [name=reason]", "not compared")
    page.locator("dialog").get_by_role("button", name=word).click()
    page.wait_for_selector("dialog", state="hidden")


def test_a_refusal_is_ng_until_the_inputs_change(page):
    open_example(page, "hkd-road/snow-fence.toml")
    page.click('.sign-off:has([data-check="pipe_choice"]) button')
    settled(page)
    check_row(page, "pipe_choice").get_by_role("button").click()
    sign(page, "Reject")
    assert settled(page) == "NG"
    field(page, "wall_thickness").fill("6.4")
    assert settled(page) == "incomplete"
    assert "lapsed" in check_row(page, "pipe_choice").inner_text()


def test_a_row_of_a_table_is_rejected_and_the_command_line_agrees(page, tmp_path):
    table = tmp_path / "heads.csv"
    table.write_text("checklist,hkd-road/pile-head\n" + HEADS)
    drop(page, **{table.name: table.read_bytes()})
    page.get_by_role("button", name="Sign: P1", exact=True).click()
    page.select_option("dialog [name=check]", "joint_choice")
    sign(page, "Reject")
    assert saved(page, "Save the sign-offs", tmp_path).name == "heads.sign-offs.toml"
    assert "NG" in page.locator("tbody tr", has_text="rejected by checker").inner_text()
    assert run("check", table, "--case", "P1").status == 1


def test_a_dropped_design_asks_for_its_log_and_takes_it(page):
    folder = EXAMPLES / "boring"
    drop(page, **{"a.toml": (folder / "pile-from-log.toml").read_bytes()})
    page.wait_for_selector("text=did not come with the design")
    drop(page, **{"invented-log.xml": (folder / "invented-log.xml").read_bytes()})
    page.wait_for_selector(".overall .verdict")
    assert settled(page).lower() == kuicheck.check(folder / "pile-from-log.toml").verdict


def test_a_dropped_log_fills_the_layers(page):
    drop(page, **{"log.xml": (EXAMPLES / "boring" / "invented-log.xml").read_bytes()})
    page.select_option("dialog [name=checklist]", "hkd-road@undated/pile")
    page.fill("dialog [name=ground_depth]", "0")
    page.keyboard.press("Enter")
    settled(page)
    thicknesses = page.locator('tbody [data-name="layers.thickness"] input')
    log = (EXAMPLES / "boring" / "invented-log.xml").read_bytes().decode("utf-8", "ignore")
    bottom = sum(float(cell.input_value()) for cell in thicknesses.all())
    assert thicknesses.count() > 1
    assert f">{bottom:.2f}<" in log


def test_a_log_is_in_sight_while_depths_are_chosen_and_the_design_keeps_citing_it(page, tmp_path):
    text = log_text([("0.5", "表土"), *LAYERS])
    drop(page, **{"log.xml": text.encode()})
    page.wait_for_selector("dialog svg >> text=砂質シルト")
    page.select_option("dialog [name=checklist]", "hkd-road@undated/pile")
    page.fill("dialog [name=ground_depth]", "0")
    page.wait_for_selector("dialog svg >> text=Design ground surface")
    page.check("dialog [name=thin_layers]")
    page.get_by_role("button", name="Take the layers").click()
    settled(page)
    blows = page.get_by_label("SPT N (layer 3 (砂質シルト, 2–6 m))")
    assert blows.get_attribute("placeholder") == "2.25"
    blows.fill("2")
    settled(page)
    page.get_by_role("button", name="change its depths").click()
    page.fill("dialog [name=down_to]", "10")
    page.get_by_role("button", name="Take the layers").click()
    page.wait_for_selector("dialog", state="detached")
    settled(page)
    assert "log.xml / 架空①" in page.locator(".logged").inner_text()
    report = json.loads(saved(page, "JSON", tmp_path).read_bytes())
    inputs = report["cases"][0]["inputs"]
    assert [inputs.get(f"layers.spt_n[{row}]", {}).get("value") for row in range(1, 6)] == [0, 6, 2, 17, None]
    assert report["provenance"]["files"]["log.xml"] == hashlib.sha256(text.encode()).hexdigest()


def test_a_dropped_table_is_sorted_and_filtered_and_a_row_opens_its_report(page):
    drop(page, **{"heads.csv": HEADS.encode("cp932")})
    page.wait_for_selector("text=What does this file calculate?")
    page.get_by_label("Checklist").select_option("hkd-road@undated/pile-head")
    names = page.locator("tbody td:nth-child(2):visible")
    names.first.wait_for()
    assert names.first.inner_text() == "P2"
    page.get_by_role("button", name="Case").click()
    assert names.all_inner_texts() == ["P1", "P2", "P10"]
    page.get_by_label("Filter by words").fill("p1")
    assert names.all_inner_texts() == ["P1", "P10"]
    page.get_by_label("Filter by words").fill("")
    page.get_by_label("Verdict").select_option("ng")
    with page.context.expect_page() as report:
        names.get_by_role("link").click()
    report.value.wait_for_selector("math", state="attached")
    assert "P2" in report.value.content()


def test_the_rule_book_and_a_comparison_open(page):
    with page.context.expect_page() as book:
        page.locator(".pack", has_text="rail-pile@").get_by_role("link", name="Rule book").click()
    book.value.wait_for_selector("math", state="attached")
    page.select_option("[name=old]", "aij-pile@2001")
    page.select_option("[name=new]", "aij-pile@2019")
    with page.context.expect_page() as changes:
        page.get_by_role("button", name="Show the changes").click()
    changes.value.wait_for_selector("text=uplift", state="attached")


def test_a_long_audit_shows_progress_while_the_form_takes_typing(page, monkeypatch):
    open_example(page, "hkd-road/snow-fence.toml")
    go_on, outcome_of = threading.Event(), decisions.outcome_of
    monkeypatch.setattr(decisions, "outcome_of", lambda *given: go_on.wait(60) and outcome_of(*given))
    field(page, "horizontal_force").fill("20")
    page.wait_for_selector("progress")
    assert page.locator(".overall .verdict").count() == 0
    assert page.get_by_role("button", name="PDF").is_disabled()
    field(page, "horizontal_force").fill("50.2")
    go_on.set()
    assert settled(page) == "NG"


def test_a_design_takes_its_table_of_cases_by_a_drop_and_shows_them_by_group(page):
    design = 'format = 1\nchecklist = "hkd-road/pile-head"\ncase_table = "heads.csv"\n[inputs]\npile_type = "steel_pipe"\n'
    design += '[types.A]\npile_diameter = "800 mm"\n'
    drop(page, **{"heads.toml": design.encode()})
    page.wait_for_selector("text=did not come with the design")
    drop(page, **{"heads.csv": b"pile,case,type,shear_stud_thickness [mm]\nP1,a,A,12\nP2,a,A,12\nP2,b,A,9\n"})
    page.wait_for_selector('[data-focus="group:P1"]')
    assert settled(page) == "NG"
    assert page.locator('[data-focus^="case:"]').count() == 2
    page.click('[data-focus="group:P1"]')
    assert page.locator('[data-focus^="case:"]').count() == 1


def test_the_building_opens_with_its_table(page):
    page.set_default_timeout(120_000)
    assert open_example(page, "aij-pile/building.toml") == "OK"
    assert page.locator('[data-focus^="group:"]').count() == 20
