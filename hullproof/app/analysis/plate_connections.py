"""Plates that serve as webs: a metal floor at its slots, and a plate on whose edge a pillar stands.

Each is judged as a web with no flange. Its thickness is sized for its own stresses, so the search
is simply told which connections it then needs.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullproof.app.analysis.solution import Solution
from hullproof.cases.connections import metal
from hullproof.cases.connections.criteria import MARGIN, WebCriterion, WebLimits, worst_of
from hullproof.cases.hull.connection_parts import slot_shape
from hullproof.cases.hull.members import Connections, Group
from hullproof.cases.hull.plate_sites import floor_slots, plate_bearings
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array

_SEATS = np.arange(4.0, 41.0)  # mm: the thicknesses that are tried


class JudgedSites(NamedTuple):
    """Criteria (states, sites), and each site's member, place and any written load's name."""

    criteria: list[WebCriterion]
    positions: Array
    places: Array
    written: tuple[str, ...] = ()


class JudgedPlate(NamedTuple):
    sites: JudgedSites
    needed: Connections


def _as_web(plate: Group, depth: Array, limits: WebLimits) -> Table:
    """Return a plate as webs of these depths."""
    table = tabulate(plate.scantling)
    web = thinned(table["thickness"], limits.corrosion)
    nothing = np.zeros(1)
    return table | {"web": web, "web_height": depth, "flange": nothing, "flange_width": nothing}


def _mean_shear_strain(solution: Solution, floors: Group, samples: Array, up: Array) -> Array:
    """Return (states, slots) over sections through `samples` (slots, 5, 3), along `up` (slots, 2).

    A floor's shells have their x across the hull, and their y upward or downward.
    """
    model = solution.mesh.model
    shells = np.flatnonzero(solution.mesh.elements_in([floors.id]))
    corners = model.nodes[model.shell_corners[shells]]
    _, nearest = KDTree(corners[:, :3].mean(axis=1)).query(samples)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    rows = (8 * shells[nearest, None] + np.arange(3)).ravel()
    moved = solution.displacements.reshape(len(solution.states), -1)
    strains = (solution.assembly.centre_strains[rows] @ moved.T).T.reshape(-1, *nearest.shape, 3)
    across, upward, shear = np.moveaxis(strains, -1, 0)
    cosine, sine = up.T[..., None]
    turned = 2 * (upward - across) * cosine * sine
    return (turned + np.sign(normals[nearest, 0]) * shear * (cosine**2 - sine**2)).mean(axis=-1)


def judged_floors(
    solution: Solution,
    floors: Group,
    limits: WebLimits,
    reactions: Callable[[str, Array], Array],
) -> Iterator[JudgedPlate]:
    """Yield the criteria at the slots of floors, for each set that passes through them.

    `reactions` gives (states, places) the force that a set hands on at each of these places.
    """
    layout = solution.layout
    alike = (
        None
        if layout.section.lofted or any(g.x for g in layout.groups)
        else floor_slots(layout, floors)
    )
    found = [
        (x, slot) for x in floors.positions for slot in alike or floor_slots(layout, floors, x)
    ]
    for passing in dict.fromkeys(slot.group for _, slot in found):
        stations, slots = zip(*(each for each in found if each[1].group == passing), strict=True)
        x = np.array(stations)
        places = np.column_stack([x, [slot.foot for slot in slots]])
        samples = np.insert(np.array([slot.samples for slot in slots]), 0, x[:, None], axis=-1)
        web = _as_web(floors, np.array([slot.depth for slot in slots]), limits)
        strain = _mean_shear_strain(
            solution, floors, samples, np.array([slot.up for slot in slots])
        )
        shear = strain * web["modulus"] / (2 + 2 * web["poisson"]) * web["web"] * web["web_height"]
        shape = slot_shape(layout[passing])
        # What the far slot takes is gone from the section before this one is cut.
        web["web_height"] = web["web_height"] - np.array([slot.cut for slot in slots]) + shape.depth
        loads = (shear, reactions(passing, places), shape)
        when_open = metal.slot_criteria(*loads, web | {"collars": np.zeros(1)}, limits)
        collars = np.array([float(floors.connections.collars)])
        criteria = metal.slot_criteria(*loads, web | {"collars": collars}, limits)
        needed = Connections(collars=bool(MARGIN * worst_of(when_open).max() > 1))
        yield JudgedPlate(JudgedSites(criteria, x, places), needed)


def judged_bearings(
    solution: Solution,
    pillars: Group,
    limits_of: Callable[[Group], WebLimits],
    thrust: Callable[[float], Array],
) -> Iterator[JudgedPlate]:
    """Yield the criteria of each plate that a pillar stands on. `thrust` is (states,), by x.

    The plate is taken to be at the limit of its own stress.
    """
    layout = solution.layout
    size = np.array([pillars.profile.height])
    nothing = np.zeros(1)
    loads = dict.fromkeys(("on_flange", "through", "turn", "kink"), nothing)
    loads |= dict.fromkeys(("beyond", "beside", "sways"), nothing)
    loads |= {"bearing": size, "least_bar": size / 2, "loaded": np.ones(1), "written": np.ones(1)}
    for bearing in plate_bearings(layout, pillars):
        plate = layout[bearing.plate]
        limits = limits_of(plate)
        web = _as_web(plate, np.array([bearing.depth]), limits) | {"knees": nothing}
        panels = layout.section.panels_through(bearing.point)
        gross = min(layout.plating_thickness(panel.name) for panel in panels)
        plating = thinned(gross, limits.corrosion)
        force = thrust(bearing.x)[:, None]
        loaded = loads | {"force": force, "moment": np.zeros_like(force)}
        seats = np.array([0.0, *_SEATS[plate.plating.thickness <= _SEATS]])
        tried = metal.joint_criteria(loaded, web | {"seats": seats[:, None, None]}, plating, limits)
        is_sound = MARGIN * worst_of(tried).max(axis=-1) <= 1
        is_sound[-1] = True
        own = web | {"seats": np.array([pillars.connections.seats])}
        criteria = metal.joint_criteria(loaded, own, plating, limits)
        point = layout.section.cut(bearing.x / layout.length).points[bearing.point]
        sites = JudgedSites(criteria, np.array([bearing.x]), np.array([(bearing.x, *point)]))
        yield JudgedPlate(sites, Connections(seats=float(seats[is_sound.argmax()])))
