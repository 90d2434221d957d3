"""What every rule set offers to the checker, the search and the analysis."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import ClassVar

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.hull.cost import Breakdown
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.plating_tables import plating_table
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Plating
from hullproof.cases.tables import CaseTable
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.accepted import Accepts

Sizes = Mapping[str, Table]  # by group; each table has one row, or one for each candidate

ONE_AT_A_TIME = (
    "how the members act together: the rules take one at a time, so verify the design too"
)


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
class Influence:
    """The columns of another group that a rule reads.

    Raising any of them must not raise the utilisation (lowering, if `less_is_better`). Where that
    is only nearly so, `slack` bounds the relative rise, given the least and the greatest value of
    the first column. A wrong promise can cost mass, but never gives a design that fails.
    """

    member: str
    columns: tuple[str, ...]
    slack: Callable[[float, float], float] | None = None
    less_is_better: bool = False


def _no_inputs(sizes: Sizes) -> Mapping[str, Array | float]:
    return {}


@dataclass(frozen=True)
class GroupRule:
    """The rule for one group in one arrangement of stiffeners, whatever the scantlings.

    Attributes:
        members: the ids under which its checks are listed.
        influences: each other group whose sizes it reads.
        requirements: from the sizes, and whether each member is wanted. If not, it may fold the
            members into the worst one, which is quicker for a search.
        inputs: from the sizes, what else each member's requirements under pressure were worked
            from, by name and unit.
    """

    group: str
    members: tuple[str, ...]
    influences: tuple[Influence, ...]
    requirements: Callable[[Sizes, bool], list[Requirement]]
    inputs: Callable[[Sizes], Mapping[str, Array | float]] = _no_inputs

    def utilisations(self, sizes: Sizes) -> list[Array]:
        """Return (candidates,) for each requirement, over its worst member."""
        ratios = (each.required / each.actual for each in self.requirements(sizes, False))
        return [ratio[:, 0] if ratio.shape[1] == 1 else ratio.max(axis=1) for ratio in ratios]

    def utilisation(self, sizes: Sizes) -> Array:
        """Return (candidates,) over the worst requirement."""
        return reduce(np.maximum, self.utilisations(sizes), np.zeros(1))


class RuleSet(ABC):
    """A rule set, for the vessel of one case. The registry has refused all that it does not accept.

    Attributes:
        vessel_table, options_table: the models of [vessel] and [rules], which it validates.
        cost_breakdown: how its results itemise a cost.
    """

    accepts: ClassVar[Accepts]
    vessel_table: ClassVar[type[CaseTable]]
    options_table: ClassVar[type[CaseTable]]
    cost_breakdown: ClassVar[Breakdown] = "materials"

    def __init__(self, case: Case) -> None:
        self.case = case

    @abstractmethod
    def group_rules(self, layout: Layout, group: Group) -> list[GroupRule]:
        """Return all that the rule asks of one group: nothing, if it has no clause for it.

        Only positions are read from the layout. Sizes come later, as tables of candidates.
        """

    @abstractmethod
    def basis(self, layout: Layout) -> Basis:
        """Return the loads, the limits and the method for the analysis of this design."""

    def plating_table(self, platings: Sequence[Plating]) -> Table:
        """Return the shared table of these platings, with any further columns the rule needs."""
        return plating_table(platings)

    def in_proportion(self, profiles: Table, material: Core | Metal) -> Mask:
        """Return which hats over this core, or profiles of this metal, can pass under any load."""
        return np.ones(len(profiles["height"]), dtype=bool)

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        """Return what looks wrong in the input, though it can be used."""
        return ()

    def notes(self) -> tuple[str, ...]:
        """Return how the rule was read, for the result's list of assumptions."""
        return ()

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        """Return what the rule checks leave out: at least each group that has no clause."""
        omissions = [ONE_AT_A_TIME]
        for group in layout.groups:
            # A strip counts with its plating.
            if group.present and group.kind != "strip" and not self.group_rules(layout, group):
                judge = "" if group.of_bulkhead else ", so only the analysis judges it"
                omissions.append(f"{group.id}: the rule set has no clause for it{judge}")
        return tuple(omissions)


def by_candidate(table: Table) -> Table:
    """Return the columns with a last axis of one, to broadcast against members."""
    return {name: column[..., None] for name, column in table.items()}
