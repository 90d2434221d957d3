"""The commands on many designs at once."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

import hullproof
from hullproof.app.cli.common import (
    BAD_INPUT,
    FAILS,
    OTHER,
    Debug,
    Jobs,
    Json,
    Out,
    Seed,
    Settings,
    console,
    print_json,
    reporting_errors,
    say,
)

app = typer.Typer()

Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="A Dask scheduler, in place of local processes.")
]


@app.command()
def batch(
    cases: Annotated[
        list[str], typer.Argument(metavar="CASE...", help="Case files, built-in names, or folders of case files.")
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
        folder, numbers = out or Path("results", "batch"), count(1)

        def report(outcome: "hullproof.Outcome") -> None:
            said = f"error: {_causes(outcome)}" if outcome.result is None else outcome.result["verdict"]
            say(f"{next(numbers)}. {outcome.source}: {said}" + " (kept from an earlier run)" * outcome.resumed)
            if debug and outcome.traceback:
                say(outcome.traceback)

        result = hullproof.verify_many(
            cases, refine=refine, settings=settings or (), out=folder, jobs=jobs, executor=scheduler, progress=report
        )
        if as_json:
            print_json(result.to_dict())
        else:
            _print_outcomes(result)
        say(f"Wrote to {folder}: batch.json, and each case's full result in kept/")
        errors = [outcome for outcome in result.outcomes if outcome.result is None]
        if errors:
            raise typer.Exit(BAD_INPUT if all(outcome.bad_input for outcome in errors) else OTHER)
        if not result.passed:
            raise typer.Exit(FAILS)


def _causes(outcome: "hullproof.Outcome") -> str:
    return "; ".join(line.removeprefix(f"{outcome.source}: ") for line in (outcome.error or "").splitlines())


def _print_outcomes(batch: "hullproof.BatchResult") -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for title in ("Case", "Mass, kg", "Utilisation", "Governed by", "Analysis"):
        table.add_column(title, overflow="fold")
    notes = []
    for outcome in batch.outcomes:
        if (result := outcome.result) is None:
            cells = ["", "", "", "no verdict"]
            notes.append(f"Error in {outcome.source}: {_causes(outcome)}")
        else:
            worst, share = result["governing"], result["governing"]["utilisation"]
            used = "unbounded" if share is None else f"{share if outcome.passed else max(share, 1.001):.3f}"
            cells = [f"{result['mass_kg']['total']:.1f}", used, f"{worst['member']} {worst['kind']}", result["verdict"]]
            notes += [f"Warning in {outcome.source}: {warning}" for warning in result["warnings"]]
        table.add_row(*map(Text, (outcome.source, *cells)), style="" if outcome.passed else "red")
    passing, shown = sum(outcome.passed for outcome in batch.outcomes), console()
    shown.print(table, "")
    for line in (*notes, f"{passing} of {len(batch.outcomes)} pass the analysis. `check` gives their rule checks."):
        shown.print(Text(line), soft_wrap=True)
