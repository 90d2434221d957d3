"""The loop's last trial: the best design, with carlings under its feet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.strategy import WITH_CARLINGS, Strategy
from hullproof.app.loop.verdicts import Verdict, rank
from hullproof.cases.basis import ByMesh
from hullproof.cases.hull.layout import Layout
from hullproof.meshing.footprints import can_be_shells
from hullproof.meshing.plan import Plan
from hullproof.optim.space.carlings import carlings_for, is_buildable


def _needs_shell_hats(problem: SizingProblem, layout: Layout) -> bool:
    """Return whether a verdict may mesh its hats as shells. A carling must not escape that."""
    basis = problem.basis(layout)
    may_be = isinstance(basis.method, ByMesh) and basis.method.hats != "beams"
    return may_be and can_be_shells(layout, Plan.of(basis))


def with_carlings(strategy: Strategy, found: Sequence[Verdict]) -> list[Verdict]:
    """Return these verdicts, and those on the best of them with carlings if any are worth trying.

    The longitudinals beside a carling keep their places.
    """
    problem = strategy.problem
    best = min(found, key=partial(rank, problem), default=None)
    carlings = carlings_for(problem.space, best.layout) if best else []
    if best is None or not carlings or _needs_shell_hats(problem, best.layout):
        return list(found)
    panels = {carling.panel for carling in carlings}
    beside = (group for group in best.layout.of_kind("longitudinals") if group.panel in panels)
    known = {group.id for group in problem.space.layout.groups}
    gunwales = (group for group in best.layout.groups if group.id not in known)
    trial = replace(problem, added=(*gunwales, *carlings, *beside))
    start = best.layout.with_groups([*best.layout.groups, *carlings])
    verdicts = []
    with strategy.log.passing_over_refusals():
        verdicts = replace(strategy, problem=trial).resize(start, best, WITH_CARLINGS)
    sound = (v for v in verdicts if all(is_buildable(v.layout, v.layout[c.id]) for c in carlings))
    return [*found, *sound]
