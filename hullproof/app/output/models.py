"""The model that `verify` solves, as decks: one for each way in which the half is held.

With continuous ends, the motions of the bulkheads give the hull girder its loads. They are found
by solving, and are written as prescribed displacements. A whole hull is one model, whose loads are
in balance: its inertia is written as forces at the nodes, and its three supports carry nothing.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.app.analysis.afloat.in_one_piece import HullInOnePiece
from hullproof.app.analysis.afloat.pieces import HullPiece
from hullproof.app.analysis.pressures import may_be_unsymmetric
from hullproof.app.analysis.solution import ANTISYMMETRY, SYMMETRY, Solution, solve
from hullproof.app.analysis.verify import solved_basis
from hullproof.cases.basis import Basis, ByMesh
from hullproof.cases.case import Case
from hullproof.cases.loads import DesignLoad
from hullproof.fem.arrays import Array
from hullproof.fem.assembly import Assembly
from hullproof.fem.decks import Deck, Step
from hullproof.fem.loads import LoadCase
from hullproof.meshing.mesh import mesh_hull
from hullproof.meshing.plan import Plan
from hullproof.optim.rules import basis_of, rules_for

# From the names of all load cases, it gives the numbers of those that are wanted.
Choose = Callable[[Sequence[str]], list[int]]

_HATS_AS_BEAMS = "the hats are written as beams, although `verify` takes them as shells"
_PARTS = {SYMMETRY: "symmetric", ANTISYMMETRY: "antisymmetric"}
_NEGLIGIBLE = 1e-6  # of the greatest nodal force


@dataclass(frozen=True)
class Exported:
    """`decks` go by the word that their files' names take."""

    decks: dict[str, Deck]
    load_cases: tuple[str, ...]
    ends: tuple[str, ...]
    flags: tuple[str, ...]


def _load_case(assembly: Assembly, pressure: Array, forces: Array) -> LoadCase:
    """Return forces (nodes, 6) as a pressure on each shell, and all the rest at the nodes."""
    rest = forces - (assembly.pressure_loads @ pressure).reshape(-1, 6)
    rest[np.abs(rest) < _NEGLIGIBLE * np.abs(forces).max()] = 0
    return LoadCase(pressure=pressure, nodal=rest if rest.any() else None)


def _step(solution: Solution, part: int, centre_plane: str) -> Step:
    """Return one part of a module's load."""
    states = solution.states
    own = states.own_side[part]
    here, opposite = solution.pressures(np.array([own, states.opposite[own]]))
    pressure = (here + opposite if centre_plane == SYMMETRY else here - opposite).astype(float) / 2
    load = _load_case(solution.assembly, pressure, solution.loading.forces[part % states.per_ends])
    if states.ends(part) == "continuous":
        held = solution.mesh.supports("continuous", centre_plane)
        load = replace(load, displacements=solution.parts[part] * held)
    return Step("static", load, name=states.load(part).name)


def _word_and_title(solution: Solution, ends: str, centre_plane: str) -> tuple[str, str]:
    """Return the word in the name of a deck's file, and the start of its title."""
    part = _PARTS[centre_plane]
    if ends == "continuous":
        sizes = "gross" if solution.mesh.plan.is_fine else "net"
        return part, f"Half hull, {sizes} scantlings, N mm tonne, {part} part of each load"
    title = f"Half module, N mm tonne, ends {ends}"
    if not len(solution.states.unsymmetric):
        return ends, title
    word = ends if centre_plane == SYMMETRY else f"{ends}-{part}"
    return word, f"{title}, {part} part of each load"


def _plan(basis: Basis) -> Plan:
    """Return the first mesh of a verdict. Another solver's fine elements need no eased shear."""
    plan = Plan.of(basis)
    return replace(plan, hats_as_shells=False, eased_shear=not plan.is_fine)


def _flags(basis: Basis) -> tuple[str, ...]:
    are_shells = isinstance(basis.method, ByMesh) and basis.method.hats == "shells"
    return (*basis.flags, _HATS_AS_BEAMS) if are_shells else basis.flags


