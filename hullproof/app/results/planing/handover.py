"""The result of a hand-over."""

from dataclasses import asdict, dataclass, field
from math import exp
from pathlib import Path
from typing import Any

from hullproof.app.results.planing.boat import heading
from hullproof.app.results.planing.concept import ConceptHull
from hullproof.app.results.verdicts import RunResult
from hullproof.cases.planing.seaway import mean_of_highest


@dataclass(frozen=True, kw_only=True)
class Weighing:
    """One run of the structural loop, and the boat that results if its module passes."""

    sized_for_kg: float
    module_kg: float
    passed: bool
    mass_kg: float | None
    total_drag_n: float | None


@dataclass(frozen=True, kw_only=True)
class HandOverResult:
    """`before` is the hull at the weight model's mass, and `after` at its structure's.

    `after` is None unless a structure passed and the displacement settled. `structure` is the last run of the loop.
    """

    name: str
    before: ConceptHull | None = field(repr=False)  # None if the search found no feasible hull
    after: ConceptHull | None = field(default=None, repr=False)
    structure: RunResult | None = field(default=None, repr=False)
    rounds: tuple[Weighing, ...] = ()
    verdict: str
    share_of_hull: float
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
        before, after = (hull.total_drag_n if hull else None for hull in (self.before, self.after))
        return None if before is None or after is None else after - before

    @property
    def impacts(self) -> dict[str, float] | None:
        """At the centre of gravity, in the case's sea. They size nothing."""
        hull, design = self.after or self.before, self.design_acceleration_g
        if hull is None or not hull.cg_acceleration_g or design is None:
            return None
        return {
            "average_g": hull.cg_acceleration_g,
            "highest_tenth_g": mean_of_highest(hull.cg_acceleration_g, 10),
            "highest_hundredth_g": mean_of_highest(hull.cg_acceleration_g, 100),
            "share_above_design": exp(-design / hull.cg_acceleration_g),
        }

    def to_dict(self) -> dict[str, Any]:
        plain = (
            "passed",
            "verdict",
            "drag_change_n",
            "design_acceleration_g",
            "impacts",
            "share_of_hull",
        )
        parts = {name: getattr(self, name) for name in ("before", "after", "structure")}
        return heading(self.name) | {
            **{name: getattr(self, name) for name in plain},
            **{
                name: list(getattr(self, name))
                for name in ("warnings", "assumptions", "not_checked")
            },
            "rounds": [asdict(step) for step in self.rounds],
            **{name: part and part.to_dict() for name, part in parts.items()},
        }
