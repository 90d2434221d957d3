"""The design space: all that a search may change in a case, under any rule set.

Free are each group's scantling, and the numbers of frames and of longitudinals. The rule set's
`SearchDefaults` and the case's [optimize] table say from what stock, and within what ranges.

A rule set that asks something of the hull girder ties all members together, and its space is parted
into `blocks`. Any other space has a table of `choices` for each group, and its free `counts`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.errors import blame
from hullproof.cases.files.settings_schema import OptimizeTable
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.scantlings import Scantling, tabulate
from hullproof.optim.building.constraints import Building, BuildingTerms, broken_keys
from hullproof.optim.building.terms import Sieve
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.space.agreement import ANY_HEIGHT, Agreement
from hullproof.optim.space.blocks import Blocks
from hullproof.optim.space.bulkheads import as_framed, with_framed_bulkheads, with_members
from hullproof.optim.space.choices import Choices, Chooser, Menu, Point
from hullproof.optim.space.counts import Count, free_counts
from hullproof.optim.space.inserts import Inserts, with_sites
from hullproof.optim.space.keel_seat import is_no_smaller
from hullproof.optim.space.laminate import LaminateMenu
from hullproof.optim.space.links import Names, linked_panels, shared_scantlings
from hullproof.optim.space.metal import MetalMenu
from hullproof.optim.space.objective import Objective, gravity_range, objective_of
from hullproof.optim.space.places import (
    Menus,
    bare_free_edges,
    unchecked_groups,
    with_added,
    with_gunwales,
    with_places_for_blocks,
    with_places_for_tables,
)
from hullproof.optim.space.spacing import Spacings
from hullproof.optim.space.stock import Stock

Numbers = tuple[int, ...]  # a value for each of a space's counts


@dataclass(frozen=True, eq=False, kw_only=True)
class Space:
    """The designs among which a search looks, and what it minimises.

    Attributes:
        layout: the case's design, with an empty group wherever members may be added.
        inserts: what the local reinforcement may be.
        building: the constraints of the case's [build] table that bind it.
        links: each list of groups that share a scantling.
        unchecked: the groups for which the rule set has no clause.
        exempt: the groups that no default of [build] binds.
        agreement: what binds a compartment to the rest of its hull.
    """

    rules: RuleSet
    layout: Layout
    objective: Objective
    stock: Stock
    menus: Menus
    spacings: Spacings
    unchecked: frozenset[str]
    inserts: Inserts
    building: Building
    exempt: frozenset[str]
    agreement: Agreement | None = None
    links: tuple[Names, ...] = ()
    blocks: Blocks | None = None
    choices: Mapping[str, Choices] = field(default_factory=dict)
    counts: tuple[Count, ...] = ()

    @property
    def case(self) -> Case:
        return self.stock.case

    @property
    def settings(self) -> OptimizeTable:
        return self.case.file.optimize

    @property
    def max_utilisation(self) -> float:
        return self.case.file.build.max_utilisation

    @property
    def mending(self) -> bool:
        return self.stock.mending

    @property
    def by_blocks(self) -> bool:
        return self.blocks is not None

    @property
    def gravity(self) -> Extent:
        """The heights between which the centre of gravity must stay."""
        if self.agreement:
            return self.agreement.centre
        return ANY_HEIGHT if self.mending else gravity_range(self.case)

    def tabled(self) -> "Space":
        """Return it with its tables of choices, if it is searched on those."""
        if self.by_blocks:
            return self
        with blame(self.case.source):
            return self._with_choices()

    def under(self, agreement: Agreement) -> "Space":
        """Return the part of a compartment's space that suits the rest of its hull."""
        building = replace(self.building, agreed=agreement.sieves)
        spacings = replace(self.spacings, agreed=agreement.counts)
        space = replace(self, agreement=agreement, building=building, spacings=spacings)
        return space._with_counts().within(agreement.sieves)

    def _with_counts(self) -> "Space":
        """Return it with its blocks, or with the counts that are free."""
        linked = linked_panels(self.layout, self.settings, self.unchecked)
        if self.rules.hull_girder:
            menu = MetalMenu(self.stock)
            blocks = Blocks(self.rules, self.spacings, menu, linked, self.unchecked, self.building)
            return replace(self, blocks=blocks)
        if self.mending:
            return self
        seat = self.stock.keel_seat
        layout, counts = free_counts(self.spacings, self.menus, linked, self.unchecked, seat)
        return replace(self, layout=layout, counts=counts)

    def with_objective(self, objective: Objective) -> "Space":
        """Return the same space for another objective. Tables of choices are sorted afresh."""
        if objective is self.objective:
            return self
        return replace(self, objective=objective).tabled()

    def within(self, palettes: Sequence[Sieve]) -> "Space":
        """Return the same space, whose tables have only the choices that the palettes admit."""
        choices: dict[str, Choices] = {}
        for name, of_group in self.choices.items():
            if name not in choices:
                names = self.sharing(name)
                groups = [self.layout[other] for other in names]
                choices |= dict.fromkeys(names, of_group.only(groups, palettes))
        return replace(self, choices=choices)

    def without(self, keys: Iterable[str]) -> "Space":
        """Return the case's design space, with these keys of [build] lifted."""
        stock = replace(self.stock, lifted=frozenset(keys))
        gunwales = bool(self.settings.gunwale)
        space = _space(stock, self.rules, self.objective, (), gunwales=gunwales).tabled()
        return space.under(self.agreement) if self.agreement else space

    # What lies in it.

    def adopt(self, layout: Layout) -> Layout:
        """Return a design of the same case, given this space's empty groups."""
        present = {group.id: group for group in layout.groups if group.present}

        def adopted(group: Group) -> Group:
            if group.of_hull_bulkhead:
                return as_framed(group, present.get(group.id))
            return present.get(group.id) or _emptied(group)

        return self.layout.with_groups(map(adopted, self.layout.groups))

    def with_missing_groups(self, layout: Layout) -> Layout:
        """Return a design with each group that only this space has, as the space has it."""
        own = {group.id: group for group in layout.groups}
        return self.layout.with_groups(
            as_framed(group, own.get(group.id)) if group.of_bulkhead else own.get(group.id, group)
            for group in self.layout.groups
        )

    def contains(self, layout: Layout) -> bool:
        """Return whether a design of the case is in the space. Any enlargement is when mending."""
        if not all(sieve.passes_all(layout) for sieve in self.building.agreed):
            return False
        if self.mending:
            return True
        design = self.adopt(layout)
        framing = {(g.id, g.positions) for g in design.groups if g.of_hull_bulkhead}
        if framing != {(g.id, g.positions) for g in layout.groups if g.of_hull_bulkhead}:
            return False
        if self.building.unmet(design):
            return False
        for names in self.links:
            if len({design[name].scantling for name in names if design[name].present}) > 1:
                return False
        present = (g for g in design.groups if g.present and not (g.fixed or g.is_local))
        return self._allows_counts(design) and all(self.allows(g.id, g.scantling) for g in present)

    def allows(self, name: str, scantling: Scantling | None) -> bool:
        """Return whether a group that is not fixed may have this scantling."""
        group = self.layout[name]
        if self._is_held(group):
            return scantling == group.scantling
        if name in self.stock.keel_seat:
            is_cored = bool(np.any(tabulate(scantling).get("core", 0.0)))
            if is_cored and group.kind == "plating" and group.panel in self.stock.bare_keel_seat:
                return False
            return is_no_smaller(scantling, group.scantling)
        if scantling is None or (name in self.unchecked and scantling == group.scantling):
            return True
        return self.menus[scantling.make].allows(group, scantling)

    def _is_held(self, group: Group) -> bool:
        return _is_held(group, self.menus, self.unchecked)

    def _allows_counts(self, design: Layout) -> bool:
        if self.blocks:
            return self.blocks.allows_counts(design)
        arranged = self.arranged(self.layout, self.counts_of(design))
        return all(group.positions == arranged[group.id].positions for group in design.groups)

    def could_gain_gunwales(self) -> bool:
        """Return whether the case leaves them open, and each free edge may gain longitudinals."""
        if self.settings.gunwale is not None or "gunwale" not in self.rules.accepts.girder_roles:
            return False
        added = (self.layout[n] for c in self.counts if max(c.values) for n in c.groups)
        open_panels = {group.panel for group in added if group.kind == "longitudinals"}
        bare = {edge.panel.name for edge in bare_free_edges(self.layout)}
        return bool(bare) and bare <= open_panels

    def sharing(self, name: str) -> Names:
        """Return a group and those that share its scantling."""
        return next((names for names in self.links if name in names), (name,))

    # Counts, for the search on tables.

    def counts_of(self, layout: Layout) -> Numbers:
        """Return the design's numbers of stiffeners, or the nearest that the space allows."""
        return tuple(
            count.nearest(max(len(layout[name].positions) for name in count.groups))
            for count in self.counts
        )

    def arranged(self, layout: Layout, numbers: Numbers) -> Layout:
        """Return a design with these values of the counts."""
        by_group: dict[str, int] = {}
        for count, value in zip(self.counts, numbers, strict=True):
            by_group |= count.numbers(value)
        return layout.with_counts(by_group)

    def steps(self, numbers: Numbers) -> dict[tuple[int, int], Numbers]:
        """Return the numbers with one count at its next value down or up, by index and value."""
        steps = {}
        for index, count in enumerate(self.counts):
            fewer = [value for value in count.values if value < numbers[index]]
            more = [value for value in count.values if value > numbers[index]]
            for value in fewer[-1:] + more[:1]:
                steps[index, value] = (*numbers[:index], value, *numbers[index + 1 :])
        return steps

    # Choices, for the search on tables.

    def built(self, layout: Layout, points: Mapping[str, Point]) -> Layout:
        """Return a design with each group's chosen option, in the groups linked to it too."""
        scantlings: dict[str, Scantling | None] = {}
        for name, point in points.items():
            scantlings |= dict.fromkeys(self.sharing(name), self.choices[name].build(point))
        return self.inserts.on(layout.with_scantlings(scantlings))

    def for_rules_alone(self) -> "Space":
        """Return the space in which whatever the rule set cannot judge stays as it is."""
        choices = dict(self.choices)
        for group in self.layout.groups:
            if group.id in self.unchecked:
                choices[group.id] = self._menu(group).unchanged(group, self._chooser([group]))
        counts = (c if c.kept is None else replace(c, values=(c.kept,)) for c in self.counts)
        return replace(self, choices=choices, counts=tuple(counts))

    def _menu(self, group: Group) -> Menu:
        return self.menus[(group.scantling or self.layout.plating(group.panel)).make]

    def _chooser(self, groups: list[Group]) -> Chooser:
        return Chooser(self.rules, self.objective).for_groups(self.layout, groups)

    def _with_choices(self) -> "Space":
        choices: dict[str, Choices] = {}
        for group in self.layout.groups:
            if group.id not in choices and not group.is_local:
                names = self.sharing(group.id)
                groups = [self.layout[name] for name in names]
                sieves = [sieve for each in groups for sieve in self.building.sieves(each)]
                choices |= dict.fromkeys(names, self._choices(groups).only(groups, sieves))
        return replace(self, choices=choices)

    def _choices(self, groups: list[Group]) -> Choices:
        """Return the choices of groups that share a scantling."""
        first = groups[0]
        menu = self._menu(first)
        chooser = self._chooser(groups)
        checked = first.id not in self.unchecked
        if self._is_held(first):
            return menu.unchanged(first, chooser)
        if self.mending:
            return menu.enlargements(first, chooser, checked=checked)
        if in_seat := [group for group in groups if group.id in self.stock.keel_seat]:
            largest = max(in_seat, key=lambda group: tabulate(group.scantling)["unit_mass"][0])
            return menu.enlargements(largest, chooser, checked=checked)
        return menu.choices(groups, chooser, checked=checked)


