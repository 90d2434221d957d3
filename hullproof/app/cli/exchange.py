"""The commands that deal with other programs' files: solve and export."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

import hullproof
from hullproof.app.cli.common import (
    Debug,
    Jobs,
    Json,
    Out,
    Seed,
    Settings,
    print_json,
    reporting_errors,
    results_folder,
    say,
)

app = typer.Typer()


@app.command()
def solve(
    deck: Annotated[
        Path,
        typer.Argument(metavar="DECK.inp", help="An Abaqus or CalculiX deck of shells and beams."),
    ],
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Solve the static, buckling and frequency steps of a deck. With --out, write result.json and result.vtu."""
    with reporting_errors(debug):
        from hullproof.app.jobs.solving import solve_deck
        from hullproof.cases.errors import CaseError

        if settings:
            raise CaseError("--set changes a case file; a deck has no keys to set")
        result = solve_deck(deck, out)
        _warn(result.warnings)
        print(result.json if as_json else _described(result.summary()))
        if result.files:
            say(f"Wrote to {out}: {', '.join(path.name for path in result.files)}")


@app.command()
def export(
    case: Annotated[
        str, typer.Argument(metavar="CASE", help="A case, a results folder, or FOLDER:design.")
    ],
    formats: Annotated[
        list[str] | None,
        typer.Option(
            "--format",
            metavar="NAME",
            help="dxf, xlsx or csv for the yard; calculix, abaqus, nastran, vtu, gmsh or stl for solvers. Repeatable.",
        ),
    ] = None,
    load_cases: Annotated[
        list[str] | None,
        typer.Option(
            "--load-case",
            metavar="NAME",
            help="A name, a pattern with * or a number from 1; repeatable.",
        ),
    ] = None,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Write drawings and tables for the yard, and the model for other solvers.

    By default a case is written in every format, and a results folder in the yard's.
    """
    with reporting_errors(debug):
        from hullproof.app.results.records import is_stored, record_of
        from hullproof.cases.errors import CaseError

        stored = record_of(case) if is_stored(case) else None
        if stored and settings:
            raise CaseError("--set changes a case file; a result is exported as it was solved")
        result = hullproof.export(
            stored or hullproof.load_case(case, settings or ()),
            results_folder(out or (stored.folder if stored else None), case),
            formats=[name.strip() for names in formats or () for name in names.split(",")],
            load_cases=load_cases or (),
        )
        _warn(result.warnings)
        if as_json:
            print_json(result.to_dict())
            return
        if result.nodes:
            print(f"{result.case}: half the model in N, mm and tonne")
            print(f"{result.nodes:,} nodes, {result.elements:,} elements, {result.mass_kg:,.1f} kg")
        for number, name in enumerate(result.load_cases, 1):
            print(f"  step {number}: {name}")
        for path in result.files:
            print(f"Wrote {path}")


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        say(f"warning: {message}")


def _described(summary: dict[str, Any]) -> str:
    def listed(values: list[float]) -> str:
        return ", ".join(f"{value:.6g}" for value in values) or "none"

    lines = [
        f"{summary['deck']}: {summary['nodes']:,} nodes, {summary['elements']:,} elements, in the deck's units"
    ]
    for step in summary["steps"]:
        lines.append(f"{step['name']} ({step['procedure']})")
        if "factors" in step:
            lines.append(f"  buckling factors      {listed(step['factors'])}")
        elif "frequencies_hz" in step:
            lines.append(f"  frequencies, Hz       {listed(step['frequencies_hz'])}")
        else:
            lines += [
                f"  largest displacement  {step['max_displacement']:.6g} at node {step['max_displacement_node']}",
                f"  applied force         {listed(step['applied_force'])}",
                f"  reaction force        {listed(step['reaction_force'])}",
            ]
    return "\n".join(lines)
