"""The key plan: each panel laid flat, and the bulkhead, with the number of every member.

Places are in a drawing's own units, from its top left corner. A panel's length and its girth each
have a scale of their own, so that its numbers fit.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import shapely

from hullproof.app.output.hull_tables import places_in_words
from hullproof.app.output.section.typical import bulkheads_of
from hullproof.app.results.designs import Design
from hullproof.app.results.member_ids import name_and_number, place_of
from hullproof.cases.hull.bulkheads import framing_of
from hullproof.cases.hull.fittings import Extent, Rectangle
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group, field_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import edges_of

WIDE = 720  # a drawing across the page. A narrow one is half of that
_MOST_NARROW_BAYS = 8
_LEFT = 78  # room for the names of points
_RIGHT = 30  # and for the numbers of longitudinals
_TOP = 18
_FOOT = 22
_LETTER = (5.6, 13.0)  # the width and the height that one takes
_LONGEST_NAME = 14  # letters of a point's name
_HEIGHTS = (44, 330)  # the least and the greatest of a panel
_ROW = 17  # that a row of fields is given, if there is room

_Place = tuple[float, float]


class PlanShape(NamedTuple):
    """An SVG path, and the classes that style it."""

    style: str
    path: str


class PlanLabel(NamedTuple):
    style: str
    x: float
    y: float
    text: str


@dataclass
class KeyDrawing:
    """One panel or the bulkhead. `caption` says what its numbers stand for."""

    title: str
    caption: str
    width: float
    height: float
    shapes: list[PlanShape] = field(default_factory=list)
    labels: list[PlanLabel] = field(default_factory=list)
    _taken: list[tuple[float, float, float]] = field(default_factory=list)

    def draw(self, style: str, places: Iterable[_Place]) -> None:
        path = "M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in places) + "Z"
        self.shapes.append(PlanShape(style, path))

    def write(self, style: str, place: _Place, text: str) -> None:
        """Add a label that is centred on a place, unless it would cover another."""
        x, y = place
        half = _LETTER[0] * (len(text) + 0.6) / 2
        for other_x, other_y, other_half in self._taken:
            if abs(x - other_x) < half + other_half and abs(y - other_y) < _LETTER[1]:
                return
        self._taken.append((x, y, half))
        self.labels.append(PlanLabel(style, round(x, 1), round(y, 1), text))


def key_plan(design: Design) -> list[KeyDrawing]:
    """Return a drawing of each panel, and of a stiffened bulkhead. Failing members are marked."""
    if design.case is None:
        return []
    layout = design.case.layout
    failing = {check.member for check in design.checks if not check.passed}
    if layout.parts:
        return _of_a_hull(layout, failing)
    drawings = [_PanelPlan(layout, panel, failing).drawing for panel in layout.section.panels]
    if layout.fittings.bulkhead:
        drawings.append(_bulkhead(layout, BULKHEADS, failing))
    return drawings


def _of_a_hull(hull: Layout, failing: Collection[str]) -> list[KeyDrawing]:
    """Return those of each compartment, and then of each bulkhead. Like ones are drawn once."""
    placed = []
    for layout in hull.parts:
        name = layout.compartment.name
        own = {own for place, own in map(place_of, failing) if place == name}
        placed += [
            (name, _PanelPlan(layout, panel, own).drawing) for panel in layout.section.panels
        ]
    for bulkhead, layout, _ in bulkheads_of(hull):
        placed.append((bulkhead.part, _bulkhead(layout, bulkhead.part, failing)))
    names = [compartment.name for compartment in hull.compartments]
    drawings = []
    for first, (_, drawing) in enumerate(placed):
        alike = [index for index, (_, other) in enumerate(placed) if other == drawing]
        if alike[0] == first:
            places = places_in_words((placed[index][0] for index in alike), names)
            joint = ":" if drawing.title == BULKHEADS else ", in"
            drawings.append(replace(drawing, title=f"{drawing.title}{joint} {places}"))
    return drawings


def _style(kind: str, member: str, failing: Collection[str]) -> str:
    return f"{kind} failing" if member in failing else kind


def _number(member: str) -> str:
    return str(name_and_number(member).number)


class _PanelPlan:
    """Draws one panel, with aft to the left and its first point at the foot."""

    def __init__(self, layout: Layout, panel: Panel, failing: Collection[str]) -> None:
        self.layout = layout
        self.panel = panel
        self.failing = failing
        bays = len(layout.positions(panel.name, "frames")) + 1
        rows = len(layout.positions(panel.name, "longitudinals")) + 1
        width = WIDE if bays > _MOST_NARROW_BAYS else WIDE / 2
        self.size = (width - _LEFT - _RIGHT, float(np.clip(_ROW * rows, *_HEIGHTS)))
        self.drawing = KeyDrawing(panel.name, self._caption(), width, _TOP + self.size[1] + _FOOT)
        self._fields()
        self._fittings()
        self._stiffeners()
        self._edges()

    def _caption(self) -> str:
        """Return the panel's role and size, and the ids of the girders and floors that it shows."""
        parts = [self.panel.role, f"girth {self.panel.width:.0f} mm"]
        for edge in edges_of(self.panel):
            if (girder := self.layout.any_girder_at(edge.point)) and girder.present:
                parts.append(f"{girder.id} at {edge.point}")
        return "; ".join(parts)

    def _at(self, x: float, girth: float) -> _Place:
        across, up = self.size
        return _LEFT + across * x / self.layout.length, _TOP + up * (1 - girth / self.panel.width)

    def _rectangle(self, style: str, x: Extent, girth: Extent) -> None:
        corners = ((x[0], girth[0]), (x[1], girth[0]), (x[1], girth[1]), (x[0], girth[1]))
        self.drawing.draw(style, (self._at(*corner) for corner in corners))

    def _fields(self) -> None:
        for plate in self.layout.fields:
            if plate.panel == self.panel.name:
                self._rectangle(_style("field", plate.id, self.failing), plate.x, plate.girth)
                middle = self._at(sum(plate.x) / 2, sum(plate.girth) / 2)
                self.drawing.write("field", middle, _number(plate.id))

    def _local(self) -> Iterator[tuple[str, Rectangle]]:
        layout = self.layout
        name = self.panel.name
        for opening in layout.fittings.openings_in(name):
            yield "opening", Rectangle(opening.x, opening.girth)
        for group in layout.local_on(name):
            yield _style("insert", group.id, self.failing), group.rectangle
        for group in layout.on_panel(name, "carling"):
            ends = Rectangle(layout.carling_ends(group), group.rectangle.girth)
            yield _style("carling", group.id, self.failing), ends

    def _fittings(self) -> None:
        for style, rectangle in self._local():
            self._rectangle(style, *rectangle)

    def _stiffeners(self) -> None:
        """Draw frames with their numbers above, and longitudinals with theirs to the right."""
        for member in self.layout.stiffeners:
            if member.panel != self.panel.name or member.kind == "girder":
                continue
            if member.kind == "frames":
                ends = [self._at(member.position, girth) for girth in (0.0, self.panel.width)]
                label = (ends[1][0], _TOP / 2)
            else:
                ends = [
                    self._at(x, member.position)
                    for x in self.layout.reach(self.layout[member.group])
                ]
                label = (_LEFT + self.size[0] + _RIGHT / 2, ends[1][1])
            self.drawing.draw(_style("stiffener", member.id, self.failing), ends)
            letter = member.kind[0].upper()
            self.drawing.write("stiffener", label, letter + _number(member.id))

    def _edges(self) -> None:
        """Draw the girders on the panel's edges, and name its two points and its two ends."""
        length = self.layout.length
        for edge in edges_of(self.panel):
            if (girder := self.layout.any_girder_at(edge.point)) and girder.present:
                ends = [self._at(x, edge.girth) for x in self.layout.reach(girder)]
                (member,) = self.layout.member_ids(girder, [0.0])
                self.drawing.draw(_style("girder", member, self.failing), ends)
            name = edge.point
            if len(name) > _LONGEST_NAME:
                name = name[: _LONGEST_NAME - 1] + "…"
            self.drawing.write("point", (_LEFT / 2, self._at(0.0, edge.girth)[1]), name)
        for x in (0.0, length):
            across, foot = self._at(x, 0.0)
            self.drawing.write("point", (across, foot + _LETTER[1] + 1), f"x {x:.0f}")


