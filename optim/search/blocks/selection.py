"""One option from each block, such that the hull girder that they make is strong enough for each.

If each block's own best will do, that is the optimum. Otherwise the search starts from a ladder of
assumed inertias. It mends each start by the swaps that gain most for their price, and then sheds
what it can by single and double swaps.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.girder import neutral_axis_and_inertia
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.search.pareto import non_dominated

# The last axis of an option's totals.
MASS = 0
COST = 1
MEASURES = slice(0, 2)  # both of those
MASS_MOMENT = 2  # mass times height
AREA = 3
SUMS = slice(3, 7)  # those of `cases.hull.girder`, which begin with the area
TOTALS = 7

MET = 1e-9  # an excess no greater than this is none

_PENALTY = 10.0  # a block that fails by 1 % counts as this many per cent of the whole
_LARGER_KEPT = 40  # of a block's options that only add area, spread over their range
_LIGHTER_TRIED = 40  # swaps that are forced, each to be mended elsewhere
_LADDER = (0.8, 3)  # of the inertias that are assumed, over that of the cheapest selection
_RUNGS = 6
_THOROUGH_RUNGS = 16
_RUNG_PENALTY = 1e3  # on the price, for each share by which an option needs more than a rung
_TINY = 1e-9  # keeps a divisor above zero


@dataclass(frozen=True, eq=False, kw_only=True)
class BlockOptions:
    """The ways to build one block.

    Attributes:
        totals: (options, TOTALS) what each adds to the whole.
        least_inertia: of the hull girder, that each needs about the neutral axis that is assumed.
        excess: how far each one's worst utilisation of its own is above 1.
        heights: the lowest and the highest z of the block.
    """

    totals: Array
    least_inertia: Array
    excess: Array
    heights: Extent

    @classmethod
    def joined(cls, parts: Sequence["BlockOptions"]) -> "BlockOptions":
        return cls(
            totals=np.concatenate([part.totals for part in parts]),
            least_inertia=np.concatenate([part.least_inertia for part in parts]),
            excess=np.concatenate([part.excess for part in parts]),
            heights=parts[0].heights,
        )


@dataclass(frozen=True, kw_only=True)
class GirderLimits:
    """What is asked of the whole.

    Attributes:
        neutral_axis: that which the blocks' options assume.
        moduli: heights, each with its least section modulus.
        gravity: the range of the centre of gravity's height.
    """

    neutral_axis: float
    hogging: float
    sagging: float
    moduli: tuple[tuple[float, float], ...]
    inertia: float = 0.0
    gravity: Extent = (-np.inf, np.inf)

    def _compression(self, heights: Array, neutral_axis: Array) -> Array:
        """Return moment times lever at each block's more compressed end."""
        lowest, highest = heights.T
        sagging = self.sagging * (highest - neutral_axis)
        hogging = self.hogging * (neutral_axis - lowest)
        return np.maximum(np.maximum(sagging, hogging), _TINY)

    def excess(self, totals: Array, least_inertias: Array, heights: Array) -> Array:
        """Return (...,) the sum of all shortfalls, as shares.

        `totals` are (..., TOTALS), `least_inertias` (..., blocks) and `heights` (blocks, 2).
        """
        neutral_axis, inertia = neutral_axis_and_inertia(totals[..., None, SUMS])
        assumed = self._compression(heights, np.array(self.neutral_axis))
        for_blocks = least_inertias * self._compression(heights, neutral_axis) / assumed
        z, modulus = np.reshape(self.moduli, (-1, 2)).T
        for_moduli = modulus * np.abs(z - neutral_axis)
        by_rule = np.full(neutral_axis.shape, self.inertia)
        asked = np.concatenate([for_blocks, for_moduli, by_rule], axis=-1)
        centre = totals[..., MASS_MOMENT] / totals[..., MASS]
        low, high = self.gravity
        outside = np.maximum(np.maximum(low - centre, centre - high), 0.0) / np.ptp(heights)
        return np.maximum(asked / inertia - 1, 0.0).sum(axis=-1) + outside


def _worthwhile(options: BlockOptions, weights: Array) -> Indices:
    """Return, of the options that fail least, the cheapest for their need, area or cost."""
    sound = np.flatnonzero(options.excess <= options.excess.min() + MET)
    totals = options.totals[sound]
    price = totals[:, MEASURES] @ weights
    by_area = non_dominated(price, -totals[:, AREA])
    spread = np.geomspace(1, len(by_area), _LARGER_KEPT).astype(int) - 1
    by_need = non_dominated(price, options.least_inertia[sound])
    by_cost = non_dominated(totals[:, MASS], totals[:, COST])
    return sound[np.unique(np.concatenate([by_need, by_area[spread], by_cost]))]


def _penalised(price: float, excess: float) -> float:
    """Return a price that is doubled by any failure, and raised further by its size."""
    return float(price * ((2 if excess > MET else 1) + _PENALTY * excess))


