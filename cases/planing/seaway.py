"""Added drag and impacts in irregular head seas: Savitsky and Brown's 1976 fits to Fridsma's model tests.

The trim is that in calm water, and the added drag does not change it.
"""

from dataclasses import dataclass
from math import log

import numpy as np

from hullproof.cases.planing.boats import GRAVITY, KNOT, Boats
from hullproof.fem.arrays import Array

_FOOT, _LONG_TON = 0.3048, 9964.0  # m, N


@dataclass(frozen=True, eq=False)
class Seaway:
    """What the fits give, right or wrong, and the ratios by which to judge that."""

    added_drag: Array
    cg_acceleration: (
        Array  # the average of the impact peaks, in g: neither an RMS nor a design value
    )
    bow_acceleration: Array
    speed_length: Array  # knots over the root of the length in feet
    displacement_length: Array  # long tons over the cube of a hundredth of the length in feet
    divisor: Array  # of the fit at the highest speed; it passes through zero for a heavy boat in high waves


def seaway(boats: Boats, trim: Array) -> Seaway:
    b, beta, feet = boats.chine_beam, boats.deadrise, boats.length / _FOOT
    s, height, slender = boats.speed / KNOT / np.sqrt(feet), boats.wave_height / b, boats.length / b
    cube = boats.method.density * GRAVITY * b**3
    load, waves = boats.weight / cube, boats.wave_height > 0
    divisor = 1 + height * (0.12 * beta - 21 * load * (5.6 - slender) + 7.5 * (6 - slender))
    at_2 = cube * (66e-6 * (height + 0.5) * slender**3 / load + 0.0043 * (trim - 4))
    at_4 = (
        boats.weight
        * 0.3
        * height
        / (1 + 2 * height)
        * (1.76 - trim / 6 - 2 * boats.tan_deadrise**3)
    )
    at_6 = cube * 0.158 * height / divisor
    u = np.clip(s, 2, 6)  # beyond its three points the parabola soon dives to zero
    added = (
        at_2 * (u - 4) * (u - 6) / 8 - at_4 * (u - 2) * (u - 6) / 4 + at_6 * (u - 2) * (u - 4) / 8
    )
    cg = 0.0104 * (height + 0.084) * trim / 4 * (5 / 3 - beta / 30) * s**2 * slender / load * waves
    return Seaway(
        added_drag=np.where(waves, added, 0.0),
        cg_acceleration=cg,
        bow_acceleration=cg * (1 + 3.8 * (slender - 2.25) / s),
        speed_length=s,
        displacement_length=boats.weight / _LONG_TON / (0.01 * feet) ** 3,
        divisor=divisor,
    )


def mean_of_highest(average: float, one_in: int) -> float:
    """The mean of the highest 1/N of the impact peaks, which are distributed exponentially."""
    return average * (1 + log(one_in))
