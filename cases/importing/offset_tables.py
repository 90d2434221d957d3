"""Tables of offsets: a row for each point, or a grid of stations against waterlines, buttocks and named lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, islice, zip_longest

import numpy as np

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.grids import Grid
from hullproof.cases.files.numerals import LENGTHS_MM, UNIT_NAMES, is_number
from hullproof.cases.files.spreadsheets import MOST_TITLE_ROWS, Row, Table, tables_with
from hullproof.cases.importing.notes import Notes, length_unit
from hullproof.cases.importing.offsets import SAME_PLACE, Station
from hullproof.cases.importing.panel_splitting import slug

MOST_STATIONS, MOST_POINTS = 1000, 500

_Y = (
    "y",
    "half_breadth",
    "half_breadths",
    "halfbreadth",
    "half_beam",
    "half_width",
    "hb",
    "offset",
)
_Z = ("z", "height", "heights", "height_above_base", "height_above_baseline", "ht")
_X = ("x", "position", "distance", "station_x", "x_position")
_STATION = ("station", "stations", "stn", "sta", "st", "frame", "section", "station_no")
_COLUMNS = {
    "x": _X,
    "station": _STATION,
    "y": _Y,
    "z": _Z,
    "point": ("name", "line", "label"),
    "panel": (),
}
_BLANK = ("", "-", "--", "–", "—")
_ON_CENTRELINE = re.compile("keel|crown|profile|stem|cent(re|er)|fairbody|rocker")
_ON_DECK = re.compile("coaming|crown|deck-(at-)?cent")
_LEVEL = re.compile(
    r"(wl|waterline|z|b|butt|buttock|y)?[ _=@]*([-+]?[\d.,]+) ?[_(\[]?([a-z]*)[)\]]?"
)
_TITLE_UNIT = re.compile(rf"(?:\bin|\bunits?\W*)\s({'|'.join(UNIT_NAMES)})\b")

_Cell = tuple[float, str | None]  # a number, and its unit if one is stated
_Point = tuple[_Cell, _Cell, str, str]  # y, z, name, panel


@dataclass(frozen=True)
class Offsets:
    """A table that holds offsets. `lines` tells what each column of a grid is: a name or a level, and its axis."""

    table: Table
    title_unit: str | None
    lines: dict[str, tuple[str, str]]


def find_offsets(grids: list[Grid]) -> Offsets | None:
    """`grids` are one sheet, or the partings of one text file."""
    tops = [" ".join(row).lower() for row in islice(grids[0].rows.values(), 10)]
    unit = next((UNIT_NAMES[found[1]] for top in tops if (found := _TITLE_UNIT.search(top))), None)
    for table in tables_with(grids, ("y", "z"), _COLUMNS):
        return Offsets(table, unit, {})
    for candidates in ([turned for grid in grids if (turned := _transposed(grid))], grids):
        for key in ("x", "station"):
            for table in tables_with(
                candidates,
                (key,),
                {"x": (*_X, "x_z", "x_wl"), "station": (*_STATION, "station_wl")},
            ):
                lines = {
                    column: line
                    for column, text in table.headings.items()
                    if (line := _line(column, text))
                }
                if len(lines) > 1:
                    return Offsets(table, unit, lines)
    return None


def _line(column: str, heading: str) -> tuple[str, str] | None:
    """What a grid's column belongs to, and whether its cells are y or z."""
    if found := _LEVEL.fullmatch(heading.lower()):
        axis = "z" if found[1] in ("b", "butt", "buttock", "y") else "y"
        return (found[2] + found[3], axis) if is_number(found[2] + found[3]) else None
    for axis, words in (("y", _Y), ("z", _Z)):
        for word in sorted(words, key=len, reverse=True):
            if column.endswith(f"_{word}") or column.startswith(f"{word}_"):
                return slug(column.removesuffix(f"_{word}").removeprefix(f"{word}_")), axis
    return ("keel", "z") if column in ("keel", "profile", "rocker") else None


