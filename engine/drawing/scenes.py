"""The scenes of a checklist's drawings for each case. A shape that cannot be placed is left out."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kuicheck.engine.drawing.logged import with_log
from kuicheck.engine.drawing.scene import Element, Said, Scene, SoilColumn, Stratum
from kuicheck.engine.drawing.sketching import Sketcher
from kuicheck.engine.evaluation import guards, logic, reductions
from kuicheck.engine.evaluation.faults import Column, clean_mask
from kuicheck.engine.evaluation.frames import Frame
from kuicheck.engine.program.batch import Batch, offsets_from
from kuicheck.engine.program.compiled import Illustration, Program
from kuicheck.engine.program.drawings import Named, Shape
from kuicheck.engine.program.nodes import Ref
from kuicheck.engine.program.shapes import ARROWS, DIMENSIONS, LEVELS
from kuicheck.parser.borings.use import BoringUse
from kuicheck.parser.language.syntax import Call, Conditional, Expr, Over, Sampled
from kuicheck.parser.text import NO_TEXT, Text

_MOST_COPIES = 600
_MOST_ANNOTATIONS = 24
_FARTHEST = 1e6
"""Metres. Beyond it a figure is a slip, and no scale would show anything."""
_SHEET = "in drawing"
"""The local that tells which of the drawn cases a position belongs to, even in a repeat over the load cases."""
_ANNOTATIONS = (*DIMENSIONS, *ARROWS, "label", "text", *LEVELS)


class Scenes:
    def __init__(
        self, program: Program, batch: Batch, log: BoringUse | None = None, sketching: bool = False
    ) -> None:
        """`sketching` lets stand-ins make up for what the design lacks, which suits a form and not a report."""
        self._exact, self._log = Sketcher(program, batch), log
        self._sketchers = {
            name: Sketcher(program, batch, drawing.stand_ins) if sketching else self._exact
            for name, drawing in program.drawings.items()
        }

    def of_case(self, case: int) -> list[Scene]:
        return self.of_cases([case])[0]

    def of_cases(self, cases: Sequence[int]) -> list[list[Scene]]:
        """Each formula is evaluated once for them all."""
        frame = self._exact.frame().take(np.array(cases, dtype=np.intp))
        frame, found = frame.with_local(_SHEET, Column(np.arange(len(cases)))), [list[Scene]() for _ in cases]
        for name, drawing in self._exact.program.drawings.items():
            for sheet, scene in _Drafter(self._exact, self._sketchers[name]).scenes(
                drawing, frame, self._log
            ):
                found[sheet].append(scene)
        return found


def _sheets(frame: Frame) -> Any:
    return frame.locals[_SHEET].values


def _at_most(frame: Frame, most: int) -> Frame:
    """Without the cases that have more positions."""
    if frame.size <= most:
        return frame
    return frame.take(np.flatnonzero(_counts(frame) <= most))


def _counts(frame: Frame) -> Any:
    """For each position, how many its case has."""
    return np.bincount(_sheets(frame))[_sheets(frame)]


def _numbers(column: Column, frame: Frame) -> Any:
    return frame.full(np.where(clean_mask(column.faults), column.numbers(), np.nan))


def _scene(
    drawing: Illustration, elements: list[Element], column: SoilColumn | None, log: BoringUse | None
) -> Scene | None:
    if all(element.shape in _ANNOTATIONS for element in elements):
        if column is None:
            return None
        elements = [element for element in elements if element.shape in LEVELS]
    return Scene(
        drawing.name, drawing.label, tuple(elements), with_log(column, log) if column and log else column
    )


class _Drafter:
    def __init__(self, exact: Sketcher, sketcher: Sketcher) -> None:
        self._exact, self._sketcher, self._program = exact, sketcher, exact.program

    def scenes(
        self, drawing: Illustration, cases: Frame, log: BoringUse | None
    ) -> Iterator[tuple[int, Scene]]:
        applies = logic.holds(guards.applies(self._sketcher, drawing.when, cases))
        cases = cases.take(np.flatnonzero(cases.full(applies)))
        elements, tests = (
            defaultdict[int, list[Element]](list),
            defaultdict[int, list[tuple[float, float]]](list),
        )
        strata: dict[int, list[Stratum]] = {}
        for shape in drawing.shapes:
            frame, tested = self._positions(shape, cases)
            if not frame.size:
                continue
            if shape.form == "strata":
                own = defaultdict[int, list[Stratum]](list)
                for sheet, stratum in self._strata(shape, frame):
                    own[sheet].append(stratum)
                strata = dict(own) | strata
                continue
            for sheet, element in self._elements(shape, frame, tested):
                if shape.form != "blows":
                    elements[sheet].append(element)
                elif (blows := element.said[0].number) is not None:
                    tests[sheet].append((element.lengths[0], blows))
        for sheet in _sheets(cases).tolist():
            column = SoilColumn(tuple(strata[sheet]), tuple(tests[sheet])) if sheet in strata else None
            if scene := _scene(drawing, elements[sheet], column, log):
                yield sheet, scene

    def _positions(self, shape: Shape, frame: Frame) -> tuple[Frame, list[Expr]]:
        """With the formulas that decided them."""
        evaluator, tested = self._sketcher, list[Expr]()
        for step in shape.narrowing:
            if not frame.size:
                break
            condition: Expr | None = step
            if isinstance(step, Sampled):
                frame, condition = self._counted(step, frame), None
                tested += step.start, step.end
            elif isinstance(step, Over):
                frame, condition = evaluator.expand(frame, step.rows)[0], step.where
            frame = _at_most(frame, _MOST_COPIES)
            if condition and frame.size:
                frame = frame.take(
                    np.flatnonzero(frame.full(logic.holds(evaluator.evaluate(condition, frame))))
                )
                tested.append(condition)
        return frame, tested

    def _counted(self, count: Sampled, frame: Frame) -> Frame:
        start, end = (
            _numbers(self._sketcher.evaluate(each, frame), frame) for each in (count.start, count.end)
        )
        counts = np.nan_to_num(np.floor(end - start + 1 + 1e-9)).clip(0, _MOST_COPIES + 1).astype(np.intp)
        counts[np.bincount(_sheets(frame), counts)[_sheets(frame)] > _MOST_COPIES] = 0
        owners = np.repeat(np.arange(frame.size), counts)
        values = start[owners] + np.arange(len(owners)) - offsets_from(counts)[owners]
        return frame.take(owners).with_local(count.variable, Column(values))

    def _elements(self, shape: Shape, frame: Frame, tested: list[Expr]) -> Iterator[tuple[int, Element]]:
        frame = _at_most(frame, _MOST_ANNOTATIONS) if shape.form in _ANNOTATIONS else frame
        if not frame.size:
            return
        lengths = np.column_stack(
            [_numbers(self._sketcher.evaluate(each, frame), frame) for each in shape.lengths]
        )
        is_exact = np.ones(frame.size, dtype=bool)
        for formula in (*shape.lengths, *tested) if self._sketcher.has_sketched else ():
            is_exact &= clean_mask(self._exact.evaluate(formula, frame).faults)
        said = [self._said(named, frame, shape.form not in ARROWS) for named in shape.named]
        if shape.form in DIMENSIONS and not isinstance(shape.named[0].formula, Ref):
            for each, index in itertools.product(said, np.flatnonzero(_counts(frame) > 1).tolist()):
                each[index] = replace(each[index], symbol="")
        is_drawn = (np.abs(lengths) < _FARTHEST).all(axis=1)
        if shape.form in DIMENSIONS:
            is_drawn &= lengths[:, 2] != 0
        if self._sketcher is self._exact and shape.form not in ARROWS:
            is_drawn &= [all(each[index].is_known for each in said) for index in range(frame.size)]
        sheets, inputs = (
            _sheets(frame).tolist(),
            self._inputs([named.formula for named in shape.named], frame),
        )
        for index in np.flatnonzero(is_drawn).tolist():
            yield (
                sheets[index],
                Element(
                    shape.form,
                    tuple(lengths[index].tolist()),
                    shape.styles,
                    shape.text,
                    tuple(each[index] for each in said),
                    not is_exact[index],
                    inputs[index],
                ),
            )

    def _said(self, named: Named, frame: Frame, is_printed: bool = True) -> list[Said]:
        """Never of a stand-in."""
        variable = self._program.variables.get(named.formula.name) if isinstance(named.formula, Ref) else None
        symbol = (variable.item.symbol if variable else "") or named.symbol
        if not is_printed:
            return [Said(symbol)] * frame.size
        numbers = _numbers(self._exact.evaluate(named.formula, frame), frame).tolist()
        if named.kind.tag == "choice":
            options = [self._program.options[int(code)] if code == code else "" for code in numbers]
            labels = variable.options if variable else {}
            return [Said(symbol, word=labels.get(option) or Text(option)) for option in options]
        unit = variable.unit if variable else named.kind.unit
        text = unit.suffix.strip()
        return [
            Said(symbol, float(f"{n / unit.factor:.12g}") if np.isfinite(n) else None, text) for n in numbers
        ]

    def _inputs(self, formulas: list[Expr], frame: Frame) -> list[tuple[str, ...]]:
        """For each position, those that it names, and those that a value which it names only passes on."""
        found, pending = dict[str, list[str]](), [node for each in formulas for node in each.walk()]
        for node in pending:
            if isinstance(node, Ref) and (variable := self._program.variables.get(node.name)):
                if variable.accepts_input and node.rows and node.rows in frame.positions:
                    rows = frame.indices(node.rows) - self._exact.batch.offsets_of(node.rows)[frame.indices()]
                    found[node.name] = [f"{node.name}:{row}" for row in rows.tolist()]
                elif variable.accepts_input:
                    found[node.name] = [node.name] * frame.size
                pending += [] if variable.is_input or variable.solve else _passed_on(variable.formula)
        return list(zip(*found.values(), strict=True)) or [()] * frame.size

    def _strata(self, shape: Shape, frame: Frame) -> Iterator[tuple[int, Stratum]]:
        rows = next(step.rows for step in reversed(shape.narrowing) if isinstance(step, Over))
        stacked = self._program.child_tables[rows].modifiers.stacked
        assert stacked is not None
        thickness = Ref(shape.place, f"{rows}.{stacked.name}", "", shape.named[0].kind, rows)
        surface = _numbers(self._sketcher.evaluate(shape.lengths[0], frame), frame)
        top, bottom = (
            (surface + _numbers(depth.take(frame.indices(rows)), frame)).tolist()
            for depth in reductions.depths(self._exact, rows)
        )
        codes = _numbers(self._exact.evaluate(shape.named[0].formula, frame), frame).tolist()
        soils, *blows = (self._said(named, frame) for named in shape.named)
        sheets = _sheets(frame).tolist()
        inputs = self._inputs([thickness, *(named.formula for named in shape.named)], frame)
        for index, code in enumerate(codes):
            if -_FARTHEST < top[index] < bottom[index] < _FARTHEST:
                yield (
                    sheets[index],
                    Stratum(
                        top[index],
                        bottom[index],
                        self._program.options[int(code)] if code == code else "",
                        soils[index].word or NO_TEXT,
                        blows[0][index].number if blows else None,
                        inputs[index],
                    ),
                )


def _passed_on(formula: Expr | None) -> list[Expr]:
    match formula:
        case Ref():
            return [formula]
        case Conditional():
            return [*_passed_on(formula.then), *_passed_on(formula.otherwise)]
        case Call(function="min" | "max" | "abs"):
            return [found for argument in formula.arguments for found in _passed_on(argument)]
    return []
