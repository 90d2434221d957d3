"""The commands on planing hulls: planing, concept and handover."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

import hullproof
from hullproof.app.cli.common import (
    FAILS,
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
    say,
    say_warnings,
    say_written,
)

app = typer.Typer()

_DEFAULT_STEPS = 20  # where --speeds gives no step
_DECIMALS = 9  # of a speed, which drops the round-off of adding steps
_ROUND_OFF = 1e-9  # of a step: the last speed counts, though the steps fall this far short of it
_NUMBER = r"\d+\.?\d*|\.\d+"
_SPEED_RANGE = re.compile(
    rf"""
    (?P<first>{_NUMBER}) \s*
    : \s* (?P<last>{_NUMBER}) \s*
    (?: : \s* (?P<step>{_NUMBER}) \s* )?
    (?P<unit>kn|m/s)?
    """,
    re.VERBOSE,
)

_Speeds = Annotated[
    str | None,
    typer.Option(
        "--speeds",
        metavar="FIRST:LAST[:STEP]",
        help="Also run and plot a range of speeds: 8:18 in m/s, or 15:35:1kn in knots.",
    ),
]
_Point = Annotated[
    str,
    typer.Option(
        "--point",
        metavar="POINT",
        help="A number from the front that concept gives for the same seed; "
        "or compromise, base-drag, least-drag, least-acceleration or base.",
    ),
]


def _parse_speeds(text: str) -> list[float]:
    """Return the speeds that `--speeds` asks for, in m/s."""
    from hullproof.app.jobs.planing.boat import MOST_SPEEDS
    from hullproof.cases.planing.boats import KNOT

    parts = _SPEED_RANGE.fullmatch(text.strip().lower())
    if not parts:
        raise hullproof.CaseError(
            f"--speeds {text}: write FIRST:LAST or FIRST:LAST:STEP, in m/s or ending in kn"
        )
    first = float(parts["first"])
    rise = float(parts["last"]) - first
    step = float(parts["step"]) if parts["step"] else rise / _DEFAULT_STEPS
    if not 0 < step <= rise < step * MOST_SPEEDS:
        raise hullproof.CaseError(
            f"--speeds {text}: the range must rise, by 1 to {MOST_SPEEDS - 1} steps"
        )
    unit = KNOT if parts["unit"] == "kn" else 1.0
    steps = int(rise / step + _ROUND_OFF)
    return [round(first + index * step, _DECIMALS) * unit for index in range(steps + 1)]


def _finish(warnings: Iterable[str], files: tuple[Path, ...], *, passed: bool) -> None:
    """Say the warnings and what was written, and exit with the verdict."""
    say_warnings(warnings)
    if files:
        say_written(files[0].parent, files)
    if not passed:
        raise typer.Exit(FAILS)


@app.command()
def planing(
    case: CaseArgument,
    speeds: _Speeds = None,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Trim, drag, power, porpoising and impacts of one planing boat."""
    with reporting_errors(debug):
        from hullproof.app.output.planing.terminal import print_boat

        speeds_m_s = []
        if speeds is not None:
            speeds_m_s = _parse_speeds(speeds)
            out = results_folder(out, case)  # the plots need a folder
        result = hullproof.planing(case, settings or (), speeds_m_s=speeds_m_s, out=out)
        if as_json:
            print_json(result.to_dict())
            if result.message:
                say(result.message)
        else:
            print_boat(console(), result)
        _finish(result.warnings + result.speed_warnings, result.files, passed=result.planes)


@app.command()
def concept(
    case: CaseArgument,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Search planing hulls for the least drag and the softest ride."""
    with reporting_errors(debug):
        from hullproof.app.output.planing.terminal import print_front

        result = hullproof.concept(case, settings or (), seed=seed, out=results_folder(out, case))
        if as_json:
            print_json(result.to_dict())
            if not result.passed:
                print_front(console(stderr=True), result)
        else:
            print_front(console(), result)
        _finish(result.warnings, result.files, passed=result.passed)


@app.command()
def handover(
    case: CaseArgument,
    point: _Point = "compromise",
    whole_hull: Annotated[
        bool, typer.Option("--whole-hull", help="Also write the case of a whole hull for the boat.")
    ] = False,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Size the structure of a concept hull, and feed its mass back to the drag."""
    with reporting_errors(debug):
        from hullproof.app.loop.workers import default_jobs, keep_freed_memory
        from hullproof.app.output.planing.terminal import print_hand_over

        keep_freed_memory()
        folder = results_folder(out, case)
        jobs = jobs or default_jobs()
        with collecting_warnings() as issued:
            result = hullproof.hand_over(
                case,
                settings or (),
                point=point,
                whole_hull=whole_hull,
                seed=seed,
                jobs=jobs,
                out=folder,
                progress=say,
            )
        if as_json:
            print_json(result.to_dict())
            say(result.verdict)
        else:
            print_hand_over(console(), result)
        _finish([*result.warnings, *issued], result.files, passed=result.passed)
