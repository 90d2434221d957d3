"""The sheets of a design's drawings as figures, each as wide as a printed page."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from hullproof.app.output import colours
from hullproof.app.output.section.hull_sheets import bulkhead_views, page_of, profile_view
from hullproof.app.output.section.marks import PENS, Layer, Ordinate, Stroke, Text
from hullproof.app.output.section.sheets import DrawingSheet, contents_of, page_scale, page_sheets
from hullproof.app.output.section.typical import TypicalSection, typical_sections
from hullproof.app.results.designs import Design
from hullproof.app.results.records import Record
from hullproof.cases.case import Case

_MM_PER_INCH = 25.4
_POINTS_PER_MM = 72 / _MM_PER_INCH
_CAPITAL_HEIGHT = 0.72  # of a font's size
_GAP = 4.0  # mm between sheets in one figure
_MOST_DRAWN = 10  # of a hull's other sections, and of its bulkheads

_FILLS: dict[Layer, str] = {
    "cores": "#d9b98a",
    "holes": "white",
    "connections": "#f3d08a",
    "beyond": "#ebebeb",
    "frame": "none",
}
_CHANGED_TINT = "#cfe6f5"  # of what lies beyond the cut
_INKS: dict[Layer, str] = dict.fromkeys(
    ("ends", "centreline", "waterline", "dimensions"), colours.FAINT
)


class SectionFigures(NamedTuple):
    """The sheets of each design, and all of them in one figure."""

    each: list[list[Figure]]
    together: Figure


class _Marked(NamedTuple):
    """A sheet, and the groups to mark on it."""

    sheet: DrawingSheet
    changed: Collection[str]


class HullFigures(NamedTuple):
    """The drawings that a whole hull has beside its midship section, and how many more it has."""

    profile: Figure
    sections: list[Figure]
    bulkheads: list[Figure]
    undrawn: int


def _pages(
    record: Record, sections: Sequence[tuple[Design, Case, TypicalSection]]
) -> list[list[_Marked]]:
    """Return the sheets of each section, all on one scale. The last design's mark its changes."""
    shapes = [contents_of(section) for _, _, section in sections]
    scale = page_scale(shapes) if shapes else 1
    marked = []
    for (design, case, section), shape in zip(sections, shapes, strict=True):
        changed = section.own_ids(record.changed) if design is record.last else []
        sheets = page_sheets(design, case, shape, scale, changed)
        marked.append([_Marked(sheet, changed) for sheet in sheets])
    return marked


def hull_figures(record: Record, case: Case) -> HullFigures:
    """Return those of the last design, whose case this is."""
    design = record.last
    _, *sections = typical_sections(case)
    views = bulkhead_views(case)
    pages = _pages(record, [(design, case, section) for section in sections[:_MOST_DRAWN]])
    profile, *bulkheads = (
        _figure([_Marked(page_of(view, design, case), ())])
        for view in (profile_view(case), *views[:_MOST_DRAWN])
    )
    figures = [_figure([sheet]) for sheets in pages for sheet in sheets]
    undrawn = len(sections[_MOST_DRAWN:]) + len(views[_MOST_DRAWN:])
    return HullFigures(profile, figures, bulkheads, undrawn)


def section_figures(record: Record) -> SectionFigures:
    """Return the midship sections of the first and the last design, on one scale."""
    cases = {design: design.case for design in record.pair if design.case}
    marked = _pages(record, [(d, case, typical_sections(case)[0]) for d, case in cases.items()])
    each = [[_figure([sheet]) for sheet in sheets] for sheets in marked]
    return SectionFigures(each, _figure([sheet for sheets in marked for sheet in sheets]))


def _figure(marked: Sequence[_Marked]) -> Figure:
    sizes = np.array([np.ptp(each.sheet.bounds, axis=0) for each in marked])
    whole = np.array([sizes[:, 0].max(), sizes[:, 1].sum() + _GAP * (len(sizes) - 1)])
    figure = Figure(figsize=tuple(whole / _MM_PER_INCH))
    top = whole[1]
    for (sheet, changed), size in zip(marked, sizes, strict=True):
        box = np.array([0.0, top - size[1], *size]) / np.tile(whole, 2)
        axes = figure.add_axes(tuple(box), xlim=sheet.bounds[:, 0], ylim=sheet.bounds[:, 1])
        axes.set_axis_off()
        _draw_sheet(axes, sheet, changed)
        top -= size[1] + _GAP
    return figure


def _draw_sheet(axes: Axes, sheet: DrawingSheet, changed: Collection[str]) -> None:
    lines = [mark for mark in sheet.marks if isinstance(mark, Stroke)]
    for mark in sheet.marks:
        if isinstance(mark, Text):
            _write(axes, mark, changed)
        elif isinstance(mark, Ordinate):
            lines.append(Stroke(np.array([mark.point, mark.end]), "dimensions"))
            _write_figure(axes, mark)
    for layer in PENS:
        if layer != "section":
            _draw_layer(axes, layer, [each for each in lines if each.layer == layer], changed)


def _draw_layer(
    axes: Axes, layer: Layer, lines: Sequence[Stroke], changed: Collection[str]
) -> None:
    """Draw one layer. What is cut is filled with its ink, and what has changed is blue."""

    def ink(mark: Stroke) -> str:
        return colours.CHANGED if mark.group in changed else _INKS.get(layer, colours.INK)

    def fill(mark: Stroke) -> str:
        is_tinted = layer == "beyond" and mark.group in changed
        return _CHANGED_TINT if is_tinted else _FILLS.get(layer, ink(mark))

    pen = PENS[layer]
    look: dict[str, Any] = {"linewidths": pen.width * _POINTS_PER_MM, "zorder": 1}
    if outlines := [each for each in lines if each.closed]:
        outlines.sort(key=lambda each: -np.ptp(each.points, axis=0).prod())  # the small in front
        corners = [each.points for each in outlines]
        inks = list(map(ink, outlines))
        fills = list(map(fill, outlines))
        axes.add_collection(PolyCollection(corners, facecolors=fills, edgecolors=inks, **look))
    if open_lines := [each for each in lines if not each.closed]:
        if pen.dashes:
            look["linestyles"] = [(0, tuple(step / pen.width for step in pen.dashes))]
        points = [each.points for each in open_lines]
        axes.add_collection(LineCollection(points, colors=list(map(ink, open_lines)), **look))


def _font_size(height: float) -> float:
    return height / _CAPITAL_HEIGHT * _POINTS_PER_MM


def _write(axes: Axes, mark: Text, changed: Collection[str]) -> None:
    colour = colours.CHANGED if mark.group in changed else colours.ink_for(not mark.warns)
    weight = "bold" if mark.bold else "normal"
    x, y = mark.at
    axes.text(x, y, mark.text, size=_font_size(mark.height), ha=mark.align, weight=weight, c=colour)


def _write_figure(axes: Axes, mark: Ordinate) -> None:
    """Write an ordinate's figure: to the right of a level line, or under an upright one."""
    x, y = mark.end
    half = mark.height / 2
    look: dict[str, Any] = {"size": _font_size(mark.height), "color": colours.INK}
    if mark.is_of_height:
        axes.text(x + half, y - half, mark.text, **look)
    else:
        axes.text(
            x + half, y - half, mark.text, rotation=90, rotation_mode="anchor", ha="right", **look
        )
