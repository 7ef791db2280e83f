"""Arithmetic in a design's entries."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import kuicheck
from kuicheck.parser.arithmetic import worked_out
from kuicheck.parser.errors import KuicheckError
from support import EXAMPLES, audit_demo, run, write_pack


@pytest.mark.parametrize(
    ("typed", "result"),
    [
        ("140×1.25 N/mm2", "175 N/mm2"),
        ("１４０＊１。２５ｋＮ", "175 kN"),
        ("1,200 + 300 − 100", "1400"),
        ("2+3×4", "14"),
        ("(12-2)×3 mm", "30 mm"),
        ("10÷3×3", "10"),
        ("140×3/4", "105"),
        ("-5×2", "-10"),
        ("1.5×2.0×10^5", "300000"),
        ("1.5×2e-3", "0.003"),
        ("0.6²×100 m2", "36 m2"),
        ("2×3 1/m", "6 1/m"),
        ("2×3/m", "6 /m"),
        ("=1/4", "0.25"),
        ("＝９ー１２ m", "-3 m"),
        ("=2×105", "210"),
    ],
)
def test_it_is_worked_out(typed, result):
    assert worked_out(typed).text == result


@pytest.mark.parametrize(
    "typed",
    [
        "2.0×10^5 N/mm2",
        "2×10⁻³",
        "2X10^3 1/mm",
        "1e-3",
        "1e+3",
        "-5 kN",
        "0.5/m",
        "φ600×12",
        "50+",
        "3@2.5",
        "9～12",
    ],
)
def test_a_plain_quantity_or_other_text_is_left_alone(typed):
    assert worked_out(typed) is None


@pytest.mark.parametrize(
    "typed",
    [
        "2/3",
        "50/15",
        "9-12 m",
        "(9-12)",
        "9 − 12",
        "-9-12",
        "2×9-12",
        "2026-04-01",
        "2.0×105",
        "1×10-3",
        "10² mm",
    ],
)
def test_what_has_another_reading_is_refused(typed):
    with pytest.raises(KuicheckError, match="two ways"):
        worked_out(typed)


@pytest.mark.parametrize(
    "typed",
    [
        "600x12",
        "1÷0",
        "=-2^2",
        "=9^9^9",
        "=2^99",
        "=2^0.5",
        "(1+2",
        "1+2)",
        "1,5×2",
        "2×3 4",
        "2×3 m×2",
        "1+2(3)",
    ],
)
def test_what_cannot_be_calculated_is_refused(typed):
    with pytest.raises(KuicheckError, match="cannot be calculated"):
        worked_out(typed)


@given(st.text("0123456789.,e+-×÷/^()= m", max_size=30))
def test_no_text_gives_anything_but_a_result_or_a_refusal(typed):
    with contextlib.suppress(KuicheckError):
        worked = worked_out(typed)
        assert worked is None or abs(float(worked.figure)) < float("inf")


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    rules = 'input depth [m] > 0 "Depth"\ncheck deep: depth <= 2 m "Shallow"'
    return write_pack(tmp_path_factory.mktemp("arithmetic") / "demo", rules)


def test_a_design_is_audited_on_the_result_and_keeps_what_was_typed(pack):
    (case,) = audit_demo(pack, {"depth": "(1000+500) mm"}).to_dict()["cases"]
    assert case["checks"]["deep"]["ratio"] == pytest.approx(0.75)
    assert case["inputs"]["depth"]["typed"] == "(1000+500) mm"


@pytest.mark.parametrize(
    ("typed", "said"), [("1+500 mm", "two ways"), ("=1-2 m", "must be > 0"), ("1+1", "unit")]
)
def test_the_result_must_suit_its_input(pack, typed, said):
    with pytest.raises(KuicheckError, match=said):
        audit_demo(pack, {"depth": typed})


def test_the_report_shows_the_arithmetic_and_can_be_verified(tmp_path):
    text = (EXAMPLES / "hkd-road/snow-fence.toml").read_text(encoding="utf-8")
    design = tmp_path / "fence.toml"
    design.write_text(text.replace("175 N", "140×1.25 N").replace("3.34 m", "3.34×1.0 m"), encoding="utf-8")
    assert kuicheck.check(design).verdict == "ok"
    for name in ("report.md", "report.json"):
        run("check", design, "-o", tmp_path / name)
    book = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert "140×1.25 N/mm2" in book
    assert "3.34×1.0 m" in book
    assert run("verify", tmp_path / "report.json").status == 0
