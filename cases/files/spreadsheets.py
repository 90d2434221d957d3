"""Find tables with named columns in CSV or xlsx files, as people save them.

A column's name is its heading in lower case, with `_` between the words and without the unit that
ends it. The manual's page on importing lists what is tolerated.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import NamedTuple

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.grids import CellGrid
from hullproof.cases.files.numerals import UNIT_NAMES, Numerals

MOST_TITLE_ROWS = 100  # the headings are looked for in this many rows
MOST_COLUMNS = 1000
_LONGEST_HEADING = 200  # letters that are looked at
_LONGEST_QUOTE = 200  # letters of a row that a message repeats

# The other names that each column may go by. Such a name may include a unit, as `at_mm` does.
Aliases = Mapping[str, Collection[str]]


@dataclass(frozen=True, eq=False)
class TableRow:
    """The cells of one row by column name. `place` points to the row in a message."""

    place: str
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        """Return the text of a cell, which is empty if the table has no such column."""
        return self.cells.get(column, "")


@dataclass(frozen=True)
class Table:
    """The rows under one row of headings.

    Attributes:
        headings: the heading of each column as it is written, by column name.
        units: the unit of each column that states one.
    """

    headings: dict[str, str]
    units: dict[str, str]
    rows: tuple[TableRow, ...]
    numerals: Numerals

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.headings)

    def number(
        self,
        row: TableRow,
        column: str,
        units: Mapping[str, float] | None = None,
        unit: str | None = None,
    ) -> float:
        """Return the number in a cell.

        With `units` it is converted from the cell's unit, or the heading's, or else from `unit`.
        """
        with blame(f"{row.place}, {column}"):
            return self.numerals.read(row[column], units, self.units.get(column, unit))


class Heading(NamedTuple):
    """The name of a column, and the unit that its heading states."""

    name: str
    unit: str | None


class _HeadingRow(NamedTuple):
    """A row that could hold a table's headings, and the number of them that are known."""

    grid: CellGrid
    number: int
    known_count: int

    @property
    def merit(self) -> tuple[int, int]:
        """Return what ranks the separators of a text file: known headings, and then all of them."""
        cell_count = 0 if self.grid.separator == " " else len(self.grid.rows[self.number])
        return self.known_count, cell_count


def split_heading(text: str) -> Heading:
    """Return the name and the unit in a heading.

    ``Half breadth (mm)`` and ``halfBreadth_mm`` both give ``half_breadth`` and ``mm``.
    """
    plain = unicodedata.normalize("NFKC", text[:_LONGEST_HEADING])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    words = re.findall(r"[^\W_]+", spaced.lower())
    unit = None
    if len(words) > 1 and words[-1] in UNIT_NAMES:
        unit = UNIT_NAMES[words.pop()]
        if len(words) > 1 and words[-1] == "in":  # as in "height in mm"
            words.pop()
    return Heading("_".join(words), unit)


def first_table(grids: list[CellGrid], required: Collection[str], aliases: Aliases) -> Table:
    """Return the first table with the `required` columns, or name the row that comes nearest."""
    table = next(tables_with(grids, required, aliases), None)
    if table is not None:
        return table
    candidates = []
    for grid in grids:
        for number, row in islice(grid.rows.items(), MOST_TITLE_ROWS):
            present = set(required) & set(_column_names(row, {}))
            candidates.append(_HeadingRow(grid, number, len(present)))
    nearest = max(candidates, key=lambda candidate: candidate.known_count)
    row = nearest.grid.rows[nearest.number]
    missing = ", ".join(f"'{name}'" for name in required if name not in _column_names(row, {}))
    cells = ", ".join(filter(None, row))[:_LONGEST_QUOTE]
    raise CaseError(
        f"no column is headed {missing}; {nearest.grid.place(nearest.number)} has {cells}"
    )


def tables_with(
    grids: list[CellGrid], required: Collection[str], aliases: Aliases | None = None
) -> Iterator[Table]:
    """Yield a table for each sheet that has the `required` columns.

    A text file gives one at most, by the separator that finds the most headings.
    """
    aliases = aliases or {}
    proper_names = {alias: name for name, others in aliases.items() for alias in others}
    known = {*required, *aliases}
    heading_rows = []
    for grid in grids:
        if heading_row := _find_headings(grid, required, known, proper_names):
            heading_rows.append(heading_row)
    if heading_rows and heading_rows[0].grid.sheet is None:
        heading_rows = [max(heading_rows, key=lambda candidate: candidate.merit)]
    for heading_row in heading_rows:
        yield _read_table(heading_row.grid, heading_row.number, known, proper_names)


def _column_names(row: list[str], proper_names: Mapping[str, str]) -> list[str]:
    """Return the name of the column that each cell would head."""
    columns = []
    for cell in row[:MOST_COLUMNS]:
        name, unit = split_heading(cell)
        # A negative number keeps its sign and its marks, so that -0.5 is not 0.5.
        if re.search(r"[-−]\d", cell) and not re.search(r"\w-\d", cell):
            name = cell
        columns.append(proper_names.get(f"{name}_{unit}", proper_names.get(name, name)))
    return columns


