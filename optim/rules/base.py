"""What every rule set offers to the checker, the search and the analysis."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from typing import ClassVar, NamedTuple

import numpy as np

from hullproof.cases.basis import Basis
from hullproof.cases.case import Case
from hullproof.cases.equipment.craft import Craft
from hullproof.cases.files.schema import CaseFile
from hullproof.cases.hull.cost import Breakdown
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.loads import DesignLoad
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.net_sizes import Corrosion
from hullproof.cases.materials.plating_tables import plating_table
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Plating
from hullproof.cases.tables import CaseTable, validate
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.accepted import Accepts
from hullproof.optim.rules.import_defaults import ImportDefaults
from hullproof.optim.rules.search_defaults import SearchDefaults
from hullproof.optim.rules.stating import Stated, Term, Terms

# By group. Each table has one row, or one for each candidate. If the rule set has a hull girder,
# `HullGirderRules.sizes` are there too, under `HULL_GIRDER`.
Sizes = Mapping[str, Table]

ONE_AT_A_TIME = (
    "how the members act together: the rules take one at a time, so verify the design too"
)


@dataclass(frozen=True)
class Requirement:
    """One clause for many candidates and members. The arrays broadcast to (candidates, members).

    Most rule sets need nothing after `stated`.

    Attributes:
        stated: its formulas, for the working in a result.
        applies: the members that it holds for, if not all. The others get no check.
        members, inputs: these take the place of the rule's, if they differ from clause to clause.
        least_inertia: if `required` is a stress that comes from the hull girder's bending, the
            inertia of the hull girder at mid-length with which it would just pass, in mm⁴.
        column: if `actual` is a bracket's `arm` or `flange`, which. A search then sizes it.
    """

    kind: str
    what: str
    clause: str
    required: Array
    actual: Array
    unit: str
    pressure_kpa: Array | None = None
    stated: Stated | None = None
    applies: Mask | None = None
    members: Sequence[str] | None = None
    inputs: Mapping[str, Sequence[float]] | None = None
    least_inertia: Array | None = None
    column: str = ""

    @property
    def utilisation(self) -> Array:
        """(candidates,) over its worst member."""
        ratio = self.required / self.actual
        if self.applies is not None:
            ratio = np.where(self.applies, ratio, 0.0)
        return ratio[..., 0] if ratio.shape[-1] == 1 else ratio.max(axis=-1)


def sharing(requirements: Iterable[Requirement], terms: Terms) -> list[Requirement]:
    """Return requirements whose formulas may all read these terms, which are made at most once."""
    once = cache(lambda: tuple(terms()))
    return [replace(each, stated=each.stated and each.stated.over(once)) for each in requirements]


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
        return [requirement.utilisation for requirement in self.requirements(sizes, False)]

    def utilisation(self, sizes: Sizes) -> Array:
        """Return (candidates,) over the worst requirement."""
        return reduce(np.maximum, self.utilisations(sizes), np.zeros(1))


class LeastModulus(NamedTuple):
    """The section modulus that the hull girder must have at a height z, in mm³."""

    z: float
    modulus: float


class GirderDemand(NamedTuple):
    """What a rule set asks of the section at mid-length. Both moments are positive, in kN.m."""

    hogging: float
    sagging: float
    moduli: tuple[LeastModulus, ...]
    inertia: float = 0.0  # mm⁴


class GirderLoad(NamedTuple):
    """A load case that is only a moment amidships, in N.mm. Hogging is positive."""

    name: str
    moment: float


class AllowedSpeed(NamedTuple):
    """The greatest speed in a sea of this significant height."""

    wave_height_m: float
    speed_kn: float


@dataclass(frozen=True, kw_only=True)
class HullCases:
    """What a rule set adds to its load cases in a whole hull. It names them as its basis does.

    Attributes:
        far_reaching: those under which the other compartments are judged too.
        also_alone: those with an `outside` that also act with the rest in still water.
        bent: the base that also acts, with all that is raised on it, as the hull hogs and sags.
        girder_loads: further global cases, and `assumptions` what they rest on.
        everywhere: this compartment's part in each of some global cases, beside still water. Every
            compartment gives one of each name.
    """

    far_reaching: tuple[str, ...] = ()
    also_alone: tuple[str, ...] = ()
    bent: str = ""
    girder_loads: tuple[GirderLoad, ...] = ()
    everywhere: tuple[DesignLoad, ...] = ()
    assumptions: tuple[str, ...] = ()


class HullGirderRules(ABC):
    """What a rule set asks of the whole section. A rule set that has them is searched by blocks.

    That search serves metal, and tables plates against profiles. So the rule set's requirements
    must broadcast over any axes before that of the members.
    """

    @property
    def corrosion(self) -> Corrosion:
        """What is taken from every thickness before the section is summed."""
        return 0.0

    @abstractmethod
    def sizes(self, layout: Layout) -> Table:
        """Return the `neutral_axis` and the `inertia` at mid-length, and whatever else is read."""

    @abstractmethod
    def section_rules(self, layout: Layout) -> list[GroupRule]:
        """Return the rules that need the whole of this design's section.

        Each belongs to `HULL_GIRDER`, or to the group whose size decides it.
        """

    @abstractmethod
    def demand(self, layout: Layout, sizes: Sizes) -> GirderDemand:
        """Return what the rules of `HULL_GIRDER` come to near this design, of these sizes."""


class RuleSet(ABC):
    """A rule set, for the vessel of one case. The registry has refused all that it does not accept.

    Attributes:
        vessel_table, options_table: the models of [vessel] and [rules], which it validates.
        cost_breakdown: how its results itemise a cost.
        hull_girder: None if it takes one member at a time.
    """

    accepts: ClassVar[Accepts]
    vessel_table: ClassVar[type[CaseTable]]
    options_table: ClassVar[type[CaseTable]]
    cost_breakdown: ClassVar[Breakdown] = "materials"
    import_defaults: ClassVar[ImportDefaults] = ImportDefaults()
    search_defaults: SearchDefaults = SearchDefaults()
    hull_girder: HullGirderRules | None = None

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

    @classmethod
    def accepts_for(cls, case: Case) -> Accepts:
        """Return `accepts` for one case, whose materials may decide its method and its ends."""
        return cls.accepts

    def section_rules(self, layout: Layout) -> list[GroupRule]:
        """Return the rules that need the whole section. A search on tables does not see them."""
        return self.hull_girder.section_rules(layout) if self.hull_girder else []

    def allowed_speeds(self) -> tuple[AllowedSpeed, ...]:
        """Return the speed in each sea, if the loads rest on such a limit."""
        return ()

    def hull_cases(self) -> HullCases:
        """Return what it adds to its load cases, and to the global ones, in a whole hull."""
        return HullCases()

    @classmethod
    def craft(cls, file: CaseFile) -> Craft:
        """Return the vessel's mass and motions, from which the loads of its equipment follow.

        It is asked before the case has a layout. By default the acceleration is a fast craft's.
        """
        vessel = validate(cls.vessel_table, file.vessel, "vessel")
        return Craft(mass_kg=getattr(vessel, "loaded_mass_kg", None))

    def terms(self) -> Iterable[Term]:
        """Return the terms that the formulas of every requirement may read, as the vessel's are."""
        return ()

    def plating_table(self, platings: Sequence[Plating]) -> Table:
        """Return the shared table of these platings, with any further columns the rule needs."""
        return plating_table(platings)

    def in_proportion(self, profiles: Table, material: Core | Metal) -> Mask:
        """Return which hats over this core, or profiles of this metal, can pass under any load."""
        return np.ones(len(profiles["height"]), dtype=bool)

    def warnings(self, layout: Layout) -> tuple[str, ...]:
        """Return what looks wrong in the input, though it can be used."""
        return ()

    def waterline(self) -> float | None:
        """Return the height z of the water that its loads assume, for drawings."""
        return None

    def notes(self) -> tuple[str, ...]:
        """Return how the rule was read, for the result's list of assumptions."""
        return ()

    def not_checked(self, layout: Layout) -> tuple[str, ...]:
        """Return what the rule checks leave out: at least each group that has no clause."""
        omissions = [ONE_AT_A_TIME]
        for group in layout.groups:
            counts_with_plating = group.kind == "strip" or group.is_local
            if group.present and not counts_with_plating and not self.group_rules(layout, group):
                judge = "" if group.of_bulkhead else ", so only the analysis judges it"
                omissions.append(f"{group.id}: the rule set has no clause for it{judge}")
        return tuple(omissions)


def by_candidate(table: Table) -> Table:
    """Return the columns with a last axis of one, to broadcast against members."""
    return {name: column[..., None] for name, column in table.items()}
