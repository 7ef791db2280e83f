"""A row of totals in a pack's table."""

import pytest

from kuicheck import KuicheckError
from support import audit_demo, run, write_pack

RULES = """
    input soil choice "Soil"
      option sand "Sand"
      option {other} "Other"
    input depth z [m] "Depth"
    table factors "Factors"
      by {keys}
    check small: factors[{keys}].f <= 3 "Small"
"""
INPUTS = {"soil": "sand", "depth": "1 m"}


def pack(tmp_path, keys, table, other="clay"):
    return write_pack(tmp_path, RULES.format(keys=keys, other=other), factors=table)


@pytest.mark.parametrize(
    ("keys", "table"),
    [
        ("depth", "depth [m],f [1]\n1,1\n2,2\n合計,3"),
        ("depth", "depth [m],f [1],en\n1,1,\n2,2,\n,3,Total"),
        ("soil, depth", "soil,depth [m],f [1]\nsand,1,1\nclay,2,2\n小　計,,3"),
    ],
)
def test_one_with_no_key_is_refused_as_a_total(tmp_path, keys, table):
    with pytest.raises(KuicheckError, match=r"row of totals(.|\n)*factors.csv:4"):
        audit_demo(pack(tmp_path, keys, table), INPUTS)


@pytest.mark.parametrize(
    ("keys", "table"),
    [
        ("soil", "soil,f [1]\nsand,1\nclay,2\n合計,3"),
        ("depth", "en,depth [m],f [1]\nA,1,1\nB,2,2\nTotal,3,3"),
    ],
)
def test_one_that_reads_as_data_loads_with_a_warning(tmp_path, keys, table):
    audit = audit_demo(pack(tmp_path, keys, table), INPUTS)
    (warning,) = audit.warnings
    assert (audit.verdict, warning.place.line) == ("ok", 4)
    assert warning.message.en in run("lint", tmp_path).out


def test_an_option_may_be_called_total(tmp_path):
    folder = pack(tmp_path, "soil", "soil,f [1],en\nsand,1,Sand\ntotal,4,Total", other="total")
    audit = audit_demo(folder, INPUTS | {"soil": "total"})
    assert (audit.verdict, audit.warnings) == ("ng", [])
