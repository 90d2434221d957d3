"""A table of scantlings, one row for each group of members, written into the tables of a case."""

import re
from collections.abc import Mapping
from typing import Any

from hullproof.cases.errors import CaseError, blame, require_known, suggestion
from hullproof.cases.files.numerals import LENGTHS_MM, Numerals, is_number
from hullproof.cases.files.spreadsheets import Row, Table
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.importing.curve_fitting import panel_lines
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.panel_splitting import slug
from hullproof.cases.importing.weights import profile_name

COLUMNS = {
    "member": ("group", "id"),
    "scantling": ("scantlings", "profile", "size", "layup", "lay_up", "laminate_schedule", "plies"),
    **dict.fromkeys(
        ("kind", "panel", "role", "shape", "height", "width", "core", "crown", "material", "fixed"),
        (),
    ),
    **dict.fromkeys(
        ("at", "arm", "flange", "hole_diameter", "hole_spacing", "spacing", "points", "thickness"),
        (),
    ),
    "count": ("number", "qty", "quantity"),
    "places": ("at_mm", "at_m", "positions"),
}
_DERIVED = ("laminate", "mass", "note", "notes", "remark", "remarks", "comment", "comments")
_KINDS = {
    "plating": ("plate", "shell", "skin"),
    "frames": ("frame", "beam", "beams", "transverse", "transverses"),
    "longitudinals": ("longitudinal", "longs"),
    "strip": ("strips",),
    "girder": ("girders",),
    "pillars": ("pillar",),
    "floors": ("floor",),
    **dict.fromkeys(("coaming", "strake", "stiffeners", "stringers"), ()),
}
_SETS = ("frames", "longitudinals")
_FITTINGS = {"girder": "girders", "pillars": "pillars", "floors": "floors", "coaming": "openings"}
_YES, _NO = ("true", "yes", "y", "x", "1"), ("", "false", "no", "n", "0")

Data = dict[str, Any]


def apply_scantlings(table: Table, data: Data, notes: Notes) -> set[str]:
    """Change `data` in place, and return the panels whose plating the table gives.

    A table with the plating of every panel is the whole design: members that it does not list are taken away.
    """
    if not isinstance(data.get("panels"), dict):
        raise CaseError("scantlings need a section; import them with one, or --into a case")
    if unread := [
        table.headings[column] for column in table.columns if column not in (*COLUMNS, *_DERIVED)
    ]:
        notes.warn(f"These columns of the scantlings were not read: {', '.join(unread)}.")
    for panel in data["panels"].values():
        panel |= {
            key: [panel[key]] for key in (*_SETS, "strips") if isinstance(panel.get(key), Mapping)
        }
    writer, listed = _Writer(table, data, notes), dict[tuple[str, ...], Row]()
    for row in table.rows:
        if slug(row["member"] or row["panel"]) in ("total", "sum") and not writer.has_scantling(
            row
        ):
            continue
        with blame(row.place):
            member = writer.member(row)
            if listed.setdefault(member, row) is not row:
                raise CaseError(
                    f"{'/'.join(member)} is also at {listed[member].place}; number a second set, as frames/2"
                )
    # Plating first, for what stands on it takes its metal and its `fixed`; brackets after their frames.
    for member in sorted(
        listed, key=lambda member: (member[1] != "plating", "brackets" in member, member[2:])
    ):
        with blame(listed[member].place):
            writer.write(member, listed[member])
    plated = {member[0] for member in listed if member[1] == "plating"}
    if plated >= data["panels"].keys() and (gone := writer.remove_unwritten()):
        notes.warn(
            f"The table gives the whole design, so what it does not list was taken away: {', '.join(gone)}."
        )
    for panel in data["panels"].values():
        panel |= {key: panel[key][0] for key in _SETS if len(panel.get(key, ())) == 1}
    notes.read.append(f"Scantlings for {len(listed)} groups of members.")
    return plated


def _find(name: str, known: Mapping[str, Any]) -> str:
    """The known name that differs only in letter case and punctuation, or else the name itself."""
    return name if name in known else next((key for key in known if slug(key) == slug(name)), name)


