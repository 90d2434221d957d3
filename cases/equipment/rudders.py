"""A spade rudder, and the forces on its bearings.

The formulas are those of the Korean Register's Guidance for Recreational Crafts, Chapter 6, 403 to
406. None of the reliefs that it allows is taken.
"""

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import SIDES, Ground, centre_of, shared, spread_evenly
from hullproof.cases.equipment.pieces import (
    KN,
    TO_PORT,
    Equipment,
    Mass,
    are_centred,
    over,
    steering,
)
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.files.equipment_schema import RudderTable
from hullproof.cases.hull.layout import Layout

_LEAST_SLENDERNESS = 6.15  # kLD
_LEAST_BETWEEN_BEARINGS = 50.0  # mm


def blade_force(craft: Craft, area: float, span: float) -> float:
    """Return the design force in N on a blade of this area in m² and this span in m."""
    if craft.category is None or craft.mass_kg is None:
        raise CaseError("give force_kn, as the rule set has no force for a rudder")
    by_category = {"A": 1.4, "B": 1.4 if craft.sail else 1.2}
    slenderness = _LEAST_SLENDERNESS
    if craft.sail and craft.category in by_category:
        slenderness = max(slenderness, craft.waterline_m / (craft.mass_kg / 1025) ** (1 / 3))
    in_a_seaway = 23 * craft.waterline_m * by_category.get(craft.category, 1.0) * slenderness**2
    if craft.sail:
        return in_a_seaway * area
    flat = min(max(1.08 - 0.008 * craft.speed_kn, 0.75), 1.0)
    in_a_turn = 370 * (span**2 / area) ** 0.43 * craft.speed_kn**1.3 * flat * 1.25
    return max(in_a_seaway, in_a_turn) * area


def rudder(table: RudderTable, layout: Layout, craft: Craft) -> Equipment:
    """Return a rudder on two bearings, or in a tube that the hull alone holds."""
    lower = Ground(layout, table.panel).foot(table.x_mm, table.y_mm, table.foot_mm)
    taper = table.tip_chord_mm / table.root_chord_mm
    lever = table.gap_mm + table.span_mm * (1 + 2 * taper) / (3 * (1 + taper))
    blade = over(lower, -lever)
    if table.force_kn:
        force = KN * table.force_kn
        source = "force_kn"
    else:
        area = table.span_mm * (table.root_chord_mm + table.tip_chord_mm) / 2
        force = blade_force(craft, area / 1e6, table.span_mm / 1e3)
        source = "by the Korean Register's guidance for recreational craft; force_kn replaces it"

    upper = []
    at_the_top = 0.0
    held = "The hull alone takes its moment."
    if table.upper_panel:
        with blame("upper_panel"):
            upper = Ground(layout, table.upper_panel).foot(table.x_mm, table.y_mm, table.foot_mm)
            between = float((centre_of(upper) - centre_of(lower))[2])
            if between < _LEAST_BETWEEN_BEARINGS:
                raise CaseError("the upper bearing must lie above the hull's")
        at_the_top = force * lever / between
        held = (
            f"The hull's bearing takes {(force + at_the_top) / KN:.3g} kN, "
            f"and the upper one {at_the_top / KN:.3g} kN."
        )
    work = {}
    for side in SIDES:
        turning = steering(craft, side)
        outward = -side * TO_PORT
        if upper:
            work[turning] = spread_evenly(lower, (force + at_the_top) * outward)
            work[turning] += spread_evenly(upper, -at_the_top * outward)
        else:
            work[turning] = shared(lower, force * outward, blade)
    return Equipment(
        masses=(Mass(table.mass_kg, blade, lower, stayed=bool(upper)),),
        work=work,
        assumption=f"takes {force / KN:.3g} kN across its blade ({source}). {held}",
        not_checked="its blade, stock, tube and bearings, and the torque on the steering gear",
        is_centred=are_centred([table.y_mm]),
    )
