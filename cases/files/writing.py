"""A layout as the tables of a case file, and tables as TOML."""

from collections.abc import Mapping
from typing import Any

import tomlkit

from hullproof.cases.files.fitting_writing import fitting_tables
from hullproof.cases.hull.layout import BULKHEADS, Group, Layout, plating_id
from hullproof.cases.materials.metals import Bracket, Plate, PlateStrip
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Hat, Strip

_TABLES_OF_TABLES = ("materials", "panels", "girders", "pillars", "floors", "openings", "tanks")


def design_tables(data: Mapping[str, Any], layout: Layout) -> dict[str, Any]:
    """The file's `panels` and `girders` with the layout's scantlings. All that is not a scantling stays."""
    panels = {}
    for name, table in data["panels"].items():
        panel = {
            key: value
            for key, value in table.items()
            if key not in ("strips", "frames", "longitudinals")
        }
        plating = layout[plating_id(name)].scantling
        panel["plating"] = plating.thickness if isinstance(plating, Plate) else str(plating)
        for kind, key in (
            ("strip", "strips"),
            ("frames", "frames"),
            ("longitudinals", "longitudinals"),
        ):
            # An empty set stays if the file had one, as its profile and `fixed` steer the next search.
            groups = [g for g in layout.groups if g.panel == name and g.kind == kind]
            kept = [g for g in groups if g.present or (g.is_set and key in table)]
            if kept:
                given = dict(zip((g.id for g in groups), table.get(key, ()), strict=False))
                panel[key] = [
                    _entry(group, table.get("fixed", False))
                    | _details(layout, group, given.get(group.id, {}))
                    for group in kept
                ]
        panels[name] = panel
    girders = {}
    for group in (group for group in layout.groups if group.kind == "girder" and group.present):
        name = group.id.partition("/")[0]
        table = data.get("girders", {}).get(name, {"role": group.role, "at": group.at})
        girders[name] = table | {"profile": _profile(group)}
    tables = (
        {"panels": panels}
        | ({"girders": girders} if girders else {})
        | fitting_tables(data, layout)
    )
    if data.get(BULKHEADS, {}).get("plating"):
        tables[BULKHEADS] = data[BULKHEADS] | {
            "plating": str(layout[plating_id(BULKHEADS)].scantling)
        }
    return tables


def _details(layout: Layout, group: Group, given: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of a set of metal stiffeners beyond its count and profile."""
    details = {key: given[key] for key in ("material", "holes", "brackets") if key in given}
    if "brackets" in details:
        bracket = layout[f"{group.id}/brackets"].scantling
        assert isinstance(bracket, Bracket)
        sizes = {
            "arm_mm": bracket.arm,
            "thickness_mm": bracket.thickness,
            "flange_mm": bracket.flange,
        }
        details["brackets"] = details["brackets"] | sizes
    return details


def _entry(group: Group, panel_fixed: bool) -> dict[str, Any]:
    entry: dict[str, Any]
    if isinstance(group.scantling, Strip):
        entry = {
            "at": group.at,
            "width_mm": group.scantling.width,
            "plies": str(group.scantling.layup),
        }
    elif isinstance(group.scantling, PlateStrip):
        entry = {
            "at": group.at,
            "width_mm": group.scantling.width,
            "thickness_mm": group.scantling.plate.thickness,
        }
    else:
        entry = {"count": group.count} if group.evenly_spaced else {"at_mm": list(group.positions)}
        if group.scantling is not None:
            entry["profile"] = _profile(group)
    return entry | ({"fixed": group.fixed} if group.fixed != panel_fixed else {})


def _profile(group: Group) -> dict[str, Any] | str:
    hat = group.scantling
    if isinstance(hat, Profile):
        return hat.name
    assert isinstance(hat, Hat)
    core = {"core": hat.core.name} if hat.core.name else {}
    plies = {"plies": str(hat.layup)} | ({"crown": str(hat.crown)} if hat.crown else {})
    return {"shape": "hat", "height_mm": hat.height, "width_mm": hat.width, **core, **plies}


def to_toml(data: Mapping[str, Any]) -> str:
    """Tables in the style of the built-in cases: one header a member, and the rest inline."""
    document = tomlkit.document()
    for key, value in data.items():
        if key in _TABLES_OF_TABLES:
            outer = tomlkit.table(is_super_table=True)
            outer.update({name: _table(table) for name, table in value.items()})
            document[key] = outer
        elif key == "loads" and value:
            loads = tomlkit.aot()
            for load in value:
                loads.append(_table(load))
            document[key] = loads
        else:
            document[key] = _table(value) if isinstance(value, Mapping) else value
    return tomlkit.dumps(document)


def _table(values: Mapping[str, Any]) -> Any:
    table = tomlkit.table()
    for key, value in values.items():
        single_set = (
            key in ("frames", "longitudinals") and isinstance(value, list) and len(value) == 1
        )
        table[key] = _inline(value[0] if single_set else value)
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
