"""What a sign-off is tied to. Stored designs hold these digests, so how they are made must never change."""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from kuicheck.engine.program.batch import Batch
from kuicheck.engine.program.compiled import Program
from kuicheck.parser.designs.design import SignOff


def digests(program: Program, batch: Batch, sign_off: SignOff, cases: Iterable[int]) -> list[str]:
    """For each case, of the inputs that it gives. Their units, order and spelling do not count."""
    concerns = program.signable[sign_off.name].concerns if sign_off.kind == "check" else ()
    names = sorted(name for name in batch.columns if not concerns or name in concerns)

    def facts(case: int) -> Iterator[str]:
        for name in names:
            rows, column = program.variables[name].rows, batch.columns[name]
            start, end = batch.offsets_of(rows)[case : case + 2] if rows else (case, case + 1)
            for position in range(start, end):
                if column.absent is None or not column.absent[position]:
                    value = column.values[position] if np.ndim(column.values) else column.values
                    yield f"{name}[{position - start}]={_text(program, name, value)}"
        if sign_off.kind == "reported" and (figure := batch.reported.get(case, {}).get(sign_off.name)):
            yield (
                f"reported={figure.value:.10g}"
                if isinstance(figure.value, float)
                else f"reported={figure.value}"
            )

    return [hashlib.sha256("\n".join(facts(case)).encode()).hexdigest()[:12] for case in cases]


def _text(program: Program, name: str, value: Any) -> str:
    match program.variables[name].kind.tag:
        case "number":
            return f"{np.float64(value) + 0.0:.10g}"
        case "choice":
            return program.options[int(value)]
        case "motion" if hasattr(value, "digest"):
            return f"{value.digest} {value.component} {value.step:.10g} {value.peak:.10g}"
    return str(bool(value))


def lapsed_as_a_whole(program: Program, batch: Batch) -> frozenset[SignOff]:
    """One given on a whole design lapses everywhere once any load case changes, comes or goes."""
    return frozenset(
        sign_off
        for sign_off in batch.sign_offs
        if sign_off.tie and not sign_off.case
        if sign_off.tie != set(digests(program, batch, sign_off, range(batch.size)))
    )
