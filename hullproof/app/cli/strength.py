"""The command on the whole hull as a beam: strength."""

import warnings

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
    console,
    print_json,
    reporting_errors,
    results_folder,
    say,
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
        folder = results_folder(out, case)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default", UserWarning)
            result = hullproof.strength(case, settings or (), out=folder)
        if as_json:
            print_json(result.to_dict())
        else:
            _print(result)
        for warning in (*result.warnings, *dict.fromkeys(str(entry.message) for entry in caught)):
            say(f"warning: {warning}")
        say(f"Wrote to {folder}: {', '.join(path.name for path in result.files)}")


def _print(result: "hullproof.StrengthResult") -> None:
    from rich import box
    from rich.table import Table

    def figure(peak: "hullproof.Peak | None", key: str, unit: str = "") -> str:
        if peak is None:
            return "none"
        value = getattr(peak, key)
        return f"{value:{'.0f' if abs(value) >= 100 else '.3g'}}{unit} at {peak.x_m:.2f} m"

    screen, hull = console(), result.states[0].hull
    screen.print(
        f"{result.name}: {hull.length:g} m long, {hull.breadth:g} m wide\n",
        style="bold",
        soft_wrap=True,
    )
    for name, states in result.conditions.items():
        screen.print(
            f"{name}: {states[0].mass_t:.6g} t at x = {states[0].centre_m:.3f} m", soft_wrap=True
        )
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
        for title in (
            "Sea",
            "Draught aft, m",
            "Forward, m",
            "Hogging, kN.m",
            "Sagging, kN.m",
            "Shear, kN",
        ):
            table.add_column(title, overflow="fold", justify="left" if title == "Sea" else "right")
        for state in states:
            draughts = (f"{state.draught_m[end]:.3f}" for end in ("aft", "forward"))
            moments = (figure(peak, "moment_knm") for peak in (state.hogging, state.sagging))
            table.add_row(state.sea, *draughts, *moments, figure(state.shear, "shear_kn"))
        screen.print(table, "")
    for title, peak, key, unit in (
        ("hogging", result.hogging, "moment_knm", " kN.m"),
        ("sagging", result.sagging, "moment_knm", " kN.m"),
        ("shear", result.shear, "shear_kn", " kN"),
    ):
        where = f" ({peak.condition}, {peak.sea})" if peak else ""
        screen.print(
            f"Peak {title}: {figure(peak, key, unit)}{where}", style="bold", soft_wrap=True
        )
    screen.print("\n" + " ".join(result.assumptions), soft_wrap=True)
    screen.print(f"Left out: {'; '.join(result.not_checked)}.", soft_wrap=True)
