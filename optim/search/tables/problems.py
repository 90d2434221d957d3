"""From the groups of a design to a problem on tables: its members, and their constraints."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import RuleSet, Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.tables.branch_and_bound import MemberConstraint, TableProblem
from hullproof.optim.space.clearance import widest_hat
from hullproof.optim.space.space import Numbers, Space

# The groups that take one option, under the id of the first. There are several if they are linked.
Members = dict[str, list[Group]]

_ROOM_EXPONENT = 30  # so steep that no other limit outweighs a hat's lack of room
_AMPLE_ROOM = 0.8  # a hat's width over the widest, below which nothing is gained
_LEAST_QUANTITY = 1e-9  # of a group that has no members, such as brackets with no frames


def constraints_of(
    rules: RuleSet, layout: Layout, groups: Iterable[Group]
) -> list[MemberConstraint]:
    """Return the rules of those of these groups that are placed, and room for each free hat."""
    constraints = []
    for group in (group for group in groups if group.placed):
        for rule in rules.group_rules(layout, group):
            constraints.append(MemberConstraint(rule.group, rule.influences, rule.utilisation))
        is_crowded = group.is_stiffener and group.kind != "carling"
        if is_crowded and group.profile.base_width and not group.fixed:
            widest = widest_hat(layout, group, rules.case.layout)
            constraints.append(MemberConstraint(group.id, (), partial(_room, group.id, widest)))
    return constraints


def _room(group: str, widest: float, sizes: Sizes) -> Array:
    return np.maximum(sizes[group]["width"] / widest, _AMPLE_ROOM) ** _ROOM_EXPONENT


def worst_of(constraints: Iterable[MemberConstraint], sizes: Sizes) -> float:
    """Return the highest utilisation of one design."""
    return max((float(each.utilisation(sizes)[0]) for each in constraints), default=0.0)


def rule_utilisation(rules: RuleSet, layout: Layout) -> float:
    """Return a design's highest utilisation by the rules of its groups, and by its hats' room."""
    return worst_of(constraints_of(rules, layout, layout.groups), sizes_of(rules, layout))


def members_among(space: Space, groups: Iterable[Group]) -> Members:
    """Return those of these groups that have a table of choices, with linked ones as one member."""
    by_link: dict[tuple[str, ...], list[Group]] = {}
    for group in groups:
        if group.placed and not group.is_local:
            by_link.setdefault(space.sharing(group.id), []).append(group)
    return {linked[0].id: linked for linked in by_link.values()}


def on_members(constraints: Iterable[MemberConstraint], members: Members) -> list[MemberConstraint]:
    """Return constraints in which each linked group takes the sizes of its member."""
    leaders = {group.id: name for name, groups in members.items() for group in groups[1:]}
    return [_led(constraint, leaders) for constraint in constraints]


def _led(constraint: MemberConstraint, leaders: Mapping[str, str]) -> MemberConstraint:
    """Return one constraint on the groups that lead those which it reads."""
    read = [constraint.owner, *(influence.member for influence in constraint.influences)]
    followers = {name: leaders[name] for name in read if name in leaders}
    if not followers:
        return constraint

    def utilisation(sizes: Sizes) -> Array:
        followed = {follower: sizes[leader] for follower, leader in followers.items()}
        return constraint.utilisation({**sizes, **followed})

    owner = leaders.get(constraint.owner, constraint.owner)
    led = (replace(i, member=leaders.get(i.member, i.member)) for i in constraint.influences)
    return MemberConstraint(owner, tuple(i for i in led if i.member != owner), utilisation)


def problem_of(
    space: Space, layout: Layout, members: Members, constraints: Sequence[MemberConstraint]
) -> TableProblem:
    """Return the problem of sizing these members. Their work in this arrangement is a surcharge."""
    quantities = {}
    surcharges = {}
    for name, groups in members.items():
        quantities[name] = max(sum(map(layout.quantity, groups)), _LEAST_QUANTITY)
        work = sum(space.objective.of_work(layout, group) for group in groups)
        surcharges[name] = work / quantities[name]
    options = {name: space.choices[name].options for name in members}
    return TableProblem(options, quantities, constraints, surcharges)


def whole_problem(space: Space, layout: Layout, names: Iterable[str]) -> TableProblem:
    """Return the problem of groups whose rules read no others."""
    groups = [layout[name] for name in names]
    members = members_among(space, groups)
    constraints = on_members(constraints_of(space.rules, layout, groups), members)
    return problem_of(space, layout, members, constraints)


def arrangements(space: Space, start: Numbers, varied: Sequence[int]) -> list[Numbers]:
    """Return every combination of the counts at these indices, with the others as in `start`.

    Many frames and few longitudinals come first. They seldom fail and are quick to solve, so they
    soon give a design to beat.
    """
    ranges: list[Sequence[int]] = [[value] for value in start]
    for index in varied:
        count = space.counts[index]
        is_of_frames = space.layout[count.groups[0]].kind == "frames"
        ranges[index] = count.values[::-1] if is_of_frames else count.values
    return list(product(*ranges))
