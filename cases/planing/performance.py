"""The whole model: from boats to their figures, and to how far those can be trusted."""

from dataclasses import dataclass, fields
from typing import Generic, TypeVar

import numpy as np

from hullproof.cases.planing import forces, porpoising, ranges
from hullproof.cases.planing.boats import Boats
from hullproof.cases.planing.equilibrium import find_equilibrium
from hullproof.cases.planing.forces import Attitude
from hullproof.cases.planing.ranges import RangeCheck
from hullproof.cases.planing.seaway import Seaway, seaway
from hullproof.fem.arrays import Array, Mask

T = TypeVar("T", covariant=True)


@dataclass(frozen=True, kw_only=True)
class Figures(Generic[T]):
    """How a boat runs: arrays over many boats, or numbers for one.

    What is unknown is NaN in an array, and None for one boat. Accelerations are averages of the
    impact peaks. Powers are effective: drag times speed.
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
    """The figures of many boats, and their checks.

    A boat that is too slow, or has no equilibrium on its hull, has no figures at all.
    """

    boats: Boats
    figures: Figures[Array]
    too_slow: Mask
    too_short: Mask  # it would balance only on more bottom than it has
    planes: Mask
    validity: tuple[RangeCheck, ...]  # the ranges of the formulas
    stability: tuple[RangeCheck, ...]  # the two tests for porpoising


@np.errstate(all="ignore")  # a hopeless boat turns to NaN, which marks it
def evaluate(boats: Boats, *, eigenvalues: bool = True) -> Performance:
    """Return how each boat runs. Without `eigenvalues`, only the chart tests for porpoising."""
    too_slow = boats.beam_froude < ranges.BEAM_FROUDE.low
    equilibrium = find_equilibrium(boats, ~too_slow)
    balanced = forces.attitude_at(boats, equilibrium.wetted_keel, equilibrium.trim)
    too_short = balanced.aspect * boats.chine_beam > boats.length
    planes = np.isfinite(equilibrium.trim) & ~too_short
    attitude = forces.attitude_at(
        boats,
        wetted_keel=np.where(planes, equilibrium.wetted_keel, np.nan),
        trim=np.where(planes, equilibrium.trim, np.nan),
    )
    sea = seaway(boats, attitude.trim)

    loading = porpoising.chart_loading(boats)
    on_chart = ranges.CHART_LOADING.excess(loading) <= 0
    # The chart's limit rises with deadrise, so its last curve is on the safe side for a deeper vee.
    chart_deadrise = np.minimum(boats.deadrise, porpoising.CHART_DEADRISE)
    chart_trim = porpoising.chart_trim(loading, chart_deadrise)
    critical_trim = np.where(planes & on_chart, chart_trim, np.nan)
    if eigenvalues:
        motion = porpoising.motion_matrices(boats, attitude, equilibrium.slopes)
        largest_eigenvalue = porpoising.largest_eigenvalue(motion)
    else:
        largest_eigenvalue = np.full(len(boats), np.nan)

    figures = _figures(boats, attitude, sea, critical_trim, largest_eigenvalue)
    return Performance(
        boats=boats,
        figures=figures,
        too_slow=too_slow,
        too_short=too_short,
        planes=planes,
        validity=ranges.validity_checks(boats, attitude, sea),
        stability=(
            RangeCheck(ranges.CHART_MARGIN, figures.porpoising_margin_deg, on_chart),
            RangeCheck(ranges.EIGENVALUE, largest_eigenvalue),
        ),
    )


def _figures(
    boats: Boats, attitude: Attitude, sea: Seaway, critical_trim: Array, largest_eigenvalue: Array
) -> Figures[Array]:
    """Return the figures at an attitude. A boat whose trim is NaN gets NaN for them all."""
    planes = np.isfinite(attitude.trim)

    def if_planing(values: Array | float) -> Array:
        return np.where(planes, values, np.nan)

    flaps = forces.flaps(boats, attitude)
    pressure_drag = if_planing(forces.pressure(boats, attitude).drag)
    friction_drag = if_planing(forces.friction(boats, attitude).drag)
    air_drag = if_planing(forces.air(boats, attitude).drag)
    spray_drag = if_planing(forces.spray(boats, attitude).drag)
    calm_drag = pressure_drag + friction_drag + air_drag + spray_drag + flaps.drag
    fit_holds = (sea.divisor >= ranges.SEA_DIVISOR.low) & (sea.added_drag >= 0)
    added_drag = np.where(planes & fit_holds, sea.added_drag, np.nan)
    total_drag = calm_drag + added_drag
    return Figures(
        trim_deg=attitude.trim,
        keel_wetted_m=attitude.wetted_keel,
        chine_wetted_m=attitude.wetted_chine,
        keel_wetted_over_length=attitude.wetted_keel / boats.length,
        mean_wetted_over_beam=attitude.aspect,
        wetted_area_m2=np.add(*forces.wetted_areas(boats, attitude)),
        cg_above_water_m=attitude.cg_height,
        pressure_drag_n=pressure_drag,
        friction_drag_n=friction_drag,
        air_drag_n=air_drag,
        spray_drag_n=spray_drag,
        flap_drag_n=if_planing(flaps.drag),
        flap_lift_n=if_planing(flaps.lift),
        calm_drag_n=calm_drag,
        added_drag_n=added_drag,
        total_drag_n=total_drag,
        calm_thrust_n=calm_drag / np.cos(np.radians(attitude.trim + boats.thrust_angle)),
        calm_power_kw=calm_drag * boats.speed / 1e3,
        total_power_kw=total_drag * boats.speed / 1e3,
        cg_acceleration_g=sea.cg_acceleration,
        bow_acceleration_g=np.where(sea.bow_acceleration >= 0, sea.bow_acceleration, np.nan),
        critical_trim_deg=critical_trim,
        porpoising_margin_deg=critical_trim - attitude.trim,
        largest_eigenvalue_1_s=largest_eigenvalue,
    )