def _is_held(group: Group, menus: Menus, unchecked: frozenset[str]) -> bool:
    """Return whether a group keeps its scantling throughout.

    Besides what is fixed, that is a strip of a make that gains none, and any part of a bulkhead
    that has no clause, as no analysis judges it either.
    """
    if group.scantling is None:
        return False
    is_kept_strip = group.kind == "strip" and not menus[group.scantling.make].sizes_strips
    return group.fixed or is_kept_strip or (group.of_bulkhead and group.id in unchecked)


def _building(stock: Stock, layout: Layout, exempt: frozenset[str]) -> Building:
    terms = BuildingTerms(
        case=stock.case,
        layout=layout,
        with_defaults=not stock.mending,
        exempt=exempt,
        lifted=stock.lifted,
        rolled_in_stock=stock.has_mill_sizes,
    )
    return terms.building


def _emptied(group: Group) -> Group:
    return replace(group, positions=()) if group.is_set else replace(group, scantling=None)


def design_space(
    case: Case,
    rules: RuleSet,
    objective: Objective | None = None,
    *,
    gunwales: bool = False,
    analysed: bool = False,
    added: Sequence[Group] = (),
    tabled: bool = True,
) -> Space:
    """Return all that the case's [optimize] table allows. The objective is its own by default.

    With `gunwales` it has them, whether or not the case asks for them. If its designs will be
    `analysed`, the seat of a keel that the case describes is sized like all else. It also has
    the `added` groups, as `with_added` gives them. Unless it is `tabled`, it has no choices yet.
    """
    gunwales = gunwales or bool(case.file.optimize.gunwale)
    with blame(case.source):
        stock = Stock(case, rules.search_defaults, analysed=analysed)
        space = _space(stock, rules, objective, added, gunwales=gunwales)
    return space.tabled() if tabled else space


