"""The result of a hand-over: a concept hull before and after its structure is weighed."""

from dataclasses import asdict, dataclass, field
from math import exp
from pathlib import Path
from typing import Any

from hullproof.app.results.heading import heading
from hullproof.app.results.planing.concept import ConceptHull, hull_dict
from hullproof.app.results.runs import RunResult
from hullproof.cases.case import Case
from hullproof.cases.planing.seaway import mean_of_highest


@dataclass(frozen=True, kw_only=True)
class Weighing:
    """One run of the structural loop, and the boat that results if its module passes."""

    sized_for_kg: float
    module_kg: float
    passed: bool
    mass_kg: float | None
    total_drag_n: float | None


@dataclass(frozen=True)
class ConceptStructure:
    """The case of a whole hull that was made for a concept, and what was assumed in making it."""

    case: Case
    assumptions: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {"case": self.case.to_toml(), "assumptions": list(self.assumptions)}


@dataclass(frozen=True, kw_only=True)
class HandOverResult:
    """`before` is the hull at the weight model's mass, and `after` at its structure's.

    `after` is None unless a structure passed and the displacement settled. `structure` is the last
    run of the loop. `whole_hull` is None unless it was asked for, and the boat has settled.

    Example:
        >>> import hullproof
        >>> result = hullproof.hand_over("planing-launch", ["planing.speed_m_s=3"], point="base")
        >>> result.passed, result.before.planes, result.after, result.rounds
        (False, False, None, ())
    """

    name: str
    before: ConceptHull | None = field(repr=False)  # None if the search found no feasible hull
    after: ConceptHull | None = field(default=None, repr=False)
    structure: RunResult | None = field(default=None, repr=False)
    whole_hull: ConceptStructure | None = field(default=None, repr=False)
    rounds: tuple[Weighing, ...] = ()
    verdict: str
    share_of_hull: float  # of the weight model's hull, which the shell and framing replace
    design_acceleration_g: float | None = None  # the rule's, for which the structure is sized
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = field(default=(), repr=False)
    not_checked: tuple[str, ...] = field(default=(), repr=False)
    files: tuple[Path, ...] = ()

    @property
    def passed(self) -> bool:
        return self.after is not None and self.after.planes

    @property
    def drag_change_n(self) -> float | None:
        """The total drag after the weighing less that before it, if both are known."""
        before = self.before.total_drag_n if self.before else None
        after = self.after.total_drag_n if self.after else None
        if before is None or after is None:
            return None
        return after - before

    @property
    def impacts(self) -> dict[str, float] | None:
        """The impact peaks at the centre of gravity, in the case's sea. They size nothing."""
        hull = self.after or self.before
        if hull is None or not hull.cg_acceleration_g or self.design_acceleration_g is None:
            return None
        average = hull.cg_acceleration_g
        return {
            "average_g": average,
            "highest_tenth_g": mean_of_highest(average, one_in=10),
            "highest_hundredth_g": mean_of_highest(average, one_in=100),
            "share_above_design": exp(-self.design_acceleration_g / average),
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof handover` prints."""
        return {
            **heading(self.name),
            "passed": self.passed,
            "verdict": self.verdict,
            "drag_change_n": self.drag_change_n,
            "design_acceleration_g": self.design_acceleration_g,
            "impacts": self.impacts,
            "share_of_hull": self.share_of_hull,
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "not_checked": list(self.not_checked),
            "rounds": [asdict(weighing) for weighing in self.rounds],
            "before": hull_dict(self.before),
            "after": hull_dict(self.after),
            "structure": self.structure.to_dict() if self.structure else None,
            "whole_hull": self.whole_hull.to_dict() if self.whole_hull else None,
        }
