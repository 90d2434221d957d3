"""The job on one planing boat: how it runs at its own speed, and over a range of others."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.app.jobs.planing.running import NOT_CHECKED, assumptions, running
from hullproof.app.output.planing.files import BOAT_FILES, save_boat
from hullproof.app.results.files import refuse_inputs
from hullproof.app.results.planing.boat import PlaningResult
from hullproof.cases.errors import CaseError
from hullproof.cases.planing import sickness
from hullproof.cases.planing.boats import KNOT
from hullproof.cases.planing.case import PlaningCase, load_planing_case
from hullproof.cases.planing.performance import Performance, evaluate
from hullproof.cases.planing.ranges import SICKNESS_HOURS, SICKNESS_SHARE
from hullproof.cases.planing.schema import SicknessTable
from hullproof.fem.arrays import Array, Mask

MOST_SPEEDS = 2000
_FASTEST_M_S = 1000
_SECONDS_PER_HOUR = 3600


def planing(
    case: str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    speeds_m_s: Iterable[float] = (),
    out: str | PathLike[str] | None = None,
) -> PlaningResult:
    """Return the trim, drag, power, porpoising and impacts of the boat in a planing case.

    Args:
        case: a file or a built-in name.
        settings: ``key.path=value`` changes to it.
        speeds_m_s: further speeds at which to run the boat.
        out: a folder for planing.json and, with speeds, speeds.csv and speeds.png. Without it
            nothing is written.

    Example:
        >>> import hullproof
        >>> boat = hullproof.planing("planing-launch", ["planing.flaps.angle_deg=5"])
        >>> round(boat.trim_deg, 1), round(boat.calm_drag_n, -2)
        (3.6, 10500.0)
    """
    loaded = load_planing_case(case, settings)
    speeds = sorted(float(speed) for speed in speeds_m_s)
    if len(speeds) > MOST_SPEEDS or not all(0 <= speed <= _FASTEST_M_S for speed in speeds):
        raise CaseError(f"speeds: give at most {MOST_SPEEDS}, each from 0 to {_FASTEST_M_S} m/s")
    if out is None:
        return _run_boat(loaded, speeds)
    refuse_inputs([Path(out) / name for name in BOAT_FILES], [loaded.path])
    result = _run_boat(loaded, speeds)
    return replace(result, files=save_boat(result, Path(out)))


def _run_boat(case: PlaningCase, further_speeds: Sequence[float]) -> PlaningResult:
    """Return the case's boat at its own speed, which is row 0 of the model, and at the others."""
    table = case.file.planing
    boat = table.boat()
    boats = boat.varied(speed=np.append(boat.speed, further_speeds))
    performance = evaluate(boats)
    at_case_speed = running(performance, 0)
    dose = None
    if table.sickness:
        dose = _sickness_dose(table.sickness)
        warnings = (*at_case_speed.warnings, *_sickness_warnings(dose))
        at_case_speed = replace(at_case_speed, warnings=warnings)
    return PlaningResult(
        **vars(at_case_speed),
        name=case.name,
        sickness=dose,
        speeds=tuple(running(performance, row) for row in range(1, len(boats))),
        speed_warnings=tuple(_speed_warnings(performance)),
        ranges=tuple(_ranges_at_case_speed(performance)) if at_case_speed.planes else (),
        assumptions=assumptions(table, table.deadrise_deg),
        not_checked=NOT_CHECKED,
    )


def _speed_warnings(performance: Performance) -> Iterator[str]:
    """Yield each range that the further speeds miss, once, with the speeds at which they do."""
    knots = performance.boats.speed[1:] / KNOT
    for check in (*performance.stability, *performance.validity):
        missed = (performance.planes & (check.excess > 0))[1:]
        if missed.any():
            speeds = " and ".join(_speed_stretches(knots, missed))
            yield (
                f"at {speeds} kn, {check.range.quantity} is out of range: {check.range.explanation}"
            )


def _speed_stretches(knots: Array, chosen: Mask) -> Iterator[str]:
    """Yield each unbroken stretch of the chosen speeds, in words."""
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    for first, after_last in edges.reshape(-1, 2):
        last = after_last - 1
        if first == last:
            yield f"{knots[first]:.1f}"
        else:
            yield f"{knots[first]:.1f} to {knots[last]:.1f}"


def _ranges_at_case_speed(performance: Performance) -> Iterator[dict[str, Any]]:
    """Yield each range of validity that applies to the first boat, with that boat's value."""
    for check in performance.validity:
        if np.atleast_1d(check.applies)[0]:
            allowed = check.range
            yield {
                "of": allowed.source,
                "what": allowed.quantity,
                "value": float(check.values[0]),
                "min": allowed.low if isfinite(allowed.low) else None,
                "max": allowed.high if isfinite(allowed.high) else None,
                "within": bool(check.excess[0] <= 0),
            }


def _sickness_dose(table: SicknessTable) -> dict[str, float]:
    """Return the motion-sickness dose, with what it comes from and the share who may vomit."""
    weighted_rms = table.rms_m_s2
    if table.frequency_hz:
        weighted_rms *= float(sickness.weighting(table.frequency_hz))
    dose = float(sickness.dose(weighted_rms, _SECONDS_PER_HOUR * table.duration_h))
    return {
        "weighted_rms_m_s2": weighted_rms,
        "duration_h": table.duration_h,
        "dose_m_s1_5": dose,
        "vomiting_percent": float(sickness.vomiting_percent(dose)),
    }


def _sickness_warnings(dose: Mapping[str, float]) -> Iterator[str]:
    if not SICKNESS_HOURS.holds(dose["duration_h"]):
        yield SICKNESS_HOURS.describe_miss(dose["duration_h"])
    if not SICKNESS_SHARE.holds(dose["vomiting_percent"]):
        yield SICKNESS_SHARE.describe_miss(dose["vomiting_percent"])
