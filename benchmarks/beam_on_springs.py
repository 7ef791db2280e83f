"""Times `beam_on_springs` on five-layer piles against a loop over `scipy.integrate.solve_bvp`.

Exits with 1 unless the time is linear in the number of piles and at least ten times shorter.
"""

import argparse
import sys
import time

import numpy as np
from scipy.integrate import solve_bvp

from kuicheck.engine.mechanics.interface import Floats, Ragged
from kuicheck.engine.mechanics.methods.beam_on_springs import solve

LAYERS = 5
FORCE = 1e5
SIZES = (1_000, 10_000, 100_000)


def random_piles(count: int) -> tuple[Floats, Floats, Floats, Floats]:
    random = np.random.default_rng(0)
    width = random.uniform(0.6, 1.5, count)
    thickness = random.uniform(2, 6, (count, LAYERS))
    modulus = 10 ** random.uniform(6.5, 8, (count, LAYERS))
    return width, 2.5e10 * np.pi * width**4 / 64, thickness, modulus


def by_sweep(width: Floats, rigidity: Floats, thickness: Floats, modulus: Floats) -> Floats:
    offsets = np.arange(len(width) + 1) * LAYERS
    solution = solve(
        embedded_length=thickness.sum(axis=1),
        flexural_rigidity=rigidity,
        width=width,
        layer_thickness=Ragged(thickness.ravel(), offsets),
        subgrade_modulus=Ragged(modulus.ravel(), offsets),
        tip="hinged",
        horizontal_force=FORCE,
    )
    return dict(solution.results)["head_displacement"]


def by_collocation(width: float, rigidity: float, thickness: Floats, modulus: Floats) -> float:
    """The layers are stacked on 0 ≤ t ≤ 1 and the Jacobian is given, which is solve_bvp at its best."""
    matrix = np.zeros((4 * LAYERS, 4 * LAYERS))
    for start, length, k in zip(range(0, 4 * LAYERS, 4), thickness, modulus, strict=True):
        layer = np.eye(4, k=1) - np.eye(4, k=-3) * k * width / rigidity
        matrix[start : start + 4, start : start + 4] = length * layer

    def conditions(top: Floats, bottom: Floats) -> Floats:
        return np.concatenate([bottom[:-4] - top[4:], [top[2], top[3] - 1, bottom[-4], bottom[-2]]])

    found = solve_bvp(
        lambda t, state: matrix @ state,
        conditions,
        np.linspace(0, 1, 11),
        np.zeros((4 * LAYERS, 11)),
        fun_jac=lambda t, state: np.repeat(matrix[:, :, None], len(t), axis=2),
    )
    return float(found.y[0, 0]) * FORCE / rigidity


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--loop", type=int, default=500, help="piles that solve_bvp solves (default 500)")
    looped = options.parse_args().loop

    per_pile = {}
    for count in SIZES:
        piles, seconds = random_piles(count), []
        for _ in range(3):
            start = time.process_time()
            by_sweep(*piles)
            seconds.append(time.process_time() - start)
        per_pile[count] = min(seconds) / count
        print(f"beam_on_springs {count:7} piles {min(seconds):7.3f} s {per_pile[count] * 1e6:7.0f} us a pile")

    piles = random_piles(looped)
    start = time.process_time()
    reference = np.array([by_collocation(*pile) for pile in zip(*piles, strict=True)])
    elapsed = time.process_time() - start
    print(f"solve_bvp       {looped:7} piles {elapsed:7.3f} s {elapsed / looped * 1e6:7.0f} us a pile")

    speedup, growth = elapsed / looped / per_pile[SIZES[1]], per_pile[SIZES[2]] / per_pile[SIZES[0]]
    difference = np.abs(by_sweep(*piles) / reference - 1).max()
    print(f"{speedup:.0f} times faster at {SIZES[1]} piles")
    print(f"time a pile at {SIZES[2]} over that at {SIZES[0]}: {growth:.2f}")
    print(f"largest relative difference in head displacement: {difference:.1e}")
    return 0 if speedup >= 10 and growth < 1.5 and difference < 1e-3 else 1


if __name__ == "__main__":
    sys.exit(main())
