"""What a sweep returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.app.jobs.batch.study import Outcome
from hullproof.app.jobs.sweep.axes import Axis, shown
from hullproof.app.results.verdicts import RESULT_FORMAT
from hullproof.fem.arrays import Array

ACTIVE = 0.95  # sizes come in steps, so a limit that binds is seldom used to the full
JUDGED_BY = {
    "optimize": "the rules alone",
    "check": "the rules alone",
    "verify": "the analysis alone, on one mesh",
    "run": "the rules and the analysis",
}


@dataclass(frozen=True, kw_only=True)
class SweepResult:
    """`points` is the list that the JSON has under that name, with the last input changing fastest.

    Attributes:
        objective: "mass_kg" or "cost": the key, in each point, of the table whose "total" is followed.
        trends: by quantity and input, the % by which the quantity changes for 1 % of the input, over the whole range.
    """

    name: str
    job: str
    axes: tuple[Axis, ...]
    objective: str
    points: tuple[Mapping[str, Any], ...] = field(repr=False)
    trends: Mapping[str, Mapping[str, float | None]]
    files: tuple[Path, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether every point passes."""
        return all(point["passed"] for point in self.points)

    @property
    def best(self) -> Mapping[str, Any] | None:
        """The point with the lowest objective of those that pass."""
        passing = (point for point in self.points if point["passed"])
        return min(passing, key=lambda point: point[self.objective]["total"], default=None)

    def title_of(self, quantity: str) -> str:
        if quantity == "cost":
            return "Cost, " + next(
                point["cost"]["currency"] for point in self.points if "cost" in point
            )
        return {"mass_kg": "Mass, kg", "utilisation": "Utilisation"}[quantity]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": RESULT_FORMAT,
            "hullproof": version("hullproof"),
            "name": self.name,
            "job": self.job,
            "judged_by": JUDGED_BY[self.job],
            "passed": self.passed,
            "inputs": {axis.key: list(axis.values) for axis in self.axes},
            "objective": self.objective,
            "best": self.best and self.best["inputs"],
            "trends": {quantity: dict(trend) for quantity, trend in self.trends.items()},
            "points": [dict(point) for point in self.points],
        }

    def rows(self) -> list[list[Any]]:
        """A table with its heading, and a row for each point. A cell with no value is None."""
        quantities = [
            "mass_kg",
            *["cost"] * any("cost" in point for point in self.points),
            "utilisation",
        ]
        slopes = [(quantity, key) for quantity, trend in self.trends.items() for key in trend]
        rows: list[list[Any]] = [
            [
                *(axis.key for axis in self.axes),
                "Verdict",
                *map(self.title_of, quantities),
                *(
                    f"{self.title_of(quantity).split(',')[0]}, % per % of {key}"
                    for quantity, key in slopes
                ),
                "Active limits",
            ]
        ]
        for point in self.points:
            given = [
                point["inputs"][axis.key] if axis.numeric else shown(point["inputs"][axis.key])
                for axis in self.axes
            ]
            verdict = (
                point["verdict"].replace("fails", "FAILS", 1) if "verdict" in point else "NO RESULT"
            )
            local = [point["sensitivities"][quantity][key] for quantity, key in slopes]
            limits = point.get("error") or "; ".join(point["active"])
            rows.append(
                [
                    *given,
                    verdict,
                    *(value_of(point, quantity) for quantity in quantities),
                    *local,
                    limits,
                ]
            )
        return rows


def value_of(point: Mapping[str, Any], quantity: str) -> float | None:
    value = point.get(quantity)
    return value["total"] if isinstance(value, Mapping) else value


def collect(
    name: str,
    job: str,
    axes: tuple[Axis, ...],
    objective: str,
    outcomes: list[tuple[dict[str, Any], Outcome]],
) -> SweepResult:
    """`outcomes` pairs each point's inputs with what became of it."""
    points: list[dict[str, Any]] = []
    for inputs, outcome in outcomes:
        found = outcome.result or {"error": outcome.error, "bad_input": outcome.bad_input}
        # JSON has no infinity, so a utilisation without bound is None.
        active = [
            limit
            for limit, used in found.get("limits", {}).items()
            if used is None or used >= ACTIVE
        ]
        points.append(
            {
                "inputs": inputs,
                "passed": outcome.passed,
                **found,
                "active": active,
                "sensitivities": {},
            }
        )

    searched, trends = job in ("optimize", "run"), dict[str, dict[str, float | None]]()
    for quantity in (objective,) if searched else (objective, "utilisation"):
        # A search that fails ends at no optimum, so its mass says nothing of the slope.
        known = [
            value_of(point, quantity) if point["passed"] or not searched else None
            for point in points
        ]
        values = np.array(known, dtype=float).reshape([len(axis.values) for axis in axes])
        slopes = {
            axis.key: _elasticities(axis, values, index)
            for index, axis in enumerate(axes)
            if axis.numeric
        }
        trends[quantity] = {key: trend for key, (_, trend) in slopes.items()}
        for index, point in enumerate(points):
            point["sensitivities"][quantity] = {
                key: _finite(local.flat[index]) for key, (local, _) in slopes.items()
            }
    return SweepResult(
        name=name, job=job, axes=axes, objective=objective, points=tuple(points), trends=trends
    )


def _finite(value: float | np.floating) -> float | None:
    return float(value) + 0.0 if np.isfinite(value) else None


def _elasticities(axis: Axis, values: Array, index: int) -> tuple[Array, float | None]:
    """(x/f) df/dx along one axis: at each point from its known neighbours, and the mean over straight lines fitted."""
    lines, inputs = np.moveaxis(values, index, -1), np.array(axis.values, dtype=float)
    local, fitted = np.full(lines.shape, np.nan), []
    for line in np.ndindex(lines.shape[:-1]):
        known = np.flatnonzero(lines[line] > 0)
        if len(known) > 1:
            x, f = inputs[known], lines[line][known]
            local[line][known] = np.gradient(f - f[0], x) * x / f
            fitted.append(np.cov(x, f - f[0])[0, 1] / np.var(x, ddof=1) * x.mean() / f.mean())
    return np.moveaxis(local, -1, index), _finite(float(np.mean(fitted))) if fitted else None
