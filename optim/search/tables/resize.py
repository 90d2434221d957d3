"""One step of the loop: the best scantlings near a design that meet the rules and an analysis.

Each rule and each demand is taken as a product of factors, one for each member's change. In
logarithms that is a sum, so choosing a candidate for each member is an integer `programme`. The
rules are checked exactly on the result, and expanded afresh about it if they fail.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.demands import Demands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate, take
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.base import RuleSet, Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.tables import laminate, metal
from hullproof.optim.search.tables.branch_and_bound import MemberConstraint, TableProblem
from hullproof.optim.search.tables.connections import TableConnections
from hullproof.optim.search.tables.exchanges import GroupRows, least
from hullproof.optim.search.tables.inserts import LocalCandidates, local_candidates
from hullproof.optim.search.tables.problems import (
    constraints_of,
    members_among,
    on_members,
    problem_of,
    worst_of,
)
from hullproof.optim.search.tables.programme import Programme
from hullproof.optim.space.options import MemberOptions
from hullproof.optim.space.space import Space

_STEPS_TO = {"laminate": laminate.steps_to, "metal": metal.steps_to}

_TARGET = 0.998  # the utilisation that demands are brought to
_PENALTY = 10.0  # times the design's objective, per unit of logarithm by which a limit is missed
_FEWEST_NEARBY = 40  # options of a member that are looked at, however coarse its steps
_MOST_NEARBY = 18_000
_MOST_CANDIDATES = 6000  # of those, that go into the programme
_MOST_REFINED = 300  # options round which continuous sizes are refined
_SHORT_MOVE = 0.25  # a move limit below which that is done
_MOST_EXPANSIONS = 4  # of the rules, in one step
_LEAST_UTILISATION = 1e-300  # so that a rule which asks nothing has a logarithm


class Resized(NamedTuple):
    """A new design, and the highest utilisation that is expected of it."""

    layout: Layout
    utilisation: float


@dataclass(frozen=True, eq=False)
class _Candidates:
    """Some rows of a member's options, and what each would do.

    Attributes:
        values: what each adds to the objective.
        predicted: (candidates, findings) the change in the logarithm of each finding.
    """

    options: MemberOptions
    rows: Indices
    table: Table
    values: Array
    predicted: Array


def resize(
    space: Space,
    rules: RuleSet,
    layout: Layout,
    demands: Demands,
    move_limit: float,
    *,
    grow_only: bool = False,
) -> Resized:
    """Return the best design near this one. What cannot be met is missed by the least.

    `move_limit` is the greatest change of a size, as a logarithm. With `grow_only` nothing gets
    smaller or thinner.
    """
    free = (group for group in layout.groups if not group.fixed and layout.quantity(group))
    members = members_among(space, free)
    constraints = on_members(constraints_of(rules, layout, layout.groups), members)
    sizes = sizes_of(rules, layout)
    connections = TableConnections(space, layout, demands.webs, grow_only)
    local = local_candidates(space, layout, demands, grow_only=grow_only)
    if not (members or local):
        return Resized(
            connections.on(layout), max([*demands.utilisation, worst_of(constraints, sizes)])
        )
    problem = problem_of(space, layout, members, constraints)
    step = _Step(layout, problem, sizes, demands, move_limit, grow_only)
    penalty = _PENALTY * space.objective(layout)
    candidates = {}
    for name, groups in members.items():
        found = step.candidates(groups)
        surcharges = (connections.surcharge(group, found.table, penalty) for group in groups)
        candidates[name] = replace(found, values=found.values + sum(surcharges))
    for _ in range(_MOST_EXPANSIONS):
        picks, local_picks = _best_picks(candidates, local, demands, constraints, sizes, penalty)
        sizes |= {name: take(candidates[name].table, slice(i, i + 1)) for name, i in picks.items()}
        by_rules = worst_of(constraints, sizes)
        if by_rules <= 1 + ROUNDING:
            break
    points = {}
    changes = []
    for name, pick in picks.items():
        points[name] = candidates[name].options.point(candidates[name].rows[pick])
        changes.append(candidates[name].predicted[pick])
    for site, pick in zip(local, local_picks, strict=True):
        layout = layout.with_changed([site.groups[pick]])
        changes.append(site.predicted[pick])
    expected = demands.utilisation * np.exp(sum(changes))
    return Resized(
        connections.on(space.built(layout, points)), float(expected.max(initial=by_rules))
    )


@dataclass(frozen=True, eq=False)
class _Step:
    """Finds the candidates of each member, from the design and its `sizes`."""

    layout: Layout
    problem: TableProblem
    sizes: Sizes
    demands: Demands
    move_limit: float
    grow_only: bool

    def candidates(self, groups: Sequence[Group]) -> _Candidates:
        """Return the options within the move limit that might meet the member's own rules.

        Other groups can ease those only a little, so options far beyond them are dropped.
        """
        name = groups[0].id
        options = self.problem.options[name]
        if options.continuous and self.move_limit < _SHORT_MOVE:
            options = options.refined(self._nearby(options, groups, _MOST_REFINED))
        rows = self._nearby(options, groups, _MOST_NEARBY)
        if groups[0].kind != "strip":
            problem = replace(self.problem, options={name: options})
            failure = problem.failure_of(name, rows, self.sizes)
            rows = rows[failure <= (1 + 2 * self.move_limit) * failure.min()]
        rows = rows[:: 1 + len(rows) // _MOST_CANDIDATES]
        table = options.table(rows)
        unit = options.unit_objective[rows] + self.problem.surcharges[name]
        predicted = (np.log(self.demands.predict(group.id, table)) for group in groups)
        values = self.problem.quantities[name] * unit
        return _Candidates(options, rows, table, values, reduce(np.add, predicted))

    def _nearby(self, options: MemberOptions, groups: Sequence[Group], most: int) -> Indices:
        """Return the rows within the move limit: always a few, and never more than `most`."""
        lengths = self._step_lengths(options, groups)
        rows: Indices = np.flatnonzero(lengths <= self.move_limit)
        if not _FEWEST_NEARBY <= len(rows) <= most:
            rows = least(lengths, min(max(len(rows), _FEWEST_NEARBY), most))
        return np.sort(rows[np.isfinite(lengths[rows])])

    def _step_lengths(self, options: MemberOptions, groups: Sequence[Group]) -> Array:
        """Return the longest step of any of these groups to each option; infinite if forbidden."""
        lengths = np.zeros(len(options))
        is_no_smaller = np.ones(len(options), dtype=bool)
        for group in groups:
            make = (group.scantling or self.layout.plating(group.panel)).make
            steps = _STEPS_TO[make](options, self.layout, group)
            lengths = np.maximum(lengths, steps.lengths)
            if self.grow_only:
                present = tabulate(group.scantling)
                for name in steps.growing:
                    is_no_smaller &= options.column(name) >= present.get(name, 0.0) * (1 - ROUNDING)
        if self.grow_only and is_no_smaller.any():
            return np.where(is_no_smaller, lengths, np.inf)
        return lengths


def _best_picks(
    candidates: Mapping[str, _Candidates],
    local: Sequence[LocalCandidates],
    demands: Demands,
    constraints: Sequence[MemberConstraint],
    sizes: Sizes,
    penalty: float,
) -> tuple[dict[str, int], list[int]]:
    """Return the best candidate of each member, and of each site of local reinforcement.

    The rules are expanded about these sizes.
    """
    present = np.array([_logarithm(each.utilisation(sizes)[0]) for each in constraints])
    room = np.append(np.log(_TARGET / demands.utilisation), -present)
    groups = []
    for name, member in candidates.items():
        on_rules = np.zeros((len(member.rows), len(constraints)))
        for index, constraint in enumerate(constraints):
            changed = _rule_with(constraint, sizes, name, member.table)
            if changed is not None:
                on_rules[:, index] = changed - present[index]
        groups.append(GroupRows(member.values, np.hstack([member.predicted, on_rules])))
    for site in local:
        no_rules = ((0, 0), (0, len(constraints)))
        groups.append(GroupRows(site.values, np.pad(site.predicted, no_rules)))
    picks = Programme(groups, room, penalty).best_rows()
    return dict(zip(candidates, picks, strict=False)), picks[len(candidates) :]


def _logarithm(utilisation: Array) -> Array:
    return np.log(np.maximum(utilisation, _LEAST_UTILISATION))


def _rule_with(constraint: MemberConstraint, sizes: Sizes, name: str, table: Table) -> Array | None:
    """Return the logarithm of a rule with each candidate of a member; None if it does not read it.

    A rule that reads one column is evaluated once for each value in it.
    """
    read = (influence.columns for influence in constraint.influences if influence.member == name)
    columns = set().union(*read)
    if constraint.owner == name or len(columns) > 1:
        return _logarithm(constraint.utilisation({**sizes, name: table}))
    if not columns:
        return None
    (column,) = columns
    values, which = np.unique(table[column], return_inverse=True)
    used = constraint.utilisation({**sizes, name: {column: values}})
    return _logarithm(np.broadcast_to(used, len(values)))[which]
