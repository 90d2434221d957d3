"""The midship section as a figure: the drawing on the left, and its key beside or under it.

Places on the page are in inches, and lettering is in points. In the drawing, a bare factor on
`radius` is a distance in radii of its balloons.
"""

from collections.abc import Collection, Sequence
from textwrap import fill, wrap
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.transforms import offset_copy

from hullproof.app.output import colours, wording
from hullproof.app.output.makes.base import DrawingLayer
from hullproof.app.output.report.figures import PAGE_WIDTH
from hullproof.app.output.section.balloons import Balloon
from hullproof.app.output.section.drawing import KeyEntry, SectionDrawing, drawing_of, size_of
from hullproof.app.results.designs import Design
from hullproof.app.results.records import Record
from hullproof.fem.arrays import Array

# Inches.
_DRAWING_WIDTH = 3.5
_DRAWING_HEIGHT = 3.9
_TITLE_HEIGHT = 0.35
_LEFT_MARGIN = 0.05
_RIGHT_COLUMN = _DRAWING_WIDTH + 0.2
_NOTE_INDENT = 0.18
_CHANGED_INDENT = 0.08  # which leaves room for its sign
_RUN_ON_INDENT = 0.3
# Points.
_POINTS_PER_INCH = 72
_TEXT_SIZE = 7.0
_FIGURE_SIZE = 6.5  # of a dimension
_BALLOON_TEXT_SIZE = 6.0
_LINE_HEIGHT = 9.0
_FIGURE_OFFSET = 3  # from its ruler
# Letters.
_TITLE_COLUMNS = 95
_HEADING_COLUMNS = 52
_NOTE_COLUMNS = 60

_MOST_ROWS_OVER = 8  # a key that is this much longer than the drawing still stays beside it
# Each layer's width of line, from the back to the front.
_LINE_WIDTHS: dict[DrawingLayer, float] = {
    "beyond": 0.3,
    "connections": 0.5,
    "plating": 0.8,
    "stiffeners": 0.6,
    "cores": 0.3,
    "holes": 0.3,
}
_FILLS = {"cores": "#d9b98a", "holes": "white", "connections": "#f3d08a"}
_TINT = "#ebebeb"  # of what lies beyond the cut
_CHANGED_TINT = "#cfe6f5"
_EXTENSION_LINE = "#aab0b8"


class SectionFigures(NamedTuple):
    each: list[Figure]
    together: Figure


class _Section(NamedTuple):
    """A design's drawing, and the groups to mark in it."""

    design: Design
    drawing: SectionDrawing
    changed: Collection[str]


class _TextLine(NamedTuple):
    indent: float
    text: str
    look: dict[str, Any]


class _PlacedLine(NamedTuple):
    column: float  # the place of its left edge
    row: int
    line: _TextLine


def section_figures(record: Record) -> SectionFigures:
    """Return the first and the last design on one scale: each alone, and one above the other."""
    layouts = {design: design.case.layout for design in record.pair if design.case}
    size = max(map(size_of, layouts.values()))
    gone = [group for group in record.changed if group not in record.last.members]
    sections = []
    for index, (design, layout) in enumerate(layouts.items()):
        drawing = drawing_of(layout, gone if index > 0 else (), size)
        sections.append(_Section(design, drawing, record.changed if design is record.last else ()))
    frame = _frame([section.drawing for section in sections])
    each = [_figure([section], frame) for section in sections]
    return SectionFigures(each, _figure(sections, frame))


def _frame(drawings: Sequence[SectionDrawing]) -> Array:
    """Return (2, 2) the least and the greatest y and z that any drawing and its rulers need."""
    low = np.min([drawing.bounds[0] for drawing in drawings], axis=0)
    high = np.max([drawing.bounds[1] for drawing in drawings], axis=0)
    radius = drawings[0].radius
    return np.array([low - 6.5 * radius, high + radius * np.array([0.5, 2.5])])


