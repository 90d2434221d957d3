"""A whole hull between two sweeps: a draft of each compartment, and what they have agreed on."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, Self

from hullproof.cases.case import Case
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import in_hull
from hullproof.cases.hull.quantities import centre_of_gravity
from hullproof.optim.building.terms import Offer, SharedConstraint, Sieve
from hullproof.optim.search.hulls.sizer import Draft, Problem
from hullproof.optim.search.palettes import palette_of
from hullproof.optim.space.agreement import ANY_HEIGHT, Agreement
from hullproof.optim.space.hull import HullSpace, RunningCounts
from hullproof.optim.space.objective import gravity_range

_UPSET = 0.01  # of a finished compartment's objective: the price of taking a label from its groups
_CENTRE_MARGIN = 2.0  # mm


@dataclass(frozen=True, eq=False)
class HullDraft(Generic[Problem]):
    """`problem` is the whole hull's, and `parts` run from aft.

    Attributes:
        counts: those of the longitudinals.
        palettes: one for each constraint that the hull's members share, once they are chosen.
        centres: the range of a compartment's centre of gravity, if the hull's has strayed.
    """

    problem: Problem
    parts: tuple[Draft, ...]
    counts: RunningCounts
    palettes: tuple[Sieve, ...] = ()
    centres: Mapping[int, Extent] = field(default_factory=dict)

    @classmethod
    def of(cls, problem: Problem, layout: Layout) -> Self:
        """Return one that starts from a design of the problem's case."""
        space = problem.hull_space
        parts = tuple(Draft(part) for part in space.adopt(layout).parts)
        return cls(problem, parts, space.counts_of(layout))

    @property
    def space(self) -> HullSpace:
        return self.problem.hull_space

    @property
    def indices(self) -> range:
        return range(len(self.parts))

    @cached_property
    def layout(self) -> Layout:
        return Layout.of_hull(part.layout for part in self.parts)

    @cached_property
    def case(self) -> Case:
        """The hull put together, as it would be read from its file."""
        return self.problem.case.with_layout(self.layout)

    @property
    def merit(self) -> float:
        return sum(part.merit for part in self.parts)

    def with_parts(self, drafts: Mapping[int, Draft]) -> Self:
        return replace(self, parts=tuple(drafts.get(i, own) for i, own in enumerate(self.parts)))

    def has_counts(self, index: int, counts: RunningCounts) -> bool:
        """Return whether a compartment has these numbers of longitudinals."""
        layout = self.parts[index].layout
        allowed = self.space.allowed_counts(index, counts)
        return all(layout[name].count in numbers for name, numbers in allowed.items())

    def agreement(self, index: int) -> Agreement:
        name = self.layout.compartments[index].name
        steps = self.space.building.steps
        return Agreement(
            counts=self.space.allowed_counts(index, self.counts),
            palettes=tuple(palette.in_compartment(name) for palette in self.palettes),
            floors=tuple(steps.sieves(self.layout, index)) if steps else (),
            centre=self.centres.get(index, ANY_HEIGHT),
        )

    def problem_of(self, index: int, agreement: Agreement | None = None) -> Problem:
        """Return the problem of one compartment, with all the others as they are here."""
        return self.problem.of_compartment(index, self.case, agreement or self.agreement(index))

    # Agreeing.

    @cached_property
    def stray(self) -> float:
        """How far the centre of gravity lies above its range; or below it, if this is negative."""
        low, high = ANY_HEIGHT if self.problem.mending else gravity_range(self.problem.case)
        if (low, high) == ANY_HEIGHT:
            return 0.0
        height = centre_of_gravity(self.layout)
        return height - min(max(height, low), high)

    @property
    def is_agreed(self) -> bool:
        """Whether it meets all that binds the hull as a whole."""
        return not (self.stray or self.space.building.unmet(self.layout))

    def fits(self, index: int) -> bool:
        """Return whether a compartment keeps to its part of the agreement."""
        agreement = self.agreement(index)
        layout = self.parts[index].layout
        low, high = agreement.centre
        if index in self.centres and not low <= centre_of_gravity(layout) <= high:
            return False
        return all(sieve.passes_all(layout) for sieve in agreement.sieves)

    def _offers(self, shared: SharedConstraint) -> dict[str, Offer]:
        """Return them by the ids in the hull. What is finished would rather stay as it is."""
        offers: dict[str, Offer] = {}
        for part in self.parts:
            upset = _UPSET * self.problem.objective(part.layout)
            for name, given in part.offers.get(shared.labeller, {}).items():
                offer: dict[Hashable, float] = dict(given)
                if offer and part.is_finished:
                    own = shared.labeller.of(part.layout[name].scantling)
                    offer[own] = min(offer.values()) - upset
                offers[in_hull(part.layout.compartment.name, name)] = offer
        return offers

    def _moved_centres(self) -> dict[int, Extent]:
        """Return ranges in which every compartment does its share to bring the centre back."""
        moved = {}
        for index, part in enumerate(self.parts):
            aim = centre_of_gravity(part.layout) - self.stray
            low, high = ANY_HEIGHT
            is_high = self.stray > 0
            moved[index] = (low, aim - _CENTRE_MARGIN) if is_high else (aim + _CENTRE_MARGIN, high)
        return moved

    def renegotiated(self) -> Self:
        """Return it with a new palette in the place of each that it breaks, or does not have."""
        palettes = []
        for number, shared in enumerate(self.space.building.shared):
            is_kept = bool(self.palettes) and self.palettes[number].passes_all(self.layout)
            if is_kept:
                palettes.append(self.palettes[number])
            else:
                palettes.append(palette_of(shared, self.layout, self._offers(shared)))
        centres = self._moved_centres() if self.stray else self.centres
        return replace(self, palettes=tuple(palettes), centres=centres)
