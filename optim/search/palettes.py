"""How any search meets the building constraints that members share.

It finds a design without them. For each that the design breaks, it prices every label in each
group, takes the cheapest palette, and searches again among the options that this admits.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from hullproof.cases.hull.layout import Layout
from hullproof.optim.building.terms import Offer, SharedConstraint, Sieve
from hullproof.optim.space.space import Space

Palettes = tuple[Sieve, ...]
Workings = TypeVar("Workings")


@dataclass(frozen=True, eq=False)
class Found(Generic[Workings]):
    """A design, the palettes within which it was sought, and what the search keeps of it."""

    layout: Layout
    palettes: Palettes
    workings: Workings


def palette_of(shared: SharedConstraint, layout: Layout, offers: Mapping[str, Offer]) -> Sieve:
    """Return the best palette for these offers, by group. A group with none stays as it is."""
    by_group = {}
    for group in filter(shared.binds, layout.groups):
        if offers.get(group.id):
            by_group[group] = offers[group.id]
        elif group.present:
            by_group[group] = {shared.labeller.of(group.scantling): 0.0}
    return shared.palette(by_group)


class PaletteSearch(ABC, Generic[Workings]):
    """A search that can be repeated within palettes.

    Attributes:
        attempts: the most palettes that are tried for one constraint. Each is priced round the
            design that the last one gave.
    """

    attempts: int = 1

    @property
    @abstractmethod
    def space(self) -> Space: ...

    @abstractmethod
    def within(self, palettes: Palettes) -> Found[Workings] | None:
        """Return the best design that the palettes admit, if there is any."""

    @abstractmethod
    def offers(
        self, shared: SharedConstraint, palettes: Palettes, near: Found[Workings]
    ) -> dict[str, Offer]:
        """Return what each free group would cost with each label that the palettes admit."""

    def falls_short(self, found: Found[Workings], without: Found[Workings]) -> float:
        """Return how much further from passing a design is than that `without` its last palette."""
        return 0.0

    def narrowed(self, found: Found[Workings]) -> Found[Workings]:
        """Return the best design that meets the shared constraints, or as many as can be met."""
        left = list(self.space.building.shared)
        while broken := next((each for each in left if not each.is_met(found.layout)), None):
            left.remove(broken)
            found = self._meeting(broken, found)
        return found

    def _meeting(self, shared: SharedConstraint, found: Found[Workings]) -> Found[Workings]:
        """Return the best of the attempts on one constraint; or the design itself, if all fail."""
        tried: dict[Layout, Found[Workings]] = {}
        near = found
        for _ in range(self.attempts):
            palette = palette_of(shared, near.layout, self.offers(shared, found.palettes, near))
            groups = (group for group in near.layout.groups if group.present)
            if tried and all(palette.passes(group, group.scantling) for group in groups):
                break
            better = self.within((*found.palettes, palette))
            if better is None or better.layout in tried:
                break
            tried[better.layout] = better
            near = better

        def rank(each: Found[Workings]) -> tuple[float, float, float]:
            excess = sum(max(check.utilisation - 1, 0) for check in shared.checks(each.layout))
            return self.falls_short(each, found), excess, self.space.objective(each.layout)

        return min([*tried.values(), found], key=rank)
