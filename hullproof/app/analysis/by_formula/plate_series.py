"""The bending of a rectangular plate under rectangles of pressure, by series.

The plate is first simply supported, and solved by Navier's double sine series. Moments along its
four edges, each a single sine series, then take away all or part of the slope there. See Timoshenko
and Woinowsky-Krieger, Theory of Plates and Shells, 2nd ed., articles 29, 41 and 44.

A moment is positive where it stretches the face away from the load. The edges are counted as
x = 0, x = length, y = 0 and y = width.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from hullproof.fem.arrays import Array, read_only

# For each edge, the share of a clamped edge's moment that it takes: 0 is simply supported.
Fixity = tuple[float, float, float, float]
CLAMPED: Fixity = (1.0, 1.0, 1.0, 1.0)


class Side(NamedTuple):
    """One of a plate's two directions, and the number of sine terms along it."""

    size: float
    terms: int

    @property
    def waves(self) -> Array:
        """(terms,) the wave numbers, in 1/mm."""
        return np.arange(1, self.terms + 1) * np.pi / self.size

    @property
    def places(self) -> Array:
        """(terms + 1,) where the plate is read, from edge to edge."""
        return np.linspace(0.0, self.size, self.terms + 1)

    @property
    def sines(self) -> Array:
        """(terms, places)."""
        return _sines(self)

    @property
    def slopes(self) -> Array:
        """(2, terms) the slope of each term into the plate, at this direction's two ends."""
        return np.array([self.waves, self.waves * (-1.0) ** np.arange(self.terms)])

    def series_of(self, extents: Array) -> Array:
        """Return (stretches, terms) the series of a unit load on each stretch (stretches, 2)."""
        low, high = np.cos(extents.T[..., None] * self.waves)
        return (low - high) * 2 / (self.size * self.waves)

    def means(self, window: float) -> Array:
        """Return (terms, places) the mean over a window, which shifts to stay within the side."""
        starts = np.clip(self.places - window / 2, 0.0, self.size - window)
        return self.series_of(np.column_stack([starts, starts + window])).T * self.size / 2 / window


@lru_cache(maxsize=32)
def _sines(side: Side) -> Array:
    return read_only(np.sin(np.outer(side.waves, side.places)))


class Bent(NamedTuple):
    """(loads, places along x, places along y) two moments in N, and deflection times rigidity."""

    moment_x: Array
    moment_y: Array
    deflection: Array


def _hyperbolic(waves: Array, span: float, from_far_edge: Array) -> tuple[Array, Array]:
    """Return (terms, places) sinh and cosh of the places, over the sinh of the span."""
    rising = np.exp(np.outer(waves, from_far_edge - span))
    falling = np.exp(np.outer(waves, -from_far_edge - span))
    whole = -np.expm1(-2 * span * waves)[:, None]
    return (rising - falling) / whole, (rising + falling) / whole


def _edge_slopes(along: Side, span: float) -> tuple[Array, Array]:
    """Return (terms,) the slopes from a unit moment on an edge: there, and at the opposite edge."""
    waves = along.waves
    cosech, coth = _hyperbolic(waves, span, np.array([0.0, span]))[1].T
    near = coth - waves * span * cosech**2
    far = (waves * span * coth - 1) * cosech
    return near / (2 * waves), far / (2 * waves)


def _from_edges(moments: Array, along: Side, across: Side) -> Array:
    """Return (3, loads, along, across) what moments (loads, 2, terms) on opposite edges do.

    That is the deflection, the curvature along the edges, and the curvature across them.
    """
    waves = along.waves[:, None]
    distance = across.size - across.places
    sinh, cosh = _hyperbolic(along.waves, across.size, distance)
    shape = waves * (across.size * cosh[:, :1] * sinh - distance * cosh) / 2
    first = np.array([shape / waves**2, shape, sinh - shape])[:, None]
    by_term = moments[:, 0, :, None] * first + moments[:, 1, :, None] * first[..., ::-1]
    return along.sines.T @ by_term


@dataclass(frozen=True)
class SeriesPlate:
    """A plate of unit rigidity. Its `pressures` are (loads, terms along x, terms along y)."""

    x: Side
    y: Side

    @cached_property
    def _softness(self) -> Array:
        return 1 / np.add.outer(self.x.waves**2, self.y.waves**2) ** 2

    def flexibility(self) -> Array:
        """Return the slope in each term of each edge, from a unit moment in each."""
        x = self.x
        y = self.y
        blocks = []
        for along, across in ((y, x), (x, y)):
            near, far = map(np.diag, _edge_slopes(along, across.size))
            blocks.append(np.block([[near, far], [far, near]]))
        crossed = np.einsum("am,mn,bn->anbm", x.slopes, self._softness, y.slopes)
        crossed = 2 * crossed.reshape(2 * y.terms, 2 * x.terms)
        return np.block([[blocks[0], crossed / y.size], [crossed.T / x.size, blocks[1]]])

    def edge_moments(self, pressures: Array, fixity: Fixity) -> tuple[Array, Array]:
        """Return (loads, 2, terms) the moments on the edges at the ends of x, and on those of y."""
        sags = pressures * self._softness
        slopes = (self.x.slopes @ sags, self.y.slopes @ sags.transpose(0, 2, 1))
        flat = np.hstack([each.reshape(len(sags), -1) for each in slopes])
        at_x, at_y = np.split(flat @ _restraint(self, fixity).T, [2 * self.y.terms], axis=1)
        return at_x.reshape(len(sags), 2, -1), at_y.reshape(len(sags), 2, -1)

    def bent(self, pressures: Array, fixity: Fixity, poisson: float) -> Bent:
        x = self.x
        y = self.y
        sags = pressures * self._softness
        terms = np.array([sags, sags * x.waves[:, None] ** 2, sags * y.waves**2])
        at_x, at_y = self.edge_moments(pressures, fixity)
        found = x.sines.T @ (terms @ y.sines) + _from_edges(at_y, x, y)
        deflection, along, across = found + _from_edges(at_x, y, x)[[0, 2, 1]].swapaxes(2, 3)
        return Bent(along + poisson * across, across + poisson * along, deflection)


@lru_cache(maxsize=32)
def _restraint(plate: SeriesPlate, fixity: Fixity) -> Array:
    """Return the matrix that turns a simply supported plate's edge slopes into edge moments.

    An edge that is not clamped is held by a spring, which is stiffer for shorter waves as a plate
    beyond it would be.
    """
    flexibility = plate.flexibility()
    shares = np.repeat(fixity, [plate.y.terms] * 2 + [plate.x.terms] * 2)
    held = shares[:, None] * flexibility
    np.fill_diagonal(held, flexibility.diagonal())
    return -np.linalg.inv(held) * shares
