"""How plating is bent by the uneven sinking of its supports.

The stiffeners beside a wheel sink further than the next ones. Thick plating on light stiffeners
gains several per cent of its stress from that, which a field on rigid supports does not show.
"""

import numpy as np

from hullproof.app.analysis.solution import Solution
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.plating import ABSENT
from hullproof.meshing.regions import Region


def _nearest(lines: Array, places: Array) -> Indices:
    return np.abs(lines - places[:, None]).argmin(axis=1)


def _curvature(solution: Solution, nodes: Indices, span: Indices, inward: Array) -> Array:
    """Return (states, windows) that of one `span` in each row of nodes (windows, supports).

    It is from the turn of the chords beside that span. `inward` (windows, 3) is each one's normal.
    """
    beside = np.clip(span[:, None] + (-1, 1), 0, nodes.shape[1] - 2)
    ends = nodes[np.arange(len(nodes))[:, None, None], beside[..., None] + (0, 1)]
    places = solution.mesh.model.nodes[ends]
    moved = solution.displacements[..., :3][:, ends]
    chords = places[:, :, 1] - places[:, :, 0]
    squared = np.maximum((chords**2).sum(axis=-1, keepdims=True), 1.0)
    turns = np.cross(chords, moved[..., 1, :] - moved[..., 0, :]) / squared
    apart = np.diff(places.mean(axis=2), axis=1)[:, 0]
    axis = np.cross(apart, inward) / np.maximum((apart**2).sum(axis=-1, keepdims=True), 1.0)
    curvature = ((turns[:, :, 0] - turns[:, :, 1]) * axis).sum(axis=-1)
    return curvature * (ends != ABSENT).all(axis=(1, 2))


def sinking_curvatures(solution: Solution, region: Region, centres: Array) -> Array:
    """Return (2, states, windows) along x and the girth, at these centres (windows, 2).

    They have the sign that an inward pressure gives the middle of a field.
    """
    sheet = solution.mesh.sheets[solution.layout[region.group].panel]
    x, girth = centres.T
    bays, strakes = (np.unique(region.bounds[:, axis]) for axis in (0, 1))
    inward = np.pad(sheet.panel.inward(girth), ((0, 0), (1, 0)))
    along = sheet.nodes.T[np.ix_(_nearest(sheet.girth, girth), _nearest(sheet.x, bays))]
    across = sheet.nodes[np.ix_(_nearest(sheet.x, x), _nearest(sheet.girth, strakes))]
    return np.array(
        [
            _curvature(solution, along, np.searchsorted(bays, x) - 1, inward),
            _curvature(solution, across, np.searchsorted(strakes, girth) - 1, inward),
        ]
    )
