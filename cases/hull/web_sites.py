"""The places on a set or a girder at which it is loaded, turns a corner, or is cut by a slot.

A place is given by `position`, that of the member as in its group, and by `at` along the member:
the girth on a frame, and x on any other. A girder's position is its girth on its first panel.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from math import ceil, inf, radians
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Footprint, Pillar
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group, Kind
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.reach import inside
from hullproof.cases.hull.section import SMALLEST, edges_of
from hullproof.cases.hull.supports import (
    carrying_order,
    frame_places,
    frame_supports,
    frames_at,
    support_stations,
)
from hullproof.cases.hull.topology import Arm, topology_of
from hullproof.fem.arrays import Array

LEAST_TURN = 10.0  # degrees: a frame that turns by less has no corner
IN_LINE = 0.94  # the least cosine between a pillar and a panel that continues it

_BESIDE_A_FORCE = 50.0  # mm: a member this near to a footprint takes its force
_FACING = 0.05  # the least cosine by which one direction leans towards another


class Corner(NamedTuple):
    """Where a frame meets the next one: `arm` leads into the corner, and `onward` out of it.

    Attributes:
        other: the group of the frames on `onward`.
        turn: in radians. It is 0 where the frame runs straight on, or something else stiffens it.
        shared: whether the other frames see the same corner, so that one knee serves both.
    """

    arm: Arm
    onward: Arm
    other: str
    turn: float
    shared: bool

    @property
    def closes(self) -> bool:
        """Whether the flanges lie inside the angle, so that their compression presses the web."""
        return bool(self.arm.inward @ self.onward.direction >= 0)


class WebJoint(NamedTuple):
    """A place at which a web takes a concentrated force: from a pillar, a load or a corner.

    Attributes:
        copies: how many such places the whole hull has.
        pillar: the group of the pillar that stands here.
        on_flange: whether that meets the flange, and not the far side of the plating.
        through: whether a pillar or a panel takes its load from the web's other edge.
        footprint: the written force that acts here, of which the web takes this `share`.
    """

    position: float
    at: float
    copies: int
    pillar: str = ""
    on_flange: bool = True
    through: bool = False
    footprint: Footprint | None = None
    share: float = 0.0
    corner: Corner | None = None

    @property
    def is_loaded(self) -> bool:
        """Whether its stiffeners are a seat. Otherwise they are a knee."""
        return bool(self.pillar or self.footprint)

    @property
    def roams(self) -> bool:
        """Whether its force may stand anywhere along the member, so that no seat can serve."""
        return bool(self.footprint and self.footprint.roams)

    @property
    def turn(self) -> float:
        return self.corner.turn if self.corner else 0.0


class Slots(NamedTuple):
    """Where one shallower group passes through each member, and how often in the whole hull."""

    group: str
    at: tuple[float, ...]
    number: int


class FreeLength(NamedTuple):
    """A length of each member that nothing holds, in a `span` that may run on past its ends."""

    start: float
    end: float
    span: float


class Spread(NamedTuple):
    """The places of parts along each member, and the longest gap that they leave."""

    at: tuple[float, ...]
    gap: float


@dataclass(frozen=True, eq=False)
class Sites:
    """The places of one group that is present. Each kind is found when it is first asked for."""

    layout: Layout
    group: Group

    @cached_property
    def panel(self) -> Panel:
        if self.group.kind == "girder":
            return self.layout.girder_edge(self.group).panel
        return self.layout.section.panel(self.group.panel)

    @property
    def positions(self) -> tuple[float, ...]:
        if self.group.kind == "girder":
            return (self.layout.girder_edge(self.group).girth,)
        return self.group.positions

    @property
    def copies(self) -> int:
        """How many of each member the whole hull has."""
        if self.group.kind == "girder":
            return self.layout.girder_edge(self.group).copies
        return self.panel.copies

    @property
    def members(self) -> int:
        return self.copies * len(self.positions)

    @property
    def _crossing_kind(self) -> Kind:
        return "longitudinals" if self.group.kind == "frames" else "frames"

    def places(self, position: Array, at: Array) -> Array:
        """Return (..., 3) where places lie on the plating. The arguments broadcast together."""
        is_frame = self.group.kind == "frames"
        x, girth = np.broadcast_arrays(*((position, at) if is_frame else (at, position)))
        return np.concatenate([x[..., None], self.panel.place(x / self.layout.length, girth)], -1)

    # Concentrated forces.

    @cached_property
    def joints(self) -> tuple[WebJoint, ...]:
        if self.group.kind == "frames":
            return (*self._joints_of_frames(), *self._under_forces())
        return (*self._under_pillars_of_girder(), *self._under_forces())

    def _pillars_at(self, point: str, x: float) -> list[Pillar]:
        pillars = (each for each in self.layout.fittings.pillars if point in each.points)
        return [each for each in pillars if among(x, self.layout[each.group].positions)]

    def _loaded(self, joint: WebJoint, point: str, x: float, upright: Array) -> Iterator[WebJoint]:
        """Yield the joint under each pillar, unless a panel in line with it stiffens the web."""
        pillars = self._pillars_at(point, x)
        arms = topology_of(self.layout.section).arms[point]
        for pillar in pillars:
            near, far = pillar.ends if pillar.points[0] == point else pillar.ends[::-1]
            away = np.subtract(far, near) / pillar.length
            on_flange = bool(away @ upright > 0)
            in_line = [arm for arm in arms if abs(arm.direction @ away) > IN_LINE]
            beside = (arm for arm in in_line if arm.direction @ upright > 0)
            if all(arm.panel.width < self.group.profile.height for arm in beside):
                through = len(pillars) > 1 or any(arm.panel.is_inner for arm in in_line)
                yield joint._replace(pillar=pillar.group, on_flange=on_flange, through=through)

    def _under_pillars_of_girder(self) -> Iterator[WebJoint]:
        """Yield the ends of pillars at which no frame is deeper than this girder."""
        layout = self.layout
        point = self.group.at
        rows = (layout[each.group] for each in layout.fittings.pillars if point in each.points)
        for x in dict.fromkeys(x for row in rows for x in row.positions):
            panels = layout.section.panels_through(point)
            frames = filter(None, (self._frames_on(panel.name).get(round(x)) for panel in panels))
            if all(other.profile.height <= self.group.profile.height for other in frames):
                joint = WebJoint(self.positions[0], x, self.copies)
                yield from self._loaded(joint, point, x, layout.section.inward_at(point))

    def _frames_on(self, panel: str) -> dict[int, Group]:
        """Return a panel's frames by their x."""
        if panel not in self._frames:
            sets = (group for group in self.layout.on_panel(panel, "frames") if group.present)
            self._frames[panel] = {round(x): group for group in sets for x in group.positions}
        return self._frames[panel]

    @cached_property
    def _frames(self) -> dict[str, dict[int, Group]]:
        return {}

    def _joints_of_frames(self) -> Iterator[WebJoint]:
        """Yield the corners and the ends of pillars, but for those that a deeper girder takes."""
        panel = self.panel
        propped = {point for pillar in self.layout.fittings.pillars for point in pillar.points}
        breaks = set(panel.breaks.tolist())
        for index, point in enumerate(panel.point_names):
            girth = float(panel.girths[index])
            girder = self.layout.girder_at(point)
            if girder and girder.present and girder.profile.height >= self.group.profile.height:
                continue
            if girth in breaks or point in propped:
                yield from self._joints_at(Arm(panel, index - 1 if index else 1, index), girth)

    def _joints_at(self, arm: Arm, girth: float) -> Iterator[WebJoint]:
        """Yield the joints of every frame at the tip of an arm."""
        others = topology_of(self.layout.section).beyond(arm)
        copies = 1 if arm.ends[1, 0] == 0 else 2
        corners: dict[tuple[str, ...], Corner | None] = {}
        for x in self.group.positions:
            met = (self._frames_on(other.panel.name).get(round(x)) for other in others)
            framed = tuple(group.id if group else "" for group in met)
            if framed not in corners:
                corners[framed] = _corner(arm, others, framed)
            joint = WebJoint(x, girth, copies, corner=corners[framed])
            loaded = list(self._loaded(joint, arm.tip, x, arm.inward))
            yield from loaded or ([joint] if joint.turn else [])

    def _is_past_its_ends(self, footprint: Footprint) -> bool:
        if self.group.kind == "frames" or footprint.roams:
            return False
        aft, forward = self.layout.reach(self.group)
        return footprint.x[1] <= aft or forward <= footprint.x[0]

    def _under_forces(self) -> Iterator[WebJoint]:
        """Yield each member that a written force stands on, with the share that it takes."""
        group = self.group
        panels = {self.panel.name: self.positions}
        if group.kind == "girder":
            edges = self.layout.section.edges_at(group.at)
            panels = {edge.panel.name: (edge.girth,) for edge in edges}
        for footprint in self.layout.compartment.footprints:
            if footprint.panel not in panels or self._is_past_its_ends(footprint):
                continue
            across = footprint.x if group.kind == "frames" else footprint.girth
            along = footprint.girth if group.kind == "frames" else footprint.x
            low = across[0] - _BESIDE_A_FORCE
            high = across[1] + _BESIDE_A_FORCE
            under = [at for at in panels[footprint.panel] if low <= at <= high]
            if footprint.roams:
                under = list(panels[footprint.panel])
            # On the centreline a girder takes the force of both sides, and any web a whole foot's.
            sides = self.layout.section.panel(footprint.panel).copies / self.copies
            times = max(sides, 1 / footprint.part) if footprint.part < 1 else sides
            for position in under:
                centred = (position - across[1] / 2, position + across[1] / 2)
                share = _share_of(centred if footprint.roams else across, position, under)
                yield WebJoint(
                    position=position if group.is_set else self.positions[0],
                    at=sum(along) / 2,
                    copies=self.copies,
                    on_flange=False,
                    footprint=footprint,
                    share=share * times,
                )

    # Slots.

    @cached_property
    def slots(self) -> tuple[Slots, ...]:
        """The shallower sets on its panel, and for frames the shallower girders at its edges."""
        group = self.group
        if not group.is_set:
            return ()
        layout = self.layout
        found = []
        for other in layout.on_panel(group.panel, self._crossing_kind):
            frames, along = (group, other) if group.kind == "frames" else (other, group)
            crossed = inside(frames.positions, layout.reach(along))
            number = self.copies * len(crossed) * len(along.positions)
            found.append(Slots(other.id, crossed if other is frames else other.positions, number))
        for edge in edges_of(self.panel) if group.kind == "frames" else ():
            girder = layout.any_girder_at(edge.point)
            if girder and layout.girder_edge(girder).panel.name == group.panel:
                crossed = inside(group.positions, layout.reach(girder))
                found.append(Slots(girder.id, (edge.girth,), edge.copies * len(crossed)))
        present = (each for each in found if each.number and layout[each.group].present)
        return tuple(each for each in present if self._carries(layout[each.group]))

    def _carries(self, other: Group) -> bool:
        if other.is_set:
            order = carrying_order(self.layout, self.group.panel)
            return order.index(self.group.id) < order.index(other.id)
        return other.profile.height < self.group.profile.height

    # Web stiffeners and tripping brackets.

    @cached_property
    def stretches(self) -> tuple[FreeLength, ...]:
        """Each member from one support to the next, as far as it lies on its own panel."""
        layout = self.layout
        group = self.group
        if group.kind != "frames":
            order = carrying_order(layout, group.panel) if group.is_set else ()
            held = support_stations(layout, group, order).tolist()
            return tuple(FreeLength(start, end, end - start) for start, end in pairwise(held))
        width = self.panel.width
        girths = np.unique([*self.panel.girths, *frame_supports(layout, group)])
        inner = girths[1:-1]
        is_held = frame_places(layout, group, inner).from_support < SMALLEST
        held = [0.0, *inner[is_held].tolist(), width]
        spans = frame_places(layout, group, np.diff(held) / 2 + held[:-1]).length.tolist()
        return tuple(
            FreeLength(*ends, span) for ends, span in zip(pairwise(held), spans, strict=True)
        )

    @property
    def longest_span(self) -> float:
        return max(stretch.span for stretch in self.stretches)

    @cached_property
    def _crossings(self) -> tuple[float, ...]:
        """Where other members meet it, on which the toe of a bracket can land."""
        if self.group.kind == "girder":
            return tuple(sorted(frames_at(self.layout, self.group.at)))
        if self.group.kind == "frames":
            return tuple(at for at, _ in self.layout.longitudinals_at(self.group.panel))
        return tuple(self.layout.positions(self.group.panel, "frames"))

    def spread(self, spacing: float) -> Spread:
        """Return the fewest parts that leave no greater gap. With none, the gap is inf."""
        if spacing == inf:
            return Spread((), inf)
        spreads = [_spread(stretch, self._crossings, spacing) for stretch in self.stretches]
        places = tuple(at for each in spreads for at in each.at)
        return Spread(places, max(each.gap for each in spreads) if places else inf)


