"""The small picture of a load case, as SVG: a section, and beside it the module as a wire frame.

It needs no OpenGL and no mesh. It holds numbers alone, and never a user's text. Places on the
picture are in the units of its view box, with the second one downward.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hullproof.app.output import load_drawing
from hullproof.app.output.load_drawing import Arrows, figure
from hullproof.app.output.report.wire_frames import (
    WIRE_SIZE,
    Frame,
    Projection,
    straightened,
    svg_path,
)
from hullproof.app.results.sketches import LoadSketch, Tiles
from hullproof.fem.arrays import Array, Indices

_WIDTH = 540
_HEIGHT = 230
_SECTION_BOX = np.array([(40, 34), (226, 208)])
_FRAME_BOX = np.array([(290, 34), (520, 208)])
# The directions in the hull of a picture's right and down.
_FROM_FORWARD = np.array([(0.0, 1.0, 0.0), (0.0, 0.0, -1.0)])

_DEEPEST_PRESSURE = 0.11  # of the section's greater size
_LEAST_SHOWN = 0.005  # of the greatest pressure
_HEAD = np.array([(0.0, 0.0), (-9.0, 3.5), (-9.0, -3.5)])  # along an arrow and across it
_END_ON = 5.0  # an arrow that is seen shorter than this has no head
_LETTER = np.array([7.8, 15.0])  # its width and height
_UP = np.array([0.0, -1.0])
_ASIDE = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, 1), (-1, 1), (1, -1), (-1, -1)], float)
_BEAM = np.array([(4, 11), (11, 7), (18, 5.5), (25, 7), (32, 11)])  # as it hogs
_AXIS_LENGTH = 16


def _dots(style: str, points: Array) -> str:
    return svg_path(style, np.stack([points, points], axis=1))


class _Labels:
    """Text that keeps within the picture. What finds no room is left out."""

    def __init__(self) -> None:
        self.elements: list[str] = []
        self._middles = np.zeros((0, 2))
        self._halves = np.zeros((0, 2))

    def keep_clear(self, lines: Array) -> None:
        """Keep later text out of the box round each of the lines (lines, 2, 2)."""
        self._middles = np.vstack([self._middles, lines.mean(axis=1)])
        self._halves = np.vstack([self._halves, np.ptp(lines, axis=1) / 2])

    def add(self, style: str, text: str, places: Array, away: Array) -> bool:
        """Write beside the first of the places (..., 2) that has room, in the direction `away`.

        Where the picture ends in that direction, the text goes above its place. Return whether
        there was room.
        """
        half = _LETTER * (len(text) + 0.5, 1) / 2
        last = np.array([_WIDTH, _HEIGHT]) - half
        for at in places.reshape(-1, 2):
            middle = at + (half + 2) * (away / np.abs(away).max() if away.any() else _UP)
            if not half[0] <= middle[0] <= last[0]:
                middle = at + _LETTER * _UP
            middle = np.clip(middle, half, last)
            if not (np.abs(self._middles - middle) < self._halves + half).all(axis=1).any():
                self.keep_clear(np.array([[middle - half, middle + half]]))
                x, y = middle
                self.elements.append(f'<text class="{style}" x="{x:.0f}" y="{y:.0f}">{text}</text>')
                return True
        return False


def _panels(tiles: Tiles) -> Iterator[tuple[Indices, Array]]:
    """Yield the tiles of each panel at mid-length, and the (tiles, 2, 3) ends of each there."""
    x = tiles.corners[..., 0]
    middle = (x.min() + x.max()) / 2
    is_cut = (x.min(axis=1) <= middle) & (middle < x.max(axis=1))
    for panel in np.unique(tiles.panel[is_cut]):
        own = np.flatnonzero(is_cut & (tiles.panel == panel))
        yield own, tiles.corners[own].reshape(-1, 2, 2, 3).mean(axis=2)


def _inward(edges: Array) -> Array:
    """Return (edges, 3) the unit normals, in the section, of edges (edges, 2, 3)."""
    normals = np.cross((1.0, 0.0, 0.0), edges[:, 1] - edges[:, 0])
    return normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(min=1e-9)


class _Band(NamedTuple):
    """A diagram of pressure: points (points, 3) of the plating, and how far it stands off them."""

    base: Array
    offsets: Array
    pressures: Array


def _bands(sketch: LoadSketch, tiles: Tiles) -> tuple[list[_Band], list[_Band]]:
    """Return the diagram of each panel and of each patch, on the face that it presses."""
    greatest = np.abs(load_drawing.pressures_in(sketch)).max()
    if not greatest:
        return [], []
    depth = _DEEPEST_PRESSURE * np.ptp(tiles.corners, axis=(0, 1))[1:].max() / greatest

    def band(edges: Array, pressures: Array) -> _Band:
        offsets = -depth * pressures[..., None] * _inward(edges)[:, None]
        return _Band(edges.reshape(-1, 3), offsets.reshape(-1, 3), pressures.ravel())

    panels = [band(edges, sketch.pressure_kpa[own]) for own, edges in _panels(tiles)]
    patches = []
    for index, total in enumerate(sketch.patches.total_kpa):
        edges = sketch.patches.quads[sketch.patches.patch == index][:, [0, 3]]
        patches.append(band(edges, np.full((len(edges), 2), total)))
    return [b for b in panels if np.abs(b.pressures).max() > _LEAST_SHOWN * greatest], patches


def _band_outlines(bands: Iterable[_Band], seen: Projection) -> Iterator[Array]:
    for band in bands:
        tips = straightened(seen(band.base + band.offsets))
        yield np.concatenate([straightened(seen(band.base)), tips[::-1]])


def _forces(sketch: LoadSketch, arrows: Arrows, seen: Projection, labels: _Labels) -> list[str]:
    """Return the footprints, stalks and arrows, and add the sizes to the labels."""
    forces = sketch.forces
    tails = seen(arrows.tails)
    heads = seen(arrows.heads)
    lengths = np.linalg.norm(heads - tails, axis=1)
    shown = lengths > _END_ON
    along = (heads - tails)[shown] / lengths[shown, None]
    tips = heads[shown, None] + _HEAD @ np.stack([along, along[:, ::-1] * (-1, 1)], axis=1)
    points = seen(forces.points)
    labels.keep_clear(np.stack([tails, heads], axis=1))
    for text, at, clear_of in load_drawing.force_labels(sketch, arrows):
        for away in (seen(at) - seen(clear_of), *_ASIDE):
            if labels.add("force", text, seen(at), away):
                break
    is_raised = (forces.points != forces.feet).any(axis=1)
    return [
        svg_path("footprint", seen(forces.footprints), closed=True),
        svg_path("stalk", np.stack([seen(forces.feet), points], axis=1)[is_raised]),
        svg_path("arrow", np.stack([tails[shown], tips[:, 1:].mean(axis=1)], axis=1)),
        svg_path("head", tips, closed=True),
        _dots("point", points[is_raised | ~shown]),
    ]


def _axes(axes: Array, corner: tuple[int, int], labels: _Labels) -> str:
    """Return the hull's axes that can be seen, from a corner."""
    origin = np.array(corner, dtype=float)
    lines = []
    for name, direction in zip("xyz", axes.T, strict=True):
        if direction.any():
            lines.append(np.array([origin, origin + _AXIS_LENGTH * direction]))
            labels.add("axis", name, lines[-1][1], direction)
    return svg_path("axis", lines)


