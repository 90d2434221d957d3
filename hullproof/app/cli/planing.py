"""The commands on planing hulls: planing, concept and handover."""

import re
import warnings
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
    console,
    print_json,
    reporting_errors,
    results_folder,
    say,
)

app = typer.Typer()

_STEPS = 20  # where --speeds gives no step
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
        help="A number from the front that concept gives for the same seed; or compromise, base-drag, least-drag, "
        "least-acceleration or base.",
    ),
]


def _speeds(text: str) -> list[float]:
    from hullproof.app.jobs.planing.boat import MOST_SPEEDS
    from hullproof.cases.planing.boats import KNOT

    number = r"\s*(\d+\.?\d*|\.\d+)\s*"
    found = re.fullmatch(rf"{number}:{number}(?::{number})?(kn|m/s)?", text.strip().lower())
    if not found:
        raise hullproof.CaseError(
            f"--speeds {text}: write FIRST:LAST or FIRST:LAST:STEP, in m/s or ending in kn"
        )
    first, last = float(found[1]), float(found[2])
    step = float(found[3]) if found[3] else (last - first) / _STEPS
    if not 0 < step <= last - first < step * MOST_SPEEDS:
        raise hullproof.CaseError(
            f"--speeds {text}: the range must rise, by 1 to {MOST_SPEEDS - 1} steps"
        )
    unit = KNOT if found[4] == "kn" else 1.0
    return [round(first + n * step, 9) * unit for n in range(int((last - first) / step + 1e-9) + 1)]


def _close(doubts: Iterable[str], files: tuple[Path, ...], *, passed: bool) -> None:
    for doubt in doubts:
        say(f"warning: {doubt}")
    if files:
        say(f"Wrote to {files[0].parent}: {', '.join(path.name for path in files)}")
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

        if speeds is None:
            result = hullproof.planing(case, settings or (), out=out)
        else:
            result = hullproof.planing(
                case, settings or (), speeds_m_s=_speeds(speeds), out=results_folder(out, case)
            )
        if as_json:
            print_json(result.to_dict())
            if result.message:
                say(result.message)
        else:
            print_boat(console(), result)
        _close(result.warnings + result.speed_warnings, result.files, passed=result.planes)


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
        if not (as_json and result.passed):
            print_front(console(stderr=as_json), result)
        _close(result.warnings, result.files, passed=result.passed)


@app.command()
def handover(
    case: CaseArgument,
    point: _Point = "compromise",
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
        folder, jobs = results_folder(out, case), jobs or default_jobs()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default", UserWarning)
            result = hullproof.hand_over(
                case, settings or (), point=point, seed=seed, jobs=jobs, out=folder, progress=say
            )
        if as_json:
            print_json(result.to_dict())
            say(result.verdict)
        else:
            print_hand_over(console(), result)
        _close(
            (*result.warnings, *(str(entry.message) for entry in caught)),
            result.files,
            passed=result.passed,
        )
