"""A strength result in the terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table

from hullproof.app.results.strength import StrengthResult
from hullproof.cases.strength.afloat import Afloat, Peak

_NUMBER_TITLES = ("Draught aft, m", "Forward, m", "Hogging, kN.m", "Sagging, kN.m", "Shear, kN")


def print_strength(screen: Console, result: StrengthResult) -> None:
    """Print a table of each condition's seas, the peaks over them all, and the assumptions."""
    hull = result.states[0].hull
    title = f"{result.name}: {hull.length:g} m long, {hull.breadth:g} m wide\n"
    screen.print(title, style="bold", soft_wrap=True)
    for name, states in result.conditions.items():
        loading = f"{name}: {states[0].mass_t:.6g} t at x = {states[0].centre_m:.3f} m"
        screen.print(loading, soft_wrap=True)
        screen.print(_seas_table(states), "")
    for line in (
        f"Peak hogging: {_moment(result.hogging, ' kN.m')}{_state_of(result.hogging)}",
        f"Peak sagging: {_moment(result.sagging, ' kN.m')}{_state_of(result.sagging)}",
        f"Peak shear: {_shear(result.shear, ' kN')}{_state_of(result.shear)}",
    ):
        screen.print(line, style="bold", soft_wrap=True)
    screen.print("\n" + " ".join(result.assumptions), soft_wrap=True)
    screen.print(f"Left out: {'; '.join(result.not_checked)}.", soft_wrap=True)


def _seas_table(states: Sequence[Afloat]) -> Table:
    """Return one condition's draughts and peaks, with a row for each sea."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    table.add_column("Sea", overflow="fold", justify="left")
    for title in _NUMBER_TITLES:
        table.add_column(title, overflow="fold", justify="right")
    for state in states:
        table.add_row(
            state.sea,
            f"{state.draught_m['aft']:.3f}",
            f"{state.draught_m['forward']:.3f}",
            _moment(state.hogging),
            _moment(state.sagging),
            _shear(state.shear),
        )
    return table


def _moment(peak: Peak | None, unit: str = "") -> str:
    return _value_and_place(peak.moment_knm, unit, peak.x_m) if peak else "none"


def _shear(peak: Peak | None, unit: str = "") -> str:
    return _value_and_place(peak.shear_kn, unit, peak.x_m) if peak else "none"


def _value_and_place(value: float, unit: str, x_m: float) -> str:
    """Return a value to at least three digits, with where it acts."""
    number = f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{number}{unit} at {x_m:.2f} m"


def _state_of(peak: Peak | None) -> str:
    return f" ({peak.condition}, {peak.sea})" if peak else ""
