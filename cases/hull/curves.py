"""Arcs and splines, resolved into short facets that each remember their own curvature.

Each function takes the panel's points at one end of the module or at both, (ends, points, 2), and divides both alike.
A curve that turns to the left, as a convex hull does, has a positive curvature.
"""

from dataclasses import dataclass

import numpy as np

from hullproof.fem.arrays import Array, Indices

FACET_TURN = np.radians(4.0)  # the most that a curve turns within one facet
SHARPEST_FACET = np.radians(30.0)  # in a curve so tight that its facets would be too short
_SHORTEST_FACET = 6.0  # mm
_SAMPLES = 17  # in each piece of a spline, to find how far it turns


@dataclass(frozen=True, eq=False)
class Facets:
    vertices: Array  # (ends, facets + 1, 2)
    turns: Array  # (ends, facets) radians
    given: Indices  # which vertices are the points that were given


def _complex(points: Array) -> np.ndarray:
    return points[..., 0] + 1j * points[..., 1]


def _steps(points: Array, turns: Array, fewest: int) -> tuple[Indices, Array, Indices]:
    """For pieces that turn this far, (ends, pieces): each facet's piece, its start within that, and the counts."""
    turn, room = (
        np.abs(turns).max(axis=0),
        np.abs(np.diff(_complex(points))).min(axis=0) // _SHORTEST_FACET,
    )
    wanted = np.minimum(np.maximum(np.ceil(turn / FACET_TURN - 1e-9), fewest), room)
    counts = np.maximum(wanted, turn // SHARPEST_FACET + 1).astype(np.intp)
    piece = np.repeat(np.arange(len(counts)), counts)
    return (
        piece,
        (np.arange(len(piece)) - (counts.cumsum() - counts)[piece]) / counts[piece],
        counts,
    )


def _facets(points: Array, starts: np.ndarray, turns: Array, counts: Indices) -> Facets:
    vertices, given = np.stack([starts.real, starts.imag], axis=-1), np.append(0, counts.cumsum())
    vertices = np.concatenate([vertices, points[:, -1:]], axis=1)
    vertices[:, given] = points
    return Facets(vertices, turns, given)


def arcs(points: Array, turns: Array) -> Facets:
    """An arc from each point to the next, which turns through these angles, (ends, points - 1)."""
    piece, share, counts = _steps(points, turns, 1)
    at, turn = _complex(points), turns[:, piece]
    chord = (
        share
        * np.sinc(share * turn / 2 / np.pi)
        / np.sinc(turn / 2 / np.pi)
        * np.exp(0.5j * (share - 1) * turn)
    )
    return _facets(
        points, at[:, piece] + np.diff(at)[:, piece] * chord, turn / counts[piece], counts
    )


def circle_turns(points: Array) -> Array:
    """(ends, 2) of the circle through three points: each arc turns by twice the angle that it makes at the third."""
    a, b, c = _complex(points).T
    return 2 * np.angle([(b - c) / (a - c), (c - a) / (b - a)]).T


def spline(points: Array) -> Facets:
    """The cubic spline by chord length, with the not-a-knot condition at its ends."""
    from scipy.interpolate import CubicSpline

    knots = [np.append(0, np.abs(np.diff(at)).cumsum()) for at in _complex(points)]
    curves = [CubicSpline(own, at) for own, at in zip(knots, _complex(points), strict=True)]
    pieces = np.arange(points.shape[1])

    def read(places: Array, order: int) -> np.ndarray:
        return np.array(
            [
                curve(np.interp(places, pieces, own), order)
                for curve, own in zip(curves, knots, strict=True)
            ]
        )

    def turning(places: Array) -> Array:
        slopes = read(places, 1)
        return np.angle(slopes[..., 1:] * slopes[..., :-1].conj())

    sharpest = np.abs(turning(pieces[:-1, None] + np.linspace(0, 1, _SAMPLES))).max(axis=-1) * (
        _SAMPLES - 1
    )
    piece, share, counts = _steps(points, np.minimum(sharpest, 2 * np.pi), 3)
    return _facets(
        points, read(piece + share, 0), turning(np.append(piece + share, pieces[-1])), counts
    )