def _find_headings(
    grid: CellGrid, required: Collection[str], known: set[str], proper_names: Mapping[str, str]
) -> _HeadingRow | None:
    """Return the row with the most known headings, of those that have all the `required` ones."""
    candidates = []
    for number, row in islice(grid.rows.items(), MOST_TITLE_ROWS):
        columns = set(_column_names(row, proper_names))
        if not columns.issuperset(required):
            continue
        # Spaces part columns only where every row bears that out. Otherwise this is a sentence.
        if grid.separator != " " or _rows_below_are_as_long(grid, number):
            candidates.append(_HeadingRow(grid, number, len(columns & known)))
    return max(candidates, key=lambda candidate: candidate.known_count, default=None)


def _rows_below_are_as_long(grid: CellGrid, heading_number: int) -> bool:
    lengths = {len(row) for number, row in grid.rows.items() if number > heading_number}
    return lengths == {len(grid.rows[heading_number])}


def _read_table(
    grid: CellGrid, heading_number: int, known: set[str], proper_names: Mapping[str, str]
) -> Table:
    """Return the table whose headings are in this row of the grid."""
    written = grid.rows[heading_number]
    columns = _distinct_columns(written, proper_names)
    _refuse_repeated_columns(columns, written, known, grid.place(heading_number))

    body = _rows_below(grid, heading_number)
    units = _by_column(columns, [split_heading(cell).unit for cell in written[:MOST_COLUMNS]])
    if body and _holds_only_units(grid.rows[body[0]]):
        unit_words = _unit_words(grid.rows[body.pop(0)])
        units |= _by_column(columns, [UNIT_NAMES.get(word) for word in unit_words])

    rows = [_read_row(grid, number, columns, len(written)) for number in body]
    rows = [row for row in rows if any(row.cells.values())]
    if not rows:
        raise CaseError(f"{grid.place(heading_number)}: there are no rows under the headings")
    cells = (cell for row in rows for cell in row.cells.values())
    numerals = Numerals.of(cells, commas_likely=grid.separator == ";")
    headings = {column: cell for column, cell in zip(columns, written, strict=False) if column}
    return Table(headings, units, tuple(rows), numerals)


def _by_column(columns: list[str], units: list[str | None]) -> dict[str, str]:
    return {column: unit for column, unit in zip(columns, units, strict=False) if unit}


def _distinct_columns(headings: list[str], proper_names: Mapping[str, str]) -> list[str]:
    """Return the column names. An alias does not count where the proper name heads a column too."""
    columns = _column_names(headings, proper_names)
    written_names = [split_heading(cell).name for cell in headings[:MOST_COLUMNS]]
    for index, name in enumerate(written_names):
        if name in proper_names and columns[index] in written_names:
            columns[index] = name
    return columns


def _refuse_repeated_columns(
    columns: list[str], headings: list[str], known: set[str], place: str
) -> None:
    """Refuse two headings for one column, if it is known or could be a line of offsets."""
    for column, count in Counter(columns).items():
        if count > 1 and (column in known or re.search(r"\d|_[yz]$", column)):
            pairs = zip(headings, columns, strict=False)
            both = " and ".join(f"'{heading}'" for heading, name in pairs if name == column)
            raise CaseError(f"{place}: {both} are the same column, '{column}'; keep one")


def _rows_below(grid: CellGrid, heading_number: int) -> list[int]:
    """Return the numbers of the rows below the headings, but for comments, rules and repeats."""
    numbers = []
    for number, row in grid.rows.items():
        if number <= heading_number or row == grid.rows[heading_number]:
            continue
        is_comment = re.match(r"#(\s|$)|```", row[0]) and not any(row[1:])
        is_ruled_line = re.fullmatch(r"[-=_:+ ]{3,}", "".join(row))
        if not is_comment and not is_ruled_line:
            numbers.append(number)
    return numbers


def _unit_words(row: list[str]) -> list[str]:
    return [unicodedata.normalize("NFKC", cell).strip("()[] -").lower() for cell in row]


def _holds_only_units(row: list[str]) -> bool:
    words = _unit_words(row)
    return any(words) and all(word in UNIT_NAMES for word in words if word)


def _read_row(grid: CellGrid, number: int, columns: list[str], heading_count: int) -> TableRow:
    """Return one row of a table, without the cells that have no heading."""
    row = grid.rows[number]
    if grid.sheet is None and any(row[heading_count:]):
        separator = "a tab" if grid.separator == "\t" else grid.separator
        raise CaseError(
            f"{grid.place(number)}: it has more cells than the {heading_count} headings; "
            f"put a cell that holds '{separator}' in quotation marks"
        )
    pairs = zip_longest(columns, row, fillvalue="")
    cells = {column: _unguarded(cell) for column, cell in pairs if column}
    return TableRow(grid.place(number), cells)


def _unguarded(cell: str) -> str:
    """Return the cell without the apostrophe that keeps text from being taken for a formula."""
    # `removeprefix` would turn every WorkbookNumber into plain text.
    return cell[1:] if cell.startswith("'") else cell
