"""Two tests for porpoising in calm water. They can disagree, so a boat must pass both."""

import numpy as np
from scipy.special import gamma

from hullproof.cases.planing.boats import GRAVITY, Boats
from hullproof.cases.planing.forces import Attitude
from hullproof.fem.arrays import Array

CHART_LOADINGS = (0.13, 0.30)
CHART_DEADRISE = 20.0
# openplaning's cubics through Savitsky's 1964 chart, for 0, 10 and 20 degrees of deadrise.
_CHART = (
    (-376.37, 329.74, -38.485, 1.3415),
    (-356.05, 314.36, -41.674, 3.5786),
    (-254.51, 239.65, -23.936, 3.0195),
)


def chart_loading(boats: Boats) -> Array:
    """The chart's abscissa, √(CL / 2)."""
    return np.sqrt(boats.weight / (2 * boats.dynamic_pressure)) / boats.chine_beam


def chart_trim(loading: Array, deadrise: Array) -> Array:
    """The trim above which the chart shows porpoising, on a parabola through its three curves."""
    flat, ten, twenty = (((a * loading + b) * loading + c) * loading + d for a, b, c, d in _CHART)
    tens = deadrise / 10
    return flat + tens * (ten - flat) + tens * (tens - 1) / 2 * (twenty - 2 * ten + flat)


def motion_matrices(boats: Boats, at: Attitude, slopes: Array) -> tuple[Array, Array, Array]:
    """Mass, damping and stiffness, each (boats, 2, 2), for heave up in m and pitch bow-up in radians.

    Faltinsen, Hydrodynamics of High-Speed Marine Vehicles, 2005, chapter 9. `slopes` are those of the equilibrium.
    """
    b, speed, lcg, entry, chine = boats.chine_beam, boats.speed, boats.lcg, at.entry, at.chine
    density, mass, trim = boats.method.density, boats.weight / GRAVITY, np.radians(at.trim)
    turn, ahead = boats.deadrise_rad / np.pi, at.keel - lcg
    wedge = (
        np.pi
        * gamma(1.5 - turn)
        / (np.sin(boats.deadrise_rad) * gamma(1 - turn) ** 2 * gamma(0.5 + turn))
        - 1
    )
    a = (
        density * wedge * boats.tan_deadrise * (b * entry / (2 * at.reach)) ** 2
    )  # added mass a metre, at the transom
    a33 = a * (entry / 3 + chine)
    a35 = a * (entry / 3 * (ahead - 0.75 * entry) + ahead * chine - (at.keel**2 - entry**2) / 2)
    a55 = (
        a
        / 3
        * (
            entry * (ahead**2 - 1.5 * ahead * entry + 0.6 * entry**2)
            + lcg**3
            + (ahead - entry) ** 3
        )
    )
    lift_slope = (
        1.1 * at.dynamic_lift / trim * (1 - 0.0039 * boats.deadrise * at.dynamic_lift**-0.4)
    )
    b33 = 0.5 * density * speed * b**2 * lift_slope
    # The wetted length is lcg + (vcg cos τ - z) / sin τ.
    by_heave, by_pitch = (
        -1 / (at.sin * at.keel),
        (at.cg_height * at.cos - boats.vcg) / (at.sin**2 * at.keel),
    )
    return (
        _matrices(mass + a33, a35, a35, mass * boats.gyradius**2 + a55),
        _matrices(
            b33, -speed * (a33 + a * lcg), b33 * (0.75 * at.aspect * b - lcg), speed * a * lcg**2
        ),
        -slopes @ _matrices(by_heave, by_pitch, np.zeros_like(trim), 1 / trim),
    )


def _matrices(*entries: Array) -> Array:
    return np.stack(entries, axis=1).reshape(-1, 2, 2)


def largest_eigenvalue(mass: Array, damping: Array, stiffness: Array) -> Array:
    """The fastest growth of a small motion, 1/s; below zero every motion dies away. NaN where a matrix has one."""
    (a, b), (c, d) = mass.transpose(1, 2, 0)
    inverse = _matrices(d, -b, -c, a) / (a * d - b * c)[:, None, None]
    state = np.zeros((len(mass), 4, 4))
    state[:, :2, 2:] = np.eye(2)
    state[:, 2:] = -inverse @ np.concatenate([stiffness, damping], axis=2)
    known, largest = np.isfinite(state).all(axis=(1, 2)), np.full(len(mass), np.nan)
    largest[known] = np.linalg.eigvals(state[known]).real.max(axis=1)
    return largest
