"""What runs a compartment's whole length. Whatever ends or is cut anywhere in it is left out."""

from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.panel import WHOLE, Panel
from hullproof.fem.arrays import Array


class Standing(NamedTuple):
    """Stiffeners in the half section: their feet and their directions, each (members, 2)."""

    feet: Array
    directions: Array
    copies: int  # how many sides of the hull have them


def runs_lengthwise(group: Group) -> bool:
    if group.kind == "strip":
        return group.at != BULKHEADS
    return group.kind in ("plating", "longitudinals", "girder")


def intact(layout: Layout, panel: Panel, start: float, end: float) -> Array:
    """Return (pieces, 2) the straight stretches between two girths that no opening cuts."""
    if panel.laid != WHOLE:
        return np.zeros((0, 2))
    openings = layout.fittings.openings_in(panel.name)
    cuts = np.reshape([opening.girth for opening in openings], (-1, 2))
    ends = np.unique(np.clip(np.concatenate([panel.girths, cuts.ravel()]), start, end))
    middles = (ends[1:] + ends[:-1])[:, None] / 2
    is_cut = ((middles > cuts[:, 0]) & (middles < cuts[:, 1])).any(axis=1)
    return np.column_stack([ends[:-1], ends[1:]])[~is_cut]


def standing(layout: Layout, group: Group) -> Standing:
    """Return a girder, or the longitudinals of a set that no opening cuts."""
    if layout.panel_under(group).laid != WHOLE or not layout.runs_through(group):
        return Standing(np.zeros((0, 2)), np.zeros((0, 2)), 1)
    if group.kind == "girder":
        edge = layout.girder_edge(group)
        direction = layout.section.inward_at(group.at)[None]
        return Standing(edge.panel.position([edge.girth]), direction, edge.copies)
    panel = layout.section.panel(group.panel)
    openings = layout.fittings.openings_in(group.panel)
    girths = np.array(
        [at for at in group.positions if not any(o.cuts(group.kind, at) for o in openings)]
    )
    return Standing(panel.position(girths), panel.inward(girths), panel.copies)
