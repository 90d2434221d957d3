"""The displacements of a hull's compartments as those of one continuous hull.

Each compartment's are measured from its own two bulkheads, so they lack a rigid motion. That is
fitted by least squares, from aft, at the section that each shares with the one before it.
"""

from collections.abc import Sequence

import numpy as np

from hullproof.app.results.fields import Body, Values, single
from hullproof.app.results.hull_bodies import nearest
from hullproof.fem.arrays import Array, Indices

_IN_THE_SECTION = 0.5  # mm
_SAME_PLACE = 0.5  # mm
_FEWEST_PAIRS = 3  # of nodes; the corners of a section are in both meshes
_ACROSS = slice(1, None)  # y and z: the hull's ends are free to turn
_SYMMETRIC = [0, 2, 4]  # of the six rigid motions: surge, heave and pitch


def _rigid_motions(points: Array, *, half: bool) -> Array:
    """Return (points, 3, motions) how each point moves in each rigid motion of a body."""
    shifts = np.broadcast_to(np.eye(3), (len(points), 3, 3))
    turns = np.cross(np.eye(3), points[:, None]).transpose(0, 2, 1)
    motions = np.concatenate([shifts, turns], axis=2)
    return motions[..., _SYMMETRIC] if half else motions


def _fitted(motions: Array, nodes: Indices, wanted: Array, axes: slice = slice(None)) -> Array:
    """Return (points, 3) the rigid motion that comes nearest to what is wanted at some nodes."""
    matrix = motions[nodes, axes].reshape(-1, motions.shape[2])
    return motions @ np.linalg.lstsq(matrix, wanted[:, axes].ravel())[0]


def nodes_at(body: Body, x: float) -> Indices:
    """Return the nodes of the panels' plating at x, or else those nearest to it."""
    plating = body.shells if body.tile is None else body.shells[body.tile >= 0]
    nodes = np.unique(plating)
    misses = np.abs(body.nodes[nodes, 0] - x)
    return nodes[misses <= misses.min() + _IN_THE_SECTION]


def _pairs(aft: Body, forward: Body, x: float) -> tuple[Indices, Indices]:
    """Return nodes of two neighbours that lie as near each other as their meshes allow."""
    of_aft = nodes_at(aft, x)
    of_forward = nodes_at(forward, x)
    distances, partners = nearest(aft.nodes[of_aft], forward.nodes[of_forward])
    is_near = distances <= np.sort(distances)[:_FEWEST_PAIRS].max() + _SAME_PLACE
    return of_aft[partners[is_near]], of_forward[is_near]


class Continuity:
    """The bodies of the compartments in their places, and the x of every end of one, from aft."""

    def __init__(self, bodies: Sequence[Body], ends: Sequence[float]) -> None:
        self._motions = [_rigid_motions(body.nodes, half=body.half) for body in bodies]
        self._pairs = list(map(_pairs, bodies, bodies[1:], ends[1:]))
        foremost = sum(len(body.nodes) for body in bodies[:-1])
        stern = nodes_at(bodies[0], ends[0])
        bow = foremost + nodes_at(bodies[-1], ends[-1])
        # Each end counts alike in the fit, however few nodes a stem has.
        self._held = np.concatenate([np.repeat(stern, len(bow)), np.repeat(bow, len(stern))])

    def joined(self, displacements: Sequence[Values]) -> Values:
        """Return (nodes, 3) for the whole hull, measured from its two ends."""
        moved = [displacements[0].astype(float)]
        neighbours = zip(self._pairs, self._motions[1:], displacements[1:], strict=True)
        for (aft, forward), motions, own in neighbours:
            moved.append(own + _fitted(motions, forward, moved[-1][aft] - own[forward]))
        whole = np.concatenate(moved)
        whole -= _fitted(np.concatenate(self._motions), self._held, whole[self._held], _ACROSS)
        whole[:, 0] -= whole[self._held, 0].mean()
        return single(whole)
