"""The model that `verify` solves, as decks: one for each way in which it is supported."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.case import Case
from hullproof.fem.arrays import Array
from hullproof.fem.decks import Deck, Step
from hullproof.fem.loads import LoadCase
from hullproof.optim.rules import basis_of, rules_for
from hullproof.optim.rules.steel import is_ship

Choose = Callable[
    [Sequence[str]], list[int]
]  # from the names of all load cases, those that are wanted


@dataclass(frozen=True)
class Exported:
    """`decks` go by the word that their files' names take."""

    decks: dict[str, Deck]
    load_cases: tuple[str, ...]
    ends: tuple[str, ...]
    flags: tuple[str, ...]


def exported(case: Case, choose: Choose) -> Exported:
    return _ship(case, choose) if is_ship(case) else _craft(case, choose)


def _craft(case: Case, choose: Choose) -> Exported:
    from hullproof.app.analysis.setup import set_up
    from hullproof.app.analysis.solution import element_pressures
    from hullproof.meshing.module import mesh_module
    from hullproof.optim.rules import rules_for

    setup = set_up(basis_of(rules_for(case), case.layout))
    chosen = [setup.load_cases[index] for index in choose([of.name for of in setup.load_cases])]
    mesh = mesh_module(case.layout, setup.resolution, eased_shear=False)
    pressures = element_pressures(mesh, chosen)
    steps = [
        Step("static", LoadCase(pressure=row), name=of.name)
        for of, row in zip(chosen, pressures, strict=True)
    ]
    decks = {
        ends: Deck(
            replace(mesh.model, held=mesh.supports(ends)),
            steps,
            title=f"Half module, N mm tonne, ends {ends}: {case.name}",
        )
        for ends in setup.ends
    }
    beams = ("the hats are written as beams, although `verify` takes them as shells",) * (
        setup.hats == "shells"
    )
    return Exported(decks, tuple(of.name for of in chosen), setup.ends, setup.flags + beams)


def _ship(case: Case, choose: Choose) -> Exported:
    """The bulkheads' motions, which give the hull girder its loads, are found by solving, and written as prescribed."""
    from hullproof.app.analysis.by_formula.analysis import plan_for
    from hullproof.app.analysis.by_formula.solution import solve_ship
    from hullproof.meshing.mesh import mesh_ship

    basis = basis_of(rules_for(case), case.layout)
    names = [load.name for load in basis.loads]
    chosen = choose(names)
    mesh = mesh_ship(case.layout, plan_for(case.file.verify, basis), basis.corrosion)
    solution, decks = solve_ship(mesh, basis), {}

    def loads(index: int, sign: int, prescribed: Array) -> LoadCase:
        """Pressure on each shell, and at the nodes what that leaves out: patches, and the loads on covers."""
        forces, pressure = (
            (own[index] + sign * mirrored[index]).astype(float) / 2
            for own, mirrored in (solution.loading.forces, solution.loading.pressure)
        )
        rest = np.pad(forces, [(0, 0), (0, 3)]) - (
            solution.assembly.pressure_loads @ pressure
        ).reshape(-1, 6)
        rest[np.abs(rest) < 1e-6 * np.abs(forces).max()] = 0
        return LoadCase(pressure=pressure, nodal=rest, displacements=prescribed)

    odd = dict(zip(solution.unsymmetric.tolist(), solution.parts[len(names) :], strict=True))
    halves = (
        ("symmetric", "symmetry", 1, dict(enumerate(solution.parts))),
        ("antisymmetric", "antisymmetry", -1, odd),
    )
    for word, plane, sign, moved in halves:
        held = mesh.supports(plane)
        steps = [
            Step("static", loads(i, sign, moved[i] * held), name=names[i])
            for i in chosen
            if i in moved
        ]
        if steps:
            title = f"Half hull, net scantlings, N mm tonne, {word} part of each load: {case.name}"
            decks[word] = Deck(replace(mesh.model, held=held), steps, title=title)
    return Exported(
        decks,
        tuple(names[i] for i in chosen),
        (case.file.module.ends or "continuous",),
        basis.flags,
    )
