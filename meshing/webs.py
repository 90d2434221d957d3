"""Frames and girders as webs of shells, with a beam for the flange.

Each straight piece of a frame is a rectangular web. Where pieces meet, their ends are tied rigidly
to the point, which stands for a joint that carries the whole moment. In the neighbouring modules
frames are beams.
"""

from collections.abc import Mapping
from math import ceil
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.members import Group, Stiffener
from hullproof.cases.hull.topology import Arm
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.brackets import BracketMesher
from hullproof.meshing.builder import ALONG, NOBODY, Chain, in_space
from hullproof.meshing.grid import run_of
from hullproof.meshing.joints import face_of, is_joined
from hullproof.meshing.lines import middles, unbroken
from hullproof.meshing.net_sections import NetSections
from hullproof.meshing.plating import Sheet
from hullproof.meshing.stiffeners import lift_of, share_of, uncut, uprights


class _Web(NamedTuple):
    nodes: Indices  # (stations, rows + 1), from the foot upward
    quads: Indices  # (cells, rows)
    depth: float


def _on_a_slope(feet: Array, upright: Array) -> tuple[Array, Array]:
    """Return a sloping web's uprights (stations, 3), and its direction (cells, 1, 3).

    The uprights stay in their sections, and are so long that it has unit depth square to its foot.
    """
    along = np.diff(feet, axis=0)
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    lengths = (1 - np.sum(along * middles(upright), axis=1) ** 2) ** -0.5
    return upright * middles(np.pad(lengths, 1, mode="edge"))[:, None], along[:, None]


