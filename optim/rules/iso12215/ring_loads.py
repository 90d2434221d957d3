"""The loads on ring frames that carry the corners and the girders, and on the plating as one beam.

A ring takes all the pressure up to halfway to the next ring or bulkhead. Other frames bring their
part of it through the corners and the girders, and longitudinals bring theirs all round. So the
ring is judged for both extremes, in each of the ways in which `unbalanced` presses the hull.

Nothing here depends on a scantling. The parts of a ring are taken to be as stiff as beams of one
shape that are sized for their own pressures.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import MIRROR, Panel
from hullproof.cases.hull.section import Section
from hullproof.cases.loads import KPA, DesignLoad
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.natural_beams import PlateBeam
from hullproof.optim.rules.iso12215.pressures import Element
from hullproof.optim.rules.iso12215.ring_statics import (
    is_closed,
    ring_forces,
    shell_flows,
    widths_of,
)
from hullproof.optim.rules.iso12215.unbalanced import partial_seas

_STRIPS = 100  # about so many, in half a ring
_RIGIDITY_POWER = 4 / 3  # among beams of one shape, EI grows as this power of the section modulus


class RingLoad(NamedTuple):
    """The greatest of each force in the part of a ring on one panel, in N and N mm.

    Attributes:
        moment, thrust: (cases,) in each way that the sea presses.
        pressure: on that panel, in kPa.
        span, spacing: of the area that gives that pressure.
    """

    moment: Array
    thrust: Array
    shear: float
    pressure: float
    span: float
    spacing: float


def panels_in_turn(section: Section) -> list[Panel]:
    """Return a surface's panels from the keel on, or none if they do not make one such line."""
    panels = [panel for panel in section.panels if panel.points[0][0] == 0][:1]
    while panels and len(panels) < len(section.panels):
        last = panels[-1].point_names[-1]
        onward = [p for p in section.panels if p.point_names[0] == last and p not in panels]
        if not onward:
            return []
        panels.append(onward[0])
    return panels


@dataclass(frozen=True)
class RingOutline:
    """One cut of the shell on both sides of the hull, in strips, from port to starboard."""

    section: Section

    @cached_property
    def panels(self) -> list[Panel]:
        return panels_in_turn(self.section)

    @cached_property
    def _half(self) -> tuple[Array, list[str], list[int]]:
        """The nodes to starboard, the name of each that has one, and the panel of each strip."""
        widest = sum(panel.width for panel in self.panels) / _STRIPS
        nodes = [np.array(self.panels[0].points[:1], dtype=float)]
        names = [self.panels[0].point_names[0]]
        numbers: list[int] = []
        for number, panel in enumerate(self.panels):
            for index, width in enumerate(np.diff(panel.girths)):
                count = ceil(width / widest)
                start, end = panel.points[index : index + 2]
                nodes.append(np.linspace(start, end, count + 1)[1:])
                names += [""] * (count - 1) + [panel.point_names[index + 1]]
                numbers += [number] * count
        return np.concatenate(nodes), names, numbers

    @cached_property
    def nodes(self) -> Array:
        half, _, _ = self._half
        return np.concatenate([half[:0:-1] * MIRROR, half])

    @cached_property
    def panel_of_strip(self) -> Indices:
        """(strips,) the index of each one's panel among `panels`."""
        _, _, numbers = self._half
        return np.array(numbers[::-1] + numbers)

    def is_at(self, points: frozenset[str]) -> Mask:
        """Return (nodes,) which are at these points, or at a free edge."""
        _, names, _ = self._half
        found = np.array([name in points for name in names])
        found[-1] |= not is_closed(self.nodes)
        return np.concatenate([found[:0:-1], found])

    def pressed(self, pressures: Mapping[str, float], waterline: float) -> Array:
        """Return (cases, strips, 2) the force on each mm of length, from pressures in kPa."""
        partial = (each.load for each in partial_seas(self.section, pressures, waterline))
        is_starboard = (self.nodes[1:, 0] + self.nodes[:-1, 0]) > 0
        cases = []
        for load in (DesignLoad("everywhere", pressures), *partial):
            if load.sea is None:  # still water only relieves
                by_panel = np.array([load.pressures.get(panel.name, 0.0) for panel in self.panels])
                cases.append(by_panel[self.panel_of_strip] * (is_starboard | (not load.one_side)))
        inward = np.diff(self.nodes, axis=0)[:, ::-1] * MIRROR
        return KPA * np.array(cases)[..., None] * inward

    def greatest(self, values: Array) -> Array:
        """Return (panels, cases) the greatest size of (cases, strips, 2) values."""
        greatest = np.zeros((len(self.panels), len(values)))
        np.maximum.at(greatest, self.panel_of_strip, np.abs(values).max(axis=2).T)
        return greatest


