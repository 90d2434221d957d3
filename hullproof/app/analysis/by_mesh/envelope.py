"""Utilisations at gauges, in the worst of all states. A NaN counts as the worst, so it fails."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Envelope:
    """For each gauge, its highest utilisation and the state that gives it.

    `by_state` is the highest utilisation of each state, at any gauge. `by_part` has the same for
    the gauges of each part that was recorded apart, such as a section of plating.
    """

    utilisation: Array
    state: Indices
    by_state: Array
    by_part: dict[int, Array] = field(default_factory=dict)

    @classmethod
    def empty(cls, gauges: int, states: int) -> "Envelope":
        return cls(np.zeros(gauges), np.zeros(gauges, dtype=np.intp), np.zeros(states))

    @classmethod
    def of(cls, utilisation: Array) -> "Envelope":
        """Return the envelope of values (gauges, states)."""
        envelope = cls.empty(*utilisation.shape)
        envelope.record(np.arange(len(utilisation)), utilisation)
        return envelope

    def record(self, rows: Indices, utilisation: Array, part: int | None = None) -> None:
        """Enter values (rows, states) for some of the gauges."""
        state = utilisation.argmax(axis=1)
        self.state[rows] = state
        self.utilisation[rows] = np.nan_to_num(utilisation[np.arange(len(rows)), state], nan=np.inf)
        highest = utilisation.max(axis=0, initial=0.0)
        np.fmax(self.by_state, highest, out=self.by_state)
        if part is not None:
            self.by_part[part] = np.fmax(self.by_part.get(part, 0.0), highest)

    def over(self, limit: float) -> "Envelope":
        """Return it with every value divided by a limit."""
        return Envelope(self.utilisation / limit, self.state, self.by_state / limit)


@dataclass(frozen=True, eq=False)
class Known:
    """The worst check so far, by member and criterion. A reader makes none that is no worse."""

    checks: dict[tuple[str, str], Check] = field(default_factory=dict)

    def _is_exceeded(self, key: tuple[str, str], utilisation: float) -> bool:
        return key not in self.checks or not utilisation <= self.checks[key].utilisation

    def is_exceeded(self, mesh: Mesh, members: Indices, criterion: str, used: Array) -> Mask:
        """Return whether each utilisation is above that of its member, an index into the mesh's."""
        pairs = zip(members.tolist(), used.tolist(), strict=True)
        return np.array(
            [self._is_exceeded((mesh.members[m], criterion), u) for m, u in pairs], bool
        )

    def add(self, checks: Iterable[Check]) -> None:
        for check in checks:
            if self._is_exceeded((check.member, check.criterion_id), check.utilisation):
                self.checks[check.member, check.criterion_id] = check
