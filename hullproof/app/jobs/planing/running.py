"""One boat's row of the model's arrays, as numbers and words."""

from collections.abc import Iterable
from math import isfinite
from typing import Any

from hullproof.app.results.planing.boat import Running
from hullproof.cases.planing.boats import KNOT
from hullproof.cases.planing.equilibrium import LEAST_TRIM, MOST_TRIM
from hullproof.cases.planing.performance import Performance
from hullproof.cases.planing.porpoising import CHART_DEADRISE
from hullproof.cases.planing.ranges import BEAM_FROUDE, RangeCheck
from hullproof.cases.planing.schema import PlaningTable

NOT_CHECKED = (
    "warp, rocker, steps, strakes and the bow's shape",
    "the drag of shafts, struts and rudders, and the propeller's efficiency",
    "the extra drag of the hump, below a beam Froude number of about 1.5",
    "transverse stability, chine walking and turning",
    "oblique and following seas",
)
_HIGHEST_SLOW_FROUDE = 0.99  # shown for a boat that is just too slow, lest it round up to the limit


def row_of(columns: object, row: int) -> dict[str, Any]:
    """Return one row of a dataclass of arrays, by name, with None for what is not finite."""
    values = {name: float(column[row]) for name, column in vars(columns).items()}
    return {name: value if isfinite(value) else None for name, value in values.items()}


def misses(checks: Iterable[RangeCheck], row: int) -> tuple[str, ...]:
    """Return a warning for each range that the boat in this row lies outside."""
    return tuple(
        check.range.describe_miss(float(check.values[row]))
        for check in checks
        if check.excess[row] > 0
    )


def running(performance: Performance, row: int) -> Running:
    """Return how the boat in this row runs, with its warnings."""
    planes = bool(performance.planes[row])
    speed = float(performance.boats.speed[row])
    figures = row_of(performance.figures, row)
    out_of_range = misses(performance.validity, row) if planes else ()
    porpoising = misses(performance.stability, row) if planes else ()
    stability_is_known = figures["largest_eigenvalue_1_s"] is not None
    return Running(
        **figures,
        speed_m_s=speed,
        speed_kn=speed / KNOT,
        planes=planes,
        valid=planes and not out_of_range,
        stable=not porpoising if stability_is_known else None,
        message=None if planes else _why_not_planing(performance, row),
        warnings=porpoising + out_of_range,
    )


def _why_not_planing(performance: Performance, row: int) -> str:
    """Return the message for a boat that has no figures."""
    speed = performance.boats.speed[row]
    if performance.too_slow[row]:
        froude = min(performance.boats.beam_froude[row], _HIGHEST_SLOW_FROUDE)
        return (
            f"The boat is too slow to plane at {speed:.3g} m/s: its beam Froude number is "
            f"{froude:.2f}, and the method needs at least {BEAM_FROUDE.low:g}."
        )
    if performance.too_short[row]:
        return (
            f"There is no equilibrium at {speed:.3g} m/s: "
            "the boat would need more wetted bottom than it has. "
            "It is too slow to plane at this weight, or its centre of gravity is too far forward."
        )
    return (
        f"The method finds no equilibrium at {speed:.3g} m/s "
        f"with a trim from {LEAST_TRIM:g} to {MOST_TRIM:g} degrees. "
        "Check the weight, the centre of gravity, the thrust line and the flaps."
    )


def assumptions(table: PlaningTable, greatest_deadrise: float) -> tuple[str, ...]:
    """Return what the model assumes for a case, among whose boats this is the deepest vee."""
    if table.roughness_um:
        bottom = f"{table.roughness.title()}'s allowance for {table.roughness_um:g} microns"
    else:
        bottom = "a smooth bottom"
    spray = "included" if table.whisker_spray else "left out"
    air = "included" if table.air else "left out"
    lines = [
        f"A prismatic hull by Savitsky's method, in water of {table.water.density_kg_m3:g} kg/m3, "
        f"with '{table.wetted_lengths}' wetted lengths and {bottom}.",
        f"Whisker spray is {spray}, and air drag is {air}. Power is drag times speed.",
    ]
    if table.thrust is None:
        lines.append("Thrust acts along the keel through the centre of gravity.")
    if table.pitch_gyradius_m is None:
        lines.append("The pitch gyradius is a quarter of the length.")
    if greatest_deadrise > CHART_DEADRISE:
        lines.append(
            f"The porpoising chart ends at {CHART_DEADRISE:g} degrees of deadrise, "
            "and is read there."
        )
    if table.wave_height_m:
        lines.append(
            f"In head seas of {table.wave_height_m:g} m, added drag is good to about 20 to 40 % "
            "and acceleration to about 0.2 g. "
            "Accelerations are averages of the impact peaks: neither RMS nor design values."
        )
    else:
        lines.append("Calm water: wave_height_m adds head seas.")
    return tuple(lines)
