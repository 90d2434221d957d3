"""A module as beams alone, at full breadth: a ring at each station, and what holds the rings up.

Frames and girders carry their effective plating, and lie on the line of the plating. Each straight
piece of plating is a deep beam in its own plane, clamped at the bulkheads. Where a panel has no
frame, a strip of it closes the ring. All is of one metal.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.hull.topology import Arm
from hullproof.cases.materials.net_sizes import Corrosion, net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import PlatedProfile, pillar_inertia
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.model import Beams, Model
from hullproof.fem.sections import BeamSection
from hullproof.meshing.builder import in_space
from hullproof.meshing.joints import face_of

_SLIGHT = 1e-6  # of a beam's stiffness in its plane, which it has out of that plane
_MODULUS_OVER_SHEAR = 2.6
# A plate floor that takes a frame's place is a bar this deep, in mm, and this many plates thick.
_FLOOR_DEPTH = 1000.0
_FLOOR_PLATES = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    """Beams in a row. With no `group` it is not judged.

    `stations` are girths on a ring, which has a `panel`; otherwise they are x, or a length.
    """

    side: int  # 1, or -1 in the mirror image
    stations: Array
    nodes: Indices
    beams: Indices
    clear: tuple[float, float]
    group: Group | None = None
    member: str = ""
    panel: Panel | None = None


@dataclass(frozen=True, eq=False)
class Grillage:
    model: Model
    lines: list[Line]


class _BeamRow(NamedTuple):
    ends: Indices
    section: int
    upright: Array


def carriers(layout: Layout) -> list[Group]:
    """Return the girders, and the longitudinals that frames rest on."""
    groups = [girder for girder in layout.of_kind("girder") if girder.role != "longitudinal"]
    for panel in layout.section.panels:
        sets = [layout[name] for name in carrying_order(layout, panel.name) if layout[name].present]
        for index, group in enumerate(sets):
            if group.kind == "longitudinals" and any(s.kind == "frames" for s in sets[index:]):
                groups.append(group)
    return groups


def _sides(copies: int) -> tuple[int, ...]:
    return (1, -1) if copies == 2 else (1,)


class _GrillageMaker:
    def __init__(
        self,
        layout: Layout,
        corrosion: Corrosion,
        beam_of: Callable[[Group], PlatedProfile],
        size: float,
    ) -> None:
        self.layout = layout
        self.corrosion = corrosion
        self.beam_of = beam_of
        self.size = size
        transverse = layout.of_kind("frames", "floors", "pillars")
        places = sorted(x for group in transverse for x in group.positions)
        self.stations = np.array([x for i, x in enumerate(places) if not among(x, places[:i])])
        self.along = np.array([0.0, *self.stations, layout.length])
        self.modulus = float(tabulate(layout.groups[0].scantling)["modulus"][0])
        self.nodes: dict[tuple[float, ...], int] = {}
        self.sections: dict[BeamSection, int] = {}
        self.rows: list[_BeamRow] = []
        self.beam_count = 0

    def _section(self, area: float, inertia: float, shear_area: float, name: str = "") -> int:
        """Return the number of a section that is stiff in one plane alone."""
        bending = self.modulus * inertia
        section = BeamSection(
            name=name,
            axial_stiffness=self.modulus * area,
            bending_stiffness_y=bending,
            bending_stiffness_z=_SLIGHT * bending,
            torsional_stiffness=_SLIGHT * bending,
            shear_stiffness_z=self.modulus / _MODULUS_OVER_SHEAR * shear_area,
        )
        return self.sections.setdefault(section, len(self.sections))

    def _member_section(self, group: Group) -> int:
        beam = self.beam_of(group)
        return self._section(beam.area.item(), beam.inertia.item(), beam.web_area.item(), group.id)

    def _add(
        self, x: Array | float, points: Array, side: int, section: int, up: Array, stations: Array
    ) -> Line:
        """Add beams through points (..., 2) of the section, which stand in the direction `up`."""
        places = np.column_stack(np.broadcast_arrays(x, side * points[..., 0], points[..., 1]))
        rounded = np.round(places, 3) + 0.0
        nodes = np.array([self.nodes.setdefault(tuple(at), len(self.nodes)) for at in rounded])
        ends = np.column_stack([nodes[:-1], nodes[1:]])
        self.rows.append(_BeamRow(ends, section, in_space(up) * [1, side, 1]))
        beams = self.beam_count + np.arange(len(ends))
        self.beam_count += len(ends)
        clear = (stations[0], stations[-1])
        return Line(side=side, stations=stations, nodes=nodes, beams=beams, clear=clear)

    def _girths(self, arm: Arm) -> Array:
        """Return the girths of an arm's nodes, with one at its middle and at each carrier."""
        start, end = arm.girths
        held = [
            at for g in carriers(self.layout) if g.panel == arm.panel.name for at in g.positions
        ]
        inside = (at for at in held if start + SMALLEST < at < end - SMALLEST)
        girths = [np.array([start])]
        for low, high in pairwise(np.unique([start, (start + end) / 2, end, *inside])):
            if high - low > 1e-3:
                girths.append(np.linspace(low, high, ceil((high - low) / self.size) + 1)[1:])
        return np.concatenate(girths)

    def _net_plating(self, panel: Panel) -> float:
        return float(thinned(self.layout.plating_thickness(panel.name), self.corrosion))

    def _unframed_section(self, arm: Arm, x: float, breadth: float) -> int:
        """Return what closes a ring where there is no frame: a floor, or a strip of plating."""
        depth = self._net_plating(arm.panel)
        width = breadth
        if among(x, floor_stations(self.layout, [arm.origin, arm.tip])):
            width = _FLOOR_PLATES * depth
            depth = _FLOOR_DEPTH
        return self._section(depth * width, width * depth**3 / 12, depth * width)

    def rings(self, arm: Arm) -> Iterator[Line]:
        """Yield one straight piece of every ring."""
        layout = self.layout
        panel = arm.panel
        girths = self._girths(arm)
        breadths = (self.along[2:] - self.along[:-2]) / 2
        for x, breadth in zip(self.stations, breadths, strict=True):
            sets = layout.on_panel(panel.name, "frames")
            group = next((group for group in sets if among(x, group.positions)), None)
            section = (
                self._member_section(group) if group else self._unframed_section(arm, x, breadth)
            )
            for side in _sides(panel.copies):
                line = self._add(x, panel.position(girths), side, section, arm.inward, girths)
                if group:
                    start = girths[0] + face_of(layout, arm.reversed, x)
                    end = girths[-1] - face_of(layout, arm, x)
                    member = layout.member_ids(group, [x])[0]
                    line = replace(line, group=group, member=member, clear=(start, end))
                yield replace(line, panel=panel)

    def plating(self, arm: Arm) -> Iterator[Line]:
        """Yield one straight piece of plating as a deep beam along the hull."""
        panel = arm.panel
        area = self._net_plating(panel) * arm.length
        section = self._section(area, area * panel.width**2 / 3, area)
        middle = panel.position(sum(arm.girths) / 2)
        for side in _sides(panel.copies):
            yield self._add(self.along, middle, side, section, arm.direction, self.along)

    def girders(self, group: Group) -> Iterator[Line]:
        """Yield a girder, or each longitudinal of a set that carries frames."""
        panel = self.layout.panel_under(group)
        for girth in group.positions or [panel.girth_of(group.at)]:
            point = panel.position(girth)
            up = self.layout.section.inward_at(group.at) if group.at else panel.inward(girth)
            member = self.layout.member_ids(group, [girth])[0]
            for side in _sides(2 if point[0] else 1):
                line = self._add(
                    self.along, point, side, self._member_section(group), up, self.along
                )
                yield replace(line, group=group, member=member)

    def pillars(self, group: Group) -> Iterator[Line]:
        """Yield each pillar of a row, on the nearest ring."""
        pillar = self.layout.fittings.pillar(group.id)
        ends = np.array(pillar.ends)
        profile = net(tabulate(group.scantling), self.corrosion)
        area, inertia = (value.item() for value in pillar_inertia(profile))
        across, up = ends[1] - ends[0]
        stations = np.array([0.0, pillar.length])
        names = self.layout.member_ids(group, group.positions)
        for x, name in zip(group.positions, names, strict=True):
            ring = self.stations[np.abs(self.stations - x).argmin()]
            section = self._section(area, inertia, area / 2, group.id)
            for side in _sides(pillar.copies):
                line = self._add(ring, ends, side, section, np.array([-up, across]), stations)
                yield replace(line, group=group, member=name)


