"""What is read from a solution for one group of members."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.cases.criteria import Criterion
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Indices


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading:
    """Stresses (states, gauges), as `cases.ship.criteria` defines them, and the criteria on them.

    Attributes:
        details: (gauges,) columns that a search needs beside the stresses, such as the sizes of a field.
        member: (gauges,) index into the mesh's members.
        places: (gauges, 3).
        lots: (gauges,) a search keeps the worst states of each lot.
        elements, gauge_of: the elements that are read, and the gauge of each.
        raw: (gauges,) the greatest unaveraged stress, where the gauges are averages.
        sag: (states, gauges) of a plate field between its supports, which the mesh is too coarse to show.
    """

    group: str
    stresses: Table
    details: Table
    criteria: list[Criterion]
    member: Indices
    places: Array
    lots: Indices
    elements: Indices
    gauge_of: Indices
    raw: Array | None = None
    sag: Array | None = None

    @cached_property
    def utilisations(self) -> Array:
        """(criteria, states, gauges). What is not a number fails."""
        return np.nan_to_num(
            np.array([criterion.utilisation for criterion in self.criteria]), nan=np.inf
        )

    def worst_states(self) -> Table:
        """The states that govern each criterion in each lot, and those in which each stress is at an extreme."""
        flat = self.utilisations.reshape(len(self.criteria), -1)
        lots = np.tile(self.lots, self.utilisations.shape[1])
        chosen = [
            index
            for lot in np.unique(self.lots)
            for index in np.where(lots == lot, flat, -1.0).argmax(axis=1)
        ]
        chosen += [
            extreme(column)
            for column in self.stresses.values()
            for extreme in (np.argmax, np.argmin)
        ]
        state, gauge = np.divmod(np.unique(chosen), len(self.lots))
        return {n: c[state, gauge] for n, c in self.stresses.items()} | {
            n: c[gauge] for n, c in self.details.items()
        }
