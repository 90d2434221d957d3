"""What a method of analysis provides, and what is kept of each mesh that it has read."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.self_checks import checked_mass_error, require_balance
from hullproof.app.analysis.solution import Solution
from hullproof.app.analysis.states import HeldLoad, States
from hullproof.app.results.fields import Fields
from hullproof.app.results.verdicts import LoadCaseResult, MeshResult
from hullproof.cases.basis import Basis, Limit
from hullproof.cases.checks import Check, governing
from hullproof.cases.demands import StressDemands
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.mesh import Mesh

# The id of a criterion that has one check for the whole module, whichever member it falls on.
LARGEST_MOVEMENT = "largest movement"

AFLOAT = (
    "Each compartment is solved in turn, joined to a rough mesh of the rest of the hull. "
    "Displacements are measured from its bulkheads. It buckles and vibrates as if hinged to them."
)


class FindingKey(NamedTuple):
    """A kind of check in a zone of a panel or a group, and never in a single member.

    So it means the same on another mesh, and with other numbers of stiffeners.
    """

    owner: str
    kind: str = ""
    zone: int = 0


# By owner and kind of check: the highest utilisation, and the number of its load case.
Surveyed = Mapping[tuple[str, str], tuple[float, int]]


@dataclass(frozen=True, eq=False, kw_only=True)
class MeshAnalysis:
    """What is kept of one mesh, once its solution is dropped.

    Attributes:
        peaks: the highest utilisation of each finding.
        owners: by member, the names that its findings may go by.
        buckling_factor, frequency: the lowest, or None where none was found or sought.
        buckling_modes: those that a finer mesh may have to solve again.
        steering: the few load cases that a search should keep in view, where there are many.
        assumptions: what this mesh's results rest on, beyond the method's.
        stresses: what a search may scale to other designs, from a method that gives that.
    """

    checks: Sequence[Check]
    summary: MeshResult
    load_cases: tuple[LoadCaseResult, ...]
    fields: Fields
    peaks: Mapping[FindingKey, float]
    owners: Mapping[str, tuple[str, ...]]
    buckling_factor: float | None
    frequency: float | None
    buckling_modes: Sequence[Mode] = ()
    steering: tuple[HeldLoad, ...] = ()
    assumptions: tuple[str, ...] = ()
    stresses: StressDemands | None = None


@dataclass(frozen=True, eq=False)
class AnalysisMethod(ABC):
    """One way of getting from a design to its checks. `Basis.method` says which is used.

    A `trial` is a step of a search. If it fails, what no check needs may be left out.
    """

    layout: Layout
    basis: Basis
    trial: bool = False

    @cached_property
    def solved_basis(self) -> Basis:
        """The basis, less any rival load cases that need not be solved."""
        return self.basis

    @abstractmethod
    def survey(self, loads: tuple[DesignLoad, ...], *, closely: bool) -> Surveyed:
        """Return the worst of these loads for each group, by a static analysis alone.

        They take the place of the basis's. Unless `closely`, the mesh may be a rough one.
        """

    @abstractmethod
    def first_mesh(self) -> MeshAnalysis:
        """Return the analysis at the basis's element size."""

    @abstractmethod
    def second_mesh(self, first: MeshAnalysis) -> MeshAnalysis:
        """Return the analysis at half that size."""

    def third_mesh(self) -> MeshAnalysis | None:
        """Return the analysis at a quarter of that size, if two meshes are too few to trust."""
        return None

    def is_in_doubt(self, first: MeshAnalysis) -> bool:
        """Return whether the first mesh is too coarse to give this pass by itself."""
        return False

    def closer_basis(self, first: MeshAnalysis) -> Basis | None:
        """Return a basis with a closer model, if the first mesh shows that the verdict needs it."""
        return None

    def warnings(self, meshes: Sequence[MeshAnalysis]) -> tuple[str, ...]:
        return ()

    @abstractmethod
    def assumptions(self, element_sizes: Sequence[float]) -> tuple[str, ...]:
        """Return what a verdict on meshes of these sizes rests on."""

    @abstractmethod
    def not_checked(self) -> tuple[str, ...]:
        """Return what it leaves out."""

    @abstractmethod
    def limits(self) -> Mapping[str, Limit | None]:
        """Return the limits that decide it, by their names in a result."""

    @abstractmethod
    def pictured(self, meshes: Sequence[MeshAnalysis], checks: Sequence[Check]) -> MeshAnalysis:
        """Return the mesh whose load cases and fields the verdict shows."""


def solved_on(element_sizes: Sequence[float]) -> str:
    """Return the start of a sentence that names the meshes."""
    *coarser, finest = (f"{size:g}" for size in element_sizes)
    sizes = f"{', '.join(coarser)} and {finest}" if coarser else finest
    meshes = ("one mesh only", "two meshes", "three meshes")[len(coarser)]
    return f"Solved on {meshes}, of {sizes} mm"


def listed(limits: Mapping[str, Limit | None]) -> tuple[dict[str, Any], ...]:
    """Return the limits that are set, as a result lists them."""
    return tuple(
        {"what": what, "value": limit.value, "source": limit.source}
        for what, limit in limits.items()
        if limit
    )


def summary_of(
    solution: Solution, checks: Sequence[Check], largest: Array, equilibrium_error: float
) -> MeshResult:
    """Return a mesh's summary, if it passes the checks on itself. `largest` is by state, in mm."""
    mesh = solution.mesh
    require_balance(equilibrium_error)
    return MeshResult(
        element_size_mm=mesh.plan.element_size,
        elements=len(mesh.owner),
        unknowns=solution.unknowns,
        passed=all(check.passed for check in checks),
        utilisation=governing(checks).utilisation,
        max_deflection_mm=float(largest.max()),
        equilibrium_error=equilibrium_error,
        mass_error=checked_mass_error(mesh, solution.assembly.element_masses),
    )


def owners_in(mesh: Mesh) -> dict[str, tuple[str, ...]]:
    """Return the group of each member, and the panel that it lies on."""
    panels = {member.id: member.panel for member in mesh.layout.fields + mesh.layout.stiffeners}
    pairs = zip(mesh.members, mesh.member_groups, strict=True)
    return {member: (group, panels.get(member, group)) for member, group in pairs}


def surveyed(solution: Solution, checks: Iterable[Check]) -> Surveyed:
    """Return the worst of a solution's checks. Those of no load case in it are left out."""
    states = solution.states
    cases = {states.name(state): case for state, case in enumerate(states.case.tolist())}
    owners = owners_in(solution.mesh)
    found = {}
    for check in sorted(checks, key=lambda check: check.utilisation):
        if check.load_case in cases:
            owner = owners.get(check.member, (check.member,))[0]
            found[owner, check.criterion_id] = (check.utilisation, cases[check.load_case])
    return found


def load_case_results(
    states: States, solved: Indices, largest: Array, applied: Array, reaction: Array
) -> dict[int, LoadCaseResult]:
    """Return by state each solved load case's forces, and its largest displacement on either side.

    The last three have a row for every state.
    """
    either_side = np.maximum(largest, largest[states.opposite])
    return {
        state: LoadCaseResult(
            name=states.name(state),
            max_deflection_mm=float(either_side[state]),
            applied_n=tuple((applied[state] + 0.0).tolist()),
            reaction_n=tuple((reaction[state] + 0.0).tolist()),
        )
        for state in solved[~states.mirrored[solved]].tolist()
    }
