"""Small packs and command runs for the tests."""

import contextlib
import io
import textwrap
from pathlib import Path
from typing import NamedTuple

import kuicheck
from kuicheck.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
RELEASED = ROOT / "tests" / "released" / "stored"


class Run(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Run(status, out.getvalue(), err.getvalue())


def write_pack(folder, rules, **tables):
    """A pack `demo` whose checklist `demo/main` holds `rules` under clause 1."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "pack.toml").write_text(
        'format = 1\nname = "demo"\nedition = "1"\ntitle = "Demo"\n', encoding="utf-8"
    )
    (folder / "lists.rules").write_text('checklist main "Main" includes main\n', encoding="utf-8")
    text = 'clause 1 "One"\n' + textwrap.dedent(rules).strip("\n") + "\n"
    (folder / "main.rules").write_text(text, encoding="utf-8")
    for name, content in tables.items():
        (folder / f"{name}.csv").write_text(textwrap.dedent(content).lstrip("\n"), encoding="utf-8")
    return folder


def audit_demo(folder, inputs=None, **rest):
    return kuicheck.check({"checklist": "demo/main", "inputs": inputs or {}, **rest}, rules=folder)


def case_json(folder, inputs=None, **rest):
    (case,) = audit_demo(folder, inputs, **rest).to_dict()["cases"]
    return case
