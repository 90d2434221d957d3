"""The pressure on bulkheads. It is positive into the compartment that carries each.

A hull's bulkhead takes the liquids of the compartments on both its sides, and the sea wherever a
face of it is outside the hull. What presses a door goes to the nearest node on its edge.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from hullproof.app.analysis.pressures import SIDES, liquid_head
from hullproof.cases.basis import Basis
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Point
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import KPA_PER_MPA, DesignLoad, FaceLoad, Liquid
from hullproof.fem.arrays import Array, Mask
from hullproof.meshing.bulkhead import BulkheadMesh
from hullproof.meshing.mesh import Mesh

_SAMPLES = np.array([[4, 1, 1], [1, 4, 1], [1, 1, 4]]) / 6  # of a triangle's corners
_INSIDE = 3.0  # mm from a bulkhead's edge: on the very edge, a tank's outline is in doubt
_PROBES_ACROSS = 9  # and up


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


def _sea(layout: Layout, own: Bulkhead, load: DesignLoad, places: Array, side: int) -> Array:
    """Return the pressure of the sea, where it meets either face."""
    y, z = np.moveaxis(places, -1, 0)
    pressure = np.zeros_like(z)
    if load.sea:
        pressure += load.sea(load.upright_height(side * y, z, 0.0, load.draught))
    if load.water:
        pressure += load.water.pressure(np.array(layout.compartment.x[own.is_forward]), z)
    faces = _within(own.open_beyond, places).astype(float) - _within(own.open_here, places)
    return pressure * faces


def _in_a_hull(
    layout: Layout, basis: Basis, own: Bulkhead, load: DesignLoad, places: Array, side: int
) -> Array:
    """Return the pressure at places (..., 2) on a hull's bulkhead."""
    pressure = -_heads(load, layout.section, own.run, places, side)[0]
    aft = None if own.is_forward else basis.next_aft
    if aft and (there := load.elsewhere.get(aft.compartment.name)):
        pressure += _heads(there, aft.section, 1.0, places, side)[0]
    if (load.sea or load.water) and (own.open_here or own.open_beyond):
        pressure += _sea(layout, own, load, places, side)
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
        places = _SAMPLES @ corners
        return _in_a_hull(mesh.layout, basis, bulkhead.bulkhead, load, places, side).mean(axis=1)
    run = bulkhead.x / mesh.layout.length
    here, beside = _heads(load, mesh.layout.section, run, corners.mean(axis=1), side)
    return beside - here


def _probes(bulkhead: Bulkhead) -> Array:
    """Return (places, 2) just inside a bulkhead's edges, and all over it."""
    inside = shapely.Polygon(bulkhead.outline).buffer(-_INSIDE)
    left, bottom, right, top = inside.bounds
    lines = np.linspace((left, bottom), (right, top), _PROBES_ACROSS).T
    grid = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    return np.vstack([shapely.get_coordinates(inside), grid[_within([bulkhead.outline], grid)]])


def greatest_on_bulkheads(
    layout: Layout, basis: Basis, loads: Sequence[DesignLoad]
) -> dict[str, float]:
    """Return by name the most that any of these loads presses each bulkhead of a hull, in kPa."""
    found = {}
    for bulkhead in layout.fittings.hull_bulkheads:
        everywhere = _probes(bulkhead)
        greatest = 0.0
        for load, side in product(loads, SIDES):
            parts = (shapely.Polygon(face.outline) for face in load.on_bulkheads if face.outline)
            within = [part.representative_point().coords for part in parts]
            pressures = _in_a_hull(
                layout, basis, bulkhead, load, np.vstack([everywhere, *within]), side
            )
            greatest = max(greatest, float(np.abs(pressures).max()))
        if greatest:
            found[bulkhead.name] = KPA_PER_MPA * greatest
    return found


def add_door_forces(
    forces: Array, mesh: Mesh, basis: Basis, loads: Sequence[DesignLoad], side: int
) -> None:
    """Add what presses every door to the forces (loads, nodes, 6)."""
    for bulkhead in mesh.hull_bulkheads:
        if not len(bulkhead.doorways):
            continue
        own = bulkhead.bulkhead
        areas = shapely.area(shapely.polygons(bulkhead.doorways))
        for on_nodes, load in zip(forces, loads, strict=True):
            places = _SAMPLES @ bulkhead.doorways
            sampled = _in_a_hull(mesh.layout, basis, own, load, places, side)
            pushes = np.outer(areas * own.slant * sampled.mean(axis=1), own.normal)
            np.add.at(on_nodes[:, :3], bulkhead.door_bearers, pushes)
