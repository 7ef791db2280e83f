"""Stress against strain under monotonic load, compression positive.

Every parameter is a column with one row per case, so that it broadcasts over a case's fibres.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from kuicheck.engine.mechanics.interface import Floats

Law = Callable[[Floats], Floats]

CONCRETE_CURVES = ("parabola", "bilinear", "exponential", "power")


def steel(modulus: Floats, strength: Floats, hardening: Floats, cap: Floats | float = np.inf) -> Law:
    """Bilinear. `hardening` is the second slope over the first; the stress never passes `cap`."""

    def stress(strain: Floats) -> Floats:
        elastic = modulus * strain
        return np.clip(
            hardening * elastic + (1 - hardening) * np.clip(elastic, -strength, strength), -cap, cap
        )

    return stress


def concrete(
    curve: NDArray[np.str_], strength: Floats, peak_strain: Floats, modulus: Floats, softening: Floats
) -> Law:
    """No tension. The curve peaks at (`peak_strain`, `strength`) and then falls at `softening`.

    `power` leaves the origin at `modulus`; the parabola is its special case of exponent 2. The
    exponential curve (Umemura's e-function) has a falling branch of its own.
    """
    initial = np.where(curve == "power", modulus * peak_strain / strength, 2.0)
    exponent = initial / (initial - 1)
    straight, exponential = curve == "bilinear", curve == "exponential"

    def stress(strain: Floats) -> Floats:
        ratio = np.maximum(strain, 0) / peak_strain
        rising = np.minimum(ratio, 1)
        shape = np.where(straight, rising, initial * (rising - rising**exponent / exponent))
        result: Floats = np.maximum(strength * shape - softening * peak_strain * (ratio - rising), 0)
        if exponential.any():
            decay = (2 / 3) ** ratio
            result = np.where(exponential, strength * 27 / 4 * decay**2 * (1 - decay), result)
        return result

    return stress
