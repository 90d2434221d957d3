"""One mesh of one design, solved for every load case with each way of holding its ends."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from math import inf
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hullproof.app.analysis.afloat.end_motions import EndMotions
from hullproof.app.analysis.afloat.floating import Floating, end_nodes, unheld_supports
from hullproof.app.analysis.afloat.pieces import Applied, HullPiece
from hullproof.app.analysis.hull_bending import HullBeam, asked_of_the_girder
from hullproof.app.analysis.loading import Loading, loading_of, net_pressures
from hullproof.app.analysis.pressures import SIDES
from hullproof.app.analysis.states import ANTISYMMETRY, SYMMETRY, States
from hullproof.cases.basis import Basis
from hullproof.cases.hull.compartment import MODULE
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.fem.assembly import Assembly, CoarseAssembly
from hullproof.fem.system import System
from hullproof.meshing.mesh import Mesh, mesh_hull
from hullproof.meshing.plan import Plan

EVERYWHERE: Extent = (-inf, inf)

_MODAL = "modal"
_LEAST_LOAD = 1e-3  # of the greatest load case: the error in a smaller one is measured against this

T = TypeVar("T")


class _Half(NamedTuple):
    """The half model under one kind of part, with one way of holding its ends.

    `moved` and `loads` are (parts, nodes, 6). With continuous ends, `unit_cases` (motions, nodes,
    6) are in `moved`, each part's by its `shares` (parts, motions). Afloat, `loads` are in balance,
    and `applied` (parts, 3) sums those on the whole half hull but for its inertia.
    """

    system: System
    loads: Array
    moved: Array
    unit_cases: Array
    shares: Array
    applied: Array | None = None


class ForceBalance(NamedTuple):
    """The forces (states, 3) on both sides of the judged module, and by how much they miss."""

    applied: Array
    reaction: Array
    error: float


@dataclass(frozen=True, eq=False)
class Solution:
    """Each result is worked out when it is first asked for.

    Attributes:
        kept: factorisations, and whatever else does not depend on the loads.
        window: the stretch along the hull in which the displacements are known.
        is_solved_once: frees each factor before the next is made, as only these loads are wanted.
    """

    mesh: Mesh
    basis: Basis
    assembly: Assembly
    kept: dict[Hashable, Any] = field(default_factory=dict)
    window: Extent = EVERYWHERE
    is_solved_once: bool = False

    @property
    def layout(self) -> Layout:
        return self.mesh.layout

    @property
    def centre_planes(self) -> tuple[str, ...]:
        """The ways of holding the centre plane that differ."""
        return (SYMMETRY, ANTISYMMETRY) if len(self.mesh.centre_plane) else (SYMMETRY,)

    def under(self, loads: tuple[DesignLoad, ...]) -> "Solution":
        """Return the solution under other load cases, with the same factorisations."""
        return replace(self, basis=replace(self.basis, loads=loads))

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """Return what `make` gives, which is then kept for all load cases on this mesh."""
        if key not in self.kept:
            self.kept[key] = make()
        return self.kept[key]

    @property
    def floating(self) -> Floating | None:
        """The rest of the hull on a compartment's ends, or None for a module."""
        if self.basis.surroundings is None:
            return None
        return self.once("floating", lambda: Floating(self.mesh, self.assembly, self.basis))

    def system(self, ends: str, centre_plane: str = SYMMETRY) -> System:
        def factorised() -> System:
            if self.floating:
                return self.floating.system(centre_plane)
            return self.assembly.factorise(self.mesh.supports(ends, centre_plane))

        return self.once((ends, centre_plane), factorised)

    def modal_system(self, ends: str, centre_plane: str) -> System:
        """Return the system that buckles and vibrates.

        A compartment's neighbours may be as near to buckling as it is, so they give it no support.
        """
        if floating := self.floating:
            return self.once((_MODAL, centre_plane), lambda: floating.pinned_system(centre_plane))
        return self.system(ends, centre_plane)

    def release(self, ends: str) -> None:
        """Free the factors for these ends. They are made again if they are needed."""
        for key in product((ends, _MODAL), (SYMMETRY, ANTISYMMETRY)):
            if system := self.kept.get(key):
                system.release_factor()

    def covers(self, x: Array) -> Mask:
        """Return whether each of these stations lies in the window."""
        return (self.window[0] <= x) & (x <= self.window[1])

    @cached_property
    def known_nodes(self) -> Indices:
        return np.flatnonzero(self.covers(self.mesh.model.nodes[:, 0]))

    @cached_property
    def loading(self) -> Loading:
        return loading_of(self.mesh, self.basis, self.assembly)

    @cached_property
    def states(self) -> States:
        return States(self.basis, self.loading.unsymmetric)

    @property
    def _loaded_planes(self) -> tuple[str, ...]:
        """The ways of holding the centre plane that some part of a load needs."""
        return (SYMMETRY, ANTISYMMETRY) if len(self.states.unsymmetric) else (SYMMETRY,)

    @cached_property
    def _hull_beam(self) -> HullBeam:
        return HullBeam.of(self.mesh, self.basis)

    def _unit_cases(self, ends: str, centre_plane: str) -> Array:
        """Return (motions, nodes, 6) the displacements as continuous ends move in each way."""

        def solved() -> Array:
            motions = self._hull_beam.unit_motions(symmetric=centre_plane == SYMMETRY)
            return self.system(ends, centre_plane).solve(np.zeros_like(motions), motions)

        return self.once(("unit cases", centre_plane), solved)

    def _let_go(self, held: System, loads: list[DesignLoad], centre_plane: str) -> Array:
        """Return (loads, nodes, 6) how much more their tractions move a module that is not held."""
        alone = [Applied({MODULE: DesignLoad("", tractions=each.tractions)}) for each in loads]
        forces = HullPiece(self.mesh, self.assembly, self.basis).forces(alone, centre_plane)
        supports = unheld_supports(self.mesh, centre_plane)
        return self.assembly.factorise(supports).solve(forces) - held.solve(forces)

    def _solve_half(self, ends: str, centre_plane: str) -> _Half:
        """Return the displacements under the parts that have this symmetry."""
        symmetric = centre_plane == SYMMETRY
        count = len(self.basis.loads)
        parts = slice(count) if symmetric else slice(count, self.states.per_ends)
        system = self.system(ends, centre_plane)
        loads = self.loading.forces[parts]
        cases = [self.basis.loads[case] for case in self.states.case[parts]]
        applied = None
        if self.floating:
            loads, applied = self.floating.in_balance(loads, cases, centre_plane)
        moved = system.solve(loads)
        if pried := [number for number, load in enumerate(cases) if load.pries]:
            moved[pried] += self._let_go(system, [cases[number] for number in pried], centre_plane)
        if ends != "continuous":
            return _Half(system, loads, moved, moved[:0], np.zeros((len(loads), 0)), applied)

        beam = self._hull_beam
        unit_cases = self._unit_cases(ends, centre_plane)
        unloaded = np.zeros_like(unit_cases)
        per_unit = beam.carried(system.reactions(unit_cases, unloaded), symmetric=symmetric)
        carried = beam.carried(loads + system.reactions(moved, loads), symmetric=symmetric)
        asked = np.array([asked_of_the_girder(load, symmetric=symmetric) for load in cases])
        shares = np.linalg.solve(per_unit.T, (asked - carried).T).T
        moved += np.tensordot(shares, unit_cases, 1)
        return _Half(system, loads, moved, unit_cases, shares)

    @cached_property
    def _solved(self) -> tuple[Array, dict[tuple[str, str], _Half]]:
        """All the parts, and each half with a view of its own among them."""
        parts = np.empty((len(self.states), len(self.mesh.model.nodes), 6))
        halves = {}
        start = 0
        for ends in self.basis.supports:
            for plane in self._loaded_planes:
                half = self._solve_half(ends, plane)
                if self.is_solved_once:
                    half.system.release_factor()
                own = parts[start : start + len(half.moved)]
                own[:] = half.moved
                halves[ends, plane] = half._replace(moved=own)
                start += len(own)
        return parts, halves

    @property
    def parts(self) -> Array:
        """(parts, nodes, 6) the displacements under each part of each load."""
        return self._solved[0]

    @cached_property
    def displacements(self) -> Array:
        """(states, nodes, 6)."""
        return self.states.combined(self.parts)

    @cached_property
    def columns(self) -> Array:
        """(dofs, states) the same, as sparse operators take them."""
        return np.ascontiguousarray(self.displacements.reshape(len(self.states), -1).T)

    def _amounts_of(self, motions: EndMotions) -> Array:
        return motions.amounts(self.displacements, self.states.opposite)

    @cached_property
    def end_amounts(self) -> Array:
        """(states, amounts) of the `EndMotions` of a compartment afloat."""
        assert self.floating is not None
        return self._amounts_of(self.floating.end_motions)

    def from_the_ends(self, translations: Array, nodes: Indices | Mask | slice) -> Array:
        """Return the translations (nodes, 3, states) of these nodes, as seen from the bulkheads.

        Only those of a compartment afloat change, as a module's bulkheads are held.
        """
        if self.floating is None:
            return translations
        return translations - self.floating.end_motions.shapes[nodes] @ self.end_amounts.T

    def distances_moved(self, nodes: Indices | Mask | slice = slice(None)) -> Array:
        """Return (states, nodes) how far each of these moves, as seen from the bulkheads."""
        moved = self.from_the_ends(self.displacements[:, nodes, :3].transpose(1, 2, 0), nodes)
        return np.sqrt(np.einsum("nis,nis->sn", moved, moved))

    def parts_of(self, state: int) -> tuple[Array, Array]:
        """Return (nodes, 6) the symmetric and the antisymmetric part of a state's displacements."""
        own = self.displacements[state]
        opposite = self.displacements[self.states.opposite[state]]
        return (own + opposite) / 2, (own - opposite) / 2

    @property
    def unknowns(self) -> int:
        """Of the largest system that the loads were solved with."""
        ends = self.basis.supports[0]
        return max(len(self.system(ends, plane).free) for plane in self._loaded_planes)

    def pressures(self, states: Indices) -> Array:
        """Return (states, shells) the net pressure in these states.

        Those of a coarse mesh are in single precision, as its formulas hold them for every state.
        """
        precision = np.float64 if self.mesh.plan.is_fine else np.float32
        found = np.zeros((len(states), self.mesh.model.shell_count), dtype=precision)
        for side in SIDES:
            chosen = self.states.mirrored[states] == (side < 0)
            if chosen.any():
                loads = [self.states.load(state) for state in states[chosen]]
                found[chosen] = net_pressures(self.mesh, self.basis, loads, side)
        return found

    def respond(self, loads: Array, ends: str, centre_plane: str) -> Array:
        """Return the displacements (cases, nodes, 6) under other loads.

        Continuous ends then give way as they do when the hull girder's loads stay the same.
        """
        moved = self.system(ends, centre_plane).solve(loads)
        if ends == "continuous":
            unit_cases = self._unit_cases(ends, centre_plane)
            units = unit_cases.reshape(len(unit_cases), -1)
            stiffness = units @ (self.assembly.stiffness @ units.T)
            shares = np.linalg.solve(stiffness, units @ loads.reshape(len(loads), -1).T)
            moved += np.tensordot(shares.T, unit_cases, 1)
        return moved

    def _supported(self, half: _Half) -> tuple[Array, float]:
        """Return (parts, 3) what holds the judged module, and the greatest error in balance."""
        loads = half.loads[..., :3]
        held = half.system.reactions(half.moved, half.loads)[..., :3]
        size = np.abs(loads).sum(axis=(1, 2))
        if len(half.unit_cases):
            of_units = half.system.reactions(half.unit_cases, np.zeros_like(half.unit_cases))
            size += np.abs(half.shares) @ np.abs(of_units[..., :3]).sum(axis=(1, 2))
        missed = np.abs(loads.sum(axis=1) + held.sum(axis=1)).max(axis=1)
        on_hull = self.mesh.hull.astype(float)
        return on_hull @ held + on_hull @ loads, float((missed / np.maximum(size, 1e-300)).max())

    def _left_afloat(self, half: _Half, datum: Mask) -> tuple[Array, float]:
        """Return (parts, 3) what a hull's datum carries, and the most that any point of it does."""
        held = (half.system.reactions(half.moved, half.loads) * datum)[..., :3]
        size = np.abs(half.loads[..., :3]).sum(axis=(1, 2))
        error = np.abs(held).max(axis=(1, 2)) / np.maximum(size, _LEAST_LOAD * size.max() + 1e-300)
        return held.sum(axis=1), float(error.max())

    @cached_property
    def balance(self) -> ForceBalance:
        """A module's reactions leave out what balances the loads on its neighbours.

        The forces of a compartment afloat are those on its whole hull.
        """
        halves = self._solved[1]
        if floating := self.floating:
            found = [self._left_afloat(h, floating.datum(p)) for (_, p), h in halves.items()]
            judged = np.concatenate([h.applied for h in halves.values() if h.applied is not None])
            held = np.concatenate([left for left, _ in found])
        else:
            found = [self._supported(half) for half in halves.values()]
            judged = np.tile(self.loading.judged, (len(self.basis.supports), 1))
            held = np.concatenate([unbalanced for unbalanced, _ in found]) - judged
        # Over both sides, a symmetric part has no force across, and an antisymmetric one no other.
        both = np.where(self.states.mirrored[:, None], [0.0, 2.0, 0.0], [2.0, 0.0, 2.0])
        applied = self.states.combined(both * judged) + 0.0
        reaction = self.states.combined(both * held) + 0.0
        return ForceBalance(applied, reaction, max(error for _, error in found))


def solve(layout: Layout, basis: Basis, plan: Plan) -> Solution:
    """Return the solution of a design on the mesh of this plan."""
    mesh = mesh_hull(layout, plan)
    assemble = Assembly if plan.is_fine else CoarseAssembly
    joined = end_nodes(mesh) if basis.surroundings else []
    return Solution(mesh, basis, assemble(mesh.model, survey=False, joined=joined))
