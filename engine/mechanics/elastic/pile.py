"""A pile in the ground: what can be wrong with it, and its division into pieces.

Depth is measured down from the ground surface, so the head is at minus the free length.
"""

from dataclasses import dataclass

import numpy as np

from kuicheck.engine.mechanics.elastic.batch import (
    Batch,
    Fault,
    any_row,
    last_at_most,
    offsets_of,
    owners,
    running_sum,
)
from kuicheck.engine.mechanics.interface import Floats, Indices, Ragged
from kuicheck.parser.text import Text

GUARD = 1e-9
"""Depths closer than this share of the pile's length are one depth."""
LONGEST = 5000
"""The βl beyond which the inputs are surely in the wrong units, and the pieces would fill the memory."""


@dataclass(frozen=True)
class Pieces:
    """Lengths of pile, from the head down, in each of which EI and the load are constant and the
    spring per unit length is linear."""

    offsets: Indices
    top: Floats
    length: Floats
    rigidity: Floats
    spring: Floats
    spring_slope: Floats
    load: Floats

    def beta_length(self) -> Floats:
        stiffest = np.maximum(self.spring, self.spring + self.spring_slope * self.length)
        return self.length * (stiffest / (4 * self.rigidity)) ** 0.25

    def per_case(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.offsets[:-1])

    def refined(self) -> "Pieces":
        """Cut to βl ≤ 1, where the power series converges fast and no solution grows by more than e."""
        counts = np.maximum(np.ceil(self.beta_length()), 1).astype(np.intp)
        starts = offsets_of(counts)
        parent = owners(starts)
        length = (self.length / counts)[parent]
        below = (np.arange(starts[-1]) - starts[parent]) * length
        slope = self.spring_slope[parent]
        return Pieces(
            starts[self.offsets],
            self.top[parent] + below,
            length,
            self.rigidity[parent],
            self.spring[parent] + slope * below,
            slope,
            self.load[parent],
        )


def _tops(lengths: Ragged, start: Floats) -> Ragged:
    above = np.roll(running_sum(lengths), 1)
    above[lengths.offsets[:-1]] = 0.0
    return Ragged(start[owners(lengths.offsets)] + above, lengths.offsets)


def divide(pile: Batch) -> Pieces:
    head, tip = -pile["free_length"], pile["embedded_length"]
    layers = _tops(pile.rows["layer_thickness"], np.zeros(pile.size))
    sections = _tops(pile.rows["section_length"], head)
    marks = [tip, pile["jacket_top"], pile["jacket_bottom"], pile["patch_top"], pile["patch_bottom"]]
    case = np.concatenate(
        [owners(layers.offsets), owners(sections.offsets), np.tile(np.arange(pile.size), len(marks))]
    )
    depth = np.clip(np.concatenate([layers.values, sections.values, *marks]), head[case], tip[case])
    order = np.lexsort((depth, case))
    case, depth = case[order], depth[order]
    solid = (np.diff(case) == 0) & (np.diff(depth) > GUARD * (tip - head)[case[1:]])
    case, top, length = case[1:][solid], depth[:-1][solid], np.diff(depth)[solid]

    middle = top + length / 2
    layer, section = last_at_most(layers, case, middle), last_at_most(sections, case, middle)
    jacketed = (pile["jacket_top"][case] < middle) & (middle < pile["jacket_bottom"][case])
    patched = (pile["patch_top"][case] < middle) & (middle < pile["patch_bottom"][case])
    width = np.where(jacketed, pile["jacket_width"][case], pile.rows["width"].values[section]) * (middle > 0)
    gradient = pile.rows["modulus_gradient"].values[layer]
    return Pieces(
        offsets_of(np.bincount(case, minlength=pile.size)),
        top,
        length,
        np.where(jacketed, pile["jacket_rigidity"][case], pile.rows["flexural_rigidity"].values[section]),
        width * (pile.rows["subgrade_modulus"].values[layer] + gradient * (top - layers.values[layer])),
        width * gradient,
        pile["line_load"][case] * (middle < 0) + pile["patch_load"][case] * patched,
    )


