import re

import pytest

from kuicheck.web.server import create_app
from support.proofreading import Office

CLAUSE = {"pack": "demo@1", "kind": "clause", "name": "3"}
ENTRY = {"by": "A", "printing": "First", "date": "2024-05-01"}


@pytest.fixture
def office(tmp_path, monkeypatch):
    return Office(tmp_path, monkeypatch)


def test_rules_that_changed_while_they_were_shown_are_not_recorded(office):
    client = create_app([office.pack]).test_client()
    shown = client.get("/api/confirmations/excerpt", query_string=CLAUSE).json
    assert "900" in shown["html"]
    office.revise("900 mm2", "800 mm2")
    answer = client.post(
        "/api/confirmations", query_string=CLAUSE, json=ENTRY | {"content": shown["content"]}
    )
    assert (answer.status_code, office.file.exists()) == (422, False)


def test_records_go_from_one_page_to_another_and_a_design_is_not_taken_for_them(office):
    client = create_app([office.pack]).test_client()
    office.confirm("2")
    copy = client.get("/api/confirmations/file").data
    office.file.unlink()
    for wrong in (office.design.read_bytes(), copy.replace(b'name = "2"', b'name = "3"')):
        assert client.post("/api/confirmations/file", data=wrong).status_code == 422
    assert not office.file.exists()
    assert client.post("/api/confirmations/file", data=copy).json == {"added": 1}


def test_an_engineer_records_and_withdraws_on_the_page(office, restart, page, address):
    restart(office.pack)
    try:
        page.reload()
        page.click('[data-proof="demo@1"]')
        page.get_by_role("button", name=re.compile("Two")).click()
        assert "160" in page.locator("dialog .working").inner_text()
        page.fill("[name=by]", "A")
        page.fill("[name=printing]", "First printing")
        page.get_by_role("button", name="It agrees").click()
        page.get_by_text("1 of 3 clauses in all, by A").wait_for()
        assert office.run("check", office.design).status == 0
        page.get_by_role("button", name=re.compile("Two")).click()
        page.get_by_role("button", name="Withdraw").click()
        page.get_by_text("0 of 3 clauses").wait_for()
        assert office.run("check", office.design).status == 3
    finally:
        restart()
