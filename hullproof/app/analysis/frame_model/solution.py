"""The grillage of a module under the local loads: its displacements, and its beams' forces."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.pressures import (
    even_pressure,
    field_pressure,
    lever_shares,
    patches_on,
)
from hullproof.cases.basis import Basis
from hullproof.cases.criteria import working_beam
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plate_under
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import bay_lines
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import thinned
from hullproof.fem.arrays import Array
from hullproof.fem.assembly import Assembly
from hullproof.meshing.grillage import Grillage, Line, grillage_of
from hullproof.meshing.lines import middles
from hullproof.meshing.metal import net_profile

_SAME_STATION = 1  # mm


class BeamSizes(NamedTuple):
    """A group's net profile and plating, its least effective breadth and its longest span."""

    profile: Table
    thickness: Array
    breadth: Array
    length: Array

    @classmethod
    def of(cls, layout: Layout, basis: Basis, group: Group) -> "BeamSizes":
        spans = members_of(layout, group)
        return cls(
            profile=net_profile(group, basis.corrosion),
            thickness=thinned(plate_under(layout, group)["thickness"], basis.corrosion),
            breadth=np.array(min(basis.by_formula.attached(each).min() for each in spans)),
            length=np.array(max(each.length.max() for each in spans)),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class FrameSolution:
    """`loads`, `moved` and `reactions` are (cases, nodes, 6), and `forces` (cases, beams, 2, 6)."""

    layout: Layout
    basis: Basis
    grillage: Grillage
    loads: Array
    moved: Array
    reactions: Array
    forces: Array
    unknowns: int

    def along(self, line: Line) -> tuple[Array, Array]:
        """Return the stations at both ends of each beam, and the forces (cases, stations, 6)."""
        stations = np.column_stack([line.stations[:-1], line.stations[1:]]).ravel()
        return stations, self.forces[:, line.beams].reshape(len(self.forces), -1, 6)


def _ring_loads(
    layout: Layout, basis: Basis, panel: Panel, line: Line, rings: Array, x: float
) -> Array:
    """Return (cases, 2, beams) the inward force at both ends of each beam of the ring at x."""
    held = bay_lines(layout, panel)
    if len(held) == 2:  # a panel with no frames hands its load to the rings of the others
        held = rings
    is_here = np.abs(held - x) < _SAME_STATION

    def carried(extent: tuple[float, float]) -> float:
        """Return the length of a stretch of the hull that this ring carries."""
        first, last = lever_shares(held, extent)
        return float(first @ is_here[:-1] + last @ is_here[1:])

    girths = middles(line.stations)
    points = panel.position(girths)
    breadth = carried((0.0, layout.length))
    faces = {1: 1, -1: -1} if panel.on_centreline else {line.side: 1}
    loads = np.zeros((len(basis.loads), 2, len(girths)))
    for number, load in enumerate(basis.loads):
        for side, sign in faces.items():
            pressure = field_pressure(basis, load, panel, girths, points, side)[0]
            pressure += even_pressure(load, panel, side)
            loads[number] += sign * pressure * breadth * np.diff(line.stations) / 2
            for patch in patches_on(load, panel, side):
                across = lever_shares(line.stations, patch.girth)
                loads[number] += sign * patch.pressure * carried(patch.x) * across
    return loads


def solve_frames(layout: Layout, basis: Basis, element_size: float) -> FrameSolution:
    """Return the solution with beams of this length at most."""
    beam_of = cache(lambda group: working_beam(*BeamSizes.of(layout, basis, group)))
    grillage = grillage_of(layout, basis.corrosion, beam_of, element_size)
    model = grillage.model
    rings = np.unique(model.nodes[:, 0])
    loads = np.zeros((len(basis.loads), len(model.nodes), 6))
    at_ends = np.zeros((len(basis.loads), len(model.beams), 2))
    for line in grillage.lines:
        if line.panel:
            x = model.nodes[line.nodes[0], 0]
            inward = _ring_loads(layout, basis, line.panel, line, rings, x)
            at_ends[:, line.beams] = inward.transpose(0, 2, 1)
            for end, nodes in enumerate((line.nodes[:-1], line.nodes[1:])):
                loads[:, nodes, :3] += inward[:, end, :, None] * model.beams.orientation[line.beams]
    assembly = Assembly(model, survey=False)
    system = assembly.factorise()
    moved = system.solve(loads)
    forces = (assembly.beam_forces @ moved.reshape(len(moved), -1).T).T.reshape(
        len(moved), -1, 2, 6
    )
    forces[..., 2] += at_ends * [1, -1]  # the shear at the very ends, with the load between them
    return FrameSolution(
        layout=layout,
        basis=basis,
        grillage=grillage,
        loads=loads,
        moved=moved,
        reactions=system.reactions(moved, loads),
        forces=forces,
        unknowns=len(system.free),
    )