def pile_faults(pile: Batch) -> list[Fault]:
    head, tip = -pile["free_length"], pile["embedded_length"]
    slack = GUARD * (tip - head)
    thickness, section_length = pile.rows["layer_thickness"], pile.rows["section_length"]
    modulus, gradient = pile.rows["subgrade_modulus"].values, pile.rows["modulus_gradient"].values
    weakest = np.minimum(modulus, modulus * (1 + GUARD) + gradient * thickness.values)
    hollow = (pile.rows["flexural_rigidity"].values <= 0) | (pile.rows["width"].values <= 0)
    one_section = (np.diff(section_length.offsets) == 1) & (_total(section_length) == 0)
    jacket = pile["jacket_bottom"] - pile["jacket_top"]
    shear_spring, rotation_spring = pile["tip_shear_spring"], pile["tip_rotation_spring"]
    return [
        (
            (tip <= 0) | (head > 0),
            Text(
                "the embedded length must be positive and the free length not negative",
                "根入れ長は正、突出長は0以上としてください",
            ),
        ),
        (
            any_row(section_length.offsets, hollow | (section_length.values < 0)),
            Text(
                "every section needs a positive flexural rigidity, width and length",
                "各断面の曲げ剛性、載荷幅、区間長は正としてください",
            ),
        ),
        (
            ~one_section & (_total(section_length) < tip - head - slack),
            Text(
                "the sections end above the tip; their lengths are counted from the head",
                "断面の区間長の合計が杭先端に達していません。区間長は杭頭から与えてください",
            ),
        ),
        (
            any_row(thickness.offsets, (thickness.values < 0) | (weakest < 0)),
            Text(
                "a layer's thickness or subgrade modulus is negative",
                "層厚または地盤反力係数が負の層があります",
            ),
        ),
        (
            _total(thickness) < tip - slack,
            Text(
                "the layers end above the tip; give layers down to the tip",
                "土層が杭先端に達していません。杭先端までの土層を与えてください",
            ),
        ),
        (
            (jacket < 0)
            | ((jacket > 0) & ((pile["jacket_top"] < head - slack) | (pile["jacket_bottom"] > tip + slack))),
            Text(
                "the jacket must lie between the head and the tip, its top above its bottom",
                "補強範囲は杭頭から杭先端の間とし、上端を下端より浅くしてください",
            ),
        ),
        (
            (jacket > 0) & ((pile["jacket_rigidity"] <= 0) | (pile["jacket_width"] <= 0)),
            Text(
                "the jacket needs a positive rigidity and width", "補強部の曲げ剛性と載荷幅は正としてください"
            ),
        ),
        (
            (pile["patch_load"] != 0)
            & (
                (pile["patch_bottom"] <= pile["patch_top"])
                | (pile["patch_top"] < head - slack)
                | (pile["patch_bottom"] > tip + slack)
            ),
            Text(
                "the loaded stretch must lie between the head and the tip, its top above its bottom",
                "部分載荷の範囲は杭頭から杭先端の間とし、上端を下端より浅くしてください",
            ),
        ),
        (
            (shear_spring < 0) | (rotation_spring < 0),
            Text("a tip spring is negative", "先端のばね定数が負です"),
        ),
    ]


def _total(rows: Ragged) -> Floats:
    return np.bincount(owners(rows.offsets), rows.values, len(rows.offsets) - 1).astype(np.float64)


def support_faults(pile: Batch) -> list[Fault]:
    """What is wrong with the support of a pile that has no `pile_faults`."""
    pieces = divide(pile)
    beta_length = pieces.per_case(pieces.beta_length())
    tip, sprung = pile.choices["tip"], pile.choices["tip"] == "spring"
    sways = (tip == "free") | (sprung & (pile["tip_shear_spring"] == 0))
    turns = np.where(sprung, pile["tip_rotation_spring"] == 0, tip != "fixed")
    held_at_head = pile.choices["head"] == "fixed"
    return [
        (
            (beta_length == 0) & (sways | (turns & ~held_at_head)),
            Text(
                "nothing holds the pile: the subgrade modulus is zero down to the tip",
                "杭先端まで地盤反力係数が0のため、杭が不安定です",
            ),
        ),
        (
            ~(beta_length <= LONGEST),
            Text(
                f"βl exceeds {LONGEST}; check the units of the rigidity and the subgrade modulus",
                f"βl が {LONGEST} を超えています。曲げ剛性と地盤反力係数の単位を確認してください",
            ),
        ),
    ]
