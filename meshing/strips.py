"""Where strips, inserts and solid zones lie on a panel's grid."""

from typing import Any

import numpy as np

from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.fem.arrays import Array
from hullproof.meshing.lines import covered_share


def strip_ranges(layout: Layout, strip: Group, width: Any) -> list[tuple[Any, Any]]:
    """Return what a strip of each width covers: in x at the ends, and otherwise in girth."""
    start = np.zeros_like(width)
    if strip.at == BULKHEADS:
        return [(start, width), (layout.length - width, layout.length + start)]
    edge = layout.strip_edge(strip)
    return [(edge.girth - width, edge.girth + start) if edge.last else (start, width)]


def strips_on(layout: Layout, panel: str) -> list[Group]:
    return [group for group in layout.on_panel(panel, "strip") if group.present]


def local_cuts(layout: Layout, panel: str, *, along_x: bool) -> list[float]:
    """Return each x, or each girth, at which an insert or a solid zone starts or ends."""
    rectangles = (group.rectangle for group in layout.local_on(panel))
    return [at for each in rectangles for at in (each.x if along_x else each.girth)]


def strip_cuts(layout: Layout, panel: str, *, along_x: bool) -> list[float]:
    """Return the same for those, and for each of a panel's strips."""
    cuts: list[float] = []
    for group in strips_on(layout, panel):
        if (group.at == BULKHEADS) == along_x:
            for covered in strip_ranges(layout, group, group.strip.width):
                cuts += map(float, covered)
    return cuts + local_cuts(layout, panel, along_x=along_x)


def strip_cover(
    layout: Layout, strip: Group, x: Array, girth: Array, width: Array | float
) -> Array:
    """Return the share of each cell between these lines that lies under a strip of each width.

    The shape is (..., rows, 1) for a strip at the bulkheads, and otherwise (..., 1, columns).
    """
    ranges = strip_ranges(layout, strip, width)
    if strip.at != BULKHEADS:
        return covered_share(girth, *ranges[0])[..., None, :]
    shifts = (-layout.length, 0.0, layout.length) if x[0] < 0 else (0.0,)
    shares = [covered_share(x - shift, *covered) for shift in shifts for covered in ranges]
    return np.sum(shares, axis=0)[..., None]


def local_cover(layout: Layout, rectangle: Rectangle, x: Array, girth: Array) -> Array:
    """Return (rows, columns) the share of each cell that lies in a rectangle, in every module."""
    shifts = (-layout.length, 0.0, layout.length) if x[0] < 0 else (0.0,)
    along = np.sum([covered_share(x - shift, *rectangle.x) for shift in shifts], axis=0)
    return np.outer(along, covered_share(girth, *rectangle.girth))
