"""What the loop is asked: a search's problem, whose designs are also analysed."""

from dataclasses import replace

from hullproof.app.analysis.by_mesh.method import with_hats_as
from hullproof.cases.basis import Basis, ByMesh
from hullproof.cases.hull.layout import Layout
from hullproof.meshing.footprints import can_be_shells
from hullproof.meshing.plan import Plan
from hullproof.optim.rules import basis_of
from hullproof.optim.search.problem import SearchProblem


class SizingProblem(SearchProblem):
    is_analysed = True

    def holding(self, layout: Layout) -> "SizingProblem":
        """Return the problem whose space has the gunwales and the carlings that a design gained.

        The longitudinals beside a carling keep their places.
        """
        known = {group.id for group in self.places.groups}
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
