"""Single moves: the smallest changes to a design that stay in its space."""

from collections.abc import Iterator

from hullproof.cases.hull.layout import Layout
from hullproof.cases.materials.scantlings import Scantling
from hullproof.optim.search.tables import laminate, metal
from hullproof.optim.search.tables.problems import members_among
from hullproof.optim.space.space import Numbers, Space

_SMALLER = {"laminate": laminate.smaller, "metal": metal.smaller}
_DEEP_ENOUGH_FOR = {"laminate": laminate.deep_enough_for, "metal": metal.deep_enough_for}


def lighter_neighbours(space: Space, layout: Layout) -> Iterator[Layout]:
    """Yield each design in the space that has one stiffener fewer, or one group a step smaller."""
    return (move for move in _single_moves(space, layout) if not space.building.unmet(move))


def _single_moves(space: Space, layout: Layout) -> Iterator[Layout]:
    """Yield each of those. Linked groups move together."""
    numbers = space.counts_of(layout)
    for (index, value), changed in space.steps(numbers).items():
        if value < numbers[index]:
            yield space.inserts.on(space.arranged(layout, changed))
    for groups in members_among(space, layout.groups).values():
        first = groups[0]
        if first.scantling is None or first.fixed:
            continue
        for scantling in dict.fromkeys(_SMALLER[first.scantling.make](space, first)):
            if all(space.allows(group.id, scantling) for group in groups):
                linked = dict.fromkeys(space.sharing(first.id), scantling)
                yield space.inserts.on(layout.with_scantlings(linked))


def lined_up(space: Space, numbers: Numbers) -> list[Numbers]:
    """Return counts near these that have as many frames on every panel.

    Frames that miss each other make hard spots, so changing one panel's count at a time would never
    get there.
    """
    counts = enumerate(space.counts)
    frames = {i: count for i, count in counts if space.layout[count.groups[0]].kind == "frames"}
    values = sorted({numbers[index] for index in frames})
    if len(values) == 1:
        values = [values[0] - 1, values[0] + 1]
    return [
        tuple(value if index in frames else number for index, number in enumerate(numbers))
        for value in values
        if all(value in count.values for count in frames.values())
    ]


def rearranged(space: Space, layout: Layout, numbers: Numbers) -> Layout:
    """Return the design with other numbers of stiffeners.

    A set that was empty starts as those linked to it, or else deeper than the members that it
    crosses. A shallow one would hang on them, and sizing, which takes small steps, would never
    find what a stringer can do.
    """
    changed = space.arranged(layout, numbers)
    scantlings: dict[str, Scantling] = {}
    for sets in members_among(space, (group for group in changed.groups if group.is_set)).values():
        old = [group for group in sets if layout[group.id].placed]
        new = [group.id for group in sets if not layout[group.id].placed]
        panels = {group.panel for group in sets}
        crossed = [g.profile for g in layout.groups if g.is_set and g.placed and g.panel in panels]
        if old:
            scantlings |= dict.fromkeys(new, old[0].profile)
        elif crossed:
            deepest = max(crossed, key=lambda profile: profile.height)
            scantlings |= dict.fromkeys(new, _DEEP_ENOUGH_FOR[deepest.make](space, sets, deepest))
    return space.inserts.on(changed.with_scantlings(scantlings))
