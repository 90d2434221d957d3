"""A concentrated force, and how its footprint hands it to the plating. Units: N, mm and MPa.

The part that is square to the plating becomes an even pressure. The rest drags along the plating,
and if it acts at a height, it also presses one end of the footprint and lifts the other.
"""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import Panel
from hullproof.cases.loads import Patch, Side, Traction, Vector
from hullproof.fem.arrays import Array

_STRIPS = 4  # in which a footprint's pressure rises from one end to the other
_NEGLIGIBLE = 1e-9  # of a force


class Footing(NamedTuple):
    """What a force puts on the plating.

    `bearing` is the even inward force that would crush a web under it as much.
    """

    patches: tuple[Patch, ...]
    tractions: tuple[Traction, ...]
    x: Extent
    girth: Extent
    bearing: float


@dataclass(frozen=True, kw_only=True)
class PointLoad:
    """A force on a rectangle of a panel, whose middle is at `x` and `girth`.

    Attributes:
        size: the footprint along the hull and across the panel.
        inward: a force square to the plating.
        vector: a force in the hull's axes, as it is on the side y > 0. On the other side it is
            mirrored, so one that pulls to port on both sides has a `side` and a sign for each.
        height: how far outside the plating the `vector` acts. Inside the hull it is negative.
        couple: a moment about the hull's axes, given and mirrored as the `vector` is.
        part: its share of the breadth of a foot that lies across the edge of its panel.
        compartment: in a whole hull, the number of the one in which it stands, from 0 aft.
    """

    panel: str
    x: float
    girth: float
    size: tuple[float, float]
    inward: float = 0.0
    vector: Vector = (0.0, 0.0, 0.0)
    height: float = 0.0
    couple: Vector = (0.0, 0.0, 0.0)
    side: Side = 0
    part: float = 1.0
    compartment: int = 0

    def moved(self, along: float, across: float) -> "PointLoad":
        return replace(self, x=self.x + along, girth=self.girth + across)

    def astride(self, panel: Panel) -> list["PointLoad"]:
        """Return a force on one side, in two parts if its footprint lies over the centreline."""
        length, width = self.size
        edges = zip((0.0, panel.width), (panel.points[0], panel.points[-1]), strict=True)
        edge = next((g for g, (y, _) in edges if y == 0 and abs(self.girth - g) < width / 2), None)
        if edge is None or panel.on_centreline:
            return [self]
        away = 1 if edge == 0 else -1
        parts = []
        for sign in (1, -1):
            share = 1 / 2 + sign * abs(self.girth - edge) / width
            x, y, z = (share * each for each in self.vector)
            about_x, about_y, about_z = (share * each for each in self.couple)
            part = replace(
                self,
                girth=edge + away * share * width / 2,
                size=(length, share * width),
                inward=share * self.inward,
                vector=(x, sign * y, z),
                couple=(sign * about_x, about_y, sign * about_z),
                side=1 if sign * (self.side or 1) > 0 else -1,
            )
            parts.append(part)
        return parts

    def footing(self, panel: Panel, length: float) -> Footing:
        """Return it on a compartment of this length. What lies past an edge is left out of it."""
        x = _within(self.x, self.size[0], length)
        girth = _within(self.girth, self.size[1], panel.width)
        along = (x[1] - x[0]) * float(panel.slant(self.girth, length, x))
        across = float(panel.between(self.x / length, *girth))
        even = Patch(self.panel, x, girth, self.inward / (along * across), self.side)
        if not any((*self.vector, *self.couple)):
            return Footing((even,), (), x, girth, self.inward)

        vector = np.array(self.vector)
        area = _inward_area(even, panel, length)
        normal = area / np.linalg.norm(area)
        pressing = replace(even, pressure=float(vector @ area / (area @ area)))
        sides = _sides(even, panel, length)
        overturning = self.height * vector + np.cross(normal, self.couple)
        moments = np.linalg.lstsq(sides.T, overturning, rcond=None)[0]
        patches = [pressing, *_tilting(pressing, moments / np.linalg.norm(area))]
        rest = vector - sum(each.pressure * _inward_area(each, panel, length) for each in patches)
        tractions = []
        if np.abs(rest).max() > _NEGLIGIBLE * np.abs(vector).max():
            tractions.append(Traction(self.panel, x, girth, tuple(rest.tolist()), self.side))
        if twist := float(normal @ self.couple):
            tractions += _twisting(even, twist * np.cross(normal, sides[0]) / (sides[0] @ sides[0]))
        bearing = _bearing(self.inward + float(vector @ normal), np.abs(moments).sum())
        pressed = tuple(each for each in (even, *patches) if each.pressure)
        return Footing(pressed, tuple(tractions), x, girth, bearing)


def _within(middle: float, size: float, extent: float) -> Extent:
    return max(middle - size / 2, 0.0), min(middle + size / 2, extent)


def _corners(patch: Patch, panel: Panel, length: float) -> Array:
    """Return (2, 2, 3) a patch's corners, along and then across."""
    x = np.array(patch.x)[:, None]
    places = panel.place(x / length, np.array(patch.girth))
    return np.concatenate([np.broadcast_to(x[..., None], (2, 2, 1)), places], axis=-1)


def _sides(patch: Patch, panel: Panel, length: float) -> Array:
    """Return (2, 3) the mean of its two sides along the hull, and that of the two across."""
    corners = _corners(patch, panel, length)
    return np.array([np.diff(corners, axis=axis).mean(axis=(0, 1)) for axis in (0, 1)])


def _inward_area(patch: Patch, panel: Panel, length: float) -> Array:
    """Return (3,) the force of a unit pressure on it."""
    return np.cross(*_sides(patch, panel, length))


def _tilting(whole: Patch, couples: Array) -> list[Patch]:
    """Return strips whose pressure rises evenly along the footprint, and others across it.

    Each of the two `couples` is a moment, over the footprint's area and its side in that direction.
    """
    edges = np.linspace(0, 1, _STRIPS + 1)
    levers = (edges[1:] + edges[:-1]) / 2 - 0.5
    strips = []
    for name, couple in zip(("x", "girth"), couples.tolist(), strict=True):
        if abs(couple) > _NEGLIGIBLE * np.abs(couples).max():
            lines = np.interp(edges, (0, 1), getattr(whole, name)).tolist()
            pressures = (couple * levers / np.mean(levers**2)).tolist()
            for extent, pressure in zip(pairwise(lines), pressures, strict=True):
                x, girth = (extent, whole.girth) if name == "x" else (whole.x, extent)
                strips.append(replace(whole, x=x, girth=girth, pressure=pressure))
    return strips


def _twisting(whole: Patch, couple: Array) -> list[Traction]:
    """Return opposite tractions on a footprint's aft and forward halves.

    `couple` (3,) is a moment about its normal over its length, and points across it.
    """
    aft, forward = whole.x
    middle = (aft + forward) / 2
    return [
        Traction(whole.panel, x, whole.girth, tuple((sign * couple).tolist()), whole.side)
        for x, sign in (((aft, middle), -2), ((middle, forward), 2))
    ]


def _bearing(pressing: float, couple: float) -> float:
    """Return the even force that presses as hard as the worse half of a footprint is pressed.

    It is negative only if the whole footprint is pulled. `couple` is a moment over its side.
    """
    tilting = 4 * couple
    return pressing - tilting if pressing < -tilting else abs(pressing) + tilting
