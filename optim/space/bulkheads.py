"""The framing that a search gives a hull's bulkheads, before it sizes them like all else.

A free top edge gets a stringer if the bulkhead is pressed or stiffened. The stiffeners keep their
number, unless more are clearly better by the rules. There are never fewer, as no rule sees what
they do for the bulkhead in its own plane.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from math import ceil, inf

import numpy as np

from hullproof.cases.hull.bulkhead_sets import even_set, free_top, set_at
from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEAD_KINDS, Group, Kind, whole_count
from hullproof.cases.materials.scantlings import Stiffening, take
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.rules.checking import sizes_of
from hullproof.optim.space.choices import Chooser
from hullproof.optim.space.objective import objective_of
from hullproof.optim.space.places import Menus

_LEAST_SPACING = 300.0  # mm, of stiffeners that the search adds
_COUNTS_TRIED = 5
_OPTIONS_TRIED = 1200  # of each group
_CLEARLY_BETTER = 0.9  # of the objective of the bulkhead as it is framed
_MM_DECIMALS = 2
_MOST_KEPT = 64

# The members of the latest cases' bulkheads, by their text. Several spaces are made of each case.
_FRAMED: dict[str, list[Group]] = {}


def _own_set(layout: Layout, bulkhead: Bulkhead, kind: Kind) -> Group | None:
    return next((group for group in layout.on_bulkhead(bulkhead.part, kind) if not group.at), None)


def _may_change(layout: Layout, bulkhead: Bulkhead, kind: Kind) -> bool:
    own = _own_set(layout, bulkhead, kind)
    return not (own.fixed if own else layout[bulkhead.strakes[0].group].fixed)


def _first_profile(layout: Layout, bulkhead: Bulkhead, menus: Menus) -> Stiffening:
    """Return what a new member starts as: a copy of one on the bulkhead, or else on the shell."""
    plating = layout[bulkhead.strakes[0].group].plating
    nearest = sorted(layout.groups, key=lambda group: group.part != bulkhead.part)
    others = [g.scantling for g in nearest if g.is_stiffener or g.kind in BULKHEAD_KINDS]
    return menus[plating.make].new_stiffener(plating, others)


def top_stringer(layout: Layout, bulkhead: Bulkhead, menus: Menus) -> Group | None:
    """Return a bulkhead's stringers with one more along its free top edge, if it can have that."""
    top = free_top(bulkhead)
    own = _own_set(layout, bulkhead, "stringers")
    if top is None or not _may_change(layout, bulkhead, "stringers"):
        return None
    if own is None:
        return set_at(bulkhead, "stringers", [top], _first_profile(layout, bulkhead, menus))
    if own.positions[-1] > top - _LEAST_SPACING:
        return None
    places = [round(at, _MM_DECIMALS) for at in own.positions]
    return set_at(bulkhead, "stringers", [*places, top], own.profile)


def stringers_to_mend(layout: Layout, menus: Menus, failing: Collection[str]) -> list[Group]:
    """Return a stringer for the free top edge of each bulkhead that has a `failing` member."""
    bulkheads = layout.fittings.hull_bulkheads
    weak = (each for each in bulkheads if any(m.startswith(f"{each.part}/") for m in failing))
    return list(filter(None, (top_stringer(layout, each, menus) for each in weak)))


def with_members(layout: Layout, groups: Sequence[Group]) -> Layout:
    """Return the design with those of these groups that belong on its own bulkheads."""
    parts = {bulkhead.part for bulkhead in layout.fittings.hull_bulkheads}
    own = [group for group in groups if group.part in parts]
    known = {group.id for group in layout.groups}
    new = (group for group in own if group.id not in known)
    return layout.with_groups([*layout.with_changed(own).groups, *new])


