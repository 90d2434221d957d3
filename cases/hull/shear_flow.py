"""Shear flow in the hull girder under a vertical force, for open and closed cells alike.

Each wall carries q = t dw/ds, where w is the warping, and q grows by t (z - zn) / I along it. Solving for w on the
network of walls satisfies both equilibrium and the closing of every cell. Longitudinals add area where they stand.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.hull.girder import Corrosion, group_sums, intact, standing, thinned
from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.profiles import Profile

_PIECES = 40  # of each panel


@dataclass(frozen=True)
class ShearFlow:
    """`peaks` is each panel's greatest flow in N/mm, for a force of 1 N on the whole section. `area` is in mm²."""

    peaks: dict[str, float]
    area: float


def shear_flow(layout: Layout, corrosion: Corrosion = 0.0) -> ShearFlow:
    index: dict[tuple[float, ...], int] = {}
    walls, owners = [], []
    for number, panel in enumerate(layout.section.panels):
        whole = intact(layout, panel, 0.0, panel.width)
        cuts = [
            *np.linspace(0, panel.width, _PIECES + 1),
            *(at for at, _ in layout.lines(panel.name, "longitudinals")),
        ]
        girths = np.unique(np.round([*cuts, *whole.ravel(), *panel.girths], 6))
        nodes = np.array(
            [
                index.setdefault(tuple(point), len(index))
                for point in np.round(panel.position(girths), 2) + 0.0
            ]
        )
        middles = (girths[1:] + girths[:-1])[:, None] / 2
        present = ((middles > whole[:, 0]) & (middles < whole[:, 1])).any(axis=1)
        thickness = thinned(layout.plating_thickness(panel.name), corrosion) * panel.copies / 2
        rows = np.column_stack(
            [nodes[:-1], nodes[1:], np.diff(girths), np.where(present, thickness, 1e-9)]
        )
        walls.append(rows[nodes[:-1] != nodes[1:]])
        owners.append(np.full(len(walls[-1]), number))
    table, owner, points = np.concatenate(walls), np.concatenate(owners), np.array(list(index))
    ends, length, thickness_of = table[:, :2].astype(int), table[:, 2], table[:, 3]

    area = np.bincount(ends.ravel(), np.repeat(length * thickness_of / 2, 2), len(points))
    for group in layout.groups:
        if isinstance(group.scantling, Profile) and group.kind in ("longitudinals", "girder"):
            feet = standing(layout, group)[0]
            if len(feet):
                total = group_sums(layout, group, corrosion)[0]
                np.add.at(
                    area,
                    np.linalg.norm(points - feet[:, None], axis=-1).argmin(axis=1),
                    total / 2 / len(feet),
                )
    lever = points[:, 1] - area @ points[:, 1] / area.sum()
    source = area * lever / (2 * area @ lever**2)

    matrix, conductance = np.zeros((len(points), len(points))), thickness_of / length
    np.add.at(
        matrix,
        (ends[:, :, None], ends[:, None, :]),
        conductance[:, None, None] * np.array([[1, -1], [-1, 1]]),
    )
    matrix[area.argmax(), area.argmax()] += conductance.max()
    warping = np.linalg.solve(matrix, source)
    flow = np.abs(conductance * (warping[ends[:, 1]] - warping[ends[:, 0]]))
    peaks = {
        p.name: float(flow[owner == n].max()) * 2 / p.copies
        for n, p in enumerate(layout.section.panels)
    }
    return ShearFlow(peaks, float(1 / (2 * source @ warping)))
