"""The bodies of a hull's compartments as one body, and one compartment's part of that body."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hullproof.app.results.fields import Body, Values
from hullproof.app.results.sketches import Tiles
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.members import in_hull
from hullproof.fem.arrays import Array, Indices

_MIRROR = np.array([1, -1, 1], dtype=np.float32)
_TURNED_OVER = [1, 0, 3, 2]  # the corners of a shell's mirror image, so that its normal is inward


class Redrawn(NamedTuple):
    """A body that is made of another, and what each of its nodes and elements shows of that one.

    `signs` is (nodes, 3), and turns the vectors of a mirror image.
    """

    body: Body
    nodes: Indices
    elements: Indices
    signs: Values

    @property
    def shells(self) -> Indices:
        return self.elements[: len(self.body.shells)]

    def vectors(self, values: Values) -> Values:
        return values[self.nodes] * self.signs

    def on_elements(self, values: Values | None) -> Values | None:
        return None if values is None else values[self.elements]

    def on_shells(self, values: Values | None) -> Values | None:
        return None if values is None else values[self.shells]


def nearest(points: Array, to: Array) -> tuple[Array, Indices]:
    """Return how far each of the points `to` is from the nearest of the others, and its index."""
    from scipy.spatial import KDTree  # a rule check does not load scipy

    distances, indices = KDTree(points).query(to)
    return np.asarray(distances), np.asarray(indices)


def _with_elements(body: Body, shells: Indices, beams: Indices) -> Body:
    """Return a body with these of its shells and of its beams, in this order."""
    return replace(
        body,
        shells=body.shells[shells],
        thickness=body.thickness[shells],
        tile=None if body.tile is None else body.tile[shells],
        beams=body.beams[beams],
        uprights=body.uprights[beams],
        offsets=body.offsets[beams],
        outline=body.outline[beams],
        member=body.member[np.concatenate([shells, len(body.shells) + beams])],
    )


def at_full_breadth(body: Body, tiles: Tiles | None) -> Redrawn:
    """Return a half body with its mirror image."""
    count = len(body.nodes)
    away = body.nodes[:, 1] != 0
    shells = np.r_[: len(body.shells), np.flatnonzero(away[body.shells].any(axis=1))]
    beams = np.r_[: len(body.beams), np.flatnonzero(away[body.beams].any(axis=1))]
    whole = _with_elements(body, shells, beams)
    of_shells = slice(len(body.shells), None)
    of_beams = slice(len(body.beams), None)
    whole.shells[of_shells] = count + whole.shells[of_shells][:, _TURNED_OVER]
    whole.beams[of_beams] = count + whole.beams[of_beams][:, ::-1]
    whole.uprights[of_beams] *= _MIRROR
    whole.offsets[of_beams] = whole.offsets[of_beams][:, ::-1] * _MIRROR
    if whole.tile is not None and tiles is not None:
        centres = tiles.corners.mean(axis=1)
        _, opposite = nearest(centres, centres * _MIRROR)
        whole.tile[of_shells] = np.append(opposite, -1)[whole.tile[of_shells]]
    nodes = np.tile(np.arange(count), 2)
    signs = np.repeat([np.abs(_MIRROR), _MIRROR], count, axis=0)
    whole = replace(whole, nodes=body.nodes[nodes] * signs, half=False)
    return Redrawn(whole, nodes, np.concatenate([shells, len(body.shells) + beams]), signs)


def part_of(body: Body, members: Sequence[str]) -> Redrawn:
    """Return the part of a body that these members make."""
    is_kept = np.append(np.isin(body.members, members), False)[body.member]
    shells, beams = map(np.flatnonzero, np.split(is_kept, [len(body.shells)]))
    part = _with_elements(body, shells, beams)
    nodes = np.union1d(part.shells, part.beams)
    part = replace(
        part,
        nodes=body.nodes[nodes],
        shells=np.searchsorted(nodes, part.shells),
        beams=np.searchsorted(nodes, part.beams),
    )
    return Redrawn(part, nodes, np.flatnonzero(is_kept), np.ones((len(nodes), 3), np.float32))


def placed(body: Body, compartment: Compartment) -> Body:
    """Return a compartment's body at its place along the hull, with the hull's ids."""
    members = tuple(in_hull(compartment.name, member) for member in body.members)
    return replace(body, nodes=body.nodes + np.array([compartment.x[0], 0, 0]), members=members)


def counted_on(indices: Sequence[Indices], counts: Sequence[int]) -> list[Indices]:
    """Return indices into lists of these lengths as indices into them all. -1 stays as it is."""
    firsts = np.cumsum([0, *counts[:-1]]).tolist()
    return [np.where(own < 0, -1, own + first) for own, first in zip(indices, firsts, strict=True)]


def shells_first(bodies: Sequence[Body], values: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """Return (elements,) for the joined body, from the same for each of the bodies."""
    parts = [np.split(own, [len(body.shells)]) for body, own in zip(bodies, values, strict=True)]
    return np.concatenate([*(shells for shells, _ in parts), *(beams for _, beams in parts)])


def joined_body(bodies: Sequence[Body], tile_counts: Sequence[int]) -> Body:
    """Return bodies that are in their places as one. No two of them share a node."""
    node_counts = [len(body.nodes) for body in bodies]
    member_counts = [len(body.members) for body in bodies]
    outline_counts = [len(body.outlines) for body in bodies]
    tiles = [np.full(len(b.shells), -1) if b.tile is None else b.tile for b in bodies]
    return Body(
        nodes=np.concatenate([body.nodes for body in bodies]),
        shells=np.concatenate(counted_on([body.shells for body in bodies], node_counts)),
        thickness=np.concatenate([body.thickness for body in bodies]),
        beams=np.concatenate(counted_on([body.beams for body in bodies], node_counts)),
        uprights=np.concatenate([body.uprights for body in bodies]),
        offsets=np.concatenate([body.offsets for body in bodies]),
        outlines=tuple(outline for body in bodies for outline in body.outlines),
        outline=np.concatenate(counted_on([body.outline for body in bodies], outline_counts)),
        members=tuple(member for body in bodies for member in body.members),
        member=shells_first(bodies, counted_on([body.member for body in bodies], member_counts)),
        half=bodies[0].half,
        tile=np.concatenate(counted_on(tiles, tile_counts)).astype(np.int32),
    )
