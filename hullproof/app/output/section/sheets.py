"""The midship section laid out on paper: on a drawing sheet for the yard, or on a report's pages.

Both are made of the same marks. Places are mm on the paper, from the section's own origin, so a
place times the scale is its y and z.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.app.output.section import legend
from hullproof.app.output.section.details import details_of
from hullproof.app.output.section.drawing import Labelling, SectionContents, SectionView
from hullproof.app.output.section.legend import Column, NoteBlock
from hullproof.app.output.section.marks import (
    LINE_PITCH,
    Mark,
    Stroke,
    Text,
    line,
    moved,
    rectangle,
)
from hullproof.app.output.section.title_block import scale_bar, title_block
from hullproof.app.output.section.typical import TypicalSection, typical_sections
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError
from hullproof.fem.arrays import Array
from hullproof.optim.rules import rules_for

SCALES = (2, 5, 10, 20, 25, 50, 100, 200, 500, 1000)  # those of ISO 5455, and the shipyards' 25
PAPERS = {"A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}

SHEET_LETTER = 2.5
_BORDER = 10.0
_FILING_BORDER = 20.0  # on the left, as ISO 5457 has it
LEGEND_WIDTH = 130.0
_LEAST_SIZE = 250.0  # of the section on a sheet, across or up

PAGE_LETTER = 1.8
PAGE_SIZE = np.array([182.0, 245.0])  # of A4 within its margins, less room for a heading
_PAGE_COLUMNS = 2
_UNDER_THE_SECTION = 46.0  # the least that the title block and the labels need of a page
_LABEL_ROOM = 14.0  # the most on a page, below the section's dimensions and above them

PADDING = 3.0
_BAR_ROOM = 4.0  # in heights of the lettering


@dataclass(frozen=True, eq=False)
class DrawingSheet:
    """A finished drawing at 1 to `scale`. `bounds` is (2, 2), the corners of its paper."""

    marks: Sequence[Mark]
    bounds: Array
    scale: float
    paper: str
    title: str


class _Labelled(NamedTuple):
    """A view's labels or balloons, and the blocks that give what they leave unsaid."""

    labelling: Labelling
    blocks: list[NoteBlock]
    is_direct: bool


def drawn_waterline(case: Case) -> float | None:
    """Return that of a module or a compartment. A stored case that its rules refuse has none."""
    with suppress(CaseError):
        return rules_for(case).waterline()
    return None


def contents_of(section: TypicalSection) -> SectionContents:
    """Return what there is to draw of a section."""
    in_a_hull = tuple(case.layout.compartment for case in section.cases if case.whole)
    return SectionContents(section.layout, drawn_waterline(section.case), section.title, in_a_hull)


def shape_of(case: Case) -> SectionContents:
    """Return what there is to draw of a module, or of a hull amidships."""
    return contents_of(typical_sections(case)[0])


def _view_within(shape: SectionContents, size: Array, letter: float, *, whole: bool) -> SectionView:
    """Return the view at the largest scale that fits."""
    views = [SectionView(shape, scale, letter, whole) for scale in SCALES]
    return next((v for v in views if (np.ptp(v.needed, axis=0) <= size).all()), views[-1])


def _labelled(view: SectionView, room: Array, changed: Collection[str]) -> _Labelled:
    """Return a label at each member if all have room, and otherwise balloons and a key."""
    layout = view.shape.layout
    labels = view.labels(room, changed)
    if labels.is_clear:
        return _Labelled(labels, [legend.not_shown(layout, view.shape.drawn, changed)], True)
    balloons = view.balloons(room, [groups[0] for groups in legend.subjects_of(layout)])
    return _Labelled(balloons, list(legend.key(layout, changed)), False)


# A sheet for the yard.


def frame_on(paper: str) -> Array:
    """Return (2, 2) the corners of the frame on a sheet."""
    return np.array([(_FILING_BORDER, _BORDER), np.subtract(PAPERS[paper], _BORDER)])


