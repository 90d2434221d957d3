"""Every rule check of one design, under any rule set."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hullproof.cases.checks import HULL_GIRDER, Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PLATED_KINDS, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import bracket_table, tabulate
from hullproof.cases.workings import CAPACITY, DEMAND, Working
from hullproof.optim.rules.base import GroupRule, Requirement, RuleSet, Sizes
from hullproof.optim.rules.crushing import crushing_rules
from hullproof.optim.rules.single_skin import single_skin_rule
from hullproof.optim.rules.stating import Term, worked_out

_AGREEMENT = 1e-4  # relative, between a formula as it is stated and the rule's own code
_NOTHING = 1e-9  # in any unit


class MisstatedRule(UserWarning):
    """A rule set's formula and its code disagree, which is a fault in the rule set."""


def sizes_of(rules: RuleSet, layout: Layout) -> dict[str, Table]:
    """Return the layout's own scantlings as tables of one row, by group."""
    sizes = {}
    for group in layout.groups:
        if group.kind in PLATED_KINDS:
            sizes[group.id] = rules.plating_table([group.plating])
        elif group.kind == "brackets":
            plate = rules.plating_table([group.bracket.plate])
            sizes[group.id] = bracket_table(group.bracket, plate)
        elif group.placed:
            sizes[group.id] = tabulate(group.scantling)
    if rules.hull_girder:
        sizes[HULL_GIRDER] = rules.hull_girder.sizes(layout)
    return sizes


def all_group_rules(rules: RuleSet, layout: Layout) -> list[GroupRule]:
    """Return the rules of the whole section, and then those of each group that has members."""
    every_rule = rules.section_rules(layout)
    for group in layout.groups:
        if group.placed and layout.quantity(group):
            every_rule += rules.group_rules(layout, group)
    for group in layout.of_kind("plating"):
        if all(rule.group != group.id for rule in every_rule):  # the rule set has no clause for it
            every_rule += crushing_rules(layout, group.panel)
    for name, panel in rules.case.file.panels.items():
        if panel.single_skin:
            clause = f"panels.{name}.single_skin"
            every_rule.append(single_skin_rule(name, plating_id(name), "solid laminate", clause))
    return every_rule


def rule_checks(rules: RuleSet, layout: Layout, *, worked: bool = False) -> tuple[Check, ...]:
    """Return every check of every member, and if they are `worked`, each with its working.

    A member that meets one requirement several times, as in each of its spans, keeps the worst.
    """
    sizes = sizes_of(rules, layout)
    terms = tuple(rules.terms()) if worked else None
    worst: dict[tuple[str, str, str], Check] = {}
    for rule in all_group_rules(rules, layout):
        for check in _checks(rule, sizes, terms):
            key = (check.member, check.kind, check.what)
            if key not in worst or check.utilisation > worst[key].utilisation:
                worst[key] = check
    return tuple(worst.values())


def _by_member(values: Any, count: int) -> list[Any]:
    return np.broadcast_to(values, (1, count))[0].tolist()


def _checks(rule: GroupRule, sizes: Sizes, terms: Sequence[Term] | None) -> Iterator[Check]:
    """Yield the checks of one rule. Those under pressure carry the rule's inputs.

    `terms` are the rule set's, or None if no working is wanted.
    """
    count = len(rule.members)
    of_rule = {name: _by_member(values, count) for name, values in rule.inputs(sizes).items()}
    for requirement in rule.requirements(sizes, True):
        inputs = requirement.inputs
        if inputs is None:
            inputs = {} if requirement.pressure_kpa is None else of_rule
        members = requirement.members or rule.members
        workings = [] if terms is None else _workings(requirement, len(members), terms)
        yield from _checks_of(requirement, members, inputs, workings)


def _workings(requirement: Requirement, count: int, terms: Sequence[Term]) -> list[Working]:
    """Return each member's working. If it does not give the rule's own figures, there is none."""
    applies = np.ravel(True if requirement.applies is None else requirement.applies)
    if requirement.stated is None or not applies.any():
        return []
    steps, values = worked_out(requirement.stated.over(lambda: terms), requirement.unit, count)
    figures = {DEMAND: requirement.required, CAPACITY: requirement.actual}
    for step, worked in zip(steps, values.T, strict=True):
        if step.symbol in figures:
            figure = np.ravel(figures[step.symbol])
            agrees = np.abs(worked - figure) <= _AGREEMENT * np.abs(figure) + _NOTHING
            if (applies & ~agrees).any():
                fault = f"'{step.formula}' does not give the {step.symbol} of '{requirement.what}'"
                warnings.warn(f"{fault}, so its working is left out", MisstatedRule, stacklevel=1)
                return []
    return [Working(steps, tuple(row)) for row in values.tolist()]


def _checks_of(
    requirement: Requirement,
    members: Sequence[str],
    inputs: Mapping[str, Sequence[float]],
    workings: Sequence[Working],
) -> Iterator[Check]:
    """Yield one check for each member that a requirement applies to."""
    count = len(members)
    required = _by_member(requirement.required, count)
    actual = _by_member(requirement.actual, count)
    pressure = _by_member(requirement.pressure_kpa, count)
    applies = _by_member(True if requirement.applies is None else requirement.applies, count)
    for index, member in enumerate(members):
        if applies[index]:
            yield Check(
                member=member,
                kind=requirement.kind,
                what=requirement.what,
                clause=requirement.clause,
                required=required[index],
                actual=actual[index],
                unit=requirement.unit,
                pressure_kpa=pressure[index],
                inputs=tuple((name, values[index]) for name, values in inputs.items()) or None,
                working=workings[index] if workings else None,
            )
