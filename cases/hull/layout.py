"""A design resolved into compartments, and groups of members with stable ids.

Rules, mass, mesh and results all read this one description.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from hullproof.cases.hull.amounts import with_upright_ends
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.fittings import Extent, Fittings, Pillar
from hullproof.cases.hull.inserts import reinforced
from hullproof.cases.hull.members import (
    BULKHEADS,
    LOCAL_KINDS,
    SET_KINDS,
    Connections,
    Group,
    Kind,
    PlateField,
    Stiffener,
    in_hull,
    member_id,
    plating_id,
)
from hullproof.cases.hull.panel import MassPoints, Panel
from hullproof.cases.hull.parting import fields_on
from hullproof.cases.hull.reach import (
    carried_on,
    covers,
    has_room_at,
    inside,
    with_room_for_a_frame,
)
from hullproof.cases.hull.section import SMALLEST, Edge, Section
from hullproof.cases.hull.trimming import lost_members, lost_plating
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.scantlings import Plating, Scantling, metal_in, tabulate
from hullproof.fem.arrays import Array

_NUMBERED_FITTINGS: tuple[Kind, ...] = ("pillars", "floors", "stiffeners", "stringers")


@dataclass(frozen=True)
class Layout:
    """A hull and its scantlings.

    Rules, meshes and searches take one compartment at a time, and a module has just one. A whole
    hull has such a layout for each in `parts`, and all their groups under the ids of `in_hull`.
    """

    compartments: tuple[Compartment, ...]
    groups: tuple[Group, ...]
    parts: tuple["Layout", ...] = ()

    @classmethod
    def of_hull(cls, parts: Iterable["Layout"]) -> "Layout":
        """Return the whole hull that has these compartments, from aft."""
        parts = tuple(parts)
        groups = (
            replace(group, id=in_hull(part.compartment.name, group.id))
            for part in parts
            for group in part.groups
        )
        return cls(tuple(part.compartment for part in parts), tuple(groups), parts)

    @property
    def modules(self) -> tuple["Layout", ...]:
        """The layout of each compartment: a hull's `parts`, or a module itself."""
        return self.parts or (self,)

    @cached_property
    def _homes(self) -> dict[str, tuple["Layout", Group]]:
        own = ((part, group) for part in self.parts for group in part.groups)
        return dict(zip((group.id for group in self.groups), own, strict=True))

    def home(self, group: Group) -> tuple["Layout", Group]:
        """Return the layout of a group's compartment, and the group under its id there."""
        return self._homes[group.id] if self.parts else (self, group)

    def touches(self, compartment: Compartment, member: str) -> bool:
        """Return whether a hull's member is in a compartment, or in a bulkhead at its ends."""
        owners = (compartment.name, *(f"{BULKHEADS}/{name}" for name in compartment.bounds if name))
        return member.startswith(tuple(f"{owner}/" for owner in owners))

    # These four, and all that reads them, are of one compartment. They fail on a whole hull.

    @cached_property
    def compartment(self) -> Compartment:
        assert not self.parts, "a whole hull is taken one compartment at a time"
        (only,) = self.compartments
        return only

    @property
    def section(self) -> Section:
        return self.compartment.section

    @property
    def length(self) -> float:
        return self.compartment.length

    @property
    def fittings(self) -> Fittings:
        return self.compartment.fittings

    # Looking groups up.

    @cached_property
    def _by_id(self) -> dict[str, Group]:
        return {group.id: group for group in self.groups}

    def __getitem__(self, group: str) -> Group:
        return self._by_id[group]

    def of_kind(self, *kinds: Kind) -> list[Group]:
        return [group for group in self.groups if group.kind in kinds]

    def on_panel(self, panel: str, kind: Kind) -> list[Group]:
        """Return the panel's groups of one kind, leaving out sets that have no members."""
        return [g for g in self.groups if g.panel == panel and g.kind == kind and g.placed]

    def on_bulkhead(self, part: str, *kinds: Kind) -> list[Group]:
        """Return the groups of these kinds on the bulkhead that has this `part`."""
        return [group for group in self.groups if group.part == part and group.kind in kinds]

    def girder_at(self, point: str) -> Group | None:
        """Return the girder on a point, if it runs all along. One that ends holds nothing up."""
        girder = self.any_girder_at(point)
        return girder if girder and self.runs_through(girder) else None

    def any_girder_at(self, point: str) -> Group | None:
        return next((g for g in self.groups if g.kind == "girder" and g.at == point), None)

    def brackets_of(self, frames: Group) -> Group | None:
        return next((group for group in self.groups if group.parent == frames.id), None)

    def plating(self, panel: str) -> Plating:
        return self[plating_id(panel)].plating

    def local_on(self, panel: str) -> list[Group]:
        """Return the inserts and the solid zones that a panel has."""
        return [g for g in self.of_kind(*LOCAL_KINDS) if g.panel == panel and g.present]

    def plating_in(self, local: Group) -> Plating:
        """Return a panel's plating as one insert or one solid zone makes it."""
        return reinforced(self.plating(local.panel), [local])

    def plating_thickness(self, panel: str) -> float:
        return float(tabulate(self.plating(panel))["thickness"][0])

    def metal_of(self, group: Group) -> Metal:
        """Return the metal of a group that is known to have one. An empty set has its plating's."""
        metal = metal_in(group.scantling or self.plating(group.panel))
        assert metal is not None
        return metal

    def half_width(self, group: str | None) -> float:
        """Return the distance from a stiffener's centre line to the face that holds the plating."""
        if group is None or self[group].scantling is None:
            return 0.0
        return self[group].profile.base_width / 2

    # Where groups lie.

    def panel_under(self, group: Group) -> Panel:
        """Return a group's panel. A girder's is the first at its point off the centre plane."""
        if group.panel:
            return self.section.panel(group.panel)
        panels = (edge.panel for edge in self.section.edges_at(group.at))
        return min(panels, key=lambda panel: panel.on_centreline)

    def girder_edge(self, girder: Group) -> Edge:
        """Return the edge of the longest panel on which a girder stands; of several, the first."""
        return max(
            self.section.edges_at(girder.at), key=lambda e: e.panel.laid[1] - e.panel.laid[0]
        )

    def strip_edge(self, strip: Group) -> Edge:
        """Return the edge along which a strip lies, if it is not at the bulkheads."""
        edges = self.section.edges_at(strip.at)
        return next(edge for edge in edges if edge.panel.name == strip.panel)

    def strip_girths(self, strip: Group) -> tuple[float, float]:
        """Return the girths between which a strip along an edge lies."""
        edge = self.strip_edge(strip)
        width = strip.strip.width
        return (edge.girth - width, edge.girth) if edge.last else (0.0, width)

    def carling_ends(self, carling: Group) -> Extent:
        """Return the x of a carling's ends. Each is carried on to a frame, opening or bulkhead."""
        aft, forward = carling.rectangle.x
        openings = self.fittings.openings_in(carling.panel)
        cuts = [x for o in openings if o.cuts(carling.kind, carling.positions[0]) for x in o.x]
        ends = self.section.panel(carling.panel).stretch(self.length)
        return carried_on((aft, forward), [*self.positions(carling.panel, "frames"), *cuts], ends)

    def _bounds(self, group: Group) -> Extent:
        """Return the x between which a group has a panel. A girder runs on along a stem."""
        if group.kind != "girder":
            return self.section.panel(group.panel).stretch(self.length)
        aft, forward = self.girder_edge(group).panel.laid
        return aft * self.length, forward * self.length

    def reach(self, group: Group) -> Extent:
        """Return the x at which a girder, or any group on a panel, starts and ends.

        An end is carried on to the next frame or bulkhead, or else to the end of its panel. Where
        one set of longitudinals takes over from another, both end at the nearest frame.
        """
        if group.kind == "carling":
            return self.carling_ends(group)
        bounds = self._bounds(group)
        if group.x is None or group.kind == "frames":
            return bounds
        panels = [group.panel] if group.panel else self._names_through(group.at)
        frames = [x for panel in panels for x in self.positions(panel, "frames")]
        sets = (other for other in self.on_panel(group.panel, group.kind) if other.id != group.id)
        others = [other.x for other in sets if other.x and group.is_set]
        aft, forward = group.x
        if among(aft, (other[1] for other in others)):
            aft = min(frames, key=lambda x: abs(x - aft), default=aft)
        if among(forward, (other[0] for other in others)):
            forward = min(frames, key=lambda x: abs(x - forward), default=forward)
        return carried_on((aft, forward), frames, bounds)

    def _names_through(self, point: str) -> list[str]:
        return [panel.name for panel in self.section.panels_through(point)]

    def runs_through(self, group: Group) -> bool:
        """Return whether a group is there wherever the plating beside it is."""
        if group.kind != "girder":
            return group.x is None or self.reach(group) == self._bounds(group)
        if group.x is None and not self.section.lofted:
            return True
        aft, forward = self.reach(group)
        beside = (panel.stretch(self.length) for panel in self.section.panels_through(group.at))
        return all(aft <= start and end <= forward for start, end in beside)

    def is_at(self, group: Group, x: float) -> bool:
        aft, forward = self.reach(group)
        return aft <= x <= forward

    def panel_ends(self, panel: str) -> list[float]:
        """Return each x between the bulkheads at which a panel ends or runs out."""
        ends = self.section.panel(panel).stretch(self.length)
        return [x for x in ends if 0 < x < self.length]

    def free_ends(self, panel: str) -> list[float]:
        """Return each x at which a panel has an edge that no frame and no bulkhead holds."""
        edges = (run * self.length for run in self.section.panel(panel).laid if 0 < run < 1)
        missed = [run * self.length for name, run in self.compartment.unheld if name == panel]
        return missed + [x for x in edges if not among(x, self.positions(panel, "frames"))]

    def standing_direction(self, member: Stiffener) -> Array:
        """Return y and z of the direction from a longitudinal's or a girder's base to its top."""
        if member.kind == "girder":
            return self.section.inward_at(self[member.group].at)
        return self.section.panel(member.panel).inward(member.position)

    def extent(self, group: Group) -> float:
        """Return the distance over which a set is spread."""
        return self.length if group.kind == "frames" else self.section.panel(group.panel).width

    def even_places(self, group: Group, count: int) -> tuple[float, ...]:
        """Return the positions that a set would have with so many evenly spaced members."""
        if group.kind == "longitudinals":
            return self.section.panel(group.panel).even_girths(count)
        return even_positions(count, self.extent(group))

    def lines(self, panel: str, kind: Kind) -> list[tuple[float, str]]:
        """Return the position and group of a panel's frames or longitudinals, in order."""
        groups = self.on_panel(panel, kind)
        return sorted((position, group.id) for group in groups for position in group.positions)

    def positions(self, panel: str, kind: Kind) -> list[float]:
        """Return the positions of a panel's frames or longitudinals, in order."""
        return [position for position, _ in self.lines(panel, kind)]

    def longitudinals_at(self, panel: str, x: float | None = None) -> list[tuple[float, str]]:
        """Return the `lines` of the longitudinals at x; by default, of those that run through."""
        groups = self.on_panel(panel, "longitudinals")
        there = (g for g in groups if (self.runs_through(g) if x is None else self.is_at(g, x)))
        return sorted((position, group.id) for group in there for position in group.positions)

    # Single members.

    @cached_property
    def stiffeners(self) -> tuple[Stiffener, ...]:
        """Every frame and longitudinal, panel by panel, and then the girders."""
        members = []
        for panel, kind in product(self.section.panels, SET_KINDS):
            for number, (position, group) in enumerate(self.lines(panel.name, kind), 1):
                name = member_id(self[group], number)
                members.append(Stiffener(name, group, kind, panel.name, position))
        for girder in self.of_kind("girder"):
            edge = self.girder_edge(girder)
            name = member_id(girder, 1)
            members.append(Stiffener(name, girder.id, "girder", edge.panel.name, edge.girth))
        return tuple(members)

    @cached_property
    def fields(self) -> tuple[PlateField, ...]:
        """Every plate field, panel by panel."""
        return tuple(field for panel in self.section.panels for field in fields_on(self, panel))

    def least_width(self, field: PlateField) -> float:
        """Return the room between a field's sides, wherever both run. A tip does not count."""
        panel = self.section.panel(field.panel)
        return panel.narrowest(*panel.reach, *field.girth)

    def member_ids(self, group: Group, positions: Iterable[float]) -> list[str]:
        """Return the ids of a group's members nearest to these positions.

        Brackets, coamings and carlings are not told apart, and go by their group's id.
        """
        if group.is_set:
            lines = self.lines(group.panel, group.kind)
            places = [at if own == group.id or not group.x else np.inf for at, own in lines]
        elif group.of_bulkhead and group.kind in _NUMBERED_FITTINGS:
            alike = self.on_bulkhead(group.part, group.kind)
            places = sorted(at for each in alike for at in each.positions)
        elif group.kind in _NUMBERED_FITTINGS:
            places = list(group.positions)
        else:
            return [member_id(group, 1) if group.kind == "girder" else group.id for _ in positions]
        nearest = (int(np.abs(np.subtract(places, at)).argmin()) for at in positions)
        return [member_id(group, index + 1) for index in nearest]

    @cached_property
    def group_of_member(self) -> dict[str, str]:
        """The group that gives each stiffener, plate field, pillar and floor its scantling."""
        groups = {member.id: member.group for member in self.stiffeners}
        groups |= {field.id: plating_id(field.panel) for field in self.fields}
        for group in self.of_kind(*_NUMBERED_FITTINGS):
            groups |= dict.fromkeys(self.member_ids(group, group.positions), group.id)
        return groups

    # How much there is of a group.

    def quantity(self, group: Group) -> float:
        """Return what a scantling's unit mass is multiplied by, over both sides of the hull.

        That is an area of plating, a length of strip or stiffener, or a number of brackets.
        """
        whole = with_upright_ends(self, group)
        if not self.fittings.raked:
            return whole
        return whole - sum(float(piece.sizes.sum()) for piece in self.trimmed(group))

    def trimmed(self, group: Group) -> Iterator[MassPoints]:
        """Yield the area of plating, or the length of members, that each raked transom cuts off."""
        if group.kind not in ("plating", "longitudinals", "girder") or not group.present:
            return
        for transom in self.fittings.raked:
            if not self.is_at(group, transom.run * self.length):
                continue
            if group.kind == "girder":
                edge = self.girder_edge(group)
                yield lost_members(transom, self.length, edge.panel, [edge.girth], edge.copies)
                continue
            panel = self.section.panel(group.panel)
            if group.kind == "plating":
                yield lost_plating(transom, self.length, panel)
            else:
                yield lost_members(transom, self.length, panel, group.positions, panel.copies)

    # Other designs.

    def with_groups(self, groups: Iterable[Group]) -> "Layout":
        return replace(self, groups=tuple(groups))

    def with_changed(self, groups: Iterable[Group]) -> "Layout":
        """Return it with each of these in the place of the group that has its id."""
        changed = {group.id: group for group in groups}
        return self.with_groups(changed.get(group.id, group) for group in self.groups)

    def with_scantlings(self, scantlings: Mapping[str, Scantling | None]) -> "Layout":
        return self.with_groups(
            replace(group, scantling=scantlings[group.id]) if group.id in scantlings else group
            for group in self.groups
        )

    def with_connections(self, connections: Mapping[str, Connections]) -> "Layout":
        return self.with_groups(
            replace(group, connections=connections[group.id]) if group.id in connections else group
            for group in self.groups
        )

    def with_counts(self, counts: Mapping[str, int]) -> "Layout":
        """Return the design with these numbers of evenly spaced members, by group."""

        def respaced(group: Group) -> Group:
            positions = self.even_places(group, counts[group.id])
            return replace(group, positions=positions, skipped=0)

        return self.with_groups(
            respaced(g) if g.id in counts else g for g in self.groups
        ).arranged()

    def arranged(self) -> "Layout":
        """Return it with each even set giving way to earlier sets, and pillars at the frames."""
        groups = dict(self._by_id)
        taken: dict[tuple[str, str], list[float]] = defaultdict(list)
        earlier: dict[tuple[str, str], list[Group]] = defaultdict(list)
        for group in self.of_kind(*SET_KINDS):
            key = (group.panel, group.kind)
            groups[group.id] = self._placed(group, earlier[key])
            earlier[key].append(groups[group.id])
            taken[key] += groups[group.id].positions
        for pillar in self.fittings.pillars:
            if pillar.follows_frames:
                limits = groups[pillar.group].x
                framed = inside(self._stations_with_frames(pillar, taken), limits)
                stations = tuple(
                    x for x in framed if has_room_at(self.section, pillar.points, x / self.length)
                )
                groups[pillar.group] = replace(groups[pillar.group], positions=stations)
        return self.with_groups(groups.values())

    def _placed(self, group: Group, earlier: Iterable[Group]) -> Group:
        """Return a set without the members that are beyond its reach, or in another's place."""
        places = group.positions
        if group.evenly_spaced and group.skipped:
            places = self.even_places(group, group.count)
        free = places
        if group.kind == "frames":
            panel = self.section.panel(group.panel)
            free = with_room_for_a_frame(panel, self.length, inside(places, group.x))
        if group.evenly_spaced:
            beside = (g for g in earlier if g.kind == "frames" or covers(g.x, group.x))
            held = [place for other in beside for place in other.positions]
            free = tuple(place for place in free if not among(place, held))
        if free == group.positions:
            return group
        skipped = len(places) - len(free) if group.evenly_spaced else 0
        return replace(group, positions=free, skipped=skipped)

    def _stations_with_frames(
        self, pillar: Pillar, taken: Mapping[tuple[str, str], list[float]]
    ) -> tuple[float, ...]:
        """Return each x at which frames meet both the foot and the head of a pillar."""

        def frames_at(point: str) -> list[float]:
            panels = self.section.panels_through(point)
            return [x for panel in panels for x in taken[panel.name, "frames"]]

        at_foot, at_head = map(frames_at, pillar.points)
        distinct = {round(x): x for x in sorted(at_head) if among(x, at_foot)}
        return tuple(distinct.values())


def among(place: float, places: Iterable[float]) -> bool:
    return any(abs(place - other) < SMALLEST for other in places)


def even_positions(count: int, extent: float) -> tuple[float, ...]:
    """Return the places of stiffeners that make `count + 1` equal spaces."""
    return tuple(extent * number / (count + 1) for number in range(1, count + 1))
