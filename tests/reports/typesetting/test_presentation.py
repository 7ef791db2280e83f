import pandas as pd
import pytest

import kuicheck
from kuicheck.reports.report_files import render_report
from support import audit_demo, write_pack

RULES = """
    input cover [mm] "Cover"
    input force [kN] "Force"
    table limits "Limits" by size
      column allowed "Allowed force" ja "許容力"
    check least_cover: cover >= 50 mm "Least cover"
      detailing
    check strength: force <= limits[cover].allowed "Strength"
"""
LIMITS = "size [mm],allowed [kN]\nx > 0,100\n"


@pytest.mark.parametrize(
    ("cover", "name", "label"), [(50, "strength", "Strength"), (40, "least_cover", "Least cover")]
)
def test_a_detailing_check_governs_only_if_it_fails(tmp_path, cover, name, label):
    pack = write_pack(tmp_path, RULES, limits=LIMITS)
    frame = pd.DataFrame({"cover [mm]": [cover], "force [kN]": [80]})
    assert kuicheck.check_table(frame, "demo/main", rules=pack)["governing"][0] == name
    report = render_report(audit_demo(pack, {"cover": f"{cover} mm", "force": "80 kN"}), ".md", "en").decode()
    assert label in next(line for line in report.splitlines() if "Governing check" in line)


def test_a_column_is_headed_by_its_label_and_must_exist(tmp_path):
    audit = audit_demo(write_pack(tmp_path, RULES, limits=LIMITS), {"cover": "50 mm", "force": "80 kN"})
    assert "許容力" in render_report(audit, ".html", "ja").decode()
    with pytest.raises(kuicheck.KuicheckError, match="Did you mean `allowed`"):
        audit_demo(write_pack(tmp_path, RULES.replace("column allowed", "column alowed"), limits=LIMITS))
