"""The worst of every check, gathered over batches of states. Nothing of a batch itself is kept."""

from collections.abc import Iterator

import numpy as np

from hullproof.app.analysis.by_mesh.batch import StateBatch
from hullproof.app.analysis.by_mesh.envelope import Known
from hullproof.app.analysis.by_mesh.findings import Findings
from hullproof.app.analysis.method import FindingKey, load_case_results
from hullproof.app.results.verdicts import LoadCaseResult
from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.mesh import Mesh


def on_elements(mesh: Mesh, beams: Indices, values: Array) -> tuple[Indices, Array]:
    """Return values at stretches of stiffeners, given to their beams or to all their shells."""
    if mesh.hats is None:
        return mesh.model.shell_count + beams, values
    worst = np.zeros((mesh.beam_count, *values.shape[1:]))
    np.maximum.at(worst, beams, values)
    return mesh.plating_quads + np.arange(len(mesh.hats.beam)), worst[mesh.hats.beam]


def _failure_modes(findings: Findings) -> Iterator[tuple[str, Indices, Array]]:
    """Yield each way of failing, some elements, and their utilisations in it."""
    stiffeners = findings.stiffeners
    yield from findings.plates.failure_modes()
    for group, envelopes in stiffeners.envelopes.items():
        beams = stiffeners.gauges.elements[stiffeners.rows[group]]
        for kind, own in envelopes.items():
            name = stiffeners.sections[group].checks[kind].failure_mode
            yield name, *on_elements(findings.solution.mesh, beams, own.utilisation)
    for reading in findings.pillars.values():
        stress, buckling = reading.utilisations.max(axis=1)
        yield "pillar: stress", reading.elements, stress
        yield "pillar: buckling", reading.elements, buckling


class Extremes:
    """The worst so far. `every` is the batch of all states, whose numbers for them are used.

    Attributes:
        by_failure_mode: (elements,) the highest utilisation in each way of failing.
        moved: (nodes,) the largest displacement of each.
        largest: (states,) that of each state; 0 in one that was not solved.
        equilibrium_error: the greatest of any batch.
    """

    def __init__(self, every: StateBatch) -> None:
        self.every = every
        self.by_failure_mode: dict[str, Array] = {}
        self.moved = np.zeros(len(every.mesh.model.nodes))
        self.largest = np.zeros(len(every.states))
        self.equilibrium_error = 0.0
        self._known = Known()
        self._worst: dict[FindingKey, tuple[float, int]] = {}
        self._of_connections: dict[FindingKey, float] = {}
        self._forces = np.full((len(every.states), 2, 3), np.nan)

    def add(self, batch: StateBatch, findings: Findings) -> None:
        """Enter the findings of one batch."""
        numbers = batch.states.numbers
        self._known.add(findings.static_checks(self._known))
        findings.keep_the_worst(self._worst)
        for key, peak in findings.connections.peaks.items():
            self._of_connections[key] = max(self._of_connections.get(key, 0.0), peak)
        for mode, elements, utilisation in _failure_modes(findings):
            if mode not in self.by_failure_mode:
                self.by_failure_mode[mode] = np.zeros(len(batch.mesh.owner))
            np.maximum.at(self.by_failure_mode[mode], elements, utilisation)
        np.maximum(self.moved, findings.deflections.moved.utilisation, out=self.moved)
        self.largest[numbers] = np.maximum(findings.deflections.largest, batch.largest_outside())
        balance = batch.balance
        self._forces[numbers] = np.stack([balance.applied, balance.reaction], axis=1)
        self.equilibrium_error = float(np.maximum(self.equilibrium_error, balance.error))

    @property
    def checks(self) -> list[Check]:
        return list(self._known.checks.values())

    @property
    def peaks(self) -> dict[FindingKey, float]:
        return {key: used for key, (used, _) in self._worst.items()} | self._of_connections

    @property
    def falling_states(self) -> list[int]:
        """The state of each finding, that of the highest first."""
        return [state for _, state in sorted(self._worst.values(), key=lambda each: -each[0])]

    @property
    def solved_states(self) -> Indices:
        return np.flatnonzero(~np.isnan(self._forces[:, 0, 0]))

    def load_cases(self) -> dict[int, LoadCaseResult]:
        """Return by state each load case's forces, and its largest displacement on either side."""
        applied, reaction = self._forces.transpose(1, 0, 2)
        states = self.every.states
        return load_case_results(states, self.solved_states, self.largest, applied, reaction)
