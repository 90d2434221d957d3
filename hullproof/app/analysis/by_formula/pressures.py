"""The pressures of a ship's load cases, and their nodal forces. `side` is 1 for y >= 0 and -1 for its mirror image."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from hullproof.cases.basis import Basis
from hullproof.cases.hull.panel import Panel
from hullproof.cases.loads import DesignLoad, Liquid, Patch
from hullproof.fem.arrays import Array
from hullproof.meshing.mesh import ShipMesh
from hullproof.meshing.plating import Sheet

SIDES = (1, -1)

_polygon = lru_cache(maxsize=64)(shapely.Polygon)


def _head(load: DesignLoad, liquid: Liquid, probes: Array, points: Array, side: int) -> Array:
    """(2, points) in the judged module and in its neighbours, where the probes lie in the liquid's space."""
    inside = shapely.contains_xy(_polygon(liquid.outline), *probes.T)
    if (side < 0 and not liquid.both_sides) or not inside.any():
        return np.zeros((2, len(points)))
    inner, outer = min(y for y, _ in liquid.outline), max(y for y, _ in liquid.outline)
    height = load.upright_height(
        side * points[:, 0],
        points[:, 1],
        -outer if liquid.crosses or side < 0 else inner,
        liquid.level,
    )
    return np.outer(
        (liquid.here, liquid.beside),
        liquid.weight * np.maximum(liquid.level - height, 0.0) * inside,
    )


def panel_pressure(basis: Basis, load: DesignLoad, panel: Panel, girths: Array, side: int) -> Array:
    """(2, girths) inward, in the judged module and its neighbours. A panel in the centre plane has a face a side."""
    points, inward = panel.position(girths), panel.inward(girths)
    outside: Array = np.zeros(len(girths))
    if load.sea and panel.name in basis.wetted:
        outside = load.sea(
            load.upright_height(side * points[:, 0], points[:, 1], 0.0, load.draught)
        )
    stowed = load.stowed.get(panel.name, 0.0) * np.clip(-2 * inward[:, 1], -1, 1)
    if panel.name in load.weather:
        outside = np.maximum(np.maximum(outside, load.weather[panel.name]), stowed)
    else:
        outside = outside + stowed
    if side > 0 or not (load.one_side or panel.on_centreline):
        outside = outside + load.pressures.get(panel.name, 0.0)
    heads = (
        sign * _head(load, liquid, points - 2 * sign * inward, points, side)
        for liquid in load.liquids
        for sign in (1, -1)
    )
    return np.tile(outside, (2, 1)) + sum(heads)


def patches_on(load: DesignLoad, panel: Panel, side: int) -> list[Patch]:
    return [
        p
        for p in load.patches
        if p.panel == panel.name and (side > 0 or not (load.one_side or panel.on_centreline))
    ]


def shares_of(lines: Array, extent: tuple[float, float]) -> Array:
    """(2, cells) the length of a stretch that falls to each cell's first and last node, by the lever rule."""
    low, high = np.clip(extent[0], lines[:-1], lines[1:]), np.clip(extent[1], lines[:-1], lines[1:])
    lever = ((low + high) / 2 - lines[:-1]) / np.diff(lines)
    return (high - low) * np.array([1 - lever, lever])


@dataclass(frozen=True, eq=False)
class Loading:
    """For each side and load case.

    Attributes:
        forces: (2, cases, nodes, 3).
        judged: (2, cases, 3) the sum of those on the judged module's hull.
        pressure: (2, cases, shells) net, without patches; on a panel in the centre plane, of both faces.
    """

    forces: Array
    judged: Array
    pressure: Array


def _spread(sheet: Sheet, corners: Array, nodes: int) -> Array:
    """(nodes, 3) from the inward forces (2, 2, rows, columns) at each corner of each cell."""
    inward, forces = (
        sheet.panel.inward((sheet.girth[1:] + sheet.girth[:-1]) / 2),
        np.zeros((nodes, 3)),
    )
    rows, columns = corners.shape[2:]
    bearers = np.array(
        [[sheet.bearers[i : i + rows, j : j + columns] for j in (0, 1)] for i in (0, 1)]
    ).ravel()
    for axis in (0, 1):
        forces[:, axis + 1] = np.bincount(bearers, (corners * inward[:, axis]).ravel(), nodes)
    return forces


def loading_of(mesh: ShipMesh, basis: Basis, areas: Array) -> Loading:
    """`areas` are those of the shells."""
    model, length = mesh.model, mesh.layout.length
    forces, judged = (
        np.zeros((2, len(basis.loads), len(model.nodes), 3)),
        np.zeros((2, len(basis.loads), 3)),
    )
    pressure = np.zeros((2, len(basis.loads), model.shell_count), dtype=np.float32)
    for sheet in mesh.sheets.values():
        panel, middles, present = (
            sheet.panel,
            (sheet.girth[1:] + sheet.girth[:-1]) / 2,
            sheet.quads >= 0,
        )
        beyond = (sheet.x[1:] < 1e-3) | (sheet.x[:-1] > length - 1e-3)
        area, inward = np.outer(np.diff(sheet.x), np.diff(sheet.girth)), panel.inward(middles)
        for number, load in enumerate(basis.loads):
            faces = [
                panel_pressure(basis, load, panel, middles, side)[beyond.astype(int)]
                for side in SIDES
            ]
            for index, (side, face) in enumerate(zip(SIDES, faces, strict=True)):
                corners = np.tile(face * area / 4, (2, 2, 1, 1))
                for patch in patches_on(load, panel, side):
                    corners += patch.pressure * np.einsum(
                        "ar,bc->abrc",
                        shares_of(sheet.x, patch.x),
                        shares_of(sheet.girth, patch.girth),
                    )
                if corners.any():
                    forces[index, number] += _spread(sheet, corners, len(model.nodes))
                    judged[index, number, 1:] += corners[:, :, ~beyond].sum(axis=(0, 1, 2)) @ inward
                pressure[index, number, sheet.quads[present]] = (
                    face - faces[1 - index] * panel.on_centreline
                )[present]
    if bulkhead := mesh.bulkhead:
        shells, centres = (
            bulkhead.triangles + len(model.quads),
            model.nodes[bulkhead.corners].mean(axis=1)[:, 1:],
        )
        for number, load in enumerate(basis.loads):
            for index, side in enumerate(SIDES):
                inner, outer = np.zeros((2, len(centres))) + sum(
                    _head(load, liquid, centres, centres, side) for liquid in load.liquids
                )
                pressure[index, number, shells] = outer - inner
                np.add.at(
                    forces[index, number, :, 0],
                    bulkhead.corners,
                    ((outer - inner) * areas[shells] / 3)[:, None],
                )
    return Loading(forces, judged, pressure)
