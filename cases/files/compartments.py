"""From the tables of a whole hull to those of each of its compartments.

A compartment's tables are a module's, with x measured from its own aft end, and with `within`
beside them. So everything that resolves, checks, sizes or writes a module serves a compartment.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.fitting_schema import AT_THE_EDGE, OpeningTable
from hullproof.cases.files.hull_lines import HullLines, overlap
from hullproof.cases.files.hull_schema import (
    MOST_BULKHEADS,
    HullBulkheadTable,
    HullTable,
    PanelShapeTable,
)
from hullproof.cases.files.hull_section import CompartmentShape
from hullproof.cases.files.hull_shell import require_whole_shell
from hullproof.cases.files.member_tables import (
    MM_DECIMALS,
    HullStretch,
    Tables,
    limited,
    merged,
    moved_along,
)
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.members import BULKHEADS, SET_KINDS
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.tables import validate

# The tables of members, in which a compartment may differ from its hull.
MEMBER_TABLES = (
    "panels",
    "girders",
    "pillars",
    "floors",
    "openings",
    "inserts",
    "carlings",
    "tanks",
)
_SHARED_TABLES = (
    "format",
    "name",
    "document",
    "vessel",
    "rules",
    "materials",
    "cost",
    "optimize",
    "build",
    "verify",
)
_PLACED_BY_GIRTH = ("openings", "inserts", "carlings")
_SHORTEST = 100.0  # mm, of a compartment
_PAST_THE_EDGE = 5.0  # mm by which a girth may overshoot its panel, and is cut off there


class PlacedBulkhead(NamedTuple):
    """One bulkhead. Of several that share a table, each has its number after the table's name."""

    name: str
    x: float
    table: Tables


@dataclass(frozen=True)
class CompartmentPlace:
    """A compartment's name and its x along the hull, and the bulkheads at its two ends."""

    name: str
    x: Extent
    aft: PlacedBulkhead | None
    forward: PlacedBulkhead | None
    is_foremost: bool

    @property
    def carried(self) -> list[PlacedBulkhead]:
        """The bulkheads that are sized and judged with it."""
        own = (self.aft, self.forward) if self.is_foremost else (self.aft,)
        return [bulkhead for bulkhead in own if bulkhead]


def _each_bulkhead(tables: Mapping[str, Tables]) -> Iterator[PlacedBulkhead]:
    """Yield one for each place of each table, with what its entry in `each` changes."""
    for name, table in tables.items():
        places = table["x_mm"]
        shared = {key: value for key, value in table.items() if key != "each"}
        for index, x in enumerate(places):
            own = shared
            if changes := table.get("each") and table["each"][index]:
                key = f"hull.bulkheads.{name}.each[{index + 1}]"
                if changes.keys() & {"x_mm", "each"}:
                    raise CaseError(f"{key}: x_mm and each belong to the table that they share")
                own = merged(shared, changes)
                validate(HullBulkheadTable, own, key)
            numbered = name if len(places) == 1 else f"{name}/{index + 1}"
            yield PlacedBulkhead(numbered, x, own | {"x_mm": [x]})


def _bulkheads(tables: Mapping[str, Tables], lines: HullLines) -> list[PlacedBulkhead]:
    """Return every bulkhead from aft. Each lies in the hull, and clear of the others."""
    stern, bow = lines.x
    found = sorted(_each_bulkhead(tables), key=lambda bulkhead: bulkhead.x)
    if len(found) > MOST_BULKHEADS:
        raise CaseError(f"hull.bulkheads: there are {len(found)}; the limit is {MOST_BULKHEADS}")
    for name, x, table in found:
        key = f"hull.bulkheads.{name}.x_mm"
        if not stern <= x <= bow:
            raise CaseError(f"{key}: {x:g} is outside the hull, {lines.words}")
        from_an_end = min(x - stern, bow - x)
        if 0 < from_an_end < _SHORTEST:
            raise CaseError(f"{key}: {x:g} just misses an end of the hull, {lines.words}")
        if from_an_end and table.get("role") == "transom":
            raise CaseError(f"{key}: a transom must be at an end of the hull, {lines.words}")
    for aft, forward in pairwise(found):
        if forward.x - aft.x < _SHORTEST:
            raise CaseError(
                f"hull.bulkheads.{forward.name}.x_mm: it is within {_SHORTEST:g} mm of '{aft.name}'"
            )
    return found


