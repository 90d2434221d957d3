"""What laminated members give to the hull girder. `girder` says what a sum holds.

Formers and the cores of sandwiches do not count, and nothing is weighted by its modulus.
"""

from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.lengthwise import intact, standing
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.cases.materials.scantlings import Hat, tabulate
from hullproof.fem.arrays import Array


class _Rectangle(NamedTuple):
    """A part of a section, placed from a point on the plating. Its depth is along the normal."""

    up: float
    aside: float
    breadth: Array | float
    depth: float


def _sums(rectangle: _Rectangle, feet: Array, normals: Array) -> Array:
    """Return (4,) of one such rectangle at each of these feet, on one side of the hull."""
    up, aside, breadth, depth = rectangle
    lean, rise = normals.T
    y = feet[:, 0] + up * lean + aside * rise
    z = feet[:, 1] + up * rise - aside * lean
    own_z = (depth**2 * rise**2 + breadth**2 * lean**2) / 12
    own_y = (depth**2 * lean**2 + breadth**2 * rise**2) / 12
    return (breadth * depth * np.array([np.ones_like(z), z, z**2 + own_z, y**2 + own_y])).sum(1)


def _hat_rectangles(hat: Hat, lift: float) -> list[_Rectangle]:
    """Return the crown, webs, flanges and core of a hat whose base is `lift` up."""
    wall = hat.layup.thickness
    flange = float(tabulate(hat)["flange"][0])
    top = lift + hat.height
    middle = lift + hat.height / 2
    parts = [_Rectangle(top + wall / 2, 0.0, hat.width + 2 * wall, wall)]
    if hat.core.structural:
        parts.append(_Rectangle(middle, 0.0, hat.width, hat.height))
    if hat.crown:
        extra = hat.crown.thickness
        parts.append(_Rectangle(top + wall + extra / 2, 0.0, hat.width + 2 * wall, extra))
    for side in (-1, 1):
        parts.append(_Rectangle(middle, side * (hat.width + wall) / 2, wall, hat.height))
        aside = side * (hat.width / 2 + wall + flange / 2)
        parts.append(_Rectangle(lift + wall / 2, aside, flange, wall))
    return parts


def group_sums(layout: Layout, group: Group, corrosion: Corrosion) -> Array:
    """Return (4,) of a group that runs the compartment's length. A laminate does not corrode."""
    panel = layout.panel_under(group)
    if isinstance(group.scantling, Hat):
        feet, directions, copies = standing(layout, group)
        parts = _hat_rectangles(group.scantling, layout.plating_thickness(panel.name) / 2)
        return copies * np.sum([_sums(part, feet, directions) for part in parts], axis=0)
    if group.kind == "strip":
        pieces = intact(layout, panel, *layout.strip_girths(group))
        thickness = group.strip.layer.solid_thickness
    else:
        pieces = intact(layout, panel, 0.0, panel.width)
        thickness = group.plating.solid_thickness
    middles = pieces.mean(axis=1)
    facets = _Rectangle(0.0, 0.0, pieces[:, 1] - pieces[:, 0], thickness)
    return panel.copies * _sums(facets, panel.position(middles), panel.inward(middles))
