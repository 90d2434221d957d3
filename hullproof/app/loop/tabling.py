"""The search by blocks under an analysis's demands, with its blocks tabled in the loop's pool.

The search itself stays in this process. A worker builds the same surroundings from a *parcel*.
"""

import pickle
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import lru_cache

from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.workers import is_parallel
from hullproof.optim.search.blocks.sizing import Order, SizedBlock, Tabler, table_here, tabled
from hullproof.optim.search.blocks.surroundings import BlockSurroundings


def tabler(problem: SizingProblem, pool: Executor | None) -> Tabler:
    """Return what tables this problem's blocks: the pool, if it has processes of its own."""
    return _InPool(problem, pool) if pool and is_parallel(pool) else table_here


def get_ready(problem: SizingProblem) -> None:
    """Build the problem's space, as a task for a worker that will soon table its blocks."""
    _ = problem.space


@dataclass(frozen=True, eq=False)
class _InPool:
    problem: SizingProblem
    pool: Executor
    _parcels: dict[BlockSurroundings, bytes] = field(default_factory=dict)

    def __call__(
        self, around: BlockSurroundings, orders: Sequence[Order]
    ) -> list[list[SizedBlock]]:
        if around not in self._parcels:
            parts = (self.problem, around.stresses, around.least, around.design, around.palettes)
            self._parcels[around] = pickle.dumps(parts)
        tasks = [self.pool.submit(_table, self._parcels[around], order) for order in orders]
        return [task.result() for task in tasks]


def _table(parcel: bytes, order: Order) -> list[SizedBlock]:
    return tabled(_unpacked(parcel), order)


@lru_cache(maxsize=1)
def _unpacked(parcel: bytes) -> BlockSurroundings:
    problem, stresses, least, design, palettes = pickle.loads(parcel)
    around = BlockSurroundings.under(replace(problem.space, rules=problem.rules), stresses, least)
    return replace(around, design=design, palettes=palettes)