def _transposed(grid: Grid) -> Grid | None:
    """A table with its stations across the top and named lines down the side, turned. A row that holds only
    "Heights" or "Half-breadths" tells what the lines below it give."""
    for number, row in islice(grid.rows.items(), MOST_TITLE_ROWS):
        first = next(n for n, cell in enumerate(row) if cell)
        word = slug(row[first]).replace("-", "_")
        if (
            re.fullmatch(rf"({'|'.join((*_X, *_STATION))})(_[a-z]+)?", word)
            and sum(map(is_number, row)) > 1
        ):
            rows, block = [], ""
            for cells in (
                cells[first:] for at, cells in grid.rows.items() if at >= number and cells[first:]
            ):
                if not any(cells[1:]):
                    block = (
                        "y"
                        if "breadth" in cells[0].lower()
                        else "z"
                        if "height" in cells[0].lower()
                        else ""
                    )
                    continue
                plain = block and not _LEVEL.fullmatch(cells[0].lower())
                rows.append([f"{block} {cells[0]}" if plain else cells[0], *cells[1:]])
            named = 2 * sum(not is_number(cells[0]) for cells in rows[1:]) > len(rows) - 1
            if named and len(rows) * max(map(len, rows), default=0) <= MOST_STATIONS * MOST_POINTS:
                columns = enumerate(zip_longest(*rows, fillvalue=""), first + 1)
                return replace(
                    grid, rows={n: list(cells) for n, cells in columns if any(cells)}, turned=True
                )
    return None


def _cell(table: Table, text: str, column: str, place: str) -> _Cell:
    own = UNIT_NAMES.get("".join(re.findall("[a-z]+$", text.lower())))
    unit = own or table.units.get(column)
    with blame(f"{place}, {table.headings[column]}"):
        if unit is not None and unit not in LENGTHS_MM:
            raise CaseError(f"{unit} is not a unit of length")
        return table.numerals.read(text, {unit or "": 1.0}, unit or ""), unit


def _listed(table: Table, row: Row) -> Iterator[_Point]:
    y, z = (_cell(table, row[axis], axis, row.place) for axis in "yz")
    yield y, z, slug(row["point"]), row["panel"]


def _gridded(offsets: Offsets, row: Row) -> Iterator[_Point]:
    table, named = offsets.table, dict[str, dict[str, _Cell]]()
    for column, (line, axis) in offsets.lines.items():
        if row[column] in _BLANK:
            continue
        value = _cell(table, row[column], column, row.place)
        if not is_number(line):
            named.setdefault(line, {})[axis] = value
            continue
        level = _cell(table, line, column, "the heading")
        # A unit after a level is the level's own. It says nothing of the cells below.
        if (
            re.search(r"\d ?[a-z]+$", table.headings[column].lower())
            and not row[column][-1].isalpha()
        ):
            value = (value[0], None)
        yield (value, level, "", "") if axis == "y" else (level, value, "", "")
    for line, given in named.items():
        if "z" not in given or ("y" not in given and not _ON_CENTRELINE.search(line)):
            raise CaseError(
                f"{row.place}: '{line}' has no {'height' if 'y' in given else 'half-breadth'}"
            )
        yield given.get("y", (0.0, "mm")), given["z"], line, ""


def _scale(
    cells: list[_Cell],
    offsets: Offsets,
    forced: str | None,
    what: str,
    notes: Notes,
    lengthwise: bool = False,
) -> list[float]:
    """Cells in mm. Those that state their unit stand; a slip in it is judged on the whole."""
    stated = {unit or offsets.title_unit for value, unit in cells if value}
    bare = [abs(value) for value, unit in cells if unit is None]
    if len(stated) > 1 and not forced:
        unit = (
            length_unit(max(bare), offsets.title_unit, None, what, notes, lengthwise)
            if any(bare)
            else "mm"
        )
        return [value * LENGTHS_MM[own or unit] for value, own in cells]
    size = max(abs(value) for value, _ in cells)
    unit = (
        length_unit(size, next(iter(stated), None), forced, what, notes, lengthwise)
        if size
        else "mm"
    )
    return [value * LENGTHS_MM[(own or unit) if len(stated) > 1 else unit] for value, own in cells]


def _places(
    offsets: Offsets, rows: list[Row], units: str | None, spacing: float | None, notes: Notes
) -> list[float]:
    """x of each row in mm. An empty cell repeats the one above, as under merged cells."""
    table = offsets.table
    column = next((name for name in ("x", "station") if name in table.columns), None)
    if column is None:
        return [0.0] * len(rows)
    cells: list[_Cell] = []
    for row in rows:
        repeat = (
            cells
            and not row[column]
            and not offsets.lines
            and (column == "station" or not row["station"])
        )
        cells.append(cells[-1] if repeat else _cell(table, row[column], column, row.place))
    values = [value for value, _ in cells]
    if column == "station" and spacing is not None:
        return [1000 * spacing * value for value in values]
    if len(set(values)) == 1:
        return [0.0] * len(rows)
    numbered = (
        all(2 * value == round(2 * value) for value in values)
        and np.median(np.diff(np.unique(values))) <= 1
    )
    if column == "station" and numbered and not any(unit for _, unit in cells):
        raise CaseError(
            "the stations look like numbers; give their --spacing, or head a column of places 'x (m)'"
        )
    return _scale(cells, offsets, units, "the stations", notes, lengthwise=True)


