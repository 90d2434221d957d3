"""A hull's lines: where each named point lies anywhere along it, and where each panel exists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import dist

import numpy as np

from hullproof.cases.errors import CaseError, require_known
from hullproof.cases.files.hull_curves import LoftedLine, girths_of, lofted_line
from hullproof.cases.files.hull_schema import HullStationTable, PanelShapeTable
from hullproof.cases.files.schema import PanelTable
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import Point
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array


def overlap(one: Extent, other: Extent) -> Extent | None:
    """Return the stretch that both have, or None if it has no length."""
    aft = max(one[0], other[0])
    forward = min(one[1], other[1])
    return (aft, forward) if forward - aft >= SMALLEST else None


def _snapped(station: HullStationTable) -> dict[str, Point]:
    """Return a station's points. Those that all but meet the centreline or one another do."""
    points: dict[str, Point] = {}
    for name, (y, z) in station.points.items():
        if y <= -SMALLEST:
            raise CaseError(
                f"hull.stations: at x = {station.x_mm:g} mm, y of '{name}' is negative; "
                "describe the half section with y outboard"
            )
        point = (y if y >= SMALLEST else 0.0, z)
        points[name] = next((p for p in points.values() if dist(p, point) < SMALLEST), point)
    return points


@dataclass(frozen=True)
class HullLines:
    """Straight lines join each point from one station that gives it to the next."""

    stations: Sequence[HullStationTable]

    @property
    def x(self) -> Extent:
        return self.stations[0].x_mm, self.stations[-1].x_mm

    @cached_property
    def _tracks(self) -> dict[str, Array]:
        """By point, (3, stations that give it) x, y and z."""
        rows: dict[str, list[tuple[float, ...]]] = {}
        for station in self.stations:
            for name, point in _snapped(station).items():
                rows.setdefault(name, []).append((station.x_mm, *point))
        return {name: np.transpose(track) for name, track in rows.items()}

    @property
    def point_names(self) -> list[str]:
        return list(self._tracks)

    def reach_of(self, point: str) -> Extent:
        """Return the first and the last station that give a point."""
        x = self._tracks[point][0]
        return float(x[0]), float(x[-1])

    def point_at(self, name: str, x: float) -> Point:
        """Return y and z. Beyond the stations that give it, they are those of the nearest."""
        along, y, z = self._tracks[name]
        return float(np.interp(x, along, y)), float(np.interp(x, along, z))

    def girths_at(self, points: Sequence[str], x: float) -> Array:
        """Return the girth of each of these points, along the chords between them."""
        steps = np.diff([self.point_at(name, x) for name in points], axis=0)
        return np.concatenate([[0.0], np.hypot(*steps.T).cumsum()])

    def places_in(self, stretch: Extent) -> list[float]:
        """Return the ends of a stretch, and each station between them."""
        aft, forward = stretch
        inside = (s.x_mm for s in self.stations if aft + SMALLEST < s.x_mm < forward - SMALLEST)
        return [aft, *inside, forward]

    def _bulges(self, name: str, shape: PanelShapeTable, x: Array) -> Array:
        """Return (x, points - 1). A station that gives none has the panel's, or its neighbours'."""
        pieces = len(shape.points) - 1
        given = {s.x_mm: s.bulges.get(name, shape.bulges) for s in self.stations}
        known = {at: bulges for at, bulges in given.items() if bulges is not None}
        for at, bulges in known.items():
            key = f"hull.stations: at x = {at:g} mm, bulges.{name}"
            if shape.curve:
                raise CaseError(f"{key}: the panel has a curve; give either curve or bulges")
            if len(bulges) != pieces:
                raise CaseError(f"{key}: give {pieces} bulges: one from each point to the next")
        if not known:
            return np.zeros((len(x), pieces))
        columns = np.transpose(list(known.values()))
        return np.column_stack([np.interp(x, list(known), column) for column in columns])

    @cached_property
    def _lofted(self) -> dict[str, LoftedLine]:
        return {}

    def line_of(self, name: str, shape: PanelShapeTable) -> LoftedLine:
        """Return a panel's true line, curves included, all along the hull."""
        if name not in self._lofted:
            x = np.union1d([station.x_mm for station in self.stations], shape.x_mm)
            points = np.array([[self.point_at(point, at) for point in shape.points] for at in x])
            self._lofted[name] = lofted_line(name, shape, x, points, self._bulges(name, shape, x))
        return self._lofted[name]

    def width_at(self, name: str, shape: PanelShapeTable, x: float) -> float:
        return float(girths_of(self.line_of(name, shape).vertices_at(x))[-1])

    def widest_at(self, name: str, shape: PanelShapeTable) -> float:
        """Return the x at which a panel is widest."""
        return max(self.places_in(shape.x_mm), key=lambda x: self.width_at(name, shape, x))

    def shape_of(self, name: str, table: PanelTable) -> PanelShapeTable:
        """Return where a panel lies. It ends where its `x_mm` says, or where it has run out."""
        key = f"panels.{name}"
        wanted = overlap(table.x_mm or self.x, self.x)
        if wanted is None:
            raise CaseError(f"{key}.x_mm: it lies outside the hull, {self.words}")
        if table.bulges_forward:
            raise CaseError(f"{key}.bulges_forward: in a hull, give bulges at its stations")
        if len(set(table.points)) < len(table.points):
            raise CaseError(f"{key}.points: a panel cannot pass through a point twice")
        for point in table.points:
            require_known(point, self._tracks, f"{key}.points", "point")
            first, last = self.reach_of(point)
            if first > wanted[0] + SMALLEST or last < wanted[1] - SMALLEST:
                raise CaseError(
                    f"{key}: it runs from x = {wanted[0]:g} to {wanted[1]:g} mm, but the stations "
                    f"give its point '{point}' only from {first:g} to {last:g}; "
                    "give the point at more stations, or limit the panel by x_mm"
                )
        places = self.places_in(wanted)
        is_wide = [self.girths_at(table.points, x)[-1] >= SMALLEST for x in places]
        wide = [pair for index, pair in enumerate(pairwise(places)) if any(is_wide[index:][:2])]
        if not wide:
            raise CaseError(f"{key}.points: panel '{name}' has no width at any station")
        return PanelShapeTable(
            role=table.role,
            points=table.points,
            x_mm=(wide[0][0], wide[-1][1]),
            curve=table.curve,
            bulges=table.bulges,
        )

    @property
    def words(self) -> str:
        return f"which runs from x = {self.x[0]:g} to {self.x[1]:g} mm"

    def breadth_at(self, shapes: Mapping[str, PanelShapeTable], x: float) -> float:
        """Return the greatest half-breadth of the panels that reach this x."""
        there = (s for s in shapes.values() if s.x_mm[0] - SMALLEST < x < s.x_mm[1] + SMALLEST)
        return max((self.point_at(p, x)[0] for shape in there for p in shape.points), default=0.0)
