"""A pack with a thin value, and an office that compares it with the printed document."""

from support import run, write_pack

RULES = """
    input grade choice "Grade" option low "Low" option high "High"
    input force P [kN] > 0 "Force"
    input area A [mm2] > 0 "Area"
    value limit f [N/mm2] = raised(limits[grade].stress) "Limit"
    check stress: P / A <= f "Stress"
    doubt limit_source: not limits[grade].thin because "It was seen in one source only." "Source of the limit"
      settled_by limits

    clause 2 "Two"
    table limits "Limits" by grade ref T-2 second_hand "A textbook"

    clause 3 "Three"
    function raised(s [N/mm2]) [N/mm2] = 1.5 * s "Raised"
    check size: A <= 900 mm2 "Size"
"""
LIMITS = "grade,stress [N/mm2],thin\nlow,100,false\nhigh,160,true\n"
INPUTS = {"grade": "high", "force": "20 kN", "area": "100 mm2"}
DESIGN = 'format = 1\nchecklist = "demo/main"\n[inputs]\n' + "".join(
    f'{k} = "{v}"\n' for k, v in INPUTS.items()
)


class Office:
    def __init__(self, folder, monkeypatch):
        self.folder, self.file, self.design = folder, folder / "records.toml", folder / "design.toml"
        self.design.write_text(DESIGN, encoding="utf-8")
        monkeypatch.setenv("KUICHECK_CONFIRMATIONS", str(self.file))
        self.revise()

    def revise(self, old="", new="", limits=LIMITS):
        assert old in RULES
        self.pack = write_pack(self.folder / "packs" / "demo", RULES.replace(old, new), limits=limits)

    def run(self, *words):
        return run(*words, "--rules", self.folder / "packs")

    def confirm(self, *words, by="照合 A", pack="demo@1"):
        return self.run("confirm", pack, *words, "--by", by, "--printing", "第 2 刷", "--date", "2024-05-01")

    def edit(self, old, new):
        text = self.file.read_text(encoding="utf-8")
        assert old in text
        self.file.write_text(text.replace(old, new), encoding="utf-8")