def _share_of(extent: tuple[float, float], position: float, under: Sequence[float]) -> float:
    """Return the share of a footprint that is nearer to this member than to any other under it."""
    low = max([extent[0], *((position + other) / 2 for other in under if other < position)])
    high = min([extent[1], *((position + other) / 2 for other in under if other > position)])
    return max(high - low, 0.0) / (extent[1] - extent[0])


def _corner(arm: Arm, others: Sequence[Arm], framed: Sequence[str]) -> Corner | None:
    """Return the corner into the straightest of the arms that have a frame, or None if none has.

    Of two as straight, that on the frame's own side counts. A panel that stands between the two
    frames, on their own side, stiffens the corner as a knee would.
    """

    def rank(index: int) -> tuple[int, float]:
        return round(arm.turn_to(others[index])), -float(arm.inward @ others[index].direction)

    candidates = [index for index, group in enumerate(framed) if group]
    if not candidates:
        return None
    index = min(candidates, key=rank)
    onward = others[index]
    turn = arm.turn_to(onward)
    rest = [each for each in range(len(others)) if each != index]
    is_stiffened = any(
        others[each].direction @ arm.inward > _FACING
        and others[each].direction @ onward.inward > _FACING
        for each in rest
    )
    has_straighter = any(
        framed[each] and onward.reversed.turn_to(others[each]) < turn for each in rest
    )
    turn = 0.0 if is_stiffened or turn < LEAST_TURN else radians(turn)
    return Corner(arm, onward, framed[index], turn, shared=not has_straighter)


