"""Gather the outcomes of a sweep into its result, with the sensitivity to each numeric input.

The sensitivity of a quantity f to an input x is (x / f) df/dx, which is the % by which f changes
for 1 % of x.
"""

from typing import Any, NamedTuple

import numpy as np

from hullproof.app.jobs.batch.result import Outcome
from hullproof.app.jobs.sweep.axes import Axis, as_grid
from hullproof.app.jobs.sweep.result import ACTIVE, SIZING_JOBS, SweepResult, value_of
from hullproof.fem.arrays import Array


class _Sensitivity(NamedTuple):
    """The sensitivity of one quantity to one input.

    Attributes:
        at_points: (points,) from each point's known neighbours; NaN where it cannot be told.
        overall: the mean over the straight lines that are fitted along the input.
    """

    at_points: Array
    overall: float | None


def collect(
    name: str,
    job: str,
    axes: tuple[Axis, ...],
    objective: str,
    outcomes: list[tuple[dict[str, Any], Outcome]],
) -> SweepResult:
    """Return the result of a sweep. `outcomes` pairs each point's inputs with what became of it."""
    points = [_point(inputs, outcome) for inputs, outcome in outcomes]
    is_sized = job in SIZING_JOBS
    quantities = [objective] if is_sized else [objective, "utilisation"]
    trends = {}
    for quantity in quantities:
        # A search that fails ends at no optimum, so its mass says nothing of the slope.
        values = [
            None if is_sized and not point["passed"] else value_of(point, quantity)
            for point in points
        ]
        by_input = {
            axis.key: _sensitivity(as_grid(values, axes), axis, dimension)
            for dimension, axis in enumerate(axes)
            if axis.numeric
        }
        trends[quantity] = {key: sensitivity.overall for key, sensitivity in by_input.items()}
        for index, point in enumerate(points):
            point["sensitivities"][quantity] = {
                key: _finite_or_none(sensitivity.at_points[index])
                for key, sensitivity in by_input.items()
            }
    return SweepResult(
        name=name, job=job, axes=axes, objective=objective, points=tuple(points), trends=trends
    )


def _point(inputs: dict[str, Any], outcome: Outcome) -> dict[str, Any]:
    """Return a point as the JSON has it, with its sensitivities still to fill in."""
    findings = outcome.result or {"error": outcome.error, "bad_input": outcome.bad_input}
    # JSON has no infinity, so a utilisation without bound is None.
    active = [
        limit
        for limit, utilisation in findings.get("limits", {}).items()
        if utilisation is None or utilisation >= ACTIVE
    ]
    return {
        "inputs": inputs,
        "passed": outcome.passed,
        **findings,
        "active": active,
        "sensitivities": {},
    }


def _sensitivity(grid: Array, axis: Axis, dimension: int) -> _Sensitivity:
    """Return the sensitivity of the values in a grid to the input along one of its dimensions."""
    inputs = np.array(axis.values, dtype=float)
    lines = np.moveaxis(grid, dimension, -1)
    local = np.full(lines.shape, np.nan)
    fitted = []
    for line in np.ndindex(lines.shape[:-1]):
        known = np.flatnonzero(lines[line] > 0)
        if len(known) < 2:
            continue
        x = inputs[known]
        f = lines[line][known]
        change = f - f[0]  # exactly zero for a constant, whose slope then has no round-off
        local[line][known] = np.gradient(change, x) * x / f
        slope = np.cov(x, change)[0, 1] / np.var(x, ddof=1)
        fitted.append(slope * x.mean() / f.mean())
    overall = _finite_or_none(float(np.mean(fitted))) if fitted else None
    return _Sensitivity(np.moveaxis(local, -1, dimension).ravel(), overall)


def _finite_or_none(value: float) -> float | None:
    if not np.isfinite(value):
        return None
    return float(value) + 0.0  # adding zero turns -0.0 into 0.0
