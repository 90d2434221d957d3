"""Hats as shells: two webs that stand on the plating's own nodes, and a crown between their tops.

The flanges are plies of the plating. Where a hat ends or turns a corner, its section is rigid with
the plating's node under its middle, so the joints are those of the beam model. Where two hats
cross, their webs are tied along the lines in which they meet.

A hat's results are still read as section forces, on beams that are counted but not in the model.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from math import ceil
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.cases.hull.members import Stiffener
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.laminate import Laminate
from hullproof.meshing.builder import Builder, Chain, in_space
from hullproof.meshing.footprints import Foot
from hullproof.meshing.hat_walls import (
    CROWN,
    HIGH_WEB,
    LOW_WEB,
    Wall,
    WallStrips,
    section_forces,
    walls_of,
)
from hullproof.meshing.laminate import hat_of
from hullproof.meshing.plating import Sheet
from hullproof.meshing.stiffeners import share_of

_INSIDE_A_CORNER = 0.3  # mm from it, where the normal of the piece beside it is taken
_JUST_ABOVE = 1.001  # of the lower web's top, up to which two crossing webs are tied


@dataclass(frozen=True, eq=False)
class HatShells:
    """The shells of all hats. They follow the plating's, and so do their laminates.

    Attributes:
        ply_names: of each laminate.
        beam: (quads,) the beam, as the chains count them, that each quad stands for.
        forces: (beams × 6, quads × 8) from the quads' strains to the forces of whole members.
    """

    laminates: tuple[Laminate, ...]
    ply_names: tuple[tuple[str, ...], ...]
    beam: Indices
    forces: sparse.csr_array


class _Stretch(NamedTuple):
    """A hat between corners: the nodes under its middle and under each web, and the way up."""

    middle: Indices
    toes: list[Indices]
    up: Array


class _HatWeb(NamedTuple):
    nodes: Indices  # (stations, levels), from the toe upward
    heights: Array  # of those nodes above the toe
    top: Array  # (stations, 3) the places of the highest
    rise: Array  # (stations,) of the toe above the hat's middle


class _Row(NamedTuple):
    """A row of quads along a hat, between two lines of nodes."""

    low: Indices
    high: Indices
    wall: int
    y: float
    z: float
    breadth: float


class _HatMesher:
    def __init__(self, builder: Builder, sheets: Mapping[str, Sheet]) -> None:
        self.builder = builder
        self.layout = builder.layout
        self.sheets = sheets
        self.walls: list[Wall] = []
        self.first_wall: dict[str, int] = {}  # by group
        self.leaders: dict[int, int] = {}  # by follower
        self.frame_webs: list[_HatWeb] = []
        self.lengthwise_webs: list[_HatWeb] = []
        self.beams: list[Indices] = []
        self.forces: list[sparse.coo_array] = []
        self.beam_count = 0
        self.ridges_in_plane: list[Indices] = [np.zeros(0, dtype=np.intp)]

    def add(self, member: Stiffener, feet: Sequence[Foot]) -> None:
        """Add one hat, and the chain of the beams that it stands for."""
        sheet = self.sheets[member.panel]
        across = member.kind == "frames"
        stations = sheet.girth if across else sheet.x
        at = member.position
        chain = Chain(
            group=member.group,
            member=member.id,
            position=at,
            across=across,
            stations=stations,
            feet=sheet.nodes[sheet.row(at)] if across else sheet.nodes[:, sheet.column(at)],
            clear=(stations[0], stations[-1]),
            elements=self.beam_count + np.arange(len(stations) - 1)[:, None],
            share=share_of(self.layout, self.layout[member.group]),
        )
        self.builder.chains.append(chain)
        for stretch in self._stretches(member, chain, feet):
            self._add_stretch(member, stretch)

    def _stretches(
        self, member: Stiffener, chain: Chain, feet: Sequence[Foot]
    ) -> Iterator[_Stretch]:
        """Yield a longitudinal or a girder whole, and a frame from corner to corner."""
        sheet = self.sheets[member.panel]
        if not chain.across:
            sheets = [self.sheets[foot.panel] for foot in feet]
            toes = [s.nodes[:, s.column(foot.toe)] for s, foot in zip(sheets, feet, strict=True)]
            up = np.tile(in_space(self.layout.standing_direction(member)), (len(sheet.x), 1))
            yield _Stretch(chain.feet, toes, up)
            return
        corners = {sheet.column(at) for at in (0, *sheet.panel.corners, sheet.panel.width)}
        for start, end in pairwise(sorted(corners)):
            columns = slice(start, end + 1)
            girths = sheet.girth[columns]
            girths = np.clip(girths, girths[0] + _INSIDE_A_CORNER, girths[-1] - _INSIDE_A_CORNER)
            toes = [sheet.nodes[sheet.row(foot.toe), columns] for foot in feet]
            yield _Stretch(chain.feet[columns], toes, in_space(sheet.panel.inward(girths)))

    def _add_webs(self, member: Stiffener, stretch: _Stretch, top: float) -> list[_HatWeb]:
        """Add the nodes of the webs, whose tops lie `top` above the plating under the middle."""
        plan = self.builder.plan
        base = self.builder.plating_nodes
        middle = base[stretch.middle]
        rises = [np.sum((base[toe] - middle) * stretch.up, axis=1) for toe in stretch.toes]
        height = top - float(np.mean(rises))
        if member.group not in self.first_wall:
            self.first_wall[member.group] = len(self.walls)
            self.walls += walls_of(hat_of(self.layout[member.group]), height)
        shares = np.linspace(0, 1, 1 + max(plan.fewest // 3 + 1, ceil(height / plan.size)))
        webs = []
        for toe, rise in zip(stretch.toes, rises, strict=True):
            heights = (top - rise)[:, None] * shares
            places = base[toe][:, None] + heights[..., None] * stretch.up[:, None]
            nodes = np.column_stack([toe, self.builder.add_nodes(places[:, 1:])])
            webs.append(_HatWeb(nodes, heights, places[:, -1], rise))
        (self.frame_webs if member.kind == "frames" else self.lengthwise_webs).extend(webs)
        return webs

    def _add_stretch(self, member: Stiffener, stretch: _Stretch) -> None:
        """Add the webs and the crown of one stretch, and tie its two ends."""
        builder = self.builder
        hat = hat_of(self.layout[member.group])
        lift = self.layout.plating_thickness(member.panel) / 2
        top = lift + hat.height + hat.layup.thickness / 2
        webs = self._add_webs(member, stretch, top)
        middle = builder.plating_nodes[stretch.middle]
        ridge = (webs[0].top + webs[1].top) / 2 if len(webs) == 2 else middle + top * stretch.up
        ridge_nodes = builder.add_nodes(ridge)
        self.ridges_in_plane.append(ridge_nodes[ridge[:, 1] == 0])
        along = np.diff(middle, axis=0)
        aside = np.cross(stretch.up[0], along[0]) / np.linalg.norm(along[0])  # the section's y

        rows = []
        for web in webs:
            y = float((web.top[0] - ridge[0]) @ aside)
            rows += _web_rows(web, y, lift)
            edges = (ridge_nodes, web.nodes[:, -1])
            low, high = edges if y > 0 else edges[::-1]
            rows.append(_Row(low, high, CROWN, y / 2, top - lift, abs(y)))
            for end in (0, -1):
                section = [*web.nodes[end, 1:].tolist(), int(ridge_nodes[end])]
                self.leaders |= dict.fromkeys(section, int(stretch.middle[end]))
        self._add_rows(member, rows, along)

    def _add_rows(self, member: Stiffener, rows: list[_Row], along: Array) -> None:
        """Add the quads of a stretch, beam by beam, and how their strains make its forces."""
        builder = self.builder
        corners = [np.column_stack([r.low[:-1], r.low[1:], r.high[1:], r.high[:-1]]) for r in rows]
        strips = WallStrips(
            *(np.array([getattr(r, name) for r in rows]) for name in WallStrips._fields)
        )
        first = self.first_wall[member.group]
        section = len(builder.shell_sections) + first + strips.wall
        owner = builder.owner(member.id, member.group)
        builder.add_shells(np.stack(corners, axis=1), section, owner, along[:, None])
        self.beams.append(np.repeat(self.beam_count + np.arange(len(along)), len(rows)))
        self.beam_count += len(along)

        hat = hat_of(self.layout[member.group])
        plating = tabulate(self.layout.plating(member.panel))
        forces = section_forces(hat, plating, self.walls[first : first + 3], strips)
        self.forces.append(sparse.kron(sparse.eye_array(len(along)), forces, format="coo"))

    def tie_crossings(self) -> None:
        """Tie the nodes of two webs that cross to the plating's node under both."""
        for frame, other in product(self.frame_webs, self.lengthwise_webs):
            shared = np.intersect1d(frame.nodes[:, 0], other.nodes[:, 0], return_indices=True)
            for node, here, there in zip(*shared, strict=True):
                reach = _JUST_ABOVE * min(frame.heights[here, -1], other.heights[there, -1])
                on_frame = frame.nodes[here, 1:][frame.heights[here, 1:] <= reach]
                on_other = other.nodes[there, 1:][other.heights[there, 1:] <= reach]
                tied = dict.fromkeys(np.append(on_frame, on_other).tolist(), int(node))
                self.leaders = tied | self.leaders


