"""Which sections and bulkheads of a design are drawn. Those of a hull that are alike share one."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hullproof.app.output.hull_tables import numbered
from hullproof.app.results.member_ids import place_of
from hullproof.cases.case import Case
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout

MIDSHIP_SECTION = "Midship section"


class TypicalSection(NamedTuple):
    """A module, or the compartments of a hull that one section stands for, with their numbers."""

    cases: tuple[Case, ...]
    numbers: tuple[int, ...] = ()

    @property
    def case(self) -> Case:
        return self.cases[0]

    @property
    def layout(self) -> Layout:
        """What is drawn: all but a hull's bulkheads."""
        return _without_bulkheads(self.case.layout)

    @property
    def title(self) -> str:
        if not self.numbers:
            return MIDSHIP_SECTION
        plural = "s" if len(self.numbers) > 1 else ""
        return f"Section of compartment{plural} {numbered(self.numbers)}"

    def own_ids(self, groups: Collection[str]) -> list[str]:
        """Return those of a design's groups that it has, under the ids that it knows them by."""
        if not self.numbers:
            return list(groups)
        names = [case.layout.compartment.name for case in self.cases]
        return list(dict.fromkeys(own for place, own in map(place_of, groups) if place in names))


def _without_bulkheads(layout: Layout) -> Layout:
    return layout.with_groups(group for group in layout.groups if not group.of_hull_bulkhead)


def _likeness(layout: Layout) -> Hashable:
    """Return what is equal for two compartments if one section shows both."""
    groups = tuple(group for group in _without_bulkheads(layout).groups if group.present)
    return layout.section, layout.length, groups, replace(layout.fittings, bulkheads=())


def typical_sections(case: Case) -> list[TypicalSection]:
    """Return a module's one section; or a hull's, that amidships first and the others from aft."""
    if not case.is_hull:
        return [TypicalSection((case,))]
    alike: dict[Hashable, list[int]] = {}
    for number, part in enumerate(case.compartments, 1):
        alike.setdefault(_likeness(part.layout), []).append(number)
    sections = [
        TypicalSection(tuple(case.compartments[number - 1] for number in numbers), tuple(numbers))
        for numbers in alike.values()
    ]

    def from_amidships(section: TypicalSection) -> float:
        return min(abs(each.layout.compartment.from_amidships) for each in section.cases)

    midship = min(sections, key=from_amidships)
    return [midship, *(section for section in sections if section is not midship)]


class HullBulkhead(NamedTuple):
    """A bulkhead, the layout of the compartment that carries it, and its number from aft."""

    bulkhead: Bulkhead
    layout: Layout
    number: int

    @property
    def x(self) -> float:
        return self.layout.compartment.x[self.bulkhead.is_forward]

    @property
    def mark(self) -> str:
        """What the profile calls it."""
        return f"B{self.number}"

    def __str__(self) -> str:
        return f"{self.mark}. {self.bulkhead.name}, {self.bulkhead.role}, at x {self.x:.0f}"


def bulkheads_of(layout: Layout) -> list[HullBulkhead]:
    """Return those of a whole hull, from aft."""
    carried = ((each, part) for part in layout.parts for each in part.fittings.hull_bulkheads)
    return [HullBulkhead(*each, number) for number, each in enumerate(carried, 1)]


def typical_bulkheads(layout: Layout) -> list[Sequence[HullBulkhead]]:
    """Return the bulkheads that one drawing shows, for each drawing."""
    alike: dict[Hashable, list[HullBulkhead]] = {}
    for each in bulkheads_of(layout):
        bulkhead = each.bulkhead
        groups = (group for group in each.layout.groups if group.part == bulkhead.part)
        members = tuple(replace(group, id="", part="") for group in groups if group.present)
        seams = tuple(strake.high for strake in bulkhead.strakes)
        plate = (bulkhead.outline, bulkhead.doors, bulkhead.rake)
        shape = (bulkhead.role, plate, frozenset(bulkhead.held), seams)
        alike.setdefault((shape, members), []).append(each)
    return list(alike.values())
