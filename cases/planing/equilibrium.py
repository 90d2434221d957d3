"""The trim and wetted length at which lift, weight and thrust balance.

Newton's method runs on all boats at once. The unknowns are the logarithms of the wetted keel
length and the trim, which keeps both positive.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.planing.boats import Boats
from hullproof.cases.planing.forces import attitude_at, imbalance
from hullproof.fem.arrays import Array, Mask

# In degrees: where an equilibrium is sought.
LEAST_TRIM = 0.1
MOST_TRIM = 35.0
_TOLERANCE = 1e-9  # of the weight, and of the weight times the chine beam

# Slopes are finite differences over three attitudes: as it is, a longer keel, and more trim.
_NUDGE = 1e-7  # of a logarithm
_KEEL_FACTORS = np.exp(_NUDGE * np.array([[0], [1], [0]]))
_TRIM_FACTORS = np.exp(_NUDGE * np.array([[0], [0], [1]]))


class _Attempt(NamedTuple):
    first_trim: float  # degrees
    longest_step: float  # of a logarithm
    most_steps: int


# The first suits all ordinary boats; the others see only what it misses.
_ATTEMPTS = (
    _Attempt(first_trim=4.0, longest_step=0.5, most_steps=10),
    _Attempt(first_trim=1.5, longest_step=0.2, most_steps=40),
    _Attempt(first_trim=12.0, longest_step=0.2, most_steps=40),
)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Where each boat balances; NaN where no balance was found."""

    wetted_keel: Array  # (boats,)
    trim: Array  # (boats,)
    slopes: Array  # (boats, 2, 2): force and moment, by the logarithms of wetted keel and trim


def find_equilibrium(boats: Boats, wanted: Mask) -> Equilibrium:
    """Return the equilibrium of the wanted boats, and NaN for the others."""
    wetted_keel = np.full(len(boats), np.nan)
    trim = np.full(len(boats), np.nan)
    slopes = np.full((len(boats), 2, 2), np.nan)
    for attempt in _ATTEMPTS:
        rows = np.flatnonzero(wanted & np.isnan(trim))
        if not len(rows):
            break
        unsolved = boats if len(rows) == len(boats) else boats.take(rows)
        solution = _newton(unsolved, attempt)
        wetted_keel[rows] = solution.wetted_keel
        trim[rows] = solution.trim
        slopes[rows] = solution.slopes
    return Equilibrium(wetted_keel, trim, slopes)


def _newton(boats: Boats, attempt: _Attempt) -> Equilibrium:
    """Return the equilibria that Newton's method reaches in one attempt."""
    trim = np.full(len(boats), attempt.first_trim)
    first_trim_rad = np.radians(attempt.first_trim)
    half_entry = boats.chine_beam * boats.tan_deadrise / (2 * np.pi * first_trim_rad)
    keel = 1.5 * boats.lcg + half_entry
    force_tolerance = _TOLERANCE * boats.weight
    moment_tolerance = force_tolerance * boats.chine_beam
    for _ in range(attempt.most_steps):
        attitudes = attitude_at(boats, keel * _KEEL_FACTORS, trim * _TRIM_FACTORS)
        forces, moments = imbalance(boats, attitudes)
        force = forces[0]
        moment = moments[0]
        force_by_keel, force_by_trim = (forces[1:] - force) / _NUDGE
        moment_by_keel, moment_by_trim = (moments[1:] - moment) / _NUDGE
        balanced = (np.abs(force) < force_tolerance) & (np.abs(moment) < moment_tolerance)
        if balanced.all():
            break
        determinant = force_by_keel * moment_by_trim - force_by_trim * moment_by_keel
        keel_step = (force_by_trim * moment - moment_by_trim * force) / determinant
        trim_step = (moment_by_keel * force - force_by_keel * moment) / determinant
        step_length = np.maximum(np.abs(keel_step), np.abs(trim_step))
        shortening = np.maximum(1, step_length / attempt.longest_step)
        # A boat that has arrived stays put, so that its answer does not depend on the others.
        keel = keel * np.exp(np.where(balanced, 0.0, keel_step / shortening))
        trim = trim * np.exp(np.where(balanced, 0.0, trim_step / shortening))
        trim = np.clip(trim, LEAST_TRIM, MOST_TRIM)
    slopes = np.stack([force_by_keel, force_by_trim, moment_by_keel, moment_by_trim], axis=1)
    return Equilibrium(
        wetted_keel=np.where(balanced, keel, np.nan),
        trim=np.where(balanced, trim, np.nan),
        slopes=slopes.reshape(-1, 2, 2),
    )
