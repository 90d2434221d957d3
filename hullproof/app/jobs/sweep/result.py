"""What a sweep returns.

A quantity is what is followed from point to point: "mass_kg", "cost" or "utilisation".
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hullproof.app.jobs.batch.result import NO_RESULT, emphasised
from hullproof.app.jobs.sweep.axes import Axis, as_text
from hullproof.app.results.heading import RESULT_FORMAT

# A limit is active from this utilisation on. Sizes come in steps, so one that binds is seldom used
# to the full.
ACTIVE = 0.95
JUDGED_BY = {
    "optimize": "the rules alone",
    "check": "the rules alone",
    "verify": "the analysis alone, on one mesh",
    "run": "the rules and the analysis",
}
SIZING_JOBS = ("optimize", "run")  # the others keep the case's sizes

_QUANTITY_NAMES = {"mass_kg": "Mass", "cost": "Cost", "utilisation": "Utilisation"}


def name_of(quantity: str) -> str:
    """Return the word for a quantity, without its unit."""
    return _QUANTITY_NAMES[quantity]


def value_of(point: Mapping[str, Any], quantity: str) -> float | None:
    """Return a point's total mass, total cost or utilisation, if it has one."""
    value = point.get(quantity)
    return value["total"] if isinstance(value, Mapping) else value


def verdict_text(point: Mapping[str, Any]) -> str:
    """Return a point's verdict as a table shows it."""
    return emphasised(point["verdict"]) if "verdict" in point else NO_RESULT


@dataclass(frozen=True, kw_only=True)
class SweepResult:
    """The result of one job at each point of a sweep.

    Attributes:
        name: of the case.
        job: "optimize", "run", "check" or "verify".
        axes: the inputs that were varied.
        objective: "mass_kg" or "cost": the key, in each point, of the table whose "total" is
            followed.
        points: as the JSON has them, with the last input changing fastest.
        trends: by quantity and input, the % by which the quantity changes for 1 % of the input,
            over the whole range.
        files: those that were written.

    Example:
        >>> import hullproof
        >>> result = hullproof.sweep("launch", "vessel.speed_kn=20,30", job="check", jobs=1)
        >>> result.trends["mass_kg"]
        {'vessel.speed_kn': 0.0}
        >>> result.rows()[0][:4]
        ['vessel.speed_kn', 'Verdict', 'Mass, kg', 'Utilisation']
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
        """Return whether every point passes."""
        return all(point["passed"] for point in self.points)

    @property
    def best(self) -> Mapping[str, Any] | None:
        """Return the point with the lowest objective, of those that pass."""
        passing = (point for point in self.points if point["passed"])
        return min(passing, key=lambda point: point[self.objective]["total"], default=None)

    @property
    def totals(self) -> list[str]:
        """Return the quantities that have a total: the mass, and the cost if any point has one."""
        has_cost = any("cost" in point for point in self.points)
        return ["mass_kg", "cost"] if has_cost else ["mass_kg"]

    def title_of(self, quantity: str) -> str:
        """Return the word for a quantity, with its unit."""
        if quantity == "cost":
            currency = next(point["cost"]["currency"] for point in self.points if "cost" in point)
            return f"{name_of(quantity)}, {currency}"
        if quantity == "mass_kg":
            return f"{name_of(quantity)}, kg"
        return name_of(quantity)

    def to_dict(self) -> dict[str, Any]:
        """Return what sweep.json holds."""
        best = self.best
        return {
            "format": RESULT_FORMAT,
            "hullproof": version("hullproof"),
            "name": self.name,
            "job": self.job,
            "judged_by": JUDGED_BY[self.job],
            "passed": self.passed,
            "inputs": {axis.key: list(axis.values) for axis in self.axes},
            "objective": self.objective,
            "best": None if best is None else best["inputs"],
            "trends": {quantity: dict(trend) for quantity, trend in self.trends.items()},
            "points": [dict(point) for point in self.points],
        }

    def rows(self) -> list[list[Any]]:
        """Return a row of headings, and a row for each point. A cell with no value is None."""
        quantities = [*self.totals, "utilisation"]
        slopes = [(quantity, key) for quantity, trend in self.trends.items() for key in trend]
        headings = [axis.key for axis in self.axes]
        headings += ["Verdict", *map(self.title_of, quantities)]
        headings += [f"{name_of(quantity)}, % per % of {key}" for quantity, key in slopes]
        headings.append("Active limits")
        rows: list[list[Any]] = [headings]
        for point in self.points:
            row = []
            for axis in self.axes:
                value = point["inputs"][axis.key]
                row.append(value if axis.numeric else as_text(value))
            row.append(verdict_text(point))
            row += [value_of(point, quantity) for quantity in quantities]
            row += [point["sensitivities"][quantity][key] for quantity, key in slopes]
            row.append(point.get("error") or "; ".join(point["active"]))
            rows.append(row)
        return rows
