"""The report's bar charts and its lay-ups, as plain values for its template."""

from collections.abc import Sequence
from dataclasses import dataclass

from hullproof.app.output import hull_tables, wording
from hullproof.app.output.makes import output_for
from hullproof.app.output.tables import group_order
from hullproof.app.results.designs import Design
from hullproof.app.results.member_ids import place_of
from hullproof.cases.checks import Check
from hullproof.cases.materials.layup import Layup

_FULL_BAR = 2.0  # the utilisation at the end of a bar
_LEAST_WHOLE = 1000  # a chart that reaches this has no decimals


@dataclass(frozen=True)
class ChartBar:
    """`share` is of the chart's width."""

    share: float
    label: str
    fails: bool = False


Chart = dict[str, list[ChartBar | None]]  # by group, a bar for each design


def _row_of(designs: Sequence[Design], group: str) -> str:
    """Return the row of a chart that a group counts in. A hull's compartments share theirs."""
    return place_of(group).own if all(design.compartments for design in designs) else group


def amount_chart(designs: Sequence[Design], key: str) -> Chart:
    """Return `mass_kg` or `cost` by group; nothing if the groups have no such figure."""
    amounts: dict[str, list[float | None]] = {}
    for group in group_order(designs):
        row = amounts.setdefault(_row_of(designs, group), [None] * len(designs))
        for column, design in enumerate(designs):
            if (amount := design.members.get(group, {}).get(key)) is not None:
                row[column] = (row[column] or 0) + amount
    greatest = max((amount or 0 for row in amounts.values() for amount in row), default=0)
    if not greatest:
        return {}
    form = ",.1f" if greatest < _LEAST_WHOLE else ",.0f"

    def bar(amount: float | None) -> ChartBar | None:
        return None if amount is None else ChartBar(amount / greatest, format(amount, form))

    return {group: [bar(amount) for amount in row] for group, row in amounts.items()}


def margin_chart(designs: Sequence[Design], *, analysis: bool) -> Chart:
    """Return the worst utilisation in each group, by analysis or by the rules."""
    worst = [_worst_by_group(design, designs, analysis=analysis) for design in designs]
    checked = [group for by_group in worst for group in by_group]
    chart = {}
    for group in dict.fromkeys(
        [*(_row_of(designs, each) for each in group_order(designs)), *checked]
    ):
        if group in checked:
            chart[group] = [_margin_bar(by_group.get(group)) for by_group in worst]
    return chart


def _worst_by_group(
    design: Design, designs: Sequence[Design], *, analysis: bool
) -> dict[str, Check]:
    checks = design.analysis_checks if analysis else design.rule_checks
    worst_last = sorted(checks, key=lambda check: check.utilisation)
    return {_row_of(designs, design.group_of(check.member)): check for check in worst_last}


def _margin_bar(check: Check | None) -> ChartBar | None:
    if check is None:
        return None
    share = min(check.utilisation / _FULL_BAR, 1.0)
    return ChartBar(share, wording.rating(check), fails=not check.passed)


def layup_chart(designs: Sequence[Design]) -> dict[str, list[Layup | None]]:
    """Return the lay-up, in each design, of each group or crown that has one in any of them."""
    by_design = [_layups(design) for design in designs]
    chart = {}
    for group in group_order(designs):
        for name in (group, _crown_of(group)):
            row = [layups.get(name) for layups in by_design]
            if any(row):
                chart[name] = row
    if not all(design.compartments for design in designs):
        return chart
    layups = {str(layup): layup for row in chart.values() for layup in row}
    rows = ([name, *map(str, row)] for name, row in chart.items())
    folded = hull_tables.folded(rows, hull_tables.compartment_names(designs))
    return {f"{own} ({places})": [layups[cell] for cell in cells] for own, places, *cells in folded}


def _crown_of(group: str) -> str:
    return f"{group}, crown"


def _layups(design: Design) -> dict[str, Layup]:
    if design.case is None:
        return {}
    layups = {}
    for group in design.case.layout.groups:
        if group.placed and group.scantling is not None:
            for part in output_for(group.scantling).laid_parts(group.scantling):
                layups[_crown_of(group.id) if part.on_crown else group.id] = part.layup
    return layups
