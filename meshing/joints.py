"""Where frames meet at the points of a section."""

import numpy as np

from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.topology import Arm, topology_of
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket

# A joint is stiffer than the two webs that model it, which raises the moment at its face. Reading at this share of the
# way from the corner to the face more than makes up for that.
_READ_AT = 0.75


def _depth(layout: Layout, panel: str, station: float) -> float:
    """Of the frame at this station; 0 if there is none."""
    found = (g.scantling for g in layout.on_panel(panel, "frames") if among(station, g.positions))
    return max((profile.height for profile in found if isinstance(profile, Profile)), default=0.0)


def is_joined(layout: Layout, arm: Arm, station: float) -> bool:
    """Whether a frame's moment can pass on at the arm's tip. If not, only its foot is held there."""
    if any(
        _depth(layout, other.panel.name, station)
        for other in topology_of(layout.section).beyond(arm)
    ):
        return True
    pillars = (
        x
        for pillar in layout.fittings.pillars
        if arm.tip in pillar.points
        for x in layout[pillar.group].positions
    )
    return among(station, [*pillars, *floor_stations(layout, [arm.tip])])


def _face(layout: Layout, arm: Arm, station: float) -> float:
    """From the arm's tip back to where the frame comes clear of another that stands in the same corner."""
    own, back, found = _depth(layout, arm.panel.name, station), -arm.direction, [0.0]
    for other in topology_of(layout.section).beyond(arm):
        depth, cosine = _depth(layout, other.panel.name, station), float(back @ other.direction)
        # A frame on a panel in the centre plane may stand on either side, and both sides must hold.
        facing = (
            arm.inward @ other.direction > 0.05
            and other.inward @ back > 0.05
            and not other.panel.on_centreline
        )
        if depth and facing and not arm.panel.on_centreline:
            found.append(
                min((depth + own * cosine) / np.sqrt(1 - cosine**2), depth, own * 2, arm.length / 4)
            )
    return _READ_AT * max(found)


def faces_of(layout: Layout, frames: Group, station: float) -> list[tuple[float, float]]:
    """For each straight piece of a frame, the length at its start and at its end that lies within a joint."""
    panel = layout.section.panel(frames.panel)
    pieces = (Arm(panel, index, index + 1) for index in range(len(panel.points) - 1))
    return [(_face(layout, arm.reversed, station), _face(layout, arm, station)) for arm in pieces]


def bracket_toes(layout: Layout, frames: Group) -> list[float]:
    """The girths at which the brackets of a set of frames end, at any of its stations."""
    brackets = next((group for group in layout.groups if group.id == f"{frames.id}/brackets"), None)
    if brackets is None or not isinstance(brackets.scantling, Bracket):
        return []
    arm, faces = (
        brackets.scantling.arm,
        [faces_of(layout, frames, station) for station in frames.positions],
    )
    return sorted(
        {
            end - own[-1][1] - arm if end else own[0][0] + arm
            for own in faces
            for end in brackets.positions
        }
    )
