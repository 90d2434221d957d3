"""A metal module parted into blocks that only the hull girder ties together, and their stock."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from math import ceil, log
from typing import NamedTuple

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.plate_fields import overhang
from hullproof.cases.hull.section import edges_of
from hullproof.cases.hull.topology import topology_of
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.profiles import Profile, stiffener_table
from hullproof.cases.materials.scantlings import Scantling, tabulate, take
from hullproof.cases.materials.stack import with_plating
from hullproof.fem.arrays import Indices
from hullproof.optim.building.constraints import Building
from hullproof.optim.building.terms import Sieve
from hullproof.optim.rules.base import RuleSet
from hullproof.optim.space.framing import MOST_COUNTS, Bays, Framing
from hullproof.optim.space.links import Names, slots_of
from hullproof.optim.space.metal import MetalMenu, plate_in, profile_in
from hullproof.optim.space.spacing import Spacings, is_alone, may_respace

_ALWAYS_TRIED = 2  # longitudinals more or fewer, whatever the limit on a move
# The plating on which the strengths of two profiles are compared, in mm.
_TYPICAL_THICKNESS = 8.0
_TYPICAL_BREADTH = 400.0


@dataclass(frozen=True)
class Block:
    """Groups that are sized together.

    Those in `plates` share a thickness, and those in each slot a profile. A slot's members carry
    those of the slots after it that they cross.
    """

    panels: Names
    plates: Names
    slots: tuple[Names, ...]

    @property
    def first_group(self) -> str:
        """A block that has no panels has no other."""
        return (self.plates or self.slots[0])[0]


@dataclass(frozen=True, eq=False)
class Shortlist:
    """Scantlings, the lightest first, and their table."""

    scantlings: tuple[Scantling, ...]
    table: Table

    def taken(self, rows: Indices) -> "Shortlist":
        return Shortlist(tuple(self.scantlings[row] for row in rows), take(self.table, rows))

    def only(self, group: Group, sieves: Sequence[Sieve]) -> "Shortlist":
        """Return those that pass each sieve in turn, but for any sieve that would leave none."""
        kept = self
        for sieve in sieves:
            rows = np.flatnonzero([sieve.passes(group, each) for each in kept.scantlings])
            kept = kept.taken(rows) if len(rows) else kept
        return kept


class Arrangement(NamedTuple):
    """The counts of a block's longitudinals, and a guess at those across its seams."""

    counts: dict[str, int]
    beside: dict[str, int]


