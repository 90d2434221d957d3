"""The rules for a hull's bulkheads and transoms, field by field and span by span.

Each is checked under every pressure of `bulkhead_pressures`, by the ordinary formulas. An
unstiffened laminate must also be the equal of the rule's plywood, as a module's bulkhead must. A
field with a free edge counts as an outstand, and a span with a free end as a cantilever.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely
from shapely import Polygon

from hullproof.cases.hull.bulkheads import BulkheadFraming, framing_of
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, field_id
from hullproof.cases.hull.spaces import FAR
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.plating_tables import directed
from hullproof.fem.arrays import Array, Indices
from hullproof.optim.rules.base import (
    GroupRule,
    Influence,
    Requirement,
    Sizes,
    by_candidate,
    sharing,
)
from hullproof.optim.rules.iso12215.beam_formulas import MemberLoads, stiffener_loads
from hullproof.optim.rules.iso12215.bulkhead_pressures import (
    LoadedElements,
    OpenPressure,
    is_stiffened,
    sheer_height,
)
from hullproof.optim.rules.iso12215.bulkheads import as_structural, core_of_a_bulkhead
from hullproof.optim.rules.iso12215.clauses import plating_clauses, stiffener_clauses
from hullproof.optim.rules.iso12215.fields import LoadedPlates
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.laminate import core_strength
from hullproof.optim.rules.iso12215.pressure_terms import on_plates, on_stiffeners
from hullproof.optim.rules.iso12215.pressures import LEAST_AREA_FACTOR, Element
from hullproof.optim.rules.iso12215.stiffeners import PLATING_COLUMNS, least_plating, plating_slack
from hullproof.optim.rules.iso12215.terms import plate_terms, span_terms
from hullproof.optim.rules.stating import Term, Terms

_LEAST_SIDE = 1.0  # mm that are left to a field which its hats would cover
_MOSTLY = 0.9  # of a bulkhead: if so much is in the open, it is a wall and no structural bulkhead


def _under(
    words: str, asked: list[Requirement], pressure: Array, terms: Terms
) -> list[Requirement]:
    """Return requirements that name their load, for the members that it presses."""
    applies = pressure.reshape(-1, pressure.shape[-1])[:1] > 0
    named = (replace(each, what=f"{each.what}, under {words}", applies=applies) for each in asked)
    return sharing(named, terms)


@dataclass(frozen=True, eq=False)
class _OnBulkhead:
    """One group. `load_factor` is that on the contents of a hold."""

    hull: Immersion
    layout: Layout
    group: Group
    load_factor: float

    @cached_property
    def framing(self) -> BulkheadFraming:
        return framing_of(self.layout, self.group.part)

    def _loaded(self, shapes: Sequence[shapely.Geometry]) -> LoadedElements:
        is_metal = self.group.scantling is not None and self.group.scantling.make == "metal"
        return LoadedElements(self.hull, self.framing, shapes, is_metal, self.load_factor)


class BulkheadFields(_OnBulkhead):
    """The fields that one strake has a part in."""

    @cached_property
    def _parts(self) -> tuple[Indices, list[shapely.Geometry]]:
        _, low, high = self.framing.bulkhead.strake(self.group.id)
        parts = shapely.intersection(self.framing.fields, shapely.box(-FAR, low, FAR, high))
        met = np.flatnonzero(shapely.area(parts) > 1)
        return met, list(parts[met])

    @property
    def numbers(self) -> Indices:
        return self._parts[0]

    @cached_property
    def loaded(self) -> LoadedElements:
        """Where the plating varies in thickness, a field takes the head at its lowest point."""
        loaded = self._loaded(self._parts[1])
        if len(self.framing.bulkhead.strakes) == 1:
            return loaded
        return replace(loaded, heights=lambda parts: np.nan_to_num(shapely.bounds(parts))[:, 1])

    def sides(self, sizes: Sizes) -> tuple[Array, Array]:
        """Return (candidates, fields) the breadths and the heights between the bases of hats."""
        framing = self.framing
        clear = np.ptp(framing.bounds, axis=-1)[None]
        for group, edges in framing.edges_on.items():
            clear = clear - edges.sum(axis=-1) * sizes[group]["width"][:, None, None] / 2
        clear = np.maximum(clear, _LEAST_SIDE) * framing.stretching
        return clear[:, self.numbers, 0], clear[:, self.numbers, 1]

    def least_area_factor(self, sizes: Sizes, outside: OpenPressure) -> Array:
        is_sandwich = sizes[self.group.id]["core"][:, None] > 0
        return np.where(is_sandwich, outside.exposure.least_sandwich_factor, LEAST_AREA_FACTOR)

    def in_the_open(self, sizes: Sizes, outside: OpenPressure) -> LoadedPlates:
        """Return the fields under the sea or the weather."""
        sides = self.sides(sizes)
        least = self.least_area_factor(sizes, outside)
        element = Element.plate(np.minimum(*sides), np.maximum(*sides), least)
        return LoadedPlates(outside.kpa(element), *sides)

    def _open_terms(self, sizes: Sizes, outside: OpenPressure, plates: LoadedPlates) -> list[Term]:
        whole = on_plates(outside.exposure, self.least_area_factor(sizes, outside))
        return [*plate_terms(plates), *outside.working(whole)]

    def _of_the_whole(self, plating: Table) -> list[Requirement]:
        """Return what is asked of a laminated bulkhead whatever presses it."""
        bulkhead = self.framing.bulkhead
        outline = Polygon(bulkhead.outline)
        uncovered = sum(Polygon(o).area for o in (*bulkhead.open_beyond, *bulkhead.open_here))
        if self.loaded.is_metal or uncovered > _MOSTLY * outline.area:
            return []
        pressures = self.hull.pressures
        if is_stiffened(self.framing):
            asked = core_of_a_bulkhead(plating, pressures)
        else:
            depth = sheer_height(bulkhead) - outline.bounds[1]
            asked = as_structural(self.group.plating, plating, depth, pressures)
        return [replace(each, members=(self.group.id,)) for each in asked]

    def _minima(self, plating: Table, outside: OpenPressure) -> list[Requirement]:
        """Return a side's for a transom, and a deck's for a wall. A wet bow takes a bottom's."""
        pressures = self.hull.pressures
        exposure = outside.exposure
        is_wet = exposure.is_wet[None]
        as_bottom = is_wet & (
            self.framing.bulkhead.is_forward or not self.framing.bulkhead.is_an_end
        )
        role = "deck" if exposure.shelter else "hull"
        asked = plating_clauses(self.group.plating, pressures).minima(plating, role, as_bottom)
        if plating["core"].any() and (is_wet & ~as_bottom).any():
            asked += core_strength(plating, pressures, is_wet)
        return [replace(each, applies=outside.share[None] == 1) for each in asked]

    def _requirements(self, sizes: Sizes) -> Iterator[Requirement]:
        """Yield those of the whole bulkhead, and then those under each load."""
        plating = by_candidate(sizes[self.group.id])
        clauses = plating_clauses(self.group.plating, self.hull.pressures)
        yield from self._of_the_whole(plating)
        for words, kpa, terms in self.loaded.still:
            plates = LoadedPlates(kpa[None], *self.sides(sizes))
            asked = clauses.on_either_face(plating, plates)
            yield from _under(words, asked, kpa, partial(list, [*plate_terms(plates), *terms]))
        for outside in self.loaded.in_the_open:
            plates = self.in_the_open(sizes, outside)
            strength = clauses.strength if outside.sign > 0 else clauses.on_either_face
            working = partial(self._open_terms, sizes, outside, plates)
            yield from _under(outside.words, strength(plating, plates), outside.share, working)
            yield from self._minima(plating, outside)

    def rule(self) -> GroupRule:
        part = self.group.part
        members = tuple(field_id(part, number + 1) for number in self.numbers.tolist())
        influences = tuple(Influence(each.group, ("width",)) for each in self.framing.sets)

        def inputs(sizes: Sizes) -> dict[str, Array]:
            sides = self.sides(sizes)
            return {"short_side_mm": np.minimum(*sides), "long_side_mm": np.maximum(*sides)}

        return GroupRule(
            self.group.id, members, influences, lambda s, _: list(self._requirements(s)), inputs
        )


