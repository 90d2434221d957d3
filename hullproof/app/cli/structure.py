"""The commands on a module's structure: run, check, optimize, verify and new."""

from pathlib import Path
from typing import Annotated, TypeAlias

import typer

import hullproof
from hullproof.app.cli.common import (
    FAILS,
    OTHER,
    CaseArgument,
    Debug,
    FinalOnly,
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

_Result: TypeAlias = "hullproof.RunResult | hullproof.RuleResult | hullproof.Verification"
_Refine = Annotated[
    bool, typer.Option("--refine", help="Solve again at half the element size; both must pass.")
]
_Alternatives = Annotated[
    int,
    typer.Option(
        "--alternatives", metavar="N", min=0, help="Look for so many other designs that pass."
    ),
]
_Model = Annotated[
    str,
    typer.Option(
        "--model",
        metavar="shell|frame",
        help="'frame' is a quick beam model of the frames alone, under the steel rules.",
    ),
]
_Rules = Annotated[
    str | None,
    typer.Option("--rules", metavar="A,B", help="Set the design beside these rule sets."),
]
_NewPath = Annotated[Path, typer.Argument(help="The case file to create.")]
_USUAL_TEMPLATE = "launch"
_Template = Annotated[
    str,
    typer.Option(
        "--from",
        metavar="NAME",
        help="The built-in case to copy: launch-hull or barge-hull for a whole hull.",
    ),
]


def _load(
    command: str, source: str, settings: list[str] | None, folder: Path | None
) -> "hullproof.Case":
    """Return the case, once it is clear that the command's results will not overwrite it."""
    from hullproof.app.loop.workers import keep_freed_memory
    from hullproof.app.output.saving import require_room

    keep_freed_memory()
    case = hullproof.load_case(source, settings or ())
    if folder is not None:
        require_room(case, folder, command)
    return case


def _finish(result: _Result, folder: Path | None, *, as_json: bool) -> None:
    """Save a result if there is a folder, print it, and exit with its verdict."""
    from hullproof.app.output.terminal import print_result

    with collecting_warnings("always") as issued:
        written = [] if folder is None else hullproof.save(result, folder)
    say_warnings(issued)
    if as_json:
        print_json(result.to_dict())
        _say_blockers(result)
    else:
        print_result(console(), result)
    if folder is not None and written:
        say_written(folder, written)
    if not result.passed:
        raise typer.Exit(FAILS)


def _say_blockers(result: _Result) -> None:
    """Say what stood in the way, if this is the result of a search that found no design."""
    from hullproof.app.output.wording import headline

    if isinstance(result, hullproof.RunResult | hullproof.Optimum) and not result.passed:
        say("No design was found that passes.")
        for blocker in result.blocked_by:
            say(f"Blocked by {headline(blocker)}")


def _kept_by(interrupt: "hullproof.RunInterrupted") -> "hullproof.RunResult":
    """Return what an interrupted run had found, and say so. If that is nothing, end the command."""
    if interrupt.result is None:
        say("No design had passed yet, so nothing is written.")
        raise interrupt
    mass = interrupt.result.final.mass_kg["total"]
    say(f"The run was interrupted. Writing the best design that had passed, of {mass:.1f} kg.")
    return interrupt.result


@app.command()
def run(
    case: CaseArgument,
    final_only: FinalOnly = False,
    alternatives: _Alternatives = 0,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """The main job: optimise, verify, mend, compare and report."""
    with reporting_errors(debug):
        from hullproof.app.loop.workers import default_jobs
        from hullproof.app.results.files import uninterrupted

        folder = results_folder(out, case)
        loaded = _load("run", case, settings, folder)
        say(f"{loaded.name}: Ctrl-C stops the run, and keeps the best design that has passed")
        try:
            result = hullproof.run(
                loaded,
                jobs=jobs or default_jobs(),
                seed=seed,
                final_only=final_only,
                alternatives=alternatives,
                progress=lambda step: say(str(step)),
                status=lambda line: say(f"  now {line}"),
            )
        except hullproof.RunInterrupted as interrupt:
            result = _kept_by(interrupt)
        with uninterrupted():  # so long a job must not be lost in its last seconds
            _finish(result, folder, as_json=as_json)
        if result.interrupted:
            raise typer.Exit(OTHER)


@app.command()
def check(
    case: CaseArgument,
    rules: _Rules = None,
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """The rule checks of the design in the file."""
    with reporting_errors(debug):
        if rules is not None and out is not None:
            raise hullproof.CaseError("--rules writes no files, so leave out --out; use --json")
        loaded = _load("check", case, settings, out)
        if rules is None:
            _finish(hullproof.check(loaded), out, as_json=as_json)
        else:
            _check_beside(loaded, rules, as_json=as_json)


def _check_beside(case: "hullproof.Case", rules: str, *, as_json: bool) -> None:
    """Print a design under each of some rule sets, and exit with the worst verdict."""
    from hullproof.app.output.rule_sets import print_rule_sets

    comparison = hullproof.check_rules(case, rules.replace(",", " ").split())
    if as_json:
        print_json(comparison.to_dict())
    else:
        print_rule_sets(console(), comparison)
    if not comparison.passed:
        raise typer.Exit(FAILS)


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
    with reporting_errors(debug):
        from hullproof.app.loop.workers import default_jobs

        folder = results_folder(out, case)
        loaded = _load("optimize", case, settings, folder)
        best = hullproof.optimize(loaded, seed=seed, jobs=jobs or default_jobs())
        _finish(best, folder, as_json=as_json)


@app.command()
def verify(
    case: CaseArgument,
    refine: _Refine = False,
    model: _Model = "shell",
    settings: Settings = None,
    as_json: Json = False,
    out: Out = None,
    seed: Seed = 0,
    jobs: Jobs = None,
    debug: Debug = False,
) -> None:
    """Finite elements on the design in the file."""
    with reporting_errors(debug):
        loaded = _load("verify", case, settings, out)
        _finish(hullproof.verify(loaded, refine=refine, model=model), out, as_json=as_json)


@app.command()
def new(
    path: _NewPath = Path("case.toml"),
    template: _Template = _USUAL_TEMPLATE,
    as_json: Json = False,
    debug: Debug = False,
) -> None:
    """Write a commented case file to start from."""
    with reporting_errors(debug):
        written = hullproof.new_case(path, template=template)
        if as_json:
            print_json({"path": str(written)})
            return
        is_planing = "\n[planing]" in written.read_text(encoding="utf-8")
        command = "planing" if is_planing else "check"
        print(f"Wrote {written}. Describe your boat in it, then try: hullproof {command} {written}")
        if template == _USUAL_TEMPLATE:
            print("It is one length of a hull. For a whole hull, give --from launch-hull.")
