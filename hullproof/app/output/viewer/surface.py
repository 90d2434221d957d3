"""The skin of a body: its shells, and its beams swept at their true section."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.app.results.fields import Body, Values
from hullproof.fem.arrays import Array, Indices, Mask

_MIRROR = np.array([1.0, -1.0, 1.0])
_LEAST_FOLD_DEG = 20  # shells that meet at more than this show a crease


@dataclass(frozen=True, eq=False, kw_only=True)
class Surface:
    """Each point moves with a node, and each cell shows an element.

    Cells are the lines and then the faces, as in VTK.

    Attributes:
        points: (points, 3).
        node: (points,).
        mirrored: (points,) true in the mirror image of a half model.
        lines: (lines, 2) beams of unknown shape.
        faces: (faces, 4); a triangle repeats its last corner.
        element: (cells,).
        creases: (creases, 2) the edges and folds of shells, the top edges of beams, and the lines.
    """

    points: Array
    node: Indices
    mirrored: Mask
    lines: Indices
    faces: Indices
    element: Indices
    creases: Indices

    @property
    def line_elements(self) -> Indices:
        return self.element[: len(self.lines)]

    @property
    def face_elements(self) -> Indices:
        return self.element[len(self.lines) :]

    def moved(self, displacement: Values, *, antisymmetric: bool = False) -> Array:
        """Return (points, 3) from the nodes' displacements, (nodes, 3)."""
        reflection = -_MIRROR if antisymmetric else _MIRROR
        return displacement[self.node] * np.where(self.mirrored[:, None], reflection, 1.0)


class _Skin(NamedTuple):
    """A part of a surface that has only faces. Its arrays are as a `Surface`'s."""

    points: Array
    node: Indices
    faces: Indices
    element: Indices
    creases: Indices


def off_centre(body: Body) -> Mask:
    """Return (elements,) which have a mirror image: those of a half model off its centre plane."""
    away = (body.nodes[:, 1] != 0) & body.half
    return np.concatenate([away[body.shells].any(axis=1), away[body.beams].any(axis=1)])


def sides_of(faces: Indices) -> Indices:
    """Return (4 × faces, 2) the two ends of each side of each face, the lesser first."""
    return np.sort(np.stack([faces, np.roll(faces, 1, axis=1)], axis=-1).reshape(-1, 2))


def whole_surface(body: Body) -> Surface:
    """Return the surface of the full breadth."""
    half = surface_of(body)
    if not body.half:
        return half
    count = len(half.points)
    has_image = off_centre(body)
    lines = has_image[half.line_elements]
    faces = has_image[half.face_elements]
    line_elements = np.concatenate([half.line_elements, half.line_elements[lines]])
    face_elements = np.concatenate([half.face_elements, half.face_elements[faces]])
    return Surface(
        points=np.concatenate([half.points, half.points * _MIRROR]),
        node=np.tile(half.node, 2),
        mirrored=np.arange(2 * count) >= count,
        lines=np.concatenate([half.lines, half.lines[lines] + count]),
        faces=np.concatenate([half.faces, half.faces[faces, ::-1] + count]),
        element=np.concatenate([line_elements, face_elements]),
        creases=np.concatenate([half.creases, half.creases + count]),
    )


def surface_of(body: Body) -> Surface:
    """Return the surface of the body as it was modelled, with no mirror image."""
    shapeless = np.array([len(outline) < 3 for outline in body.outlines], dtype=bool)
    is_line = shapeless[body.outline]
    lines = body.beams[is_line]
    plating = _Skin(
        points=body.nodes,
        node=np.arange(len(body.nodes)),
        faces=body.shells,
        element=np.arange(len(body.shells)),
        creases=np.concatenate([_folds(body), lines]),
    )
    skins = [plating]
    point_count = len(body.nodes)
    for outline in np.unique(body.outline[~is_line]):
        skins.append(_swept(body, outline, first_point=point_count))
        point_count += len(skins[-1].points)
    line_elements = len(body.shells) + np.flatnonzero(is_line)
    return Surface(
        points=np.concatenate([skin.points for skin in skins]),
        node=np.concatenate([skin.node for skin in skins]),
        mirrored=np.zeros(point_count, dtype=bool),
        lines=lines,
        faces=np.concatenate([skin.faces for skin in skins]),
        element=np.concatenate([line_elements, *(skin.element for skin in skins)]),
        creases=np.concatenate([skin.creases for skin in skins]),
    )


