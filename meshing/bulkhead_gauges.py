"""Where a hull's bulkhead is read on a fine mesh: its fields between their supports, and sag."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse

from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.bulkhead import BulkheadMesh, span_of
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plane_fits import fitted_planes

_SLOPE_REACH = 2.5  # times the distance from a triangle's centre to its farthest corner
_OFF_THE_LINE = 10.0  # a support that lies aside counts as this many times as far


class MeshedField(NamedTuple):
    """One field's shells, and (2, 2) from and to in y and z between the toes of its hats."""

    number: int
    shells: Indices
    clear: Array


class Chords(NamedTuple):
    """Nodes of one member, each between two supports.

    Attributes:
        nodes: (gauges, 3) its own, and its two supports.
        weights: (gauges, 3) of each one's displacement along the hull.
        beyond: (gauges, 3) whether each is on the other side of the hull.
    """

    member: int
    nodes: Indices
    weights: Array
    beyond: Mask
    span: float


def _clear_bounds(mesh: Mesh, bulkhead: BulkheadMesh) -> Array:
    """Return (fields, 2, 2) the bounds of each, less the bases of the members beside it."""
    bounds = bulkhead.framing.bounds
    clear = bounds.copy()
    for group, edges in bulkhead.framing.edges_on.items():
        clear += edges * mesh.layout.half_width(group) * np.array([1, -1])
    return np.where(np.diff(clear) > 0, clear, bounds.mean(axis=-1, keepdims=True))


def meshed_fields(mesh: Mesh, bulkhead: BulkheadMesh) -> Iterator[MeshedField]:
    """Yield each strake's part of each field."""
    clear = _clear_bounds(mesh, bulkhead)
    for region in bulkhead.regions:
        shells = mesh.shells_of(region)
        for number in np.unique(region.field).tolist():
            yield MeshedField(number, shells[region.field == number], clear[number])


def bulkhead_slopes(mesh: Mesh) -> tuple[sparse.csr_array, sparse.csr_array]:
    """Return the derivatives along the x and the y of each of `Mesh.bulkhead_shells`, among those.

    They are taken from values at the centres, and never across a support.
    """
    count = len(mesh.bulkhead_shells)
    along = sparse.csr_array((count, count))
    across = sparse.csr_array((count, count))
    for bulkhead in mesh.hull_bulkheads:
        for _, shells, _ in meshed_fields(mesh, bulkhead):
            corners = mesh.model.nodes[mesh.model.shell_corners[shells, :3], 1:]
            centres = corners.mean(axis=1)
            reach = _SLOPE_REACH * np.linalg.norm(corners - centres[:, None], axis=-1).max(axis=1)
            areas = shapely.area(shapely.polygons(corners))
            _, by_y, by_z = fitted_planes(centres, areas, centres, reach)
            own = sparse.eye_array(count, format="csr")[mesh.bulkhead_shells.searchsorted(shells)]
            along += own.T @ by_y @ own
            across += bulkhead.bulkhead.normal[0] * own.T @ by_z @ own
    return along, across


def _field_chords(mesh: Mesh, bulkhead: BulkheadMesh, number: int, shells: Indices) -> Chords:
    """Return a field's nodes, each with the nearest held ones to either side, its short way."""
    framing = bulkhead.framing
    corners = mesh.model.shell_corners[shells, :3]
    nodes = np.unique(corners)
    edges = np.sort(np.stack([corners, np.roll(corners, 1, axis=1)], axis=-1).reshape(-1, 2))
    edges, uses = np.unique(edges, axis=0, return_counts=True)
    rim = edges[uses == 1]
    middles = mesh.model.nodes[rim, 1:].mean(axis=1)
    crosses = framing.bounds[number, 0, 0] < 0
    is_held = ~shapely.dwithin(framing.free_edges, shapely.points(middles), SMALLEST)
    is_held &= ~(crosses & (middles[:, 0] == 0))
    held = np.unique(rim[is_held] if is_held.any() else rim)
    sides = np.repeat([1.0, -1.0][: 1 + crosses], len(held))
    held = np.tile(held, 1 + crosses)
    supports = mesh.model.nodes[held, 1:] * np.column_stack([sides, np.ones_like(sides)])
    way = int(framing.sizes[number].argmin())
    offsets = supports - mesh.model.nodes[nodes, None, 1:]
    along = offsets[..., way]
    distance = np.abs(along) + _OFF_THE_LINE * np.abs(offsets[..., 1 - way])
    ends = np.column_stack(
        [(distance + 1e9 * (sign * along < 0)).argmin(axis=1) for sign in (-1, 1)]
    )
    levers = np.abs(np.take_along_axis(along, ends, axis=1)) + 1e-6
    shares = levers[:, ::-1] / levers.sum(axis=1, keepdims=True)
    return Chords(
        member=int(mesh.owner[shells[0]]),
        nodes=np.column_stack([nodes, held[ends]]),
        weights=np.column_stack([np.ones(len(nodes)), -shares]) * framing.bulkhead.slant,
        beyond=np.column_stack([np.zeros(len(nodes), dtype=bool), sides[ends] < 0]),
        span=float(np.ptp(framing.bounds[number, way])),
    )


def _member_chords(mesh: Mesh) -> Iterator[Chords]:
    """Yield each span's nodes. A cantilever's sag is from its lower or its outer end."""
    for chain in mesh.chains:
        if not mesh.layout[chain.group].of_hull_bulkhead:
            continue
        span = span_of(mesh.layout, chain)
        is_level = mesh.layout[chain.group].kind == "stringers"
        crosses = is_level and span.start < 0
        first = chain.feet[-1 if crosses else 0]
        start = span.start if crosses else chain.stations[0]
        share = (chain.stations - start) / (chain.stations[-1] - start)
        if span.is_cantilever:
            share = np.full_like(share, is_level)
        count = len(share)
        yield Chords(
            member=mesh.member_numbers[chain.member],
            nodes=np.column_stack([chain.feet, np.tile([first, chain.feet[-1]], (count, 1))]),
            weights=np.column_stack([np.ones(count), share - 1, -share]) * max(span.slants),
            beyond=np.tile([False, crosses, False], (count, 1)),
            span=span.end - span.start,
        )


def bulkhead_chords(mesh: Mesh) -> Iterator[Chords]:
    """Yield those of every field and every span of a compartment's bulkheads."""
    for bulkhead in mesh.hull_bulkheads:
        shells = np.concatenate([mesh.shells_of(region) for region in bulkhead.regions])
        fields = np.concatenate([region.field for region in bulkhead.regions])
        for number in np.unique(fields).tolist():
            yield _field_chords(mesh, bulkhead, number, shells[fields == number])
    yield from _member_chords(mesh)
