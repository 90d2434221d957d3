"""The integer programme of one step: a row for each group, whose effects add up within limits.

Its linear relaxation, solved by pricing all rows in arrays, leaves a few for each group. These are
then combined by exchanging one or two at a time. A limit may be missed, at a penalty.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, linprog

from hullproof.fem.arrays import Array, Indices

_MOST_PRICINGS = 30
_NEW_COLUMNS = 5  # of each group, that each pricing adds to the relaxation
_PRICING_GAP = 1e-3  # the share of the objective within which the relaxation is solved
_LEAST_SHARE = 1e-6  # of a row, for it to count in a mix
_FINALISTS = 12  # of each group by price, and as many again by how well they fit the others
_FIT_PENALTY = 0.1  # the share of the penalty by which that fit is judged
# Shares of the penalty, in turn. A mild one lets exchanges cross limits that a stiff one stops at.
_PENALTY_PATHS = ((1.0,), (0.03, 0.15, 1.0))
_MOST_EXCHANGES = 100  # under each penalty
_LEAST_GAIN = 1e-6


class GroupRows(NamedTuple):
    """What each row of a group adds to the objective, and (rows, limits) to each limit."""

    values: Array
    effects: Array


class _Mix(NamedTuple):
    """A group in the relaxation: its rows and their shares, and the price of every row."""

    rows: Indices
    shares: Array
    prices: Array


def least(values: Array, count: int) -> Indices:
    """Return the indices of so many of the least values, in no order."""
    if len(values) <= count:
        return np.arange(len(values))
    return np.argpartition(values, count)[:count]


def choose_rows(groups: Sequence[GroupRows], room: Array, penalty: float) -> list[int]:
    """Return each group's row, such that the effects sum to no more than `room` at least value."""
    # A group with one row and no effect gives even a lone group a partner to exchange with.
    groups = [*groups, GroupRows(np.zeros(1), np.zeros((1, len(room))))]
    can_bind = sum(group.effects.max(axis=0) for group in groups) > room
    groups = [GroupRows(group.values, group.effects[:, can_bind]) for group in groups]
    room = room[can_bind]
    mixes = _relax(groups, room, penalty)
    finalists = _finalists(groups, mixes, room, penalty)
    exchanges = _Exchanges(groups, finalists, room)
    start = exchanges.places_of([mix.rows[mix.shares.argmax()] for mix in mixes])
    ends = [
        exchanges.settled(start, [share * penalty for share in path]) for path in _PENALTY_PATHS
    ]
    _, best = min(ends, key=lambda end: end[0])
    return np.concatenate(finalists)[best[:-1]].tolist()


def _relax(groups: Sequence[GroupRows], room: Array, penalty: float) -> list[_Mix]:
    """Return the best mix of each group's rows, by generating columns."""
    columns = []
    for group in groups:
        least_change = np.abs(group.effects).sum(axis=1).argmin()
        columns.append(np.unique([least_change, 0, len(group.values) - 1]))
    for _ in range(_MOST_PRICINGS):
        solved = _mixed(groups, columns, room, penalty)
        duals = solved.ineqlin.marginals
        all_shares = np.split(solved.x, np.cumsum([len(rows) for rows in columns]))
        mixes = []
        for group, rows, shares in zip(groups, columns, all_shares, strict=False):
            is_used = shares > _LEAST_SHARE
            mixes.append(_Mix(rows[is_used], shares[is_used], group.values - group.effects @ duals))
        gap = solved.fun - sum(mix.prices.min() for mix in mixes) - room @ duals
        if gap < _PRICING_GAP * solved.fun:
            break
        cheapest = (least(mix.prices, _NEW_COLUMNS) for mix in mixes)
        columns = list(map(np.union1d, columns, cheapest))
    return mixes


