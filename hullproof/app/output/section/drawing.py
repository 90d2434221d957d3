"""The midship section as outlines, numbered balloons, dimensions and a key, in mm."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from shapely import Polygon

from hullproof.app.output.section.balloons import Balloon, BalloonPlacer
from hullproof.app.output.section.notes import note_on, note_on_absent
from hullproof.app.output.section.shapes import (
    SectionOutline,
    line_of,
    outlines_of,
    uncut_stretches,
)
from hullproof.app.results.member_ids import parts_of
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array

_RADII_PER_SIZE = 46  # a balloon's radius goes this often into the size of the section
_FIGURE_GAP = 1.3  # radii, between the figures of two dimensions
_LEAST_KNUCKLE_DEG = 15
_ANCHOR_SHARES = np.array([0.5, 0.4, 0.6, 0.3, 0.7])  # along a panel, the best first


class KeyLine(NamedTuple):
    group: str
    note: str


@dataclass(frozen=True, eq=False)
class KeyEntry:
    """A panel or a fitting in the key. One that is not drawn has no balloon."""

    number: int
    heading: str
    lines: tuple[KeyLine, ...]
    balloon: Balloon | None


@dataclass(frozen=True, eq=False, kw_only=True)
class SectionDrawing:
    """All that a figure or a DXF file needs to draw the half section.

    Attributes:
        breadths, heights: (points, 2) those whose y, and those whose z, is dimensioned.
        radius: a balloon's, which also sets the size of lettering.
        ends: the lines of a lofted module's aft and forward sections.
        bounds: (2, 2) the least and the greatest y and z of outlines, balloons and ends.
    """

    outlines: tuple[SectionOutline, ...]
    entries: tuple[KeyEntry, ...]
    breadths: Array
    heights: Array
    radius: float
    ends: tuple[Array, ...]
    bounds: Array


class _Subject(NamedTuple):
    """What an entry is about. A panel and the bulkheads have no `kind`, as they hold several."""

    name: str
    kind: str


def drawing_of(
    layout: Layout, gone: Collection[str] = (), size: float | None = None
) -> SectionDrawing:
    """Return the drawing of a design.

    `gone` names groups of another design that this one lacks. Drawings on one scale share a `size`.
    """
    outlines = outlines_of(layout)
    radius = (size or size_of(layout)) / _RADII_PER_SIZE
    entries = _entries(layout, outlines, radius, gone)
    panels = layout.section.panels
    knuckles = np.vstack([panel.position(_knuckles(panel)) for panel in panels])
    ends = tuple(np.array(line_of(end).coords) for panel in panels for end in panel.ends)
    drawn = [*(outline.corners for outline in outlines), *ends]
    for entry in entries:
        if entry.balloon:
            drawn += [entry.balloon.centre - radius, entry.balloon.centre + radius]
    points = np.vstack(drawn)
    return SectionDrawing(
        outlines=outlines,
        entries=entries,
        breadths=_far_apart(knuckles[knuckles[:, 0] > 0], axis=0, gap=_FIGURE_GAP * radius),
        heights=_far_apart(knuckles, axis=1, gap=_FIGURE_GAP * radius),
        radius=radius,
        ends=ends,
        bounds=np.array([points.min(axis=0), points.max(axis=0)]),
    )


def size_of(layout: Layout) -> float:
    """Return the half breadth or the depth, whichever is greater."""
    y, z = np.vstack([panel.points for panel in layout.section.panels]).T
    return float(max(y.max(), np.ptp(z)))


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


def _far_apart(points: Array, axis: int, gap: float) -> Array:
    """Return (points, 2) those whose figures along an axis do not collide.

    The extreme ones stay, and then the lowest or the innermost.
    """
    if not len(points):
        return points
    points = points[np.lexsort(points.T[[axis, 1 - axis]])]
    greatest = points[points[:, axis].argmax()]
    least = points[points[:, axis].argmin()]
    kept: list[Array] = []
    for point in (greatest, least, *points):
        if all(abs(point[axis] - other[axis]) >= gap for other in kept):
            kept.append(point)
    return np.array(kept)


def _entries(
    layout: Layout, outlines: Sequence[SectionOutline], radius: float, gone: Collection[str]
) -> tuple[KeyEntry, ...]:
    """Return the key. An entry's balloon points to its first group."""
    placer = BalloonPlacer(outlines, radius)
    entries = []
    for number, (subject, groups) in enumerate(_groups_by_subject(layout).items(), 1):
        lines = [KeyLine(group.id, note_on(layout, group)) for group in groups]
        if not subject.kind:
            absent = [group for group in gone if parts_of(group).owner == subject.name]
            lines += [KeyLine(group, note_on_absent(group)) for group in absent]
        first = groups[0]
        outline = next((outline for outline in outlines if outline.group == first.id), None)
        balloon = placer.place(_anchors(layout, first, outline)) if outline else None
        entries.append(KeyEntry(number, _heading(layout, subject, first), tuple(lines), balloon))
    return tuple(entries)


def _groups_by_subject(layout: Layout) -> dict[_Subject, list[Group]]:
    by_subject: dict[_Subject, list[Group]] = {}
    for group in layout.groups:
        if group.present:
            kind = "" if group.panel or group.of_bulkhead else group.kind
            by_subject.setdefault(_Subject(group.panel or group.owner, kind), []).append(group)
    return by_subject


def _heading(layout: Layout, subject: _Subject, first: Group) -> str:
    if first.panel:
        heading = f"{subject.name}, girth {layout.panel_under(first).width:.0f}"
    elif subject.kind in subject.name:
        heading = subject.name
    else:
        heading = f"{subject.name} {subject.kind}"
    return heading.strip()


def _anchors(layout: Layout, group: Group, outline: SectionOutline) -> Array:
    """Return (points, 2) where a leader may end: along a panel, or else inside the outline."""
    if group.panel:
        panel = layout.panel_under(group)
        start, end = max(uncut_stretches(layout, panel), key=lambda girths: girths[1] - girths[0])
        if start < end:
            return panel.position(start + (end - start) * _ANCHOR_SHARES)
    return np.array(Polygon(outline.corners).buffer(0).representative_point().coords)
