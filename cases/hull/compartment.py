"""A compartment: a length of hull between two bulkheads. A module is a hull of one compartment."""

from dataclasses import dataclass, field

from hullproof.cases.hull.fittings import Extent, Fittings, Footprint
from hullproof.cases.hull.section import Section
from hullproof.fem.arrays import Array

MODULE = "module"  # the name of a module's one compartment
HULL = "hull"  # the member that a check of a whole hull names


@dataclass(frozen=True)
class Zone:
    """A stretch of a compartment that has one set of rule factors.

    `x` is measured from the compartment's aft end. `place` is where the zone's middle lies, as a
    share of the hull's length from aft. If it is None, the rule set takes the worst place.
    """

    x: Extent
    place: float | None

    @property
    def length(self) -> float:
        return self.x[1] - self.x[0]

    def shares(self, x: Array, hull_length: float, *, default: float) -> Array:
        """Return where each x lies as a share of the hull's length. `default` is for no `place`."""
        place = default if self.place is None else self.place
        return place + (x - (self.x[0] + self.x[1]) / 2) / hull_length


@dataclass(frozen=True)
class Compartment:
    """The shape of one length of hull, and where its parts lie. Its scantlings are the layout's.

    `x` runs along the hull, while every place inside is measured from the compartment's aft end.
    """

    name: str
    x: Extent
    section: Section
    fittings: Fittings = field(default_factory=Fittings)
    x_over_length: float | None = None  # of its middle, as the case file gives it
    footprints: tuple[Footprint, ...] = ()  # a web under one may have a seat
    hull_x: Extent | None = None  # the ends of its whole hull; None in a module
    bounds: tuple[str, str] = ("", "")  # the names of a hull's bulkheads at its ends, if any
    unheld: tuple[tuple[str, float], ...] = ()  # each panel and run that one of those misses

    @property
    def length(self) -> float:
        return self.x[1] - self.x[0]

    @property
    def from_amidships(self) -> float:
        """How far forward of the middle of its hull it comes nearest to that; 0 if it holds it."""
        middle = sum(self.hull_x or self.x) / 2
        return min(max(middle, self.x[0]), self.x[1]) - middle

    @property
    def stretch(self) -> Extent:
        """Its two ends, as shares of its hull's whole length from aft."""
        stern, bow = self.hull_x or self.x
        return (self.x[0] - stern) / (bow - stern), (self.x[1] - stern) / (bow - stern)

    @property
    def zone(self) -> Zone:
        """The whole compartment as one zone."""
        return Zone((0.0, self.length), self.x_over_length)
