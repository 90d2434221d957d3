"""A module as the rule sees it: where each element lies, and which edges of a panel hold it up."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.basis import Stretch
from hullproof.cases.hull.compartment import Zone
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Edge, Section
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import Influence
from hullproof.optim.rules.iso12215.pressures import LEAST_AREA_FACTOR, Element, Pressures

HARD_CHINE = 150.0  # degrees: a sharper corner is a support
FLAT = 0.03  # of the width: a lower crown gives no relief


@dataclass(frozen=True)
class Hull:
    """The section in the water. The draught is measured from the section's lowest point, unless a height is given."""

    pressures: Pressures
    section: Section
    zone: Zone
    waterline_height: float | None = None

    @cached_property
    def waterline(self) -> float:
        keel = min(z for cut in self.section.cuts for panel in cut.panels for _, z in panel.points)
        return (
            keel + 1000 * self.pressures.vessel.draught_m
            if self.waterline_height is None
            else self.waterline_height
        )

    @cached_property
    def deck_edges(self) -> list[float]:
        """On each of the section's cuts."""
        sides = (
            [z for p in cut.panels if p.role == "side" for _, z in p.points]
            for cut in self.section.cuts
        )
        return [max(heights, default=self.waterline) for heights in sides]

    def from_aft(self, x: Array) -> Array:
        """As a share of the waterline. Where that is not to count, it is the worst place."""
        if self.zone.place is None or self.pressures.options.position_factor == "one":
            return np.ones_like(x)
        return self.zone.shares(x, 1000 * self.pressures.vessel.length_waterline_m, default=1.0)

    def immersion(self, panel: Panel, run: Array, girth: Array) -> tuple[Array, Array]:
        """For girth ranges (elements, 2): the share below the waterline, and kZ at the middle of the rest."""
        parts = np.clip(panel.girths, girth[:, :1], girth[:, 1:])
        heights = panel.place(run[:, None], parts)[..., 1] - self.waterline
        low, high = (
            np.minimum(heights[:, 1:], heights[:, :-1]),
            np.maximum(heights[:, 1:], heights[:, :-1]),
        )
        lengths = panel.between(run[:, None], parts[:, :-1], parts[:, 1:])
        dry = lengths * np.where(
            high > low, np.clip(high / np.where(high > low, high - low, 1), 0, 1), high > 0
        )
        middle = (dry * (np.maximum(low, 0) + high) / 2).sum(axis=1) / np.maximum(
            dry.sum(axis=1), 1e-9
        )
        edge = np.interp(run, np.linspace(0, 1, len(self.deck_edges)), self.deck_edges)
        return 1 - dry.sum(axis=1) / lengths.sum(axis=1), np.clip(
            1 - middle / np.maximum(edge - self.waterline, 1e-9), 0, 1
        )

    def place(self, panel: Panel, x: Array, girth: Array) -> "Place":
        """Elements that cover these ranges, each (elements, 2)."""
        wet, height = self.immersion(panel, x.mean(axis=1) / self.zone.length, girth)
        wet, from_aft = (
            np.ones_like(wet) if panel.role == "bottom" else wet,
            self.from_aft(x.mean(axis=1)),
        )
        return Place(
            self.pressures, panel.role, from_aft, self.pressures.along(from_aft), height, wet
        )


@dataclass(frozen=True)
class Place:
    """All that the pressure on some elements depends on, but for their size."""

    pressures: Pressures
    role: str
    from_aft: Array
    along: Array
    height: Array
    wet: Array

    @cached_property
    def least_sandwich_factor(self) -> Array:
        """The least kAR of a sandwich. In category A it rises forward, but not on the dry side of a motor craft."""
        wet, ocean = self.wet > 1e-9, self.pressures.options.category == "A"
        hull = np.where(
            ocean & (wet | self.pressures.sail),
            np.interp(self.from_aft, [0.4, 0.6], [0.4, 0.5]),
            0.4,
        )
        return np.where(wet | (self.role != "deck"), hull, LEAST_AREA_FACTOR)

    def pressure(self, element: Element) -> Array:
        if self.role == "deck":
            deck = self.pressures.deck(element, self.along)
            return (
                deck + self.wet * (self.pressures.bottom(element, self.along) - deck)
                if self.wet.any()
                else deck
            )
        if self.role == "bottom":
            return self.pressures.bottom(element, self.along)
        return self.pressures.hull(element, self.along, self.height, self.wet)


def curvature_factor(crown: ArrayLike) -> Array:
    """kC of a plate or kCS of a stiffener, from its crown as a share of its short side or its span."""
    share = np.asarray(crown, dtype=float)
    return np.where(share <= FLAT, 1.0, np.clip(1.1 - 3.33 * share, 0.5, 1.0))


def flat_stretch(panel: Panel, run: Array, low: Array, high: Array) -> Array:
    """The longest part of each range of girth that has no crown to speak of: a straight, or an S about its middle."""
    cuts = np.linspace(low, high, 25, axis=-1)
    start, end = (cuts[..., index] for index in np.triu_indices(cuts.shape[-1], 1))
    widths = panel.between(run[..., None], start, end)
    return (widths * (panel.crown(run[..., None], start, end) <= FLAT * widths)).max(axis=-1)


def is_corner(section: Section, edge: Edge) -> bool:
    """Whether the shell's shape holds this edge all along. A free edge counts: the rule assumes a deck or a gunwale."""
    joint = section.joint(edge)
    return (
        joint is None or (max(section.angles(edge)) if section.lofted else joint[1]) <= HARD_CHINE
    )


def beyond(layout: Layout, edge: Edge) -> Iterator[Edge]:
    """The near edge of each panel, or mirror image, that follows before a corner or a girder holds the shell."""
    for _ in range(2 * len(layout.section.panels)):
        joint = layout.section.joint(edge)
        if joint is None or is_corner(layout.section, edge) or layout.girder_at(edge.point):
            return
        yield joint[0]
        edge = joint[0].opposite


def run_on(layout: Layout, edge: Edge, *, to_longitudinal: bool) -> tuple[Stretch, ...]:
    """The shell past an edge, up to a corner or a girder, or to the first longitudinal if asked."""
    stretches, mirrored = [], False
    for near in beyond(layout, edge):
        mirrored ^= near == edge
        lines = (
            [at for at, _ in layout.lines(near.panel.name, "longitudinals")]
            if to_longitudinal
            else []
        )
        far = min(lines, key=lambda at: abs(at - near.girth), default=near.opposite.girth)
        stretches.append(Stretch(near.panel.name, near.girth, far, mirrored))
        if lines:
            break
        edge = near.opposite
    return tuple(stretches)


def overhang(layout: Layout, edge: Edge, *, to_longitudinal: bool) -> float:
    return sum(stretch.length for stretch in run_on(layout, edge, to_longitudinal=to_longitudinal))


def linked_panels(layout: Layout, panel: Panel) -> list[Influence]:
    """Panels whose longitudinals matter to this one. No size does, so the influence has no columns."""
    names = {
        near.panel.name for last in (False, True) for near in beyond(layout, Edge(panel, last))
    }
    return [Influence(plating_id(name), ()) for name in sorted(names - {panel.name})]
