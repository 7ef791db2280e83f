"""The elastic beam over a bent's piles.

Its unknowns are the sway of its axis, and then the settlement and clockwise rotation above each pile.
"""

from itertools import pairwise
from operator import mul

from kuicheck.engine.mechanics.nonlinear.model import Bent

SAME_PLACE = 1e-9

Head = list[float]
"""A pile as the beam feels it: its horizontal force per sway, per rotation and per seismic coefficient, its
moment per rotation and per coefficient, and its axial spring."""


def _span(bent: Bent) -> tuple[float, float, float, float]:
    """A span's shear per settlement, its shear per rotation, and its near and far moments per rotation."""
    if bent.piles == 1:
        return 0.0, 0.0, 0.0, 0.0
    far = 2 * bent.beam_stiffness / bent.spacing
    return 6 * far / bent.spacing**2, 3 * far / bent.spacing, 2 * far, far


def _bearings(bent: Bent) -> list[tuple[float, float]]:
    """Their positions, and the downward forces that carry the moment of a unit force at the top."""
    places = bent.positions
    if bent.bearings:
        places = [bent.bearing_spacing * ((bent.bearings - 1) / 2 - each) for each in range(bent.bearings)]
    inertia = sum([place**2 for place in places])
    return [(place, (bent.top_height - bent.beam_height) * place / inertia) for place in places]


def _top_force(bent: Bent) -> list[float]:
    """A unit force at the top as loads on the unknowns. The same weights give the top's displacement."""
    if bent.piles == 1:
        return [1.0, 0.0, bent.top_height - bent.beam_height]
    loads = [1.0] + [0.0] * (2 * bent.piles)
    span, piles = bent.spacing, bent.positions
    for place, force in _bearings(bent):
        front = min(max(int((piles[0] - place) // span), 0), bent.piles - 2)
        x = min(max((place - piles[front + 1]) / span, 0), 1)
        shape = (
            x**2 * (3 - 2 * x),
            span * x**2 * (x - 1) + max(place - piles[0], 0),
            1 - x**2 * (3 - 2 * x),
            span * x * (1 - x) ** 2 + min(place - piles[-1], 0),
        )
        for unknown, share in enumerate(shape, 2 * front + 1):
            loads[unknown] += force * share
    return loads


class Beam:
    def __init__(self, bent: Bent, heads: list[Head]) -> None:
        shear, cross, near, _ = self._span = _span(bent)
        top, weight = _top_force(bent), bent.top_weight
        self._top, self._thrust, self._last = top, weight + bent.beam_weight, heads[-1]
        self._joints = []
        """Each pile, the beam's own stiffness above it, and the vertical load and the moment there."""
        for pile in range(bent.piles):
            front, back = pile > 0, pile < bent.piles - 1
            own = shear * (front + back), cross * (front - back), near * (front + back)
            self._joints.append((heads[pile], *own, weight * top[1 + 2 * pile], weight * top[2 + 2 * pile]))

    def rates(self) -> tuple[float, list[float]]:
        """The top's displacement and the unknowns under a unit seismic coefficient.

        Joints are eliminated from the first to the last, which for so few is faster than a call to LAPACK.
        In the names, v is a joint's settlement, r its rotation, u the sway and p the load.
        """
        shear, cross, _, far = self._span
        uu, up = 0.0, self._thrust
        vv = vr = rr = vu = ru = vp = rp = 0.0
        joints = []
        for head, own_vv, own_vr, own_rr, own_vp, own_rp in self._joints:
            swayed, turned, loaded, bending, moment, axial = head
            vv += own_vv + axial
            vr += own_vr
            rr += own_rr + bending
            ru += turned
            vp += own_vp
            rp += own_rp - moment
            determinant = vv * rr - vr * vr
            a, b, c = rr / determinant, -vr / determinant, vv / determinant
            # How the joint moves with the load, and against the sway and the next joint's v and r.
            v_p, r_p = a * vp + b * rp, b * vp + c * rp
            v_u, r_u = a * vu + b * ru, b * vu + c * ru
            uu += swayed - vu * v_u - ru * r_u
            up -= loaded + vu * v_p + ru * r_p
            if head is self._last:
                break
            v_v, r_v = b * cross - a * shear, c * cross - b * shear
            v_r, r_r = b * far - a * cross, c * far - b * cross
            joints.append((v_p, r_p, v_u, r_u, v_v, r_v, v_r, r_r))
            vv, vr, rr = shear * v_v - cross * r_v, shear * v_r - cross * r_r, cross * v_r - far * r_r
            vu, ru = shear * v_u - cross * r_u, cross * v_u - far * r_u
            vp, rp = shear * v_p - cross * r_p, cross * v_p - far * r_p
        u = up / uu
        v, r = v_p - v_u * u, r_p - r_u * u
        unknowns = [r, v]
        for v_p, r_p, v_u, r_u, v_v, r_v, v_r, r_r in reversed(joints):
            v, r = v_p - v_u * u - v_v * v - v_r * r, r_p - r_u * u - r_v * v - r_r * r
            unknowns += r, v
        unknowns.append(u)
        unknowns.reverse()
        return sum(map(mul, self._top, unknowns)), unknowns


def beam_forces(bent: Bent, coefficient: float, unknowns: list[float]) -> dict[str, float]:
    """The greatest moment and shear along the beam, and the extreme pile reactions."""
    force = coefficient * bent.top_weight
    from_piles = [-force * load for load in _top_force(bent)]
    per_settlement, cross, near, far = _span(bent)
    for front in range(1, 2 * bent.piles - 1, 2):
        sinks, turns, next_sinks, next_turns = unknowns[front : front + 4]
        drop = sinks - next_sinks
        carried = per_settlement * drop - cross * (turns + next_turns)
        from_piles[front] += carried
        from_piles[front + 1] += near * turns + far * next_turns - cross * drop
        from_piles[front + 2] -= carried
        from_piles[front + 3] += far * turns + near * next_turns - cross * drop
    reactions = from_piles[1::2]
    loads = [*zip(bent.positions, reactions, from_piles[2::2], strict=True)]
    loads += [(place, force * share, 0.0) for place, share in _bearings(bent)]
    shear = moment = most_shear = most_moment = 0.0
    for (place, load, couple), (following, _, _) in pairwise(sorted(loads)):
        shear, moment = shear + load, moment + couple
        if following - place > SAME_PLACE:
            start, moment = moment, moment - shear * (following - place)
            most_shear, most_moment = max(most_shear, abs(shear)), max(most_moment, abs(start), abs(moment))
    return {
        "beam_moment": most_moment,
        "beam_shear": most_shear,
        "greatest_reaction": bent.dead_load - min(reactions),
        "least_reaction": bent.dead_load - max(reactions),
    }
