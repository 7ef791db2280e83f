"""Which sign-off holds for each case."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from kuicheck.engine.binding.ties import digests
from kuicheck.engine.evaluation.faults import Cause
from kuicheck.engine.program.batch import Batch
from kuicheck.engine.program.compiled import Program
from kuicheck.engine.program.japanese import quoted_label
from kuicheck.engine.verdicts import Verdict
from kuicheck.parser.designs.design import SignOff
from kuicheck.parser.text import Text

UNSIGNED = -1


@dataclass(frozen=True)
class Standing:
    """Each member is an array over the cases, or a scalar. A number is a position in `Batch.sign_offs`."""

    holding: Any
    is_refusal: Any
    lapsed: Any


class Signatures:
    def __init__(self, program: Program, batch: Batch) -> None:
        self._program, self._batch = program, batch
        subjects = dict.fromkeys((sign_off.kind, sign_off.name) for sign_off in batch.sign_offs)
        self.standings = {subject: self._standing(*subject) for subject in subjects}

    def _standing(self, kind: str, name: str) -> Standing:
        """Each person's last word counts, and any one's refusal outweighs the others."""
        last_words: dict[str, Any] = {}
        lapsed: Any = np.array(UNSIGNED)
        for position, sign_off in enumerate(self._batch.sign_offs):
            if (sign_off.kind, sign_off.name) == (kind, name):
                meant = self._ids == sign_off.case if sign_off.case else np.True_
                holds = self._where_tie_holds(sign_off, meant) if sign_off.tie else meant
                last_words[sign_off.by] = np.where(holds, position, last_words.get(sign_off.by, UNSIGNED))
                lapsed = np.where(meant & ~holds, position, lapsed)
        refuses = np.array([*(sign_off.rejected for sign_off in self._batch.sign_offs), False])
        holding: Any = np.array(UNSIGNED)
        for word in last_words.values():
            holding = np.where((holding == UNSIGNED) | (refuses[word] & ~refuses[holding]), word, holding)
        return Standing(holding, refuses[holding], np.where(holding == UNSIGNED, lapsed, UNSIGNED))

    def _where_tie_holds(self, sign_off: SignOff, meant: Any) -> Any:
        holds = np.zeros(self._batch.size, dtype=bool)
        if sign_off not in self._batch.lapsed:
            cases = np.flatnonzero(np.broadcast_to(meant, holds.shape)).tolist()
            holds[cases] = [
                each in sign_off.tie for each in digests(self._program, self._batch, sign_off, cases)
            ]
        return holds

    @functools.cached_property
    def _ids(self) -> Any:
        return np.array([self._batch.id_of(case) for case in range(self._batch.size)])


def subject_of(program: Program, sign_off: SignOff) -> str:
    """What it is about, in Japanese."""
    rules = program.signable if sign_off.kind == "check" else program.variables
    rule = rules.get(sign_off.name.partition("[")[0])
    return quoted_label(rule.item) if rule else f"`{sign_off.name}` "


def refusal(program: Program, sign_off: SignOff) -> Cause:
    return Cause(
        Verdict.NG,
        Text(
            f"`{sign_off.name}` was rejected by {sign_off.by} on {sign_off.date}: {sign_off.reason}",
            f"{subject_of(program, sign_off)}は差戻しです ({sign_off.by}、{sign_off.date}): {sign_off.reason}",
        ),
    )


def lapse(program: Program, sign_off: SignOff) -> Cause:
    return Cause(
        Verdict.REVIEW,
        Text(
            f"the sign-off of `{sign_off.name}` by {sign_off.by} on {sign_off.date} has lapsed, since the inputs changed",
            f"{subject_of(program, sign_off)}の確認記録 ({sign_off.by}、{sign_off.date}) は、入力が変わったため失効しています",
        ),
    )
