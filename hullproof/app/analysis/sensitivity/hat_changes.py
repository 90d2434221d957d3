"""What another hat would do to each finding. A hat and a width of plating under it are taken to bend as one."""

from dataclasses import replace

import numpy as np

from hullproof.app.analysis.hats import HatSection
from hullproof.app.analysis.plates import sample
from hullproof.app.analysis.sensitivity.adjoints import Adjoints
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.module import ModuleMesh


def beams_of(mesh: ModuleMesh, group: str) -> tuple[Indices, float]:
    """The group's beams, and the share of their section that is in the half model."""
    chains = [chain for chain in mesh.chains.values() if chain.member.group == group]
    return np.concatenate([chain.beams for chain in chains]), chains[0].share


def hat_changes(fields: Adjoints, group: str, candidates: Table) -> Array:
    """(candidates, findings) the relative change of each utilisation."""
    solution, layout = fields.findings.solution, fields.findings.solution.layout
    hats, (beams, share) = fields.findings.hats, beams_of(solution.mesh, group)
    old, lengths = hats.sections[group], solution.assembly.beam_lengths[beams]
    new = replace(old, hat=candidates)
    span = (
        layout.section.panel(layout[group].panel).width
        if layout[group].kind == "frames"
        else layout.length
    )
    attached = old.plating["axial"] * min(old.spacing, span / 4)
    stiffness = _with_plating(old, attached)[0]
    before, after = _flexibility(old, attached), _flexibility(new, attached)
    # A beam's shear force also bends it between its nodes, as a moment of this lever would.
    lever = lengths[:, None] / np.sqrt(12)

    def forces(values: Array) -> Array:
        """(4, ...) axial force and moment of hat and plating together, shear force and torque."""
        strains = old.strains(values)
        return np.concatenate([np.tensordot(stiffness, strains[:2], axes=1), strains[3:]])

    imposed = fields.beam_gradient[[0, 1, 3, 4]][:, beams]
    imposed[2:] /= np.broadcast_arrays(
        before[0, 2, 2] + before[0, 4, 4] * lever**2, before[0, 3, 3]
    )
    pair = (
        share * lengths[:, None] * forces(fields.beam_adjoint[:, beams]) - imposed,
        forces(fields.beam[:, beams]),
    )
    work = np.einsum(
        "iek,jek->ijk", *(np.concatenate([values, lever * values[2:3]]) for values in pair)
    )
    change = (after - before).reshape(-1, 25) @ work.reshape(25, -1)
    for column, finding in enumerate(fields.chosen):
        if finding.key[0] == group:
            row, state = hats.rows[group][finding.rows[:1]], np.array([finding.state])
            read = sample(hats.gauges, solution.beam_forces, row, state)[0]
            held = old.strains(read[:, None])[:, 0]
            bent = (after[:, :2, :2] @ (stiffness @ held[:2])).T
            strains = np.concatenate([bent, np.broadcast_to(held[2:, None], (3, bent.shape[1]))])
            change[:, column] += new.utilisation(finding.key[1], strains) / finding.utilisation - 1
    return change


def lift_changes(fields: Adjoints, panel: str) -> Array:
    """(findings,) the change per mm by which thicker plating lifts the panel's hats."""
    solution, change = fields.findings.solution, np.zeros(len(fields.chosen))
    for group in dict.fromkeys(
        member.group for member in solution.layout.stiffeners if member.panel == panel
    ):
        section, (beams, share) = (
            fields.findings.hats.sections[group],
            beams_of(solution.mesh, group),
        )
        real, adjoint = fields.beam[:, beams], fields.beam_adjoint[:, beams]
        bent, adjoint_bent = section.strains(real)[1], section.strains(adjoint)[1]
        change += (fields.beam_gradient[0, beams] * bent).sum(axis=0)
        change -= (
            share
            * solution.assembly.beam_lengths[beams]
            @ (adjoint[0] * bent + real[0] * adjoint_bent)
        )
    return change


def _with_plating(section: HatSection, attached: Array) -> Array:
    """(candidates, 2, 2) from the strain at the base and the curvature to force and moment, with this EA of plating."""
    c, below = section.constants, -section.plating["depth"]
    first = c.axial_stiffness * c.centroid_z + attached * below
    second = c.bending_stiffness_y + c.axial_stiffness * c.centroid_z**2 + attached * below**2
    return np.array([[c.axial_stiffness + attached, first], [first, second]]).transpose(2, 0, 1)


def _flexibility(section: HatSection, attached: Array) -> Array:
    """(candidates, 5, 5) under force and moment with the plating, shear, torque, and moment on the hat alone."""
    c, ((axial, first), (_, second)) = (
        section.constants,
        _with_plating(section, attached).transpose(1, 2, 0),
    )
    flexibility = np.zeros((len(axial), 5, 5))
    flexibility[:, :2, :2] = (
        np.array([[second, -first], [-first, axial]]) / (axial * second - first**2)
    ).transpose(2, 0, 1)
    flexibility[:, 2, 2] = 1 / c.shear_stiffness_z
    flexibility[:, 3, 3] = 1 / c.torsional_stiffness
    flexibility[:, 4, 4] = 1 / c.bending_stiffness_y
    return flexibility
