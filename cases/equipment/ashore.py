"""A craft out of the water: in slings, or on blocks. Neither stays aboard, so neither has mass."""

from collections.abc import Iterator
from math import cos, pi, radians, sin

import numpy as np

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import (
    Ground,
    Pad,
    as_one_foot,
    pads_at_girth,
    require_apart,
    spread_evenly,
)
from hullproof.cases.equipment.pieces import KN, UP, Equipment, G, Occasion, are_centred
from hullproof.cases.files.equipment_schema import BlocksTable, SlingsTable
from hullproof.cases.hull.along import Share, share_at
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.point_loads import PointLoad
from hullproof.fem.arrays import Array

_BESIDE_A_CORNER = 100.0  # mm of girth, on which a sling bears each side of a corner
_NO_TURN = 1e-6  # radians


def _turns(points: dict[str, Array], leaving: float) -> Iterator[tuple[str, Array]]:
    """Yield each point round which a taut sling turns, and (2,) the force of a unit pull on it.

    It starts level under the lowest point, and ends at the angle `leaving` from outboard.
    """
    names = list(points)
    places = np.array(list(points.values()))
    here = int(np.lexsort((places[:, 0], places[:, 1]))[0])
    angle = 0.0
    while angle < leaving:
        steps = places - places[here]
        angles = np.arctan2(steps[:, 1], steps[:, 0])
        angles[(angles < angle - _NO_TURN) | ~steps.any(axis=1)] = np.inf
        onward = min(float(angles.min()), leaving)
        if onward > angle + _NO_TURN:
            yield names[here], np.array([cos(onward) - cos(angle), sin(onward) - sin(angle)])
        here = int(angles.argmin())
        angle = onward


def _meets_a_sling(panel: Panel, share: Share) -> bool:
    return share.panel(panel.name) is not None and not (panel.is_inner or panel.on_centreline)


def _beside(layout: Layout, point: str, x: float, width: float) -> Iterator[Pad]:
    """Yield the pads of a sling at a point of the shell, for both sides of the hull."""
    share = share_at(layout, x)
    for panel in share.layout.section.panels_through(point):
        if _meets_a_sling(panel, share):
            index = panel.point_names.index(point)
            girths = share.measured(panel, panel.girths)
            girth = girths[index]
            neighbours = girths[np.clip([index - 1, index + 1], 0, len(panel.girths) - 1)]
            ends = girth + np.clip((neighbours - girth) / 2, -_BESIDE_A_CORNER, _BESIDE_A_CORNER)
            size = (width, float(np.ptp(ends)))
            if size[1]:
                yield from pads_at_girth(layout, panel.name, x, float(ends.mean()), size, side=0)


def _sling(layout: Layout, x: float, table: SlingsTable, pull: float) -> Iterator[PointLoad]:
    """Yield the forces of one sling, which bears only where the section turns it."""
    points: dict[str, Array] = {}
    share = share_at(layout, x)
    for panel in share.layout.section.panels:
        if _meets_a_sling(panel, share):
            places = panel.place(share.run, panel.girths)
            points.update(zip(panel.point_names, places, strict=True))
    for point, force in _turns(points, pi / 2 + radians(table.lean_deg)):
        pads = as_one_foot(list(_beside(layout, point, x, table.width_mm)))
        yield from spread_evenly(pads, (0.0, *(pull * force)))


def _left_out(supports: str, layout: Layout) -> str:
    bending = "" if layout.parts else ", and the bending of the whole hull between them"
    return f"the {supports} themselves{bending}"


def slings(name: str, table: SlingsTable, layout: Layout, craft: Craft) -> Equipment:
    """Return slings that pass under the hull, and lean inboard above it."""
    require_apart(table.x_mm, table.width_mm, "x_mm")
    lifted = table.factor * G * craft.mass_or(table.craft_mass_kg)
    pull = lifted / (2 * table.count * cos(radians(table.lean_deg)))
    occasion = Occasion(f"{name}: lifted", (0.0, 0.0, -table.factor), with_sea=False)
    return Equipment(
        work={occasion: [force for x in table.x_mm for force in _sling(layout, x, table, pull)]},
        assumption=(
            f"lifts {table.factor:g} times the craft's weight (factor, a recalled rule of thumb), "
            f"in {table.count} slings (count). Each leg leans {table.lean_deg:g} degrees "
            f"inboard (lean_deg), and pulls {pull / KN:.3g} kN."
        ),
        not_checked=_left_out("slings", layout),
        is_centred=True,
    )


def blocks(table: BlocksTable, layout: Layout, craft: Craft) -> Equipment:
    """Return blocks that each press upward with the same share of the craft's weight."""
    each = table.factor * G * craft.mass_or(table.craft_mass_kg) / table.count
    feet = Ground(layout, table.panel).feet(table.x_mm, table.y_mm, table.foot_mm)
    here = len(table.x_mm) * len(table.y_mm)
    docked = Occasion("docked on blocks", (0.0, 0.0, -1.0), with_sea=False)
    return Equipment(
        work={docked: spread_evenly(feet, here * each * UP)},
        assumption=(
            f"has {each / KN:.4g} kN on each block: an equal share among {table.count} (count), "
            f"times {table.factor:g} for uneven bedding (factor, hullproof's own value)."
        ),
        not_checked=_left_out("blocks", layout),
        is_centred=are_centred(table.y_mm),
    )
