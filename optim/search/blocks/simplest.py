"""The best design by blocks near a given one, within the building constraints that members share.

The palettes are chosen while the counts may still change. The design is then settled within them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.metal import FewPlates
from hullproof.optim.building.reserve import usable_shares
from hullproof.optim.building.terms import Offer, SharedConstraint
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.search.blocks.offers import plate_offers, profile_offers
from hullproof.optim.search.blocks.search import BlockTables, settle
from hullproof.optim.search.blocks.sizing import Tabler, table_here
from hullproof.optim.search.blocks.surroundings import BlockSurroundings
from hullproof.optim.search.explorer import shortfall
from hullproof.optim.search.palettes import Found, Palettes, PaletteSearch
from hullproof.optim.space.objective import Objective
from hullproof.optim.space.space import Space

_CURABLE = 0.02  # an excess in the tables, which settling is expected to remove


@dataclass(frozen=True, eq=False)
class BlockPalettes(PaletteSearch[float]):
    """The workings of each design are its shortfall. With `settles`, that is a fresh check's."""

    around: BlockSurroundings
    objective: Objective
    move_limit: float
    settles: bool = False
    attempts: int = 1
    tabler: Tabler = table_here
    _tables: dict[Palettes, BlockTables] = field(init=False, default_factory=dict)

    @property
    def space(self) -> Space:
        return self.around.space.with_objective(self.objective)

    def _tables_within(self, palettes: Palettes) -> BlockTables:
        if palettes not in self._tables:
            around = replace(self.around, palettes=palettes)
            wider = self._tables.get(palettes[:-1])
            self._tables[palettes] = BlockTables(
                around, self.move_limit, wider=wider, tabler=self.tabler
            )
        return self._tables[palettes]

    def within(self, palettes: Palettes) -> Found[float]:
        if self.settles:
            around = replace(self.around, palettes=palettes)
            layout = settle(around, around.design, self.objective, self.tabler)
            return Found(layout, palettes, shortfall(around.space, layout))
        tables = self._tables_within(palettes)
        _, choice, selection = tables.chosen(self.objective)
        excess = choice.whole_excess(selection)
        return Found(tables.best(self.objective), palettes, excess)

    def offers(
        self, shared: SharedConstraint, palettes: Palettes, near: Found[float]
    ) -> dict[str, Offer]:
        if isinstance(shared, FewPlates):
            return plate_offers(self._tables_within(palettes), self.objective, shared.labeller)
        around = replace(self.around, design=near.layout, palettes=palettes)
        return profile_offers(around, self.objective, shared.labeller)

    def falls_short(self, found: Found[float], without: Found[float]) -> float:
        beyond = found.workings - without.workings
        return beyond if beyond > (0.0 if self.settles else _CURABLE) else 0.0

    def best(self) -> Found[float]:
        """Return the best design, sized in its true surroundings."""
        around = self.around
        palettes: Palettes = ()
        if self.move_limit > 1 or around.space.building.shared:
            rough = self.narrowed(self.within(()))
            around = replace(around, design=rough.layout)
            palettes = rough.palettes
        settling = replace(self, around=around, move_limit=1.0, settles=True)
        return settling.narrowed(settling.within(palettes))


def offers_by_blocks(
    space: Space, layout: Layout, demands: StressDemands | None = None
) -> Callable[[SharedConstraint], dict[str, Offer]]:
    """Return what gives the offers of a compartment's design, for any constraint of its hull."""
    around = BlockSurroundings(space, layout)
    if demands:
        usable = demands.within(usable_shares(space.case))
        around = replace(BlockSurroundings.under(space, usable, None), design=layout)
    search = BlockPalettes(around, space.objective, 1.0)
    return partial(search.offers, palettes=(), near=Found(layout, (), 0.0))


def resize_blocks(
    space: Space,
    rules: RuleSet,
    demands: StressDemands,
    *,
    move_limit: float,
    grow_only: bool = False,
    tabler: Tabler = table_here,
) -> Layout:
    """Return the best design near the analysed one. With `grow_only`, no member shrinks.

    `move_limit` is the factor by which a spacing may change.
    """
    least = demands.layout if grow_only else None
    demands = demands.within(usable_shares(space.case))
    around = BlockSurroundings.under(replace(space, rules=rules), demands, least)
    return BlockPalettes(around, space.objective, move_limit, tabler=tabler).best().layout
