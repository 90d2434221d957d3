"""The true shape of one compartment: its panels, lofted through every station inside it.

The reference lines are a mean of the sections along the compartment, in which each stretch that
some plating has to itself counts as much as the whole length. So all plating has width in them.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.errors import CaseError
from hullproof.cases.files.hull_curves import LoftedLine, girths_of
from hullproof.cases.files.hull_lines import HullLines, overlap
from hullproof.cases.files.hull_schema import PanelShapeTable
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.panel import NO_WIDTH, SHELL_ROLES, TIP, Panel, Sample
from hullproof.cases.hull.section import SMALLEST, Section
from hullproof.fem.arrays import Array, Mask

_EASING = 0.02  # of the way to the reference lines, which leaves a sliver of what has run out
_BESIDE_AN_END = 1e-6  # of the length: the sections on each side of a panel's end
_FEWEST_SECTIONS = 5  # evenly spaced, that stand for a loft beside those at its stations
_APART = 0.1  # of the length: one of those is left out so near to a station
_LEAST_OVERLAP = 20.0  # mm
_TURNED_OVER = -0.5  # the cosine between a facet's directions at two stations in a row


def _with_width(
    name: str, shape: PanelShapeTable, points: Sequence[str], line: LoftedLine, places: ArrayLike
) -> tuple[Array, Array, Callable[[Array, Array], Panel]]:
    """Return a line's vertices and turns at these x, less the facets that have width at none.

    The third result makes the panel of any such vertices and turns. `points` are its named ones.
    """
    vertices = np.array([line.vertices_at(x) for x in np.ravel(places)])
    has_width = np.diff(girths_of(vertices)).max(axis=0) > NO_WIDTH
    turns = np.array([line.turns_at(x) for x in np.ravel(places)])[:, has_width]
    named = dict(zip(np.append(0, has_width.cumsum())[line.given].tolist(), points, strict=True))
    names = tuple(named.get(index, f"{name}/{index}") for index in range(has_width.sum() + 1))
    joints = (0, len(names) - 1) if shape.curve else tuple(named)

    def through(its_vertices: Array, its_turns: Array) -> Panel:
        straight = Panel(name, shape.role, names, tuple(map(tuple, its_vertices.tolist())))
        if not turns.any():
            return straight
        widths = np.diff(straight.girths)
        bends = its_turns * (widths > NO_WIDTH) / np.maximum(widths, NO_WIDTH)
        return replace(straight, bends=tuple(bends.tolist()), joints=joints)

    return vertices[:, np.append(True, has_width)], turns, through


def panel_at(lines: HullLines, name: str, shape: PanelShapeTable, x: float) -> Panel | None:
    """Return a panel's true line at one x of its hull, or None if it has run out there."""
    vertices, turns, through = _with_width(name, shape, shape.points, lines.line_of(name, shape), x)
    return through(vertices[0], turns[0]) if turns.size else None


