"""The gauges of stiffeners and coamings on a fine mesh: along them, up to what carries them."""

import numpy as np

from hullproof.cases.hull.bulkheads import set_positions
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.section import edges_of
from hullproof.meshing.builder import Chain
from hullproof.meshing.gauges import GaugeLine, Gauges, Stations, Support, renumbered
from hullproof.meshing.joints import bracket_toes, inner_junctions
from hullproof.meshing.lines import stations_of
from hullproof.meshing.mesh import Mesh


def _crossing_members(layout: Layout, group: Group, chain: Chain) -> dict[float, str]:
    """Return by position the group of each stiffener that meets one on a panel."""
    if not chain.across:
        return dict(layout.lines(group.panel, "frames"))
    met = dict(layout.longitudinals_at(group.panel))
    for edge in edges_of(layout.section.panel(group.panel)):
        if girder := layout.girder_at(edge.point):
            met[edge.girth] = girder.id
    return met


def _supports(layout: Layout, chain: Chain) -> list[Support]:
    """Return a chain's ends and all that crosses it. Only a deeper member has a face to read at."""
    group = layout[chain.group]
    start = float(chain.stations[0])
    end = float(chain.stations[-1])
    half_widths = {start: 0.0, end: 0.0}
    if group.of_bulkhead:  # each of its chains is one span
        return [Support(start, 0.0), Support(end, 0.0)]
    if group.kind == "girder":
        for edge in layout.section.edges_at(group.at):
            frames = layout.positions(edge.panel.name, "frames")
            half_widths |= dict.fromkeys((x for x in frames if start <= x <= end), 0.0)
    else:
        widening = layout.section.panel(group.panel).widening
        for at, other in _crossing_members(layout, group, chain).items():
            carries = layout[other].profile.height > group.profile.height and group.is_set
            if start <= at <= end:
                half_widths[at] = layout.half_width(other) / widening if carries else 0.0
    return [Support(*entry) for entry in sorted(half_widths.items())]


def _kinks(layout: Layout, chain: Chain) -> list[float]:
    """Return where else a chain's forces jump: at corners, brackets, floors and pillars."""
    if not chain.across:
        fittings = layout.of_kind("floors", "pillars")
        return [*stations_of(layout), *(x for group in fittings for x in group.positions)]
    group = layout[chain.group]
    if group.of_bulkhead:
        return set_positions(layout, group.part, "stiffeners") if group.kind == "stringers" else []
    panel = layout.section.panel(group.panel)
    kinks = [*panel.breaks.tolist(), *inner_junctions(layout, panel), *bracket_toes(layout, group)]
    kinks += layout.positions(panel.name, "carling") + layout.positions(panel.name, "longitudinals")
    for pillar in layout.fittings.pillars:
        kinks += [panel.girth_of(point) for point in pillar.points if point in panel.point_names]
    return kinks


def gauged_chains(mesh: Mesh) -> list[Chain]:
    """Return the chains that have gauges: all but those of pillars."""
    return [chain for chain in mesh.chains if mesh.layout[chain.group].kind != "pillars"]


def beam_gauges(mesh: Mesh) -> Gauges:
    """Return the gauges of every chain in turn: at the faces of its supports, and in each cell."""
    known: dict[tuple[str, bool, float, float], list[Stations]] = {}  # many chains are alike
    parts = []
    for chain in gauged_chains(mesh):
        key = (chain.group, chain.across, chain.stations[0], chain.stations[-1])
        if key not in known or mesh.layout[chain.group].of_bulkhead:
            supports = _supports(mesh.layout, chain)
            line = GaugeLine.of(chain.stations, supports, _kinks(mesh.layout, chain))
            known[key] = [line.faces(), line.cells(0.0, averaged=False)]
        feet = mesh.model.nodes[chain.feet]
        for weights, positions, cells in known[key]:
            gauges = Gauges(
                weights=renumbered(weights, chain.beams, mesh.beam_count),
                elements=chain.beams[cells],
                places=np.column_stack([np.interp(positions, chain.stations, v) for v in feet.T]),
                girths=positions if chain.across else np.full(len(positions), chain.position),
                area_averaged=np.zeros(len(positions), dtype=bool),
            )
            parts.append(gauges)
    return Gauges.joined(parts, mesh.beam_count)
