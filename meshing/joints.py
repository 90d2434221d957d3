"""Where frames meet at the points of a section."""

import numpy as np

from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.topology import Arm, topology_of

# A joint is stiffer than the two webs that model it, which raises the moment at its face. Reading
# at this share of the way from the corner to the face more than makes up for that.
_READ_AT = 0.75
_FACING = 0.05  # the least cosine by which two frames lean towards each other in a corner
_LEAST_RISE = 0.1  # of a bracket's arm, which keeps its elements whole in a nearly straight corner


def _depth(layout: Layout, panel: str, station: float) -> float:
    """Return the depth of a panel's frame at this station, or 0 if there is none."""
    here = (g for g in layout.on_panel(panel, "frames") if among(station, g.positions))
    return max((group.profile.height for group in here), default=0.0)


def is_joined(layout: Layout, arm: Arm, station: float) -> bool:
    """Return whether a frame's moment can pass on at the arm's tip, or only its foot is held."""
    beyond = topology_of(layout.section).beyond(arm)
    if any(_depth(layout, other.panel.name, station) for other in beyond):
        return True
    stations = floor_stations(layout, [arm.tip])
    for pillar in layout.fittings.pillars:
        if arm.tip in pillar.points:
            stations += layout[pillar.group].positions
    return among(station, stations)


def face_of(layout: Layout, arm: Arm, station: float) -> float:
    """Return the length back from the arm's tip that lies within a joint with another frame."""
    own_depth = _depth(layout, arm.panel.name, station)
    back = -arm.direction
    clear = 0.0
    for other in topology_of(layout.section).beyond(arm):
        depth = _depth(layout, other.panel.name, station)
        # A frame on a panel in the centre plane may stand on either side, and both must hold.
        in_centre_plane = arm.panel.on_centreline or other.panel.on_centreline
        facing = arm.inward @ other.direction > _FACING and other.inward @ back > _FACING
        if depth and facing and not in_centre_plane:
            cosine = float(back @ other.direction)
            overlap = (depth + own_depth * cosine) / np.sqrt(1 - cosine**2)
            clear = max(clear, min(overlap, depth, 2 * own_depth, arm.length / 4))
    return _READ_AT * clear


def bracket_rise(layout: Layout, arm: Arm) -> float:
    """Return the height of a bracket at the face of a joint, as a share of its arm.

    Its free edge runs from toe to toe, so it lies lower as the corner opens beyond a right angle.
    """
    turns = [arm.turn_to(other) for other in topology_of(layout.section).beyond(arm)]
    rise = np.tan(np.radians(min(max(turns, default=0.0), 90.0)) / 2)
    return max(float(rise), _LEAST_RISE)


def end_arms(panel: Panel) -> tuple[Arm, Arm]:
    """Return the arms whose tips are a panel's first and its last point."""
    last = len(panel.points) - 1
    return Arm(panel, 1, 0), Arm(panel, last - 1, last)


def bracket_toes(layout: Layout, frames: Group) -> list[float]:
    """Return the girths at which the brackets of a set of frames end, at any of its stations."""
    brackets = layout.brackets_of(frames)
    if brackets is None:
        return []
    first, last = end_arms(layout.section.panel(frames.panel))
    arm = brackets.bracket.arm
    toes = set()
    for station in frames.positions:
        for girth in brackets.positions:
            if girth:
                toes.add(girth - face_of(layout, last, station) - arm)
            else:
                toes.add(face_of(layout, first, station) + arm)
    return sorted(toes)


def inner_junctions(layout: Layout, panel: Panel) -> list[float]:
    """Return the girths between a panel's edges at which an inner panel meets it."""
    others = (other for other in layout.section.panels if other.name != panel.name)
    joined = {
        point for other in others if other.is_inner or panel.is_inner for point in other.point_names
    }
    return [panel.girth_of(point) for point in panel.point_names[1:-1] if point in joined]
