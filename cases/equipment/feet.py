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
from hullproof.cases.hull.along import Share, ends_of, panel_names, share_at, shares_of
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
        compartment: in a whole hull, the number of the one in which it lies. Its `x` is from that
            one's aft end, but its `centre` is along the hull.
    """

    panel: str
    x: Extent
    girth: Extent
    side: Side
    centre: Array
    across: Array
    part: float = 1.0
    compartment: int = 0

    @classmethod
    def on(cls, share: Share, panel: Panel, girth: Extent, side: Side) -> "Pad":
        edges = panel.place(share.run, np.array(girth)) * (side or 1, 1)
        chord = np.array([0.0, *(edges[1] - edges[0])])
        centre = np.array([share.start + sum(share.x) / 2, *edges.mean(axis=0)])
        across = chord / np.linalg.norm(chord)
        return cls(panel.name, share.x, girth, side, centre, across, compartment=share.number)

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
            compartment=self.compartment,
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


def _breadths(share: Share, panel: Panel) -> Array:
    """Return the y of each of a panel's points, in the middle of a share."""
    return panel.place(share.run, panel.girths)[:, 0]


@dataclass(frozen=True)
class Ground:
    """The panels on which a piece may stand, on both sides of a module or of a whole hull."""

    layout: Layout
    names: tuple[str, ...]

    def __post_init__(self) -> None:
        known = panel_names(self.layout)
        for name in self.names:
            require_known(name, known, "panel", "panel")

    def __str__(self) -> str:
        return " or ".join(f"'{name}'" for name in self.names)

    def panels_in(self, share: Share) -> list[Panel]:
        return list(filter(None, map(share.panel, dict.fromkeys(self.names))))

    def breadths(self, x: float) -> Array:
        """Return the y of each point of each panel, in the section at x."""
        share = share_at(self.layout, x)
        panels = (panel for panel in share.layout.section.panels if panel.name in self.names)
        return np.concatenate([_breadths(share, panel) for panel in panels])

    def _pieces(self, x: Extent, y: Extent) -> Iterator[tuple[Pad, float]]:
        """Yield each pad of a rectangle in plan, and the mean breadth of it that the pad covers."""
        shares = shares_of(self.layout, x)
        for whole in shares:
            for panel, side in product(self.panels_in(whole), SIDES):
                share = whole.on(panel)
                along = share.length / sum(each.length for each in shares)
                breadths = side * _breadths(share, panel)
                runs = np.diff(breadths)
                facets = np.diff(panel.girths)
                widths = np.diff(share.measured(panel, panel.girths))
                ends = np.clip(np.array([breadths[:-1], breadths[1:]]), *y)
                covered = np.abs(ends[1] - ends[0])
                under = (covered > _SLIVER) & (np.abs(runs) >= _LEVEL_ENOUGH * widths)
                if under.any():
                    parts = (ends - breadths[:-1])[:, under] / runs[under]
                    girths = (panel.girths[:-1][under] + parts * facets[under]).round(6)
                    girth = (float(girths.min()), float(girths.max()))
                    yield Pad.on(share, panel, girth, side), along * float(covered[under].sum())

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


def pads_at_girth(
    layout: Layout, name: str, x: float, girth: float, size: Sequence[float], side: Side
) -> list[Pad]:
    """Return a foot on a panel of any slope, or refuse it if any part of it stands on nothing."""
    along = around(x, size[0])
    across = around(girth, size[-1])
    what = f"the foot at x = {x:g}, girth {girth:g}"
    _require_in_module(layout, along, what)
    middle = share_at(layout, x)
    own = middle.panel(name)
    width = middle.width(own) if own else 0.0
    if own is None or across[0] < -SMALLEST or across[1] > width + SMALLEST:
        raise CaseError(
            f"{what} stands on nothing: it reaches beyond the {width:.0f} mm of '{name}'"
        )
    pads = []
    for share in shares_of(layout, along):
        panel = share.panel(name)
        if panel is None or share.on(panel).length < share.length - SMALLEST:
            raise CaseError(f"{what} stands on nothing: it reaches beyond the end of '{name}'")
        scale = share.width(panel) / width
        pads.append(
            Pad.on(share, panel, share.girths(panel, (scale * across[0], scale * across[1])), side)
        )
    return _clear_of_openings(layout, as_one_foot(pads), what)


def _require_in_module(layout: Layout, x: Extent, what: str) -> None:
    aft, forward = ends_of(layout)
    if x[0] < aft - _SLIVER or x[1] > forward + _SLIVER:
        whole = f"the hull's ends, at {aft:g} and" if layout.parts else "the module's"
        raise CaseError(f"{what} stands on nothing: it reaches beyond {whole} {forward:g} mm")


def _clear_of_openings(layout: Layout, pads: list[Pad], what: str) -> list[Pad]:
    for pad in pads:
        for opening in layout.modules[pad.compartment].fittings.openings_in(pad.panel):
            if min(_overlap(pad.x, opening.x), _overlap(pad.girth, opening.girth)) > SMALLEST:
                raise CaseError(f"{what} stands on nothing: it is in the opening '{opening.name}'")
    return pads
