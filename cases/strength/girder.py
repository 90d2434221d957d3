"""Shear force and bending moment of the hull as a free beam.

The load is weight less buoyancy. Shear is its integral from the stern, and the moment is the
integral of the shear, so hogging is positive, and so is the shear in the after half of a hogging
hull. The load is linear within each cell, and both integrals are exact.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.errors import CaseError
from hullproof.fem.arrays import Array, Indices

AFT = 0  # the column of a cell's after end, or of a node's after side
FORWARD = 1


class _InCell(NamedTuple):
    """Where each of some places lies in its cell, and the load on that cell."""

    cell: Indices
    run: Array  # m from the cell's after end
    load: Array  # N/m at that end
    load_slope: Array  # N/m²


@dataclass(frozen=True, eq=False)
class FreeBeam:
    """The hull girder, cut into cells between nodes, with its loads, shear and moment."""

    nodes: Array  # (nodes,) x
    weight: Array  # (cells, 2) N/m at both ends of each cell
    buoyancy: Array  # (cells, 2) N/m
    shear: Array  # (nodes, 2) N on both sides of each node, which differ by its point weight
    moment: Array  # (nodes,) N.m

    @classmethod
    def under(cls, nodes: Array, weight: Array, point_weights: Array, buoyancy: Array) -> Self:
        """Return the beam under these loads. `point_weights` is (nodes,), in N."""
        step = np.diff(nodes)
        aft_load, forward_load = (weight - buoyancy).T
        cell_forces = step * (aft_load + forward_load) / 2
        shear_forward = np.cumsum(point_weights + np.concatenate([[0], cell_forces]))
        shear = np.column_stack([shear_forward - point_weights, shear_forward])
        mean_shear = shear_forward[:-1] + step * (2 * aft_load + forward_load) / 6
        moment = np.concatenate([[0], np.cumsum(step * mean_shear)])
        return cls(nodes, weight, buoyancy, shear, moment)

    @property
    def closing_shear(self) -> float:
        """The shear that is left at the bow, in N: zero for a hull in balance."""
        return float(self.shear[-1, FORWARD])

    @property
    def closing_moment(self) -> float:
        """The moment that is left at the bow, in N.m: zero for a hull in balance."""
        return float(self.moment[-1])

    def moment_at(self, x: ArrayLike) -> Array:
        """Return the moment at each x."""
        cell, run, load, load_slope = self._locate(x)
        mean_shear = self.shear[cell, FORWARD] + run * (load / 2 + run * load_slope / 6)
        return self.moment[cell] + run * mean_shear

    def shear_beside(self, x: ArrayLike) -> tuple[Array, Array]:
        """Return the shear just aft of each x, and just forward of it."""
        cell, run, load, load_slope = self._locate(x)
        within_cell = self.shear[cell, FORWARD] + run * (load + run * load_slope / 2)
        node = np.searchsorted(self.nodes, np.asarray(x))
        on_node = self.nodes[node] == x
        aft = np.where(on_node, self.shear[node, AFT], within_cell)
        forward = np.where(on_node, self.shear[node, FORWARD], within_cell)
        return aft, forward

    def shear_at(self, x: ArrayLike) -> Array:
        """Return the shear at each x. Where it jumps, return the side on which it is larger."""
        aft, forward = self.shear_beside(x)
        return np.where(np.abs(aft) > np.abs(forward), aft, forward)

    def turning_points(self) -> Array:
        """Return each x where shear or moment can peak: the nodes, and zeros of load or shear."""
        shear_in_cells = np.column_stack([self.shear[:-1, FORWARD], self.shear[1:, AFT]])
        load_zeros = self._zeros_of(self.weight - self.buoyancy)
        shear_zeros = self._zeros_of(shear_in_cells)
        return np.union1d(self.nodes, np.concatenate([load_zeros, shear_zeros]))

    def _zeros_of(self, ends: Array) -> Array:
        """Return each x where a curve that is linear between (cells, 2) values changes sign."""
        cell = np.flatnonzero(ends[:, AFT] * ends[:, FORWARD] < 0)
        aft, forward = ends[cell].T
        zeros = self.nodes[cell] + np.diff(self.nodes)[cell] * aft / (aft - forward)
        return np.minimum(zeros, self.nodes[-1])

    def _locate(self, x: ArrayLike) -> _InCell:
        """Return where each x lies in its cell. A place off the hull is refused."""
        places = np.asarray(x, dtype=float)
        stern, bow = self.nodes[[0, -1]]
        if not np.all((places >= stern) & (places <= bow)):
            raise CaseError(f"x must lie on the hull, from {stern:g} to {bow:g} m")
        last_cell = len(self.nodes) - 2
        cell = np.minimum(np.searchsorted(self.nodes, places, side="right") - 1, last_cell)
        load = self.weight[cell] - self.buoyancy[cell]
        load_slope = (load[..., FORWARD] - load[..., AFT]) / np.diff(self.nodes)[cell]
        return _InCell(cell, places - self.nodes[cell], load[..., AFT], load_slope)
