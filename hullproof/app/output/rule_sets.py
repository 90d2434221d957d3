"""One design beside several rule sets, in the terminal."""

from collections.abc import Iterator

from rich.console import Console

from hullproof.app.output.screen import print_lines, print_table
from hullproof.app.output.tables import Rows
from hullproof.app.output.wording import headline, rating
from hullproof.app.results.records import record_of_result
from hullproof.app.results.rule_sets import RulesComparison, UnderRules
from hullproof.app.results.verdicts import RuleResult
from hullproof.cases.checks import Check


def _verdict(entry: UnderRules) -> str:
    if entry.result is None:
        return "cannot judge it"
    failing = sum(not check.passed for check in entry.result.checks)
    return f"FAILS {failing} of {len(entry.result.checks)} checks" if failing else "passes"


def _worst_by_group(result: RuleResult) -> dict[str, Check]:
    design = record_of_result(result).last
    worst: dict[str, Check] = {}
    for check in result.checks:
        group = design.group_of(check.member)
        if group not in worst or check.utilisation > worst[group].utilisation:
            worst[group] = check
    return worst


def _rows(results: dict[str, RuleResult]) -> Rows:
    worst = [_worst_by_group(result) for result in results.values()]
    rows = [["Worst utilisation", *results]]
    for group in dict.fromkeys(group for each in worst for group in each):
        cells = (
            f"{rating(each[group])} {each[group].kind}" if group in each else "" for each in worst
        )
        rows.append([group, *cells])
    return rows


def _remarks(entry: UnderRules) -> Iterator[str]:
    if entry.result:
        yield f"Governed by {headline(entry.result.governing)}"
        yield from (f"Warning: {warning}" for warning in entry.result.warnings)
    if entry.needs:
        yield f"It needs {', '.join(entry.needs)}."
    lines = entry.refusal.splitlines()
    yield from (line for line in lines if not line.endswith(": this key is required"))
    if entry.set_aside:
        yield f"It has no use for {', '.join(entry.set_aside)}."


def print_rule_sets(console: Console, comparison: RulesComparison) -> None:
    """Print each rule set's verdict, and then the worst check of each group under each."""
    entries = comparison.rule_sets
    for code, entry in entries.items():
        print_lines(
            console, f"{comparison.case.name}, under {code}: {_verdict(entry)}.", style="bold"
        )
        print_lines(console, *_remarks(entry), indent="  ")
    if results := {code: entry.result for code, entry in entries.items() if entry.result}:
        print_table(console, _rows(results))
        print_lines(console, "--json gives every check, and what each rule set assumes and omits.")
