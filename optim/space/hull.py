"""The design space of a whole hull: those of its compartments, and what ties them together."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import in_hull
from hullproof.optim.building.constraints import Building, BuildingTerms, broken_keys
from hullproof.optim.space.agreement import Agreement
from hullproof.optim.space.longitudinals import LineUp, line_ups
from hullproof.optim.space.space import Space

RunningCounts = Mapping[str, int]  # the count of each `LineUp`, by its group


@dataclass(frozen=True, eq=False)
class HullSpace:
    """`parts` are the spaces of the compartments from aft. They need no tables of choices."""

    case: Case
    parts: tuple[Space, ...]

    @cached_property
    def layout(self) -> Layout:
        """The case's design, with an empty group wherever members may be added."""
        return Layout.of_hull(part.layout for part in self.parts)

    @cached_property
    def building(self) -> Building:
        """The constraints that no compartment can meet by itself."""
        mending = self.parts[0].mending
        names = (compartment.name for compartment in self.case.layout.compartments)
        pairs = zip(names, self.parts, strict=True)
        terms = BuildingTerms(
            case=self.case,
            layout=self.layout,
            with_defaults=not mending,
            exempt=frozenset(in_hull(name, own) for name, part in pairs for own in part.exempt),
            lifted=broken_keys(self.case) if mending else (),
        )
        return terms.building

    @cached_property
    def line_ups(self) -> tuple[LineUp, ...]:
        return tuple(line_ups(self.parts))

    def counts_of(self, layout: Layout) -> RunningCounts:
        """Return a design's counts where each panel is largest, or the nearest that are allowed."""
        adopted = self.adopt(layout).parts
        return {
            each.group: each.nearest(adopted[each.leader][each.group].count)
            for each in self.line_ups
        }

    def allowed_counts(self, index: int, held: RunningCounts | None) -> dict[str, tuple[int, ...]]:
        """Return what each set of longitudinals may have in one compartment."""
        sets = self.parts[index].layout.of_kind("longitudinals")
        allowed: dict[str, tuple[int, ...]] = {group.id: (group.count,) for group in sets}
        for each in self.line_ups:
            if index in each.homes:
                allowed[each.group] = each.counts if held is None else (held[each.group],)
        return allowed

    def adopt(self, layout: Layout) -> Layout:
        """Return a design of the same case, given this space's empty groups."""
        pairs = zip(self.parts, layout.parts, strict=True)
        return Layout.of_hull(part.adopt(own) for part, own in pairs)

    def contains(self, layout: Layout) -> bool:
        counts = self.counts_of(layout)
        for index, (part, own) in enumerate(zip(self.parts, layout.parts, strict=True)):
            if not part.under(Agreement(counts=self.allowed_counts(index, counts))).contains(own):
                return False
        return not self.building.unmet(layout)
