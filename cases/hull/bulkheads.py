"""The fields and spans of a stiffened transverse bulkhead.

It is held at its outline, and along every panel that meets it and is itself held at both edges.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.hull.panel import MIRROR
from hullproof.cases.hull.plate_fields import Plates
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.hull.spaces import FAR, chords
from hullproof.cases.hull.spans import Spans
from hullproof.cases.hull.topology import topology_of

SNAP = 0.01  # mm: the grid on which lines are joined

_LEAST_FIELD = 100  # mm²
_SHORTEST_SPAN = 10  # mm


def bulkhead_of(layout: Layout) -> Bulkhead:
    """Return the stiffened bulkhead of a layout that is known to have one."""
    assert layout.fittings.bulkhead is not None
    return layout.fittings.bulkhead


def set_positions(layout: Layout, kind: Kind) -> tuple[float, ...]:
    """Return y of the bulkhead's stiffeners, or z of its stringers."""
    return next((group.positions for group in layout.of_kind(kind)), ())


def upright_line(y: float) -> LineString:
    return LineString([(y, -FAR), (y, FAR)])


def holding_lines(layout: Layout) -> list[LineString]:
    """Return the straight pieces of the panels that hold the bulkhead."""
    anchored = topology_of(layout.section).anchored
    lines = []
    for panel in layout.section.panels:
        for index, ends in enumerate(pairwise(panel.points)):
            if (panel.name, index) in anchored:
                lines.append(LineString(ends))
    return lines


def _on_both_sides(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.union_all([shape, shapely.transform(shape, lambda points: points * MIRROR)])


def pieces_within(outline: Polygon, lines: Sequence[shapely.Geometry]) -> list[Polygon]:
    """Return the pieces into which lines cut an outline."""
    joined = shapely.union_all([outline.boundary, *lines], grid_size=SNAP)
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(joined)))
    return [piece for piece in pieces if outline.contains(piece.representative_point())]


def fields_within(outline: Polygon, lines: Sequence[LineString]) -> list[Polygon]:
    """Return the fields on the side y >= 0. One that crosses the centre plane is whole."""
    pieces = pieces_within(_on_both_sides(outline), [_on_both_sides(line) for line in lines])
    fields = [p for p in pieces if p.area > _LEAST_FIELD and p.bounds[2] > SMALLEST]
    return sorted(fields, key=lambda field: (round(field.bounds[0]), field.bounds[1]))


def bulkhead_fields(layout: Layout) -> list[Polygon]:
    """Return the bulkhead's plate fields, in the order of their numbers."""
    lines = [upright_line(y) for y in set_positions(layout, "stiffeners")]
    lines += [LineString([(0, z), (FAR, z)]) for z in set_positions(layout, "stringers")]
    return fields_within(Polygon(bulkhead_of(layout).outline), lines + holding_lines(layout))


def strake_plates(layout: Layout, group: str) -> Plates:
    """Return each field that a strake has a part in, as the rectangle round it.

    The heights `z` are those of the strake's part.
    """
    bulkhead = bulkhead_of(layout)
    strake = next(strake for strake in bulkhead.strakes if strake.group == group)
    bounds = np.array([field.bounds for field in bulkhead_fields(layout)])
    y = bounds[:, [0, 2]]
    z = bounds[:, [1, 3]]
    met = np.flatnonzero((z[:, 0] < strake.high - SMALLEST) & (z[:, 1] > strake.low + SMALLEST))
    return Plates(
        role=bulkhead.role,
        panel=None,
        number=met + 1,
        length=z[met, 1] - z[met, 0],
        width=y[met, 1] - y[met, 0],
        x=z[met],
        girth=y[met],
        y=y[met],
        z=z[met].clip(strake.low, strake.high),
    )


def member_spans(layout: Layout, kind: Kind, position: float) -> list[tuple[float, float]]:
    """Return from and to of each span of one stiffener or stringer.

    A span across the centre plane starts below 0.
    """
    level = kind == "stringers"
    axis = 1 if level else 0  # the coordinate that is constant along it
    line = LineString([(-FAR, position), (FAR, position)]) if level else upright_line(position)
    supports = [] if level else list(set_positions(layout, "stringers"))
    for holding in holding_lines(layout):
        crossing = line.intersection(_on_both_sides(holding))
        supports += shapely.get_coordinates(crossing)[:, 1 - axis].tolist()
    outline = _on_both_sides(Polygon(bulkhead_of(layout).outline))
    spans: list[tuple[float, float]] = []
    for start, end in chords(outline, axis, position):
        inside = (at for at in supports if start + _SHORTEST_SPAN < at < end - _SHORTEST_SPAN)
        spans += pairwise(sorted({start, end, *(round(at, 3) for at in inside)}))
    return [(start, end) for start, end in spans if end > SMALLEST or not level]


def bulkhead_spans(layout: Layout, group: Group) -> list[Spans]:
    """Return the spans of the bulkhead's stiffeners or stringers."""
    bulkhead = bulkhead_of(layout)
    _, bottom, breadth, top = Polygon(bulkhead.outline).bounds
    level = group.kind == "stringers"
    places = np.array(group.positions)
    lines = np.unique([bottom, top, *places] if level else [-breadth, breadth, *places, *-places])
    rows = [(at, *span) for at in group.positions for span in member_spans(layout, group.kind, at)]
    position, start, end = np.reshape(rows, (-1, 3)).T
    line = np.searchsorted(lines, position)
    middle = (start + end) / 2
    resting = np.array(set_positions(layout, "stiffeners") if level else ())
    resting = np.unique([*resting, *-resting])
    carried = ((resting > start[:, None]) & (resting < end[:, None])).sum(axis=1)
    spans = Spans(
        role=bulkhead.role,
        panel=None,
        position=position,
        length=end - start,
        breadth=(lines[line + 1] - lines[line - 1]) / 2,
        y=np.abs(middle) if level else position,
        z=position if level else middle,
        run=end - start if level else np.zeros(len(start)),
        carried=carried.astype(float),
        transverse=True,
    )
    return [spans]