class _Framer:
    """Compares framings by the lightest of a sample of scantlings that meets each group's rules."""

    def __init__(self, rules: RuleSet, menus: Menus) -> None:
        self._rules = rules
        self._menus = menus
        self._objective = objective_of(rules.case, rules)

    def _least_objective(self, layout: Layout, bulkhead: Bulkhead) -> float:
        """Return that of a bulkhead; infinite if it cannot pass."""
        sizes = sizes_of(self._rules, layout)
        total = 0.0
        for group in layout.on_bulkhead(bulkhead.part, *BULKHEAD_KINDS):
            assert group.scantling is not None
            menu = self._menus[group.scantling.make]
            chooser = Chooser(self._rules, self._objective).for_groups(layout, [group])
            choices = menu.unchanged(group, chooser) if group.fixed else None
            options = (choices or menu.choices([group], chooser, checked=True)).options
            rows = np.unique(np.geomspace(1, len(options), _OPTIONS_TRIED).astype(np.intp)) - 1
            table = options.table(rows)
            rules = self._rules.group_rules(layout, group)
            each = (rule.utilisation(sizes | {group.id: table}) for rule in rules)
            passing = np.flatnonzero(reduce(np.maximum, each, np.zeros(len(rows))) <= 1)
            if not len(passing):
                return inf
            sizes[group.id] = take(table, passing[:1])
            total += layout.quantity(group) * options.unit_objective[rows[passing[0]]]
            total += self._objective.of_work(layout, group)
        return total

    def _denser_sets(self, layout: Layout, bulkhead: Bulkhead) -> Iterator[Group]:
        """Yield a bulkhead's stiffeners in a few greater numbers."""
        own = _own_set(layout, bulkhead, "stiffeners")
        is_framed = any(group.at for group in layout.on_bulkhead(bulkhead.part, "stiffeners"))
        if (own and not own.evenly_spaced) or (bulkhead.doors and not is_framed):
            return
        profile = own.profile if own else _first_profile(layout, bulkhead, self._menus)
        present = whole_count(own) + own.skipped if own else 0
        most = int(2 * max(y for y, _ in bulkhead.outline) / _LEAST_SPACING) - 1
        for count in range(most, present, -max(ceil((most - present) / _COUNTS_TRIED), 1)):
            group = even_set(bulkhead, "stiffeners", count, profile)
            if group.positions:
                yield group

    def members(self, layout: Layout, bulkhead: Bulkhead) -> Iterator[Group]:
        """Yield the groups that one bulkhead gains, or that take the place of its own."""
        stringers = top_stringer(layout, bulkhead, self._menus)
        railed = with_members(layout, [stringers]) if stringers else layout
        is_pressed = bulkhead.role != "structural" or bulkhead.tanks_here or bulkhead.tanks_beyond
        needs_it = is_pressed or _own_set(layout, bulkhead, "stiffeners")
        best = None
        if _may_change(layout, bulkhead, "stiffeners"):
            least = _CLEARLY_BETTER * self._least_objective(
                railed if needs_it else layout, bulkhead
            )
            for group in self._denser_sets(layout, bulkhead):
                found = self._least_objective(with_members(railed, [group]), bulkhead)
                if found < least:
                    least = found
                    best = group
        if best:
            yield best
        if stringers and (needs_it or best):
            yield stringers


def with_framed_bulkheads(layout: Layout, rules: RuleSet, menus: Menus) -> Layout:
    """Return a compartment's design with the members that a search gives its bulkheads."""
    text = rules.case.file.model_dump_json()
    if text not in _FRAMED:
        if len(_FRAMED) >= _MOST_KEPT:
            _FRAMED.clear()
        framer = _Framer(rules, menus)
        own = rules.case.layout
        _FRAMED[text] = [
            g for each in own.fittings.hull_bulkheads for g in framer.members(own, each)
        ]
    return with_members(layout, _FRAMED[text])


def as_framed(group: Group, given: Group | None) -> Group:
    """Return a bulkhead's group where a space has it, with the scantling that a design gives it."""
    return replace(group, scantling=given.scantling) if given else group