def _names(hull: HullTable, stretches: list[Extent]) -> list[str]:
    """Return the name of each compartment: as written, or by its number from aft."""
    names = [f"compartment-{number}" for number in range(1, len(stretches) + 1)]
    taken: dict[int, str] = {}
    for name, table in hull.compartments.items():
        key = f"hull.compartments.{name}"
        misses = np.abs(np.subtract(stretches, table.x_mm)).max(axis=1)
        index = int(misses.argmin())
        if misses[index] > SMALLEST:
            listed = ", ".join(f"[{aft:g}, {forward:g}]" for aft, forward in stretches)
            raise CaseError(f"{key}.x_mm: it must run from one bulkhead to the next: {listed}")
        if taken.setdefault(index, name) != name:
            raise CaseError(f"{key}.x_mm: compartment '{taken[index]}' is there already")
        names[index] = name
    for name in hull.compartments:
        if name == BULKHEADS or names.count(name) > 1:
            raise CaseError(f"hull.compartments.{name}: this name is kept for something else")
    return names


class HullTables:
    """A whole hull's file, ready to be parted. Its lines have been checked for sense."""

    def __init__(self, file: CaseFile) -> None:
        assert file.hull is not None
        self.file = file
        self.hull = file.hull
        self.data = file.model_dump(mode="json", exclude_unset=True)
        self.lines = HullLines(self.hull.stations)
        self.shapes = {name: self.lines.shape_of(name, own) for name, own in file.panels.items()}
        require_whole_shell(self.lines, self.shapes)
        self.places = self._places()
        self.shape_in = {
            place.name: CompartmentShape(self.lines, self.shapes, place.x) for place in self.places
        }
        for station in self.hull.stations:
            for name in station.bulges:
                require_known(name, self.shapes, "hull.stations.bulges", "panel")
        self._require_members_in_the_hull()
        self._require_weights_aboard()

    def _places(self) -> list[CompartmentPlace]:
        """Return the compartments from aft. Each end of the hull is closed."""
        lines = self.lines
        at = {each.x: each for each in _bulkheads(self.data["hull"].get(BULKHEADS, {}), lines)}
        for end, x in zip(("aft", "forward"), lines.x, strict=True):
            if x not in at and lines.breadth_at(self.shapes, x) >= SMALLEST:
                raise CaseError(
                    f"hull.bulkheads: there is a hole in the shell at its {end} end, x = {x:g} mm; "
                    "give a transom there, or bring every point to the centreline"
                )
        for x, bulkhead in at.items():
            if lines.breadth_at(self.shapes, x) < SMALLEST:
                key = f"hull.bulkheads.{bulkhead.name}.x_mm"
                raise CaseError(f"{key}: the hull has no breadth at {x:g}")
        stretches = list(pairwise(sorted({*lines.x, *at})))
        return [
            CompartmentPlace(name, x, at.get(x[0]), at.get(x[1]), x is stretches[-1])
            for name, x in zip(_names(self.hull, stretches), stretches, strict=True)
        ]

    def _stretch(self, name: str, x: Extent) -> HullStretch:
        bulkheads = (each for place in self.places for each in place.carried)
        walls = {each.name: each.x for each in bulkheads if each.table.get("points")}
        return HullStretch(name, x, walls)

    def _require_members_in_the_hull(self) -> None:
        """Refuse what would be in no compartment, and so be left out unnoticed."""
        whole = self._stretch("the hull", self.lines.x)
        for name in (name for names in self.file.optimize.linked for name in names):
            require_known(name, self.shapes, "optimize.linked", "panel")
        for kind in MEMBER_TABLES[1:]:
            for name, table in self.data.get(kind, {}).items():
                key = f"{kind}.{name}"
                if "panel" in table:
                    require_known(table["panel"], self.shapes, f"{key}.panel", "panel")
                for point in table.get("points") or [table[k] for k in ("at",) if k in table]:
                    require_known(point, self.lines.point_names, key, "point")
                if not any(self._member(kind, name, table, place) for place in self.places):
                    raise CaseError(f"{key}: it lies on no panel of the hull, {self.lines.words}")
                whole.require_holds(kind, table, key)
        for name, panel in self.file.panels.items():
            for kind in SET_KINDS:
                for members in getattr(panel, kind):
                    if members.x_mm and not overlap(members.x_mm, self.shapes[name].x_mm):
                        raise CaseError(f"panels.{name}.{kind}.x_mm: the panel is not there")
            whole.require_holds("panels", self.data["panels"][name], f"panels.{name}")

    def _require_weights_aboard(self) -> None:
        """Refuse a weight that is off the hull, or off the panel that it is `on`."""
        table = self.file.strength
        if table is None:
            return
        try:
            table.require_suits(self.lines.x[0] / 1e3, self.lines.x[1] / 1e3)
        except ValueError as error:
            raise CaseError(f"strength: {error}") from None
        for key, weight in table.weights_by_key.items():
            if weight.on is not None:
                require_known(weight.on, self.shapes, f"strength.{key}.on", "panel")
                aft, forward = self.shapes[weight.on].x_mm
                if not all(aft - SMALLEST < 1e3 * x < forward + SMALLEST for x in weight.places):
                    raise CaseError(
                        f"strength.{key}.on: the weight reaches beyond '{weight.on}', "
                        f"which runs from x = {aft / 1e3:g} to {forward / 1e3:g} m"
                    )

    # One compartment.

    def _girths_in(self, panel: str, girths: Any, x: float, place: CompartmentPlace) -> Any:
        """Return the girths in a compartment's own section of the lines that have these at x."""
        here = self.shape_in[place.name].girths(panel, np.array(girths), x)
        return np.round(here, MM_DECIMALS).tolist()

    def _longitudinals(self, panel: str, table: Tables, place: CompartmentPlace) -> Tables:
        """Return a set on the same lines in every compartment. It is given at its widest place."""
        shape = self.shapes[panel]
        widest = self.lines.widest_at(panel, shape)
        if spacing := table.get("spacing_mm"):
            width = self.lines.width_at(panel, shape, widest)
            kept = {key: value for key, value in table.items() if key != "spacing_mm"}
            return kept | {"count": ceil(width / spacing - 1e-9) - 1}
        if table.get("at_mm"):
            return table | {"at_mm": self._girths_in(panel, table["at_mm"], widest, place)}
        return table

    def _panel(self, name: str, table: Tables, place: CompartmentPlace) -> Tables:
        sets = [self._longitudinals(name, each, place) for each in table.get("longitudinals", ())]
        own: Tables = table | {"x_mm": list(self.shapes[name].x_mm)}
        aliases = self.shape_in[place.name].aliases
        if table.get("strips"):
            own["strips"] = [s | {"at": aliases.get(s["at"], s["at"])} for s in table["strips"]]
        own |= {"longitudinals": sets} if sets else {}
        there = overlap(self.shapes[name].x_mm, place.x) or place.x
        for kind in (kind for kind in SET_KINDS if kind in own):
            own[kind] = [each for each in own[kind] if overlap(each.get("x_mm") or there, there)]
        return own

    def _member(
        self, kind: str, name: str, table: Tables, place: CompartmentPlace
    ) -> Tables | None:
        """Return a member of the hull as it is in one compartment, or None if it is not there."""
        own = self.shape_in[place.name]
        if kind == "panels":
            return self._panel(name, table, place) if name in own.names else None
        stretch = overlap(table.get("x_mm") or place.x, place.x)
        if stretch is None:
            return None
        if kind not in _PLACED_BY_GIRTH:
            return _on_points(kind, table, own.aliases)
        shape = self.shapes[table["panel"]]
        if table["panel"] not in own.names or not overlap(shape.x_mm, stretch):
            return None
        if kind == "openings" and np.ptp(stretch) < np.ptp(table["x_mm"]) - SMALLEST:
            raise CaseError(f"{kind}.{name}.x_mm: it crosses a bulkhead; give one on each side")
        x = sum(stretch) / 2
        width = self.lines.width_at(table["panel"], shape, x)
        if np.max(table["girth_mm"]) > width + _PAST_THE_EDGE and "x_mm" in table:
            raise CaseError(
                f"{kind}.{name}.girth_mm: at x = {x:g} mm, "
                f"panel '{table['panel']}' is only {width:.0f} mm wide"
            )
        girths = self._girths_in(table["panel"], table["girth_mm"], x, place)
        return table | {"girth_mm": girths}

    def _members(self, kind: str, place: CompartmentPlace, changes: Mapping[str, Any]) -> Tables:
        """Return a compartment's tables of one kind, with x from its aft end."""
        given = self.data.get(kind, {})
        found = {name: self._member(kind, name, table, place) for name, table in given.items()}
        for name, changed in changes.items():
            key = f"hull.compartments.{place.name}.{kind}"
            if kind == "panels":
                require_known(
                    name, [n for n in found if found[n]], key, "panel of this compartment"
                )
                _require_same_shape(changed, f"{key}.{name}")
            if changed is False:
                require_known(name, given, key, "member of the hull")
            else:
                own = self._stretch("the compartment", place.x)
                own.require_holds(kind, changed, f"{key}.{name}")
            found[name] = merged(found.get(name) or {}, changed) if changed is not False else None
        parts = ((name, limited(kind, table, place.x)) for name, table in found.items() if table)
        return {name: moved_along(kind, table, -place.x[0]) for name, table in parts if table}

    def _module(self, place: CompartmentPlace) -> Tables:
        given = self.data["hull"]
        keys = ("material", "process", "waterline_mm", "ballast_keel")
        length = place.x[1] - place.x[0]
        return {"length_mm": length, **{key: given[key] for key in keys if key in given}}

    def _as_changed(self, kind: str, place: CompartmentPlace) -> Tables:
        changes = self.data["hull"].get("compartments", {}).get(place.name, {})
        return self._members(kind, place, changes.get(kind, {}))

    def _openings_at(self, place: CompartmentPlace | None, x: float) -> Iterator[Tables]:
        """Yield the openings that reach one end of a compartment, with their girths there."""
        if place is None:
            return
        shape = self.shape_in[place.name]
        for table in self._as_changed("openings", place).values():
            with suppress(CaseError):  # the compartment's own tables are refused for it
                opening = validate(OpeningTable, table)
                miss = np.abs(np.add(opening.x_mm, place.x[0] - x)).min()
                if miss < AT_THE_EDGE and opening.panel in shape.names:
                    girths = shape.girths_at(opening.panel, np.array(opening.girth_mm), x)
                    if np.ptp(girths) > SMALLEST:
                        yield table | {"girth_mm": girths.tolist()}

    def _within(self, place: CompartmentPlace) -> Tables:
        """Return what a compartment knows of its hull, as `WithinTable` describes it."""
        bounds = (place.aft, place.forward)
        aft = next((other for other in self.places if other.x[1] == place.x[0]), None)
        return {
            "name": place.name,
            "x_mm": list(place.x),
            "stations": self.data["hull"]["stations"],
            "panels": {name: shape.model_dump(mode="json") for name, shape in self.shapes.items()},
            "bounds": [each.name if each else "" for each in bounds],
            "bulkheads": {each.name: each.table for each in place.carried},
            "outlines": [each.table.get("points") or [] if each else [] for each in bounds],
            "openings_here": {b.name: [*self._openings_at(place, b.x)] for b in place.carried},
            "openings_beyond": {b.name: [*self._openings_at(aft, b.x)] for b in place.carried},
            "aft_from_mm": (aft or place).x[0],
            "aft_tanks": self._as_changed("tanks", aft) if aft else {},
        }

    def of_compartment(self, place: CompartmentPlace, *, as_changed: bool = True) -> Tables:
        """Return a compartment's tables. Unless `as_changed`, it has only what the hull gives."""
        written = self.data["hull"].get("compartments", {}) if as_changed else {}
        changes = written.get(place.name, {})
        members = {
            kind: self._members(kind, place, changes.get(kind, {})) for kind in MEMBER_TABLES
        }
        names = dict.fromkeys(p for panel in members["panels"].values() for p in panel["points"])
        aft, forward = ({name: self.lines.point_at(name, x) for name in names} for x in place.x)
        return {
            **{key: self.data[key] for key in _SHARED_TABLES if key in self.data},
            "module": self._module(place),
            "within": self._within(place),
            "points": aft,
            "points_forward": forward,
            **{kind: tables for kind, tables in members.items() if tables},
        }


def _on_points(kind: str, table: Tables, aliases: Mapping[str, str]) -> Tables | None:
    """Return a member under a compartment's names for its points; None if it has no room there."""
    points = table.get("points") or [table["at"]]
    if not set(points) <= aliases.keys():
        return None
    distinct = list(dict.fromkeys(aliases[point] for point in points))
    if kind == "girders":
        return table | {"at": distinct[0]}
    if len(distinct) == len(set(points)):
        return table | {"points": [aliases[point] for point in points]}
    return table | {"points": distinct} if len(distinct) > 2 else None


def _require_same_shape(changed: Any, key: str) -> None:
    if changed is False or changed.keys() & PanelShapeTable.model_fields.keys():
        raise CaseError(f"{key}: a compartment changes a panel's scantlings, not where it lies")
