"""Joins the meshes of two compartments node to node, though each has a grid of its own.

Where they meet, one side leads. Each node of the other moves to the nearest leading node on its
panel. A shell whose edge then passes leading nodes becomes a fan of triangles that has them all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.model import Beams, Model, Shells
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plating import ABSENT

# By panel, its nodes in one end section, in order of girth.
Seams = Mapping[str, Indices]

AFT = 0
FORWARD = -1

_REACH = 0.6  # of the leading side's longest edge: a node that is further from it stays free
_TOUCHING = 1.0  # mm
_NO_AREA = 1e-5  # of the square of a triangle's longest edge


def seams_of(mesh: Mesh, end: int) -> dict[str, Indices]:
    """Return the lines at one end along which the next compartment may be joined."""
    rows = {name: sheet.nodes[end] for name, sheet in mesh.sheets.items()}
    seams = {name: row for name, row in rows.items() if (row != ABSENT).any()}
    for bulkhead in mesh.hull_bulkheads:
        if (bulkhead.x > 0) == (end == FORWARD):
            seams = dict(bulkhead.seams) | seams
    return seams


def nodes_in(seams: Seams) -> Indices:
    nodes = np.unique(np.concatenate(list(seams.values())))
    return nodes[nodes != ABSENT]


def renumbered(seams: Seams, numbers: Indices) -> dict[str, Indices]:
    return {name: np.where(row == ABSENT, ABSENT, numbers[row]) for name, row in seams.items()}


def _directions(model: Model) -> Array:
    """Return (shells, 3) the material direction of each, which a hull's mesh always gives."""
    given = [shells.direction for shells in (model.quads, model.triangles) if len(shells)]
    return np.concatenate([np.zeros((0, 3)), *(each for each in given if each is not None)])


def _with_shells(model: Model, corners: Indices, like: Indices) -> tuple[Model, Indices]:
    """Return the model with other shells, and for each of them the old one that it is like.

    A triangle repeats the last of its `corners` (shells, 4).
    """
    is_quad = corners[:, 2] != corners[:, 3]
    sections = model.shell_sections[like]
    directions = _directions(model)[like]
    changed = replace(
        model,
        quads=Shells(corners[is_quad], sections[is_quad], directions[is_quad]),
        triangles=Shells(corners[~is_quad, :3], sections[~is_quad], directions[~is_quad]),
    )
    return changed, np.concatenate([like[is_quad], like[~is_quad]])


def _some_beams(beams: Beams, chosen: Mask, numbers: Indices) -> Beams:
    ends = numbers[beams.nodes[chosen]]
    return Beams(ends, beams.section[chosen], beams.orientation[chosen], beams.offsets[chosen])


def part_of(model: Model, shells: Mask, beams: Mask, links: Mask) -> tuple[Model, Indices]:
    """Return a model of some elements and links, and the number in it of each node, or `ABSENT`."""
    tables = (model.shell_corners[shells], model.beams.nodes[beams], model.rigid_links[links])
    used = np.unique(np.concatenate([table.ravel() for table in tables]))
    numbers = np.full(len(model.nodes), ABSENT)
    numbers[used] = np.arange(len(used))
    shelled, _ = _with_shells(model, numbers[tables[0]], np.flatnonzero(shells))
    part = Model(
        model.nodes[used],
        quads=shelled.quads,
        triangles=shelled.triangles,
        beams=_some_beams(model.beams, beams, numbers),
        laminates=model.laminates,
        beam_sections=model.beam_sections,
        rigid_links=numbers[tables[2]],
    )
    return part, numbers


def without_spare_nodes(model: Model) -> tuple[Model, Indices]:
    """Return what `part_of` does, for all of a model."""
    counts = (model.shell_count, len(model.beams), len(model.rigid_links))
    shells, beams, links = (np.ones(count, dtype=bool) for count in counts)
    return part_of(model, shells, beams, links)


def side_by_side(models: Sequence[Model]) -> tuple[Model, Indices]:
    """Return one model that has the nodes and the beams of all these in turn, still unjoined.

    The second result gives each of its shells' number, were theirs counted in turn too.
    """

    def starts(counts: list[int]) -> Indices:
        return np.cumsum([0, *counts[:-1]])

    nodes = starts([len(model.nodes) for model in models])
    laminates = starts([len(model.laminates) for model in models])
    sections = starts([len(model.beam_sections) for model in models])
    corners = np.concatenate([m.shell_corners + n for m, n in zip(models, nodes, strict=True)])
    as_quads = Shells(
        corners,
        np.concatenate([m.shell_sections + n for m, n in zip(models, laminates, strict=True)]),
        np.concatenate([_directions(model) for model in models]),
    )
    beams = Beams(
        np.concatenate([m.beams.nodes + n for m, n in zip(models, nodes, strict=True)]),
        np.concatenate([m.beams.section + n for m, n in zip(models, sections, strict=True)]),
        np.concatenate([model.beams.orientation for model in models]),
        np.concatenate([model.beams.offsets for model in models]),
    )
    whole = Model(
        np.concatenate([model.nodes for model in models]),
        quads=as_quads,
        beams=beams,
        laminates=[each for model in models for each in model.laminates],
        beam_sections=[each for model in models for each in model.beam_sections],
        rigid_links=np.concatenate([m.rigid_links + n for m, n in zip(models, nodes, strict=True)]),
    )
    return _with_shells(whole, corners, np.arange(len(corners)))


