"""Two tests for porpoising in calm water. They can disagree, so a boat must pass both.

One reads Savitsky's chart of 1964. The other finds the eigenvalues of small motions by Faltinsen,
Hydrodynamics of High-Speed Marine Vehicles, 2005, chapter 9. Heave (his index 3) is up, in m, and
pitch (index 5) is bow-up, in radians.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from hullproof.cases.planing.boats import GRAVITY, Boats
from hullproof.cases.planing.forces import Attitude
from hullproof.fem.arrays import Array

# Where the chart ends.
LEAST_CHART_LOADING = 0.13
MOST_CHART_LOADING = 0.30
CHART_DEADRISE = 20.0  # degrees

# openplaning's cubics through the chart's three curves, by deadrise in degrees.
_CHART_CUBICS = {
    0: (-376.37, 329.74, -38.485, 1.3415),
    10: (-356.05, 314.36, -41.674, 3.5786),
    20: (-254.51, 239.65, -23.936, 3.0195),
}


def chart_loading(boats: Boats) -> Array:
    """Return the chart's abscissa, √(CL / 2)."""
    return np.sqrt(boats.weight / (2 * boats.dynamic_pressure)) / boats.chine_beam


def chart_trim(loading: Array, deadrise: Array) -> Array:
    """Return the trim above which the chart shows porpoising, on a parabola through its curves."""
    at_0 = _chart_curve(0, loading)
    at_10 = _chart_curve(10, loading)
    at_20 = _chart_curve(20, loading)
    tens = deadrise / 10
    return at_0 + tens * (at_10 - at_0) + tens * (tens - 1) / 2 * (at_20 - 2 * at_10 + at_0)


def _chart_curve(deadrise: int, loading: Array) -> Array:
    a, b, c, d = _CHART_CUBICS[deadrise]
    return ((a * loading + b) * loading + c) * loading + d


class MotionMatrices(NamedTuple):
    """The equations of small motions in heave and pitch. Each matrix is (boats, 2, 2)."""

    mass: Array
    damping: Array
    stiffness: Array


def motion_matrices(boats: Boats, attitude: Attitude, slopes: Array) -> MotionMatrices:
    """Return the matrices of boats in equilibrium. `slopes` are those of that equilibrium."""
    lcg = boats.lcg
    keel = attitude.wetted_keel
    chine = attitude.wetted_chine
    entry = attitude.entry
    ahead = keel - lcg  # the wetted keel forward of the centre of gravity

    at_transom = _added_mass_at_transom(boats, attitude)
    a33 = at_transom * (entry / 3 + chine)
    a35 = at_transom * (
        entry / 3 * (ahead - 0.75 * entry) + ahead * chine - (keel**2 - entry**2) / 2
    )
    entry_inertia = entry * (ahead**2 - 1.5 * ahead * entry + 0.6 * entry**2)
    a55 = at_transom / 3 * (entry_inertia + lcg**3 + (ahead - entry) ** 3)
    mass = boats.weight / GRAVITY

    flat_lift_slope = 1.1 * attitude.dynamic_lift / np.radians(attitude.trim)
    lift_slope = flat_lift_slope * (1 - 0.0039 * boats.deadrise * attitude.dynamic_lift**-0.4)
    b33 = 0.5 * boats.method.density * boats.speed * boats.chine_beam**2 * lift_slope
    b35 = -boats.speed * (a33 + at_transom * lcg)
    b53 = b33 * (0.75 * attitude.aspect * boats.chine_beam - lcg)
    b55 = boats.speed * at_transom * lcg**2

    return MotionMatrices(
        mass=_matrices(mass + a33, a35, a35, mass * boats.gyradius**2 + a55),
        damping=_matrices(b33, b35, b53, b55),
        stiffness=-slopes @ _attitude_by_motion(boats, attitude),
    )


def _added_mass_at_transom(boats: Boats, attitude: Attitude) -> Array:
    """Return the added mass in heave of the wetted wedge at the transom, in kg/m."""
    beta = boats.deadrise_rad
    turn = beta / np.pi
    divisor = np.sin(beta) * gamma(1 - turn) ** 2 * gamma(0.5 + turn)
    wedge_factor = np.pi * gamma(1.5 - turn) / divisor - 1
    wetted_half_beam = boats.chine_beam * attitude.entry / (2 * attitude.spray_root_reach)
    return boats.method.density * wedge_factor * boats.tan_deadrise * wetted_half_beam**2


def _attitude_by_motion(boats: Boats, attitude: Attitude) -> Array:
    """Return (boats, 2, 2) slopes of the logarithms of wetted keel and trim, by heave and pitch."""
    # With the centre of gravity at a height z, the wetted keel is lcg + (vcg cos τ - z) / sin τ.
    keel = attitude.wetted_keel
    sin_trim = attitude.sin_trim
    keel_by_heave = -1 / (sin_trim * keel)
    keel_by_pitch = (attitude.cg_height * attitude.cos_trim - boats.vcg) / (sin_trim**2 * keel)
    trim_by_heave = np.zeros_like(keel)
    trim_by_pitch = 1 / np.radians(attitude.trim)
    return _matrices(keel_by_heave, keel_by_pitch, trim_by_heave, trim_by_pitch)


def _matrices(*entries: Array) -> Array:
    """Return (boats, 2, 2) matrices from their four (boats,) entries, row by row."""
    return np.stack(entries, axis=1).reshape(-1, 2, 2)


def largest_eigenvalue(motion: MotionMatrices) -> Array:
    """Return the fastest growth of a small motion, in 1/s; below zero every motion dies away.

    It is NaN for a boat whose matrices are not finite.
    """
    count = len(motion.mass)
    (a, b), (c, d) = motion.mass.transpose(1, 2, 0)
    inverse_mass = _matrices(d, -b, -c, a) / (a * d - b * c)[:, None, None]
    # The equations in first order, on heave, pitch and their rates.
    state = np.zeros((count, 4, 4))
    state[:, :2, 2:] = np.eye(2)
    state[:, 2:] = -inverse_mass @ np.concatenate([motion.stiffness, motion.damping], axis=2)
    finite = np.isfinite(state).all(axis=(1, 2))
    largest = np.full(count, np.nan)
    largest[finite] = np.linalg.eigvals(state[finite]).real.max(axis=1)
    return largest
