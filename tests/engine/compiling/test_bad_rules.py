"""Each file of bad_rules/ must fail to load with the message written at its end."""

import contextlib
import os
import textwrap
from pathlib import Path

import pytest

from kuicheck import KuicheckError
from kuicheck.engine.authoring.examples import audit_example, unmet_expectations
from support import audit_demo, write_pack

PROGRAMS = sorted((Path(__file__).parent / "bad_rules").glob("*.rules"))
TABLES = {"studs": "d [mm],t [mm]\nd < 800,9\n", "clash": "d [mm],t [mm]\nd <= 800,9\n800 <= d < 1200,12\n"}


def refusal(folder, rules, language="en"):
    with pytest.raises(KuicheckError) as raised:
        audit_demo(write_pack(folder, rules, **TABLES))
    return raised.value.render(language).replace(f"{folder}{os.sep}", "")


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_message(path, tmp_path):
    rules, _, message = path.read_text(encoding="utf-8").partition("\n----\n")
    assert refusal(tmp_path, rules) == message.rstrip("\n")
    assert refusal(tmp_path, rules, "ja").startswith("エラー")


def chain(line, count):
    return "\n".join(line.format(n=index + 1, m=index) for index in range(count))


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("check c: " + "(" * 31 + "1" + ")" * 31 + " > 0", "limit of 30"),
        ("check c: 1" + " +\n1" * 500 + " > 0", "limit of 60"),
        ("check c: " + "-\n" * 5000 + "1 > 0", "limit of 60"),
        ("check c: 1" + " + 1" * 1500, "limit of 4000"),
        ("# comment\n" * 30_000, "256 KiB"),
        ("check c: 1\n" + "+ 1\n" * 6000 + "> 0", "10000 words"),
        (
            "value v0 [1] = 1\n" + chain("value v{n} [1] = v{m}", 70) + "\ncheck c: v70 > 0",
            "limit of 60 values",
        ),
        (
            "function f0(x [1]) [1] = x\n"
            + chain("function f{n}(x [1]) [1] = f{m}(x) + f{m}(x)", 40)
            + "\ncheck c: f40(1) > 0",
            "20000 operations",
        ),
        ("check c: " + "maximum(" * 4 + "1" + " for z from 0 to 1)" * 4 + " > 0", "3 nested sums"),
        ('input x [m] "x"\ncheck c: x^1e9 > 0', "small constant"),
        ("check c: 1e999 > 0", "too large"),
    ],
    ids=[
        "brackets",
        "sum",
        "signs",
        "line",
        "file",
        "words",
        "chain",
        "functions",
        "samples",
        "exponent",
        "number",
    ],
)
def test_limits(tmp_path, rules, words):
    assert words in refusal(tmp_path, rules)


@pytest.mark.parametrize(
    "rules",
    [
        'check c: __import__("os") > 0',
        "check c: exec(1) > 0",
        'input x [1] "x"\ncheck c: x.__class__ > 0',
        'input x [__import__("os")] "x"',
        "analysis a = os.system(x = 1)\ncheck c: a.x > 0",
        "analysis a = __init__(x = 1)\ncheck c: a.x > 0",
        "table ../secret by d\ncheck c: 1 > 0",
    ],
)
def test_a_rule_cannot_reach_python_or_a_path(tmp_path, rules):
    assert refusal(tmp_path, rules).startswith("error: ")


def test_a_pack_cannot_include_or_link_to_what_lies_outside_it(tmp_path):
    (tmp_path / "outside.rules").write_text('clause 1 "x"\ncheck c: 1 > 0\n', encoding="utf-8")
    pack = write_pack(tmp_path / "pack", "check c: 1 > 0")
    (pack / "lists.rules").write_text('checklist main "Main" includes main, ../outside\n', encoding="utf-8")
    with pytest.raises(KuicheckError, match="no rule file"):
        audit_demo(pack)
    with contextlib.suppress(OSError):
        (pack / "link.rules").symlink_to(tmp_path / "outside.rules")
    # Windows refuses, and Wine makes nothing without saying so.
    if not (pack / "link.rules").is_symlink():
        pytest.skip("this system does not let the tests make a link")
    with pytest.raises(KuicheckError, match="outside its pack"):
        audit_demo(pack)


def test_the_sketch_in_the_language_reference_loads_and_holds(tmp_path):
    page = (Path(__file__).parents[3] / "docs/rules/language.md").read_text(encoding="utf-8")
    sketch = page.split("```")[1]
    program = audit_demo(write_pack(tmp_path, textwrap.dedent(sketch[sketch.index("clause") :]))).program
    (example,) = program.examples
    assert unmet_expectations(audit_example(program, example), example) == []
