"""Write one row of a table of scantlings into the raw tables of a case.

An entry is the table of one group of members in the case, such as a panel or one set of frames.
"""

import re

from hullproof.cases.errors import CaseError, blame, require_known, suggestion
from hullproof.cases.files.numerals import LENGTHS_MM, Numerals, is_number
from hullproof.cases.files.spreadsheets import Table, TableRow
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.importing.makes import make_of_plate, make_of_profile
from hullproof.cases.importing.makes.base import Data, RowReader, entry_at
from hullproof.cases.importing.member_ids import FITTING_TABLES, STIFFENER_SETS, MemberId, as_known
from hullproof.cases.importing.names import slug
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.section_tables import AFT, FORWARD, panel_lines

_YES = ("true", "yes", "y", "x", "1")
_NO = ("", "false", "no", "n", "0")
_WAYS_TO_PLACE = ("count", "at_mm", "spacing_mm")
_LEAST_SPACING = 10  # mm: a smaller one was meant in metres
_SPACING_TOLERANCE = 0.02  # a spacing that is this near to dividing its panel does divide it


def has_scantling(row: TableRow) -> bool:
    return bool(row["scantling"] or row["thickness"])


def has_members(entry: Data) -> bool:
    """Return whether a set of stiffeners has a count, places or a spacing."""
    return any(entry.get(key) for key in _WAYS_TO_PLACE)


def place_by(entry: Data, key: str, value: object) -> None:
    """Place a set of stiffeners by this key, and by no other."""
    for other in _WAYS_TO_PLACE:
        if other != key:
            entry.pop(other, None)
    entry[key] = value


def read_places(table: Table, cell: str) -> list[float]:
    """Return the one or more lengths in a cell, in mm."""
    texts = [cell] if is_number(cell) else re.split(r"\s*;\s*|,\s+|\s+", cell)
    numerals = Numerals(table.numerals.marks or Numerals.of(texts).marks)
    unit = table.units.get("places", "mm")
    with blame("at_mm"):
        return [numerals.read(text, LENGTHS_MM, unit) for text in texts if text]


