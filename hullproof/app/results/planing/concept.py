"""The result of a concept search: the front of drag against acceleration, and the base boat."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hullproof.app.results.heading import heading
from hullproof.app.results.planing.boat import Running
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.planing.hulls import DIMENSIONS, Dimensions

# The names by which a user picks a hull.
LEAST_DRAG = "least-drag"
BASE_DRAG = "base-drag"
COMPROMISE = "compromise"
LEAST_ACCELERATION = "least-acceleration"
BASE = "base"
_MARKS = (LEAST_DRAG, BASE_DRAG, COMPROMISE, LEAST_ACCELERATION, BASE)

_LEADING_KEYS = ("point", "marks", "total_drag_n", "cg_acceleration_g", *DIMENSIONS)


@dataclass(frozen=True, kw_only=True)
class ConceptHull(Running, Dimensions[float]):
    """A hull of a concept case, and how it runs."""

    point: int | None  # its number on the front, counted from the least drag
    feasible: bool
    unmet: tuple[str, ...]  # of the case's own constraints
    at_limit: tuple[str, ...]  # the constraints that it only just meets
    marks: tuple[str, ...] = ()

    @property
    def problems(self) -> tuple[str, ...]:
        """Why it does not plane, the ranges that it misses, and the constraints that it misses."""
        why_not = (self.message,) if self.message else ()
        return (*why_not, *self.warnings, *self.unmet)

    def to_dict(self) -> dict[str, Any]:
        """Return every field as JSON holds it, led by those that tell one hull from another."""
        return dict.fromkeys(_LEADING_KEYS) | super().to_dict()


def hull_dict(hull: ConceptHull | None) -> dict[str, Any] | None:
    return hull.to_dict() if hull else None


@dataclass(frozen=True, kw_only=True)
class ConceptResult:
    """The front, by rising drag.

    If no hull is feasible it is empty, and `nearest` is the one that came closest.

    Example:
        >>> import hullproof
        >>> short = ["concept.search={population=40, max_generations=15}"]
        >>> result = hullproof.concept("planing-launch", short)
        >>> result.pick("least-drag").point
        1
        >>> result.pick("compromise") == result.compromise
        True
    """

    name: str
    base: ConceptHull = field(repr=False)
    front: tuple[ConceptHull, ...] = field(repr=False)
    nearest: ConceptHull | None = field(repr=False)
    variables: dict[str, tuple[float, float]]  # the bounds of each
    seed: int
    evaluations: int
    converged: bool
    hypervolumes: tuple[float, ...] = field(repr=False)  # by generation
    reference: tuple[float, float] | None  # their far corner: drag in N and acceleration in g
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    not_checked: tuple[str, ...] = field(repr=False)
    files: tuple[Path, ...] = ()

    @property
    def passed(self) -> bool:
        return bool(self.front)

    @property
    def hypervolume(self) -> float:
        return self.hypervolumes[-1]

    @property
    def compromise(self) -> ConceptHull | None:
        """The hull that is nearest to the best of both objectives."""
        return self._marked(COMPROMISE)

    @property
    def at_base_drag(self) -> ConceptHull | None:
        """The softest ride with no more drag than the base boat."""
        return self._marked(BASE_DRAG)

    @property
    def blocked_by(self) -> tuple[str, ...]:
        """Why the nearest hull is not feasible; empty if there is a front."""
        return self.nearest.problems if self.nearest else ()

    def _marked(self, mark: str) -> ConceptHull | None:
        return next((hull for hull in self.front if mark in hull.marks), None)

    def pick(self, point: int | str) -> ConceptHull:
        """Return a point of the front by its number or by one of its marks, or the base boat."""
        require_point(point)
        is_number = str(point).isdecimal()
        for hull in (self.base, *self.front):
            if point in hull.marks or (is_number and int(point) == hull.point):
                return hull
        if point == BASE_DRAG:
            raise CaseError("point: no hull of the front has as little drag as the base boat")
        raise CaseError(
            f"point: the front has {len(self.front)} points, counted from 1, "
            f"and '{point}' is not one"
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON that `hullproof concept` prints."""
        reference = None
        if self.reference:
            drag, acceleration = self.reference
            reference = {"total_drag_n": drag, "cg_acceleration_g": acceleration}
        bounds = {name: {"min": low, "max": high} for name, (low, high) in self.variables.items()}
        return {
            **heading(self.name),
            "passed": self.passed,
            "seed": self.seed,
            "evaluations": self.evaluations,
            "converged": self.converged,
            "hypervolume": self.hypervolume,
            "generations": len(self.hypervolumes),
            "reference": reference,
            "variables": bounds,
            "blocked_by": list(self.blocked_by),
            "warnings": list(self.warnings),
            "assumptions": list(self.assumptions),
            "not_checked": list(self.not_checked),
            "hypervolumes": list(self.hypervolumes),
            "base": self.base.to_dict(),
            "compromise": hull_dict(self.compromise),
            "at_base_drag": hull_dict(self.at_base_drag),
            "nearest": hull_dict(self.nearest),
            "front": [hull.to_dict() for hull in self.front],
        }


def require_point(point: int | str) -> None:
    """Refuse a point that is neither a number nor one of the marks."""
    if not str(point).isdecimal() and point not in _MARKS:
        raise CaseError(
            f"point: '{point}' is neither a number nor a name; {suggestion(str(point), _MARKS)}"
        )
