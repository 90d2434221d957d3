"""The sea's load cases for a finite-element analysis, and the spans over which it reads sag.

The rule's pressure falls as the loaded area grows, so no plate's pressure is spread over a whole
panel. Each panel carries that of a stiffener as long as the module and as wide as the panel. On top
of that, one plate field, or the strip of one span or one floor, at a time is raised to its own
pressure. It runs from support to support, however many panels lie between them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hullproof.cases.basis import Span, Stretch
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout, among
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import floor_stations
from hullproof.cases.hull.section import edges_of
from hullproof.cases.loads import KPA, DesignLoad, Patch
from hullproof.optim.rules.base import Sizes
from hullproof.optim.rules.iso12215.fields import measured_fields
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.pressures import Element
from hullproof.optim.rules.iso12215.spans import LoadedSpan
from hullproof.optim.rules.iso12215.stiffeners import GroupLoading
from hullproof.optim.rules.iso12215.supports import run_on

_LEAST_RISE = 1e-6  # of the base pressure: a patch that adds less is left out
_SAME_DECIMALS = 6  # in mm and MPa: patches that agree to these are the same


@dataclass(frozen=True)
class _Area:
    """The part of one panel that an element of the rule covers.

    Attributes:
        pressure: the rule's, in kPa.
        beyond: the shell past the panel's edges that the element covers too.
    """

    panel: str
    x: Extent
    girth: Extent
    pressure: float
    element: Element
    beyond: tuple[Stretch, ...]


class _RunOn(NamedTuple):
    """The shell that leads on to a support from each end of a range of girth."""

    before: tuple[Stretch, ...]
    after: tuple[Stretch, ...]

    @property
    def both(self) -> tuple[Stretch, ...]:
        return self.before + self.after


def _run_on(layout: Layout, panel: Panel, girth: Extent, *, to_longitudinal: bool) -> _RunOn:
    """Return how the shell runs on from a range of girth: only from an edge that holds nothing."""
    ends = []
    for at, edge in zip(girth, edges_of(panel), strict=True):
        reaches_edge = at == edge.girth
        ends.append(run_on(layout, edge, to_longitudinal=to_longitudinal) if reaches_edge else ())
    return _RunOn(*ends)


def _cut_off(stretches: Sequence[Stretch], distance: float) -> Iterator[Stretch]:
    """Yield the part of each stretch that lies within this distance of the first one's start."""
    for stretch in stretches:
        share = min(max(distance / stretch.length, 0), 1)
        yield replace(stretch, far=stretch.near + share * (stretch.far - stretch.near))
        distance -= stretch.length


def _part_name(member: str, number: int, parts: int) -> str:
    return member if parts == 1 else f"{member}, part {number}"


