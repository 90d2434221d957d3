"""The concentrated loads that stand still on a panel, in clusters that share a reinforcement."""

from collections.abc import Iterable
from math import inf

import numpy as np

from hullproof.cases.hull.fittings import Extent, Footprint, Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.plate_fields import bay_lines, girth_lines
from hullproof.fem.arrays import Array

NEAR_A_SUPPORT = 50.0  # mm: an edge of an insert that comes this near to one runs on to it

_SHARING_AN_INSERT = 1000.0  # mm: the widest gap between two feet that do
_BESIDE_A_FOOT = 25.0  # mm: a field that comes this near to a foot is loaded by it
_STEP = 5.0  # mm, to which the rectangle round some feet is rounded outward


def round_all(rectangles: Iterable[Rectangle]) -> Rectangle:
    """Return the least rectangle that holds these."""
    x, girth = np.transpose(list(rectangles), (1, 0, 2))
    return Rectangle((float(x.min()), float(x.max())), (float(girth.min()), float(girth.max())))


def _gap(one: Rectangle, other: Rectangle) -> float:
    return max(max(a[0] - b[1], b[0] - a[1]) for a, b in zip(one, other, strict=True))


def _rounded(extent: Extent) -> Extent:
    low, high = np.divide(extent, _STEP)
    return _STEP * float(np.floor(low)), _STEP * float(np.ceil(high))


def standing_on(layout: Layout, panel: str) -> list[Footprint]:
    return [f for f in layout.compartment.footprints if f.panel == panel and not f.roams]


def clusters_of(feet: Iterable[Footprint], gap: float = _SHARING_AN_INSERT) -> list[Rectangle]:
    """Return the rectangle round each cluster of feet that stand within a gap, from aft."""
    clusters: list[Rectangle] = []
    for foot in feet:
        joined = Rectangle(_rounded(foot.x), _rounded(foot.girth))
        while near := [each for each in clusters if _gap(each, joined) <= gap]:
            clusters = [each for each in clusters if each not in near]
            joined = round_all([joined, *near])
        clusters.append(joined)
    return sorted(clusters)


def _lapped(extent: Extent, lap: float, supports: Array) -> Extent:
    """Return an extent with a lap at each end, but no further than the supports round it."""
    low, high = extent
    before = float(supports[supports <= low - _BESIDE_A_FOOT].max(initial=supports[0]))
    after = float(supports[supports >= high + _BESIDE_A_FOOT].min(initial=supports[-1]))
    start = before if low - lap < before + NEAR_A_SUPPORT else low - lap
    return start, after if high + lap > after - NEAR_A_SUPPORT else high + lap


def round_feet(layout: Layout, panel: str, feet: Rectangle, lap: float = inf) -> Rectangle:
    """Return what reaches this far past some feet, within the fields that they load."""
    own = layout.section.panel(panel)
    return Rectangle(
        _lapped(feet.x, lap, bay_lines(layout, own)),
        _lapped(feet.girth, lap, girth_lines(layout, own)),
    )


def loaded_id(panel: str) -> str:
    """Return the name under which an analysis by formula tells a search of a panel's fields that
    have feet on them.
    """
    return f"{panel}/plating/loaded"
