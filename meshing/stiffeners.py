"""Stiffeners on the plating: frames and girders as webs of shells with a beam for the flange; the rest as offset beams.

Each straight piece of a frame is a rectangular web. Where pieces meet, their ends are tied rigidly to the point, which
stands for a joint that carries the whole moment. In the neighbouring modules frames are beams.
"""

from collections.abc import Iterator, Mapping
from typing import cast

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.topology import Arm
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.net_sizes import thinned
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Builder, Chain
from hullproof.meshing.coarse_grid import Plan
from hullproof.meshing.joints import faces_of, is_joined
from hullproof.meshing.plating import ALONG, Sheet


def _in_space(direction: Array) -> Array:
    return np.array([0.0, *direction])


def _stretches(present: np.ndarray) -> Iterator[tuple[int, int]]:
    """The first and the last node of each unbroken row of cells."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], present, [0]])))
    return zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True)


class Stiffeners:
    def __init__(self, builder: Builder, sheets: Mapping[str, Sheet], plan: Plan) -> None:
        self.builder, self.layout, self.sheets, self.plan = builder, builder.layout, sheets, plan
        self.places = builder.nodes[0]
        self.neighbours = [-self.layout.length, self.layout.length] * (plan.modules > 1)
        self.in_plane: list[Indices] = []  # nodes of webs that lie in the centre plane
        self.brackets: list[
            tuple[str, Indices, Indices]
        ] = []  # the group, and the quads and triangles of one bracket

    def add(self, group: Group) -> None:
        adders = {
            "frames": self._frames,
            "longitudinals": self._longitudinals,
            "girder": self._girder,
            "coaming": self._coaming,
            "pillars": self._pillars,
        }
        if group.kind in adders and group.present:
            adders[group.kind](group)

    def _lift(self, group: Group) -> float:
        return self.layout.plating_thickness(self.layout.panel_under(group).name) / 2

    def _judged(self, x: Array) -> np.ndarray:
        return (x[1:] > 1e-6) & (x[:-1] < self.layout.length - 1e-6)

    def _lengthwise(
        self,
        group: Group,
        position: float,
        x: Array,
        line: Indices,
        present: np.ndarray,
        upright: Array,
        share: float,
    ) -> None:
        """Beams along the hull, in the cells that are present."""
        builder, judged = self.builder, self._judged(x)
        owner = np.where(judged, builder.owner(self.layout.member_ids(group, [position])[0]), -1)
        beams, section = np.full(len(present), -1), builder.beam_section(group, share)
        for first, last in _stretches(present):
            beams[first:last] = builder.add_beams(
                line[first : last + 1], section, owner[first:last], upright, self._lift(group)
            )
        for first, last in _stretches(present & judged):
            own = slice(first, last + 1)
            builder.chains.append(
                Chain(
                    group=group.id,
                    position=position,
                    stations=x[own],
                    feet=line[own],
                    clear=(x[first], x[last]),
                    elements=beams[first:last, None],
                )
            )

    def _uncut(self, group: Group, position: float, lines: Array) -> np.ndarray:
        middles, present = (lines[1:] + lines[:-1]) / 2, np.ones(len(lines) - 1, dtype=bool)
        for opening in self.layout.fittings.openings_in(group.panel):
            if opening.cuts(group.kind, position):
                at, (start, end) = (
                    (middles, opening.girth)
                    if group.kind == "frames"
                    else (middles % self.layout.length, opening.x)
                )
                present &= (at < start) | (at > end)
        return present

    def _longitudinals(self, group: Group) -> None:
        sheet = self.sheets[group.panel]
        for girth in group.positions:
            line, upright = (
                sheet.nodes[:, sheet.column(girth)],
                _in_space(sheet.panel.inward(girth)),
            )
            present = self._uncut(group, girth, sheet.x) & (np.minimum(line[1:], line[:-1]) >= 0)
            self._lengthwise(group, girth, sheet.x, line, present, upright, sheet.panel.copies / 2)

    def _web(
        self,
        group: Group,
        feet: Indices,
        along: Array,
        upright: Array,
        owner: Indices | int,
        share: float,
    ) -> tuple[Indices, Indices, float]:
        """Its nodes (stations, rows + 1) from the foot up, its quads (cells, rows), and its depth."""
        builder, profile, table = self.builder, group.scantling, self.builder.profile(group)
        assert isinstance(profile, Profile)
        depth = self._lift(group) + profile.web_height + profile.flange / 2
        rows = int(np.ceil(depth / self.plan.size)) * self.plan.refinement
        above = builder.add_nodes(
            self.places[feet][:, None] + np.linspace(0, depth, rows + 1)[1:, None] * upright
        )
        nodes = np.column_stack([feet, above])
        corners = np.stack(
            [nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=-1
        )
        section = builder.shell_section(
            profile.metal,
            float(table["web"][0]),
            builder.unit_mass(group) / depth,
            share,
            depth / rows,
        )
        quads = builder.add_shells(corners, section, np.reshape(owner, (-1, 1)), along)
        if profile.flange:
            builder.add_beams(
                nodes[:, -1],
                builder.beam_section(group, share, flange_only=True),
                owner,
                upright,
                0.0,
            )
        return nodes, quads, depth

    def _girder(self, group: Group) -> None:
        edge, upright = (
            self.layout.section.edges_at(group.at)[0],
            _in_space(self.layout.section.inward_at(group.at)),
        )
        sheet, share = self.sheets[edge.panel.name], 0.5 if edge.on_centreline else 1.0
        feet, judged = sheet.nodes[:, -edge.last], self._judged(sheet.x)
        if group.role == "longitudinal":
            self._lengthwise(
                group, edge.girth, sheet.x, feet, np.ones(len(judged), dtype=bool), upright, share
            )
            return
        owner = np.where(judged, self.builder.owner(f"{group.id}/1"), -1)
        nodes, quads, depth = self._web(group, feet, ALONG, upright, owner, share)
        self.in_plane += [nodes.ravel()] * edge.on_centreline
        ((first, last),) = _stretches(judged)
        own, clear = slice(first, last + 1), (0.0, self.layout.length)
        chain = Chain(
            group=group.id,
            position=edge.girth,
            stations=sheet.x[own],
            feet=feet[own],
            clear=clear,
            elements=quads[first:last],
            tops=nodes[own, -1],
            depth=depth,
        )
        self.builder.chains.append(chain)

    def _frames(self, group: Group) -> None:
        builder, sheet = self.builder, self.sheets[group.panel]
        panel, share = sheet.panel, sheet.panel.copies / 2
        for station, name in zip(
            group.positions, self.layout.member_ids(group, group.positions), strict=True
        ):
            present, faces = (
                self._uncut(group, station, sheet.girth),
                faces_of(self.layout, group, station),
            )
            for index, face in enumerate(faces):
                arm = Arm(panel, index, index + 1)
                (start, end), upright = map(sheet.column, arm.girths), _in_space(arm.inward)
                for first, last in (
                    (start + a, start + b) for a, b in _stretches(present[start:end])
                ):
                    own = slice(first, last + 1)
                    for shift in self.neighbours:
                        line = sheet.nodes[sheet.row(station + shift), own]
                        builder.add_beams(
                            line, builder.beam_section(group, share), -1, upright, self._lift(group)
                        )
                    feet, girth = sheet.nodes[sheet.row(station), own], sheet.girth[own]
                    nodes, quads, depth = self._web(
                        group, feet, _in_space(arm.direction), upright, builder.owner(name), share
                    )
                    ends = (
                        (0, first == start and is_joined(self.layout, arm.reversed, station)),
                        (-1, last == end and is_joined(self.layout, arm, station)),
                    )
                    for rung in (nodes[at] for at, joined in ends if joined):
                        builder.links.append(
                            np.column_stack([np.full(len(rung) - 1, rung[0]), rung[1:]])
                        )
                    clear = (
                        girth[0] + face[0] * (first == start),
                        girth[-1] - face[1] * (last == end),
                    )
                    chain = Chain(
                        group=group.id,
                        position=station,
                        stations=girth,
                        feet=feet,
                        clear=clear,
                        elements=quads,
                        tops=nodes[:, -1],
                        depth=depth,
                    )
                    builder.chains.append(chain)
                    for at in (at for at, joined in ends if joined):
                        self._bracket(chain, at, _in_space(arm.direction), upright, share)

    def _bracket(self, chain: Chain, end: int, along: Array, upright: Array, share: float) -> None:
        """A triangle on the flange, which runs on through the joint at its full height. Its own flange is left out."""
        builder, group = (
            self.builder,
            next((g for g in self.layout.groups if g.id == f"{chain.group}/brackets"), None),
        )
        if group is None or not any(
            abs(chain.stations[end] - girth) < 1 for girth in group.positions
        ):
            return
        bracket, order = group.scantling, slice(None, None, 1 if end == 0 else -1)
        assert isinstance(bracket, Bracket) and chain.tops is not None
        beyond = np.maximum(
            (chain.stations - chain.clear[end])[order] * (1 if end == 0 else -1), 0.0
        )
        count = min(
            max(int((beyond < bracket.arm + 10).sum()) - 1, 1), len(beyond) - 1
        )  # the node at its toe
        tops, heights = (
            chain.tops[order][: count + 1],
            bracket.arm * (1 - beyond[:count] / max(beyond[count], 1.0)),
        )
        above = builder.add_nodes(
            self.places[chain.feet[order][:count]] + (chain.depth + heights)[:, None] * upright
        )
        section = builder.shell_section(
            cast(Plate, bracket.plate).metal,
            float(thinned(bracket.thickness, builder.corrosion)),
            0.0,
            share,
            bracket.arm / 2,
        )
        owner, corners = (
            builder.owner(group.id),
            np.column_stack([tops[:-2], tops[1:-1], above[1:], above[:-1]]),
        )
        quads = builder.add_shells(corners[:, order], section, owner, along)
        toe = builder.add_shells(
            np.array([[tops[-2], tops[-1], above[-1]]])[:, order], section, owner, along
        )
        builder.links.append(np.array([[chain.feet[end], above[0]]]))
        self.brackets.append((group.id, quads, toe))

    def _coaming(self, group: Group) -> None:
        builder, sheet, length = self.builder, self.sheets[group.panel], self.layout.length
        opening, share = (
            next(o for o in self.layout.fittings.openings if o.coaming == group.id),
            sheet.panel.copies / 2,
        )
        middles = (sheet.x[1:] + sheet.x[:-1]) / 2 % length
        for girth in (
            s for s in opening.girth if sheet.panel.on_centreline or sheet.panel.position(s)[0] > 0
        ):
            present, outward = (
                (middles > opening.x[0]) & (middles < opening.x[1]),
                -_in_space(sheet.panel.inward(girth)),
            )
            self._lengthwise(
                group, girth, sheet.x, sheet.nodes[:, sheet.column(girth)], present, outward, share
            )
        own = slice(sheet.column(opening.girth[0]), sheet.column(opening.girth[1]) + 1)
        girths, section = sheet.girth[own], builder.beam_section(group, share)
        outward = -np.column_stack(
            [np.zeros(len(girths) - 1), sheet.panel.inward((girths[1:] + girths[:-1]) / 2)]
        )
        for x in opening.x:
            for shift in (*self.neighbours, 0.0):
                line = sheet.nodes[sheet.row(x + shift), own]
                beams = builder.add_beams(
                    line,
                    section,
                    -1 if shift else builder.owner(group.id),
                    outward,
                    self._lift(group),
                )
            builder.chains.append(
                Chain(
                    group=group.id,
                    position=x,
                    stations=girths,
                    feet=line,
                    clear=(girths[0], girths[-1]),
                    elements=beams[:, None],
                )
            )

    def node_at(self, point: str, x: float, key: str) -> int:
        sheet = next(sheet for sheet in self.sheets.values() if point in sheet.panel.point_names)
        node = int(
            sheet.nodes[
                sheet.row(x), sheet.column(sheet.panel.girths[sheet.panel.point_names.index(point)])
            ]
        )
        if node < 0:
            raise CaseError(
                f"{key}: at x = {x % self.layout.length:g} it ends at '{point}', inside an opening"
            )
        return node

    def _pillars(self, group: Group) -> None:
        builder, pillar = (
            self.builder,
            next(p for p in self.layout.fittings.pillars if p.group == group.id),
        )
        section = builder.beam_section(
            group, 0.5 if pillar.ends[0][0] == pillar.ends[1][0] == 0 else 1.0
        )
        stations = np.array([0.0, np.linalg.norm(np.subtract(*pillar.ends))])
        for x, name in zip(
            group.positions, self.layout.member_ids(group, group.positions), strict=True
        ):
            for shift in (*self.neighbours, 0.0):
                line = np.array(
                    [self.node_at(point, x + shift, group.id) for point in pillar.points]
                )
                beams = builder.add_beams(
                    line, section, -1 if shift else builder.owner(name), ALONG, 0.0
                )
            builder.chains.append(
                Chain(
                    group=group.id,
                    position=x,
                    stations=stations,
                    feet=line,
                    clear=(0.0, stations[1]),
                    elements=beams[:, None],
                )
            )
