"""The half section: panels as lines between named points, and how they meet.

x runs forward from the module's aft end, y outboard and z up, in mm. On a panel, the girth s runs
from its first point, and inward is to the left of that direction.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array


@dataclass(frozen=True)
class Panel:
    """Plating that runs the length of the module through two or more points."""

    name: str
    role: str
    point_names: tuple[str, ...]
    points: tuple[tuple[float, float], ...]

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

    def position(self, girth: ArrayLike) -> Array:
        """(..., 2) y and z."""
        at = np.asarray(girth, dtype=float)
        return np.stack([np.interp(at, self.girths, axis) for axis in np.transpose(self.points)], axis=-1)

    def tangent(self, girth: ArrayLike) -> Array:
        """(..., 2) the direction of rising girth."""
        segment = np.clip(np.searchsorted(self.girths, girth, side="right") - 1, 0, len(self.points) - 2)
        return self._tangents[segment]

    @cached_property
    def _tangents(self) -> Array:
        return np.diff(self.points, axis=0) / np.diff(self.girths)[:, None]

    def inward(self, girth: ArrayLike) -> Array:
        """(..., 2) the unit normal towards the inside of the hull."""
        return self.tangent(girth)[..., ::-1] * [-1, 1]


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
        joints = [(other, float(np.degrees(np.arccos(np.clip(edge.away @ away, -1, 1))))) for other, away in others]
        return min(joints, key=lambda joint: joint[1], default=None)

    def inward_at(self, point: str) -> Array:
        """The direction in which a girder on this point stands: between the normals of its panels."""
        edges = self.edges_at(point)
        total = np.sum([edge.panel.inward(edge.girth) for edge in edges], axis=0)
        if edges[0].on_centreline:
            total = total * [0, 1]
        size = np.hypot(*total)
        return total / size if size > 1e-9 else np.array([0.0, 1.0])
