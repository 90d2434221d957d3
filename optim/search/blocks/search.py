"""The best design by blocks near a given one, by the rules alone or under an analysis's demands.

For given frames, every block's options are tabled and one of each is chosen. The frames are changed
a family at a time. As a block is tabled with a guess at its surroundings, the design is then sized
again until the guess is true.
"""

from dataclasses import replace
from math import inf

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Connections
from hullproof.cases.materials.scantlings import Scantling
from hullproof.fem.arrays import Indices
from hullproof.optim.search.blocks.brackets import with_brackets
from hullproof.optim.search.blocks.selection import BlockChoice, BlockOptions, GirderLimits
from hullproof.optim.search.blocks.sizing import SizedBlock, sized_block
from hullproof.optim.search.blocks.surroundings import Surroundings
from hullproof.optim.search.explorer import shortfall
from hullproof.optim.space.blocks import Block
from hullproof.optim.space.framing import Bays
from hullproof.optim.space.objective import Objective, gravity_range

_Chosen = tuple[Bays, BlockChoice, Indices]

_MOST_SETTLINGS = 6
_FIRST_MARGIN = 0.004  # on the hull girder, for a design that still fails; it doubles each time
_GRAVITY_MARGIN = 1e3  # mm off each end of the centre of gravity's range, for a margin of 100 %


def _girder_limits(around: Surroundings, margin: float) -> GirderLimits:
    """Return what the rules and any analysis ask of the whole, with a factor on it."""
    demand = around.hull_girder.demand(around.design, around.sizes)
    moduli: list[tuple[float, float]] = list(demand.moduli)
    if around.demands:
        analysed = around.hull_girder.sizes(around.demands.analysed)
        neutral_axis = float(analysed["neutral_axis"][0])
        inertia = float(analysed["inertia"][0])
        for z, used in around.demands.hull_girder:
            moduli.append((z, used * inertia / abs(z - neutral_axis)))
    low, high = (-inf, inf) if around.space.mending else gravity_range(around.space.case)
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
    hull girder must give.
    """

    def __init__(self, around: Surroundings, move_limit: float, margin: float = 1.0) -> None:
        self.around = around
        self.move_limit = move_limit
        self.margin = margin
        self._blocks = around.blocks
        self._limits = _girder_limits(around, margin)
        self._framed: dict[Bays, Layout] = {}
        self._sized: dict[tuple[object, ...], list[SizedBlock]] = {}
        self._chosen: dict[Objective, _Chosen] = {}

    def _with_frames(self, bays: Bays) -> Layout:
        if bays not in self._framed:
            counts = self._blocks.framing.counts(bays)
            self._framed[bays] = self.around.carrying_as_in_file.with_counts(counts)
        return self._framed[bays]

    def sizings(self, block: Block, bays: Bays) -> list[SizedBlock]:
        """Return a block in each arrangement of its longitudinals. It is tabled only once."""
        framed = self._with_frames(bays)
        key = (block, *_frames_that_matter(framed, block))
        if key not in self._sized:
            self._sized[key] = [
                sized_block(self.around, block, framed.with_counts(counts | beside), counts)
                for counts, beside in self._blocks.arrangements(block, framed, self.move_limit)
            ]
        return self._sized[key]

    def choice(self, bays: Bays, objective: Objective) -> BlockChoice:
        """Return the options of all blocks between these frames."""
        blocks = []
        for block in self._blocks.all:
            options = BlockOptions.joined([sized.options for sized in self.sizings(block, bays)])
            blocks.append(replace(options, least_inertia=self.margin * options.least_inertia))
        the_rest = BlockOptions(
            totals=self.around.totaller.outside_blocks(self._with_frames(bays)),
            least_inertia=np.zeros(1),
            excess=np.zeros(1),
            heights=(self.around.neutral_axis, self.around.neutral_axis),
        )
        return BlockChoice([*blocks, the_rest], self._limits, objective.weights)

    def design(self, bays: Bays, choice: BlockChoice, selection: Indices) -> Layout:
        """Return the design that a selection stands for."""
        counts = self._blocks.framing.counts(bays)
        scantlings: dict[str, Scantling] = {}
        connections: dict[str, Connections] = {}
        for block, option in zip(self._blocks.all, choice.options_of(selection), strict=False):
            sizings = self.sizings(block, bays)
            starts = np.cumsum([0, *(len(sized.picks) for sized in sizings)])
            index = int(np.searchsorted(starts, option, side="right")) - 1
            counts |= sizings[index].counts
            scantlings |= sizings[index].scantlings(option - starts[index])
            connections |= sizings[index].connections(option - starts[index])
        layout = self.around.design.with_counts(counts).with_scantlings(scantlings)
        if self.around.inserts:
            layout = self.around.inserts.on(layout)
        layout = self.around.space.inserts.on(layout)
        return self.around.connections.on(with_brackets(self.around, layout), connections)

    def best_frames(self, objective: Objective) -> Bays:
        """Return the bays than which no neighbour is better."""
        framing = self._blocks.framing
        best = framing.bays_of(self.around.design)
        merits: dict[Bays, float] = {}
        while self.move_limit > 1:
            fresh = [
                bays for bays in framing.neighbours(best, self.move_limit) if bays not in merits
            ]
            if not fresh:
                break
            choices = {bays: self.choice(bays, objective) for bays in fresh}
            for bound, bays in sorted((choice.bound, bays) for bays, choice in choices.items()):
                choice = choices[bays]
                is_hopeless = bound >= min(merits.values(), default=inf)
                merits[bays] = inf if is_hopeless else choice.merit(choice.best(thorough=False))
            best = min(merits, key=merits.__getitem__)
        return best

    def chosen(self, objective: Objective) -> _Chosen:
        """Return the best bays, the options between them, and the best selection of those."""
        if objective not in self._chosen:
            bays = self.best_frames(objective)
            choice = self.choice(bays, objective)
            self._chosen[objective] = (bays, choice, choice.best(thorough=self.move_limit == 1))
        return self._chosen[objective]

    def best(self, objective: Objective) -> Layout:
        return self.design(*self.chosen(objective))


def settle(around: Surroundings, layout: Layout, objective: Objective) -> Layout:
    """Return a design sized in its true surroundings: the best that passes, or else the nearest."""
    ranks: dict[Layout, tuple[float, float]] = {}
    margin = 1.0
    for step in range(_MOST_SETTLINGS):
        layout = BlockTables(replace(around, design=layout), 1, margin).best(objective)
        if layout not in ranks:
            ranks[layout] = (shortfall(around.space, layout), objective(layout))
        fails, _ = ranks[layout]
        if not fails and (step or around.demands):
            break
        if fails and step:
            margin *= 1 + _FIRST_MARGIN * 2**step
    return min(ranks, key=ranks.__getitem__)
