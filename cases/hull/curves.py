"""Arcs and splines, resolved into short facets that each remember their own curvature.

Each function takes the panel's points at one or more stations, (ends, points, 2), and divides all
alike. A curve that turns to the left, as a convex hull does, has a positive curvature.
Points are complex numbers inside: y is the real part, and z the imaginary one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.panel import TIP
from hullproof.fem.arrays import Array, Indices

FACET_TURN = np.radians(4.0)  # the most that a curve turns within one facet
SHARPEST_FACET = np.radians(30.0)  # in a curve so tight that its facets would be too short

_SHORTEST_FACET = 6.0  # mm
_SAMPLES = 17  # in each piece of a spline, to find how far it turns
_FEWEST_SPLINE_FACETS = 3  # in each piece


@dataclass(frozen=True, eq=False)
class Facets:
    """A curve as a line of facets."""

    vertices: Array  # (ends, facets + 1, 2)
    turns: Array  # (ends, facets) in radians
    given: Indices  # which vertices are the points that were given


class _Division(NamedTuple):
    piece: Indices  # (facets,) the piece between two given points that each lies in
    start: Array  # (facets,) where it starts, as a share of that piece
    counts: Indices  # (pieces,) the number of facets in each


def _complex(points: Array) -> np.ndarray:
    return points[..., 0] + 1j * points[..., 1]


def _divide(points: Array, turns: Array, fewest: int) -> _Division:
    """Return the facets for pieces that turn this far, (ends, pieces)."""
    turn = np.abs(turns).max(axis=0)
    chords = np.abs(np.diff(_complex(points)))
    room = np.maximum(chords.min(axis=0), TIP * chords.max(axis=0)) // _SHORTEST_FACET
    wanted = np.minimum(np.maximum(np.ceil(turn / FACET_TURN - 1e-9), fewest), room)
    counts = np.maximum(wanted, turn // SHARPEST_FACET + 1).astype(np.intp)
    piece = np.repeat(np.arange(len(counts)), counts)
    first = counts.cumsum() - counts
    return _Division(piece, (np.arange(len(piece)) - first[piece]) / counts[piece], counts)


def _facets(points: Array, starts: np.ndarray, turns: Array, counts: Indices) -> Facets:
    vertices = np.stack([starts.real, starts.imag], axis=-1)
    vertices = np.concatenate([vertices, points[:, -1:]], axis=1)
    given = np.append(0, counts.cumsum())
    vertices[:, given] = points
    return Facets(vertices, turns, given)


def arcs(points: Array, turns: Array) -> Facets:
    """Return an arc from each point to the next, through these angles, (ends, points - 1)."""
    piece, share, counts = _divide(points, turns, fewest=1)
    places = _complex(points)
    turn = turns[:, piece]
    # The chord to each facet's start, as a multiple of the whole arc's chord.
    length = share * np.sinc(share * turn / 2 / np.pi) / np.sinc(turn / 2 / np.pi)
    chord = length * np.exp(0.5j * (share - 1) * turn)
    starts = places[:, piece] + np.diff(places)[:, piece] * chord
    return _facets(points, starts, turn / counts[piece], counts)


def circle_turns(points: Array) -> Array:
    """Return (ends, 2) the turns of the two arcs of the circle through three points.

    Each arc turns by twice the angle that it makes at the third point. Where two points are in
    one place, the line is straight.
    """
    first, middle, last = _complex(points).T
    at_last = (middle - last) * (first - last).conj()
    at_first = (last - first) * (middle - first).conj()
    return 2 * np.angle([at_last, at_first]).T * (at_last * at_first != 0)[:, None]


def spline(points: Array) -> Facets:
    """Return the cubic spline by chord length, with the not-a-knot condition at its ends."""
    from scipy.interpolate import CubicSpline

    def through(places: np.ndarray) -> tuple[CubicSpline, Array]:
        """Return the curve through those points that are apart, and where it passes each."""
        knots = np.append(0, np.abs(np.diff(places)).cumsum())
        distinct, first = np.unique(knots, return_index=True)
        if len(distinct) == 1:
            return CubicSpline([0, 1], places[:2]), knots
        return CubicSpline(distinct, places[first]), knots

    curves = [through(places) for places in _complex(points)]
    numbers = np.arange(points.shape[1])

    def read(at: Array, derivative: int) -> np.ndarray:
        """Return each curve's value at places that are counted in given points."""
        return np.array([curve(np.interp(at, numbers, on), derivative) for curve, on in curves])

    def turning(at: Array) -> Array:
        slopes = read(at, derivative=1)
        return np.angle(slopes[..., 1:] * slopes[..., :-1].conj())

    sampled = turning(numbers[:-1, None] + np.linspace(0, 1, _SAMPLES))
    sharpest = np.minimum(np.abs(sampled).max(axis=-1) * (_SAMPLES - 1), 2 * np.pi)
    piece, share, counts = _divide(points, sharpest, _FEWEST_SPLINE_FACETS)
    turns = turning(np.append(piece + share, numbers[-1]))
    return _facets(points, read(piece + share, derivative=0), turns, counts)
