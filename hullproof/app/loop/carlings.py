"""The loop's last trial: the best design, with carlings under its feet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from hullproof.app.loop.strategy import Strategy
from hullproof.app.loop.verdicts import Verdict, rank
from hullproof.optim.space.carlings import carlings_for, is_buildable


def with_carlings(strategy: Strategy, found: Sequence[Verdict]) -> list[Verdict]:
    """Return these verdicts, and those on the best of them with carlings if any are worth trying.

    The longitudinals beside a carling keep their places.
    """
    problem = strategy.problem
    best = min(found, key=partial(rank, problem), default=None)
    carlings = carlings_for(problem.space, best.layout) if best else []
    if best is None or not carlings:
        return list(found)
    panels = {carling.panel for carling in carlings}
    beside = (group for group in best.layout.of_kind("longitudinals") if group.panel in panels)
    known = {group.id for group in problem.space.layout.groups}
    gunwales = (group for group in best.layout.groups if group.id not in known)
    trial = replace(problem, added=(*gunwales, *carlings, *beside))
    start = best.layout.with_groups([*best.layout.groups, *carlings])
    verdicts = replace(strategy, problem=trial).resize(start, to_beat=best)
    sound = (v for v in verdicts if all(is_buildable(v.layout, v.layout[c.id]) for c in carlings))
    return [*found, *sound]
