"""The whole model: from boats to their figures, and to how far those can be trusted."""

from dataclasses import dataclass, fields
from typing import Generic, TypeVar

import numpy as np

from hullproof.cases.planing import forces, porpoising, ranges
from hullproof.cases.planing.boats import Boats
from hullproof.cases.planing.equilibrium import find_equilibrium
from hullproof.cases.planing.ranges import RangeCheck
from hullproof.cases.planing.seaway import seaway
from hullproof.fem.arrays import Array, Mask

T = TypeVar("T", covariant=True)


@dataclass(frozen=True, kw_only=True)
class Figures(Generic[T]):
    """How a boat runs: arrays over many boats with NaN for what is unknown, or numbers for one with None.

    Accelerations are averages of the impact peaks. Powers are effective: drag times speed.
    """

    trim_deg: T
    keel_wetted_m: T
    chine_wetted_m: T
    keel_wetted_over_length: T
    mean_wetted_over_beam: T
    wetted_area_m2: T
    cg_above_water_m: T
    pressure_drag_n: T
    friction_drag_n: T
    air_drag_n: T
    spray_drag_n: T
    flap_drag_n: T
    flap_lift_n: T
    calm_drag_n: T
    added_drag_n: T
    total_drag_n: T
    calm_thrust_n: T
    calm_power_kw: T
    total_power_kw: T
    cg_acceleration_g: T
    bow_acceleration_g: T
    critical_trim_deg: T
    porpoising_margin_deg: T
    largest_eigenvalue_1_s: T


FIGURES = tuple(figure.name for figure in fields(Figures))


@dataclass(frozen=True, kw_only=True, eq=False)
class Performance:
    """A boat that is too slow, or has no equilibrium on its hull, has no figures at all."""

    boats: Boats
    figures: Figures[Array]
    too_slow: Mask
    too_short: Mask  # it would balance only on more bottom than it has
    planes: Mask
    validity: tuple[RangeCheck, ...]
    stability: tuple[RangeCheck, ...]


@np.errstate(all="ignore")  # a hopeless boat turns to NaN, which marks it
def evaluate(boats: Boats, *, eigenvalues: bool = True) -> Performance:
    too_slow = boats.beam_froude < ranges.SPEED.low
    found = find_equilibrium(boats, ~too_slow)
    too_short = (
        forces.attitude(boats, found.keel, found.trim).aspect * boats.chine_beam > boats.length
    )
    planes = np.isfinite(found.trim) & ~too_short
    known = np.where(planes, 1.0, np.nan)
    at = forces.attitude(boats, found.keel * known, found.trim * known)

    flaps = forces.flaps(boats, at)
    parts = (
        forces.pressure(boats, at),
        forces.friction(boats, at),
        forces.air(boats, at),
        forces.spray(boats, at),
    )
    pressure, friction, air, spray = (known * part.drag for part in parts)
    calm = pressure + friction + air + spray + flaps.drag
    sea = seaway(boats, at.trim)
    added = np.where(
        (sea.divisor >= ranges.POLE.low) & (sea.added_drag >= 0), known * sea.added_drag, np.nan
    )

    # The chart's limit rises with deadrise, so its last curve is on the safe side for a deeper vee.
    loading = porpoising.chart_loading(boats)
    charted = ranges.CHART.excess(loading) <= 0
    critical = porpoising.chart_trim(loading, np.minimum(boats.deadrise, porpoising.CHART_DEADRISE))
    critical = np.where(charted, known * critical, np.nan)
    growth = np.full(len(boats), np.nan)
    if eigenvalues:
        growth = porpoising.largest_eigenvalue(*porpoising.motion_matrices(boats, at, found.slopes))

    figures = Figures(
        trim_deg=at.trim,
        keel_wetted_m=at.keel,
        chine_wetted_m=at.chine,
        keel_wetted_over_length=at.keel / boats.length,
        mean_wetted_over_beam=at.aspect,
        wetted_area_m2=np.add(*forces.wetted_areas(boats, at)),
        cg_above_water_m=at.cg_height,
        pressure_drag_n=pressure,
        friction_drag_n=friction,
        air_drag_n=air,
        spray_drag_n=spray,
        flap_drag_n=known * flaps.drag,
        flap_lift_n=known * flaps.lift,
        calm_drag_n=calm,
        added_drag_n=added,
        total_drag_n=calm + added,
        calm_thrust_n=calm / np.cos(np.radians(at.trim + boats.thrust_angle)),
        calm_power_kw=calm * boats.speed / 1e3,
        total_power_kw=(calm + added) * boats.speed / 1e3,
        cg_acceleration_g=sea.cg_acceleration,
        bow_acceleration_g=np.where(sea.bow_acceleration >= 0, sea.bow_acceleration, np.nan),
        critical_trim_deg=critical,
        porpoising_margin_deg=critical - at.trim,
        largest_eigenvalue_1_s=growth,
    )
    return Performance(
        boats=boats,
        figures=figures,
        too_slow=too_slow,
        too_short=too_short,
        planes=planes,
        validity=tuple(ranges.readings(boats, at, sea)),
        stability=(
            RangeCheck(ranges.CHART_MARGIN, critical - at.trim, charted),
            RangeCheck(ranges.EIGENVALUE, growth),
        ),
    )
