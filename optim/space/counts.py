"""The numbers of stiffeners that the search on tables may change, and the values each may take.

A set keeps its positions if it was placed by `at_mm`, or shares its panel with another of its
kind. Every value leaves a design that can be built: see `_Counter._is_buildable`.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout, among, even_positions
from hullproof.cases.hull.members import Group, Kind, plating_id
from hullproof.optim.space.clearance import WIDEST_HAT, fitting_stations, obstacles_of, widest_base
from hullproof.optim.space.links import Names
from hullproof.optim.space.places import Menus
from hullproof.optim.space.spacing import SPACING_KEYS, Spacings, is_alone, may_respace


@dataclass(frozen=True)
class Count:
    """One number of stiffeners, and the sets that it decides.

    Attributes:
        values: in rising order.
        is_shared: whether it decides groups on panels that are otherwise searched apart.
        by_value: for linked longitudinals, each set's own number. The value is the widest's.
        kept: the value that the rule optimum keeps, as the rule set cannot judge another.
    """

    groups: Names
    values: tuple[int, ...]
    is_shared: bool = False
    by_value: Mapping[int, Mapping[str, int]] = field(default_factory=dict)
    kept: int | None = None

    def numbers(self, value: int) -> Mapping[str, int]:
        """Return the number of members in each of its sets."""
        return self.by_value.get(value) or dict.fromkeys(self.groups, value)

    def nearest(self, number: int) -> int:
        return min(self.values, key=lambda value: abs(value - number))


def frames_stay_in_line(layout: Layout, continuous_frames: bool) -> bool:
    """Return whether the case asks for that, or has pillars that need frames at both ends."""
    return continuous_frames or any(pillar.follows_frames for pillar in layout.fittings.pillars)


def free_counts(
    spacings: Spacings,
    menus: Menus,
    linked: Sequence[Names],
    unchecked: Collection[str],
    never_fewer: Collection[str] = (),
) -> tuple[Layout, tuple[Count, ...]]:
    """Return the layout, with frames that must follow others in place, and the counts left free.

    Those of frames come first. The sets in `never_fewer` keep at least their number.
    """
    counter = _Counter(spacings, menus, unchecked, never_fewer)
    layout = spacings.layout
    free = counter.free_sets("frames")
    judged = [group for group in layout.of_kind("frames") if counter.is_judged(group)]
    movable = [group for group in judged if group in free]
    immovable = [group for group in judged if group not in free and group.positions]
    counts: list[Count] = []
    if not counter.in_line:
        counts += map(counter.of_one, free)
    elif immovable:
        number = len(layout.positions(immovable[0].panel, "frames"))
        followers = [g for g in movable if g.id not in never_fewer or g.count <= number]
        layout = _following(layout, immovable[0], followers, counter.stations)
    elif movable:
        counts += counter.of_continuous(movable)
    counts += counter.of_longitudinals(linked)
    return layout, tuple(counts)


def has_room_for(layout: Layout, longitudinals: Group, number: int, width: float) -> bool:
    """Return whether so many of this width would be clear of inner panels and of fittings."""
    positions = layout.even_places(longitudinals, number)
    return widest_base(obstacles_of(layout, longitudinals), positions) >= width


def _stations_at(frames: Sequence[Group], stations: Sequence[float]) -> list[float]:
    """Return those of the stations at which any of these sets has a frame."""
    return [x for x in stations if any(among(x, group.positions) for group in frames)]


def _following(
    layout: Layout, leader: Group, frames: Sequence[Group], stations: Sequence[float]
) -> Layout:
    """Return the layout with these frames in line with those of the leader's panel.

    A set stays where it is if it would leave one of the stations, and all do if pillars would be
    lost.
    """
    positions = tuple(layout.positions(leader.panel, "frames"))
    if leader.evenly_spaced and leader.positions == positions:  # with any beyond its reach
        positions = even_positions(leader.count, layout.length)
    is_even = positions == even_positions(len(positions), layout.length)
    moved = {}
    for group in frames:
        if all(among(x, positions) for x in _stations_at([group], stations)):
            moved[group.id] = replace(group, positions=positions, evenly_spaced=is_even, skipped=0)
    followed = layout.with_groups(moved.get(group.id, group) for group in layout.groups).arranged()
    return followed if _has_its_pillars(followed) else layout


def _has_its_pillars(layout: Layout) -> bool:
    followers = (pillar for pillar in layout.fittings.pillars if pillar.follows_frames)
    return all(layout[pillar.group].positions for pillar in followers)


class _Counter:
    """Finds the values of each count.

    Attributes:
        in_line: whether frames run round the section.
        stations: each x of a fitting. If frames are in line, those that the rule set cannot judge
            keep their places, and count as fittings.
    """

    def __init__(
        self,
        spacings: Spacings,
        menus: Menus,
        unchecked: Collection[str],
        never_fewer: Collection[str],
    ) -> None:
        self.never_fewer = never_fewer
        self.spacings = spacings
        self.layout = spacings.layout
        self.menus = menus
        self.unchecked = unchecked
        self.in_line = frames_stay_in_line(self.layout, spacings.settings.continuous_frames)
        self.stations = fitting_stations(self.layout)
        for group in self.layout.of_kind("frames"):
            if self.in_line and not self.is_judged(group):
                self.stations += group.positions

    def free_sets(self, kind: Kind) -> list[Group]:
        layout = self.layout
        return [g for g in layout.of_kind(kind) if may_respace(g) and is_alone(layout, g)]

    def is_judged(self, group: Group) -> bool:
        """Return whether the rule set has clauses for a set and for the plating that it holds."""
        return group.id not in self.unchecked and plating_id(group.panel) not in self.unchecked

    def of_one(self, group: Group) -> Count:
        """Return the count of a set that goes its own way."""
        values = [n for n in self._allowed(group) if self._is_buildable(group, n)]
        if self.is_judged(group):
            return Count((group.id,), tuple(values or [group.count]))
        return Count((group.id,), tuple(sorted({*values, group.count})), kept=group.count)

    def of_continuous(self, frames: Sequence[Group]) -> list[Count]:
        """Return the one count of frames that run round the section, unless no value suits.

        They stay in line with each of the `stations` that they meet in the file.
        """
        met = _stations_at(frames, self.stations)
        names = tuple(group.id for group in frames)
        has_followers = any(pillar.follows_frames for pillar in self.layout.fittings.pillars)

        def suits(number: int) -> bool:
            positions = even_positions(number, self.layout.length)
            if not all(among(x, positions) for x in met):
                return False
            if has_followers:
                respaced = self.layout.with_counts(dict.fromkeys(names, number))
                if not _has_its_pillars(respaced):
                    return False
            return all(self._is_buildable(group, number) for group in frames)

        values = tuple(filter(suits, self._allowed(frames[0])))
        if not values:
            return []
        return [Count(names, values, is_shared=len(names) > 1 or has_followers)]

    def of_longitudinals(self, linked: Sequence[Names]) -> list[Count]:
        """Return a count for each free set, or one for those of panels that are linked."""
        free = self.free_sets("longitudinals")
        judged = [group for group in free if self.is_judged(group)]
        families = [[group for group in judged if group.panel in panels] for panels in linked]
        counts = []
        for group in free:
            family = next((family for family in families if group in family), [group])
            if len(family) == 1:
                counts.append(self.of_one(group))
            elif group is family[0]:
                counts.append(self._of_linked(family))
        return counts

    def _of_linked(self, sets: Sequence[Group]) -> Count:
        """Return the count of the widest panel. The others take a spacing no wider than its own."""
        widest = max(sets, key=self.layout.extent)
        by_value = {}
        for value in self._allowed(widest):
            spacing = self.layout.extent(widest) / (value + 1)
            numbers = {group.id: self.spacings.count_near(group, spacing) for group in sets}
            if all(self._is_buildable(group, numbers[group.id]) for group in sets):
                by_value[value] = numbers
        if not by_value:
            by_value[max(group.count for group in sets)] = {g.id: g.count for g in sets}
        return Count(tuple(group.id for group in sets), tuple(by_value), by_value=by_value)

    def _least_width(self, group: Group) -> float:
        return self.menus[group.profile.make].least_width

    def _allowed(self, group: Group) -> Sequence[int]:
        """Return the counts in the case's ranges, unless even the fewest hats have no room."""
        allowed = self.spacings.counts_for(group)
        fewest = allowed[0]
        room = WIDEST_HAT * self.layout.extent(group) / (fewest + 1)
        if fewest and group.id not in self.spacings.agreed and room < self._least_width(group):
            is_by_spacing = self.spacings.written(group.kind) is not None
            key = f"{SPACING_KEYS[group.kind]}.max" if is_by_spacing else f"{group.kind}.min"
            raise CaseError(
                f"optimize.{key}: {fewest} hats of the least width leave no room between them"
            )
        return allowed

    def _is_buildable(self, group: Group, number: int) -> bool:
        """Return whether a set may have so many members.

        The file's own number always will do. Otherwise frames with brackets keep at least one, and
        no member may land on an inner panel or just beside a fitting.
        """
        if number == group.count:
            return True
        if number < group.count and group.id in self.never_fewer:
            return False
        if number == 0:
            return self.layout.brackets_of(group) is None
        if group.kind != "frames":
            return has_room_for(self.layout, group, number, self._least_width(group))
        obstacles = obstacles_of(self.layout, group)._replace(lines=self.stations)
        positions = self.layout.even_places(group, number)
        return widest_base(obstacles, positions) >= self._least_width(group)
