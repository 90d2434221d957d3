"""The pressure on bulkheads. It is positive into the compartment that carries each.

A hull's bulkhead takes the liquids of the compartments on both its sides, and the sea wherever a
face of it is outside the hull. What presses a door goes to the nearest node on its edge.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from hullproof.app.analysis.pressures import liquid_head
from hullproof.cases.basis import Basis
from hullproof.cases.hull.panel import Point
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import DesignLoad, FaceLoad, Liquid
from hullproof.fem.arrays import Array, Mask
from hullproof.meshing.bulkhead import BulkheadMesh
from hullproof.meshing.mesh import Mesh

_SAMPLES = np.array([[4, 1, 1], [1, 4, 1], [1, 1, 4]]) / 6  # of a triangle's corners


def _at_run(liquid: Liquid, section: Section, run: float) -> Liquid:
    """Return a liquid in a loft's section at this run. Its corners follow the nearest points."""
    if not section.lofted:
        return liquid
    middle = np.concatenate([panel.points for panel in section.panels])
    there = np.concatenate([panel.cut(run).points for panel in section.panels])
    corners = np.array(liquid.outline)
    nearest = np.linalg.norm(corners[:, None] - middle, axis=-1).argmin(axis=1)
    moved = corners + (there - middle)[nearest]
    moved[corners[:, 0] == 0, 0] = 0.0
    return replace(liquid, outline=tuple(map(tuple, moved.tolist())))


def _heads(load: DesignLoad, section: Section, run: float, places: Array, side: int) -> Array:
    """Return (2, ...) that of a load's liquids in their own compartment, and in its neighbours."""
    heads = np.zeros((2, *places.shape[:-1]))
    for liquid in load.liquids:
        heads += liquid_head(load, _at_run(liquid, section, run), places, places, side)
    return heads


def _within(outlines: Sequence[Sequence[Point]], places: Array) -> Mask:
    found = np.zeros(places.shape[:-1], dtype=bool)
    for outline in outlines:
        found |= shapely.contains_xy(shapely.Polygon(outline), places[..., 0], places[..., 1])
    return found


def _of_face(face: FaceLoad, places: Array) -> Array:
    pressure = face.even + face.weight * np.maximum(face.level - places[..., 1], 0.0)
    return pressure * _within([face.outline], places) if face.outline else pressure


def _sea(mesh: Mesh, bulkhead: BulkheadMesh, load: DesignLoad, places: Array, side: int) -> Array:
    """Return the pressure of the sea, where it meets either face."""
    y, z = np.moveaxis(places, -1, 0)
    pressure = np.zeros_like(z)
    if load.sea:
        pressure += load.sea(load.upright_height(side * y, z, 0.0, load.draught))
    if load.water:
        pressure += load.water.pressure(np.array(mesh.layout.compartment.x[0] + bulkhead.x), z)
    own = bulkhead.bulkhead
    faces = _within(own.open_beyond, places).astype(float) - _within(own.open_here, places)
    return pressure * faces


def _in_a_hull(
    mesh: Mesh, basis: Basis, bulkhead: BulkheadMesh, load: DesignLoad, places: Array, side: int
) -> Array:
    """Return the pressure at places (..., 2) on a hull's bulkhead."""
    own = bulkhead.bulkhead
    pressure = -_heads(load, mesh.layout.section, own.run, places, side)[0]
    if basis.surroundings and basis.surroundings.aft and not own.is_forward:
        aft = basis.surroundings.aft[-1].layout
        if there := load.elsewhere.get(aft.compartment.name):
            pressure += _heads(there, aft.section, 1.0, places, side)[0]
    if (load.sea or load.water) and (own.open_here or own.open_beyond):
        pressure += _sea(mesh, bulkhead, load, places, side)
    for face in load.on_bulkheads:
        if face.bulkhead == own.name:
            pressure += _of_face(face, places)
    return pressure


def bulkhead_pressures(
    mesh: Mesh, basis: Basis, bulkhead: BulkheadMesh, load: DesignLoad, side: int
) -> Array:
    """Return (triangles,) the mean on each. In a module, it is of liquids alone."""
    corners = mesh.model.nodes[bulkhead.corners, 1:]
    if bulkhead.bulkhead.name:
        return _in_a_hull(mesh, basis, bulkhead, load, _SAMPLES @ corners, side).mean(axis=1)
    run = bulkhead.x / mesh.layout.length
    here, beside = _heads(load, mesh.layout.section, run, corners.mean(axis=1), side)
    return beside - here


def add_door_forces(
    forces: Array, mesh: Mesh, basis: Basis, loads: Sequence[DesignLoad], side: int
) -> None:
    """Add what presses every door to the forces (loads, nodes, 6)."""
    for bulkhead in mesh.hull_bulkheads:
        if not len(bulkhead.doorways):
            continue
        areas = shapely.area(shapely.polygons(bulkhead.doorways))
        for on_nodes, load in zip(forces, loads, strict=True):
            sampled = _in_a_hull(mesh, basis, bulkhead, load, _SAMPLES @ bulkhead.doorways, side)
            pushes = bulkhead.inward * areas * sampled.mean(axis=1)
            np.add.at(on_nodes[:, 0], bulkhead.door_bearers, pushes)
