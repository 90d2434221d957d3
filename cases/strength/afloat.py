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
from hullproof.cases.strength.girder import AFT, FORWARD
from hullproof.cases.strength.hydrostatics import BonjeanCurves
from hullproof.cases.strength.wave import Wave
from hullproof.cases.strength.weights import Weight, pairs
from hullproof.fem.arrays import Array, Mask

_ROUND_OFF = 1e-9  # of the weight, of the weight times the length, or of a curve's largest value
_NODES_PER_ROW = 5  # where nothing jumps or turns, the curves list one node in this many


@dataclass(frozen=True)
class Peak:
    """Where a curve peaks, and both the moment and the shear there.

    Example:
        >>> import hullproof
        >>> peak = hullproof.strength("seiner").hogging
        >>> peak.condition, peak.sea, round(peak.moment_knm, -2)
        ('departure', 'crest at 26.35 m', 21900.0)
    """

    condition: str
    sea: str
    x_m: float
    moment_knm: float
    shear_kn: float


@dataclass(frozen=True, eq=False)
class Afloat:
    """One loading condition, balanced in still water or on one wave.

    A peak is None if there is no such load.

    Example:
        >>> import hullproof
        >>> state = hullproof.strength("seiner").conditions["full-holds"][0]
        >>> state.sea, round(state.mass_t), round(state.draught_m["amidships"], 1)
        ('still water', 1307, 4.1)
    """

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
        """The water's mean level above z = 0, at the end stations and midway between them."""
        amidships = self.balance.draught
        rise = self.balance.slope * self.hull.length / 2
        return {"aft": amidships - rise, "amidships": amidships, "forward": amidships + rise}

    @property
    def trim_deg(self) -> float:
        """The trim, positive by the stern."""
        return 0.0 - degrees(atan(self.balance.slope))  # a bare minus would give -0.0 when level

    @property
    def least_freeboard_m(self) -> float:
        return float(self.balance.freeboard.min())

    def moment_knm(self, x_m: ArrayLike) -> Array:
        """Return the bending moment at each x."""
        return self.balance.girder.moment_at(x_m) / 1e3

    def shear_kn(self, x_m: ArrayLike) -> Array:
        """Return the shear at each x. Under a point weight, it is that of the larger side."""
        return self.balance.girder.shear_at(x_m) / 1e3

    @cached_property
    def hogging(self) -> Peak | None:
        return self._peak(self.moment_knm(self._turning_points) / self.hull.length)

    @cached_property
    def sagging(self) -> Peak | None:
        return self._peak(-self.moment_knm(self._turning_points) / self.hull.length)

    @cached_property
    def shear(self) -> Peak | None:
        """The largest shear of either sign."""
        return self._peak(np.abs(self.shear_kn(self._turning_points)))

    @cached_property
    def _turning_points(self) -> Array:
        return self.balance.girder.turning_points()

    def _peak(self, force_kn: Array) -> Peak | None:
        """Return the peak of a force at the turning points, or None if it is only round-off."""
        if force_kn.max() <= _ROUND_OFF * GRAVITY * self.mass_t:
            return None
        x = float(self._turning_points[force_kn.argmax()])
        return Peak(self.condition, self.sea, x, float(self.moment_knm(x)), float(self.shear_kn(x)))

    @cached_property
    def curves(self) -> dict[str, Array]:
        """The curves as columns, from aft to forward.

        An x comes twice where a curve jumps. Point weights show only in the shear.
        """
        girder = self.balance.girder
        columns = {
            "x_m": _beside_nodes(pairs(girder.nodes)),
            "water_z_m": _beside_nodes(self.balance.level),
            "weight_kn_m": _beside_nodes(girder.weight) / 1e3,
            "buoyancy_kn_m": _beside_nodes(girder.buoyancy) / 1e3,
            "shear_kn": girder.shear / 1e3,
            "moment_knm": _beside_nodes(pairs(girder.moment)) / 1e3,
        }
        jumps = np.any([_jumps(column) for column in columns.values()], axis=0)
        corners = np.concatenate([self.hull.x, *(weight.x for weight in self.weights)])
        sampled = np.arange(len(girder.nodes)) % _NODES_PER_ROW == 0
        listed = jumps | np.isin(girder.nodes, corners) | sampled
        sides = np.column_stack([listed, jumps])  # a node's forward side only where it differs
        return {name: column[sides] for name, column in columns.items()}

    def to_dict(self) -> dict[str, Any]:
        """Return this state's entry in the JSON of a strength result."""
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
                "shear_kn": girder.closing_shear / 1e3,
                "moment_knm": girder.closing_moment / 1e3,
            },
            "curves": {name: column.tolist() for name, column in self.curves.items()},
        }


def _beside_nodes(ends: Array) -> Array:
    """Return (nodes, 2) values on both sides of each node, from (cells, 2) at the cells' ends."""
    return np.concatenate([ends[:1, AFT], ends.ravel(), ends[-1:, FORWARD]]).reshape(-1, 2)


def _jumps(sides: Array) -> Mask:
    """Return at which nodes a curve differs between its (nodes, 2) sides."""
    return np.abs(sides[:, FORWARD] - sides[:, AFT]) > _ROUND_OFF * np.abs(sides).max()


def peaks_dict(hogging: Peak | None, sagging: Peak | None, shear: Peak | None) -> dict[str, Any]:
    """Return the three peaks as they stand in JSON."""
    peaks = {"hogging": hogging, "sagging": sagging, "shear": shear}
    return {name: asdict(peak) if peak else None for name, peak in peaks.items()}
