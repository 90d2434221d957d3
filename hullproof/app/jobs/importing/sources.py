"""Tell what each file holds by its suffix, and what each table holds by its headings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.grids import CellGrid, read_grids
from hullproof.cases.files.spreadsheets import Aliases, Table, tables_with
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.offset_tables import OffsetTable, find_offsets
from hullproof.cases.importing.particulars import PARTICULAR_COLUMNS
from hullproof.cases.importing.scantlings import SCANTLING_COLUMNS
from hullproof.cases.importing.stock import STOCK_COLUMNS
from hullproof.cases.importing.weights import WEIGHT_COLUMNS
from hullproof.meshing.surfaces import SUFFIXES


class _TableKind(NamedTuple):
    """A kind of table, and one set of columns by which it is recognised."""

    name: str
    required: tuple[str, ...]
    aliases: Aliases


# A table is of the first kind that fits it. Offsets are recognised by rules of their own.
_TABLE_KINDS = (
    _TableKind("scantlings", ("member", "scantling"), SCANTLING_COLUMNS),
    _TableKind("scantlings", ("panel", "kind", "scantling"), SCANTLING_COLUMNS),
    _TableKind("scantlings", ("member", "thickness"), SCANTLING_COLUMNS),
    _TableKind("weights", ("name", "mass", "centre"), WEIGHT_COLUMNS),
    _TableKind("weights", ("name", "mass", "from"), WEIGHT_COLUMNS),
    _TableKind("particulars", ("key", "value"), PARTICULAR_COLUMNS),
    _TableKind("offsets", (), {}),
    _TableKind("catalogue", ("profile",), STOCK_COLUMNS),
    _TableKind("catalogue", ("plate",), STOCK_COLUMNS),
)
_NEEDED_HEADINGS = (
    "offsets need the headings x, y and z, "
    "or x and waterlines or lines such as 'chine y' and 'chine z'; "
    "scantlings need member and scantling; "
    "weights need item, mass, and centre or from and to; "
    "a catalogue needs profile or plate; "
    "particulars need key and value"
)
_UNREADABLE_SUFFIXES = (".dwg", ".3dm", ".stl", ".obj", ".pdf", ".ods")
# A workbook from `hullproof export` has these after its sheet "Scantlings".
_OTHER_EXPORTED_SHEETS = (
    "Laminates",
    "Materials",
    "Schedule",
    "Welded",
    "Summary",
    "Checks",
)

# A message quotes the first long row near the top of a table that is not recognised.
_TOP_ROWS = 10
_LONG_ROW = 20  # letters
_LONGEST_QUOTE = 100


class ShapeSource(NamedTuple):
    """A file that gives a section or a hull. A drawing or a file of surfaces has no `offsets`."""

    path: Path
    offsets: OffsetTable | None = None


class TableSource(NamedTuple):
    """A table, and the file that holds it."""

    path: Path
    table: Table


@dataclass
class Sources:
    """What the files of one import hold. There is one table at most of each kind."""

    shapes: list[ShapeSource] = field(default_factory=list)
    tables: dict[str, TableSource] = field(default_factory=dict)

    @contextmanager
    def reading(self, kind: str) -> Iterator[Table]:
        """Give the table of this kind, and put its file's name in front of any error inside."""
        path, table = self.tables[kind]
        with blame(str(path)):
            yield table

    def add_table(self, kind: str, path: Path, table: Table | OffsetTable) -> None:
        """Add a table, or refuse it if there is one of its kind already."""
        if isinstance(table, OffsetTable):
            self.shapes.append(ShapeSource(path, table))
            return
        if earlier := self.tables.get(kind):
            raise CaseError(
                f"{table.rows[0].place} and {earlier.path.name}, {earlier.table.rows[0].place} "
                f"both hold {kind}; join them, or choose by --sheet"
            )
        self.tables[kind] = TableSource(path, table)


def is_surfaces(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def find_sources(paths: Sequence[Path], sheets: Sequence[str], notes: Notes) -> Sources:
    """Return what the files hold. Of a workbook only the `sheets` are read, if any are named."""
    sources = Sources()
    chosen_sheets = {name.lower() for name in sheets}
    sheet_names = []
    for path in paths:
        suffix = path.suffix.lower()
        with blame(str(path)):
            if suffix == ".toml":
                raise CaseError("a case goes after --into")
            if suffix in _UNREADABLE_SUFFIXES:
                raise CaseError("save it as DXF, IGES, STEP, xlsx or CSV")
            if suffix == ".dxf" or is_surfaces(path):
                sources.shapes.append(ShapeSource(path))
                continue
            grids = read_grids(path)
            sheet_names += [grid.sheet.lower() for grid in grids if grid.sheet]
            for kind, table in _tables_in(path, _pages(grids, chosen_sheets), notes):
                sources.add_table(kind, path, table)
    for name in sheets:
        require_known(name.lower(), sheet_names, "--sheet", "sheet")
    return sources


def _pages(grids: list[CellGrid], chosen_sheets: set[str]) -> list[list[CellGrid]]:
    """Return the groups of grids that each hold one table: a text file's all, or one sheet's."""
    if grids[0].sheet is None:
        return [grids]
    sheets = [grid for grid in grids if grid.rows]
    if chosen_sheets:
        sheets = [grid for grid in sheets if str(grid.sheet).lower() in chosen_sheets]
    elif grids[0].sheet == "Scantlings":
        sheets = [grid for grid in sheets if grid.sheet not in _OTHER_EXPORTED_SHEETS]
    return [[grid] for grid in sheets]


def _tables_in(
    path: Path, pages: list[list[CellGrid]], notes: Notes
) -> Iterator[tuple[str, Table | OffsetTable]]:
    """Yield each table that is recognised, with its kind. Refuse a file that has none."""
    tables = [_recognise(page) for page in pages]
    if pages and not any(tables):
        raise CaseError(f"no table is recognised ({_quote_top(pages[0][0])}): {_NEEDED_HEADINGS}")
    for page, table in zip(pages, tables, strict=True):
        if table:
            yield table
        else:
            notes.warn(
                f"Sheet '{page[0].sheet}' of {path.name} holds no table that is recognised, "
                "and was not read."
            )


def _quote_top(grid: CellGrid) -> str:
    """Return the place and the text of the row that is likeliest to hold the headings."""
    top = list(islice(grid.rows, _TOP_ROWS))
    number = next((row for row in top if len("".join(grid.rows[row])) > _LONG_ROW), top[0])
    return f"{grid.place(number)} has {' '.join(grid.rows[number])[:_LONGEST_QUOTE]}"


def _recognise(grids: list[CellGrid]) -> tuple[str, Table | OffsetTable] | None:
    """Return the kind of table that a page holds and that table, or None if it holds none."""
    table: Table | OffsetTable | None
    for kind in _TABLE_KINDS:
        if kind.name == "offsets":
            table = find_offsets(grids)
        else:
            table = next(tables_with(grids, kind.required, kind.aliases), None)
        if table is not None:
            return kind.name, table
    return None
