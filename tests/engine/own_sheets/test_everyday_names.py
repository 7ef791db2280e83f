"""How a pack's author learns of a fault or a change in its everyday names."""

from kuicheck.engine.authoring.lint import lint
from kuicheck.engine.compiling.opened_pack import open_old_and_new, open_pack
from kuicheck.engine.revisions.diff import diff
from support import write_pack

RULES = """
    input width [m] > 0
    input soil choice option sand "Sand" option clay "Clay"
    check c: width < 1 m and soil is sand
"""


def pack(folder, rows):
    return write_pack(folder, RULES, **{"everyday-names": f"name,option,words,symbols\n{rows}"})


def test_lint_finds_a_row_that_names_nothing(tmp_path):
    findings = lint(open_pack(pack(tmp_path, "width,,幅,\nwidht,,基礎幅,\nsoil,Sand,砂,")))
    unused = [each.problem for each in findings if each.kind == "unused"]
    assert [(each.place.line, each.remedy.en) for each in unused] == [
        (3, "Did you mean `width`?"),
        (4, "Did you mean `sand`?"),
    ]


def test_diff_finds_a_word_that_moves_to_another_option(tmp_path):
    def changed(name, rows):
        found = diff(
            *open_old_and_new(pack(tmp_path / "old", "soil,clay,シルト,"), pack(tmp_path / name, rows))
        )
        return [each.change.item.name for each in found.changes]

    assert changed("moved", "soil,sand,シルト,") == ["soil"]
    assert changed("same", "soil,clay,シルト,") == []
