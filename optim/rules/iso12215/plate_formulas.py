"""What a pressure asks of a flat, clamped plate: equations (33) to (36) and (42), on arrays.

Pressure is in kPa and sides are in mm. The aspect is the long side over the short one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array

_SANDWICH_SAG = 0.017  # the most that is allowed, as a share of the short side


class PlateLoads(NamedTuple):
    """The design loads on each mm of a plate's long edge."""

    moment: Array  # N mm/mm
    force: Array  # in shear, N/mm


def bending_factor(aspect: ArrayLike) -> Array:
    """Return k2."""
    r = np.asarray(aspect, dtype=float)
    fitted = (0.271 * r**2 + 0.910 * r - 0.554) / (r**2 - 0.313 * r + 1.351)
    return np.where(r > 2, 0.5, np.clip(fitted, 0.308, 0.5))


def stiffness_factor(aspect: ArrayLike) -> Array:
    """Return k3."""
    r = np.asarray(aspect, dtype=float)
    fitted = (0.027 * r**2 - 0.029 * r + 0.011) / (r**2 - 1.463 * r + 1.108)
    return np.where(r > 2, 0.028, np.clip(fitted, 0.014, 0.028))


def shear_factor(aspect: ArrayLike) -> Array:
    """Return kSHC."""
    r = np.asarray(aspect, dtype=float)
    fitted = 0.035 + 0.394 * r - 0.09 * r**2
    return np.where(r < 2, fitted, np.interp(r, [2, 3, 4], [0.463, 0.493, 0.5]))


def plate_loads(pressure: Array, short: Array, long: Array) -> PlateLoads:
    """Return the moment of equation (34) and the shear force of equation (33)."""
    aspect = long / short
    moment = 83.33e-6 * 2 * bending_factor(aspect) * pressure * short**2
    force = 1e-3 * shear_factor(aspect) * pressure * short
    return PlateLoads(moment, force)


def required_thickness(
    pressure: Array, short: Array, long: Array, design_stress: Array | float
) -> Array:
    """Return the thickness in mm of equations (35) and (36), for a design stress in MPa."""
    return short * np.sqrt(pressure * bending_factor(long / short) / (1000 * design_stress))


def least_rigidity(pressure: Array, short: Array, aspect: Array) -> Array:
    """Return the EI of a sandwich in N mm²/mm that equation (42) asks."""
    return short**3 * pressure * stiffness_factor(aspect) / (12000 * _SANDWICH_SAG)
