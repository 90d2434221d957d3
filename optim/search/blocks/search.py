"""The best design by blocks near a given one, by the rules alone or under an analysis's demands.

For given frames, every block's options are tabled and one of each is chosen. The frames are changed
a family at a time. Other frames first get a glance, with about the longitudinals of the best so
far. As a block is tabled with a guess at its surroundings, the design is then sized again until the
guess is true.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Connections
from hullproof.cases.materials.scantlings import Scantling
from hullproof.fem.arrays import Indices
from hullproof.optim.search.blocks.brackets import with_brackets
from hullproof.optim.search.blocks.selection import MET, BlockChoice, BlockOptions, GirderLimits
from hullproof.optim.search.blocks.sizing import Order, SizedBlock, Tabler, table_here
from hullproof.optim.search.blocks.surroundings import BlockSurroundings
from hullproof.optim.search.explorer import shortfall
from hullproof.optim.space.blocks import Arrangement, Block
from hullproof.optim.space.framing import Bays
from hullproof.optim.space.objective import Objective

_Chosen = tuple[Bays, BlockChoice, Indices]

_MOST_SETTLINGS = 6
_FIRST_MARGIN = 0.004  # on the hull girder, for a design that still fails; it doubles each time
_GRAVITY_MARGIN = 1e3  # mm off each end of the centre of gravity's range, for a margin of 100 %
# The share of a merit that longitudinals which a glance leaves out may save. A palette that costs
# the best frames no more than this is taken to cost others as much, as it was chosen for the best.
_DOUBT = 0.015


class _Pick(NamedTuple):
    """A block's arrangement, by its number and as it was sized, and the option taken in that."""

    arrangement: int
    sized: SizedBlock
    option: int


class _Weighed(NamedTuple):
    """The merit of some frames. Those that were tabled in full have their best selection's rest."""

    merit: float
    excess: float = 0.0
    arrangements: tuple[int, ...] = ()


def _distance(one: Bays, other: Bays) -> float:
    return float(np.abs(np.log(np.divide(one, other))).sum())


def _girder_limits(around: BlockSurroundings, margin: float) -> GirderLimits:
    """Return what the rules and any analysis ask of the whole, with a factor on it."""
    demand = around.hull_girder.demand(around.design, around.sizes)
    moduli: list[tuple[float, float]] = list(demand.moduli)
    if around.demands:
        analysed = around.hull_girder.sizes(around.demands.analysed)
        neutral_axis = float(analysed["neutral_axis"][0])
        inertia = float(analysed["inertia"][0])
        for z, used in around.demands.hull_girder:
            moduli.append((z, used * inertia / abs(z - neutral_axis)))
    low, high = around.space.gravity
    inset = _GRAVITY_MARGIN * (margin - 1)
    return GirderLimits(
        neutral_axis=around.neutral_axis,
        hogging=demand.hogging,
        sagging=demand.sagging,
        moduli=tuple((z, margin * modulus) for z, modulus in moduli),
        inertia=margin * demand.inertia,
        gravity=(low + inset, high - inset),
    )


def _frames_that_matter(layout: Layout, block: Block) -> list[int]:
    """Return the counts of frames on which a block's options depend.

    A panel's depend on its own alone. Those of floors and of the bulkhead depend on none.
    """
    frames = layout.of_kind("frames")
    if block.panels:
        return [group.count for group in frames if group.panel in block.panels]
    group = layout[block.first_group]
    if group.of_bulkhead or group.kind == "floors":
        return []
    return [group.count for group in frames]


