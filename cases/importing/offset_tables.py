"""Recognise a table of offsets by its headings.

It has either a row for each point, or a row for each station with columns for waterlines, buttocks
and named lines such as the chine. The second kind may have its stations across the top.
"""

import re
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from typing import NamedTuple

from hullproof.cases.files.grids import CellGrid
from hullproof.cases.files.numerals import UNIT_NAMES, is_number
from hullproof.cases.files.spreadsheets import MOST_TITLE_ROWS, Table, tables_with
from hullproof.cases.importing.names import slug

MOST_STATIONS = 1000
MOST_POINTS = 500  # at one station
_TITLE_ROWS = 10  # in which a phrase like "offsets in mm" is looked for

_X_NAMES = ("x", "position", "distance", "station_x", "x_position")
_STATION_NAMES = ("station", "stations", "stn", "sta", "st", "frame", "section", "station_no")
_Y_NAMES = (
    "y",
    "half_breadth",
    "half_breadths",
    "halfbreadth",
    "half_beam",
    "half_width",
    "hb",
    "offset",
)
_Z_NAMES = ("z", "height", "heights", "height_above_base", "height_above_baseline", "ht")

# The columns of a table with a row for each point.
POINT_COLUMNS = {
    "x": _X_NAMES,
    "station": _STATION_NAMES,
    "y": _Y_NAMES,
    "z": _Z_NAMES,
    "point": ("name", "line", "label"),
    "panel": (),
}
# The first heading of a table with a row for each station may name both directions, as "x / WL".
_STATION_COLUMNS = {"x": (*_X_NAMES, "x_z", "x_wl"), "station": (*_STATION_NAMES, "station_wl")}

_PROFILE_NAMES = ("keel", "profile", "rocker")
_BUTTOCK_NAMES = ("b", "butt", "buttock", "y")
_LEVEL = re.compile(
    r"(?P<kind>wl|waterline|z|b|butt|buttock|y)?[ _=@]*"
    r"(?P<number>[-+]?[\d.,]+) ?[_(\[]?(?P<unit>[a-z]*)[)\]]?"
)
_STATIONS_LABEL = re.compile(rf"({'|'.join((*_X_NAMES, *_STATION_NAMES))})(_[a-z]+)?")
_UNIT_IN_TITLE = re.compile(rf"(?:\bin|\bunits?\W*)\s({'|'.join(UNIT_NAMES)})\b")


class LineColumn(NamedTuple):
    """What one column of a table with a row for each station holds.

    Attributes:
        line: the name of a line, or the level of a waterline or a buttock as it is written.
        axis: "y" if its cells are half-breadths, and "z" if they are heights.
    """

    line: str
    axis: str

    @property
    def is_level(self) -> bool:
        return is_number(self.line)


@dataclass(frozen=True)
class OffsetTable:
    """A table that holds offsets.

    Attributes:
        title_unit: the unit that a title above the table states.
        lines: what each column of offsets holds; empty if there is a row for each point.
    """

    table: Table
    title_unit: str | None
    lines: dict[str, LineColumn]

    @property
    def has_row_per_station(self) -> bool:
        return bool(self.lines)


def find_offsets(grids: list[CellGrid]) -> OffsetTable | None:
    """Return the table of offsets in one sheet or in the grids of one text file, if it has one."""
    title_unit = _title_unit(grids[0])
    table = next(tables_with(grids, ("y", "z"), POINT_COLUMNS), None)
    if table is not None:
        return OffsetTable(table, title_unit, {})
    transposed_grids = list(filter(None, map(_transposed, grids)))
    for candidates in (transposed_grids, grids):
        for first_column in _STATION_COLUMNS:
            for table in tables_with(candidates, (first_column,), _STATION_COLUMNS):
                lines = _line_columns(table)
                if len(lines) > 1:
                    return OffsetTable(table, title_unit, lines)
    return None


def _title_unit(grid: CellGrid) -> str | None:
    for row in islice(grid.rows.values(), _TITLE_ROWS):
        if stated := _UNIT_IN_TITLE.search(" ".join(row).lower()):
            return UNIT_NAMES[stated[1]]
    return None


def _line_columns(table: Table) -> dict[str, LineColumn]:
    lines = {}
    for column, heading in table.headings.items():
        if line := _line_column(column, heading):
            lines[column] = line
    return lines


def _line_column(column: str, heading: str) -> LineColumn | None:
    """Return the line that a column belongs to, or None if it holds no offsets."""
    if match := _LEVEL.fullmatch(heading.lower()):
        axis = "z" if match["kind"] in _BUTTOCK_NAMES else "y"
        level = match["number"] + match["unit"]
        return LineColumn(level, axis) if is_number(level) else None
    for axis, axis_names in (("y", _Y_NAMES), ("z", _Z_NAMES)):
        for word in sorted(axis_names, key=len, reverse=True):
            if column.endswith(f"_{word}") or column.startswith(f"{word}_"):
                line = column.removesuffix(f"_{word}").removeprefix(f"{word}_")
                return LineColumn(slug(line), axis)
    return LineColumn("keel", "z") if column in _PROFILE_NAMES else None


def _transposed(grid: CellGrid) -> CellGrid | None:
    """Return the grid transposed, if its stations are across the top and named lines below."""
    for number, row in islice(grid.rows.items(), MOST_TITLE_ROWS):
        first_column = next(index for index, cell in enumerate(row) if cell)
        label = slug(row[first_column]).replace("-", "_")
        if not _STATIONS_LABEL.fullmatch(label) or sum(map(is_number, row)) < 2:
            continue
        rows = _labelled_rows(grid, number, first_column)
        named_count = sum(not is_number(cells[0]) for cells in rows[1:])
        mostly_named = 2 * named_count > len(rows) - 1
        cell_count = len(rows) * max(map(len, rows), default=0)
        if mostly_named and cell_count <= MOST_STATIONS * MOST_POINTS:
            columns = enumerate(zip_longest(*rows, fillvalue=""), first_column + 1)
            new_rows = {index: list(cells) for index, cells in columns if any(cells)}
            return replace(grid, rows=new_rows, transposed=True)
    return None


def _labelled_rows(grid: CellGrid, first_row: int, first_column: int) -> list[list[str]]:
    """Return the rows from this cell on, with the axis added to the name of each line.

    A row that holds only "Heights" or "Half-breadths" tells the axis of the lines below it.
    """
    rows = []
    axis = ""
    for number, row in grid.rows.items():
        if number < first_row or len(row) <= first_column:
            continue
        label, *offsets = row[first_column:]
        if not any(offsets):
            axis = _axis_named_by(label)
            continue
        if axis and not _LEVEL.fullmatch(label.lower()):
            label = f"{axis} {label}"
        rows.append([label, *offsets])
    return rows


def _axis_named_by(label: str) -> str:
    if "breadth" in label.lower():
        return "y"
    return "z" if "height" in label.lower() else ""
