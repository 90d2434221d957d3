"""Utilisations at gauges, in the worst of all states. A NaN counts as the worst, so it fails."""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Envelope:
    """For each gauge, its highest utilisation and the state that gives it."""

    utilisation: Array
    state: Indices

    @classmethod
    def empty(cls, gauges: int) -> "Envelope":
        return cls(np.zeros(gauges), np.zeros(gauges, dtype=np.intp))

    @classmethod
    def of(cls, utilisation: Array) -> "Envelope":
        """Return the envelope of values (gauges, states)."""
        envelope = cls.empty(len(utilisation))
        envelope.record(np.arange(len(utilisation)), utilisation)
        return envelope

    def record(self, rows: Indices, utilisation: Array) -> None:
        """Enter values (rows, states) for some of the gauges."""
        state = utilisation.argmax(axis=1)
        self.state[rows] = state
        self.utilisation[rows] = np.nan_to_num(utilisation[np.arange(len(rows)), state], nan=np.inf)