class BlockTables:
    """The options of every block round one design.

    `move_limit` is the factor by which a spacing may change, and `margin` is a factor on what the
    hull girder must give. `wider` are the same tables with more to choose from, so frames that are
    poor there need not be tabled here.
    """

    def __init__(
        self,
        around: BlockSurroundings,
        move_limit: float,
        margin: float = 1.0,
        wider: "BlockTables | None" = None,
        tabler: Tabler = table_here,
    ) -> None:
        self.around = around
        self.move_limit = move_limit
        self.margin = margin
        self._wider = wider
        self._tabler = tabler
        self._blocks = around.blocks
        self._limits = _girder_limits(around, margin)
        self._framed: dict[Bays, Layout] = {}
        self._sized: dict[tuple[object, ...], dict[int, SizedBlock]] = {}
        self._tried: dict[Objective, dict[Bays, float]] = {}
        self._chosen: dict[Objective, _Chosen] = {}

    def _with_frames(self, bays: Bays) -> Layout:
        if bays not in self._framed:
            counts = self._blocks.framing.counts(bays)
            self._framed[bays] = self.around.carrying_as_in_file.with_counts(counts)
        return self._framed[bays]

    def _known(self, block: Block, bays: Bays) -> dict[int, SizedBlock]:
        """Return a block in those arrangements that have been tabled, by their numbers."""
        frames = _frames_that_matter(self._with_frames(bays), block)
        return self._sized.setdefault((block, *frames), {})

    def _wanted(self, block: Block, bays: Bays, near: int | None) -> dict[int, Arrangement]:
        """Return a block's arrangements by number: all, or those beside `near` and the first."""
        every = self._blocks.arrangements(block, self._with_frames(bays), self.move_limit)
        return {
            number: arrangement
            for number, arrangement in enumerate(every)
            if near is None or number == 0 or abs(number - near) <= 1
        }

    def _table(self, bays: Bays, wanted: Mapping[Block, dict[int, Arrangement]]) -> None:
        """Table those that are new, the longest order first."""
        new = {}
        for block, arrangements in wanted.items():
            if numbers := sorted(arrangements.keys() - self._known(block, bays).keys()):
                new[block] = numbers
        blocks = sorted(new, key=lambda block: -len(new[block]))
        frames = self._blocks.framing.counts(bays)
        orders = [Order(b, frames, [wanted[b][number] for number in new[b]]) for b in blocks]
        for block, sizings in zip(blocks, self._tabler(self.around, orders), strict=True):
            self._known(block, bays).update(zip(new[block], sizings, strict=True))

    def sizings(self, block: Block, bays: Bays) -> list[SizedBlock]:
        """Return a block in each arrangement of its longitudinals, once `choice` has tabled all."""
        known = self._known(block, bays)
        return [known[number] for number in self._wanted(block, bays, None)]

    def choice(self, bays: Bays, objective: Objective, near: Sequence[int] = ()) -> BlockChoice:
        """Return the options of all blocks between these frames. `near` is that of each block."""
        pairs = zip_longest(self._blocks.all, near)
        wanted = {block: self._wanted(block, bays, number) for block, number in pairs}
        self._table(bays, wanted)
        blocks = []
        for block, numbers in wanted.items():
            known = self._known(block, bays)
            sizings = [known[number] for number in numbers]
            options = BlockOptions.joined([sized.options for sized in sizings])
            blocks.append(replace(options, least_inertia=self.margin * options.least_inertia))
        the_rest = BlockOptions(
            totals=self.around.totaller.outside_blocks(self._with_frames(bays)),
            least_inertia=np.zeros(1),
            excess=np.zeros(1),
            heights=(self.around.neutral_axis, self.around.neutral_axis),
        )
        return BlockChoice([*blocks, the_rest], self._limits, objective.weights)

    def _picks(self, bays: Bays, choice: BlockChoice, selection: Indices) -> Iterator[_Pick]:
        """Yield what a selection takes in each block."""
        for block, option in zip(self._blocks.all, choice.options_of(selection), strict=False):
            sizings = self.sizings(block, bays)
            starts = np.cumsum([0, *(len(sized.picks) for sized in sizings)])
            number = int(np.searchsorted(starts, option, side="right")) - 1
            yield _Pick(number, sizings[number], option - starts[number])

    def design(self, bays: Bays, choice: BlockChoice, selection: Indices) -> Layout:
        """Return the design that a selection stands for."""
        counts = self._blocks.framing.counts(bays)
        scantlings: dict[str, Scantling] = {}
        connections: dict[str, Connections] = {}
        for _, sized, option in self._picks(bays, choice, selection):
            counts |= sized.counts
            scantlings |= sized.scantlings(option)
            connections |= sized.connections(option)
        layout = self.around.design.with_counts(counts).with_scantlings(scantlings)
        if self.around.inserts:
            layout = self.around.inserts.on(layout)
        layout = self.around.space.inserts.on(layout)
        return self.around.new_connections().on(with_brackets(self.around, layout), connections)

    def _weighed(self, bays: Bays, objective: Objective, leader: _Weighed | None) -> _Weighed:
        """Return how good these frames are. They are tabled in full if they may beat the leader."""
        if leader:
            glance = self.choice(bays, objective, leader.arrangements)
            selection = glance.best(thorough=False)
            hoped = (1 - _DOUBT) * glance.merit(selection)
            if hoped > leader.merit and glance.whole_excess(selection) <= leader.excess + MET:
                return _Weighed(hoped)
        choice = self.choice(bays, objective)
        selection = choice.best(thorough=False)
        arrangements = tuple(pick.arrangement for pick in self._picks(bays, choice, selection))
        return _Weighed(choice.merit(selection), choice.whole_excess(selection), arrangements)

    def _merits(self, objective: Objective) -> dict[Bays, float]:
        """Return the merit of all bays that are tried, until no neighbour of the best is new."""
        if objective in self._tried:
            return self._tried[objective]
        framing = self._blocks.framing
        at_best = self._wider._merits(objective) if self._wider else {}
        best = min(at_best, key=at_best.__getitem__, default=framing.bays_of(self.around.design))
        leader = None
        merits: dict[Bays, float] = {}
        while fresh := [b for b in framing.neighbours(best, self.move_limit) if b not in merits]:
            for bays in sorted(fresh, key=partial(_distance, best)):
                if leader and at_best.get(bays, 0.0) > (1 - _DOUBT) * leader.merit:
                    merits[bays] = max(at_best[bays], leader.merit)
                    continue
                weighed = self._weighed(bays, objective, leader)
                merits[bays] = weighed.merit
                if leader is None or weighed.merit < leader.merit:
                    leader = weighed
            best = min(merits, key=merits.__getitem__)
        self._tried[objective] = merits
        return merits

    def best_frames(self, objective: Objective) -> Bays:
        """Return the bays than which no neighbour is better."""
        if self.move_limit == 1:
            return self._blocks.framing.bays_of(self.around.design)
        merits = self._merits(objective)
        return min(merits, key=merits.__getitem__)

    def chosen(self, objective: Objective) -> _Chosen:
        """Return the best bays, the options between them, and the best selection of those."""
        if objective not in self._chosen:
            bays = self.best_frames(objective)
            choice = self.choice(bays, objective)
            self._chosen[objective] = (bays, choice, choice.best(thorough=self.move_limit == 1))
        return self._chosen[objective]

    def best(self, objective: Objective) -> Layout:
        return self.design(*self.chosen(objective))


def settle(
    around: BlockSurroundings, layout: Layout, objective: Objective, tabler: Tabler = table_here
) -> Layout:
    """Return a design sized in its true surroundings: the best that passes, or else the nearest."""
    ranks: dict[Layout, tuple[float, float]] = {}
    margin = 1.0
    for step in range(_MOST_SETTLINGS):
        tables = BlockTables(replace(around, design=layout), 1, margin, tabler=tabler)
        layout = tables.best(objective)
        if layout not in ranks:
            ranks[layout] = (shortfall(around.space, layout), objective(layout))
        fails, _ = ranks[layout]
        if not fails and (step or around.demands):
            break
        if fails and step:
            margin *= 1 + _FIRST_MARGIN * 2**step
    return min(ranks, key=ranks.__getitem__)
