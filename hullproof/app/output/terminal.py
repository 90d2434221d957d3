"""The results of the jobs on a structure, in the terminal."""

from collections.abc import Callable, Iterable
from operator import itemgetter

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hullproof.app.output import tables
from hullproof.app.output.outcome import outcome
from hullproof.app.output.tables import Rows
from hullproof.app.output.wording import headline
from hullproof.app.results.records import Record, record_of_result
from hullproof.app.results.verdicts import (
    Optimum,
    RuleResult,
    RunResult,
    Verification,
    blockers,
    verdict_of,
    worst_of_each_kind,
)
from hullproof.cases.checks import Check

_CHECKS_SHOWN = 12  # and beyond these, any that fail


def print_result(console: Console, result: RunResult | RuleResult | Verification) -> None:
    """Print what `run`, `check`, `optimize` or `verify` returned."""
    if isinstance(result, RunResult):
        print_record(console, record_of_result(result))
    elif isinstance(result, Verification):
        _print_verification(console, result)
    else:
        _print_rules(console, result)


def print_record(console: Console, record: Record) -> None:
    """Print the designs of a run or of a comparison side by side, and the outcome."""
    designs = list(record.designs.values())
    last = record.last
    _print_table(console, tables.figure_rows(designs) + tables.member_rows(designs))
    verdict, *rest = outcome(record)
    _print_verdict(console, verdict, passed=bool(last.passed))
    if record.is_run:
        _print_blockers(console, blockers(last.checks))
    _print_lines(console, *rest, _not_checked(last.not_checked))


def _print_rules(console: Console, result: RuleResult) -> None:
    """Print the scantlings and their checks, and what blocked a search that found nothing."""
    _print_table(console, tables.scantling_rows(result.case.layout), heading=False)
    verdict = f"{verdict_of(result.passed, ())} the rule checks"
    _print_checks(console, result, tables.rule_check_rows, verdict)
    if isinstance(result, Optimum) and not result.passed:
        _print_lines(console, "No design was found that passes; this is the nearest.")
        _print_blockers(console, result.blocked_by)


def _print_verification(console: Console, result: Verification) -> None:
    """Print what was solved, the chief figures and the limits, and then the checks."""
    solved = f"{len(result.load_cases)} load cases. {result.assumptions[0]}"
    if len(result.meshes) == 1:
        solved += " --refine adds a finer one."
    factor = "none" if result.buckling_factor is None else f"{result.buckling_factor:.2f}"
    figures = f"Deflection {result.max_deflection_mm:.1f} mm; buckling factor {factor}"
    if result.dry_frequency_hz is not None:
        figures += f"; lowest frequency (dry) {result.dry_frequency_hz:.1f} Hz"
    limits = [
        f"Limit on {limit['what']}: {limit['value']:g} ({limit['source']})"
        for limit in result.limits
    ]
    _print_lines(console, solved, f"{figures}.", *limits, "")
    _print_checks(console, result, tables.analysis_check_rows, f"the analysis {result.verdict}")


def _print_checks(
    console: Console,
    result: RuleResult | Verification,
    rows_of: Callable[[Iterable[Check]], Rows],
    verdict: str,
) -> None:
    """Print the worst checks, the mass, what was not checked, the warnings and the verdict."""
    worst = worst_of_each_kind(result.checks)
    further_failures = [check for check in worst[_CHECKS_SHOWN:] if not check.passed]
    _print_table(console, rows_of(worst[:_CHECKS_SHOWN] + further_failures))
    failures = [check for check in result.checks if not check.passed]
    masses = [f"{part} {mass:.1f}" for part, mass in result.mass_kg.items() if mass]
    _print_lines(
        console,
        f"{len(failures)} of {len(result.checks)} checks fail. "
        "The worst of each kind is shown; --json gives them all.",
        f"Mass, kg: {', '.join(masses)}",
        *_weight_lines(result),
        *_cost_lines(result),
        _not_checked(result.not_checked),
    )
    for warning in result.warnings:
        _print_lines(console, f"Warning: {warning}", style="bold yellow")
    _print_verdict(console, f"{result.case.name}: {verdict}", passed=result.passed)


def _weight_lines(result: RuleResult | Verification) -> list[str]:
    """Return the mass of any equipment, and the centre of gravity."""
    centre = f"Centre of gravity, mm: {tables.point_words(result.centre_of_gravity_mm)}"
    pieces = [f"{name} {mass:.1f}" for name, mass in result.equipment_kg.items()]
    if not pieces:
        return [centre]
    return [f"Equipment, kg: {', '.join(pieces)}", f"{centre}, with the equipment"]


def _cost_lines(result: RuleResult | Verification) -> list[str]:
    """Return the cost if the case has rates, and the ends of the front if one was searched."""
    cost = result.cost
    if cost is None:
        return []

    def money(amount: float) -> str:
        return f"{amount:,.0f} {cost['currency']}".rstrip()

    lines = [f"Cost: {money(cost['total'])}"]
    if isinstance(result, Optimum) and len(result.front) > 1:
        lightest = min(result.front, key=itemgetter("mass_kg"))
        cheapest = min(result.front, key=itemgetter("cost"))
        lines.append(
            f"The front has {len(result.front)} designs, "
            f"from {lightest['mass_kg']:.1f} kg at {money(lightest['cost'])} "
            f"to {cheapest['mass_kg']:.1f} kg at {money(cheapest['cost'])}; --json gives them all."
        )
    return lines


def _not_checked(items: Iterable[str]) -> str:
    return f"Not checked: {'; '.join(items)}."


def _print_blockers(console: Console, checks: Iterable[Check]) -> None:
    _print_lines(console, *(f"Blocked by {headline(check)}" for check in checks))


def _print_verdict(console: Console, line: str, *, passed: bool) -> None:
    _print_lines(console, line, style="bold green" if passed else "bold red")


def _print_lines(console: Console, *lines: str, style: str = "") -> None:
    for line in lines:
        console.print(Text(line, style), soft_wrap=True)


def _print_table(console: Console, rows: Rows, *, heading: bool = True) -> None:
    """Print rows, of which the first may be a heading. A cell that tells of a failure is red."""
    table = Table(
        box=box.SIMPLE_HEAD, show_header=heading, pad_edge=False, show_edge=False, safe_box=True
    )
    for title in rows[0]:
        table.add_column(Text(title), overflow="fold")
    body = rows[1:] if heading else rows
    for row in body:
        table.add_row(*(Text(cell, "bold red" if cell.startswith("FAILS") else "") for cell in row))
    console.print(table, "")
