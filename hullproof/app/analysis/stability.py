"""Linear buckling in every state, and the lowest natural frequency.

The loads are alike on both sides, but a mode need not be: each search runs with the centre plane
symmetric and antisymmetric. All states are screened together on a coarse mesh, which ranks them; the
worst are then solved on the mesh of the verdict, by a method that cannot skip the lowest factor.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hullproof.app.analysis.solution import Solution
from hullproof.cases.checks import Check
from hullproof.cases.hull.members import plating_id
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.buckling import screen_buckling, solve_buckling
from hullproof.fem.vibration import solve_vibration

CENTRE_PLANES = ("symmetry", "antisymmetry")
_NEAR_THE_WORST = 1.15  # a screened factor within this of the lowest may govern on a finer mesh
_MOST_SUSPECTS = 3


@dataclass(frozen=True, eq=False)
class Mode:
    """A buckling factor or a frequency in Hz, and its shape (nodes, 6)."""

    value: float
    state: int
    centre_plane: str
    shape: Array

    def peak(self, solution: Solution) -> tuple[int, int]:
        """The plating's node nearest to the greatest movement, and the index of a plate field beside it."""
        most = solution.mesh.model.nodes[np.linalg.norm(self.shape[:, :3], axis=1).argmax()]
        node = int(np.linalg.norm(solution.mesh.grid.nodes - most, axis=1).argmin())
        return node, int(
            solution.mesh.quad_fields[(solution.mesh.grid.quads == node).any(axis=1).argmax()]
        )

    def panel(self, solution: Solution) -> str:
        return solution.layout.fields[self.peak(solution)[1]].panel


def _planes(solution: Solution) -> Sequence[str]:
    return (
        CENTRE_PLANES if len(solution.mesh.model.node_sets["centre plane"]) else CENTRE_PLANES[:1]
    )


def screen(solution: Solution, states: Indices | None = None) -> list[Mode]:
    """The lowest mode of these states, or of all, in rising order. Those far from the lowest may be left out."""
    modes: list[Mode] = []
    states = np.arange(len(solution.displacements)) if states is None else states
    for index, ends in enumerate(solution.setup.ends):
        here = states[states // len(solution.loads) == index]
        for plane in _planes(solution) if len(here) else ():
            ceiling = _NEAR_THE_WORST * min((mode.value for mode in modes), default=np.inf)
            system, prestresses = solution.system(ends, plane), solution.displacements[here]
            found = screen_buckling(system, prestresses, tolerance=0.02, ignore_above=ceiling)
            for case in np.flatnonzero(np.isfinite(found.factors)).tolist():
                modes.append(
                    Mode(float(found.factors[case]), int(here[case]), plane, found.modes[case])
                )
    return sorted(modes, key=lambda mode: mode.value)


def plate_indices(solution: Solution) -> dict[str, Array]:
    """By panel, (states,): the mean compression of its worst field over that which buckles it on simple supports.

    This is no check. It picks states worth solving, and tells a search how the panels compare.
    """
    mesh, count = solution.mesh, len(solution.layout.fields)
    forces = solution.shell_stiffness[:, :3] @ solution.shell_strains
    areas = solution.assembly.shell_areas[: len(forces)]
    weights = areas / np.bincount(mesh.quad_fields, areas)[mesh.quad_fields]
    mean = sparse.csr_array(
        (weights, (mesh.quad_fields, np.arange(len(weights)))), shape=(count, len(weights))
    )
    along, across, shear = (mean @ forces[:, component] for component in range(3))
    a, b = np.array(
        [(np.diff(field.x), np.diff(field.girth)) for field in solution.layout.fields]
    ).transpose(1, 0, 2)
    # One half-wave each way, or square buckles, on simply supported edges.
    square = 1 / np.minimum(a, b) ** 2
    pressing = [
        -(along * x + across * s) / (x + s) ** 2
        for x, s in ((1 / a**2, 1 / b**2), (square, 1 / b**2), (1 / a**2, square))
    ]
    index = np.maximum(np.max(pressing, axis=0), np.abs(shear) * np.minimum(a, b) ** 2 / 6)
    panels = np.array([field.panel for field in solution.layout.fields])
    tables = {
        name: tabulate(solution.layout[plating_id(name)].scantling) for name in mesh.grid.panels
    }
    rigidity = {
        name: np.sqrt(table["rigidity"] * table["rigidity_across"])
        for name, table in tables.items()
    }
    return {
        name: index[panels == name].max(axis=0) / (np.pi**2 * rigidity[name])
        for name in mesh.grid.panels
    }


def likely_states(solution: Solution) -> Indices:
    """The worst state of each panel, with each kind of end support."""
    cases = len(solution.loads)
    by_ends = np.array(
        [index.reshape(-1, cases).argmax(axis=1) for index in plate_indices(solution).values()]
    )
    return np.unique(by_ends + cases * np.arange(by_ends.shape[1]))


def suspects(
    solution: Solution, modes: Sequence[Mode], within: float = _NEAR_THE_WORST
) -> list[Mode]:
    """The lowest mode in each panel and kind of end support, of those that may govern."""
    first: dict[tuple[str, str], Mode] = {}
    for mode in modes:
        if mode.value <= within * modes[0].value:
            first.setdefault((mode.panel(solution), solution.ends_of(mode.state)), mode)
    return list(first.values())[:_MOST_SUSPECTS]


def buckle(solution: Solution, like: Mode) -> Mode | None:
    """The lowest mode on this mesh, in the state and with the centre plane of a mode from another."""
    system = solution.system(solution.ends_of(like.state), like.centre_plane)
    found = solve_buckling(system, solution.displacements[like.state], tolerance=2e-3)
    return (
        Mode(float(found.factors[0]), like.state, like.centre_plane, found.modes[0])
        if found.factors.size
        else None
    )


def vibrate(solution: Solution) -> Mode:
    """The lowest mode, with the softest of the end supports."""
    state, modes = len(solution.displacements) - 1, []
    for plane in _planes(solution):
        found = solve_vibration(solution.system(solution.ends_of(state), plane), tolerance=1e-3)
        modes.append(Mode(float(found.frequencies[0]), state, plane, found.modes[0]))
    return min(modes, key=lambda mode: mode.value)


def _check(solution: Solution, mode: Mode, **values: object) -> Check:
    node, field = mode.peak(solution)
    place = tuple(solution.mesh.grid.nodes[node].tolist())
    return Check(member=solution.layout.fields[field].id, actual=mode.value, at_mm=place, **values)  # type: ignore[arg-type]


def buckling_check(solution: Solution, mode: Mode) -> Check:
    limit, case = solution.setup.buckling_factor, solution.name_of(mode.state)
    what = "factor on the load at which the module first buckles"
    return _check(
        solution,
        mode,
        kind="buckling",
        what=what,
        required=limit.value,
        unit="",
        clause=limit.source,
        load_case=case,
    )


def frequency_checks(solution: Solution, mode: Mode) -> list[Check]:
    limit, what = solution.setup.frequency, "lowest natural frequency, dry"
    if limit is None:
        return []
    case = "free vibration"
    return [
        _check(
            solution,
            mode,
            kind="frequency",
            what=what,
            required=limit.value,
            unit="Hz",
            clause=limit.source,
            load_case=case,
        )
    ]
