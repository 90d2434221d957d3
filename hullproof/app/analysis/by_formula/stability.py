"""The eigenvalue of the whole module, for the ways of buckling that no formula describes.

A formula takes a member's supports to stay where they are. The eigenvalue shows whether they do,
as where a girder buckles with its frames, or a deck sways on its pillars. Such buckles are long,
so a coarse mesh shows them. It is too stiff to show a buckle between the stiffeners. One that it
does show is left to the formulas, unless it comes sooner than any of them allows.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullproof.app.analysis.by_formula.stiffness import Demanded
from hullproof.app.analysis.eigenvalues import NEAR_THE_WORST, buckle, buckling_check, screen
from hullproof.app.analysis.modes import Mode
from hullproof.app.analysis.readings import GroupReading
from hullproof.app.analysis.solution import Solution
from hullproof.cases.demands import Movement
from hullproof.cases.materials.buckling import TINY, inelastic
from hullproof.cases.materials.scantlings import tabulate
from hullproof.fem.arrays import Array

_WORTH_SOLVING = 2  # times the least factor: a higher eigenvalue is not sought
_WITH_THE_PLATING = 0.5  # of a mode's greatest movement: a stiffener whose foot moves so buckles


def _movements(mode: Mode) -> Array:
    """Return (nodes,) how far each moves, as a share of the most."""
    moved = np.linalg.norm(mode.shape[:, :3], axis=1)
    return moved / moved.max()


def _moves_stiffeners(solution: Solution, mode: Mode) -> bool:
    """Return whether a stiffener goes with the plating, beside how far the judged module moves."""
    mesh = solution.mesh
    moved = _movements(mode)
    at_feet = max((moved[chain.feet].max() for chain in mesh.chains), default=0.0)
    return bool(at_feet >= _WITH_THE_PLATING * moved[mesh.judged_nodes].max())


def _with_plasticity(solution: Solution, mode: Mode, readings: Sequence[GroupReading]) -> float:
    """Return a mode's factor after Johnson and Ostenfeld, for the mean stress in what buckles."""
    mesh = solution.mesh
    energy = _movements(mode) ** 2
    total = TINY
    share_of_yield = 0.0
    for reading in readings:
        group = mesh.layout[reading.group]
        if group.kind == "plating":
            weights = energy[mesh.corners[reading.elements]].mean(axis=1)
            weights *= solution.assembly.shell_areas[reading.elements]
            stress = reading.criteria[0].stress[mode.state, reading.gauge_of]
            share_of_yield += weights @ stress / tabulate(group.scantling)["yield_stress"][0]
            total += weights.sum()
    used = max(share_of_yield / total, TINY)
    return float(inelastic(mode.value * used, 1.0) / used)


def suspects(solution: Solution) -> list[Mode]:
    """Return the lowest mode in any state, as screening finds it; none if it is far off."""
    least_factor = solution.basis.by_formula.limits.collapse.value
    return screen(solution, below=_WORTH_SOLVING * least_factor, within=NEAR_THE_WORST)[:1]


def stability_demands(
    solution: Solution, readings: Sequence[GroupReading], like: Mode
) -> list[Demanded]:
    """Return what the lowest mode in the state of `like` asks of each group that it moves."""
    limits = solution.basis.by_formula.limits
    mode = buckle(solution, like)
    if mode is None:
        return []
    is_long = _moves_stiffeners(solution, mode)
    if is_long:
        plastic = replace(mode, value=_with_plasticity(solution, mode, readings))
        check = buckling_check(solution, plastic, limits.collapse)
    else:
        least = min(limits.plates, limits.stiffeners, key=lambda limit: limit.value)
        check = buckling_check(solution, mode, least)
        if check.passed:
            return []
    mesh = solution.mesh
    moved = _movements(mode)
    moved /= moved[mesh.judged_nodes].max()
    demands = []
    for reading in readings:
        share = min(float(moved[mesh.corners[reading.elements]].max()) / _WITH_THE_PLATING, 1.0)
        movement = Movement(share * check.utilisation, own_share=0.0 if is_long else 1.0)
        demands.append(Demanded(reading.group, check, movement))
    return demands
