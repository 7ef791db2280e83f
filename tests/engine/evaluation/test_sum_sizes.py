"""Nested sums past the stated size are refused before any memory is asked for."""

import pytest

from kuicheck.parser.errors import KuicheckError
from kuicheck.parser.files import limits
from support import audit_demo, write_pack
from support.tables import audited, save

RULES = """
    rows piles "Piles"
    input piles.load P [kN] "Load"
    value total T [kN] = sum(sum(sum(P over piles) over piles) over piles) "Total"
    check light: T <= 100 kN "Light"
"""


def test_a_design(tmp_path):
    with pytest.raises(KuicheckError, match="27,000,000 terms for one design, past the limit of 20,000,000"):
        audit_demo(write_pack(tmp_path, RULES), piles=[{"load": "1 kN"}] * 300).to_dict()


def test_in_a_table_each_row_counts_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SUM_TERMS", 30)
    rows = "".join(f"{id},1\n" * count for id, count in zip("ABCDE", (3, 3, 4, 3, 3), strict=True))
    options = ["--checklist", "demo/main", "--rules", write_pack(tmp_path / "pack", RULES)]
    _, results = audited(save(tmp_path / "piles.csv", "id,load [kN]\n" + rows), *options)
    assert [row["max_ratio"] for row in results] == ["0.27", "0.27", "", "0.27", "0.27"]
    assert "64 terms" in results[2]["reasons"]


def test_the_samples_of_an_extreme_count_too(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "SUM_TERMS", 40_000)
    rules = 'check low: maximum(maximum(x * y for y from 0 to 1) for x from 0 to 1) <= 2 "Low"'
    with pytest.raises(KuicheckError, match="40,401 terms"):
        audit_demo(write_pack(tmp_path, rules)).to_dict()
