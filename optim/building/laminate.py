"""Building constraints on laminates: few fabrics, a base laminate, the first ply and ply drops."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations, takewhile
from math import comb, inf
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import Check
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.scantlings import Scantling, fabrics_among, plies_in
from hullproof.fem.arrays import Array
from hullproof.optim.building.terms import (
    BuildTerm,
    Labeller,
    MemberLimit,
    Offer,
    Offers,
    SharedConstraint,
    Sieve,
    costs_of_no_offer,
    whole_of,
)

Skin = tuple[str, ...]  # the names of its plies, from the mould face

SHELL_ROLES = ("bottom", "side")  # of the panels that share a base laminate

_MOST_CHOICES = 2000  # of fabrics, that are all compared
_MOST_WITH_BASES = 12  # the best of those, for which a base laminate is sought


class PlyLabel(NamedTuple):
    """The fabrics of a scantling, however they are turned; and of plating, its outer skin."""

    fabrics: frozenset[str]
    skin: Skin


def _plies(scantling: Scantling | None) -> PlyLabel:
    fabrics = frozenset(ply.stock for ply in fabrics_among(plies_in(scantling)))
    return PlyLabel(fabrics, scantling.skins[0].layer_names if isinstance(scantling, Layup) else ())


_BY_PLIES = Labeller(_plies, "plies")


def _panel_of(layout: Layout, plating: Group) -> Panel:
    part, _ = layout.home(plating)
    return part.section.panel(plating.panel)


def moulded(layout: Layout) -> list[Group]:
    """Return the platings that are laid up against the mould."""
    return [
        group
        for group in layout.of_kind("plating")
        if isinstance(group.scantling, Layup)
        and not (group.scantling.has_plywood or _panel_of(layout, group).is_inner)
    ]


def shell_of(layout: Layout) -> set[str]:
    """Return those of them that share a base laminate."""
    return {g.id for g in moulded(layout) if _panel_of(layout, g).role in SHELL_ROLES}


def _starts_with(skin: Skin, start: Skin) -> bool:
    return skin[: len(start)] == start


def _common_start(skins: Iterable[Skin]) -> Skin:
    alike = takewhile(lambda plies: len(set(plies)) == 1, zip(*skins, strict=False))
    return tuple(plies[0] for plies in alike)


@dataclass(frozen=True)
class FirstPly(MemberLimit):
    """The ply against the mould, in these `platings`."""

    name: str
    platings: frozenset[str]

    labeller = _BY_PLIES
    what = "first plies, with the one asked for"
    unit = ""

    def covers(self, group: Group) -> bool:
        return group.id in self.platings

    def measure(self, group: Group, label: PlyLabel) -> tuple[float, float]:
        return len({self.name, label.skin[0]}), 1


def _ply_count(scantling: Scantling | None) -> int:
    return len(plies_in(scantling))


@dataclass(frozen=True)
class PlyDrops(MemberLimit):
    """The most plies that end together at the edge of a strip or a patch."""

    most: int

    labeller = Labeller(_ply_count, "plies")
    what = "plies that end at its edge"
    unit = ""

    def covers(self, group: Group) -> bool:
        return group.kind in ("strip", "insert")

    def measure(self, group: Group, label: int) -> tuple[float, float] | None:
        return (label, self.most) if label else None


class _Base(NamedTuple):
    """The best skins of the shell: their cost, the panel with the base alone, and each one's."""

    cost: float
    thinnest: Group
    skins: Mapping[Group, Skin]


