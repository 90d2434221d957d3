"""An inboard engine on its beds."""

from collections.abc import Iterator, Sequence
from math import pi

from hullproof.cases.equipment.craft import Craft
from hullproof.cases.equipment.feet import SIDES, Ground, shared
from hullproof.cases.equipment.pieces import (
    FORWARD,
    KN,
    Equipment,
    are_centred,
    at_sea,
    heeled,
    over,
    standing_mass,
)
from hullproof.cases.errors import CaseError
from hullproof.cases.files.equipment_schema import EngineTable
from hullproof.cases.hull.along import share_at
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel

ASTERN = "equipment going astern"
_ON_A_BED = 25.0  # mm: the most by which the middle of a foot may miss its bed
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


def require_beds(ground: Ground, xs: Sequence[float], ys: Sequence[float]) -> None:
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


def thrust_words(thrust: float, per_kw: float) -> str:
    return (
        f"a thrust of {thrust / KN:.3g} kN ahead and astern, at {per_kw:g} N for each kW "
        "(thrust_n_per_kw, a recalled rule of thumb)"
    )


def engine(table: EngineTable, layout: Layout, craft: Craft) -> Equipment:
    """Return an engine with its shaft's thrust and torque, which add to its weight if it heels."""
    mass = standing_mass(table, layout)
    require_beds(Ground(layout, table.panel), table.x_mm, table.y_mm)
    thrust = table.thrust_n_per_kw * table.power_kw
    torque = _NEWTON_MM_PER_KW_AND_RPM * table.power_kw / (table.shaft_rpm or 1.0)
    height = table.centre_height_mm if table.shaft_height_mm is None else table.shaft_height_mm
    shaft = over(mass.feet, height)
    senses = {at_sea(craft): (1, 1), at_sea(craft, ASTERN): (-1, -1)}
    senses |= {heeled(craft, low): (1, -low) for low in SIDES}
    work = {
        occasion: shared(mass.feet, ahead * thrust * FORWARD, shaft, turn * torque * FORWARD)
        for occasion, (ahead, turn) in senses.items()
        if table.power_kw
    }
    driving = (
        f"{thrust_words(thrust, table.thrust_n_per_kw)}, and a torque of {torque / 1e6:.3g} kN.m"
    )
    return Equipment(
        masses=(mass,),
        work=work,
        assumption=f"puts on its beds {driving if work else 'its weight alone'}.",
        not_checked="its mounts, its vibration, and the twist of its beds by the mounts",
        is_centred=are_centred(table.y_mm),
    )
