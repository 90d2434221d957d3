"""Deflections: the whole displacement of any point, and each member's sag between its supports."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hullproof.app.analysis.by_mesh import extents
from hullproof.app.analysis.by_mesh.envelope import Envelope
from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.readings import worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.cases.basis import Limit, Span
from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array, dofs_of
from hullproof.meshing.plating import ABSENT
from hullproof.meshing.sag import SagGauges, sag_gauges, sag_members


def _softened(values: ElementValues, softenings: Mapping[str, float]) -> Array:
    """Return (dofs, states) with each panel in the centre plane as soft as its stiffeners are."""
    if not softenings:
        return values.columns
    mesh = values.mesh
    factors = np.ones((len(mesh.model.nodes), 6))
    for group, softening in softenings.items():
        nodes = mesh.sheets[mesh.layout[group].panel].nodes[:, 1:-1]
        np.maximum.at(factors[:, 1], nodes[nodes != ABSENT], softening)
    if values.is_whole:
        return values.columns * factors.reshape(-1, 1)
    dofs = dofs_of(values.solution.known_nodes).ravel()
    softened = np.zeros(values.columns.shape)  # outside the window, it takes no memory
    softened[dofs] = values.columns[dofs] * factors.reshape(-1, 1)[dofs]
    return softened


def _gauges(values: ElementValues, spans: Sequence[Span]) -> SagGauges:
    """Return the gauges whose spans lie in the solution's window."""
    mesh = values.mesh
    every = values.solution.once("sags", partial(sag_gauges, mesh, spans))
    if values.is_whole:
        return every

    def reaches() -> Array:
        of_dofs = extents.of_dofs(mesh)
        read = extents.through(abs(every.weights) + abs(every.mirrored), of_dofs)
        return extents.joined(read, of_dofs[6 * every.nodes])

    return every.some(values.known("sags", reaches))


def _movements(values: ElementValues, columns: Array) -> Envelope:
    """Return the envelope of how far each judged node moves."""
    solution = values.solution
    nodes = solution.known_nodes[solution.mesh.judged_nodes[solution.known_nodes]]
    by_node = columns.reshape(-1, 6, columns.shape[1])
    translations = by_node[:, :3] if len(nodes) == len(by_node) else by_node[nodes, :3]
    translations = solution.from_the_ends(translations, nodes)
    moved = Envelope.empty(len(by_node), columns.shape[1])
    moved.record(nodes, np.sqrt(np.einsum("nis,nis->ns", translations, translations)))
    return moved


@dataclass(frozen=True, eq=False)
class DeflectionReadings:
    """`moved` holds each judged node's largest displacement in mm, and `largest` each state's."""

    solution: Solution
    gauges: SagGauges
    sag: Envelope
    moved: Envelope
    largest: Array

    @classmethod
    def of(
        cls, values: ElementValues, spans: Sequence[Span], softenings: Mapping[str, float]
    ) -> "DeflectionReadings":
        """Return the readings. `softenings` are those of `StiffenerReadings`."""
        solution = values.solution
        gauges = _gauges(values, spans)
        columns = _softened(values, softenings)
        sag = gauges.weights @ columns
        if gauges.mirrored.nnz:
            sag += (gauges.mirrored @ columns)[:, solution.states.opposite]
        allowed = solution.basis.by_mesh.deflection_share.value * gauges.spans[:, None]
        moved = _movements(values, columns)
        return cls(solution, gauges, Envelope.of(np.abs(sag) / allowed), moved, moved.by_state)

    def _check(self, row: int, state: int, what: str, required: float, limit: Limit) -> Check:
        """Return a check in mm on the member of one gauge."""
        solution = self.solution
        members = solution.once("sag members", partial(sag_members, solution.mesh))
        return Check(
            member=members[self.gauges.members[row]],
            kind="deflection",
            what=what,
            required=float(required),
            actual=limit.value,
            unit="mm",
            clause=limit.source,
            load_case=solution.states.name(state),
            at_mm=solution.states.place(state, solution.mesh.model.nodes[self.gauges.nodes[row]]),
        )

    def checks(self) -> Iterator[Check]:
        """Yield each member's sag; and its displacement, if the case limits that."""
        basis = self.solution.basis
        share = basis.by_mesh.deflection_share
        for row in worst_by(self.gauges.members, self.sag.utilisation):
            span = self.gauges.spans[row]
            allowed = Limit(float(share.value * span), share.source)
            sag = self.sag.utilisation[row] * allowed.value
            check = self._check(
                row, self.sag.state[row], f"sag over a span of {span:.0f} mm", sag, allowed
            )
            yield replace(check, criterion_id="sag")
        if basis.max_deflection is None:
            return
        moved = self.moved.utilisation[self.gauges.nodes]
        for row in worst_by(self.gauges.members, moved):
            state = self.moved.state[self.gauges.nodes[row]]
            check = self._check(
                row, state, "largest displacement", moved[row], basis.max_deflection
            )
            yield replace(check, criterion_id="displacement")