def _piece(part: Case) -> HullPiece:
    basis = basis_of(rules_for(part), part.layout)
    mesh = mesh_hull(part.layout, _plan(basis))
    return HullPiece(mesh, Assembly(mesh.model, survey=False), basis)


def _hull_loads(pieces: Sequence[HullPiece]) -> dict[str, tuple[HullPiece, DesignLoad]]:
    """Return each load case once by its name, as the compartment nearest amidships has it."""
    every = [(piece, load) for piece in pieces for load in piece.basis.loads]
    found = dict.fromkeys(load.name for _, load in every)
    outermost_first = sorted(every, key=lambda each: -abs(each[0].compartment.from_amidships))
    nearest = {load.name: (piece, load) for piece, load in outermost_first}
    return {name: nearest[name] for name in found}


def _usual(
    pieces: Sequence[HullPiece], loads: Mapping[str, tuple[HullPiece, DesignLoad]]
) -> list[str]:
    """Return the written and the global load cases, and the first other one of each compartment."""
    names = [{load.name for load in piece.basis.loads} for piece in pieces]
    usual = set.intersection(*names) | {name for name, (_, load) in loads.items() if load.written}
    for piece in pieces:
        usual.update([load.name for load in piece.basis.loads if load.name not in usual][:1])
    return [name for name in loads if name in usual]


def _exported_hull(case: Case, choose: Choose | None) -> Exported:
    """Return the decks of a whole hull. Each step has a force at every node, so few are usual."""
    pieces = [_piece(part) for part in case.compartments]
    hull = HullInOnePiece(pieces)
    loads = _hull_loads(pieces)
    names = [list(loads)[n] for n in choose(list(loads))] if choose else _usual(pieces, loads)
    sizes = "gross" if pieces[0].mesh.plan.is_fine else "net"
    decks = {}
    for plane, part in _PARTS.items():
        steps = []
        for piece, load in map(loads.__getitem__, names):
            if plane == SYMMETRY or may_be_unsymmetric(load, piece.mesh.layout.section.panels):
                forces = _load_case(hull.assembly, *hull.loaded(piece, load, plane))
                steps.append(Step("static", forces, name=load.name))
        if steps:
            title = f"Half hull afloat, {sizes} scantlings, N mm tonne, {part} part of each load"
            model = replace(hull.joined.model, held=hull.supports(plane))
            decks[part] = Deck(model, steps, title=f"{title}: {case.name}")
    flags = list(dict.fromkeys(flag for piece in pieces for flag in _flags(piece.basis)))
    if choose is None and len(names) < len(loads):
        flags.append(
            f"{len(names)} of {len(loads)} load cases are written; --load-case gives others"
        )
    return Exported(decks, tuple(names), ("afloat",), tuple(flags))


def exported(case: Case, choose: Choose | None) -> Exported:
    """Return the decks of the design in a case, under the chosen load cases or the usual ones."""
    if case.is_hull:
        return _exported_hull(case, choose)
    basis = solved_basis(case.layout, basis_of(rules_for(case), case.layout))
    plan = _plan(basis)  # the mesh follows the patches of every load case
    if choose:
        chosen = choose([load.name for load in basis.loads])
        basis = replace(basis, loads=tuple(basis.loads[number] for number in chosen))
    solution = solve(case.layout, basis, plan)
    mesh = solution.mesh
    states = solution.states
    model = mesh.named_model() if mesh.plan.is_fine else mesh.model
    decks = {}
    for ends in basis.supports:
        for plane in _PARTS:
            parts = np.flatnonzero(states.mirrored == (plane == ANTISYMMETRY)).tolist()
            steps = [_step(solution, part, plane) for part in parts if states.ends(part) == ends]
            if steps:
                word, title = _word_and_title(solution, ends, plane)
                held = replace(model, held=mesh.supports(ends, plane))
                decks[word] = Deck(held, steps, title=f"{title}: {case.name}")
    return Exported(decks, tuple(load.name for load in basis.loads), basis.supports, _flags(basis))