class Blocks:
    """What the search by blocks may change. In mending, counts stay and members only grow.

    A group that the rule set has no clause for keeps its count, and only grows.
    """

    def __init__(
        self,
        rules: RuleSet,
        spacings: Spacings,
        menu: MetalMenu,
        linked: Sequence[Names],
        unchecked: Collection[str],
        building: Building,
    ) -> None:
        self._building = building
        self._rules = rules
        self._spacings = spacings
        self._layout = spacings.layout
        self._menu = menu
        self._unchecked = unchecked
        self._mending = menu.stock.mending
        self._shortlists: dict[tuple[str, Scantling | None], Shortlist] = {}
        if any(group.scantling.make != "metal" for group in self._layout.groups if group.scantling):
            raise CaseError(
                "optimize: under a rule for the hull girder, only metal can be searched"
            )
        if not menu.stock.profile_names:
            raise CaseError(
                "optimize.catalogue: it has no flat, angle, bulb or tee among optimize.shapes"
            )
        self.all = tuple(self._parted(linked))
        self.framing = Framing(spacings, self._is_free)

    def _parted(self, linked: Sequence[Names]) -> Iterator[Block]:
        """Yield a block for each panel or list of linked panels, and then one for each fitting."""
        layout = self._layout
        in_links = [name for names in linked for name in names]
        alone = (panel.name for panel in layout.section.panels if panel.name not in in_links)
        lists: list[Names] = [(name,) for name in alone]
        lists += [(name,) for name in in_links] if self._mending else linked
        for panels in lists:
            plates = tuple(map(plating_id, panels))
            yield Block(panels, plates, slots_of(layout, panels, self._unchecked))
        for group in layout.groups:
            if group.kind in ("strake", "floors"):
                yield Block((), (group.id,), ())
            elif group.is_stiffening and not group.is_set:
                yield Block((), (), ((group.id,),))

    # Sizes. `least` is a design than which no member may be smaller.

    def _smallest(self, name: str, least: Layout | None) -> Scantling | None:
        """Return the scantling from which a group may only grow, if there is one."""
        if least:
            return least[name].scantling
        only_grows = self._mending or name in self._unchecked
        return self._layout[name].scantling if only_grows else None

    def shortlist(self, name: str, least: Layout | None) -> Shortlist:
        """Return the plates or the profiles that a group may take."""
        smallest = self._smallest(name, least)
        if (name, smallest) not in self._shortlists:
            group = self._layout[name]
            sieves = self._building.sieves(group)
            tabled = self._profiles if group.is_stiffening else self._plates
            self._shortlists[name, smallest] = tabled(group, smallest).only(group, sieves)
        return self._shortlists[name, smallest]

    def _plates(self, group: Group, smallest: Scantling | None) -> Shortlist:
        if group.fixed:
            plates: tuple[Plate, ...] = (plate_in(group.scantling),)
        elif smallest:
            plates = self._menu.stock.plates_from(plate_in(smallest))
        else:
            plates = self._menu.stock.plates(self._layout.metal_of(group))
        return Shortlist(plates, self._rules.plating_table(plates))

    def _profiles(self, group: Group, smallest: Scantling | None) -> Shortlist:
        if group.fixed and group.scantling:
            return Shortlist((group.scantling,), tabulate(group.scantling))
        profiles = self._menu.profiles(group, self._layout.metal_of(group))
        if smallest:
            profiles = _stronger(profile_in(smallest), profiles, group)
        return Shortlist(profiles, stiffener_table(profiles))

    # Counts.

    def _is_free(self, group: Group) -> bool:
        is_judged = not {group.id, plating_id(group.panel)} & set(self._unchecked)
        return may_respace(group) and is_judged and not self._mending

    def _free_longitudinals(self, panels: Iterable[str]) -> list[Group]:
        """Return the longitudinals on these panels whose number may change."""
        layout = self._layout
        by_panel = {group.panel: group for group in layout.of_kind("longitudinals")}
        sets = (by_panel[panel] for panel in panels if panel in by_panel)
        return [group for group in sets if self._is_free(group) and is_alone(layout, group)]

    def allows_counts(self, layout: Layout) -> bool:
        """Return whether each count that is free lies in its range."""
        panels = (panel.name for panel in layout.section.panels)
        for group in self._free_longitudinals(panels):
            if layout[group.id].count not in self._spacings.counts_for(group):
                return False
        return all(spaces in self.framing.allowed for spaces in self.framing.bays_of(layout))

    def nearest_counts(self, layout: Layout) -> dict[str, int]:
        """Return the count of each free set: the design's own, or the nearest in its range."""
        present = self.framing.bays_of(layout)

        def distance(bays: Bays) -> float:
            return sum(abs(log(new / old)) for new, old in zip(bays, present, strict=True))

        counts = self.framing.counts(min(self.framing.neighbours(present, 1.0), key=distance))
        for group in self._free_longitudinals(panel.name for panel in layout.section.panels):
            allowed = self._spacings.counts_for(group)
            counts[group.id] = min(allowed, key=lambda count: abs(count - layout[group.id].count))
        return counts

    def arrangements(self, block: Block, layout: Layout, move_limit: float) -> list[Arrangement]:
        """Return the longitudinals at each spacing within this factor of the design's."""
        sets = self._free_longitudinals(block.panels)
        if not sets or move_limit == 1:
            return [Arrangement({}, {})]
        widest = max(sets, key=self._layout.extent)
        present = layout[widest.id].count

        def is_near(count: int) -> bool:
            ratio = (count + 1) / (present + 1)
            return abs(count - present) <= _ALWAYS_TRIED or 1 / move_limit <= ratio <= move_limit

        allowed = self._spacings.counts_for(widest)
        counts = list(filter(is_near, allowed)) or list(allowed)
        beside = self._free_longitudinals(self._across_seams(block))
        arrangements = []
        for count in counts[:: ceil(len(counts) / MOST_COUNTS)]:
            spacing = self._layout.extent(widest) / (count + 1)
            arrangements.append(Arrangement(self._at(sets, spacing), self._at(beside, spacing)))
        return arrangements

    def _at(self, sets: Sequence[Group], spacing: float) -> dict[str, int]:
        return {group.id: self._spacings.count_near(group, spacing) for group in sets}

    def _across_seams(self, block: Block) -> Iterator[str]:
        """Yield the panels into which a block's plating runs on with nothing to hold it."""
        section = self._layout.section
        for name in block.panels:
            for edge in edges_of(section.panel(name)):
                onward = topology_of(section).seam(edge.panel, edge.index).onward
                is_outside = onward and onward.panel.name not in block.panels
                if onward and is_outside and overhang(self._layout, edge):
                    yield onward.panel.name


def _stronger(smallest: Profile, profiles: Sequence[Profile], group: Group) -> tuple[Profile, ...]:
    """Return a profile, and then the others that are heavier and no weaker."""
    if not profiles:
        return (smallest,)
    table = stiffener_table(profiles)
    moduli = with_plating(table, _TYPICAL_THICKNESS, _TYPICAL_BREADTH).modulus
    least = with_plating(tabulate(smallest), _TYPICAL_THICKNESS, _TYPICAL_BREADTH).modulus
    usable = (table["area"] > smallest.area) & ((moduli >= least) | (table["pipe"] > 0))
    if group.kind == "coaming":
        usable &= table["height"] >= smallest.height
    return smallest, *compress(profiles, usable)
