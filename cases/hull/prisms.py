"""A lofted design as prismatic ones, for rules and formulas that know only one section.

Each prism has one of the loft's sections, aft, at mid-length or forward, and all its members under
their own ids. It is as long as the most sloping line of the loft, so no span in it is too short.
A member that passes in every prism passes wherever it lies in the loft.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from hullproof.cases.hull.fittings import Bulkhead, Fittings, Opening, Strake
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.section import Section
from hullproof.cases.hull.spaces import bulkhead_outline


@lru_cache(maxsize=64)
def _lofted_prisms(layout: Layout) -> tuple[Layout, ...]:
    slant = max(panel.steepest_slant(layout.length) for panel in layout.section.panels)
    return tuple(_Prism(layout, cut, slant).layout() for cut in layout.section.cuts)


def prisms(layout: Layout) -> tuple[Layout, ...]:
    """Return the design itself if it is prismatic, and otherwise its three prisms from aft."""
    return _lofted_prisms(layout) if layout.section.lofted else (layout,)


class _Prism:
    """Carries every place in a lofted design over to one of its sections."""

    def __init__(self, lofted: Layout, cut: Section, slant: float) -> None:
        self.lofted = lofted
        self.cut = cut
        self.slant = slant
        self.given = lofted.fittings.bulkhead
        self.outline = bulkhead_outline(cut, self.given.point_names) if self.given else ()

    def layout(self) -> Layout:
        lofted = self.lofted.fittings
        fittings = Fittings(
            pillars=tuple(pillar.on(self.cut) for pillar in lofted.pillars),
            floors=tuple(floor.on(self.cut) for floor in lofted.floors),
            bulkheads=(self._bulkhead(self.given),) if self.given else lofted.bulkheads,
            openings=tuple(map(self._opening, lofted.openings)),
            tanks=tuple(tank.on(self.cut) for tank in lofted.tanks),
        )
        x = (0.0, self.slant * self.lofted.length)
        compartment = replace(self.lofted.compartment, x=x, section=self.cut, fittings=fittings)
        return Layout((compartment,), tuple(map(self._group, self.lofted.groups)))

    def _along(self, x: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(self.slant * place for place in x)

    def _girths(self, panel: str, girths: tuple[float, ...]) -> tuple[float, ...]:
        lofted = self.lofted.section.panel(panel)
        return tuple(lofted.girth_on(self.cut.panel(panel), girths).tolist())

    def _on_bulkhead(self, places: tuple[float, ...], axis: int) -> tuple[float, ...]:
        """Return y (axis 0) or z at the same share of the bulkhead's breadth or depth."""
        assert self.given is not None
        old, new = (np.array(outline)[:, axis] for outline in (self.given.outline, self.outline))
        return tuple(np.interp(places, [old.min(), old.max()], [new.min(), new.max()]).tolist())

    def _bulkhead(self, bulkhead: Bulkhead) -> Bulkhead:
        strakes = (
            Strake(strake.group, *self._on_bulkhead((strake.low, strake.high), axis=1))
            for strake in bulkhead.strakes
        )
        return replace(bulkhead, outline=self.outline, strakes=tuple(strakes))

    def _opening(self, opening: Opening) -> Opening:
        aft, forward = self._along(opening.x)
        low, high = self._girths(opening.panel, opening.girth)
        return replace(opening, x=(aft, forward), girth=(low, high))

    def _group(self, group: Group) -> Group:
        """Return a group with its positions, or a strip with its width, in this prism."""
        if group.kind in ("frames", "pillars", "floors"):
            return replace(group, positions=self._along(group.positions))
        if group.kind in ("longitudinals", "brackets"):
            return replace(group, positions=self._girths(group.panel, group.positions))
        if group.kind == "carling":
            aft, forward = self._along(group.rectangle.x)
            rectangle = group.rectangle._replace(x=(aft, forward))
            girths = self._girths(group.panel, group.positions)
            return replace(group, positions=girths, rectangle=rectangle)
        if group.kind in ("stiffeners", "stringers") and self.given:
            axis = 0 if group.kind == "stiffeners" else 1
            return replace(group, positions=self._on_bulkhead(group.positions, axis))
        if group.kind == "strip" and group.present and group.at != BULKHEADS:
            low, high = self._girths(group.panel, self.lofted.strip_girths(group))
            return replace(group, scantling=replace(group.strip, width=high - low))
        return group
