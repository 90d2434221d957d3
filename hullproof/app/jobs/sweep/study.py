"""Run a sweep's points in parallel, and write its files."""

import re
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Any

import hullproof
from hullproof.app.jobs.batch.study import Outcome, Source, each_case
from hullproof.app.jobs.sweep.axes import Ranges, as_toml, read_axes, shown
from hullproof.app.jobs.sweep.result import JUDGED_BY, SweepResult, collect
from hullproof.app.output.yard.spreadsheets import write_csv
from hullproof.app.results.files import refuse_inputs, staged, to_json
from hullproof.app.results.verdicts import check_dict, verdict_of
from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError, suggestion
from hullproof.cases.files.reading import parse_toml, with_settings
from hullproof.optim.space.catalogue import self_contained

_FILES = ("sweep.json", "sweep.csv", "sweep.png")


def sweep(
    case: Source,
    vary: Ranges,
    *,
    job: str = "optimize",
    settings: Iterable[str] = (),
    seed: int = 0,
    out: str | PathLike[str] | None = None,
    jobs: int | None = None,
    executor: Executor | str | None = None,
    progress: Callable[[Outcome], None] | None = None,
) -> SweepResult:
    """One job for every value of one input, or every pair of values of two. A point that is bad stops no other.

    Args:
        case: a loaded case, a case file or a built-in name.
        vary: values by key, as ``{"vessel.speed_kn": [20, 25, 30]}``; or as text, ``"vessel.speed_kn=20:30:3"``.
        job: "optimize" or "run", which size the structure at each point; "check" or "verify", which keep its sizes.
        settings: ``key.path=value`` for every point.
        seed: as for `optimize`.
        out: a folder for sweep.json, sweep.csv and sweep.png, and for the results from which a sweep resumes.
        jobs, executor, progress: as for `verify_many`.
    """
    if job not in JUDGED_BY:
        raise CaseError(f"--job {job}: {suggestion(job, JUDGED_BY)}")
    axes, settings, folder = read_axes(vary), tuple(settings), None if out is None else Path(out)
    files = () if folder is None else tuple(folder / name for name in _FILES)
    refuse_inputs(files, [case.path if isinstance(case, Case) else Path(case)])
    grid = [
        dict(zip((axis.key for axis in axes), values, strict=True))
        for values in product(*(a.values for a in axes))
    ]

    cases: dict[int, Case] = {}
    outcomes: dict[int, Outcome] = {}
    for index, inputs in enumerate(grid):
        label = ", ".join(f"{key}={shown(value)}" for key, value in inputs.items())
        try:
            varied = _varied(
                case, [*settings, *(f"{key}={as_toml(value)}" for key, value in inputs.items())]
            )
            if job in (
                "optimize",
                "run",
            ):  # a catalogue's content decides the result, and a worker may lack its file
                varied = self_contained(varied)
            cases[index] = replace(
                varied, file=varied.file.model_copy(update={"name": varied.name}), source=label
            )
        except CaseError as error:
            outcomes[index] = Outcome(source=label, error=str(error), bad_input=True)
    if cases:
        if progress:
            for outcome in outcomes.values():
                progress(outcome)
        options = {"job": job, "seed": seed}
        found = each_case(
            _point,
            options,
            cases.values(),
            out=folder,
            jobs=jobs,
            executor=executor,
            progress=progress,
        )
        outcomes |= dict(zip(cases, found, strict=True))
    if all(outcome.bad_input for outcome in outcomes.values()):
        raise CaseError(outcomes[0].error)

    objective = (
        "cost"
        if all(point.file.optimize.objective == "cost" for point in cases.values())
        else "mass_kg"
    )
    name = next(iter(cases.values())).name
    result = collect(
        name, job, axes, objective, [(inputs, outcomes[index]) for index, inputs in enumerate(grid)]
    )
    if folder is not None:
        _write(result, folder)
    return replace(result, files=files)


def _varied(case: Source, settings: list[str]) -> Case:
    if not isinstance(case, Case):
        return hullproof.load_case(case, settings)
    return case_from(with_settings(parse_toml(case.to_toml()), settings), case.source, case.path)


def _point(case: Case, *, job: str, seed: int) -> dict[str, Any]:
    """On a worker. A limit is a kind of check on a group of members, and `limits` starts with the most used."""
    design: Any
    if job == "run":
        design = hullproof.run(case, seed=seed).final
    else:
        design = (
            hullproof.optimize(case, seed=seed)
            if job == "optimize"
            else getattr(hullproof, job)(case)
        )
    limits: dict[str, float] = {}
    for check in sorted(design.checks, key=lambda check: -check.utilisation):
        by_analysis = " (analysis)" * (job == "run" and check.load_case is not None)
        group = re.sub(r"/\d+$", "", check.member)
        limits.setdefault(f"{group} {check.kind}{by_analysis}", check.utilisation)
    summary = (design.rules if job == "run" else design).to_dict()
    return {
        "passed": design.passed,
        "verdict": getattr(design, "verdict", verdict_of(design.passed, ())),
        **{
            key: summary[key]
            for key in ("mass_kg", "cost", "warnings")
            if summary.get(key) is not None
        },
        "utilisation": design.governing.utilisation,
        "governing": check_dict(design.governing),
        "limits": limits,
        "case": design.case.to_toml(),
    }


def _write(result: SweepResult, folder: Path) -> None:
    from hullproof.app.jobs.sweep.plot import draw_sweep

    with staged(folder) as stage:
        (stage / _FILES[0]).write_text(
            to_json(result.to_dict()) + "\n", encoding="utf-8", newline="\n"
        )
        write_csv(
            stage / _FILES[1],
            [["" if cell is None else cell for cell in row] for row in result.rows()],
        )
        draw_sweep(result, stage / _FILES[2])
