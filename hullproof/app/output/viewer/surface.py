"""The skin of a body: its shells, and its beams swept at their true section."""

from dataclasses import dataclass, replace

import numpy as np

from hullproof.app.results.fields import Body, Values
from hullproof.fem.arrays import Array, Indices, Mask

MIRROR = np.array([1.0, -1.0, 1.0])


@dataclass(frozen=True, eq=False)
class Surface:
    """Each point moves with a node, and each cell shows an element. Cells are the lines and then the faces, as in VTK.

    Attributes:
        points: (points, 3).
        node: (points,).
        mirrored: (points,) true in the mirror image of a half model.
        lines: (lines, 2) beams of unknown shape.
        faces: (faces, 4); a triangle repeats its last corner.
        element: (cells,).
        creases: (creases, 2) the edges and folds of the shells, the top edges of the beams, and the lines.
    """

    points: Array
    node: Indices
    mirrored: Mask
    lines: Indices
    faces: Indices
    element: Indices
    creases: Indices

    def moved(self, displacement: Values, *, antisymmetric: bool = False) -> Array:
        """(points, 3) from the nodes' (nodes, 3)."""
        return displacement[self.node] * np.where(
            self.mirrored[:, None], -MIRROR if antisymmetric else MIRROR, 1.0
        )


def off_centre(body: Body) -> Mask:
    """(elements,) those that have a mirror image: not in the centre plane of a half model."""
    away = (body.nodes[:, 1] != 0) & body.half
    return np.concatenate([away[body.shells].any(axis=1), away[body.beams].any(axis=1)])


def whole_surface(body: Body) -> Surface:
    half = surface_of(body)
    if not body.half:
        return half
    count, (of_lines, of_faces) = len(half.points), np.split(half.element, [len(half.lines)])
    lines, faces = off_centre(body)[of_lines], off_centre(body)[of_faces]
    return replace(
        half,
        points=np.concatenate([half.points, half.points * MIRROR]),
        node=np.tile(half.node, 2),
        mirrored=np.arange(2 * count) >= count,
        lines=np.concatenate([half.lines, half.lines[lines] + count]),
        faces=np.concatenate([half.faces, half.faces[faces, ::-1] + count]),
        element=np.concatenate([of_lines, of_lines[lines], of_faces, of_faces[faces]]),
        creases=np.concatenate([half.creases, half.creases + count]),
    )


def surface_of(body: Body) -> Surface:
    """Of the body as it was modelled, with no mirror image."""
    shells = len(body.shells)
    points, node, faces, element = (
        [body.nodes],
        [np.arange(len(body.nodes))],
        [body.shells],
        [np.arange(shells)],
    )
    plain = np.array([len(outline) < 3 for outline in body.outlines], dtype=bool)[body.outline]
    creases = [_folds(body), body.beams[plain]]
    for index in np.unique(body.outline[~plain]):
        outline, beams = body.outlines[index], np.flatnonzero(body.outline == index)
        ends, corners = body.beams[beams], len(outline)
        origins = body.nodes[ends] + body.offsets[beams]
        along = _unit(origins[:, 1] - origins[:, 0])
        aside = _unit(np.cross(body.uprights[beams], along))
        ring = outline @ np.stack([aside, np.cross(along, aside)], axis=1)
        index_of = sum(map(len, points)) + np.arange(2 * len(beams) * corners).reshape(
            -1, 2, corners
        )
        points.append((origins[:, :, None] + ring[:, None]).reshape(-1, 3))
        node.append(np.repeat(ends.ravel(), corners))
        creases.append(
            index_of[..., outline[:, 1] == outline[:, 1].max()].transpose(0, 2, 1).reshape(-1, 2)
        )
        following = np.roll(index_of, -1, axis=2)
        faces.append(
            np.stack(
                [index_of[:, 0], following[:, 0], following[:, 1], index_of[:, 1]], -1
            ).reshape(-1, 4)
        )
        element.append(np.repeat(shells + beams, corners))
        rows, end = np.nonzero(np.bincount(ends.ravel())[ends] == 1)  # where a run of beams stops
        lid = _triangles(outline)[:, [0, 1, 2, 2]]
        faces.append(index_of[rows, end][:, lid].reshape(-1, 4))
        element.append(np.repeat(shells + beams[rows], len(lid)))
    everything = np.concatenate(points)
    return Surface(
        everything,
        np.concatenate(node),
        np.zeros(len(everything), dtype=bool),
        body.beams[plain],
        np.concatenate(faces),
        np.concatenate([shells + np.flatnonzero(plain), *element]),
        np.concatenate(creases),
    )


def _folds(body: Body) -> Indices:
    """(edges, 2) those that do not lie between just two shells, or between two that meet at over 20 degrees."""
    corners = body.nodes[body.shells]
    normals = np.repeat(
        _unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])), 4, axis=0
    )
    sides = np.sort(
        np.stack([body.shells, np.roll(body.shells, 1, axis=1)], axis=-1).reshape(-1, 2)
    )
    _, first, edge, counts = np.unique(sides @ (len(body.nodes), 1), True, True, True)
    bent = (
        np.bincount(
            edge, np.abs((normals * normals[first][edge]).sum(axis=1)) < np.cos(np.radians(20))
        )
        > 0
    )
    return sides[first[(counts != 2) | bent]]


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _triangles(outline: Array) -> Indices:
    """(triangles, 3) that fill a simple polygon, by clipping its ears."""
    z = outline @ np.array([1, 1j])
    turn = np.sign((z.conj() * np.roll(z, -1)).imag.sum())
    left, found = list(range(len(z))), []

    def is_ear(ear: list[int]) -> bool:
        corners, others = z[ear], z[[corner for corner in left if corner not in ear]]
        sides = np.roll(corners, -1) - corners
        inside = (turn * (sides.conj() * (others[:, None] - corners)).imag >= 0).all(axis=1)
        return bool(turn * (sides[0].conj() * sides[1]).imag > 0 and not inside.any())

    while len(left) > 2:
        ears = [[left[i - 2], left[i - 1], left[i]] for i in range(len(left))]
        found.append(next(filter(is_ear, ears), ears[0]))
        left.remove(found[-1][1])
    return np.array(found, dtype=np.intp)
