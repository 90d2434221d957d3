"""What the rule makes of a section's shape: its hull and its houses, its storeys and its bottom.

Lengths are in mm. No size of a member counts here.
"""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from math import radians, sin

import numpy as np
import shapely

from hullproof.cases.hull.panel import Panel, Point
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.cases.hull.topology import topology_of
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.steel.admission import BOTTOM, HOUSE_WALLS, is_exposed

HULL_SHELL = (*BOTTOM, "side")

_FLAT = sin(radians(25))  # the steepest slope that the rule calls flat


def heights_of(panels: Iterable[Panel]) -> list[float]:
    return [z for panel in panels for _, z in panel.points]


def are_flat(y: Array, z: Array) -> Mask:
    """Return which lines slope by less than 25°. Both arrays are (lines, 2): from and to."""
    across = np.ptp(y, axis=-1)
    up = np.ptp(z, axis=-1)
    return up < _FLAT * np.hypot(across, up)


def are_flat_at(panel: Panel, girths: Array) -> Mask:
    return np.abs(panel.inward(girths)[..., 0]) < _FLAT


def joined_to(seeds: Iterable[Panel], others: Iterable[Panel]) -> list[Panel]:
    """Return the seeds, and those of the others that a chain of shared points joins to them."""
    joined = list(seeds)
    rest = [panel for panel in others if panel not in joined]
    for panel in joined:
        met = [other for other in rest if not set(other.point_names).isdisjoint(panel.point_names)]
        joined += met
        rest = [other for other in rest if other not in met]
    return joined


class RuleOutline:
    """One prismatic section. Each answer is kept once it has been asked for."""

    def __init__(self, section: Section) -> None:
        self.section = section

    def with_role(self, *roles: str) -> list[Panel]:
        return [panel for panel in self.section.panels if panel.role in roles]

    @cached_property
    def shell(self) -> list[Panel]:
        return [panel for panel in self.with_role(*HULL_SHELL) if not panel.on_centreline]

    @cached_property
    def top(self) -> float:
        """The height of the highest deck that the shell reaches, at its crown."""
        return max(heights_of(joined_to(self.shell, self.with_role("deck"))), default=0.0)

    @cached_property
    def hull(self) -> Section:
        """The section without its superstructures and houses."""
        panels = (panel for panel in self.section.panels if panel.role not in HOUSE_WALLS)
        below = tuple(panel for panel in panels if max(heights_of([panel])) < self.top + SMALLEST)
        return self.section if len(below) in (0, len(self.section.panels)) else Section(below)

    @cached_property
    def strength_decks(self) -> list[Panel]:
        hull = self.hull
        return [panel for panel in hull.panels if panel.role == "deck" and is_exposed(hull, panel)]

    @cached_property
    def keel(self) -> Point:
        """The top of the keel: the bottom's highest point of those nearest to the centre plane."""
        bottom = [panel for panel in self.shell if panel.role in BOTTOM]
        if not bottom:
            return 0.0, min(heights_of(self.shell), default=0.0)
        points = (point for panel in bottom for point in panel.points)
        return min(points, key=lambda point: (round(point[0]), -point[1]))

    @cached_property
    def half_breadth(self) -> float:
        return max((y for panel in self.shell for y, _ in panel.points), default=0.0)

    def half_breadth_at(self, rise: float) -> float:
        """Return that of the shell up to this far above its lowest point."""
        level = min(heights_of(self.shell), default=0.0) + rise
        lines = shapely.union_all([shapely.LineString(panel.points) for panel in self.shell])
        below = lines.intersection(shapely.box(0, level - 2 * rise, self.half_breadth + 1, level))
        return 0.0 if below.is_empty else below.bounds[2]

    def inner_bottom_at(self, y: Array) -> Array:
        """Return its height at each y, or -inf where there is none."""
        found = np.full(np.shape(y), -np.inf)
        for panel in self.with_role("inner-bottom"):
            places, heights = np.transpose(sorted(panel.points))
            is_covered = (y > places[0] - SMALLEST) & (y < places[-1] + SMALLEST)
            found = np.maximum(found, np.where(is_covered, np.interp(y, places, heights), -np.inf))
        return found

    def are_in_double_bottom(self, y: Array, z: Array) -> Mask:
        return z < self.inner_bottom_at(y) + SMALLEST

    def is_in_double_bottom(self, points: Iterable[Point]) -> bool:
        """Return whether all these points lie on or under the inner bottom."""
        return bool(self.are_in_double_bottom(*np.transpose(list(points))).all())

    @cached_property
    def on_the_shell(self) -> set[str]:
        """The names of its points."""
        return {name for panel in self.shell for name in panel.point_names}

    def flats_at_side(self, role: str) -> list[tuple[float, Panel]]:
        """Return each deck or inner bottom that holds the shell, with its height there."""
        anchored = topology_of(self.section).anchored
        return [
            (self.section.points[name][1], panel)
            for panel in self.with_role(role)
            for name in self.on_the_shell.intersection(panel.point_names)
            if (panel.name, 0) in anchored
        ]


outline_of = lru_cache(maxsize=256)(RuleOutline)
