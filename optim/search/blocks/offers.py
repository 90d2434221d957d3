"""What each plate and each profile would cost a design by blocks, so that a few can be chosen."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array
from hullproof.optim.building.terms import Labeller, Offer, offer_of
from hullproof.optim.search.blocks.search import BlockTables
from hullproof.optim.search.blocks.selection import MEASURES, MET, BlockOptions
from hullproof.optim.search.blocks.shortlists import Judged, ProfileJudge
from hullproof.optim.search.blocks.sizing import (
    depth_utilisation,
    held_plate,
    slots_in,
    stiffenings_of,
)
from hullproof.optim.search.blocks.surroundings import BlockSurroundings
from hullproof.optim.space.blocks import Block
from hullproof.optim.space.objective import Objective

# Shares of the whole objective: for a member that fails at all, and for each share of its excess.
_ANY_MISS = 0.1
_MISS_PENALTY = 1.0
_GIRDER_PENALTY = 0.7  # for each share that the hull girder lacks, which other members make up


def _fine(excess: Array) -> Array:
    """Return the share of the whole that it costs to fail by more than the best option does."""
    beyond = excess - excess.min()
    return _ANY_MISS * (beyond > MET) + _MISS_PENALTY * beyond


def plate_offers(tables: BlockTables, objective: Objective, labeller: Labeller) -> dict[str, Offer]:
    """Return what the best of each block costs with each plate, beside the others' best.

    A plate that was not tabled lies in line between those that were.
    """
    around = tables.around
    bays, choice, selection = tables.chosen(objective)
    whole = choice.price[selection].sum()
    offers: dict[str, Offer] = {}
    for index, block in enumerate(around.blocks.all):
        if not block.plates:
            continue
        sizings = tables.sizings(block, bays)
        options = BlockOptions.joined([sized.options for sized in sizings])
        lacking = choice.excess_with(selection, index, options.totals, options.least_inertia)
        fines = whole * (_fine(options.excess) + _GIRDER_PENALTY * lacking)
        costs = options.totals[:, MEASURES] @ objective.weights + fines
        tabled = [sized.shortlists[0].table["thickness"][sized.picks[:, 0]] for sized in sizings]
        known, least = np.transpose(
            sorted(offer_of(np.concatenate(tabled).tolist(), costs).items())
        )
        plates = around.shortlist(block.plates[0])
        thickness = plates.table["thickness"]
        plates = plates.taken(np.flatnonzero((known[0] <= thickness) & (thickness <= known[-1])))
        shares = np.interp(plates.table["thickness"], known, least) / len(block.plates)
        offer = offer_of(list(map(labeller.of, plates.scantlings)), shares)
        offers |= dict.fromkeys(block.plates, offer)
    return offers


def profile_offers(
    around: BlockSurroundings, objective: Objective, labeller: Labeller
) -> dict[str, Offer]:
    """Return what each group of the design costs with each profile, with all others held."""
    whole = objective(around.design)
    offers: dict[str, Offer] = {}
    for block in around.blocks.all:
        slots = slots_in(around.design, block)
        if not slots:
            continue
        judge = _judge_of(around, block, slots)
        frames = next((slot for slot in slots if slot[0].kind == "frames"), None)
        profiles = [judge.judged(slot, stiffens=slot is frames, every=True) for slot in slots]
        for slot, judged, excess in zip(
            slots, profiles, _excesses(around, slots, profiles), strict=True
        ):
            labels = list(map(labeller.of, judged.shortlist.scantlings))
            for group in slot:
                table = judged.fitted[group.id]
                totals = around.totaller.of_group(
                    around.design, group, table, judge.plate["thickness"]
                )
                costs = totals[:, MEASURES] @ objective.weights + whole * _fine(excess)
                offers[group.id] = offer_of(labels, costs)
    return offers


def _judge_of(
    around: BlockSurroundings, block: Block, slots: Sequence[list[Group]]
) -> ProfileJudge:
    layout = around.design
    if block.plates:
        plate = around.space.rules.plating_table([layout[block.plates[0]].plating])
    else:
        plate = held_plate(layout, slots[0][0]).shortlist.table
    frames = next((slot for slot in slots if slot[0].kind == "frames"), None)
    stiffenings = stiffenings_of(around, frames)
    return ProfileJudge(around, around.new_connections(), layout, plate, block.plates, stiffenings)


def _own_row(layout: Layout, slot: Sequence[Group], judged: Judged) -> int:
    """Return the place of a slot's profile in its shortlist, or of the nearest in area."""
    present = layout[slot[0].id].scantling
    if present in judged.shortlist.scantlings:
        return judged.shortlist.scantlings.index(present)
    return int(np.abs(judged.shortlist.table["area"] - tabulate(present)["area"]).argmin())


def _excesses(
    around: BlockSurroundings, slots: Sequence[list[Group]], profiles: Sequence[Judged]
) -> list[Array]:
    """Return how far each profile of each slot fails, on the stiffest frames that the block has."""
    rows = [_own_row(around.design, *pair) for pair in zip(slots, profiles, strict=True)]
    by_stiffening = np.broadcast_arrays(
        *(judged.utilisation[0, :, row] for judged, row in zip(profiles, rows, strict=True))
    )
    worst = np.maximum(np.max(by_stiffening, axis=0), 1.0)
    stiffening = np.flatnonzero(worst == worst.min())[-1]
    held = [
        replace(judged, shortlist=judged.shortlist.taken(np.array([row])))
        for judged, row in zip(profiles, rows, strict=True)
    ]
    picks = dict.fromkeys(range(len(slots)), np.zeros((), dtype=np.intp))
    excesses = []
    for index, (judged, row) in enumerate(zip(profiles, rows, strict=True)):
        beside = [*held[:index], judged, *held[index + 1 :]]
        used = judged.utilisation[0, min(stiffening, judged.utilisation.shape[1] - 1)]
        used = np.maximum(used, depth_utilisation(around, slots, beside, picks, index))
        needs = judged.least_inertia[0]
        used = np.maximum(used, needs / max(around.inertia, needs[row]))
        excesses.append(np.maximum(used - 1, 0.0))
    return excesses
