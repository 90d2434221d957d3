"""A lofted design as prismatic ones, for rules and formulas that know only one section.

Each prism has one of the loft's `cuts`, and all the members that are laid there under their own
ids. From station to station it is as long as the most sloping line, so no span in it is too short.
A member that passes in the prisms on each side of it passes where it lies in the loft.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.hull.fittings import Bulkhead, Extent, Fittings, Opening, Strake
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Section
from hullproof.cases.hull.spaces import bulkhead_outline
from hullproof.fem.arrays import Array

_CLEAR = 0.5  # mm: a frame so near to one of the sections stands in it
_LENGTHWISE = ("longitudinals", "girder")


@lru_cache(maxsize=64)
def _lofted_prisms(layout: Layout) -> tuple[Layout, ...]:
    return tuple(_Prism(layout, cut).layout() for cut in layout.section.cuts)


@lru_cache(maxsize=64)
def _stretching(section: Section, length: float) -> tuple[Array, Array]:
    """Return the x of each station in a loft, and in its prisms."""
    x = length * np.array(section.panels[0].runs)
    slants = np.ones(len(x) - 1)
    for panel in section.panels:
        own = panel.slant(panel.girths[:, None], length, (x[:-1], x[1:])).max(axis=0)
        is_there = [panel.exists_at(run) for run in (x[1:] + x[:-1]) / 2 / length]
        slants = np.maximum(slants, own * is_there)
    return x, np.append(0.0, (slants * np.diff(x)).cumsum())


def in_prisms(layout: Layout, x: ArrayLike) -> Array:
    """Return where these x of a loft lie in its prisms."""
    return np.asarray(np.interp(np.asarray(x), *_stretching(layout.section, layout.length)))


def stretches_of_prisms(layout: Layout) -> list[Extent | None]:
    """Return the x in each prism that it stands for: up to the sections before and after it.

    None is the whole length, for which each prism of a module stands.
    """
    if not (layout.section.lofted and layout.compartment.hull_x):
        return [None] * len(layout.section.cuts)
    x = in_prisms(layout, np.multiply(layout.section.cut_runs, layout.length)).tolist()
    bounds = [-np.inf, *x, np.inf]
    pairs = zip(bounds, bounds[2:], strict=False)
    return [(aft + _CLEAR, forward - _CLEAR) for aft, forward in pairs]


def prisms(layout: Layout) -> tuple[Layout, ...]:
    """Return the design itself if it is prismatic, and otherwise its prisms from aft."""
    return _lofted_prisms(layout) if layout.section.lofted else (layout,)


class _Prism:
    """Carries every place in a lofted design over to one of its sections."""

    def __init__(self, lofted: Layout, cut: Section) -> None:
        self.lofted = lofted
        self.length = float(in_prisms(lofted, lofted.length))
        self.cut = Section(tuple(map(self._panel, cut.panels)))
        self.given = lofted.fittings.bulkhead
        self.outline = bulkhead_outline(cut, self.given.point_names) if self.given else ()

    def _panel(self, line: Panel) -> Panel:
        """Return a panel's line in this section, as a panel that ends where the lofted one does."""
        lofted = self.lofted.section.panel(line.name)
        if not lofted.is_partial:
            return line
        runs = np.array([lofted.reach, lofted.laid])
        reach, laid = (in_prisms(self.lofted, runs * self.lofted.length) / self.length).tolist()
        return replace(line, reach=tuple(reach), laid=tuple(laid))

    def _has_points(self, names: Iterable[str]) -> bool:
        return set(names) <= self.cut.points.keys()

    def _has_panel(self, name: str) -> bool:
        return any(panel.name == name for panel in self.cut.panels)

    def _has(self, group: Group) -> bool:
        """Return whether all that a group stands on is laid in this section."""
        fittings = self.lofted.fittings
        if group.kind == "pillars":
            return self._has_points(fittings.pillar(group.id).points)
        if group.kind == "floors":
            return self._has_points(fittings.floor(group.id).point_names)
        if group.kind == "girder":
            return bool(self.cut.edges_at(group.at))
        return not group.panel or self._has_panel(group.panel)

    def layout(self) -> Layout:
        """Return the prism, with all that is laid in its section."""
        lofted = self.lofted.fittings
        groups = {group.id: self._group(group) for group in self.lofted.groups if self._has(group)}
        fittings = Fittings(
            pillars=tuple(
                pillar.on(self.cut) for pillar in lofted.pillars if pillar.group in groups
            ),
            floors=tuple(floor.on(self.cut) for floor in lofted.floors if floor.group in groups),
            bulkheads=(self._bulkhead(self.given),) if self.given else lofted.bulkheads,
            openings=tuple(self._opening(o) for o in lofted.openings if self._has_panel(o.panel)),
            tanks=tuple(tank.on(self.cut) for tank in lofted.tanks),
        )
        x = (0.0, self.length)
        compartment = replace(self.lofted.compartment, x=x, section=self.cut, fittings=fittings)
        return Layout((compartment,), tuple(groups.values()))

    def _along(self, x: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(in_prisms(self.lofted, x).tolist())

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
        if group.x:
            limits = self.lofted.reach(group) if group.kind in _LENGTHWISE else group.x
            aft, forward = self._along(limits)
            group = replace(group, x=(aft, forward))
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
