"""Read a table of offsets into stations: in mm, with the points of each from the keel round."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.numerals import LENGTHS_MM, UNIT_NAMES
from hullproof.cases.files.spreadsheets import Table, TableRow
from hullproof.cases.importing.names import slug
from hullproof.cases.importing.notes import Notes, length_unit
from hullproof.cases.importing.offset_tables import (
    MOST_POINTS,
    MOST_STATIONS,
    POINT_COLUMNS,
    OffsetTable,
)
from hullproof.cases.importing.offsets import OffsetStation
from hullproof.cases.importing.polylines import SAME_PLACE, same_place
from hullproof.fem.arrays import Array

_BLANK = ("", "-", "--", "–", "—")  # the line misses the station
_ON_CENTRELINE = re.compile("keel|crown|profile|stem|cent(re|er)|fairbody|rocker")
_ON_DECK = re.compile("coaming|crown|deck-(at-)?cent")
_MOST_ROWS_NAMED = 5  # in one warning


class _Length(NamedTuple):
    """A number as the table has it, and its unit if one is stated."""

    value: float
    unit: str | None


class _WrittenPoint(NamedTuple):
    """A point as the table has it. `row` counts the rows of the table from 0."""

    row: int
    y: _Length
    z: _Length
    name: str = ""
    panel: str = ""


class _Point(NamedTuple):
    """A point in mm. `place` is (y, z), and `row` counts the rows of the table from 0."""

    row: int
    place: Array
    name: str
    panel: str

    @property
    def y(self) -> float:
        return self.place[0]

    @property
    def z(self) -> float:
        return self.place[1]


def read_stations(
    offsets: OffsetTable, units: str | None, spacing_m: float | None, notes: Notes
) -> list[OffsetStation]:
    """Return the stations in the order of their x. A table with no x gives one.

    Args:
        units: the unit of the offsets, whatever the table states.
        spacing_m: the distance between stations, if they are numbered.
    """
    table = offsets.table
    known_columns = (*POINT_COLUMNS, *offsets.lines)
    if unread := [text for column, text in table.headings.items() if column not in known_columns]:
        notes.warn(f"These columns of the offsets were not read: {', '.join(unread)}.")
    x_of_row = _x_of_rows(offsets, units, spacing_m, notes)
    written = list(_written_points(offsets))
    _warn_of_gaps_in_lines(offsets, written, notes)
    if len(written) < 2:
        raise CaseError("the offsets need two points at least")

    points = _points_in_mm(offsets, written, units, notes)
    points.sort(key=lambda point: x_of_row[point.row])
    stations: list[OffsetStation] = []
    for x, group in groupby(points, key=lambda point: x_of_row[point.row]):
        at_station = list(group)
        with blame(table.rows[at_station[0].row].place):
            if len(at_station) > MOST_POINTS or len(stations) >= MOST_STATIONS:
                raise CaseError(f"the limits are {MOST_STATIONS} stations of {MOST_POINTS} points")
            if offsets.has_row_per_station and len({point.row for point in at_station}) > 1:
                raise CaseError(f"there is another station at x = {x / 1000:g} m")
        if offsets.has_row_per_station:
            at_station = _sorted_from_keel(at_station)
        elif _is_listed_downward(at_station):
            at_station.reverse()
        stations.append(_station(x, at_station))
    return stations


def _read_length(table: Table, text: str, column: str, place: str) -> _Length:
    """Return the number in a text with its unit, which is the text's own or else the column's."""
    suffix = re.search("[a-z]+$", text.lower())
    unit_in_text = UNIT_NAMES.get(suffix[0]) if suffix else None
    unit = unit_in_text or table.units.get(column)
    with blame(f"{place}, {table.headings[column]}"):
        if unit is not None and unit not in LENGTHS_MM:
            raise CaseError(f"{unit} is not a unit of length")
        unconverted = {unit or "": 1.0}
        return _Length(table.numerals.read(text, unconverted, unit or ""), unit)


def _read_cell(table: Table, row: TableRow, column: str) -> _Length:
    return _read_length(table, row[column], column, row.place)


def _written_points(offsets: OffsetTable) -> Iterator[_WrittenPoint]:
    """Yield the points of every row."""
    table = offsets.table
    for index, row in enumerate(table.rows):
        if offsets.has_row_per_station:
            yield from _points_of_station(offsets, index)
        else:
            y = _read_cell(table, row, "y")
            z = _read_cell(table, row, "z")
            yield _WrittenPoint(index, y, z, slug(row["point"]), row["panel"])


def _points_of_station(offsets: OffsetTable, index: int) -> Iterator[_WrittenPoint]:
    """Yield the points in one row: those on waterlines and buttocks, then those on named lines."""
    table = offsets.table
    row = table.rows[index]
    named_lines: dict[str, dict[str, _Length]] = {}
    for column, holds in offsets.lines.items():
        if row[column] in _BLANK:
            continue
        offset = _read_cell(table, row, column)
        if not holds.is_level:
            named_lines.setdefault(holds.line, {})[holds.axis] = offset
            continue
        level = _read_length(table, holds.line, column, "the heading")
        # A unit after a level is the level's own. It says nothing of the cells below.
        level_has_unit = re.search(r"\d ?[a-z]+$", table.headings[column].lower())
        if level_has_unit and not row[column][-1].isalpha():
            offset = _Length(offset.value, None)
        if holds.axis == "y":
            yield _WrittenPoint(index, y=offset, z=level)
        else:
            yield _WrittenPoint(index, y=level, z=offset)
    for line, given in named_lines.items():
        if "z" not in given:
            raise CaseError(f"{row.place}: '{line}' has no height")
        if "y" not in given and not _ON_CENTRELINE.search(line):
            raise CaseError(f"{row.place}: '{line}' has no half-breadth")
        yield _WrittenPoint(index, given.get("y", _Length(0.0, "mm")), given["z"], line)


def _warn_of_gaps_in_lines(offsets: OffsetTable, points: list[_WrittenPoint], notes: Notes) -> None:
    """Warn of each named line that misses some of the stations."""
    rows = offsets.table.rows
    for line in dict.fromkeys(holds.line for holds in offsets.lines.values() if not holds.is_level):
        rows_with_line = {point.row for point in points if point.name == line}
        gaps = [row.place for index, row in enumerate(rows) if index not in rows_with_line]
        if gaps:
            notes.warn(
                f"The line '{line}' has no offsets at {', '.join(gaps[:_MOST_ROWS_NAMED])}, "
                "so the section there is without it."
            )


def _in_mm(
    lengths: list[_Length],
    what: str,
    notes: Notes,
    *,
    title_unit: str | None,
    forced: str | None,
    lengthwise: bool = False,
) -> list[float]:
    """Return the lengths in mm.

    Where their units differ, each stated unit stands. Where all agree, the unit is judged by the
    size of the whole, so that a mistake in it is noticed.
    """
    stated_units = {length.unit or title_unit for length in lengths if length.value}
    units_differ = len(stated_units) > 1
    if units_differ and not forced:
        size = max((abs(length.value) for length in lengths if length.unit is None), default=0)
        stated = title_unit
    else:
        size = max(abs(length.value) for length in lengths)
        stated = next(iter(stated_units), None)
    unit = "mm"
    if size:
        unit = length_unit(size, what, notes, stated=stated, forced=forced, lengthwise=lengthwise)
    if units_differ:
        return [length.value * LENGTHS_MM[length.unit or unit] for length in lengths]
    return [length.value * LENGTHS_MM[unit] for length in lengths]


def _x_of_rows(
    offsets: OffsetTable, units: str | None, spacing_m: float | None, notes: Notes
) -> list[float]:
    """Return the x of each row in mm."""
    table = offsets.table
    one_section = [0.0] * len(table.rows)
    column = next((name for name in ("x", "station") if name in table.columns), None)
    if column is None:
        return one_section
    places: list[_Length] = []
    for row in table.rows:
        # In a list of points, an empty cell repeats the one above, as under merged cells.
        is_empty = not row[column] and not row["station"]
        if places and is_empty and not offsets.has_row_per_station:
            places.append(places[-1])
        else:
            places.append(_read_cell(table, row, column))
    values = [place.value for place in places]
    if column == "station" and spacing_m is not None:
        return [1000 * spacing_m * value for value in values]
    if len(set(values)) == 1:
        return one_section
    has_unit = any(place.unit for place in places)
    if column == "station" and not has_unit and _look_like_station_numbers(values):
        raise CaseError(
            "the stations look like numbers; "
            "give their --spacing, or head a column of places 'x (m)'"
        )
    return _in_mm(
        places, "the stations", notes, title_unit=offsets.title_unit, forced=units, lengthwise=True
    )


def _look_like_station_numbers(values: list[float]) -> bool:
    """Return whether the values are whole and half numbers, mostly no more than 1 apart."""
    in_halves = all(2 * value == round(2 * value) for value in values)
    return in_halves and bool(np.median(np.diff(np.unique(values))) <= 1)


def _points_in_mm(
    offsets: OffsetTable, written: list[_WrittenPoint], units: str | None, notes: Notes
) -> list[_Point]:
    """Return the points in mm and at y >= 0, whichever half of the hull the table gives."""
    lengths = [length for point in written for length in (point.y, point.z)]
    in_mm = _in_mm(lengths, "the offsets", notes, title_unit=offsets.title_unit, forced=units)
    places = np.reshape(in_mm, (-1, 2))
    y = places[:, 0]  # a view, through which the places change
    if y.max() <= 0:
        y *= -1
    if y.min() <= -SAME_PLACE:
        row = offsets.table.rows[written[int(y.argmin())].row]
        raise CaseError(f"{row.place}: the half-breadth is negative")
    y[y < SAME_PLACE] = 0
    return [
        _Point(point.row, place, point.name, point.panel)
        for point, place in zip(written, places, strict=True)
    ]


def _is_listed_downward(points: list[_Point]) -> bool:
    """Return whether a list of points ends at the keel. One that names panels is never turned."""
    return points[0].z > points[-1].z and not any(point.panel for point in points)


def _sorted_from_keel(points: list[_Point]) -> list[_Point]:
    """Return the points on the lines of one station, in order from the keel round."""
    has_levels = not all(point.name for point in points)

    def along_shell(point: _Point) -> tuple[float, float]:
        return (point.z, point.y) if has_levels else (point.y + point.z, point.y)

    shell = sorted((point for point in points if not _ON_DECK.search(point.name)), key=along_shell)
    deck = [point for point in points if _ON_DECK.search(point.name)]
    deck.sort(key=lambda point: (-point.y, point.z))
    ordered = [*shell, *deck]
    if has_levels and any(point.y for point in points):
        # Waterlines below the keel have no breadth. Of two at one height, a named point stays.
        while len(ordered) > 1 and ordered[0].y == ordered[1].y == 0:
            first_is_keel = ordered[0].name and ordered[1].z <= ordered[0].z
            del ordered[1 if first_is_keel else 0]
    return ordered


def _station(x: float, points: list[_Point]) -> OffsetStation:
    """Return the station through points that are in order, starting on the centreline."""
    kept = [points[0]]
    for point in points[1:]:
        if not same_place(point.place, kept[-1].place):
            kept.append(point)
        elif point.name and not kept[-1].name:
            kept[-1] = point
    first = kept[0]
    if first.y > 0:  # a flat of bottom
        kept.insert(0, first._replace(place=np.array([0, first.z]), name=""))
    panels = [first.panel]
    for point in kept[1:]:
        panels.append(point.panel or panels[-1])
    places = np.array([point.place for point in kept])
    names = tuple(point.name for point in kept)
    merged = {point.name: point.place for point in points if point.name not in (*names, "")}
    return OffsetStation(x, places, names, tuple(panels), merged)