def _figure(sections: Sequence[_Section], frame: Array) -> Figure:
    """Return the sections one above the other, each with its title and its key."""
    span = np.ptp(frame, axis=0)
    scale = min(_DRAWING_WIDTH / span[0], _DRAWING_HEIGHT / span[1])
    drawing_width, drawing_height = scale * span
    rows_beside = int(drawing_height * _POINTS_PER_INCH / _LINE_HEIGHT)
    keys = [_key(section, rows_beside) for section in sections]
    key_heights = [_inches(max(placed.row for placed in key) + 2) for key in keys]
    heights = [_TITLE_HEIGHT + max(drawing_height, key_height) for key_height in key_heights]
    figure = Figure(figsize=(PAGE_WIDTH, sum(heights)))
    top = sum(heights)
    for section, key, height in zip(sections, keys, heights, strict=True):
        _write_title(figure, section.design, top)
        box = np.array([0.02, top - 0.3 - drawing_height, drawing_width, drawing_height])
        box /= np.tile(figure.get_size_inches(), 2)
        axes = figure.add_axes(tuple(box), xlim=frame[:, 0], ylim=frame[:, 1])
        _draw_section(axes, section, frame)
        _write_key(figure, key, top)
        top -= height
    return figure


def _inches(rows: int) -> float:
    return rows * _LINE_HEIGHT / _POINTS_PER_INCH


def _write_title(figure: Figure, design: Design, top: float) -> None:
    title = fill(wording.caption(design), _TITLE_COLUMNS, max_lines=1, placeholder="…")
    look: dict[str, Any] = {"weight": "bold", "size": 9, "color": colours.ink_for(design.passed)}
    figure.text(_LEFT_MARGIN, top - 0.18, title, transform=figure.dpi_scale_trans, **look)


# The key.


def _write_key(figure: Figure, key: Sequence[_PlacedLine], top: float) -> None:
    for column, row, line in key:
        x = column + line.indent
        y = top - 0.42 - _inches(row)
        figure.text(x, y, line.text, transform=figure.dpi_scale_trans, size=_TEXT_SIZE, **line.look)


def _key(section: _Section, rows_beside: int) -> list[_PlacedLine]:
    """Return the lines of the key: beside the drawing and, if it is long, in two columns under it.

    No entry is parted between columns.
    """
    entries = [_entry_lines(entry, section.changed) for entry in section.drawing.entries]
    total = sum(map(len, entries))
    overflows = total > rows_beside + _MOST_ROWS_OVER
    placed: list[_PlacedLine] = []
    column = _RIGHT_COLUMN
    row = 0
    halfway = None  # the line at which what goes under the drawing is parted, once any does
    for lines in entries:
        if halfway is None and overflows and len(placed) + len(lines) > rows_beside:
            halfway = (total + len(placed)) / 2
            column = _LEFT_MARGIN
            row = rows_beside + 1
        elif halfway is not None and column == _LEFT_MARGIN and len(placed) >= halfway:
            column = _RIGHT_COLUMN
            row = rows_beside + 1
        placed += [_PlacedLine(column, row + index, line) for index, line in enumerate(lines)]
        row += len(lines)
    return placed


def _entry_lines(entry: KeyEntry, changed: Collection[str]) -> list[_TextLine]:
    """Return an entry's heading and its notes, wrapped. A changed group's is marked."""
    heading = wrap(f"{entry.number}. {entry.heading}", _HEADING_COLUMNS)
    lines = [_TextLine(0, text, {"weight": "bold"}) for text in heading]
    for group, note in entry.lines:
        first, *rest = wrap(note, _NOTE_COLUMNS, break_on_hyphens=False)
        look = {}
        if group in changed:
            look["color"] = colours.CHANGED
            lines.append(_TextLine(_CHANGED_INDENT, f"Δ {first}", look))
        else:
            lines.append(_TextLine(_NOTE_INDENT, first, look))
        lines += [_TextLine(_RUN_ON_INDENT, text, look) for text in rest]
    return lines


# The drawing.


def _draw_section(axes: Axes, section: _Section, frame: Array) -> None:
    axes.set_axis_off()
    drawing = section.drawing
    for layer in _LINE_WIDTHS:
        _draw_layer(axes, section, layer)
    corner = frame[0] + 5.5 * drawing.radius  # where the two rulers would meet
    _draw_thin_lines(axes, drawing, corner, top=frame[1, 1])
    _draw_rulers(axes, drawing, corner)
    _write_dimensions(axes, drawing, corner, top=frame[1, 1])
    for entry in drawing.entries:
        if entry.balloon:
            _draw_balloon(axes, entry.balloon, entry.number, drawing.radius)


