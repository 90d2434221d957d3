"""From a bulkhead's table to its place and its groups: a module's, and each of a hull's."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.bulkhead_places import placed_bulkhead
from hullproof.cases.files.fitting_schema import BulkheadSetTable, BulkheadTable
from hullproof.cases.files.hull_schema import (
    DoorFrameTable,
    HullBulkheadSetTable,
    HullBulkheadTable,
)
from hullproof.cases.files.resolve_materials import metal_of
from hullproof.cases.files.resolve_scantlings import (
    WRONG_MAKE,
    layup_of,
    open_profile,
    stiffening_of,
)
from hullproof.cases.files.schema import CaseFile, CompartmentFile
from hullproof.cases.hull.bulkhead_sets import even_set, free_top, post_places, set_at
from hullproof.cases.hull.bulkheads import framed
from hullproof.cases.hull.fittings import Bulkhead, Door, Strake
from hullproof.cases.hull.members import BULKHEADS, DOORS, Group, Kind, plating_id
from hullproof.cases.hull.spaces import FAR
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import Plating, Stiffening

_CLEARANCE = 10  # mm, between the lines of a bulkhead
_SET_KINDS: tuple[Kind, ...] = ("stiffeners", "stringers")

_SetTable = BulkheadSetTable | HullBulkheadSetTable


class BulkheadResolver:
    """Gives a bulkhead whose outline is known its strakes and its groups. `key` names its table."""

    def __init__(
        self, file: CaseFile, table: BulkheadTable | HullBulkheadTable, bare: Bulkhead, key: str
    ) -> None:
        self.file = file
        self.table = table
        self.key = key
        strakes, self._platings = zip(*self._strakes(bare), strict=True)
        self.bulkhead = replace(bare, strakes=strakes)

    def _plating(self) -> Plating:
        """Return what a bulkhead of one piece is made of."""
        plating = self.table.plating
        assert plating is not None
        if not isinstance(plating, str):
            return Plate(plating, metal_of(self.file, self.table.material, self.key))
        if self.table.material is not None:
            raise CaseError(f"{self.key}.material: this names a metal, but the plating is a lay-up")
        return layup_of(self.file, plating, self.key)

    def _strakes(self, bare: Bulkhead) -> Iterator[tuple[Strake, Plating]]:
        """Yield the strakes from the bottom upward, each with its plate."""
        table = self.table
        _, low, _, top = Polygon(bare.outline).bounds
        if not table.strakes:
            yield Strake(plating_id(bare.part), low, top), self._plating()
        for number, strake in enumerate(table.strakes, 1):
            is_last = number == len(table.strakes)
            high = top if strake.up_to_mm is None else strake.up_to_mm
            if is_last != (strake.up_to_mm is None) or not low + _CLEARANCE < high <= top:
                raise CaseError(
                    f"{self.key}.strakes[{number}]: list strakes upward to z = {top:g}, "
                    "and give up_to_mm for all but the last"
                )
            plate = Plate(strake.thickness_mm, metal_of(self.file, table.material, self.key))
            yield Strake(f"{bare.part}/strake/{number}", low, high), plate
            low = high

    def _plates(self) -> Iterator[Group]:
        """Yield the group of each strake, with its area over both sides."""
        bulkhead = self.bulkhead
        plate = framed(bulkhead, bulkhead.held, ()).plate
        for strake, plating in zip(bulkhead.strakes, self._platings, strict=True):
            band = shapely.box(0, strake.low, plate.bounds[2], strake.high)
            yield Group(
                id=strake.group,
                kind="strake",
                scantling=plating,
                role=bulkhead.role if bulkhead.name else "",
                fixed=self.table.fixed,
                amount=2 * plate.intersection(band).area * bulkhead.slant,
                part=bulkhead.part,
            )

    def _profile(self, table: _SetTable | DoorFrameTable, key: str) -> Stiffening:
        """Return the hat or the metal profile of a set, which is of the make of the plating."""
        material = table.material or self.table.material
        if isinstance(table, BulkheadSetTable):
            return open_profile(table.profile, metal_of(self.file, material, key), key)
        if isinstance(table.profile, str) != (self._platings[0].make == "metal"):
            raise CaseError(f"{key}.profile: {WRONG_MAKE}")
        if table.material and not isinstance(table.profile, str):
            raise CaseError(f"{key}.material: this names a metal, but the profile is a hat")
        return stiffening_of(self.file, table.profile, material, key)

    def _written_places(self, table: _SetTable, kind: Kind, key: str) -> list[float]:
        """Return the places in `at_mm`. A stringer may lie along a free top edge."""
        bulkhead = self.bulkhead
        _, bottom, breadth, top = Polygon(bulkhead.outline).bounds
        places = sorted(table.at_mm or ())
        edge = free_top(bulkhead) if kind == "stringers" and bulkhead.name else None
        on_the_edge = []
        if edge is not None and abs(places[-1] - edge) < _CLEARANCE:
            on_the_edge = [edge]
            places.pop()
        if kind == "stiffeners" and places[0] < 0:
            raise CaseError(f"{key}.at_mm: give y on one side, from 0 on the centreline")
        lines = [bottom, top] if kind == "stringers" else [-breadth, breadth]
        inside = sorted([*places, *(post_places(bulkhead) if kind == "stiffeners" else ())])
        if np.diff([lines[0], *inside, lines[1]]).min() < _CLEARANCE:
            raise CaseError(f"{key}: give different places inside the bulkhead")
        return places + on_the_edge

    def _set(self, table: _SetTable, kind: Kind) -> Group:
        """Return the stiffeners, spread over the whole breadth, or the stringers."""
        key = f"{self.key}.{kind}"
        if (table.count is None) == (table.at_mm is None):
            raise CaseError(f"{key}: give either count or at_mm")
        profile = self._profile(table, key)
        if table.at_mm:
            group = set_at(self.bulkhead, kind, self._written_places(table, kind, key), profile)
        else:
            group = even_set(self.bulkhead, kind, table.count or 0, profile)
        if np.diff(group.positions).min(initial=FAR) < max(_CLEARANCE, profile.base_width + 1):
            raise CaseError(f"{key}: give different places inside the bulkhead")
        for y, (low, high) in self.bulkhead.doors if kind == "stringers" else ():
            if any(low - _CLEARANCE < z < high + _CLEARANCE for z in group.positions):
                raise CaseError(f"{key}: one meets the door at y = {y[0]:g} to {y[1]:g} mm")
        return replace(group, fixed=self.table.fixed or table.fixed)

    def _door_frames(self, table: HullBulkheadTable) -> Iterator[Group]:
        """Yield the posts and the sills. The sills are like the posts, unless they are given."""
        if table.door_posts is None:
            return
        bulkhead = self.bulkhead
        heights = sorted({z for door in bulkhead.doors for z in door.z})
        sets = (
            (table.door_posts, "door_posts", post_places(bulkhead)),
            (table.door_sills or table.door_posts, "door_sills", heights),
        )
        for kind, (own, name, places) in zip(_SET_KINDS, sets, strict=True):
            profile = self._profile(own, f"{self.key}.{name}")
            group = set_at(bulkhead, kind, places, profile, DOORS)
            yield replace(group, fixed=table.fixed or own.fixed)

    def groups(self) -> list[Group]:
        """Return its plating, and each set that has members."""
        tables = ((getattr(self.table, kind), kind) for kind in _SET_KINDS)
        sets = [self._set(table, kind) for table, kind in tables if table]
        if isinstance(self.table, HullBulkheadTable):
            sets += self._door_frames(self.table)
        return [*self._plates(), *(group for group in sets if group.positions)]


def _with_doors(bulkhead: Bulkhead, table: HullBulkheadTable, key: str) -> Bulkhead:
    """Return it with its doors, each clear of its edges, of the panels and of the others."""
    is_pressed = bulkhead.role != "structural" or table.stiffeners
    if table.doors and table.door_posts is None and is_pressed:
        raise CaseError(
            f"{key}.door_posts: this key is required, as what frames a door takes its load; "
            "only a structural bulkhead with no stiffeners may have bare openings"
        )
    bulkhead = replace(bulkhead, doors=tuple(Door(door.y_mm, door.z_mm) for door in table.doors))
    this_side = shapely.box(0, -FAR, FAR, FAR)
    doorways = framed(bulkhead, bulkhead.held, ()).doorways
    rooms = [each.buffer(_CLEARANCE - 1e-3).intersection(this_side) for each in doorways]
    for number, room in enumerate(rooms, 1):
        lines = (LineString(panel.points) for panel in (*bulkhead.here, *bulkhead.beyond))
        if not Polygon(bulkhead.outline).covers(room) or any(map(room.intersects, lines)):
            raise CaseError(
                f"{key}.doors[{number}]: it must be {_CLEARANCE} mm clear of the bulkhead's edges, "
                "and of the panels that meet it"
            )
    for (_, one), (number, other) in combinations(enumerate(rooms, 1), 2):
        if one.intersects(other):
            raise CaseError(f"{key}.doors[{number}]: it meets another door")
    return bulkhead


def hull_bulkheads(file: CompartmentFile) -> Iterator[BulkheadResolver]:
    """Yield each bulkhead that a compartment carries."""
    tables: Mapping[str, HullBulkheadTable] = file.within.bulkheads
    for name, table in tables.items():
        key = f"hull.{BULKHEADS}.{name}"
        with blame(key):
            bare = placed_bulkhead(file, name, table)
        yield BulkheadResolver(file, table, _with_doors(bare, table, key), key)
