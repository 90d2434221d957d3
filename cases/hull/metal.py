"""What metal members give to the hull girder. `girder` says what a sum holds."""

from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.lengthwise import intact, standing
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.net_sizes import Corrosion, holed, net, thinned
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array


class ExtremePoint(NamedTuple):
    """A place at which the hull girder's stress may be greatest, and the metal there."""

    y: float
    z: float
    metal: Metal


def plating_sums(layout: Layout, panel: Panel, start: float = 0.0, end: float = np.inf) -> Array:
    """Return (4,) for each mm of a panel's thickness, between two girths."""
    pieces = intact(layout, panel, start, end)
    ends = panel.position(pieces)
    middle = ends.mean(axis=1)
    mean_square = middle**2 + (ends[:, 1] - ends[:, 0]) ** 2 / 12
    per_breadth = np.column_stack([np.ones(len(pieces)), middle[:, 1], mean_square[:, ::-1]])
    return panel.copies * (pieces[:, 1] - pieces[:, 0]) @ per_breadth


def stiffener_sums(layout: Layout, group: Group, profile: Table, lift: Array | float) -> Array:
    """Return (..., 4) of a girder or a set of longitudinals with each of these profiles.

    They stand `lift` above the middle of the plating. The section is through any hole.
    """
    feet, directions, copies = standing(layout, group)
    y, z = feet.T
    lean, rise = directions.T
    profile = holed(profile, group.holes)
    height = profile["web_height"]
    rectangles = (  # the depth, the breadth and the height of the centre of each
        (height, profile["web"], lift + height / 2),
        (profile["flange"], profile["flange_width"], lift + height + profile["flange"] / 2),
    )
    total: Array = np.zeros(4)
    for depth, breadth, up in rectangles:
        along = up**2 + depth**2 / 12
        across = breadth**2 / 12
        per_area = np.broadcast_arrays(
            len(feet),
            z.sum() + up * rise.sum(),
            z @ z + 2 * up * (z @ rise) + along * (rise @ rise) + across * (lean @ lean),
            y @ y + 2 * up * (y @ lean) + along * (lean @ lean) + across * (rise @ rise),
        )
        total = total + copies * (depth * breadth)[..., None] * np.stack(per_area, axis=-1)
    return total


def group_sums(layout: Layout, group: Group, corrosion: Corrosion) -> Array:
    """Return (4,) of a group that runs the compartment's length."""
    panel = layout.panel_under(group)
    if group.kind == "plating":
        return thinned(group.plating.thickness, corrosion) * plating_sums(layout, panel)
    if group.kind == "strip":
        covered = plating_sums(layout, panel, *layout.strip_girths(group))
        return group.strip.layer.thickness * covered
    lift = layout.plating_thickness(panel.name) / 2
    return stiffener_sums(layout, group, net(tabulate(group.scantling), corrosion), lift)[0]


def extreme_points(layout: Layout) -> list[ExtremePoint]:
    """Return each corner of the metal plating, and the foot of each longitudinal and girder."""
    points = []
    for group in layout.of_kind("plating", "longitudinals", "girder"):
        scantling = group.scantling
        if group.placed and isinstance(scantling, Plate | Profile):
            if group.kind == "plating":
                places = list(layout.section.panel(group.panel).points)
            else:
                places = standing(layout, group).feet.tolist()
            points += [ExtremePoint(y, z, scantling.metal) for y, z in places]
    return points


def hole_mass(group: Group) -> float:
    """Return the mass that lightening holes take from each mm of a group's length."""
    profile = group.scantling
    if not (group.holes and isinstance(profile, Profile)):
        return 0.0
    return group.holes.mean_height * profile.web * profile.metal.density


def built_section(group: Group) -> Profile | None:
    """Return a group's profile if it is written as a web and a flange."""
    profile = group.scantling
    return profile if isinstance(profile, Profile) and profile.is_built else None
