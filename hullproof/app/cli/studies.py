"""The commands on many designs at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import typer

import hullproof
from hullproof.app.cli.common import (
    BAD_INPUT,
    FAILS,
    OTHER,
    CaseArgument,
    Debug,
    Jobs,
    Json,
    Out,
    Seed,
    Settings,
    console,
    print_json,
    reporting_errors,
    results_folder,
    say,
)

app = typer.Typer()

_SHOWN_LIMITS = 3

Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler", metavar="ADDRESS", help="A Dask scheduler, in place of local processes."
    ),
]


@app.command()
def batch(
    cases: Annotated[
        list[str],
        typer.Argument(
            metavar="CASE...", help="Case files, built-in names, or folders of case files."
        ),
    ],
    refine: Annotated[
        bool, typer.Option("--refine", help="Solve again at half the element size; both must pass.")
    ] = False,
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Verify many cases in parallel. Run it again to resume: finished results are kept."""
    with reporting_errors(debug):
        folder, report = out or Path("results", "batch"), _reporter(debug)
        result = hullproof.verify_many(
            cases,
            refine=refine,
            settings=settings or (),
            out=folder,
            jobs=jobs,
            executor=scheduler,
            progress=report,
        )
        if as_json:
            print_json(result.to_dict())
        else:
            _print_outcomes(result)
        say(f"Wrote to {folder}: batch.json, and each case's full result in kept/")
        _exit_with_the_worst([outcome.to_dict() for outcome in result.outcomes])


@app.command()
def sweep(
    case: CaseArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY.PATH=VALUES",
            help="START:STOP:COUNT, or a list A,B,C; once or twice.",
        ),
    ] = None,
    job: Annotated[
        str, typer.Option("--job", metavar="NAME", help="optimize, run, check or verify.")
    ] = "optimize",
    scheduler: Scheduler = None,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Vary one or two inputs, and plot the objective, the active limits and the sensitivities."""
    with reporting_errors(debug):
        folder = results_folder(out, case)
        result = hullproof.sweep(
            case,
            vary or (),
            job=job,
            settings=settings or (),
            seed=seed,
            out=folder,
            jobs=jobs,
            executor=scheduler,
            progress=_reporter(debug),
        )
        if as_json:
            print_json(result.to_dict())
        else:
            _print_sweep(result)
        say(f"Wrote to {folder}: {', '.join(path.name for path in result.files)}")
        _exit_with_the_worst(result.points)


def _reporter(debug: bool) -> "Callable[[hullproof.Outcome], None]":
    numbers = count(1)

    def report(outcome: "hullproof.Outcome") -> None:
        said = f"error: {_causes(outcome)}" if outcome.result is None else outcome.result["verdict"]
        say(
            f"{next(numbers)}. {outcome.source}: {said}"
            + " (kept from an earlier run)" * outcome.resumed
        )
        if debug and outcome.traceback:
            say(outcome.traceback)

    return report


def _exit_with_the_worst(entries: Sequence[Mapping[str, Any]]) -> None:
    errors = [entry for entry in entries if "error" in entry]
    if errors:
        raise typer.Exit(BAD_INPUT if all(entry["bad_input"] for entry in errors) else OTHER)
    if not all(entry["passed"] for entry in entries):
        raise typer.Exit(FAILS)


def _causes(outcome: "hullproof.Outcome") -> str:
    return "; ".join(
        line.removeprefix(f"{outcome.source}: ") for line in (outcome.error or "").splitlines()
    )


def _print(rows: Sequence[Sequence[str]], passed: Sequence[bool], notes: Iterable[str]) -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table, shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False), console()
    for title in rows[0]:
        table.add_column(Text(title), overflow="fold")
    for row, sound in zip(rows[1:], passed, strict=True):
        table.add_row(*map(Text, row), style="" if sound else "red")
    shown.print(table, "")
    for note in notes:
        shown.print(Text(note), soft_wrap=True)


def _used(utilisation: float | None, passed: bool) -> str:
    """A design that fails never shows 1.000."""
    return (
        "unbounded"
        if utilisation is None
        else f"{utilisation if passed else max(utilisation, 1.001):.3f}"
    )


def _print_outcomes(batch: "hullproof.BatchResult") -> None:
    rows, notes = [["Case", "Mass, kg", "Utilisation", "Governed by", "Analysis"]], []
    for outcome in batch.outcomes:
        if (result := outcome.result) is None:
            rows.append([outcome.source, "", "", "", "NO RESULT"])
            notes.append(f"Error in {outcome.source}: {_causes(outcome)}")
            continue
        worst, verdict = result["governing"], result["verdict"].replace("fails", "FAILS", 1)
        mass, used = (
            f"{result['mass_kg']['total']:.1f}",
            _used(worst["utilisation"], outcome.passed),
        )
        rows.append([outcome.source, mass, used, f"{worst['member']} {worst['kind']}", verdict])
        notes += [f"Warning in {outcome.source}: {warning}" for warning in result["warnings"]]
    passed = [outcome.passed for outcome in batch.outcomes]
    _print(
        rows,
        passed,
        [
            *notes,
            f"{sum(passed)} of {len(passed)} pass the analysis. `check` gives their rule checks.",
        ],
    )


def _print_sweep(result: "hullproof.SweepResult") -> None:
    """The sensitivities at each point are left to the files."""
    from hullproof.app.jobs.sweep.axes import shown

    summary, (heading, *lines), inputs = result.to_dict(), result.rows(), len(result.axes)
    end = heading.index("Utilisation", inputs)
    rows = [[*heading[: end + 1], heading[-1]]]
    for line, point in zip(lines, result.points, strict=True):
        totals = ["" if total is None else f"{total:,.1f}" for total in line[inputs + 1 : end]]
        used = "" if "error" in point else _used(line[end], point["passed"])
        more = f"; and {len(point['active']) - _SHOWN_LIMITS} more" * (
            len(point["active"]) > _SHOWN_LIMITS
        )
        limits = point.get("error") or "; ".join(point["active"][:_SHOWN_LIMITS]) + more
        rows.append([*map(shown, line[: inputs + 1]), *totals, used, limits])
    notes = [
        *dict.fromkeys(
            f"Warning: {text}" for point in result.points for text in point.get("warnings", ())
        )
    ]
    notes += [
        f"{result.title_of(quantity).split(',')[0]} changes by {slope:+.2f} % for 1 % more {key}, over the range."
        for quantity, trend in result.trends.items()
        for key, slope in trend.items()
        if slope is not None
    ]
    passed = [point["passed"] for point in result.points]
    notes.append(
        f"{result.name}: {sum(passed)} of {len(passed)} points pass, by {summary['judged_by']}."
    )
    _print(rows, passed, notes)