class BlockChoice:
    """The worthwhile options of all blocks in one table. A *selection* has each block's row in it.

    Attributes:
        block: of each row.
        starts: the first row of each block.
        price: of each row, by the weights of mass and cost.
    """

    def __init__(
        self, blocks: Sequence[BlockOptions], limits: GirderLimits, weights: Array
    ) -> None:
        kept = [(block, _worthwhile(block, weights)) for block in blocks]
        self.limits = limits
        self.block = np.repeat(np.arange(len(blocks)), [len(rows) for _, rows in kept])
        self.starts = np.searchsorted(self.block, np.arange(len(blocks)))
        self.totals = np.concatenate([block.totals[rows] for block, rows in kept])
        self.least_inertia = np.concatenate([block.least_inertia[rows] for block, rows in kept])
        self.heights = np.array([block.heights for block in blocks])
        self.price = self.totals[:, MEASURES] @ weights
        self._places = np.concatenate([rows for _, rows in kept])
        self._local_excess = float(sum(block.excess.min() for block in blocks))

    def options_of(self, selection: Indices) -> list[int]:
        """Return each block's option, by its place in the table that was given."""
        return self._places[selection].tolist()

    def excess(self, selections: Indices) -> Array:
        """Return how far each of (..., blocks) selections falls short of the limits."""
        totals = self.totals[selections].sum(axis=-2)
        return self.limits.excess(totals, self.least_inertia[selections], self.heights)

    def merit(self, selection: Indices) -> float:
        """Return the price, raised by any failure."""
        return _penalised(self.price[selection].sum(), self.whole_excess(selection))

    def whole_excess(self, selection: Indices) -> float:
        """Return how far it falls short of the limits, and its blocks of their own."""
        return self._local_excess + float(self.excess(selection))

    def cheapest(self, price: Array) -> Indices:
        """Return the selection of each block's lowest price."""
        return np.lexsort((price, self.block))[self.starts]

    def best(self, *, thorough: bool) -> Indices:
        """Return the selection of the lowest merit that was found."""
        cheapest = self.cheapest(self.price)
        if self.excess(cheapest) <= MET:
            return cheapest
        _, inertia = neutral_axis_and_inertia(self.totals[cheapest, SUMS].sum(axis=0))
        starts = set()
        for rung in inertia * np.geomspace(*_LADDER, _THOROUGH_RUNGS if thorough else _RUNGS):
            beyond = np.maximum(self.least_inertia / rung - 1, 0)
            starts.add(tuple(self.cheapest(self.price * (1 + _RUNG_PENALTY * beyond))))
        best = min((self._settled(np.array(start)) for start in sorted(starts)), key=self.merit)
        return self._after_double_swaps(best) if thorough else best

    def _rises(self, selection: Indices) -> Array:
        """Return the change of price with each row in the place of its block's."""
        return self.price - self.price[selection[self.block]]

    def _excesses(self, selection: Indices, rows: Indices) -> Array:
        """Return the excess with each of these rows in the place of its block's."""
        totals = self.totals[rows]
        return self.excess_with(selection, self.block[rows], totals, self.least_inertia[rows])

    def excess_with(
        self, selection: Indices, blocks: Indices | int, totals: Array, least_inertia: Array
    ) -> Array:
        """Return the excess with each of these options in the place of its block's."""
        least_inertias = np.tile(self.least_inertia[selection], (len(totals), 1))
        least_inertias[np.arange(len(totals)), blocks] = least_inertia
        whole = self.totals[selection].sum(axis=0) + totals - self.totals[selection[blocks]]
        return self.limits.excess(whole, least_inertias, self.heights)

    def _swapped(self, selection: Indices, row: int | np.integer) -> Indices:
        swapped = selection.copy()
        swapped[self.block[row]] = row
        return swapped

    def _settled(self, selection: Indices, barred: int = -1) -> Indices:
        """Return it mended and then lightened by single swaps, none of them in the barred block."""
        is_open = self.block != barred
        while True:
            excess = self.excess(selection)
            rise = self._rises(selection)
            if excess > MET:
                rows = np.flatnonzero(is_open)
                after = self._excesses(selection, rows)
                mends = after < excess * (1 - 1e-6)
                gain = np.where(mends, (excess - after) / np.maximum(rise[rows], _TINY), 0.0)
            else:
                rows = np.flatnonzero(is_open & (rise < 0))
                gain = np.where(self._excesses(selection, rows) <= MET, -rise[rows], 0.0)
            if not gain.any():
                return selection
            selection = self._swapped(selection, rows[gain.argmax()])

    def _after_double_swaps(self, best: Indices) -> Indices:
        """Return it once no block can be made cheaper at less cost to the others.

        Where no selection passes, mending can undo what a swap gained, and lead round in a circle.
        """
        visited: list[Indices] = []
        while not any(np.array_equal(best, earlier) for earlier in visited):
            visited.append(best)
            rise = self._rises(best)
            cheaper = np.flatnonzero(rise < 0)
            nearest = cheaper[np.argsort(-rise[cheaper])][:_LIGHTER_TRIED]
            trials = (self._settled(self._swapped(best, row), self.block[row]) for row in nearest)
            trial = min(trials, key=self.merit, default=best)
            if self.merit(trial) >= self.merit(best):
                return best
            best = self._settled(trial)
        return min(visited, key=self.merit)
