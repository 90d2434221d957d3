"""The commands that bring a user's files in: import, and schema for an editor."""

from pathlib import Path
from typing import Annotated

import typer

import hullproof
from hullproof.app.cli.common import (
    Debug,
    Jobs,
    Json,
    Seed,
    Settings,
    print_json,
    reporting_errors,
    say,
)

app = typer.Typer()


def _option(name: str, metavar: str, meaning: str) -> typer.models.OptionInfo:
    return typer.Option(name, metavar=metavar, help=meaning)


@app.command("import")
def import_files(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="DXF, IGES, STEP, CSV or xlsx files.")
    ],
    into: Annotated[
        str | None, _option("--into", "CASE", "A case that gives what the files do not.")
    ] = None,
    out: Annotated[
        Path | None, _option("--out", "PATH", "The case file to write, or its folder.")
    ] = None,
    settings: Settings = None,
    at: Annotated[
        list[float] | None, _option("--at", "X", "Where to cut a hull, in m; twice for both ends.")
    ] = None,
    units: Annotated[
        str | None, _option("--units", "UNIT", "Of the geometry: mm, cm, m, in or ft.")
    ] = None,
    layers: Annotated[
        list[str] | None, _option("--layer", "NAME", "Read this DXF layer only; repeatable.")
    ] = None,
    sheets: Annotated[
        list[str] | None, _option("--sheet", "NAME", "Read this sheet only; repeatable.")
    ] = None,
    gap: Annotated[
        float | None, _option("--gap", "MM", "Join the ends of lines that are this near.")
    ] = None,
    centreline: Annotated[
        float | None, _option("--centreline", "Y", "Its place in the drawing's units.")
    ] = None,
    axes: Annotated[
        str | None, _option("--axes", "XYZ", "The axes forward, across and up, as -xyz.")
    ] = None,
    spacing: Annotated[
        float | None, _option("--spacing", "M", "Of numbered stations, in m.")
    ] = None,
    straight: Annotated[
        bool, typer.Option("--straight", help="Join offsets by straight lines only.")
    ] = False,
    loft: Annotated[
        bool | None,
        typer.Option(
            "--loft/--no-loft",
            help="Loft between two cuts, or take the section midway; by default as the rules suit.",
        ),
    ] = None,
    inner: Annotated[
        bool | None,
        typer.Option(
            "--inner/--no-inner",
            help="Make panels of the lines inside the shell; by default as the rules suit.",
        ),
    ] = None,
    bulkheads: Annotated[
        str | None,
        _option(
            "--bulkheads", "X,X", "Make a whole hull, with bulkheads at these x in mm, or none."
        ),
    ] = None,
    deck: Annotated[
        bool | None,
        typer.Option("--deck/--no-deck", help="Deck a whole hull; by default where its lines do."),
    ] = None,
    tolerance: Annotated[
        float | None, _option("--tolerance", "MM", "How far a whole hull may lie from its lines.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Replace the case file and the picture.")
    ] = False,
    as_json: Json = False,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Make a commented case file and a picture from a drawing, offsets, surfaces or
    spreadsheets.
    """
    with reporting_errors(debug):
        result = hullproof.import_files(
            files,
            out,
            into=into,
            settings=settings or (),
            at_m=at or (),
            units=units,
            layers=layers or (),
            sheets=sheets or (),
            gap_mm=gap,
            centreline=centreline,
            axes=axes,
            spacing_m=spacing,
            straight=straight,
            loft=loft,
            inner=inner,
            bulkheads_mm=None if bulkheads is None else _places(bulkheads),
            deck=deck,
            tolerance_mm=tolerance,
            force=force,
        )
        if as_json:
            print_json(result.to_dict())
        else:
            _print_import(result)
        for warning in result.warnings:
            say(f"warning: {warning}")


def _places(text: str) -> list[float]:
    if text.strip().lower() == "none":
        return []
    try:
        return [float(place) for place in text.split(",")]
    except ValueError:
        raise hullproof.CaseError(
            f"--bulkheads {text}: give their x in mm, as 2200,4400,8400, or the word none"
        ) from None


def _print_import(result: "hullproof.ImportResult") -> None:
    for note in result.notes:
        print(note)
    print(f"Wrote {result.path}. Look at {result.picture} before you use it.")
    if result.missing:
        print(f"Still to give, in the file or by --set: {', '.join(result.missing)}")


@app.command()
def schema(debug: Debug = False) -> None:
    """Print the JSON Schema of the case file, by which an editor completes and checks keys."""
    with reporting_errors(debug):
        print_json(hullproof.case_schema())
