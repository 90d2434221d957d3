"""Shear flow in the hull girder under a vertical force, for open and closed cells alike.

Each wall carries q = t dw/ds, where w is the warping, and q grows by t (z - zn) / I along it.
Solving for w on the network of walls satisfies both equilibrium and the closing of every cell.
Longitudinals add area where they stand. All walls are taken to have one modulus.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.girder import AREA, group_sums
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.lengthwise import intact, standing
from hullproof.cases.materials.net_sizes import Corrosion, thinned
from hullproof.fem.arrays import Array, Indices

_WALLS_PER_PANEL = 40
_ABSENT = 1e-9  # mm: the thickness of a wall across an opening


@dataclass(frozen=True)
class ShearFlow:
    """Under a force of 1 N on the whole section."""

    peaks: dict[str, float]  # the greatest flow in each panel, N/mm
    area: float  # the section's shear area, mm²


class _Network(NamedTuple):
    """The half section as short straight walls between points."""

    points: Array  # (points, 2)
    ends: Indices  # (walls, 2)
    length: Array
    thickness: Array
    panel: Indices  # the number of each wall's panel


def _network(layout: Layout, corrosion: Corrosion) -> _Network:
    """Return the walls. One in the centre plane has half its thickness."""
    numbers: dict[tuple[float, ...], int] = {}
    walls = []
    for index, panel in enumerate(layout.section.panels):
        whole = intact(layout, panel, 0.0, panel.width)
        even = np.linspace(0, panel.width, _WALLS_PER_PANEL + 1)
        cuts = [*even, *layout.positions(panel.name, "longitudinals"), *whole.ravel()]
        girths = np.unique(np.round([*cuts, *panel.girths], 6))
        places = np.round(panel.position(girths), 2) + 0.0
        nodes = np.array([numbers.setdefault(tuple(place), len(numbers)) for place in places])
        middles = (girths[1:] + girths[:-1])[:, None] / 2
        present = ((middles > whole[:, 0]) & (middles < whole[:, 1])).any(axis=1)
        gross = layout.plating(panel.name).solid_thickness
        thickness = np.where(present, thinned(gross, corrosion) * panel.copies / 2, _ABSENT)
        columns = [nodes[:-1], nodes[1:], np.diff(girths), thickness, np.full(len(present), index)]
        walls.append(np.column_stack(columns)[nodes[:-1] != nodes[1:]])
    table = np.concatenate(walls)
    length, thickness, owner = table[:, 2:].T
    ends = table[:, :2].astype(int)
    return _Network(np.array(list(numbers)), ends, length, thickness, owner.astype(int))


def _point_areas(layout: Layout, corrosion: Corrosion, network: _Network) -> Array:
    """Return the area of plating and of longitudinals that falls to each point."""
    halves = np.repeat(network.length * network.thickness / 2, 2)
    area = np.bincount(network.ends.ravel(), halves, len(network.points)).astype(float)
    for group in layout.of_kind("longitudinals", "girder"):
        feet = standing(layout, group).feet
        if group.scantling and len(feet):
            nearest = np.linalg.norm(network.points - feet[:, None], axis=-1).argmin(axis=1)
            np.add.at(area, nearest, group_sums(layout, group, corrosion)[AREA] / 2 / len(feet))
    return area


def shear_flow(layout: Layout, corrosion: Corrosion = 0.0) -> ShearFlow:
    """Return the flow in the section at mid-length."""
    network = _network(layout, corrosion)
    area = _point_areas(layout, corrosion, network)
    z = network.points[:, 1]
    lever = z - area @ z / area.sum()
    source = area * lever / (2 * area @ lever**2)

    ends = network.ends
    conductance = network.thickness / network.length
    matrix = np.zeros((len(area), len(area)))
    blocks = conductance[:, None, None] * np.array([[1, -1], [-1, 1]])
    np.add.at(matrix, (ends[:, :, None], ends[:, None, :]), blocks)
    matrix[area.argmax(), area.argmax()] += conductance.max()  # holds the warping at one point
    warping = np.linalg.solve(matrix, source)

    flow = np.abs(conductance * (warping[ends[:, 1]] - warping[ends[:, 0]]))
    peaks = {
        panel.name: float(flow[network.panel == index].max()) * 2 / panel.copies
        for index, panel in enumerate(layout.section.panels)
    }
    return ShearFlow(peaks, float(1 / (2 * source @ warping)))
