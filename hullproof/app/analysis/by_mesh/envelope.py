"""Utilisations at gauges, in the worst of all states. A NaN counts as the worst, so it fails."""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class Envelope:
    """For each gauge, its highest utilisation and the state that gives it.

    `by_state` is the highest utilisation of each state, at any gauge.
    """

    utilisation: Array
    state: Indices
    by_state: Array

    @classmethod
    def empty(cls, gauges: int, states: int) -> "Envelope":
        return cls(np.zeros(gauges), np.zeros(gauges, dtype=np.intp), np.zeros(states))

    @classmethod
    def of(cls, utilisation: Array) -> "Envelope":
        """Return the envelope of values (gauges, states)."""
        envelope = cls.empty(*utilisation.shape)
        envelope.record(np.arange(len(utilisation)), utilisation)
        return envelope

    def record(self, rows: Indices, utilisation: Array) -> None:
        """Enter values (rows, states) for some of the gauges."""
        state = utilisation.argmax(axis=1)
        self.state[rows] = state
        self.utilisation[rows] = np.nan_to_num(utilisation[np.arange(len(rows)), state], nan=np.inf)
        np.fmax(self.by_state, utilisation.max(axis=0, initial=0.0), out=self.by_state)

    def over(self, limit: float) -> "Envelope":
        """Return it with every value divided by a limit."""
        return Envelope(self.utilisation / limit, self.state, self.by_state / limit)
