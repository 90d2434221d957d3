"""The concept search as a job: the front of drag against acceleration, beside the base boat."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.jobs.planing.output import heading, write_rows
from hullproof.app.jobs.planing.running import (
    NOT_CHECKED,
    Running,
    assumptions,
    misses,
    row_of,
    running,
)
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.planing.case import PlaningCase, load_planing_case
from hullproof.cases.planing.hulls import DIMENSIONS, Dimensions
from hullproof.optim.search.concept import Candidates, compromise, search

MARKS = ("least-drag", "base-drag", "compromise", "least-acceleration")
_FILES = (
    "concept.json",
    "front.csv",
    "compromise.toml",
    "front.png",
    "variables.png",
    "convergence.png",
)
_AT_LIMIT = 0.005  # of the bound
_DRAUGHT_DOUBT = 1.05
_NO_SHAPE = "These dimensions make no hull: at the base boat's flare, the chine would not lie between keel and sheer."


@dataclass(frozen=True, kw_only=True)
class Hull(Running, Dimensions[float]):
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


def hull_of(candidates: Candidates, row: int = 0, point: int | None = None) -> Hull:
    dimensions, run = row_of(candidates.hulls, row), running(candidates.performance, row)
    return Hull(
        **dimensions,
        **vars(run if dimensions["chine_beam_m"] else replace(run, message=_NO_SHAPE)),
        point=point,
        feasible=bool(candidates.feasible[row]),
        unmet=misses(candidates.requirements, row),
        at_limit=tuple(
            f"{reading.range.what} ({reading.range.need.partition(';')[0]})"
            for reading in candidates.constraints
            if -_AT_LIMIT < reading.excess[row] <= 0
        ),
    )


@dataclass(frozen=True, kw_only=True)
class ConceptResult:
    """The front, by rising drag. If no hull is feasible it is empty, and `nearest` is the one that came closest."""

    name: str
    base: Hull = field(repr=False)
    front: tuple[Hull, ...] = field(repr=False)
    nearest: Hull | None = field(repr=False)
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
    def compromise(self) -> Hull | None:
        return self._marked("compromise")

    @property
    def at_base_drag(self) -> Hull | None:
        """The softest ride with no more drag than the base boat."""
        return self._marked("base-drag")

    @property
    def blocked_by(self) -> tuple[str, ...]:
        hull = self.nearest
        return tuple(filter(None, (hull.message, *hull.warnings, *hull.unmet))) if hull else ()

    def _marked(self, mark: str) -> Hull | None:
        return next((hull for hull in self.front if mark in hull.marks), None)

    def pick(self, point: int | str) -> Hull:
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


def concept(
    case: str | PathLike[str],
    settings: Iterable[str] = (),
    *,
    seed: int = 0,
    out: str | PathLike[str] | None = None,
) -> ConceptResult:
    """Search a planing case's hulls for the least drag in waves and the least impact acceleration.

    Args:
        case: a file or a built-in name, with a `[concept]` table.
        settings: ``key.path=value`` changes to it.
        seed: the same case and seed give the same front.
        out: a folder for the front's table and plots. Without it nothing is written.
    """
    loaded = load_planing_case(case, settings)
    if out is not None:
        refuse_inputs([Path(out) / name for name in _FILES], [loaded.path])
    result = find_front(loaded, seed)
    return result if out is None else replace(result, files=_save(loaded, result, Path(out)))


def find_front(case: PlaningCase, seed: int) -> ConceptResult:
    bounds, table = case.concept.variables.bounds, case.file.planing
    if not any(low < high for low, high in bounds.values()):
        raise CaseError(
            f"{case.source}: concept.variables: give at least one, with its min below its max"
        )
    if not table.wave_height_m:
        raise CaseError(
            f"{case.source}: planing.wave_height_m: the search needs waves, or no hull has any impacts"
        )
    done = search(case, seed)
    base, front = replace(hull_of(done.base), marks=("base",)), list[Hull]()
    if done.found.feasible.all():
        drags = done.found.objectives[:, 0]
        no_worse = int((drags <= done.base.objectives[0, 0]).sum())
        rows = dict(
            zip(
                MARKS,
                (0, no_worse - 1, compromise(done.found.objectives), len(drags) - 1),
                strict=True,
            )
        )
        front = [
            replace(
                hull_of(done.found, row, row + 1),
                marks=tuple(mark for mark in MARKS if rows[mark] == row),
            )
            for row in range(len(drags))
        ]
    result = ConceptResult(
        name=case.name,
        base=base,
        front=tuple(front),
        nearest=None if front else hull_of(done.found),
        variables=bounds,
        seed=seed,
        evaluations=done.evaluations,
        converged=done.converged,
        hypervolumes=done.hypervolumes,
        reference=done.reference,
        warnings=(),
        assumptions=(
            *assumptions(table, max(hull.deadrise_deg for hull in (base, *front))),
            f"Every hull carries the base boat's {case.family.fixed_weight:.0f} N of load, machinery and outfit.",
        ),
        not_checked=NOT_CHECKED,
    )
    return replace(result, warnings=tuple(_doubts(result)))


def _doubts(result: ConceptResult) -> Iterator[str]:
    base, best = result.base, result.compromise
    yield from (
        f"the base boat: {text}" for text in (base.message, *base.warnings, *base.unmet) if text
    )
    if best and not result.converged:
        yield "the search ended at concept.search.max_generations, and may not have converged"
    if best:
        yield from draught_doubts(best, "the compromise")


def draught_doubts(hull: Hull, name: str) -> Iterator[str]:
    if hull.section_draught_m > _DRAUGHT_DOUBT * hull.draught_m:
        yield (
            f"{name} draws {hull.draught_m:.2f} m at the base boat's block coefficient, but its section floats at "
            f"{hull.section_draught_m:.2f} m, so it has less freeboard than the search took it to have; "
            'set concept.draught_keeps = "prismatic"'
        )


def _save(case: PlaningCase, result: ConceptResult, folder: Path) -> tuple[Path, ...]:
    names = _FILES if result.front else _FILES[:1]
    with staged(folder, aside=_FILES[len(names) :]) as stage:
        summary, table, chosen, *pictures = (stage / name for name in _FILES)
        write_text(summary, to_json(result.to_dict()) + "\n")
        if best := result.compromise:
            from hullproof.app.jobs.planing import plots

            write_rows(table, [hull.to_dict() for hull in (*result.front, result.base)])
            text = case.to_toml(best, f"{case.name}, point {best.point}")
            write_text(
                chosen, f"# The suggested hull, as the base boat of the same problem.\n{text}"
            )
            figures = (plots.front_figure, plots.variables_figure, plots.convergence_figure)
            for figure, picture in zip(figures, pictures, strict=True):
                plots.save(figure, result, picture)
    return tuple(folder / name for name in names)
