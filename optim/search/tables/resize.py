"""One step of the loop: the best scantlings near a design that meet the rules and an analysis.

Each rule and each demand is taken as a product of factors, one for each member's change. In
logarithms that is a sum, so choosing a candidate for each member is an integer `programme`. The
rules are checked exactly on the result, and expanded afresh about it if they fail.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import ROUNDING
from hullproof.cases.demands import Demands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate, take
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.building.reserve import usable_shares
from hullproof.optim.building.terms import Offer, SharedConstraint, offer_of
from hullproof.optim.rules.base import RuleSet, Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.palettes import Found, Palettes, PaletteSearch, palette_of
from hullproof.optim.search.tables import laminate, metal
from hullproof.optim.search.tables.branch_and_bound import MemberConstraint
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
from hullproof.optim.space.choices import Choices
from hullproof.optim.space.options import MemberOptions
from hullproof.optim.space.space import Space

_STEPS_TO = {"laminate": laminate.steps_to, "metal": metal.steps_to}

_TARGET = 0.998  # the utilisation that demands are brought to
_PENALTY = 10.0  # times the design's objective, per unit of logarithm by which a limit is missed
_FEWEST_NEARBY = 40  # options of a member that are looked at, however coarse its steps
_FEWEST_IN_A_PALETTE = 12
_MOST_NEARBY = 18_000
_MOST_CANDIDATES = 6000  # of those, that go into the programme
_MOST_SAMPLED = 1000  # of a stiffener's, that price the first palettes
_JUDGED_FOR_EACH = 3  # options that are judged by a member's own rules, for each that may be kept
_MOST_REFINED = 300  # options round which continuous sizes are refined
_SHORT_MOVE = 0.25  # a move limit below which that is done
_MOST_EXPANSIONS = 4  # of the rules, in one step
_INSISTENCE = 5.0  # the growth of the penalty on a rule in each, as a slight miss may be cheapest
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

    choices: Choices
    rows: Indices
    table: Table
    values: Array
    predicted: Array

    def at(self, rows: Indices) -> "_Candidates | None":
        """Return those of these rows, if it has them all."""
        if not np.isin(rows, self.rows).all():
            return None
        kept = self.rows.searchsorted(rows)
        table = take(self.table, kept)
        return _Candidates(self.choices, rows, table, self.values[kept], self.predicted[kept])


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
    demands = demands.within(usable_shares(space.case))
    step = _Step(replace(space, rules=rules), layout, demands, move_limit, grow_only)
    if not (step.members or step.local):
        used = max([*demands.utilisation, worst_of(step.constraints, step.sizes)])
        return Resized(step.connections.on(layout), used)
    found = step.narrowed(step.within(step.first_palettes()))
    return Resized(step.connections.on(found.layout), found.workings.utilisation)


def offers_on_tables(
    space: Space, layout: Layout, demands: Demands, move_limit: float
) -> Callable[[SharedConstraint], dict[str, Offer]]:
    """Return what gives the offers of a compartment's design, for any constraint of its hull."""
    usable = demands.within(usable_shares(space.case))
    step = _Step(space, layout, usable, move_limit, grow_only=False)
    if not (step.members or step.local):
        return lambda _: {}
    return partial(step.offers, palettes=(), near=step.within(()))


class _Workings(NamedTuple):
    """A step's candidates, their programme, and the highest utilisation that is expected."""

    members: Mapping[str, _Candidates]
    local: Sequence[LocalCandidates]
    programme: Programme
    utilisation: float = inf


