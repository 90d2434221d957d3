"""The half section: its panels, and how they meet at their named points."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.panel import MIRROR, NO_WIDTH, TIP, WHOLE, Panel, Point
from hullproof.fem.arrays import Array

SMALLEST = 1.0  # mm: points or stiffeners closer than this are in one place


@dataclass(frozen=True)
class Edge:
    """One of a panel's two long edges."""

    panel: Panel
    last: bool

    @property
    def index(self) -> int:
        """Of its point among the panel's."""
        return len(self.panel.points) - 1 if self.last else 0

    @property
    def point(self) -> str:
        return self.panel.point_names[self.index]

    @property
    def girth(self) -> float:
        return self.panel.width if self.last else 0.0

    @property
    def on_centreline(self) -> bool:
        return self.panel.points[self.index][0] == 0

    @property
    def copies(self) -> int:
        """How many such edges the whole hull has."""
        return 1 if self.on_centreline else 2

    @property
    def opposite(self) -> "Edge":
        return Edge(self.panel, not self.last)

    @property
    def away(self) -> Array:
        """The direction in which the panel leaves this edge."""
        tangent = self.panel.tangent(self.girth)
        return -tangent if self.last else tangent


class Joint(NamedTuple):
    """What an edge meets: the edge across the joint, and the included angle in degrees."""

    edge: Edge
    angle: float


def edges_of(panel: Panel) -> tuple[Edge, Edge]:
    return Edge(panel, last=False), Edge(panel, last=True)


@dataclass(frozen=True)
class Section:
    """All panels of the half section. Of a lofted compartment, these are their reference lines.

    Attributes:
        held: in a rule set's own view of a section, the joints that it has found to be supports.
    """

    panels: tuple[Panel, ...]
    held: frozenset[str] = frozenset()

    def panel(self, name: str) -> Panel:
        return next(panel for panel in self.panels if panel.name == name)

    def panels_through(self, point: str) -> list[Panel]:
        return [panel for panel in self.panels if point in panel.point_names]

    @cached_property
    def points(self) -> dict[str, Point]:
        """Every point that a panel passes through, by name."""
        points: dict[str, Point] = {}
        for panel in self.panels:
            points.update(zip(panel.point_names, panel.points, strict=True))
        return points

    @property
    def lofted(self) -> bool:
        return bool(self.panels[0].ends)

    @property
    def cut_runs(self) -> tuple[float, ...]:
        """The run of each of the `cuts`."""
        return tuple(each.run for each in self.panels[0].samples) if self.lofted else (0.5,)

    @cached_property
    def cuts(self) -> tuple["Section", ...]:
        """This section alone; or, if it is lofted, those that stand for it, from aft.

        A module has them aft, at mid-length and forward. Each holds the panels that are laid there,
        and one that has run out is a sliver.
        """
        if not self.lofted:
            return (self,)
        return tuple(
            Section(tuple(panel.sampled(sample) for panel in self.laid_at(sample.run).panels))
            for sample in self.panels[0].samples
        )

    def laid_at(self, run: float) -> "Section":
        """Return it without the panels that have ended at this run, unless by running out."""
        panels = tuple(panel for panel in self.panels if panel.laid[0] <= run <= panel.laid[1])
        return self if len(panels) == len(self.panels) else replace(self, panels=panels)

    @cached_property
    def stretches(self) -> tuple["Section", ...]:
        """It as it is laid in each stretch between the ends of panels, the longest first."""
        ends = sorted({*WHOLE, *(run for panel in self.panels for run in panel.laid)})
        by_length = sorted(pairwise(ends), key=lambda runs: runs[0] - runs[1])
        return tuple(dict.fromkeys(self.laid_at(sum(runs) / 2) for runs in by_length))

    def cut(self, run: float) -> "Section":
        """Return the true section at this share of the length from aft."""
        if not self.lofted:
            return self
        return Section(tuple(panel.cut(run) for panel in self.laid_at(run).panels))

    def cuts_at(self, point: str) -> list[int]:
        """Return the numbers of the `cuts` that have every panel at a point, and at no mere tip."""
        panels = self.panels_through(point)
        widths = np.array([[cut._widths.get(p.name, 0.0) for p in panels] for cut in self.cuts])
        shares = (widths / np.maximum(widths.max(axis=0), NO_WIDTH)).min(axis=1)
        least = max(min(TIP, shares.max()), NO_WIDTH)
        return [number for number, share in enumerate(shares) if share >= least]

    @cached_property
    def _widths(self) -> dict[str, float]:
        return {panel.name: panel.width for panel in self.panels}

    def edges_at(self, point: str) -> list[Edge]:
        """Return the edges of the panels that start or end at a point."""
        edges = (edge for panel in self.panels for edge in edges_of(panel))
        return [edge for edge in edges if edge.point == point]

    def joint(self, edge: Edge) -> Joint | None:
        """Return what an edge meets, or None if it is free.

        On the centreline a lone panel meets its own mirror image. Of several panels, the one that
        makes the sharpest corner is given, as it holds the edge best.
        """
        key = (edge.panel.name, edge.last)
        if key not in self._joints:
            self._joints[key] = self._find_joint(edge)
        return self._joints[key]

    @cached_property
    def _joints(self) -> dict[tuple[str, bool], Joint | None]:
        return {}

    def _find_joint(self, edge: Edge) -> Joint | None:
        leaving = [(other, other.away) for other in self.edges_at(edge.point) if other != edge]
        if edge.on_centreline:
            leaving.append((edge, edge.away * MIRROR))
        joints = [
            Joint(other, float(np.degrees(np.arccos(np.clip(edge.away @ away, -1, 1)))))
            for other, away in leaving
        ]
        return min(joints, key=lambda joint: joint.angle, default=None)

    def angles(self, edge: Edge) -> list[float]:
        """Return the included angle of an edge's joint on each of its `cuts_at`; none if free."""
        cuts = (self.cuts[number] for number in self.cuts_at(edge.point))
        joints = (cut.joint(Edge(cut.panel(edge.panel.name), edge.last)) for cut in cuts)
        return [joint.angle for joint in joints if joint]

    def inward_at(self, point: str) -> Array:
        """Return the direction in which a girder on this point stands.

        That is between the normals of its panels.
        """
        edges = self.edges_at(point)
        total = np.sum([edge.panel.inward(edge.girth) for edge in edges], axis=0)
        if edges[0].on_centreline:
            total = total * [0, 1]
        size = np.hypot(*total)
        return total / size if size > 1e-9 else np.array([0.0, 1.0])
