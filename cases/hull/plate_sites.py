"""Where a plate serves as a web: a metal floor at its slots, and any plate under a pillar.

`web_sites` has the places on sets and girders.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.supports import frames_at
from hullproof.cases.hull.topology import topology_of
from hullproof.cases.hull.web_sites import IN_LINE
from hullproof.fem.arrays import Array

_SAMPLES = np.arange(0.1, 1.0, 0.2)  # shares of a floor's depth at which its shear is read
_FAR = 1e6  # mm
_OPPOSITE = 150.0  # mm: a slot this near to the far end of a section cuts that section too


class FloorSlot(NamedTuple):
    """The section through a floor at which a longitudinal passes, in y and z.

    Attributes:
        depth: of the plate in that section, less any hole.
        cut: how much of it the slots at both its ends take.
        samples: (5, 2) points that are evenly spread over that plate.
    """

    group: str
    foot: Array
    up: Array
    copies: int
    depth: float
    cut: float
    samples: Array


class PlateBearing(NamedTuple):
    """The end of a pillar that stands on the edge of one plate, with nothing across that.

    `away` points along the pillar, and `depth` is how far the plate reaches the other way.
    """

    x: float
    point: str
    away: Array
    plate: str
    depth: float


def _plate_of(layout: Layout, floors: Group, section: Section) -> Any:
    """Return a floor in this section as a polygon with its holes."""
    import shapely  # loaded only where there are floors

    floor = layout.fittings.floor(floors.id).on(section)
    holes = [shapely.Point(hole.y, hole.z).buffer(hole.diameter / 2) for hole in floor.holes]
    return shapely.Polygon(floor.outline).difference(shapely.union_all(holes))


def _chord(plate: Any, foot: Array, up: Array) -> Any:
    """Return the lines of a plate that lie on a ray, or None if it does not start in the plate."""
    import shapely

    reach = plate.buffer(SMALLEST / 2)
    if not reach.contains(shapely.Point(foot + 2 * SMALLEST * up)):
        return None
    return reach.intersection(shapely.LineString([foot, foot + _FAR * up]))


def floor_slots(layout: Layout, floors: Group, x: float | None = None) -> list[FloorSlot]:
    """Return the slots of the floor at x, or of one at mid-length. A laminate has none."""
    if floors.plating.make != "metal":
        return []
    run = 0.5 if x is None else x / layout.length
    if x is None and floors.positions and any(p.is_partial for p in layout.section.panels):
        run = floors.positions[len(floors.positions) // 2] / layout.length
    plate = _plate_of(layout, floors, layout.section.cut(run))
    slots = []
    for group in (group for group in layout.of_kind("longitudinals") if group.present):
        if x is not None and not layout.is_at(group, x):
            continue
        panel = layout.section.panel(group.panel)
        feet = panel.place(run, group.positions)
        for foot, up in zip(feet, panel.inward_on(run, group.positions), strict=True):
            if chord := _chord(plate, foot, up):
                points = (chord.interpolate(share, normalized=True) for share in _SAMPLES)
                samples = np.array([point.coords[0] for point in points])
                height = group.profile.height
                slots.append(
                    FloorSlot(group.id, foot, up, panel.copies, chord.length, height, samples)
                )
    return [slot._replace(cut=slot.cut + _cut_opposite(slot, slots)) for slot in slots]


def _cut_opposite(slot: FloorSlot, slots: list[FloorSlot]) -> float:
    """Return the depth of the slot that faces this one, as across a double bottom, or 0."""
    aside = np.array([slot.up[1], -slot.up[0]])
    facing = (other for other in slots if other.up @ slot.up < -IN_LINE)
    in_line = (other for other in facing if abs((other.foot - slot.foot) @ aside) < _OPPOSITE)
    return max((other.cut for other in in_line), default=0.0)


def plate_bearings(layout: Layout, pillars: Group) -> Iterator[PlateBearing]:
    """Yield the ends of a row that meet no frame and no girder, but just one metal plate in line.

    Two plates that cross stiffen each other. On plating alone, a pillar bends it in the mesh.
    """
    pillar = layout.fittings.pillar(pillars.id)
    for point, (near, far) in zip(pillar.points, (pillar.ends, pillar.ends[::-1]), strict=True):
        away = np.subtract(far, near) / pillar.length
        girder = layout.girder_at(point)
        framed = frames_at(layout, point)
        for x in pillars.positions:
            if not (among(x, framed) or (girder and girder.present)):
                plates = list(_plates_in_line(layout, x, point, away))
                if len(plates) == 1 and layout[plates[0].plate].plating.make == "metal":
                    yield plates[0]


def _plates_in_line(layout: Layout, x: float, point: str, away: Array) -> Iterator[PlateBearing]:
    """Yield the panels and the floors that lie along a pillar's line at one of its ends."""
    for arm in topology_of(layout.section).arms[point]:
        if abs(arm.direction @ away) > IN_LINE:
            yield PlateBearing(x, point, away, plating_id(arm.panel.name), arm.panel.width)
    section = layout.section.cut(x / layout.length)
    foot = np.array(section.points[point])
    for floors in (group for group in layout.of_kind("floors") if among(x, group.positions)):
        plate = _plate_of(layout, floors, section)
        if chord := _chord(plate, foot, -away) or _chord(plate, foot, away):
            yield PlateBearing(x, point, away, floors.id, chord.length)
