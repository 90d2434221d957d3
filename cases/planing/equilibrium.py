"""The trim and wetted length at which lift, weight and thrust balance: Newton's method on all boats at once.

The unknowns are the logarithms of the wetted keel length and the trim, which keeps both positive.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.planing.boats import Boats
from hullproof.cases.planing.forces import attitude, imbalance
from hullproof.fem.arrays import Array, Mask

TRIMS = (0.1, 35.0)  # degrees: where an equilibrium is sought
_TOLERANCE = 1e-9  # of the weight, and of the weight times the chine beam
_NUDGE = 1e-7
_NUDGES = np.exp(_NUDGE * np.array([[0, 1, 0], [0, 0, 1]]))[..., None]
# Starting trim, longest step and most steps. The first suits all ordinary boats; the others see only what it misses.
_ATTEMPTS = ((4.0, 0.5, 10), (1.5, 0.2, 40), (12.0, 0.2, 40))


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """NaN where none was found."""

    keel: Array
    trim: Array
    slopes: Array  # (boats, 2, 2): force and moment, by the logarithms of the keel's wetted length and the trim


def find_equilibrium(boats: Boats, wanted: Mask) -> Equilibrium:
    keel, trim, slopes = (np.full((len(boats), *shape), np.nan) for shape in ((), (), (2, 2)))
    for attempt in _ATTEMPTS:
        rows = np.flatnonzero(wanted & np.isnan(trim))
        if len(rows):
            found = _newton(boats if len(rows) == len(boats) else boats.take(rows), *attempt)
            keel[rows], trim[rows], slopes[rows] = found.keel, found.trim, found.slopes
    return Equilibrium(keel, trim, slopes)


def _newton(boats: Boats, start: float, longest: float, steps: int) -> Equilibrium:
    trim = np.full(len(boats), start)
    keel = 1.5 * boats.lcg + boats.chine_beam * boats.tan_deadrise / (2 * np.pi * np.radians(start))
    allowed = _TOLERANCE * boats.weight
    for _ in range(steps):
        force, moment = imbalance(boats, attitude(boats, keel * _NUDGES[0], trim * _NUDGES[1]))
        (a, b), (c, d) = (force[1:] - force[0]) / _NUDGE, (moment[1:] - moment[0]) / _NUDGE
        done = (np.abs(force[0]) < allowed) & (np.abs(moment[0]) < allowed * boats.chine_beam)
        if done.all():
            break
        step = np.array([b * moment[0] - d * force[0], c * force[0] - a * moment[0]]) / (
            a * d - b * c
        )
        # A boat that has arrived stays put, so that its answer does not depend on the others.
        step = np.where(done, 0.0, step / np.maximum(1, np.abs(step).max(axis=0) / longest))
        keel, trim = keel * np.exp(step[0]), np.clip(trim * np.exp(step[1]), *TRIMS)
    slopes = np.stack([a, b, c, d], axis=1).reshape(-1, 2, 2)
    return Equilibrium(np.where(done, keel, np.nan), np.where(done, trim, np.nan), slopes)