def drawing_sheet(design: Design, case: Case, shape: SectionContents | None = None) -> DrawingSheet:
    """Return a whole section on the smallest sheet on which it is large and fully labelled."""
    shape = shape or shape_of(case)
    *smaller, largest = PAPERS
    for paper in smaller:
        if sheet := _sheet_on(paper, design, case, shape, must_do=False):
            return sheet
    sheet = _sheet_on(largest, design, case, shape, must_do=True)
    assert sheet is not None
    return sheet


def _sheet_on(
    paper: str, design: Design, case: Case, shape: SectionContents, *, must_do: bool
) -> DrawingSheet | None:
    """Return the drawing on this paper. Unless that `must_do`, it is None if it is cramped."""
    letter = SHEET_LETTER
    layout = shape.layout
    size = np.array(PAPERS[paper], dtype=float)
    frame = frame_on(paper)
    area = frame + np.array([(PADDING, PADDING), (-PADDING - LEGEND_WIDTH, -PADDING)])
    details = details_of(layout, np.ptp(area[:, 0]), letter)
    corner = area[0].copy()
    area[0, 1] += details.height + _BAR_ROOM * letter
    view = _view_within(shape, np.ptp(area, axis=0), letter, whole=True)
    if np.ptp(view.bounds, axis=0).max() < _LEAST_SIZE and not must_do:
        return None
    origin = area.mean(axis=0) - view.needed.mean(axis=0)
    labelled = _labelled(view, area - origin, ())
    title = title_block(
        design, case, shape.title, f"1:{view.scale} at {paper}", "1 of 1", LEGEND_WIDTH, letter
    )
    blocks = [
        legend.particulars(case),
        legend.standing_for(shape.compartments),
        legend.materials(layout),
        *labelled.blocks,
    ]
    blocks += [legend.connections(layout), legend.reading(layout)]
    tallest = float(np.ptp(frame[:, 1])) - title.height - 2 * PADDING
    columns = legend.columns_of(blocks, LEGEND_WIDTH - 2 * PADDING, tallest, letter)
    if not (must_do or (labelled.is_direct and len(columns) == 1)):
        return None
    # A legend of several columns lengthens the sheet.
    legend_left = frame[1, 0] - LEGEND_WIDTH
    added = LEGEND_WIDTH * (len(columns) - 1)
    frame[1, 0] += added
    furniture: list[Stroke | Text] = [
        rectangle(frame[0], frame[1], "frame"),
        line([(legend_left, frame[0, 1]), (legend_left, frame[1, 1])], "frame"),
        *moved(title.marks, (legend_left + added, frame[0, 1])),
        *moved(details.marks, np.add(corner, (0, _BAR_ROOM * letter))),
        *moved(scale_bar(view.scale, letter), corner + PADDING / 2),
        *side_by_side(columns, (legend_left + PADDING, frame[1, 1] - PADDING), LEGEND_WIDTH),
    ]
    marks = [*view.marks, *labelled.labelling.marks, *moved(furniture, -origin)]
    return DrawingSheet(
        marks,
        np.array([-origin, np.add(size, (added, 0)) - origin]),
        view.scale,
        paper,
        shape.title,
    )


def side_by_side(
    columns: Sequence[Column], corner: tuple[float, float], pitch: float
) -> Iterator[Stroke | Text]:
    for index, column in enumerate(columns):
        yield from moved(column.texts, (corner[0] + index * pitch, corner[1]))


# The pages of a report.


def page_scale(shapes: Sequence[SectionContents]) -> float:
    """Return the largest scale at which each of these half sections fits a page."""
    size = PAGE_SIZE - (PADDING, _UNDER_THE_SECTION)
    return max(_view_within(shape, size, PAGE_LETTER, whole=False).scale for shape in shapes)


class _Row(NamedTuple):
    """Marks that hang from the origin, to its right, across a page."""

    marks: list[Stroke | Text]
    height: float


