"""Added drag and impacts in irregular head seas.

These are Savitsky and Brown's 1976 fits to Fridsma's model tests. The trim is that in calm water,
and the added drag does not change it.
"""

from dataclasses import dataclass
from math import log

import numpy as np

from hullproof.cases.planing.boats import GRAVITY, KNOT, Boats
from hullproof.fem.arrays import Array

_FOOT = 0.3048  # m
_LONG_TON = 9964.0  # N


@dataclass(frozen=True, eq=False)
class Seaway:
    """What the fits give, right or wrong, and the ratios by which to judge that."""

    added_drag: Array  # N
    cg_acceleration: Array  # average of the impact peaks, in g: neither an RMS nor a design value
    bow_acceleration: Array
    speed_length: Array  # knots over the root of the length in feet
    displacement_length: Array  # long tons over the cube of a hundredth of the length in feet
    divisor: Array  # of the fastest fit; it passes through zero for a heavy boat in high waves


def seaway(boats: Boats, trim: Array) -> Seaway:
    """Return the added drag and the impacts of each boat. Both are zero in calm water."""
    beta = boats.deadrise
    length_ft = boats.length / _FOOT
    speed_length = boats.speed / KNOT / np.sqrt(length_ft)
    height = boats.wave_height / boats.chine_beam  # H / b
    slenderness = boats.length / boats.chine_beam  # L / b
    cube_weight = boats.method.density * GRAVITY * boats.chine_beam**3  # w b³
    load = boats.weight / cube_weight  # the load coefficient CΔ

    # The added drag is fitted at speed-length ratios of 2, 4 and 6.
    at_2 = cube_weight * (66e-6 * (height + 0.5) * slenderness**3 / load + 0.0043 * (trim - 4))
    attitude_term = 1.76 - trim / 6 - 2 * boats.tan_deadrise**3
    at_4 = boats.weight * 0.3 * height / (1 + 2 * height) * attitude_term
    divisor = 1 + height * (0.12 * beta - 21 * load * (5.6 - slenderness) + 7.5 * (6 - slenderness))
    at_6 = cube_weight * 0.158 * height / divisor
    added_drag = _parabola(at_2, at_4, at_6, speed_length)

    in_waves = boats.wave_height > 0
    impact_factor = 0.0104 * (height + 0.084) * trim / 4 * (5 / 3 - beta / 30)
    # The mask multiplies, so that a boat with no trim keeps its NaN in calm water too.
    cg_acceleration = impact_factor * speed_length**2 * slenderness / load * in_waves
    return Seaway(
        added_drag=np.where(in_waves, added_drag, 0.0),
        cg_acceleration=cg_acceleration,
        bow_acceleration=cg_acceleration * (1 + 3.8 * (slenderness - 2.25) / speed_length),
        speed_length=speed_length,
        displacement_length=boats.weight / _LONG_TON / (0.01 * length_ft) ** 3,
        divisor=divisor,
    )


def _parabola(at_2: Array, at_4: Array, at_6: Array, speed_length: Array) -> Array:
    """Return the parabola through three fits, held at its ends: beyond, it soon dives to zero."""
    u = np.clip(speed_length, 2, 6)
    return (
        at_2 * (u - 4) * (u - 6) / 8 - at_4 * (u - 2) * (u - 6) / 4 + at_6 * (u - 2) * (u - 4) / 8
    )


def mean_of_highest(average: float, one_in: int) -> float:
    """Return the mean of the highest 1/N of the impact peaks, whose distribution is exponential."""
    return average * (1 + log(one_in))
