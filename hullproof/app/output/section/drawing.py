"""The midship section at one scale: its members, its lines and dimensions, and its labels.

Places are mm on the paper, from the section's own origin.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from hullproof.app.output.section.bands import line_of, pieces_of
from hullproof.app.output.section.labels import BALLOON_RADIUS, anchors_of, balloon_marks, label_of
from hullproof.app.output.section.marks import Breadth, Mark, Ordinate, Stroke, Text, line
from hullproof.app.output.section.overlay import common, joined
from hullproof.app.output.section.placing import LabelRequest, Room, places_for
from hullproof.app.output.section.shapes import SectionOutline, outlines_of
from hullproof.app.output.section.typical import MIDSHIP_SECTION
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array

# In heights of the lettering.
_FIGURE_GAP = 1.5  # between the figures of two ordinates
_OVERHANG = 2.0  # of a line, past the structure
_ORDINATE_ROOM = 7.5  # from the structure to the far end of a breadth's figure
_HEIGHTS_ROOM = 10.0  # and to that of the waterline's
_SPAN_ROOM = 11.0  # from the structure to the line of the breadth

_LEAST_KNUCKLE_DEG = 15
_MOST_COVERED = 0.45  # of their room: labels that would take more are not tried
_MIRROR = np.array([-1.0, 1.0])
_LABELLED_TO_PORT = ("frames", "brackets", "pillars", "floors")  # in a whole section


class Labelling(NamedTuple):
    """Labels or balloons, and whether each found a clear place."""

    marks: list[Stroke | Text]
    is_clear: bool


@dataclass(frozen=True, eq=False)
class SectionContents:
    """What there is to draw of a design, at full size."""

    layout: Layout
    waterline: float | None
    title: str = MIDSHIP_SECTION
    compartments: tuple[Compartment, ...] = ()  # of a whole hull, all that it stands for

    @cached_property
    def outlines(self) -> tuple[SectionOutline, ...]:
        return outlines_of(self.layout)

    @cached_property
    def ends(self) -> list[Array]:
        """The lines of a lofted module's aft and forward sections."""
        panels = self.layout.section.panels
        return [np.array(line_of(end).coords) for panel in panels for end in _end_lines(panel)]

    @cached_property
    def drawn(self) -> dict[str, list[SectionOutline]]:
        """The outlines of each group that shows."""
        by_group: dict[str, list[SectionOutline]] = {}
        for outline in self.outlines:
            by_group.setdefault(outline.group, []).append(outline)
        return by_group

    def bounds(self, *, whole: bool) -> Array:
        """Return (2, 2) the least and the greatest y and z of the whole section, or of its half."""
        points = np.vstack([*(outline.corners for outline in self.outlines), *self.ends])
        low = points.min(axis=0)
        high = points.max(axis=0)
        low[0] = -high[0] if whole else min(low[0], 0.0)
        high[1] = max(high[1], high[1] if self.waterline is None else self.waterline)
        return np.array([low, high])


