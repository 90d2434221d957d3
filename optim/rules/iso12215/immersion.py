"""How the shell lies in the water, and so which pressure each plate and stiffener takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullproof.cases.hull.compartment import Zone
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Section
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.iso12215.pressures import LEAST_AREA_FACTOR, Element, Pressures

_NEGLIGIBLE = 1e-9  # as a share, or in mm
_BOW = 1.0  # as a share of the waterline from aft; no place has more pressure


@dataclass(frozen=True)
class Exposure:
    """All that the pressure on some elements of one panel depends on, but for their size.

    Attributes:
        from_aft: (elements,) where each lies, as a share of the waterline.
        length_factor: (elements,) kL.
        height_factor: (elements,) kZ at the middle of the part above the waterline.
        wet_share: (elements,) the share of its area that takes the bottom's pressure.
    """

    pressures: Pressures
    role: str
    from_aft: Array
    length_factor: Array
    height_factor: Array
    wet_share: Array

    @property
    def is_wet(self) -> Mask:
        """(elements,) whether any part of each counts as bottom."""
        return self.wet_share > _NEGLIGIBLE

    @cached_property
    def least_sandwich_factor(self) -> Array:
        """(elements,) the least kAR of a sandwich.

        In category A it rises forward, but not on the dry side of a motor boat.
        """
        rises = (self.pressures.options.category == "A") & (self.is_wet | self.pressures.sail)
        of_hull = np.where(rises, np.interp(self.from_aft, [0.4, 0.6], [0.4, 0.5]), 0.4)
        return np.where(self.is_wet | (self.role != "deck"), of_hull, LEAST_AREA_FACTOR)

    def pressure(self, element: Element) -> Array:
        """Return the design pressure in kPa on elements of these sizes, shaped (..., elements)."""
        pressures = self.pressures
        if self.role == "bottom":
            return pressures.bottom(element, self.length_factor)
        if self.role == "side":
            return pressures.partly_wet_side(
                element, self.length_factor, self.height_factor, self.wet_share
            )
        deck = pressures.deck(element, self.length_factor)
        if not self.wet_share.any():
            return deck
        return deck + self.wet_share * (pressures.bottom(element, self.length_factor) - deck)


@dataclass(frozen=True)
class Immersion:
    """One zone of the shell in the water.

    Attributes:
        section: the shell alone, with no inner panels.
        written_waterline: its height z, if the case gives it.
    """

    pressures: Pressures
    section: Section
    zone: Zone
    written_waterline: float | None = None

    @cached_property
    def waterline(self) -> float:
        """Its height z. Unless it is written, it lies one draught above the lowest point."""
        if self.written_waterline is not None:
            return self.written_waterline
        panels = (panel for cut in self.section.cuts for panel in cut.panels)
        keel = min(z for panel in panels for _, z in panel.points)
        return keel + 1000 * self.pressures.vessel.draught_m

    @cached_property
    def deck_edges(self) -> list[float]:
        """The height z of the top of the side, on each of the section's cuts."""
        return [max(side_heights(cut), default=self.waterline) for cut in self.section.cuts]

    def exposure(self, panel: Panel, x: Array, girth: Array) -> Exposure:
        """Return the exposure of elements that cover these ranges, each shaped (elements, 2).

        A panel whose role is "bottom" counts as wet, even above the waterline.
        """
        middle = x.mean(axis=1)
        wet_share, height_factor = self._wetting(panel, middle / self.zone.length, girth)
        if panel.role == "bottom":
            wet_share = np.ones_like(wet_share)
        from_aft = self._from_aft(middle)
        length_factor = self.pressures.length_factor(from_aft)
        return Exposure(
            self.pressures, panel.role, from_aft, length_factor, height_factor, wet_share
        )

    def _from_aft(self, x: Array) -> Array:
        """Return each x as a share of the waterline, or the worst place if none is to count."""
        if self.zone.place is None or self.pressures.options.position_factor == "one":
            return np.full_like(x, _BOW)
        return self.zone.shares(x, 1000 * self.pressures.vessel.length_waterline_m, default=_BOW)

    def _wetting(self, panel: Panel, run: Array, girth: Array) -> tuple[Array, Array]:
        """Return the share of each range of girth below the waterline, and kZ of the rest."""
        # Each range is cut into the panel's facets, which are straight: (elements, facets).
        corners = np.clip(panel.girths, girth[:, :1], girth[:, 1:])
        heights = panel.place(run[:, None], corners)[..., 1] - self.waterline
        low = np.minimum(heights[:, 1:], heights[:, :-1])
        high = np.maximum(heights[:, 1:], heights[:, :-1])
        widths = panel.between(run[:, None], corners[:, :-1], corners[:, 1:])

        slopes = high > low
        share_of_slope = np.clip(high / np.where(slopes, high - low, 1), 0, 1)
        dry_widths = widths * np.where(slopes, share_of_slope, high > 0)
        dry_width = dry_widths.sum(axis=1)
        dry_moment = (dry_widths * (np.maximum(low, 0) + high) / 2).sum(axis=1)
        dry_height = dry_moment / np.maximum(dry_width, _NEGLIGIBLE)

        deck_edge = np.interp(run, np.linspace(0, 1, len(self.deck_edges)), self.deck_edges)
        freeboard = np.maximum(deck_edge - self.waterline, _NEGLIGIBLE)
        return 1 - dry_width / widths.sum(axis=1), np.clip(1 - dry_height / freeboard, 0, 1)


def side_heights(section: Section) -> list[float]:
    """Return the height z of each point of the side panels."""
    return [z for panel in section.panels if panel.role == "side" for _, z in panel.points]