@dataclass(frozen=True)
class Laminates(SharedConstraint):
    """Few fabrics and a base laminate, which are chosen together.

    Attributes:
        few_fabrics: the term by which there are at `most` so many, if there is one.
        shell: the platings that share a base laminate.
        most_added: the plies that one of them may add to it.
    """

    few_fabrics: BuildTerm | None
    most: int
    shell: frozenset[str]
    most_added: int | None = None

    labeller = _BY_PLIES
    is_seldom_met = True

    def _counts(self, group: Group) -> bool:
        """Return whether its fabrics count. A solid zone has those of its plating."""
        term = self.few_fabrics
        return term is not None and group.id not in term.exempt and group.kind != "solid"

    def binds(self, group: Group) -> bool:
        return self._counts(group) or group.id in self.shell

    def checks(self, layout: Layout) -> Iterator[Check]:
        """Yield those of the fabrics, of the base laminate, and of the plies added to that."""
        counted = (_plies(g.scantling) for g in layout.groups if g.present and self._counts(g))
        used = _fabrics_of(counted)
        whole = whole_of(layout)
        if self.few_fabrics and used:
            yield self.few_fabrics.check(whole, "fabrics", len(used), self.most, "")
        skins = {_plies(layout[name].scantling).skin for name in self.shell}
        bases = [s for s in skins if not any(_starts_with(s, other) for other in skins - {s})]
        if bases:
            yield BuildTerm("base_laminate").check(whole, "base laminates", len(bases), 1, "")
        if len(bases) == 1 and self.most_added is not None:
            added = max(map(len, skins)) - len(bases[0])
            what = "plies added to the base laminate"
            yield BuildTerm("max_ply_drop").check(whole, what, added, self.most_added, "")

    def palette(self, offers: Offers) -> Sieve:
        """Return the best choice of fabrics, with the best base laminate that they make."""
        missing = costs_of_no_offer(offers)
        shell = [group for group in offers if group.id in self.shell]
        choices, costs = self._choices(offers, missing)
        best: tuple[float, frozenset[str], _Base | None] = (inf, frozenset(), None)
        for index in np.argsort(costs.sum(axis=0), kind="stable")[:_MOST_WITH_BASES]:
            by_group = dict(zip(offers, costs[:, index], strict=True))
            total = sum(by_group.values())
            if total >= best[0]:
                break
            skins = {group: self._skins(group, offers[group], choices[index]) for group in shell}
            base = self._base(skins, missing)
            if base:
                total += base.cost - sum(by_group[group] for group in shell)
            if total < best[0]:
                best = (total, choices[index], base)
        return self._sieve(*best[1:])

    def _costs(
        self, offers: Offers, missing: Mapping[Group, float], choices: list[frozenset[str]]
    ) -> Array:
        """Return (groups, choices) the least that each group costs with each choice of fabrics."""
        costs = []
        for group, offer in offers.items():
            least: dict[frozenset[str], float] = {}
            counts = self._counts(group)
            for label, cost in offer.items():
                fabrics = label.fabrics if counts else frozenset()
                least[fabrics] = min(cost, least.get(fabrics, inf))
            is_within = [[fabrics <= choice for fabrics in least] for choice in choices]
            costs.append(np.where(is_within, list(least.values()), missing[group]).min(axis=1))
        return np.array(costs)

    def _choices(
        self, offers: Offers, missing: Mapping[Group, float]
    ) -> tuple[list[frozenset[str]], Array]:
        """Return the choices of fabrics, and their `_costs`. Of very many, the least missed go."""
        offered = _fabrics_of(label for g in offers if self._counts(g) for label in offers[g])
        while comb(len(offered), self.most) > _MOST_CHOICES:
            fewer = [offered - {fabric} for fabric in sorted(offered)]
            offered = fewer[self._costs(offers, missing, fewer).sum(axis=0).argmin()]
        choices = list(map(frozenset, combinations(sorted(offered), self.most))) or [offered]
        return choices, self._costs(offers, missing, choices)

    def _skins(self, group: Group, offer: Offer, fabrics: frozenset[str]) -> dict[Skin, float]:
        """Return the least that a plating of these fabrics costs with each outer skin."""
        costs: dict[Skin, float] = {}
        counts = self._counts(group)
        for label, cost in offer.items():
            if label.fabrics <= fabrics or not counts:
                costs[label.skin] = min(cost, costs.get(label.skin, inf))
        return costs

    def _base(
        self, skins: Mapping[Group, Mapping[Skin, float]], missing: Mapping[Group, float]
    ) -> _Base | None:
        """Return the best in which one panel has the base alone; None if none has a skin."""
        if len(skins) < 2:
            return None
        grown = {group: self._by_start(costs) for group, costs in skins.items()}
        best = None
        for thinnest, costs in skins.items():
            others = [group for group in skins if group != thinnest]
            by_other = [(grown[group], missing[group]) for group in others]
            for base, cost in costs.items():
                found = [by_start.get(base, (none, base)) for by_start, none in by_other]
                total = cost + sum(each for each, _ in found)
                if best is None or total < best.cost:
                    chosen = dict(zip(others, (skin for _, skin in found), strict=True))
                    best = _Base(total, thinnest, chosen | {thinnest: base})
        return best

    def _by_start(self, costs: Mapping[Skin, float]) -> dict[Skin, tuple[float, Skin]]:
        """Return the cost and the plies of the cheapest skin that each base could grow into."""
        cheapest = {}
        for skin in sorted(costs, key=costs.__getitem__, reverse=True):
            shortest = 1 if self.most_added is None else max(len(skin) - self.most_added, 1)
            for length in range(shortest, len(skin) + 1):
                cheapest[skin[:length]] = (costs[skin], skin)
        return cheapest

    def _sieve(self, fabrics: frozenset[str], base: _Base | None) -> Sieve:
        """Return the widest sieve round a choice.

        All panels may stop anywhere within what the thicker ones share, and those may go beyond.
        """
        shared: Skin = ()
        if base:
            thicker = [skin for group, skin in base.skins.items() if group != base.thinnest]
            shared = _common_start(thicker)
        return Sieve(self.labeller, self.binds, partial(self._admits, fabrics, base, shared))

    def _admits(
        self,
        fabrics: frozenset[str],
        base: _Base | None,
        shared: Skin,
        group: Group,
        label: PlyLabel,
    ) -> bool:
        """Return whether a label is in a palette. `shared` is what the thicker skins start with."""
        if self._counts(group) and not label.fabrics <= fabrics:
            return False
        if base is None or group.id not in self.shell:
            return True
        skin = label.skin
        may_add = group.id != base.thinnest.id
        if self.most_added is None:
            return _starts_with(shared, skin) or (may_add and _starts_with(skin, shared))
        own = base.skins[base.thinnest]
        return _starts_with(skin, own) and len(skin) <= len(own) + may_add * self.most_added


def _fabrics_of(labels: Iterable[PlyLabel]) -> frozenset[str]:
    return frozenset().union(*{label.fabrics for label in labels})