def read_stations(
    offsets: Offsets, units: str | None, spacing: float | None, notes: Notes
) -> list[Station]:
    """In the order of their x. A table with no x is one section."""
    table, rows = offsets.table, list(offsets.table.rows)
    if unread := [table.headings[c] for c in table.columns if c not in (*_COLUMNS, *offsets.lines)]:
        notes.warn(f"These columns of the offsets were not read: {', '.join(unread)}.")
    found = [
        (x, index, point)
        for index, (x, row) in enumerate(
            zip(_places(offsets, rows, units, spacing, notes), rows, strict=True)
        )
        for point in (_gridded(offsets, row) if offsets.lines else _listed(table, row))
    ]
    for line in dict.fromkeys(line for line, _ in offsets.lines.values() if not is_number(line)):
        given = {index for _, index, point in found if point[2] == line}
        if bare := [row.place for index, row in enumerate(rows) if index not in given]:
            notes.warn(
                f"The line '{line}' has no offsets at {', '.join(bare[:5])}, so the section there is without it."
            )
    if len(found) < 2:
        raise CaseError("the offsets need two points at least")
    cells = [cell for *_, point in found for cell in point[:2]]
    places = np.reshape(_scale(cells, offsets, units, "the offsets", notes), (-1, 2))
    if places[:, 0].max() <= 0:
        places[:, 0] *= -1
    if places[:, 0].min() <= -SAME_PLACE:
        raise CaseError(
            f"{rows[found[int(places[:, 0].argmin())][1]].place}: the half-breadth is negative"
        )
    places[places[:, 0] < SAME_PLACE, 0] = 0
    stations: list[Station] = []
    for x, group in groupby(
        sorted(range(len(found)), key=lambda n: found[n][0]), key=lambda n: found[n][0]
    ):
        members = list(group)
        with blame(rows[found[members[0]][1]].place):
            if len(members) > MOST_POINTS or len(stations) >= MOST_STATIONS:
                raise CaseError(f"the limits are {MOST_STATIONS} stations of {MOST_POINTS} points")
            if offsets.lines and len({found[n][1] for n in members}) > 1:
                raise CaseError(f"there is another station at x = {x / 1000:g} m")
            names, panels = [found[n][2][2] for n in members], [found[n][2][3] for n in members]
            stations.append(_station(x, places[members], names, panels, ordered=not offsets.lines))
    return stations


def _station(
    x: float, points: np.ndarray, names: list[str], panels: list[str], *, ordered: bool
) -> Station:
    order = list(range(len(points)))
    if not ordered:
        levels = not all(names)
        order.sort(
            key=lambda n: (bool(_ON_DECK.search(names[n])), _rank(points[n], names[n], levels))
        )
        while (
            len(order) > 1
            and levels
            and points[order[0], 0] == points[order[1], 0] == 0
            and points[:, 0].any()
        ):
            order.pop(
                1 if names[order[0]] and points[order[1], 1] <= points[order[0], 1] else 0
            )  # below the keel
    elif points[0, 1] > points[-1, 1] and not any(panels):
        order.reverse()
    kept = [order[0]]
    for n in order[1:]:
        if np.abs(points[n] - points[kept[-1]]).max() >= SAME_PLACE:
            kept.append(n)
        elif names[n] and not names[kept[-1]]:
            kept[-1] = n
    points, names, panels = points[kept], [names[n] for n in kept], [panels[n] for n in kept]
    for n in range(1, len(panels)):
        panels[n] = panels[n] or panels[n - 1]
    if points[0, 0] > 0:  # a flat of bottom
        points, names, panels = (
            np.vstack([[0, points[0, 1]], points]),
            ["", *names],
            [panels[0], *panels],
        )
    return Station(x, points, tuple(names), tuple(panels))


def _rank(point: np.ndarray, name: str, levels: bool) -> tuple[float, float]:
    y, z = point
    if _ON_DECK.search(name):
        return -y, z
    return (z, y) if levels else (y + z, y)
