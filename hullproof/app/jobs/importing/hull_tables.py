"""Write a whole hull's stations, panels, bulkheads and particulars into the raw tables of a case.

The case may be a module's or a hull's. Its panels give their scantlings to those that take their
place, and whatever else it has inside the shell or above it stays.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hullproof.app.jobs.importing.structure import inherited_keys, role_under
from hullproof.cases.errors import CaseError
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.hull.panel import SHELL_ROLES
from hullproof.cases.importing.hull_design import (
    build_like,
    bulkhead_tables,
    places_of,
    sort_from_aft,
    spread_over_hull,
)
from hullproof.cases.importing.lofting.loft import HullLoft
from hullproof.cases.importing.lofting.measures import HullMeasures
from hullproof.cases.importing.makes import make_of_design
from hullproof.cases.importing.notes import Notes
from hullproof.cases.importing.polylines import SAME_PLACE
from hullproof.cases.strength.schema import StrengthTable
from hullproof.optim.rules.base import RuleSet

Data = dict[str, Any]

_SEA_WATER = StrengthTable.model_fields["water_density_kg_m3"].default
_NOTICEABLE = 0.05  # a particular that differs from the lines' by more than this share is named
_OF_MOTOR_CRAFT = ("chine_beam_m", "deadrise_deg")
_DEFINED_BY_THE_RULE = ("length_rule_m", "block_coefficient", "depth_m", *_OF_MOTOR_CRAFT)


def write_hull(data: Data, loft: HullLoft, rules: type[RuleSet], notes: Notes) -> HullLoft:
    """Write the stations and the panels, and return the loft with the names that they have."""
    was_a_module = bool(data.pop("points", None))
    data.pop("points_forward", None)
    if was_a_module and (left_out := spread_over_hull(data)):
        notes.warn(
            "These tables of the case were left out, as their places are in its module: "
            f"{', '.join(left_out)}."
        )
    old = data.get("panels", {})
    strakes = [replace(s, name=_old_name(s.name, s.point_names, old)) for s in loft.strakes]
    loft = replace(loft, strakes=strakes)
    panels = loft.panels()
    for name, panel in panels.items():
        panel["role"] = role_under(rules, panel["role"])
        panel |= inherited_keys(name, panel["role"], old, notes)

    hull = data.setdefault("hull", {})
    stations = loft.stations()
    others = {name: panel for name, panel in old.items() if name not in panels}
    kept = _panels_that_stay(others, [*stations, *hull.get("stations", ())])
    if lost := [name for name in others if name not in kept]:
        notes.warn(f"The new hull has no place for these panels of the case: {', '.join(lost)}.")
    data["panels"] = panels | kept
    hull["stations"] = _with_old_points(stations, hull.get("stations", ()), kept)
    return loft


def _old_name(name: str, points: Sequence[str], old: Mapping[str, Data]) -> str:
    """Return a new panel's name: its own, or that of the one old panel between the same points."""
    alike = [
        other
        for other, panel in old.items()
        if panel.get("points")
        and (panel["points"][0], panel["points"][-1]) == (points[0], points[-1])
    ]
    return alike[0] if len(alike) == 1 and name not in old else name


def _panels_that_stay(panels: Mapping[str, Data], stations: Sequence[Data]) -> dict[str, Data]:
    """Return those that are no part of the shell, and whose points the stations give."""
    known = {name for station in stations for name in station["points"]}
    return {
        name: panel
        for name, panel in panels.items()
        if panel.get("role") not in SHELL_ROLES and known.issuperset(panel.get("points", [None]))
    }


def _with_old_points(
    stations: list[Data], old: Sequence[Data], panels: Mapping[str, Data]
) -> list[Data]:
    """Return the stations, with those points of the old ones that only these panels have."""
    wanted = {name for panel in panels.values() for name in panel["points"]}
    wanted -= {name for station in stations for name in station["points"]}
    merged = list(stations)
    for station in old:
        x = station["x_mm"]
        points = {name: at for name, at in station["points"].items() if name in wanted}
        if same := [each for each in stations if abs(each["x_mm"] - x) < SAME_PLACE]:
            same[0]["points"] |= points
        elif points:
            merged.append({"x_mm": x, "points": points})
    return sorted(merged, key=lambda station: station["x_mm"])


