"""A steel module as beams alone, at full breadth: a ring at each station, and along the hull what holds the rings up.

Frames and girders carry their effective plating, and lie on the line of the plating. Each straight piece of plating is
a deep beam in its own plane, clamped at the bulkheads. Where a panel has no frame, a strip of it closes the ring.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from math import ceil

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.hull.topology import Arm
from hullproof.cases.materials.net_sizes import Corrosion, net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import PlatedProfile, pillar_inertia
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.model import Beams, Model
from hullproof.fem.sections import BeamSection
from hullproof.meshing.joints import faces_of

_SLIGHT = 1e-6  # of a beam's stiffness in its plane, out of that plane
_FLOOR_DEPTH = 1000.0  # mm of plate floor that stands for it, where it takes a frame's place


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    """Beams in a row. With no `group` it is not judged. `stations` are girths on a ring, and otherwise x or length."""

    group: Group | None
    member: str
    panel: Panel | None  # of a ring
    side: int
    stations: Array
    nodes: Indices
    beams: Indices
    clear: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Grillage:
    model: Model
    lines: list[Line]


def carriers(layout: Layout) -> list[Group]:
    """The girders, and the longitudinals that frames rest on."""
    found = [
        group for group in layout.groups if group.kind == "girder" and group.role != "longitudinal"
    ]
    for panel in layout.section.panels:
        sets = [layout[name] for name in carrying_order(layout, panel.name) if layout[name].present]
        found += [
            g
            for i, g in enumerate(sets)
            if g.kind == "longitudinals" and any(s.kind == "frames" for s in sets[i:])
        ]
    return found


class _Maker:
    def __init__(
        self,
        layout: Layout,
        corrosion: Corrosion,
        beam_of: Callable[[Group], PlatedProfile],
        size: float,
    ) -> None:
        self.layout, self.corrosion, self.beam_of, self.size = layout, corrosion, beam_of, size
        places = sorted(
            x
            for g in layout.groups
            if g.kind in ("frames", "floors", "pillars")
            for x in g.positions
        )
        self.stations = np.array(
            [x for index, x in enumerate(places) if not among(x, places[:index])]
        )
        self.along = np.array([0.0, *self.stations, layout.length])
        self.modulus = float(tabulate(layout.groups[0].scantling)["modulus"][0])
        self.nodes: dict[tuple[float, ...], int] = {}
        self.sections: dict[BeamSection, int] = {}
        self.rows: list[tuple[Indices, int, Array]] = []
        self.lines: list[Line] = []
        self.count = 0

    def section(self, area: float, inertia: float, web: float, name: str = "") -> int:
        bending = self.modulus * inertia
        section = BeamSection(
            name=name,
            axial_stiffness=self.modulus * area,
            bending_stiffness_y=bending,
            bending_stiffness_z=_SLIGHT * bending,
            torsional_stiffness=_SLIGHT * bending,
            shear_stiffness_z=self.modulus / 2.6 * web,
        )
        return self.sections.setdefault(section, len(self.sections))

    def member(self, group: Group) -> int:
        beam = self.beam_of(group)
        return self.section(beam.area.item(), beam.inertia.item(), beam.web_area.item(), group.id)

    def add(
        self,
        x: Array | float,
        points: Array,
        side: int,
        section: int,
        upright: Array,
        stations: Array,
    ) -> Line:
        places = np.column_stack(np.broadcast_arrays(x, side * points[..., 0], points[..., 1]))
        nodes = np.array(
            [
                self.nodes.setdefault(tuple(place), len(self.nodes))
                for place in np.round(places, 3) + 0.0
            ]
        )
        self.rows.append(
            (np.column_stack([nodes[:-1], nodes[1:]]), section, upright * [1, side, 1])
        )
        beams, self.count = self.count + np.arange(len(nodes) - 1), self.count + len(nodes) - 1
        return Line(
            group=None,
            member="",
            panel=None,
            side=side,
            stations=stations,
            nodes=nodes,
            beams=beams,
            clear=(stations[0], stations[-1]),
        )

    def girths(self, arm: Arm) -> Array:
        start, end = arm.girths
        held = [
            at
            for group in carriers(self.layout)
            if group.panel == arm.panel.name
            for at in group.positions
        ]
        cuts = np.unique(
            [start, (start + end) / 2, end, *(at for at in held if start + 1 < at < end - 1)]
        )
        return np.concatenate(
            [
                [start],
                *(
                    np.linspace(a, b, ceil((b - a) / self.size) + 1)[1:]
                    for a, b in pairwise(cuts)
                    if b - a > 1e-3
                ),
            ]
        )

    def rings(self, arm: Arm) -> Iterator[Line]:
        layout, panel, girths = self.layout, arm.panel, self.girths(arm)
        thickness, floors = (
            float(thinned(layout.plating_thickness(panel.name), self.corrosion)),
            floor_stations(layout, [arm.origin, arm.tip]),
        )
        for x, breadth in zip(self.stations, (self.along[2:] - self.along[:-2]) / 2, strict=True):
            group = next(
                (g for g in layout.on_panel(panel.name, "frames") if among(x, g.positions)), None
            )
            depth, wide = (
                (_FLOOR_DEPTH, 4 * thickness) if among(x, floors) else (thickness, breadth)
            )
            section = (
                self.member(group)
                if group
                else self.section(depth * wide, wide * depth**3 / 12, depth * wide)
            )
            for side in (1, -1)[: panel.copies]:
                line = replace(
                    self.add(
                        x,
                        panel.position(girths),
                        side,
                        section,
                        np.array([0.0, *arm.inward]),
                        girths,
                    ),
                    panel=panel,
                )
                if group:
                    before, after = faces_of(layout, group, x)[arm.start]
                    line = replace(
                        line,
                        group=group,
                        member=layout.member_ids(group, [x])[0],
                        clear=(girths[0] + before, girths[-1] - after),
                    )
                yield line
        web, inertia = thickness * arm.length, thickness * arm.length * panel.width**2 / 3
        for side in (1, -1)[: panel.copies]:
            yield self.add(
                self.along,
                panel.position(sum(arm.girths) / 2),
                side,
                self.section(web, inertia, web),
                np.array([0.0, *arm.direction]),
                self.along,
            )

    def girders(self, group: Group) -> Iterator[Line]:
        panel = self.layout.panel_under(group)
        for girth in group.positions or [panel.girths[panel.point_names.index(group.at)]]:
            point = panel.position(girth)
            upright = np.array(
                [
                    0.0,
                    *(self.layout.section.inward_at(group.at) if group.at else panel.inward(girth)),
                ]
            )
            for side in (1, -1)[: 1 + bool(point[0])]:
                line = self.add(self.along, point, side, self.member(group), upright, self.along)
                yield replace(line, group=group, member=self.layout.member_ids(group, [girth])[0])

    def pillars(self) -> Iterator[Line]:
        for pillar in self.layout.fittings.pillars:
            group, ends = self.layout[pillar.group], np.array(pillar.ends)
            area, inertia = (
                value.item()
                for value in pillar_inertia(net(tabulate(group.scantling), self.corrosion))
            )
            (dy, dz), length = ends[1] - ends[0], np.linalg.norm(ends[1] - ends[0])
            for x, name in zip(
                group.positions, self.layout.member_ids(group, group.positions), strict=True
            ):
                station = self.stations[np.abs(self.stations - x).argmin()]
                for side in (1, -1)[: 1 + bool(ends[:, 0].any())]:
                    section = self.section(area, inertia, area / 2, group.id)
                    yield replace(
                        self.add(
                            station,
                            ends,
                            side,
                            section,
                            np.array([0.0, -dz, dy]),
                            np.array([0.0, length]),
                        ),
                        group=group,
                        member=name,
                    )


def grillage_of(
    layout: Layout, corrosion: Corrosion, beam_of: Callable[[Group], PlatedProfile], size: float
) -> Grillage:
    """`beam_of` gives a frame or a girder with its effective plating."""
    frames = [group for group in layout.groups if group.kind == "frames" and group.present]
    if not frames:
        raise CaseError("the frame model needs frames, and this module has none")
    for opening in layout.fittings.openings:
        if any(
            opening.cuts("frames", x)
            for group in frames
            if group.panel == opening.panel
            for x in group.positions
        ):
            raise CaseError(
                f"openings.{opening.name}: it cuts frames, which only the shell model can follow"
            )
    maker = _Maker(layout, corrosion, beam_of, size)
    lines = [
        line
        for p in layout.section.panels
        for i in range(len(p.points) - 1)
        for line in maker.rings(Arm(p, i, i + 1))
    ]
    lines += [
        *(line for group in carriers(layout) for line in maker.girders(group)),
        *maker.pillars(),
    ]
    nodes, counts = np.array(list(maker.nodes)), [len(ends) for ends, _, _ in maker.rows]
    held = np.tile([True, False, False, False, True, True], (len(nodes), 1))
    for line in (line for line in lines if np.ptp(nodes[line.nodes, 0]) > 0):
        held[line.nodes, 4:] = False
    held[(nodes[:, 0] == 0) | (nodes[:, 0] == nodes[:, 0].max())] = True
    ends, sections, uprights = zip(*maker.rows, strict=True)
    beams = Beams(
        np.concatenate(ends), np.repeat(sections, counts), np.repeat(uprights, counts, axis=0)
    )
    return Grillage(Model(nodes, beams=beams, beam_sections=list(maker.sections), held=held), lines)
