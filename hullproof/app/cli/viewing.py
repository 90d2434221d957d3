"""The commands that show results: view, compare and report. They exit with 0 whatever the verdict."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

import hullproof
from hullproof.app.cli.common import (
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

_FIELDS = "utilisation, checks, deflection, failure-mode, ply-stress, von-mises, thickness, pressure, buckling, vibration."


@contextmanager
def _drawing(debug: bool) -> Iterator[None]:
    """Errors as every command reports them, and warnings and a lack of OpenGL in plain words."""
    with reporting_errors(debug), warnings.catch_warnings(record=True) as caught:
        from hullproof.app.output.viewer.pictures import PictureError

        try:
            yield
        except PictureError as error:
            say(f"error: {error}")
            raise typer.Exit(OTHER) from None
        finally:
            for warning in caught:
                say(f"warning: {warning.message}")


def _open_window(result: Any, **choices: Any) -> None:
    from hullproof.app.output.viewer.pictures import require_window

    require_window()
    hullproof.view(result, controls=True, **choices).show()


def _wrote(files: Sequence[Path]) -> None:
    say(f"Wrote to {files[0].parent}: {', '.join(path.name for path in files)}")


@app.command()
def view(
    result: Annotated[
        str, typer.Argument(metavar="RESULT", help="A results folder, its JSON file, or a deck.")
    ],
    design: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="current, mended, rule_optimum or final; or current,final."
        ),
    ] = None,
    field: Annotated[str | None, typer.Option(metavar="NAME", help=_FIELDS)] = None,
    load_case: Annotated[
        str, typer.Option(metavar="NAME", help="A stored one, by name or number.")
    ] = "envelope",
    ply: Annotated[int, typer.Option(help="For ply-stress, from the outer face.")] = 1,
    component: Annotated[
        str, typer.Option(metavar="NAME", help="For ply-stress: along, across or shear.")
    ] = "along",
    mode: Annotated[int, typer.Option(help="For buckling and vibration, the lowest first.")] = 1,
    scale: Annotated[float | None, typer.Option(help="The factor on displacements.")] = None,
    clip: Annotated[
        str | None, typer.Option(metavar="AXIS=SHARE", help="A cutting plane, as in x=0.5.")
    ] = None,
    marks: Annotated[bool, typer.Option(help="Number the worst places.")] = True,
    screenshot: Annotated[
        Path | None, typer.Option(metavar="FILE.png", help="Write a picture and open no window.")
    ] = None,
    size: Annotated[
        tuple[int, int] | None, typer.Option(metavar="WIDTH HEIGHT", help="In pixels.")
    ] = None,
    as_json: Json = False,
    debug: Debug = False,
) -> None:
    """Show a result in a 3D window, or write a picture of it."""
    with _drawing(debug):
        from hullproof.app.results.records import record_of

        choices: dict[str, Any] = {
            "design": design,
            "field": field,
            "load_case": load_case,
            "ply": ply,
            "size": size,
        }
        choices |= {
            "component": component,
            "mode": mode,
            "scale": scale,
            "clip": clip,
            "marks": marks,
        }
        if screenshot is None:
            _open_window(record_of(result), **choices)
            return
        written = hullproof.screenshot(result, screenshot, **choices)
        if as_json:
            print_json({"files": [str(written)]})
        else:
            print(f"Wrote {written}")


@app.command()
def compare(
    a: Annotated[
        str, typer.Argument(metavar="A", help="A case, a results folder, or FOLDER:design.")
    ],
    b: Annotated[
        str | None, typer.Argument(metavar="[B]", help="The same; without it, A is a run's folder.")
    ] = None,
    rules_only: Annotated[bool, typer.Option("--rules-only", help="Do not analyse cases.")] = False,
    refine: Annotated[bool, typer.Option("--refine", help="Analyse cases on two meshes.")] = False,
    show: Annotated[
        bool, typer.Option("--show", help="Then open the two in linked 3D views.")
    ] = False,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Two designs side by side: a table, pictures and compare.html, by default in results/compare."""
    with _drawing(debug):
        from hullproof.app.output.terminal import print_record

        folder = out or Path("results", "compare")
        result = hullproof.compare(
            a, b, settings=settings or (), analyse=not rules_only, refine=refine, out=folder
        )
        if as_json:
            print_json(result.to_dict())
        else:
            print_record(console(), result._record)
        _wrote(result.files)
        if show:
            _open_window(result)


@app.command()
def report(
    result: Annotated[
        str, typer.Argument(metavar="RESULT", help="A results folder, or its JSON file.")
    ],
    as_json: Json = False,
    out: Out = None,
    debug: Debug = False,
) -> None:
    """Write the report and the pictures of a stored result, without solving again."""
    with _drawing(debug):
        files = hullproof.report(result, out)
        if as_json:
            print_json({"files": [str(path) for path in files]})
        _wrote(files)