@dataclass(frozen=True, eq=False)
class CompartmentShape:
    """The panels of a hull between two x."""

    lines: HullLines
    shapes: Mapping[str, PanelShapeTable]
    x: Extent

    def _run(self, x: float) -> float:
        return float((x - self.x[0]) / (self.x[1] - self.x[0]))

    @cached_property
    def places(self) -> Array:
        """(stations,) x of its ends, the stations between them, and the ends of panels."""
        places = self.lines.places_in(self.x)
        for x in (x for shape in self.shapes.values() for x in shape.x_mm):
            if self.x[0] < x < self.x[1] and np.abs(np.subtract(places, x)).min() >= SMALLEST:
                places.append(x)
        return np.sort(places)

    def _line(self, name: str) -> LoftedLine:
        return self.lines.line_of(name, self.shapes[name])

    @cached_property
    def _vertices(self) -> dict[str, Array]:
        """By panel, (stations, vertices, 2), whether it is there or not."""
        near = (name for name, shape in self.shapes.items() if overlap(shape.x_mm, self.x))
        return {n: np.array([self._line(n).vertices_at(x) for x in self.places]) for n in near}

    def _is_given(self, name: str) -> Mask:
        """Return (pieces,) where between two stations a panel is meant to be."""
        aft, forward = self.shapes[name].x_mm
        middles = (self.places[1:] + self.places[:-1]) / 2
        return (aft < middles) & (middles < forward)

    def _is_wide(self, name: str) -> Mask:
        """Return (pieces, points - 1) where it has plating from one named point to the next."""
        widths = np.diff(girths_of(self._vertices[name])[:, self._line(name).given])
        return (np.maximum(widths[1:], widths[:-1]) > NO_WIDTH) & self._is_given(name)[:, None]

    @cached_property
    def names(self) -> list[str]:
        """Of the panels that it has."""
        return [name for name in self._vertices if self._is_wide(name).any()]

    @cached_property
    def aliases(self) -> dict[str, str]:
        """For each point that lies on its panels, the one name of all that are there throughout."""
        used = dict.fromkeys(point for name in self.names for point in self.shapes[name].points)
        first_at: dict[tuple[float, ...], str] = {}
        aliases = {}
        for point in dict.fromkeys([*used, *self.lines.point_names]):
            track = tuple(np.round([self.lines.point_at(point, x) for x in self.places], 3).flat)
            if point in used:
                first_at.setdefault(track, point)
            if track in first_at and overlap(self.lines.reach_of(point), self.x):
                aliases[point] = first_at[track]
        return aliases

    @cached_property
    def _weights(self) -> Array:
        """(stations,) the share of each in the reference lines."""
        stretches = np.unique(np.hstack([self._is_wide(name) for name in self.names]).T, axis=0)
        lengths = stretches[stretches.any(axis=1)] * np.diff(self.places)
        shares = (lengths / lengths.sum(axis=1, keepdims=True)).mean(axis=0)
        return (np.append(shares, 0) + np.append(0, shares)) / 2

    def _mean(self, values: Array) -> Array:
        return values[0] + np.tensordot(self._weights, values - values[0], 1)

    def girths(self, name: str, girths: Array, x: float) -> Array:
        """Return the girths on a panel's reference line of the lines that have these at x.

        A girth that lies beyond the panel at x lies as far beyond it here.
        """
        there = girths_of(self._line(name).vertices_at(x))
        here = girths_of(self._mean(self._vertices[name]))
        return np.interp(girths, there, here) + np.maximum(girths - there[-1], 0)

    def girths_at(self, name: str, girths: Array, x: float) -> Array:
        """Return the girths at x of the lines that have these on a panel's reference line."""
        there = girths_of(self._line(name).vertices_at(x))
        return np.interp(girths, self.girths(name, there, x), there)

    def _reach(self, name: str) -> tuple[Extent, Extent]:
        """Return a panel's `reach`, and where it is `laid`."""
        pieces = np.flatnonzero(self._is_wide(name).any(axis=1))
        aft = pieces[0]
        forward = pieces[-1] + 1
        if len(pieces) < forward - aft:
            raise CaseError(
                f"panels.{name}: it runs out and comes back between x = {self.x[0]:g} and "
                f"{self.x[1]:g} mm; make it two panels, each with its own x_mm"
            )
        is_wide = girths_of(self._vertices[name])[:, -1] > NO_WIDTH
        first = aft
        last = forward
        while first > 0 and not is_wide[first - 1 : first + 1].any():
            first -= 1
        while last < len(is_wide) - 1 and not is_wide[last : last + 2].any():
            last += 1
        runs = [self._run(x) for x in self.places]
        return (runs[aft], runs[forward]), (runs[first], runs[last])

    def _spread(self, name: str, reference: Panel) -> tuple[float, ...]:
        """Return `Panel.spread`."""
        widest = self.lines.widest_at(name, self.shapes[name])
        there = girths_of(self._line(name).vertices_at(widest))
        if len(there) != len(reference.girths):
            return ()
        is_alike = np.allclose(there * reference.width / there[-1], reference.girths, 0, NO_WIDTH)
        return () if is_alike else tuple(there.tolist())

    def _panel(self, name: str) -> Panel:
        """Return a panel on its reference line, with its line at each station."""
        shape = self.shapes[name]
        names = [self.aliases[point] for point in shape.points]
        vertices, turns, through = _with_width(name, shape, names, self._line(name), self.places)
        self._require_unfolded(name, vertices)
        reach, laid = self._reach(name)
        reference = through(self._mean(vertices), self._mean(turns))
        spread = self._spread(name, reference)
        return replace(
            reference,
            ends=tuple(replace(end, spread=spread) for end in map(through, vertices, turns)),
            spread=spread,
            runs=tuple(map(self._run, self.places)),
            reach=reach,
            laid=laid,
        )

    def _require_unfolded(self, name: str, vertices: Array) -> None:
        steps = np.diff(vertices, axis=1)
        sizes = np.linalg.norm(steps, axis=-1)
        alike = np.sum(steps[1:] * steps[:-1], axis=-1)
        turns_over = alike < _TURNED_OVER * sizes[1:] * sizes[:-1] - NO_WIDTH
        for piece in np.flatnonzero(turns_over.any(axis=1) & self._is_given(name)):
            aft, forward = self.places[piece : piece + 2]
            raise CaseError(
                f"panels.{name}.points: the panel folds over on itself between x = {aft:g} and "
                f"{forward:g} mm; keep its points in the same order at each station"
            )

    def section(self) -> Section:
        return lofted_section([self._panel(name) for name in self.names])


