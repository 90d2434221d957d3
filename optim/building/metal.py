"""Building constraints on metal: rolled sections before welded ones, and few thicknesses."""

from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass
from functools import partial

from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import PLATED_KINDS, Group
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Scantling
from hullproof.optim.building.few import cheapest_few
from hullproof.optim.building.terms import (
    BuildTerm,
    Labeller,
    MemberLimit,
    Offers,
    SharedConstraint,
    Sieve,
    whole_of,
)


def _welded_web(scantling: Scantling) -> float | None:
    return scantling.web_height if isinstance(scantling, Profile) and scantling.is_built else None


@dataclass(frozen=True)
class RolledSections(MemberLimit):
    """No section is welded from plate unless its web is at least this deep."""

    below: float

    labeller = Labeller(_welded_web, "sizes")
    what = "depth of a welded section's web"
    unit = "mm"

    def covers(self, group: Group) -> bool:
        return group.is_stiffening

    def measure(self, group: Group, label: float | None) -> tuple[float, float] | None:
        return None if label is None else (self.below, label)


def _thickness(plate: Plate) -> float:
    return plate.thickness


@dataclass(frozen=True)
class FewPlates(SharedConstraint):
    """The most thicknesses among the plating, the bulkheads and the floors."""

    term: BuildTerm
    most: int

    labeller = Labeller(_thickness, "sizes")

    def binds(self, group: Group) -> bool:
        is_plate = group.kind in PLATED_KINDS and isinstance(group.scantling, Plate)
        return is_plate and group.id not in self.term.exempt

    def checks(self, layout: Layout) -> Iterator[Check]:
        if used := {self.labeller.of(g.scantling) for g in layout.groups if self.binds(g)}:
            yield self.term.check(
                whole_of(layout), "thicknesses of plate", len(used), self.most, ""
            )

    def palette(self, offers: Offers) -> Sieve:
        chosen = cheapest_few(offers, self.most)
        return Sieve(self.labeller, self.binds, partial(_is_among, chosen))


def _is_among(chosen: Collection[Hashable], _: Group, label: Hashable) -> bool:
    return label in chosen
