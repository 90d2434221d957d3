"""Where the parts lie that are neither plating nor stiffeners on it.

Their scantlings are groups of the layout. In a lofted compartment their points are those at
mid-length, and `on` gives each part in another section.
"""

from dataclasses import dataclass, replace
from math import dist, hypot, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.hull.panel import Panel, Point
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.fem.arrays import Array

Extent = tuple[float, float]  # from and to

OVERFLOW = 2500.0  # mm above the top of a tank, where the file gives no height
BESIDE_A_COAMING = 300.0  # mm of the plating that works with it


def _points_on(section: Section, names: tuple[str, ...]) -> tuple[Point, ...]:
    return tuple(section.points[name] for name in names)


@dataclass(frozen=True)
class Pillar:
    """A row of pillars from a foot to a head. One that `follows_frames` stands at every frame."""

    group: str
    points: tuple[str, str]
    ends: tuple[Point, Point]
    follows_frames: bool

    @property
    def length(self) -> float:
        return dist(*self.ends)

    @property
    def copies(self) -> int:
        """How many the whole hull has at one station."""
        return 1 if all(y == 0 for y, _ in self.ends) else 2

    def on(self, section: Section) -> "Pillar":
        foot, head = _points_on(section, self.points)
        return replace(self, ends=(foot, head))


class Rectangle(NamedTuple):
    """A part of a panel."""

    x: Extent
    girth: Extent

    def distance(self, x: ArrayLike, girth: ArrayLike) -> Array:
        """Return by how much it must grow all round to reach each place: less than 0 inside."""
        along = np.maximum(np.subtract(self.x[0], x), np.subtract(x, self.x[1]))
        across = np.maximum(np.subtract(self.girth[0], girth), np.subtract(girth, self.girth[1]))
        return np.maximum(along, across)

    def holds(self, other: "Rectangle") -> bool:
        return bool((self.distance(*other) <= SMALLEST).all())

    def __str__(self) -> str:
        (aft, forward), (low, high) = self
        return f"x {aft:.0f} to {forward:.0f}, girth {low:.0f} to {high:.0f}"


class Footprint(NamedTuple):
    """Where a concentrated force of a written load stands. It presses inward, in N.

    One that `roams` may stand on any member of its panel, and its extents give only its size.
    A foot that lies across the edge of a panel is cut there, and this is a `part` of its breadth.
    """

    load: str
    panel: str
    x: Extent
    girth: Extent
    force: float
    roams: bool = False
    part: float = 1.0
    also_pulls: bool = False  # in some load case, though `force` presses

    @property
    def rectangle(self) -> Rectangle:
        return Rectangle(self.x, self.girth)

    @property
    def pressure(self) -> float:
        """In MPa, whichever way it acts."""
        return abs(self.force) / float(np.ptp(self.x) * np.ptp(self.girth))

    @property
    def longest_side(self) -> float:
        return max(self.x[1] - self.x[0], self.girth[1] - self.girth[0])


class Hole(NamedTuple):
    """A round hole in a floor."""

    y: float
    z: float
    diameter: float


@dataclass(frozen=True)
class Floor:
    """A set of plates across the hull, each filling this outline but for its holes."""

    group: str
    point_names: tuple[str, ...]
    outline: tuple[Point, ...]
    holes: tuple[Hole, ...]

    @property
    def area(self) -> float:
        """Of one plate, on one side of the hull."""
        y, z = np.subtract(self.outline, self.outline[0]).T
        enclosed = abs(float(y @ np.roll(z, -1) - z @ np.roll(y, -1))) / 2
        return enclosed - sum(pi * hole.diameter**2 / 4 for hole in self.holes)

    def on(self, section: Section) -> "Floor":
        return replace(self, outline=tuple(dict.fromkeys(_points_on(section, self.point_names))))


class Strake(NamedTuple):
    """The group that plates a bulkhead between two heights."""

    group: str
    low: float
    high: float


class Door(NamedTuple):
    """A rectangle cut from a bulkhead on both sides. From y = 0, the two are one."""

    y: Extent
    z: Extent


