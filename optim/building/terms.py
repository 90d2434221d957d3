"""What all building constraints have in common.

A *term* is one key of [build]. A *limit* is met by each member alone, and a *shared* constraint by
several together. Both know a scantling only by its *label*, such as its section or its fabrics.
The check counts the labels of a design, and a search sifts its options by the same labels.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar, Literal, NamedTuple

from hullproof.cases.checks import ROUNDING, Check
from hullproof.cases.hull.compartment import HULL, MODULE
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, in_hull
from hullproof.cases.materials.scantlings import Scantling
from hullproof.fem.arrays import Array

BUILD = "build"  # the kind of these checks

Offer = Mapping[Any, float]  # the least that a group would cost with each label
Offers = Mapping[Group, Offer]


class Labeller(NamedTuple):
    """Gives the label of a scantling, which it reads from its sizes alone or its plies alone."""

    of: Callable[[Any], Hashable]
    reads: Literal["sizes", "plies"]


class Sieve(NamedTuple):
    """Says which labels each group that it `binds` may have. It must pickle."""

    labeller: Labeller
    binds: Callable[[Group], bool]
    admits: Callable[[Group, Any], bool]

    def passes(self, group: Group, scantling: Scantling | None) -> bool:
        return not self.binds(group) or self.admits(group, self.labeller.of(scantling))

    def passes_all(self, layout: Layout) -> bool:
        """Return whether it passes all of a design that a search may change."""
        free = (group for group in layout.groups if group.present and not group.fixed)
        return all(self.passes(group, group.scantling) for group in free)

    def in_compartment(self, name: str) -> "Sieve":
        """Return a hull's sieve for the groups of one compartment, under their ids there."""
        return self._replace(
            binds=partial(_asked_in_hull, self.binds, name),
            admits=partial(_asked_in_hull, self.admits, name),
        )


def _asked_in_hull(ask: Callable[..., bool], compartment: str, group: Group, *label: Any) -> bool:
    return ask(replace(group, id=in_hull(compartment, group.id)), *label)


def whole_of(layout: Layout) -> str:
    """Return the member that is named by a check of a whole design."""
    return HULL if layout.parts else MODULE


@dataclass(frozen=True)
class BuildTerm:
    """One key of [build], and the groups that are `exempt` from it."""

    key: str
    exempt: frozenset[str] = frozenset()

    def check(self, member: str, what: str, required: float, actual: float, unit: str) -> Check:
        return Check(
            member=member,
            kind=BUILD,
            what=what,
            required=float(required),
            actual=float(actual),
            unit=unit,
            clause=f"{BUILD}.{self.key}",
        )


class BuildConstraint(ABC):
    @abstractmethod
    def checks(self, layout: Layout) -> Iterator[Check]:
        """Yield what it asks of a design, beside what the design has."""

    def is_met(self, layout: Layout) -> bool:
        return all(check.passed for check in self.checks(layout))


@dataclass(frozen=True)
class MemberLimit(BuildConstraint):
    """A constraint on each member alone."""

    term: BuildTerm

    labeller: ClassVar[Labeller]
    what: ClassVar[str]
    unit: ClassVar[str]

    @abstractmethod
    def covers(self, group: Group) -> bool:
        """Return whether it says anything of such a group."""

    @abstractmethod
    def measure(self, group: Group, label: Any) -> tuple[float, float] | None:
        """Return `required` and `actual` of a group's check; or None, if it has none."""

    def binds(self, group: Group) -> bool:
        return group.id not in self.term.exempt and self.covers(group)

    def _admits(self, group: Group, label: Any) -> bool:
        measured = self.measure(group, label)
        return measured is None or measured[0] <= measured[1] * (1 + ROUNDING)

    @property
    def sieve(self) -> Sieve:
        return Sieve(self.labeller, self.binds, self._admits)

    def checks(self, layout: Layout) -> Iterator[Check]:
        for group in layout.groups:
            if group.present and self.binds(group):
                measured = self.measure(group, self.labeller.of(group.scantling))
                if measured:
                    yield self.term.check(group.id, self.what, *measured, self.unit)


class SharedConstraint(BuildConstraint):
    """A constraint on what members have in common.

    A search meets it by choosing a *palette*: a sieve such that any options that pass will do.

    Attributes:
        is_seldom_met: by a design that was sized without it.
    """

    labeller: ClassVar[Labeller]
    is_seldom_met: ClassVar[bool] = False

    @abstractmethod
    def binds(self, group: Group) -> bool:
        """Return whether a group counts."""

    @abstractmethod
    def palette(self, offers: Offers) -> Sieve:
        """Return the palette of the least cost, which leaves out as few groups as it can."""


def offer_of(labels: Sequence[Hashable], costs: Array) -> Offer:
    """Return the least of the costs that each label has."""
    return {labels[index]: float(costs[index]) for index in costs.argsort(kind="stable")[::-1]}


def costs_of_no_offer(offers: Offers) -> dict[Group, float]:
    """Return what each group costs if a palette has none of its labels.

    That is more than any choice can save, and most for the group that matters most.
    """
    spreads = {group: max(offer.values()) - min(offer.values()) for group, offer in offers.items()}
    everything = 1 + sum(spreads.values())
    return {group: max(offer.values()) + everything for group, offer in offers.items()}
