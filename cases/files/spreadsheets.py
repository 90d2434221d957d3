"""Tables with named columns, from CSV or xlsx, as people save them. docs/importing.md lists what is tolerated."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.grids import Grid, read_grids
from hullproof.cases.files.numerals import UNIT_NAMES, Numerals

MOST_TITLE_ROWS = 100
MOST_COLUMNS = 1000

Aliases = Mapping[str, Collection[str]]


@dataclass(frozen=True, eq=False)
class Row:
    place: str
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


@dataclass(frozen=True)
class Table:
    """Columns go by their heading in lower case, with `_` between words and without the unit that ends it."""

    headings: dict[str, str]  # of each column, as written
    units: dict[str, str]
    rows: tuple[Row, ...]
    numerals: Numerals

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.headings)

    def number(
        self,
        row: Row,
        column: str,
        units: Mapping[str, float] | None = None,
        unit: str | None = None,
    ) -> float:
        """A cell's value. With `units` it is converted from the cell's unit, the heading's, or else `unit`."""
        with blame(f"{row.place}, {column}"):
            return self.numerals.read(row[column], units, self.units.get(column, unit))


def split_heading(text: str) -> tuple[str, str | None]:
    """``Half breadth (mm)`` and ``halfBreadth_mm`` both give ``half_breadth`` and ``mm``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200]))
    words = re.findall(r"[^\W_]+", spaced.lower())
    if len(words) > 1 and words[-1] in UNIT_NAMES:
        name = words[:-2] if len(words) > 2 and words[-2] == "in" else words[:-1]
        return "_".join(name), UNIT_NAMES[words[-1]]
    return "_".join(words), None


def read_rows(path: Path, required: Collection[str]) -> list[dict[str, str]]:
    """The rows under the heading that holds the `required` columns. Keys are as ``profile`` and ``height_mm``."""
    with blame(str(path)):
        table = find_table(read_grids(path), [split_heading(name)[0] for name in required])
    keys = {
        column: f"{column}_{table.units[column]}" if column in table.units else column
        for column in table.columns
    }
    if missing := [name for name in required if name.lower() not in keys.values()]:
        raise CaseError(
            f"{path}: no column is headed '{missing[0]}'; the headings are {', '.join(keys.values())}"
        )
    return [{key: row[column] for column, key in keys.items()} for row in table.rows]


def find_table(grids: list[Grid], required: Collection[str]) -> Table:
    """The first table that has the `required` columns."""
    for table in tables_with(grids, required):
        return table
    rows = [
        (grid, number, row)
        for grid in grids
        for number, row in islice(grid.rows.items(), MOST_TITLE_ROWS)
    ]
    grid, number, row = max(
        rows, key=lambda entry: len(set(required) & set(_columns(entry[2], {})))
    )
    missing = ", ".join(f"'{name}'" for name in required if name not in _columns(row, {}))
    raise CaseError(
        f"no column is headed {missing}; {grid.place(number)} has {', '.join(filter(None, row))[:200]}"
    )


def tables_with(
    grids: list[Grid], required: Collection[str], aliases: Aliases | None = None
) -> Iterator[Table]:
    """One for each sheet that has such a table. A text file is parted in the way that gives the most headings."""
    names = {alias: name for name, others in (aliases or {}).items() for alias in others}
    known = {*required, *(aliases or ())}
    headed = [(grid, *best) for grid in grids if (best := _heading(grid, required, known, names))]
    if headed and headed[0][0].sheet is None:
        headed = [max(headed, key=lambda entry: entry[2])]
    return (_table(grid, number, names, known) for grid, number, _ in headed)


def _columns(row: list[str], names: Mapping[str, str]) -> list[str]:
    """An alias may include a unit. Numbers keep their signs and marks, so that -0.5 is not 0.5."""
    columns = []
    for cell in row[:MOST_COLUMNS]:
        word, unit = split_heading(cell)
        word = cell if re.search(r"[-−]\d", cell) and not re.search(r"\w-\d", cell) else word
        columns.append(names.get(f"{word}_{unit}", names.get(word, word)))
    return columns


def _heading(
    grid: Grid, required: Collection[str], known: set[str], names: Mapping[str, str]
) -> tuple[int, tuple[int, int]] | None:
    """The number of the row with the most known headings, and how well it does."""
    best = None
    for number, row in islice(grid.rows.items(), MOST_TITLE_ROWS):
        columns = set(_columns(row, names))
        # Spaces part columns only where every row bears that out; else they are the spaces of a sentence.
        if columns >= set(required) and (grid.separator != " " or _aligned(grid, number)):
            score = (len(columns & known), 0 if grid.separator == " " else len(row))
            if best is None or score[0] > best[1][0]:
                best = (number, score)
    return best


def _aligned(grid: Grid, heading: int) -> bool:
    return {len(row) for number, row in grid.rows.items() if number > heading} == {
        len(grid.rows[heading])
    }


def _table(grid: Grid, heading: int, names: Mapping[str, str], known: set[str]) -> Table:
    header = grid.rows[heading]
    columns = _columns(header, names)
    # Of several columns that could be meant, the one under the proper name is.
    for index, column in enumerate(columns):
        word = split_heading(header[index])[0]
        if (
            column != word
            and word in names
            and column in (split_heading(cell)[0] for cell in header[:MOST_COLUMNS])
        ):
            columns[index] = word
    units = {
        column: unit
        for column, cell in zip(columns, header, strict=False)
        if (unit := split_heading(cell)[1])
    }
    if twice := [
        c
        for c, count in Counter(columns).items()
        if count > 1 and (c in known or re.search(r"\d|_[yz]$", c))
    ]:
        both = " and ".join(
            f"'{cell}'" for cell, column in zip(header, columns, strict=False) if column == twice[0]
        )
        raise CaseError(
            f"{grid.place(heading)}: {both} are the same column, '{twice[0]}'; keep one"
        )
    body = list(_body(grid, heading))
    if body and (stated := _units_row(body[0][1])):
        units |= {column: unit for column, unit in zip(columns, stated, strict=False) if unit}
        body = body[1:]
    if not body:
        raise CaseError(f"{grid.place(heading)}: there are no rows under the headings")
    rows = []
    for number, row in body:
        if grid.sheet is None and any(row[len(header) :]):
            cause = f"put a cell that holds '{grid.separator}' in quotation marks".replace(
                "\t", "a tab"
            )
            raise CaseError(
                f"{grid.place(number)}: it has more cells than the {len(header)} headings; {cause}"
            )
        cells = {
            column: _unguarded(cell)
            for column, cell in zip_longest(columns, row, fillvalue="")
            if column
        }
        if any(cells.values()):
            rows.append(Row(grid.place(number), cells))
    if not rows:
        raise CaseError(f"{grid.place(heading)}: there are no rows under the headings")
    numerals = Numerals.of(
        (cell for row in rows for cell in row.cells.values()), grid.separator == ";"
    )
    headings = {column: cell for column, cell in zip(columns, header, strict=False) if column}
    return Table(headings, units, tuple(rows), numerals)


def _body(grid: Grid, heading: int) -> Iterator[tuple[int, list[str]]]:
    """The rows below the heading, without comments, rules and the heading's repeats."""
    for number, row in grid.rows.items():
        comment = re.match(r"#(\s|$)|```", row[0]) and not any(row[1:])
        rule = re.fullmatch(r"[-=_:+ ]{3,}", "".join(row))
        if number > heading and row != grid.rows[heading] and not comment and not rule:
            yield number, row


def _units_row(row: list[str]) -> list[str | None] | None:
    words = [unicodedata.normalize("NFKC", cell).strip("()[] -").lower() for cell in row]
    if any(words) and all(not word or word in UNIT_NAMES for word in words):
        return [UNIT_NAMES.get(word) for word in words]
    return None


def _unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return cell[1:] if cell.startswith("'") else cell
