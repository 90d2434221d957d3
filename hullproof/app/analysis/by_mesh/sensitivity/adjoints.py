"""The gradient of each finding, and the structure's response to it as a load."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_mesh.findings import FREQUENCY, Finding, Findings
from hullproof.app.analysis.by_mesh.pillars import PILLAR_KINDS, pillar_limits
from hullproof.app.analysis.by_mesh.plates.criteria import SHEAR_KINDS
from hullproof.app.analysis.solution import ANTISYMMETRY, SYMMETRY
from hullproof.cases.criteria import pillar_criteria
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices

STEP = 1e-6  # of a finite difference, as a share
_LEAST_STEP = 1e-30


class _Term(NamedTuple):
    """One finding under one part of its load."""

    finding: int
    ends: str
    centre_plane: str


@dataclass(frozen=True, eq=False)
class Adjoints:
    """Each finding's fields, scaled to a utilisation of 1. The last axis of each array is by term.

    A finding has one term, and a second if its load has an antisymmetric part.

    Attributes:
        moved, adjoint: (dofs, terms) the displacements under the load, and under the gradient.
        shell_gradient: (shells, 8, terms) of the utilisation, by the strains.
        beam_gradient: (5, beams, terms) likewise, by the strains of `StiffenerSection`.
        force_gradient: (beams, terms) likewise, by the axial force.
    """

    findings: Findings
    chosen: Sequence[Finding]
    terms: Sequence[_Term]
    moved: Array
    adjoint: Array
    shell_gradient: Array
    beam_gradient: Array
    force_gradient: Array

    def by_finding(self, values: Array) -> Array:
        """Return (..., findings) the sums of values (..., terms)."""
        count = len(self.chosen)
        total = values[..., :count].copy()
        total[..., [term.finding for term in self.terms[count:]]] += values[..., count:]
        return total

    def shell_strains(self, displacements: Array) -> Array:
        """Return (shells, 8, terms)."""
        strains = self.findings.solution.assembly.centre_strains @ displacements
        return strains.reshape(-1, 8, len(self.terms))

    def _beam_forces(self, displacements: Array) -> Array:
        forces = self.findings.values.force_operator @ displacements
        return forces.reshape(-1, 6, len(self.terms)).transpose(1, 0, 2)

    @cached_property
    def beam_forces(self) -> Array:
        """(6, beams, terms)."""
        return self._beam_forces(self.moved)

    @cached_property
    def adjoint_beam_forces(self) -> Array:
        return self._beam_forces(self.adjoint)


def _terms_of(findings: Findings, chosen: Sequence[Finding]) -> list[_Term]:
    """Return the symmetric term of every finding, and then the antisymmetric ones."""
    states = findings.solution.states
    symmetric = []
    antisymmetric = []
    for number, finding in enumerate(chosen):
        ends = states.ends(finding.state)
        symmetric.append(_Term(number, ends, SYMMETRY))
        if states.opposite[finding.state] != finding.state and finding.mode is None:
            antisymmetric.append(_Term(number, ends, ANTISYMMETRY))
    return symmetric + antisymmetric


def pillar_utilisation(
    findings: Findings,
    finding: Finding,
    profiles: Table,
    axial: Array | float,
    bending: Array | float,
) -> Array:
    """Return a pillar's finding with each of these profiles, and these factors on its stresses."""
    solution = findings.solution
    reading = findings.pillars[finding.key.owner]
    pillar = finding.rows[0]
    state = {
        "axial": axial * reading.stresses["axial"][finding.state, pillar],
        "bending": bending * reading.stresses["bending"][finding.state, pillar],
    }
    limits = pillar_limits(solution.basis.by_mesh, solution.layout[finding.key.owner], profiles)
    criteria = pillar_criteria(state, reading.details["length"][pillar], profiles, limits)
    return criteria[PILLAR_KINDS.index(finding.key.kind)].utilisation


