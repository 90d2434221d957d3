"""The stresses in stiffeners and pillars, from their beams or from the shells of their webs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.app.analysis.by_formula.beside import FieldMeans, stresses_beside
from hullproof.app.analysis.by_formula.gauges import FittedGauges
from hullproof.app.analysis.by_formula.patched_stiffeners import PatchedBeam, PatchesBeside
from hullproof.app.analysis.by_formula.places import (
    LENGTHWISE,
    ChainGauges,
    breadths_of,
    gauges_of,
    true_scales,
)
from hullproof.app.analysis.by_formula.shear_lag import excess_at_the_foot
from hullproof.app.analysis.pillars import pillar_beams, pillar_reading
from hullproof.app.analysis.readings import GroupReading, allowances
from hullproof.app.analysis.solution import Solution
from hullproof.cases.criteria import (
    IN_MID_SPAN,
    PillarLimits,
    stiffener_criteria,
    working_beam,
    working_breadth,
)
from hullproof.cases.hull.carrying import carried_by
from hullproof.cases.hull.connection_parts import spacing_columns
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import plate_under
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import thinned
from hullproof.cases.materials.stack import PlatedProfile
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Chain
from hullproof.meshing.lines import between, middles
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.metal import net_profile


class _Cells(NamedTuple):
    """(parts, cells) the strains at the middle of the plating and at a chain's `depth` above it."""

    foot: Array
    top: Array
    shear_force: Array


class _Shown(NamedTuple):
    """Pairs of an element and a gauge that is shown on it, and the place of each gauge."""

    elements: Indices
    gauges: Indices
    places: Array


def _shown(mesh: Mesh, chain: Chain, at: Array, first_gauge: int) -> _Shown:
    """Return each of a chain's elements with the gauges within it, and with the nearest."""
    centres = middles(chain.stations)
    elements = chain.elements + (mesh.model.shell_count if chain.tops is None else 0)
    holding = np.searchsorted(chain.stations, at).clip(1, len(centres)) - 1
    nearest = np.abs(at - centres[:, None]).argmin(axis=1)
    cells = np.concatenate([np.arange(len(centres)), holding])
    gauges = first_gauge + np.concatenate([nearest, np.arange(len(at))])
    feet = mesh.model.nodes[chain.feet]
    places = np.column_stack([np.interp(at, chain.stations, axis) for axis in feet.T])
    return _Shown(elements[cells].ravel(), np.repeat(gauges, elements.shape[1]), places)


