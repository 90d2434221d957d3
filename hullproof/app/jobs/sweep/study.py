"""Run a sweep's points in parallel, and write its files."""

import re
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

from hullproof.app.analysis.rule_check import check, load_case
from hullproof.app.jobs.batch.each_case import Source, each_case
from hullproof.app.jobs.batch.result import Outcome
from hullproof.app.jobs.structure import optimize, run, verify
from hullproof.app.jobs.sweep.axes import Ranges, as_text, as_toml, read_axes
from hullproof.app.jobs.sweep.result import JUDGED_BY, SIZING_JOBS, SweepResult
from hullproof.app.jobs.sweep.sensitivities import collect
from hullproof.app.output.yard.spreadsheets import write_csv
from hullproof.app.results.check_lists import check_dict
from hullproof.app.results.files import refuse_inputs, staged, to_json
from hullproof.app.results.verdicts import verdict_of
from hullproof.cases.case import Case, case_from
from hullproof.cases.checks import Check
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.files.reading import parse_toml, with_settings
from hullproof.optim.space.catalogue import self_contained

_JSON_FILE = "sweep.json"
_TABLE_FILE = "sweep.csv"
_PICTURE_FILE = "sweep.png"


def sweep(
    case: Source,
    vary: Ranges,
    *,
    job: str = "optimize",
    settings: Iterable[str] = (),
    seed: int = 0,
    final_only: bool = False,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | str | None = None,
    progress: Callable[[Outcome], None] | None = None,
) -> SweepResult:
    """Return the result of one job for every value of one input, or every pair of values of two.

    A point that is bad stops no other.

    Args:
        case: a loaded case, a case file or a built-in name.
        vary: values by key, as ``{"vessel.speed_kn": [20, 25, 30]}``; or as text, as
            ``"vessel.speed_kn=20:30:3"``.
        job: "optimize" or "run", which size the structure at each point; or "check" or "verify",
            which keep its sizes.
        settings: ``key.path=value`` for every point.
        seed: as for `optimize`.
        final_only: as for `run`, if that is the job.
        out: a folder for sweep.json, sweep.csv and sweep.png, and for the results from which a
            sweep resumes.
        jobs, executor, progress: as for `verify_many`.

    Example:
        >>> import hullproof
        >>> result = hullproof.sweep("launch", {"vessel.speed_kn": [20, 30]}, job="check", jobs=1)
        >>> slow, fast = result.points
        >>> slow["inputs"], slow["utilisation"] < fast["utilisation"]
        ({'vessel.speed_kn': 20}, True)
    """
    if job not in JUDGED_BY:
        raise CaseError(f"--job {job}: {suggestion(job, JUDGED_BY)}")
    if final_only and job != "run":
        raise CaseError(f"--final-only goes with --job run, and the job is {job}")
    axes = read_axes(vary)
    folder = None if out is None else Path(out)
    files: tuple[Path, ...] = ()
    if folder is not None:
        files = (folder / _JSON_FILE, folder / _TABLE_FILE, folder / _PICTURE_FILE)
    refuse_inputs(files, [case.path if isinstance(case, Case) else Path(case)])
    keys = [axis.key for axis in axes]
    combinations = product(*(axis.values for axis in axes))
    all_inputs = [dict(zip(keys, values, strict=True)) for values in combinations]

    cases, outcomes = _cases_at_points(case, all_inputs, list(settings), job)
    if cases:
        if progress:
            for refusal in outcomes.values():
                progress(refusal)
        finished = each_case(
            _run_point,
            {"job": job, "seed": seed, "final_only": final_only},
            cases.values(),
            out=folder,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
        outcomes.update(zip(cases, finished, strict=True))
    if all(outcome.bad_input for outcome in outcomes.values()):
        raise CaseError(outcomes[0].error)

    by_cost = all(varied.file.optimize.objective == "cost" for varied in cases.values())
    result = collect(
        name=next(iter(cases.values())).name,
        job=job,
        axes=axes,
        objective="cost" if by_cost else "mass_kg",
        outcomes=[(inputs, outcomes[index]) for index, inputs in enumerate(all_inputs)],
    )
    if folder is not None:
        _write(result, folder)
    return replace(result, files=files)


def _cases_at_points(
    source: Source, all_inputs: list[dict[str, Any]], settings: list[str], job: str
) -> tuple[dict[int, Case], dict[int, Outcome]]:
    """Return, by the number of the point, the cases that are sound and the refusals of the rest."""
    cases = {}
    refusals = {}
    for index, inputs in enumerate(all_inputs):
        label = ", ".join(f"{key}={as_text(value)}" for key, value in inputs.items())
        point_settings = [f"{key}={as_toml(value)}" for key, value in inputs.items()]
        try:
            case = _with_settings(source, [*settings, *point_settings])
            # A catalogue's content decides the result, and a worker may lack its file.
            if job in SIZING_JOBS:
                case = self_contained(case)
            # A case without a name goes by its source, which the label is about to replace.
            named_file = case.file.model_copy(update={"name": case.name})
            cases[index] = replace(case, file=named_file, source=label)
        except CaseError as error:
            refusals[index] = Outcome(source=label, error=str(error), bad_input=True)
    return cases, refusals


def _with_settings(source: Source, settings: list[str]) -> Case:
    if not isinstance(source, Case):
        return load_case(source, settings)
    data = with_settings(parse_toml(source.to_toml()), settings)
    return case_from(data, source.source, source.path, source.craft_of)


def _run_point(case: Case, *, job: str, seed: int, final_only: bool) -> dict[str, Any]:
    """Run the job on a worker, and return what a sweep keeps of its result."""
    design: Any
    if job == "optimize":
        design = optimize(case, seed=seed)
    elif job == "run":
        design = run(case, seed=seed, final_only=final_only).final
    elif job == "check":
        design = check(case)
    else:
        design = verify(case)
    summary = design.rules.to_dict() if job == "run" else design.to_dict()
    headlines = ("mass_kg", "cost", "warnings")
    return {
        "passed": design.passed,
        "verdict": getattr(design, "verdict", verdict_of(design.passed, ())),
        **{key: summary[key] for key in headlines if summary.get(key) is not None},
        "utilisation": design.governing.utilisation,
        "governing": check_dict(design.governing),
        "limits": _limits(design.checks, mark_analysis=job == "run"),
        "case": design.case.to_toml(),
    }


def _limits(checks: Iterable[Check], *, mark_analysis: bool) -> dict[str, float]:
    """Return the highest utilisation of each limit, starting with the most used.

    A limit is one kind of check on one group of members. With `mark_analysis`, those of the
    analysis are told from those of the rules.
    """
    limits: dict[str, float] = {}
    for one_check in sorted(checks, key=lambda each: -each.utilisation):
        group = re.sub(r"/\d+$", "", one_check.member)
        limit = f"{group} {one_check.kind}"
        if mark_analysis and one_check.load_case is not None:
            limit += " (analysis)"
        limits.setdefault(limit, one_check.utilisation)
    return limits


def _write(result: SweepResult, folder: Path) -> None:
    """Write the three files of a sweep, all or none."""
    from hullproof.app.jobs.sweep.plot import draw_sweep  # matplotlib is slow to load

    text = to_json(result.to_dict()) + "\n"
    rows = [["" if cell is None else cell for cell in row] for row in result.rows()]
    with staged(folder) as stage:
        (stage / _JSON_FILE).write_text(text, encoding="utf-8", newline="\n")
        write_csv(stage / _TABLE_FILE, rows)
        draw_sweep(result, stage / _PICTURE_FILE)