def _bulkhead(layout: Layout, part: str, failing: Collection[str]) -> KeyDrawing:
    """Return the half of the bulkhead at y > 0, to one scale."""
    half = shapely.box(0, -1e9, 1e9, 1e9)
    fields = [each.intersection(half) for each in framing_of(layout, part).fields]
    outline = shapely.union_all(fields)
    _, bottom, breadth, top = outline.bounds
    width = WIDE if part == BULKHEADS else WIDE / 2
    scale = min((width - _LEFT - _RIGHT) / breadth, _HEIGHTS[1] / (top - bottom))
    caption = "one side, from the centreline outboard; S is a stiffener and R a stringer"
    drawing = KeyDrawing(BULKHEADS, caption, width, _TOP + scale * (top - bottom) + _FOOT)

    def places(shape: shapely.Geometry) -> Sequence[_Place]:
        return [
            (_LEFT + scale * y, _TOP + scale * (top - z)) for y, z in shapely.get_coordinates(shape)
        ]

    for number, shape in enumerate(fields, 1):
        drawing.draw(_style("field", field_id(part, number), failing), places(shape))
        drawing.write("field", places(shape.representative_point())[0], str(number))
    for group in layout.on_bulkhead(part, "stiffeners", "stringers"):
        for member, line in _bulkhead_lines(layout, group, outline.bounds):
            for piece in shapely.get_parts(line.intersection(outline)):
                drawing.draw(_style("stiffener", member, failing), places(piece))
            x, y = places(line)[1]
            if group.kind == "stiffeners":
                drawing.write("stiffener", (x, _TOP / 2), f"S{_number(member)}")
            else:
                drawing.write("stiffener", (x + _RIGHT / 2, y), f"R{_number(member)}")
    return drawing


def _bulkhead_lines(
    layout: Layout, group: Group, bounds: Sequence[float]
) -> Iterator[tuple[str, shapely.LineString]]:
    """Yield each member's id, and its line across the whole of these bounds."""
    _, bottom, breadth, top = bounds
    for member, at in zip(layout.member_ids(group, group.positions), group.positions, strict=True):
        is_upright = group.kind == "stiffeners"
        ends = [(at, bottom), (at, top)] if is_upright else [(0, at), (breadth, at)]
        yield member, shapely.LineString(ends)
