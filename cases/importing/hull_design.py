"""Members for a whole hull in a case's raw tables: from a module's, and to start a search from."""

import copy
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import ceil
from typing import Any

import numpy as np

from hullproof.cases.files.hull_schema import HullTable
from hullproof.cases.files.schema import ModuleTable
from hullproof.cases.hull.members import BULKHEADS
from hullproof.cases.importing.lofting.loft import HullLoft
from hullproof.cases.importing.lofting.strakes import LoftedPanel
from hullproof.cases.importing.polylines import SAME_PLACE
from hullproof.cases.importing.starting_sizes import StartingSizes
from hullproof.cases.tables import one_or_many

Data = dict[str, Any]

# The keys that [module] and [hull] both have.
SHARED_KEYS = tuple(key for key in ModuleTable.model_fields if key in HullTable.model_fields)

# These tables of a module say nothing of where their entries are in the hull.
_PLACED_IN_A_MODULE = (
    "pillars",
    "floors",
    "openings",
    "inserts",
    "carlings",
    "tanks",
    "equipment",
    "loads",
)
_COLLISION_ZONE = 0.25  # of the length from the bow: the foremost bulkhead in it is a collision one
_NARROWEST = 0.4  # of a panel's greatest width: its longitudinals end where it has less
_PLACE_STEP = 10  # mm, to which the end of a member is rounded


def spread_over_hull(data: Data) -> list[str]:
    """Make a module's stiffeners fit any compartment, and take away what has a place in it.

    Frames keep their spacing, and longitudinals their number. Returns the tables taken away.
    """
    length = data.get("module", {}).get("length_mm")
    for panel in data.get("panels", {}).values():
        for members in _sets(panel, "frames"):
            if (count := _take_count(members)) and length:
                del members["count"]
                members["spacing_mm"] = ceil(length / (count + 1))
        for members in _sets(panel, "longitudinals"):
            _take_count(members)
    for girder in data.get("girders", {}).values():
        girder.pop("x_mm", None)
    data.get("strength", {}).pop("stations", None)
    return [key for key in _PLACED_IN_A_MODULE if data.pop(key, None)]


def _sets(panel: Data, kind: str) -> list[Data]:
    return one_or_many(panel.get(kind, []))


def _take_count(members: Data) -> int:
    """Space a set's members evenly over all of their panel, and return its count, if it has one."""
    members.pop("x_mm", None)
    if "at_mm" in members:
        members["count"] = len(members.pop("at_mm"))
    return members.get("count", 0)


@contextmanager
def as_a_module(data: Data) -> Iterator[None]:
    """Give a hull's tables a [module] and [points] meanwhile, for what writes scantlings."""
    hull = data["hull"]
    data["module"] = {key: hull[key] for key in SHARED_KEYS if key in hull} | data.get("module", {})
    stations = hull.get("stations", ())
    data["points"] = {name: at for each in stations for name, at in each["points"].items()}
    yield
    del data["points"]
    move_module_to_hull(data)


def move_module_to_hull(data: Data) -> None:
    """Take [module] away, and give [hull] those of its keys that it has too."""
    module = data.pop("module", {})
    data["hull"] |= {key: module[key] for key in SHARED_KEYS if key in module}


def end_where_narrow(data: Data, loft: HullLoft, but: Collection[str] = ()) -> None:
    """End each set of longitudinals, and a keel, short of where its panel runs out.

    Where they would end forward of a collision bulkhead, they end on that. One that has `x_mm`
    keeps it, and `but` names panels and girders that stay as they are.
    """
    bulkheads = data["hull"].get(BULKHEADS, {})
    collision = places_of(
        {n: own for n, own in bulkheads.items() if own.get("role") == "collision"}
    )
    for strake in loft.strakes:
        stretch = _wide_stretch(strake, loft)
        for x in collision if stretch else ():
            if stretch[0] < x < stretch[1] < loft.x[-1]:
                stretch[1] = x
        members = [] if strake.name in but else _sets(data["panels"][strake.name], "longitudinals")
        if strake is loft.strakes[0]:
            girders = [own for name, own in data.get("girders", {}).items() if name not in but]
            members = [*members, *(each for each in girders if each["at"] == strake.point_names[0])]
        for each in members if stretch else ():
            each.setdefault("x_mm", list(stretch))


