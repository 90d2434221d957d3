"""What laminate.py and metal.py both offer, and what they are given. Sizes are mm.

An entry is the table of one group of members in the case, such as a panel or one set of frames.
"""

from typing import Any, NamedTuple, Protocol

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.numerals import LENGTHS_MM
from hullproof.cases.files.spreadsheets import Table, TableRow
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.starting_sizes import StartingSizes

Data = dict[str, Any]


class RowReader(NamedTuple):
    """A table of scantlings, the raw tables of the case that it goes into, and the notes."""

    table: Table
    data: Data
    notes: Notes

    def size(self, row: TableRow, column: str) -> float:
        """Return the length in a cell, in mm."""
        unit = self.table.units.get(column, "mm")
        with blame(column):
            return self.table.numerals.read(row[column], LENGTHS_MM, unit)


class MakeEntries(Protocol):
    """Each function takes only rows of its own make."""

    def plating(self, reader: RowReader, row: TableRow) -> float | str:
        """Return the key `plating` of a panel."""

    def profile(self, reader: RowReader, row: TableRow) -> str | Data:
        """Return the key `profile` of a stiffener, or `coaming` of an opening."""

    def metal_name(self, row: TableRow) -> str:
        """Return the metal that a row names, or "" if it has none."""

    def write_strip(self, reader: RowReader, row: TableRow, strip: Data) -> None:
        """Write what a strip adds to the plating, into an entry that does not say so yet."""

    def write_plate(self, reader: RowReader, row: TableRow, entry: Data) -> None:
        """Write what floors or brackets are cut from, in the place of what they were."""

    def write_bulkhead(self, reader: RowReader, row: TableRow, entry: Data, index: int) -> None:
        """Write the bulkheads' plating, or their strake of this index."""

    def start(self, data: Data, of_metal: StartingSizes, *, with_members: bool) -> StartingSizes:
        """Return the sizes to start from, and write the materials that they need into the case.

        Args:
            of_metal: the sizes that the rule set proposes.
            with_members: stiffeners will be added too.
        """


def entry_at(entries: list[Data], index: int) -> Data:
    """Return an entry of a list. If it would be the next one, it is added."""
    if index > len(entries):
        raise CaseError(f"number {index + 1} needs a number {index} before it")
    if index == len(entries):
        entries.append({})
    return entries[index]
