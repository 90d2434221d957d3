"""The mass that a whole hull has aboard, but that its case does not place."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.weights import Weight, curve, pairs, total_and_moment

UNPLACED = "mass that is not placed"

_STEEPEST_TILT = 8.0  # the natural logarithm of how much denser it may be at one end


def level_displacement(hull: BonjeanCurves, level: float) -> tuple[float, float]:
    """Return the volume below a level waterline in m³, and its moment about x = 0."""
    areas = hull.station_area(np.arange(len(hull.x)), np.full(len(hull.x), level))
    return total_and_moment(pairs(hull.x), pairs(areas))


def _level_moment(hull: BonjeanCurves, volume: float) -> float:
    """Return the moment of this volume when the hull floats level, or of all that it has."""
    top = float(hull.top.max())
    whole, moment = level_displacement(hull, top)
    if volume >= whole:
        return moment * volume / whole
    level = brentq(lambda z: level_displacement(hull, z)[0] - volume, hull.keel.min(), top)
    return level_displacement(hull, level)[1]


def unplaced_weight(
    hull: BonjeanCurves, placed: Sequence[Weight], total: float, water_density: float
) -> Weight:
    """Return what brings these weights to a `total` in kg, lying so that the hull floats level.

    It is spread as the hull's volume is, and grows evenly denser towards one end. If there is too
    little of it to level the hull, it lies as near to that end as the steepest tilt allows.
    """
    mass = total - sum(weight.mass for weight in placed)
    moment = water_density * _level_moment(hull, total / water_density)
    centre = (moment - sum(weight.mass * weight.centre for weight in placed)) / mass
    from_amidships = (hull.x - hull.amidships) / hull.length

    def tilted(tilt: float) -> Weight:
        return curve(UNPLACED, hull.x, hull.full_area * np.exp(tilt * from_amidships), mass)

    aftmost = tilted(-_STEEPEST_TILT)
    foremost = tilted(_STEEPEST_TILT)
    if not aftmost.centre < centre < foremost.centre:
        return aftmost if centre <= aftmost.centre else foremost
    return tilted(
        brentq(lambda tilt: tilted(tilt).centre - centre, -_STEEPEST_TILT, _STEEPEST_TILT)
    )
