"""The checks of stiffness on a coarse mesh: the largest displacement, and the lowest frequency.

The mesh is too coarse to show plating sag or vibrate between its stiffeners. So its own sag is
added from a formula, and its frequency is that of a simply supported field.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.method import LARGEST_MOVEMENT
from hullproof.app.analysis.modes import Mode, frequency_check
from hullproof.app.analysis.readings import GroupReading
from hullproof.app.analysis.solution import Solution
from hullproof.cases.basis import Limit
from hullproof.cases.checks import Check
from hullproof.cases.criteria import plate_frequency
from hullproof.cases.demands import Movement
from hullproof.cases.materials.iso_plies import TONNES_PER_KG
from hullproof.cases.materials.net_sizes import net
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array

# The powers of a frequency that go as a stiffness: that of a plate, and that of a whole structure.
_OF_A_PLATE = 3
_OF_THE_STRUCTURE = 2
_FLAPS = 2  # times the plating's greatest movement: a member that moves more is swaying on its web


class Demanded(NamedTuple):
    """A group's check, and what it asks of a search."""

    group: str
    check: Check
    movement: Movement


def displacement_of(
    solution: Solution, reading: GroupReading, moved: Array, limit: Limit
) -> Demanded:
    """Return a group's largest displacement, from those (states, nodes) of the mesh."""
    mesh = solution.mesh
    of_the_mesh = moved[:, mesh.corners[reading.elements]].max(axis=-1)
    sag = np.zeros(of_the_mesh.shape) if reading.sag is None else reading.sag[:, reading.gauge_of]
    total = of_the_mesh + sag
    state, element = map(int, np.unravel_index(total.argmax(), total.shape))
    gauge = reading.gauge_of[element]
    check = Check(
        member=mesh.members[reading.member[gauge]],
        kind="deflection",
        what="largest displacement, with the plating's own sag",
        clause="verify.max_deflection_mm",
        required=float(total[state, element]),
        actual=limit.value,
        unit="mm",
        load_case=solution.states.name(state),
        at_mm=reading.place(solution, state, gauge),
        criterion_id=LARGEST_MOVEMENT,
    )
    own_share = float(sag[state, element]) / max(check.required, 1e-9)
    return Demanded(reading.group, check, Movement(check.utilisation, own_share))


@dataclass(frozen=True, eq=False)
class Frequencies:
    """The stiffened structure's `modes`, the lowest first, and the fields of the `readings`."""

    solution: Solution
    readings: Sequence[GroupReading]
    modes: Sequence[Mode]

    def _of_fields(self) -> Iterator[tuple[GroupReading, Array]]:
        """Yield each reading of plate fields, and the frequency at each of its gauges."""
        for reading in self.readings:
            if reading.sag is not None:
                gross = tabulate(self.solution.layout[reading.group].scantling)
                plate = net(gross, self.solution.basis.corrosion)
                sizes = (reading.details["length"], reading.details["width"])
                yield reading, plate_frequency(*sizes, plate, gross["unit_mass"] * TONNES_PER_KG)

    @property
    def lowest(self) -> float:
        of_fields = (float(frequencies.min()) for _, frequencies in self._of_fields())
        return min(self.modes[0].value, *of_fields)

    def demands(self, limit: Limit) -> Iterator[Demanded]:
        """Yield what a least frequency asks of each plating, and of all that a mode moves."""
        mesh = self.solution.mesh
        for reading, frequencies in self._of_fields():
            gauge = frequencies.argmin()
            member = mesh.members[reading.member[gauge]]
            check = frequency_check(member, reading.places[gauge], float(frequencies[gauge]), limit)
            yield Demanded(reading.group, check, Movement(check.utilisation**_OF_A_PLATE, 1.0))
        for mode in self.modes:
            peak = mode.peak(mesh)
            check = frequency_check(peak.member, peak.place, mode.value, limit)
            moved = np.linalg.norm(mode.shape[:, :3], axis=1)
            moved /= moved[mesh.judged_nodes].max()
            of_the_plating = moved[mesh.corners[: mesh.plating_quads]].max()
            for reading in self.readings:
                share = float(moved[mesh.corners[reading.elements]].max())
                sway = bool(share > _FLAPS * of_the_plating)
                movement = Movement(share * check.utilisation**_OF_THE_STRUCTURE, 0.0, sway)
                yield Demanded(reading.group, check, movement)
