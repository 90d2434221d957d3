"""One option from each block, such that the hull girder that they make together is strong enough for each.

If each block's own best will do, that is the optimum. Otherwise the search starts from a ladder of assumed inertias,
mends each start by the swaps that gain most for their price, and then sheds what it can by single and double swaps.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from hullproof.cases.hull.girder import neutral_axis_and_inertia
from hullproof.fem.arrays import Array, Indices

_MET = 1e-9
_PENALTY = 10.0  # a block that fails by 1 % counts as this many per cent of the whole
_KEPT = 40


@dataclass(frozen=True, eq=False, kw_only=True)
class Options:
    """The ways to build one block.

    Attributes:
        totals: (options, 7) mass, cost, mass times height, and the four sums of `cases.ship.girder`.
        need: (options,) the least inertia of the hull girder, for the neutral axis that `Girder` assumes.
        excess: (options,) how far its own worst utilisation is above 1.
        heights: the lowest and the highest z of the block.
    """

    totals: Array
    need: Array
    excess: Array
    heights: tuple[float, float]

    @classmethod
    def joined(cls, parts: Sequence["Options"]) -> "Options":
        arrays = (field.name for field in fields(cls) if field.name != "heights")
        return replace(
            parts[0],
            **{name: np.concatenate([getattr(part, name) for part in parts]) for name in arrays},  # type: ignore[arg-type]
        )


@dataclass(frozen=True, kw_only=True)
class Girder:
    """What is asked of the whole. `fibres` are heights and their least moduli; `gravity` bounds the centre's height."""

    neutral: float
    hogging: float
    sagging: float
    fibres: tuple[tuple[float, float], ...]
    inertia: float = 0.0
    gravity: tuple[float, float] = (-np.inf, np.inf)

    def _lever(self, heights: Array, neutral: Array) -> Array:
        bending = np.maximum(
            self.sagging * (heights[:, 1] - neutral), self.hogging * (neutral - heights[:, 0])
        )
        return np.maximum(bending, 1e-9)

    def excess(self, totals: Array, needs: Array, heights: Array) -> Array:
        """(...,) the sum of all shortfalls as shares, from `totals` (..., 7) and `needs` (..., blocks)."""
        neutral, inertia = (part[..., None] for part in neutral_axis_and_inertia(totals[..., 3:]))
        z, modulus = np.reshape(self.fibres, (-1, 2)).T
        shifted = (
            needs * self._lever(heights, neutral) / self._lever(heights, np.array(self.neutral))
        )
        asked = np.concatenate(
            [shifted, modulus * np.abs(z - neutral), self.inertia + 0 * neutral], axis=-1
        )
        centre, (low, high) = totals[..., 2] / totals[..., 0], self.gravity
        outside = np.maximum(np.maximum(low - centre, centre - high), 0.0) / np.ptp(heights)
        return np.maximum(asked / inertia - 1, 0.0).sum(axis=-1) + outside


def non_dominated(first: Array, second: Array) -> Indices:
    """Those than which no other is lower in both."""
    order = np.lexsort((second, first))
    return order[np.append(True, second[order][1:] < np.minimum.accumulate(second[order])[:-1])]


def worthwhile(options: Options, weights: Array) -> Indices:
    """The options that fail least, and among them the cheapest for their need, for their area or for their cost."""
    sound = np.flatnonzero(options.excess <= options.excess.min() + _MET)
    totals = options.totals[sound]
    price = totals[:, :2] @ weights
    larger = non_dominated(price, -totals[:, 3])
    spread = np.unique(np.geomspace(1, len(larger), _KEPT).astype(int) - 1)
    return sound[
        np.unique(
            [
                *non_dominated(price, options.need[sound]),
                *larger[spread],
                *non_dominated(totals[:, 0], totals[:, 1]),
            ]
        )
    ]


