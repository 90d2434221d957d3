"""A whole hull's profile and its bulkheads on paper: a view, notes under it, and a title block."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hullproof.app.output.section import sheets
from hullproof.app.output.section.arrangement import HullArrangement
from hullproof.app.output.section.bulkhead_view import BulkheadView
from hullproof.app.output.section.legend import NoteBlock
from hullproof.app.output.section.marks import Mark, Ordinate, Stroke, Text, moved, rectangle
from hullproof.app.output.section.sheets import PADDING, PAPERS, DrawingSheet
from hullproof.app.output.section.title_block import scale_bar, title_block
from hullproof.app.output.section.typical import typical_bulkheads
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case
from hullproof.fem.arrays import Array

# Those of a section, and between them the others that shipyards use.
_SCALES = sorted({*sheets.SCALES, 15, 30, 40, 75, 125, 150, 250, 300, 400, 750})
_PROFILE_ON_A_PAGE = 150.0  # mm: the greatest height of its view
_BULKHEAD_ON_A_PAGE = 85.0
_LEAST_VIEW = 0.5  # of the height of a yard's sheet
_BAR_ROOM = 4.0  # in heights of the lettering


class HullView(NamedTuple):
    """A drawing's title, its marks at a scale with lettering of a height, and its notes."""

    title: str
    marks: Callable[[float, float], list[Mark]]
    notes: Sequence[NoteBlock]
    on_a_page: float


def profile_view(case: Case) -> HullView:
    drawn = HullArrangement(case.layout, sheets.drawn_waterline(case.compartments[0]))
    return HullView("Profile and plan", drawn.marks, drawn.notes(), _PROFILE_ON_A_PAGE)


def bulkhead_views(case: Case) -> list[HullView]:
    waterline = sheets.drawn_waterline(case.compartments[0])
    views = (BulkheadView(alike, waterline) for alike in typical_bulkheads(case.layout))
    return [HullView(each.title, each.marks, each.notes(), _BULKHEAD_ON_A_PAGE) for each in views]


def _bounds_of(marks: Sequence[Mark]) -> Array:
    points = [mark.points for mark in marks if isinstance(mark, Stroke)]
    points += [np.reshape(m.box.bounds, (2, 2)) for m in marks if isinstance(m, Text | Ordinate)]
    every = np.vstack(points)
    return np.array([every.min(axis=0), every.max(axis=0)])


def _fitted(view: HullView, size: Array, letter: float) -> tuple[float, list[Mark], Array]:
    """Return the largest scale at which a view fits, with its marks and their bounds."""
    bare = np.ptp(_bounds_of(view.marks(1.0, letter)), axis=0)
    scales = [scale for scale in _SCALES if (bare / scale <= size).all()] or _SCALES[-1:]
    for scale in scales:
        marks = view.marks(scale, letter)
        bounds = _bounds_of(marks)
        if (np.ptp(bounds, axis=0) <= size).all():
            break
    return scale, marks, bounds


def page_of(view: HullView, design: Design, case: Case) -> DrawingSheet:
    """Return a view as wide as a report's page, and no higher than it needs."""
    letter = sheets.PAGE_LETTER
    width = sheets.PAGE_SIZE[0]
    scale, marks, seen = _fitted(view, np.array([width - 2 * PADDING, view.on_a_page]), letter)
    left = seen[:, 0].mean() - width / 2
    foot = seen[0, 1] - _BAR_ROOM * letter
    marks += moved(scale_bar(scale, letter), (left + 2 * PADDING, foot))
    foot -= PADDING
    for row in sheets.rows_of_text(view.notes, np.inf):
        marks += moved(row.marks, (left + PADDING, foot))
        foot -= row.height
    title = title_block(design, case, view.title, f"1:{scale} at A4", "1 of 1", width, letter)
    bounds = np.array([(left, foot - title.height), (left + width, seen[1, 1] + PADDING)])
    marks += [*moved(title.marks, bounds[0]), rectangle(bounds[0], bounds[1], "frame")]
    return DrawingSheet(marks, bounds, scale, "A4", view.title)


def sheet_of(view: HullView, design: Design, case: Case) -> DrawingSheet:
    """Return a view on the smallest of the yard's sheets that its notes leave room on."""
    letter = sheets.SHEET_LETTER
    pitch = sheets.LEGEND_WIDTH
    for paper in PAPERS:
        frame = sheets.frame_on(paper)
        width, height = np.ptp(frame, axis=0)
        count = int(width // pitch) - 1
        columns = sheets.even_columns(view.notes, count, pitch - 2 * PADDING, np.inf, letter)
        notes_height = max(column.height for column in columns) + 2 * PADDING
        if notes_height <= (1 - _LEAST_VIEW) * height:
            break
    bare_title = title_block(design, case, view.title, "", "", pitch, letter)
    under = max(notes_height, bare_title.height)
    area = frame + np.array([(PADDING, under + _BAR_ROOM * letter), (-PADDING, -PADDING)])
    scale, marks, seen = _fitted(view, np.ptp(area, axis=0), letter)
    title = title_block(design, case, view.title, f"1:{scale} at {paper}", "1 of 1", pitch, letter)
    left, foot = frame[0]
    furniture: list[Stroke | Text] = [
        rectangle(frame[0], frame[1], "frame"),
        *moved(title.marks, (frame[1, 0] - pitch, foot)),
        *moved(scale_bar(scale, letter), (left + 2 * PADDING, foot + under + PADDING)),
        *sheets.side_by_side(columns, (left + PADDING, foot + under - PADDING), pitch),
    ]
    origin = area.mean(axis=0) - seen.mean(axis=0)
    bounds = np.array([-origin, PAPERS[paper] - origin])
    return DrawingSheet([*marks, *moved(furniture, -origin)], bounds, scale, paper, view.title)
