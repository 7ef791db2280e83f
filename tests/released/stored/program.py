"""Uses every name of the public API of version 1, and prints what it finds as JSON."""

import json
from pathlib import Path

import pandas as pd

import kuicheck

here = Path(__file__).parent
audit = kuicheck.check(here / "snow-fence.toml")
case = audit.case(audit.cases[0].id)
stress = case.checks["bending_stress"]
bare = kuicheck.check({"inputs": {"pile_diameter": "400 mm"}}, checklist="hkd-road/accessory-pile")
own_rules = kuicheck.check(str(here / "head-springs.toml"), rules=[here / "exported-pack"])
try:
    kuicheck.check({"checklist": "hkd-road/pile", "inputs": {"pile_diameter": 800}})
except kuicheck.KuicheckError as failure:
    refusal = failure.render("ja")
frame = pd.DataFrame({"id": ["A", "B"], "pile_diameter [mm]": [600, 800], "shear_stud_thickness [mm]": 9})
shared = {"inputs": {"pile_type": "steel_pipe"}}
table = kuicheck.check_table(
    frame, "hkd-road/pile-head", rules=(), shared=shared, values=True, language="en", jobs=1
)

found = {
    "version": isinstance(kuicheck.__version__, str),
    "audit": [isinstance(audit, kuicheck.Audit), audit.verdict, audit.to_dict()["format"]],
    "case": [case.id, case.verdict],
    "check": [stress.verdict, stress.clause, round(stress.ratio, 3), stress.missing],
    "figure": [case.reported["beta"].agrees, case.reported["beta"].verdict],
    "missing": "horizontal_force" in bare.cases[0].checks["bending_stress"].missing,
    "own_rules": [own.verdict for own in own_rules.cases],
    "refusal": "pile_diameter" in refusal,
    "table": table[["id", "verdict", "shear_stud_thickness"]].astype(str).to_numpy().tolist(),
}
print(json.dumps(found))
