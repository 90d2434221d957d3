"""The result of balancing a hull in each of its loading conditions and seas."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullproof.app.results.heading import heading
from hullproof.cases.strength.afloat import Afloat, Peak, peaks_dict
from hullproof.cases.strength.weights import Weight
from hullproof.fem.arrays import Array


@dataclass(frozen=True, kw_only=True)
class StrengthResult:
    """Every condition in every sea, and the worst of them all.

    A peak is None if no state has such a load.

    Example:
        >>> import hullproof
        >>> result = hullproof.strength("seiner")
        >>> list(result.conditions)
        ['departure', 'full-holds']
        >>> least, greatest = result.moment_range_knm(27.6)
        >>> bool(result.sagging.moment_knm < least < 0 < greatest < result.hogging.moment_knm)
        True
    """

    name: str
    states: tuple[Afloat, ...] = field(repr=False)
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    not_checked: tuple[str, ...] = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def hogging(self) -> Peak | None:
        peaks = [state.hogging for state in self.states if state.hogging]
        return max(peaks, key=lambda peak: peak.moment_knm, default=None)

    @property
    def sagging(self) -> Peak | None:
        peaks = [state.sagging for state in self.states if state.sagging]
        return min(peaks, key=lambda peak: peak.moment_knm, default=None)

    @property
    def shear(self) -> Peak | None:
        peaks = [state.shear for state in self.states if state.shear]
        return max(peaks, key=lambda peak: abs(peak.shear_kn), default=None)

    @property
    def conditions(self) -> dict[str, list[Afloat]]:
        """The states of each condition, still water first."""
        conditions: dict[str, list[Afloat]] = {}
        for state in self.states:
            conditions.setdefault(state.condition, []).append(state)
        return conditions

    def moment_range_knm(self, x_m: ArrayLike) -> tuple[Array, Array]:
        """Return the least and the greatest moment at x over all states."""
        moments = [state.moment_knm(x_m) for state in self.states]
        return np.min(moments, axis=0), np.max(moments, axis=0)

    def shear_range_kn(self, x_m: ArrayLike) -> tuple[Array, Array]:
        """Return the least and the greatest shear at x over all states.

        Under a point weight, where the shear jumps, both sides count.
        """
        shears = []
        for state in self.states:
            aft, forward = state.balance.girder.shear_beside(x_m)
            shears += [aft / 1e3, forward / 1e3]
        return np.min(shears, axis=0), np.max(shears, axis=0)

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof strength` prints."""
        hull = self.states[0].hull
        weights = {}
        for name, states in self.conditions.items():
            weights[name] = [_weight_dict(weight) for weight in states[0].weights]
        return {
            **heading(self.name),
            "hull": {
                "length_m": hull.length,
                "breadth_m": hull.breadth,
                "amidships_m": hull.amidships,
            },
            **peaks_dict(self.hogging, self.sagging, self.shear),
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "not_checked": list(self.not_checked),
            "weights": weights,
            "states": [state.to_dict() for state in self.states],
        }


def _weight_dict(weight: Weight) -> dict[str, Any]:
    return {
        "name": weight.name,
        "mass_t": weight.mass / 1e3,
        "centre_m": weight.centre,
        "from_m": float(weight.x[0]),
        "to_m": float(weight.x[-1]),
    }
