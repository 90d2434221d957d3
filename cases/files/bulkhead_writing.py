"""The bulkheads of a layout as the tables of a case file."""

from collections.abc import Mapping
from typing import Any

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, DOORS, Group, whole_count
from hullproof.cases.materials.scantlings import plate_entry

Tables = dict[str, Any]

_MM_DECIMALS = 2
_DOOR_KEYS = {"stiffeners": "door_posts", "stringers": "door_sills"}


def _places(group: Group) -> Tables:
    """Return the key that says where a hull's stiffeners or stringers stand."""
    if group.evenly_spaced:
        return {"count": whole_count(group) + group.skipped}
    return {"at_mm": [round(at, _MM_DECIMALS) for at in group.positions]}


def _table(given: Mapping[str, Any], layout: Layout, part: str) -> Tables:
    """Return one bulkhead's table. `given` is the one that the file had."""
    table = dict(given)
    plates = [group.plating for group in layout.on_bulkhead(part, "strake")]
    if given.get("strakes"):
        strakes = zip(given["strakes"], plates, strict=True)
        table["strakes"] = [strake | plate_entry(plate) for strake, plate in strakes]
    else:
        table["plating"] = plates[0].entry
    for key in ("stiffeners", "stringers"):
        if given.get(key) and part != BULKHEADS:  # a set that has lost its members keeps its table
            kept = {name: value for name, value in given[key].items() if name != "at_mm"}
            table[key] = kept | {"count": 0}
    for group in layout.on_bulkhead(part, "stiffeners", "stringers"):
        key = _DOOR_KEYS[group.kind] if group.at == DOORS else group.kind
        own = dict(given.get(key) or (given["door_posts"] if group.at == DOORS else {}))
        if part != BULKHEADS and group.at != DOORS:
            own = _places(group) | {k: v for k, v in own.items() if k not in ("count", "at_mm")}
        table[key] = own | {"profile": group.profile.entry}
    return table


def bulkhead_tables(data: Mapping[str, Any], layout: Layout) -> Tables:
    """Return the table of a module's bulkheads or a compartment's `within`, if the file has one."""
    if within := data.get("within"):
        given = within[BULKHEADS].items()
        tables = {name: _table(table, layout, f"{BULKHEADS}/{name}") for name, table in given}
        return {"within": within | {BULKHEADS: tables}}
    if layout.of_kind("strake"):
        return {BULKHEADS: _table(data[BULKHEADS], layout, BULKHEADS)}
    return {}