def _web_rows(web: _HatWeb, y: float, lift: float) -> list[_Row]:
    z = web.rise.mean() + web.heights.mean(axis=0) - lift
    wall = HIGH_WEB if y > 0 else LOW_WEB
    return [
        _Row(web.nodes[:, k], web.nodes[:, k + 1], wall, y, z[k : k + 2].mean(), z[k + 1] - z[k])
        for k in range(len(z) - 1)
    ]


def add_shell_hats(
    builder: Builder, sheets: Mapping[str, Sheet], feet: Sequence[Foot]
) -> HatShells:
    """Add every stiffener as shells, and return how to read them as beams."""
    mesher = _HatMesher(builder, sheets)
    for member in builder.layout.stiffeners:
        mesher.add(member, [foot for foot in feet if foot.member == member])
    mesher.tie_crossings()
    followers = np.array(list(mesher.leaders))
    builder.link(np.array(list(mesher.leaders.values())), followers)
    builder.in_centre_plane.append(np.setdiff1d(np.concatenate(mesher.ridges_in_plane), followers))
    forces = sparse.block_diag(mesher.forces, format="csr")
    forces.eliminate_zeros()
    laminates, ply_names = zip(*mesher.walls, strict=True)
    return HatShells(laminates, ply_names, np.concatenate(mesher.beams), forces)
