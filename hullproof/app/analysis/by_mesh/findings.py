"""All the readings of one fine mesh, and their worst points by kind of check and by zone."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Literal

import numpy as np

from hullproof.app.analysis.by_mesh.connections import connections_of
from hullproof.app.analysis.by_mesh.deflections import DeflectionReadings
from hullproof.app.analysis.by_mesh.envelope import Envelope, Known
from hullproof.app.analysis.by_mesh.pillars import PILLAR_KINDS, pillar_readings
from hullproof.app.analysis.by_mesh.plasticity import Yielding, yielding_plates
from hullproof.app.analysis.by_mesh.plates.readings import PlateReadings
from hullproof.app.analysis.by_mesh.stability import NEAR_BUCKLING
from hullproof.app.analysis.by_mesh.stiffeners.readings import StiffenerReadings
from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.connections import ConnectionFindings
from hullproof.app.analysis.eigenvalues import buckling_check
from hullproof.app.analysis.method import FindingKey
from hullproof.app.analysis.modes import Mode, frequency_check
from hullproof.app.analysis.readings import GroupReading, worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.cases.checks import Check
from hullproof.cases.hull.members import plating_id
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.plating import ABSENT, Sheet
from hullproof.meshing.sag import complete_spans, sag_members

BUCKLING = FindingKey("", "buckling")
FREQUENCY = FindingKey("", "frequency")
END_ZONE = 0.15  # of the module's length, at each bulkhead

# What a finding was read from.
Source = Literal["plate", "stiffener", "pillar", "sag", "displacement", "mode"]

_ZONES_ACROSS = 3  # of a panel


@dataclass(frozen=True, eq=False)
class Finding:
    """The worst point of a zone. `rows` are the zone's gauges or nodes, that point first."""

    key: FindingKey
    source: Source
    utilisation: float
    state: int
    rows: Indices
    mode: Mode | None = None


def _zone_across(girths: Array, width: float) -> Indices:
    return np.minimum(girths / width * _ZONES_ACROSS, _ZONES_ACROSS - 1).astype(np.intp)


def _by_zone(
    key: FindingKey, source: Source, envelope: Envelope, rows: Indices, zones: Indices
) -> Iterator[Finding]:
    """Yield the worst of these rows in each of their zones."""
    for worst in worst_by(zones, envelope.utilisation[rows]):
        row = rows[worst]
        yield Finding(
            key=key._replace(zone=int(zones[worst])),
            source=source,
            utilisation=float(envelope.utilisation[row]),
            state=int(envelope.state[row]),
            rows=np.append(row, rows[zones == zones[worst]]),
        )


def _of_mode(key: FindingKey, least: float, mode: Mode) -> Finding:
    return Finding(key, "mode", least / mode.value, mode.state, np.zeros(0, np.intp), mode)


