"""The commands that deal with other programs' files: solve and export."""

from collections.abc import Iterable, Iterator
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
    say_warnings,
    say_written,
)

app = typer.Typer()

_Deck = Annotated[
    Path, typer.Argument(metavar="DECK.inp", help="An Abaqus or CalculiX deck of shells and beams.")
]
_CaseOrResult = Annotated[
    str, typer.Argument(metavar="CASE", help="A case, a results folder, or FOLDER:design.")
]
_Formats = Annotated[
    list[str] | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help="dxf, xlsx or csv for the yard; "
        "calculix, abaqus, nastran, vtu, gmsh or stl for solvers. Repeatable.",
    ),
]
_LoadCases = Annotated[
    list[str] | None,
    typer.Option(
        "--load-case",
        metavar="NAME",
        help="A name, a pattern with * or a number from 1; repeatable.",
    ),
]


@app.command(
    help="Solve the static, buckling and frequency steps of a deck. "
    "With --out, write result.json and result.vtu."
)
def solve(
    deck: _Deck,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Solve a deck, and print each step in a few lines or all of it as JSON."""
    with reporting_errors(debug):
        if settings:
            raise hullproof.CaseError("--set changes a case file; a deck has no keys to set")
        result = hullproof.solve_deck(deck, out)
        say_warnings(result.warnings)
        print(result.json if as_json else "\n".join(_deck_lines(result.summary())))
        if out is not None:
            say_written(out, result.files)


@app.command()
def export(
    case: _CaseOrResult,
    formats: _Formats = None,
    load_cases: _LoadCases = None,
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
        from hullproof.app.results.stored import is_stored, open_stored

        stored = open_stored(Path(case)) if is_stored(case) else None
        if stored and settings:
            raise hullproof.CaseError(
                "--set changes a case file; a result is exported as it was solved"
            )
        if stored and out is None:
            out = stored.folder
        result = hullproof.export(
            stored or hullproof.load_case(case, settings or ()),
            results_folder(out, case),
            formats=_parted_at_commas(formats or ()),
            load_cases=load_cases or (),
        )
        say_warnings(result.warnings)
        if as_json:
            print_json(result.to_dict())
        else:
            _print_export(result)


def _parted_at_commas(options: Iterable[str]) -> list[str]:
    names = []
    for option in options:
        names += [name.strip() for name in option.split(",")]
    return names


def _print_export(result: "hullproof.ExportResult") -> None:
    if result.nodes:
        print(f"{result.case}: half the model in N, mm and tonne")
        print(f"{result.nodes:,} nodes, {result.elements:,} elements, {result.mass_kg:,.1f} kg")
    for number, name in enumerate(result.load_cases, 1):
        print(f"  step {number}: {name}")
    for path in result.files:
        print(f"Wrote {path}")


def _deck_lines(summary: dict[str, Any]) -> Iterator[str]:
    """Yield the size of a solved deck, and the chief figures of each of its steps."""
    size = f"{summary['nodes']:,} nodes, {summary['elements']:,} elements"
    yield f"{summary['deck']}: {size}, in the deck's units"
    for step in summary["steps"]:
        yield f"{step['name']} ({step['procedure']})"
        if "factors" in step:
            yield f"  buckling factors      {_listed(step['factors'])}"
        elif "frequencies_hz" in step:
            yield f"  frequencies, Hz       {_listed(step['frequencies_hz'])}"
        else:
            node = step["max_displacement_node"]
            yield f"  largest displacement  {step['max_displacement']:.6g} at node {node}"
            yield f"  applied force         {_listed(step['applied_force'])}"
            yield f"  reaction force        {_listed(step['reaction_force'])}"


def _listed(values: list[float]) -> str:
    return ", ".join(f"{value:.6g}" for value in values) or "none"
