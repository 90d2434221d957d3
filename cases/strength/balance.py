"""Sinkage and trim at which buoyancy equals weight, and acts at the same x.

In the hull's axes the water stands at draught + slope (x - amidships) + the wave's elevation. A section's area never
falls as the water rises. So displacement grows with the draught, and at a fixed displacement the centre of buoyancy
moves forward with the slope. Two nested bracketed searches therefore find the balance whenever there is one, however
much of the deck is under water or of the keel is out of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import radians, tan

import numpy as np
from scipy.optimize import brentq

from hullproof.cases.errors import CaseError
from hullproof.cases.strength.girder import FreeBeam
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.wave import Wave
from hullproof.cases.strength.weights import Weight, distribute, pairs, total_and_moment
from hullproof.fem.arrays import Array

GRAVITY = 9.80665
MOST_TRIM_DEG = 30
_CELLS = 1000
_CLOSURE = 1e-8  # of the weight, and of the weight times the length


@dataclass(frozen=True, eq=False)
class Balance:
    draught: float  # of the water's mean level above z = 0, amidships
    slope: float  # positive by the bow
    level: Array  # (cells, 2) height of the water at both ends of each of the girder's cells
    freeboard: Array  # (cells, 2)
    girder: FreeBeam


def balance(
    hull: BonjeanCurves, weights: Sequence[Weight], wave: Wave | None, water_density: float
) -> Balance:
    """Float the hull. The integration is the girder's own, so shear and moment close without any correction."""
    nodes = _nodes(hull, weights)
    cells = pairs(nodes)
    slices, lever = hull.sliced(cells), cells - hull.amidships
    elevation = np.zeros_like(cells) if wave is None else wave.elevation(cells)
    mass = sum(weight.mass for weight in weights)
    centre = sum(weight.mass * (weight.centre - hull.amidships) for weight in weights) / mass

    def displaced(level: Array) -> tuple[float, float]:
        return total_and_moment(lever, water_density * slices.area(level))

    most = displaced(np.full_like(cells, hull.top.max()))[0]
    if mass >= most * (1 - 1e-9):
        raise CaseError(
            f"the hull cannot float its weights: they come to {mass / 1e3:.6g} t, and wholly under water it displaces "
            f"{most / 1e3:.6g} t; check that masses are in tonnes and that the stations reach the deck"
        )

    def draught_at(slope: float) -> float:
        surface = slope * lever + elevation
        dry, drowned = hull.keel.min() - surface.max(), hull.top.max() - surface.min()
        return brentq(
            lambda draught: displaced(draught + surface)[0] - mass,
            dry,
            drowned,
            xtol=1e-14,
            maxiter=500,
        )

    def lead(slope: float) -> float:
        """How far the centre of buoyancy lies forward of the centre of gravity."""
        return displaced(draught_at(slope) + slope * lever + elevation)[1] / mass - centre

    slope, level_lead = 0.0, lead(0.0)
    if abs(level_lead) > 1e-13 * hull.length:
        limit = -np.sign(level_lead) * tan(radians(MOST_TRIM_DEG))
        if (last_lead := lead(limit)) * level_lead > 0:
            x = centre + hull.amidships
            raise CaseError(
                f"the hull cannot float its weights: their centre, at x = {x:.6g} m, is too far "
                f"{'forward' if limit > 0 else 'aft'}; even at {MOST_TRIM_DEG} degrees of trim the centre of buoyancy "
                f"only reaches x = {x + last_lead:.6g} m" + (f" ({wave})" if wave else "")
            )
        slope = brentq(lead, 0.0, limit, xtol=1e-14, maxiter=500)

    draught = draught_at(slope)
    level = draught + slope * lever + elevation
    density, masses = distribute(weights, nodes)
    girder = FreeBeam.under(
        nodes, GRAVITY * density, GRAVITY * masses, GRAVITY * water_density * slices.area(level)
    )
    if (
        not max(abs(girder.shear[-1, 1]), abs(girder.moment[-1]) / hull.length)
        <= _CLOSURE * GRAVITY * mass
    ):
        raise CaseError(
            f"shear and moment do not close: {mass / 1e3:.6g} t is too little to balance a hull that can displace "
            f"{most / 1e3:.6g} t; check that masses are in tonnes and offsets in metres"
        )
    return Balance(draught, float(slope), level, slices.freeboard(level), girder)


def _nodes(hull: BonjeanCurves, weights: Sequence[Weight]) -> Array:
    """Every station and every corner of a weight, and an even grid where it does not crowd them."""
    given = np.unique(np.concatenate([hull.x, *(weight.x for weight in weights)]))
    even, step = np.linspace(given[0], given[-1], _CELLS + 1, retstep=True)
    after = np.clip(np.searchsorted(given, even), 1, len(given) - 1)
    return np.union1d(
        given, even[np.minimum(even - given[after - 1], given[after] - even) > step / 4]
    )
