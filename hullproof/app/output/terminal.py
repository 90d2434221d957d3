"""Results in the terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hullproof.app.output import tables
from hullproof.app.results.records import Record, record_of
from hullproof.app.results.verdicts import (
    Optimum,
    RuleResult,
    RunResult,
    Verification,
    verdict_of,
    worst_of_each_kind,
)

_SHOWN = 12  # checks that pass; all that fail are shown


def _print_table(console: Console, rows: Sequence[Sequence[str]], *, heading: bool = True) -> None:
    table = Table(
        box=box.SIMPLE_HEAD, show_header=heading, pad_edge=False, show_edge=False, safe_box=True
    )
    for title in rows[0]:
        table.add_column(Text(title), overflow="fold")
    for row in rows[int(heading) :]:
        table.add_row(*(Text(cell, "bold red" if cell.startswith("FAILS") else "") for cell in row))
    console.print(table, "")


def _print_lines(console: Console, *lines: str, style: str = "") -> None:
    for line in lines:
        console.print(Text(line, style), soft_wrap=True)


def _print_checks(console: Console, result: RuleResult | Verification, verdict: str) -> None:
    worst = worst_of_each_kind(result.checks)
    shown = [check for index, check in enumerate(worst) if index < _SHOWN or not check.passed]
    _print_table(console, tables.check_rows(shown, analysis=isinstance(result, Verification)))
    failing = sum(not check.passed for check in result.checks)
    _print_lines(
        console,
        f"{failing} of {len(result.checks)} checks fail. The worst of each kind is shown; --json gives them all.",
        "Mass, kg: "
        + ", ".join(f"{part} {mass:.1f}" for part, mass in result.mass_kg.items() if mass),
        "Not checked: " + "; ".join(result.not_checked) + ".",
    )
    _print_lines(
        console, *(f"Warning: {warning}" for warning in result.warnings), style="bold yellow"
    )
    _print_lines(
        console,
        f"{result.case.name}: {verdict}",
        style="bold green" if result.passed else "bold red",
    )


def _print_rules(console: Console, result: RuleResult) -> None:
    _print_table(console, tables.scantling_rows(result.case.layout), heading=False)
    _print_checks(console, result, f"{verdict_of(result.passed, ())} the rule checks")
    if isinstance(result, Optimum) and not result.passed:
        _print_lines(console, "No design was found that passes; this is the nearest.")
        _print_lines(
            console, *(f"Blocked by {tables.headline(check)}" for check in result.blocked_by)
        )


def _print_verification(console: Console, result: Verification) -> None:
    factor = "none" if result.buckling_factor is None else f"{result.buckling_factor:.2f}"
    _print_lines(
        console,
        f"{len(result.load_cases)} load cases. {result.assumptions[0]}"
        + " --refine adds a finer one." * (len(result.meshes) == 1),
        f"Deflection {result.max_deflection_mm:.1f} mm; buckling factor {factor}"
        + (
            "."
            if result.dry_frequency_hz is None
            else f"; lowest frequency (dry) {result.dry_frequency_hz:.1f} Hz."
        ),
        *(
            f"Limit on {limit['what']}: {limit['value']:g} ({limit['source']})"
            for limit in result.limits
        ),
        "",
    )
    _print_checks(console, result, f"the analysis {result.verdict}")


def print_record(console: Console, record: Record) -> None:
    """The designs of a run or of a comparison, side by side."""
    designs, last = list(record.designs.values()), record.last
    _print_table(console, tables.figure_rows(designs) + tables.member_rows(designs))
    verdict, *rest = tables.summary(record)
    blockers = [
        check for check in worst_of_each_kind(last.checks) if record.is_run and not check.passed
    ]
    _print_lines(console, verdict, style="bold green" if last.passed else "bold red")
    _print_lines(console, *(f"Blocked by {tables.headline(check)}" for check in blockers), *rest)
    _print_lines(
        console,
        "Not checked: " + "; ".join((last.analysis or last.rules or {})["not_checked"]) + ".",
    )


def print_result(console: Console, result: RunResult | RuleResult | Verification) -> None:
    if isinstance(result, RunResult):
        print_record(console, record_of(result))
    elif isinstance(result, Verification):
        _print_verification(console, result)
    else:
        _print_rules(console, result)
