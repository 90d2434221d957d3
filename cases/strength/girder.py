"""Shear force and bending moment of the hull as a free beam.

The load is weight less buoyancy. Shear is its integral from the stern, and the moment is the integral of the shear,
so hogging is positive, and so is the shear in the after half of a hogging hull. The load is linear within each cell,
and both integrals are exact.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.errors import CaseError
from hullproof.fem.arrays import Array, Indices


@dataclass(frozen=True, eq=False)
class FreeBeam:
    nodes: Array
    weight: Array  # (cells, 2) at both ends of each cell, N/m
    buoyancy: Array  # (cells, 2)
    shear: (
        Array  # (nodes, 2) just aft and just forward of each node, which differ by its point weight
    )
    moment: Array  # (nodes,)

    @classmethod
    def under(
        cls, nodes: Array, weight: Array, point_weights: Array, buoyancy: Array
    ) -> "FreeBeam":
        step, (aft, forward) = np.diff(nodes), (weight - buoyancy).T
        ahead = np.cumsum(point_weights + np.concatenate([[0], step * (aft + forward) / 2]))
        moment = np.concatenate(
            [[0], np.cumsum(step * (ahead[:-1] + step * (2 * aft + forward) / 6))]
        )
        return cls(nodes, weight, buoyancy, np.column_stack([ahead - point_weights, ahead]), moment)

    def moment_at(self, x: ArrayLike) -> Array:
        cell, run, load, rate = self._locate(x)
        return self.moment[cell] + run * (self.shear[cell, 1] + run * (load / 2 + run * rate / 6))

    def shear_beside(self, x: ArrayLike) -> tuple[Array, Array]:
        """The shear just aft of x and just forward of it."""
        cell, run, load, rate = self._locate(x)
        within = self.shear[cell, 1] + run * (load + run * rate / 2)
        node = np.searchsorted(self.nodes, np.asarray(x))
        on_node = self.nodes[node] == x
        return np.where(on_node, self.shear[node, 0], within), np.where(
            on_node, self.shear[node, 1], within
        )

    def shear_at(self, x: ArrayLike) -> Array:
        """Under a point weight, where the shear jumps, it is that of the side on which it is larger."""
        aft, forward = self.shear_beside(x)
        return np.where(np.abs(aft) > np.abs(forward), aft, forward)

    def turning_points(self) -> Array:
        """Wherever shear or moment can peak: at the nodes, and where the load or the shear passes through zero."""
        ends = np.stack(
            [self.weight - self.buoyancy, np.column_stack([self.shear[:-1, 1], self.shear[1:, 0]])]
        )
        kind, cell = np.nonzero(ends[..., 0] * ends[..., 1] < 0)
        aft, forward = ends[kind, cell].T
        zeros = self.nodes[cell] + np.diff(self.nodes)[cell] * aft / (aft - forward)
        return np.union1d(self.nodes, np.minimum(zeros, self.nodes[-1]))

    def _locate(self, x: ArrayLike) -> tuple[Indices, Array, Array, Array]:
        """The cell of each x, the distance into it, and the load at its start with its rate."""
        at = np.asarray(x, dtype=float)
        if not np.all((at >= self.nodes[0]) & (at <= self.nodes[-1])):
            raise CaseError(
                f"x must lie on the hull, from {self.nodes[0]:g} to {self.nodes[-1]:g} m"
            )
        cell = np.minimum(np.searchsorted(self.nodes, at, side="right") - 1, len(self.nodes) - 2)
        load = self.weight[cell] - self.buoyancy[cell]
        rate = (load[..., 1] - load[..., 0]) / np.diff(self.nodes)[cell]
        return cell, at - self.nodes[cell], load[..., 0], rate