def _swept(body: Body, outline_index: int, first_point: int) -> _Skin:
    """Return the skin of all beams of one outline, with a lid wherever a run of them stops."""
    outline = body.outlines[outline_index]
    corners = len(outline)
    beams = np.flatnonzero(body.outline == outline_index)
    elements = len(body.shells) + beams
    ends = body.beams[beams]
    points = _rings(body, beams, outline).reshape(-1, 3)
    numbers = first_point + np.arange(len(points)).reshape(-1, 2, corners)
    following = np.roll(numbers, -1, axis=2)
    walls = np.stack([numbers[:, 0], following[:, 0], following[:, 1], numbers[:, 1]], axis=-1)
    last_beams, last_ends = np.nonzero(np.bincount(ends.ravel())[ends] == 1)
    lid = _triangles(outline)[:, [0, 1, 2, 2]]
    lids = numbers[last_beams, last_ends][:, lid]
    lid_elements = np.repeat(elements[last_beams], len(lid))
    on_top = outline[:, 1] == outline[:, 1].max()
    return _Skin(
        points=points,
        node=np.repeat(ends.ravel(), corners),
        faces=np.concatenate([walls.reshape(-1, 4), lids.reshape(-1, 4)]),
        element=np.concatenate([np.repeat(elements, corners), lid_elements]),
        creases=numbers[..., on_top].transpose(0, 2, 1).reshape(-1, 2),
    )


def _rings(body: Body, beams: Indices, outline: Array) -> Array:
    """Return (beams, 2, corners, 3) the outline, set in place at both ends of each beam."""
    origins = body.nodes[body.beams[beams]] + body.offsets[beams]
    along = _unit(origins[:, 1] - origins[:, 0])
    aside = _unit(np.cross(body.uprights[beams], along))
    ring = outline @ np.stack([aside, np.cross(along, aside)], axis=1)
    return origins[:, :, None] + ring[:, None]


def _folds(body: Body) -> Indices:
    """Return (edges, 2) those that do not lie between just two shells, or between two that fold."""
    corners = body.nodes[body.shells]
    normals = _unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
    side_normals = np.repeat(normals, 4, axis=0)
    sides = sides_of(body.shells)
    keys = sides @ (len(body.nodes), 1)
    _, first_side, edge_of_side, side_counts = np.unique(
        keys, return_index=True, return_inverse=True, return_counts=True
    )
    cosines = np.abs((side_normals * side_normals[first_side][edge_of_side]).sum(axis=1))
    folded = np.bincount(edge_of_side, cosines < np.cos(np.radians(_LEAST_FOLD_DEG))) > 0
    return sides[first_side[(side_counts != 2) | folded]]


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _cross(one: Array, other: Array) -> Array:
    """Return the cross products of vectors in a plane, (..., 2)."""
    return one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0]


def _triangles(outline: Array) -> Indices:
    """Return (triangles, 3) that fill a simple polygon, by clipping its ears."""
    winding = np.sign(_cross(outline, np.roll(outline, -1, axis=0)).sum())
    remaining = list(range(len(outline)))

    def is_ear(triangle: list[int]) -> bool:
        corners = outline[triangle]
        others = outline[[corner for corner in remaining if corner not in triangle]]
        sides = np.roll(corners, -1, axis=0) - corners
        inside = (winding * _cross(sides, others[:, None] - corners) >= 0).all(axis=1)
        is_convex = winding * _cross(sides[0], sides[1]) > 0
        return bool(is_convex and not inside.any())

    triangles = []
    while len(remaining) > 2:
        candidates = [[remaining[i - 2], remaining[i - 1], at] for i, at in enumerate(remaining)]
        ear = next(filter(is_ear, candidates), candidates[0])
        triangles.append(ear)
        remaining.remove(ear[1])
    return np.array(triangles, dtype=np.intp)
