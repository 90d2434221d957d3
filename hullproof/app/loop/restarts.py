"""Sizing again from another design: the mended one, or the best with other counts."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce

from hullproof.app.loop.carlings import with_carlings
from hullproof.app.loop.problem import SizingProblem
from hullproof.app.loop.strategy import Strategy
from hullproof.app.loop.verdicts import Verdict
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Connections, Kind
from hullproof.cases.materials.scantlings import tabulate
from hullproof.optim.search.tables.moves import rearranged
from hullproof.optim.space.agreement import Agreement
from hullproof.optim.space.spacing import may_respace

_SHARES_KEPT = (0.7, 0.4)  # of the stiffeners of one kind, in the simpler arrangements
_DENSER = 1.3  # the factor on their number, in the denser ones
_KINDS: tuple[Kind, ...] = ("longitudinals", "frames")


def _with_counts_in_range(problem: SizingProblem, layout: Layout, counts: Layout) -> Layout:
    """Return a design with the numbers of stiffeners in its space that are nearest to `counts`."""
    if problem.case.is_hull:
        running = problem.hull_space.counts_of(counts)
        parts = []
        for index, pair in enumerate(zip(layout.parts, counts.parts, strict=True)):
            agreement = Agreement(counts=problem.hull_space.allowed_counts(index, running))
            own = problem.of_compartment(index, agreement=agreement)
            parts.append(_with_counts_in_range(own, *pair))
        return Layout.of_hull(parts)
    space = problem.space
    design = space.adopt(layout)
    wanted = space.adopt(counts)
    if space.blocks:
        return space.inserts.on(design.with_counts(space.blocks.nearest_counts(wanted)))
    return rearranged(space, design, space.counts_of(wanted))


def _with_links(problem: SizingProblem, layout: Layout) -> Layout:
    """Return a design in which linked groups all take the heaviest, and all their connections."""
    for names in problem.space.links:
        groups = [layout[name] for name in names if layout[name].present]
        if groups:
            heaviest = max(groups, key=lambda group: tabulate(group.scantling)["unit_mass"][0])
            connections = reduce(Connections.joined, (group.connections for group in groups))
            layout = layout.with_changed(
                replace(group, scantling=heaviest.scantling, connections=connections)
                for group in groups
            )
    return layout


def within_space(problem: SizingProblem, layout: Layout) -> Layout:
    """Return a compartment's design with the groups, the counts and the links of its space."""
    if problem.mending:
        return layout
    design = problem.space.with_missing_groups(layout)
    return _with_links(problem, _with_counts_in_range(problem, design, design))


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
    if not start.parts:  # a compartment is linked as it is sized
        start = _with_links(strategy.problem, start)
    return _sized(strategy, start, to_beat, f"starting again from the {name} design")


def _scaled(layout: Layout, kinds: tuple[Kind, ...], factor: float) -> Layout:
    """Return it with fewer or more stiffeners of these kinds: by at least one, where it can."""
    if layout.parts:
        return Layout.of_hull(_scaled(part, kinds, factor) for part in layout.parts)

    def count(old: int) -> int:
        return int(factor * old) + (factor > 1)

    sets = (group for group in layout.of_kind(*kinds) if may_respace(group))
    return layout.with_counts({group.id: count(group.count) for group in sets})


def _places(layout: Layout) -> frozenset[tuple[str, tuple[float, ...]]]:
    return frozenset((g.id, g.positions) for g in layout.groups if g.is_set and g.present)


def _each_sized(
    strategy: Strategy, layout: Layout, wanted: Iterable[tuple[str, Layout]]
) -> Iterator[list[Verdict]]:
    """Yield the verdicts on a design, sized afresh with each set of counts that is new to it."""
    without_carlings = layout.with_groups(g for g in layout.groups if g.kind != "carling")
    problem = strategy.problem.holding(without_carlings)
    tried = {_places(layout)}
    for summary, counts in wanted:
        start = _with_counts_in_range(problem, layout, counts)
        if _places(start) not in tried:
            tried.add(_places(start))
            yield _sized(replace(strategy, problem=problem), start, None, summary)


def denser_arrangements(strategy: Strategy, nearest: Layout) -> Iterator[list[Verdict]]:
    """Yield the verdicts on a design with more longitudinals, with more frames, and with both."""
    choices = (*((kind,) for kind in _KINDS), _KINDS)
    wanted = (
        (f"with more {' and '.join(kinds)}", _scaled(nearest, kinds, _DENSER)) for kinds in choices
    )
    return _each_sized(strategy, nearest, wanted)


def other_arrangements(strategy: Strategy, best: Layout) -> Iterator[list[Verdict]]:
    """Yield the verdicts on a design with fewer stiffeners, the case's own numbers, and more."""
    wanted = [
        (f"an alternative, with fewer {kind}", _scaled(best, (kind,), share))
        for share in _SHARES_KEPT
        for kind in _KINDS
    ]
    own = ("an alternative, with the current counts", strategy.problem.places)
    wanted.insert(len(_KINDS), own)
    for kind in _KINDS:
        wanted.append((f"an alternative, with more {kind}", _scaled(best, (kind,), _DENSER)))
    return _each_sized(strategy, best, wanted)
