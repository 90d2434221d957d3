"""Enlarged sections of the stiffeners that are bonded to plating. Places are mm on the paper."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hullproof.app.output.makes import output_for
from hullproof.app.output.section.labels import title_of
from hullproof.app.output.section.marks import (
    LINE_PITCH,
    Layer,
    Stroke,
    Text,
    moved,
    rectangle,
    wrapped,
)
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group

_SCALES = (5, 10, 20, 50)
# In heights of the lettering.
_CAPTION_WIDTH = 18.0
_GREATEST_WIDTH = 38.0
_GREATEST_HEIGHT = 18.0
_GAP = 2.0
_PLATING_BEYOND = 15.0  # mm at full size, past each flange


class Details(NamedTuple):
    """Marks that lie to the right of the origin and above it, and how high they reach."""

    marks: list[Stroke | Text]
    height: float


def details_of(layout: Layout, width: float, letter: float) -> Details:
    """Return each different hat once, in rows of this width."""
    alike: dict[object, list[Group]] = {}
    for group in layout.groups:
        is_there = group.present and group.is_stiffener
        if is_there and output_for(group.profile).bonding_flanges(group.profile):
            alike.setdefault(group.profile, []).append(group)
    rows: list[list[_Detail]] = []
    for detail in (_detail(layout, groups, letter) for groups in alike.values()):
        if not rows or sum(each.width for each in rows[-1]) + detail.width > width:
            rows.append([])
        rows[-1].append(detail)
    marks: list[Stroke | Text] = []
    height = 0.0
    for row in reversed(rows):
        widths = np.array([detail.width for detail in row])
        widths *= width / widths.sum()
        height += max(detail.below for detail in row)
        for detail, centre in zip(row, widths.cumsum() - widths / 2, strict=True):
            marks += moved(detail.marks, (centre, height))
        height += max(detail.above for detail in row) + _GAP * letter
    return Details(marks, height)


class _Detail(NamedTuple):
    """A stiffener that stands on the origin, and how far it and its caption reach from there."""

    marks: list[Stroke | Text]
    width: float
    above: float
    below: float


def _detail(layout: Layout, groups: Sequence[Group], letter: float) -> _Detail:
    """Return the section of groups that share it, on the plating of the first."""
    first = groups[0]
    output = output_for(first.profile)
    flanges = output.bonding_flanges(first.profile)
    assert flanges is not None
    depth = output.depth(first.profile)
    reach = flanges.reach + _PLATING_BEYOND
    least = max(2 * reach / _GREATEST_WIDTH, depth / _GREATEST_HEIGHT) / letter
    scale = next((scale for scale in _SCALES if scale >= least), _SCALES[-1])
    marks: list[Stroke | Text] = [
        Stroke(each.points / scale, each.layer, closed=True, group=first.id, enlarged=True)
        for each in _outlines(layout, first, reach)
    ]
    width = _CAPTION_WIDTH * letter
    title = wrapped(f"{', '.join(map(title_of, groups))}, 1:{scale}", width, letter, bold=True)
    lines = [
        part
        for note in output.section_notes(first.profile)
        for part in wrapped(note, width, letter)
    ]
    level = -layout.plating_thickness(layout.panel_under(first).name) / scale - letter / 2
    for row, text in enumerate([*title, *lines]):
        level -= LINE_PITCH * letter
        marks.append(Text(text, np.array([0, level]), letter, "center", bold=row < len(title)))
    return _Detail(
        marks, max(width, 2 * reach / scale) + _GAP * letter, depth / scale, letter - level
    )


def _outlines(layout: Layout, group: Group, reach: float) -> Iterator[Stroke]:
    """Yield the plating, the flanges and the stiffener at full size."""

    def layer(half_width: float, low: float, high: float, name: Layer) -> Stroke:
        return rectangle((-half_width, low), (half_width, high), name)

    plating = layout.plating(layout.panel_under(group).name)
    yield layer(reach, -plating.thickness, 0.0, "plating")
    if skins := output_for(plating).skin_thicknesses(plating):
        yield layer(reach, skins[0] - plating.thickness, -skins[1], "cores")
    output = output_for(group.profile)
    flanges = output.bonding_flanges(group.profile)
    assert flanges is not None
    for side in (-1, 1):
        corner = (side * flanges.reach, flanges.thickness)
        yield rectangle((side * group.profile.base_width / 2, 0), corner, "stiffeners")
    for part in output.section_parts(group.profile):
        yield Stroke(part.outline, part.layer, closed=True)
