"""Deflections: the whole displacement of any point, and each member's sag between its supports."""

from dataclasses import dataclass

import numpy as np

from hullproof.app.analysis.readings import Reading, worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.cases.checks import Check
from hullproof.meshing.sag import SagGauges, sag_gauges


@dataclass(frozen=True, eq=False)
class DeflectionReadings:
    """`moved` holds each node's largest displacement in mm, and `by_state` each state's."""

    solution: Solution
    gauges: SagGauges
    sag: Reading
    moved: Reading
    by_state: list[float]

    @classmethod
    def of(cls, solution: Solution) -> "DeflectionReadings":
        gauges, columns = (
            sag_gauges(solution.mesh, solution.setup.basis.by_mesh.spans),
            solution.columns,
        )
        sag = np.abs(gauges.weights @ columns) / (
            solution.setup.deflection_share.value * gauges.spans[:, None]
        )
        translations = columns.reshape(-1, 6, columns.shape[1])[:, :3]
        moved = np.sqrt(np.einsum("nis,nis->ns", translations, translations))
        return cls(solution, gauges, Reading.of(sag), Reading.of(moved), moved.max(axis=0).tolist())

    def checks(self) -> list[Check]:
        solution, mesh = self.solution, self.solution.mesh
        layout, share, checks = mesh.layout, solution.setup.deflection_share, []
        members = [
            *(field.id for field in layout.fields),
            *(member.id for member in layout.stiffeners),
        ]
        for row in worst_by(self.gauges.members, self.sag.utilisation):
            limit = float(share.value * self.gauges.spans[row])
            checks.append(
                Check(
                    member=members[self.gauges.members[row]],
                    kind="deflection",
                    what=f"sag over a span of {self.gauges.spans[row]:.0f} mm",
                    required=float(self.sag.utilisation[row] * limit),
                    actual=limit,
                    unit="mm",
                    clause=share.source,
                    load_case=solution.name_of(self.sag.state[row]),
                    at_mm=tuple(mesh.grid.nodes[self.gauges.nodes[row]].tolist()),
                )
            )
        if solution.setup.deflection is not None:
            for row in worst_by(self.gauges.members, self.moved.utilisation[self.gauges.nodes]):
                node = self.gauges.nodes[row]
                checks.append(
                    Check(
                        member=members[self.gauges.members[row]],
                        kind="deflection",
                        what="largest displacement",
                        required=float(self.moved.utilisation[node]),
                        actual=solution.setup.deflection.value,
                        unit="mm",
                        clause=solution.setup.deflection.source,
                        load_case=solution.name_of(self.moved.state[node]),
                        at_mm=tuple(mesh.grid.nodes[node].tolist()),
                    )
                )
        return checks