def page_sheets(
    design: Design, case: Case, shape: SectionContents, scale: float, changed: Collection[str] = ()
) -> list[DrawingSheet]:
    """Return the half section, as wide as a page. What would overfill that goes on to others."""
    letter = PAGE_LETTER
    layout = shape.layout
    width = PAGE_SIZE[0]
    tallest = PAGE_SIZE[1] - title_block(design, case, shape.title, "", "", width, letter).height
    view = SectionView(shape, scale, letter, whole=False)
    left = view.needed[:, 0].mean() - width / 2
    spare = tallest - np.ptp(view.needed[:, 1]) - _BAR_ROOM * letter - 2 * PADDING
    heights = view.needed[:, 1] + np.clip(spare / 2, 0, _LABEL_ROOM) * np.array([-1, 1])
    room = np.column_stack([(left + PADDING / 2, left + width - PADDING / 2), heights])
    labelled = _labelled(view, room, changed)
    texts = [mark.box.bounds for mark in labelled.labelling.marks if isinstance(mark, Text)]
    top = max([view.needed[1, 1], *(bounds[3] for bounds in texts)]) + PADDING
    foot = min([view.needed[0, 1], *(bounds[1] for bounds in texts)]) - _BAR_ROOM * letter
    bar = moved(scale_bar(scale, letter), (left + 2 * PADDING, foot))

    pages: list[list[Mark]] = [[*view.marks, *labelled.labelling.marks, *bar]]
    feet = [foot - PADDING]
    blocks = [legend.standing_for(shape.compartments), *labelled.blocks]
    blocks += [legend.taken_away(layout, changed), legend.materials(layout)]
    blocks += [legend.connections(layout), legend.reading(layout)]
    details = details_of(layout, width - 2 * PADDING, letter)
    of_details = _Row(list(moved(details.marks, (0, -details.height))), details.height)
    for row in (of_details, *rows_of_text(blocks, tallest - 2 * PADDING)):
        if row.marks and top - feet[-1] + row.height > tallest:
            pages.append([])
            feet.append(top - PADDING)
        pages[-1] += moved(row.marks, (left + PADDING, feet[-1]))
        feet[-1] -= row.height

    sheets = []
    for number, (marks, foot) in enumerate(zip(pages, feet, strict=True), 1):
        place = f"{number} of {len(pages)}"
        title = title_block(design, case, shape.title, f"1:{scale} at A4", place, width, letter)
        bounds = np.array([(left, foot - title.height), (left + width, top)])
        marks += [*moved(title.marks, bounds[0]), rectangle(bounds[0], bounds[1], "frame")]
        sheets.append(DrawingSheet(marks, bounds, scale, "A4", shape.title))
    return sheets


def even_columns(
    blocks: Sequence[NoteBlock], count: int, width: float, tallest: float, letter: float
) -> list[Column]:
    """Return so many columns, as even as they can be; or more, if they would be too tall."""
    (whole,) = legend.columns_of(blocks, width, np.inf, letter)
    height = min(whole.height / count, tallest)
    columns = legend.columns_of(blocks, width, height, letter)
    while len(columns) > count and height < tallest:
        height = min(height + LINE_PITCH * letter, tallest)
        columns = legend.columns_of(blocks, width, height, letter)
    return columns


def rows_of_text(blocks: Sequence[NoteBlock], tallest: float) -> Iterator[_Row]:
    """Yield columns side by side, as even as they can be, a page's worth at a time."""
    pitch = PAGE_SIZE[0] / _PAGE_COLUMNS
    columns = even_columns(blocks, _PAGE_COLUMNS, pitch - 2 * PADDING, tallest, PAGE_LETTER)
    for start in range(0, len(columns), _PAGE_COLUMNS):
        beside = columns[start : start + _PAGE_COLUMNS]
        longest = max(column.height for column in beside)
        yield _Row(list(side_by_side(beside, (0, 0), pitch)), longest + PADDING / 2)
