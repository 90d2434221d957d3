"""The command on the whole hull as a beam: strength."""

import typer

import hullproof
from hullproof.app.cli.common import (
    CaseArgument,
    Debug,
    Jobs,
    Json,
    Out,
    Seed,
    Settings,
    collecting_warnings,
    console,
    print_json,
    reporting_errors,
    results_folder,
    say_warnings,
    say_written,
)

app = typer.Typer()


@app.command()
def strength(
    case: CaseArgument,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Hull-girder shear and moment from offsets and weights, in still water and on a wave."""
    with reporting_errors(debug):
        from hullproof.app.output.strength.terminal import print_strength

        folder = results_folder(out, case)
        with collecting_warnings() as issued:
            result = hullproof.strength(case, settings or (), out=folder)
        if as_json:
            print_json(result.to_dict())
        else:
            print_strength(console(), result)
        say_warnings([*result.warnings, *dict.fromkeys(issued)])
        say_written(folder, result.files)
