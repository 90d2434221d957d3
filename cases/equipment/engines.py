"""An inboard engine on its beds, and an outboard whose transom is kneed to beds."""

from collections.abc import Iterator, Sequence
from math import cos, pi, radians, sin

import numpy as np

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import SIDES, Ground, shared
from hullproof.cases.equipment.pieces import (
    FORWARD,
    KN,
    Equipment,
    Mass,
    are_centred,
    at_sea,
    heeled,
    over,
    standing_mass,
    steering,
)
from hullproof.cases.errors import CaseError
from hullproof.cases.files.equipment_schema import EngineTable, OutboardTable
from hullproof.cases.hull.along import share_at
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel

_ASTERN = "equipment going astern"
_ON_A_BED = 25.0  # mm: the most by which the middle of a foot may miss its bed
_KNEE_BREADTH = 50.0  # mm
_NEWTON_MM_PER_KW_AND_RPM = 1e6 * 60 / (2 * pi)


def _bed_girths(layout: Layout, panel: Panel) -> Iterator[float]:
    """Yield the girth of each member that runs along a panel, and that no search can move."""
    for group in layout.on_panel(panel.name, "longitudinals"):
        if group.fixed or not group.evenly_spaced:
            yield from group.positions
    for point in panel.point_names:
        others = (other for other in layout.section.panels_through(point) if other != panel)
        if layout.girder_at(point) or any(other.role == "girder" for other in others):
            yield panel.girth_of(point)


def _require_beds(ground: Ground, xs: Sequence[float], ys: Sequence[float]) -> None:
    """Refuse a foot that has no girder and no placed longitudinal under it."""
    for x in xs:
        share = share_at(ground.layout, x)
        beds = {
            round(float(panel.place(share.run, girth)[0]))
            for panel in ground.panels_in(share)
            for girth in _bed_girths(share.layout, panel)
        }
        for y in ys:
            if all(abs(abs(y) - bed) > _ON_A_BED for bed in beds):
                known = f"y = {', '.join(map(str, sorted(beds)))}" if beds else "none"
                raise CaseError(
                    f"y_mm: there is no bed at y = {y:g}. A bed is a girder, or a longitudinal "
                    f"that is fixed or placed by at_mm; at x = {x:g}, {ground} has {known}"
                )


def _thrust_words(thrust: float, per_kw: float) -> str:
    return (
        f"a thrust of {thrust / KN:.3g} kN ahead and astern, at {per_kw:g} N for each kW "
        "(thrust_n_per_kw, a recalled rule of thumb)"
    )


def engine(table: EngineTable, layout: Layout, craft: Craft) -> Equipment:
    """Return an engine with its shaft's thrust and torque, which add to its weight if it heels."""
    mass = standing_mass(table, layout)
    _require_beds(Ground(layout, table.panel), table.x_mm, table.y_mm)
    thrust = table.thrust_n_per_kw * table.power_kw
    torque = _NEWTON_MM_PER_KW_AND_RPM * table.power_kw / (table.shaft_rpm or 1.0)
    height = table.centre_height_mm if table.shaft_height_mm is None else table.shaft_height_mm
    shaft = over(mass.feet, height)
    senses = {at_sea(craft): (1, 1), at_sea(craft, _ASTERN): (-1, -1)}
    senses |= {heeled(craft, low): (1, -low) for low in SIDES}
    work = {
        occasion: shared(mass.feet, ahead * thrust * FORWARD, shaft, turn * torque * FORWARD)
        for occasion, (ahead, turn) in senses.items()
        if table.power_kw
    }
    driving = (
        f"{_thrust_words(thrust, table.thrust_n_per_kw)}, and a torque of {torque / 1e6:.3g} kN.m"
    )
    return Equipment(
        masses=(mass,),
        work=work,
        assumption=f"puts on its beds {driving if work else 'its weight alone'}.",
        not_checked="its mounts, its vibration, and the twist of its beds by the mounts",
        is_centred=are_centred(table.y_mm),
    )


def outboard(table: OutboardTable, layout: Layout, craft: Craft) -> Equipment:
    """Return an outboard abaft the module, whose transom hands all its load to knees on beds."""
    ground = Ground(layout, table.panel)
    middle = [table.knee_mm / 2]
    knees = ground.feet(middle, table.y_mm, (table.knee_mm, _KNEE_BREADTH))
    _require_beds(ground, middle, table.y_mm)
    mass = Mass(table.mass_kg, over(knees, table.centre_height_mm, -table.overhang_mm), knees)
    propeller = over(knees, -table.propeller_depth_mm, -table.overhang_mm)
    thrust = table.thrust_n_per_kw * table.power_kw
    helm = radians(table.steering_deg)
    directions = {at_sea(craft): FORWARD, at_sea(craft, _ASTERN): -FORWARD}
    for side in SIDES:
        directions[steering(craft, side)] = np.array([cos(helm), -side * sin(helm), 0.0])
        directions[heeled(craft, side)] = FORWARD
    return Equipment(
        masses=(mass,),
        work={each: shared(knees, thrust * way, propeller) for each, way in directions.items()},
        assumption=(
            f"has {_thrust_words(thrust, table.thrust_n_per_kw)}, and steers it "
            f"{table.steering_deg:g} degrees (steering_deg). The module's aft end stands for the "
            f"transom, whose knees put the whole load on {table.knee_mm:g} mm of each bed."
        ),
        not_checked=(
            "the transom itself, its knees, its joints to the sides and the bottom, "
            "and a blow on the outboard's leg"
        ),
        is_centred=are_centred(table.y_mm),
    )
