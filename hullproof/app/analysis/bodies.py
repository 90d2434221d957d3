"""The judged module as a body for pictures: the modelled half, or the full breadth."""

from functools import cached_property

import numpy as np

from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.solution import ANTISYMMETRY, Solution
from hullproof.app.analysis.tiles import Tiling
from hullproof.app.results import outlines
from hullproof.app.results.fields import Body, ModeShape, Values, single
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.sections import BeamSection
from hullproof.meshing.laminate import hat_of
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.metal import profile_of

_MIRROR = np.array([1, -1, 1])
_TURNED_OVER = [1, 0, 3, 2]  # the corners of a shell's mirror image, so that its normal is inward


def _hat_outline(group: Group) -> Array:
    hat = hat_of(group)
    return outlines.hat(
        height=hat.height + (hat.crown.thickness if hat.crown else 0),
        width=hat.width,
        thickness=hat.layup.thickness,
        flange_width=float(tabulate(hat)["flange"][0]),
    )


def _profile_outline(group: Group) -> Array:
    return outlines.of_profile(profile_of(group))


_OUTLINES = {"laminate": _hat_outline, "metal": _profile_outline}


def _outline(mesh: Mesh, section: BeamSection) -> Array:
    group = mesh.layout[section.name]
    if section.mass_per_length:
        return _OUTLINES[group.profile.make](group)
    profile = profile_of(group)  # a flange, on a web of shells that have all the mass
    return outlines.rectangle(height=profile.flange, width=profile.flange_width)


def _seen_twice(mesh: Mesh, elements: Indices) -> Indices:
    """Return those of the elements that do not belong to the centre plane."""
    layout = mesh.layout
    panels = {panel.name for panel in layout.section.panels if panel.on_centreline}
    on_such_a_panel = mesh.elements_in([g.id for g in layout.groups if g.panel in panels])
    in_the_plane = (mesh.model.nodes[mesh.corners[elements], 1] == 0).all(axis=1)
    return elements[~(on_such_a_panel[elements] | in_the_plane)]


class Pictured:
    """Numbers the judged elements, shells first, of one side or of both.

    Attributes:
        elements: the mesh's element that each shows.
        mirrored: whether it shows that element's mirror image.
        nodes: those of the mesh that are shown. At full breadth their mirror images follow them.
    """

    def __init__(self, mesh: Mesh, *, whole: bool) -> None:
        self.mesh = mesh
        self.whole = whole
        own = np.flatnonzero(mesh.judged)
        elements = np.concatenate([own, _seen_twice(mesh, own)]) if whole else own
        order = np.argsort(elements >= mesh.model.shell_count, kind="stable")
        self.elements = elements[order]
        self.mirrored = order >= len(own)
        self.shell_count = int((self.elements < mesh.model.shell_count).sum())
        self.nodes = np.flatnonzero(mesh.judged_nodes)

    @property
    def shells(self) -> Indices:
        return self.elements[: self.shell_count]

    @cached_property
    def body(self) -> Body:
        """The nodes and elements that are shown, with their sections."""
        mesh = self.mesh
        model = mesh.model
        count = self.shell_count
        corners = np.searchsorted(self.nodes, mesh.corners[self.elements])
        corners += len(self.nodes) * self.mirrored[:, None]
        shells = corners[:count]
        beams = self.elements[count:] - model.shell_count
        flipped = self.mirrored[count:, None]
        signs = np.where(flipped, _MIRROR, 1)
        thicknesses = single([section.thickness for section in model.laminates])
        tiles = Tiling(mesh.layout).under_shells(mesh)
        return Body(
            nodes=self.vectors(model.nodes, model.nodes),
            shells=np.where(self.mirrored[:count, None], shells[:, _TURNED_OVER], shells),
            thickness=thicknesses[model.shell_sections[self.shells]],
            beams=np.where(flipped, corners[count:, 1::-1], corners[count:, :2]),
            uprights=single(model.beams.orientation[beams] * signs),
            offsets=single(model.beams.offsets[beams] * signs[:, None]),
            outlines=tuple(_outline(mesh, section) for section in model.beam_sections),
            outline=model.beams.section[beams],
            members=mesh.members,
            member=mesh.owner[self.elements],
            half=not self.whole,
            tile=tiles[self.mirrored[:count].astype(int), self.shells].astype(np.int32),
        )

    def on_elements(self, own: Array, opposite: Array) -> Values:
        """Return values for the body's elements, from those of the mesh on each side."""
        return single(np.array([own, opposite])[self.mirrored.astype(int), self.elements])

    def on_shells(self, own: Array, opposite: Array) -> Values:
        """Return the same for the shells alone."""
        sides = self.mirrored[: self.shell_count].astype(int)
        return single(np.array([own, opposite])[sides, self.shells])

    def on_nodes(self, values: Array) -> Values:
        """Return values for the body's nodes, which are alike on both sides."""
        return single(np.tile(values[self.nodes], 2 if self.whole else 1))

    def vectors(self, own: Array, opposite: Array) -> Array:
        """Return (nodes, 3) for the body, from vectors at the mesh's nodes on each side."""
        if not self.whole:
            return own[self.nodes, :3]
        return np.concatenate([own[self.nodes, :3], opposite[self.nodes, :3] * _MIRROR])

    def displacement(self, solution: Solution, state: int) -> Values:
        moved = solution.displacements
        return single(self.vectors(moved[state], moved[solution.states.opposite[state]]))

    def buckling(self, solution: Solution, mode: Mode) -> ModeShape:
        sides = [mode.shape, mode.opposite]
        if solution.states.mirrored[mode.state]:
            sides.reverse()
        return ModeShape(
            kind="buckling",
            value=mode.value,
            load_case=solution.states.name(mode.state),
            body=self.body,
            shape=single(self.vectors(*sides)),
            antisymmetric=mode.centre_plane == ANTISYMMETRY and not self.whole,
        )

    def vibration(self, solution: Solution, mode: Mode) -> ModeShape:
        return ModeShape(
            kind="vibration",
            value=mode.value,
            load_case=f"ends {solution.states.ends(mode.state)}",
            body=self.body,
            shape=single(self.vectors(mode.shape, mode.opposite)),
            antisymmetric=mode.centre_plane == ANTISYMMETRY and not self.whole,
        )
