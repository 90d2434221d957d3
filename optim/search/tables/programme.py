"""The integer programme of one step: a row for each group, whose effects add up within limits.

Its linear relaxation, solved by pricing all rows in arrays, leaves a few for each group. These are
then combined by `exchanges`. A limit may be missed, at a penalty.

In a long hull a group bears on few of the limits. Each keeps only its effects on those, so the
work grows in step with the number of groups.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, linprog

from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.search.tables.exchanges import GroupRows, exchanged, least

_MOST_PRICINGS = 30
_NEW_COLUMNS = 5  # of each group, that each pricing adds to the relaxation
_PRICING_GAP = 1e-3  # the share of the objective within which the relaxation is solved
_MOST_BY_SIMPLEX = 40  # groups; with more, the interior-point method is quicker
_LEAST_SHARE = 1e-6  # of a row, for it to count in a mix
_LEAST_EFFECT = 1e-4  # on a limit, of a group that bears on it
_FINALISTS = 12  # of each group by price, and as many again by how well they fit the others
_FIT_PENALTY = 0.1  # the share of the penalty by which that fit is judged
_CURE_PENALTY = 0.005  # and a miss that other groups can make up


class _Piece(NamedTuple):
    """A group's rows, with their effects on those `limits` alone that it bears on."""

    values: Array
    effects: Array
    limits: Indices

    def taken(self, rows: Indices) -> "_Piece":
        return _Piece(self.values[rows], self.effects[rows], self.limits)


class _Mix(NamedTuple):
    """A group in the relaxation: its rows and their shares, and the price of every row."""

    rows: Indices
    shares: Array
    prices: Array


