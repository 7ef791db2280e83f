"""The drawings beside the form, in Chromium."""

from support.page_steps import field, open_example, settled


def words(page, within=".drawings svg"):
    page.wait_for_selector('.drawings[aria-busy="false"]')
    return page.locator(f"{within} text").all_text_contents()


def marked(page):
    return words(page, ".drawings .editing")


def test_typing_redraws_and_marks_the_dimension(page):
    open_example(page, "hkd-road/wall-pile.toml")
    assert "L=18 m" in words(page)
    assert marked(page) == []

    field(page, "embedded_length").fill("16.5")
    assert marked(page) == ["L=16.5 m"]
    assert "L=18 m" not in words(page)

    for unusable in ("", "long"):
        field(page, "embedded_length").fill(unusable)
        assert marked(page) == ["L=?"]
        assert "Grey: not entered yet, so not to scale" in words(page)

    field(page, "wall_thickness").focus()
    assert marked(page) == ["t=9 mm"]
    assert page.locator('.drawings [aria-pressed="true"]').inner_text() == "Section of the pile"

    page.locator('.drawings [data-inputs="pile_diameter"] text').click()
    assert field(page, "pile_diameter").evaluate("(input) => input === document.activeElement")

    page.locator('tbody .control[data-name="layers.spt_n"] input').nth(1).fill("12")
    assert marked(page) == ["Sand N=12", "9.00"]


def test_it_follows_the_load_case_that_is_edited(page):
    open_example(page, "hkd-road/snow-fence.toml")
    page.evaluate(
        """() => {
            const key = Object.keys(localStorage).find((name) => name.startsWith("kuicheck.design."));
            const stored = JSON.parse(localStorage[key]);
            stored.design.cases = [{ id: "low", load_height: "2 m" }, { id: "high", load_height: "4 m" }];
            localStorage[key] = JSON.stringify(stored);
        }"""
    )
    page.reload()
    settled(page)
    cells = page.locator('tbody .control[data-name="load_height"] input')
    for row, (name, shown) in enumerate([("low", "H1=2 m"), ("high", "H1=4 m")]):
        cells.nth(row).focus()
        assert marked(page) == [shown]
        assert page.locator(".drawings summary small").inner_text() == name
    page.click('[data-focus="case:low"]')
    assert "H1=2 m" in words(page)
