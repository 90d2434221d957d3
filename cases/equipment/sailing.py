"""A ballast keel on its bolts, and a mast with its chainplates.

The keel's loads are recalled from ISO 12215-9, and the rig's from Skene's method.
"""

from math import radians, tan

import numpy as np

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import (
    SIDES,
    Ground,
    centre_of,
    pads_at_girth,
    require_apart,
    shared,
    spread_evenly,
)
from hullproof.cases.equipment.pieces import (
    FORWARD,
    KN,
    SIDE_NAMES,
    TO_PORT,
    UP,
    Equipment,
    G,
    Mass,
    Occasion,
    are_centred,
    heeled,
    over,
)
from hullproof.cases.errors import CaseError, blame, require_known
from hullproof.cases.files.equipment_schema import KeelTable, MastTable
from hullproof.cases.hull.along import panel_names
from hullproof.cases.hull.layout import Layout

_WEIGHTLESS = (0.0, 0.0, 0.0)  # the keel's own weight is already taken from a blow on it
_LEAST_STAYING_BASE = 100.0  # mm from the centreline to a chainplate


def keel(name: str, table: KeelTable, layout: Layout, craft: Craft) -> Equipment:
    """Return a keel that is knocked down, that pounds, and that runs aground."""
    bolts = Ground(layout, table.panel).feet(table.x_mm, table.y_mm, table.foot_mm)
    mass = Mass(table.mass_kg, over(bolts, -table.centre_depth_mm, table.centre_x_mm), bolts)
    whole = craft.mass_or(table.craft_mass_kg)
    if table.mass_kg >= whole:
        raise CaseError(f"mass_kg: the keel is no lighter than the whole craft's {whole:g} kg")
    rest = G * (whole - table.mass_kg)
    foot = over(bolts, -table.depth_mm, table.centre_x_mm)
    pounding = table.pounding_factor * rest
    grounding = table.grounding_factor * rest
    blows = {"pounding": pounding * UP, "grounding": -grounding * FORWARD}
    work = {
        Occasion(f"{name}: {blow}", _WEIGHTLESS, with_sea=False): shared(bolts, force, foot)
        for blow, force in blows.items()
    }
    for low in SIDES:
        sideways = (0.0, low * table.knockdown_factor, 0.0)
        title = f"{name}: knock-down to {SIDE_NAMES[low]}"
        work[Occasion(title, sideways, with_sea=False, is_mirror=low < 0)] = []
    knockdown = table.knockdown_factor * G * table.mass_kg
    return Equipment(
        masses=(mass,),
        work=work,
        assumption=(
            f"takes {knockdown / KN:.3g} kN sideways in a knock-down (knockdown_factor "
            f"{table.knockdown_factor:g}), and on its foot {pounding / KN:.3g} kN upward in "
            f"pounding (pounding_factor {table.pounding_factor:g}) and {grounding / KN:.3g} kN "
            f"aftward in grounding (grounding_factor {table.grounding_factor:g}). Each acts with "
            "no sea. They are recalled from ISO 12215-9, and judged by this analysis's limits. "
            "That standard's are lower, as recalled, so raise the factors to come near it."
        ),
        not_checked="its fin, its bolts and their backing plates, and their pull through the shell",
        is_centred=are_centred(table.y_mm),
        is_keel=True,
    )


def mast(table: MastTable, layout: Layout, craft: Craft) -> Equipment:
    """Return a mast whose windward shrouds hold the righting moment while the craft heels."""
    with blame("step"):
        step = Ground(layout, (table.step.panel,)).foot(table.step.x_mm, 0.0, table.step.foot_mm)
    given = table.chainplates
    with blame("chainplates"):
        require_known(given.panel, panel_names(layout), "panel", "panel")
        require_apart(given.x_mm, given.foot_mm[0], "x_mm")
        chainplates = {
            side: [
                pad
                for x in given.x_mm
                for pad in pads_at_girth(
                    layout, given.panel, x, given.girth_mm, given.foot_mm, side
                )
            ]
            for side in SIDES
        }
        base = float(centre_of(chainplates[1])[1])
        if base < _LEAST_STAYING_BASE:
            raise CaseError(f"at {base:.0f} mm from the centreline they cannot stay a mast")
    pull = table.shroud_factor * 1e6 * table.righting_moment_knm / base
    thrust = table.step_factor * pull
    work = {}
    for low in SIDES:
        inboard = low * pull * tan(radians(table.shroud_angle_deg)) * TO_PORT
        work[heeled(craft, low)] = [
            *spread_evenly(chainplates[-1 if low > 0 else 1], pull * UP + inboard),
            *spread_evenly(step, np.negative(thrust * UP + inboard)),
        ]
    return Equipment(
        masses=(Mass(table.mass_kg, over(step, table.centre_height_mm), step, stayed=True),),
        work=work,
        assumption=(
            f"lifts its windward chainplates with {pull / KN:.3g} kN (shroud_factor "
            f"{table.shroud_factor:g}) by shrouds that lean {table.shroud_angle_deg:g} degrees "
            f"(shroud_angle_deg), and presses its step with {thrust / KN:.3g} kN (step_factor "
            f"{table.step_factor:g}), while the craft heels. This is Skene's method, as recalled."
        ),
        not_checked=(
            "its spars and rigging, the chainplates' bolts, the partners, "
            "and the bending of the hull by the stays"
        ),
        is_centred=True,
    )
