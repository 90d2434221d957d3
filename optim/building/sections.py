"""Few sections of stiffener in the whole design, and one round each ring frame."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.makes import Make
from hullproof.cases.materials.scantlings import Stiffening
from hullproof.optim.building.few import cheapest_few
from hullproof.optim.building.terms import (
    BuildTerm,
    Labeller,
    Offer,
    Offers,
    SharedConstraint,
    Sieve,
    costs_of_no_offer,
    whole_of,
)

_NO_STIFFENERS = ("pillars", "coaming")


Ring = tuple[str, int]  # its compartment, and its number there


def _section(profile: Stiffening) -> str:
    return profile.section


def rings_of(layout: Layout) -> dict[str, Ring]:
    """Return the ring of each set of frames on the shell: the first sets of all panels are one."""
    rings = {}
    seen: Counter[tuple[str, str]] = Counter()
    for group in layout.of_kind("frames"):
        part, _ = layout.home(group)
        name = part.compartment.name
        if not part.section.panel(group.panel).is_inner:
            rings[group.id] = (name, seen[name, group.panel])
            seen[name, group.panel] += 1
    return rings


@dataclass(frozen=True)
class FewSections(SharedConstraint):
    """At `most` so many sections, if there is a `term`; and one for the frames of each ring.

    Attributes:
        make: that of the stiffeners which count, if not all do.
        rings: by group, as `rings_of` gives them.
    """

    term: BuildTerm | None
    most: int
    make: Make | None
    rings: Mapping[str, Ring]

    labeller = Labeller(_section, "sizes")

    def _is_of_its_make(self, group: Group) -> bool:
        made_of = group.scantling.make if group.scantling else "metal"
        return self.make in (None, made_of)

    def _counts(self, group: Group) -> bool:
        is_stiffener = group.is_stiffening and group.kind not in _NO_STIFFENERS
        is_bound = self.term is not None and group.id not in self.term.exempt
        return is_stiffener and is_bound and self._is_of_its_make(group)

    def _ring(self, group: Group) -> Ring | None:
        return self.rings.get(group.id) if self._is_of_its_make(group) else None

    def binds(self, group: Group) -> bool:
        return self._counts(group) or self._ring(group) is not None

    def _by_ring(self, groups: list[Group]) -> dict[Ring, list[Group]]:
        by_ring = defaultdict(list)
        for group in groups:
            if (ring := self._ring(group)) is not None:
                by_ring[ring].append(group)
        return by_ring

    def checks(self, layout: Layout) -> Iterator[Check]:
        sections = {g: g.profile.section for g in layout.groups if g.present and self.binds(g)}
        used = {section for group, section in sections.items() if self._counts(group)}
        if self.term and used:
            yield self.term.check(
                whole_of(layout), "sections of stiffener", len(used), self.most, ""
            )
        for frames in self._by_ring(list(sections)).values():
            different = len({sections[group] for group in frames})
            yield BuildTerm("ring_frames").check(
                frames[0].id, "sections round a ring", different, 1, ""
            )

    def palette(self, offers: Offers) -> Sieve:
        """Return it. The frames of a ring make one offer, under the first of them."""
        by_ring = self._by_ring(list(offers))
        joint = {frames[0]: _joined(offers, frames) for frames in by_ring.values()}
        alone = {group: offer for group, offer in offers.items() if self._ring(group) is None}
        counted = {group: each for group, each in (alone | joint).items() if self._counts(group)}
        chosen = cheapest_few(counted, self.most)
        of_ring = {}
        for first, offer in joint.items():
            allowed = [label for label in offer if label in chosen and first in counted]
            of_ring[self._ring(first)] = min(allowed or offer, key=offer.__getitem__)
        return Sieve(self.labeller, self.binds, partial(self._admits, chosen, of_ring))

    def _admits(
        self,
        chosen: Collection[Hashable],
        of_ring: Mapping[Ring | None, str],
        group: Group,
        label: str,
    ) -> bool:
        if self._ring(group) in of_ring:
            return label == of_ring[self._ring(group)]
        return label in chosen or not self._counts(group)


def _joined(offers: Offers, groups: list[Group]) -> Offer:
    """Return what these groups would cost together with each label that any of them offers."""
    missing = costs_of_no_offer(offers)
    labels = dict.fromkeys(label for group in groups for label in offers[group])
    costs = [(offers[group], missing[group]) for group in groups]
    return {label: sum(offer.get(label, none) for offer, none in costs) for label in labels}
