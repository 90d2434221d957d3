"""The results of the jobs on a structure, in the terminal.

Each leads with the verdict, the mass and what governs. Then come warnings, and then the details.
"""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter

from rich.console import Console

from hullproof.app.output import alternatives, hull_tables, tables
from hullproof.app.output.outcome import outcome
from hullproof.app.output.screen import FAILURE, print_lines, print_table
from hullproof.app.output.tables import Rows
from hullproof.app.output.wording import headline, origin
from hullproof.app.results.check_lists import worst_of_each_kind
from hullproof.app.results.designs import Design
from hullproof.app.results.records import Record, record_of_result
from hullproof.app.results.runs import RunResult
from hullproof.app.results.verdicts import Optimum, RuleResult, Verification, verdict_of
from hullproof.cases.checks import Check, governing

_CHECKS_SHOWN = 12  # and beyond these, any that fail
_WARNING = "bold yellow"
_CHECK_COLUMNS = 7  # of a row of checks. What follows them goes on a line of its own.


def print_result(console: Console, result: RunResult | RuleResult | Verification) -> None:
    """Print what `run`, `check`, `optimize` or `verify` returned."""
    if isinstance(result, RunResult):
        print_record(console, record_of_result(result))
    elif isinstance(result, Verification):
        _print_verification(console, result)
    else:
        _print_rules(console, result)


def print_record(console: Console, record: Record) -> None:
    """Print the outcome of a run or of a comparison, and then its designs side by side."""
    last = record.last
    verdict, *rest = outcome(record)
    _print_verdict(console, verdict, passed=bool(last.passed))
    _print_governing(console, last.checks, is_search=record.is_run, is_hull=bool(last.compartments))
    for line in rest:
        print_lines(console, line, style=_WARNING if line.startswith("Warning") else "")
    print_table(console, tables.figure_rows(list(record.designs.values())))
    if last.compartments:
        print_table(console, hull_tables.compared_rows(record.pair))
        _print_compartments(console, last, title=f"{last.title}, by compartment:")
    print_table(console, tables.compared_scantlings(record.pair))
    if passing := alternatives.passing_rows(record):
        print_table(console, passing)
        if not record.summary["alternatives"]:
            print_lines(console, alternatives.HOW_TO_GET_MORE)
    if limits := alternatives.limit_rows(record):
        print_table(console, limits)
        print_lines(console, alternatives.ESTIMATED)
    print_lines(console, "", _not_checked(last.not_checked))


def _print_rules(console: Console, result: RuleResult) -> None:
    """Print the outcome, the scantlings and their checks."""
    _print_head(console, result, f"{verdict_of(result.passed, ())} the rule checks")
    print_table(console, tables.scantling_rows(result.case.layout))
    _print_checks(console, result, tables.rule_check_rows)
    unmet = {check.clause for check in result.build if not check.passed}
    if met := dict.fromkeys(check.clause for check in result.build if check.clause not in unmet):
        print_lines(console, f"Building constraints that are met: {', '.join(met)}.")


def _print_verification(console: Console, result: Verification) -> None:
    """Print the outcome, the chief figures, what was solved and the limits, and then the checks."""
    _print_head(console, result, f"the analysis {result.verdict}")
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
    print_lines(console, "", f"{figures}.", solved, *limits)
    _print_checks(console, result, tables.analysis_check_rows)


def _print_head(console: Console, result: RuleResult | Verification, verdict: str) -> None:
    """Print the verdict with the mass, what governs, the warnings, and the weights and the cost."""
    masses = result.mass_kg
    line = f"{result.case.name}: {verdict}, at {masses['total']:.1f} kg."
    _print_verdict(console, line, passed=result.passed)
    is_search = isinstance(result, Optimum)
    if is_search and not result.passed:
        print_lines(console, "No design was found that passes; this is the nearest.")
    _print_governing(console, result.checks, is_search=is_search, is_hull=result.case.is_hull)
    print_lines(console, *(f"Warning: {warning}" for warning in result.warnings), style=_WARNING)
    parts = [f"{part} {mass:.1f}" for part, mass in masses.items() if mass]
    print_lines(
        console, f"Mass, kg: {', '.join(parts)}", *_weight_lines(result), *_cost_lines(result)
    )
    if result.case.is_hull:
        _print_compartments(console, record_of_result(result).last)


def _print_compartments(console: Console, design: Design, title: str = "") -> None:
    """Print the verdict on each compartment of a whole hull, and where the mass lies."""
    if title:
        print_lines(console, "", title)
    print_table(console, hull_tables.verdict_rows(design))
    print_lines(console, hull_tables.WITH_ITS_BULKHEADS, style="dim")
    print_table(console, hull_tables.weight_rows(design))
    print_table(console, hull_tables.part_rows(design))


def _worst_kinds(checks: Sequence[Check], *, is_hull: bool) -> list[Check]:
    return hull_tables.worst_in_the_hull(checks) if is_hull else worst_of_each_kind(checks)


def _print_checks(
    console: Console, result: RuleResult | Verification, rows_of: Callable[[Iterable[Check]], Rows]
) -> None:
    """Print the worst checks, each over its clause or its place, and what was not checked."""
    worst = _worst_kinds(result.checks, is_hull=result.case.is_hull)
    shown = worst[:_CHECKS_SHOWN] + [check for check in worst[_CHECKS_SHOWN:] if not check.passed]
    rows = [row[:_CHECK_COLUMNS] for row in rows_of(shown)]
    print_table(console, rows, [_note_on(check) for check in shown])
    failures = [check for check in result.checks if not check.passed]
    print_lines(
        console,
        "",
        f"{len(failures)} of {len(result.checks)} checks fail. "
        "The worst of each kind is shown; --json gives them all.",
        _not_checked(result.not_checked),
    )


def _note_on(check: Check) -> str:
    if check.load_case is None and check.pressure_kpa is not None:
        return f"{origin(check)}; {check.pressure_kpa:.1f} kPa"
    return origin(check)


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


def _print_governing(
    console: Console, checks: Sequence[Check], *, is_search: bool, is_hull: bool
) -> None:
    """Print the worst check; or each kind that blocked a search which found nothing."""
    failures = (check for check in _worst_kinds(checks, is_hull=is_hull) if not check.passed)
    blocked = [f"Blocked by {headline(check)}" for check in failures if is_search]
    print_lines(console, *(blocked or [f"Governed by {headline(governing(checks))}"]))


def _print_verdict(console: Console, line: str, *, passed: bool) -> None:
    print_lines(console, line, style="bold green" if passed else FAILURE)
