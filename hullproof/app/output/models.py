"""The model that `verify` solves, as decks: one for each way in which the half is held.

With continuous ends, the motions of the bulkheads give the hull girder its loads. They are found
by solving, and are written as prescribed displacements.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.app.analysis.solution import ANTISYMMETRY, SYMMETRY, Solution, solve
from hullproof.app.analysis.verify import solved_basis
from hullproof.cases.basis import Basis, ByMesh
from hullproof.cases.case import Case
from hullproof.fem.decks import Deck, Step
from hullproof.fem.loads import LoadCase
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


def _step(solution: Solution, part: int, centre_plane: str) -> Step:
    """Return one part of a load: a pressure on each shell, and all the rest at the nodes."""
    states = solution.states
    own = states.own_side[part]
    here, opposite = solution.pressures(np.array([own, states.opposite[own]]))
    pressure = (here + opposite if centre_plane == SYMMETRY else here - opposite).astype(float) / 2
    forces = solution.loading.forces[part % states.per_ends]
    rest = forces - (solution.assembly.pressure_loads @ pressure).reshape(-1, 6)
    rest[np.abs(rest) < _NEGLIGIBLE * np.abs(forces).max()] = 0
    load = LoadCase(pressure=pressure, nodal=rest if rest.any() else None)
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


def exported(case: Case, choose: Choose) -> Exported:
    """Return the decks of the design in a case, under the load cases that are chosen."""
    basis = solved_basis(case.layout, basis_of(rules_for(case), case.layout))
    plan = _plan(basis)  # the mesh follows the patches of every load case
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
    flags = basis.flags
    if isinstance(basis.method, ByMesh) and basis.method.hats == "shells":
        flags += (_HATS_AS_BEAMS,)
    return Exported(decks, tuple(load.name for load in basis.loads), basis.supports, flags)
