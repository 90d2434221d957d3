"""Sizing again from another design: the mended one, or the best with fewer stiffeners."""

from collections.abc import Iterator
from dataclasses import replace

from hullproof.app.loop.carlings import with_carlings
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.strategy import Strategy
from hullproof.app.loop.verdicts import Verdict
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Kind
from hullproof.optim.search.tables.moves import rearranged
from hullproof.optim.space.spacing import may_respace

_SHARES_KEPT = (0.7, 0.4)  # of the stiffeners of one kind, in the simpler arrangements


def _with_counts_in_range(problem: SizingProblem, layout: Layout, counts: Layout) -> Layout:
    """Return a design with the numbers of stiffeners in its space that are nearest to `counts`."""
    space = problem.space
    design = space.adopt(layout)
    wanted = space.adopt(counts)
    if space.blocks:
        return space.inserts.on(design.with_counts(space.blocks.nearest_counts(wanted)))
    return rearranged(space, design, space.counts_of(wanted))


def _sized(
    strategy: Strategy, layout: Layout, to_beat: Verdict | None, summary: str
) -> list[Verdict]:
    found = []
    with strategy.log.passing_over_refusals():
        found = strategy.resize(layout, to_beat, summary)
    return with_carlings(strategy, found)


def restarted(
    strategy: Strategy, layout: Layout, to_beat: Verdict | None, name: str
) -> list[Verdict]:
    """Return the verdicts of a search from the design of this name, or the nearest in the space."""
    start = _with_counts_in_range(strategy.problem, layout, layout)
    return _sized(strategy, start, to_beat, f"starting again from the {name} design")


def _with_fewer(layout: Layout, kind: Kind, share: float) -> Layout:
    sets = (group for group in layout.of_kind(kind) if may_respace(group))
    return layout.with_counts({group.id: int(share * group.count) for group in sets})


def _places(layout: Layout) -> frozenset[tuple[str, tuple[float, ...]]]:
    return frozenset((g.id, g.positions) for g in layout.groups if g.is_set and g.present)


def other_arrangements(strategy: Strategy, best: Layout) -> Iterator[list[Verdict]]:
    """Yield the verdicts on each of a few other arrangements, sized afresh.

    They are the best design with fewer longitudinals, with fewer frames, and with the case's own
    numbers of both.
    """
    problem = strategy.problem
    known = {group.id for group in problem.space.layout.groups}
    if any(group.id not in known and group.kind != "carling" for group in best.groups):
        problem = replace(problem, gunwales=True)
    kinds: tuple[Kind, ...] = ("longitudinals", "frames")
    wanted = [
        (f"an alternative, with fewer {kind}", _with_fewer(best, kind, share))
        for share in _SHARES_KEPT
        for kind in kinds
    ]
    wanted.insert(len(kinds), ("an alternative, with the current counts", problem.space.layout))
    tried = {_places(best)}
    for summary, counts in wanted:
        start = _with_counts_in_range(problem, best, counts)
        if _places(start) not in tried:
            tried.add(_places(start))
            yield _sized(replace(strategy, problem=problem), start, None, summary)
