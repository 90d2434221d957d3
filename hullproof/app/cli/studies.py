"""The commands on many designs at once: batch and sweep.

The jobs are imported only inside functions, so that the command line starts quickly.
"""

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
    FinalOnly,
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

_SHOWN_LIMITS = 3  # of those that are active at one point of a sweep
_LEAST_SHOWN_FAILURE = 1.001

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
        folder = out or Path("results", "batch")
        result = hullproof.verify_many(
            cases,
            refine=refine,
            settings=settings or (),
            out=folder,
            jobs=jobs,
            executor=scheduler,
            progress=_reporter(debug),
        )
        if as_json:
            print_json(result.to_dict())
        else:
            _print_batch(result)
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
    final_only: FinalOnly = False,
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
            final_only=final_only,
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
    """Return a function that prints a numbered line of progress for each outcome."""
    numbers = count(1)

    def report(outcome: "hullproof.Outcome") -> None:
        if outcome.result is None:
            status = f"error: {_causes(outcome)}"
        else:
            status = outcome.result["verdict"]
        if outcome.resumed:
            status += " (kept from an earlier run)"
        say(f"{next(numbers)}. {outcome.source}: {status}")
        if debug and outcome.traceback:
            say(outcome.traceback)

    return report


def _exit_with_the_worst(entries: Sequence[Mapping[str, Any]]) -> None:
    """End with the status of the worst of these cases or points, unless all of them pass."""
    errors = [entry for entry in entries if "error" in entry]
    if errors:
        raise typer.Exit(BAD_INPUT if all(entry["bad_input"] for entry in errors) else OTHER)
    if not all(entry["passed"] for entry in entries):
        raise typer.Exit(FAILS)


def _causes(outcome: "hullproof.Outcome") -> str:
    """Return an outcome's error on one line, without the name of its case."""
    lines = (outcome.error or "").splitlines()
    return "; ".join(line.removeprefix(f"{outcome.source}: ") for line in lines)


def _print_table(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    passed: Sequence[bool],
    notes: Iterable[str],
) -> None:
    """Print a table in which the rows that have not passed are red, and notes below it."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        table.add_column(Text(heading), overflow="fold")
    for row, row_passed in zip(rows, passed, strict=True):
        table.add_row(*map(Text, row), style="" if row_passed else "red")
    terminal = console()
    terminal.print(table, "")
    for note in notes:
        terminal.print(Text(note), soft_wrap=True)


def _utilisation_text(utilisation: float | None, passed: bool) -> str:
    """Return a utilisation to three decimals. A design that fails never shows 1.000."""
    if utilisation is None:
        return "unbounded"
    if not passed:
        utilisation = max(utilisation, _LEAST_SHOWN_FAILURE)
    return f"{utilisation:.3f}"


def _print_batch(batch: "hullproof.BatchResult") -> None:
    """Print a row for each case, and then the errors and the warnings."""
    from hullproof.app.jobs.batch.result import NO_RESULT, emphasised

    rows = []
    notes = []
    for outcome in batch.outcomes:
        result = outcome.result
        if result is None:
            rows.append([outcome.source, "", "", "", NO_RESULT])
            notes.append(f"Error in {outcome.source}: {_causes(outcome)}")
            continue
        governing = result["governing"]
        rows.append(
            [
                outcome.source,
                f"{result['mass_kg']['total']:.1f}",
                _utilisation_text(governing["utilisation"], outcome.passed),
                f"{governing['member']} {governing['kind']}",
                emphasised(result["verdict"]),
            ]
        )
        notes += [f"Warning in {outcome.source}: {warning}" for warning in result["warnings"]]
    passed = [outcome.passed for outcome in batch.outcomes]
    notes.append(
        f"{passed.count(True)} of {len(passed)} pass the analysis. `check` gives their rule checks."
    )
    headings = ["Case", "Mass, kg", "Utilisation", "Governed by", "Analysis"]
    _print_table(headings, rows, passed, notes)


def _print_sweep(result: "hullproof.SweepResult") -> None:
    """Print a row for each point, and the trends. Each point's sensitivities are in the files."""
    from hullproof.app.jobs.sweep.result import JUDGED_BY, name_of

    headings = [axis.key for axis in result.axes]
    headings += ["Verdict", *map(result.title_of, result.totals), "Utilisation", "Active limits"]
    rows = [_sweep_row(point, result.totals) for point in result.points]

    warnings = [warning for point in result.points for warning in point.get("warnings", ())]
    notes = [f"Warning: {warning}" for warning in dict.fromkeys(warnings)]
    for quantity, trend in result.trends.items():
        notes += [
            f"{name_of(quantity)} changes by {slope:+.2f} % for 1 % more {key}, over the range."
            for key, slope in trend.items()
            if slope is not None
        ]
    passed = [point["passed"] for point in result.points]
    notes.append(
        f"{result.name}: {passed.count(True)} of {len(passed)} points pass, "
        f"by {JUDGED_BY[result.job]}."
    )
    _print_table(headings, rows, passed, notes)


def _sweep_row(point: Mapping[str, Any], totals: Sequence[str]) -> list[str]:
    """Return the cells of one point: inputs, verdict, totals, utilisation and active limits."""
    from hullproof.app.jobs.sweep.axes import as_text
    from hullproof.app.jobs.sweep.result import value_of, verdict_text

    row = [as_text(value) for value in point["inputs"].values()]
    row.append(verdict_text(point))
    for quantity in totals:
        total = value_of(point, quantity)
        row.append("" if total is None else f"{total:,.1f}")
    if "error" in point:
        return [*row, "", point["error"]]
    limits = point["active"][:_SHOWN_LIMITS]
    if len(point["active"]) > _SHOWN_LIMITS:
        limits.append(f"and {len(point['active']) - _SHOWN_LIMITS} more")
    return [*row, _utilisation_text(point["utilisation"], point["passed"]), "; ".join(limits)]
