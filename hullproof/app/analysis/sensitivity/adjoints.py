"""The gradient of each finding, and the response to it as a load."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.findings import Finding, Findings
from hullproof.app.analysis.plates import by_laminate, sample
from hullproof.cases.materials.layup import Layup
from hullproof.fem.arrays import Array

STEP = 1e-6  # of a finite difference, as a share


@dataclass(frozen=True, eq=False)
class Adjoints:
    """For each finding (the last axis), in its own state and in its adjoint, scaled to a utilisation of 1."""

    findings: Findings
    chosen: Sequence[Finding]
    shell: Array  # (quads, 6, findings) strains
    shell_adjoint: Array  # likewise
    shell_gradient: Array  # of the utilisation by those strains
    transverse: Array  # (quads, findings) the product of the two transverse shear strains, by their stiffness
    beam: Array  # (6, beams, findings) section forces
    beam_adjoint: Array
    beam_gradient: Array  # (5, beams, findings) by the strains of `HatSection`


def solve_adjoints(findings: Findings, chosen: Sequence[Finding]) -> Adjoints:
    solution, count = findings.solution, len(chosen)
    states = np.array([finding.state for finding in chosen])
    quads, beams = len(solution.mesh.grid.quads), len(solution.mesh.model.beams)
    moved, loads = solution.columns[:, states], np.zeros((len(solution.columns), count))
    on_shells, on_beams, on_forces = (
        np.zeros((quads, 6, count)),
        np.zeros((5, beams, count)),
        np.zeros((beams, 6, count)),
    )
    for column, finding in enumerate(chosen):
        (owner, kind, _), row, state = finding.key, finding.rows[:1], states[column : column + 1]
        if owner in findings.hats.sections:
            section, row = findings.hats.sections[owner], findings.hats.rows[owner][row]
            strains = section.strains(
                sample(findings.hats.gauges, solution.beam_forces, row, state).T
            )
            # Strains, curvatures and forces differ by many orders, so each takes a step of its own size.
            steps = STEP * np.abs(strains[:, 0]) + 1e-30
            used = section.utilisation(
                kind, strains + np.column_stack([np.zeros(5), np.diag(steps)])
            )
            gradient, weights = (used[1:] / used[0] - 1) / steps, findings.hats.gauges.weights[row]
            on_beams[:, weights.indices, column] = np.outer(gradient, weights.data)
            on_forces[weights.indices, :, column] = np.outer(
                weights.data, gradient @ section.strains(np.eye(6))
            )
        elif kind in ("ply-stress", "von-mises", "wrinkling"):
            gauges = findings.plates.gauges
            strains = sample(gauges, solution.shell_strains, row, state)
            step = STEP * np.abs(strains).max()
            used = by_laminate(
                solution, kind, gauges.elements[row], (strains + step * np.eye(7, 6, -1))[None]
            )[0]
            weights = gauges.weights[row]
            on_shells[weights.indices, :, column] = np.outer(
                weights.data, (used[1:] / used[0] - 1) / step
            )
        elif kind == "displacement":
            dofs = 6 * row[0] + np.arange(3)
            loads[dofs, column] = moved[dofs, column] / (moved[dofs, column] ** 2).sum()
        elif kind == "sag":
            weights = findings.deflections.gauges.weights[row].toarray()[0]
            loads[:, column] = weights / (weights @ moved[:, column])
    loads += solution.strain_operator.T @ on_shells.reshape(-1, count)
    adjoint = solution.respond(
        loads + solution.beam_middles.T @ on_forces.reshape(-1, count), states
    )
    for column, finding in enumerate(chosen):
        if finding.mode is not None:
            shape = moved[:, column] = finding.mode.shape.ravel()
            power = 0.5 if finding.key[1] == "frequency" else 1.0
            adjoint[:, column] = power * shape / (shape @ (solution.assembly.stiffness @ shape))
    shell, shell_adjoint = (
        (solution.strain_operator @ u).reshape(quads, 6, count) for u in (moved, adjoint)
    )
    beam, beam_adjoint = (
        (solution.beam_middles @ u).reshape(beams, 6, count).transpose(1, 0, 2)
        for u in (moved, adjoint)
    )
    transverse = np.zeros((quads, count))
    if any(isinstance(plating, Layup) and plating.core for plating in solution.mesh.platings):
        rows = solution.assembly.centre_strains[np.arange(8 * quads).reshape(-1, 8)[:, 6:].ravel()]
        stiffness = np.array(
            [laminate.stiffness[6:, 6:] for laminate in solution.mesh.model.laminates]
        )
        real, virtual = ((rows @ u).reshape(quads, 2, count) for u in (moved, adjoint))
        transverse = (virtual * (stiffness[solution.mesh.model.quads.section] @ real)).sum(axis=1)
    return Adjoints(
        findings, chosen, shell, shell_adjoint, on_shells, transverse, beam, beam_adjoint, on_beams
    )