def _mixed(
    groups: Sequence[GroupRows], columns: Sequence[Indices], room: Array, penalty: float
) -> OptimizeResult:
    """Return the linear programme's solution: these rows' shares, then each limit's excess."""
    limits = len(room)
    pairs = list(zip(groups, columns, strict=True))
    values = [group.values[rows] for group, rows in pairs]
    effects = [group.effects[rows].T for group, rows in pairs]
    owner = np.repeat(np.arange(len(groups)), [len(rows) for rows in columns])
    owner = np.append(owner, np.full(limits, -1))
    return linprog(
        np.concatenate([*values, np.full(limits, penalty)]),
        A_ub=np.hstack([*effects, -np.eye(limits)]),
        b_ub=room,
        A_eq=owner == np.arange(len(groups))[:, None],
        b_eq=np.ones(len(groups)),
        options={"presolve": False},
    )


def _finalists(
    groups: Sequence[GroupRows], mixes: Sequence[_Mix], room: Array, penalty: float
) -> list[Indices]:
    """Return each group's rows in its mix, the cheapest, and those that best fit the others."""
    used = [mix.shares @ group.effects[mix.rows] for group, mix in zip(groups, mixes, strict=True)]
    finalists = []
    for group, mix, by_group in zip(groups, mixes, used, strict=True):
        excess = np.maximum(group.effects + (sum(used) - by_group - room), 0).sum(axis=1)
        fit = group.values + _FIT_PENALTY * penalty * excess
        rows = [least(mix.prices, _FINALISTS), least(fit, _FINALISTS), mix.rows]
        finalists.append(np.unique(np.concatenate(rows)))
    return finalists


class _Exchanges:
    """The finalists of all groups in one table. A *pick* is a group's place in it."""

    def __init__(self, groups: Sequence[GroupRows], finalists: list[Indices], room: Array) -> None:
        pairs = list(zip(groups, finalists, strict=True))
        self.values = np.concatenate([group.values[rows] for group, rows in pairs])
        self.effects = np.concatenate([group.effects[rows] for group, rows in pairs])
        self.owner = np.repeat(np.arange(len(groups)), [len(rows) for rows in finalists])
        self.rows = np.concatenate(finalists)
        self.room = room
        self.first, self.second = np.nonzero(self.owner[:, None] < self.owner)

    def places_of(self, rows: Sequence[int]) -> Indices:
        """Return the picks that stand for this row of each group."""
        return np.flatnonzero(self.rows == np.array(rows)[self.owner])

    def settled(self, start: Indices, penalties: Sequence[float]) -> tuple[float, Indices]:
        """Return the penalised value and the picks, once exchanges gain under no penalty."""
        picks = start.copy()
        for penalty in penalties:
            for _ in range(_MOST_EXCHANGES):
                over = self.effects[picks].sum(axis=0) - self.room
                fine = penalty * np.maximum(over, 0).sum()
                pair = self._best_pair(picks, over, fine, penalty)
                if pair is None:
                    break
                picks[self.owner[pair]] = pair
        return float(self.values[picks].sum() + fine), picks

    def _best_pair(
        self, picks: Indices, over: Array, fine: float, penalty: float
    ) -> Indices | None:
        """Return the new picks of two groups that gain most, if any gain. One may be no change."""
        rise = self.values - self.values[picks][self.owner]
        hopeful = rise[self.first] + rise[self.second] < fine - _LEAST_GAIN
        first = self.first[hopeful]
        second = self.second[hopeful]
        change = (self.effects - self.effects[picks][self.owner]).astype(np.float32)
        can_bind = over + 2 * change.max(axis=0) > 0
        after_one = (change + over.astype(np.float32))[:, can_bind]
        excess = np.maximum(after_one[first] + change[:, can_bind][second], 0).sum(axis=1)
        totals = rise[first] + rise[second] + penalty * excess
        if not len(totals) or totals.min() > fine - _LEAST_GAIN * penalty:
            return None
        return np.array([first[totals.argmin()], second[totals.argmin()]])
