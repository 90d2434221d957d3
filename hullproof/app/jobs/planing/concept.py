"""The concept search as a job: the front of drag against acceleration, beside the base boat."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

from hullproof.app.jobs.planing.running import (
    NOT_CHECKED,
    assumptions,
    misses,
    row_of,
    running,
)
from hullproof.app.output.planing.files import write_rows
from hullproof.app.results.files import refuse_inputs, staged, to_json, write_text
from hullproof.app.results.planing.concept import MARKS, ConceptHull, ConceptResult
from hullproof.cases.errors import CaseError
from hullproof.cases.planing.case import PlaningCase, load_planing_case
from hullproof.optim.search.concept import Candidates, compromise, search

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


def hull_of(candidates: Candidates, row: int = 0, point: int | None = None) -> ConceptHull:
    dimensions, run = row_of(candidates.hulls, row), running(candidates.performance, row)
    return ConceptHull(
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
    base, front = replace(hull_of(done.base), marks=("base",)), list[ConceptHull]()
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


def draught_doubts(hull: ConceptHull, name: str) -> Iterator[str]:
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
            from hullproof.app.output.planing import plots

            write_rows(table, [hull.to_dict() for hull in (*result.front, result.base)])
            text = case.to_toml(best, f"{case.name}, point {best.point}")
            write_text(
                chosen, f"# The suggested hull, as the base boat of the same problem.\n{text}"
            )
            figures = (plots.front_figure, plots.variables_figure, plots.convergence_figure)
            for figure, picture in zip(figures, pictures, strict=True):
                plots.save(figure, result, picture)
    return tuple(folder / name for name in names)
