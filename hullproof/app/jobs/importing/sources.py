"""What each file holds, told by its first bytes, and each table by its headings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.grids import Grid, read_grids
from hullproof.cases.files.spreadsheets import Aliases, Table, tables_with
from hullproof.cases.importing import scantlings
from hullproof.cases.importing import weights as lists
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.offset_tables import Offsets, find_offsets
from hullproof.meshing.surfaces import SUFFIXES

_KINDS: tuple[tuple[str, tuple[str, ...], Aliases], ...] = (
    ("scantlings", ("member", "scantling"), scantlings.COLUMNS),
    ("scantlings", ("panel", "kind", "scantling"), scantlings.COLUMNS),
    ("scantlings", ("member", "thickness"), scantlings.COLUMNS),
    ("weights", ("name", "mass", "centre"), lists.WEIGHT_COLUMNS),
    ("weights", ("name", "mass", "from"), lists.WEIGHT_COLUMNS),
    ("particulars", ("key", "value"), lists.PARTICULAR_COLUMNS),
    ("offsets", (), {}),
    ("catalogue", ("profile",), lists.STOCK_COLUMNS),
    ("catalogue", ("plate",), lists.STOCK_COLUMNS),
)
_HEADINGS = (
    "offsets need the headings x, y and z, or x and waterlines or lines such as 'chine y' and 'chine z'; "
    "scantlings need member and scantling; weights need item, mass, and centre or from and to; "
    "a catalogue needs profile or plate; particulars need key and value"
)
_EXPORTED = (
    "Laminates",
    "Materials",
    "Summary",
    "Checks",
)  # beside the scantlings in our own workbooks


@dataclass
class Sources:
    """`shapes` have no offsets where they are drawings or surfaces."""

    shapes: list[tuple[Path, Offsets | None]] = field(default_factory=list)
    tables: dict[str, tuple[Path, Table]] = field(default_factory=dict)


def is_surfaces(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def find_sources(paths: Sequence[Path], sheets: Sequence[str], notes: Notes) -> Sources:
    sources, seen = Sources(), list[str]()
    for path in paths:
        with blame(str(path)):
            if path.suffix.lower() in (".dwg", ".3dm", ".stl", ".obj", ".pdf", ".ods", ".toml"):
                others = "save it as DXF, IGES, STEP, xlsx or CSV"
                raise CaseError(
                    "a case goes after --into" if path.suffix.lower() == ".toml" else others
                )
            if path.suffix.lower() == ".dxf" or is_surfaces(path):
                sources.shapes.append((path, None))
                continue
            grids = read_grids(path)
            seen += [grid.sheet.lower() for grid in grids if grid.sheet]
            for kind, found in _tables(path, grids, {name.lower() for name in sheets}, notes):
                if isinstance(found, Offsets):
                    sources.shapes.append((path, found))
                elif kind in sources.tables:
                    first, table = sources.tables[kind]
                    places = f"{found.rows[0].place} and {first.name}, {table.rows[0].place}"
                    raise CaseError(f"{places} both hold {kind}; join them, or choose by --sheet")
                else:
                    sources.tables[kind] = (path, found)
    for name in sheets:
        require_known(name.lower(), seen, "--sheet", "sheet")
    return sources


def _tables(
    path: Path, grids: list[Grid], sheets: set[str], notes: Notes
) -> Iterator[tuple[str, Table | Offsets]]:
    parts = [grids] if grids[0].sheet is None else [[grid] for grid in grids if grid.rows]
    parts = [
        part
        for part in parts
        if not sheets or part[0].sheet is None or part[0].sheet.lower() in sheets
    ]
    if not sheets and grids[0].sheet == "Scantlings":
        parts = [part for part in parts if part[0].sheet not in _EXPORTED]
    found = [_recognise(part) for part in parts]
    if parts and not any(found):
        grid = parts[0][0]
        number, row = max(
            list(grid.rows.items())[:10], key=lambda entry: len("".join(entry[1])) > 20
        )
        raise CaseError(
            f"no table is recognised ({grid.place(number)} has {' '.join(row)[:100]}): {_HEADINGS}"
        )
    for part, table in zip(parts, found, strict=True):
        if table:
            yield table
        else:
            notes.warn(
                f"Sheet '{part[0].sheet}' of {path.name} holds no table that is recognised, and was not read."
            )


def _recognise(grids: list[Grid]) -> tuple[str, Table | Offsets] | None:
    for kind, required, columns in _KINDS:
        found = (
            find_offsets(grids)
            if kind == "offsets"
            else next(tables_with(grids, required, columns), None)
        )
        if found is not None:
            return kind, found
    return None