class ScantlingWriter:
    """Changes the tables of a case row by row, and remembers which entries it has written."""

    def __init__(self, table: Table, data: Data, notes: Notes) -> None:
        self._table = table
        self._data = data
        self._notes = notes
        self._reader = RowReader(table, data, notes)
        self._written: dict[int, Data] = {}  # by identity, since equal entries may be different

    def has_written(self, entry: Data) -> bool:
        return id(entry) in self._written

    def write(self, member: MemberId, row: TableRow) -> None:
        """Give a group of members the scantling and the places that its row states."""
        index = member.list_index()
        if not has_scantling(row):
            raise CaseError(f"{member} has no scantling")
        if member.kind in FITTING_TABLES:
            self._write_fitting(member, row)
        elif member.owner == BULKHEADS and BULKHEADS not in self._data["panels"]:
            self._write_bulkhead(member.kind, index, row)
        elif member.kind in ("plating", "strip", *STIFFENER_SETS):
            self._write_on_panel(member, index, row)
        else:
            raise CaseError(
                f"only {BULKHEADS} have {member.kind}; "
                "a panel has plating, frames, longitudinals and strips"
            )

    def _write_on_panel(self, member: MemberId, index: int, row: TableRow) -> None:
        """Write a panel's plating, or one of its strips or sets, or the brackets of a set."""
        require_known(member.owner, self._data["panels"], "member", "panel")
        panel = self._data["panels"][member.owner]
        if member.kind == "plating":
            self._write_plating(panel, row)
        elif member.kind == "strip":
            self._write_strip(panel, member.details[0], index, row)
        elif "brackets" in member.details:
            self._write_brackets(entry_at(panel.setdefault(member.kind, []), index), row)
        else:
            sets = panel.setdefault(member.kind, [])
            while len(sets) <= index:
                sets.append({"count": 0})
            self._place_on_panel(sets[index], row, member)
            self._write_profile(sets[index], row, parent=panel)

    def _write_plating(self, panel: Data, row: TableRow) -> None:
        make = make_of_plate(row)
        panel["plating"] = make.plating(self._reader, row)
        if row["role"]:
            panel["role"] = slug(row["role"])
        self._finish(panel, row, parent={}, metal=make.metal_name(row))

    def _write_strip(self, panel: Data, point: str, index: int, row: TableRow) -> None:
        """Write one of the strips that a panel has at a point."""
        strips = panel.setdefault("strips", [])
        at_point = [strip for strip in strips if strip.get("at") == point]
        is_new = index == len(at_point)
        strip = entry_at(at_point, index)
        if is_new:
            strips.append(strip)
        strip.pop("plies", None)
        strip.pop("thickness_mm", None)
        strip |= {"at": point, "width_mm": self._reader.size(row, "width")}
        make_of_plate(row).write_strip(self._reader, row, strip)
        self._finish(strip, row, parent=panel)

    def _write_brackets(self, frames: Data, row: TableRow) -> None:
        brackets = dict(frames.get("brackets", {}))
        brackets["arm_mm"] = self._reader.size(row, "arm")
        make_of_plate(row).write_plate(self._reader, row, brackets)
        if row["flange"]:
            brackets["flange_mm"] = self._reader.size(row, "flange")
        frames["brackets"] = brackets
        self._written[id(brackets)] = brackets

    def _write_fitting(self, member: MemberId, row: TableRow) -> None:
        """Write an opening's coaming, a girder, or a row of pillars or floors."""
        name = member.owner
        fittings = self._data.setdefault(FITTING_TABLES[member.kind], {})
        if member.kind == "coaming":
            require_known(name, fittings, "member", "opening")
            fittings[name]["coaming"] = make_of_profile(row).profile(self._reader, row)
            self._finish(fittings[name], row, parent={})
            return
        entry = fittings.setdefault(name, {})
        if member.kind == "girder":
            self._write_girder(entry, name, row)
            return
        if row["points"]:
            written = re.split("[;,]", row["points"])
            entry["points"] = [as_known(point.strip(), self._data["points"]) for point in written]
        self._place(entry, row)
        if member.kind == "floors":
            make = make_of_plate(row)
            make.write_plate(self._reader, row, entry)
            self._finish(entry, row, parent={}, metal=make.metal_name(row))
        else:
            self._write_profile(entry, row, parent={})

    def _write_girder(self, girder: Data, name: str, row: TableRow) -> None:
        """Write a girder. One that is given no point stands on the point of its own name."""
        points = self._data["points"]
        point = as_known(row["at"] or girder.get("at") or name, points)
        if point not in points:
            raise CaseError(
                f"at: give the point on which the girder stands; {suggestion(point, points)}"
            )
        usual_role = "keel" if point == "keel" else "girder"
        girder["role"] = slug(row["role"]) or girder.get("role", usual_role)
        girder["at"] = point
        self._write_profile(girder, row, parent={})

    def _write_bulkhead(self, kind: str, index: int, row: TableRow) -> None:
        """Write the bulkheads' plating, or one of their strakes, or a set of their stiffeners."""
        bulkheads = self._data.setdefault(BULKHEADS, {})
        if kind in ("stiffeners", "stringers"):
            entry = bulkheads.setdefault(kind, {})
            self._place(entry, row)
            self._write_profile(entry, row, parent=bulkheads)
        elif kind not in ("plating", "strake"):
            raise CaseError(
                f"{BULKHEADS} have plating, strakes, stiffeners and stringers, but no {kind}"
            )
        else:
            make = make_of_plate(row)
            make.write_bulkhead(self._reader, row, bulkheads, index)
            self._finish(bulkheads, row, parent={}, metal=make.metal_name(row))

    def _place(self, entry: Data, row: TableRow) -> None:
        """Place members by `at_mm`, or else by `count`. With neither, they stay where they are."""
        if row["places"]:
            place_by(entry, "at_mm", read_places(self._table, row["places"]))
        elif row["count"]:
            place_by(entry, "count", self._read_count(row["count"]))

    def _place_on_panel(self, entry: Data, row: TableRow, member: MemberId) -> None:
        """Place a panel's stiffeners, which may be given by their spacing too."""
        if row["places"] or row["count"]:
            self._place(entry, row)
        elif row["spacing"] and "hull" in self._data:
            place_by(entry, "spacing_mm", self._reader.size(row, "spacing"))
        elif row["spacing"]:
            spacing = self._reader.size(row, "spacing")
            place_by(entry, "count", self._count_at_spacing(spacing, member))
        elif not has_members(entry):
            raise CaseError("give the members' count, spacing_mm or at_mm")

    def _read_count(self, cell: str) -> int:
        with blame("count"):
            count = self._table.numerals.read(cell)
            if not count.is_integer():
                raise CaseError(f"'{cell}' is not a whole number")
        return int(count)

    def _count_at_spacing(self, spacing: float, member: MemberId) -> int:
        """Return the number of a panel's stiffeners at this spacing, in mm.

        They are never closer than the table says, which would make the design look stronger.
        """
        extent = self._data.get("module", {}).get("length_mm")
        if member.kind == "longitudinals":
            aft_girth = panel_lines(self._data, AFT)[member.owner].length
            forward_girth = panel_lines(self._data, FORWARD)[member.owner].length
            extent = (aft_girth + forward_girth) / 2
        if not isinstance(extent, int | float):
            raise CaseError(
                "spacing: frames need the module's length; give --set module.length_mm=..."
            )
        if spacing < _LEAST_SPACING:
            raise CaseError(
                f"spacing: {spacing:g} mm looks like metres; head the column 'spacing (m)'"
            )
        bays = max(1, int(extent / spacing * (1 + _SPACING_TOLERANCE)))
        taken = extent / bays
        if abs(taken / spacing - 1) > _SPACING_TOLERANCE:
            self._notes.warn(
                f"{member.owner}/{member.kind}: {spacing:g} mm does not divide {extent:.0f} mm; "
                f"{taken:.0f} mm was taken."
            )
        return bays - 1

    def _write_profile(self, entry: Data, row: TableRow, parent: Data) -> None:
        """Write a hat or a metal profile, and the holes in its web."""
        make = make_of_profile(row)
        entry["profile"] = make.profile(self._reader, row)
        if row["hole_diameter"] or row["hole_spacing"]:
            entry["holes"] = {
                "diameter_mm": self._reader.size(row, "hole_diameter"),
                "spacing_mm": self._reader.size(row, "hole_spacing"),
            }
        elif "hole_diameter" in self._table.columns:
            entry.pop("holes", None)
        self._finish(entry, row, parent, metal=make.metal_name(row))

    def _finish(self, entry: Data, row: TableRow, parent: Data, *, metal: str = "") -> None:
        """Mark an entry as written, and give it its `metal`, if any, and the row's `fixed`.

        Each is written only if it differs from what the entry has, or takes from its `parent`.
        """
        self._written[id(entry)] = entry
        if metal:
            self._write_material(entry, metal, parent)
        if "fixed" in self._table.columns:
            word = row["fixed"].lower()
            if word not in (*_YES, *_NO):
                raise CaseError(f"fixed: write true or false, not '{row['fixed']}'")
            fixed = word in _YES
            if entry.get("fixed", parent.get("fixed", False)) != fixed:
                entry["fixed"] = fixed

    def _write_material(self, entry: Data, written_name: str, parent: Data) -> None:
        """Give an entry its metal. The first metal becomes the module's, if that has none."""
        materials = self._data.get("materials", {})
        name = as_known(written_name, materials)
        if name not in materials:
            name = slug(name)
        module_metal = self._data.setdefault("module", {}).setdefault("material", name)
        present_metal = entry.get("material", parent.get("material", module_metal))
        if str(present_metal).lower() != name.lower():
            entry["material"] = name
