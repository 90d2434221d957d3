"""The stiffeners that rest on a frame or a girder, which it must hold in line as they buckle."""

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of, plate_under
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.materials.buckling_margins import Carried
from hullproof.cases.materials.net_sizes import Corrosion, holed, net, thinned
from hullproof.cases.materials.scantlings import tabulate
from hullproof.cases.materials.stack import with_plating

_ATTACHED = 0.2  # of its span: the most plating that bends with a stiffener as it buckles


def carried_sets(layout: Layout, group: Group) -> list[Group]:
    """Return the sets of stiffeners that rest on a set or on a girder."""
    if group.is_set:
        order = carrying_order(layout, group.panel)
        shallower = (layout[name] for name in order[order.index(group.id) + 1 :])
        return [other for other in shallower if other.kind != group.kind and other.positions]
    if group.kind != "girder" or group.role == "longitudinal":
        return []
    panels = layout.section.panels_through(group.at)
    frames = (own for panel in panels for own in layout.on_panel(panel.name, "frames"))
    return [other for other in frames if other.positions]


def _spread(layout: Layout, sets: list[Group], corrosion: Corrosion) -> tuple[float, float]:
    """Return the rigidity and the area, for each mm, of the sets of one kind on one panel."""
    first = sets[0]
    extent = layout.length if first.kind == "frames" else layout.section.panel(first.panel).width
    count = sum(len(group.positions) for group in sets)
    spacing = extent / (count + 1)
    rigidity = 0.0
    area = 0.0
    for group in sets:
        profile = holed(net(tabulate(group.scantling), corrosion), group.holes)
        thickness = thinned(plate_under(layout, group)["thickness"], corrosion)
        spans = members_of(layout, group, every=False)
        span = min((each.length.min() for each in spans), default=extent)
        beam = with_plating(profile, thickness, min(spacing, _ATTACHED * span))
        in_each_mm = len(group.positions) / count / spacing
        rigidity += in_each_mm * float((profile["modulus"] * beam.inertia)[0])
        area += in_each_mm * float(with_plating(profile, 0.0, 0.0).area[0])
    return rigidity, area


def carried_by(layout: Layout, group: Group, corrosion: Corrosion) -> Carried:
    """Return what rests on a group, at net sizes. The rigidity is 0 if nothing does.

    A coaming and a bulkhead's stringer carry stiffeners that are taken not to buckle with them.
    """
    if group.kind in ("coaming", "stringers"):
        return Carried(np.array(np.inf), np.zeros(()))
    sets = carried_sets(layout, group)
    panels = dict.fromkeys(other.panel for other in sets)
    spread = [_spread(layout, [s for s in sets if s.panel == name], corrosion) for name in panels]
    rigidities, areas = np.transpose(spread or [(0.0, 0.0)])
    return Carried(np.array(rigidities.min()), np.array(areas.max()))