class Choice:
    """The worthwhile options of all blocks in one table. A selection has the row of each block's option."""

    def __init__(self, blocks: Sequence[Options], girder: Girder, weights: Array) -> None:
        self.girder, self.rows = girder, [worthwhile(block, weights) for block in blocks]
        self.block = np.repeat(np.arange(len(blocks)), [len(rows) for rows in self.rows])
        self.starts = np.searchsorted(self.block, np.arange(len(blocks)))
        kept = list(zip(blocks, self.rows, strict=True))
        self.totals = np.concatenate([block.totals[rows] for block, rows in kept])
        self.need = np.concatenate([block.need[rows] for block, rows in kept])
        self.heights, self.price = (
            np.array([block.heights for block in blocks]),
            self.totals[:, :2] @ weights,
        )
        self.own_excess = float(sum(block.excess.min() for block in blocks))

    def options_of(self, selection: Indices) -> list[int]:
        """Each block's option, by its place in the table that was given."""
        return np.concatenate(self.rows)[selection].tolist()

    def excess(self, selections: Indices) -> Array:
        return self.girder.excess(
            self.totals[selections].sum(axis=-2), self.need[selections], self.heights
        )

    def merit(self, selection: Indices) -> float:
        """The price, raised by any failure."""
        excess = self.own_excess + float(self.excess(selection))
        return float(self.price[selection].sum() * (1 + (excess > _MET) + _PENALTY * excess))

    @property
    def bound(self) -> float:
        """No selection has a lower merit."""
        return float(
            self.price[self.cheapest(self.price)].sum()
            * (1 + (self.own_excess > _MET) + _PENALTY * self.own_excess)
        )

    def cheapest(self, price: Array) -> Indices:
        return np.lexsort((price, self.block))[self.starts]

    def _swaps(self, selection: Indices) -> tuple[Array, Array]:
        """The change of price, and the excess, with each option in the place of its block's."""
        needs = np.tile(self.need[selection], (len(self.block), 1))
        needs[np.arange(len(needs)), self.block] = self.need
        totals = (
            self.totals[selection].sum(axis=0) + self.totals - self.totals[selection[self.block]]
        )
        return self.price - self.price[selection[self.block]], self.girder.excess(
            totals, needs, self.heights
        )

    def _with(self, selection: Indices, row: int | np.integer) -> Indices:
        return np.where(np.arange(len(selection)) == self.block[row], row, selection)

    def _settled(self, selection: Indices, barred: int = -1) -> Indices:
        """Mended and then lightened by single swaps, none of them in the barred block."""
        while True:
            excess, (rise, after) = self.excess(selection), self._swaps(selection)
            if excess > _MET:
                worth = np.where(
                    after < excess * (1 - 1e-6), (excess - after) / np.maximum(rise, 1e-9), 0.0
                )
            else:
                worth = np.where(after <= _MET, -rise, 0.0)
            worth[self.block == barred] = 0.0
            if worth.max() <= 0:
                return selection
            selection = self._with(selection, worth.argmax())

    def best(self, *, thorough: bool) -> Indices:
        free = self.cheapest(self.price)
        if self.excess(free) <= _MET:
            return free
        inertia = neutral_axis_and_inertia(self.totals[free, 3:].sum(axis=0))[1]
        ladder = inertia * np.geomspace(0.8, 3, 16 if thorough else 6)
        starts = {
            tuple(self.cheapest(self.price * (1 + 1e3 * np.maximum(self.need / rung - 1, 0))))
            for rung in ladder
        }
        best = min((self._settled(np.array(start)) for start in sorted(starts)), key=self.merit)
        while thorough:
            rise = self._swaps(best)[0]
            lighter = np.flatnonzero(rise < 0)
            trials = (
                self._settled(self._with(best, row), self.block[row])
                for row in lighter[np.argsort(-rise[lighter])][:_KEPT]
            )
            found = min(trials, key=self.merit, default=best)
            if self.merit(found) >= self.merit(best):
                break
            best = self._settled(found)
        return best
