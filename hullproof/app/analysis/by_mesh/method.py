"""The steps of an analysis by mesh: rank the states, solve and read them, and do so again finer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.batching import batches
from hullproof.app.analysis.by_mesh.envelope import Known
from hullproof.app.analysis.by_mesh.findings import BUCKLING, Findings
from hullproof.app.analysis.by_mesh.fine import FineAnalysis, FineSweep, ends_by_ends
from hullproof.app.analysis.by_mesh.pictures import finest
from hullproof.app.analysis.by_mesh.rough import RoughSweep
from hullproof.app.analysis.by_mesh.scope import Scope
from hullproof.app.analysis.by_mesh.stability import Screening
from hullproof.app.analysis.method import AnalysisMethod, MeshAnalysis, Surveyed, surveyed
from hullproof.app.analysis.solution import solve
from hullproof.cases.basis import Basis, HatModel, Limit
from hullproof.cases.checks import Check, governing
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.cases.materials.scantlings import metal_in
from hullproof.cases.materials.uses import LAMINATE
from hullproof.meshing.footprints import can_be_shells
from hullproof.meshing.plan import Plan, rough_plan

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
_PARTLY_SCREENED = (
    "Load cases were ranked for buckling by their plates' stresses and by their work on the lowest "
    "modes, and only the first were solved for their own."
)
_UNCONFIRMED = (
    "This pass rests on large elements, which may read a stress a fifth too low, and a second mesh "
    "would be too large. Verify a shorter module to confirm it."
)
_CLEAR_PASS = 0.65  # a utilisation that no finer mesh takes to the limit
_FAR_FROM_BUCKLING = 0.65  # a utilisation on the rough mesh: a trial that fails needs no more of it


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
    def _every(self, plan: Plan) -> StateBatch:
        return StateBatch.of(solve(self.layout, self.basis, plan))

    @cached_property
    def solved_basis(self) -> Basis:
        rough = RoughSweep(self.layout, self.basis)
        cases = np.unique(rough.every.states.case[rough.worth_a_fine_mesh()])
        return replace(self.basis, loads=tuple(self.basis.loads[case] for case in cases))

    @cached_property
    def _surveyed(self) -> dict[bool, StateBatch]:
        """The rough mesh and the first, by whether each is the close one."""
        return {False: self._every(rough_plan(self.basis)), True: self._every(Plan.of(self.basis))}

    def survey(self, loads: tuple[DesignLoad, ...], *, closely: bool) -> Surveyed:
        every = self._surveyed[closely].under(loads)
        known = Known()
        for batch in batches(every):
            known.add(Findings.of(batch).static_checks(known))
        return surveyed(every, known.checks.values())

    def first_mesh(self) -> MeshAnalysis:
        """Only a design that may pass gets the full screen for buckling.

        A trial that fails gets no frequency, unless that is limited.
        """
        rough = RoughSweep(self.layout, self.basis)
        screening = Screening(rough.every, rough.squeezes)
        every = self._every(Plan.of(self.basis))
        sweep = FineSweep(every, rough.worth_a_fine_mesh(), screening.lowest)
        is_wanted = sweep.passed or not self.trial
        if sweep.passed:
            screening.complete()
        screened = self.basis.by_mesh.buckling_factor.value / screening.lowest
        suspects = screening.suspects() if is_wanted or screened > _FAR_FROM_BUCKLING else []
        found = sweep.analysis(suspects, vibrates=is_wanted or self.basis.min_frequency is not None)
        return replace(
            found,
            peaks={BUCKLING: screened, **found.peaks} if screened else found.peaks,
            assumptions=found.assumptions + (() if screening.is_full else (_PARTLY_SCREENED,)),
        )

    def second_mesh(self, first: MeshAnalysis) -> MeshAnalysis:
        """Only the states that tell, and the modes that may decide, are solved again."""
        assert isinstance(first, FineAnalysis)
        every = self._every(Plan.of(self.basis).halved)
        if self.basis.by_mesh.graded:
            return ends_by_ends(every, first)
        sweep = FineSweep(every, first.telling, first.lowest_eigenvalue, first.by_state)
        return sweep.analysis(first.buckling_modes, vibrates=self.basis.min_frequency is not None)

    def is_in_doubt(self, first: MeshAnalysis) -> bool:
        """The larger elements of a large boat read low where a frame turns a corner."""
        summary = first.summary
        return self.basis.by_mesh.graded and summary.passed and summary.utilisation > _CLEAR_PASS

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
        unconfirmed = (_UNCONFIRMED,) if len(meshes) == 1 and self.is_in_doubt(meshes[0]) else ()
        is_written = any(load.written for load in self.basis.loads)
        is_bridged = self.basis.by_mesh.hats != "shells" and _has_wide_hats(self.layout)
        if is_written and is_bridged and meshes[-1].summary.passed:
            return (*unconfirmed, _UNDER_WIDE_HATS)
        return unconfirmed

    def assumptions(self, element_sizes: Sequence[float]) -> tuple[str, ...]:
        return Scope(self.layout, self.basis).assumptions(element_sizes)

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
        """That is the finest; but in a large boat the first, which has every member's worst.

        A whole hull has the first too, to keep its files small.
        """
        if self.basis.by_mesh.graded or self.layout.compartment.hull_x:
            return replace(meshes[-1], fields=meshes[0].fields)
        return replace(meshes[-1], fields=finest([mesh.fields for mesh in meshes]))
