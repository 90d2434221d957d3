"""A layout as the tables of a case file, and tables as TOML."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import tomlkit

from hullproof.cases.files.bulkhead_writing import bulkhead_tables
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, LOCAL_KINDS, Group, Kind
from hullproof.cases.materials.scantlings import metal_in, plate_entry
from hullproof.cases.tables import one_or_many

Tables = dict[str, Any]

_MM_DECIMALS = 2
_TABLES_OF_TABLES = (
    "materials",
    "panels",
    "girders",
    "pillars",
    "floors",
    "openings",
    "inserts",
    "carlings",
    "tanks",
    "equipment",
)
# The key of a panel that lists each kind of group.
_PANEL_KEYS: dict[Kind, str] = {
    "strip": "strips",
    "frames": "frames",
    "longitudinals": "longitudinals",
}


def design_tables(data: Mapping[str, Any], layout: Layout) -> Tables:
    """Return those of a file's tables that hold scantlings, with the layout's. All else stays."""
    tables: Tables = {
        "panels": {name: _panel(table, layout, name) for name, table in data["panels"].items()}
    }
    girders = {}
    for group in layout.of_kind("girder"):
        if group.present:
            given = data.get("girders", {}).get(group.part, {"role": group.role, "at": group.at})
            girders[group.part] = _connected(given | {"profile": group.profile.entry}, group)
    if girders:
        tables["girders"] = girders
    if (inserts := _inserts(layout, data["panels"])) or data.get("inserts"):
        tables["inserts"] = inserts
    if carlings := layout.of_kind("carling"):
        written = data.get("carlings", {})
        tables["carlings"] = {g.part: _carling(written.get(g.part, {}), g) for g in carlings}
    return tables | _fittings(data, layout) | bulkhead_tables(data, layout)


def _panel(given: Mapping[str, Any], layout: Layout, name: str) -> Tables:
    """Return one panel's table."""
    panel = {key: value for key, value in given.items() if key not in _PANEL_KEYS.values()}
    panel["plating"] = layout.plating(name).entry
    for kind, key in _PANEL_KEYS.items():
        groups = [group for group in layout.of_kind(kind) if group.panel == name]
        written = dict(zip((group.id for group in groups), given.get(key, ()), strict=False))
        # An empty set stays if the file had one, as its profile and `fixed` steer the next search.
        kept = [group for group in groups if group.present or (group.is_set and key in given)]
        if kept:
            panel_fixed = given.get("fixed", False)
            panel[key] = [_entry(layout, g, written.get(g.id, {}), panel_fixed) for g in kept]
    return panel


def _entry(layout: Layout, group: Group, given: Mapping[str, Any], panel_fixed: bool) -> Tables:
    """Return the entry of one strip or set. `given` is the one that the file had."""
    entry: Tables
    if group.kind == "strip":
        entry = {"at": group.at, **group.strip.entry}
    else:
        entry = {"count": group.count} if group.evenly_spaced else {"at_mm": list(group.positions)}
        if group.x:
            entry["x_mm"] = list(group.x)
        if group.scantling is not None:
            entry["profile"] = group.profile.entry
    if group.fixed != panel_fixed:
        entry["fixed"] = group.fixed
    entry |= {key: given[key] for key in ("material", "holes") if key in given}
    if brackets := layout.brackets_of(group):
        entry["brackets"] = given["brackets"] | brackets.bracket.entry
    return _connected(entry, group)


def _connected(table: Tables, group: Group) -> Tables:
    """Return a table with the group's connections in the place of any that it had."""
    kept = {key: value for key, value in table.items() if key != "connections"}
    has_any = group.connections and group.present
    return kept | {"connections": group.connections.entry} if has_any else kept


