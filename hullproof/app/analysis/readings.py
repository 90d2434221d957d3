"""The stresses of one group of members, with the criteria that formulas put on them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hullproof.app.analysis.solution import Solution
from hullproof.cases.checks import Check
from hullproof.cases.criteria import ALLOWANCE, Criterion
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Indices

WORTH_LISTING = 1e-3  # a check whose utilisation is below this is left out


def worst_by(owners: Indices, utilisation: Array) -> Indices:
    """Return the row with the highest utilisation for each distinct owner, in the owners' order."""
    order = np.lexsort((-utilisation, owners))
    return order[np.flatnonzero(np.diff(owners[order], prepend=-1))]


def allowances(solution: Solution, gauges: int) -> Table:
    """Return (states, gauges) the `bending_allowance` as a column, if any load case has one."""
    by_case = np.array([load.bending_allowance for load in solution.basis.loads])
    if (by_case == 1).all():
        return {}
    by_state = by_case[solution.states.case, None]
    return {ALLOWANCE: np.broadcast_to(by_state, (len(by_state), gauges))}


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupReading:
    """Stresses (states, gauges), as `cases.criteria` defines them, and the criteria on them.

    Attributes:
        details: (gauges,) what a search needs beside the stresses, such as the sizes of a field.
        member: (gauges,) index into the mesh's members.
        places: (gauges, 3).
        spots: by a criterion's `what`, (states, gauges, 3) if its place moves with the load.
        lots: (gauges,) a search keeps the worst states of each lot.
        elements, gauge_of: the elements that are read, and the gauge of each.
        raw: (gauges,) the greatest unaveraged stress, where the gauges are averages.
        sag: (states, gauges) of a plate field, which the mesh is too coarse to show.
    """

    group: str
    stresses: Table
    details: Table
    criteria: list[Criterion]
    member: Indices
    places: Array
    spots: Mapping[str, Array] = field(default_factory=dict)
    lots: Indices
    elements: Indices
    gauge_of: Indices
    raw: Array | None = None
    sag: Array | None = None

    @cached_property
    def utilisations(self) -> Array:
        """(criteria, states, gauges). What is not a number fails."""
        found = np.array([criterion.utilisation for criterion in self.criteria])
        return np.nan_to_num(found, nan=np.inf)

    def worst_states(self) -> Table:
        """Return the states that govern each criterion in each lot, and each stress's extremes."""
        criteria, states, gauges = self.utilisations.shape
        flat = self.utilisations.reshape(criteria, -1)
        lots = np.tile(self.lots, states)
        chosen: list[np.intp] = []
        for lot in np.unique(self.lots):
            chosen.extend(np.where(lots == lot, flat, -1.0).argmax(axis=1))
        for column in self.stresses.values():
            chosen += [column.argmax(), column.argmin()]
        state, gauge = np.divmod(np.unique(chosen), gauges)
        stresses = {name: column[state, gauge] for name, column in self.stresses.items()}
        return stresses | {name: column[gauge] for name, column in self.details.items()}

    def place(
        self, solution: Solution, state: int, gauge: int, what: str = ""
    ) -> tuple[float, float, float]:
        places = self.spots[what][state] if what in self.spots else self.places
        return solution.states.place(state, np.round(places[gauge], 1))

    def checks(self, solution: Solution) -> Iterator[Check]:
        """Yield the worst gauge and state of each member, for each criterion."""
        for criterion, used in zip(self.criteria, self.utilisations, strict=True):
            worst = used.max(axis=0)
            allowed = np.broadcast_to(criterion.allowed, used.shape)
            raw = self.raw if criterion is self.criteria[0] else None
            for gauge in worst_by(self.member, worst):
                if worst[gauge] <= WORTH_LISTING:
                    continue
                state = int(used[:, gauge].argmax())
                member = self.member[gauge]
                yield Check(
                    member=solution.mesh.members[member],
                    kind=criterion.kind,
                    what=criterion.what,
                    clause=criterion.limit.source,
                    required=float(criterion.stress[state, gauge]),
                    actual=float(allowed[state, gauge]),
                    unit="MPa",
                    load_case=solution.states.name(state),
                    at_mm=self.place(solution, state, gauge, criterion.what),
                    raw_peak=None if raw is None else float(raw[self.member == member].max()),
                    area_averaged=raw is not None,
                    criterion_id=criterion.id,
                )
