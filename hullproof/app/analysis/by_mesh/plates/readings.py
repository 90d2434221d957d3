"""Every criterion of every plate, at every gauge and in every state."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from hullproof.app.analysis.by_mesh.envelope import Envelope, Known
from hullproof.app.analysis.by_mesh.plates.criteria import SHEAR_KINDS, PlateCriteria
from hullproof.app.analysis.by_mesh.plates.laminate import LaminateCriteria
from hullproof.app.analysis.by_mesh.plates.metal import MetalCriteria
from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.readings import worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.cases.checks import Check
from hullproof.cases.materials.makes import Make
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.gauges import Gauges
from hullproof.meshing.plate_gauges import plate_gauges

_CRITERIA: dict[Make, type[PlateCriteria]] = {"laminate": LaminateCriteria, "metal": MetalCriteria}
_VALUES_AT_ONCE = 40_000  # gauges times states


def _criteria_of(solution: Solution) -> tuple[list[PlateCriteria], list[tuple[str, ...]]]:
    """Return each section's criteria and kinds. Nothing presses on a floor or a bracket."""
    mesh = solution.mesh
    criteria = []
    kinds = []
    for section, plating in zip(mesh.sections, mesh.platings, strict=True):
        own = _CRITERIA[plating.make](plating, section.whole, solution.basis.by_mesh)
        is_pressed = mesh.layout[section.groups[0]].kind in ("plating", "strake")
        criteria.append(own)
        kinds.append(tuple(k for k in own.kinds if is_pressed or k not in SHEAR_KINDS))
    return criteria, kinds


@dataclass(frozen=True, eq=False)
class PlateReadings:
    """`criteria` and `kinds` are those of each of the mesh's sections."""

    values: ElementValues
    gauges: Gauges
    criteria: list[PlateCriteria]
    kinds: list[tuple[str, ...]]

    @classmethod
    def of(cls, values: ElementValues) -> "PlateReadings":
        """Return the readings at the gauges in the solution's window."""
        solution = values.solution
        criteria, kinds = solution.once("plate criteria", partial(_criteria_of, solution))
        basis = solution.basis
        beside = (basis.next_aft, basis.next_forward)
        make = partial(plate_gauges, values.mesh, basis.by_mesh.averaging, beside)
        return cls(values, values.gauges("plates", make, values.shell_extents), criteria, kinds)

    def source(self, kind: str) -> Array:
        """Return (shells, components, states) what a kind of check is read from."""
        return self.values.shear_forces if kind in SHEAR_KINDS else self.values.strains

    def _sections_with(
        self, kind: str, elements: Indices
    ) -> Iterator[tuple[PlateCriteria, Indices]]:
        """Yield the criteria of each section that has this check, and its rows among `elements`."""
        sections = self.values.sections[elements]
        for number in np.unique(sections):
            if kind in self.kinds[number]:
                yield self.criteria[number], np.flatnonzero(sections == number)

    def utilisation(self, kind: str, elements: Indices, read: Array) -> Array:
        """Return (elements, ...) under values (elements, ..., components): 0 with no such check."""
        found = np.zeros(read.shape[:-1])
        for criteria, rows in self._sections_with(kind, elements):
            found[rows] = criteria.strength_used(kind, read[rows]) / criteria.factor(kind).value
        return found

    def at_worst(self, kind: str, rows: Indices) -> Array:
        """Return (rows, components) what is read at these gauges, each in its worst state."""
        return self.gauges.sample(self.source(kind), rows, self.envelopes[kind].state[rows])

    def _envelope(self, kind: str) -> Envelope:
        source = self.source(kind)
        envelope = Envelope.empty(len(self.gauges.elements), source.shape[2])
        for criteria, own in self._sections_with(kind, self.gauges.elements):
            section = int(self.values.sections[self.gauges.elements[own[0]]])
            for rows in np.array_split(own, 1 + len(own) * source.shape[2] // _VALUES_AT_ONCE):
                # The criteria are quickest with each component in one block of memory.
                by_component = self.gauges.read(source, rows).transpose(1, 0, 2)
                read = np.moveaxis(np.ascontiguousarray(by_component), 0, -1)
                used = criteria.strength_used(kind, read)
                envelope.record(rows, used / criteria.factor(kind).value, part=section)
        return envelope

    @cached_property
    def envelopes(self) -> dict[str, Envelope]:
        """By kind of check."""
        kinds = dict.fromkeys(kind for own in self.kinds for kind in own)
        return {kind: self._envelope(kind) for kind in kinds}

    def failure_modes(self) -> Iterator[tuple[str, Indices, Array]]:
        """Yield each way of failing, with the element and utilisation of each gauge that does."""
        for kind, envelope in self.envelopes.items():
            for criteria, own in self._sections_with(kind, self.gauges.elements):
                for name, rows in criteria.failure_modes(kind, self.at_worst(kind, own)):
                    yield name, self.gauges.elements[own[rows]], envelope.utilisation[own[rows]]

    def _raw_peaks(self, kind: str, rows: Indices, raw: Gauges) -> Array:
        """Return the highest unaveraged utilisation in the member of each row, in its state."""
        mesh = self.values.mesh
        envelope = self.envelopes[kind]
        members = mesh.owner[self.gauges.elements[rows]]
        peaks = np.zeros(len(mesh.members))
        peaks[members] = envelope.utilisation[rows]
        states = np.zeros(len(mesh.members), dtype=np.intp)
        states[members] = envelope.state[rows]
        own = np.flatnonzero(np.isin(mesh.owner[raw.elements], members))
        owners = mesh.owner[raw.elements[own]]
        read = raw.sample(self.source(kind), own, states[owners])
        np.maximum.at(peaks, owners, self.utilisation(kind, raw.elements[own], read))
        return peaks[members]

    def _check(self, kind: str, row: int, read: Array, raw_peak: float) -> Check:
        """Return the check at one gauge, where `read` is its value in the worst state."""
        solution = self.values.solution
        element = self.gauges.elements[row]
        criteria = self.criteria[self.values.sections[element]]
        what, strength = criteria.describe(kind, read)
        factor = criteria.factor(kind)
        limit = factor.value * strength
        state = self.envelopes[kind].state[row]
        return Check(
            member=solution.mesh.members[solution.mesh.owner[element]],
            kind=kind,
            what=what,
            required=float(self.envelopes[kind].utilisation[row] * limit),
            actual=limit,
            unit="MPa",
            clause=factor.source,
            load_case=solution.states.name(state),
            at_mm=solution.states.place(state, self.gauges.places[row]),
            raw_peak=float(raw_peak * limit),
            area_averaged=bool(self.gauges.area_averaged[row]),
            criterion_id=kind,
        )

    def checks(self, known: Known) -> Iterator[Check]:
        """Yield the worst of each kind in each plate field, floor and group of brackets."""
        values = self.values
        mesh = values.mesh
        raw = values.gauges("raw", partial(plate_gauges, mesh, 0.0), values.shell_extents)
        owners = mesh.owner[self.gauges.elements]
        for kind, envelope in self.envelopes.items():
            rows = worst_by(owners, envelope.utilisation)
            rows = rows[known.is_exceeded(mesh, owners[rows], kind, envelope.utilisation[rows])]
            if not len(rows):
                continue
            sections = self.values.sections[self.gauges.elements[rows]]
            peaks = self._raw_peaks(kind, rows, raw)
            found = zip(rows, sections, self.at_worst(kind, rows), peaks, strict=True)
            for row, section, read, peak in found:
                if kind in self.kinds[section]:
                    yield self._check(kind, row, read, peak)
