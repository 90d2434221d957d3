"""From the tables of pillars, floors, bulkheads, openings and tanks to their places and groups."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import shapely
from shapely import LineString, Polygon

from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.fitting_schema import (
    AT_THE_EDGE,
    BulkheadTable,
    FloorTable,
    OpeningTable,
    PillarTable,
    TankTable,
)
from hullproof.cases.files.resolve_bulkheads import BulkheadResolver, hull_bulkheads
from hullproof.cases.files.resolve_materials import metal_of
from hullproof.cases.files.resolve_reach import limits_of, require_on_its_panel
from hullproof.cases.files.resolve_scantlings import (
    WRONG_MAKE,
    layup_of,
    stiffening_of,
)
from hullproof.cases.files.schema import CaseFile, CompartmentFile
from hullproof.cases.hull.fittings import (
    OVERFLOW,
    Bulkhead,
    Extent,
    Fittings,
    Floor,
    Hole,
    Opening,
    Pillar,
    Tank,
)
from hullproof.cases.hull.layout import even_positions
from hullproof.cases.hull.members import BULKHEADS, Connections, Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.reach import has_room_at, inside
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.spaces import bulkhead_outline, is_open_to_mirror, trace
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.profiles import parse_profile
from hullproof.cases.materials.scantlings import Plating

_LEAST_OPENING = 50  # mm
_CLEARANCE = 10  # mm: round a hole in a floor


def fittings_of(file: CaseFile, section: Section) -> tuple[Fittings, list[Group]]:
    """Return where each fitting lies, and the groups that give their scantlings."""
    resolver = _Resolver(file, section)
    stiffened = file.bulkheads if file.bulkheads and file.bulkheads.strakes else None
    of_hull = hull_bulkheads(file) if isinstance(file, CompartmentFile) else ()
    fittings = Fittings(
        pillars=tuple(resolver.pillar(*entry) for entry in file.pillars.items()),
        floors=tuple(resolver.floor(*entry) for entry in file.floors.items()),
        bulkheads=(
            (resolver.bulkhead(stiffened),)
            if stiffened
            else tuple(map(resolver.with_groups, of_hull))
        ),
        openings=tuple(resolver.opening(*entry) for entry in file.openings.items()),
        tanks=tuple(resolver.tank(*entry) for entry in file.tanks.items()),
    )
    for one, other in combinations(fittings.openings, 2):
        if one.panel == other.panel and _meet(one.x, other.x) and _meet(one.girth, other.girth):
            raise CaseError(f"openings.{other.name}: it meets opening '{one.name}'")
    for tank, beside in combinations(fittings.tanks, 2):
        if Polygon(tank.outline).intersection(Polygon(beside.outline)).area > 1:
            raise CaseError(f"tanks.{beside.name}.points: it overlaps '{tank.name}'")
    return fittings, resolver.groups


def _meet(one: Extent, other: Extent) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def _least_gap(start: float, places: Sequence[float], end: float) -> float:
    return min(high - low for low, high in pairwise([start, *places, end]))


def _require_clear_holes(floor: Floor, section: Section, key: str) -> None:
    """Refuse a hole that meets an edge, a panel or another hole of a floor in this section."""
    left = Polygon(floor.on(section).outline)
    for number, hole in enumerate(floor.holes, 1):
        room = shapely.Point(hole.y, hole.z).buffer(hole.diameter / 2 + _CLEARANCE)
        crossed = any(room.intersects(LineString(panel.points)) for panel in section.panels)
        if crossed or not left.contains(room):
            raise CaseError(
                f"{key}.holes[{number}]: it is not clear of the floor's edges, panels "
                "and other holes"
            )
        left = left.difference(room)


def _snapped(girth: float, panel: Panel) -> float:
    if girth < AT_THE_EDGE:
        return 0.0
    return panel.width if girth > panel.width - AT_THE_EDGE else girth


class _Resolver:
    """Each public method returns the place of one part, and adds its groups to `groups`."""

    def __init__(self, file: CaseFile, section: Section) -> None:
        self.file = file
        self.section = section
        self.length = file.module.length_mm
        self.groups: list[Group] = []

    def _require_points(self, names: Sequence[str], key: str) -> None:
        for name in names:
            require_known(name, self.file.points, f"{key}.points", "point")
            if name not in self.section.points:
                raise CaseError(f"{key}.points: no panel passes through '{name}'")

    def _route(self, names: Sequence[str], key: str, *, closed: bool) -> tuple[str, ...]:
        """Return the names of all the points round an outline."""
        self._require_points(names, key)
        with blame(f"{key}.points"):
            return trace(self.section, names, closed=closed)

    def _stations(self, table: PillarTable | FloorTable, key: str) -> tuple[float, ...]:
        """Return each x within any `x_mm` at which all its points are on plating, and apart."""
        limits = limits_of(table.x_mm, self.length, key)
        wanted = inside(self._written_stations(table, key), limits)
        return tuple(x for x in wanted if has_room_at(self.section, table.points, x / self.length))

    def _written_stations(self, table: PillarTable | FloorTable, key: str) -> tuple[float, ...]:
        if table.at_mm is None:
            return even_positions(table.count or 0, self.length)
        stations = tuple(sorted(table.at_mm))
        if _least_gap(0, stations, self.length) < SMALLEST:
            raise CaseError(
                f"{key}.at_mm: give different places inside the module's {self.length:g} mm"
            )
        return stations

    def pillar(self, name: str, table: PillarTable) -> Pillar:
        """Return a row of pillars, whose lower point is their foot."""
        key = f"pillars.{name}"
        self._require_points(table.points, key)
        points = self.section.points
        foot, head = sorted(table.points, key=lambda point: points[point][1])
        if foot == head:
            raise CaseError(f"{key}.points: give two different points")
        metal = metal_of(self.file, table.material, key)
        with blame(f"{key}.profile"):
            profile = parse_profile(table.profile, metal)
        follows_frames = table.count is None and table.at_mm is None
        pillar = Pillar(
            f"{name}/pillars", (foot, head), (points[foot], points[head]), follows_frames
        )
        group = Group(
            id=pillar.group,
            kind="pillars",
            scantling=profile,
            positions=self._stations(table, key),
            fixed=table.fixed,
            amount=pillar.length * pillar.copies,
            x=limits_of(table.x_mm, self.length, key),
            part=name,
            connections=Connections(seats=table.connections.seats_mm if table.connections else 0.0),
        )
        self.groups.append(group)
        return pillar

    def _floor_plate(self, table: FloorTable, key: str) -> Plating:
        if table.thickness_mm is not None:
            return Plate(table.thickness_mm, metal_of(self.file, table.material, key))
        if table.material is not None:
            raise CaseError(f"{key}.material: this names a metal, but the plating is a lay-up")
        return layup_of(self.file, table.plating or "", key)

    def floor(self, name: str, table: FloorTable) -> Floor:
        """Return a set of floors, whose outline may have a free edge."""
        key = f"floors.{name}"
        if table.count is None and table.at_mm is None:
            raise CaseError(f"{key}: give either count or at_mm")
        route = self._route(table.points, key, closed=False)
        holes = tuple(Hole(*hole.centre_mm, hole.diameter_mm) for hole in table.holes)
        floor = Floor(f"{name}/floors", route, (), holes).on(self.section)
        _require_clear_holes(floor, self.section, key)
        plate = self._floor_plate(table, key)
        collars = bool(table.connections and table.connections.collars)
        if collars and plate.make != "metal":
            raise CaseError(f"{key}.connections.collars: only metal has slots; leave it out")
        stations = self._stations(table, key)
        if self.section.lofted:
            for x in stations:
                _require_clear_holes(floor, self.section.cut(x / self.length), key)
        group = Group(
            id=floor.group,
            kind="floors",
            scantling=plate,
            positions=stations,
            fixed=table.fixed,
            amount=2 * floor.area,
            part=name,
            connections=Connections(collars=collars),
        )
        self.groups.append(group)
        return floor

    def bulkhead(self, table: BulkheadTable) -> Bulkhead:
        """Return the stiffened bulkhead, which fills the section unless it has points."""
        route = self._route(table.points, BULKHEADS, closed=True) if table.points else ()
        with blame(BULKHEADS):
            outline = bulkhead_outline(self.section, route)
        bare = Bulkhead(table.role, route, outline, ())
        return self.with_groups(BulkheadResolver(self.file, table, bare, BULKHEADS))

    def with_groups(self, resolver: BulkheadResolver) -> Bulkhead:
        self.groups += resolver.groups()
        return resolver.bulkhead

    def opening(self, name: str, table: OpeningTable) -> Opening:
        """Return an opening, which lies inside the module's length."""
        key = f"openings.{name}"
        require_known(table.panel, self.file.panels, f"{key}.panel", "panel")
        panel = self.section.panel(table.panel)
        aft, forward = table.x_mm
        low, high = table.girth_mm
        if min(forward - aft, high - low) < _LEAST_OPENING:
            raise CaseError(
                f"{key}: an opening must be at least {_LEAST_OPENING} mm each way; "
                "leave smaller ones out"
            )
        require_on_its_panel(self.file, panel, table.x_mm, key)
        if isinstance(self.file, CompartmentFile):  # it may end at a bulkhead
            aft = 0.0 if aft < AT_THE_EDGE else aft
            forward = self.length if forward > self.length - AT_THE_EDGE else forward
        elif aft < SMALLEST or forward > self.length - SMALLEST:
            raise CaseError(f"{key}.x_mm: it must end inside the module's {self.length:g} mm")
        if low >= panel.width or high > panel.width + AT_THE_EDGE:
            raise CaseError(
                f"{key}.girth_mm: panel '{panel.name}' is only {panel.width:.0f} mm wide"
            )
        girth = (_snapped(low, panel), _snapped(high, panel))
        coaming = f"{name}/coaming" if table.coaming else None
        opening = Opening(name, panel.name, (aft, forward), girth, coaming)
        if coaming:
            self.groups.append(self._coaming(coaming, opening, table))
        return opening

    def _coaming(self, group: str, opening: Opening, table: OpeningTable) -> Group:
        """Return the coaming round an opening. It has no side on the centreline."""
        assert table.coaming is not None
        key = f"openings.{opening.name}"
        panel = self.section.panel(opening.panel)
        of_panel = self.file.panels[panel.name]
        if isinstance(of_panel.plating, str) == isinstance(table.coaming, str):
            raise CaseError(f"{key}.coaming: {WRONG_MAKE}")
        sides = (panel.slant(at, self.length, opening.x) for at in opening.coamed_girths(panel))
        along = float(sum(sides)) * (opening.x[1] - opening.x[0])
        ends = [x / self.length for x in opening.coamed_ends(self.length)]
        across = panel.between(ends, *opening.girth).sum()
        return Group(
            id=group,
            kind="coaming",
            scantling=stiffening_of(self.file, table.coaming, of_panel.material, key, "coaming"),
            panel=panel.name,
            fixed=table.fixed,
            amount=panel.copies * (along + float(across)),
            part=opening.name,
        )

    def tank(self, name: str, table: TankTable) -> Tank:
        """Return a tank or a hold. In a loft, its top and bottom are the extremes of both ends."""
        key = f"tanks.{name}"
        if limits_of(table.x_mm, self.length, key):
            raise CaseError(
                f"{key}.x_mm: a tank runs from one bulkhead to the next; "
                "put a bulkhead at each of its ends"
            )
        route = self._route(table.points, key, closed=True)
        for stretch in self.section.stretches:
            with blame(f"{key}.points: a panel round it ends between two bulkheads"):
                if not set(route) <= stretch.points.keys():
                    raise CaseError("it is open there")
                trace(stretch, table.points, closed=True)
        outline = tuple(self.section.points[point] for point in route)
        shape = Polygon(outline)
        for panel in self.section.panels:
            leaks = panel.role == "girder" and not panel.on_centreline
            if leaks and shape.exterior.intersection(LineString(panel.points)).length > SMALLEST:
                raise CaseError(
                    f"{key}.points: it is open: '{panel.name}' is a girder, which is not tight; "
                    "make it a longitudinal-bulkhead"
                )
        cuts = [self.section.cut(run).points for run in self.section.panels[0].runs]
        heights = [points[point][1] for points in cuts for point in route]
        bottom = min(heights)
        top = max(heights)
        overflow = table.overflow_mm
        if overflow is None and table.kind == "tank":
            overflow = top + OVERFLOW
        if overflow is not None and overflow < top:
            raise CaseError(
                f"{key}.overflow_mm: this is a height z, "
                f"and it lies below the tank's top at {top:g}"
            )
        return Tank(
            name=name,
            point_names=route,
            outline=outline,
            density=table.density_kg_m3,
            top=top,
            level=bottom + table.fill * (top - bottom),
            overflow=overflow,
            crosses=is_open_to_mirror(self.section, shape),
        )
