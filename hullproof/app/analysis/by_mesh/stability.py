"""Linear buckling in every state.

All states are screened together on a coarse mesh, which ranks them. The worst are then solved on
the mesh of the verdict, by a method that cannot skip the lowest factor. Screening takes each side
of an unsymmetric load as if the other were loaded alike; the verdict solves both sides together.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from hullproof.app.analysis.by_mesh.values import ElementValues
from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.solution import ANTISYMMETRY, SYMMETRY, Solution
from hullproof.cases.checks import Check
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.buckling import screen_buckling, solve_buckling, solve_unsymmetric_buckling

# Halving the elements lowers a factor by under a tenth. So a utilisation below this is left alone.
NEAR_BUCKLING = 0.85

_NEAR_THE_WORST = 1.15  # a screened factor within this of the lowest may govern on a finer mesh
_MOST_SUSPECTS = 3
_SCREENING_TOLERANCE = 0.02
_VERDICT_TOLERANCE = 2e-3
_SHEAR_COEFFICIENT = 6  # of a plate's buckling in shear, roughly


def screen(solution: Solution, states: Indices | None = None) -> list[Mode]:
    """Return the lowest mode of these states, or of all, in rising order.

    Those that are far from the lowest may be left out.
    """
    chosen = np.arange(len(solution.states)) if states is None else states
    modes: list[Mode] = []
    for number, ends in enumerate(solution.basis.supports):
        own = chosen[chosen // solution.states.per_ends == number]
        if not len(own):
            continue
        for plane in solution.centre_planes:
            found = screen_buckling(
                solution.system(ends, plane),
                solution.displacements[own],
                tolerance=_SCREENING_TOLERANCE,
                ignore_above=_NEAR_THE_WORST * min((mode.value for mode in modes), default=np.inf),
            )
            for row in np.flatnonzero(np.isfinite(found.factors)).tolist():
                modes.append(
                    Mode(float(found.factors[row]), int(own[row]), plane, found.modes[row])
                )
    return sorted(modes, key=lambda mode: mode.value)


def _mean_field_forces(values: ElementValues) -> list[Array]:
    """Return (fields, states) the mean membrane force along, across and in shear."""
    mesh = values.mesh
    quads = np.flatnonzero(mesh.judged[: mesh.plating_quads])
    fields = mesh.owner[quads]
    areas = values.solution.assembly.shell_areas[quads]
    weights = areas / np.bincount(fields, areas)[fields]
    shape = (len(mesh.layout.fields), len(values.sections))
    mean = sparse.csr_array((weights, (fields, quads)), shape=shape)
    forces = values.stiffness[:, :3] @ values.strains
    return [mean @ forces[:, component] for component in range(3)]


def plate_indices(values: ElementValues) -> dict[str, Array]:
    """Return by panel (states,) how near its worst field is to buckling on simple supports.

    This is no check. It picks states worth solving, and tells a search how the panels compare.
    """
    layout = values.mesh.layout
    along, across, shear = _mean_field_forces(values)
    length = np.diff([field.x for field in layout.fields])
    width = np.diff([field.girth for field in layout.fields])
    short = np.minimum(length, width)
    index = np.abs(shear) * short**2 / _SHEAR_COEFFICIENT
    # One half-wave each way, or square buckles.
    for wave_along, wave_across in ((length, width), (short, width), (length, short)):
        x = 1 / wave_along**2
        y = 1 / wave_across**2
        index = np.maximum(index, -(along * x + across * y) / (x + y) ** 2)
    panels = np.array([field.panel for field in layout.fields])
    indices = {}
    for name in values.mesh.sheets:
        table = tabulate(layout.plating(name))
        rigidity = np.sqrt(table["rigidity"] * table["rigidity_across"])
        indices[name] = index[panels == name].max(axis=0) / (np.pi**2 * rigidity)
    return indices


def likely_states(values: ElementValues) -> Indices:
    """Return the worst state of each panel, with each way of holding the ends."""
    per_ends = values.solution.states.per_ends
    indices = np.array(list(plate_indices(values).values()))
    worst = indices.reshape(len(indices), -1, per_ends).argmax(axis=-1)
    return np.unique(worst + per_ends * np.arange(worst.shape[1]))


def suspects(
    solution: Solution, modes: Sequence[Mode], within: float = _NEAR_THE_WORST
) -> list[Mode]:
    """Return the lowest mode in each group and with each end support, of those that may govern."""
    lowest: dict[tuple[str, str], Mode] = {}
    for mode in modes:
        if mode.value <= within * modes[0].value:
            key = (mode.peak(solution.mesh).group, solution.states.ends(mode.state))
            lowest.setdefault(key, mode)
    return list(lowest.values())[:_MOST_SUSPECTS]


def _buckle_both_sides(solution: Solution, state: int) -> Mode | None:
    """Return the lowest mode under an unsymmetric load, on the side where it moves most."""
    states = solution.states
    sides = [int(states.own_side[state]), int(states.opposite[states.own_side[state]])]
    systems = [solution.system(states.ends(state), plane) for plane in (SYMMETRY, ANTISYMMETRY)]
    parts = solution.parts[sides]
    found = solve_unsymmetric_buckling(
        systems[0], systems[1], parts[0], parts[1], tolerance=_VERDICT_TOLERANCE
    )
    if found is None:
        return None
    shapes = np.array(
        [found.symmetric + found.antisymmetric, found.symmetric - found.antisymmetric]
    )
    worse = int(np.linalg.norm(shapes[..., :3], axis=-1).max(axis=1).argmax())
    return Mode(found.factor, sides[worse], SYMMETRY, shapes[worse], other_side=shapes[1 - worse])


def buckle(solution: Solution, like: Mode) -> Mode | None:
    """Return the lowest mode on this mesh, in the state of a mode from another, if there is one."""
    state = like.state
    if solution.states.opposite[state] != state:
        return _buckle_both_sides(solution, state)
    system = solution.system(solution.states.ends(state), like.centre_plane)
    found = solve_buckling(system, solution.displacements[state], tolerance=_VERDICT_TOLERANCE)
    if not found.factors.size:
        return None
    return Mode(float(found.factors[0]), state, like.centre_plane, found.modes[0])


def buckling_check(solution: Solution, mode: Mode) -> Check:
    """Return the check of a mode, on the plate where it moves most."""
    limit = solution.basis.by_mesh.buckling_factor
    peak = mode.peak(solution.mesh)
    return Check(
        member=peak.member,
        kind="buckling",
        what="factor on the load at which the module first buckles",
        required=limit.value,
        actual=mode.value,
        unit="",
        clause=limit.source,
        load_case=solution.states.name(mode.state),
        at_mm=solution.states.place(mode.state, peak.place),
        criterion_id="buckling",
    )