class WebMesher:
    """Adds frames and girders, and their chains in the judged module."""

    def __init__(
        self, sections: NetSections, sheets: Mapping[str, Sheet], brackets: BracketMesher
    ) -> None:
        self.sections = sections
        self.builder = sections.builder
        self.layout = sections.layout
        self.sheets = sheets
        self.brackets = brackets

    def _add_web(
        self, group: Group, feet: Indices, along: Array, upright: Array, owner: Indices | int
    ) -> _Web:
        """Add a web and its flange on these nodes. `upright` is (3,), or (stations, 3)."""
        builder = self.builder
        profile = tabulate(group.scantling)
        flange = float(profile["flange"][0])
        depth = lift_of(self.layout, group) + float(profile["web_height"][0]) + flange / 2
        rows = ceil(depth / builder.plan.size) * builder.plan.refinement
        upright = np.broadcast_to(upright, (len(feet), 3))
        heights = np.linspace(0, depth, rows + 1)[1:, None]
        above = builder.add_nodes(builder.plating_nodes[feet][:, None] + heights * upright[:, None])
        nodes = np.column_stack([feet, above])
        corners = np.stack(
            [nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1
        )
        share = share_of(self.layout, group)
        section = self.sections.web(group, depth, share, depth / rows)
        quads = builder.add_shells(corners, section, np.reshape(owner, (-1, 1)), along)
        if flange:
            section = self.sections.flange(group, share)
            builder.add_beams(nodes[:, -1], section, owner, upright[:-1], lift=0.0)
        return _Web(nodes, quads, depth)

    def add_girder(self, member: Stiffener) -> None:
        """Add a girder wherever it runs, through every module."""
        sheet = self.sheets[member.panel]
        for first, last in unbroken(uncut(self.layout, member, sheet.x)):
            self._add_girder_between(member, first, last)

    def _add_girder_between(self, member: Stiffener, first: int, last: int) -> None:
        """Add a girder from one row of nodes to another."""
        group = self.layout[member.group]
        sheet = self.sheets[member.panel]
        x = sheet.x[first : last + 1]
        feet = sheet.nodes[first : last + 1, sheet.column(member.position)]
        judged = sheet.judged[first:last]
        owner = np.where(judged, self.builder.owner(member.id, group.id), NOBODY)
        upright = in_space(uprights(self.layout, member, x))
        along = ALONG
        if self.layout.compartment.hull_x and self.layout.section.lofted:
            upright, along = _on_a_slope(self.builder.plating_nodes[feet], upright)
        web = self._add_web(group, feet, along, upright, owner)
        if self.layout.girder_edge(group).on_centreline:
            self.builder.in_centre_plane.append(web.nodes.ravel())
        ends_inside = self.layout.reach(group) != (0.0, self.layout.length)
        if self.builder.plan.afloat or ends_inside:  # its ends pass their moment through their feet
            for end in web.nodes[[0, -1]]:
                self.builder.link(end[0], end[1:])
        for start, stop in unbroken(judged):
            stations = slice(start, stop + 1)
            chain = Chain(
                group=group.id,
                member=member.id,
                position=member.position,
                across=False,
                stations=x[stations],
                feet=feet[stations],
                clear=self.layout.reach(group),
                elements=web.quads[start:stop],
                share=share_of(self.layout, group),
                tops=web.nodes[stations, -1],
                depth=web.depth,
            )
            self.builder.chains.append(chain)

    def add_frame(self, member: Stiffener) -> None:
        """Add each straight piece of a frame that no opening takes."""
        sheet = self.sheets[member.panel]
        nodes = sheet.nodes[sheet.row(member.position)]
        present = uncut(self.layout, member, sheet.girth) & (nodes[1:] != nodes[:-1])
        for index in range(len(sheet.panel.points) - 1):
            arm = Arm(sheet.panel, index, index + 1)
            start, end = map(sheet.column, arm.girths)
            for first, last in unbroken(present[start:end]):
                columns = slice(start + first, start + last + 1)
                self._add_to_neighbours(member, arm, columns)
                self._add_piece(member, arm, columns, (first == 0, start + last == end))

    def _shaped(self, arm: Arm, x: float) -> Arm:
        """Return an arm as it lies in the section at x."""
        return Arm(arm.panel.cut(float(run_of(x, self.layout.length))), arm.start, arm.end)

    def _add_to_neighbours(self, member: Stiffener, arm: Arm, columns: slice) -> None:
        group = self.layout[member.group]
        sheet = self.sheets[member.panel]
        for shift in self.builder.neighbour_shifts:
            x = member.position + shift
            section = self.sections.beam(group, sheet.share)
            upright = in_space(self._shaped(arm, x).inward)
            line = sheet.nodes[sheet.row(x), columns]
            self.builder.add_beams(line, section, NOBODY, upright, lift_of(self.layout, group))

    def _add_piece(
        self, member: Stiffener, arm: Arm, columns: slice, reaches: tuple[bool, bool]
    ) -> None:
        """Add one web of the judged module. `reaches` is whether it reaches each end of its arm."""
        layout = self.layout
        group = layout[member.group]
        sheet = self.sheets[member.panel]
        x = member.position
        shaped = self._shaped(arm, x)
        along = in_space(shaped.direction)
        upright = in_space(shaped.inward)
        feet = sheet.nodes[sheet.row(x), columns]
        girth = sheet.girth[columns]
        web = self._add_web(group, feet, along, upright, self.builder.owner(member.id, group.id))

        faces = {0: 0.0, -1: 0.0}
        joined = []
        for end, towards in ((0, arm.reversed), (-1, arm)):
            if reaches[end]:
                faces[end] = face_of(layout, towards, x)
                if is_joined(layout, towards, x):
                    joined.append((end, towards))
                    self.builder.link(web.nodes[end, 0], web.nodes[end, 1:])
        chain = Chain(
            group=group.id,
            member=member.id,
            position=x,
            across=True,
            stations=girth,
            feet=feet,
            clear=(girth[0] + faces[0], girth[-1] - faces[-1]),
            elements=web.quads,
            share=sheet.share,
            tops=web.nodes[:, -1],
            depth=web.depth,
        )
        self.builder.chains.append(chain)
        for end, towards in joined:
            self.brackets.add_on_web(chain, end, towards, along, upright)