class SeaLoading:
    """The pressures on one surface of a design, whose tables of sizes have a single row.

    Attributes:
        base: the pressure on the whole of each panel, in MPa.
        spans: of every plate field and stiffener.
    """

    def __init__(self, hull: Immersion, shell: Layout, sizes: Sizes) -> None:
        self._hull = hull
        self._layout = shell
        self._sizes = sizes
        self._raised: list[tuple[str, list[_Area]]] = []  # the name and the areas of each case
        self.base: dict[str, float] = {}
        self.spans: list[Span] = []
        for panel in shell.section.panels:
            self._add_plating(panel)
        for group in shell.groups:
            if group.present and group.is_stiffener:
                self._add_stiffeners(group)
        for panel in shell.section.panels:
            self._add_floors(panel)

    def _pressure(self, panel: Panel, x: Extent, girth: Extent, element: Element) -> float:
        """Return the pressure in kPa on one element that lies on this part of a panel."""
        exposure = self._hull.exposure(panel, np.array([x]), np.array([girth]))
        return float(exposure.pressure(element)[0])

    def _add_plating(self, panel: Panel) -> None:
        """Add a panel's base pressure, and a case for each part of each of its fields."""
        aft, forward = panel.stretch(self._layout.length)
        as_a_whole = Element.stiffener(panel.width, forward - aft)
        base = self._pressure(panel, (aft, forward), (0.0, panel.width), as_a_whole)

        fields = measured_fields(self._hull, self._layout, panel)
        plates = fields.loaded(self._sizes)
        elements = fields.element(self._sizes, plates.length, plates.width)
        least_factors = np.broadcast_to(elements.least_area_factor, plates.pressure.shape)
        for field, numbered in groupby(enumerate(fields.parts), key=lambda entry: entry[1].id):
            parts = list(numbered)
            girth = parts[0][1].girth
            onward = _run_on(self._layout, panel, girth, to_longitudinal=True)
            self.spans.append(Span(field, *girth, onward.before, onward.after))
            for number, (index, part) in enumerate(parts, 1):
                at = (0, index)
                element = Element(elements.area[at], elements.reduction[at], least_factors[at])
                pressure = float(plates.pressure[at])
                area = _Area(panel.name, part.x, girth, pressure, element, onward.both)
                self._raised.append((_part_name(field, number, len(parts)), [area]))

        if self._hull.pressures.options.analysis_pressure == "plate":
            base = max(base, float(plates.pressure.max()))
        self.base[panel.name] = KPA * base

    def _add_stiffeners(self, group: Group) -> None:
        """Add a case for each span of a set, or one for all that a girder carries."""
        loading = GroupLoading(self._hull, self._layout, group)
        spans = loading.spans(self._sizes)
        pressures = loading.pressures(spans).tolist() if spans else []
        onwards = [self._beyond_span(group, span) for span in spans]
        areas = []
        for span, pressure, onward in zip(spans, pressures, onwards, strict=True):
            element = Element.stiffener(span.spacing, span.span)
            areas.append(_Area(span.panel.name, span.x, span.girth, pressure, element, onward.both))

        if group.kind == "girder":
            (girder,) = loading.members
            self._raised.append((girder, areas))
            self.spans.append(Span(girder, *self._layout.reach(group)))
            return
        parts = len(spans) // len(loading.members)
        for index, (span, area, onward) in enumerate(zip(spans, areas, onwards, strict=True)):
            member = loading.members[span.member]
            self._raised.append((_part_name(member, index % parts + 1, parts), [area]))
            if group.kind == "frames":
                self.spans.append(Span(member, *span.girth, onward.before, onward.after))
            else:
                self.spans.append(Span(member, *span.x))

    def _beyond_span(self, group: Group, span: LoadedSpan) -> _RunOn:
        """Return the shell past its panel's edges that a span carries."""
        panel = span.panel
        if group.kind == "frames":
            # A span that a longitudinal ends is mirrored as far as that longitudinal.
            first_edge, last_edge = edges_of(panel)
            edge = first_edge if span.girth[0] == 0 else last_edge
            is_mirrored = span.girth != (0, panel.width) and edge.on_centreline
            return _run_on(self._layout, panel, span.girth, to_longitudinal=is_mirrored)
        onward = _run_on(self._layout, panel, span.girth, to_longitudinal=False)
        past_first, past_last = span.past
        return _RunOn(
            tuple(_cut_off(onward.before, past_first)), tuple(_cut_off(onward.after, past_last))
        )

    def _add_floors(self, panel: Panel) -> None:
        """Add a case for each floor that stands on any part of a panel."""
        layout = self._layout
        stations = {point: floor_stations(layout, [point]) for point in panel.point_names}
        for group in layout.of_kind("floors"):
            members = layout.member_ids(group, group.positions)
            for member, x in zip(members, group.positions, strict=True):
                reached = [point for point in panel.point_names if x in stations[point]]
                if len(reached) > 1:
                    area = self._floor_strip(panel, x, reached)
                    self._raised.append((f"{member} on {panel.name}", [area]))

    def _floor_strip(self, panel: Panel, x: float, reached: list[str]) -> _Area:
        """Return what the floor at x carries, as a stiffener between these points of a panel.

        That reaches halfway to the next floor or bulkhead, as longitudinals may bring their load
        past any frames between.
        """
        layout = self._layout
        others = [other for other in floor_stations(layout, reached) if not among(other, [x])]
        aft = max((other for other in others if other < x), default=0.0)
        forward = min((other for other in others if other > x), default=layout.length)
        strip = ((aft + x) / 2, (x + forward) / 2)
        girth = (panel.girth_of(reached[0]), panel.girth_of(reached[-1]))
        beyond = _run_on(layout, panel, girth, to_longitudinal=False).both
        span = float(panel.between(x / layout.length, *girth))
        span += sum(stretch.length for stretch in beyond)
        element = Element.stiffener(strip[1] - strip[0], span)
        pressure = self._pressure(panel, strip, girth, element)
        return _Area(panel.name, strip, girth, pressure, element, beyond)

    def _patches(self, area: _Area) -> Iterator[Patch]:
        """Yield each part of an area with its whole pressure: the element's, for its own place.

        The mirror image is loaded by symmetry.
        """
        yield Patch(area.panel, area.x, area.girth, KPA * area.pressure)
        for stretch in area.beyond:
            if stretch.length > 0 and not stretch.mirrored:
                panel = self._layout.section.panel(stretch.panel)
                girth = (min(stretch.near, stretch.far), max(stretch.near, stretch.far))
                pressure = self._pressure(panel, area.x, girth, area.element)
                yield Patch(panel.name, area.x, girth, KPA * pressure)

    @cached_property
    def _raised_patches(self) -> list[tuple[str, list[Patch]]]:
        """The name and the patches of each element."""
        return [
            (name, [patch for area in areas for patch in self._patches(area)])
            for name, areas in self._raised
        ]

    def raised_loads(self, base: DesignLoad, *, rival: bool = False) -> list[DesignLoad]:
        """Return the cases that each raise one element of the panels that this case presses.

        The parts of one bay on two panels give the same patches, and so one case.
        """
        loads: dict[frozenset[tuple[str | float, ...]], DesignLoad] = {}
        even = defaultdict(float, base.pressures)
        for name, every in self._raised_patches:
            if not any(patch.panel in base.pressures for patch in every):
                continue
            patches = [p for p in every if p.pressure > even[p.panel] * (1 + _LEAST_RISE)]
            key = frozenset(_rounded(patch) for patch in patches)
            if patches and key not in loads:
                title = f"{name} at {patches[0].pressure / KPA:.1f} kPa"
                title += f", {base.name}" if rival else ""
                added = (replace(p, pressure=p.pressure - even[p.panel]) for p in patches)
                loads[key] = replace(
                    base, name=title, patches=tuple(added), base=base.name, rival=rival
                )
        return list(loads.values())


def _rounded(patch: Patch) -> tuple[str | float, ...]:
    numbers = (*patch.x, *patch.girth, patch.pressure)
    return (patch.panel, *(round(number, _SAME_DECIMALS) for number in numbers))
