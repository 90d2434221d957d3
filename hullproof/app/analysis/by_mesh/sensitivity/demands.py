"""The demands of one analysis: its findings, and the prediction of each for other scantlings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.by_mesh.findings import BUCKLING, FREQUENCY, Findings
from hullproof.app.analysis.by_mesh.plasticity import Yielding
from hullproof.app.analysis.by_mesh.sensitivity.adjoints import Adjoints, solve_adjoints
from hullproof.app.analysis.by_mesh.sensitivity.local_changes import LocalChanges
from hullproof.app.analysis.by_mesh.sensitivity.stiffener_changes import (
    pillar_changes,
    stiffener_changes,
)
from hullproof.app.analysis.by_mesh.stability import plate_indices
from hullproof.app.analysis.connections import CONNECTION
from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.solution import Solution
from hullproof.cases.demands import Demands
from hullproof.cases.hull.members import LOCAL_KINDS, Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array

NEGLIGIBLE = 0.3  # a finding below this utilisation cannot come to govern in one step

_LEAST_FACTOR = 0.15  # no step is trusted to bring a utilisation lower than this share of itself
_PLATED = ("plating", "strip", "strake", "floors", "brackets", *LOCAL_KINDS)
# A bracket's arm moves the mesh, so no adjoint shows its effect. A shorter one is taken to raise
# the stress in it and in its frame by this power of the shortening. A longer one earns nothing.
_ARM_POWER = 0.5


def _buckling_guards(findings: Findings, factor: float) -> dict[str, float]:
    """Return by plating how near to buckling the panels are whose modes were not the lowest.

    Without these, a step that cures one panel would thin the next until it buckled.
    """
    if not findings.buckling:
        return {}
    solution = findings.solution
    by_panel = plate_indices(findings.values)
    indices = {plating_id(name): float(index.max()) for name, index in by_panel.items()}
    solved = {mode.peak(solution.mesh).group for mode in findings.buckling}
    # No edge is softer than a simple support, and the lowest mode shows how much firmer these are.
    firmer = max(findings.buckling[0].value * max(indices.values()), 1.0)
    scale = factor * solution.basis.by_mesh.buckling_factor.value / firmer
    return {name: scale * i for name, i in indices.items() if name not in solved and i > 0}


def _kinetic_share(solution: Solution, group: str, shape: Array) -> float:
    """Return a group's share of a mode's kinetic energy."""
    mesh = solution.mesh
    model = mesh.model
    speed = (shape[:, :3] ** 2).sum(axis=1)
    speeds = [
        speed[kind.nodes].mean(axis=1) for kind in (model.quads, model.triangles, model.beams)
    ]
    energy = solution.assembly.element_masses * np.concatenate(speeds)
    own = np.concatenate([mesh.plates_of(group), model.shell_count + mesh.beams_of(group)])
    return float(energy[own].sum() / energy.sum())


@dataclass(frozen=True, eq=False)
class _Predictor:
    """Predicts the chosen findings, then the `guards` against buckling, then the `yielding`."""

    adjoints: Adjoints
    plates: LocalChanges
    guards: Mapping[str, float]
    yielding: Sequence[Yielding]
    grow_only: bool

    def _changes(self, group: Group, candidates: Table) -> Array:
        """Return (candidates, findings) the relative changes that follow from a new stiffness."""
        if group.kind in _PLATED:
            return self.plates.changes(group, candidates)
        if group.kind == "pillars":
            return pillar_changes(self.adjoints, group, candidates)
        if group.id in self.adjoints.findings.stiffeners.sections:
            return stiffener_changes(self.adjoints, group, candidates)
        # It is no part of the model, as a module's bulkhead is not.
        return np.zeros((len(candidates["unit_mass"]), len(self.adjoints.chosen)))

    def _with_plasticity(self, group: Group, candidates: Table, predicted: Array) -> Array:
        """Return (candidates, yielding) their factors, from those `predicted` for the findings."""
        columns = {finding.mode: column for column, finding in enumerate(self.adjoints.chosen)}
        same = np.ones(len(predicted))
        factors = np.ones((len(predicted), len(self.yielding)))
        for column, plate in enumerate(self.yielding):
            stiffening = 1 / predicted[:, columns[plate.mode]] if plate.mode in columns else same
            is_own = plate.group == group.id
            thickening = candidates["thickness"] / plate.metal["thickness"] if is_own else same
            factors[:, column] = plate.factor / plate.factor_with(thickening, stiffening)
        return factors

    def __call__(self, name: str, candidates: Table) -> Array:
        solution = self.adjoints.findings.solution
        group = solution.layout[name]
        present = tabulate(group.scantling)
        change = self._changes(group, candidates)
        is_in_part = group.kind == "strip" or group.is_local
        for column, finding in enumerate(self.adjoints.chosen):
            if finding.key == BUCKLING and is_in_part and not self.grow_only:
                # A strip may only move the mode to the next field, so nothing is shed for it.
                change[:, column] = np.maximum(change[:, column], 0)
            elif finding.key == FREQUENCY and finding.mode and not is_in_part:
                heavier = candidates["unit_mass"] / present["unit_mass"] - 1
                change[:, column] += (
                    heavier * _kinetic_share(solution, name, finding.mode.shape) / 2
                )
            elif group.kind == "brackets" and finding.key.owner in (name, group.parent):
                shorter = np.maximum(present["arm"] / candidates["arm"], 1.0)
                change[:, column] += shorter**_ARM_POWER - 1
        guarded = np.ones((len(change), len(self.guards)))
        if name in self.guards:
            guarded[:, list(self.guards).index(name)] = present["rigidity"] / candidates["rigidity"]
        predicted = np.maximum(1 + change, _LEAST_FACTOR)
        return np.hstack([predicted, guarded, self._with_plasticity(group, candidates, predicted)])


def _predict_nothing(group: str, candidates: Table) -> Array:
    return np.ones((len(candidates["unit_mass"]), 0))


def demands_of(
    findings: Findings, factors: Mapping[FindingKey, float], *, grow_only: bool = False
) -> Demands:
    """Return the demands. `factors` scale each utilisation from this mesh to the verdict's."""
    chosen = [f for f in findings.worst if f.utilisation * factors[f.key] > NEGLIGIBLE]
    webs = {
        group: loads.scaled(factors[FindingKey(group, CONNECTION)])
        for group, loads in findings.connections.loads.items()
    }
    if not chosen:
        return Demands(np.zeros(0), _predict_nothing, webs)
    adjoints = solve_adjoints(findings, chosen)
    guards = _buckling_guards(findings, factors[BUCKLING])
    utilisation = [*(f.utilisation * factors[f.key] for f in chosen), *guards.values()]
    least = factors[BUCKLING] * findings.solution.basis.by_mesh.buckling_factor.value
    yielding = [plate for plate in findings.yielding if plate.is_plastic]
    utilisation += [least / plate.factor for plate in yielding]
    predictor = _Predictor(adjoints, LocalChanges(adjoints), guards, yielding, grow_only)
    return Demands(np.array(utilisation), predictor, webs, [f.key.owner for f in chosen])
