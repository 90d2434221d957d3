"""The half section: panels as lines between named points, and how they meet.

x runs forward from the module's aft end, y outboard and z up, in mm. On a panel, the girth s runs
from its first point, and inward is to the left of that direction.

A curve is a line of short facets, each bent to the curve's own radius, and its girth is the sum of their chords. In a
lofted module the section is that at mid-length. Its girths name the straight lines from one end to the other, and
`run` is the share of the module's length from aft.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, Indices

_SMOOTH = np.cos(np.radians(3.0))  # curves that meet at less than this angle are one


@dataclass(frozen=True)
class Panel:
    """Plating that runs the length of the module through two or more points."""

    name: str
    role: str
    point_names: tuple[str, ...]
    points: tuple[tuple[float, float], ...]
    bends: tuple[
        float, ...
    ] = ()  # the curvature of each facet, 1/mm, positive to the left; none if all are straight
    joints: tuple[int, ...] = ()  # of a curved panel: the points that do not lie inside one curve
    ends: tuple["Panel", ...] = ()  # in a lofted module: this panel aft and forward

    @cached_property
    def girths(self) -> Array:
        """The girth at each point."""
        return np.concatenate([[0.0], np.hypot(*np.diff(self.points, axis=0).T).cumsum()])

    @cached_property
    def width(self) -> float:
        return float(self.girths[-1])

    @cached_property
    def on_centreline(self) -> bool:
        """A panel in the centre plane is listed at full size, and is its own mirror image."""
        return all(y == 0 for y, _ in self.points)

    @property
    def copies(self) -> int:
        return 1 if self.on_centreline else 2

    @cached_property
    def breaks(self) -> Array:
        """The girths of its edges, of its corners, and of the places where one curve meets another."""
        return self.girths[list(self.joints)] if self.bends else self.girths

    @cached_property
    def corners(self) -> Array:
        """The girths at which it turns abruptly."""
        inside = self.breaks[1:-1]
        return inside[
            np.sum(self.tangent(inside - 1e-6) * self.tangent(inside + 1e-6), axis=-1) < _SMOOTH
        ]

    @cached_property
    def widening(self) -> float:
        """The greatest ratio of a facet's width anywhere in the module to that at mid-length."""
        return max(
            [1.0, *(float((np.diff(end.girths) / np.diff(self.girths)).max()) for end in self.ends)]
        )

    @cached_property
    def _axes(self) -> Array:
        return np.array(self.points, dtype=float).T.copy()

    def _facet(self, girth: ArrayLike) -> Indices:
        return np.clip(
            np.searchsorted(self.girths, girth, side="right") - 1, 0, len(self.points) - 2
        )

    def position(self, girth: ArrayLike) -> Array:
        """(..., 2) y and z."""
        at = np.asarray(girth, dtype=float)
        chord = np.stack([np.interp(at, self.girths, axis) for axis in self._axes], axis=-1)
        if not self.bends:
            return chord
        facet = self._facet(at)
        rise = (
            np.take(self.bends, facet)
            / 2
            * np.maximum((at - self.girths[facet]) * (self.girths[facet + 1] - at), 0)
        )
        return chord + rise[..., None] * self._tangents[facet][..., ::-1] * [1, -1]

    def tangent(self, girth: ArrayLike) -> Array:
        """(..., 2) the direction of rising girth."""
        facet = self._facet(girth)
        chord = self._tangents[facet]
        if not self.bends:
            return chord
        turn = (
            np.take(self.bends, facet)
            * (np.asarray(girth, dtype=float) - (self.girths[facet] + self.girths[facet + 1]) / 2)
        )[..., None]
        return np.cos(turn) * chord + np.sin(turn) * chord[..., ::-1] * [-1, 1]

    @cached_property
    def _tangents(self) -> Array:
        return np.diff(self.points, axis=0) / np.diff(self.girths)[:, None]

    def inward(self, girth: ArrayLike) -> Array:
        """(..., 2) the unit normal towards the inside of the hull."""
        return self.tangent(girth)[..., ::-1] * [-1, 1]

    def _at_ends(self, girth: ArrayLike) -> list[Array]:
        return [
            np.asarray(np.interp(np.asarray(girth, dtype=float), self.girths, end.girths))
            for end in self.ends
        ]

    def place(self, run: ArrayLike, girth: ArrayLike) -> Array:
        """(..., 2) y and z anywhere along the module. The arguments broadcast together."""
        if not self.ends:
            return self.position(np.broadcast_arrays(run, girth)[1])
        aft, forward = (
            end.position(at) for end, at in zip(self.ends, self._at_ends(girth), strict=True)
        )
        return aft + np.asarray(run, dtype=float)[..., None] * (forward - aft)

    def inward_on(self, run: ArrayLike, girth: ArrayLike) -> Array:
        """(..., 2) the unit normal within the section at `run`."""
        if not self.ends:
            return self.inward(np.broadcast_arrays(run, girth)[1])
        aft, forward = (
            end.inward(at) * np.diff(end.girths)[self._facet(girth)][..., None]
            for end, at in zip(self.ends, self._at_ends(girth), strict=True)
        )
        normal = aft + np.asarray(run, dtype=float)[..., None] * (forward - aft)
        return normal / np.linalg.norm(normal, axis=-1, keepdims=True)

    def between(self, run: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
        """The distance round the section at `run` from one girth to another: a parabola through the three known."""
        middle, t = np.subtract(high, low, dtype=float), 2 * np.asarray(run, dtype=float) - 1
        if not self.ends:
            return middle + 0 * t
        aft, forward = (b - a for a, b in zip(self._at_ends(low), self._at_ends(high), strict=True))
        return middle + t * (forward - aft) / 2 + t**2 * ((aft + forward) / 2 - middle)

    def slant(self, girth: ArrayLike, length: float) -> Array:
        """The length of the line at this girth from bulkhead to bulkhead, over the module's."""
        at, moved = (
            np.asarray(girth, dtype=float),
            self.ends[1]._axes - self.ends[0]._axes if self.ends else 0 * self._axes,
        )
        return np.sqrt(1 + sum(np.interp(at, self.girths, axis / length) ** 2 for axis in moved))

    def area(self, length: float) -> float:
        if not self.ends:
            return self.width * length
        along, across = self._loft_terms
        return float(np.sqrt((length * across) ** 2 + along**2).mean(axis=0).sum())

    @cached_property
    def _loft_terms(self) -> tuple[Array, Array]:
        """(stations, strips) twice: the area that a strip sweeps as seen from aft, and its width."""
        girths = np.union1d(self.girths, np.linspace(0, self.width, 13))
        runs = (np.arange(12)[:, None] + 0.5) / 12
        steps, middles = np.diff(self.place(runs, girths), axis=1), (girths[1:] + girths[:-1]) / 2
        moved = self.place(1.0, middles) - self.place(0.0, middles)
        return steps[..., 0] * moved[:, 1] - steps[..., 1] * moved[:, 0], np.linalg.norm(
            steps, axis=-1
        )

    def crown(self, run: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
        """How far the middle between two girths stands from their chord. A corner between them makes it none."""
        low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
        if not self.bends:
            return np.zeros(np.broadcast(run, low, high).shape)
        start, middle, end = (self.place(run, at) for at in (low, (low + high) / 2, high))
        (y, z), (dy, dz) = np.moveaxis(middle - start, -1, 0), np.moveaxis(end - start, -1, 0)
        smooth = ~((low[..., None] + 1 < self.corners) & (self.corners < high[..., None] - 1)).any(
            axis=-1
        )
        return smooth * np.abs(y * dz - z * dy) / np.hypot(dy, dz)


@dataclass(frozen=True)
class Edge:
    """One of a panel's two long edges."""

    panel: Panel
    last: bool

    @property
    def point(self) -> str:
        return self.panel.point_names[-1 if self.last else 0]

    @property
    def girth(self) -> float:
        return self.panel.width if self.last else 0.0

    @property
    def on_centreline(self) -> bool:
        return self.panel.points[-1 if self.last else 0][0] == 0

    @property
    def opposite(self) -> "Edge":
        return Edge(self.panel, not self.last)

    @property
    def away(self) -> Array:
        """The direction in which the panel leaves this edge."""
        return self.panel.tangent(self.girth) * (-1 if self.last else 1)


@dataclass(frozen=True)
class Section:
    """All panels of the half section."""

    panels: tuple[Panel, ...]

    def panel(self, name: str) -> Panel:
        return next(panel for panel in self.panels if panel.name == name)

    @property
    def lofted(self) -> bool:
        return bool(self.panels[0].ends)

    @cached_property
    def cuts(self) -> tuple["Section", ...]:
        """This section; or of a lofted module, those aft, at mid-length and forward."""
        if not self.lofted:
            return (self,)
        return tuple(
            map(
                Section,
                zip(
                    *((p.ends[0], replace(p, ends=()), p.ends[1]) for p in self.panels), strict=True
                ),
            )
        )

    def angles(self, edge: Edge) -> list[float]:
        """The included angle of an edge's joint on each of the `cuts`; none for a free edge."""
        joints = (cut.joint(Edge(cut.panel(edge.panel.name), edge.last)) for cut in self.cuts)
        return [joint[1] for joint in joints if joint]

    def edges_at(self, point: str) -> list[Edge]:
        edges = (Edge(panel, last) for panel in self.panels for last in (False, True))
        return [edge for edge in edges if edge.point == point]

    def joint(self, edge: Edge) -> tuple[Edge, float] | None:
        """The edge across the joint and the included angle in degrees; None for a free edge.

        On the centreline a lone panel meets its own mirror image. Of several panels, the one that
        makes the sharpest corner is given, as it holds the edge best.
        """
        key = (edge.panel.name, edge.last)
        if key not in self._joints:
            self._joints[key] = self._find_joint(edge)
        return self._joints[key]

    @cached_property
    def _joints(self) -> dict[tuple[str, bool], tuple[Edge, float] | None]:
        return {}

    def _find_joint(self, edge: Edge) -> tuple[Edge, float] | None:
        others = [(other, other.away) for other in self.edges_at(edge.point) if other != edge]
        if edge.on_centreline:
            others.append((edge, edge.away * [-1, 1]))
        joints = [
            (other, float(np.degrees(np.arccos(np.clip(edge.away @ away, -1, 1)))))
            for other, away in others
        ]
        return min(joints, key=lambda joint: joint[1], default=None)

    def inward_at(self, point: str) -> Array:
        """The direction in which a girder on this point stands: between the normals of its panels."""
        edges = self.edges_at(point)
        total = np.sum([edge.panel.inward(edge.girth) for edge in edges], axis=0)
        if edges[0].on_centreline:
            total = total * [0, 1]
        size = np.hypot(*total)
        return total / size if size > 1e-9 else np.array([0.0, 1.0])
