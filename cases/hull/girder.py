"""What metal members give to the hull girder, as sums that add from member to member.

The last axis of a sum holds ∫dA, ∫z dA, ∫z² dA and ∫y² dA over both sides, in mm. Whatever an opening cuts anywhere
in the module is left out.
"""

from collections.abc import Callable

import numpy as np

from hullproof.cases.hull.layout import BULKHEADS, Group, Layout
from hullproof.cases.hull.section import Panel
from hullproof.cases.materials.metals import Metal, Plate, PlateStrip
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Table, tabulate
from hullproof.fem.arrays import Array

THINNEST = 0.05  # mm: a part that corrosion would take away keeps this much, and fails its checks


Corrosion = (
    Callable[[Array], Array] | float
)  # the deduction, or how it follows from the gross thickness


def net(table: Table, corrosion: Corrosion) -> Table:
    """Plates or profiles with every thickness reduced."""
    return table | {
        name: thinned(table[name], corrosion)
        for name in ("thickness", "web", "flange")
        if name in table
    }


def thinned(thickness: Array | float, corrosion: Corrosion) -> Array:
    gross = np.asarray(thickness)
    return np.maximum(
        gross - (corrosion(gross) if callable(corrosion) else corrosion), THINNEST
    ) * (gross > 0)


def holed(profile: Table, group: Group) -> Table:
    """With the web thinned by the share of its height that a hole takes."""
    if not group.holes:
        return profile
    return profile | {
        "web": profile["web"] * np.maximum(1 - group.holes[0] / profile["web_height"], 0.01)
    }


def intact(layout: Layout, panel: Panel, start: float, end: float) -> Array:
    """(pieces, 2) the straight stretches of girth between start and end that no opening cuts."""
    cuts = np.reshape(
        [opening.girth for opening in layout.fittings.openings_in(panel.name)], (-1, 2)
    )
    ends = np.unique(np.clip(np.concatenate([panel.girths, cuts.ravel()]), start, end))
    middles = (ends[1:] + ends[:-1])[:, None] / 2
    return np.column_stack([ends[:-1], ends[1:]])[
        ~((middles > cuts[:, 0]) & (middles < cuts[:, 1])).any(axis=1)
    ]


def plating_sums(layout: Layout, panel: Panel, start: float = 0.0, end: float = np.inf) -> Array:
    """(4,) for each mm of thickness."""
    pieces = intact(layout, panel, start, end)
    ends, breadth = panel.position(pieces), pieces[:, 1] - pieces[:, 0]
    middle, squares = (
        ends.mean(axis=1),
        ends.mean(axis=1) ** 2 + (ends[:, 1] - ends[:, 0]) ** 2 / 12,
    )
    return (
        panel.copies
        * breadth
        @ np.column_stack([np.ones(len(pieces)), middle[:, 1], squares[:, ::-1]])
    )


def profile_sums(
    bases: Array, directions: Array, copies: float, profile: Table, lift: Array | float
) -> Array:
    """(..., 4) of profiles that stand `lift` above these (members, 2) points, along these directions."""
    count, (y, z), (lean, rise) = len(bases), bases.T, directions.T
    parts = (
        (profile["web_height"], profile["web"], lift + profile["web_height"] / 2),
        (
            profile["flange"],
            profile["flange_width"],
            lift + profile["web_height"] + profile["flange"] / 2,
        ),
    )
    total: Array = np.zeros(4)
    for depth, breadth, up in parts:
        along, across = up**2 + depth**2 / 12, breadth**2 / 12
        columns = (
            count,
            z.sum() + up * rise.sum(),
            z @ z + 2 * up * (z @ rise) + along * (rise @ rise) + across * (lean @ lean),
            y @ y + 2 * up * (y @ lean) + along * (lean @ lean) + across * (rise @ rise),
        )
        total = total + copies * (depth * breadth)[..., None] * np.stack(
            np.broadcast_arrays(*columns), axis=-1
        )
    return total


def standing(layout: Layout, group: Group) -> tuple[Array, Array, float]:
    """The feet and the directions of a group's uncut longitudinals, or of its girder, and how many sides have them."""
    if group.kind == "girder":
        edge = layout.section.edges_at(group.at)[0]
        foot, direction = (
            edge.panel.position([edge.girth]),
            layout.section.inward_at(group.at)[None],
        )
        return foot, direction, 1 if edge.on_centreline else 2
    panel, openings = layout.section.panel(group.panel), layout.fittings.openings_in(group.panel)
    girths = np.array(
        [s for s in group.positions if not any(opening.cuts(group.kind, s) for opening in openings)]
    )
    return panel.position(girths), panel.inward(girths), panel.copies


def strip_girths(layout: Layout, strip: Group) -> tuple[float, float]:
    """From and to, of a strip along a panel's edge."""
    assert isinstance(strip.scantling, PlateStrip)
    edge, width = layout.strip_edge(strip), strip.scantling.width
    return (edge.girth - width, edge.girth) if edge.last else (0.0, width)


def group_sums(layout: Layout, group: Group, corrosion: Corrosion = 0.0) -> Array:
    """(4,) of one group; zero if it does not run the module's length."""
    scantling = group.scantling
    if isinstance(scantling, Plate) and group.kind == "plating":
        return thinned(scantling.thickness, corrosion) * plating_sums(
            layout, layout.section.panel(group.panel)
        )
    if isinstance(scantling, PlateStrip) and group.at != BULKHEADS:
        panel = layout.section.panel(group.panel)
        return scantling.plate.thickness * plating_sums(layout, panel, *strip_girths(layout, group))
    if isinstance(scantling, Profile) and group.kind in ("longitudinals", "girder"):
        lift = layout.plating_thickness(panel_under(layout, group).name) / 2
        return stiffener_sums(layout, group, net(tabulate(scantling), corrosion), lift)[0]
    return np.zeros(4)


def panel_under(layout: Layout, group: Group) -> Panel:
    """The panel that a group is on; for a girder, the first of those at its point that is off the centre plane."""
    if group.panel:
        return layout.section.panel(group.panel)
    return min(
        (edge.panel for edge in layout.section.edges_at(group.at)),
        key=lambda panel: panel.on_centreline,
    )


def stiffener_sums(layout: Layout, group: Group, profile: Table, lift: Array | float) -> Array:
    """(..., 4) of a girder or a set of longitudinals with each of these profiles, at a section through any hole."""
    return profile_sums(*standing(layout, group), holed(profile, group), lift)


def section_sums(layout: Layout, corrosion: Corrosion = 0.0) -> Array:
    return np.sum(
        [group_sums(layout, group, corrosion) for group in layout.groups if group.present], axis=0
    )


def extreme_points(layout: Layout) -> list[tuple[float, float, Metal]]:
    """y, z and metal of each corner of the plating, and of the foot of each longitudinal and girder."""
    found = []
    for group in (group for group in layout.groups if group.present):
        if isinstance(group.scantling, Plate) and group.kind == "plating":
            found += [
                (y, z, group.scantling.metal) for y, z in layout.section.panel(group.panel).points
            ]
        elif isinstance(group.scantling, Profile) and group.kind in ("longitudinals", "girder"):
            found += [(y, z, group.scantling.metal) for y, z in standing(layout, group)[0].tolist()]
    return found


def neutral_axis_and_inertia(sums: Array) -> tuple[Array, Array]:
    neutral = sums[..., 1] / sums[..., 0]
    return neutral, sums[..., 2] - sums[..., 1] * neutral