def _wide_stretch(strake: LoftedPanel, loft: HullLoft) -> list[float]:
    """Return the x between which a panel is wide, or nothing if it is so from end to end."""
    has_it = np.isin(loft.kept, strake.present)
    stations = loft.x[has_it]
    x = np.union1d(stations, np.arange(ceil(stations[0]), stations[-1], _PLACE_STEP))
    widths = np.interp(x, stations, strake.widths[loft.kept[has_it]])
    wide = x[widths >= _NARROWEST * widths.max()]
    return [] if len(wide) == len(x) else wide[[0, -1]].tolist()


def bulkhead_tables(
    loft: HullLoft, places: Sequence[float], sizes: StartingSizes, taken: Sequence[float]
) -> dict[str, Data]:
    """Return a table for a bulkhead at each place, and for a transom at each end that is open.

    Args:
        taken: the places at which the case has a bulkhead already.
    """
    stern, bow = loft.x[[0, -1]].tolist()
    inside = sorted({x for x in places if stern + SAME_PLACE < x < bow - SAME_PLACE})
    roles = {"transom": (stern, "transom")}
    for number, x in enumerate(inside, 1):
        if x == inside[-1] and bow - x <= _COLLISION_ZONE * (bow - stern):
            roles["collision"] = (x, "collision")
        else:
            roles[f"bulkhead-{number}"] = (x, "watertight")
    roles["bow-transom"] = (bow, "transom")
    tables = {}
    for name, (x, role) in roles.items():
        breadth = 2 * loft.shell_at(x)[:, 0].max()
        if breadth and not any(abs(x - other) < SAME_PLACE for other in taken):
            tables[name] = {"x_mm": x, "role": role, **_starting_bulkhead(role, breadth, sizes)}
    return tables


def _starting_bulkhead(role: str, breadth: float, sizes: StartingSizes) -> Data:
    if role != "transom" and sizes.unstiffened_bulkhead:
        return {"plating": sizes.unstiffened_bulkhead}
    table: Data = {"plating": sizes.plating}
    if count := ceil(breadth / sizes.bulkhead_spacing_mm) - 1:
        table["stiffeners"] = {"count": count, "profile": copy.copy(sizes.bulkhead_stiffener)}
    return table


def build_like(tables: Mapping[str, Data], pattern: Mapping[str, Any]) -> None:
    """Give each bulkhead but a transom the plating and the members of a module's [bulkheads].

    Of several strakes they take the thickest.
    """
    thicknesses = [strake["thickness_mm"] for strake in pattern.get("strakes", ())]
    plating = pattern.get("plating") or max(thicknesses, default=None)
    keys = ("material", "stiffeners", "stringers", "fixed")
    for table in tables.values():
        if table.get("role") == "transom":
            continue
        if plating:
            table.pop("strakes", None)
            table["plating"] = plating
        table |= copy.deepcopy({key: pattern[key] for key in keys if key in pattern})
        for kind, sides in (("stiffeners", 2), ("stringers", 1)):
            if "at_mm" in pattern.get(kind, ()):  # another bulkhead may be too small for these
                places = table[kind].pop("at_mm")
                table[kind]["count"] = sum(sides if place else 1 for place in places)


def places_of(bulkheads: Mapping[str, Data]) -> list[float]:
    """Return the x of every bulkhead in the raw tables of `hull.bulkheads`."""
    return [x for table in bulkheads.values() for x in one_or_many(table.get("x_mm", []))]


def sort_from_aft(hull: Data) -> None:
    """Put the tables of a hull's bulkheads in the order in which they stand."""
    tables = hull.pop(BULKHEADS, {})
    order = sorted(tables, key=lambda name: min(places_of({name: tables[name]}), default=np.inf))
    if order:
        hull[BULKHEADS] = {name: tables[name] for name in order}
