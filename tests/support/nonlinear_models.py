"""Bents and columns for the comparisons with OpenSees, as arguments of the methods in SI units."""

import numpy as np

from kuicheck.parser.motions.motion_files import Motion
from support.calling import skeleton


def ground(*layers):
    """Layers as (m, kN/m³, kN/m² at the top, at the bottom, factor, beside the jacket, share behind)."""
    names = ("thickness", "modulus", "pressure_top", "pressure_bottom", "limit_factor", "jacket_limit_factor")
    sizes = (1, 1e3, 1e3, 1e3, 1, 1, 1)
    columns = zip((*names, "trailing_factor"), sizes, np.array(layers, dtype=float).T, strict=True)
    return {name: size * column for name, size, column in columns}


def row(piles, spacing, dead_load, push_limit=4000, pull_limit=1500):
    """Forces in kN."""
    return {
        "piles": piles,
        "spacing": spacing,
        "beam_stiffness": 1.2e9,
        "axial_spring": 2.5e8,
        "dead_load": 1e3 * dead_load,
        "push_limit": 1e3 * push_limit,
        "pull_limit": 1e3 * pull_limit,
        "top_weight": 800 * dead_load * piles,
        "top_height": 1.8,
        "beam_weight": 200 * dead_load * piles,
        "beam_height": 0.4,
        "yield_when": "every_pile",
        "at_push_limit": "yields",
    }


def pile(free_length, embedded_length, width, demand):
    return {
        "free_length": free_length,
        "embedded_length": embedded_length,
        "width": width,
        "pile_weight": 2e3,
        "demand": demand,
        "energy_demand": demand,
        "reach": 4.0,
    }


def jacket(top, depth, width):
    return {"jacket_top": top, "jacket_depth": depth, "jacket_width": width, "jacket_weight": 6e3}


def alone(bent):
    """One pile of the row, with its share of the weights."""
    kept = {name: value for name, value in bent.items() if name not in row(2, 1, 1) and "pulled" not in name}
    del kept["trailing_factor"]
    weights = {name: bent[name] / bent["piles"] for name in ("top_weight", "beam_weight")}
    return kept | weights | {"top_height": 0.8, "beam_height": 0.4, "demand": 0.45, "energy_demand": 0.45}


PIPE = skeleton("pile_", first=(600, 0.0037), bend=(690, 0.0046), ultimate=(880, 0.045))
CONCRETE = skeleton("pile_", first=(260, 0.008), ultimate=(330, 0.028))
SAND = (14, 60e3, 0, 480, 3, 2.6, 0.5)
LAYERED = ground(
    (2, 15e3, 40, 55, 1.5, 1.5, 1),
    (3, 0, 60, 150, 3, 3, 0.5),
    (4, 70e3, 170, 300, 3, 2.7, 0.5),
    (5, 2e5, 400, 440, 1.5, 1.5, 1),
)
BENTS = {
    "two pipes in sand": pile(4, 11, 0.6, 0.8) | row(2, 3.0, 450) | PIPE | ground(SAND),
    "five jacketed pipes in layers": pile(3.5, 12, 0.6, 0.8)
    | row(5, 2.0, 400)
    | PIPE
    | LAYERED
    | {"loaded_depth": 5.0}
    | jacket(2, 7.5, 0.77)
    | skeleton("jacket_", first=(2100, 0.0029), ultimate=(3100, 0.02)),
    "three short pipes in clay": pile(3, 3, 0.6, 0.9)
    | row(3, 2.5, 350)
    | PIPE
    | ground((3, 40e3, 60, 90, 1.5, 1.5, 1)),
    "four concrete piles": pile(3, 8, 0.5, 0.7)
    | row(4, 1.8, 300)
    | CONCRETE
    | skeleton("pulled_pile_", first=(205, 0.0072), ultimate=(285, 0.034))
    | ground((2.5, 30e3, 50, 70, 1.5, 1.5, 1), (6, 90e3, 80, 270, 3, 3, 0.5)),
    "three jacketed concrete piles": pile(3.5, 9, 0.5, 0.9)
    | row(3, 2.2, 320)
    | {"bearings": 4, "bearing_spacing": 1.9}
    | CONCRETE
    | jacket(2.5, 4, 0.66)
    | skeleton("jacket_", crack=(210, 0.0004), first=(1050, 0.0029), ultimate=(1500, 0.016))
    | ground(SAND),
    "two pipes that plunge": pile(4, 8, 0.6, 0.5)
    | row(2, 2.0, 500, 1100, 300)
    | PIPE
    | ground((8, 80e3, 100, 170, 1.5, 1.5, 1)),
}
PILES = {
    "one jacketed pipe in layers": alone(BENTS["five jacketed pipes in layers"]),
    "one short pipe in clay": alone(BENTS["three short pipes in clay"])
    | {"demand": 0.15, "energy_demand": 0.15},
}

COLUMN = skeleton("", first=(398, 0.0044), bend=(463, 0.0054), ultimate=(603, 0.0617)) | {
    "height": 2.5,
    "rigid_length": 0.75,
    "top_weight": 253e3,
    "beam_weight": 71e3,
    "beam_height": 2.125,
    "column_weight": 2.1e3,
}
SHAKING = {"damping": 0.01, "time_step": 0.002, "beta": 0.25}


def burst(peak, seconds=4.0, seed=1):
    """Random sines from 0.7 to 8 Hz under a smooth envelope."""
    times = np.arange(0, seconds, 0.01)
    phases = np.random.default_rng(seed).uniform(0, 2 * np.pi, 40)
    wave = np.sin(2 * np.pi * np.outer(times, np.geomspace(0.7, 8, 40)) + phases).sum(axis=1)
    wave *= np.sin(np.pi * times / seconds) ** 2
    return Motion("burst", peak * wave / np.abs(wave).max(), 0.01)
