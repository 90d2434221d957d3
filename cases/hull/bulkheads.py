"""The fields and spans of the transverse bulkhead. It is held at its outline and along every panel that meets it."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from hullproof.cases.hull.layout import BULKHEADS, Group, Layout
from hullproof.cases.hull.section import Panel
from hullproof.cases.hull.spaces import chords
from hullproof.cases.hull.spans import Plates, Spans
from hullproof.cases.hull.topology import topology_of

_FAR = 1e7


def set_positions(layout: Layout, kind: str) -> tuple[float, ...]:
    """y of the stiffeners, or z of the stringers."""
    return next(
        (group.positions for group in layout.groups if group.id == f"{BULKHEADS}/{kind}"), ()
    )


def holding_lines(layout: Layout) -> list[LineString]:
    """The straight pieces of panels that are themselves held at both edges."""
    anchored = topology_of(layout.section).anchored

    def pieces(panel: Panel) -> list[LineString]:
        return [
            LineString(ends)
            for i, ends in enumerate(pairwise(panel.points))
            if (panel.name, i) in anchored
        ]

    return [piece for panel in layout.section.panels for piece in pieces(panel)]


def _both_sides(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.union_all([shape, shapely.transform(shape, lambda points: points * [-1, 1])])


def fields_within(outline: Polygon, lines: Sequence[LineString]) -> list[Polygon]:
    """The pieces into which lines cut an outline, on the side y >= 0. One that crosses the centre plane is whole."""
    whole = _both_sides(outline)
    cuts = [_both_sides(line) for line in lines]
    pieces = shapely.get_parts(
        shapely.polygonize(
            shapely.get_parts(shapely.union_all([whole.boundary, *cuts], grid_size=0.01))
        )
    )
    inside = [
        p
        for p in pieces
        if p.area > 100 and p.bounds[2] > 1 and whole.contains(p.representative_point())
    ]
    return sorted(inside, key=lambda piece: (round(piece.bounds[0]), piece.bounds[1]))


def bulkhead_fields(layout: Layout) -> list[Polygon]:
    assert layout.fittings.bulkhead
    lines = [LineString([(y, -_FAR), (y, _FAR)]) for y in set_positions(layout, "stiffeners")]
    lines += [LineString([(0, z), (_FAR, z)]) for z in set_positions(layout, "stringers")]
    return fields_within(Polygon(layout.fittings.bulkhead.outline), lines + holding_lines(layout))


def strake_plates(layout: Layout, strake: str) -> Plates:
    """Each field that the strake has a part in, as the rectangle round it; its heights are those of that part."""
    bulkhead = layout.fittings.bulkhead
    assert bulkhead
    low, high = next(heights for group, *heights in bulkhead.strakes if group == strake)
    bounds = np.array([field.bounds for field in bulkhead_fields(layout)])
    own = np.flatnonzero((bounds[:, 1] < high - 1) & (bounds[:, 3] > low + 1))
    y, z = bounds[own][:, [0, 2]], bounds[own][:, [1, 3]]
    return Plates(
        role=bulkhead.role,
        panel=None,
        number=own + 1,
        length=z[:, 1] - z[:, 0],
        width=y[:, 1] - y[:, 0],
        x=z,
        girth=y,
        y=y,
        z=z.clip(low, high),
    )


def member_spans(layout: Layout, kind: str, position: float) -> list[tuple[float, float]]:
    """From support to support along one stiffener or stringer. A span across the centre plane starts below 0."""
    assert layout.fittings.bulkhead
    axis, outline = int(kind == "stringers"), _both_sides(Polygon(layout.fittings.bulkhead.outline))
    line = LineString(
        [(-_FAR, position), (_FAR, position)] if axis else [(position, -_FAR), (position, _FAR)]
    )
    met = (line.intersection(_both_sides(other)) for other in holding_lines(layout))
    cuts = [at for found in met for at in shapely.get_coordinates(found)[:, 1 - axis].tolist()]
    cuts += [] if axis else set_positions(layout, "stringers")
    spans: list[tuple[float, float]] = []
    for start, end in chords(outline, axis, position):
        spans += pairwise(
            sorted({start, end, *(round(cut, 3) for cut in cuts if start + 10 < cut < end - 10)})
        )
    return [(start, end) for start, end in spans if end > 1 or not axis]


def bulkhead_spans(layout: Layout, group: Group) -> list[Spans]:
    bulkhead = layout.fittings.bulkhead
    assert bulkhead
    _, bottom, breadth, top = Polygon(bulkhead.outline).bounds
    level, own = group.kind == "stringers", np.array(group.positions)
    lines = np.unique([bottom, top, *own] if level else [-breadth, breadth, *own, *-own])
    rows = [(at, *span) for at in group.positions for span in member_spans(layout, group.kind, at)]
    position, start, end = np.reshape(rows, (-1, 3)).T
    index, middle = np.searchsorted(lines, position), (start + end) / 2
    resting = np.array(set_positions(layout, "stiffeners") if level else ())
    resting = np.unique([*resting, *-resting])
    return [
        Spans(
            role=bulkhead.role,
            panel=None,
            position=position,
            length=end - start,
            breadth=(lines[index + 1] - lines[index - 1]) / 2,
            y=np.abs(middle) if level else position,
            z=position if level else middle,
            run=(end - start) * level,
            carried=((resting > start[:, None]) & (resting < end[:, None]))
            .sum(axis=1)
            .astype(float),
            transverse=True,
        )
    ]
