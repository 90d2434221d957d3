"""Weights along the hull: points, trapezoids that keep their centre, and curves."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array


def total_and_moment(cells: Array, values: Array) -> tuple[float, float]:
    """∫ f dx and ∫ x f dx, exactly, for an f that is linear between its (cells, 2) values at the cells' ends."""
    (a, b), (fa, fb) = cells.T, values.T
    return float((b - a) @ (fa + fb) / 2), float(
        (b - a) @ (fa * (2 * a + b) + fb * (a + 2 * b)) / 6
    )


def pairs(values: Array) -> Array:
    """(n - 1, 2) neighbours."""
    return np.column_stack([values[:-1], values[1:]])


@dataclass(frozen=True, eq=False)
class Weight:
    """One item. Its density is linear between the places `x`; a point weight has one place and no density."""

    name: str
    mass: float
    centre: float
    x: Array
    density: Array | None = None


def point(name: str, mass: float, centre: float) -> Weight:
    return Weight(name, mass, centre, np.array([centre], dtype=float))


def curve(name: str, x: Array, density: Array, mass: float | None = None) -> Weight:
    """A density at each x, scaled to `mass` if that is given."""
    total, moment = total_and_moment(pairs(x), pairs(density))
    mass = total if mass is None else mass
    return Weight(name, mass, moment / total, x, density * (mass / total))


def trapezoid(name: str, mass: float, start: float, end: float, centre: float) -> Weight:
    """The trapezoid from `start` to `end` with this mass and centre.

    A centre outside the middle third would need a negative density at the far end. The item is then a triangle
    from the near end, three times as long as the centre is from that end, which keeps both mass and centre.
    """
    lean = 6 * ((centre - start) / (end - start) - 0.5)
    if lean < -1 - 1e-9:
        end = start + 3 * (centre - start)
    elif lean > 1 + 1e-9:
        start = end - 3 * (end - centre)
    return curve(
        name, np.array([start, end], dtype=float), np.clip([1 - lean, 1 + lean], 0, 2), mass
    )


def distribute(weights: Sequence[Weight], nodes: Array) -> tuple[Array, Array]:
    """(cells, 2) density at both ends of each cell, and (nodes,) point masses. Every item's x is among the nodes."""
    cells = pairs(nodes)
    density, masses = np.zeros_like(cells), np.zeros_like(nodes)
    for weight in weights:
        first, last = np.searchsorted(nodes, weight.x[[0, -1]])
        if weight.density is None:
            masses[first] += weight.mass
            continue
        piece = np.searchsorted(weight.x, cells[first:last, :1], side="right") - 1
        share = (cells[first:last] - weight.x[piece]) / (weight.x[piece + 1] - weight.x[piece])
        density[first:last] += (1 - share) * weight.density[piece] + share * weight.density[
            piece + 1
        ]
    return density, masses
