"""The few raised load cases that a search solves: those that told on a design like the one in hand.

They are known by their places, so that they carry over to other numbers of stiffeners.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.loads import DesignLoad

_MOST_UNFOCUSED = 100  # load cases times ways of holding the ends: up to so many, all are solved
_SAME_PLACE = 1.0  # mm
_NEAREST = 2  # patches that stand for one that the design in hand does not have

# The base and the panel of a raised load case, and the edges of its first patch.
_Place = tuple[tuple[str, str], tuple[float, ...]]


def _place(load: DesignLoad) -> _Place:
    patch = load.patches[0]
    return (load.base, patch.panel), (*patch.x, *patch.girth)


def needs_a_focus(basis: Basis) -> bool:
    return sum(bool(load.base) for load in basis.loads) * len(basis.supports) > _MOST_UNFOCUSED


@dataclass(frozen=True)
class Focus:
    places: frozenset[_Place] = frozenset()

    def with_loads(self, loads: Iterable[DesignLoad]) -> "Focus":
        return Focus(self.places | {_place(load) for load in loads if load.base})

    def on(self, basis: Basis) -> Basis:
        """Return the basis without the raised load cases that lie at none of these places."""
        if not (self.places and needs_a_focus(basis)):
            return basis
        raised = defaultdict(list)
        for case, load in enumerate(basis.loads):
            if load.base:
                kind, edges = _place(load)
                raised[kind].append((case, *edges))
        tables = {kind: np.array(rows) for kind, rows in raised.items()}
        kept = {case for case, load in enumerate(basis.loads) if not load.base}
        for kind, edges in self.places:
            if kind in tables:
                distances = np.abs(tables[kind][:, 1:] - edges).sum(axis=1)
                count = np.count_nonzero(distances < _SAME_PLACE) or _NEAREST
                nearest = np.argsort(distances, kind="stable")[:count]
                kept.update(tables[kind][nearest, 0].astype(int).tolist())
        return replace(basis, loads=tuple(basis.loads[case] for case in sorted(kept)))
