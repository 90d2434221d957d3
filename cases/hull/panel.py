"""A panel: plating that runs the length of a compartment, as a line in its half section.

x runs forward from the compartment's aft end, y outboard and z up, in mm. The *girth* is the
distance along a panel from its first point, and inward is to the left of that direction.

A curve is a line of short facets, each bent to the curve's own radius, and its girth is the sum of
their chords. A lofted panel is held as its *reference line*: its mean over the length, which in a
module is its line at mid-length. The girths of that name the lines that run straight from station
to station. The *run* of a place is its share of the length from aft.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullproof.fem.arrays import Array, Indices

Point = tuple[float, float]  # y and z

# The roles of panels that no sea meets. A `girder` is not tight.
INNER_ROLES = ("inner-bottom", "longitudinal-bulkhead", "girder")
# The roles of those that keep the sea out below the sheer.
SHELL_ROLES = ("keel", "bottom", "bilge", "side")
WET_DECK = "wet-deck"  # the underside of what joins a catamaran's hulls
SOLE = "sole"  # lies inside too, but only a rule set that gives it a pressure accepts it
MIRROR = np.array([-1.0, 1.0])  # takes y and z to the other side of the hull

_CROWDED = 0.3  # of an even space
_SMOOTH = np.cos(np.radians(3.0))  # curves that meet at less than this angle are one
_LOFT_STEPS = 12  # each way between two stations, in which the area of a lofted panel is summed
_SAME_RUN = 1e-9

NO_WIDTH = 1e-6  # mm: a facet that is no wider has run out
TIP = 1 / 3  # of its greatest width: where plating is narrower, it is only the tip of the rest
WHOLE = (0.0, 1.0)  # the runs of a compartment's two ends


class Sample(NamedTuple):
    """One of the sections that stand for a loft.

    Where something has run out, each point is moved by `easing` of its way to the reference line.
    At a stem, `broadening` times the reference line's y is added too.
    """

    run: float
    easing: float = 0.0
    broadening: float = 0.0


class MassPoints(NamedTuple):
    """Pieces of plating or of lines: their areas or lengths, and (..., 2) x and z of each."""

    sizes: Array
    centres: Array


def is_inner_role(role: str) -> bool:
    return role in INNER_ROLES or role == SOLE


def _to_the_left(direction: Array) -> Array:
    return direction[..., ::-1] * MIRROR


@dataclass(frozen=True)
class Panel:
    """Plating through two or more points.

    Attributes:
        bends: the curvature of each facet in 1/mm, positive to the left; empty if all are straight.
        joints: of a curved panel, the points that do not lie inside one curve.
        ends: of a lofted panel, its line at each station from aft, with or without any width.
        runs: those of the stations, which all panels of a section share, as they do `samples`.
        reach: the runs between which it exists.
        laid: the runs between which its points lie on the hull: also where it has run out.
        spread: in a hull, the girths of its points where it is widest, if those are spaced unlike.
    """

    name: str
    role: str
    point_names: tuple[str, ...]
    points: tuple[Point, ...]
    bends: tuple[float, ...] = ()
    joints: tuple[int, ...] = ()
    ends: tuple["Panel", ...] = ()
    runs: tuple[float, ...] = WHOLE
    samples: tuple[Sample, ...] = (Sample(0.0), Sample(0.5), Sample(1.0))
    reach: tuple[float, float] = WHOLE
    laid: tuple[float, float] = WHOLE
    spread: tuple[float, ...] = ()

    @cached_property
    def girths(self) -> Array:
        """The girth at each point."""
        return np.concatenate([[0.0], np.hypot(*np.diff(self.points, axis=0).T).cumsum()])

    @cached_property
    def width(self) -> float:
        return float(self.girths[-1])

    @cached_property
    def on_centreline(self) -> bool:
        """Whether it lies in the centre plane, where it is given at full size."""
        return all(y == 0 for y, _ in self.points)

    @property
    def copies(self) -> int:
        """How many the whole hull has."""
        return 1 if self.on_centreline else 2

    @property
    def is_inner(self) -> bool:
        return is_inner_role(self.role)

    @cached_property
    def breaks(self) -> Array:
        """The girths of its edges, its corners, and the places where one curve meets another."""
        return self.girths[list(self.joints)] if self.bends else self.girths

    @cached_property
    def corners(self) -> Array:
        """The girths at which it turns abruptly."""
        inside = self.breaks[1:-1]
        cosines = np.sum(self.tangent(inside - 1e-6) * self.tangent(inside + 1e-6), axis=-1)
        return inside[cosines < _SMOOTH]

    @cached_property
    def widening(self) -> float:
        """The greatest ratio of a facet's width anywhere to that on the reference line."""
        ratios = (np.diff(line.girths) / np.diff(self.girths) for line in self.lines)
        return max([1.0, *(float(ratio.max()) for ratio in ratios)])

    @cached_property
    def _coordinates(self) -> Array:
        """(2, points) y and z."""
        return np.array(self.points, dtype=float).T.copy()

    @cached_property
    def _chords(self) -> Array:
        """(facets, 2) the direction of each; nothing, if it has run out."""
        return np.diff(self.points, axis=0) / np.maximum(np.diff(self.girths), NO_WIDTH)[:, None]

    def _facet(self, girth: ArrayLike) -> Indices:
        facet = np.searchsorted(self.girths, girth, side="right") - 1
        return np.clip(facet, 0, len(self.points) - 2)

    def even_girths(self, count: int) -> tuple[float, ...]:
        """Return the girths of so many longitudinals, which make equal spaces where it is widest.

        They then run on from one compartment to the next. Any that would crowd here are spaced
        evenly instead.
        """
        even = tuple(self.width * number / (count + 1) for number in range(1, count + 1))
        if len(self.spread) != len(self.points):
            return even
        lines = np.interp(np.linspace(0, self.spread[-1], count + 2), self.spread, self.girths)
        is_crowded = np.diff(lines).min() < _CROWDED * self.width / (count + 1)
        return even if is_crowded else tuple(lines[1:-1].tolist())

    def girth_of(self, point: str) -> float:
        """Return the girth at one of its named points."""
        return float(self.girths[self.point_names.index(point)])

    def position(self, girth: ArrayLike) -> Array:
        """Return (..., 2) y and z on the reference line."""
        at = np.asarray(girth, dtype=float)
        chord = np.stack([np.interp(at, self.girths, axis) for axis in self._coordinates], axis=-1)
        if not self.bends:
            return chord
        facet = self._facet(at)
        between = np.maximum((at - self.girths[facet]) * (self.girths[facet + 1] - at), 0)
        rise = np.take(self.bends, facet) / 2 * between
        return chord - rise[..., None] * _to_the_left(self._chords[facet])

    def tangent(self, girth: ArrayLike) -> Array:
        """Return (..., 2) the direction of rising girth."""
        facet = self._facet(girth)
        chord = self._chords[facet]
        if not self.bends:
            return chord
        middle = (self.girths[facet] + self.girths[facet + 1]) / 2
        turn = (np.take(self.bends, facet) * (np.asarray(girth, dtype=float) - middle))[..., None]
        return np.cos(turn) * chord + np.sin(turn) * _to_the_left(chord)

    def inward(self, girth: ArrayLike) -> Array:
        """Return (..., 2) the unit normal towards the inside of the hull, on the reference line."""
        return _to_the_left(self.tangent(girth))

    def girth_on(self, cut: "Panel", girth: ArrayLike) -> Array:
        """Return the girths, on this panel's line in another section, of the lines at these."""
        return np.asarray(np.interp(np.asarray(girth, dtype=float), self.girths, cut.girths))

    # Along the compartment.

    def exists_at(self, run: float) -> bool:
        return self.reach[0] - _SAME_RUN <= run <= self.reach[1] + _SAME_RUN

    @property
    def is_partial(self) -> bool:
        """Whether it ends or runs out inside its compartment."""
        return self.reach != WHOLE

    @cached_property
    def is_pointed(self) -> bool:
        """Whether any part of it runs out."""
        return any(np.diff(line.girths).min() <= NO_WIDTH for line in self.lines)

    def stretch(self, length: float) -> tuple[float, float]:
        """Return the x at which it starts and ends, in a compartment of this length."""
        return self.reach[0] * length, self.reach[1] * length

    @property
    def lines(self) -> tuple["Panel", ...]:
        """Its line at each station at which it exists; or itself, if it is not lofted."""
        stations = zip(self.runs, self.ends, strict=False)
        return tuple(line for run, line in stations if self.exists_at(run)) or (self,)

    def _piece(self, run: ArrayLike) -> tuple[Indices, Array]:
        """Return the station aft of each run, and the share of the way from it to the next."""
        runs = np.array(self.runs)
        piece = np.searchsorted(runs[1:-1], run, side="right")
        return piece, (np.asarray(run, dtype=float) - runs[piece]) / np.diff(runs)[piece]

    def _lofted(self, run: ArrayLike, on_line: Callable[["Panel"], Array]) -> Array:
        """Return (..., 2) a vector that each station's line gives, straight between them."""
        piece, share = self._piece(run)
        found = np.zeros((*share.shape, 2))
        for index in np.unique(piece).tolist():
            aft, forward = map(on_line, self.ends[index : index + 2])
            between = aft + share[..., None] * (forward - aft)
            found = np.where((piece == index)[..., None], between, found)
        return found

    def _towards(self, other: "Panel", share: float) -> "Panel":
        """Return the line that lies this share of the way from this one to another."""
        points = np.add(self.points, share * np.subtract(other.points, self.points))
        bends = np.add(self.bends, share * np.subtract(other.bends, self.bends))
        return replace(self, points=tuple(map(tuple, points.tolist())), bends=tuple(bends.tolist()))

    def cut(self, run: float) -> "Panel":
        """Return its line in the section at this run, as a panel that is not lofted."""
        if not self.ends:
            return self
        piece, share = self._piece(run)
        return self.ends[piece]._towards(self.ends[piece + 1], float(share))

    def sampled(self, sample: Sample) -> "Panel":
        """Return its line in one of the sections that stand for the loft."""
        line = self.cut(sample.run)
        if sample.easing:
            line = line._towards(self, sample.easing)
        if sample.broadening:
            pairs = zip(line.points, self.points, strict=True)
            points = tuple((y + sample.broadening * mean[0], z) for (y, z), mean in pairs)
            line = replace(line, points=points)
        return line

    def place(self, run: ArrayLike, girth: ArrayLike) -> Array:
        """Return (..., 2) y and z anywhere along it. The arguments broadcast together."""
        if not self.ends:
            return self.position(np.broadcast_arrays(run, girth)[1])
        return self._lofted(run, lambda line: line.position(self.girth_on(line, girth)))

    def inward_on(self, run: ArrayLike, girth: ArrayLike) -> Array:
        """Return (..., 2) the unit normal within the section at this run.

        Where it has run out, that is the normal of its reference line.
        """
        if not self.ends:
            return self.inward(np.broadcast_arrays(run, girth)[1])
        facet = self._facet(girth)

        def times_width(line: Panel) -> Array:
            return line.inward(self.girth_on(line, girth)) * np.diff(line.girths)[facet][..., None]

        normal = self._lofted(run, times_width)
        size = np.linalg.norm(normal, axis=-1, keepdims=True)
        return np.where(size > NO_WIDTH, normal / np.maximum(size, NO_WIDTH), self.inward(girth))

    @cached_property
    def _halfway(self) -> tuple["Panel", ...]:
        """Its lines halfway from each station to the next."""
        return tuple(aft._towards(forward, 0.5) for aft, forward in pairwise(self.ends))

    def between(self, run: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
        """Return the distance round the section at this run from one girth to another.

        It is read from the parabola through the distances at two stations and halfway between.
        """
        found = np.subtract(high, low, dtype=float) + np.zeros(np.shape(run))
        if not self.ends:
            return found
        piece, share = self._piece(run)
        t = 2 * share - 1
        for index in np.unique(piece).tolist():
            lines = (self.ends[index], self._halfway[index], self.ends[index + 1])
            aft, middle, forward = (self.girth_on(n, high) - self.girth_on(n, low) for n in lines)
            here = middle + t * (forward - aft) / 2 + t**2 * ((aft + forward) / 2 - middle)
            found = np.where(piece == index, here, found)
        return found

    def runs_in(self, aft: ArrayLike, forward: ArrayLike) -> Array:
        """Return (stations, ...) the stations, each brought within the range between two runs."""
        runs = np.reshape(self.runs, (-1,) + (1,) * np.broadcast(aft, forward).ndim)
        return np.clip(runs, aft, forward)

    def widest(self, aft: ArrayLike, forward: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
        """Return the greatest distance from one girth to another, anywhere between two runs."""
        aft, forward, low, high = np.broadcast_arrays(aft, forward, low, high)
        return np.abs(self.between(self.runs_in(aft, forward), low, high)).max(axis=0)

    def narrowest(self, aft: float, forward: float, low: float, high: float) -> float:
        """Return the least such distance, but for a tip, which has `TIP` of the greatest."""
        runs = np.append(self.runs_in(aft, forward), (aft + forward) / 2)
        widths = self.between(runs, low, high)
        return float(max(widths.min(), TIP * widths.max()))

    def _slopes(self, girth: Array, length: float) -> Array:
        """Return (pieces, ..., 2) by how much y and z change with x, from station to station."""
        moved = np.diff([line._coordinates for line in self.ends], axis=0)
        slopes = moved / (length * np.diff(self.runs))[:, None, None]
        found = [[np.interp(girth, self.girths, axis) for axis in piece] for piece in slopes]
        return np.moveaxis(np.array(found), 1, -1)

    def slant(
        self, girth: ArrayLike, length: float, x: tuple[ArrayLike, ArrayLike] | None = None
    ) -> Array:
        """Return the length of the line at this girth, over the distance along x that it covers.

        That is from one `x` to the other, and by default wherever the panel exists.
        """
        aft, forward = self.stretch(length) if x is None else x
        at, aft, forward = np.broadcast_arrays(np.asarray(girth, dtype=float), aft, forward)
        if not self.ends:
            return np.ones_like(at)
        runs = self.runs_in(aft / length - _SAME_RUN, forward / length + _SAME_RUN)
        steps = np.diff(runs, axis=0)
        slants = np.sqrt(1 + (self._slopes(at, length) ** 2).sum(axis=-1))
        return (slants * (steps / steps.sum(axis=0))).sum(axis=0)

    def steepest_slant(self, length: float) -> float:
        """Return the slant of its longest line."""
        return float(self.slant(self.girths, length).max()) if self.ends else 1.0

    def lean(self, run: Array, girth: Array, length: float) -> Array:
        """Return (runs, girths) one over the part of its true normal that lies in the section."""
        if not self.ends:
            return np.ones((len(run), len(girth)))
        slopes = self._slopes(girth, length)[self._piece(run)[0]]
        return np.hypot(1, np.sum(slopes * self.inward_on(run[:, None], girth), axis=-1))

    def area(self, length: float, x: tuple[float, float] | None = None) -> float:
        """Return its area on one side, in a compartment of this length: all, or between two x."""
        if not self.ends:
            return self.width * (length if x is None else x[1] - x[0])
        if x is not None:
            aft, forward = np.clip(np.divide(x, length), *self.reach).tolist()
            return replace(self, reach=(aft, forward)).area(length) if aft < forward else 0.0
        return float(self.mass_points(length).sizes.sum())

    def mass_points(self, length: float) -> MassPoints:
        """Return the small pieces in which its area is summed."""
        steps, swept, width, centres = self._loft_strips
        return MassPoints(np.hypot(length * steps * width, swept), centres * (length, 1))

    @cached_property
    def _loft_strips(self) -> tuple[Array, Array, Array, Array]:
        """For (rows, strips): each one's run, area as seen from aft, width, and its run and z."""
        girths = np.union1d(self.girths, np.linspace(0, self.width, _LOFT_STEPS + 1))
        stations = np.unique(self.runs_in(*self.reach))
        numbers = np.arange(_LOFT_STEPS * (len(stations) - 1) + 1) / _LOFT_STEPS
        rows = np.interp(numbers, np.arange(len(stations)), stations)[:, None]
        runs = (rows[1:] + rows[:-1]) / 2
        middles = (girths[1:] + girths[:-1]) / 2
        steps = np.diff(self.place(runs, girths), axis=1)
        moved = np.diff(self.place(rows, middles), axis=0)
        swept = steps[..., 0] * moved[..., 1] - steps[..., 1] * moved[..., 0]
        centres = np.stack(np.broadcast_arrays(runs, self.place(runs, middles)[..., 1]), axis=-1)
        return np.diff(rows, axis=0), swept, np.linalg.norm(steps, axis=-1), centres

    def crown(self, run: ArrayLike, low: ArrayLike, high: ArrayLike) -> Array:
        """Return how far the middle between two girths stands from their chord.

        A corner between the two makes it 0.
        """
        low = np.asarray(low, dtype=float)
        high = np.asarray(high, dtype=float)
        if not self.bends:
            return np.zeros(np.broadcast(run, low, high).shape)
        start = self.place(run, low)
        y, z = np.moveaxis(self.place(run, (low + high) / 2) - start, -1, 0)
        chord_y, chord_z = np.moveaxis(self.place(run, high) - start, -1, 0)
        has_corner = (low[..., None] + 1 < self.corners) & (self.corners < high[..., None] - 1)
        rise = np.abs(y * chord_z - z * chord_y) / np.maximum(np.hypot(chord_y, chord_z), NO_WIDTH)
        return np.where(has_corner.any(axis=-1), 0.0, rise)
