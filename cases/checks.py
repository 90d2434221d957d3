"""A check: one demand on one member, beside what the member provides."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import inf, isnan

from hullproof.cases.workings import Working

ROUNDING = 1e-9  # a utilisation this far above 1 is 1 with a rounding error
HULL_GIRDER = "hull-girder"  # the member of the checks on the whole section


@dataclass(frozen=True, kw_only=True)
class Check:
    """One demand on one member. `utilisation` is `required` over `actual`, and above 1 fails.

    For a minimum, `required` is the least that the rule allows and `actual` what the member has.
    For a stress or a deflection, `required` is what the load asks and `actual` is its limit.

    Attributes:
        clause: where the requirement or the limit comes from.
        raw_peak: the greatest unaveraged value in the member, in `unit`.
        area_averaged: whether it was read over an area, as at a singular corner.
        mesh_error: the share by which the utilisation was raised above the worst that any mesh
            gave, for the error that is estimated to be left. `required` and `actual` include it.
        inputs: what else went into a rule's formula, by name and unit.
        working: of a rule check, its formulas with the value of every symbol in them.
        criterion_id: names the criterion on every mesh, however `what` is worded. It is not stored.

    Example:
        >>> check = Check(member="bottom/plate/1", kind="thickness", what="least thickness",
        ...               required=6.0, actual=8.0, unit="mm", clause="an example")
        >>> check.utilisation, check.passed
        (0.75, True)
    """

    member: str
    kind: str
    what: str
    required: float
    actual: float
    unit: str
    clause: str
    pressure_kpa: float | None = None
    load_case: str | None = None
    at_mm: tuple[float, float, float] | None = None
    raw_peak: float | None = None
    area_averaged: bool = False
    inputs: tuple[tuple[str, float], ...] | None = None
    mesh_error: float | None = None
    working: Working | None = field(default=None, repr=False, compare=False)
    criterion_id: str = field(default="", repr=False, compare=False)

    @property
    def utilisation(self) -> float:
        ratio = self.required / self.actual if self.actual > 0 else inf
        return inf if isnan(ratio) else ratio

    @property
    def passed(self) -> bool:
        return self.utilisation <= 1 + ROUNDING


def governing(checks: Iterable[Check]) -> Check:
    """Return the check with the highest utilisation."""
    return max(checks, key=lambda check: check.utilisation)
