"""The `drawing` construct: what it draws of a design, and what it leaves alone."""

import pytest

from kuicheck import KuicheckError
from kuicheck.engine.drawing.scene import Said
from kuicheck.engine.drawing.scenes import Scenes
from kuicheck.engine.evaluation.relevance import relevant_names
from support import audit_demo, case_json, run, write_pack

SLAB = """
input span B [m] > 0 "Span" ja "幅"
input depth h [mm] > 0 "Depth" ja "厚さ"
  require h < B because "A slab is flat." ja "版は平たい。"
input load P [kN] "Load" ja "荷重"
check light: P / (B * h) <= 100 kN/m2 "Light" ja "軽い"
"""
SECTION = """
drawing section "Section" ja "断面"
  sketch span = 4 m, depth = span / 10
  let left = -span / 2
  draw concrete rectangle (left, 0, span, depth)
  draw below width (left, depth, span)
  draw right height (-left, 0, depth)
  draw down force (0, 0, load)
"""
GIVEN = {"span": "3 m", "depth": "500 mm", "load": "10 kN"}


def scenes(audit, sketching=True):
    return {
        scene.name: scene
        for scene in Scenes(audit.program, audit.evaluator.batch, None, sketching).of_case(0)
    }


def drawn(folder, rules, inputs, **rest):
    (scene,) = scenes(audit_demo(write_pack(folder, rules), inputs, **rest)).values()
    return scene.elements


def two_checklists(folder, inner, outer):
    write_pack(folder, outer)
    (folder / "inner.rules").write_text(
        f'checklist inner "Inner" includes inner\nclause 2 "Two"\n{inner}', encoding="utf-8"
    )
    return folder


def test_shapes_take_the_designs_values(tmp_path):
    slab, width, height, force = drawn(tmp_path, SLAB + SECTION, GIVEN)
    assert (slab.lengths, slab.styles, slab.is_sketched) == ((-1.5, 0, 3, 0.5), ("concrete",), False)
    assert (width.said, width.inputs) == ((Said("B", 3, "m"),), ("span",))
    assert (height.lengths, height.said) == ((1.5, 0, 0.5), (Said("h", 500, "mm"),))
    assert (force.said, force.inputs) == ((Said("P"),), ("load",))


def test_a_stand_in_places_a_shape_and_is_never_printed(tmp_path):
    slab, width, height, force = drawn(tmp_path, SLAB + SECTION, {"span": "3 m"})
    assert slab.lengths == pytest.approx((-1.5, 0, 3, 0.3))
    assert (slab.is_sketched, force.is_sketched) == (True, False)
    assert (width.said[0].number, height.said[0].number) == (3, None)


def test_nor_is_a_value_that_rests_on_a_stand_in(tmp_path):
    rules = SLAB + 'value half a [m] = B / 2 "Half"\n' + SECTION + "draw above width (0, 0, half)"
    assert drawn(tmp_path, rules, {})[-1].lengths == (0, 0, 2)
    assert drawn(tmp_path, rules, {})[-1].said == (Said("a", None, "m"),)


def test_a_report_has_neither_stand_ins_nor_question_marks(tmp_path):
    rules = SLAB + SECTION + "draw line (0, 0, span, 0) draw label (0, 0, depth)"
    audit = audit_demo(write_pack(tmp_path, rules), {"span": "3 m"})
    assert [e.shape for e in scenes(audit, sketching=False)["section"].elements] == ["force", "line"]


def test_without_a_stand_in_only_what_is_known_is_drawn(tmp_path):
    rules = (
        SLAB
        + 'drawing d "D" draw line (0, 0, span, 0) draw line (0, 0, 0, depth) draw line (0, 0, span, 1 m / (span / [m] - 3))'
    )
    assert [element.lengths for element in drawn(tmp_path, rules, {"span": "3 m"})] == [(0, 0, 3, 0)]


def test_what_a_rule_refuses_is_drawn_as_typed(tmp_path):
    assert drawn(tmp_path, SLAB + SECTION, GIVEN | {"depth": "5000 mm"})[0].lengths == (-1.5, 0, 3, 5)


ROWS = """
rows piles "Piles"
input piles.position x [m] "Position"
input piles.count n [1] integer > 0 "Count"
check some: sum(n * x over piles) >= 0
part pile(x [m], i [1]) "Pile"
  draw circle (x, i * 1 m, k * 1 m) for k from 1 to 1
drawing plan "Plan"
  draw pile (position, k) over piles where position > 0 for k from 1 to count
  draw width (previous(position, 0 m), 0, position - previous(position, 0 m)) over piles
"""


