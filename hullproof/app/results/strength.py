"""The result of balancing a hull in each of its conditions and seas."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hullproof.app.results.verdicts import RESULT_FORMAT
from hullproof.cases.strength.afloat import Afloat, Peak, peaks_dict
from hullproof.cases.strength.weights import Weight
from hullproof.fem.arrays import Array


@dataclass(frozen=True, kw_only=True)
class StrengthResult:
    """Every condition in every sea, and the worst of them all. A peak is None if no state has such a load."""

    name: str
    states: tuple[Afloat, ...] = field(repr=False)
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    not_checked: tuple[str, ...] = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def hogging(self) -> Peak | None:
        return max(
            _found(s.hogging for s in self.states), key=lambda peak: peak.moment_knm, default=None
        )

    @property
    def sagging(self) -> Peak | None:
        return min(
            _found(s.sagging for s in self.states), key=lambda peak: peak.moment_knm, default=None
        )

    @property
    def shear(self) -> Peak | None:
        return max(
            _found(s.shear for s in self.states), key=lambda peak: abs(peak.shear_kn), default=None
        )

    @property
    def conditions(self) -> dict[str, list[Afloat]]:
        """The states of each condition, still water first."""
        names = dict.fromkeys(state.condition for state in self.states)
        return {name: [state for state in self.states if state.condition == name] for name in names}

    def moment_range_knm(self, x_m: ArrayLike) -> tuple[Array, Array]:
        """The least and the greatest moment at x over all states."""
        moments = [state.moment_knm(x_m) for state in self.states]
        return np.min(moments, axis=0), np.max(moments, axis=0)

    def shear_range_kn(self, x_m: ArrayLike) -> tuple[Array, Array]:
        """The least and the greatest shear at x over all states, and over both sides of a point weight."""
        sides = [
            side / 1e3 for state in self.states for side in state.balance.girder.shear_beside(x_m)
        ]
        return np.min(sides, axis=0), np.max(sides, axis=0)

    def to_dict(self) -> dict[str, Any]:
        hull = self.states[0].hull
        return {
            "format": RESULT_FORMAT,
            "hullproof": version("hullproof"),
            "name": self.name,
            "hull": {
                "length_m": hull.length,
                "breadth_m": hull.breadth,
                "amidships_m": hull.amidships,
            },
            **peaks_dict(self.hogging, self.sagging, self.shear),
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "not_checked": list(self.not_checked),
            "weights": {
                name: [_item(w) for w in states[0].weights]
                for name, states in self.conditions.items()
            },
            "states": [state.to_dict() for state in self.states],
        }


def _found(peaks: Iterable[Peak | None]) -> list[Peak]:
    return [peak for peak in peaks if peak]


def _item(weight: Weight) -> dict[str, Any]:
    start, end = weight.x[[0, -1]].tolist()
    return {
        "name": weight.name,
        "mass_t": weight.mass / 1e3,
        "centre_m": weight.centre,
        "from_m": start,
        "to_m": end,
    }
