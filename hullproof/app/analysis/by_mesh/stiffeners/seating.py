"""The plating that each group of stiffeners stands on, as the layout and the mesh have it."""

from collections.abc import Mapping
from math import sqrt

import numpy as np

from hullproof.app.analysis.by_mesh.stiffeners.section import Seating
from hullproof.cases.hull.connection_parts import spacing_columns
from hullproof.cases.hull.fittings import BESIDE_A_COAMING
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plating_under
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.plating_tables import facing
from hullproof.cases.materials.scantlings import Plating, tabulate
from hullproof.meshing.builder import Chain
from hullproof.meshing.lines import nearest
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plating import ABSENT


def _lines_under(layout: Layout, chain: Chain) -> list[tuple[str, float]]:
    """Return each panel that a chain stands on, and its position there."""
    group = layout[chain.group]
    if group.kind == "girder":
        return [(edge.panel.name, edge.girth) for edge in layout.section.edges_at(group.at)]
    return [(group.panel, chain.position)]


def _shear_beside(mesh: Mesh, chain: Chain) -> float:
    """Return the shear stiffness, in N, of the plating that is made to shear with a beam.

    The strain dies away within the row of elements on each side, which then counts as 1/√3 of its
    width.
    """
    direction = 7 if chain.across else 6
    found = 0.0
    for panel, position in _lines_under(mesh.layout, chain):
        sheet = mesh.sheets[panel]
        lines = sheet.x if chain.across else sheet.girth
        quads = sheet.quads if chain.across else sheet.quads.T
        at = nearest(lines, position)
        for row in {max(at - 1, 0), min(at, len(quads) - 1)}:
            present = quads[row][quads[row] != ABSENT]
            if len(present):
                section = mesh.model.shell_sections[present[len(present) // 2]]
                stiffness = mesh.model.laminates[section].stiffness[direction, direction]
                found += stiffness * (lines[row + 1] - lines[row]) / sqrt(3)
    return float(found / chain.share)


def _spacing(layout: Layout, group: Group, widths: Mapping[str, float]) -> float:
    """Return the size across a group of the largest plate field beside it."""
    if group.kind == "coaming":
        return BESIDE_A_COAMING
    if group.kind == "carling":
        return float(members_of(layout, group)[0].breadth[0])
    spacings = []
    for field in layout.fields:
        if group.id in field.ends:
            spacings.append(field.x[1] - field.x[0])
        elif group.id in field.sides:
            spacings.append(widths[field.id] * layout.section.panel(field.panel).widening)
    return max(spacings)


def _weakest_plating(layout: Layout, group: Group) -> Plating:
    """Return the plating under a group. Of a girder's two, that is the one with the weaker core."""
    edges = layout.section.edges_at(group.at) if group.kind == "girder" else []
    platings = [layout.plating(name) for name in [e.panel.name for e in edges] or [group.panel]]
    strengths = [plating.core.shear_strength if plating.core else np.inf for plating in platings]
    return platings[int(np.argmin(strengths))]


def _on_a_bulkhead(mesh: Mesh, group: Group) -> Seating:
    """Return the seating of a bulkhead's members. Its 0° runs athwartships."""
    bulkhead = next(each for each in mesh.bulkheads if each.bulkhead.part == group.part)
    plating = plating_under(mesh.layout, group)
    spans = bulkhead.framing.spans[group.id]
    is_upright = group.kind == "stiffeners"
    direction = 7 if is_upright else 6
    own = (each for each in mesh.sections if mesh.layout[each.groups[0]].part == group.part)
    stiffness = max(section.whole.stiffness[direction, direction] for section in own)
    return Seating(
        plating=plating,
        table=facing(tabulate(plating), across=is_upright),
        spacing=max(span.breadth for span in spans),
        shear_beside=float(stiffness * bulkhead.size),  # two rows of triangles, by 1/√3 of each
        length=max(span.length for span in spans),
        bracing={},
    )


def seating_of(mesh: Mesh, group: Group, widths: Mapping[str, float]) -> Seating:
    """Return a group's seating. `widths` is the longest span of each field and each stiffener."""
    if group.of_bulkhead:
        return _on_a_bulkhead(mesh, group)
    plating = _weakest_plating(mesh.layout, group)
    # Webs that are shells force no shear on the plating.
    chains = [] if mesh.hats else mesh.chains_of(group.id)
    spans = (widths.get(c.member, np.ptp(c.stations)) for c in mesh.chains_of(group.id))
    stretch = max(panel.widening for panel in mesh.layout.section.panels)
    return Seating(
        plating=plating,
        table=facing(tabulate(plating), across=group.kind == "frames"),
        spacing=_spacing(mesh.layout, group, widths),
        shear_beside=max((_shear_beside(mesh, chain) for chain in chains), default=0.0),
        length=float(max(spans) * (stretch if group.kind == "frames" else 1.0)),
        bracing=spacing_columns(mesh.layout, group),
    )
