"""How the shell lies in the water, and so which pressure each plate and stiffener takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.cases.case import Case
from hullproof.cases.hull.compartment import Zone
from hullproof.cases.hull.panel import SOLE, Panel
from hullproof.cases.hull.section import Section
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.iso12215.inputs import (
    HULL_ROLES,
    SHELL_ROLES,
    SUPERSTRUCTURE_ROLES,
    IsoVessel,
)
from hullproof.optim.rules.iso12215.pressures import LEAST_AREA_FACTOR, Element, Pressures

_NEGLIGIBLE = 1e-9  # as a share, or in mm
_BOW = 1.0  # as a share of the waterline from aft; no place has more pressure
_LOW_TOP = 800.0  # mm above the deck, up to which a top takes the greater pressure


class Shelter(NamedTuple):
    """kSUP of a superstructure or a sole, and whether people may walk on it."""

    factor: float
    walked_on: bool


FRONT = Shelter(1.0, walked_on=True)
_WALKED_SIDE = Shelter(0.67, walked_on=True)
STEEP_SIDE = Shelter(0.5, walked_on=False)
_TOP = Shelter(0.5, walked_on=True)
_UPPER_TIER = Shelter(0.35, walked_on=True)  # and whatever the weather does not reach


@dataclass(frozen=True)
class Exposure:
    """All that the pressure on some elements of one panel depends on, but for their size.

    Attributes:
        from_aft: (elements,) where each lies, as a share of the waterline.
        length_factor: (elements,) kL.
        height_factor: (elements,) kZ at the middle of the part above the waterline.
        wet_share: (elements,) the share of its area that takes the bottom's pressure.
        shelter: of a superstructure or a sole.
        stowed: the least pressure in kPa, which is that of the weights that lie on it at sea.
    """

    pressures: Pressures
    role: str
    from_aft: Array
    length_factor: Array
    height_factor: Array
    wet_share: Array
    shelter: Shelter | None = None
    stowed: float = 0.0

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
        return np.where(
            self.is_wet | (self.role in (*HULL_ROLES, "bulwark")), of_hull, LEAST_AREA_FACTOR
        )

    def pressure(self, element: Element) -> Array:
        """Return the design pressure in kPa on elements of these sizes, shaped (..., elements)."""
        by_the_rule = self._by_the_rule(element)
        return np.maximum(by_the_rule, self.stowed) if self.stowed else by_the_rule

    def _by_the_rule(self, element: Element) -> Array:
        """Return the pressure of the sea and the weather."""
        pressures = self.pressures
        if self.shelter:
            factor = np.full_like(self.length_factor, self.shelter.factor)
            return pressures.superstructure(element, factor, walked_on=self.shelter.walked_on)
        if self.role == "bottom":
            return pressures.bottom(element, self.length_factor)
        if self.role == "bulwark":
            return np.full_like(element.area * self.length_factor, pressures.least_side)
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
        section: all but the inner panels, each with the role that its place gives it.
        waterline: its height z.
        stowed: by panel, the pressure at sea of a whole hull's weights that lie on it, in kPa.
    """

    pressures: Pressures
    section: Section
    zone: Zone
    waterline: float
    stowed: Mapping[str, float] = field(default_factory=dict, hash=False)

    @property
    def length(self) -> float:
        """That of the waterline, in mm."""
        return 1000 * self.pressures.vessel.length_waterline_m

    @cached_property
    def deck_edges(self) -> tuple[list[float], list[float]]:
        """Runs along the zone, and the height z of the top of the side at each."""
        runs = sorted({*self.section.panels[0].runs, *self.section.cut_runs})
        cuts = map(self.section.cut, runs)
        return runs, [max(side_heights(cut), default=self.waterline) for cut in cuts]

    def in_foremost(self, span: float) -> "Immersion":
        """Return it with its middle where that of its foremost span is, as kL rises forward."""
        if self.zone.place is None:
            return self
        middle = np.array(self.zone.x[1] - span / 2)
        place = float(self.zone.shares(middle, self.length, default=_BOW))
        return replace(self, zone=replace(self.zone, place=place))

    def exposure(self, panel: Panel, x: Array, girth: Array) -> Exposure:
        """Return the exposure of elements that cover these ranges, each shaped (elements, 2).

        A panel whose role is "bottom" counts as wet, even above the waterline. The sea's head
        reaches no cockpit, sole or superstructure.
        """
        middle = x.mean(axis=1)
        wet_share, height_factor = self._wetting(panel, middle / self.zone.length, girth)
        if panel.role == "bottom":
            wet_share = np.ones_like(wet_share)
        elif panel.role not in SHELL_ROLES:
            wet_share = np.zeros_like(wet_share)
        from_aft = self._from_aft(middle)
        length_factor = self.pressures.length_factor(from_aft)
        role = panel.role
        if role == "bulwark" and not self._relieves_bulwarks:
            role = "side"
        shelter = self._shelter(panel)
        return Exposure(
            self.pressures,
            role,
            from_aft,
            length_factor,
            height_factor,
            wet_share,
            shelter,
            self.stowed.get(panel.name, 0.0),
        )

    @property
    def _relieves_bulwarks(self) -> bool:
        """Whether this is a decked motor craft."""
        is_decked = any(panel.role == "deck" for panel in self.section.panels)
        return is_decked and not self.pressures.sail

    def _shelter(self, panel: Panel) -> Shelter | None:
        """Return how a sole or a panel of a superstructure is sheltered, by its worst facet.

        A facet that is steeper than 45° is a side, on which people walk only as a sailing boat
        heels. Any other is a top.
        """
        if panel.role == SOLE:
            return _UPPER_TIER
        if panel.role == "superstructure-front":
            return FRONT
        if panel.role not in SUPERSTRUCTURE_ROLES:
            return None
        across, up = np.abs(np.diff(panel.points, axis=0)).T
        if (up > across).any() and self.pressures.sail:
            return _WALKED_SIDE
        if (up > across).all():
            return STEEP_SIDE
        shell = (each for each in self.section.panels if each.role in SHELL_ROLES)
        deck = max((z for each in shell for _, z in each.points), default=np.inf)
        lowest = min(z for line in panel.lines for _, z in line.points)
        return _TOP if (up > across).any() or lowest <= deck + _LOW_TOP else _UPPER_TIER

    def _from_aft(self, x: Array) -> Array:
        """Return each x as a share of the waterline, or the worst place if none is to count."""
        if self.zone.place is None or self.pressures.options.position_factor == "one":
            return np.full_like(x, _BOW)
        return self.zone.shares(x, self.length, default=_BOW)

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

        deck_edge = np.interp(run, *self.deck_edges)
        freeboard = np.maximum(deck_edge - self.waterline, _NEGLIGIBLE)
        return 1 - dry_width / np.maximum(widths.sum(axis=1), _NEGLIGIBLE), np.clip(
            1 - dry_height / freeboard, 0, 1
        )


def zone_of(case: Case, vessel: IsoVessel) -> Zone:
    """Return a case's one zone. In a hull its place is counted from the waterline's aft end."""
    compartment = case.layout.compartment
    if case.whole is None:
        return compartment.zone
    from_aft = sum(compartment.x) / 2 - case.flotation.waterline_ends[0]
    return replace(compartment.zone, place=from_aft / (1000 * vessel.length_waterline_m))


def side_heights(section: Section) -> list[float]:
    """Return the height z of each point of the side panels."""
    return [z for panel in section.panels if panel.role == "side" for _, z in panel.points]
