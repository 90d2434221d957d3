"""One model of half a whole hull, from the meshes of its compartments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullproof.cases.hull.members import in_hull
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.model import Model
from hullproof.meshing.joining import (
    AFT,
    FORWARD,
    carried_over,
    nodes_in,
    renumbered,
    seams_of,
    side_by_side,
    without_spare_nodes,
    zipped,
)
from hullproof.meshing.mesh import Mesh

_IN_THE_PLANE = 1e-6  # mm


@dataclass(frozen=True, eq=False)
class HullModel:
    """The joined model, with x along the hull and a set of elements for each member.

    Attributes:
        places, targets: of the meshes' nodes in turn, where each was and which node it now is.
        shells: (shells,) the one that each is a part of, among the meshes' shells in turn.
        aft, forward: the nodes of the plating in the hull's two end sections.
    """

    model: Model
    places: Array
    targets: Indices
    shells: Indices
    centre_plane: Indices
    aft: Indices
    forward: Indices

    def forces(self, by_mesh: Sequence[Array]) -> Array:
        """Return (cases, nodes, 6) from the forces on each mesh."""
        every = np.concatenate(by_mesh, axis=1)
        return carried_over(every, self.places, self.targets, self.model.nodes)

    def on_shells(self, by_mesh: Sequence[Array]) -> Array:
        """Return (cases, shells) from values on each mesh's shells."""
        return np.concatenate(by_mesh, axis=1)[:, self.shells]


def _element_sets(meshes: Sequence[Mesh], shells: Indices, beams: Indices) -> dict[str, Indices]:
    """Return the elements of each member, given those of the meshes that they come from."""
    names = [in_hull(m.layout.compartment.name, member) for m in meshes for member in m.members]
    starts = np.cumsum([0, *(len(mesh.members) for mesh in meshes)])
    owners = [mesh.owner + start for mesh, start in zip(meshes, starts, strict=False)]
    counts = [mesh.model.shell_count for mesh in meshes]
    of_shells = np.concatenate([own[:count] for own, count in zip(owners, counts, strict=True)])
    of_beams = np.concatenate([own[count:] for own, count in zip(owners, counts, strict=True)])
    owner = np.concatenate([of_shells[shells], of_beams[beams]])
    order = np.argsort(owner, kind="stable")
    sets = np.split(order, np.searchsorted(owner[order], np.arange(1, len(names))))
    return {name: elements for name, elements in zip(names, sets, strict=True) if len(elements)}


def hull_model(meshes: Sequence[Mesh]) -> HullModel:
    """Return these meshes, from aft, joined node to node. At each bulkhead the finer one leads."""
    shifts = [np.array([mesh.layout.compartment.x[0], 0.0, 0.0]) for mesh in meshes]
    moved = [replace(m.model, nodes=m.model.nodes + x) for m, x in zip(meshes, shifts, strict=True)]
    model, shells = side_by_side(moved)
    places = model.nodes
    starts = np.cumsum([0, *(len(each.nodes) for each in moved)])
    numbers = [np.arange(start, stop) for start, stop in pairwise(starts)]
    afts, forwards = (
        [renumbered(seams_of(mesh, end), own) for mesh, own in zip(meshes, numbers, strict=True)]
        for end in (AFT, FORWARD)
    )
    targets: Indices = np.arange(len(places))
    beams = np.arange(len(model.beams))
    for both in zip(forwards, afts[1:], strict=False):
        led, leading = sorted(both, key=lambda seams: len(nodes_in(seams)))
        joined = zipped(model, led, leading)
        model = joined.model
        targets = joined.targets[targets]
        shells = shells[joined.shells]
        beams = beams[joined.beams]
    in_plane = [own[mesh.centre_plane] for mesh, own in zip(meshes, numbers, strict=True)]
    centres = np.flatnonzero(np.abs(model.nodes[len(places) :, 1]) < _IN_THE_PLANE) + len(places)
    model, kept = without_spare_nodes(model)
    centre_plane = np.unique(kept[np.concatenate([*in_plane, centres])])
    return HullModel(
        model=replace(model, element_sets=_element_sets(meshes, shells, beams)),
        places=places,
        targets=kept[targets],
        shells=shells,
        centre_plane=centre_plane[centre_plane >= 0],
        aft=kept[nodes_in(afts[0])],
        forward=kept[nodes_in(forwards[-1])],
    )
