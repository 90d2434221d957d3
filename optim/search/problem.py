"""What a search is asked: a case, the designs that are open to it, and what it minimises."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import ClassVar, Self

from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.optim.building.reserve import with_reserve
from hullproof.optim.rules import rules_for
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.space.agreement import Agreement
from hullproof.optim.space.hull import HullSpace
from hullproof.optim.space.objective import Objective, objective_of
from hullproof.optim.space.space import Space, design_space, mending_space

# The latest spaces, by the text of their case and the problem's settings. A space is too large to
# send between processes, so each builds its own once.
_SPACES: dict[tuple[object, ...], Space] = {}
_MOST_SPACES = 3  # of a module
_MOST_SPACES_OF_A_HULL = 12


@dataclass(frozen=True)
class SearchProblem:
    """`mending` lets members only grow from those of the case.

    `chosen` is the objective at the point that was picked on a front of mass against cost.
    `gunwales` puts one on each free edge, though the case does not ask for it.
    `added` are further groups, and the sets that must keep their places beside them.
    `agreement` binds a compartment to the rest of its hull.
    """

    case: Case
    mending: bool = False
    chosen: Objective | None = None
    gunwales: bool = False
    added: tuple[Group, ...] = ()
    agreement: Agreement | None = None

    is_analysed: ClassVar[bool] = False  # whether an analysis will judge its designs

    @cached_property
    def rules(self) -> RuleSet:
        """Those that the search must meet. A verdict is given under the case's own."""
        return with_reserve(rules_for(self.case))

    @cached_property
    def objective(self) -> Objective:
        """Gives the number that is minimised, for any layout."""
        return self.chosen or objective_of(self.case, self.rules)

    def _outline(self) -> Space:
        """Return its space, without the tables of choices."""
        if self.mending:
            return mending_space(
                self.case, self.rules, self.objective, added=self.added, tabled=False
            )
        return design_space(
            self.case,
            self.rules,
            self.objective,
            gunwales=self.gunwales,
            analysed=self.is_analysed,
            added=self.added,
            tabled=False,
        )

    @property
    def space(self) -> Space:
        """That of a module, or of one compartment."""
        text = self.case.file.model_dump_json()
        key = (text, self.mending, self.gunwales, self.added, self.is_analysed)
        space = _SPACES.pop(key, None) or self._outline().tabled()
        if space.objective != self.objective:
            space = space.with_objective(self.objective)
        most = _MOST_SPACES_OF_A_HULL if self.case.whole else _MOST_SPACES
        for stale in list(_SPACES)[: max(len(_SPACES) + 1 - most, 0)]:
            _SPACES.pop(stale, None)
        _SPACES[key] = space
        return _in_its_hull(space, self.rules, self.agreement) if self.agreement else space

    @cached_property
    def hull_space(self) -> HullSpace:
        """That of a whole hull."""
        parts = (self.of_compartment(index) for index in range(len(self.case.compartments)))
        return HullSpace(self.case, tuple(part._outline() for part in parts))

    @property
    def places(self) -> Layout:
        """The design of a module or a hull, with an empty group wherever members may be added."""
        return (self.hull_space if self.case.is_hull else self.space).layout

    def contains(self, layout: Layout) -> bool:
        """Return whether a design of a module or a hull lies in its space."""
        return (self.hull_space if self.case.is_hull else self.space).contains(layout)

    def of_compartment(
        self, index: int, whole: Case | None = None, agreement: Agreement | None = None
    ) -> Self:
        """Return the problem of one compartment, within the case's design or another `whole`."""
        case = replace(self.case.compartments[index], whole=whole or self.case)
        return replace(self, case=case, chosen=self.objective, agreement=agreement)


@lru_cache(maxsize=2)
def _in_its_hull(space: Space, rules: RuleSet, agreement: Agreement) -> Space:
    return replace(space, rules=rules).under(agreement)
