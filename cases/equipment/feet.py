"""Where equipment stands, and how its feet share a force.

A piece is rigid, and each unit of its feet's area is an equal spring. So a force is shared by
area, and a moment in proportion to the distance from the feet's centre, as in a group of bolts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.loads import Side, Vector
from hullproof.cases.point_loads import PointLoad
from hullproof.fem.arrays import Array

NO_COUPLE = (0.0, 0.0, 0.0)
SIDES: tuple[Side, Side] = (1, -1)

_LEVEL_ENOUGH = 0.5  # the cosine of the steepest slope on which something can stand
_NEGLIGIBLE = 1e-6  # of a force times the size of its foot
_SLIVER = 1e-6  # mm


@dataclass(frozen=True, eq=False)
class Pad:
    """The part of a foot that lies on one panel, on one side of the hull.

    Attributes:
        centre: (3,) in the hull's axes, on its own side.
        across: (3,) the direction of its girth there.
        part: its share of the foot's area.
    """

    panel: str
    x: Extent
    girth: Extent
    side: Side
    centre: Array
    across: Array
    part: float = 1.0

    @classmethod
    def on(cls, layout: Layout, panel: Panel, x: Extent, girth: Extent, side: Side) -> "Pad":
        middle = sum(x) / 2
        edges = panel.place(middle / layout.length, np.array(girth)) * (side or 1, 1)
        chord = np.array([0.0, *(edges[1] - edges[0])])
        centre = np.array([middle, *edges.mean(axis=0)])
        return cls(panel.name, x, girth, side, centre, chord / np.linalg.norm(chord))

    @property
    def size(self) -> tuple[float, float]:
        return self.x[1] - self.x[0], self.girth[1] - self.girth[0]

    @property
    def area(self) -> float:
        return self.size[0] * self.size[1]

    @property
    def inertia(self) -> Array:
        """(3, 3) of its area about its own centre."""
        return self.area / 12 * _spread(np.array([(1.0, 0, 0), self.across]) * np.c_[[*self.size]])

    def loaded(self, force: ArrayLike, couple: ArrayLike = NO_COUPLE) -> PointLoad:
        """Return a force and a couple on it, which are given in the hull's axes."""
        mirror = np.array([1, self.side or 1, 1])
        return PointLoad(
            panel=self.panel,
            x=sum(self.x) / 2,
            girth=sum(self.girth) / 2,
            size=self.size,
            vector=as_vector(mirror * np.asarray(force)),
            couple=as_vector(mirror[1] * mirror * np.asarray(couple)),
            side=self.side,
            part=self.part,
        )


def as_vector(values: ArrayLike) -> Vector:
    x, y, z = np.asarray(values, dtype=float).tolist()
    return x, y, z


def _spread(arms: Array) -> Array:
    """Return (3, 3) the inertia of unit weights at the ends of these arms (arms, 3)."""
    return np.sum(arms**2) * np.eye(3) - arms.T @ arms


def as_one_foot(pads: Sequence[Pad]) -> list[Pad]:
    whole = sum(pad.area for pad in pads)
    return [replace(pad, part=pad.area / whole) for pad in pads]


def centre_of(pads: Sequence[Pad]) -> Array:
    """Return (3,) the centre of their area."""
    return np.average([pad.centre for pad in pads], axis=0, weights=[pad.area for pad in pads])


def shared(
    pads: Sequence[Pad], force: ArrayLike, at: ArrayLike, couple: ArrayLike = NO_COUPLE
) -> list[PointLoad]:
    """Return what each pad takes of a force that acts `at` a point, and of a couple.

    Feet are hinges. But about an axis on which they all lie, each takes a couple of its own.
    """
    force = np.asarray(force, dtype=float)
    areas = np.array([pad.area for pad in pads])
    centre = centre_of(pads)
    arms = np.array([pad.centre for pad in pads]) - centre
    moment = np.cross(np.asarray(at) - centre, force) + np.asarray(couple)

    as_hinges = _spread(np.sqrt(areas)[:, None] * arms)
    own = np.array([pad.inertia for pad in pads])
    inertias, axes = np.linalg.eigh(as_hinges)
    weak = axes[:, inertias < np.diag(axes.T @ own.sum(axis=0) @ axes)]
    own = weak @ weak.T @ own @ weak @ weak.T
    turn = np.linalg.solve(as_hinges + own.sum(axis=0), moment)

    forces = areas[:, None] * (force / areas.sum() + np.cross(turn, arms))
    couples = own @ turn
    couples[np.abs(couples) < _NEGLIGIBLE * np.abs(forces).max() * np.sqrt(areas.max())] = 0
    return [pad.loaded(*load) for pad, *load in zip(pads, forces, couples, strict=True)]


def spread_evenly(pads: Sequence[Pad], force: ArrayLike) -> list[PointLoad]:
    """Return what each pad takes of a force that is shared by area alone."""
    whole = sum(pad.area for pad in pads)
    return [pad.loaded(np.multiply(force, pad.area / whole)) for pad in pads]


