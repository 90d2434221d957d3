"""What a stiffener must keep clear of: its neighbours, and the fittings that a search cannot move.

A stiffener may lie in line with most fittings, but not just beside one. It could not be built
there, and the mesh would have a sliver between the two.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group

WIDEST_HAT = 0.8  # as a share of the gap to its nearest neighbour or edge

_WIDEST_HOLLOW_HAT = 0.5  # past this, the plating under it spans farther than that beside it
_CLEARANCE = 10.0  # mm, between a stiffener's base and a fitting
_IN_LINE = 0.5  # mm: a fine mesh makes one line of two that are closer than this


class Obstacles(NamedTuple):
    """Positions in a set's own measure. A stiffener may lie on a line, but not on a wall."""

    lines: list[float]
    walls: list[float]


def fitting_stations(layout: Layout) -> list[float]:
    """Return each x of a floor, of a pillar that does not follow the frames, and of a hatch end."""
    stations = [x for floors in layout.of_kind("floors") for x in floors.positions]
    for pillar in layout.fittings.pillars:
        if not pillar.follows_frames:
            stations += layout[pillar.group].positions
    return stations + [x for opening in layout.fittings.openings for x in opening.x]


def obstacles_of(layout: Layout, group: Group) -> Obstacles:
    """Return what a set may meet.

    Along the girth, the lines are the sides of openings, and the points at which pillars stand and
    floors turn. The walls are where an inner panel joins.
    """
    if group.kind == "frames":
        return Obstacles(fitting_stations(layout), [])
    fittings = layout.fittings
    panel = layout.section.panel(group.panel)
    lines = [girth for opening in fittings.openings_in(panel.name) for girth in opening.girth]
    walls = []
    for point in panel.point_names[1:-1]:
        meeting = layout.section.panels_through(point)
        has_pillar = any(point in pillar.points for pillar in fittings.pillars)
        ends = ((floor.point_names[0], floor.point_names[-1]) for floor in fittings.floors)
        if len(meeting) > 1 and any(other.is_inner for other in meeting):
            walls.append(panel.girth_of(point))
        elif has_pillar or any(point in pair for pair in ends):
            lines.append(panel.girth_of(point))
    return Obstacles(lines, walls)


def widest_base(obstacles: Obstacles, positions: Sequence[float]) -> float:
    """Return the widest base that is clear at all these positions. It is below 0 if none is."""
    beside = np.abs(np.subtract.outer(positions, obstacles.lines))
    to_walls = np.abs(np.subtract.outer(positions, obstacles.walls))
    nearest = min(beside[beside >= _IN_LINE].min(initial=np.inf), to_walls.min(initial=np.inf))
    return 2 * (float(nearest) - _CLEARANCE)


def widest_hat(layout: Layout, group: Group, in_file: Layout) -> float:
    """Return how wide a set's or a girder's hats may be.

    Where the file has them beside a fitting, they may stay as wide as they are there.
    """
    gaps = [field.x[1] - field.x[0] for field in layout.fields if group.id in field.ends]
    for field in layout.fields:
        if group.id in field.sides:
            gaps.append(layout.least_width(field))
    share = WIDEST_HAT if group.profile.core.structural else _WIDEST_HOLLOW_HAT
    widest = share * min(gaps)
    if not group.is_set:
        return widest
    clear = widest_base(obstacles_of(layout, group), group.positions)
    for written in in_file.on_panel(group.panel, group.kind):
        if written.positions == group.positions:
            clear = max(clear, written.profile.base_width)
    return min(widest, clear) if clear > 0 else widest
