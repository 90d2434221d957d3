"""The labels of a section's members, and the balloons that stand for them where room is short."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from hullproof.app.output.section.marks import (
    DESCENT,
    LINE_PITCH,
    Align,
    Stroke,
    Text,
    line,
    width_of,
    wrapped,
)
from hullproof.app.output.section.notes import note_on
from hullproof.app.output.section.placing import SHOULDER, Place
from hullproof.app.output.section.shapes import SectionOutline, standing_depth
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.fem.arrays import Array

CHANGED_SIGN = "Δ "

# In heights of the lettering.
_WIDEST_LABEL = 26.0
BALLOON_RADIUS = 1.25
_ARROW_LENGTH = 0.8
_ARROW_HALF_WIDTH = 0.16

_MOST_ANCHORS = 7
_SHARES = np.linspace(0.2, 0.8, _MOST_ANCHORS)
_CIRCLE_CORNERS = 32
_TOUCHING = 2.0  # mm at full size
_ABOUT_AS_LONG = 0.9


class Label(NamedTuple):
    """A group's name in bold, and under it the lines of its note."""

    group: str
    title: list[str]
    lines: list[str]
    letter: float

    @property
    def size(self) -> tuple[float, float]:
        widths = [width_of(text, self.letter, bold=True) for text in self.title]
        widths += [width_of(text, self.letter) for text in self.lines]
        return max(widths), self.letter * (1 + DESCENT + LINE_PITCH * (len(widths) - 1))

    def marks(self, place: Place) -> Iterator[Stroke | Text]:
        left, _, right, top = place.box
        is_rightward = place.knee[0] < left
        align: Align = "left" if is_rightward else "right"
        shoulder = place.knee + np.array([SHOULDER / 2 if is_rightward else -SHOULDER / 2, 0])
        yield from _leader([place.anchor, place.knee, shoulder], self.letter, self.group)
        for row, text in enumerate([*self.title, *self.lines]):
            at = np.array(
                [left if is_rightward else right, top - self.letter * (1 + LINE_PITCH * row)]
            )
            yield Text(text, at, self.letter, align, row < len(self.title), self.group)


def label_of(layout: Layout, group: Group, letter: float, changed: Collection[str]) -> Label:
    """Return a group's label. A line ends where a phrase of its note does, if the next is long."""
    width = _WIDEST_LABEL * letter
    sign = CHANGED_SIGN if group.id in changed else ""
    title = wrapped(sign + title_of(group), width, letter, bold=True)
    lines: list[str] = []
    for phrase in re.split(r"(?<=[:;,]) ", note_on(layout, group, named=False)):
        runs_on = lines and not lines[-1].endswith(";")
        if runs_on and width_of(f"{lines[-1]} {phrase}", letter) <= width:
            lines[-1] += f" {phrase}"
        else:
            lines += wrapped(phrase, width, letter)
    return Label(group.id, title, [text.rstrip(";:") for text in lines], letter)


def title_of(group: Group) -> str:
    """Return what a group is called on a drawing."""
    kind = "solid zone" if group.kind == "solid" else group.kind
    return group.owner if kind in group.owner else f"{group.owner} {kind}"


def balloon_marks(number: int, place: Place, letter: float) -> Iterator[Stroke | Text]:
    radius = BALLOON_RADIUS * letter
    back = (place.anchor - place.knee) / np.hypot(*(place.anchor - place.knee))
    yield from _leader([place.anchor, place.knee + radius * back], letter, "")
    turns = np.linspace(0, 2 * np.pi, _CIRCLE_CORNERS + 1)
    yield line(place.knee + radius * np.column_stack([np.cos(turns), np.sin(turns)]), "leaders")
    yield Text(str(number), place.knee - (0, letter / 2), letter, "center")


def _leader(points: Sequence[Array], letter: float, group: str) -> Iterator[Stroke]:
    """Yield a line, and an arrow's head at its first point."""
    along = (points[1] - points[0]) / np.hypot(*(points[1] - points[0]))
    head = np.array(
        [(0, 0), (_ARROW_LENGTH, _ARROW_HALF_WIDTH), (_ARROW_LENGTH, -_ARROW_HALF_WIDTH)]
    )
    yield line(points, "leaders", group)
    corners = points[0] + letter * head @ np.array([along, (-along[1], along[0])])
    yield Stroke(corners, "leaders", closed=True, group=group)


def anchors_of(layout: Layout, group: Group, outlines: Sequence[SectionOutline]) -> Array:
    """Return (points, 2) the y and z at which a group's leader may start, the best first."""
    shapes = [Polygon(outline.corners) for outline in outlines if outline.layer != "connections"]
    if group.kind in ("plating", "frames", "longitudinals"):
        points = _anchors_on_panel(layout, group)
        # Near its end a frame gives way to the next, and an opening may take any of them.
        is_on_it = shapely.distance(shapely.points(points), MultiPolygon(shapes)) < _TOUCHING
        if is_on_it.any():
            return points[is_on_it]
    largest = max(shapes, key=lambda shape: shape.area)
    if group.kind == "floors":
        return np.array(largest.buffer(0).representative_point().coords)
    corners = np.array(largest.exterior.coords)
    steps = np.diff(corners, axis=0)
    lengths = np.hypot(*steps.T)
    sides = np.flatnonzero(lengths >= _ABOUT_AS_LONG * lengths.max())[:2]
    shares = _from_the_middle(_SHARES[1::2])
    points = (corners[sides] + shares[:, None, None] * steps[sides]).reshape(-1, 2)
    if group.kind != "girder":
        return points
    heights = corners[:-1] @ layout.section.inward_at(group.at)
    return np.vstack([corners[:-1][heights > heights.max() - _TOUCHING].mean(axis=0), points])


def _anchors_on_panel(layout: Layout, group: Group) -> Array:
    """Return the tops of longitudinals, or places between them on plating or on a frame's face."""
    panel = layout.panel_under(group)
    if group.kind == "longitudinals":
        girths = np.array(group.positions)
    elif places := layout.positions(panel.name, "longitudinals"):
        edges = np.array([0.0, *places, panel.width])
        shares = np.array([0.5] if len(places) > 2 else [0.3, 0.5, 0.7])
        girths = (edges[:-1, None] + np.diff(edges)[:, None] * shares).ravel()
        if group.kind == "frames":
            girths = np.clip(girths, *panel.width * _SHARES[[0, -1]])
    else:
        girths = panel.width * _SHARES
    step = max(len(girths) // _MOST_ANCHORS, 1)
    girths = _from_the_middle(girths[step // 2 :: step])
    face = layout.plating_thickness(panel.name) / 2
    depth = -face if group.kind == "plating" else face + standing_depth(group)
    return panel.position(girths) + depth * panel.inward(girths)


def _from_the_middle(values: Array) -> Array:
    return values[np.argsort(np.abs(np.arange(len(values)) - (len(values) - 1) / 2), kind="stable")]
