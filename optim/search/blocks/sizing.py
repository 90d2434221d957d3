"""The ways to build one block with given counts: each plate, with the lightest profiles for it.

A *trial* is a plate, a stiffening of the frames (see `shortlists`) and a *rung*: an inertia of the
hull girder. Each trial gives one option.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hullproof.cases.connections.proportions import OVER_OPEN_SLOTS
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import plate_under
from hullproof.cases.hull.members import Connections, Group
from hullproof.cases.hull.quantities import group_height
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Scantling, take
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.search.blocks.connections import BlockConnections
from hullproof.optim.search.blocks.selection import BlockOptions
from hullproof.optim.search.blocks.shortlists import Judged, ProfileJudge, judged_plates
from hullproof.optim.search.blocks.surroundings import BlockSurroundings
from hullproof.optim.search.connections import connections_in
from hullproof.optim.space.blocks import Arrangement, Block, Shortlist

_STIFFENINGS = np.array([0.55, 0.75, 1.0, 1.3, 1.8, 2.6])
_FIXED_STIFFENINGS = np.array([0.75, 1.0, 1.3])  # of fixed frames, which only their plating changes
_RUNGS = np.array([np.inf, 2.0, 1.5, 1.25, 1.1, 1.0, 0.9, 0.8, 0.7, 0.55])  # of the present inertia
# Beside a unit mass, so that a profile fails its own rules only as a last resort.
_FAILURE_PENALTY = 1e9
_RUNG_PENALTY = 1e6
_JUST_DEEPER = 1 + 1e-6  # of two sets as deep, the frames carry
_MOST_CANDIDATES = 4096  # in a shortlist; the base in which an option's picks are one number


@dataclass(frozen=True, eq=False)
class SizedBlock:
    """A block's options with these counts of longitudinals, and what each option is.

    Attributes:
        sharing: the groups that share the plate, and then those of each slot.
        shortlists, picks: for each of those, its candidates, and (options, ...) which it takes.
        fitted: by group of profiles, those candidates with their connections.
    """

    options: BlockOptions
    counts: dict[str, int]
    sharing: list[list[Group]]
    shortlists: list[Shortlist]
    picks: Indices
    fitted: Mapping[str, Table]

    def connections(self, option: int) -> dict[str, Connections]:
        picked = zip(self.sharing, self.picks[option].tolist(), strict=True)
        return {
            group.id: connections_in(self.fitted[group.id], pick)
            for groups, pick in picked
            for group in groups
            if group.is_stiffener
        }

    def scantlings(self, option: int) -> dict[str, Scantling]:
        picks = self.picks[option].tolist()
        scantlings: dict[str, Scantling] = {}
        for groups, shortlist, pick in zip(self.sharing, self.shortlists, picks, strict=True):
            scantlings |= {group.id: shortlist.scantlings[pick] for group in groups}
        return scantlings


class _Trials(NamedTuple):
    """For each trial: (1 + slots) picks, its worst utilisation, and the inertia that it needs."""

    picks: Indices
    utilisation: Array
    least_inertia: Array


class Order(NamedTuple):
    """A block to be tabled between these counts of frames, in some arrangements."""

    block: Block
    frames: dict[str, int]
    arrangements: list[Arrangement]


# Gives each order `tabled`.
Tabler = Callable[[BlockSurroundings, Sequence[Order]], list[list[SizedBlock]]]


def tabled(around: BlockSurroundings, order: Order) -> list[SizedBlock]:
    """Return the block in each arrangement. No order depends on another, so any process will do."""
    framed = around.carrying_as_in_file.with_counts(order.frames)
    connections = around.new_connections()
    return [
        _sized_block(around, connections, order.block, framed.with_counts(counts | beside), counts)
        for counts, beside in order.arrangements
    ]


def table_here(around: BlockSurroundings, orders: Sequence[Order]) -> list[list[SizedBlock]]:
    """The `Tabler` that works in this process."""
    return [tabled(around, order) for order in orders]


def _sized_block(
    around: BlockSurroundings,
    connections: BlockConnections,
    block: Block,
    layout: Layout,
    counts: dict[str, int],
) -> SizedBlock:
    """Return the options of a block. The layout has the `counts` already."""
    platings = [layout[name] for name in block.plates]
    slots = slots_in(layout, block)
    frames = next((slot for slot in slots if slot[0].kind == "frames"), None)
    stiffenings = stiffenings_of(around, frames)
    if platings:
        plates = judged_plates(around, layout, platings, stiffenings)
    else:
        plates = held_plate(layout, slots[0][0])
    plate = plates.shortlist.table
    judge = ProfileJudge(around, connections, layout, plate, block.plates, stiffenings)
    profiles = [judge.judged(slot, stiffens=slot is frames) for slot in slots]
    trials = _distinct(_tried(around, layout, plates, slots, profiles))

    sharing = [platings, *slots]
    shortlists = [judged.shortlist for judged in (plates, *profiles)]
    thickness = plate["thickness"][trials.picks[:, 0]]
    fitted = {name: table for judged in profiles for name, table in judged.fitted.items()}
    totals = []
    for groups, shortlist, picks in zip(sharing, shortlists, trials.picks.T, strict=True):
        for group in groups:
            table = take(fitted.get(group.id, shortlist.table), picks)
            totals.append(around.totaller.of_group(layout, group, table, thickness))
    if around.inserts:
        for insert in around.inserts.needed(layout, block.panels):
            totals.append(around.totaller.of_insert(layout, insert, thickness))
    options = BlockOptions(
        totals=np.sum(totals, axis=0),
        least_inertia=trials.least_inertia,
        excess=np.maximum(trials.utilisation - 1, 0.0),
        heights=_heights(layout, block),
    )
    return SizedBlock(options, counts, sharing, shortlists, trials.picks, fitted)


def slots_in(layout: Layout, block: Block) -> list[list[Group]]:
    """Return the groups of each slot that has any members."""
    slots = ([layout[name] for name in slot if layout[name].placed] for slot in block.slots)
    return [slot for slot in slots if slot]


def stiffenings_of(around: BlockSurroundings, frames: Sequence[Group] | None) -> Array:
    if not (around.demands and frames):
        return np.ones(1)
    if frames[0].fixed:
        return _FIXED_STIFFENINGS
    only_grow = around.least or around.space.mending
    return _STIFFENINGS[_STIFFENINGS >= 1] if only_grow else _STIFFENINGS


def held_plate(layout: Layout, group: Group) -> Judged:
    """Return the plating that a block of one stiffener stands on, and cannot change."""
    table: Table = {"thickness": np.zeros(1)}
    if group.kind != "pillars":
        table = plate_under(layout, group)
    return Judged(Shortlist((), table), np.zeros((1, 1)), np.zeros(1))


def _heights(layout: Layout, block: Block) -> Extent:
    heights = [z for name in block.panels for _, z in layout.section.panel(name).points]
    if not heights:
        heights = [group_height(layout, layout[block.first_group])]
    return min(heights), max(heights)


def _tried(
    around: BlockSurroundings,
    layout: Layout,
    plates: Judged,
    slots: Sequence[list[Group]],
    profiles: Sequence[Judged],
) -> _Trials:
    """Return the lightest profile of each slot in every trial, the shallowest slot first.

    A profile counts with its connections. The trials lie on three axes: plates, stiffenings and
    rungs. An array has length one on any that it does not depend on.
    """
    hull_matters = any(judged.least_inertia.any() for judged in profiles)
    rungs = around.inertia * (_RUNGS if hull_matters else _RUNGS[:1])
    shape = (*plates.utilisation.shape, len(rungs))
    worst = plates.utilisation[:, :, None]
    least_inertia = plates.least_inertia[:, None, None]
    picks: dict[int, Indices] = {}
    for index in reversed(range(len(slots))):
        judged = profiles[index]
        by_depth = depth_utilisation(around, slots, profiles, picks, index)
        used = np.maximum(judged.utilisation[:, :, None], by_depth)
        failure = np.where(used > 1, _FAILURE_PENALTY * used, 0.0)
        needs = judged.least_inertia[:, None, None]
        if needs.any():
            too_high = needs > rungs[:, None]
            failure = failure + np.where(too_high, _RUNG_PENALTY * needs / around.inertia, 0.0)
        picks[index] = (failure + _burden(around, layout, slots[index], judged)).argmin(axis=-1)
        worst = np.maximum(worst, _picked(used, picks[index]))
        least_inertia = np.maximum(least_inertia, _picked(needs, picks[index]))

    def by_trial(values: Any) -> Any:
        return np.broadcast_to(values, shape).ravel()

    plate = np.arange(shape[0])[:, None, None]
    columns = [by_trial(plate), *(by_trial(picks[index]) for index in range(len(slots)))]
    return _Trials(np.column_stack(columns), by_trial(worst), by_trial(least_inertia))


def _burden(
    around: BlockSurroundings, layout: Layout, slot: Sequence[Group], judged: Judged
) -> Array:
    """Return each profile's unit mass, with what its connections and its welds are worth."""
    weights = around.space.objective.weights
    extra = [around.totaller.unit_burden(layout, g, judged.fitted[g.id], weights) for g in slot]
    return judged.shortlist.table["unit_mass"] + sum(extra) / len(slot)