@lru_cache(maxsize=4096)
def _spread(stretch: FreeLength, crossings: tuple[float, ...], spacing: float) -> Spread:
    """Return parts in one stretch: on the members that cross it, or else evenly.

    Where the span runs on, the parts keep half a spacing from each end, as those beyond do.
    """
    start, end, span = stretch
    if span <= spacing + SMALLEST:
        return Spread((), span)
    runs_on = span > end - start + SMALLEST
    lines = np.array([at for at in crossings if start + SMALLEST < at < end - SMALLEST])

    def even(gaps: int) -> Array:
        shares = np.arange(0.5, gaps) if runs_on else np.arange(1, gaps)
        return start + (end - start) * shares / gaps

    def spread_at(places: Array) -> Spread:
        gaps = np.diff([start, *places, end])
        gaps[[0, -1]] *= 2 if runs_on else 1
        return Spread(tuple(places.tolist()), float(gaps.max()))

    fewest = max(ceil((end - start - SMALLEST) / spacing), 1)
    for gaps in range(fewest, len(lines) + 2) if len(lines) else ():
        snapped = spread_at(np.unique(lines[np.abs(lines - even(gaps)[:, None]).argmin(axis=1)]))
        if snapped.gap <= spacing + SMALLEST:
            return snapped
    return spread_at(even(fewest))
