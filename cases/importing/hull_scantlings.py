"""Apply a table of scantlings whose ids are a whole hull's, such as ``engine-room/side/frames``.

Each compartment's rows change its own tables, as a module's do. The hull is then written anew.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.hull_writing import hull_design_tables
from hullproof.cases.files.schema import CompartmentFile
from hullproof.cases.files.spreadsheets import Table, TableRow
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.importing.makes.base import Data
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.scantling_rows import read_places
from hullproof.cases.importing.scantlings import apply_scantlings
from hullproof.cases.tables import validate

_PLACED_BY_X = re.compile(r"/(frames|pillars|floors)(/\d+)?$")
_ROUNDING = 0.06  # mm: an exported place lies this near to the true one


def has_ids_of_a_hull(table: Table, case: Case) -> bool:
    """Return whether any row starts with one of the hull's compartments or bulkheads."""
    prefixes = tuple(prefix for part in case.compartments for prefix in _prefixes(part))
    return any(row["member"].startswith(prefixes) for row in table.rows)


def _prefixes(part: Case) -> Iterator[str]:
    """Yield the start of a compartment's ids, and then that of each bulkhead that it carries."""
    within = part.file.model_dump(include={"within": {"name", BULKHEADS}})["within"]
    yield f"{within['name']}/"
    yield from (f"{BULKHEADS}/{name}/" for name in within[BULKHEADS])


def apply_hull_scantlings(table: Table, case: Case, notes: Notes) -> Data:
    """Return the raw table [hull], with the scantlings in its compartments and its bulkheads."""
    unused = {row.place: row for row in table.rows if row["member"].lower() not in ("total", "sum")}
    own_notes = Notes(warnings=notes.warnings)
    designs = []
    for part in case.compartments:
        design = part.file.model_dump(mode="json", exclude_unset=True)
        bulkheads = [None, *design["within"][BULKHEADS].values()]
        for prefix, bulkhead in zip(_prefixes(part), bulkheads, strict=True):
            rows = [row for row in table.rows if row["member"].startswith(prefix)]
            for row in rows:
                del unused[row.place]
            rows = [_in_compartment(table, row, part) for row in rows]
            if bulkhead is None and rows:
                apply_scantlings(replace(table, rows=tuple(rows)), design, own_notes)
            for row in rows if bulkhead else ():
                _write_bulkhead(table, row, prefix, design, own_notes)
        with blame(f"in '{part.layout.compartment.name}'"):
            file = validate(CompartmentFile, design)
        designs.append(file.model_dump(mode="json", exclude_unset=True))
    for row in unused.values():
        raise CaseError(
            f"{row.place}: '{row['member']}' is in no compartment and on no bulkhead of the hull"
        )
    notes.tell(f"Scantlings for {len(table.rows)} groups of members, each in its own compartment.")
    return hull_design_tables(case.file, designs)["hull"]


def _with_cells(row: TableRow, **cells: str) -> TableRow:
    return replace(row, cells=row.cells | cells)


def _in_compartment(table: Table, row: TableRow, part: Case) -> TableRow:
    """Return a row with the compartment's own id, and its x from the compartment's aft end.

    Members that stand where the row says keep the keys by which the case places them.
    """
    compartment = part.layout.compartment
    member = row["member"].removeprefix(f"{compartment.name}/")
    row = _with_cells(row, member=member)
    present = next((group.positions for group in part.layout.groups if group.id == member), ())
    if not row["places"]:
        is_unchanged = bool(present) and row["count"] == str(len(present))
        return _with_cells(row, count="", spacing="") if is_unchanged else row
    with blame(row.place):
        places = np.array(read_places(table, row["places"]))
    if _PLACED_BY_X.search(member):
        places -= compartment.x[0]
    if len(places) == len(present) and np.allclose(places, present, rtol=0, atol=_ROUNDING):
        if row["count"] in ("", str(len(present))):
            return _with_cells(row, places="", count="", spacing="")
        return _with_cells(row, places="")
    mark = "," if table.numerals.marks == {","} else "."
    return _with_cells(row, places="; ".join(f"{x:.2f}mm".replace(".", mark) for x in places))


def _write_bulkhead(table: Table, row: TableRow, prefix: str, design: Data, notes: Notes) -> None:
    """Write one row into the table of a bulkhead that a compartment carries."""
    own = design["within"][BULKHEADS][prefix.removeprefix(f"{BULKHEADS}/").removesuffix("/")]
    kind = row["member"].removeprefix(prefix)
    target = own
    if kind.endswith("sills") and "door_posts" in own:
        own.setdefault("door_sills", dict(own["door_posts"]))
    if isinstance(members := own.get(kind.replace("-", "_")), Mapping):
        target = {key: own[key] for key in ("material", "fixed") if key in own}
        target["stiffeners"] = members
        if kind.startswith("door"):  # its doors place these
            row = _with_cells(row, places="", count="")
        kind = "stiffeners"
    rows = (_with_cells(row, member=f"{BULKHEADS}/{kind}"),)
    shared: Data = {key: design[key] for key in ("module", "materials") if key in design}
    apply_scantlings(replace(table, rows=rows), {**shared, "panels": {}, BULKHEADS: target}, notes)
    if kind == "plating" and "plating" in own and "strakes" in own:
        own["plating"] = own.pop("strakes")[0]["thickness_mm"]
