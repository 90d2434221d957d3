"""One boat's row of the model's arrays, as numbers and words."""

from collections.abc import Iterable
from math import isfinite
from typing import Any

from hullproof.app.results.planing.boat import Running
from hullproof.cases.planing.boats import KNOT
from hullproof.cases.planing.equilibrium import TRIMS
from hullproof.cases.planing.performance import Performance
from hullproof.cases.planing.porpoising import CHART_DEADRISE
from hullproof.cases.planing.ranges import SPEED, RangeCheck
from hullproof.cases.planing.schema import PlaningTable

NOT_CHECKED = (
    "warp, rocker, steps, strakes and the bow's shape",
    "the drag of shafts, struts and rudders, and the propeller's efficiency",
    "the extra drag of the hump, below a beam Froude number of about 1.5",
    "transverse stability, chine walking and turning",
    "oblique and following seas",
)


def row_of(columns: object, row: int) -> dict[str, Any]:
    values = {name: float(column[row]) for name, column in vars(columns).items()}
    return {name: value if isfinite(value) else None for name, value in values.items()}


def misses(readings: Iterable[RangeCheck], row: int) -> tuple[str, ...]:
    return tuple(
        reading.range.miss(float(reading.values[row]))
        for reading in readings
        if reading.excess[row] > 0
    )


def running(performance: Performance, row: int) -> Running:
    planes, speed = bool(performance.planes[row]), float(performance.boats.speed[row])
    invalid, unstable = (
        misses(group, row) if planes else ()
        for group in (performance.validity, performance.stability)
    )
    figures = row_of(performance.figures, row)
    return Running(
        **figures,
        speed_m_s=speed,
        speed_kn=speed / KNOT,
        planes=planes,
        valid=planes and not invalid,
        stable=None if figures["largest_eigenvalue_1_s"] is None else not unstable,
        message=None if planes else _why_not(performance, row),
        warnings=unstable + invalid,
    )


def _why_not(performance: Performance, row: int) -> str:
    speed, froude = performance.boats.speed[row], performance.boats.beam_froude[row]
    if performance.too_slow[row]:
        return (
            f"The boat is too slow to plane at {speed:.3g} m/s: its beam Froude number is {min(froude, 0.99):.2f}, "
            f"and the method needs at least {SPEED.low:g}."
        )
    if performance.too_short[row]:
        return (
            f"There is no equilibrium at {speed:.3g} m/s: the boat would need more wetted bottom than it has. "
            "It is too slow to plane at this weight, or its centre of gravity is too far forward."
        )
    return (
        f"The method finds no equilibrium at {speed:.3g} m/s with a trim from {TRIMS[0]:g} to {TRIMS[1]:g} degrees. "
        "Check the weight, the centre of gravity, the thrust line and the flaps."
    )


def assumptions(table: PlaningTable, deadrise: float) -> tuple[str, ...]:
    """`deadrise` is the greatest among the boats in question."""
    friction = f"{table.roughness.title()}'s allowance for {table.roughness_um:g} microns"
    lines = [
        f"A prismatic hull by Savitsky's method, in water of {table.water.density_kg_m3:g} kg/m3, with "
        f"'{table.wetted_lengths}' wetted lengths and {friction if table.roughness_um else 'a smooth bottom'}.",
        f"Whisker spray is {'included' if table.whisker_spray else 'left out'}, "
        f"and air drag is {'included' if table.air else 'left out'}. Power is drag times speed.",
    ]
    if table.thrust is None:
        lines.append("Thrust acts along the keel through the centre of gravity.")
    if table.pitch_gyradius_m is None:
        lines.append("The pitch gyradius is a quarter of the length.")
    if deadrise > CHART_DEADRISE:
        lines.append(
            f"The porpoising chart ends at {CHART_DEADRISE:g} degrees of deadrise, and is read there."
        )
    if table.wave_height_m:
        lines.append(
            f"In head seas of {table.wave_height_m:g} m, added drag is good to about 20 to 40 % and acceleration to "
            "about 0.2 g. Accelerations are averages of the impact peaks: neither RMS nor design values."
        )
    else:
        lines.append("Calm water: wave_height_m adds head seas.")
    return tuple(lines)
