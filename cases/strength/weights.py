"""Weights along the hull: points, trapezoids that keep their centre, and curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array

_ROUND_OFF = 1e-9  # keeps a centre that is just at a third of the length inside the middle third


def total_and_moment(cells: Array, values: Array) -> tuple[float, float]:
    """Return ∫ f dx and ∫ x f dx, exactly, for an f that is linear within each cell.

    Args:
        cells: (cells, 2) x at both ends of each cell.
        values: (cells, 2) f at the same places.
    """
    a, b = cells.T
    at_a, at_b = values.T
    total = (b - a) @ (at_a + at_b) / 2
    moment = (b - a) @ (at_a * (2 * a + b) + at_b * (a + 2 * b)) / 6
    return float(total), float(moment)


def pairs(values: Array) -> Array:
    """Return each of n values beside the next, as (n - 1, 2)."""
    return np.column_stack([values[:-1], values[1:]])


@dataclass(frozen=True, eq=False)
class Weight:
    """One item of the weight list. A point weight has one place and no density.

    Attributes:
        key: where the case file gives it, if it does.
        on: the panel of a whole hull that carries it, if one is named.
    """

    name: str
    mass: float  # kg
    centre: float  # m
    x: Array  # (places,) between which the density is linear
    density: Array | None = None  # (places,) kg/m
    key: str = ""
    on: str = ""

    @property
    def is_equipment(self) -> bool:
        return self.key.startswith("equipment.")


def mass_of(weights: Sequence[Weight]) -> float:
    return sum(weight.mass for weight in weights)


def point(name: str, mass: float, centre: float) -> Weight:
    """Return a weight that acts at one place."""
    return Weight(name, mass, centre, np.array([centre], dtype=float))


def curve(name: str, x: Array, density: Array, mass: float | None = None) -> Weight:
    """Return the weight with this density at each x, scaled to `mass` if that is given."""
    enclosed, moment = total_and_moment(pairs(x), pairs(density))
    if mass is None:
        mass = enclosed
    return Weight(name, mass, moment / enclosed, x, density * (mass / enclosed))


def trapezoid(name: str, mass: float, start: float, end: float, centre: float) -> Weight:
    """Return the trapezoid from `start` to `end` with this mass and centre.

    A centre outside the middle third would need a negative density at the far end. The item is
    then a triangle from the near end, three times as long as the centre is from that end, which
    keeps both mass and centre.
    """
    lean = 6 * ((centre - start) / (end - start) - 0.5)  # from -1 to 1 over the middle third
    if lean < -1 - _ROUND_OFF:
        end = start + 3 * (centre - start)
    elif lean > 1 + _ROUND_OFF:
        start = end - 3 * (end - centre)
    shape = np.clip([1 - lean, 1 + lean], 0, 2)
    return curve(name, np.array([start, end], dtype=float), shape, mass)


def distribute(weights: Sequence[Weight], nodes: Array) -> tuple[Array, Array]:
    """Return the (cells, 2) density at both ends of each cell, and the (nodes,) point masses.

    Every place of every weight must be among the nodes.
    """
    cells = pairs(nodes)
    density = np.zeros_like(cells)
    point_masses = np.zeros_like(nodes)
    for weight in weights:
        first, last = np.searchsorted(nodes, weight.x[[0, -1]])
        if weight.density is None:
            point_masses[first] += weight.mass
            continue
        covered = cells[first:last]
        aft = np.searchsorted(weight.x, covered[:, :1], side="right") - 1
        forward = aft + 1
        share = (covered - weight.x[aft]) / (weight.x[forward] - weight.x[aft])
        density[first:last] += (1 - share) * weight.density[aft] + share * weight.density[forward]
    return density, point_masses


def mass_aft_of(weights: Sequence[Weight], x: Array) -> Array:
    """Return the mass of all these weights that lies aft of each x."""
    total = np.zeros(len(x))
    for weight in weights:
        if weight.density is None:
            total += weight.mass * (weight.centre < x)
            continue
        steps = np.diff(weight.x)
        covered = np.clip(x[:, None] - weight.x[:-1], 0, steps)
        slopes = np.diff(weight.density) / np.where(steps > 0, steps, 1)
        total += (covered * (weight.density[:-1] + slopes * covered / 2)).sum(axis=1)
    return total
