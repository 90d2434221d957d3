"""Brackets as shells.

A bracket is a triangle on top of its frame. It runs on through the joint at its full height, and
its end there is rigid with the corner. Its own flange is left out. Only the judged module has them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hullproof.cases.hull.layout import among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.topology import Arm
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Chain, in_space
from hullproof.meshing.joints import bracket_rise, end_arms, face_of, is_joined
from hullproof.meshing.sections import Sections
from hullproof.meshing.stiffeners import lift_of

_NEAR_THE_TOE = 10  # mm: a node this far past the arm's end may still be the toe


@dataclass(frozen=True, eq=False)
class BracketMesh:
    """One bracket's shells, each kind in its own numbering."""

    group: str
    quads: Indices
    triangles: Indices


@dataclass(frozen=True, eq=False)
class _Seat:
    """The frame under a bracket, from the corner outward.

    Attributes:
        feet: the plating's nodes.
        beyond: how far each lies past the face of the joint.
        uprights: (stations, 3).
        depth: from the feet to the frame's top.
        tops: gives the nodes on that top at the first so many stations.
        rise: the bracket's height at the face of the joint, as a share of its arm.
        order: reverses a shell's corners if the stations run against the girth.
    """

    feet: Indices
    beyond: Array
    uprights: Array
    along: Array
    depth: float
    tops: Callable[[int], Indices]
    rise: float
    order: slice
    share: float


def _outward(end: int) -> slice:
    """Return what orders a chain's stations from its first (0) or its last (-1) one."""
    return slice(None, None, 1 if end == 0 else -1)


def _beyond(chain: Chain, end: int, face: float) -> Array:
    distance = chain.stations - face if end == 0 else face - chain.stations
    return np.maximum(distance[_outward(end)], 0.0)


class BracketMesher:
    """Adds the brackets of frames, and keeps them in `added`."""

    def __init__(self, sections: Sections) -> None:
        self.sections = sections
        self.builder = sections.builder
        self.layout = sections.layout
        self.added: list[BracketMesh] = []

    def _group_at(self, chain: Chain, end: int) -> Group | None:
        """Return the brackets of a frame, if it has one at this end of a chain."""
        group = self.layout.brackets_of(self.layout[chain.group])
        return group if group and among(chain.stations[end], group.positions) else None

    def add_on_web(self, chain: Chain, end: int, arm: Arm, along: Array, upright: Array) -> None:
        """Add any bracket at one end of a web of shells, which is the tip of a joined arm."""
        group = self._group_at(chain, end)
        if group is None or chain.tops is None:
            return
        order = _outward(end)
        tops = chain.tops[order]
        seat = _Seat(
            feet=chain.feet[order],
            beyond=_beyond(chain, end, chain.clear[end]),
            uprights=np.tile(upright, (len(tops), 1)),
            along=along,
            depth=chain.depth,
            tops=lambda count: tops[:count],
            rise=bracket_rise(self.layout, arm),
            order=order,
            share=chain.share,
        )
        self._add(group, seat, rows=1)

    def add_on_beams(self, chain: Chain) -> None:
        """Add any bracket at either end of a frame of beams, where that is joined."""
        layout = self.layout
        frames = layout[chain.group]
        panel = layout.section.panel(frames.panel)
        for end, arm in zip((0, -1), end_arms(panel), strict=True):
            group = self._group_at(chain, end)
            if group and is_joined(layout, arm, chain.position):
                seat = self._seat_on_beams(chain, end, arm)
                self._add(group, seat, rows=self.builder.plan.fewest // 2)

    def _seat_on_beams(self, chain: Chain, end: int, arm: Arm) -> _Seat:
        """Return a seat whose top is new nodes, each rigid with the beams' section."""
        builder = self.builder
        frames = self.layout[chain.group]
        panel = self.layout.section.panel(frames.panel)
        order = _outward(end)
        feet = chain.feet[order]
        run = chain.position / self.layout.length
        uprights = in_space(panel.inward_on(run, chain.stations[order]))
        depth = lift_of(self.layout, frames) + frames.profile.height
        places = builder.plating_nodes[feet] + depth * uprights

        def tops(count: int) -> Indices:
            nodes = builder.add_nodes(places[:count])
            builder.link(feet[:count], nodes)
            return nodes

        face = face_of(self.layout, arm, chain.position)
        at_face = chain.stations[0] + face if end == 0 else chain.stations[-1] - face
        along = np.cross(uprights[0], [1.0, 0.0, 0.0])
        beyond = _beyond(chain, end, at_face)
        rise = bracket_rise(self.layout, arm)
        return _Seat(feet, beyond, uprights, along, depth, tops, rise, order, chain.share)

    def _add(self, group: Group, seat: _Seat, rows: int) -> None:
        """Add a bracket in rows of quads, which a fan of triangles closes at its toe."""
        builder = self.builder
        arm = group.bracket.arm
        within_arm = int((seat.beyond < arm + _NEAR_THE_TOE).sum())
        toe = min(max(within_arm - 1, 1), len(seat.beyond) - 1)
        tops = seat.tops(toe + 1)
        heights = seat.rise * arm * (1 - seat.beyond[:toe] / max(seat.beyond[toe], 1.0))
        levels = seat.depth + heights[:, None] * (np.arange(1, rows + 1) / rows)
        base = builder.plating_nodes[seat.feet[:toe]]
        above = builder.add_nodes(base[:, None] + levels[..., None] * seat.uprights[:toe, None])
        nodes = np.column_stack([tops[:toe], above])

        section = self.sections.plate(group, seat.share, arm / 2 / rows)
        owner = builder.owner(group.id, group.id)
        corners = np.stack(
            [nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1
        )
        quads = builder.add_shells(corners[..., seat.order], section, owner, seat.along)
        fan = np.column_stack([nodes[-1, :-1], np.full(rows, tops[toe]), nodes[-1, 1:]])
        triangles = builder.add_shells(fan[:, seat.order], section, owner, seat.along)
        builder.link(seat.feet[0], above[0])
        self.added.append(BracketMesh(group.id, quads.ravel(), triangles))
