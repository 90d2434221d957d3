"""One planing boat: how it runs at its own speed, and over a range of others."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.app.jobs.planing.running import NOT_CHECKED, assumptions, running
from hullproof.app.output.planing.files import write_rows
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.app.results.planing.boat import PlaningResult
from hullproof.cases.errors import CaseError
from hullproof.cases.planing import sickness
from hullproof.cases.planing.boats import KNOT
from hullproof.cases.planing.case import load_planing_case
from hullproof.cases.planing.performance import Performance, evaluate
from hullproof.cases.planing.ranges import SICKNESS_HOURS, SICKNESS_SHARE
from hullproof.cases.planing.schema import SicknessTable

MOST_SPEEDS = 2000
_FILES = ("planing.json", "speeds.csv", "speeds.png")


def planing(
    case: str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    speeds_m_s: Iterable[float] = (),
    out: str | PathLike[str] | None = None,
) -> PlaningResult:
    """Trim, drag, power, porpoising and impacts of the boat in a planing case.

    Args:
        case: a file or a built-in name.
        settings: ``key.path=value`` changes to it.
        speeds_m_s: further speeds at which to run the boat.
        out: a folder for planing.json and, with speeds, speeds.csv and speeds.png. Without it nothing is written.
    """
    loaded, speeds = load_planing_case(case, settings), sorted(map(float, speeds_m_s))
    if len(speeds) > MOST_SPEEDS or not all(0 <= speed <= 1e3 for speed in speeds):
        raise CaseError(f"speeds: give at most {MOST_SPEEDS}, each from 0 to 1000 m/s")
    if out is not None:
        refuse_inputs([Path(out) / name for name in _FILES], [loaded.path])
    table = loaded.file.planing
    boat = table.boat()
    performance = evaluate(boat.varied(speed=np.append(boat.speed, speeds)))
    own, *others = (running(performance, row) for row in range(1 + len(speeds)))
    dose, doubts = _sickness(table.sickness) if table.sickness else (None, ())
    result = PlaningResult(
        **vars(replace(own, warnings=own.warnings + doubts)),
        name=loaded.name,
        sickness=dose,
        speeds=tuple(others),
        speed_warnings=tuple(_speed_warnings(performance)),
        ranges=_ranges(performance) if own.planes else (),
        assumptions=assumptions(table, table.deadrise_deg),
        not_checked=NOT_CHECKED,
    )
    return result if out is None else replace(result, files=_save(result, Path(out)))


def _save(result: PlaningResult, folder: Path) -> tuple[Path, ...]:
    names = _FILES if result.speeds else _FILES[:1]
    with staged(folder, aside=_FILES[len(names) :]) as stage:
        summary, table, picture = (stage / name for name in _FILES)
        write_text(summary, to_json(result.to_dict()) + "\n")
        if result.speeds:
            from hullproof.app.output.planing import plots

            write_rows(
                table,
                [dict.fromkeys(("speed_m_s", "speed_kn")) | run.to_dict() for run in result.speeds],
            )
            plots.save(plots.speeds_figure, result, picture)
    return tuple(folder / name for name in names)


def _speed_warnings(performance: Performance) -> Iterator[str]:
    """Each range that the further speeds miss, once, with the speeds at which they do."""
    knots = performance.boats.speed[1:] / KNOT
    for reading in (*performance.stability, *performance.validity):
        missed = (performance.planes & (reading.excess > 0))[1:]
        runs = np.flatnonzero(np.diff(missed, prepend=False, append=False)).reshape(-1, 2)
        places = [
            f"{knots[start]:.1f}" + f" to {knots[end - 1]:.1f}" * int(end - start > 1)
            for start, end in runs
        ]
        if places:
            yield f"at {' and '.join(places)} kn, {reading.range.what} is out of range: {reading.range.need}"


def _ranges(performance: Performance) -> tuple[dict[str, Any], ...]:
    """Those that apply to the first boat."""
    return tuple(
        {
            "of": reading.range.of,
            "what": reading.range.what,
            "value": float(reading.values[0]),
            "min": reading.range.low if isfinite(reading.range.low) else None,
            "max": reading.range.high if isfinite(reading.range.high) else None,
            "within": bool(reading.excess[0] <= 0),
        }
        for reading in performance.validity
        if np.atleast_1d(reading.applies)[0]
    )


def _sickness(table: SicknessTable) -> tuple[dict[str, float], tuple[str, ...]]:
    weighted = table.rms_m_s2 * (
        float(sickness.weighting(table.frequency_hz)) if table.frequency_hz else 1.0
    )
    dose = float(sickness.dose(weighted, 3600 * table.duration_h))
    share = float(sickness.vomiting_percent(dose))
    pairs = ((SICKNESS_HOURS, table.duration_h), (SICKNESS_SHARE, share))
    return (
        {
            "weighted_rms_m_s2": weighted,
            "duration_h": table.duration_h,
            "dose_m_s1_5": dose,
            "vomiting_percent": share,
        },
        tuple(
            bounds.miss(value) for bounds, value in pairs if not bounds.low <= value <= bounds.high
        ),
    )
