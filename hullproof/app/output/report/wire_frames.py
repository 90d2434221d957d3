"""The wire frames on which loads are drawn, and how places in the hull become SVG paths."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hullproof.app.output import load_drawing
from hullproof.app.results.sketches import Tiles
from hullproof.cases.hull.layout import Layout
from hullproof.cases.working_loads import support_lines
from hullproof.fem.arrays import Array

# The directions in the hull of a picture's right and down.
_FROM_ABOVE = np.array([(0.53, 0.85, 0.0), (0.45, -0.28, -0.85)])
_FROM_THE_SIDE = np.array([(1.0, 0.0, 0.0), (0.0, 0.0, -1.0)])
_STRAIGHT = 0.2  # a point that is this near to the line through its neighbours is left out
WIRE_SIZE = 1000  # of the module's diagonal, in the wire frame's own units


class Frame(NamedTuple):
    """What a load is drawn on: a module, one compartment, or a whole hull. `name` is its SVG id."""

    name: str
    tiles: Tiles
    layout: Layout | None
    is_a_hull: bool = False

    @property
    def x(self) -> tuple[float, float]:
        x = self.tiles.corners[..., 0]
        return float(x.min()), float(x.max())

    @property
    def axes(self) -> Array:
        return _FROM_THE_SIDE if self.is_a_hull else _FROM_ABOVE


class Projection(NamedTuple):
    axes: Array
    scale: float
    origin: Array

    @classmethod
    def fitting(cls, axes: Array, points: Array, box: Array) -> "Projection":
        """Return the one that sets the points (points, 3) in the middle of a box."""
        seen = points @ axes.T
        scale = float((np.ptp(box, axis=0) / np.ptp(seen, axis=0).clip(min=1.0)).min())
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
        return cls(axes, scale, box.mean(axis=0) - scale * middle)

    def __call__(self, points: Array) -> Array:
        return self.origin + self.scale * points @ self.axes.T


def straightened(line: Array) -> Array:
    """Return a line (points, 2) without the points inside its straight runs."""
    kept = [0]
    for index in range(1, len(line) - 1):
        chord = line[index + 1] - line[kept[-1]]
        step = line[index] - line[kept[-1]]
        off = abs(chord[0] * step[1] - chord[1] * step[0])
        if off > _STRAIGHT * np.hypot(*chord) or not 0 <= step @ chord <= chord @ chord:
            kept.append(index)
    return line[[*kept, -1]]


def svg_path(style: str, lines: Iterable[Array], *, closed: bool = False) -> str:
    """Return one element that draws all the lines, each (points, 2). `style` is its CSS class."""
    runs = (" ".join(f"{value:g}" for value in line.round(1).ravel()) for line in lines)
    steps = "".join(dict.fromkeys(f"M{run}{'Z' * closed}" for run in runs))
    return f'<path class="{style}" d="{steps}"/>' if steps else ""


def _supports(layout: Layout) -> Iterator[Array]:
    """Yield (points, 3) each line on which the plating of the modelled side is held."""
    for panel in layout.section.panels:
        along, across = support_lines(layout, panel.name)
        girths = np.union1d(panel.girths, across)
        x = np.broadcast_to(along[:, None, None], (len(along), len(girths), 1))
        x = x + layout.compartment.x[0]
        places = np.concatenate([x, panel.place(along[:, None] / layout.length, girths)], axis=-1)
        yield from places[1:-1]
        yield from places[:, np.isin(girths, across)].transpose(1, 0, 2)


def _edges(tiles: Tiles) -> Iterator[Array]:
    """Yield (points, 3) each of the four edges of each panel."""
    for panel in np.unique(tiles.panel):
        corners = tiles.corners[tiles.panel == panel]
        aft = corners[corners[:, 0, 0] == corners[:, 0, 0].min()][:, [0, 3]].reshape(-1, 3)
        forward = corners[corners[:, 1, 0] == corners[:, 1, 0].max()][:, [1, 2]].reshape(-1, 3)
        rows = corners.reshape(-1, len(aft) // 2, 4, 3)
        one_side = np.concatenate([aft[:1], rows[:, 0, 1]])
        other_side = np.concatenate([aft[-1:], rows[:, -1, 2]])
        yield from (aft, forward, one_side, other_side)


def wire_frame(frame: Frame) -> str:
    """Return the hidden element that holds a frame's lines for all the pictures."""
    name, tiles, layout, _ = frame
    seen = Projection(frame.axes, WIRE_SIZE / load_drawing.diagonal(tiles), np.zeros(2))
    half = list(_supports(layout)) if layout else []
    supports = [*half, *(line * (1, -1, 1) for line in half)]
    paths = [
        svg_path(style, (straightened(seen(line)) for line in lines))
        for style, lines in (("wire", supports), ("edge", _edges(tiles)))
    ]
    return f'<svg class="shared"><defs><g id="{name}">{"".join(paths)}</g></defs></svg>'
