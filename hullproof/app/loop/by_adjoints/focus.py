"""The few raised load cases that a search solves: those that told on a design like the one in hand.

They are known by their places, so that they carry over to other numbers of stiffeners.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.solution import solve
from hullproof.app.analysis.states import HeldLoad
from hullproof.cases.basis import Basis
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Mask
from hullproof.meshing.plan import Plan

_MOST_UNFOCUSED = 100  # load cases times ways of holding the ends: up to so many, all are solved
_SAME_PLACE = 1.0  # mm
_NEAREST = 2  # patches that stand for one that the design in hand does not have
_AT_AN_END = 0.6  # of a patch's length: one that is nearer to a bulkhead lies at that end


class _Place(NamedTuple):
    """The base and the panel of a raised load case, its ends, and the edges of its first patch."""

    base: str
    panel: str
    ends: str
    edges: tuple[float, ...]


def _place(load: DesignLoad, ends: str) -> _Place:
    patch = load.patches[0]
    return _Place(load.base, patch.panel, ends, (*patch.x, *patch.girth))


def needs_a_focus(basis: Basis) -> bool:
    return sum(bool(load.base) for load in basis.loads) * len(basis.supports) > _MOST_UNFOCUSED


def at_ends_and_middle(basis: Basis, length: float) -> Basis:
    """Return the basis with only the raised areas that lie at an end or at mid-length."""

    def is_kept(load: DesignLoad) -> bool:
        aft, forward = load.patches[0].x
        at_an_end = min(aft, length - forward) < _AT_AN_END * (forward - aft)
        return at_an_end or aft < length / 2 + _SAME_PLACE <= forward

    return replace(
        basis, loads=tuple(each for each in basis.loads if not each.base or is_kept(each))
    )


@dataclass(frozen=True)
class Focus:
    places: frozenset[_Place] = frozenset()

    def with_loads(self, loads: Iterable[HeldLoad]) -> "Focus":
        return Focus(self.places | {_place(*each) for each in loads if each.load.base})

    def _kept(self, basis: Basis) -> Mask:
        """Return (supports, loads) those that raise nothing, and those nearest to each place."""
        kept = np.ones((len(basis.supports), len(basis.loads)), dtype=bool)
        if not (self.places and needs_a_focus(basis)):
            return kept
        raised = defaultdict(list)
        for case, load in enumerate(basis.loads):
            if load.base:
                place = _place(load, "")
                raised[place.base, place.panel].append((case, *place.edges))
                kept[:, case] = False
        tables = {kind: np.array(rows) for kind, rows in raised.items()}
        for base, panel, ends, edges in self.places:
            if (table := tables.get((base, panel))) is not None:
                distances = np.abs(table[:, 1:] - edges).sum(axis=1)
                count = np.count_nonzero(distances < _SAME_PLACE) or _NEAREST
                nearest = np.argsort(distances, kind="stable")[:count]
                kept[basis.supports.index(ends), table[nearest, 0].astype(int)] = True
        return kept

    def solved(self, layout: Layout, basis: Basis, plan: Plan) -> StateBatch:
        """Return the batch of the states in this focus."""
        kept = self._kept(basis)
        cases = np.flatnonzero(kept.any(axis=0))
        fewer = replace(basis, loads=tuple(basis.loads[case] for case in cases))
        every = StateBatch.of(solve(layout, fewer, plan))
        states = every.states
        return every.of_states(np.flatnonzero(kept[states.support, cases[states.case]]))
