"""Apply a table of scantlings, with one row for each group of members, to the tables of a case."""

from collections.abc import Iterator, Mapping

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.spreadsheets import Table, TableRow
from hullproof.cases.importing.makes.base import Data
from hullproof.cases.importing.member_ids import (
    FITTING_TABLES,
    STIFFENER_SETS,
    MemberId,
    read_member_id,
)
from hullproof.cases.importing.names import slug
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.scantling_rows import (
    ScantlingWriter,
    has_members,
    has_scantling,
    place_by,
)

SCANTLING_COLUMNS = {
    "member": ("group", "id"),
    "scantling": ("scantlings", "profile", "size", "layup", "lay_up", "laminate_schedule", "plies"),
    "kind": (),
    "panel": (),
    "role": (),
    "shape": (),
    "height": (),
    "width": (),
    "core": (),
    "crown": (),
    "material": (),
    "fixed": (),
    "at": (),
    "arm": (),
    "flange": (),
    "hole_diameter": (),
    "hole_spacing": (),
    "spacing": (),
    "points": (),
    "thickness": (),
    "count": ("number", "qty", "quantity"),
    "places": ("at_mm", "at_m", "positions"),
}
# These follow from the others or are for the reader, and are passed over without a warning.
_IGNORED_COLUMNS = (
    "laminate",
    "mass",
    "from_x",
    "to_x",
    "note",
    "notes",
    "remark",
    "remarks",
    "comment",
    "comments",
)


def apply_scantlings(table: Table, data: Data, notes: Notes) -> None:
    """Write the scantlings into `data`, which holds the raw tables of a case.

    A table with the plating of every panel is the whole design: members that it does not list are
    taken away.
    """
    if not isinstance(data.get("panels"), dict):
        raise CaseError("scantlings need a section; import them with one, or --into a case")
    known_columns = (*SCANTLING_COLUMNS, *_IGNORED_COLUMNS)
    if unread := [text for column, text in table.headings.items() if column not in known_columns]:
        notes.warn(f"These columns of the scantlings were not read: {', '.join(unread)}.")
    for panel in data["panels"].values():
        _put_lone_tables_in_lists(panel)

    rows = _rows_by_member(table, data)
    writer = ScantlingWriter(table, data, notes)
    for member in sorted(rows, key=_writing_order):
        with blame(rows[member].place):
            writer.write(member, rows[member])

    plated_panels = {member.owner for member in rows if member.kind == "plating"}
    if plated_panels.issuperset(data["panels"]):
        removed = _remove_unlisted(data, writer)
        if removed:
            notes.warn(
                "The table gives the whole design, so what it does not list was taken away: "
                f"{', '.join(removed)}."
            )
    for panel in data["panels"].values():
        _take_lone_sets_out_of_lists(panel)
    notes.tell(f"Scantlings for {len(rows)} groups of members.")


def _put_lone_tables_in_lists(panel: Data) -> None:
    """A case may give one table in the place of a list of them. The writer needs the list."""
    for key in (*STIFFENER_SETS, "strips"):
        if isinstance(panel.get(key), Mapping):
            panel[key] = [panel[key]]


def _take_lone_sets_out_of_lists(panel: Data) -> None:
    for key in STIFFENER_SETS:
        if len(panel.get(key, ())) == 1:
            panel[key] = panel[key][0]


def _rows_by_member(table: Table, data: Data) -> dict[MemberId, TableRow]:
    """Return the row of each group of members, and refuse a group that is listed twice."""
    rows: dict[MemberId, TableRow] = {}
    for row in table.rows:
        if slug(row["member"] or row["panel"]) in ("total", "sum") and not has_scantling(row):
            continue
        with blame(row.place):
            member = read_member_id(row, data)
            if member in rows:
                raise CaseError(
                    f"{member} is also at {rows[member].place}; number a second set, as frames/2"
                )
        rows[member] = row
    return rows


def _writing_order(member: MemberId) -> tuple[bool, bool, tuple[str, ...]]:
    """Return the key that sorts plating first, and brackets after their frames.

    What stands on plating takes its metal and its `fixed`.
    """
    return member.kind != "plating", "brackets" in member.parts, member.details


def _remove_unlisted(data: Data, writer: ScantlingWriter) -> list[str]:
    """Take away the members that the writer has not written, and return their ids."""
    removed = []
    for name, panel in data["panels"].items():
        removed += [f"{name}/{member}" for member in _remove_from_panel(panel, writer)]
    for kind in ("girder", "pillars", "floors"):
        fittings = data.get(FITTING_TABLES[kind], {})
        for name, entry in list(fittings.items()):
            if not writer.has_written(entry):
                del fittings[name]
                removed.append(f"{name}/{kind}")
    return removed


def _remove_from_panel(panel: Data, writer: ScantlingWriter) -> Iterator[str]:
    """Take away a panel's unwritten members, and yield their ids without the panel's name.

    A set that is emptied keeps its profile, which steers the search.
    """
    for kind in STIFFENER_SETS:
        for entry in panel.get(kind, ()):
            if writer.has_written(entry):
                if "brackets" in entry and not writer.has_written(entry["brackets"]):
                    del entry["brackets"]
                    yield f"{kind}/brackets"
            elif has_members(entry):
                place_by(entry, "count", 0)
                yield kind
    strips = panel.get("strips", [])
    yield from (f"strip/{strip.get('at')}" for strip in strips if not writer.has_written(strip))
    panel["strips"] = [strip for strip in strips if writer.has_written(strip)]
    if not panel["strips"]:
        del panel["strips"]
