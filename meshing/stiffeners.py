"""Stiffeners, coamings and pillars as beams. A beam on plating is offset to its inner face."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, Stiffener
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.builder import ALONG, NOBODY, Chain, in_space
from hullproof.meshing.grid import run_of
from hullproof.meshing.lines import middles, unbroken, within
from hullproof.meshing.plating import ABSENT, Sheet
from hullproof.meshing.sections import Sections


class Route(NamedTuple):
    """A line of nodes on a sheet, along which beams may stand.

    `present` and `judged` are (cells,), and `uprights` is (cells, 3).
    """

    stations: Array
    nodes: Indices
    present: Mask
    judged: Mask
    uprights: Array
    across: bool


def uprights(layout: Layout, member: Stiffener, stations: Array) -> Array:
    """Return (stations, 2) y and z of the direction from a stiffener's base to its top."""
    panel = layout.section.panel(member.panel)
    if member.kind == "frames":
        return panel.inward_on(run_of(member.position, layout.length), stations)
    if not layout.section.lofted:
        return np.tile(layout.standing_direction(member), (len(stations), 1))
    runs = run_of(stations, layout.length)
    if member.kind == "longitudinals":
        return panel.inward_on(runs, member.position)
    point = layout[member.group].at
    cuts = zip(layout.section.cut_runs, layout.section.cuts, strict=True)
    known = {run: cut.inward_at(point) for run, cut in cuts if point in cut.points}
    on_cuts = np.transpose(list(known.values()))
    directions = np.column_stack([np.interp(runs, list(known), axis) for axis in on_cuts])
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def uncut(layout: Layout, member: Stiffener, lines: Array) -> Mask:
    """Return which cells between these lines a stiffener reaches, and no opening takes."""
    present = np.ones(len(lines) - 1, dtype=bool)
    if member.kind != "frames":
        present = within(middles(lines) % layout.length, layout.reach(layout[member.group]))
    for opening in layout.fittings.openings_in(member.panel):
        if member.kind == "frames" and opening.cuts("frames", member.position):
            present &= ~within(middles(lines), opening.girth)
        elif member.kind == "longitudinals" and opening.cuts("longitudinals", member.position):
            present &= ~within(middles(lines) % layout.length, opening.x)
    return present


def share_of(layout: Layout, group: Group) -> float:
    """Return how much of a stiffener's section is in this half of the hull."""
    if group.kind == "girder":
        return layout.girder_edge(group).copies / 2
    return layout.section.panel(group.panel).copies / 2


def lift_of(layout: Layout, group: Group) -> float:
    """Return the distance from the nodes of the plating to a stiffener's base."""
    return layout.plating_thickness(layout.panel_under(group).name) / 2


def _both_ends_present(nodes: Indices) -> Mask:
    return (nodes[1:] != ABSENT) & (nodes[:-1] != ABSENT) & (nodes[1:] != nodes[:-1])


