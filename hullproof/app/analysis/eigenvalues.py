"""The lowest modes in which a solved module buckles elastically.

Screening ranks many states at once, and takes each side of an unsymmetric load as if the other were
loaded alike. One state is then solved on both sides, by a method that cannot skip its lowest mode.
"""

import numpy as np

from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.solution import ANTISYMMETRY, SYMMETRY, Solution
from hullproof.cases.basis import Limit
from hullproof.cases.checks import Check
from hullproof.fem.arrays import Array, Indices
from hullproof.fem.buckling import screen_buckling, solve_buckling, solve_unsymmetric_buckling

NEAR_THE_WORST = 1.15  # a screened factor within this of the lowest may govern on a finer mesh

_SCREENING_TOLERANCE = 0.02
_VERDICT_TOLERANCE = 2e-3


def screen(
    solution: Solution,
    states: Indices | None = None,
    *,
    below: float = np.inf,
    within: float = np.inf,
) -> list[Mode]:
    """Return the lowest mode of these states, or of all, in rising order.

    Those that are far from the lowest may be left out, and so may those that are not `below`.
    `within` is as for `screen_buckling`.
    """
    chosen = np.arange(len(solution.states)) if states is None else states
    modes: list[Mode] = []
    for number, ends in enumerate(solution.basis.supports):
        own = chosen[solution.states.support[chosen] == number]
        if not len(own):
            continue
        for plane in solution.centre_planes:
            lowest = min((mode.value for mode in modes), default=np.inf)
            found = screen_buckling(
                solution.modal_system(ends, plane),
                solution.displacements[own],
                tolerance=_SCREENING_TOLERANCE,
                ignore_above=min(NEAR_THE_WORST * lowest, below),
                within=within,
            )
            for row in np.flatnonzero(np.isfinite(found.factors)).tolist():
                modes.append(
                    Mode(float(found.factors[row]), int(own[row]), plane, found.modes[row])
                )
    return sorted(modes, key=lambda mode: mode.value)


def _buckle_both_sides(solution: Solution, state: int) -> Mode | None:
    """Return the lowest mode under an unsymmetric load, on the side where it moves most."""
    states = solution.states
    sides = [int(states.own_side[state]), int(states.opposite[states.own_side[state]])]
    systems = [
        solution.modal_system(states.ends(state), plane) for plane in (SYMMETRY, ANTISYMMETRY)
    ]
    parts = solution.parts_of(sides[0])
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
    system = solution.modal_system(solution.states.ends(state), like.centre_plane)
    found = solve_buckling(system, solution.displacements[state], tolerance=_VERDICT_TOLERANCE)
    if not found.factors.size:
        return None
    return Mode(float(found.factors[0]), state, like.centre_plane, found.modes[0])


def factor_check(
    solution: Solution,
    limit: Limit,
    *,
    factor: float,
    what: str,
    member: str,
    state: int,
    place: Array,
) -> Check:
    """Return the check of a buckling factor, at a place on the half model."""
    return Check(
        member=member,
        kind="buckling",
        what=what,
        required=limit.value,
        actual=factor,
        unit="",
        clause=limit.source,
        load_case=solution.states.name(state),
        at_mm=solution.states.place(state, place),
        criterion_id="buckling",
    )


def buckling_check(solution: Solution, mode: Mode, limit: Limit) -> Check:
    """Return the check of a mode, on the plate where it moves most."""
    peak = mode.peak(solution.mesh)
    return factor_check(
        solution,
        limit,
        factor=mode.value,
        what="factor on the load at which the module first buckles",
        member=peak.member,
        state=mode.state,
        place=peak.place,
    )
