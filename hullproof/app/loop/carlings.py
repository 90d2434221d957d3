"""The loop's last trial: the best design, with carlings under its feet."""

from collections.abc import Sequence
from dataclasses import replace

from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.strategy import WITH_CARLINGS, Strategy
from hullproof.app.loop.verdicts import Verdict, best_of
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


def can_be_built(problem: SizingProblem, layout: Layout) -> bool:
    """Return whether each carling that the loop added still has room, and a web to land on."""
    written = {group.id for group in problem.case.layout.of_kind("carling")}
    added = (group for group in layout.of_kind("carling") if group.id not in written)
    return all(is_buildable(layout, carling) for carling in added)


def with_carlings(strategy: Strategy, found: Sequence[Verdict]) -> list[Verdict]:
    """Return these verdicts, and those on the best of them with carlings that are worth a try.

    None are tried in a whole hull, where each trial would cost a verdict on every compartment.
    """
    problem = strategy.problem
    if problem.case.is_hull:
        return list(found)
    best = best_of(problem, found)
    carlings = carlings_for(problem.space, best.layout) if best else []
    if best is None or not carlings or _needs_shell_hats(problem, best.layout):
        return list(found)
    start = best.layout.with_groups([*best.layout.groups, *carlings])
    trial = problem.holding(start)
    verdicts = []
    with strategy.log.passing_over_refusals():
        verdicts = replace(strategy, problem=trial).resize(start, best, WITH_CARLINGS)
    return [*found, *(each for each in verdicts if can_be_built(problem, each.layout))]
