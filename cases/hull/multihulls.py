"""Whether a section is that of a catamaran or a trimaran. Only its shape counts, never a role.

The *underside* is the lowest plating at each y. A *tunnel* is a stretch of it that lies higher than
some plating on both sides. It parts two hulls if its roof is clear of the water, if it is deep, and
if what stands outboard of it has the breadth of a hull and floats, or nearly does.

So a propeller's tunnel, a reverse chine, the shallow sponsons of a cathedral hull and bilge keels
all leave a hull a monohull. No rule draws this line, and the shares below are hullproof's own.
"""

from collections import Counter
from itertools import chain, pairwise
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.hull.panel import Point
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.fem.arrays import Array

HullForm = Literal["monohull", "catamaran", "trimaran"]

_STRIPS = 400  # across the half breadth, in each of which the underside is found
_DEEP = 0.35  # of the outer hull's depth: a tunnel this high is deep
# Beside a tall hull, a tunnel is also deep if it has both of these.
_CLEAR = 0.5  # of the draught, from the water to its roof
_HIGH = 0.25  # of the half breadth, as its height
_LEAST_FULLNESS = 0.2  # a hull's area below the roof, over the square of its depth; a fin has less


class Tunnel(NamedTuple):
    """The tunnel beside an outer hull: the height z of its roof, and y of that hull's keel."""

    hull_form: HullForm
    roof: float
    keel_y: float


def _hangs(ends: tuple[Point, Point], meeting: Counter[Point]) -> bool:
    """Return whether a facet's lower end is free. `meeting` counts the facets at each point."""
    lower, upper = sorted(ends, key=lambda point: point[1])
    return meeting[lower] == 1 and lower[0] > 0 and lower[1] < upper[1]


def _facets_without_fins(section: Section) -> Array:
    """Return (facets, 2, 2) y and z at both ends of each, less those that hang to a free edge."""
    facets = [ends for panel in section.panels for ends in pairwise(panel.points)]
    while True:
        meeting = Counter(chain.from_iterable(facets))
        kept = [ends for ends in facets if not _hangs(ends, meeting)]
        if len(kept) == len(facets):
            return np.reshape(kept, (-1, 2, 2))
        facets = kept


def _underside(facets: Array, y: Array) -> Array:
    """Return the height of the lowest plating at each y, or inf where there is none."""
    start = facets[:, 0]
    step = facets[:, 1] - start
    is_upright = step[:, 0] == 0
    share = (y[:, None] - start[:, 0]) / np.where(is_upright, 1.0, step[:, 0])
    is_over = ~is_upright & (share >= 0) & (share <= 1)
    return np.where(is_over, start[:, 1] + share * step[:, 1], np.inf).min(axis=1)


def tunnel_of(section: Section, waterline: float) -> Tunnel | None:
    """Return the tunnel that parts a multihull's section, or None for a monohull's."""
    facets = _facets_without_fins(section)
    if not len(facets):
        return None
    points = facets.reshape(-1, 2)
    strip = points[:, 0].max() / _STRIPS
    y = (np.arange(_STRIPS) + 0.5) * strip
    z = _underside(facets, y)
    y = y[np.isfinite(z)]
    z = z[np.isfinite(z)]
    # Inboard of any place lies the whole of the other side, so only what is outboard can be higher.
    heights = z - np.minimum.accumulate(z[::-1])[::-1]
    heights[z <= waterline] = 0.0
    if heights.max(initial=0.0) < SMALLEST:
        return None

    at = int(heights.argmax())
    height = heights[at]
    keel = at + int(z[at:].argmin())
    draught = waterline - z.min()
    outer_depth = points[points[:, 0] >= y[keel] - strip, 1].max() - z[keel]
    is_high = z[at] - waterline >= _CLEAR * draught and height >= _HIGH * _STRIPS * strip
    is_deep = height >= _DEEP * outer_depth or is_high
    is_full = strip * np.maximum(z[at] - z[at:], 0).sum() >= _LEAST_FULLNESS * height**2
    floats = z[keel] - waterline <= max(draught, height)
    if not (is_deep and is_full and floats):
        return None
    has_centre_hull = z[0] < waterline
    return Tunnel("trimaran" if has_centre_hull else "catamaran", float(z[at]), float(y[keel]))
