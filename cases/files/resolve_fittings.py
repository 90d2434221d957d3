"""From the tables of pillars, floors, bulkheads, openings and tanks to their groups and their places."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from math import dist, pi

import shapely
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.fitting_schema import (
    BulkheadTable,
    FloorTable,
    OpeningTable,
    PillarTable,
    TankTable,
)
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.fittings import Bulkhead, Fittings, Floor, Opening, Pillar, Tank
from hullproof.cases.hull.layout import BULKHEADS, SMALLEST, Group, Kind, even_positions
from hullproof.cases.hull.section import Section
from hullproof.cases.hull.spaces import cells, chords, is_open_to_mirror, points_of, trace
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.profiles import Profile, parse_profile

MetalOf = Callable[[str | None, str], Metal]  # from a table's `material`, and the table's key

_LEAST_OPENING = 50
_OVERFLOW = 2500  # mm above the top of a tank, where the file gives no height


def stiffening(text: str, metal: Metal, key: str) -> Profile:
    """A profile that stands on plating."""
    with blame(key):
        profile = parse_profile(text, metal)
        if profile.shape == "pipe":
            raise CaseError("only a pillar can be a pipe")
    return profile


def require_sound(section: Section) -> None:
    """Panels that touch or cross without a shared point would be analysed as if they slid past each other."""
    points = points_of(section)
    for panel in section.panels:
        if not LineString(panel.points).is_simple:
            raise CaseError(f"panels.{panel.name}.points: the panel crosses itself")
        for name, point in points.items():
            if (
                name not in panel.point_names
                and LineString(panel.points).distance(shapely.Point(point)) < 5
            ):
                raise CaseError(
                    f"panels.{panel.name}.points: it passes through '{name}'; list that point, to join it"
                )
    for one, other in combinations(section.panels, 2):
        shared = shapely.MultiPoint(list(set(one.points) & set(other.points))).buffer(SMALLEST)
        if (
            not LineString(one.points)
            .intersection(LineString(other.points))
            .difference(shared)
            .is_empty
        ):
            raise CaseError(
                f"panels.{other.name}.points: it crosses panel '{one.name}'; give both a point there"
            )


def fittings_of(
    file: CaseFile, section: Section, metal_of: MetalOf
) -> tuple[Fittings, list[Group]]:
    resolver = _Resolver(file, section, metal_of)
    fittings = Fittings(
        pillars=tuple(resolver.pillar(*entry) for entry in file.pillars.items()),
        floors=tuple(resolver.floor(*entry) for entry in file.floors.items()),
        bulkhead=resolver.bulkhead(file.bulkheads)
        if file.bulkheads and file.bulkheads.strakes
        else None,
        openings=tuple(resolver.opening(*entry) for entry in file.openings.items()),
        tanks=tuple(resolver.tank(*entry) for entry in file.tanks.items()),
    )
    for a, b in combinations(fittings.openings, 2):
        if a.panel == b.panel and all(
            p[0] <= q[1] and q[0] <= p[1] for p, q in ((a.x, b.x), (a.girth, b.girth))
        ):
            raise CaseError(f"openings.{b.name}: it meets opening '{a.name}'")
    for one, other in combinations(fittings.tanks, 2):
        if Polygon(one.outline).intersection(Polygon(other.outline)).area > 1:
            raise CaseError(f"tanks.{other.name}.points: it overlaps '{one.name}'")
    return fittings, resolver.groups


class _Resolver:
    """Each method returns a part's place, and adds its groups."""

    def __init__(self, file: CaseFile, section: Section, metal_of: MetalOf) -> None:
        self.file, self.section, self.metal_of = file, section, metal_of
        self.length, self.points = file.module.length_mm, points_of(section)
        self.groups: list[Group] = []

    def _known(self, names: Sequence[str], key: str) -> None:
        for name in names:
            require_known(name, self.file.points, f"{key}.points", "point")
            if name not in self.points:
                raise CaseError(f"{key}.points: no panel passes through '{name}'")

    def _outline(
        self, names: Sequence[str], key: str, *, closed: bool
    ) -> tuple[tuple[str, ...], Polygon]:
        self._known(names, key)
        with blame(f"{key}.points"):
            route = trace(self.section, names, closed=closed)
        return route, Polygon([self.points[name] for name in route])

    def _stations(self, table: PillarTable | FloorTable, key: str) -> tuple[float, ...]:
        if table.at_mm is None:
            return even_positions(table.count or 0, self.length)
        if min(b - a for a, b in pairwise([0, *sorted(table.at_mm), self.length])) < SMALLEST:
            raise CaseError(
                f"{key}.at_mm: give different places inside the module's {self.length:g} mm"
            )
        return tuple(sorted(table.at_mm))

    def pillar(self, name: str, table: PillarTable) -> Pillar:
        key, group = f"pillars.{name}", f"{name}/pillars"
        self._known(table.points, key)
        foot, head = sorted(table.points, key=lambda point: self.points[point][1])
        ends = (self.points[foot], self.points[head])
        if foot == head:
            raise CaseError(f"{key}.points: give two different points")
        metal = self.metal_of(table.material, key)
        with blame(f"{key}.profile"):
            profile = parse_profile(table.profile, metal)
        amount = dist(*ends) * (1 if ends[0][0] == ends[1][0] == 0 else 2)
        stations = self._stations(table, key)
        self.groups.append(
            Group(group, "pillars", profile, positions=stations, fixed=table.fixed, amount=amount)
        )
        return Pillar(group, (foot, head), ends, table.count is None and table.at_mm is None)

    def floor(self, name: str, table: FloorTable) -> Floor:
        key, group = f"floors.{name}", f"{name}/floors"
        if table.count is None and table.at_mm is None:
            raise CaseError(f"{key}: give either count or at_mm")
        route, shape = self._outline(table.points, key, closed=False)
        area, left = shape.area, shape
        for index, hole in enumerate(table.holes, 1):
            room = shapely.Point(hole.centre_mm).buffer(hole.diameter_mm / 2 + 10)
            crossed = any(
                room.intersects(LineString(panel.points)) for panel in self.section.panels
            )
            if crossed or not left.contains(room):
                raise CaseError(
                    f"{key}.holes[{index}]: it is not clear of the floor's edges, panels and other holes"
                )
            area, left = area - pi * hole.diameter_mm**2 / 4, left.difference(room)
        plate, stations = (
            Plate(table.thickness_mm, self.metal_of(table.material, key)),
            self._stations(table, key),
        )
        self.groups.append(
            Group(group, "floors", plate, positions=stations, fixed=table.fixed, amount=2 * area)
        )
        holes = tuple((*hole.centre_mm, hole.diameter_mm) for hole in table.holes)
        return Floor(group, route, tuple(self.points[point] for point in route), holes)

    def bulkhead(self, table: BulkheadTable) -> Bulkhead:
        if table.points:
            shape = self._outline(table.points, BULKHEADS, closed=True)[1]
        else:
            whole = shapely.union_all(cells(self.section.panels))
            if not isinstance(whole, Polygon) or whole.is_empty:
                raise CaseError(
                    f"{BULKHEADS}: the section is not closed, so a bulkhead would have a free edge"
                )
            shape = Polygon(whole.exterior)
        _, low, breadth, top = shape.bounds
        metal, strakes = self.metal_of(table.material, BULKHEADS), []
        for number, strake in enumerate(table.strakes, 1):
            last, group = number == len(table.strakes), f"{BULKHEADS}/strake/{number}"
            high = top if last else strake.up_to_mm
            if high is None or (last and strake.up_to_mm is not None) or not low + 10 < high <= top:
                problem = (
                    f"list strakes upward to z = {top:g}, and give up_to_mm for all but the last"
                )
                raise CaseError(f"{BULKHEADS}.strakes[{number}]: {problem}")
            area = 2 * shape.intersection(shapely.box(0, low, breadth, high)).area
            self.groups.append(
                Group(
                    group,
                    "strake",
                    Plate(strake.thickness_mm, metal),
                    fixed=table.fixed,
                    amount=area,
                )
            )
            strakes.append((group, low, high))
            low = high
        self._bulkhead_sets(table, shape)
        return Bulkhead(
            table.role, tuple((y, z) for y, z in shape.exterior.coords[:-1]), tuple(strakes)
        )

    def _bulkhead_sets(self, table: BulkheadTable, shape: Polygon) -> None:
        _, bottom, breadth, top = shape.bounds
        kinds: tuple[Kind, ...] = ("stiffeners", "stringers")
        for axis, (kind, members) in enumerate(
            zip(kinds, (table.stiffeners, table.stringers), strict=True)
        ):
            if members is None:
                continue
            key, (start, end) = f"{BULKHEADS}.{kind}", ((-breadth, breadth), (bottom, top))[axis]
            if members.count is None and members.at_mm is None:
                raise CaseError(f"{key}: give either count or at_mm")
            spread = [
                round(start + step, 6) + 0.0
                for step in even_positions(members.count or 0, end - start)
            ]
            places = (
                sorted(members.at_mm)
                if members.at_mm
                else [place for place in spread if axis or place >= 0]
            )
            if min(b - a for a, b in pairwise([start, *places, end])) < 10:
                raise CaseError(f"{key}: give different places inside the bulkhead")
            lengths = [sum(b - a for a, b in chords(shape, axis, place)) for place in places]
            amount = sum(
                n * (2 if axis or place else 1) for n, place in zip(lengths, places, strict=True)
            )
            profile = stiffening(
                members.profile, self.metal_of(members.material or table.material, key), key
            )
            if places:
                fixed = table.fixed or members.fixed
                group = Group(
                    f"{BULKHEADS}/{kind}",
                    kind,
                    profile,
                    positions=tuple(places),
                    fixed=fixed,
                    amount=amount,
                )
                self.groups.append(group)

    def opening(self, name: str, table: OpeningTable) -> Opening:
        key = f"openings.{name}"
        require_known(table.panel, self.file.panels, f"{key}.panel", "panel")
        panel, (x0, x1) = self.section.panel(table.panel), table.x_mm
        if min(x1 - x0, table.girth_mm[1] - table.girth_mm[0]) < _LEAST_OPENING:
            raise CaseError(
                f"{key}: an opening must be at least {_LEAST_OPENING} mm each way; leave smaller ones out"
            )
        if x0 < SMALLEST or x1 > self.length - SMALLEST:
            raise CaseError(f"{key}.x_mm: it must end inside the module's {self.length:g} mm")
        if table.girth_mm[0] >= panel.width or table.girth_mm[1] > panel.width + 5:
            raise CaseError(
                f"{key}.girth_mm: panel '{panel.name}' is only {panel.width:.0f} mm wide"
            )
        girth = tuple(
            0.0 if s < 5 else panel.width if s > panel.width - 5 else s for s in table.girth_mm
        )
        group = f"{name}/coaming" if table.coaming else None
        if group and table.coaming:
            metal = self.metal_of(self.file.panels[panel.name].material, key)
            sides = sum(bool(panel.on_centreline or panel.position(s)[0] > 0) for s in girth)
            amount = panel.copies * (sides * (x1 - x0) + 2 * (girth[1] - girth[0]))
            profile = stiffening(table.coaming, metal, f"{key}.coaming")
            self.groups.append(
                Group(group, "coaming", profile, panel.name, fixed=table.fixed, amount=amount)
            )
        return Opening(name, panel.name, (x0, x1), (girth[0], girth[1]), group)

    def tank(self, name: str, table: TankTable) -> Tank:
        key = f"tanks.{name}"
        route, shape = self._outline(table.points, key, closed=True)
        for panel in (
            panel
            for panel in self.section.panels
            if panel.role == "girder" and not panel.on_centreline
        ):
            if shape.exterior.intersection(LineString(panel.points)).length > SMALLEST:
                problem = f"it is open: '{panel.name}' is a girder, which is not tight; make it a longitudinal-bulkhead"
                raise CaseError(f"{key}.points: {problem}")
        _, bottom, _, top = shape.bounds
        if table.overflow_mm is not None and table.overflow_mm < top:
            raise CaseError(
                f"{key}.overflow_mm: this is a height z, and it lies below the tank's top at {top:g}"
            )
        overflow = (
            top + _OVERFLOW
            if table.overflow_mm is None and table.kind == "tank"
            else table.overflow_mm
        )
        crosses = is_open_to_mirror(self.section, shape)
        outline = tuple(self.points[point] for point in route)
        return Tank(
            name,
            outline,
            table.density_kg_m3,
            top,
            bottom + table.fill * (top - bottom),
            overflow,
            crosses,
        )
