"""Brackets in the search by blocks. They follow their frames, and only grow."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from hullproof.cases.files.resolve import LONGEST_BRACKET
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Bracket, bracket_table, tabulate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Sizes
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.search.blocks.surroundings import BlockSurroundings, rule_demand
from hullproof.optim.space.metal import plate_in

_ARM_STEP = 25  # mm
_FLANGE_STEP = 5  # mm
_AMPLE_FLANGE = 1e3  # mm


def _longest_arm(layout: Layout, brackets: Group) -> float:
    return LONGEST_BRACKET * layout.section.panel(brackets.panel).width


def bracket_room(
    around: BlockSurroundings, layout: Layout, frames: Group, sizes: Sizes, shape: tuple[int, ...]
) -> Array:
    """Return, for each candidate of a set, the utilisation of the strongest bracket that it allows.

    That is as thick as the web, with the longest arm that fits.
    """
    brackets = layout.brackets_of(frames)
    if brackets is None or frames.fixed:
        return np.zeros(shape)
    strongest = tabulate(brackets.scantling) | {
        "thickness": sizes[frames.id]["web"],
        "arm": np.array([_longest_arm(layout, brackets) - _ARM_STEP]),
        "flange": np.array([_AMPLE_FLANGE]),
    }
    rules = around.space.rules.group_rules(layout, brackets)
    return rule_demand(rules, {**sizes, brackets.id: strongest}, shape).utilisation


def with_brackets(around: BlockSurroundings, layout: Layout) -> Layout:
    """Return a design with each bracket as in the file, or as much larger as its frame needs."""
    in_file = around.space.layout.of_kind("brackets")
    free = [group for group in in_file if not group.fixed and layout[group.parent].positions]
    if not free:
        return layout
    sizes = sizes_of(around.space.rules, layout)
    return layout.with_scantlings({g.id: _sized(around, layout, g, sizes) for g in free})


def _sized(around: BlockSurroundings, layout: Layout, group: Group, sizes: Sizes) -> Bracket:
    """Return the thinnest bracket that passes with the arm that it needs, or else the nearest."""
    written = group.bracket
    plates = around.space.stock.plates_from(plate_in(written))
    table = bracket_table(written, around.space.rules.plating_table(plates))
    rules = around.space.rules.group_rules(layout, layout[group.id])
    as_written = {**sizes, group.id: table}

    least_arms = _least(rules, as_written, "arm", len(plates))
    stepped = _ARM_STEP * np.ceil(least_arms / _ARM_STEP)
    arms = np.where(least_arms > written.arm, stepped, written.arm)
    arms = np.minimum(arms, np.floor(_longest_arm(layout, group)))
    least_flange = _least(rules, as_written, "flange", len(plates)).max()
    flange = float(max(written.flange, _FLANGE_STEP * ceil(least_flange / _FLANGE_STEP)))

    larger: Table = table | {"arm": arms, "flange": np.array([flange])}
    used = rule_demand(rules, {**sizes, group.id: larger}, (len(plates),)).utilisation
    if around.demands:
        used = np.maximum(used, around.demands.brackets(group, larger))
    row = int(np.where(used <= 1, 0.0, used).argmin())
    return replace(written, arm=float(arms[row]), flange=flange, plate=plates[row])


def _least(rules: Sequence[GroupRule], sizes: Sizes, column: str, candidates: int) -> Array:
    """Return the least that the rules allow in one column of each candidate."""
    least = np.zeros(candidates)
    for rule in rules:
        for requirement in rule.requirements(sizes, False):
            if requirement.column == column:
                least = np.maximum(least, requirement.required.max(axis=-1))
    return least