class BeamMesher:
    """Adds members as beams, in every module that is meshed, and their chains in the judged one."""

    def __init__(self, sections: Sections, sheets: Mapping[str, Sheet]) -> None:
        self.sections = sections
        self.builder = sections.builder
        self.layout = sections.layout
        self.sheets = sheets

    def _add(self, group: Group, member: str, position: float, route: Route) -> list[Chain]:
        """Add beams in the route's cells that are present. Return the chains of the judged ones."""
        builder = self.builder
        share = share_of(self.layout, group)
        section = self.sections.beam(group, share)
        owner = np.where(route.judged, builder.owner(member, group.id), NOBODY)
        lift = lift_of(self.layout, group)
        beams = np.full(len(route.present), ABSENT)
        for first, last in unbroken(route.present):
            cells = slice(first, last)
            line = route.nodes[first : last + 1]
            beams[cells] = builder.add_beams(
                line, section, owner[cells], route.uprights[cells], lift
            )
        chains = [
            Chain(
                group=group.id,
                member=member,
                position=position,
                across=route.across,
                stations=route.stations[first : last + 1],
                feet=route.nodes[first : last + 1],
                clear=(route.stations[first], route.stations[last]),
                elements=beams[first:last, None],
                share=share,
            )
            for first, last in unbroken(route.present & route.judged)
        ]
        builder.chains += chains
        return chains

    def _across(self, sheet: Sheet, x: float, present: Mask, side: float = 1.0) -> Route:
        """Return the route round a section. `side` is -1 for beams outside the plating."""
        nodes = sheet.nodes[sheet.row(x)]
        inward = sheet.panel.inward_on(run_of(x, self.layout.length), middles(sheet.girth))
        judged = np.full(len(present), 0 < x < self.layout.length)
        present = present & _both_ends_present(nodes)
        return Route(sheet.girth, nodes, present, judged, side * in_space(inward), across=True)

    def add_lengthwise(self, member: Stiffener) -> None:
        """Add a longitudinal or a girder."""
        sheet = self.sheets[member.panel]
        nodes = sheet.nodes[:, sheet.column(member.position)]
        present = uncut(self.layout, member, sheet.x) & _both_ends_present(nodes)
        directions = in_space(uprights(self.layout, member, middles(sheet.x)))
        route = Route(sheet.x, nodes, present, sheet.judged, directions, across=False)
        self._add(self.layout[member.group], member.id, member.position, route)

    def add_frame(self, member: Stiffener) -> list[Chain]:
        """Add a frame, and return its chains."""
        sheet = self.sheets[member.panel]
        present = uncut(self.layout, member, sheet.girth)
        chains = []
        for shift in (*self.builder.neighbour_shifts, 0.0):
            route = self._across(sheet, member.position + shift, present)
            chains += self._add(self.layout[member.group], member.id, member.position, route)
        return chains

    def add_carling(self, group: Group) -> None:
        """Add a carling, from the frame at one end to that at the other."""
        layout = self.layout
        sheet = self.sheets[group.panel]
        (girth,) = group.positions
        x = middles(sheet.x)
        nodes = sheet.nodes[:, sheet.column(girth)]
        present = within(x % layout.length, layout.carling_ends(group)) & _both_ends_present(nodes)
        inward = in_space(sheet.panel.inward_on(run_of(x, layout.length), girth))
        route = Route(sheet.x, nodes, present, sheet.judged, inward, across=False)
        self._add(group, group.id, girth, route)

    def add_coaming(self, group: Group) -> None:
        """Add the sides and the ends of a coaming, which stands on the outside of the plating."""
        layout = self.layout
        sheet = self.sheets[group.panel]
        opening = layout.fittings.opening_with(group.id)
        x = middles(sheet.x)
        for girth in opening.coamed_girths(sheet.panel):
            outward = -in_space(sheet.panel.inward_on(run_of(x, layout.length), girth))
            nodes = sheet.nodes[:, sheet.column(girth)]
            beside = within(x % layout.length, opening.x) & _both_ends_present(nodes)
            route = Route(sheet.x, nodes, beside, sheet.judged, outward, across=False)
            self._add(group, group.id, girth, route)
        beside = within(middles(sheet.girth), opening.girth)
        for end in opening.coamed_ends(layout.length):
            for shift in (*self.builder.neighbour_shifts, 0.0):
                self._add(group, group.id, end, self._across(sheet, end + shift, beside, side=-1.0))

    def _node_at(self, point: str, x: float, key: str) -> int:
        run = x / self.layout.length % 1
        sheet = self.sheets[self.layout.section.laid_at(run).panels_through(point)[0].name]
        node = int(sheet.nodes[sheet.row(x), sheet.column(sheet.panel.girth_of(point))])
        if node == ABSENT:
            place = x % self.layout.length
            raise CaseError(f"{key}: at x = {place:g} it ends at '{point}', inside an opening")
        return node

    def add_pillars(self, group: Group) -> None:
        """Add each pillar of a row as one beam, between the plating at its foot and its head."""
        builder = self.builder
        pillar = self.layout.fittings.pillar(group.id)
        share = pillar.copies / 2
        section = self.sections.beam(group, share)
        names = self.layout.member_ids(group, group.positions)
        for x, name in zip(group.positions, names, strict=True):
            for shift in (*builder.neighbour_shifts, 0.0):
                ends = np.array([self._node_at(at, x + shift, group.id) for at in pillar.points])
                owner = NOBODY if shift else builder.owner(name, group.id)
                beams = builder.add_beams(ends, section, owner, ALONG, lift=0.0)
            length = pillar.on(self.layout.section.cut(x / self.layout.length)).length
            chain = Chain(
                group=group.id,
                member=name,
                position=x,
                across=True,
                stations=np.array([0.0, length]),
                feet=ends,
                clear=(0.0, length),
                elements=beams[:, None],
                share=share,
            )
            builder.chains.append(chain)
