"""What every rule set offers to the checker, the search and the analysis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Protocol

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Group, Layout
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Table, craft_table
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.search.branch_and_bound import Influence

Sizes = Mapping[str, Table]  # by group; each table has one row, or one for each candidate


@dataclass(frozen=True)
class Requirement:
    """One clause for many candidates and members. The arrays broadcast to (candidates, members)."""

    kind: str
    what: str
    clause: str
    required: Array
    actual: Array
    unit: str
    pressure_kpa: Array | None = None


@dataclass(frozen=True)
class GroupRule:
    """The rule for one group in one arrangement of stiffeners, whatever the scantlings.

    `requirements(sizes, each_member)` may fold the members into the worst one unless `each_member` is set.
    `inputs(sizes)` gives, by name and unit, what else each member's requirements under pressure were worked from.
    """

    group: str
    members: tuple[str, ...]
    influences: tuple[Influence, ...]
    requirements: Callable[[Sizes, bool], list[Requirement]]
    inputs: Callable[[Sizes], Mapping[str, Array | float]] = lambda sizes: {}

    def utilisations(self, sizes: Sizes) -> list[Array]:
        """(candidates,) for each requirement, over its worst member."""
        ratios = (found.required / found.actual for found in self.requirements(sizes, False))
        return [ratio[:, 0] if ratio.shape[1] == 1 else ratio.max(axis=1) for ratio in ratios]

    def utilisation(self, sizes: Sizes) -> Array:
        """(candidates,) over the worst requirement."""
        return reduce(np.maximum, self.utilisations(sizes), np.zeros(1))


class RuleSet(Protocol):
    """A rule set is built from the raw `[vessel]` and `[rules]` tables of one case, which it validates."""

    def plating_table(self, platings: Sequence[Layup | Plate]) -> Table:
        """The shared table of these platings, with any further columns that the rule needs."""

    def in_proportion(self, profiles: Table, material: Core | Metal) -> Mask:
        """Which hats over this core, or profiles of this metal, could pass under some load."""

    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        """All that the rule asks of one group. Only positions are read from the layout, never sizes."""

    def basis(self, layout: Layout) -> Basis:
        """Loads and limits for the analysis of this design."""

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        """What looks wrong in the input, though it can be used."""

    def notes(self) -> tuple[str, ...]:
        """How the rule was read, for the result's list of assumptions."""


def sizes_of(rules: RuleSet, layout: Layout) -> dict[str, Table]:
    """The layout's own scantlings as tables of one row."""
    sizes = {}
    for group in layout.groups:
        if isinstance(group.scantling, Layup | Plate):
            sizes[group.id] = rules.plating_table([group.scantling])
        elif group.placed:
            sizes[group.id] = craft_table(group.scantling)
    return sizes


def all_group_rules(rules: RuleSet, layout: Layout) -> list[GroupRule]:
    return [
        rule for group in layout.groups if group.placed for rule in rules.group_rules(layout, group)
    ]


def rule_checks(rules: RuleSet, layout: Layout) -> tuple[Check, ...]:
    """Every check of every member."""
    sizes, checks = sizes_of(rules, layout), []
    for rule in all_group_rules(rules, layout):
        given = {
            name: np.broadcast_to(c, (1, len(rule.members)))[0].tolist()
            for name, c in rule.inputs(sizes).items()
        }
        inputs = {
            member: tuple((name, c[i]) for name, c in given.items())
            for i, member in enumerate(rule.members)
        }
        for found in rule.requirements(sizes, True):
            columns = (found.required, found.actual, found.pressure_kpa)
            rows = zip(
                *(np.broadcast_to(c, (1, len(rule.members)))[0].tolist() for c in columns),  # type: ignore[arg-type]
                strict=True,
            )
            checks += [
                Check(
                    member=member,
                    kind=found.kind,
                    what=found.what,
                    clause=found.clause,
                    required=required,
                    actual=actual,
                    unit=found.unit,
                    pressure_kpa=pressure,
                    inputs=None if pressure is None else inputs[member] or None,
                )
                for member, (required, actual, pressure) in zip(rule.members, rows, strict=True)
            ]
    return tuple(checks)


def by_candidate(table: Table) -> Table:
    """Columns shaped (candidates, 1), to broadcast against members."""
    return {name: column[:, None] for name, column in table.items()}
