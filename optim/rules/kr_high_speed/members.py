"""The rules of each kind of group: the clauses of its material, on its fields or its spans."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import NamedTuple

import numpy as np

from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.supports import carrying_order
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.scantlings import metal_in
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes, by_candidate
from hullproof.optim.rules.kr_high_speed import aluminium, laminate, metal, reinforcement, steel
from hullproof.optim.rules.kr_high_speed.clauses import Judging, Provision, SizedTerms
from hullproof.optim.rules.kr_high_speed.elements import elements_of
from hullproof.optim.rules.kr_high_speed.hull_girder import FastHullGirder, is_in_the_girder
from hullproof.optim.rules.kr_high_speed.inputs import OWN
from hullproof.optim.rules.kr_high_speed.particulars import Particulars
from hullproof.optim.rules.kr_high_speed.pressures import Loaded
from hullproof.optim.rules.stating import Term, Worksheet

DEPTH_RATIO = 1.5  # the least depth of a set, over that of the sets which rest on it

_WIDE_FLOOR = 1.0  # m, so that no least thickness is eased for a close spacing


class _Chapter(NamedTuple):
    """The clauses of one material."""

    plating: Callable[[Loaded, Group], Iterable[Provision]]
    members: Callable[[Loaded, Group], Iterable[Provision]]
    floors: Callable[[Group], Iterable[Provision]]


_CHAPTERS = {
    "aluminium": _Chapter(aluminium.plating, aluminium.members, aluminium.floors),
    "steel": _Chapter(steel.plating, steel.members, steel.floors),
    "laminate": _Chapter(laminate.plating, laminate.members, reinforcement.floors),
}


def platings_under(layout: Layout, group: Group) -> list[str]:
    """Return the groups of plating that a stiffener stands on."""
    if group.of_bulkhead:
        return [strake.id for strake in layout.on_bulkhead(group.part, "strake")]
    if group.kind == "girder":
        return [plating_id(edge.panel.name) for edge in layout.section.edges_at(group.at)]
    return [plating_id(group.panel)]


def _all_of(
    judgings: Callable[[], Sequence[Judging]],
) -> Callable[[Sizes, bool], list[Requirement]]:
    """Return the requirements of several lots, which are measured when they are first asked for."""
    once = cache(judgings)

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        return [asked for each in once() for asked in each.requirements(sizes, each_member)]

    return requirements


@dataclass(frozen=True, eq=False)
class GroupClauses:
    """One group in one arrangement."""

    craft: Particulars
    girder: FastHullGirder
    layout: Layout
    group: Group

    @property
    def metal(self) -> Metal | None:
        """None for a laminate. An empty set has its plating's."""
        return metal_in(self.group.scantling or self.layout.plating(self.group.panel))

    @property
    def _chapter(self) -> _Chapter:
        return _CHAPTERS[self.metal.family if self.metal else "laminate"]

    @property
    def material_terms(self) -> list[Term]:
        return metal.metal_terms(self.metal, self.craft.options) if self.metal else []

    def plate_terms(self, sizes: Sizes, sheet: Worksheet) -> list[Term]:
        make = metal if self.metal else laminate
        return list(make.plate_terms(by_candidate(sizes[self.group.id])))

    @property
    def _plating_columns(self) -> tuple[str, ...]:
        across = self.group.kind in ("frames", "stiffeners")
        return ("thickness",) if self.metal else laminate.flange_columns(across=across)

    @property
    def on_plating(self) -> tuple[Influence, ...]:
        platings = dict.fromkeys(platings_under(self.layout, self.group))
        return tuple(Influence(plating, self._plating_columns) for plating in platings)

    def profile_terms(self, sizes: Sizes, sheet: Worksheet) -> list[Term]:
        """Return the sizes of its candidates, on the least of the platings under it."""
        tables = [sizes[each.member] for each in self.on_plating]
        least = {
            name: reduce(np.minimum, (table[name] for table in tables))
            for name in self._plating_columns
        }
        make = metal if self.metal else laminate
        own = by_candidate(sizes[self.group.id])
        return list(make.profile_terms(self.group, own, by_candidate(least), sheet))

    def _in_the_girder(self, sized: SizedTerms, panel: str) -> SizedTerms:
        """Return the same terms, with those of the hull girder's section."""
        own_girder: Callable[[], Table] = cache(lambda: self.girder.sizes(self.layout))

        def terms(sizes: Sizes, sheet: Worksheet) -> list[Term]:
            girder = sizes[HULL_GIRDER] if HULL_GIRDER in sizes else own_girder()
            return [*sized(sizes, sheet), *self.girder.terms(girder, panel, sheet)]

        return terms

    def _of_metal(self, loaded: Loaded, own: Metal) -> Iterator[Provision]:
        """Yield the proportions of a profile, and the buckling of what is in the hull girder."""
        kind = loaded.elements.kind
        if kind != "plate":
            yield from metal.proportions(kind, own)
        if is_in_the_girder(self.layout, self.group):
            buckling = metal.plate_buckling if kind == "plate" else metal.member_buckling
            yield from buckling(loaded, own)

    def _judgings(self) -> list[Judging]:
        """Return the clauses on each lot of its elements."""
        group = self.group
        judgings = []
        for elements in elements_of(self.layout, group):
            loaded = Loaded(self.craft, self.layout, elements, group.part)
            is_a_plate = elements.kind == "plate"
            clauses = list(
                (self._chapter.plating if is_a_plate else self._chapter.members)(loaded, group)
            )
            sized: SizedTerms = self.plate_terms if is_a_plate else self.profile_terms
            if self.metal:
                clauses += self._of_metal(loaded, self.metal)
            if self.metal and elements.panel:
                sized = self._in_the_girder(sized, elements.panel)
            section = Term("n_s", elements["section"], "", "number of the section")
            terms = [*loaded.terms, *self.material_terms, section]
            judgings.append(Judging(self.craft, elements["member"].tolist(), terms, clauses, sized))
        return judgings

    def _depth_rules(self) -> Iterator[GroupRule]:
        """Yield the rule that a set is much deeper than each that it is taken to carry."""
        group = self.group
        order = carrying_order(self.layout, group.panel)
        shallower = (self.layout[name] for name in order[order.index(group.id) :])
        carried = [other.id for other in shallower if other.present and other.kind != group.kind]
        if not carried:
            return

        def sized(sizes: Sizes, sheet: Worksheet) -> list[Term]:
            deepest = reduce(np.maximum, (sizes[name]["height"] for name in carried))
            return [
                Term("h_c", deepest[..., None], "mm", "depth of what it carries"),
                Term("h_g", sizes[group.id]["height"][..., None], "mm", "its own depth"),
            ]

        what = "depth against the stiffeners that it carries"
        clause = Provision("proportion", what, OWN, f"{DEPTH_RATIO} * h_c", "h_g", "mm")
        members = tuple(self.layout.member_ids(group, group.positions[:1]))
        influences = tuple(Influence(name, ("height",), less_is_better=True) for name in carried)
        judging = Judging(self.craft, members, (), [clause], sized)
        yield GroupRule(group.id, members, influences, judging.requirements)

    def of_plating(self) -> Iterator[GroupRule]:
        """Yield the rule of a panel's plating or a bulkhead's."""
        yield GroupRule(self.group.id, (self.group.id,), (), _all_of(self._judgings))

    def of_stiffeners(self) -> Iterator[GroupRule]:
        """Yield the rules of a set, a girder, or the members of a bulkhead."""
        group = self.group
        yield GroupRule(group.id, (group.id,), self.on_plating, _all_of(self._judgings))
        if group.is_set:
            yield from self._depth_rules()

    def of_floors(self) -> Iterator[GroupRule]:
        """Yield the least scantlings of floors, if their material has any."""
        group = self.group
        if clauses := list(self._chapter.floors(group)):
            terms = [*self.material_terms, Term("S", _WIDE_FLOOR, "m", "spacing that is taken")]
            judging = Judging(self.craft, [group.id], terms, clauses, self.plate_terms)
            yield GroupRule(group.id, (group.id,), (), judging.requirements)