def test_parts_repeat_over_rows_and_counts(tmp_path):
    piles = [{"position": f"{x} m", "count": n} for x, n in ((-1, 5), (1, 1), (4, 2))]
    elements = drawn(tmp_path, ROWS, {}, piles=piles)
    assert [e.lengths for e in elements[:3]] == [(1, 1, 1), (4, 1, 1), (4, 2, 1)]
    assert [(e.said[0].number, e.inputs) for e in elements[3:]] == [
        (gap, (f"piles.position:{row}",)) for row, gap in enumerate((-1, 2, 3))
    ]


def test_a_count_too_large_to_draw_is_left_out(tmp_path):
    audit = audit_demo(write_pack(tmp_path, ROWS), {}, piles=[{"position": "1 m", "count": 10**9}])
    assert scenes(audit) == {}


def test_a_drawing_asks_for_nothing_and_changes_no_result(tmp_path):
    lent = 'clause 3 "Three"\ninput cover c [m] > 0 "Cover"\ntable unused "Unused" by size\n'
    results = []
    for name, rules in (("plain", ""), ("drawn", SECTION + "draw height (0, 0, cover + unused[span].t)")):
        folder = write_pack(tmp_path / name, "uses lent\n" + SLAB + rules, unused="size [m],t [m]\nx > 0,1\n")
        (folder / "lent.rules").write_text(lent, encoding="utf-8")
        audit = audit_demo(folder, GIVEN)
        results.append(
            (
                case_json(folder, GIVEN)["checks"],
                [*audit.program.inputs],
                [*audit.program.tables],
                relevant_names(audit.evaluator),
            )
        )
    assert results[0] == results[1]
    assert len(scenes(audit)["section"].elements) == 4


def test_it_computes_only_what_it_shows(tmp_path):
    rules = SLAB + SECTION.replace("0, 0, load", "0, 0, slow") + 'value slow s [kN] = 2 * P "Slow"'
    audit = audit_demo(write_pack(tmp_path, rules), GIVEN)
    drafter = Scenes(audit.program, audit.evaluator.batch)
    drafter.of_case(0)
    assert set(drafter._exact.computed) == {"span", "depth"}


def test_apply_brings_a_drawing_with_its_links(tmp_path):
    outer = (
        'input length L [cm] > 0 "Length"\napply slab = inner "Slab" with span = length, depth = length / 5'
    )
    audit = audit_demo(two_checklists(tmp_path, SLAB + SECTION, outer), {"length": "200 cm"})
    slab, width, height, _ = scenes(audit)["section"].elements
    assert slab.lengths == pytest.approx((-1, 0, 2, 0.4))
    assert (width.said, width.inputs) == ((Said("L", 200, "cm"),), ("length",))
    assert (height.said, height.inputs) == ((Said("h", 400, "mm"),), ("length",))


@pytest.mark.parametrize(
    ("outer", "titles"),
    [
        ('apply a = inner "A" without section', []),
        ('apply a = inner "A" only light', []),
        ('apply a = inner "A" when 1 > 2', []),
        ('apply a = inner "A"\ndrawing section "Own" draw circle (0, 0, span)', ["Own"]),
        (
            'apply a = inner "A" prefixed\napply b = inner "B" prefixed with depth = 1 m',
            ["Section (A)", "Section (B)"],
        ),
        ('apply a = inner "A"\nrepeat wet "Wet" with load = 2 * load', ["Section"]),
    ],
)
def test_which_applied_drawings_come_in(tmp_path, outer, titles):
    audit = audit_demo(two_checklists(tmp_path, SLAB + SECTION, outer), GIVEN)
    assert [scene.title.en for scene in scenes(audit).values()] == titles


def test_what_differs_by_row_under_each_is_left_out_but_a_loads_sign_stays(tmp_path):
    outer = """
    rows slabs "Slabs"
    input slabs.load Q [kN] "Load"
    input slabs.depth t [mm] > 0 "Depth"
    apply a = inner "A" each slabs
    """
    folder = two_checklists(tmp_path, SLAB + SECTION + "draw line (0, 0, span, 0)", outer)
    audit = audit_demo(folder, {"span": "3 m"}, slabs=[{"load": "1 kN", "depth": "100 mm"}])
    assert [(e.shape, e.said) for e in scenes(audit)["section"].elements] == [
        ("force", (Said("Q"),)),
        ("line", ()),
    ]


