"""Times the pushover and the time history beside OpenSees, on the same models at the same accuracy.

Each side runs the coarsest of its settings that comes within 1 % of a fine OpenSees run. Our time
is the method's whole call; OpenSees' is that inside its commands to build and solve, without reading results.
Exits with 1 if OpenSees takes under 3 times as long on any model, or if our default mesh is more than 2 % away.
"""

import contextlib
import itertools
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from kuicheck.engine.mechanics.methods import bent_pushover, pile_pushover, time_history
from kuicheck.engine.mechanics.nonlinear.model import default_size
from support import nonlinear_reference as opensees
from support.calling import arguments_of, results
from support.nonlinear_models import BENTS, COLUMN, PILES, SHAKING, burst

ACCURACY = 0.01
REPEATS = 11
SIZES = (1.0, 0.7, 0.5, 0.35, 0.25, 0.18, 0.12, 0.08)
STEPS_TO_YIELD = (4.5, 8.5, 15.5, 30.5)
FINE = (0.06, 60.5)

Case = dict[str, Any]
Found = dict[str, float]


def ours(case: Case, size: float = 0.0) -> tuple[Found, float]:
    method = (bent_pushover if "piles" in case else pile_pushover).METHOD
    arguments = arguments_of(method, case | {"element_length": size})
    start = opensees.clock()
    found = {name: column[0] for name, column in method.solve(**arguments).results.items()}
    seconds = opensees.clock() - start
    return found | {"shear": max(found[f"{zone}_shear"] for zone in ("upper", "jacket", "lower"))}, seconds


@contextlib.contextmanager
def silence() -> Iterator[None]:
    """OpenSees tells of every step that it has to halve, past Python's streams."""
    kept = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with open(os.devnull, "w", encoding="utf-8") as nowhere, contextlib.redirect_stdout(nowhere):
        try:
            for descriptor in kept:
                os.dup2(nowhere.fileno(), descriptor)
            yield
        finally:
            for descriptor, copy in kept.items():
                os.dup2(copy, descriptor)
                os.close(copy)


def theirs(case: Case, scale: Found, size: float, steps: float) -> tuple[Found, float]:
    try:
        with silence():
            return opensees.pushover(case, size, scale["yield_displacement"] / steps, scale["displacement"])
    except (AssertionError, ValueError):
        return {}, 0.0


def gap(found: Found, reference: Found) -> float:
    return max(abs(found.get(name, 0.0) / value - 1) for name, value in reference.items())


def compare(name: str, case: Case) -> bool:
    default, default_seconds = min((ours(case) for _ in range(REPEATS)), key=lambda run: run[1])
    fine, _ = theirs(case, default, *FINE)
    halved, _ = ours(case, default_size(case["width"], case["embedded_length"]) / 2)
    size = next((each for each in SIZES if gap(ours(case, each)[0], fine) <= ACCURACY), 0.0)
    runs = {each: theirs(case, default, *each) for each in itertools.product(SIZES, STEPS_TO_YIELD)}
    accurate = [each for each, (found, _) in runs.items() if gap(found, fine) <= ACCURACY]
    setting = min(accurate, key=lambda each: runs[each][1], default=FINE)
    pairs = [(ours(case, size)[1], theirs(case, default, *setting)[1]) for _ in range(REPEATS)]
    our_seconds, their_seconds = map(min, zip(*pairs, strict=True))
    moved = gap(halved, {key: value for key, value in default.items() if value})
    print(
        f"| {name} | {gap(default, fine):.2%} | {moved:.2%} | {1e3 * default_seconds:.0f} "
        f"| {1e3 * our_seconds:.1f} | {1e3 * their_seconds:.1f} | {their_seconds / our_seconds:.1f} |",
        flush=True,
    )
    return 3 * our_seconds <= their_seconds and gap(default, fine) <= 2 * ACCURACY


def compare_histories() -> bool:
    case = COLUMN | SHAKING | {"motion": burst(9, seconds=20)}
    start = opensees.clock()
    peak = results(time_history.METHOD, case)["peak_displacement"]
    our_seconds = opensees.clock() - start
    with silence():
        _, tops, their_seconds = opensees.time_history(case)
    difference = abs(peak / abs(tops).max() - 1)
    print(
        f"\nTime history of 20 s: peaks differ by {difference:.2%}; "
        f"{1e3 * our_seconds:.0f} ms against {1e3 * their_seconds:.0f} ms"
    )
    return bool(difference <= 2 * ACCURACY and our_seconds <= their_seconds)


def main() -> int:
    print("| Model | From OpenSees | Half mesh | Default, ms | At 1 %, ms | OpenSees at 1 %, ms | Ratio |")
    print("|---|---|---|---|---|---|---|", flush=True)
    passed = [compare(name, case) for name, case in (BENTS | PILES).items()]
    return 0 if all([*passed, compare_histories()]) else 1


if __name__ == "__main__":
    sys.exit(main())