def _imposed_moment(moment: Array, gauged: Sequence[ChainGauges]) -> Array:
    """Return what the sinking of its frames gives a longitudinal: all but a clamped span's.

    The `moment` is without that of any patches.
    """
    imposed: list[Array] = []
    counts = np.cumsum([len(each.gauges.at) for each in gauged])
    for own, each in zip(np.split(moment, counts[:-1], axis=1), gauged, strict=True):
        spans = own[:, : each.regular].reshape(len(own), -1, each.in_a_stretch)
        free = spans[..., each.in_a_stretch // 2] - (spans[..., 0] + spans[..., -1]) / 2
        run = np.linspace(0, 1, each.in_a_stretch)
        straight = spans - free[..., None] * (4 * run * (1 - run) - 2 / 3)
        imposed.append(straight.reshape(len(own), -1))
        regular, more = np.split(each.gauges.at, [each.regular])
        imposed.append(between(imposed[-1], regular, more))
    return np.hstack(imposed)


@dataclass(frozen=True, eq=False)
class StiffenerReader:
    """Reads the stiffeners of one solution.

    Attributes:
        forces: (parts, beams, 2, 6) at both ends of each beam.
        stretches, shears: (parts, shells) the strain along each shell's x, and that in shear.
        beside: the mean stresses in the fields of each plating.
        pressures: (states,) the mean size of the even pressure on each panel.
    """

    solution: Solution
    forces: Array
    stretches: Array
    shears: Array
    beside: Mapping[str, FieldMeans]
    pressures: Mapping[str, Array]

    def _cells_of_beams(self, chains: Sequence[Chain], profile: Table) -> _Cells:
        model = self.solution.mesh.model
        beams = np.concatenate([chain.beams for chain in chains])
        section = model.beam_sections[model.beams.section[beams[0]]]
        forces = self.forces[:, beams].mean(axis=2)
        gradient = forces[..., 4] / section.bending_stiffness_y
        centre = section.centroid[1] + np.linalg.norm(model.beams.offsets[beams[0], 0])
        foot = forces[..., 0] / section.axial_stiffness - gradient * centre
        area = profile["web"] * profile["web_height"] + profile["flange"] * profile["flange_width"]
        whole_force = forces[..., 2] * profile["modulus"] * area / section.axial_stiffness
        return _Cells(foot, foot + gradient * chains[0].depth, whole_force)

    def _strains_along(self, lines: Sequence[Indices]) -> Array:
        """Return (parts, cells) between the nodes of these lines."""
        first = np.concatenate([line[:-1] for line in lines])
        last = np.concatenate([line[1:] for line in lines])
        places = self.solution.mesh.model.nodes
        moved = self.solution.parts[..., :3]
        chord = places[last] - places[first]
        return ((moved[:, last] - moved[:, first]) * chord).sum(axis=-1) / (chord**2).sum(axis=-1)

    def _cells_of_webs(self, chains: Sequence[Chain], profile: Table) -> _Cells:
        """Return the strains of the plane section that has the same force and the same moment.

        The strain at a web's edge is singular at a bracket's toe, and under a force on one node.
        """
        shells = np.concatenate([chain.elements for chain in chains])
        rows = shells.shape[1]
        foot = self._strains_along([chain.feet for chain in chains])
        top = self._strains_along([chain.tops for chain in chains if chain.tops is not None])
        in_rows = self.stretches[:, shells]
        # The force, and the moment about the foot, for a web of unit area and unit depth.
        flange = (profile["flange"] * profile["flange_width"] / profile["web"])[0] / chains[0].depth
        force = in_rows.mean(axis=-1) + flange * top
        moment = in_rows @ (np.arange(rows) + 0.5) / rows**2 + flange * top
        moment += (top - foot) / (12 * rows**2)
        of_edges = np.array([[1 / 2, 1 / 2 + flange], [1 / 6, 1 / 3 + flange]])
        foot, top = np.tensordot(np.linalg.inv(of_edges), [force, moment], 1)
        shear_modulus = profile["modulus"] / (2 + 2 * profile["poisson"])
        rigidity = shear_modulus * profile["web"] * chains[0].depth
        return _Cells(foot, top, self.shears[:, shells].mean(axis=-1) * rigidity)

    def _bending(
        self, chain: Chain, foot: Array, top: Array, profile: Table, beam: PlatedProfile
    ) -> tuple[Array, Array]:
        """Return (states, gauges) the axial stress and the moment, from strains (parts, gauges)."""
        layout = self.solution.layout
        states = self.solution.states
        group = layout[chain.group]
        gradient = (top - foot) / chain.depth
        axial = foot + gradient * beam.neutral
        softening: Array | float = 1.0
        if group.panel and layout.section.panel(group.panel).on_centreline:
            # The antisymmetric model holds this plating in its plane, so that its stiffeners bend
            # about it. Only their moment is taken from there.
            softening = 1 + beam.area * beam.neutral**2 / beam.inertia
            axial[states.mirrored] = 0.0
        return (
            profile["modulus"] * states.combined(axial),
            profile["modulus"] * states.combined(gradient, softening) * beam.inertia,
        )

    def _lag(self, chains: Sequence[Chain], breadths: Array, feet: Array) -> Array:
        """Return (states, cells) the strain at the feet, less the mean in so much plating."""
        solution = self.solution
        excess = excess_at_the_foot(solution.mesh, chains, breadths, self.stretches, feet)
        if chains[0].share < 1:  # the plating on the other side takes away an antisymmetric part
            excess[solution.states.mirrored] = 0.0
        return solution.states.combined(excess)

    def _stresses(
        self,
        chains: Sequence[Chain],
        gauged: Sequence[ChainGauges],
        profile: Table,
        beam: PlatedProfile,
        breadths: Array,
    ) -> Table:
        """Return (states, gauges) a group's state. `breadths` has the plating of each chain."""
        states = self.solution.states
        first = chains[0]
        group = self.solution.layout[first.group]
        gauges = FittedGauges.joined([each.gauges for each in gauged])
        feet = FittedGauges.joined([each.feet for each in gauged])
        read_cells = self._cells_of_beams if first.tops is None else self._cells_of_webs
        foot, top, force = read_cells(chains, profile)
        force = states.combined(force)
        axial, moment = self._bending(first, feet.read(foot), gauges.read(top), profile, beam)
        stresses = {"axial": axial, "moment": moment, "force": gauges.read(force)}
        if first.tops is not None:
            means = FittedGauges.joined([each.means for each in gauged])
            axial, moment = self._bending(first, means.read(foot), means.read(top), profile, beam)
            mean_force = means.read(np.abs(force))
            stresses |= {"web_axial": axial, "web_moment": moment, "web_force": mean_force}
        if group.kind in LENGTHWISE:
            stresses["lag"] = profile["modulus"] * gauges.read(self._lag(chains, breadths, foot))
        return stresses

    @cached_property
    def _patches(self) -> PatchesBeside:
        return PatchesBeside.of(self.solution.layout, self.solution.states)

    def _under_patches(
        self, stresses: Table, beams: Sequence[PatchedBeam], gauged: Sequence[ChainGauges]
    ) -> tuple[Table, Array]:
        """Return the state with what the mesh leaves out, and the patches' own moment in it."""
        plain = np.zeros_like(stresses["moment"])
        if not any(beam.strakes for beam in beams):
            return stresses, plain
        found = {name: stresses[name].copy() for name in ("moment", "force")}
        found |= {name: np.zeros_like(plain) for name in ("pointed_along", "pointed_across")}
        group = self.solution.layout[beams[0].chain.group]
        even = self.pressures[self.solution.layout.panel_under(group).name]
        start = 0
        for beam, each in zip(beams, gauged, strict=True):
            gauges = start + np.arange(len(each.gauges.at))
            start += len(gauges)
            if beam.strakes:
                correction = beam.correction(each.gauges)
                own = np.ix_(correction.states, gauges)
                found["moment"][own] += correction.moment
                found["force"][own] += correction.force
                along, across = beam.concentration(even)
                found["pointed_along"][own] = along[:, None]
                found["pointed_across"][own] = across[:, None]
                plain[own] = correction.plain_moment
        return stresses | found, plain

    def _stiffener_reading(self, layout: Layout, group: Group) -> GroupReading:
        """Return the reading of one group, whose spans are those in this layout."""
        mesh = self.solution.mesh
        basis = self.solution.basis
        chains = mesh.chains_of(group.id)
        profile = net_profile(group, basis.corrosion) | spacing_columns(layout, group)
        buckle = min(chains[0].depth, np.min(profile.get("web_stiffener_spacing", np.inf)))
        beams = [PatchedBeam(layout, chain, list(self._patches.strakes(chain))) for chain in chains]
        gauged = list(gauges_of(layout, chains, [each.places for each in beams], float(buckle)))
        counts = [len(each.gauges.at) for each in gauged]
        length, clear = map(np.concatenate, zip(*(each.spans for each in gauged), strict=True))
        longer, wider = np.repeat(
            [true_scales(layout, chain) for chain in chains], counts, axis=0
        ).T
        details = {
            "middle": np.minimum(4 * clear / length, 1.0),
            "length": longer * length,
            "width": wider * np.repeat(breadths_of(layout, group, chains), counts),
        }
        starts = np.cumsum([0, *counts[:-1]])
        thickness = thinned(plate_under(layout, group)["thickness"], basis.corrosion)
        beam = working_beam(profile, thickness, details["width"], details["length"])
        breadths = np.minimum.reduceat(working_breadth(details["width"], details["length"]), starts)
        stresses = self._stresses(chains, gauged, profile, beam, breadths)
        stresses, of_patches = self._under_patches(stresses, beams, gauged)
        if group.kind == "longitudinals" or (
            group.kind == "girder" and group.role == "longitudinal"
        ):
            stresses["imposed"] = _imposed_moment(stresses["moment"] - of_patches, gauged)
        stresses |= stresses_beside(layout, self.beside, chains, [e.gauges.at for e in gauged])
        stresses |= allowances(self.solution, len(length))
        carried = carried_by(layout, group, basis.corrosion)
        details |= {
            "plate_yield": np.full(len(length), plate_under(layout, group)["yield_stress"][0]),
            "carried_rigidity": np.full(len(length), carried.rigidity),
            "carried_area": np.full(len(length), carried.area),
        }
        found = zip(chains, gauged, starts, strict=True)
        shown = [_shown(mesh, chain, each.gauges.at, start) for chain, each, start in found]
        elements, gauge_of, places = map(np.concatenate, zip(*shown, strict=True))
        criteria = stiffener_criteria(
            stresses | details,
            details["length"],
            details["width"],
            profile,
            thickness,
            basis.by_formula.limits,
            lengthwise=group.kind in LENGTHWISE,
        )
        return GroupReading(
            group=group.id,
            stresses=stresses,
            details=details,
            criteria=criteria,
            member=np.repeat(mesh.owner[[each.elements[0] for each in shown]], counts),
            places=places,
            lots=(details["middle"] > IN_MID_SPAN).astype(np.intp),
            elements=elements,
            gauge_of=gauge_of,
        )

    def _pillar_reading(self, group: Group) -> GroupReading:
        solution = self.solution
        profile = net_profile(group, solution.basis.corrosion)
        forces = solution.states.combined(self.forces[:, pillar_beams(solution.mesh, group)])
        limits = PillarLimits.of(solution.basis.by_formula.limits, profile)
        return pillar_reading(solution.mesh, group, profile, forces, limits)

    def readings(self) -> Iterator[GroupReading]:
        """Yield the reading of each group of stiffeners, coamings and pillars."""
        mesh = self.solution.mesh
        for name in dict.fromkeys(chain.group for chain in mesh.chains):
            group = mesh.layout[name]
            if group.kind == "pillars":
                yield self._pillar_reading(group)
            elif group.of_bulkhead and mesh.bulkhead:
                yield self._stiffener_reading(mesh.bulkhead.layout, mesh.bulkhead.layout[name])
            else:
                yield self._stiffener_reading(mesh.layout, group)