class BulkheadSpans(_OnBulkhead):
    """The spans of one group of stiffeners, stringers, posts or sills."""

    @cached_property
    def lengths(self) -> Array:
        return np.array([span.length for span in self.framing.spans[self.group.id]])

    @cached_property
    def spacings(self) -> Array:
        return np.array([span.breadth for span in self.framing.spans[self.group.id]])

    @cached_property
    def loaded(self) -> LoadedElements:
        """A level member takes the head at its own height, unless it lies along the top edge."""
        spans = self.framing.spans[self.group.id]
        loaded = self._loaded(self.framing.strips_of(self.group.id))
        if self.group.kind == "stiffeners":
            return loaded
        own = np.array([s.position if s.position < s.strip[1] else -FAR for s in spans])

        def heights(parts: Sequence[shapely.Geometry]) -> Array:
            top = np.nan_to_num(shapely.bounds(parts))[:, 3]
            return np.where(own > -FAR, np.minimum(own, top), loaded.heights(parts))

        return replace(loaded, heights=heights)

    @property
    def element(self) -> Element:
        return Element.stiffener(self.spacings, self.lengths)

    def _pressures(self) -> Iterator[tuple[str, Array, list[Term]]]:
        sizes = [Term("s", self.spacings, "mm", "spacing"), Term("l_u", self.lengths, "mm", "span")]
        for words, kpa, terms in self.loaded.still:
            yield words, kpa, [*sizes, *terms]
        for outside in self.loaded.in_the_open:
            whole = on_stiffeners(outside.exposure, self.spacings, self.lengths)
            yield outside.words, outside.kpa(self.element), outside.working(whole)

    def _requirements(self, sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return those under each load, and those on the profile's proportions."""
        clauses = stiffener_clauses(self.group.profile, self.hull.pressures.options)
        profile = by_candidate(sizes[self.group.id])
        strakes = [strake.group for strake in self.framing.bulkhead.strakes]
        plating = least_plating(sizes, strakes, across=self.group.kind == "stiffeners")
        # Along an edge it has plating on one side only.
        spans = self.framing.spans[self.group.id]
        on_an_edge = [bool(self.group.at) or span.position in span.strip for span in spans]
        half_attached = np.minimum((plating["attached"] + profile["width"]) / 2, self.spacings)
        attached = np.where(on_an_edge, half_attached, self.spacings)
        strength = []
        for words, kpa, terms in self._pressures():
            loads = MemberLoads(
                *stiffener_loads(kpa[None], self.spacings, self.lengths), kpa, attached
            )
            working: Terms = partial(list, [*terms, *span_terms(curvature=1.0)])
            strength += _under(words, clauses.strength(profile, plating, loads), kpa, working)
        return strength + clauses.proportions(profile, strength)

    def rule(self) -> GroupRule:
        group = self.group
        positions = [span.position for span in self.framing.spans[group.id]]
        columns = tuple(directed(name, group.kind == "stiffeners") for name in PLATING_COLUMNS)
        strakes = self.framing.bulkhead.strakes
        return GroupRule(
            group=group.id,
            members=tuple(self.layout.member_ids(group, positions)),
            influences=tuple(Influence(each.group, columns, plating_slack) for each in strakes),
            requirements=self._requirements,
            inputs=lambda _: {"span_mm": self.lengths, "spacing_mm": self.spacings},
        )


def hull_bulkhead_rule(
    hull: Immersion, layout: Layout, group: Group, load_factor: float
) -> GroupRule:
    """Return the rule for one group of a hull's bulkhead."""
    kind = BulkheadFields if group.kind == "strake" else BulkheadSpans
    return kind(hull, layout, group, load_factor).rule()
