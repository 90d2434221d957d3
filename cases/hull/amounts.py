"""How much there is of each group: areas of plating, lengths of stiffeners, numbers of parts."""

from typing import TYPE_CHECKING

import numpy as np

from hullproof.cases.hull.fittings import Rectangle
from hullproof.cases.hull.inserts import local_area
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.section import SMALLEST

if TYPE_CHECKING:
    from hullproof.cases.hull.layout import Layout


def with_upright_ends(layout: "Layout", group: Group) -> float:
    """Return `Layout.quantity` as it is before any raked transom trims the group."""
    if group.amount is not None:
        return _fitting_quantity(layout, group, group.amount)
    if group.is_local:
        return _local_quantity(layout, group)
    if group.kind == "carling":
        panel = layout.section.panel(group.panel)
        ends = layout.carling_ends(group)
        return float(
            panel.copies * np.ptp(ends) * panel.slant(group.positions[0], layout.length, ends)
        )
    if layout.section.lofted or group.x:
        return _lofted_quantity(layout, group)
    if group.kind == "girder":
        return layout.length * layout.girder_edge(group).copies
    panel = layout.section.panel(group.panel)
    if group.kind == "plating":
        whole = panel.width * layout.length
    elif group.kind == "strip":
        whole = 2 * panel.width if group.at == BULKHEADS else layout.length
    else:
        whole = len(group.positions) * (panel.width if group.kind == "frames" else layout.length)
    return panel.copies * (whole - _cut_away(layout, group))


def _local_quantity(layout: "Layout", group: Group) -> float:
    panel = layout.section.panel(group.panel)
    holes = [Rectangle(each.x, each.girth) for each in layout.fittings.openings_in(panel.name)]
    others = layout.local_on(panel.name)
    return panel.copies * local_area(panel, layout.length, group, others, holes)


def _fitting_quantity(layout: "Layout", group: Group, amount: float) -> float:
    if group.kind == "brackets":
        return amount * len(layout[group.parent].positions)
    if group.kind not in ("pillars", "floors"):
        return amount
    if not layout.section.lofted:
        return amount * len(group.positions)
    cuts = [layout.section.cut(x / layout.length) for x in group.positions]
    if group.kind == "floors":
        return sum(2 * layout.fittings.floor(group.id).on(cut).area for cut in cuts)
    pillar = layout.fittings.pillar(group.id)
    return sum(pillar.copies * pillar.on(cut).length for cut in cuts)


def _cut_away(layout: "Layout", group: Group) -> float:
    """Return the area of plating, or the length of a set, that openings take on one side."""
    total = 0.0
    panel = layout.section.panel(group.panel)
    for opening in layout.fittings.openings_in(group.panel):
        if group.kind == "plating":
            width = panel.between(np.mean(opening.x) / layout.length, *opening.girth)
            total += (opening.x[1] - opening.x[0]) * float(width)
        elif group.kind == "frames":
            cut = [x for x in group.positions if opening.cuts("frames", x)]
            total += float(panel.between(np.divide(cut, layout.length), *opening.girth).sum())
        elif group.kind == "longitudinals":
            lost = float(np.ptp(np.clip(opening.x, *layout.reach(group))))
            total += sum(lost for at in group.positions if opening.cuts(group.kind, at))
    return total


def _lofted_quantity(layout: "Layout", group: Group) -> float:
    """Return `quantity` in a lofted compartment, or of a group that ends inside one.

    A strip's width is that on the reference line, and it tapers and slopes as its panel does.
    """
    length = layout.length
    reach = layout.reach(group)
    if group.kind == "girder":
        edge = layout.girder_edge(group)
        return float(np.ptp(reach) * edge.panel.slant(edge.girth, length, reach) * edge.copies)
    panel = layout.section.panel(group.panel)
    places = np.array(group.positions)
    if group.kind == "frames":
        whole = panel.between(places / length, 0, panel.width).sum()
    elif group.kind == "longitudinals":
        whole = np.ptp(reach) * panel.slant(places, length, reach).sum()
    elif group.kind == "strip" and group.at == BULKHEADS and layout.compartment.hull_x:
        whole = _strip_at_bulkheads(layout, group)
    elif group.kind == "strip":
        whole = panel.area(length) * (2 / length if group.at == BULKHEADS else 1 / panel.width)
    else:
        whole = panel.area(length)
    return float(panel.copies * (whole - _cut_away(layout, group)))


def _strip_at_bulkheads(layout: "Layout", strip: Group) -> float:
    """Return the area of plating that a strip covers at both ends, over its width."""
    panel = layout.section.panel(strip.panel)
    width = strip.strip.width if strip.present else SMALLEST
    ends = ((0.0, width), (layout.length - width, layout.length))
    return sum(panel.area(layout.length, x) for x in ends) / width