@dataclass(frozen=True, eq=False)
class SectionView:
    """The whole section or its half, at 1 to `scale`, with lettering of this height."""

    shape: SectionContents
    scale: float
    letter: float
    whole: bool

    @cached_property
    def bounds(self) -> Array:
        return self.shape.bounds(whole=self.whole) / self.scale

    @cached_property
    def needed(self) -> Array:
        """The bounds with room for the dimensions, and for the names of the lines."""
        below = _SPAN_ROOM + 1 if self.whole else _ORDINATE_ROOM
        left = _HEIGHTS_ROOM if self.whole else _OVERHANG
        margins = np.array([(-left, -below), (_HEIGHTS_ROOM, 2 * _OVERHANG)])
        return self.bounds + self.letter * margins

    @cached_property
    def marks(self) -> list[Mark]:
        """All but the labels."""
        return [*self._structure, *self._reference_lines(), *self._dimensions()]

    @cached_property
    def _structure(self) -> list[Stroke]:
        """A half section shows as much of the other side as its central members reach into."""
        shown = shapely.box(*self.shape.bounds(whole=self.whole).ravel())
        lines = []
        for outline in self.shape.outlines:
            mirrored = outline.corners * _MIRROR
            images = [] if outline.central else [mirrored]
            if images and not self.whole:
                images = list(pieces_of(common(Polygon(mirrored), shown)))
            for corners in (outline.corners, *images):
                lines.append(Stroke(corners / self.scale, outline.layer, True, outline.group))
        return lines

    @property
    def _outboard(self) -> float:
        """The sign of y on the side where the dimensions stand."""
        return -1.0 if self.whole else 1.0

    def _reference_lines(self) -> Iterator[Stroke | Text]:
        """Yield the panels' lines, a loft's ends, the centreline and the waterline."""
        for panel in self.shape.layout.section.panels:
            yield line(np.array(line_of(panel).coords) / self.scale, "section")
        for end in self.shape.ends:
            yield line(end / self.scale, "ends")
        bottom, top = self.bounds[:, 1] + _OVERHANG * self.letter * np.array([-1, 1])
        yield line([(0, bottom), (0, top)], "centreline")
        yield Text("CL", np.array([0, top + self.letter / 2]), self.letter, "center")
        if self.shape.waterline is not None:
            yield from self._waterline(self.shape.waterline)

    def _waterline(self, height: float) -> Iterator[Stroke | Text]:
        """Yield it outside the hull, and across the centreline. Its name is among the heights."""
        level = height / self.scale
        panels = shapely.multilinestrings(list(map(line_of, self.shape.layout.section.panels)))
        side = self.bounds[1, 0] + _OVERHANG * self.letter
        met = panels.intersection(LineString([(0, height), (side * self.scale, height)]))
        shell = 0.0 if met.is_empty else met.bounds[2] / self.scale
        for sign in (1, -1) if self.whole else (1,):
            yield line([(sign * shell, level), (sign * side, level)], "waterline")
        yield line(
            [(-_OVERHANG * self.letter, level), (_OVERHANG * self.letter, level)], "waterline"
        )
        at = np.array([self._outboard * (side + self.letter / 2), level - self.letter / 2])
        yield Text(f"WL {height:.0f}", at, self.letter, "right" if self.whole else "left")

    def _dimensions(self) -> Iterator[Ordinate | Breadth]:
        """Yield the y and the z of knuckles, and in a whole section its breadth."""
        panels = self.shape.layout.section.panels
        knuckles = np.vstack([panel.position(_knuckles(panel)) for panel in panels])
        gap = _FIGURE_GAP * self.letter * self.scale
        image = np.array([self._outboard, 1.0]) / self.scale
        foot = self.bounds[0, 1] - _OVERHANG * self.letter
        side = self._outboard * (self.bounds[1, 0] + _OVERHANG * self.letter)
        breadths = far_apart(knuckles[knuckles[:, 0] > 0], axis=0, gap=gap)
        for point in breadths:
            at = point * image
            yield Ordinate(at, np.array([at[0], foot]), f"{point[0]:.0f}", self.letter)
        waterline = np.inf if self.shape.waterline is None else self.shape.waterline
        for point in far_apart(knuckles[np.abs(knuckles[:, 1] - waterline) >= gap], 1, gap):
            at = point * image
            yield Ordinate(at, np.array([side, at[1]]), str(round(point[1])), self.letter)
        if self.whole and len(breadths):
            widest = breadths[breadths[:, 0].argmax()]
            level = self.bounds[0, 1] - _SPAN_ROOM * self.letter
            start = np.array([-widest[0] / self.scale, foot - (_ORDINATE_ROOM - 2) * self.letter])
            yield Breadth(start, widest / self.scale, level, f"{2 * widest[0]:.0f}", self.letter)

    def labels(self, bounds: Array, changed: Collection[str]) -> Labelling:
        """Return a label for each group that shows, within these bounds."""
        layout = self.shape.layout
        labels = [label_of(layout, layout[name], self.letter, changed) for name in self.shape.drawn]
        if sum(np.prod(each.size) for each in labels) > _MOST_COVERED * np.ptp(bounds, 0).prod():
            return Labelling([], is_clear=False)
        requests = [LabelRequest(self._anchors(layout[each.group]), each.size) for each in labels]
        places = places_for(requests, self._room(bounds))
        marks = [m for label, place in zip(labels, places, strict=True) for m in label.marks(place)]
        return Labelling(marks, all(place.is_clear for place in places))

    def balloons(self, bounds: Array, groups: Sequence[Group]) -> Labelling:
        """Return a balloon for each of these groups that shows, numbered by its place here."""
        side = 2 * BALLOON_RADIUS * self.letter
        shown = {n: group for n, group in enumerate(groups, 1) if group.id in self.shape.drawn}
        requests = [
            LabelRequest(self._anchors(g), (side, side), is_round=True) for g in shown.values()
        ]
        places = places_for(requests, self._room(bounds))
        marks: list[Stroke | Text] = []
        for number, place in zip(shown, places, strict=True):
            marks += balloon_marks(number, place, self.letter)
        return Labelling(marks, all(place.is_clear for place in places))

    def _anchors(self, group: Group) -> Array:
        """Return those on either side. By custom, frames are labelled on the left."""
        outlines = self.shape.drawn[group.id]
        anchors = anchors_of(self.shape.layout, group, outlines) / self.scale
        if not self.whole or all(outline.central for outline in outlines):
            return anchors
        sides = [anchors, anchors * _MIRROR]
        return np.vstack(sides[::-1] if group.kind in _LABELLED_TO_PORT else sides)

    def _room(self, bounds: Array) -> Room:
        """Return what labels must keep clear of."""
        lines = []
        figures = []
        for mark in self.marks:
            if isinstance(mark, Text | Ordinate):
                figures.append(mark.box)
            if isinstance(mark, Ordinate):
                lines.append(LineString([mark.point, mark.end]))
            elif isinstance(mark, Breadth):
                lines += [LineString([end, (end[0], mark.level)]) for end in (mark.start, mark.end)]
                top = mark.level + 2 * self.letter
                figures.append(shapely.box(mark.start[0], mark.level, mark.end[0], top))
            elif isinstance(mark, Stroke) and not mark.closed:
                lines.append(LineString(mark.points))
        structure = joined(Polygon(each.points) for each in self._structure)
        return Room(
            bounds, structure, shapely.multilinestrings(lines), joined(figures), self.letter
        )