def around(middle: float, size: float) -> Extent:
    return middle - size / 2, middle + size / 2


def _overlap(one: Extent, other: Extent) -> float:
    return min(one[1], other[1]) - max(one[0], other[0])


@dataclass(frozen=True)
class Ground:
    """The panels on which a piece may stand, on both sides of the hull."""

    layout: Layout
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        known = [panel.name for panel in self.layout.section.panels]
        for name in self.names:
            require_known(name, known, "panel", "panel")

    def __str__(self) -> str:
        return " or ".join(f"'{name}'" for name in self.names)

    @property
    def panels(self) -> list[Panel]:
        return [self.layout.section.panel(name) for name in dict.fromkeys(self.names)]

    def breadths(self, panel: Panel, x: float) -> Array:
        """Return the y of each of a panel's points, in the section at x."""
        return panel.place(x / self.layout.length, panel.girths)[:, 0]

    def _pieces(self, x: Extent, y: Extent) -> Iterator[tuple[Pad, float]]:
        """Yield each pad of a rectangle in plan, and the breadth of it that the pad covers."""
        for panel, side in product(self.panels, SIDES):
            breadths = side * self.breadths(panel, sum(x) / 2)
            runs = np.diff(breadths)
            facets = np.diff(panel.girths)
            ends = np.clip(np.array([breadths[:-1], breadths[1:]]), *y)
            covered = np.abs(ends[1] - ends[0])
            under = (covered > _SLIVER) & (np.abs(runs) >= _LEVEL_ENOUGH * facets)
            if under.any():
                shares = (ends - breadths[:-1])[:, under] / runs[under]
                girths = (panel.girths[:-1][under] + shares * facets[under]).round(6)
                girth = (float(girths.min()), float(girths.max()))
                yield Pad.on(self.layout, panel, x, girth, side), float(covered[under].sum())

    def pads(self, x: Extent, y: Extent) -> list[Pad]:
        """Return the pads of whatever part of a rectangle in plan lies on these panels."""
        return [pad for pad, _ in self._pieces(x, y)]

    def covers(self, x: Extent, y: Extent) -> bool:
        """Return whether these panels lie under the whole of a rectangle in plan, and only once."""
        return abs(sum(breadth for _, breadth in self._pieces(x, y)) - (y[1] - y[0])) < SMALLEST

    def foot(self, x: float, y: float, size: Sequence[float]) -> list[Pad]:
        """Return the pads of one foot, or refuse it if any part of it stands on nothing."""
        along = around(x, size[0])
        across = around(y, size[-1])
        what = f"the foot at x = {x:g}, y = {y:g}"
        _require_in_module(self.layout, along, what)
        if not self.covers(along, across):
            raise CaseError(
                f"{what} stands on nothing: not all of its {size[-1]:g} mm of breadth is on a "
                f"level part of {self}. List each panel that it stands on"
            )
        return _clear_of_openings(self.layout, as_one_foot(self.pads(along, across)), what)

    def feet(self, xs: Sequence[float], ys: Sequence[float], size: Sequence[float]) -> list[Pad]:
        """Return the pads of a foot at each x on each y."""
        require_apart(xs, size[0], "x_mm")
        require_apart(ys, size[-1], "y_mm")
        return [pad for x, y in product(xs, ys) for pad in self.foot(x, y, size)]


def require_apart(places: Sequence[float], size: float, key: str) -> None:
    for one, other in combinations(places, 2):
        if abs(one - other) < size - _SLIVER:
            raise CaseError(f"{key}: at {one:g} and {other:g}, sizes of {size:g} mm overlap")


def pad_at_girth(
    layout: Layout, panel: Panel, x: float, girth: float, size: Sequence[float], side: Side
) -> Pad:
    """Return a foot on a panel of any slope, or refuse it if any part of it stands on nothing."""
    along = around(x, size[0])
    across = around(girth, size[-1])
    what = f"the foot at x = {x:g}, girth {girth:g}"
    _require_in_module(layout, along, what)
    if across[0] < -SMALLEST or across[1] > panel.width + SMALLEST:
        raise CaseError(
            f"{what} stands on nothing: it reaches beyond the {panel.width:.0f} mm "
            f"of '{panel.name}'"
        )
    (pad,) = _clear_of_openings(layout, [Pad.on(layout, panel, along, across, side)], what)
    return pad


def _require_in_module(layout: Layout, x: Extent, what: str) -> None:
    if x[0] < -_SLIVER or x[1] > layout.length + _SLIVER:
        raise CaseError(
            f"{what} stands on nothing: it reaches beyond the module's {layout.length:g} mm"
        )


def _clear_of_openings(layout: Layout, pads: list[Pad], what: str) -> list[Pad]:
    for pad in pads:
        for opening in layout.fittings.openings_in(pad.panel):
            if min(_overlap(pad.x, opening.x), _overlap(pad.girth, opening.girth)) > SMALLEST:
                raise CaseError(f"{what} stands on nothing: it is in the opening '{opening.name}'")
    return pads
