"""Forces on a hull's bulkheads, as forces on nodes.

A bracket is rigid, and each unit of its area is an equal spring, as the feet of all equipment are.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np
import shapely

from hullproof.cases.hull.fittings import Bulkhead, Extent
from hullproof.cases.loads import DesignLoad, FaceForce
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.bulkhead import BulkheadMesh
from hullproof.meshing.lines import middles
from hullproof.meshing.mesh import Mesh

_SPRINGS = 24  # along each side of a bracket


def _springs(y: Extent, z: Extent) -> Array:
    """Return (springs, 2) y and z of equal parts of a rectangle."""
    lines = (middles(np.linspace(*extent, _SPRINGS + 1)) for extent in (y, z))
    return np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)


def _spring_forces(load: FaceForce, bulkhead: Bulkhead) -> Array:
    """Return (springs, 3) what each takes of a force and its couple."""
    places = _springs(load.y, load.z)
    arms = np.column_stack([bulkhead.x_at(places[:, 1]), places])
    arms -= arms.mean(axis=0)
    turn = np.linalg.solve(np.sum(arms**2) * np.eye(3) - arms.T @ arms, load.couple)
    return np.divide(load.force, len(arms)) + np.cross(turn, arms)


def _bearers(mesh: Mesh, bulkhead: BulkheadMesh, places: Array) -> tuple[Indices, Array]:
    """Return (places, 3) the corners of the triangle under each, and their shares of a force."""
    corners = mesh.model.nodes[bulkhead.corners, 1:]
    under = shapely.STRtree(shapely.polygons(corners)).nearest(shapely.points(places))
    sides = (corners[under, 1:] - corners[under, :1]).swapaxes(1, 2)
    shares = np.linalg.solve(sides, (places - corners[under, 0])[..., None])[..., 0]
    return bulkhead.corners[under], np.column_stack([1 - shares.sum(axis=1), shares])


def add_face_forces(forces: Array, mesh: Mesh, loads: Sequence[DesignLoad], side: int) -> None:
    """Add to the forces (loads, nodes, 6) all that one side's bulkheads take of each bracket."""
    bulkheads = {each.bulkhead.name: each for each in mesh.hull_bulkheads}

    @cache
    def bearers(name: str, y: Extent, z: Extent) -> tuple[Indices, Array]:
        across, up = _springs(y, z).T
        nodes, shares = _bearers(mesh, bulkheads[name], np.column_stack([np.abs(across), up]))
        return nodes, shares * np.heaviside(side * across, 0.5)[:, None]

    for on_nodes, load in zip(forces, loads, strict=True):
        for each in load.brackets:
            nodes, shares = bearers(each.bulkhead, each.y, each.z)
            mirrored = _spring_forces(each, bulkheads[each.bulkhead].bulkhead) * (1, side, 1)
            np.add.at(on_nodes[:, :3], nodes, shares[..., None] * mirrored[:, None])
