"""The concept search as a job: the front of drag against acceleration, beside the base boat."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from hullproof.app.jobs.planing.running import NOT_CHECKED, assumptions, misses, row_of, running
from hullproof.app.output.planing.files import CONCEPT_FILES, save_front
from hullproof.app.results.files import refuse_inputs
from hullproof.app.results.planing.concept import (
    BASE,
    BASE_DRAG,
    COMPROMISE,
    LEAST_ACCELERATION,
    LEAST_DRAG,
    ConceptHull,
    ConceptResult,
)
from hullproof.cases.errors import CaseError
from hullproof.cases.planing.case import PlaningCase, load_planing_case
from hullproof.optim.search.concept import Candidates, ConceptSearch, compromise, search

_AT_LIMIT = 0.005  # of the bound: a constraint that is met by less is at its limit
_MOST_DRAUGHT_RATIO = 1.05  # of the section's draught to the search's, without a warning
_NO_SHAPE = (
    "These dimensions make no hull: "
    "at the base boat's flare, the chine would not lie between keel and sheer."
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

    Example:
        >>> import hullproof
        >>> short = ["concept.search={population=40, max_generations=15}"]
        >>> result = hullproof.concept("planing-launch", short)
        >>> result.compromise.cg_acceleration_g < result.base.cg_acceleration_g
        True
    """
    loaded = load_planing_case(case, settings)
    if out is None:
        return find_front(loaded, seed)
    refuse_inputs([Path(out) / name for name in CONCEPT_FILES], [loaded.path])
    result = find_front(loaded, seed)
    return replace(result, files=save_front(loaded, result, Path(out)))


def find_front(case: PlaningCase, seed: int) -> ConceptResult:
    """Return the front of a loaded case, with its warnings and assumptions."""
    _require_searchable(case)
    outcome = search(case, seed)
    base = replace(hull_of(outcome.base), marks=(BASE,))
    front = _marked_front(outcome) if outcome.best.feasible.all() else ()
    greatest_deadrise = max(hull.deadrise_deg for hull in (base, *front))
    result = ConceptResult(
        name=case.name,
        base=base,
        front=front,
        nearest=None if front else hull_of(outcome.best),
        variables=case.concept.variables.bounds,
        seed=seed,
        evaluations=outcome.evaluations,
        converged=outcome.converged,
        hypervolumes=outcome.hypervolumes,
        reference=outcome.reference,
        warnings=(),
        assumptions=(
            *assumptions(case.file.planing, greatest_deadrise),
            f"Every hull carries the base boat's {case.family.fixed_weight:.0f} N "
            "of load, machinery and outfit.",
        ),
        not_checked=NOT_CHECKED,
    )
    return replace(result, warnings=tuple(_warnings(result)))


def _require_searchable(case: PlaningCase) -> None:
    """Refuse a case in which nothing may vary, or in which there are no impacts to lessen."""
    if not any(low < high for low, high in case.concept.variables.bounds.values()):
        raise CaseError(
            f"{case.source}: concept.variables: give at least one, with its min below its max"
        )
    if not case.file.planing.wave_height_m:
        raise CaseError(
            f"{case.source}: planing.wave_height_m: "
            "the search needs waves, or no hull has any impacts"
        )


def _marked_front(outcome: ConceptSearch) -> tuple[ConceptHull, ...]:
    """Return the hulls of a feasible front, numbered from 1 and with their marks."""
    drags = outcome.best.performance.figures.total_drag_n
    base_drag = outcome.base.performance.figures.total_drag_n[0]
    marked_rows = {
        LEAST_DRAG: 0,
        BASE_DRAG: np.count_nonzero(drags <= base_drag) - 1,  # no row, if all have more drag
        COMPROMISE: compromise(outcome.best.objectives),
        LEAST_ACCELERATION: len(drags) - 1,
    }
    front = []
    for row in range(len(drags)):
        marks = tuple(mark for mark, marked_row in marked_rows.items() if marked_row == row)
        front.append(replace(hull_of(outcome.best, row, point=row + 1), marks=marks))
    return tuple(front)


def hull_of(candidates: Candidates, row: int = 0, point: int | None = None) -> ConceptHull:
    """Return the candidate in this row as numbers and words."""
    dimensions = row_of(candidates.hulls, row)
    run = running(candidates.performance, row)
    if dimensions["chine_beam_m"] is None:
        run = replace(run, message=_NO_SHAPE)
    at_limit = tuple(
        f"{check.range.quantity} ({check.range.requirement})"
        for check in candidates.constraints
        if -_AT_LIMIT < check.excess[row] <= 0
    )
    return ConceptHull(
        **dimensions,
        **vars(run),
        point=point,
        feasible=bool(candidates.feasible[row]),
        unmet=misses(candidates.requirements, row),
        at_limit=at_limit,
    )


def _warnings(result: ConceptResult) -> Iterator[str]:
    for problem in result.base.problems:
        yield f"the base boat: {problem}"
    if result.compromise is None:
        return
    if not result.converged:
        yield "the search ended at concept.search.max_generations, and may not have converged"
    yield from draught_warnings(result.compromise, "the compromise")


def draught_warnings(hull: ConceptHull, name: str) -> Iterator[str]:
    """Yield a warning if a hull's section floats much deeper than the search took it to."""
    if hull.section_draught_m > _MOST_DRAUGHT_RATIO * hull.draught_m:
        yield (
            f"{name} draws {hull.draught_m:.2f} m at the base boat's block coefficient, "
            f"but its section floats at {hull.section_draught_m:.2f} m, "
            "so it has less freeboard than the search took it to have; "
            'set concept.draught_keeps = "prismatic"'
        )
