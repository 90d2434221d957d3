"""Places that a case gives along a whole hull, as they lie in its compartments.

There x runs along the hull, and a girth is measured in the section at its x. A module's places are
its own already, and stay as they are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array


class Share(NamedTuple):
    """The part of a stretch that lies in one compartment.

    Attributes:
        number: the compartment's, from 0 aft.
        x: from the compartment's aft end, which is at `start`.
    """

    number: int
    layout: Layout
    start: float
    x: Extent
    is_in_hull: bool

    @property
    def length(self) -> float:
        return self.x[1] - self.x[0]

    @property
    def run(self) -> float:
        """That of its middle."""
        return sum(self.x) / 2 / self.layout.length

    def panel(self, name: str) -> Panel | None:
        """Return the compartment's panel of this name, if any of that lies here."""
        for panel in self.layout.section.panels:
            if panel.name == name:
                is_missed = self.on(panel).length < min(self.length, SMALLEST)
                return None if panel.is_partial and is_missed else panel
        return None

    def on(self, panel: Panel) -> "Share":
        """Return the part of it that a panel has, where that ends inside the compartment."""
        if not panel.is_partial:
            return self
        aft, forward = panel.stretch(self.layout.length)
        return self._replace(x=(max(self.x[0], aft), min(self.x[1], forward)))

    def measured(self, panel: Panel, girths: ArrayLike) -> Array:
        """Return girths of the panel's own as a case would give them here."""
        return panel.between(self.run, 0.0, girths) if self.is_in_hull else np.asarray(girths)

    def width(self, panel: Panel) -> float:
        return float(self.measured(panel, panel.width))

    def girths(self, panel: Panel, given: Extent) -> Extent:
        """Return the panel's own girths for two that a case gives here, up to its edges."""
        if not self.is_in_hull:
            return given
        low, high = np.interp(given, self.measured(panel, panel.girths), panel.girths)
        return float(low), float(high)


def ends_of(layout: Layout) -> Extent:
    """Return the x of the two ends, as a case gives places between them."""
    if not layout.parts:
        return 0.0, layout.length
    return layout.compartments[0].x[0], layout.compartments[-1].x[1]


def share_at(layout: Layout, x: float) -> Share:
    """Return one place in the compartment that holds it, or else in the nearest."""
    if not layout.parts:
        return Share(0, layout, 0.0, (x, x), is_in_hull=False)
    number = sum(each.x[0] <= x for each in layout.compartments[1:])
    start = layout.compartments[number].x[0]
    return Share(number, layout.parts[number], start, (x - start, x - start), is_in_hull=True)


def shares_of(layout: Layout, x: Extent) -> list[Share]:
    """Return the part of a stretch that lies in each compartment, from aft."""
    if not layout.parts:
        return [Share(0, layout, 0.0, x, is_in_hull=False)]
    shares = []
    for number, part in enumerate(layout.parts):
        start = part.compartment.x[0]
        aft = max(x[0] - start, 0.0)
        forward = min(x[1] - start, part.length)
        if forward - aft >= SMALLEST:
            shares.append(Share(number, part, start, (aft, forward), is_in_hull=True))
    return shares


def shares_on(layout: Layout, name: str, x: Extent) -> list[tuple[Share, Panel]]:
    """Return the part of a stretch that lies on a panel in each compartment, with that panel."""
    return [(each.on(own), own) for each in shares_of(layout, x) if (own := each.panel(name))]


def panel_names(layout: Layout) -> list[str]:
    return list(dict.fromkeys(p.name for part in layout.modules for p in part.section.panels))
