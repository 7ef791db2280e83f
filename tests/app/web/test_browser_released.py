"""A design that the first release kept in the browser."""

import json

from support import RELEASED
from support.page_steps import check_row, field, settled


def test_a_stored_design_opens_with_its_inputs_and_sign_offs(page):
    storage = json.loads((RELEASED / "browser-storage.json").read_text(encoding="utf-8"))
    page.evaluate("(storage) => Object.assign(localStorage, storage)", storage)
    page.reload()
    page.click(f'a[href$="{next(iter(storage)).rpartition(".")[2]}"]')
    assert settled(page) == "OK"
    assert field(page, "horizontal_force").input_value() == "20"
    assert "signed off by (checker)" in check_row(page, "pipe_choice").inner_text()
