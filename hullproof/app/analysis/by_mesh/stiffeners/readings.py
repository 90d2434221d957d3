"""Every criterion of every stiffener and coaming, at every gauge and in every state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from hullproof.app.analysis.by_mesh.envelope import Envelope, Known
from hullproof.app.analysis.by_mesh.stiffeners.laminate import HatSection
from hullproof.app.analysis.by_mesh.stiffeners.metal import ProfileSection
from hullproof.app.analysis.by_mesh.stiffeners.seating import seating_of
from hullproof.app.analysis.by_mesh.stiffeners.section import StiffenerSection
from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.readings import worst_by
from hullproof.app.analysis.solution import Solution
from hullproof.cases.basis import Span
from hullproof.cases.checks import Check
from hullproof.cases.materials.makes import Make
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.beam_gauges import beam_gauges, gauged_chains
from hullproof.meshing.gauges import Gauges
from hullproof.meshing.mesh import Mesh

_SECTIONS: dict[Make, type[StiffenerSection]] = {"laminate": HatSection, "metal": ProfileSection}
# Of a profile's height: half its breadth, with the sway that a flange adds.
_OUTSTANDS = np.array([[0.03], [0.15], [0.35], [0.7]])
_BENDING_FORCES = [0, 4]  # the axial force and the moment, among a beam's six


def _sections_of(solution: Solution, spans: Sequence[Span]) -> dict[str, StiffenerSection]:
    """Return the section of every group that has gauges. `spans` must have every plate field."""
    mesh = solution.mesh
    widths = {span.member: span.length for span in sorted(spans, key=lambda s: s.length)}
    sections = {}
    for name in dict.fromkeys(chain.group for chain in gauged_chains(mesh)):
        group = mesh.layout[name]
        sections[name] = _SECTIONS[group.profile.make](
            scantling=group.profile,
            sizes=holed(tabulate(group.profile), group.holes),
            seating=seating_of(mesh, group, widths),
            method=solution.basis.by_mesh,
            as_shells=mesh.hats is not None,
        )
    return sections


def _members_of_beams(mesh: Mesh) -> Indices:
    """Return (beams,) index into the mesh's members, for the beams that are read."""
    members = np.full(mesh.beam_count, -1)
    for chain in mesh.chains:
        members[chain.beams] = mesh.member_numbers[chain.member]
    return members


@dataclass(frozen=True, eq=False)
class StiffenerReadings:
    """`all_sections` has those of every group that is read anywhere."""

    values: ElementValues
    gauges: Gauges
    all_sections: dict[str, StiffenerSection]

    @classmethod
    def of(cls, values: ElementValues, spans: Sequence[Span]) -> "StiffenerReadings":
        """Return the readings at the gauges in the solution's window."""
        solution = values.solution
        sections = solution.once("stiffener sections", partial(_sections_of, solution, spans))
        gauges = values.gauges("stiffeners", partial(beam_gauges, values.mesh), values.beam_extents)
        return cls(values, gauges, sections)

    @property
    def _beam_members(self) -> Indices:
        return self.values.solution.once(
            "beam members", partial(_members_of_beams, self.values.mesh)
        )

    @cached_property
    def rows(self) -> dict[str, Indices]:
        """The gauges of each group that has some."""
        members = self._beam_members[self.gauges.elements]
        groups = np.array(self.values.mesh.member_groups)
        rows = {name: np.flatnonzero((groups == name)[members]) for name in self.all_sections}
        return {name: own for name, own in rows.items() if len(own)}

    @cached_property
    def sections(self) -> dict[str, StiffenerSection]:
        return {name: self.all_sections[name] for name in self.rows}

    def members_of(self, group: str) -> Indices:
        """Return the index into the mesh's members of each of a group's gauges."""
        return self._beam_members[self.gauges.elements[self.rows[group]]]

    @cached_property
    def softenings(self) -> dict[str, float]:
        """`centre_plane_softening` for each group that stands on a panel in the centre plane."""
        layout = self.values.mesh.layout
        centred = {panel.name for panel in layout.section.panels if panel.on_centreline}
        on_them = (name for name in self.all_sections if layout[name].panel in centred)
        return {name: self.all_sections[name].centre_plane_softening for name in on_them}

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

    @cached_property
    def _for_other_flanges(self) -> dict[str, Array]:
        return {}

    def worst_for_other_flanges(self, group: str) -> Array:
        """Return (places, 5) a group's strains where a profile of another breadth would be worst.

        A flange bends sideways beside a loaded field; a flat bar is worst under its own load.
        """
        if group not in self._for_other_flanges:
            strains = self.strains(group, self.forces).reshape(5, -1)
            base, curvature, lateral, *_ = strains
            height = self.values.mesh.layout[group].profile.height
            at_tips = np.abs(base + curvature * height) + np.abs(lateral) * _OUTSTANDS * height
            self._for_other_flanges[group] = strains[:, np.unique(at_tips.argmax(axis=1))].T
        return self._for_other_flanges[group]

    def _raw_peaks(self, group: str, kind: str, members: Indices, states: Indices) -> Array:
        """Return the highest utilisation of each of these rising members, in its own state.

        It is unaveraged: at the ends of beams, or at their middles where they stand for shells.
        """
        mesh = self.values.mesh
        known = self.values.known_beams
        beams = known[np.isin(self._beam_members[known], members)]
        member = np.searchsorted(members, self._beam_members[beams])
        if mesh.hats:
            forces = self.forces[beams, :, states[member]].T[:, None]
        else:
            forces = self.values.end_forces(beams, states[member]).T / mesh.beam_shares[beams]
        section = self.sections[group]
        peaks = np.zeros(len(members))
        np.maximum.at(peaks, member, section.utilisation(kind, section.strains(forces)).max(axis=0))
        return peaks

    def _checks_of(self, group: str, kind: str, known: Known) -> Iterator[Check]:
        """Yield the worst of one kind in each member of one group."""
        solution = self.values.solution
        section = self.sections[group]
        envelope = self.envelopes[group][kind]
        rows = self.rows[group]
        members = self.members_of(group)
        worst = worst_by(members, envelope.utilisation)
        worst = worst[
            known.is_exceeded(solution.mesh, members[worst], kind, envelope.utilisation[worst])
        ]
        if not len(worst):
            return
        at_worst = self.gauges.sample(self.forces, rows[worst], envelope.state[worst])
        raw_peaks = self._raw_peaks(group, kind, members[worst], envelope.state[worst])
        for row, strains, raw in zip(worst, section.strains(at_worst.T).T, raw_peaks, strict=True):
            allowed = section.allowed(kind, strains[:, None])
            state = envelope.state[row]
            used = envelope.utilisation[row]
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
                raw_peak=float(max(raw, used) * allowed),
                criterion_id=kind,
            )

    def checks(self, known: Known) -> Iterator[Check]:
        """Yield the worst of each kind in each member."""
        for group, envelopes in self.envelopes.items():
            for kind in envelopes:
                yield from self._checks_of(group, kind, known)
