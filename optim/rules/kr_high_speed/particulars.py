"""One vessel as the rule sees it, and the place of one module or compartment in it."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.case import Case, stowed_kpa, waterline_of
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import SOLE, WET_DECK, Panel
from hullproof.cases.strength.tapers import moment_share, shear_share
from hullproof.cases.tables import validate
from hullproof.fem.arrays import Array
from hullproof.optim.rules.kr_high_speed.hull_loads import WetDeck, hull_load_terms
from hullproof.optim.rules.kr_high_speed.inputs import (
    Curve,
    FastOptions,
    FastVessel,
)
from hullproof.optim.rules.kr_high_speed.motions import RESTRICTIONS, Motions, given, motion_terms
from hullproof.optim.rules.landing import G
from hullproof.optim.rules.stating import Term, Worksheet

USUAL_WET_DECK = 0.8  # of the length
ACCOMMODATION = 0.35  # t/m²
WEATHER_CARGO = 1.0  # t/m²

_BOW = 1.0  # as a share of the length from aft; no place has more pressure


def factor_at(factor: float | Curve, places: ArrayLike) -> Array:
    """Return a factor of [rules] at these shares of the length from aft."""
    pairs = factor if isinstance(factor, tuple) else ((0.0, factor),)
    return np.asarray(np.interp(np.asarray(places, dtype=float), *np.transpose(pairs)))


class Particulars:
    """All that the rule takes from a case but its scantlings.

    Attributes:
        waterline, base: their heights z, in mm.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.vessel = validate(FastVessel, case.file.vessel, "vessel")
        self.options = validate(FastOptions, case.file.rules, "rules")
        self.motions = Motions(self.vessel, self.options)
        self.restriction = RESTRICTIONS[self.options.service]
        self.compartment = case.layout.compartment
        self.length = self.vessel.length_waterline_m
        self.waterline = waterline_of(case)
        self.base = self.waterline - 1e3 * self.vessel.draught_m

    def lines_of(self, *roles: str) -> Iterator[Panel]:
        """Yield each line of the panels with these roles, in all of a whole hull."""
        for compartment in (self.case.whole or self.case).layout.compartments:
            for panel in compartment.section.panels:
                yield from panel.lines if panel.role in roles else ()

    def _points_of(self, *roles: str) -> Array:
        """Return (points, 2) y and z on those lines, in m."""
        points = [point for line in self.lines_of(*roles) for point in line.points]
        return np.reshape(points, (-1, 2)) / 1e3

    # The whole vessel.

    @cached_property
    def wet_deck_x(self) -> Array:
        """(stretches, 2) from and to along a whole hull, wherever it has a wet deck, in mm."""
        stretches = []
        for each in (self.case.whole or self.case).layout.compartments:
            own = [p.stretch(each.length) for p in each.section.panels if p.role == WET_DECK]
            if own:
                stretches.append(np.add(each.x[0], [np.min(own), np.max(own)]))
        return np.reshape(stretches, (-1, 2))

    @cached_property
    def wet_deck(self) -> WetDeck | None:
        """None for a monohull. The neutral axis is taken as high as it can be, at the deck."""
        if self.vessel.hull_spacing_m is None:
            return None
        length = float(np.diff(self.wet_deck_x).sum()) / 1e3
        if self.case.whole is None:
            length = self.vessel.wet_deck_length_m or USUAL_WET_DECK * self.length
        y, z = self._points_of(WET_DECK).T
        base = self.base / 1e3
        top = self._points_of(WET_DECK, "deck")[:, 1].max()
        return WetDeck(length, float(2 * y.max()), float(z.min() - base), float(top - base))

    @cached_property
    def slammed_breadth(self) -> float:
        """That between the chines, or at the waterline if that is greater, in m."""
        breadths = [self.vessel.waterline_beam_m]
        for each in (self.case.whole or self.case).layout.compartments:
            for cut in each.section.cuts:
                bottom = [y for p in cut.panels if p.role == "bottom" for y, _ in p.points]
                breadths.append(2 * float(np.ptp(bottom or [0.0])) / 1e3)
        return self.vessel.chine_beam_m or max(breadths)

    @cached_property
    def terms(self) -> tuple[Term, ...]:
        """Those of the whole vessel."""
        vessel = self.vessel
        return (
            *motion_terms(vessel, self.options),
            *hull_load_terms(vessel, self.options, self.slammed_breadth, self.wet_deck),
            given("n", 2 if self.wet_deck else 1, "", "number of hulls"),
            given("d_0", vessel.running_draught_m or vessel.draught_m, "m", "draught at speed"),
            given("d_L", vessel.bow_draught_m or 0.0, "m", "least draught at the bow, at speed"),
        )

    @cached_property
    def _figures(self) -> Worksheet:
        return Worksheet(self.terms)

    def __getitem__(self, symbol: str) -> float:
        return float(self._figures[symbol])

    def sheet(self, *terms: Term) -> Worksheet:
        """Return a sheet of the vessel's terms and these."""
        return Worksheet((*self.terms, *terms))

    # The place along it. Each x is from the compartment's aft end, in mm.

    def from_aft(self, x: Array) -> Array:
        """Return each x as a share of the waterline; or the bow, if the case gives no place."""
        compartment = self.compartment
        if self.case.whole:
            stern, _ = self.case.flotation.waterline_ends
            return (compartment.x[0] + x - stern) / (1e3 * self.length)
        if compartment.x_over_length is None:
            return np.full_like(x, _BOW)
        return compartment.zone.shares(x, 1e3 * self.length, default=_BOW)

    def _stretch(self, x: Extent) -> Extent:
        """Return two x as shares of the hull girder's length. With no place they lie amidships."""
        compartment = self.compartment
        if compartment.hull_x:
            aft, forward = np.interp(x, (0.0, compartment.length), compartment.stretch)
        elif compartment.x_over_length is None:
            return 0.5, 0.5
        else:
            aft, forward = self.from_aft(np.array(x))
        return float(aft), float(forward)

    @cached_property
    def whole_shares(self) -> tuple[float, float]:
        """The greatest shares of the midship moment, and of the greatest shear, that act in it."""
        stretch = self._stretch((0.0, self.compartment.length))
        return moment_share(stretch), shear_share(stretch)

    @cached_property
    def section_shares(self) -> Array:
        """(cuts, 2) the same in each section. Only those of a hull's loft have their own place."""
        section = self.compartment.section
        if not (self.compartment.hull_x and section.lofted):
            return np.tile(self.whole_shares, (len(section.cuts), 1))
        places = (self._stretch((run * self.compartment.length,) * 2) for run in section.cut_runs)
        return np.array([(moment_share(place), shear_share(place)) for place in places])

    # What its decks carry.

    def usual_deck_load(self, role: str) -> float:
        """Return that of a panel which has no `load_kpa`, in t/m²."""
        if role == "deck" and self.options.craft == "cargo":
            return WEATHER_CARGO
        return ACCOMMODATION if role in ("deck", SOLE, "inner-bottom") else 0.0

    def deck_load(self, panel: str) -> float:
        """Return all that is stowed on a panel, in t/m²."""
        table = self.case.file.panels[panel]
        written = self.usual_deck_load(table.role) if table.load_kpa is None else table.load_kpa / G
        return max(written, stowed_kpa(self.case, panel) / G)