def write_bulkheads(
    data: Data, loft: HullLoft, places: Sequence[float] | None, rules: type[RuleSet], notes: Notes
) -> list[str]:
    """Write the bulkheads and the transoms, and return the names of those that are new.

    Args:
        places: with None, those that the case has. Otherwise it keeps only those at these places.
    """
    hull = data["hull"]
    tables = hull.get(BULKHEADS, {})
    if places is not None:
        tables = _only_at([*places, *loft.x[[0, -1]]], tables, BULKHEADS, notes)
    make = make_of_design(data, rules.accepts.materials)
    sizes = make.start(data, rules.import_defaults.starting_sizes, with_members=True)
    new = bulkhead_tables(loft, places or (), sizes, taken=places_of(tables))
    for name in [name for name in new if name in tables]:
        if "x_mm" in tables[name]:
            new[f"{name}-new"] = new.pop(name)
        else:  # the case gives only some of its keys
            tables[name] = new.pop(name) | tables[name]
    hull[BULKHEADS] = tables | new
    for name, table in hull[BULKHEADS].items():
        if loft.sections[0].rake_deg and places_of({name: table}) == [loft.x[0]]:
            table["rake_deg"] = loft.sections[0].rake_deg
    if "compartments" in hull:
        bounds = [*places_of(hull[BULKHEADS]), *loft.x[[0, -1]]]
        hull["compartments"] = _only_at(bounds, hull["compartments"], "compartments", notes)
    if "bow-transom" in new:
        notes.warn("The lines end open at the bow, so the hull has a transom there.")
    if new:
        listed = [f"{name} ({own['role']}, at {own['x_mm']:g} mm)" for name, own in new.items()]
        notes.tell(f"Bulkheads, whose roles are assumed: {', '.join(listed)}.")
    sort_from_aft(hull)
    return list(new)


def _only_at(places: Sequence[float], tables: Data, kind: str, notes: Notes) -> Data:
    """Return the tables whose every `x_mm` is among the places, and warn of the others."""

    def is_placed(name: str) -> bool:
        own = places_of({name: tables[name]})
        return all(any(abs(x - place) < SAME_PLACE for place in places) for x in own)

    if lost := [name for name in tables if not is_placed(name)]:
        notes.warn(f"The new hull has no place for these {kind} of the case: {', '.join(lost)}.")
    return {name: table for name, table in tables.items() if name not in lost}


def take_module_bulkheads(data: Data) -> bool:
    """Build the hull's bulkheads as a module's [bulkheads] says, and return whether one did."""
    pattern = data.pop(BULKHEADS, None)
    if pattern:
        build_like(data["hull"].get(BULKHEADS, {}), pattern)
    return bool(pattern)


def write_particulars(data: Data, loft: HullLoft, rules: type[RuleSet], notes: Notes) -> None:
    """Write each particular that the lines give and the case lacks. Warn of one that differs."""
    vessel = data.setdefault("vessel", {})
    measures = _measures(data, loft)
    found = measures.dry()
    if (waterline := waterline_in(data, loft)) is not None:
        found |= measures.afloat(waterline)
    is_sailing = str(data["rules"].get("craft")).lower() == "sail"
    keys = [key for key in rules.vessel_table.model_fields if key in found]
    keys = [key for key in keys if not (is_sailing and key in _OF_MOTOR_CRAFT)]
    for key in keys:
        given = _number(vessel, key)
        is_plain = given is not None and key not in _DEFINED_BY_THE_RULE
        if is_plain and abs(given - found[key]) > _NOTICEABLE * found[key]:  # type: ignore[operator]
            notes.warn(f"vessel.{key} is {given:g}, but the lines give {found[key]:g}.")
    if new := {key: found[key] for key in keys if key not in vessel}:
        vessel |= new
        listed = ", ".join(f"{key} = {value:g}" for key, value in new.items())
        notes.tell(f"Measured on the lines, for a hull that floats level: {listed}.")
    if waterline is None:
        notes.tell("With vessel.draught_m or the loaded mass, the lines give the other sizes too.")
    if "base_mm" in rules.vessel_table.model_fields and abs(measures.lowest) >= SAME_PLACE:
        vessel.setdefault("base_mm", round(measures.lowest, 1))


def _measures(data: Data, loft: HullLoft) -> HullMeasures:
    """Return the measures of the lines, with any rake that the case gives their transom."""
    stern, *others = loft.sections
    for name, table in data["hull"].get(BULKHEADS, {}).items():
        if places_of({name: table}) == [loft.x[0]] and (rake := _number(table, "rake_deg")):
            loft = replace(loft, sections=[replace(stern, rake_deg=rake), *others])
    density = _number(data.get("strength", {}), "water_density_kg_m3")
    return HullMeasures(loft, density or _SEA_WATER)


def _number(table: Mapping[str, Any], key: str) -> float | None:
    """Return a key's value if that is a number. Any other is left for the checks to name."""
    value = table.get(key)
    return float(value) if isinstance(value, int | float) else None


def waterline_in(data: Data, loft: HullLoft) -> float | None:
    """Return the height z of the waterline, if the case gives that, a draught or a mass."""
    measures = _measures(data, loft)
    vessel = data.get("vessel", {})
    key = "hull.waterline_mm"
    height = _number(data["hull"] | data.get("module", {}), "waterline_mm")
    if height is None and (draught := _number(vessel, "draught_m")):
        key = "vessel.draught_m"
        base = _number(vessel, "base_mm")
        height = (measures.lowest if base is None else base) + 1000 * draught
    if height is None:
        mass = _number(vessel, "loaded_mass_kg")
        return measures.waterline_for(mass) if mass and mass > 0 else None
    if not measures.lowest < height < measures.lowest_sheer:
        raise CaseError(
            f"{key}: it puts the waterline at z = {height:g} mm, which is not between the keel at "
            f"{measures.lowest:g} and the sheer at {measures.lowest_sheer:g}"
        )
    return height
