"""Whoever works a printed line with a calculator must get the printed result."""

import pytest

from kuicheck.parser.text import Text
from kuicheck.reports.book.calculation import calculation
from kuicheck.reports.document.model import Document, Formula, walk
from kuicheck.reports.writers.formats import document_bytes
from support import audit_demo, write_pack
from support.line_checker import misprinted, typeset_lines, workings
from support.shipped_examples import PACKS, audits_of


def printed(audit):
    """The book's formulas as Markdown, and as read back from HTML."""
    formulas = [block for block in walk(calculation(audit)) if isinstance(block, Formula)]
    document = Document(Text("Formulas"), [], cover=formulas)
    markdown, html = (document_bytes(document, suffix, "en").decode() for suffix in (".md", ".html"))
    return markdown, typeset_lines(html)


@pytest.mark.parametrize("pack", PACKS)
def test_every_line_of_the_shipped_examples(pack):
    count = 0
    for audit in audits_of(pack):
        markdown, typeset = printed(audit)
        assert misprinted(markdown) == misprinted(typeset) == []
        lines, typeset_too = (len(list(workings(text))) for text in (markdown, typeset))
        assert lines == typeset_too
        count += lines
    assert count > 10


def test_the_checker_notices_a_wrong_line():
    assert (
        len(
            misprinted(
                "```\nσ = P / A = 900000 / 600 × 100 = 15 N/mm2\nx = 2 / 3 = 0.6666\ny = 2 / 3 = 0.6667\n```"
            )
        )
        == 2
    )


AWKWARD = {
    "[m] = a - (b - c)": "0.4 - (0.3 - 0.005)",
    "[1] = a / (b * c) * a": "0.4 / (0.3 × 0.005) × 0.4",
    "[1] = exp(-a * n / b)": "exp((-0.4 × (-2)) / 0.3)",
    "[1] = exp(-k * a)": "exp(-2.5 × 0.4)",
    "[1] = n^2 - n": "(-2)^2 - (-2)",
    "[1] = 3 + -k * a": "3 + (-2.5 × 0.4)",
    "[1] = (k * a + 1)^(1 / 4)": "(2.5 × 0.4 + 1)^(1 / 4)",
    "[N/mm2] = P / (a * b)": "1.5 × 10^6 / (400 × 300)",
    "[kN*m] = P * c": "1500 × 0.005",
    "[%] = c / a": "5 / 400 × 100",
    "[1] = tan(45 deg - φ / 2)^2": "(tan(45° - 30° / 2))^2",
    "[deg] = atan(b / a)": "atan(0.3 / 0.4)",
    "[m] = near - a": "0.40001235 - 0.4",
    "[mm] = round_up(near, 10 mm)": "round_up(400.01, 10)",
    "[N/mm2] = 0.335 * sqrt(P / (a * b)) empirical [N], [mm]": "0.335 × √(1.5 × 10^6 / (400 × 300))",
    "[1] = sqrt((" + " + ".join(["k * near / 7"] * 12) + ") / (1 + k * a))": "√((2.5 × 0.4000 / 7 + ",
}


def test_parentheses_unit_factors_and_digits(tmp_path):
    kinds = {"a": "m", "b": "m", "c": "mm", "near": "m", "k": "1/m", "n": "1", "P": "kN", "φ": "deg"}
    rules = [f'input {name} [{unit}] "{name}"' for name, unit in kinds.items()]
    rules += [f'value v{index} {formula} "v"' for index, formula in enumerate(AWKWARD)]
    given = ["0.4 m", "0.3 m", "5 mm", "0.40001234567 m", "2.5 1/m", -2, "1500 kN", "30 deg"]
    pack = write_pack(tmp_path, "\n".join([*rules, "check positive: a > 0"]))
    markdown, typeset = printed(audit_demo(pack, dict(zip(kinds, given, strict=True))))
    assert [line for line in AWKWARD.values() if f"= {line}" not in markdown] == []
    assert len(list(workings(markdown))) == len(list(workings(typeset))) == len(AWKWARD)
    assert misprinted(markdown) == misprinted(typeset) == []