class _Step(PaletteSearch[_Workings]):
    """Finds the candidates of each member round a design of these `sizes`, and the best of them."""

    def __init__(
        self, space: Space, layout: Layout, demands: Demands, move_limit: float, grow_only: bool
    ) -> None:
        free = (group for group in layout.groups if not group.fixed and layout.quantity(group))
        self._space = space
        self.layout = layout
        self.demands = demands
        self.move_limit = move_limit
        self.grow_only = grow_only
        self.members = members_among(space, free)
        of_groups = constraints_of(space.rules, layout, layout.groups)
        self.constraints = on_members(of_groups, self.members)
        self.sizes = sizes_of(space.rules, layout)
        self.connections = TableConnections(space, layout, demands.webs, grow_only)
        self.local = local_candidates(space, layout, demands, grow_only=grow_only)
        self.problem = problem_of(space, layout, self.members, self.constraints)
        self.penalty = _PENALTY * space.objective(layout)
        self._latest: dict[str, _Candidates] = {}
        self._masks: dict[tuple[str, Palettes], Mask] = {}
        self._reach = {name: self._reach_of(groups) for name, groups in self.members.items()}

    @property
    def space(self) -> Space:
        return self._space

    def first_palettes(self) -> Palettes:
        """Return those that are nearly always needed, as priced from a sample of the candidates."""
        needed = [each for each in self.space.building.shared if each.is_seldom_met]
        if not needed:
            return ()
        members = {name: self._candidates(name, (), _MOST_SAMPLED) for name in self.members}
        sample = _Workings(members, self.local, self._programme(members, self.local, self.sizes))
        near = Found(self.layout, (), sample)
        return tuple(palette_of(each, self.layout, self.offers(each, (), near)) for each in needed)

    def within(self, palettes: Palettes) -> Found[_Workings]:
        """Return the best choice. The rules are expanded afresh about it while they fail."""
        members = {
            name: self._candidates(name, palettes, _MOST_CANDIDATES) for name in self.members
        }
        local = [site.only(palettes) for site in self.local]
        sizes = dict(self.sizes)
        for expansion in range(_MOST_EXPANSIONS):
            programme = self._programme(members, local, sizes, insistence=_INSISTENCE**expansion)
            rows = programme.best_rows()
            picks = dict(zip(members, rows, strict=False))
            sizes |= {name: take(members[name].table, slice(i, i + 1)) for name, i in picks.items()}
            by_rules = worst_of(self.constraints, sizes)
            if by_rules <= 1 + ROUNDING:
                break
        layout = self.layout
        points = {}
        changes = []
        for name, pick in picks.items():
            points[name] = members[name].choices.options.point(members[name].rows[pick])
            changes.append(members[name].predicted[pick])
        for site, pick in zip(local, rows[len(members) :], strict=True):
            layout = layout.with_changed([site.groups[pick]])
            changes.append(site.predicted[pick])
        expected = float((self.demands.utilisation * np.exp(sum(changes))).max(initial=by_rules))
        workings = _Workings(members, local, programme, expected)
        return Found(self.space.built(layout, points), palettes, workings)

    def offers(
        self, shared: SharedConstraint, palettes: Palettes, near: Found[_Workings]
    ) -> dict[str, Offer]:
        """Return them by the prices of the programme that gave a design."""
        members, local, programme, _ = near.workings
        regrets = programme.regrets()
        offers: dict[str, Offer] = {}
        for (name, member), costs in zip(members.items(), regrets, strict=False):
            groups = list(filter(shared.binds, self.members[name]))
            if groups:
                offer = member.choices.offer(shared.labeller, member.rows, costs / len(groups))
                offers |= dict.fromkeys((group.id for group in groups), offer)
        for site, costs in zip(local, regrets[len(members) :], strict=True):
            if shared.binds(site.groups[0]):
                labels = [shared.labeller.of(group.scantling) for group in site.groups]
                offers[site.groups[0].id] = offer_of(labels, costs)
        return offers

    def _reach_of(self, groups: Sequence[Group]) -> tuple[Choices, Array]:
        """Return a member's choices, with any continuous sizes refined, and the step to each."""
        choices = self.space.choices[groups[0].id]
        lengths = self._step_lengths(choices.options, groups)
        if choices.options.continuous and self.move_limit < _SHORT_MOVE:
            nearby = self._nearby(lengths, _FEWEST_NEARBY, _MOST_REFINED)
            choices = replace(choices, options=choices.options.refined(nearby))
            lengths = self._step_lengths(choices.options, groups)
        return choices, lengths

    def _admitted(self, name: str, palettes: Palettes) -> Mask:
        """Return which options a member may step to within the palettes."""
        choices, lengths = self._reach[name]
        if not palettes:
            return np.isfinite(lengths)
        if (name, palettes) not in self._masks:
            among = self._admitted(name, palettes[:-1])
            self._masks[name, palettes] = choices.admitted(self.members[name], palettes[-1:], among)
        return self._masks[name, palettes]

    def _candidates(self, name: str, palettes: Palettes, most: int) -> _Candidates:
        """Return the options within the move limit that might meet the member's own rules.

        Other groups can ease those only a little, so options far beyond them are dropped. Of a
        stiffener's, so many at `most` are kept.
        """
        groups = self.members[name]
        choices, lengths = self._reach[name]
        options = choices.options
        admitted = self._admitted(name, palettes)
        agreement = self.space.agreement
        is_narrowed = palettes or (agreement and agreement.palettes)
        fewest = _FEWEST_IN_A_PALETTE if is_narrowed else _FEWEST_NEARBY
        rows = self._nearby(np.where(admitted, lengths, np.inf), fewest, _MOST_NEARBY)
        if not groups[0].is_stiffening:
            most = _MOST_CANDIDATES
        rows = rows[:: ceil(len(rows) / (_JUDGED_FOR_EACH * most))]
        if groups[0].kind != "strip":
            problem = replace(self.problem, options={name: options})
            failure = problem.failure_of(name, rows, self.sizes)
            rows = rows[failure <= (1 + 2 * self.move_limit) * failure.min()]
        rows = rows[:: 1 + len(rows) // most]
        if name in self._latest and (known := self._latest[name].at(rows)):
            return known
        table = options.table(rows)
        unit = options.unit_objective[rows] + self.problem.surcharges[name]
        predicted = (np.log(self.demands.predict(group.id, table)) for group in groups)
        values = self.problem.quantities[name] * unit
        values = values + sum(self.connections.surcharge(g, table, self.penalty) for g in groups)
        self._latest[name] = _Candidates(choices, rows, table, values, reduce(np.add, predicted))
        return self._latest[name]

    def _nearby(self, lengths: Array, fewest: int, most: int) -> Indices:
        """Return the rows within the move limit, but no fewer and no more than these."""
        rows: Indices = np.flatnonzero(lengths <= self.move_limit)
        if not fewest <= len(rows) <= most:
            rows = least(lengths, min(max(len(rows), fewest), most))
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

    def _programme(
        self,
        members: Mapping[str, _Candidates],
        local: Sequence[LocalCandidates],
        sizes: Sizes,
        insistence: float = 1.0,
    ) -> Programme:
        """Return that of the members and then the sites, with the rules expanded about `sizes`.

        Missing a rule costs `insistence` times as much as missing a demand.
        """
        constraints = self.constraints
        present = np.array([_logarithm(each.utilisation(sizes)[0]) for each in constraints])
        room = np.append(np.log(_TARGET / self.demands.utilisation), -insistence * present)
        groups = []
        for name, member in members.items():
            on_rules = np.zeros((len(member.rows), len(constraints)))
            for index, constraint in enumerate(constraints):
                changed = _rule_with(constraint, sizes, name, member.table)
                if changed is not None:
                    on_rules[:, index] = insistence * (changed - present[index])
            groups.append(GroupRows(member.values, np.hstack([member.predicted, on_rules])))
        for site in local:
            no_rules = ((0, 0), (0, len(constraints)))
            groups.append(GroupRows(site.values, np.pad(site.predicted, no_rules)))
        return Programme(groups, room, self.penalty)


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