def _end_lines(panel: Panel) -> list[Panel]:
    """Return a lofted panel's lines at its two ends, but for one at which it has run out."""
    lines = (panel.lines[0], panel.lines[-1]) if panel.ends else ()
    return [line for line in lines if line.width >= SMALLEST]


def _knuckles(panel: Panel) -> Array:
    """Return the girths of a panel's ends and knuckles. A curve of many short lines has none."""
    girths = panel.breaks
    if panel.bends:
        return girths
    before = panel.tangent(girths - SMALLEST / 2)
    after = panel.tangent(girths + SMALLEST / 2)
    kept = (before * after).sum(axis=1) < np.cos(np.radians(_LEAST_KNUCKLE_DEG))
    kept[[0, -1]] = True
    return girths[kept]


def far_apart(points: Array, axis: int, gap: float) -> Array:
    """Return (points, 2) those whose figures along an axis do not collide.

    The extreme ones stay, and then those nearest to the figures: the lowest, or the outermost.
    """
    if not len(points):
        return points
    distance = -points[:, 0] if axis else points[:, 1]
    points = points[np.lexsort([points[:, axis], distance])]
    greatest = points[points[:, axis].argmax()]
    least = points[points[:, axis].argmin()]
    kept: list[Array] = []
    for point in (greatest, least, *points):
        if all(abs(point[axis] - other[axis]) >= gap for other in kept):
            kept.append(point)
    return np.array(kept)
