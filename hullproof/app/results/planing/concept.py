"""The result of a concept search."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hullproof.app.results.planing.boat import Running, heading
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.planing.hulls import DIMENSIONS, Dimensions

MARKS = ("least-drag", "base-drag", "compromise", "least-acceleration")


@dataclass(frozen=True, kw_only=True)
class ConceptHull(Running, Dimensions[float]):
    """A hull of a concept case, and how it runs. `point` is its number on the front, counted from the least drag."""

    point: int | None
    feasible: bool
    unmet: tuple[str, ...]  # of the case's own constraints
    at_limit: tuple[str, ...]  # the constraints that it only just meets
    marks: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        first = dict.fromkeys(("point", "marks", "total_drag_n", "cg_acceleration_g", *DIMENSIONS))
        return (
            first
            | super().to_dict()
            | {key: list(getattr(self, key)) for key in ("unmet", "at_limit", "marks")}
        )


@dataclass(frozen=True, kw_only=True)
class ConceptResult:
    """The front, by rising drag. If no hull is feasible it is empty, and `nearest` is the one that came closest."""

    name: str
    base: ConceptHull = field(repr=False)
    front: tuple[ConceptHull, ...] = field(repr=False)
    nearest: ConceptHull | None = field(repr=False)
    variables: dict[str, tuple[float, float]]  # the bounds of each
    seed: int
    evaluations: int
    converged: bool
    hypervolumes: tuple[float, ...] = field(repr=False)  # by generation
    reference: tuple[float, float] | None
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
        return self._marked("compromise")

    @property
    def at_base_drag(self) -> ConceptHull | None:
        """The softest ride with no more drag than the base boat."""
        return self._marked("base-drag")

    @property
    def blocked_by(self) -> tuple[str, ...]:
        hull = self.nearest
        return tuple(filter(None, (hull.message, *hull.warnings, *hull.unmet))) if hull else ()

    def _marked(self, mark: str) -> ConceptHull | None:
        return next((hull for hull in self.front if mark in hull.marks), None)

    def pick(self, point: int | str) -> ConceptHull:
        """A point of the front by its number, or by one of its marks."""
        require_point(point)
        for hull in (self.base, *self.front):
            if point in hull.marks or (str(point).isdecimal() and int(point) == hull.point):
                return hull
        if point == "base-drag":
            raise CaseError("point: no hull of the front has as little drag as the base boat")
        raise CaseError(
            f"point: the front has {len(self.front)} points, counted from 1, and '{point}' is not one"
        )

    def to_dict(self) -> dict[str, Any]:
        hulls = {
            name: getattr(self, name) for name in ("base", "compromise", "at_base_drag", "nearest")
        }
        lists = ("blocked_by", "warnings", "assumptions", "not_checked", "hypervolumes")
        reference = self.reference and dict(
            zip(("total_drag_n", "cg_acceleration_g"), self.reference, strict=True)
        )
        return heading(self.name) | {
            **{
                name: getattr(self, name)
                for name in ("passed", "seed", "evaluations", "converged", "hypervolume")
            },
            "generations": len(self.hypervolumes),
            "reference": reference,
            "variables": {
                name: {"min": low, "max": high} for name, (low, high) in self.variables.items()
            },
            **{name: list(getattr(self, name)) for name in lists},
            **{name: hull and hull.to_dict() for name, hull in hulls.items()},
            "front": [hull.to_dict() for hull in self.front],
        }


def require_point(point: int | str) -> None:
    if not str(point).isdecimal() and point not in (*MARKS, "base"):
        raise CaseError(
            f"point: '{point}' is neither a number nor a name; {suggestion(str(point), (*MARKS, 'base'))}"
        )