def _fittings(data: Mapping[str, Any], layout: Layout) -> Tables:
    """Return the tables of pillars, floors and openings."""
    tables = {key: dict(data[key]) for key in ("pillars", "floors", "openings") if data.get(key)}
    for group in layout.of_kind("pillars", "floors", "coaming"):
        key = "openings" if group.kind == "coaming" else group.kind
        if group.kind == "floors":
            sizes = plate_entry(group.plating)
        else:
            sizes = {"coaming" if group.kind == "coaming" else "profile": group.profile.entry}
        tables[key][group.part] = _connected(tables[key][group.part] | sizes, group)
    return tables


def _inserts(layout: Layout, panels: Mapping[str, Any]) -> Tables:
    """Return the table of each insert, and of each solid zone whose panel has a core."""
    tables = {}
    for group in layout.of_kind(*LOCAL_KINDS):
        if not group.present or (group.kind == "solid" and not layout.plating(group.panel).core):
            continue
        x, girth = np.round(group.rectangle, _MM_DECIMALS).tolist()
        table: Tables = {"panel": group.panel, "x_mm": x, "girth_mm": girth}
        if group.kind == "solid":
            table["solid"] = True
        elif metal_in(group.scantling):
            table["thickness_mm"] = layout.plating_in(group).entry
        else:
            table["plies"] = group.plating.entry
        if group.fixed != panels[group.panel].get("fixed", False):
            table["fixed"] = group.fixed
        tables[group.part] = table
    return tables


def _carling(given: Mapping[str, Any], group: Group) -> Tables:
    """Return a carling's table. `given` is the one that the file had, if any."""
    place = {"panel": group.panel, "x_mm": list(group.rectangle.x), "girth_mm": group.positions[0]}
    return _connected({**given, **place, "profile": group.profile.entry}, group)


def to_toml(data: Mapping[str, Any]) -> str:
    """Return tables in the style of the built-in cases: a header a member, and the rest inline."""
    document = tomlkit.document()
    for key, value in data.items():
        if key in _TABLES_OF_TABLES:
            outer = tomlkit.table(is_super_table=True)
            outer.update({name: _table(table) for name, table in value.items()})
            document[key] = outer
        elif key == "hull":
            document[key] = _hull_table(value)
        elif key == "loads" and value:
            loads = tomlkit.aot()
            for load in value:
                loads.append(_table(load))
            document[key] = loads
        else:
            document[key] = _table(value) if isinstance(value, Mapping) else value
    return tomlkit.dumps(document)


def _hull_table(values: Mapping[str, Any]) -> Any:
    """Return [hull], with a header for each bulkhead and for each member of a compartment."""
    table = _table({k: v for k, v in values.items() if k not in (BULKHEADS, "compartments")})
    if values.get(BULKHEADS):
        table[BULKHEADS] = tomlkit.table(is_super_table=True)
        for name, own in values[BULKHEADS].items():
            places = one_or_many(own["x_mm"])
            table[BULKHEADS][name] = _table(own | {"x_mm": places if places[1:] else places[0]})
    if values.get("compartments"):
        table["compartments"] = tomlkit.table(is_super_table=True)
        for name, own in values["compartments"].items():
            table["compartments"][name] = _compartment_table(own)
    return table


def _compartment_table(values: Mapping[str, Any]) -> Any:
    table = _table({"x_mm": values["x_mm"]})
    for kind, members in values.items():
        if kind != "x_mm":
            table[kind] = tomlkit.table(is_super_table=all(members.values()))
            for name, own in sorted(members.items(), key=lambda item: item[1] is not False):
                table[kind][name] = own if own is False else _table(own)
    return table


def _table(values: Mapping[str, Any]) -> Any:
    table = tomlkit.table()
    for key, value in values.items():
        is_one_set = (
            key in ("frames", "longitudinals") and isinstance(value, list) and len(value) == 1
        )
        table[key] = _inline(value[0] if is_one_set else value)
    return table


def _inline(value: Any) -> Any:
    if isinstance(value, Mapping):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_inline(item) for item in value)
        return array.multiline(len(value) > 1 and isinstance(value[0], Mapping))
    return int(value) if isinstance(value, float) and value.is_integer() else value
