"""A way of sizing one compartment: by the rules alone, or for an analysis too.

Each call is a task for any process. So a sizer keeps nothing, and all that it has learnt of a
compartment travels with the draft.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from hullproof.cases.checks import ROUNDING
from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.terms import Labeller, Offer, SharedConstraint
from hullproof.optim.search.problem import SearchProblem

Problem = TypeVar("Problem", bound=SearchProblem)
Priced = Mapping[Labeller, Mapping[str, Offer]]  # what each label would cost each group


@dataclass(frozen=True, eq=False)
class Draft:
    """A design of one compartment, with the highest utilisation that is expected of it.

    Attributes:
        merit: the objective that it should reach once it passes.
        is_finished: whether it has been sized closely enough to be judged.
        lesson: what its sizer has learnt, and wants back.
    """

    layout: Layout
    utilisation: float = 0.0
    governing: str = ""
    merit: float = 0.0
    is_finished: bool = False
    offers: Priced = field(default_factory=dict)
    lesson: Any = None

    @property
    def feasible(self) -> bool:
        return self.utilisation <= 1 + ROUNDING


def priced(
    constraints: Iterable[SharedConstraint],
    offers: Callable[[SharedConstraint], Mapping[str, Offer]],
) -> Priced:
    """Return the offers for all of these."""
    found: dict[Labeller, dict[str, Offer]] = {}
    for shared in constraints:
        found.setdefault(shared.labeller, {}).update(offers(shared))
    return found


class Sizer(ABC, Generic[Problem]):
    @abstractmethod
    def drafted(self, problem: Problem, start: Draft, *, rearranges: bool) -> Draft:
        """Return it roughly sized. If it `rearranges`, the counts that are free may change."""

    @abstractmethod
    def offers(self, problem: Problem, draft: Draft) -> Priced:
        """Return what the hull's palettes need to know of a draft that has just been made."""

    @abstractmethod
    def finished(self, problem: Problem, start: Draft) -> Draft:
        """Return it sized within the problem's agreement, and expected to pass."""

    def with_offers(self, problem: Problem, draft: Draft) -> Draft:
        if not problem.space.building.of_the_hull:
            return draft
        return replace(draft, offers=self.offers(problem, draft))

    def in_palettes_if_possible(
        self, work: Callable[[Problem], Draft], problem: Problem, start: Draft
    ) -> Draft:
        """Return the work's finished draft. If only other labels will do, it has fresh offers."""
        draft = replace(work(problem), offers=start.offers)
        agreement = problem.agreement
        if not draft.feasible and agreement and agreement.palettes:
            unbound = replace(problem, agreement=replace(agreement, palettes=()))
            if (freer := work(unbound)).feasible:
                draft = self.with_offers(unbound, freer)
        return replace(draft, is_finished=True)
