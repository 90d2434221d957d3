"""The readings of one mesh, and their worst points by kind and zone.

A finding's key names a kind of check in a zone of a panel or a group, never a single member. So it
means the same on another mesh and with other numbers of stiffeners, and its utilisations can be compared.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.app.analysis.deflections import DeflectionReadings
from hullproof.app.analysis.hats import HatReadings
from hullproof.app.analysis.plates import PlateReadings, kinds_of
from hullproof.app.analysis.readings import Reading, worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.app.analysis.stability import Mode, buckling_check, frequency_checks
from hullproof.cases.checks import Check
from hullproof.cases.hull.members import plating_id
from hullproof.fem.arrays import Array, Indices

Key = tuple[str, str, int]  # panel or group, kind, zone

BUCKLING: Key = ("", "buckling", 0)
_END_ZONE = 0.15  # of the module's length, at each bulkhead


@dataclass(frozen=True, eq=False)
class Finding:
    """`rows` are the zone's gauges (for a displacement, its nodes), the worst first."""

    key: Key
    utilisation: float
    state: int
    rows: Indices
    mode: Mode | None = None


@dataclass(frozen=True, eq=False)
class Findings:
    solution: Solution
    plates: PlateReadings
    hats: HatReadings
    deflections: DeflectionReadings
    buckling: tuple[Mode, ...] = ()
    vibration: Mode | None = None

    @classmethod
    def of(cls, solution: Solution) -> "Findings":
        return cls(
            solution,
            PlateReadings.of(solution),
            HatReadings.of(solution),
            DeflectionReadings.of(solution),
        )

    def checks(self) -> list[Check]:
        checks = self.plates.checks() + self.hats.checks() + self.deflections.checks()
        checks += [buckling_check(self.solution, mode) for mode in self.buckling]
        return checks + (frequency_checks(self.solution, self.vibration) if self.vibration else [])

    @cached_property
    def worst(self) -> list[Finding]:
        solution, setup, found = self.solution, self.solution.setup, []
        rows: Indices
        zones: Indices
        layout, gauges = solution.layout, self.plates.gauges
        owners = np.array(
            [field.panel for field in layout.fields]
            + [member.panel for member in layout.stiffeners]
        )
        for name, grid in solution.mesh.grid.panels.items():
            rows = np.flatnonzero(
                (gauges.elements >= grid.quads[0, 0]) & (gauges.elements <= grid.quads[-1, -1])
            )
            zones = 3 * self._at_ends(gauges.places[rows, 0]) + _part(
                gauges.girths[rows], grid.girth[-1], 3
            )
            for kind in kinds_of(layout[plating_id(name)].scantling):
                found += _by_zone(name, kind, self.plates.readings[kind], rows, zones)
            rows = np.flatnonzero(owners[self.deflections.gauges.members] == name)
            found += _by_zone(
                name,
                "sag",
                self.deflections.sag,
                rows,
                self.deflections.gauges.members[rows] // len(layout.fields) > 0,
            )
            if setup.deflection is not None:
                moved = Reading(
                    self.deflections.moved.utilisation / setup.deflection.value,
                    self.deflections.moved.state,
                )
                zones = np.tile(_part(grid.girth, grid.girth[-1], 3), len(grid.x))
                found += _by_zone(name, "displacement", moved, grid.nodes.ravel(), zones)
        for group, readings in self.hats.readings.items():
            rows, gauges = self.hats.rows[group], self.hats.gauges
            if layout[group].kind == "frames":
                zones = _part(
                    gauges.girths[rows], layout.section.panel(layout[group].panel).width, 3
                )
            else:
                zones = self._at_ends(gauges.places[rows, 0])
            for kind, reading in readings.items():
                found += _by_zone(group, kind, reading, np.arange(len(rows)), zones)
        none = np.zeros(0, dtype=np.intp)
        for mode in self.buckling:
            found.append(
                Finding(BUCKLING, setup.buckling_factor.value / mode.value, mode.state, none, mode)
            )
        if self.vibration and setup.frequency:
            mode = self.vibration
            found.append(
                Finding(
                    ("", "frequency", 0), setup.frequency.value / mode.value, mode.state, none, mode
                )
            )
        return found

    @property
    def peaks(self) -> dict[Key, float]:
        return {
            finding.key: finding.utilisation
            for finding in sorted(self.worst, key=lambda f: f.utilisation)
        }

    def _at_ends(self, x: Array) -> Indices:
        return (np.abs(x / self.solution.layout.length - 0.5) > 0.5 - _END_ZONE).astype(np.intp)


def _part(girths: Array, width: float, parts: int) -> Indices:
    return np.minimum(girths / width * parts, parts - 1).astype(np.intp)


def _by_zone(
    owner: str, kind: str, reading: Reading, rows: Indices, zones: np.ndarray
) -> list[Finding]:
    zones, found = zones.astype(np.intp), []
    for top in worst_by(zones, reading.utilisation[rows]):
        row, key = rows[top], (owner, kind, int(zones[top]))
        members = np.append(row, rows[zones == zones[top]])
        found.append(
            Finding(key, float(reading.utilisation[row]), int(reading.state[row]), members)
        )
    return found
