"""A design of a whole hull as the tables of its file: each compartment lists what differs."""

from collections.abc import Mapping, Sequence
from typing import Any

from hullproof.cases.files.compartments import (
    MEMBER_TABLES,
    CompartmentPlace,
    HullTables,
)
from hullproof.cases.files.member_tables import LISTS, Tables, moved_along
from hullproof.cases.files.schema import CaseFile, CompartmentFile
from hullproof.cases.hull.members import BULKHEADS


def _changed_keys(given: Mapping[str, Any], wanted: Mapping[str, Any]) -> Tables:
    """Return the changes that `merged` needs, to make one table into the other."""
    changes = {key: value for key, value in wanted.items() if given.get(key) != value}
    for key in given.keys() - wanted.keys():
        if given[key] and isinstance(given[key], dict | list):
            changes[key] = [] if key in LISTS else False
    return changes


def _compartment_table(hull: HullTables, place: CompartmentPlace, design: Tables) -> Tables:
    """Return a compartment's entry under [hull.compartments]."""
    plain = CompartmentFile.model_validate(hull.of_compartment(place, as_changed=False))
    given = plain.model_dump(mode="json", exclude_unset=True)
    table: Tables = {"x_mm": list(place.x)}
    for kind in MEMBER_TABLES:
        before = given.get(kind, {})
        after = design.get(kind, {})
        changes: Tables = dict.fromkeys((name for name in before if name not in after), False)
        for name, wanted in after.items():
            if keys := _changed_keys(before.get(name, {}), wanted):
                changes[name] = moved_along(kind, keys, place.x[0])
        if changes:
            table[kind] = changes
    return table


def _bulkhead_table(name: str, given: Tables, designs: Mapping[str, Tables]) -> Tables:
    """Return a table of [hull.bulkheads]. If its bulkheads differ, `each` says how."""
    places = given["x_mm"]
    names = [name] if len(places) == 1 else [f"{name}/{n}" for n in range(1, len(places) + 1)]
    tables = [designs[each] | {"x_mm": places} for each in names]
    each = [_changed_keys(tables[0], table) for table in tables]
    return tables[0] | {"each": each} if any(each) else tables[0]


def hull_design_tables(file: CaseFile, designs: Sequence[Tables]) -> Tables:
    """Return all the tables of a hull's file, with these tables for its compartments from aft."""
    hull = HullTables(file)
    table = dict(hull.data["hull"])
    carried = {name: own for each in designs for name, own in each["within"][BULKHEADS].items()}
    if BULKHEADS in table:
        given = table[BULKHEADS].items()
        table[BULKHEADS] = {name: _bulkhead_table(name, own, carried) for name, own in given}
    written = table.pop("compartments", {})
    compartments = {}
    for place, design in zip(hull.places, designs, strict=True):
        entry = _compartment_table(hull, place, design)
        if len(entry) > 1 or place.name in written:
            compartments[place.name] = entry
    return hull.data | {"hull": table | {"compartments": compartments} if compartments else table}
