"""The loads in plating that serves as a beam between bulkheads or rings: at a corner, or as a web.

Such a *natural stiffener* carries the pressure up to halfway to the next support on each side, as a
clamped span. Nothing here depends on a scantling.

At a corner the load is resolved into the planes of the two legs. Their stresses follow from the
theory of folded plates, with the plating beyond each leg as its flange. All of that section is
taken to be as thick as the leg in question, so that no panel's check reads another's plating.
A web takes the whole load, with no flange.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from hullproof.cases.basis import Stretch
from hullproof.cases.hull.folds import Fold, Leg, leg_from
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import MIRROR
from hullproof.cases.hull.section import Edge
from hullproof.cases.hull.topology import Topology
from hullproof.cases.loads import KPA
from hullproof.fem.arrays import Array
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.pressures import Element
from hullproof.optim.rules.iso12215.supports import run_on

_DEEPEST = 0.5  # of the span: no more of a plate's width bends as a beam
_FLANGE_SHARE = 0.25  # of its width, that a plate gives when it is pulled along one edge
_WIDEST_FLANGE = 0.1  # of the span, for shear lag

Head = Literal["free", "held"]


@dataclass(frozen=True)
class PlateBeam:
    """A panel that is bent in its own plane, as a bare plate of this `depth` in mm.

    Attributes:
        moment, force: in N mm and in N.
        pressure: the greatest behind them, in kPa.
        head: how its far edge is held, if its slenderness limits the depth that counts.
    """

    panel: str
    depth: float
    moment: float
    force: float
    pressure: float
    head: Head | None = None


class LineLoad(NamedTuple):
    """The load on a support from each side, (2, 2) as y and z in N/mm; and its pressure in kPa."""

    sides: Array
    pressure: float

    @property
    def cases(self) -> Array:
        """(3, 2) both sides together, and then each alone."""
        return np.array([self.sides.sum(axis=0), *self.sides])


def _to_next_support(surface: Layout, edge: Edge) -> tuple[Stretch, ...]:
    """Return the plating from an edge, over its own panel, up to the next support."""
    own = Stretch(edge.panel.name, edge.girth, edge.opposite.girth, False)
    return own, *run_on(surface, edge.opposite, to_longitudinal=False)


def line_load(hull: Immersion, surface: Layout, point: str, span: float) -> LineLoad:
    """Return the load on a support at a joint of a surface. On the centreline it has two sides."""
    edges = surface.section.edges_at(point)[:2]
    sides = [_to_next_support(surface, edge) for edge in edges]
    reaches = [sum(stretch.length for stretch in side) / 2 for side in sides]
    element = Element.stiffener(2 * np.mean(reaches), span)
    loads = np.zeros((2, 2))
    greatest = 0.0
    for load, stretches, left in zip(loads, sides, reaches, strict=False):
        for stretch in stretches:
            share = min(left / stretch.length, 1.0)
            left -= stretch.length
            if share <= 0:
                break
            panel = surface.section.panel(stretch.panel)
            girth = sorted([stretch.near, stretch.near + share * (stretch.far - stretch.near)])
            exposure = hull.exposure(panel, np.array([[0.0, surface.length]]), np.array([girth]))
            pressure = float(exposure.pressure(element)[0])
            inward = np.diff(panel.position(girth), axis=0)[0, ::-1] * MIRROR * panel.widening
            load += KPA * pressure * (inward * MIRROR if stretch.mirrored else inward)
            greatest = max(greatest, pressure)
    if len(edges) == 1:
        loads[1] = loads[0] * MIRROR
    return LineLoad(loads, greatest)


def loads_in_legs(fold: Fold, load: LineLoad) -> Array:
    """Return (cases, 2) the load in the plane of each leg, away from the fold, in N/mm."""
    directions = np.array([leg.direction for leg in fold.legs])
    return np.linalg.solve(directions.T, load.cases.T).T


def _flange(topology: Topology, leg: Leg, span: float) -> float:
    """Return the width of plating that works with a leg at its far edge."""
    if leg.after is None:
        return 0.0
    return min(_FLANGE_SHARE * leg_from(topology, leg.after).width, _WIDEST_FLANGE * span)


def corner_beams(
    topology: Topology, fold: Fold, in_legs: Array, span: float, pressure: float
) -> Iterator[PlateBeam]:
    """Yield each panel of a fold as the bare plate that has its greatest stress.

    `in_legs` is as `loads_in_legs` returns it.
    """
    a, b = (min(leg.width, _DEEPEST * span) for leg in fold.legs)
    flange_a, flange_b = (_flange(topology, leg, span) for leg in fold.legs)
    # The stress is linear across each leg, between three lines: a far edge, the fold, a far edge.
    widths = np.array(
        [[a / 3 + flange_a, a / 6, 0], [a / 6, (a + b) / 3, b / 6], [0, b / 6, b / 3 + flange_b]]
    )
    couple_a, couple_b = (in_legs * span**2 / 12 / [a, b]).T
    flows = np.abs(np.linalg.solve(widths, [-couple_a, couple_a + couple_b, -couple_b]))
    peaks = (flows[:2].max(), flows[1:].max())
    forces = np.abs(in_legs).max(axis=0) * span / 2
    for leg, depth, flow, force in zip(fold.legs, (a, b), peaks, forces, strict=True):
        for panel in leg.panels:
            yield PlateBeam(panel, depth, float(flow * depth**2 / 6), float(force), pressure)


def web_beam(
    web: Leg, depth: float, head: Head | None, load: LineLoad, normal: Array, span: float
) -> PlateBeam:
    """Return a web of this depth, under a load on plating with this normal.

    One that leans takes more than the load itself.
    """
    in_plane = float(np.abs(load.cases @ normal).max() / abs(web.direction @ normal))
    return PlateBeam(
        panel=web.arms[0].panel.name,
        depth=min(depth, _DEEPEST * span),
        moment=in_plane * span**2 / 12,
        force=in_plane * span / 2,
        pressure=load.pressure,
        head=head,
    )
