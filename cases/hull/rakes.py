"""What a raked transom does to its compartment.

The end station gives the transom as it is seen along the hull, and its outermost edge stays there.
The rest is set back, and the last bay of the shell is shortened to meet it.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.panel import MassPoints
from hullproof.fem.arrays import Array

if TYPE_CHECKING:
    from hullproof.cases.hull.layout import Layout

# As multiples of the greatest setback.
_LONGEST_BAY = 2.0  # that is shortened
_NEAREST_UPRIGHT = 1.25  # a frame that is any nearer leans with the transom

_STEPS = 16  # round a panel


def _from_its_end(layout: "Layout", transom: Bulkhead, x: Array) -> Array:
    return np.abs(x - transom.run * layout.length)


def _bay(layout: "Layout", transom: Bulkhead) -> float:
    """Return the length of hull that is shortened."""
    across = layout.of_kind("frames", "floors", "pillars")
    frames = _from_its_end(layout, transom, np.array([x for g in across for x in g.positions]))
    upright = frames[frames > _NEAREST_UPRIGHT * transom.greatest_setback]
    return float(upright.min(initial=_LONGEST_BAY * transom.greatest_setback))


def with_rakes(layout: "Layout", places: Array) -> Array:
    """Return where places (..., 3) of a compartment with upright ends lie in the true one."""
    moved = places.copy()
    for transom in layout.fittings.raked:
        run = _from_its_end(layout, transom, places[..., 0]) / _bay(layout, transom)
        moved[..., 0] += transom.x_at(places[..., 2]) * np.maximum(1 - run, 0.0)
    return moved


def _lost_to(layout: "Layout", transom: Bulkhead, group: Group) -> tuple[Array, Array]:
    """Return the breadths of a group's pieces that meet a transom, and their heights z."""
    if group.kind == "girder":
        edge = layout.girder_edge(group)
        return np.array([edge.copies]), edge.panel.place(transom.run, np.array([edge.girth]))[:, 1]
    panel = layout.section.panel(group.panel)
    if group.kind == "longitudinals":
        heights = panel.place(transom.run, np.array(group.positions))[:, 1]
        return np.full(len(heights), panel.copies), heights
    girths = np.union1d(panel.girths, np.linspace(0, panel.width, _STEPS + 1))
    places = panel.place(transom.run, girths)
    widths = np.linalg.norm(np.diff(places, axis=0), axis=1)
    return panel.copies * widths, (places[1:, 1] + places[:-1, 1]) / 2


def trimmed(layout: "Layout", group: Group) -> Iterator[MassPoints]:
    """Yield the area of plating, or the length of members, that each raked transom cuts off."""
    if group.kind not in ("plating", "longitudinals", "girder") or not group.present:
        return
    for transom in layout.fittings.raked:
        end = transom.run * layout.length
        if layout.is_at(group, end):
            breadths, z = _lost_to(layout, transom, group)
            centres = np.column_stack([end + transom.x_at(z) / 2, z])
            yield MassPoints(breadths * np.abs(transom.x_at(z)), centres)


def require_room_for_rakes(layout: "Layout") -> None:
    """Refuse a compartment that is too short, and what would be moved with its last bay."""
    raked = layout.fittings.raked
    placed = [(f"the opening '{each.name}'", each.x) for each in layout.fittings.openings]
    placed += [(f"'{f.load}'", f.x) for f in layout.compartment.footprints if not f.roams]
    for transom in raked:
        key = f"hull.{BULKHEADS}.{transom.name}.rake_deg"
        bay = _LONGEST_BAY * transom.greatest_setback
        if bay * len(raked) > layout.length:
            raise CaseError(f"{key}: it needs a compartment {bay * len(raked):.0f} mm long")
        for what, x in placed:
            if _from_its_end(layout, transom, np.array(x)).min() < bay:
                raise CaseError(
                    f"{key}: {what} is on the last {bay:.0f} mm of the hull, which the rake "
                    "shortens; move it, or make the transom upright"
                )