@dataclass(frozen=True)
class Bulkhead:
    """A bulkhead or a transom. With no `point_names` it fills the section.

    A module's has no `name`. It stands for both ends, and the module carries the mass of one. All
    after `strakes` is of a hull's, where *here* is the side of the compartment that carries it.

    Attributes:
        is_forward, is_an_end: whether it is at that compartment's forward end, and at the hull's.
        here, beyond: the lines of the panels that meet it from each side.
        held: the straight pieces of those that hold it.
        open_here, open_beyond: the outlines of its parts that are outside the hull on each side.
        tanks_here, tanks_beyond: the tanks that it closes, with their outlines on it.
        rake: how far a transom leans outward for each mm upward. All its heights are vertical.
    """

    role: str
    point_names: tuple[str, ...]
    outline: tuple[Point, ...]
    strakes: tuple[Strake, ...]
    name: str = ""
    is_forward: bool = False
    is_an_end: bool = False
    here: tuple[Panel, ...] = ()
    beyond: tuple[Panel, ...] = ()
    held: tuple[tuple[Point, Point], ...] = ()
    open_here: tuple[tuple[Point, ...], ...] = ()
    open_beyond: tuple[tuple[Point, ...], ...] = ()
    tanks_here: tuple["Tank", ...] = ()
    tanks_beyond: tuple["Tank", ...] = ()
    doors: tuple[Door, ...] = ()
    rake: float = 0.0

    @property
    def part(self) -> str:
        """What the ids of its groups and its members start with."""
        return f"bulkheads/{self.name}" if self.name else "bulkheads"

    @property
    def run(self) -> float:
        """Where a hull's stands, as a share of its compartment's length."""
        return float(self.is_forward)

    @property
    def inward(self) -> float:
        """The direction along x of the compartment that carries it."""
        return -1.0 if self.is_forward else 1.0

    @property
    def slant(self) -> float:
        """Its true length for each mm of height."""
        return hypot(1.0, self.rake)

    @property
    def normal(self) -> Array:
        """(3,) into the compartment that carries it."""
        return np.array([self.inward, 0.0, self.rake]) / self.slant

    @property
    def heights(self) -> Extent:
        return min(z for _, z in self.outline), max(z for _, z in self.outline)

    @property
    def greatest_setback(self) -> float:
        return abs(self.rake) * float(np.ptp(self.heights))

    def x_at(self, z: ArrayLike) -> Array:
        """Return how far it lies forward of its compartment's end at these heights."""
        outermost = self.heights[self.rake > 0]
        return self.inward * np.maximum(self.rake * np.subtract(outermost, z), 0.0)

    def strake(self, group: str) -> Strake:
        return next(strake for strake in self.strakes if strake.group == group)


@dataclass(frozen=True)
class Opening:
    """A rectangle cut from a panel, with the stiffeners inside it.

    A cover passes its load to the edges.
    """

    name: str
    panel: str
    x: Extent
    girth: Extent
    coaming: str | None  # its group

    def cuts(self, kind: str, position: float) -> float:
        """Return the length that a frame or a longitudinal at this position loses."""
        low, high = self.x if kind == "frames" else self.girth
        start, end = self.girth if kind == "frames" else self.x
        return end - start if low + SMALLEST < position < high - SMALLEST else 0.0

    def coamed_ends(self, length: float) -> list[float]:
        """Return the x of its ends, less one at which a bulkhead takes a coaming's place."""
        return [x for x in self.x if 0 < x < length]

    def coamed_girths(self, panel: Panel) -> list[float]:
        """Return the girths of its sides, less one at which it runs on into its mirror image."""
        return [at for at in self.girth if panel.on_centreline or panel.position(at)[0] > 0]


@dataclass(frozen=True)
class Tank:
    """A space that runs the compartment's length. Heights are z, and a hold has no overflow."""

    name: str
    point_names: tuple[str, ...]
    outline: tuple[Point, ...]
    density: float  # kg/m³
    top: float
    level: float
    overflow: float | None
    crosses: bool  # whether it is open to its mirror image

    def on(self, section: Section) -> "Tank":
        return replace(self, outline=_points_on(section, self.point_names))


@dataclass(frozen=True)
class Fittings:
    """All such parts of one compartment."""

    pillars: tuple[Pillar, ...] = ()
    floors: tuple[Floor, ...] = ()
    bulkheads: tuple[Bulkhead, ...] = ()
    openings: tuple[Opening, ...] = ()
    tanks: tuple[Tank, ...] = ()

    @property
    def bulkhead(self) -> Bulkhead | None:
        """The stiffened bulkhead of a module."""
        return next((bulkhead for bulkhead in self.bulkheads if not bulkhead.name), None)

    @property
    def hull_bulkheads(self) -> list[Bulkhead]:
        """Those that a compartment of a whole hull carries."""
        return [bulkhead for bulkhead in self.bulkheads if bulkhead.name]

    @property
    def raked(self) -> list[Bulkhead]:
        return [bulkhead for bulkhead in self.bulkheads if bulkhead.rake]

    def bulkhead_with(self, part: str) -> Bulkhead:
        return next(bulkhead for bulkhead in self.bulkheads if bulkhead.part == part)

    def openings_in(self, panel: str) -> list[Opening]:
        return [opening for opening in self.openings if opening.panel == panel]

    def pillar(self, group: str) -> Pillar:
        return next(pillar for pillar in self.pillars if pillar.group == group)

    def floor(self, group: str) -> Floor:
        return next(floor for floor in self.floors if floor.group == group)

    def opening_with(self, coaming: str) -> Opening:
        return next(opening for opening in self.openings if opening.coaming == coaming)