@dataclass(frozen=True, eq=False)
class Findings:
    """The modes are added by whoever has solved them."""

    values: ElementValues
    plates: PlateReadings
    stiffeners: StiffenerReadings
    pillars: Mapping[str, GroupReading]
    deflections: DeflectionReadings
    buckling: tuple[Mode, ...] = ()
    vibration: Mode | None = None

    @classmethod
    def of(cls, solution: Solution) -> "Findings":
        values = ElementValues(solution)
        complete = partial(complete_spans, solution.layout, solution.basis.by_mesh.spans)
        spans = solution.once("spans", complete)
        stiffeners = StiffenerReadings.of(values, spans)
        deflections = DeflectionReadings.of(values, spans, stiffeners.softenings)
        return cls(
            values, PlateReadings.of(values), stiffeners, pillar_readings(values), deflections
        )

    @property
    def solution(self) -> Solution:
        return self.values.solution

    @cached_property
    def connections(self) -> ConnectionFindings:
        """No size of a member is steered by them, so they are not among the `worst`."""
        return connections_of(self.stiffeners, self.pillars)

    @cached_property
    def yielding(self) -> list[Yielding]:
        """The plate of each metal group that is nearest to buckling, with plasticity."""
        return yielding_plates(self.values, self.buckling)

    @property
    def buckling_factor(self) -> float | None:
        """The least of the module, with plasticity; None if no mode was solved."""
        factors = [mode.value for mode in self.buckling] + [each.factor for each in self.yielding]
        return min(factors, default=None)

    @property
    def near_modes(self) -> list[Mode]:
        """The modes of buckling that may decide the verdict."""
        least = self.solution.basis.by_mesh.buckling_factor.value
        factors = [(mode, mode.value) for mode in self.buckling]
        factors += [(each.mode, each.factor) for each in self.yielding]
        return list(dict.fromkeys(m for m, factor in factors if least / factor > NEAR_BUCKLING))

    def checks(self) -> list[Check]:
        return self.static_checks(Known()) + self.mode_checks()

    def static_checks(self, known: Known) -> list[Check]:
        """Return all that need no mode. Those that are no worse than the `known` may be missing."""
        solution = self.solution
        checks = [*self.plates.checks(known), *self.stiffeners.checks(known)]
        checks += [check for reading in self.pillars.values() for check in reading.checks(solution)]
        checks += self.connections.checks
        checks += self.deflections.checks()
        return checks

    def mode_checks(self) -> list[Check]:
        solution = self.solution
        least_factor = solution.basis.by_mesh.buckling_factor
        checks = [buckling_check(solution, mode, least_factor) for mode in self.buckling]
        checks += [each.check(solution) for each in self.yielding if each.is_plastic]
        if self.vibration and (limit := solution.basis.min_frequency):
            peak = self.vibration.peak(solution.mesh)
            checks.append(frequency_check(peak.member, peak.place, self.vibration.value, limit))
        return checks

    def _near_an_end(self, x: Array) -> Indices:
        return (np.abs(x / self.solution.layout.length - 0.5) > 0.5 - END_ZONE).astype(np.intp)

    def _of_plates(self, group: str, owner: str, width: float) -> Iterator[Finding]:
        """Yield those of one plating, floor or bracket, in zones along it and across this width.

        Each insert is a zone of its own.
        """
        gauges = self.plates.gauges
        rows = np.flatnonzero(self.solution.mesh.elements_in([group])[gauges.elements])
        sections = self.values.sections[gauges.elements[rows]]
        zones = _ZONES_ACROSS * self._near_an_end(gauges.places[rows, 0])
        zones += _zone_across(gauges.girths[rows], width)
        inserts = [g for g in self.solution.layout.local_on(owner) if g.kind == "insert"]
        for zone, insert in enumerate(sorted(inserts, key=lambda g: g.id), 2 * _ZONES_ACROSS):
            has_it = np.array([insert.id in own.groups for own in self.solution.mesh.sections])
            zones[has_it[sections]] = zone
        kinds = (kind for section in np.unique(sections) for kind in self.plates.kinds[section])
        for kind in dict.fromkeys(kinds):
            envelope = self.plates.envelopes[kind]
            yield from _by_zone(FindingKey(owner, kind), "plate", envelope, rows, zones)

    def _of_deflections(self, sheet: Sheet) -> Iterator[Finding]:
        """Yield the sag of a panel's plating and of its stiffeners, and its displacement."""
        layout = self.solution.layout
        name = sheet.panel.name
        members = self.deflections.gauges.members
        on_panel = np.array([member.panel == name for member in layout.fields + layout.stiffeners])
        rows = np.flatnonzero(np.isin(members, np.flatnonzero(on_panel)))
        zones = (members[rows] >= len(layout.fields)).astype(np.intp)
        yield from _by_zone(FindingKey(name, "sag"), "sag", self.deflections.sag, rows, zones)
        if limit := self.solution.basis.max_deflection:
            used = self.deflections.moved.over(limit.value)
            present = (sheet.nodes != ABSENT) & self.solution.covers(sheet.x)[:, None]
            across = _zone_across(sheet.girth, sheet.girth[-1])[np.nonzero(present)[1]]
            key = FindingKey(name, "displacement")
            yield from _by_zone(key, "displacement", used, sheet.nodes[present], across)

    def _of_bulkheads(self) -> Iterator[Finding]:
        """Yield those of each strake of a hull's bulkheads, and the deflections of every group."""
        mesh = self.solution.mesh
        sections = self.values.sections[self.plates.gauges.elements]
        for number, section in enumerate(mesh.sections):
            rows = np.flatnonzero(sections == number)
            group = section.groups[0]
            for kind in self.plates.kinds[number] if mesh.layout[group].of_bulkhead else ():
                envelope = self.plates.envelopes[kind]
                yield from _by_zone(FindingKey(group, kind), "plate", envelope, rows, 0 * rows)
        gauges = self.deflections.gauges
        groups = dict(zip(mesh.members, mesh.member_groups, strict=True))
        owners = np.array([groups.get(member, "") for member in sag_members(mesh)])
        for group in (each.id for each in mesh.layout.groups if each.of_hull_bulkhead):
            rows = np.flatnonzero((owners == group)[gauges.members])
            zones = np.zeros_like(rows)
            yield from _by_zone(FindingKey(group, "sag"), "sag", self.deflections.sag, rows, zones)
            if limit := self.solution.basis.max_deflection:
                used = self.deflections.moved.over(limit.value)
                key = FindingKey(group, "displacement")
                yield from _by_zone(key, "displacement", used, gauges.nodes[rows], zones)

    def _of_stiffeners(self, group: str) -> Iterator[Finding]:
        layout = self.solution.layout
        gauges = self.stiffeners.gauges
        rows = self.stiffeners.rows[group]
        if layout[group].kind == "frames":
            width = layout.section.panel(layout[group].panel).width
            zones = _zone_across(gauges.girths[rows], width)
        else:
            zones = self._near_an_end(gauges.places[rows, 0])
        own = np.arange(len(rows))
        for kind, envelope in self.stiffeners.envelopes[group].items():
            yield from _by_zone(FindingKey(group, kind), "stiffener", envelope, own, zones)

    def _of_pillars(self, group: str) -> Iterator[Finding]:
        reading = self.pillars[group]
        rows = np.arange(len(reading.member))
        for kind, used in zip(PILLAR_KINDS, reading.utilisations, strict=True):
            envelope = Envelope.of(used.T)
            yield from _by_zone(FindingKey(group, kind), "pillar", envelope, rows, reading.lots)

    @cached_property
    def worst(self) -> list[Finding]:
        """Every finding. Those of plating go by the name of its panel, and all others by group."""
        found: list[Finding] = []
        for name, sheet in self.solution.mesh.sheets.items():
            found += self._of_plates(plating_id(name), name, sheet.girth[-1])
            found += self._of_deflections(sheet)
        for group in self.solution.layout.of_kind("floors", "brackets"):
            found += self._of_plates(group.id, group.id, np.inf)
        if self.solution.mesh.hull_bulkheads:
            found += self._of_bulkheads()
        for name in self.stiffeners.sections:
            found += self._of_stiffeners(name)
        for name in self.pillars:
            found += self._of_pillars(name)
        return found + self._of_modes()

    def keep_the_worst(self, so_far: dict[FindingKey, tuple[float, int]]) -> None:
        """Enter each finding that is the worst so far, with its state's number among all states."""
        numbers = self.solution.states.numbers
        for finding in self.worst:
            found = (finding.utilisation, int(numbers[finding.state]))
            so_far[finding.key] = max(so_far.get(finding.key, found), found)

    def _of_modes(self) -> list[Finding]:
        basis = self.solution.basis
        least_factor = basis.by_mesh.buckling_factor.value
        found = [_of_mode(BUCKLING, least_factor, mode) for mode in self.buckling]
        if self.vibration and basis.min_frequency:
            found.append(_of_mode(FREQUENCY, basis.min_frequency.value, self.vibration))
        return found

    @property
    def mode_peaks(self) -> dict[FindingKey, float]:
        peaks = {finding.key: finding.utilisation for finding in self._of_modes()}
        if factor := self.buckling_factor:
            peaks[BUCKLING] = self.solution.basis.by_mesh.buckling_factor.value / factor
        return peaks

    @property
    def peaks(self) -> dict[FindingKey, float]:
        """The highest utilisation under each key."""
        rising = sorted(self.worst, key=lambda finding: finding.utilisation)
        peaks = {finding.key: finding.utilisation for finding in rising}
        return peaks | self.mode_peaks | self.connections.peaks
