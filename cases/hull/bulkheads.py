"""The fields and spans of a transverse bulkhead. Points are y and z.

It is held along the shell, and along every inner panel that is itself held at both edges. Its
stringers hold its upright members. A door has posts beside it, which are upright members like the
stiffeners, and sills above and below it, which span between the posts and hold what the door cuts.
An edge that nothing holds is free.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from hullproof.cases.hull.fittings import Bulkhead, Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import DOORS, Group, Kind
from hullproof.cases.hull.panel import MIRROR, Point
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.spaces import FAR, chords
from hullproof.cases.hull.spans import CANTILEVER
from hullproof.cases.hull.topology import topology_of
from hullproof.cases.materials.buckling import OUTSTAND
from hullproof.fem.arrays import Array, Mask

AS_SHELL = "side"  # the role in which a rule set sees only a bulkhead's parts that are in the open
SNAP = 0.01  # mm: the grid on which lines are joined

_PAST_THE_ENDS = np.array([-2 * SNAP, 2 * SNAP])
_LEAST_FIELD = 100  # mm²
_SHORTEST_SPAN = 10  # mm
_LEAST_FREE_EDGE = 10  # mm


class BulkheadSet(NamedTuple):
    """Where a group of members stands: at y if they are upright, and at z if they are `level`."""

    group: str
    level: bool
    at_doors: bool
    positions: tuple[float, ...]


class BulkheadSpan(NamedTuple):
    """One span of a member. One across the centre plane starts below 0.

    Attributes:
        strip: from and to of the plating that it carries, across its length.
        is_cantilever: whether an end of it is free.
        slants: the true size of each mm along it and across it, on a raked transom.
    """

    position: float
    start: float
    end: float
    strip: Extent
    is_cantilever: bool
    slants: tuple[float, float]

    @property
    def length(self) -> float:
        """That of the clamped span which bends as much."""
        return (self.end - self.start) * self.slants[0] * (CANTILEVER if self.is_cantilever else 1)

    @property
    def breadth(self) -> float:
        return (self.strip[1] - self.strip[0]) * self.slants[1]


def upright_line(y: float) -> LineString:
    return LineString([(y, -FAR), (y, FAR)])


def on_both_sides(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.union_all([shape, shapely.transform(shape, lambda points: points * MIRROR)])


def pieces_within(outline: Polygon, lines: Sequence[shapely.Geometry]) -> list[Polygon]:
    """Return the pieces into which lines cut an outline."""
    joined = shapely.union_all([outline.boundary, *lines], grid_size=SNAP)
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(joined)))
    return [piece for piece in pieces if outline.contains(piece.representative_point())]


def fields_within(outline: Polygon, lines: Sequence[LineString]) -> list[Polygon]:
    """Return the fields on the side y >= 0. One that crosses the centre plane is whole."""
    pieces = pieces_within(on_both_sides(outline), [on_both_sides(line) for line in lines])
    fields = [p for p in pieces if p.area > _LEAST_FIELD and p.bounds[2] > SMALLEST]
    return sorted(fields, key=lambda field: (round(field.bounds[0]), field.bounds[1]))


@dataclass(frozen=True)
class BulkheadFraming:
    """A bulkhead with its members in place. `held` has the straight pieces of what holds it."""

    bulkhead: Bulkhead
    held: tuple[tuple[Point, Point], ...]
    sets: tuple[BulkheadSet, ...]

    def set_of(self, group: str) -> BulkheadSet:
        return next(each for each in self.sets if each.group == group)

    def positions(self, *, level: bool, at_doors: bool | None = None) -> list[float]:
        """Return those of the level or of the upright members: of all, or only at or off doors."""
        chosen = (s for s in self.sets if s.level == level and at_doors in (None, s.at_doors))
        return [at for each in chosen for at in each.positions]

    @cached_property
    def holding_lines(self) -> list[LineString]:
        return [LineString(ends) for ends in self.held]

    @cached_property
    def doorways(self) -> list[Polygon]:
        return [shapely.box(y[0], z[0], y[1], z[1]) for y, z in self.bulkhead.doors]

    @cached_property
    def plate(self) -> Polygon:
        """The side y >= 0, less its doors."""
        outline = Polygon(self.bulkhead.outline)
        return outline.difference(shapely.union_all(self.doorways)) if self.doorways else outline

    @cached_property
    def _room(self) -> Polygon:
        """All that a member may stand on, over both sides. In a hull that includes the edges."""
        whole = on_both_sides(self.plate)
        return whole.buffer(SNAP, join_style="mitre") if self.bulkhead.name else whole

    def stretches(self, members: BulkheadSet, position: float) -> list[Extent]:
        """Return from and to of each unbroken piece of one member, over both sides."""
        if not (members.level and members.at_doors):
            return chords(self._room, int(members.level), position)
        beside = [y for y, z in self.bulkhead.doors if position in z]
        return [(low or -high, high) for low, high in beside]

    def lines_of(self, members: BulkheadSet, position: float) -> list[LineString]:
        """Return the pieces of one member as lines. Each reaches just past its ends."""
        ends = np.reshape(self.stretches(members, position), (-1, 2)) + _PAST_THE_ENDS
        places = np.stack([np.full_like(ends, position), ends], axis=-1)
        return [LineString(line[:, ::-1] if members.level else line) for line in places]

    @cached_property
    def member_lines(self) -> list[LineString]:
        each = (self.lines_of(members, at) for members in self.sets for at in members.positions)
        return [line for lines in each for line in lines]

    @cached_property
    def fields(self) -> list[Polygon]:
        """The plate fields, in the order of their numbers."""
        return fields_within(self.plate, self.member_lines + self.holding_lines)

    @cached_property
    def _supported(self) -> shapely.Geometry:
        """What lies on a panel that holds, over both sides."""
        return on_both_sides(shapely.union_all(self.holding_lines)).buffer(SMALLEST)

    @cached_property
    def unheld_edges(self) -> shapely.Geometry:
        """Those of the outline and the doors, on the side y >= 0, along which no panel lies."""
        edges = on_both_sides(self.plate).boundary.difference(self._supported)
        return edges.intersection(shapely.box(0, -FAR, FAR, FAR))

    @cached_property
    def free_edges(self) -> shapely.Geometry:
        """Those that no member stiffens either."""
        return self.unheld_edges.difference(shapely.union_all(self.member_lines).buffer(SMALLEST))

    @cached_property
    def bounds(self) -> Array:
        """(fields, 2, 2) from and to, in y and in z."""
        return np.array([field.bounds for field in self.fields]).reshape(-1, 2, 2).swapaxes(1, 2)

    @cached_property
    def are_free(self) -> Mask:
        """(fields, 2) whether each ends at a free edge, in y and in z."""
        found = np.zeros((len(self.fields), 2), dtype=bool)
        for number, field in enumerate(self.fields):
            edges = shapely.get_parts(self.free_edges.intersection(field.buffer(2 * SNAP)))
            steps = (np.abs(np.diff(shapely.get_coordinates(edge), axis=0)) for edge in edges)
            found[number] = sum((step.sum(axis=0) for step in steps), np.zeros(2))[::-1] > (
                _LEAST_FREE_EDGE
            )
        return found

    @property
    def stretching(self) -> Array:
        """(fields, 2) the factors from their breadths and heights to their `sizes`."""
        return np.where(self.are_free, OUTSTAND, 1.0) * (1.0, self.bulkhead.slant)

    @cached_property
    def sizes(self) -> Array:
        """(fields, 2) the breadth and the height of the held plate that each is as weak as."""
        return np.ptp(self.bounds, axis=-1) * self.stretching

    def _edges_on(self, members: BulkheadSet) -> Mask:
        found = np.zeros(self.bounds.shape, dtype=bool)
        edges = self.bounds[:, 1] if members.level else np.abs(self.bounds[:, 0])
        for at in members.positions:
            lines = shapely.union_all(self.lines_of(members, at))
            is_beside = shapely.dwithin(self.fields, lines, SMALLEST)[:, None]
            found[:, int(members.level)] |= (np.abs(edges - at) < SMALLEST) & is_beside
        return found

    @cached_property
    def edges_on(self) -> dict[str, Mask]:
        """By group, (fields, 2, 2) which of their `bounds` lie on one of its members."""
        return {members.group: self._edges_on(members) for members in self.sets}

    def are_in_the_open(self, group: Group) -> Mask:
        """Return which spans of a set, or fields in a strake, are partly outside the hull."""
        bulkhead = self.bulkhead
        outlines = map(Polygon, (*bulkhead.open_here, *bulkhead.open_beyond))
        uncovered = on_both_sides(shapely.union_all(list(outlines)))
        if group.kind == "strake":
            _, low, high = bulkhead.strake(group.id)
            shapes = shapely.intersection(self.fields, shapely.box(-FAR, low, FAR, high))
        else:
            shapes = self.strips_of(group.id)
        return shapely.area(shapely.intersection(shapes, uncovered)) > _LEAST_FIELD

    def strips_of(self, group: str) -> list[shapely.Geometry]:
        """Return the part of the bulkhead, doors and all, that each of a group's spans carries."""
        corners = np.array(
            [((s.strip[0], s.start), (s.strip[1], s.end)) for s in self.spans[group]]
        )
        if self.set_of(group).level:
            corners = corners[..., ::-1]
        whole = on_both_sides(Polygon(self.bulkhead.outline))
        return list(shapely.intersection(shapely.box(*corners.reshape(-1, 4).T), whole))

    def _strip(self, members: BulkheadSet, position: float) -> Extent:
        """Return what a member carries: halfway to the next of its kind, or to the edge."""
        _, bottom, breadth, top = Polygon(self.bulkhead.outline).bounds
        if members.level:
            places = self.positions(level=True, at_doors=None if members.at_doors else False)
            lines = np.unique([bottom, top, *places])
        else:
            places = self.positions(level=False)
            if members.at_doors:  # a post carries the stiffeners that its door cuts
                doors = [(y[0] or -y[1], y[1]) for y, _ in self.bulkhead.doors]
                places = [y for y in places if not any(low < y < high for low, high in doors)]
            lines = np.unique([-breadth, breadth, position, *places, *np.negative(places)])
        line = int(np.searchsorted(lines, position))
        before = lines[max(line - 1, 0)]
        after = lines[min(line + 1, len(lines) - 1)]
        return float(before + position) / 2, float(position + after) / 2

    def _spans_at(self, members: BulkheadSet, position: float) -> list[BulkheadSpan]:
        """Return those of one member, between the panels and the stringers that it crosses."""
        level = members.level
        line = LineString([(-FAR, position), (FAR, position)]) if level else upright_line(position)
        supports = [] if level else self.positions(level=True, at_doors=False)
        for holding in self.holding_lines:
            crossing = line.intersection(on_both_sides(holding))
            supports += shapely.get_coordinates(crossing)[:, int(not level)].tolist()
        ends: list[Extent] = []
        for start, end in self.stretches(members, position):
            inside = (at for at in supports if start + _SHORTEST_SPAN < at < end - _SHORTEST_SPAN)
            ends += pairwise(sorted({start, end, *(round(at, 3) for at in inside)}))
        strip = self._strip(members, position)
        slants = (1.0, self.bulkhead.slant) if level else (self.bulkhead.slant, 1.0)
        return [
            BulkheadSpan(position, *each, strip, self._ends_free(members, position, each), slants)
            for each in ends
            if each[1] > SMALLEST or not level
        ]

    def _ends_free(self, members: BulkheadSet, position: float, ends: Extent) -> bool:
        """Return whether a span ends at an edge where no panel or member holds it."""
        if not self.bulkhead.name or (members.level and members.at_doors):
            return False
        carriers = np.array([] if members.level else self.positions(level=True))
        for end in ends:
            place = shapely.Point((abs(end), position) if members.level else (position, end))
            is_carried = (np.abs(carriers - end) < SMALLEST).any()
            if not is_carried and self.unheld_edges.dwithin(place, SMALLEST / 2):
                return True
        return False

    @cached_property
    def spans(self) -> dict[str, list[BulkheadSpan]]:
        """Those of each group, member by member."""
        return {
            members.group: [s for at in members.positions for s in self._spans_at(members, at)]
            for members in self.sets
        }

    def length_of(self, members: BulkheadSet) -> float:
        """Return that of all a set's members, over both sides."""
        total = 0.0
        for at in members.positions:
            for start, end in self.stretches(members, at):
                is_paired = start > 0 and members.at_doors if members.level else at > 0
                total += (end - start) * (2 if is_paired else 1)
        return total if members.level else total * self.bulkhead.slant


def anchored_pieces(section: Section) -> list[tuple[Point, Point]]:
    """Return the straight pieces of those panels that lead to no free edge."""
    anchored = topology_of(section).anchored
    pieces = ((p.name, *each) for p in section.panels for each in enumerate(pairwise(p.points)))
    return [ends for name, index, ends in pieces if (name, index) in anchored]


def set_of(group: Group) -> BulkheadSet:
    return BulkheadSet(group.id, group.kind == "stringers", group.at == DOORS, group.positions)


framed = lru_cache(maxsize=512)(BulkheadFraming)


def framing_of(layout: Layout, part: str) -> BulkheadFraming:
    """Return the bulkhead whose groups have this `part`, with the layout's members on it."""
    bulkhead = layout.fittings.bulkhead_with(part)
    held = bulkhead.held if bulkhead.name else tuple(anchored_pieces(layout.section))
    sets = layout.on_bulkhead(part, "stiffeners", "stringers")
    return framed(bulkhead, held, tuple(map(set_of, sets)))


def set_positions(layout: Layout, part: str, kind: Kind) -> list[float]:
    """Return y of a bulkhead's upright members, or z of its level ones."""
    return [at for group in layout.on_bulkhead(part, kind) for at in group.positions]
