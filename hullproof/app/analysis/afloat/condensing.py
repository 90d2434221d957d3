"""All the hull that lies aft of a compartment, or forward of it, condensed to the section between.

That is done one piece after another from the hull's end, so each is factorised once for all the
compartments beyond it. A piece's last row of elements, its *collar*, is left out until the grid
that it must join is known.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from hullproof.app.analysis.afloat.pieces import Applied, HullPiece, Source
from hullproof.app.analysis.states import ANTISYMMETRY, SYMMETRY
from hullproof.cases.basis import Basis, Neighbour
from hullproof.cases.hull.layout import Layout
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.assembly import Assembly
from hullproof.fem.cache import Recent, digest
from hullproof.fem.model import Model
from hullproof.fem.substructure import Substructure
from hullproof.fem.system import Attachment
from hullproof.meshing.joining import (
    AFT,
    FORWARD,
    carried_over,
    nodes_in,
    part_of,
    renumbered,
    seams_of,
    without_spare_nodes,
    zipped,
)
from hullproof.meshing.mesh import mesh_hull, mirror_supports
from hullproof.meshing.plan import Plan, rough_plan
from hullproof.meshing.plating import ABSENT

_PLANES = (SYMMETRY, ANTISYMMETRY)
# A search meets the same rough grids again and again, so each piece keeps a few joints. Their
# memory goes by the square of their nodes.
_JOINTS_KEPT = 4
_NODES_KEPT = 90
_PIECES_KEPT = 18
_LOADS_KEPT = 2000
_IN_THE_PLANE = 1e-6  # mm


def _held(model: Model, in_centre_plane: Indices, centre_plane: str) -> Mask:
    return mirror_supports(model, in_centre_plane[in_centre_plane != ABSENT], centre_plane)


def _touch(elements: Indices, nodes: Indices) -> Mask:
    return np.asarray(np.isin(elements, nodes).any(axis=1))


def _gathered(forces: Array, numbers: Indices, count: int) -> Array:
    """Return (cases, count, 6) the forces on the nodes that have numbers."""
    there = np.zeros((len(forces), count, 6))
    there[:, numbers[numbers != ABSENT]] = forces[:, numbers != ABSENT]
    return there


class Beyond:
    """A piece with all the hull behind it. `facing` is its end that is still to be joined."""

    def __init__(self, piece: HullPiece, facing: int, behind: "Beyond | None") -> None:
        self.piece = piece
        self.facing = facing
        self.names: list[str] = [piece.compartment.name, *(behind.names if behind else ())]
        self._behind = behind.joined_to(piece) if behind else None
        self._joints: Recent[HullJoint] = Recent(count=_JOINTS_KEPT, room=_NODES_KEPT)
        self._loads: dict[tuple[Source, str], Array] = {}
        model = piece.mesh.model
        seams = seams_of(piece.mesh, facing)
        links = np.isin(model.rigid_links[:, 0], nodes_in(seams))
        at_the_end = np.union1d(nodes_in(seams), model.rigid_links[links, 1])
        shells = _touch(model.shell_corners, at_the_end)
        beams = _touch(model.beams.nodes, at_the_end)
        self.collar, self._in_collar = part_of(model, shells, beams, links)
        self.seams = renumbered(seams, self._in_collar)
        inner, self._in_inner = part_of(model, ~shells, ~beams, ~links)
        shared = (self._in_collar != ABSENT) & (self._in_inner != ABSENT)
        self.shared = self._in_collar[shared]
        self.centre_plane = self._in_collar[piece.mesh.centre_plane]
        self._inner_count = len(inner.nodes)
        self.inner = self._condensed(inner, self._in_inner[shared])

    def _condensed(self, inner: Model, kept: Indices) -> dict[str, Substructure]:
        behind = self._behind
        joined = [self._in_inner[behind.nodes]] if behind else []
        assembly = Assembly(inner, survey=False, joined=[*joined, kept])
        in_plane = self._in_inner[self.piece.mesh.centre_plane]
        found = {}
        for plane in _PLANES:
            attached = (Attachment(joined[0], behind.stiffness(plane)),) if behind else ()
            found[plane] = Substructure(assembly, _held(inner, in_plane, plane), kept, attached)
        return found

    def _solved_loads(self, sources: Sequence[Source], centre_plane: str) -> Array:
        forces = self.piece.forces(sources, centre_plane)
        if self._behind:
            forces[:, self._behind.nodes] += self._behind.loads(sources, centre_plane)
        on_collar = _gathered(forces, self._in_collar, len(self.collar.nodes))
        on_inner = _gathered(forces, self._in_inner, self._inner_count)
        on_collar[:, self.shared] = self.inner[centre_plane].loads(on_inner)
        return on_collar

    def collar_loads(self, sources: Sequence[Source], centre_plane: str) -> Array:
        """Return (sources, nodes, 6) on its collar, for all that acts on it and behind it."""
        own = [each.on(self.names) if isinstance(each, Applied) else each for each in sources]
        keys = [(source, centre_plane) for source in own]
        if len(self._loads) > _LOADS_KEPT:
            self._loads.clear()
        if fresh := [key for key in dict.fromkeys(keys) if key not in self._loads]:
            solved = self._solved_loads([source for source, _ in fresh], centre_plane)
            self._loads.update(zip(fresh, solved, strict=True))
        return np.array([self._loads[key] for key in keys])

    def joined_to(self, leading: HullPiece) -> "HullJoint":
        """Return it as it acts on the next piece."""
        seams = seams_of(leading.mesh, AFT if self.facing == FORWARD else FORWARD)
        nodes = nodes_in(seams)
        places = leading.places[nodes] - [self.piece.compartment.x[0], 0.0, 0.0]
        rows = {
            name: np.where(row == ABSENT, ABSENT, np.searchsorted(nodes, row))
            for name, row in seams.items()
        }
        in_plane = np.flatnonzero(np.isin(nodes, leading.mesh.centre_plane))
        key = digest(places, in_plane, *rows.values())
        joint = self._joints.get(key, len(nodes), lambda: HullJoint(self, places, rows, in_plane))
        return joint.at(nodes)


class HullJoint:
    """A collar that is joined to a grid, with all that is behind it.

    Attributes:
        nodes: those of the leading piece on which it acts.
    """

    def __init__(
        self, beyond: Beyond, places: Array, seams: dict[str, Indices], in_plane: Indices
    ) -> None:
        self._beyond = beyond
        collar = beyond.collar
        count = len(collar.nodes)
        leading = count + np.arange(len(places))
        both = Model(
            np.concatenate([collar.nodes, places]),
            quads=collar.quads,
            triangles=collar.triangles,
            beams=collar.beams,
            laminates=collar.laminates,
            beam_sections=collar.beam_sections,
            rigid_links=collar.rigid_links,
        )
        joined = zipped(both, beyond.seams, renumbered(seams, leading))
        self._model, numbers = without_spare_nodes(joined.model)
        self._met = np.flatnonzero(numbers[leading] != ABSENT)
        self._kept = numbers[leading[self._met]]
        self._targets = numbers[joined.targets[:count]]
        self._shared = self._targets[beyond.shared]
        centres = numbers[len(both.nodes) :]
        self._in_plane = np.concatenate(
            [
                numbers[beyond.centre_plane[beyond.centre_plane != ABSENT]],
                numbers[leading[in_plane]],
                centres[np.abs(joined.model.nodes[len(both.nodes) :, 1]) < _IN_THE_PLANE],
            ]
        )
        self._assembly = Assembly(self._model, survey=False, joined=[self._shared, self._kept])
        self.nodes: Indices = self._met
        self._condensed: dict[str, Substructure] = {}

    def at(self, nodes: Indices) -> "HullJoint":
        """Return it for a mesh whose leading nodes have these numbers. The two share their work."""
        same = copy(self)
        same.nodes = nodes[self._met]
        return same

    def _substructure(self, centre_plane: str) -> Substructure:
        if centre_plane not in self._condensed:
            inner = Attachment(self._shared, self._beyond.inner[centre_plane].stiffness)
            held = _held(self._model, self._in_plane, centre_plane)
            self._condensed[centre_plane] = Substructure(self._assembly, held, self._kept, (inner,))
        return self._condensed[centre_plane]

    def stiffness(self, centre_plane: str) -> Array:
        """Return (6 × nodes, 6 × nodes)."""
        return self._substructure(centre_plane).stiffness

    def loads(self, sources: Sequence[Source], centre_plane: str) -> Array:
        """Return (sources, nodes, 6)."""
        beyond = self._beyond
        on_collar = beyond.collar_loads(sources, centre_plane)
        forces = carried_over(on_collar, beyond.collar.nodes, self._targets, self._model.nodes)
        return self._substructure(centre_plane).loads(forces)


@dataclass(frozen=True)
class _Rough:
    """All that a neighbour's piece depends on. It is equal in two hulls that differ elsewhere."""

    layout: Layout
    plan: Plan
    wetted: frozenset[str]
    basis: Basis = field(compare=False)

    @classmethod
    def of(cls, neighbour: Neighbour) -> "_Rough":
        basis = replace(neighbour.basis, ends="afloat", loads=(), surroundings=None)
        plan = rough_plan(basis)
        return cls(neighbour.layout, plan, basis.wetted, basis)


@lru_cache(maxsize=_PIECES_KEPT)
def _piece(rough: _Rough) -> HullPiece:
    mesh = mesh_hull(rough.layout, rough.plan)
    return HullPiece(mesh, Assembly(mesh.model, survey=False), rough.basis)


@lru_cache(maxsize=_PIECES_KEPT)
def _beyond(pieces: tuple[_Rough, ...], facing: int) -> Beyond | None:
    return Beyond(_piece(pieces[-1]), facing, _beyond(pieces[:-1], facing)) if pieces else None


def beyond(neighbours: Sequence[Neighbour], facing: int) -> Beyond | None:
    """Return these compartments as one body, or None if there are none. The nearest is last."""
    return _beyond(tuple(map(_Rough.of, neighbours)), facing)
