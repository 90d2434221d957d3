"""The steps of an analysis by mesh: screen for buckling, solve, read, and do so again finer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from hullproof.app.analysis import eigenvalues
from hullproof.app.analysis.by_mesh import stability
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.by_mesh.pictures import fields_of, finest
from hullproof.app.analysis.by_mesh.rivals import with_telling_rivals
from hullproof.app.analysis.by_mesh.scope import Scope
from hullproof.app.analysis.method import (
    AnalysisMethod,
    MeshAnalysis,
    Surveyed,
    load_case_results,
    owners_in,
    summary_of,
    surveyed,
)
from hullproof.app.analysis.modes import Mode, vibrate
from hullproof.app.analysis.solution import Solution, solve
from hullproof.cases.basis import Basis, HatModel, Limit
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.cases.materials.scantlings import metal_in
from hullproof.cases.materials.uses import LAMINATE
from hullproof.meshing.footprints import can_be_shells
from hullproof.meshing.plan import Plan

TRY_SHELLS = (
    "It fails narrowly with hats as beams. "
    "With verify.hats = 'shells' their footprint counts, and it may pass."
)

_FOOTPRINT_DOUBT = 1.25  # beams misjudge the plating beside a hat by less than this, either way
# That holds up to this width of a hat with no core, as a share of its spacing. The plating under a
# wider one is a span too.
_WIDE_HAT = 1 / 3
_UNDER_WIDE_HATS = (
    "Hats are beams here, so nothing checks the plating under the wide ones for the written loads. "
    "Give those hats a structural core, or check that plating by hand."
)
_ROUGH_SIZE = 4  # times the usual element size
_ROUGH_FEWEST = 4  # elements between two stiffeners


def rough_plan(basis: Basis) -> Plan:
    """Return a mesh that is quick enough for hundreds of designs. It never gives a verdict."""
    size = _ROUGH_SIZE * basis.method.usual_element_size
    return replace(Plan.of(basis), size=size, fewest=_ROUGH_FEWEST, hats_as_shells=False)


def with_hats_as(basis: Basis, model: HatModel) -> Basis:
    return replace(basis, method=replace(basis.by_mesh, hats=model))


def _has_wide_hats(layout: Layout) -> bool:
    for field in layout.fields:
        for (low, high), groups in ((field.x, field.ends), (field.girth, field.sides)):
            for group in filter(None, groups):
                is_wide = 2 * layout.half_width(group) > _WIDE_HAT * (high - low)
                if is_wide and not layout[group].profile.core.structural:
                    return True
    return False


class MeshMethod(AnalysisMethod):
    @cached_property
    def _rough(self) -> Solution:
        """The rough mesh, under the load cases that are worth a fine one."""
        every = solve(self.layout, self.basis, rough_plan(self.basis))
        return replace(every, basis=with_telling_rivals(every))

    @cached_property
    def solved_basis(self) -> Basis:
        return self._rough.basis

    def _analyse(self, plan: Plan, suspects: Sequence[Mode], *, vibrates: bool) -> MeshAnalysis:
        """Return the analysis of one mesh, with buckling in the states of the `suspects`."""
        solution = solve(self.layout, self.solved_basis, plan)
        modes = tuple(filter(None, (eigenvalues.buckle(solution, like) for like in suspects)))
        vibration = vibrate(solution)[0] if vibrates else None
        findings = replace(Findings.of(solution), buckling=modes, vibration=vibration)
        checks = findings.checks()
        largest = findings.deflections.largest
        return MeshAnalysis(
            checks=checks,
            summary=summary_of(solution, checks, largest),
            load_cases=load_case_results(solution, largest),
            fields=fields_of(findings),
            peaks=findings.peaks,
            owners=owners_in(solution.mesh),
            buckling_factor=findings.buckling_factor,
            frequency=vibration.value if vibration else None,
            buckling_modes=findings.near_modes,
        )

    @cached_property
    def _surveyed(self) -> dict[bool, Solution]:
        """The rough mesh and the first, by whether each is the close one."""
        plans = {False: rough_plan(self.basis), True: Plan.of(self.basis)}
        return {closely: solve(self.layout, self.basis, plan) for closely, plan in plans.items()}

    def survey(self, loads: tuple[DesignLoad, ...], *, closely: bool) -> Surveyed:
        solution = self._surveyed[closely].under(loads)
        return surveyed(solution, Findings.of(solution).checks())

    def first_mesh(self) -> MeshAnalysis:
        suspects = stability.suspects(self._rough, eigenvalues.screen(self._rough))
        return self._analyse(Plan.of(self.basis), suspects, vibrates=True)

    def second_mesh(self, first: MeshAnalysis) -> MeshAnalysis:
        """Only the modes that may decide the verdict are solved again."""
        vibrates = self.basis.min_frequency is not None
        return self._analyse(Plan.of(self.basis).halved, first.buckling_modes, vibrates=vibrates)

    def _footprint_may_decide(self, first: MeshAnalysis) -> bool:
        """Return whether hats are beams, and as shells might turn the verdict."""
        if self.basis.by_mesh.hats == "shells":
            return False
        if governing(first.checks).utilisation >= _FOOTPRINT_DOUBT:
            return False
        fields = {field.id for field in self.layout.fields}
        of_plating = (check for check in first.checks if check.member in fields)
        is_near = any(check.utilisation * _FOOTPRINT_DOUBT > 1 for check in of_plating)
        may_matter = is_near or _has_wide_hats(self.layout)
        return may_matter and can_be_shells(self.layout, Plan.of(self.basis))

    def closer_basis(self, first: MeshAnalysis) -> Basis | None:
        """No rule checks the clear span under a written load, so there beams must not be bold."""
        is_written = any(load.written for load in self.basis.loads)
        if is_written and self.basis.by_mesh.hats == "auto" and self._footprint_may_decide(first):
            return with_hats_as(self.basis, "shells")
        return None

    def warnings(self, meshes: Sequence[MeshAnalysis]) -> tuple[str, ...]:
        if not meshes[-1].summary.passed and self._footprint_may_decide(meshes[0]):
            return (TRY_SHELLS,)
        is_written = any(load.written for load in self.basis.loads)
        is_bridged = self.basis.by_mesh.hats != "shells" and _has_wide_hats(self.layout)
        if is_written and is_bridged and meshes[-1].summary.passed:
            return (_UNDER_WIDE_HATS,)
        return ()

    def assumptions(self, element_sizes: Sequence[float]) -> tuple[str, ...]:
        return Scope(self.layout, self.solved_basis).assumptions(element_sizes)

    def not_checked(self) -> tuple[str, ...]:
        return Scope(self.layout, self.basis).not_checked()

    def limits(self) -> Mapping[str, Limit | None]:
        """Return the factor on each use of a material, and then the other limits."""
        method = self.basis.by_mesh
        limits: dict[str, Limit | None] = {}
        for use, limit in method.strength_factors.items():
            judged = f"{use} ({method.criterion})" if use == LAMINATE else use
            limits[f"share of the strength of {judged}"] = limit
        pillar_factor = method.pillar_factor if self.layout.fittings.pillars else None
        profiles = (group for group in self.layout.groups if group.is_stiffener and group.present)
        has_metal_profiles = any(metal_in(group.scantling) for group in profiles)
        return limits | {
            "sag as a share of the span": method.deflection_share,
            "displacement, mm": self.basis.max_deflection,
            "least buckling factor": method.buckling_factor,
            "the buckling factor of a pillar": pillar_factor,
            "the buckling factor of a web or a flange, and for tripping": (
                method.profile_factor if has_metal_profiles else None
            ),
            "least dry frequency, Hz": self.basis.min_frequency,
        }

    def pictured(self, meshes: Sequence[MeshAnalysis], checks: Sequence[Check]) -> MeshAnalysis:
        """That is the finest."""
        return replace(meshes[-1], fields=finest([mesh.fields for mesh in meshes]))