def mending_space(
    case: Case,
    rules: RuleSet,
    objective: Objective | None = None,
    *,
    added: Sequence[Group] = (),
    tabled: bool = True,
) -> Space:
    """Return the case's own members in their own places, each as it is or larger.

    Of the building constraints, it keeps to those that the case writes and its design meets.
    """
    with blame(case.source):
        stock = Stock(case, rules.search_defaults, mending=True, lifted=broken_keys(case))
        space = _space(stock, rules, objective, added)
    return space.tabled() if tabled else space


def _space(
    stock: Stock,
    rules: RuleSet,
    objective: Objective | None,
    added: Sequence[Group],
    *,
    gunwales: bool = False,
) -> Space:
    """Return the space of a stock's case. Links do not bind a design that is being mended."""
    case = stock.case
    settings = case.file.optimize
    laminates = LaminateMenu(stock)
    menus: Menus = {"laminate": laminates, "metal": MetalMenu(stock)}
    if rules.hull_girder:
        layout = with_places_for_blocks(case, rules)
    else:
        layout = with_places_for_tables(case, rules, menus)
    if gunwales:
        layout = with_gunwales(layout, menus)
    layout = with_added(layout, [group for group in added if not group.of_bulkhead])
    if layout.fittings.hull_bulkheads:
        framed = layout if stock.mending else with_framed_bulkheads(layout, rules, menus)
        layout = with_members(framed, added)
    unchecked = unchecked_groups(layout, rules)
    layout = _without_unchecked_places(layout, unchecked)
    if not stock.mending:
        kept = unchecked | stock.keel_seat
        groups = (g if g.id in kept else laminates.with_chosen_core(g) for g in layout.groups)
        layout = layout.with_groups(groups)
    layout, inserts = with_sites(stock, layout, menus, whole_fields=bool(rules.hull_girder))
    linked = linked_panels(layout, settings, unchecked)
    held = {group.id for group in layout.groups if _is_held(group, menus, unchecked)}
    held |= {g.id for g in layout.groups if g.is_local and g.id not in inserts.sites}
    exempt = stock.keel_seat | held  # a keel's seat keeps what it is given, as if it were fixed
    building = _building(stock, layout, exempt)
    spacings = Spacings(layout, settings, rules.search_defaults, building.spacings)
    space = Space(
        rules=rules,
        layout=layout,
        objective=objective or objective_of(case, rules),
        stock=stock,
        menus=menus,
        spacings=spacings,
        unchecked=unchecked,
        inserts=inserts,
        building=building,
        exempt=exempt,
        links=() if stock.mending else shared_scantlings(layout, linked, unchecked),
    )
    return space._with_counts()


def _without_unchecked_places(layout: Layout, unchecked: frozenset[str]) -> Layout:
    """Return the layout less the empty strips on plating that the rule set has no clause for."""
    empty = {strip.id for strip in layout.of_kind("strip") if strip.scantling is None}
    return layout.with_groups(g for g in layout.groups if g.id not in empty & unchecked)
