"""The commands that show results: view, compare and report. Any verdict exits with 0."""

import warnings
from collections.abc import Iterator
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
    say_warnings,
    say_written,
)

app = typer.Typer()

_ResultOrDeck = Annotated[
    str, typer.Argument(metavar="RESULT", help="A results folder, its JSON file, or a deck.")
]
_Design = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="current, mended, rule_optimum or final; or current,final."),
]
_Field = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="utilisation, checks, deflection, failure-mode, ply-stress, von-mises, thickness, "
        "pressure, loads, buckling, vibration.",
    ),
]
_LoadCase = Annotated[str, typer.Option(metavar="NAME", help="A stored one, by name or number.")]
_Ply = Annotated[int, typer.Option(help="For ply-stress, from the outer face.")]
_Component = Annotated[
    str, typer.Option(metavar="NAME", help="For ply-stress: along, across or shear.")
]
_Mode = Annotated[int, typer.Option(help="For buckling and vibration, the lowest first.")]
_Scale = Annotated[float | None, typer.Option(help="The factor on displacements.")]
_Clip = Annotated[
    str | None, typer.Option(metavar="AXIS=SHARE", help="A cutting plane, as in x=0.5; or side.")
]
_Compartment = Annotated[
    str | None, typer.Option(metavar="NAME", help="Only this one of a hull, by name or number.")
]
_Marks = Annotated[bool, typer.Option(help="Number the worst places.")]
_Screenshot = Annotated[
    Path | None, typer.Option(metavar="FILE.png", help="Write a picture and open no window.")
]
_Size = Annotated[tuple[int, int] | None, typer.Option(metavar="WIDTH HEIGHT", help="In pixels.")]

_First = Annotated[
    str, typer.Argument(metavar="A", help="A case, a results folder, or FOLDER:design.")
]
_Second = Annotated[
    str | None, typer.Argument(metavar="[B]", help="The same; without it, A is a run's folder.")
]
_RulesOnly = Annotated[bool, typer.Option("--rules-only", help="Do not analyse cases.")]
_Refine = Annotated[bool, typer.Option("--refine", help="Analyse cases on two meshes.")]
_Show = Annotated[bool, typer.Option("--show", help="Then open the two in linked 3D views.")]

_CaseOrResult = Annotated[
    str, typer.Argument(metavar="CASE|RESULT", help="A case, a results folder, or its JSON file.")
]


@contextmanager
def _drawing(debug: bool) -> Iterator[None]:
    """Report errors as every command does, and warnings and a lack of OpenGL in plain words."""
    with reporting_errors(debug), warnings.catch_warnings(record=True) as caught:
        from hullproof.app.output.viewer.pictures import PictureError

        try:
            yield
        except PictureError as error:
            say(f"error: {error}")
            raise typer.Exit(OTHER) from None
        finally:
            say_warnings(str(warning.message) for warning in caught)


def _open_window(result: Any, **choices: Any) -> None:
    """Show a result with its controls. A fault in it is reported before the lack of a screen."""
    from hullproof.app.jobs.opening import record_of
    from hullproof.app.output.viewer.pictures import require_window

    record = record_of(result)
    require_window()
    hullproof.view(record, controls=True, **choices).show()


@app.command()
def view(
    result: _ResultOrDeck,
    design: _Design = None,
    field: _Field = None,
    load_case: _LoadCase = "envelope",
    ply: _Ply = 1,
    component: _Component = "along",
    mode: _Mode = 1,
    scale: _Scale = None,
    clip: _Clip = None,
    compartment: _Compartment = None,
    marks: _Marks = True,
    screenshot: _Screenshot = None,
    size: _Size = None,
    as_json: Json = False,
    debug: Debug = False,
) -> None:
    """Show a result in a 3D window, or write a picture of it."""
    choices: dict[str, Any] = {
        "design": design,
        "field": field,
        "load_case": load_case,
        "ply": ply,
        "component": component,
        "mode": mode,
        "scale": scale,
        "clip": clip,
        "compartment": compartment,
        "marks": marks,
        "size": size,
    }
    with _drawing(debug):
        if screenshot is None:
            _open_window(result, **choices)
            return
        written = hullproof.screenshot(result, screenshot, **choices)
        if as_json:
            print_json({"files": [str(written)]})
        else:
            print(f"Wrote {written}")


@app.command(
    help="Two designs side by side: a table, pictures and compare.html, "
    "by default in results/compare."
)
def compare(
    a: _First,
    b: _Second = None,
    rules_only: _RulesOnly = False,
    refine: _Refine = False,
    show: _Show = False,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Compare two designs, write and print the comparison, and perhaps show it."""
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
        say_written(folder, result.files)
        if show:
            _open_window(result)


@app.command()
def report(
    source: _CaseOrResult,
    rules_only: _RulesOnly = False,
    refine: _Refine = False,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Write the calculation report of a case, with no search, or that of a stored result."""
    with _drawing(debug):
        from hullproof.app.jobs.reporting import reported
        from hullproof.app.output import wording

        record, files = reported(
            source, out, settings=settings or (), analyse=not rules_only, refine=refine
        )
        design = record.last
        if as_json:
            verdict = {"passed": design.passed, "verdict": design.verdict}
            print_json({"files": [str(path) for path in files], **verdict})
        else:
            console().print(wording.caption(design))
        say_written(files[0].parent, files)
