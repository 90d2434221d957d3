"""Modes of buckling and of vibration, and the search for the lowest frequencies.

A mode need not be symmetric, so each search runs with the centre plane held in both ways.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.solution import ANTISYMMETRY, Solution
from hullproof.cases.basis import Limit
from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array
from hullproof.fem.vibration import solve_vibration
from hullproof.meshing.mesh import Mesh

_FREQUENCY_TOLERANCE = 1e-3


class ModePeak(NamedTuple):
    """Where a mode moves most, and the member and group of the plate there."""

    place: Array
    member: str
    group: str


@dataclass(frozen=True, eq=False)
class Mode:
    """A buckling factor or a frequency in Hz, and its shape (nodes, 6) on the side of its state.

    Under an unsymmetric load it has a shape of its own on the `other_side`.
    """

    value: float
    state: int
    centre_plane: str
    shape: Array
    other_side: Array | None = None

    @property
    def opposite(self) -> Array:
        """Its shape on the other side, as the mirror shows that."""
        if self.other_side is not None:
            return self.other_side
        return -self.shape if self.centre_plane == ANTISYMMETRY else self.shape

    def peak(self, mesh: Mesh) -> ModePeak:
        """Return the node of a judged plate that is nearest to the greatest movement."""
        places = mesh.model.nodes
        most = places[np.linalg.norm(self.shape[:, :3], axis=1).argmax()]
        shells = np.flatnonzero(mesh.judged[: mesh.plated_shells])
        corners = mesh.corners[shells]
        nodes = np.unique(corners)
        node = nodes[np.linalg.norm(places[nodes] - most, axis=1).argmin()]
        owner = mesh.owner[shells[(corners == node).any(axis=1).argmax()]]
        return ModePeak(places[node], mesh.members[owner], mesh.member_groups[owner])


def vibrate(solution: Solution, count: int = 1) -> list[Mode]:
    """Return so many of the lowest modes of each symmetry, with the softest ends, in order."""
    state = int(solution.states.own_side[-1])
    modes = []
    for plane in solution.centre_planes:
        system = solution.modal_system(solution.states.ends(state), plane)
        found = solve_vibration(system, count=count, tolerance=_FREQUENCY_TOLERANCE)
        for frequency, shape in zip(found.frequencies.tolist(), found.modes, strict=True):
            modes.append(Mode(frequency, state, plane, shape))
    return sorted(modes, key=lambda mode: mode.value)


def frequency_check(member: str, place: Array, frequency: float, limit: Limit) -> Check:
    return Check(
        member=member,
        kind="frequency",
        what="lowest natural frequency, dry",
        required=limit.value,
        actual=frequency,
        unit="Hz",
        clause=limit.source,
        load_case="free vibration",
        at_mm=tuple(place.tolist()),
        criterion_id="frequency",
    )
