"""A design resolved into plate fields and stiffeners with stable ids.

Rules, mass, mesh and results all read this one description. Members that share a scantling form a
group (``bottom/frames``), which is what a search changes; each member has an id of its own
(``bottom/frame/2``). Members are numbered from aft, and then along the panel's girth.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from hullproof.cases.hull.fittings import Fittings
from hullproof.cases.hull.section import Edge, Section
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.scantlings import Hat, Scantling, tabulate
from hullproof.fem.arrays import Array

Kind = Literal[
    "plating", "strip", "frames", "longitudinals", "girder",
    "brackets", "pillars", "floors", "coaming",
    "strake", "stiffeners", "stringers",  # of the bulkheads
]  # fmt: skip

SMALLEST = 1.0  # mm: points or stiffeners closer than this are in one place
BULKHEADS = "bulkheads"  # where a strip lies that is not along a point


@dataclass(frozen=True)
class Group:
    """Members of one scantling. With no scantling or no positions it is an empty place that a search may fill."""

    id: str
    kind: Kind
    scantling: Scantling | None
    panel: str = ""  # a girder belongs to no panel
    at: str = ""  # the point of a girder or a strip, or BULKHEADS
    role: str = ""  # of a girder
    positions: tuple[float, ...] = ()  # x of frames, girth of longitudinals
    evenly_spaced: bool = True
    fixed: bool = False
    amount: float | None = (
        None  # of a fitting: its area, length or number over both sides, at one station
    )
    holes: tuple[float, float] | None = None  # diameter and spacing of lightening holes in the web
    skipped: int = 0  # places of an even set that an earlier set on its panel holds

    @property
    def count(self) -> int:
        """As the case file gives it."""
        return len(self.positions) + self.skipped

    @property
    def is_set(self) -> bool:
        return self.kind in ("frames", "longitudinals")

    @property
    def is_stiffener(self) -> bool:
        """Whether its members stand on the shell."""
        return self.is_set or self.kind == "girder"

    @property
    def placed(self) -> bool:
        """Whether there is anywhere for a scantling to go."""
        return bool(self.positions) or not self.is_set

    @property
    def present(self) -> bool:
        return self.placed and self.scantling is not None


@dataclass(frozen=True)
class Stiffener:
    """A frame across a panel, or a longitudinal or girder along the module."""

    id: str
    group: str
    kind: Kind
    panel: str  # for a girder, the first panel on its point
    position: float  # x of a frame, otherwise girth


@dataclass(frozen=True)
class PlateField:
    """Plating between stiffeners, panel edges and bulkheads."""

    id: str
    panel: str
    x: tuple[float, float]
    girth: tuple[float, float]
    ends: tuple[str | None, str | None]  # the groups of the frames aft and forward
    sides: tuple[
        str | None, str | None
    ]  # the groups of the members at the lesser and the greater girth


@dataclass(frozen=True)
class Layout:
    """A module and its scantlings."""

    section: Section
    length: float
    groups: tuple[Group, ...]
    fittings: Fittings = field(default_factory=Fittings)

    @cached_property
    def _by_id(self) -> dict[str, Group]:
        return {group.id: group for group in self.groups}

    def __getitem__(self, group: str) -> Group:
        return self._by_id[group]

    def on_panel(self, panel: str, kind: Kind) -> list[Group]:
        """The panel's groups of one kind, leaving out sets without members."""
        return [
            group
            for group in self.groups
            if group.panel == panel and group.kind == kind and group.placed
        ]

    def girder_at(self, point: str) -> Group | None:
        return next(
            (group for group in self.groups if group.kind == "girder" and group.at == point), None
        )

    def strip_edge(self, strip: Group) -> Edge:
        """The edge along which a strip lies, if it is not at the bulkheads."""
        return next(
            edge for edge in self.section.edges_at(strip.at) if edge.panel.name == strip.panel
        )

    def half_width(self, group: str | None) -> float:
        """From a member's centre line to the face at which the plating beside it is supported."""
        scantling = self[group].scantling if group else None
        return scantling.width / 2 if isinstance(scantling, Hat) else 0.0

    def plating_thickness(self, panel: str) -> float:
        return float(tabulate(self[plating_id(panel)].scantling)["thickness"][0])

    def standing_direction(self, member: Stiffener) -> Array:
        """y and z of the direction from a longitudinal's or a girder's base to its top."""
        if member.kind == "girder":
            return self.section.inward_at(self[member.group].at)
        return self.section.panel(member.panel).inward(member.position)

    def extent(self, group: Group) -> float:
        """The distance over which a set is spread."""
        return self.length if group.kind == "frames" else self.section.panel(group.panel).width

    def quantity(self, group: Group) -> float:
        """What the scantling's unit mass is multiplied by: an area or a length, over both sides."""
        if group.kind == "brackets":
            return (group.amount or 0) * len(self[group.id.removesuffix("/brackets")].positions)
        if group.amount is not None:
            return group.amount * (
                len(group.positions) if group.kind in ("pillars", "floors") else 1
            )
        if self.section.lofted:
            return self._lofted_quantity(group)
        if group.kind == "girder":
            return self.length * (1 if self.section.edges_at(group.at)[0].on_centreline else 2)
        panel, openings = self.section.panel(group.panel), self.fittings.openings_in(group.panel)
        if group.kind == "plating":
            cut = sum((o.x[1] - o.x[0]) * (o.girth[1] - o.girth[0]) for o in openings)
            return panel.copies * (panel.width * self.length - cut)
        if group.kind == "strip":
            return panel.copies * (2 * panel.width if group.at == BULKHEADS else self.length)
        cut = sum(
            opening.cuts(group.kind, position)
            for opening in openings
            for position in group.positions
        )
        return panel.copies * (
            len(group.positions) * (panel.width if group.kind == "frames" else self.length) - cut
        )

    def _lofted_quantity(self, group: Group) -> float:
        """A strip's width is that at mid-length, and it is taken to taper and to slope as its whole panel does."""
        if group.kind == "girder":
            edge = self.section.edges_at(group.at)[0]
            return float(
                self.length
                * edge.panel.slant(edge.girth, self.length)
                * (1 if edge.on_centreline else 2)
            )
        panel, places = self.section.panel(group.panel), np.array(group.positions)
        if group.kind == "frames":
            return float(2 * panel.between(places / self.length, 0, panel.width).sum())
        if group.kind == "longitudinals":
            return float(2 * self.length * panel.slant(places, self.length).sum())
        per_width = {
            "plating": 1.0,
            "strip": 2 / self.length if group.at == BULKHEADS else 1 / panel.width,
        }
        return 2 * panel.area(self.length) * per_width[group.kind]

    def lines(self, panel: str, kind: Kind) -> list[tuple[float, str]]:
        """Position and group of each of the panel's frames or longitudinals, in order."""
        return sorted(
            (position, group.id)
            for group in self.on_panel(panel, kind)
            for position in group.positions
        )

    @cached_property
    def stiffeners(self) -> tuple[Stiffener, ...]:
        members = []
        kinds: tuple[Kind, ...] = ("frames", "longitudinals")
        for panel in self.section.panels:
            for kind in kinds:
                for number, (position, group_id) in enumerate(self.lines(panel.name, kind), 1):
                    members.append(
                        Stiffener(
                            f"{panel.name}/{kind[:-1]}/{number}",
                            group_id,
                            kind,
                            panel.name,
                            position,
                        )
                    )
        for group in self.groups:
            if group.kind == "girder":
                edge = self.section.edges_at(group.at)[0]
                members.append(
                    Stiffener(f"{group.id}/1", group.id, "girder", edge.panel.name, edge.girth)
                )
        return tuple(members)

    @cached_property
    def fields(self) -> tuple[PlateField, ...]:
        fields = []
        for panel in self.section.panels:
            girders = (self.girder_at(panel.point_names[end]) for end in (0, -1))
            first, last = (girder.id if girder else None for girder in girders)
            along = [(0.0, None), *self.lines(panel.name, "frames"), (self.length, None)]
            across = [(0.0, first), *self.lines(panel.name, "longitudinals"), (panel.width, last)]
            bays = [(bay, row) for bay in pairwise(along) for row in pairwise(across)]
            for number, (((x0, aft), (x1, forward)), ((s0, low), (s1, high))) in enumerate(bays, 1):
                name = f"{panel.name}/plate/{number}"
                fields.append(
                    PlateField(name, panel.name, (x0, x1), (s0, s1), (aft, forward), (low, high))
                )
        return tuple(fields)

    def with_scantlings(self, scantlings: Mapping[str, Scantling | None]) -> "Layout":
        groups = (
            replace(g, scantling=scantlings[g.id]) if g.id in scantlings else g for g in self.groups
        )
        return replace(self, groups=tuple(groups))

    def with_counts(self, counts: Mapping[str, int]) -> "Layout":
        groups = (
            replace(g, positions=even_positions(counts[g.id], self.extent(g)), skipped=0)
            if g.id in counts
            else g
            for g in self.groups
        )
        return replace(self, groups=tuple(groups)).arranged()

    def arranged(self) -> "Layout":
        """With each even set on metal plating giving way to the sets before it, and pillars put at the frames."""
        if not any(isinstance(group.scantling, Plate) for group in self.groups):
            return self
        groups, taken = {}, dict[tuple[str, str], list[float]]()
        for group in self.groups:
            groups[group.id] = group
            if group.is_set:
                held = taken.setdefault((group.panel, group.kind), [])
                if group.evenly_spaced and (held or group.skipped):
                    places = even_positions(group.count, self.extent(group))
                    free = tuple(place for place in places if not among(place, held))
                    groups[group.id] = replace(
                        group, positions=free, skipped=len(places) - len(free)
                    )
                held += groups[group.id].positions
        for pillar in self.fittings.pillars:
            if pillar.follows_frames:
                foot, head = (
                    [
                        x
                        for p in self.section.panels
                        if end in p.point_names
                        for x in taken.get((p.name, "frames"), ())
                    ]
                    for end in pillar.points
                )
                stations = {round(x): x for x in sorted(head) if among(x, foot)}
                groups[pillar.group] = replace(
                    groups[pillar.group], positions=tuple(stations.values())
                )
        return replace(self, groups=tuple(groups.values()))


def among(place: float, places: Iterable[float]) -> bool:
    return any(abs(place - other) < SMALLEST for other in places)


def plating_id(panel: str) -> str:
    return f"{panel}/plating"


def even_positions(count: int, extent: float) -> tuple[float, ...]:
    """n stiffeners make n + 1 equal spaces."""
    return tuple(extent * number / (count + 1) for number in range(1, count + 1))
