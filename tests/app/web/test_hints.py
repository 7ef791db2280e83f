"""What the form shows in or under an empty field can be typed into it."""

import copy
import re

import pytest

from support import EXAMPLES

DESIGNS = [path.relative_to(EXAMPLES).as_posix() for path in sorted(EXAMPLES.glob("*/*.toml"))]
_ADVICE = re.compile(r"(?:\b[Gg]ive |^|, and )(\d+(?:\.\d+)?)(?= (?:goes|for|if|to|where|when|unless)\b)")
"""As in "Give 0 for a non-plastic soil" and "1 goes with E0 from N"."""


class Page:
    """An open example, typed into as the page's controls do."""

    def __init__(self, client, example):
        self._client = client
        self._opened = client.get(f"/api/examples/{example}").json
        self.design = self._opened["design"]
        self.before = self.audit(self.design)
        self.form = client.get("/api/form", query_string={"checklist": self.before["checklist"]}).json
        parts = self.form["clauses"] + self.form["tables"]
        self.fields = {field["name"]: field for part in parts for field in part["fields"]}

    def audit(self, design):
        answer = self._client.post("/api/audits?lang=ja", json={**self._opened, "design": design}).json
        while "job" in answer:
            answer = self._client.get(f"/api/jobs/{answer['job']}?lang=ja").json
        return answer

    def row_paths(self, table):
        blocks = (self.before["logged"] or {}).get("blocks", {}).get(table)
        if blocks:
            return [("boring", *block["path"]) for block in blocks]
        return [(table, index) for index in range(len(self.design.get(table, [])))]

    def placeholders(self):
        cases = self.before["cases"]
        for name, text in cases[0]["defaults"].items():
            key, row = re.fullmatch(r"(.*?)(?:\[(\d+)\])?", name).groups()
            field = self.fields.get(key)
            if field and all(case["defaults"].get(name) == text for case in cases):
                rows = self.row_paths(field["rows"])[int(row) - 1 : int(row)] if row else [("inputs",)]
                yield from (((*path, field["key"]), text) for path in rows)
        logged = self.before["logged"] or {"inputs": {}, "tables": {}}
        yield from ((("inputs", name), text) for name, text in logged["inputs"].items())
        for table, rows in logged["tables"].items():
            for path, row in zip(self.row_paths(table), rows, strict=True):
                free = (key for key in row if f"{table}.{key}" not in logged["fixed"])
                yield from (((*path, key), row[key]) for key in free)

    def advice(self):
        """Whether or not the field is in sight, since all can be shown."""
        for field in self.fields.values():
            is_by_case = any(
                field["name"] in case for case in [*self.design["cases"], self.before["by_case"]]
            )
            for figure in [] if is_by_case else _ADVICE.findall(field["hint"]):
                rows = self.row_paths(field["rows"])[:1] if field["rows"] else [("inputs",)]
                yield from (((*path, field["key"]), f"{figure} {field['unit']}".strip()) for path in rows)

    def errors_after(self, entries):
        design = copy.deepcopy(self.design)
        for (*path, last), text in entries:
            part = design
            for key in path:
                part = part[key] if isinstance(key, int) else part.setdefault(key, {})
            part.setdefault(last, text)
        return errors_of(self.audit(design)) - errors_of(self.before) if design != self.design else set()


def errors_of(audit):
    checks = (check for case in audit.get("cases", []) for check in case["checks"])
    faults = {check["remark"] for check in checks if check["verdict"] in ("invalid", "out_of_scope")}
    return faults | {
        problem["message"] for problem in audit["problems"] if problem["path"] or "key" not in audit
    }


@pytest.mark.parametrize("example", DESIGNS)
def test_typing_what_the_form_shows_brings_no_error(app, example):
    page = Page(app.test_client(), example)
    date = [(("date",), "2026-04-01")]
    assert page.errors_after([*page.advice(), *page.placeholders(), *date]) == set()


def test_the_advice_on_alpha_is_among_what_is_typed(app):
    page = Page(app.test_client(), "hkd-road/wall-pile.toml")
    assert (("inputs", "modulus_factor"), "1") in list(page.advice())
    errors = page.errors_after([(("inputs", "modulus_factor"), "4")])
    assert any("地層ごとに入力" in error for error in errors)