def lofted_section(panels: list[Panel]) -> Section:
    """Return the section of these panels. It is lofted unless each is the same from end to end."""
    if not any(panel.is_partial or len(set(panel.ends)) > 1 for panel in panels):
        return Section(tuple(panel.ends[0] for panel in panels))
    samples = tuple(_samples(Section(tuple(panels))))
    return Section(tuple(replace(panel, samples=samples) for panel in panels))


def _sizes(section: Section) -> Array:
    """Return the greatest half-breadth, and the depth."""
    y, z = np.transpose(list(section.points.values()))
    return np.array([y.max(), np.ptp(z)])


def _sampled_runs(section: Section) -> list[float]:
    """Return the runs of the stations, and some between. None is in the tip of a pointed end."""
    stations = np.array(section.panels[0].runs)
    depths = np.array([_sizes(section.cut(run))[1] for run in stations])
    spare = depths - TIP * depths.max()
    runs = stations[spare >= 0].tolist()
    for piece in np.flatnonzero(spare[1:] * spare[:-1] < 0):
        share = spare[piece] / (spare[piece] - spare[piece + 1])
        runs.append(float(stations[piece] + share * np.diff(stations)[piece]))
    for run in np.linspace(min(runs), max(runs), _FEWEST_SECTIONS).tolist():
        if np.abs(np.subtract(runs, run)).min() > _APART:
            runs.append(run)
    ends = {run for panel in section.panels for run in panel.laid if 0 < run < 1}
    beside = [run + side * _BESIDE_AN_END for run in ends for side in (-1, 1)]
    return sorted({*runs, *beside} - ends)


def _samples(section: Section) -> Iterator[Sample]:
    """Yield the sections that stand for a loft, each with width in all its facets."""
    breadth = _sizes(section)[0]
    for run in _sampled_runs(section):
        cut = section.cut(run)
        pairs = zip(cut.panels, section.laid_at(run).panels, strict=True)
        least = min(
            float((np.diff(own.girths) / np.diff(mean.girths)).min()) for own, mean in pairs
        )
        broadening = max(TIP - float(_sizes(cut)[0] / breadth), 0.0)
        yield Sample(run, _EASING if least < _EASING else 0.0, broadening)


def _overlap(one: Panel, other: Panel) -> bool:
    """Return whether two lines lie on one another for some way."""
    import shapely

    near = shapely.LineString(one.points).buffer(SMALLEST)
    return bool(near.intersection(shapely.LineString(other.points)).length > _LEAST_OVERLAP)


def require_apart_along(section: Section, x: Extent) -> None:
    """Refuse panels that lie on one another, or that part from the rest, in some stretch."""
    for aft, forward in pairwise(section.panels[0].runs):
        panels = section.laid_at((aft + forward) / 2).panels
        where = f"at x = {np.interp((aft + forward) / 2, (0, 1), x):g} mm"
        if not panels:
            raise CaseError(f"panels: there is none {where}")
        pieces = {p.name: set(map(frozenset, pairwise(p.point_names))) for p in panels}
        for first, second in combinations(pieces, 2):
            if pieces[first] & pieces[second]:
                raise CaseError(f"panels.{second}.points: it lies on top of '{first}' {where}")
        reached = set(panels[0].point_names)
        for _ in panels:
            reached.update(*[p.point_names for p in panels if reached & set(p.point_names)])
        for panel in panels:
            if not reached & set(panel.point_names):
                raise CaseError(
                    f"panels.{panel.name}.points: {where}, no shared point joins it to "
                    f"panel '{panels[0].name}'"
                )
    for one, other in combinations(section.panels, 2):
        is_alike = one.point_names in (other.point_names, other.point_names[::-1])
        are_shell = one.role in SHELL_ROLES and other.role in SHELL_ROLES
        butts = {one.laid[0]} & {other.laid[1]} | {one.laid[1]} & {other.laid[0]}
        if (is_alike or are_shell) and any(_overlap(one.cut(r), other.cut(r)) for r in butts):
            raise CaseError(
                f"panels.{other.name}.x_mm: it takes the place of '{one.name}' between two "
                "bulkheads; plating may change only at a bulkhead, or along a strake"
            )
