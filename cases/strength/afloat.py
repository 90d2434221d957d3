"""One balanced state as its user reads it, in m, t, kN and kN.m.

Hogging is positive; shear is weight less buoyancy aft of a place.
"""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from math import atan, degrees
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.strength.balance import GRAVITY, Balance
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.wave import Wave
from hullproof.cases.strength.weights import Weight, pairs
from hullproof.fem.arrays import Array

_ROUND_OFF = 1e-9  # of the weight, or of the weight times the length


@dataclass(frozen=True)
class Peak:
    """Where a curve peaks, and both the moment and the shear there."""

    condition: str
    sea: str
    x_m: float
    moment_knm: float
    shear_kn: float


@dataclass(frozen=True, eq=False)
class Afloat:
    """One loading condition, balanced in still water or on one wave. A peak is None if there is no such load."""

    condition: str
    wave: Wave | None
    hull: BonjeanCurves = field(repr=False)
    weights: tuple[Weight, ...] = field(repr=False)
    balance: Balance = field(repr=False)

    @property
    def sea(self) -> str:
        return str(self.wave or "still water")

    @property
    def mass_t(self) -> float:
        return sum(weight.mass for weight in self.weights) / 1e3

    @property
    def centre_m(self) -> float:
        return sum(weight.mass * weight.centre for weight in self.weights) / 1e3 / self.mass_t

    @property
    def draught_m(self) -> dict[str, float]:
        """Height of the water's mean level above z = 0, at the end stations and midway between them."""
        middle, half = self.balance.draught, self.balance.slope * self.hull.length / 2
        return {"aft": middle - half, "amidships": middle, "forward": middle + half}

    @property
    def trim_deg(self) -> float:
        """Positive by the stern."""
        return 0.0 - degrees(atan(self.balance.slope))

    @property
    def least_freeboard_m(self) -> float:
        return float(self.balance.freeboard.min())

    def moment_knm(self, x_m: ArrayLike) -> Array:
        return self.balance.girder.moment_at(x_m) / 1e3

    def shear_kn(self, x_m: ArrayLike) -> Array:
        """Under a point weight, it is that of the side on which it is larger."""
        return self.balance.girder.shear_at(x_m) / 1e3

    @cached_property
    def hogging(self) -> Peak | None:
        return self._peak(self.moment_knm(self._candidates) / self.hull.length)

    @cached_property
    def sagging(self) -> Peak | None:
        return self._peak(-self.moment_knm(self._candidates) / self.hull.length)

    @cached_property
    def shear(self) -> Peak | None:
        """The largest of either sign."""
        return self._peak(np.abs(self.shear_kn(self._candidates)))

    @cached_property
    def _candidates(self) -> Array:
        return self.balance.girder.turning_points()

    def _peak(self, force_kn: Array) -> Peak | None:
        if force_kn.max() <= _ROUND_OFF * GRAVITY * self.mass_t:
            return None
        x = float(self._candidates[force_kn.argmax()])
        return Peak(self.condition, self.sea, x, float(self.moment_knm(x)), float(self.shear_kn(x)))

    @cached_property
    def curves(self) -> dict[str, Array]:
        """Columns from aft to forward. An x comes twice where a curve jumps; point weights show only in the shear."""
        girder = self.balance.girder

        def at_nodes(ends: Array) -> Array:
            """From both ends of each cell to both sides of each node."""
            return np.concatenate([ends[:1, 0], ends.ravel(), ends[-1:, 1]]).reshape(-1, 2)

        columns = {
            "x_m": at_nodes(pairs(girder.nodes)),
            "water_z_m": at_nodes(self.balance.level),
            "weight_kn_m": at_nodes(girder.weight) / 1e3,
            "buoyancy_kn_m": at_nodes(girder.buoyancy) / 1e3,
            "shear_kn": girder.shear / 1e3,
            "moment_knm": at_nodes(pairs(girder.moment)) / 1e3,
        }
        jumps = np.any(
            [np.abs(np.diff(c)[:, 0]) > _ROUND_OFF * np.abs(c).max() for c in columns.values()],
            axis=0,
        )
        given = np.concatenate([self.hull.x, *(weight.x for weight in self.weights)])
        shown = jumps | np.isin(girder.nodes, given) | (np.arange(len(jumps)) % 5 == 0)
        return {name: column[np.column_stack([shown, jumps])] for name, column in columns.items()}

    def to_dict(self) -> dict[str, Any]:
        girder = self.balance.girder
        return {
            "condition": self.condition,
            "sea": self.sea,
            "wave": asdict(self.wave) if self.wave else None,
            "mass_t": self.mass_t,
            "centre_m": self.centre_m,
            "draught_m": self.draught_m,
            "trim_deg": self.trim_deg,
            "least_freeboard_m": self.least_freeboard_m,
            **peaks_dict(self.hogging, self.sagging, self.shear),
            "closure": {
                "shear_kn": float(girder.shear[-1, 1]) / 1e3,
                "moment_knm": float(girder.moment[-1]) / 1e3,
            },
            "curves": {name: column.tolist() for name, column in self.curves.items()},
        }


def peaks_dict(hogging: Peak | None, sagging: Peak | None, shear: Peak | None) -> dict[str, Any]:
    peaks = {"hogging": hogging, "sagging": sagging, "shear": shear}
    return {name: asdict(peak) if peak else None for name, peak in peaks.items()}
