"""The main particulars of a vessel, as far as its lines give them."""

from dataclasses import dataclass
from functools import cached_property
from math import atan2, degrees

import numpy as np
from scipy.optimize import brentq

from hullproof.cases.errors import CaseError
from hullproof.cases.floating.unplaced import level_displacement
from hullproof.cases.importing.lofting.loft import HullLoft
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.fem.arrays import Array

_SECTIONS = 101  # along the hull, beside its stations
_LEVELS = 21  # up a raked transom
_PLANING_STATION = 0.4  # of the waterline from aft: ISO 12215-5 takes the deadrise there
_CHINE_SLOPE = np.radians(50)  # in a round bilge, it takes the chine where the shell has this slope
_DECIMALS = 3  # in metres


@dataclass(frozen=True, eq=False)
class HullMeasures:
    """A hull that floats level. Heights are z in mm; what it returns is in the case's units."""

    loft: HullLoft
    water_density: float  # kg/m³

    @cached_property
    def _x(self) -> Array:
        return np.union1d(self.loft.x, np.linspace(self.loft.x[0], self.loft.x[-1], _SECTIONS))

    @cached_property
    def _shells(self) -> list[Array]:
        return [self.loft.shell_at(x) for x in self._x]

    @cached_property
    def _curves(self) -> BonjeanCurves:
        return BonjeanCurves.from_offsets(list(self._x), self._shells)

    @property
    def lowest(self) -> float:
        return float(self._curves.keel.min())

    @property
    def lowest_sheer(self) -> float:
        broad = [shell for shell in self._shells if shell[:, 0].any()]
        return float(min(shell[:, 1].max() for shell in broad))

    def dry(self) -> dict[str, float]:
        """Return the particulars that need no waterline."""
        amidships = self.loft.shell_at((self._x[0] + self._x[-1]) / 2)
        sizes = {
            "length_hull_m": np.ptp(self._x),
            "beam_m": 2 * max(shell[:, 0].max() for shell in self._shells),
            "depth_m": amidships[-1, 1] - self.lowest,
        }
        return _in_metres(sizes)

    def mass_at(self, waterline: float) -> float:
        """Return the mass of the water that it displaces, in kg."""
        volume, _ = level_displacement(self._curves, waterline)
        levels = np.linspace(min(self._curves.keel[0], waterline), waterline, _LEVELS)
        areas = self._curves.station_area(np.zeros(_LEVELS, dtype=int), levels)
        cut_off = np.trapezoid(self._setback(levels), areas)
        return float(self.water_density * (volume - cut_off) / 1e9)

    def _setback(self, z: Array | float) -> Array:
        """Return how far a raked transom lies forward of the first station, at these heights."""
        transom = self.loft.sections[0]
        outermost = transom.heights[transom.rake_deg > 0]
        return np.tan(np.radians(transom.rake_deg)) * (outermost - np.clip(z, *transom.heights))

    def waterline_for(self, mass_kg: float) -> float:
        """Return the height at which it displaces this mass, or refuse a mass that sinks it."""
        most = self.mass_at(self.lowest_sheer)
        if mass_kg >= most:
            raise CaseError(
                f"vessel.loaded_mass_kg: {mass_kg:g} kg sinks this hull, "
                f"which displaces {most:.0f} kg up to its sheer"
            )
        return brentq(lambda z: self.mass_at(z) - mass_kg, self.lowest, self.lowest_sheer)

    def afloat(self, waterline: float) -> dict[str, float]:
        """Return the particulars at a waterline that lies between the keel and the sheer."""
        aft, forward = self._ends_of(waterline)
        length = forward - aft
        draught = waterline - self.lowest
        half_breadth, rise = self._chine(aft + _PLANING_STATION * length)
        sizes = {
            "length_waterline_m": length,
            "length_rule_m": length,
            "draught_m": draught,
            "chine_beam_m": 2 * half_breadth,
        }
        mass = self.mass_at(waterline)
        box = length * draught * self.dry()["beam_m"] / 1e6
        return _in_metres(sizes) | {
            "loaded_mass_kg": round(mass),
            "block_coefficient": round(min(mass / self.water_density / box, 1), _DECIMALS),
            "deadrise_deg": round(degrees(atan2(max(rise, 0), half_breadth)), 1),
        }

    def _ends_of(self, waterline: float) -> tuple[float, float]:
        """Return the x at which the keel comes out of the water, aft and forward."""
        keel = self._curves.keel
        wet = np.flatnonzero(keel < waterline)
        aft = [wet[0], max(wet[0] - 1, 0)]
        forward = [wet[-1], min(wet[-1] + 1, len(keel) - 1)]
        aft_x, forward_x = (np.interp(waterline, keel[at], self._x[at]) for at in (aft, forward))
        return float(max(aft_x, self._x[0] + self._setback(waterline))), float(forward_x)

    def _chine(self, x: float) -> Array:
        """Return the chine's half-breadth, and its height above the keel."""
        y, z = (shell := self.loft.shell_at(x)).T
        outermost = np.argmax(y * np.sin(_CHINE_SLOPE) - z * np.cos(_CHINE_SLOPE))
        return shell[outermost or -1] - shell[0]


def _in_metres(sizes: dict[str, float]) -> dict[str, float]:
    return {key: round(float(size) / 1000, _DECIMALS) for key, size in sizes.items()}
