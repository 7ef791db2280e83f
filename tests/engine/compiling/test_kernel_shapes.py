import pytest

from support import audit_demo, write_pack

RULES = """
    input a [1] "A"
    input b [1] "B"
    input length L [mm] "Length"
    value difference [1] = a - b "Difference"
    value reversed [1] = b - a "Reversed"
    value added [1] = a + b "Added"
    value twice [1] = 2 * a "Twice"
    value thrice [1] = 3 * a "Thrice"
    value root [1] = sqrt(a) "Root"
    value growth [1] = ln(a) "Growth"
    value in_metres [1] = L "In metres"
      empirical [m]
    value in_millimetres [1] = L "In millimetres"
      empirical [mm]
    check small: a <= 10 "Small"
"""


def test_formulas_of_nearly_one_shape_keep_their_own_arithmetic(tmp_path):
    (case,) = audit_demo(write_pack(tmp_path, RULES), {"a": 4, "b": 1, "length": "500 mm"}).cases
    found = [step.reading.number for step in case.values.values()]
    assert found == pytest.approx([3, -3, 5, 8, 12, 2, 1.386294, 0.5, 500])