class _Writer:
    def __init__(self, table: Table, data: Data, notes: Notes) -> None:
        self.table, self.data, self.notes = table, data, notes
        self.written: list[Data] = []

    def has_scantling(self, row: Row) -> bool:
        return bool(row["scantling"] or row["thickness"])

    def member(self, row: Row) -> tuple[str, ...]:
        """The parts of a group's id, from `member` or else from `panel` and `kind`."""
        parts = [part.strip() for part in row["member"].split("/")]
        if len(parts) == 1 and (row["kind"] or row["panel"]):
            parts = [row["panel"] or parts[0], row["kind"] or parts[0]]
        elif len(parts) == 1:
            parts = parts[0].rsplit(maxsplit=1)
        if len(parts) < 2 or not parts[0]:
            raise CaseError(
                f"'{row['member']}' is not a member; write one like bottom/plating or bottom/frames"
            )
        kind = next(
            (kind for kind, words in _KINDS.items() if slug(parts[1]) in words), slug(parts[1])
        )
        require_known(kind, _KINDS, "member", "kind of member")
        owners = self.data.get(_FITTINGS.get(kind, "panels"), {})
        owner, rest = _find(parts[0], {**owners, BULKHEADS: None}), parts[2:]
        if kind == "strip":
            rest = [
                _find(rest[0] if rest else row["at"], {**self.data["points"], BULKHEADS: None}),
                *rest[1:],
            ]
        named = 1 if kind == "strip" else 0
        return owner, kind, *rest[:named], *(part.lower() for part in rest[named:] if part != "1")

    def write(self, member: tuple[str, ...], row: Row) -> None:
        owner, kind, *rest = member
        numbers = [
            part
            for part in rest[kind == "strip" :]
            if not (kind == "frames" and part == "brackets")
        ]
        if len(numbers) > (kind in (*_SETS, "strip", "strake")) or not all(
            re.fullmatch(r"[1-9]\d?", n) for n in numbers
        ):
            raise CaseError(f"'{'/'.join(member)}' is not the id of a group of members")
        if not self.has_scantling(row):
            raise CaseError(f"{'/'.join(member)} has no scantling")
        index = int(numbers[0]) - 1 if numbers else 0
        if kind in _FITTINGS:
            self._fitting(owner, kind, row)
        elif owner == BULKHEADS and owner not in self.data["panels"]:
            self._bulkhead(kind, index, row)
        elif kind in ("plating", "strip", *_SETS):
            require_known(owner, self.data["panels"], "member", "panel")
            self._on_panel(owner, kind, rest, index, row)
        else:
            raise CaseError(
                f"only {BULKHEADS} have {kind}; a panel has plating, frames, longitudinals and strips"
            )

    def _on_panel(self, name: str, kind: str, rest: list[str], index: int, row: Row) -> None:
        panel = self.data["panels"][name]
        if kind == "plating":
            panel["plating"] = self._thickness(row) if self._is_thickness(row) else row["scantling"]
            panel |= {"role": slug(row["role"])} if row["role"] else {}
            self._finish(panel, row, {}, metal=self._is_thickness(row))
        elif kind == "strip":
            strips = panel.setdefault("strips", [])
            alike = [strip for strip in strips if strip.get("at") == rest[0]]
            is_new, entry = index >= len(alike), _entry(alike, index)
            strips += [entry] * is_new
            for key in ("plies", "thickness_mm"):
                entry.pop(key, None)
            stock = (
                {"thickness_mm": self._thickness(row)}
                if self._is_thickness(row)
                else {"plies": row["scantling"]}
            )
            entry |= {"at": rest[0], "width_mm": self._size(row, "width")} | stock
            self._finish(entry, row, panel, metal=False)
        elif "brackets" in rest:
            frames = _entry(panel.setdefault(kind, []), index)
            sizes = {"arm_mm": self._size(row, "arm"), "thickness_mm": self._thickness(row)}
            flange = {"flange_mm": self._size(row, "flange")} if row["flange"] else {}
            frames["brackets"] = frames.get("brackets", {}) | sizes | flange
            self.written.append(frames["brackets"])
        else:
            sets = panel.setdefault(kind, [])
            sets += [{"count": 0} for _ in range(index + 1 - len(sets))]
            self._place(sets[index], row, name, kind)
            self._profile(sets[index], row, panel)

    def _fitting(self, name: str, kind: str, row: Row) -> None:
        tables = self.data.setdefault(_FITTINGS[kind], {})
        if kind == "coaming":
            require_known(name, tables, "member", "opening")
            tables[name]["coaming"] = profile_name(row["scantling"], row["shape"], self.notes)
            return
        entry, points = tables.setdefault(name, {}), self.data["points"]
        if kind == "girder":
            at = _find(row["at"] or entry.get("at") or name, points)
            if at not in points:
                raise CaseError(
                    f"at: give the point on which the girder stands; {suggestion(at, points)}"
                )
            entry |= {
                "role": slug(row["role"])
                or entry.get("role", "keel" if at == "keel" else "girder"),
                "at": at,
            }
            self._profile(entry, row, {})
            return
        if row["points"]:
            entry["points"] = [
                _find(point.strip(), points) for point in re.split("[;,]", row["points"])
            ]
        self._place(entry, row, None, "frames")
        if kind == "floors":
            entry["thickness_mm"] = self._thickness(row)
            self._finish(entry, row, {}, metal=True)
        else:
            self._profile(entry, row, {})

    def _bulkhead(self, kind: str, index: int, row: Row) -> None:
        table = self.data.setdefault(BULKHEADS, {})
        if kind in ("stiffeners", "stringers"):
            self._place(table.setdefault(kind, {}), row, None, kind)
            self._profile(table[kind], row, table)
        elif kind not in ("plating", "strake"):
            raise CaseError(
                f"{BULKHEADS} have plating, strakes, stiffeners and stringers, but no {kind}"
            )
        elif self._is_thickness(row):
            _entry(table.setdefault("strakes", []), index)["thickness_mm"] = self._thickness(row)
            self._finish(table, row, {}, metal=True)
        else:
            table["plating"] = row["scantling"]
            self._finish(table, row, {}, metal=False)

    def _is_thickness(self, row: Row) -> bool:
        return not row["scantling"] or is_number(row["scantling"])

    def _thickness(self, row: Row) -> float:
        return self._size(row, "scantling" if row["scantling"] else "thickness")

    def _size(self, row: Row, column: str) -> float:
        with blame(column):
            return self.table.numerals.read(
                row[column], LENGTHS_MM, self.table.units.get(column, "mm")
            )

    def _place(self, entry: Data, row: Row, panel: str | None, kind: str) -> None:
        """By `at_mm`, else by `count`, else by `spacing`; with none of them, the members stay where they are."""
        placed: Data = {}
        if row["places"]:
            texts = (
                [row["places"]]
                if is_number(row["places"])
                else re.split(r"\s*;\s*|,\s+|\s+", row["places"])
            )
            numerals = Numerals(self.table.numerals.marks or Numerals.of(texts).marks)
            with blame("at_mm"):
                unit = self.table.units.get("places", "mm")
                placed = {
                    "at_mm": [numerals.read(text, LENGTHS_MM, unit) for text in texts if text]
                }
        elif row["count"]:
            with blame("count"):
                if not (count := self.table.numerals.read(row["count"])).is_integer():
                    raise CaseError(f"'{row['count']}' is not a whole number")
            placed = {"count": int(count)}
        elif row["spacing"] and panel is not None:
            placed = {"count": self._count(self._size(row, "spacing"), panel, kind)}
        elif panel is not None and not (entry.get("count") or entry.get("at_mm")):
            raise CaseError("give the members' count, spacing_mm or at_mm")
        if placed:
            entry.pop("count" if "at_mm" in placed else "at_mm", None)
            entry |= placed

    def _count(self, spacing: float, panel: str, kind: str) -> int:
        extent = self.data.get("module", {}).get("length_mm")
        if kind == "longitudinals":
            extent = sum(panel_lines(self.data, end)[panel].length for end in (0, 1)) / 2
        if not isinstance(extent, int | float):
            raise CaseError(
                "spacing: frames need the module's length; give --set module.length_mm=..."
            )
        if spacing < 10:
            raise CaseError(
                f"spacing: {spacing:g} mm looks like metres; head the column 'spacing (m)'"
            )
        # Never closer than the table says, which would make the design look stronger than it is.
        spaces = max(1, int(extent / spacing * 1.02))
        if abs(extent / spaces / spacing - 1) > 0.02:
            self.notes.warn(
                f"{panel}/{kind}: {spacing:g} mm does not divide {extent:.0f} mm; {extent / spaces:.0f} mm was taken."
            )
        return spaces - 1

    def _profile(self, entry: Data, row: Row, parent: Data) -> None:
        is_hat = slug(row["shape"]) in ("hat", "top-hat") or bool(
            row["height"] and row["width"] and not row["shape"]
        )
        if is_hat:
            sizes = {"height_mm": self._size(row, "height"), "width_mm": self._size(row, "width")}
            core = (
                {"core": _find(row["core"], self.data.get("materials", {}))} if row["core"] else {}
            )
            crown = {"crown": row["crown"]} if row["crown"] else {}
            entry["profile"] = {"shape": "hat", **sizes, **core, "plies": row["scantling"], **crown}
        else:
            entry["profile"] = profile_name(row["scantling"], row["shape"], self.notes)
        if row["hole_diameter"] or row["hole_spacing"]:
            entry["holes"] = {
                f"{key}_mm": self._size(row, f"hole_{key}") for key in ("diameter", "spacing")
            }
        elif "hole_diameter" in self.table.columns:
            entry.pop("holes", None)
        self._finish(entry, row, parent, metal=not is_hat)

    def _finish(self, entry: Data, row: Row, parent: Data, *, metal: bool) -> None:
        """`material` and `fixed` are written only where they differ from what the entry would have anyway."""
        self.written.append(entry)
        if metal and row["material"]:
            name = _find(row["material"], self.data.get("materials", {}))
            name = name if name in self.data.get("materials", {}) else slug(name)
            usual = self.data.setdefault("module", {}).setdefault("material", name)
            if str(entry.get("material", parent.get("material", usual))).lower() != name.lower():
                entry["material"] = name
        if "fixed" in self.table.columns:
            if (word := row["fixed"].lower()) not in (*_YES, *_NO):
                raise CaseError(f"fixed: write true or false, not '{row['fixed']}'")
            if entry.get("fixed", parent.get("fixed", False)) != (word in _YES):
                entry["fixed"] = word in _YES

    def remove_unwritten(self) -> list[str]:
        """An emptied set keeps its profile, which steers the search."""
        written, gone = {id(entry) for entry in self.written}, []
        for name, panel in self.data["panels"].items():
            for kind, entry in [(key, entry) for key in _SETS for entry in panel.get(key, ())]:
                if id(entry) not in written and (entry.get("count") or entry.get("at_mm")):
                    entry.pop("at_mm", None)
                    entry["count"] = 0
                    gone.append(f"{name}/{kind}")
                elif (
                    id(entry) in written
                    and "brackets" in entry
                    and id(entry["brackets"]) not in written
                ):
                    del entry["brackets"]
                    gone.append(f"{name}/{kind}/brackets")
            strips = panel.get("strips", [])
            gone += [
                f"{name}/strip/{strip.get('at')}" for strip in strips if id(strip) not in written
            ]
            strips[:] = [strip for strip in strips if id(strip) in written]
            if not strips:
                panel.pop("strips", None)
        for kind in ("girder", "pillars", "floors"):
            tables = self.data.get(_FITTINGS[kind], {})
            for name in [name for name, entry in tables.items() if id(entry) not in written]:
                del tables[name]
                gone.append(f"{name}/{kind}")
        return gone


def _entry(entries: list[Data], index: int) -> Data:
    """An entry of a list, which may be the next to add."""
    if index > len(entries):
        raise CaseError(f"number {index + 1} needs a number {index} before it")
    if index == len(entries):
        entries.append({})
    return entries[index]
