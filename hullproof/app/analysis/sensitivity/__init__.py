"""From findings to demands: how each utilisation would change with each group's scantling.

A change has two parts. With the internal forces held, a member's own stresses follow from its new
section. The forces also move, and by virtual work a finding changes by Σ f* ΔF f over all elements:
f are the section forces of the finding's state, ΔF is the change of flexibility, and f* are the forces
under the finding's gradient as a load (its adjoint), less the strain that the gauge itself imposes.
That costs one more right-hand side a finding, and is exact where the structure is statically determinate.

For a buckling or vibration mode, f* and f are both the mode's own forces.
"""

from collections.abc import Mapping

import numpy as np

from hullproof.app.analysis.findings import BUCKLING, Findings, Key
from hullproof.app.analysis.sensitivity.adjoints import solve_adjoints
from hullproof.app.analysis.sensitivity.hat_changes import beams_of, hat_changes
from hullproof.app.analysis.sensitivity.plate_changes import PlateChanges
from hullproof.app.analysis.solution import Solution
from hullproof.app.analysis.stability import plate_indices
from hullproof.cases.demands import Demands
from hullproof.cases.hull.members import plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array

_NEGLIGIBLE = 0.3  # a finding below this utilisation cannot come to govern in one step
_LEAST_FACTOR = 0.15  # no step is trusted to bring a utilisation lower than this share of itself


def demands_of(
    findings: Findings, factors: Mapping[Key, float], *, grow_only: bool = False
) -> Demands:
    """`factors` scale the utilisations, by key, from this mesh to that of the verdict."""
    chosen = [f for f in findings.worst if f.utilisation * factors[f.key] > _NEGLIGIBLE]
    if not chosen:
        return Demands(
            np.zeros(0), lambda _, candidates: np.ones((len(candidates["unit_mass"]), 0))
        )
    solution, adjoints = findings.solution, solve_adjoints(findings, chosen)
    plates, guards = PlateChanges(adjoints), _buckling_guards(findings, factors[BUCKLING])

    def predict(name: str, candidates: Table) -> Array:
        group = solution.layout[name]
        if group.amount is not None:  # a bulkhead is no part of the model
            return np.ones((len(candidates["unit_mass"]), len(chosen) + len(guards)))
        now, plating = tabulate(group.scantling), group.kind in ("plating", "strip")
        change = (
            plates.changes(group, candidates)
            if plating
            else hat_changes(adjoints, name, candidates)
        )
        for column, finding in enumerate(chosen):
            if finding.key == BUCKLING and group.kind == "strip" and not grow_only:
                # A strip in this mode's field may only move the mode to the next, so nothing is shed on its strength.
                change[:, column] = np.maximum(change[:, column], 0)
            if finding.key[1] == "frequency" and finding.mode and group.kind != "strip":
                added = candidates["unit_mass"] / now["unit_mass"] - 1
                change[:, column] += added * _kinetic_share(solution, name, finding.mode.shape) / 2
        guarded = np.ones((len(change), len(guards)))
        if name in guards:
            guarded[:, list(guards).index(name)] = now["rigidity"] / candidates["rigidity"]
        return np.hstack([np.maximum(1 + change, _LEAST_FACTOR), guarded])

    return Demands(
        np.array([*(f.utilisation * factors[f.key] for f in chosen), *guards.values()]), predict
    )


def _buckling_guards(findings: Findings, factor: float) -> dict[str, float]:
    """By plating: how near to buckling the panels are whose modes were not the lowest.

    Without these, a step that cures one panel would thin the next until it buckled.
    """
    if not findings.buckling:
        return {}
    solution = findings.solution
    indices = {name: float(index.max()) for name, index in plate_indices(solution).items()}
    solved = {mode.panel(solution) for mode in findings.buckling}
    # No edge is softer than a simple support, and the lowest mode shows how much firmer these are.
    firmer = max(findings.buckling[0].value * max(indices.values()), 1.0)
    scale = factor * solution.setup.buckling_factor.value / firmer
    return {
        plating_id(name): scale * index
        for name, index in indices.items()
        if name not in solved and index > 0
    }


def _kinetic_share(solution: Solution, group: str, shape: Array) -> float:
    """The group's share of a mode's kinetic energy."""
    model, speed = solution.mesh.model, (shape[:, :3] ** 2).sum(axis=1)
    energy = solution.assembly.element_masses * np.append(
        speed[model.quads.nodes].mean(1), speed[model.beams.nodes].mean(1)
    )
    if solution.layout[group].kind == "plating":
        return float(
            energy[solution.mesh.grid.panels[solution.layout[group].panel].quads].sum()
            / energy.sum()
        )
    return float(energy[model.shell_count + beams_of(solution.mesh, group)[0]].sum() / energy.sum())
