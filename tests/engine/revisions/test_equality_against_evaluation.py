"""Identities that hold only for some operands, filled at random, judged by `diff` and then computed."""

import itertools
import random

import numpy as np

from kuicheck.engine.revisions.equality import Equality
from support import audit_demo, write_pack

OPERANDS = [
    *[
        "p",
        "q",
        "x",
        "p",
        "q",
        "x",
        "(-p)",
        "(p + q)",
        "(x - p)",
        "(2 * x * p)",
        "(q / p)",
        "sqrt(x)",
        "abs(x)",
    ],
    *["ln(q)", "min(x, q)", "(if wet then p else x)", "(if x < q then q else p)"],
]
IDENTITIES = [
    ("sqrt(A * B)", "sqrt(A) * sqrt(B)"),
    ("sqrt(A^2)", "A"),
    ("sqrt(A)^2", "A"),
    ("(4 * A)^1.5", "8 * A * sqrt(A)"),
    ("A + B - B", "A"),
    ("A * (B + C)", "C * A + A * B"),
    ("A * min(B, C)", "min(A * B, A * C)"),
    ("abs(3 * A)", "3 * abs(A)"),
    ("ln(A * B)", "ln(A) + ln(B)"),
    ("if A < B then A else C", "if B - A <= 0 then C else A"),
    ("if A * B > A * C then 1 else 2", "if B > C then 1 else 2"),
    ("if A > 0 and wet then B else C", "if A > 0 then (if wet then B else C) else C"),
    ("if A > B or wet then A else C", "if not wet and A <= B then C else A"),
]


def test_what_diff_calls_equal_computes_alike(tmp_path):
    chance, formulas = random.Random(1), []
    for identity in IDENTITIES * 6:
        operands = str.maketrans({letter: chance.choice(OPERANDS) for letter in "ABC"})
        formulas += [side.translate(operands) for side in identity]
    rules = "input p [1] > 0 input q [1] >= 0 input x [1] input wet boolean check c: p > 0\n"
    rules += "\n".join(f"value v{number} [1] = {text}" for number, text in enumerate(formulas))
    points = itertools.product([0.5, 2, ""], [0, 2, ""], [-1.5, 0, 0.5, 2, ""], [True, False, ""])
    cases = [
        dict(zip(["id", "p", "q", "x", "wet"], [n, *point], strict=True)) for n, point in enumerate(points)
    ]
    audit = audit_demo(write_pack(tmp_path, rules), cases=cases)

    def computed(name):
        values, faults = audit.evaluator.variable(name)
        return np.where(np.broadcast_to(faults, len(cases)) == 0, values, np.nan)

    equality, equal = Equality(audit.program, audit.program), 0
    for number in range(0, len(formulas), 2):
        names = f"v{number}", f"v{number + 1}"
        if equality.same(*(audit.program.variables[name].formula for name in names)):
            equal += 1
            np.testing.assert_allclose(*map(computed, names), atol=1e-12, err_msg=formulas[number])
    assert equal >= 24, "four of the identities hold for any operands"
