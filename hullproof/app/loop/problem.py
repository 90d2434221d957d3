"""What the loop is asked: a case, the designs that are open to it, and what it minimises."""

from dataclasses import dataclass, replace
from functools import cached_property

from hullproof.app.analysis.by_mesh.method import with_hats_as
from hullproof.cases.basis import Basis, ByMesh
from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.meshing.footprints import can_be_shells
from hullproof.meshing.plan import Plan
from hullproof.optim.building.reserve import with_reserve
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.space.objective import Objective, objective_of
from hullproof.optim.space.space import Space, design_space, mending_space

# The spaces of the latest case, by its text and the problem's settings. A space is too large to
# send between processes, so each builds its own once.
_SPACES: dict[tuple[str, bool, bool, tuple[Group, ...]], Space] = {}


@dataclass(frozen=True)
class SizingProblem:
    """`mending` lets members only grow from those of the case.

    `chosen` is the objective at the point that was picked on a front of mass against cost.
    `gunwales` puts one on each free edge, though the case does not ask for it.
    `added` are further groups, and the sets that must keep their places beside them.
    """

    case: Case
    mending: bool = False
    chosen: Objective | None = None
    gunwales: bool = False
    added: tuple[Group, ...] = ()

    @cached_property
    def rules(self) -> RuleSet:
        """Those that the search must meet. A verdict is given under the case's own."""
        return with_reserve(rules_for(self.case))

    @cached_property
    def objective(self) -> Objective:
        """Gives the number that the loop minimises, for any layout."""
        return self.chosen or objective_of(self.case, self.rules)

    def _new_space(self) -> Space:
        if self.mending:
            return mending_space(self.case, self.rules, self.objective, added=self.added)
        return design_space(
            self.case,
            self.rules,
            self.objective,
            gunwales=self.gunwales,
            analysed=True,
            added=self.added,
        )

    @property
    def space(self) -> Space:
        text = self.case.fingerprint
        key = (text, self.mending, self.gunwales, self.added)
        if key not in _SPACES:
            for stale in [other for other in _SPACES if other[0] != text]:
                del _SPACES[stale]
            _SPACES[key] = self._new_space()
        if _SPACES[key].objective != self.objective:
            _SPACES[key] = _SPACES[key].with_objective(self.objective)
        return _SPACES[key]

    def holding(self, layout: Layout) -> "SizingProblem":
        """Return the problem whose space has the gunwales and the carlings that a design gained.

        The longitudinals beside a carling keep their places.
        """
        known = {group.id for group in self.space.layout.groups}
        gained = [group for group in layout.groups if group.id not in known]
        panels = {group.panel for group in gained if group.kind == "carling"}
        if not panels:
            return replace(self, gunwales=True) if gained else self
        beside = (group for group in layout.of_kind("longitudinals") if group.panel in panels)
        return replace(self, added=(*gained, *beside))

    def basis(self, layout: Layout) -> Basis:
        """Return the basis of a design's analysis.

        If the case's hats are shells and this design's cannot be, they are beams. Its verdict then
        says so.
        """
        basis = basis_of(self.rules, layout)
        if isinstance(basis.method, ByMesh) and basis.method.hats == "shells":
            plan = Plan.of(basis)
            if can_be_shells(self.case.layout, plan) and not can_be_shells(layout, plan):
                return with_hats_as(basis, "beams")
        return basis
