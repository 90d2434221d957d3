"""A sheet's title block and its bar of scale. Places are mm on the paper."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hullproof.app.output import wording
from hullproof.app.output.section.marks import LINE_PITCH, Stroke, Text, line, rectangle, wrapped
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case

_CAPTION_LETTER = 0.72  # of the sheet's lettering: the next size down in ISO 3098
_TITLE_LETTER = 1.4  # and the next size up
_PADDING = 0.6  # in heights of the lettering
_MOST_LINES = 3  # in one box
_BAR_PARTS = 5
_BAR_LENGTHS = np.outer(10.0 ** np.arange(2, 5), (1, 2.5, 5)).ravel()  # mm at full size
_LEAST_BAR = 30.0


class _Box(NamedTuple):
    """One field, and its share of the block's width."""

    caption: str
    text: str
    share: float
    is_title: bool = False
    warns: bool = False


class TitleBlock(NamedTuple):
    """Marks that lie to the right of the origin and above it, and how high they reach."""

    marks: list[Stroke | Text]
    height: float


def title_block(
    design: Design, case: Case, drawing: str, scale: str, sheet: str, width: float, letter: float
) -> TitleBlock:
    """Return the block. What the case's [document] table does not give is left empty."""
    document = case.file.document
    version = design.get("hullproof")
    rows = [
        [
            _Box("Vessel", design.name, 0.58, is_title=True),
            _Box("Drawing", drawing, 0.42, is_title=True),
        ],
        [
            _Box("Design", wording.caption(design), 0.58, warns=design.passed is False),
            _Box("Rule set", str(case.file.rules["code"]), 0.42),
        ],
        [
            _Box("Number", document.number, 0.38),
            _Box("Revision", str(document.revision), 0.2),
            _Box("Date", document.date, 0.21),
            _Box("Scale", scale, 0.21),
        ],
        [
            _Box("Prepared by", document.prepared_by, 0.24),
            _Box("Checked by", document.checked_by, 0.2),
            _Box("Sheet", sheet, 0.14),
            _Box(f"Drawn by hullproof {version}", "Not class approval", 0.42),
        ],
    ]
    marks: list[Stroke | Text] = []
    height = 0.0
    for row in reversed(rows):
        height = _add_row(marks, row, height, width, letter)
    return TitleBlock(marks, height)


def _add_row(
    marks: list[Stroke | Text], row: Sequence[_Box], foot: float, width: float, letter: float
) -> float:
    """Add a row of boxes, and return the height of its top."""
    padding = _PADDING * letter
    caption = _CAPTION_LETTER * letter
    size = letter * (_TITLE_LETTER if row[0].is_title else 1.0)
    texts = [_lines(box, box.share * width - 2 * padding, size) for box in row]
    top = foot + 2 * padding + caption + LINE_PITCH * size * max(map(len, texts))
    left = 0.0
    for box, lines in zip(row, texts, strict=True):
        marks.append(rectangle((left, foot), (left + box.share * width, top), "frame"))
        at = np.array([left + padding, top - padding - caption])
        marks.append(Text(box.caption, at, caption))
        for number, text in enumerate(filter(None, lines), 1):
            place = at - (0, number * LINE_PITCH * size)
            marks.append(Text(text, place, size, bold=box.is_title, warns=box.warns))
        left += box.share * width
    return top


def _lines(box: _Box, width: float, size: float) -> list[str]:
    """Return a box's text. A name is cut short if it must be, but a verdict never is."""
    lines = wrapped(box.text, width, size, bold=box.is_title)
    if box.is_title and len(lines) > _MOST_LINES:
        return [*lines[: _MOST_LINES - 1], lines[_MOST_LINES - 1][:-3] + "…"]
    return lines


def scale_bar(scale: float, letter: float) -> Iterator[Stroke | Text]:
    """Yield a bar that starts at the origin, with its figures above it."""
    long_enough = (length for length in _BAR_LENGTHS if length >= _LEAST_BAR * scale)
    full_size = next(long_enough, _BAR_LENGTHS[-1])
    length = full_size / scale
    yield line([(0, 0), (length, 0)], "frame")
    for x in np.linspace(0, length, _BAR_PARTS + 1):
        yield line([(x, 0), (x, letter / 2)], "frame")
    yield Text("0", np.array([0, letter]), letter, "center")
    yield Text(f"{full_size:g} mm", np.array([length, letter]), letter, "center")