def _label_peak(style: str, band: _Band, seen: Projection, labels: _Labels) -> None:
    """Write a band's greatest pressure. An even one's goes near its middle."""
    sizes = np.abs(band.pressures)
    peaks = np.flatnonzero(np.isclose(sizes, sizes.max()))
    tips = seen(band.base + band.offsets)[peaks]
    centre = (len(peaks) - 1) / 2
    nearest = np.argsort(np.abs(np.arange(len(peaks)) - centre), kind="stable")
    places = np.vstack([tips[nearest[:2]].mean(axis=0), tips[nearest]])
    away = seen.axes @ band.offsets[peaks[nearest[0]]]
    labels.add(style, figure(sizes.max()), places, away)


def _girder(sketch: LoadSketch, labels: _Labels) -> str:
    """Return a beam that is bent as the hull is, if it is, and write the girder's loads by it."""
    if phrase := load_drawing.girder_phrase(sketch):
        labels.add("girder", phrase, _BEAM[-1], np.array([1.0, 0.0]))
    if not sketch.moment_knm:
        return ""
    middle = _BEAM.mean(axis=0)
    return svg_path("plating", [middle + (_BEAM - middle) * (1, np.sign(sketch.moment_knm))])


def _section(sketch: LoadSketch, frame: Frame, arrows: Arrows, labels: _Labels) -> list[str]:
    """Return the section at mid-length, with every patch and force, wherever it is along.

    That of a whole hull has only the patches that lie there.
    """
    tiles = frame.tiles
    panels, patches = _bands(sketch, tiles)
    if frame.is_a_hull and patches:
        x = sketch.patches.quads[..., 0]
        is_cut = (x.min(axis=1) <= np.mean(frame.x)) & (np.mean(frame.x) < x.max(axis=1))
        patches = [patches[index] for index in np.unique(sketch.patches.patch[is_cut])]
    plating = [edges.reshape(-1, 3) for _, edges in _panels(tiles)]
    tips = [band.base + band.offsets for band in panels + patches]
    seen = Projection.fitting(
        _FROM_FORWARD, np.concatenate([*plating, *tips, *arrows]), _SECTION_BOX
    )
    forces = _forces(sketch, arrows, seen, labels)
    for band in patches[: load_drawing.MOST_LABELS]:
        _label_peak("patch", band, seen, labels)
    for band in sorted(panels, key=lambda band: -np.abs(band.pressures).max()):
        _label_peak("pressure", band, seen, labels)
    return [
        svg_path("patch", _band_outlines(patches, seen), closed=True),
        svg_path("pressure", _band_outlines(panels, seen), closed=True),
        svg_path("plating", (straightened(seen(line)) for line in plating)),
        *forces,
    ]