def _draw_layer(axes: Axes, section: _Section, layer: DrawingLayer) -> None:
    """Draw one layer. What is cut is filled with its ink, and what has changed is blue."""
    outlines = [outline for outline in section.drawing.outlines if outline.layer == layer]
    if layer == "beyond":  # the small go in front
        outlines.sort(key=lambda outline: -np.ptp(outline.corners, axis=0).prod())
    is_changed = [outline.group in section.changed for outline in outlines]
    inks = [colours.CHANGED if changed else colours.INK for changed in is_changed]
    fills = _FILLS.get(layer, inks)
    if layer == "beyond":
        fills = [_CHANGED_TINT if changed else _TINT for changed in is_changed]
    corners = [outline.corners for outline in outlines]
    width = _LINE_WIDTHS[layer]
    axes.add_collection(
        PolyCollection(corners, facecolors=fills, edgecolors=inks, linewidths=width)
    )


def _draw_thin_lines(axes: Axes, drawing: SectionDrawing, corner: Array, top: float) -> None:
    """Draw, behind all else, the extension lines, the ends of a loft and the centre line."""
    left, foot = corner
    extensions = [[(left, z), (y, z)] for y, z in drawing.heights]
    extensions += [[(y, foot), (y, z)] for y, z in drawing.breadths]
    axes.add_collection(
        LineCollection(extensions, colors=_EXTENSION_LINE, linewidths=0.3, zorder=0)
    )
    axes.add_collection(
        LineCollection(
            drawing.ends, colors=colours.FAINT, linewidths=0.5, linestyles="--", zorder=0
        )
    )
    heights = [foot, top - 1.4 * drawing.radius]
    axes.plot([0, 0], heights, color=colours.FAINT, linewidth=0.5, linestyle="-.", zorder=0)


def _draw_rulers(axes: Axes, drawing: SectionDrawing, corner: Array) -> None:
    """Draw a line under the section and one to its left, with a tick for each dimension."""
    left, foot = corner
    look: dict[str, Any] = {"color": colours.FAINT, "linewidth": 0.5, "markersize": 3}
    breadths = [0, *drawing.breadths[:, 0]]
    heights = drawing.heights[:, 1]
    axes.plot(breadths, [foot] * len(breadths), marker="|", **look)
    axes.plot([left] * len(heights), heights, marker="_", **look)


def _write_dimensions(axes: Axes, drawing: SectionDrawing, corner: Array, top: float) -> None:
    """Write the name of the centre line, the figure at each tick, and the rulers' titles."""
    left, foot = corner
    radius = drawing.radius
    figure = axes.figure.figure
    below = offset_copy(axes.transData, figure, 0, -_FIGURE_OFFSET, "points")
    beside = offset_copy(axes.transData, figure, -_FIGURE_OFFSET, 0, "points")

    def write(y: float, z: float, text: str, **look: Any) -> None:
        axes.text(y, z, text, size=_FIGURE_SIZE, **look)

    write(0, top - 1.2 * radius, "CL", ha="center", va="bottom")
    for y in drawing.breadths[:, 0]:
        write(y, foot, f"{y:.0f}", transform=below, rotation=90, ha="center", va="top")
    for z in drawing.heights[:, 1]:
        write(left, z, f"{z:.0f}", transform=beside, ha="right", va="center")
    write(-0.8 * radius, foot, "y, mm", transform=below, ha="right", va="top", color=colours.FAINT)
    above_ruler = drawing.heights[:, 1].max() + 1.3 * radius
    write(left, above_ruler, "z, mm", transform=beside, ha="right", color=colours.FAINT)


def _draw_balloon(axes: Axes, balloon: Balloon, number: int, radius: float) -> None:
    y, z = balloon.centre
    axes.plot(*np.transpose(balloon), color=colours.INK, linewidth=0.4, zorder=3)
    disc = Circle((y, z), 1.1 * radius, facecolor="white", edgecolor=colours.INK, lw=0.5, zorder=4)
    axes.add_patch(disc)
    look: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": _BALLOON_TEXT_SIZE}
    axes.text(y, z, str(number), zorder=5, **look)