def _picked(by_profile: Array, picks: Indices) -> Array:
    return np.take_along_axis(by_profile, picks[..., None], axis=-1)[..., 0]


def depth_utilisation(
    around: BlockSurroundings,
    slots: Sequence[list[Group]],
    profiles: Sequence[Judged],
    picks: Mapping[int, Indices],
    index: int,
) -> Array:
    """Return how near each profile of a slot comes to upsetting the order in which slots carry.

    It must be deeper than those picked for the slots that rest on it, and leave room for a deeper
    one in each slot that carries it. A new design leaves enough web for its slots to stay open.
    """
    height = profiles[index].shortlist.table["height"]
    used = np.zeros(len(height))
    for other, slot in enumerate(slots):
        if slot[0].kind == slots[index][0].kind:
            continue
        defaults = around.space.rules.search_defaults
        ratio = defaults.depth_ratio
        is_new = not (around.space.mending or slot[0].fixed or slots[index][0].fixed)
        if defaults.web_proportions and is_new:
            ratio = max(ratio, OVER_OPEN_SLOTS)
        if ratio > 1:
            ratio /= around.space.max_utilisation
        if slots[min(index, other)][0].kind != "frames":
            ratio *= _JUST_DEEPER
        heights = profiles[other].shortlist.table["height"]
        if other > index:
            used = np.maximum(used, ratio * (heights[picks[other], None] / height))
        else:
            used = np.maximum(used, ratio * (height / heights.max()))
    return used


def _distinct(trials: _Trials) -> _Trials:
    """Return, of the trials that gave the same picks, that of the lowest utilisation."""
    order = np.argsort(trials.utilisation, kind="stable")
    digits = _MOST_CANDIDATES ** np.arange(trials.picks.shape[1], dtype=float)
    _, firsts = np.unique(trials.picks[order] @ digits, return_index=True)
    kept = order[firsts]
    return _Trials(trials.picks[kept], trials.utilisation[kept], trials.least_inertia[kept])
