"""The longitudinals of a whole hull, which run on from one compartment to the next.

A *line-up* is one panel's set in all the compartments that have it, with one count. A set stays in
the compartments where the case has it. A new one runs from bulkhead to bulkhead for as long as its
panel stays wide, so it never enters a pointed bow.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from hullproof.cases.files.hull_lines import HullLines, overlap
from hullproof.cases.files.schema import CompartmentFile
from hullproof.cases.hull.members import Group, plating_id
from hullproof.optim.space.counts import has_room_for
from hullproof.optim.space.space import Space
from hullproof.optim.space.spacing import is_alone, may_respace

_STILL_WIDE = 0.4  # of a panel's greatest width: new longitudinals end before it is narrower


class LineUp(NamedTuple):
    """A group's id in its compartments, their numbers from aft, and the counts that it may have.

    The `leader` is the compartment that has most of its panel.
    """

    group: str
    homes: tuple[int, ...]
    leader: int
    counts: tuple[int, ...]

    def nearest(self, count: int) -> int:
        return min(self.counts, key=lambda allowed: abs(allowed - count))


def _stays_wide(space: Space, panel: str) -> bool:
    file = space.case.file
    assert isinstance(file, CompartmentFile)
    lines = HullLines(file.within.stations)
    shape = file.within.panels[panel]
    stretch = overlap(shape.x_mm, file.within.x_mm) or shape.x_mm
    narrowest = min(lines.width_at(panel, shape, x) for x in lines.places_in(stretch))
    return narrowest >= _STILL_WIDE * lines.width_at(panel, shape, lines.widest_at(panel, shape))


def _area(space: Space, panel: str) -> float:
    return space.layout.quantity(space.layout[plating_id(panel)])


def _homes(spaces: Sequence[Space], sets: dict[int, Group]) -> list[int]:
    """Return the compartments that have members of a set, or else those in which it may be new."""
    if present := [index for index, group in sets.items() if group.count]:
        return present
    written = [index for index, group in sets.items() if group in spaces[index].case.layout.groups]
    panel = next(iter(sets.values())).panel
    wide = [index for index in written or sets if _stays_wide(spaces[index], panel)]
    stretches = (
        list(run) for is_wide, run in groupby(range(len(spaces)), wide.__contains__) if is_wide
    )
    return max(stretches, key=lambda run: sum(_area(spaces[i], panel) for i in run), default=[])


def _is_free(space: Space, group: Group) -> bool:
    is_judged = space.unchecked.isdisjoint({group.id, plating_id(group.panel)})
    return may_respace(group) and is_alone(space.layout, group) and is_judged and not space.mending


def _can_have(space: Space, group: Group, count: int) -> bool:
    """Return whether so many members can be built in one compartment."""
    if count < group.count and group.id in space.stock.keel_seat:
        return False
    extent = space.layout.extent(group)
    if not all(limit.admits(group.kind, extent, count) for limit in space.building.spacings):
        return False
    least_width = space.menus[space.layout.plating(group.panel).make].least_width
    return count == group.count or has_room_for(space.layout, group, count, least_width)


def line_ups(spaces: Sequence[Space]) -> Iterator[LineUp]:
    """Yield each whose count is free, from the spaces of a hull's compartments.

    The case's ranges hold where the panel is largest. The lines draw together where it narrows.
    """
    by_id: dict[str, dict[int, Group]] = {}
    for index, space in enumerate(spaces):
        for group in space.layout.of_kind("longitudinals"):
            by_id.setdefault(group.id, {})[index] = group
    for name, sets in by_id.items():
        homes = _homes(spaces, sets)
        if not (homes and all(_is_free(spaces[index], sets[index]) for index in homes)):
            continue
        _, leader = max((round(_area(spaces[i], sets[i].panel)), i) for i in homes)
        in_range = spaces[leader].spacings.counts_for(sets[leader])
        counts = [n for n in in_range if all(_can_have(spaces[i], sets[i], n) for i in homes)]
        yield LineUp(name, tuple(homes), leader, tuple(counts or [sets[leader].count]))