class _Gradients:
    """Gathers the gradient of each term: by strains, by section forces, or by displacements."""

    def __init__(self, findings: Findings, count: int) -> None:
        self.findings = findings
        values = findings.values
        beams = values.mesh.beam_count
        self.by_shell_strains = np.zeros((len(values.sections), 6, count))
        self.by_shear_forces = np.zeros((len(values.sections), 2, count))
        self.by_beam_strains = np.zeros((5, beams, count))
        self.by_beam_forces = np.zeros((beams, 6, count))
        self.by_displacements = np.zeros((len(values.columns), count))

    def add(self, column: int, finding: Finding, term: _Term) -> None:
        """Enter one finding's. That of a mode is not needed."""
        if finding.source == "stiffener":
            self._of_a_stiffener(column, finding)
        elif finding.source == "pillar":
            self._of_a_pillar(column, finding)
        elif finding.source == "plate":
            self._of_a_plate(column, finding)
        elif finding.source == "displacement":
            self._of_a_displacement(column, finding, term)
        elif finding.source == "sag":
            self._of_a_sag(column, finding, term)

    def _of_a_stiffener(self, column: int, finding: Finding) -> None:
        """Enter the gradient by a beam's strains and by its forces, from finite differences."""
        stiffeners = self.findings.stiffeners
        section = stiffeners.sections[finding.key.owner]
        row = stiffeners.rows[finding.key.owner][finding.rows[:1]]
        forces = stiffeners.gauges.sample(stiffeners.forces, row, np.array([finding.state]))
        strains = section.strains(forces.T)
        # Strains, curvatures and forces differ by many orders, so each has a step of its own size.
        steps = STEP * np.abs(strains[:, 0]) + _LEAST_STEP
        stepped = strains + np.column_stack([np.zeros(5), np.diag(steps)])
        used = section.utilisation(finding.key.kind, stepped)
        gradient = (used[1:] / used[0] - 1) / steps
        weights = stiffeners.gauges.weights[row]
        by_forces = gradient @ section.strains(np.eye(6))
        self.by_beam_strains[:, weights.indices, column] = np.outer(gradient, weights.data)
        self.by_beam_forces[weights.indices, :, column] = np.outer(weights.data, by_forces)

    def _of_a_plate(self, column: int, finding: Finding) -> None:
        plates = self.findings.plates
        kind = finding.key.kind
        row = finding.rows[:1]
        read = plates.at_worst(kind, row)
        step = STEP * np.abs(read).max()
        stepped = read + step * np.eye(read.size + 1, read.size, -1)
        used = plates.utilisation(kind, plates.gauges.elements[row], stepped[None])[0]
        weights = plates.gauges.weights[row]
        gradient = self.by_shear_forces if kind in SHEAR_KINDS else self.by_shell_strains
        gradient[weights.indices, :, column] = np.outer(
            weights.data, (used[1:] / used[0] - 1) / step
        )

    def _of_a_pillar(self, column: int, finding: Finding) -> None:
        """Enter the gradient by its load. Its bending is taken to stay."""
        findings = self.findings
        mesh = findings.solution.mesh
        beam = (
            findings.pillars[finding.key.owner].elements[finding.rows[0]] - mesh.model.shell_count
        )
        profile = tabulate(mesh.layout[finding.key.owner].scantling)
        used = pillar_utilisation(findings, finding, profile, axial=1 + STEP, bending=1.0)[0]
        load = findings.stiffeners.forces[beam, 0, finding.state]
        self.by_beam_forces[beam, 0, column] = (used / finding.utilisation - 1) / (STEP * load)

    def _of_a_displacement(self, column: int, finding: Finding, term: _Term) -> None:
        solution = self.findings.solution
        node = finding.rows[:1]
        own = self.findings.values.columns[6 * node + np.arange(3)]
        moved = solution.from_the_ends(own[None], node)[0, :, finding.state]
        gradient = np.zeros((len(solution.mesh.model.nodes), 6))
        gradient[node, :3] = moved
        if solution.floating:
            motions = solution.floating.end_motions
            by_amounts = moved @ motions.shapes[node[0]]
            gradient[:, :3] -= np.tensordot(by_amounts, motions.fits[term.centre_plane], 1)
        self.by_displacements[:, column] = gradient.ravel() / (moved**2).sum()

    def _of_a_sag(self, column: int, finding: Finding, term: _Term) -> None:
        gauges = self.findings.deflections.gauges
        columns = self.findings.values.columns
        opposite = self.findings.solution.states.opposite[finding.state]
        own = gauges.weights[finding.rows[:1]].toarray()[0]
        beyond = gauges.mirrored[finding.rows[:1]].toarray()[0]
        sag = own @ columns[:, finding.state] + beyond @ columns[:, opposite]
        weights = own + beyond if term.centre_plane == SYMMETRY else own - beyond
        self.by_displacements[:, column] = weights / sag

    @cached_property
    def of_shells(self) -> Array:
        """(shells, 8, terms) by all their strains, once every term has been entered."""
        gradient = self.findings.values.by_strains(self.by_shear_forces)
        gradient[:, :6] += self.by_shell_strains
        return gradient

    def as_loads(self) -> Array:
        """Return (dofs, terms)."""
        values = self.findings.values
        count = self.by_displacements.shape[1]
        of_shells = values.solution.assembly.centre_strains.T @ self.of_shells.reshape(-1, count)
        of_beams = values.force_operator.T @ self.by_beam_forces.reshape(-1, count)
        return self.by_displacements + of_shells + of_beams


def _respond(findings: Findings, terms: Sequence[_Term], loads: Array) -> Array:
    """Return (dofs, terms) the displacements under these loads, each held as its term is."""
    solution = findings.solution
    held = [(term.ends, term.centre_plane) for term in terms]
    moved = np.zeros_like(loads)
    for supports in dict.fromkeys(held):
        own: Indices = np.flatnonzero([each == supports for each in held])
        forces = np.ascontiguousarray(loads[:, own].T).reshape(len(own), -1, 6)
        moved[:, own] = solution.respond(forces, *supports).reshape(len(own), -1).T
    return moved


def solve_adjoints(findings: Findings, chosen: Sequence[Finding]) -> Adjoints:
    """Return the fields of these findings."""
    solution = findings.solution
    terms = _terms_of(findings, chosen)
    gradients = _Gradients(findings, len(terms))
    for column, term in enumerate(terms):
        gradients.add(column, chosen[term.finding], term)
    adjoint = _respond(findings, terms, gradients.as_loads())
    states = np.array([chosen[term.finding].state for term in terms])
    signs = [1 if term.centre_plane == SYMMETRY else -1 for term in terms]
    sides = (solution.columns.take(s, axis=1) for s in (states, solution.states.opposite[states]))
    moved = (next(sides) + next(sides) * signs) / 2
    for column, finding in enumerate(chosen):
        if finding.mode is not None:
            shape = finding.mode.shape.ravel()
            # A frequency goes as the root of the stiffness.
            power = 0.5 if finding.key == FREQUENCY else 1.0
            moved[:, column] = shape
            adjoint[:, column] = power * shape / (shape @ (solution.assembly.stiffness @ shape))
    return Adjoints(
        findings=findings,
        chosen=chosen,
        terms=terms,
        moved=moved,
        adjoint=adjoint,
        shell_gradient=gradients.of_shells,
        beam_gradient=gradients.by_beam_strains,
        force_gradient=gradients.by_beam_forces[:, 0],
    )
