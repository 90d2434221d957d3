"""The plating of both sides in strips, on which a sketch of a load case gives its pressures."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullproof.app.results.sketches import Tiles
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.lines import middles
from hullproof.meshing.mesh import Mesh

NO_TILE = -1

_STRIPS = 16  # across a panel, besides those that its corners make
_ROWS_OF_A_LOFT = 5  # an odd number, so that one lies at mid-length


def in_hull(panel: Panel, length: float, x: Array, girth: Array, side: int) -> Array:
    """Return (..., 3) the places on one side's panel. `x` and `girth` broadcast together."""
    x, girth = np.broadcast_arrays(x, girth)
    places = np.concatenate([x[..., None], panel.place(x / length, girth)], axis=-1)
    return places * (1, side, 1) + 0.0


def quads_between(panel: Panel, length: float, x: Array, girth: Array, side: int) -> Array:
    """Return (cells, 4, 3) as the corners of `Tiles`, row by row from aft.

    On the mirror image, each row runs against the girth.
    """
    places = in_hull(panel, length, x[:, None], girth[::side], side)
    corners = [places[:-1, :-1], places[1:, :-1], places[1:, 1:], places[:-1, 1:]]
    return np.stack(corners, axis=2).reshape(-1, 4, 3)


def strip_lines(panel: Panel) -> Array:
    """Return the girths between which a panel is drawn flat."""
    return np.union1d(np.linspace(0, panel.width, _STRIPS + 1), panel.breaks)


class TiledPanel(NamedTuple):
    """A panel on one side, and the lines between its tiles."""

    panel: Panel
    side: int
    x: Array
    girth: Array

    @property
    def size(self) -> int:
        return (len(self.x) - 1) * (len(self.girth) - 1)

    def tile_at(self, x: Array, girth: Array) -> Indices:
        """Return the number among its own tiles of that under each place."""
        columns = len(self.girth) - 1
        row = np.searchsorted(self.x[1:-1], x)
        column = np.searchsorted(self.girth[1:-1], girth)
        return row * columns + (column if self.side > 0 else columns - 1 - column)


class Tiling:
    """The tiles of a design. A panel in the centre plane has them once."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.panels = []
        for panel in layout.section.panels:
            varies = panel.ends or layout.compartment.hull_x  # as a wave does
            x = np.linspace(*panel.stretch(layout.length), (_ROWS_OF_A_LOFT if varies else 1) + 1)
            stations = np.multiply(panel.runs, layout.length)
            is_between = np.abs(stations[:, None] - x).min(axis=1) > SMALLEST
            x = np.union1d(x, stations[is_between].clip(x[0], x[-1]))
            sides = (1, -1)[: panel.copies]
            self.panels += [TiledPanel(panel, side, x, strip_lines(panel)) for side in sides]

    @cached_property
    def tiles(self) -> Tiles:
        length = self.layout.length
        quads = [quads_between(t.panel, length, t.x, t.girth, t.side) for t in self.panels]
        numbers = np.repeat(np.arange(len(quads)), [tiled.size for tiled in self.panels])
        return Tiles(corners=np.concatenate(quads), panel=numbers)

    def under_shells(self, mesh: Mesh) -> Indices:
        """Return (2, shells) each one's tile on the modelled side and on the other."""
        found = np.full((2, mesh.model.shell_count), NO_TILE)
        first = 0
        for tiled in self.panels:
            sheet = mesh.sheets[tiled.panel.name]
            own = first + tiled.tile_at(middles(sheet.x)[:, None], middles(sheet.girth))
            found[int(tiled.side < 0), sheet.quads[sheet.present]] = own[sheet.present]
            first += tiled.size
        return found