class Programme:
    """The choice of a row for each group, such that the effects sum to no more than `room`."""

    def __init__(self, groups: Sequence[GroupRows], room: Array, penalty: float) -> None:
        highest = [group.effects.max(axis=0) for group in groups]
        can_bind = sum(highest) > room
        self._groups = groups
        self._room = room
        self._penalty = penalty
        self._pieces = []
        for group, most in zip(groups, highest, strict=True):
            reach = np.maximum(most, -group.effects.min(axis=0))
            limits = np.flatnonzero(can_bind & (reach > _LEAST_EFFECT))
            self._pieces.append(_Piece(group.values, group.effects[:, limits], limits))

    def best_rows(self) -> list[int]:
        """Return each group's row in the choice of least value that was found."""
        finalists = []
        starts = []
        excesses = self._excesses(self._used)
        for piece, mix, excess in zip(self._pieces, self._mixes, excesses, strict=True):
            fit = piece.values + _FIT_PENALTY * self._penalty * excess
            chosen = [least(mix.prices, _FINALISTS), least(fit, _FINALISTS), mix.rows]
            finalists.append(np.unique(np.concatenate(chosen)))
            starts.append(int(finalists[-1].searchsorted(mix.rows[mix.shares.argmax()])))
        groups = [group.taken(rows) for group, rows in zip(self._groups, finalists, strict=True)]
        picks = exchanged(groups, starts, self._room, self._penalty)
        return [int(rows[pick]) for rows, pick in zip(finalists, picks, strict=True)]

    def regrets(self) -> list[Array]:
        """Return what each row of each group would cost the whole, but for a constant.

        That is its price, a little for each limit that it would miss beside the others, and much
        for what they could not make up.
        """
        lowest = [piece.effects.min(axis=0) for piece in self._pieces]
        beyond_help = self._excesses(lowest)
        curable = self._excesses(self._used)
        return [
            mix.prices + self._penalty * (_CURE_PENALTY * mild + _FIT_PENALTY * stiff)
            for mix, mild, stiff in zip(self._mixes, curable, beyond_help, strict=True)
        ]

    @cached_property
    def _used(self) -> list[Array]:
        """The effects of each group's mix."""
        pairs = zip(self._pieces, self._mixes, strict=True)
        return [mix.shares @ piece.effects[mix.rows] for piece, mix in pairs]

    def _excesses(self, used: Sequence[Array]) -> list[Array]:
        """Return how far each group's rows miss the limits, when the others have these effects."""
        over = -self._room
        for piece, by_group in zip(self._pieces, used, strict=True):
            over[piece.limits] += by_group
        excesses = []
        for piece, by_group in zip(self._pieces, used, strict=True):
            after = piece.effects + (over[piece.limits] - by_group)
            excesses.append(np.maximum(after, 0, out=after).sum(axis=1))
        return excesses

    @cached_property
    def _mixes(self) -> list[_Mix]:
        """The best mix of each group's rows, found by generating columns."""
        columns = []
        for piece in self._pieces:
            least_change = np.abs(piece.effects).sum(axis=1).argmin()
            columns.append(np.unique([least_change, 0, len(piece.values) - 1]))
        for _ in range(_MOST_PRICINGS):
            solved, duals = self._mixed(columns)
            all_shares = np.split(solved.x, np.cumsum([len(rows) for rows in columns]))
            mixes = []
            for piece, rows, shares in zip(self._pieces, columns, all_shares, strict=False):
                is_used = shares > _LEAST_SHARE
                prices = piece.values - piece.effects @ duals[piece.limits]
                mixes.append(_Mix(rows[is_used], shares[is_used], prices))
            bound = sum(mix.prices.min() for mix in mixes) + self._room @ duals
            if solved.fun - bound < _PRICING_GAP * solved.fun:
                break
            cheapest = (least(mix.prices, _NEW_COLUMNS) for mix in mixes)
            columns = list(map(np.union1d, columns, cheapest))
        return mixes

    def _mixed(self, columns: Sequence[Indices]) -> tuple[OptimizeResult, Array]:
        """Return the linear programme's solution, and the dual of every limit.

        Its unknowns are these rows' shares, and then the excess of each limit that they can reach.
        """
        pieces = [piece.taken(rows) for piece, rows in zip(self._pieces, columns, strict=True)]
        most = np.zeros(len(self._room))
        for piece in pieces:
            most[piece.limits] += piece.effects.max(axis=0)
        reached = np.flatnonzero(most > self._room)
        owner = np.repeat(np.arange(len(pieces)), [len(rows) for rows in columns])
        shape = (len(pieces), len(owner) + len(reached))
        solved = linprog(
            np.concatenate([*(p.values for p in pieces), np.full(len(reached), self._penalty)]),
            A_ub=_limit_matrix(pieces, most > self._room),
            b_ub=self._room[reached],
            A_eq=sparse.coo_array((np.ones(len(owner)), (owner, np.arange(len(owner)))), shape),
            b_eq=np.ones(len(pieces)),
            method="highs-ipm" if len(pieces) > _MOST_BY_SIMPLEX else "highs-ds",
            options={"presolve": False},
        )
        duals = np.zeros(len(self._room))
        duals[reached] = solved.ineqlin.marginals
        return solved, duals


def _limit_matrix(pieces: Sequence[_Piece], is_reached: Mask) -> sparse.coo_array:
    """Return (limits that are reached, unknowns) each row's effects, and then each excess's."""
    effects = np.concatenate([piece.effects.ravel() for piece in pieces])
    limits = np.concatenate([np.tile(piece.limits, len(piece.values)) for piece in pieces])
    lengths = np.repeat([len(p.limits) for p in pieces], [len(p.values) for p in pieces])
    unknowns = np.repeat(np.arange(len(lengths)), lengths)
    kept = is_reached[limits]
    reached = np.arange(is_reached.sum())
    values = np.append(effects[kept], -np.ones(len(reached)))
    rows = np.append((np.cumsum(is_reached) - 1)[limits[kept]], reached)
    columns = np.append(unknowns[kept], len(lengths) + reached)
    return sparse.coo_array((values, (rows, columns)), (len(reached), len(lengths) + len(reached)))
