"""A better choice of one row for each group, by exchanging the rows of one or two at a time.

Every pair within a *circle* is tried: a group, and the few that share most limits with it. A small
design is one circle. A large one has many that overlap, and they are settled in turn.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, Indices

# Shares of the penalty, in turn. A mild one lets exchanges cross limits that a stiff one stops at.
_PENALTY_PATHS = ((1.0,), (0.03, 0.15, 1.0))
_LARGEST_CIRCLE = 16  # groups
_NEW_IN_A_CIRCLE = 8  # its closest groups, which need no circle of their own
_MOST_SWEEPS = 4  # over all circles, under each penalty
_MOST_EXCHANGES = 100  # in a circle, each time
_LEAST_GAIN = 1e-6
_FIRST_TRIED = 256  # pairs, whose best then rules out most of the rest
_MOST_TRIED = 6000


class GroupRows(NamedTuple):
    """What each row of a group adds to the objective, and (rows, limits) to each limit."""

    values: Array
    effects: Array

    def taken(self, rows: Indices) -> "GroupRows":
        return GroupRows(self.values[rows], self.effects[rows])


def least(values: Array, count: int) -> Indices:
    """Return the indices of so many of the least values, in no order."""
    if len(values) <= count:
        return np.arange(len(values))
    return np.argpartition(values, count)[:count]


def exchanged(
    groups: Sequence[GroupRows], start: Sequence[int], room: Array, penalty: float
) -> list[int]:
    """Return each group's row, once no exchange lowers the values and the penalty on any excess."""
    highest = np.array([group.effects.max(axis=0) for group in groups])
    lowest = np.array([group.effects.min(axis=0) for group in groups])
    can_bind = highest.sum(axis=0) > room
    groups = [GroupRows(group.values, group.effects[:, can_bind]) for group in groups]
    room = room[can_bind]

    def over_at(picks: Indices) -> Array:
        return sum(group.effects[pick] for group, pick in zip(groups, picks, strict=True)) - room

    def merit(picks: Indices) -> float:
        values = sum(group.values[pick] for group, pick in zip(groups, picks, strict=True))
        return float(values + penalty * np.maximum(over_at(picks), 0).sum())

    first = np.array(start)
    near = _circles((highest - lowest)[:, can_bind], over_at(first))
    circles = [_Circle(groups, members) for members in near]
    ends = []
    for path in _PENALTY_PATHS:
        picks = first.copy()
        over = over_at(picks)
        for share in path:
            for _ in range(_MOST_SWEEPS if len(circles) > 1 else 1):
                if not sum(circle.settle(picks, over, share * penalty) for circle in circles):
                    break
        ends.append(picks)
    return min(ends, key=merit).tolist()


def _circles(reach: Array, over: Array) -> list[Indices]:
    """Return the groups of each circle. `reach` is (groups, limits) how far each can move each."""
    if len(reach) <= _LARGEST_CIRCLE:
        return [np.arange(len(reach))]
    grip = reach / (reach + np.maximum(-over, 0) + _LEAST_GAIN) * np.sqrt(reach)
    shared = grip @ grip.T
    np.fill_diagonal(shared, np.inf)
    circles: list[Indices] = []
    is_left = np.ones(len(reach), dtype=bool)
    while is_left.any():
        closest = np.argsort(-shared[is_left.argmax()], kind="stable")[:_LARGEST_CIRCLE]
        circles.append(np.sort(closest))
        is_left[closest[:_NEW_IN_A_CIRCLE]] = False
    return circles


class _Circle:
    """The rows of a few groups in one table. The last is a partner that changes nothing."""

    def __init__(self, groups: Sequence[GroupRows], members: Indices) -> None:
        own = [groups[index] for index in members]
        own.append(GroupRows(np.zeros(1), np.zeros((1, own[0].effects.shape[1]))))
        self.members = members
        self.values = np.concatenate([group.values for group in own])
        self.effects = np.concatenate([group.effects for group in own])
        self.owner = np.repeat(np.arange(len(own)), [len(group.values) for group in own])
        self.starts = np.searchsorted(self.owner, np.arange(len(own)))
        self.is_pair = self.owner[:, None] < self.owner

    def settle(self, picks: Indices, over: Array, penalty: float) -> bool:
        """Exchange while that gains, and return whether it did. `picks` and `over` are changed."""
        rows = self.starts + np.append(picks[self.members], 0)
        highest = np.maximum.reduceat(self.effects, self.starts)
        near = np.flatnonzero(over + (highest - self.effects[rows]).sum(axis=0) > 0)
        effects = self.effects[:, near].astype(np.float32)
        has_gained = False
        for _ in range(_MOST_EXCHANGES):
            change = effects - effects[rows][self.owner]
            rise = self.values - self.values[rows][self.owner]
            pair = self._best_pair(rise / penalty, change, over[near].astype(np.float32))
            if pair is None:
                break
            over += (self.effects[pair] - self.effects[rows[self.owner[pair]]]).sum(axis=0)
            rows[self.owner[pair]] = pair
            has_gained = True
        picks[self.members] = (rows - self.starts)[:-1]
        return has_gained

    def _best_pair(self, rise: Array, change: Array, over: Array) -> Indices | None:
        """Return the rows of two groups that gain most, if any gain. One may be no change.

        `rise` is in units of the penalty. Pairs are tried in the order of a bound: what they would
        gain if easing a limit that is missed went on paying past zero.
        """
        can_bind = over + 2 * change.max(axis=0) > 0
        change = change[:, can_bind]
        over = over[can_bind]
        is_missed = over > 0
        fine = float(over[is_missed].sum())
        hope = rise + change[:, is_missed].sum(axis=1)
        # No partner can ease a limit by more than the best of all rows does.
        unavoidable = np.maximum(over + change + change.min(axis=0), 0)
        elsewhere = unavoidable[:, ~is_missed].sum(axis=1)
        bound = np.maximum(hope[:, None] + hope, rise[:, None] + rise - fine)
        bound += np.maximum(elsewhere[:, None], elsewhere)
        first, second = np.nonzero(self.is_pair & (bound < -_LEAST_GAIN))
        bounds = bound[first, second]
        best = None
        to_beat = -_LEAST_GAIN
        hopeful = least(bounds, _MOST_TRIED)
        order = hopeful[np.argsort(bounds[hopeful], kind="stable")]
        for batch in np.split(order, [_FIRST_TRIED]):
            tried = batch[bounds[batch] < to_beat]
            after = (change + over)[first[tried]] + change[second[tried]]
            excess = np.maximum(after, 0, out=after).sum(axis=1)
            totals = rise[first[tried]] + rise[second[tried]] + excess - fine
            if totals.min(initial=0.0) < to_beat:
                to_beat = totals.min()
                winner = tried[totals.argmin()]
                best = np.array([first[winner], second[winner]])
        return best
