"""How a compartment's two bulkheads move, so that displacements can be measured from them.

Each end section shifts, turns and warps as a whole, and the hull between them is taken to follow
in a straight line. What is left is the compartment's own deflection. The twist of the whole hull is
no part of it.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.states import ANTISYMMETRY, SYMMETRY
from hullproof.fem.arrays import Array, Indices

# Of the ways in which a section moves, those that have each symmetry.
_WAYS = {SYMMETRY: np.arange(3), ANTISYMMETRY: np.arange(3, 7)}
_PER_END = 7
_UNSEEN = 1e-3  # of a shift: a way that moves a section less than this is not fitted to it


def _ways(places: Array, section: Indices) -> Array:
    """Return (nodes, 3, ways) each way in which one section may move, carried along the hull."""
    size = np.ptp(places[:, 1:], axis=0).max()
    y = places[:, 1] / size
    z = (places[:, 2] - places[section, 2].mean()) / size
    ways = np.zeros((len(places), 3, _PER_END))
    ways[:, 0, 0] = 1.0  # along
    ways[:, 2, 1] = 1.0  # upward
    ways[:, 0, 2] = z  # pitch
    ways[:, 1, 3] = 1.0  # across
    ways[:, 1, 4] = -z  # roll
    ways[:, 2, 4] = y
    ways[:, 0, 5] = y  # yaw
    ways[:, 0, 6] = y * z  # warping
    return ways


@dataclass(frozen=True, eq=False)
class EndMotions:
    """The motion of every node is `shapes` (nodes, 3, amounts) times some amounts.

    By centre plane, `fits` (amounts, nodes, 3) gives those from a part's displacements.
    """

    shapes: Array
    fits: dict[str, Array]

    @classmethod
    def of(cls, places: Array, ends: list[Indices]) -> "EndMotions":
        """Return those of the nodes of two end sections. The second only adds to the wider one."""
        wider, other = sorted(ends, key=lambda nodes: -places[nodes, 1].max())
        x = places[:, 0]
        run = np.clip((x - x[wider].mean()) / (x[other].mean() - x[wider].mean()), 0, 1)
        first = _ways(places, wider)
        second = _ways(places, other)
        fits: dict[str, Array] = {}
        for plane, own in _WAYS.items():
            fit = np.zeros((2 * _PER_END, len(places), 3))
            fit[own[:, None], wider] = _least_squares(first[wider][..., own])
            added = _least_squares(second[other][..., own])
            fit[_PER_END + own[:, None], other] = added
            of_the_first = np.tensordot(added, first[other], 2)
            fit[_PER_END + own] -= np.tensordot(of_the_first, fit[:_PER_END], 1)
            fits[plane] = fit
        return cls(np.concatenate([first, run[:, None, None] * second], axis=-1), fits)

    def amounts(self, moved: Array, opposite: Indices) -> Array:
        """Return (states, amounts) from the displacements (states, nodes, 6) of both sides."""
        nodes = np.flatnonzero(self.fits[SYMMETRY].any(axis=(0, 2)))
        here = moved[:, nodes, :3]
        there = here[opposite]
        parts = {SYMMETRY: (here + there) / 2, ANTISYMMETRY: (here - there) / 2}
        return np.sum(
            [np.einsum("sni,ani->sa", parts[p], self.fits[p][:, nodes]) for p in parts], 0
        )


def _least_squares(ways: Array) -> Array:
    """Return (ways, nodes, 3) what fits these ways (nodes, 3, ways) to a section's motion."""
    inverse = np.linalg.pinv(ways.reshape(-1, ways.shape[-1]), rcond=_UNSEEN)
    return inverse.reshape(-1, len(ways), 3)
