"""A check: one demand on one member, beside what the member provides."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf, isnan

ROUNDING = 1e-9  # a utilisation this far above 1 is 1 with a rounding error


@dataclass(frozen=True, kw_only=True)
class Check:
    """`utilisation` is `required` over `actual`, and above 1 fails.

    For a minimum, `required` is the least that the rule allows and `actual` what the member has. For a
    stress or a deflection, `required` is what the load asks of the member and `actual` is its limit.
    """

    member: str
    kind: str
    what: str
    required: float
    actual: float
    unit: str
    clause: str  # where the requirement or the limit comes from
    pressure_kpa: float | None = None
    load_case: str | None = None
    at_mm: tuple[float, float, float] | None = None
    raw_peak: float | None = None  # the greatest unaveraged value in the member, in `unit`
    area_averaged: bool = False  # read at a singular corner
    inputs: tuple[tuple[str, float], ...] | None = (
        None  # what else went into a rule's formula, by name and unit
    )

    @property
    def utilisation(self) -> float:
        ratio = self.required / self.actual if self.actual > 0 else inf
        return inf if isnan(ratio) else ratio

    @property
    def passed(self) -> bool:
        return self.utilisation <= 1 + ROUNDING


def governing(checks: Iterable[Check]) -> Check:
    """The check with the highest utilisation."""
    return max(checks, key=lambda check: check.utilisation)