def _under_the_keel(sketch: LoadSketch, tiles: Tiles) -> list[_Band]:
    """Return the diagram of the pressure on the lowest plating, all along a hull."""
    x = tiles.corners[..., 0]
    middles = np.unique(x.mean(axis=1).round())
    is_cut = (x.min(axis=1) <= middles[:, None]) & (middles[:, None] <= x.max(axis=1))
    centres = tiles.corners.mean(axis=1)
    lowest = np.unique(np.where(is_cut, centres[:, 2], np.inf).argmin(axis=1))
    lowest = lowest[centres[lowest, 0].argsort()]
    pressures = sketch.pressure_kpa[lowest].max(axis=1)
    if pressures.max() <= 0:
        return []
    depth = _DEEPEST_PRESSURE * np.ptp(x) / pressures.max()
    return [_Band(centres[lowest], np.outer(pressures, (0, 0, -depth)), pressures)]


def _lengthwise(sketch: LoadSketch, frame: Frame, arrows: Arrows, labels: _Labels) -> list[str]:
    """Return the wire frame, with the patches and the forces where they stand."""
    tiles = frame.tiles
    bands = _under_the_keel(sketch, tiles) if frame.is_a_hull else []
    tips = [band.base + band.offsets for band in bands]
    points = np.concatenate([tiles.corners.reshape(-1, 3), *tips, *arrows])
    seen = Projection.fitting(frame.axes, points, _FRAME_BOX)
    x, y = seen.origin
    scale = seen.scale * load_drawing.diagonal(tiles) / WIRE_SIZE
    outlines = load_drawing.patch_outlines(sketch.patches)
    forces = _forces(sketch, arrows, seen, labels)
    for text, at, _ in load_drawing.patch_labels(sketch):
        labels.add("patch", text, seen(at), _UP)
    for band in bands:
        _label_peak("pressure", band, seen, labels)
    return [
        svg_path("pressure", _band_outlines(bands, seen), closed=True),
        f'<use href="#{frame.name}" transform="translate({x:.1f} {y:.1f}) scale({scale:.4g})"/>',
        svg_path("patch", (straightened(seen(outline)) for outline in outlines), closed=True),
        _dots("elsewhere", seen(sketch.elsewhere)),
        *forces,
    ]


def load_figure(sketch: LoadSketch, frame: Frame) -> str:
    """Return the picture, which needs its `wire_frame` somewhere on its page."""
    tiles = frame.tiles
    arrows = load_drawing.arrows_of(sketch, tiles)
    labels = _Labels()
    elements = [
        _girder(sketch, labels),
        _axes(_FROM_FORWARD, (6, _HEIGHT - 9), labels),
        _axes(frame.axes, (262, _HEIGHT - 24), labels),
        *_section(sketch, frame, arrows, labels),
        *_lengthwise(sketch, frame, arrows, labels),
        *labels.elements,
    ]
    return f'<svg role="img" viewBox="0 0 {_WIDTH} {_HEIGHT}">{"".join(elements)}</svg>'