def _at_supports(nodes: Array, is_support: Mask, on_strips: Array) -> Array:
    """Return (cases, nodes, 2) each strip's load, shared between the supports on either side."""
    girths = np.concatenate([[0.0], widths_of(nodes).cumsum()])
    middles = (girths[1:] + girths[:-1]) / 2
    supports = np.flatnonzero(is_support)
    period = None
    if is_closed(nodes):
        supports = np.flatnonzero(is_support[:-1])
        period = girths[-1]
    shares = np.zeros((len(nodes), len(middles)))
    for node in supports:
        shares[node] = np.interp(middles, girths[supports], supports == node, period=period)
    return shares @ on_strips


def _pressure(hull: Immersion, panel: Panel, x: Extent, element: Element) -> float:
    """Return the pressure in kPa on an element that covers a panel's whole width."""
    exposure = hull.exposure(panel, np.array([x]), np.array([[0.0, panel.width]]))
    return float(exposure.pressure(element)[0])


def _span(section: Section, role: str) -> float:
    """Return the girth of the panels of a role, with its mirror image if the two meet."""
    panels = [panel for panel in section.panels if panel.role == role]
    halves_meet = any(y == 0 for panel in panels for y, _ in panel.points)
    return sum(panel.width for panel in panels) * (2 if halves_meet else 1)


def loads_on_a_ring(
    hull: Immersion, shell: Layout, outline: RingOutline, x: Extent
) -> dict[str, RingLoad]:
    """Return the loads, by panel, on the ring of this outline that carries a stretch of x."""
    spacing = x[1] - x[0]
    names = [panel.name for panel in outline.panels]
    spans = [_span(outline.section, panel.role) for panel in outline.panels]
    pressures = {
        name: _pressure(hull, shell.section.panel(name), x, Element.stiffener(spacing, span))
        for name, span in zip(names, spans, strict=True)
    }
    spread = spacing * outline.pressed(pressures, hull.waterline)
    supports = shell.section.held | {girder.at for girder in shell.of_kind("girder")}
    gathered = _at_supports(outline.nodes, outline.is_at(supports), spread)
    rigidity = np.array(list(pressures.values())) ** _RIGIDITY_POWER
    forces = ring_forces(
        outline.nodes,
        rigidity[outline.panel_of_strip],
        on_strips=np.concatenate([spread, np.zeros_like(spread)]),
        at_nodes=np.concatenate([np.zeros_like(gathered), gathered]),
    )
    moment, shear, thrust = map(outline.greatest, forces)
    return {
        name: RingLoad(moment[i], thrust[i], shear[i].max(), pressures[name], spans[i], spacing)
        for i, name in enumerate(names)
    }


def section_beams(hull: Immersion, shell: Layout, outline: RingOutline) -> Iterator[PlateBeam]:
    """Yield each panel as the bare plate that has its greatest stresses in the whole section.

    That is a clamped beam from bulkhead to bulkhead, under the base pressures of the analysis.
    """
    length = shell.length
    pressures = {
        panel.name: _pressure(hull, panel, (0.0, length), Element.stiffener(panel.width, length))
        for panel in shell.section.panels
    }
    on_strips = outline.pressed(pressures, hull.waterline)
    at_nodes = np.zeros((len(on_strips), *outline.nodes.shape))
    flows = shell_flows(outline.nodes, on_strips, at_nodes)
    direct, shear = (
        outline.greatest(np.stack([flow[:, :-1], flow[:, 1:]], axis=2))
        for flow in (flows.direct * length**2 / 12, flows.shear * length / 2)
    )
    for index, panel in enumerate(outline.panels):
        depth = panel.width
        moment = float(direct[index].max() * depth**2 / 6)
        force = float(shear[index].max() * depth)
        yield PlateBeam(panel.name, depth, moment, force, max(pressures.values()))
