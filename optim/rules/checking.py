"""Every rule check of one design, under any rule set."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PLATED_KINDS
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.optim.rules.base import GroupRule, RuleSet, Sizes


def sizes_of(rules: RuleSet, layout: Layout) -> dict[str, Table]:
    """Return the layout's own scantlings as tables of one row, by group."""
    sizes = {}
    for group in layout.groups:
        if group.kind in PLATED_KINDS:
            sizes[group.id] = rules.plating_table([group.plating])
        elif group.placed:
            sizes[group.id] = tabulate(group.scantling)
    return sizes


def all_group_rules(rules: RuleSet, layout: Layout) -> list[GroupRule]:
    placed = (group for group in layout.groups if group.placed)
    return [rule for group in placed for rule in rules.group_rules(layout, group)]


def rule_checks(rules: RuleSet, layout: Layout) -> tuple[Check, ...]:
    """Return every check of every member."""
    sizes = sizes_of(rules, layout)
    return tuple(check for rule in all_group_rules(rules, layout) for check in _checks(rule, sizes))


def _checks(rule: GroupRule, sizes: Sizes) -> Iterator[Check]:
    """Yield one check for each requirement and member. Those under pressure carry the inputs."""

    def by_member(values: Any) -> list[Any]:
        return np.broadcast_to(values, (1, len(rule.members)))[0].tolist()

    inputs = {name: by_member(values) for name, values in rule.inputs(sizes).items()}
    for requirement in rule.requirements(sizes, True):
        required = by_member(requirement.required)
        actual = by_member(requirement.actual)
        pressure = by_member(requirement.pressure_kpa)
        for index, member in enumerate(rule.members):
            given = tuple((name, values[index]) for name, values in inputs.items())
            yield Check(
                member=member,
                kind=requirement.kind,
                what=requirement.what,
                clause=requirement.clause,
                required=required[index],
                actual=actual[index],
                unit=requirement.unit,
                pressure_kpa=pressure[index],
                inputs=given if given and pressure[index] is not None else None,
            )
