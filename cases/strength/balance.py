"""Sinkage and trim at which buoyancy equals weight, and acts at the same x.

In the hull's axes the water stands at draught + slope (x - amidships) + the wave's elevation. A
section's area never falls as the water rises. So displacement grows with the draught, and at a
fixed displacement the centre of buoyancy moves forward with the slope. Two nested bracketed
searches therefore find the balance whenever there is one, however much of the deck is under water
or of the keel is out of it.
"""

from collections.abc import Callable, Sequence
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

GRAVITY = 9.80665  # m/s²
MOST_TRIM_DEG = 30
_CELLS = 1000  # chords of a thousandth of a wave fall short of it by 3e-6
_CLOSURE = 1e-8  # of the weight, and of the weight times the length, that may be left at the bow
_LEAST_RESERVE = 1e-9  # of the whole buoyancy: with less, there is no draught to find
_LEVEL_LEAD = 1e-13  # of the length: with buoyancy this near to the weight, the hull floats level
_ROOT_TOLERANCE = 1e-14  # on the draught in m, and on the slope
_MOST_ITERATIONS = 500


@dataclass(frozen=True, eq=False)
class Balance:
    """How a hull floats, and the loads on its girder."""

    draught: float  # of the water's mean level above z = 0, amidships
    slope: float  # positive by the bow
    level: Array  # (cells, 2) height of the water at both ends of each of the girder's cells
    freeboard: Array  # (cells, 2)
    girder: FreeBeam


def balance(
    hull: BonjeanCurves,
    weights: Sequence[Weight],
    wave: Wave | None,
    water_density: float,
    cells: int = _CELLS,
) -> Balance:
    """Return the hull afloat with these weights, in still water or on a wave.

    The integration is the girder's own, so shear and moment close without any correction.
    """
    nodes = _nodes(hull, weights, cells)
    flotation = _Flotation(hull, pairs(nodes), weights, wave, water_density)
    flotation.require_reserve()
    slope = flotation.balanced_slope()
    draught = flotation.draught_at(slope)
    level = flotation.water_level(draught, slope)

    density, point_masses = distribute(weights, nodes)
    buoyancy = GRAVITY * water_density * flotation.slices.area(level)
    girder = FreeBeam.under(nodes, GRAVITY * density, GRAVITY * point_masses, buoyancy)
    flotation.require_closure(girder)
    return Balance(draught, float(slope), level, flotation.slices.freeboard(level), girder)


def _nodes(hull: BonjeanCurves, weights: Sequence[Weight], cells: int) -> Array:
    """Return every station, every corner of a weight, and an even grid where it is not crowded."""
    given = np.unique(np.concatenate([hull.x, *(weight.x for weight in weights)]))
    even, step = np.linspace(given[0], given[-1], cells + 1, retstep=True)
    after = np.clip(np.searchsorted(given, even), 1, len(given) - 1)
    clearance = np.minimum(even - given[after - 1], given[after] - even)
    return np.union1d(given, even[clearance > step / 4])


def _root(function: Callable[[float], float], start: float, end: float) -> float:
    return brentq(function, start, end, xtol=_ROOT_TOLERANCE, maxiter=_MOST_ITERATIONS)


class _Flotation:
    """A loaded hull in one sea, to be tried at any draught and slope. Levers are from amidships."""

    def __init__(
        self,
        hull: BonjeanCurves,
        cells: Array,
        weights: Sequence[Weight],
        wave: Wave | None,
        water_density: float,
    ) -> None:
        self.hull = hull
        self.wave = wave
        self.water_density = water_density
        self.slices = hull.sliced(cells)
        self.lever = cells - hull.amidships
        self.elevation = np.zeros_like(cells) if wave is None else wave.elevation(cells)
        self.mass = sum(weight.mass for weight in weights)
        mass_moment = sum(weight.mass * (weight.centre - hull.amidships) for weight in weights)
        self.gravity_lever = mass_moment / self.mass
        self.most_displacement, _ = self.displaced(np.full_like(cells, hull.top.max()))

    def water_level(self, draught: float, slope: float) -> Array:
        """Return the (cells, 2) height of the water in the hull's axes."""
        return draught + slope * self.lever + self.elevation

    def displaced(self, level: Array) -> tuple[float, float]:
        """Return the mass of water displaced below a level, and its moment about amidships."""
        return total_and_moment(self.lever, self.water_density * self.slices.area(level))

    def draught_at(self, slope: float) -> float:
        """Return the draught at which the hull displaces its own mass, held at this slope."""
        surface = slope * self.lever + self.elevation

        def surplus(draught: float) -> float:
            displacement, _ = self.displaced(draught + surface)
            return displacement - self.mass

        dry = self.hull.keel.min() - surface.max()
        drowned = self.hull.top.max() - surface.min()
        return _root(surplus, dry, drowned)

    def buoyancy_lead(self, slope: float) -> float:
        """Return how far the centre of buoyancy lies forward of the centre of gravity, in m."""
        _, moment = self.displaced(self.water_level(self.draught_at(slope), slope))
        return moment / self.mass - self.gravity_lever

    def balanced_slope(self) -> float:
        """Return the slope that brings the buoyancy under the centre of gravity."""
        level_lead = self.buoyancy_lead(0.0)
        if abs(level_lead) <= _LEVEL_LEAD * self.hull.length:
            return 0.0
        steepest = -np.sign(level_lead) * tan(radians(MOST_TRIM_DEG))
        steepest_lead = self.buoyancy_lead(steepest)
        if steepest_lead * level_lead > 0:
            centre = self.gravity_lever + self.hull.amidships
            direction = "forward" if steepest > 0 else "aft"
            sea = f" ({self.wave})" if self.wave else ""
            raise CaseError(
                f"the hull cannot float its weights: their centre, at x = {centre:.6g} m, "
                f"is too far {direction}; even at {MOST_TRIM_DEG} degrees of trim "
                f"the centre of buoyancy only reaches x = {centre + steepest_lead:.6g} m{sea}"
            )
        return _root(self.buoyancy_lead, 0.0, steepest)

    def require_reserve(self) -> None:
        """Refuse weights that would sink the hull."""
        if self.mass >= self.most_displacement * (1 - _LEAST_RESERVE):
            raise CaseError(
                f"the hull cannot float its weights: they come to {self.mass / 1e3:.6g} t, "
                f"and wholly under water it displaces {self.most_displacement / 1e3:.6g} t; "
                "check that masses are in tonnes and that the stations reach the deck"
            )

    def require_closure(self, girder: FreeBeam) -> None:
        """Refuse a balance that is lost in round-off, so that loads are left at the bow."""
        remainder = max(abs(girder.closing_shear), abs(girder.closing_moment) / self.hull.length)
        closes = remainder <= _CLOSURE * GRAVITY * self.mass  # false for NaN too
        if not closes:
            raise CaseError(
                f"shear and moment do not close: {self.mass / 1e3:.6g} t is too little to balance "
                f"a hull that can displace {self.most_displacement / 1e3:.6g} t; "
                "check that masses are in tonnes and offsets in metres"
            )