def _require_rings(layout: Layout) -> None:
    """Refuse a module that is no row of whole rings of one shape."""
    frames = [group for group in layout.of_kind("frames") if group.present]
    if not frames:
        raise CaseError("the frame model needs frames, and this module has none")
    if layout.section.lofted:
        raise CaseError("points_forward: only the shell model can follow a lofted module")
    for opening in layout.fittings.openings:
        stations = (x for group in frames if group.panel == opening.panel for x in group.positions)
        if any(opening.cuts("frames", x) for x in stations):
            raise CaseError(
                f"openings.{opening.name}: it cuts frames, which only the shell model can follow"
            )


def _held(nodes: Array, lines: list[Line]) -> Mask:
    """Return the supports. Rings stay in their planes, but turn with what runs along the hull."""
    held = np.tile([True, False, False, False, True, True], (len(nodes), 1))
    for line in lines:
        if np.ptp(nodes[line.nodes, 0]) > 0:
            held[line.nodes, 4:] = False
    held[(nodes[:, 0] == 0) | (nodes[:, 0] == nodes[:, 0].max())] = True
    return held


def grillage_of(
    layout: Layout, corrosion: Corrosion, beam_of: Callable[[Group], PlatedProfile], size: float
) -> Grillage:
    """Return the beam model. `beam_of` gives a frame or a girder with its effective plating."""
    _require_rings(layout)
    maker = _GrillageMaker(layout, corrosion, beam_of, size)
    lines: list[Line] = []
    for panel in layout.section.panels:
        for index in range(len(panel.points) - 1):
            arm = Arm(panel, index, index + 1)
            lines += maker.rings(arm)
            lines += maker.plating(arm)
    for group in carriers(layout):
        lines += maker.girders(group)
    for group in layout.of_kind("pillars"):
        lines += maker.pillars(group)
    nodes = np.array(list(maker.nodes))
    counts = [len(row.ends) for row in maker.rows]
    beams = Beams(
        np.concatenate([row.ends for row in maker.rows]),
        np.repeat([row.section for row in maker.rows], counts),
        np.repeat([row.upright for row in maker.rows], counts, axis=0),
    )
    model = Model(nodes, beams=beams, beam_sections=list(maker.sections), held=_held(nodes, lines))
    return Grillage(model, lines)
