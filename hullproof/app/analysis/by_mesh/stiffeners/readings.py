"""Every criterion of every stiffener and coaming, at every gauge and in every state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.app.analysis.by_mesh.envelope import Envelope
from hullproof.app.analysis.by_mesh.stiffeners.laminate import HatSection
from hullproof.app.analysis.by_mesh.stiffeners.metal import ProfileSection
from hullproof.app.analysis.by_mesh.stiffeners.seating import seating_of
from hullproof.app.analysis.by_mesh.stiffeners.section import StiffenerSection
from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.readings import worst_by
from hullproof.cases.basis import Span
from hullproof.cases.checks import Check
from hullproof.cases.materials.makes import Make
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.beam_gauges import beam_gauges, gauged_chains
from hullproof.meshing.gauges import Gauges

_SECTIONS: dict[Make, type[StiffenerSection]] = {"laminate": HatSection, "metal": ProfileSection}
_BENDING_FORCES = [0, 4]  # the axial force and the moment, among a beam's six


@dataclass(frozen=True, eq=False)
class StiffenerReadings:
    """`sections` has those of every group that is read."""

    values: ElementValues
    gauges: Gauges
    sections: dict[str, StiffenerSection]

    @classmethod
    def of(cls, values: ElementValues, spans: Sequence[Span]) -> "StiffenerReadings":
        """Return the readings. `spans` must have every plate field."""
        mesh = values.mesh
        widths = {span.member: span.length for span in sorted(spans, key=lambda s: s.length)}
        sections = {}
        for name in dict.fromkeys(chain.group for chain in gauged_chains(mesh)):
            group = mesh.layout[name]
            sections[name] = _SECTIONS[group.profile.make](
                scantling=group.profile,
                sizes=holed(tabulate(group.profile), group.holes),
                seating=seating_of(mesh, group, widths),
                method=values.solution.basis.by_mesh,
                as_shells=mesh.hats is not None,
            )
        return cls(values, beam_gauges(mesh), sections)

    @cached_property
    def _beam_members(self) -> Indices:
        """(beams,) index into the mesh's members, for the beams that are read."""
        mesh = self.values.mesh
        numbers = {name: number for number, name in enumerate(mesh.members)}
        members = np.full(mesh.beam_count, -1)
        for chain in mesh.chains:
            members[chain.beams] = numbers[chain.member]
        return members

    @cached_property
    def rows(self) -> dict[str, Indices]:
        """The gauges of each group."""
        groups = np.array(self.values.mesh.member_groups)[self._beam_members[self.gauges.elements]]
        return {name: np.flatnonzero(groups == name) for name in self.sections}

    def members_of(self, group: str) -> Indices:
        """Return the index into the mesh's members of each of a group's gauges."""
        return self._beam_members[self.gauges.elements[self.rows[group]]]

    @cached_property
    def softenings(self) -> dict[str, float]:
        """`centre_plane_softening` for each group that stands on a panel in the centre plane."""
        layout = self.values.mesh.layout
        centred = {panel.name for panel in layout.section.panels if panel.on_centreline}
        on_them = (name for name in self.sections if layout[name].panel in centred)
        return {name: self.sections[name].centre_plane_softening for name in on_them}

    @cached_property
    def forces(self) -> Array:
        """(beams, 6, states) at the middle of each beam."""
        forces = self.values.middle_forces()
        opposite = self.values.solution.states.opposite
        for name, softening in self.softenings.items():
            beams = np.concatenate([chain.beams for chain in self.values.mesh.chains_of(name)])
            own = forces[beams[:, None], _BENDING_FORCES]
            antisymmetric = (own - own[..., opposite]) / 2
            forces[beams[:, None], _BENDING_FORCES] += (softening - 1) * antisymmetric
        return forces

    def strains(self, group: str, forces: Array) -> Array:
        """Return (5, gauges, states) at a group's gauges, from `forces` in all or some states."""
        read = self.gauges.read(forces, self.rows[group])
        return self.sections[group].strains(read.transpose(1, 0, 2))

    @cached_property
    def envelopes(self) -> dict[str, dict[str, Envelope]]:
        """By group and by kind of check, over the group's own gauges."""
        envelopes = {}
        for name, section in self.sections.items():
            strains = self.strains(name, self.forces)
            envelopes[name] = {
                kind: Envelope.of(section.utilisation(kind, strains)) for kind in section.kinds
            }
        return envelopes

    def _unaveraged(self, beams: Indices) -> Array:
        """Return (6, places, beams, states) the forces at both ends, or in shells at the middle."""
        mesh = self.values.mesh
        if mesh.hats:
            return self.forces[beams].transpose(1, 0, 2)[:, None]
        forces = self.values.end_forces(beams).transpose(2, 1, 0, 3)
        return forces / mesh.beam_shares[beams, None]

    def _checks_of(self, group: str) -> Iterator[Check]:
        """Yield the worst of each kind in each member of one group."""
        solution = self.values.solution
        section = self.sections[group]
        rows = self.rows[group]
        members = self.members_of(group)
        beams = np.flatnonzero(np.isin(self._beam_members, members))
        unaveraged = self._unaveraged(beams)
        for kind, envelope in self.envelopes[group].items():
            worst = worst_by(members, envelope.utilisation)
            at_worst = self.gauges.sample(self.forces, rows[worst], envelope.state[worst])
            for row, strains in zip(worst, section.strains(at_worst.T).T, strict=True):
                allowed = section.allowed(kind, strains[:, None])
                state = envelope.state[row]
                used = envelope.utilisation[row]
                forces = unaveraged[..., state][..., self._beam_members[beams] == members[row]]
                raw = section.utilisation(kind, section.strains(forces))
                yield Check(
                    member=solution.mesh.members[members[row]],
                    kind=section.checks[kind].kind or kind,
                    what=section.checks[kind].what,
                    required=float(used * allowed),
                    actual=allowed,
                    unit="MPa",
                    clause=section.factor(kind).source,
                    load_case=solution.states.name(state),
                    at_mm=solution.states.place(state, self.gauges.places[rows[row]]),
                    raw_peak=float(max(raw.max(), used) * allowed),
                    criterion_id=kind,
                )

    def checks(self) -> Iterator[Check]:
        """Yield the worst of each kind in each member."""
        for group in self.sections:
            yield from self._checks_of(group)
