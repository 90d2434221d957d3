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
from hullproof.meshing.lines import unbroken
from hullproof.meshing.net_sections import NetSections
from hullproof.meshing.plating import Sheet
from hullproof.meshing.stiffeners import lift_of, share_of, uncut, uprights


class _Web(NamedTuple):
    nodes: Indices  # (stations, rows + 1), from the foot upward
    quads: Indices  # (cells, rows)
    depth: float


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
        """Add a girder through every module."""
        group = self.layout[member.group]
        sheet = self.sheets[member.panel]
        feet = sheet.nodes[:, sheet.column(member.position)]
        owner = np.where(sheet.judged, self.builder.owner(member.id, group.id), NOBODY)
        upright = in_space(uprights(self.layout, member, sheet.x))
        web = self._add_web(group, feet, ALONG, upright, owner)
        if self.layout.girder_edge(group).on_centreline:
            self.builder.in_centre_plane.append(web.nodes.ravel())
        if self.builder.plan.afloat:  # its ends pass their moment on through their feet
            for end in web.nodes[[0, -1]]:
                self.builder.link(end[0], end[1:])
        ((first, last),) = unbroken(sheet.judged)
        stations = slice(first, last + 1)
        chain = Chain(
            group=group.id,
            member=member.id,
            position=member.position,
            across=False,
            stations=sheet.x[stations],
            feet=feet[stations],
            clear=(0.0, self.layout.length),
            elements=web.quads[first:last],
            share=share_of(self.layout, group),
            tops=web.nodes[stations, -1],
            depth=web.depth,
        )
        self.builder.chains.append(chain)

    def add_frame(self, member: Stiffener) -> None:
        """Add each straight piece of a frame that no opening takes."""
        sheet = self.sheets[member.panel]
        present = uncut(self.layout, member, sheet.girth)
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
