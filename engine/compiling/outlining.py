"""Finds each statement's place in the calculation book, by the outline of its checklist."""

from collections.abc import Iterable, Mapping

from kuicheck.engine.program.compiled import Placement, Placements
from kuicheck.parser.language.outlines import Outline
from kuicheck.parser.language.statements import Item


def placements(
    outline: Outline | None, items: Iterable[Item], applied: Mapping[str, Placements]
) -> Placements:
    """`applied` has those of the checklist behind each `apply`. What no outline selects is left out."""
    placer = _Placer(outline, applied)
    return {(item.namespace, item.name): found for item in items if (found := placer.place(item))}


class _Placer:
    def __init__(self, outline: Outline | None, applied: Mapping[str, Placements]) -> None:
        self._applied, self._chapters = applied, len(outline.chapters) if outline else 0
        self._selected: dict[tuple[str, str], Placement] = {}
        for number, chapter in enumerate(outline.chapters if outline else ()):
            for inner, heading in enumerate((chapter, *chapter.sections)):
                titles = (chapter.title, heading.title) if inner else (chapter.title,)
                for rank, selector in enumerate(heading.selectors):
                    order = (number, inner) if inner else (number,)
                    placement = Placement(titles, order, (rank,), selector.keyword == "steps")
                    self._selected.setdefault((selector.keyword, selector.name.name), placement)

    def place(self, item: Item) -> Placement | None:
        """The narrowest selector decides, but what an `apply` or `repeat` renames stays with that statement."""
        if named := self._selected.get(("steps", item.name)):
            return named
        home, before = self._selected.get(("applied", item.applied_by)), item.original
        if before is None:
            return self._by_origin(item) or home
        if item.applied_by not in self._applied:
            return _within(home, self.place(before))
        there = self._applied[item.applied_by].get((before.namespace, before.name))
        if not (home and item.variants != before.variants) and (own := self._by_origin(item)):
            return own
        after = Placement((), (self._chapters + list(self._applied).index(item.applied_by),), ())
        return _within(home or (there and after), there)

    def _by_origin(self, item: Item) -> Placement | None:
        candidates = [("steps", each.name) for each in item.lineage()]
        for keyword, name in (("clauses", item.clause.id if item.clause else ""), ("files", item.file)):
            candidates += [(keyword, f"{item.pack}/{name}"), (keyword, name)]
        return next(filter(None, map(self._selected.get, candidates)), None)


def _within(outer: Placement | None, inner: Placement | None) -> Placement | None:
    if outer is None or inner is None:
        return outer or inner
    order = (*outer.order, 0, *outer.rank, *inner.order)
    return Placement((*outer.titles, *inner.titles), order, inner.rank, inner.is_named)
