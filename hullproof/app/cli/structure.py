"""The commands on a module's structure: run, check, optimize, verify and new."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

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


def _carry_out(
    name: str,
    job: "Callable[[hullproof.Case], hullproof.RunResult | hullproof.RuleResult | hullproof.Verification]",
    source: str,
    settings: list[str] | None,
    folder: Path | None,
    *,
    as_json: bool,
    debug: bool,
) -> None:
    """Load, work, write, print, and exit with the verdict."""
    with reporting_errors(debug):
        from hullproof.app.loop.workers import keep_freed_memory
        from hullproof.app.output.report import tables, terminal
        from hullproof.app.output.saving import require_room

        keep_freed_memory()
        case = hullproof.load_case(source, settings or ())
        if folder is not None:
            require_room(case, folder, name)
        result = job(case)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", UserWarning)
            written = [] if folder is None else hullproof.save(result, folder)
        for warning in caught:
            say(f"warning: {warning.message}")
        if as_json:
            print_json(result.to_dict())
        else:
            terminal.print_result(console(), result)
        if (
            isinstance(result, hullproof.RunResult | hullproof.Optimum)
            and as_json
            and not result.passed
        ):
            say("No design was found that passes.")
            for blocker in result.blocked_by:
                say(f"Blocked by {tables.headline(blocker)}")
        if written:
            say(f"Wrote to {folder}: {', '.join(path.name for path in written)}")
        if not result.passed:
            raise typer.Exit(FAILS)


@app.command()
def run(
    case: CaseArgument,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """The main job: optimise, verify, mend, compare and report."""

    def job(loaded: "hullproof.Case") -> Any:
        from hullproof.app.loop.workers import default_jobs

        say(f"{loaded.name}: finding the rule optimum, and analysing the current design")
        return hullproof.run(
            loaded, jobs=jobs or default_jobs(), seed=seed, progress=lambda step: say(str(step))
        )

    _carry_out("run", job, case, settings, results_folder(out, case), as_json=as_json, debug=debug)


@app.command()
def check(
    case: CaseArgument,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """The rule checks of the design in the file."""
    _carry_out(
        "check",
        lambda loaded: hullproof.check(loaded),
        case,
        settings,
        out,
        as_json=as_json,
        debug=debug,
    )


@app.command()
def optimize(
    case: CaseArgument,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """The lightest or cheapest design that the rules allow, with no analysis."""
    folder = results_folder(out, case)
    _carry_out(
        "optimize",
        lambda loaded: hullproof.optimize(loaded, seed=seed),
        case,
        settings,
        folder,
        as_json=as_json,
        debug=debug,
    )


@app.command()
def verify(
    case: CaseArgument,
    refine: Annotated[
        bool, typer.Option("--refine", help="Solve again at half the element size; both must pass.")
    ] = False,
    model: Annotated[
        str,
        typer.Option(
            "--model",
            metavar="shell|frame",
            help="'frame' is the quick beam model of a ship's frames.",
        ),
    ] = "shell",
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Finite elements on the design in the file."""
    _carry_out(
        "verify",
        lambda loaded: hullproof.verify(loaded, refine=refine, model=model),
        case,
        settings,
        out,
        as_json=as_json,
        debug=debug,
    )


@app.command()
def new(
    path: Annotated[Path, typer.Argument(help="The case file to create.")] = Path("case.toml"),
    template: Annotated[
        str, typer.Option("--from", metavar="NAME", help="The built-in case to copy.")
    ] = "launch",
    as_json: Json = False,
    debug: Debug = False,
) -> None:
    """Write a commented case file to start from."""
    with reporting_errors(debug):
        written = hullproof.new_case(path, template=template)
        if as_json:
            print_json({"path": str(written)})
        else:
            command = "planing" if "\n[planing]" in written.read_text(encoding="utf-8") else "check"
            print(
                f"Wrote {written}. Describe your boat in it, then try: hullproof {command} {written}"
            )
