"""The verdict: analyse a design on one mesh or more, by the method of its basis."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from hullproof.app.analysis import mesh_error
from hullproof.app.analysis.by_formula.method import FormulaMethod
from hullproof.app.analysis.by_mesh.method import MeshMethod
from hullproof.app.analysis.method import (
    AnalysisMethod,
    FindingKey,
    MeshAnalysis,
    listed,
)
from hullproof.app.analysis.pressure_list import listed_pressures
from hullproof.app.analysis.roaming import at_worst_places
from hullproof.app.analysis.sketching import with_sketches
from hullproof.app.results.hulls import joined_verification
from hullproof.app.results.verdicts import DISCLAIMER, Verification
from hullproof.cases.basis import Basis, MethodName
from hullproof.cases.case import Case
from hullproof.cases.checks import Check, governing
from hullproof.cases.errors import CaseError, blame
from hullproof.cases.hull.ends import doubtful_ends, moved_ends, unchecked_ends
from hullproof.cases.hull.layout import Layout
from hullproof.meshing.grid import grid_lines
from hullproof.meshing.plan import Plan
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.checking import rule_checks
from hullproof.optim.rules.crushing import CORE_CRUSHING
from hullproof.optim.rules.single_skin import SINGLE_SKIN

# When the second mesh is solved.
Refine = Literal["never", "if it passes", "always"]

_METHODS: dict[MethodName, type[AnalysisMethod]] = {"mesh": MeshMethod, "formula": FormulaMethod}
_NEAR_THE_LIMIT = 0.85  # a utilisation above this, with its error, is worth a third mesh


@dataclass(frozen=True, eq=False)
class Analysis:
    """One design, and the meshes on which it has been solved."""

    case: Case
    method: AnalysisMethod
    meshes: tuple[MeshAnalysis, ...]

    def refined(self) -> "Analysis":
        """Return it with the second mesh; and a third, if the mesh's error may turn the verdict."""
        first = self.meshes[0]
        two = replace(self, meshes=(first, self.method.second_mesh(first)))
        is_near = any(
            check.mesh_error and check.utilisation > _NEAR_THE_LIMIT for check in two.checks
        )
        if is_near and all(mesh.summary.passed for mesh in two.meshes):
            with suppress(CaseError):  # it is too large, so the estimate from two meshes stands
                if third := self.method.third_mesh():
                    return replace(self, meshes=(*two.meshes, third))
        return two

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """Each from the mesh on which it is worst, with the error that is left in it."""
        return mesh_error.counted_checks(self.meshes)

    @cached_property
    def peaks(self) -> dict[FindingKey, float]:
        """The same for the utilisation of each finding."""
        return mesh_error.counted_peaks(self.meshes, self.checks)

    @cached_property
    def verification(self) -> Verification:
        """The verdict from all its meshes, with the pictures of one."""
        case = self.case
        method = self.method
        meshes = self.meshes
        checks = self.checks
        pictured = method.pictured(meshes[:2], checks)
        sizes = [mesh.summary.element_size_mm for mesh in meshes]
        factors = [mesh.buckling_factor for mesh in meshes if mesh.buckling_factor is not None]
        frequencies = [mesh.frequency for mesh in meshes if mesh.frequency is not None]
        of_the_rules = rules_for(case).warnings(case.layout)
        of_the_meshes = dict.fromkeys(each for mesh in meshes for each in mesh.assumptions)
        of_the_error = (mesh_error.ASSUMPTION,) if len(meshes) > 1 else ()
        return Verification(
            case=case,
            checks=checks,
            assumptions=(
                *method.assumptions(sizes),
                *of_the_meshes,
                *of_the_error,
                *moved_ends(case.layout),
                DISCLAIMER,
            ),
            not_checked=(*method.not_checked(), *unchecked_ends(case.layout)),
            warnings=(
                *case.warnings,
                *of_the_rules,
                *doubtful_ends(case.layout),
                *method.warnings(meshes),
            ),
            flags=method.basis.flags,
            meshes=tuple(mesh.summary for mesh in meshes[:2]),
            third_mesh=meshes[2].summary if len(meshes) > 2 else None,
            load_cases=pictured.load_cases,
            limits=listed(method.limits()),
            pressures=listed_pressures(method.layout, method.basis),
            buckling_factor=min(factors, default=None),
            dry_frequency_hz=frequencies[-1] if frequencies else None,
            _fields=with_sketches(
                pictured.fields, method.layout, method.basis, checks, pictured.load_cases
            ),
        )


def require_meshable(layout: Layout, basis: Basis, refine: Refine) -> None:
    """Refuse a design whose finest mesh would be too large, before any work is spent on it."""
    plan = Plan.of(basis)
    grid_lines(layout, plan if refine == "never" else plan.halved)


def _method(layout: Layout, basis: Basis, *, trial: bool = False) -> AnalysisMethod:
    """Return the method of a basis, with any load that roams at its worst places."""
    method = _METHODS[basis.method.name](layout, basis, trial)
    return replace(method, basis=at_worst_places(method)) if basis.roaming else method


def solved_basis(layout: Layout, basis: Basis) -> Basis:
    """Return the basis with the load cases that a verdict on this design solves."""
    return _method(layout, basis).solved_basis


def analyse(case: Case, basis: Basis, refine: Refine = "never", *, trial: bool = False) -> Analysis:
    """Return the analysis of the design in the case. `trial` is that of `AnalysisMethod`."""
    require_meshable(case.layout, basis, refine)
    method = _method(case.layout, basis, trial=trial)
    first = method.first_mesh()
    if closer := method.closer_basis(first):
        with suppress(CaseError):  # its mesh is too large, and the assumptions say what was used
            return analyse(case, closer, refine, trial=trial)
    analysis = Analysis(case, method, (first,))
    if refine == "always" or (refine == "if it passes" and first.summary.passed):
        return analysis.refined()
    if not trial and method.is_in_doubt(first):
        with suppress(CaseError):  # the second mesh is too large, and a warning says so
            return analysis.refined()
    return analysis


def verify_shells(case: Case, *, refine: bool) -> Verification:
    """Return the verdict on the design in the case, with a warning if only the rules fail it.

    Core where the plating must be solid fails here too, as the analysis does not crush it.
    """
    if case.is_hull:
        verdicts = [verify_shells(part, refine=refine) for part in case.compartments]
        return joined_verification(case, verdicts)
    with blame(case.source):
        rules = rules_for(case)
        basis = basis_of(rules, case.layout)
        result = analyse(case, basis, "always" if refine else "never").verification
    by_rules = rule_checks(rules, case.layout)
    if cored := [check for check in by_rules if check.kind in (SINGLE_SKIN, CORE_CRUSHING)]:
        result = replace(result, checks=(*result.checks, *cored))
    worst = governing(by_rules)
    if worst.passed or not result.passed:
        return result
    # The analysis leaves least sizes and proportions to the rules.
    warning = (
        f"The analysis passes, but the rules do not: {worst.member}, {worst.what}, "
        f"at {worst.utilisation:.2f}. A design must pass `check` too."
    )
    return replace(result, warnings=(*result.warnings, warning))
