"""A checklist's drawings. They come last, and bring no input, value or table into it."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from kuicheck.engine.compiling.checking.drawings import illustration, part_word
from kuicheck.engine.compiling.checking.names import Names
from kuicheck.engine.compiling.checking.scope import Scope
from kuicheck.engine.compiling.doubts import words_defined, words_in
from kuicheck.engine.program.compiled import Illustration, Program
from kuicheck.engine.program.dependencies import names_in
from kuicheck.engine.program.drawings import Shape
from kuicheck.engine.program.nodes import ALL_CASES, Ref, Undefined, free_rows
from kuicheck.engine.program.shapes import ARROWS
from kuicheck.parser.language.statements import Item
from kuicheck.parser.language.syntax import Expr, Over
from kuicheck.parser.packs.pack import Pack


def own_drawings(
    items: Iterable[Item], names: Names, scope_of: Callable[[Item], Scope], packs: Collection[Pack]
) -> list[Illustration]:
    defined = words_defined(packs)
    parts = (item for pack in packs for item in (*pack.items, *pack.withdrawn) if item.keyword == "part")
    defined |= {part_word(item.name) for item in parts if not names.named("drawing", item.name)}

    def lacks(formula: Expr) -> set[str]:
        return {word for word in words_in(formula) if word in defined and not names.has(word)}

    checked = (illustration(scope_of(item), lacks) for item in items if item.keyword == "drawing")
    return [drawing for drawing in checked if drawing]


def within_program(drawings: Iterable[Illustration], program: Program) -> dict[str, Illustration]:
    """Each with only the shapes that the checklist has values for. The checklist's own come first."""
    known = {ALL_CASES, *(item.name for item in program.items if item.namespace == "value")}

    def is_known(formulas: Iterable[Expr], rows: Collection[str] = ()) -> bool:
        return all(names_in([each]) <= known and free_rows(each) <= set(rows) for each in formulas)

    def is_kept(shape: Shape) -> bool:
        rows = [each.rows for each in shape.narrowing if isinstance(each, Over)]
        named = [each.formula for each in shape.named]
        if shape.form in ARROWS:
            # Its load may well differ from row to row.
            if isinstance(named[0], Undefined) or (isinstance(named[0], Ref) and named[0].name not in known):
                return False
            named = []
        return is_known([*shape.lengths, *named, *shape.narrowing], rows)

    found: dict[str, Illustration] = {}
    for drawing in drawings:
        shapes = tuple(filter(is_kept, drawing.shapes))
        stand_ins = tuple(
            each
            for each in drawing.stand_ins
            if isinstance(each.subject, Ref) and is_known([each], [each.subject.rows])
        )
        if (
            shapes
            and is_known(drawing.when)
            and not any(_stands_for(other, drawing) for other in found.values())
        ):
            name = f"{drawing.item.applied_by}_{drawing.name}" if drawing.name in found else drawing.name
            found[name] = replace(
                drawing, item=replace(drawing.item, name=name), shapes=shapes, stand_ins=stand_ins
            )
    return found


def _stands_for(earlier: Illustration, later: Illustration) -> bool:
    """A checklist's own drawing takes the place of an applied one of that name. A shared one comes in once."""
    if not earlier.item.applied_by:
        return any(earlier.name == each.name for each in later.item.lineage())
    return earlier.item.place == later.item.place and (earlier.name, earlier.when) == (later.name, later.when)