class Zipped(NamedTuple):
    """A model whose seams are joined. It has all its old nodes, and then the fans' centres.

    Attributes:
        targets: (old nodes,) the node that has taken each one's place.
        shells: (shells,) the old shell that each is a part of.
        beams: (old beams,) whether each is kept. One whose ends have met is not.
    """

    model: Model
    targets: Indices
    shells: Indices
    beams: Mask


def _nearest_on(places: Array, row: Indices, leading: Indices) -> Indices:
    """Return where in the `leading` row each node of a row is joined, or `ABSENT`."""
    there = places[leading]
    is_edge = (leading[1:] != ABSENT) & (leading[:-1] != ABSENT)
    longest = np.linalg.norm(np.diff(there, axis=0), axis=1)[is_edge].max(initial=0.0)
    distances = np.linalg.norm(places[row, None] - there, axis=-1)
    distances[:, leading == ABSENT] = np.inf
    is_near = distances.min(axis=1) <= _REACH * longest + _TOUCHING
    return np.where(is_near & (row != ABSENT), distances.argmin(axis=1), ABSENT)


def _meeting(
    places: Array, led: Seams, leading: Seams
) -> tuple[Indices, dict[tuple[int, int], list[int]]]:
    """Return each node's target, and by edge of the led side the leading nodes that it passes."""
    targets = np.arange(len(places))
    passed = {}
    for name in (name for name in led if name in leading):
        row = led[name]
        nearest = _nearest_on(places, row, leading[name])
        is_joined = nearest != ABSENT
        targets[row[is_joined]] = leading[name][nearest[is_joined]]
        for edge in np.flatnonzero(is_joined[1:] & is_joined[:-1] & (np.diff(nearest) > 1)):
            between = leading[name][nearest[edge] + 1 : nearest[edge + 1]]
            first, last = row[edge : edge + 2].tolist()
            passed[first, last] = between[between != ABSENT].tolist()
            passed[last, first] = passed[first, last][::-1]
    return targets, passed


def _has_area(places: Array, corners: Indices) -> Mask:
    points = places[corners]
    doubled = np.cross(points[:, 2] - points[:, 0], points[:, 3] - points[:, 1])
    edges = points - np.roll(points, 1, axis=1)
    return np.linalg.norm(doubled, axis=1) > _NO_AREA * (edges**2).sum(axis=-1).max(axis=1)


def zipped(model: Model, led: Seams, leading: Seams) -> Zipped:
    """Return the model with the `led` seams joined to the `leading` ones, panel by panel."""
    targets, passed = _meeting(model.nodes, led, leading)
    corners = model.shell_corners
    on_a_seam = np.isin(corners, nodes_in(led))
    has_an_edge_there = (on_a_seam & np.roll(on_a_seam, 1, axis=1)).any(axis=1)
    centres: list[Array] = []
    made: list[list[int]] = []
    like = np.flatnonzero(~has_an_edge_there).tolist()
    for shell in np.flatnonzero(has_an_edge_there).tolist():  # one row of shells
        old = list(dict.fromkeys(corners[shell].tolist()))
        edges = zip(old, [*old[1:], old[0]], strict=True)
        path = [node for edge in edges for node in (int(targets[edge[0]]), *passed.get(edge, ()))]
        rim = list(dict.fromkeys(path))
        if len(path) > len(old) and len(rim) > 2:
            centre = len(model.nodes) + len(centres)
            centres.append(model.nodes[targets[old]].mean(axis=0))
            made += [[rim[index - 1], node, centre, centre] for index, node in enumerate(rim)]
            like += [shell] * len(rim)
        elif len(rim) > 2:
            made.append([*rim, rim[-1]][:4])
            like.append(shell)
    places = np.concatenate([model.nodes, np.reshape(centres, (-1, 3))])
    every = np.concatenate([targets[corners[~has_an_edge_there]], np.reshape(made, (-1, 4))])
    every = every.astype(np.intp)
    is_kept = _has_area(places, every)
    shelled, shells = _with_shells(model, every[is_kept], np.array(like, np.intp)[is_kept])
    beams = np.ptp(targets[model.beams.nodes], axis=1) > 0
    joined = Model(
        places,
        quads=shelled.quads,
        triangles=shelled.triangles,
        beams=_some_beams(model.beams, beams, targets),
        laminates=model.laminates,
        beam_sections=model.beam_sections,
        rigid_links=targets[model.rigid_links],
    )
    return Zipped(joined, targets, shells, beams)


def carried_over(forces: Array, old: Array, targets: Indices, new: Array) -> Array:
    """Return forces (cases, nodes, 6) at the `old` places as they act on the `new` ones.

    Each goes to its target, with the moment of the step between the two.
    """
    moved = forces.copy()
    moved[..., 3:] += np.cross(old - new[targets], forces[..., :3])
    there = np.zeros((len(forces), len(new), 6))
    np.add.at(there.transpose(1, 0, 2), targets, moved.transpose(1, 0, 2))
    return there