def test_an_edition_amends_a_drawing_and_diff_lists_that_apart(tmp_path):
    write_pack(tmp_path / "one", SLAB + SECTION + 'drawing plan "Plan" draw circle (0, 0, span)')
    (two := tmp_path / "two").mkdir()
    (two / "pack.toml").write_text(
        'format = 1\nname = "demo"\nedition = "2"\nextends = "demo@1"\ntitle = "Demo"\n', encoding="utf-8"
    )
    amendment = 'replace drawing section "Section" draw circle (0, 0, 2 * span)\nwithdraw drawing plan'
    (two / "main.rules").write_text(amendment, encoding="utf-8")
    (scene,) = scenes(audit_demo(tmp_path, GIVEN, checklist="demo@2/main")).values()
    assert scene.elements[0].lengths == (0, 0, 6)
    compared = run(
        "diff", "demo@1", "demo@2", "--rules", tmp_path, "--lang", "en", "-o", tmp_path / "diff.md"
    )
    assert compared.status == 0, "no result can differ"
    assert "draw circle (0, 0, 2 \\* span)" in (tmp_path / "diff.md").read_text(encoding="utf-8")


def test_lint_finds_what_is_never_drawn(tmp_path):
    write_pack(
        tmp_path,
        SLAB + SECTION + 'draw label (0, 0, cover) "Cover"\npart idle() "Idle" ja "未使用" draw ground (0)',
    )
    (tmp_path / "other.rules").write_text(
        'clause 3 "Three"\ninput cover c [m] > 0 "Cover"\n', encoding="utf-8"
    )
    found = run("lint", tmp_path, "--lang", "en").out
    for words in ("all that this `draw` names", "uses the part `idle`", '"Cover" has no Japanese'):
        assert words in found


def test_the_new_words_are_still_names(tmp_path):
    rules = """
    input drawing part [m] "A"
    input let sketch [m] "B"
    check drawing: part + sketch > drawing + let - 1 m
    drawing part "D" draw line (0, 0, drawing, let)
    """
    assert drawn(tmp_path, rules, {"drawing": "1 m", "let": "2 m"})[0].lengths == (0, 0, 1, 2)


DOUBLING = "let a0 = span " + " ".join(f"let a{n + 1} = a{n} + a{n}" for n in range(40))
NESTING = " ".join(f'part p{n}() "P" draw p{n + 1} () draw p{n + 1} ()' for n in range(40))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("draw circle (0, 0, load)", "dimensions differ"),
        ("draw circle (0, 0, 5)", "lacks a factor in [m]"),
        ("draw circle (0, 0, spam)", "`spam` is not defined"),
        ("draw circel (0, 0, span)", "Did you mean `circle`"),
        ("draw circle (0, span)", "takes 3 argument(s)"),
        ("draw line (0, 0, span, 0, span)", "takes 6 argument(s)"),
        ("draw left circle (0, 0, span)", "`left` does not apply"),
        ("draw steel concrete circle (0, 0, span)", "`concrete` does not apply"),
        ('draw label (0, 0, span) "{} by {}"', "one `{}` for each"),
        ("draw label (0, 0)", "says nothing"),
        ("draw strata (0, span)", "stacked layers"),
        ("draw circle (0, 0, span) for i from 1 m to span", "a count"),
        ("draw circle (0, 0, span) over cases", "cannot run"),
        ("sketch span = 2 kN draw ground (0)", "dimensions differ"),
        ("sketch spam = 2 m draw ground (0)", "no input `spam`"),
        ('draw p (load) part p(x [m]) "P" draw ground (x)', "dimensions differ"),
        ('draw p () part p() "P" draw p ()', "draws itself"),
        pytest.param(DOUBLING, "too large", id="doubling"),
        pytest.param(f'draw p0 () {NESTING} part p40() "P" draw ground (0)', "too large", id="nesting"),
    ],
)
def test_a_wrong_drawing_does_not_load(tmp_path, lines, words):
    with pytest.raises(KuicheckError) as raised:
        audit_demo(write_pack(tmp_path, f'{SLAB}drawing d "D"\n{lines}'))
    assert words in raised.value.render("en")
    assert "main.rules:" in raised.value.render("ja")


def test_cases_drawn_together_each_have_their_own_shapes_and_limits(tmp_path):
    rules = """
    input count [1]
    check some: count > 0
    drawing row "Row"
      when count != 3
      draw concrete rectangle (i * 1 m, 0, 1 m, 1 m) for i from 1 to count
      draw below width (i * 1 m, 1 m, 1 m) for i from 1 to count
    """
    cases = [{"id": f"C{count}", "count": count} for count in (2, 3, 400, 601, 20, 300)]
    audit = audit_demo(write_pack(tmp_path, rules), cases=cases)
    together = Scenes(audit.program, audit.evaluator.batch).of_cases(range(len(cases)))
    assert [[len(scene.elements) for scene in own] for own in together] == [[4], [], [400], [], [40], [300]]
