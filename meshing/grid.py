"""The shell of a module as conforming quads from gmsh.

The half section is extruded along x. Every frame, longitudinal, corner and edge of a strip gets a
line of nodes, and a frame's line runs through all panels, so panels join node to node whatever
their own frames. Each panel is therefore a regular grid in x and girth, whose nodes are then put on the
shell itself where that is curved or lofted.
"""

import ctypes
import signal
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import ceil
from threading import Lock
from typing import Any

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import Section
from hullproof.cases.materials.metals import PlateStrip
from hullproof.cases.materials.scantlings import Strip
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.footprints import Foot, foot_cuts

Divisions = tuple[
    tuple[float, float, int], ...
]  # start, end and number of elements of each stretch

MOST_ELEMENTS = 250_000
MERGE = 0.5  # mm: lines of nodes closer than this become one
_TURN = np.pi / 4  # a curve gets as many elements in this angle as a bay gets in its width
_NARROW = 8.0  # mm: a stretch of a hat's footprint that is wider gets two elements

_GMSH = Lock()  # gmsh has one state for the whole process


@dataclass(frozen=True)
class Resolution:
    """The largest element, and the fewest elements between two stiffeners."""

    size: float
    fewest: int = 6

    @property
    def halved(self) -> "Resolution":
        return Resolution(self.size / 2, 2 * self.fewest)


@dataclass(frozen=True, eq=False)
class PanelGrid:
    x: Array  # (rows + 1,)
    girth: Array  # (columns + 1,)
    nodes: Indices  # (rows + 1, columns + 1)
    quads: Indices  # (rows, columns)


@dataclass(frozen=True, eq=False)
class Grid:
    """Each quad's nodes run first along x, then along the girth, so that its normal points inward."""

    nodes: Array
    quads: Indices
    panels: Mapping[str, PanelGrid]


def nearest(lines: Array, position: float) -> int:
    return int(np.abs(lines - position).argmin())


def strip_ranges(layout: Layout, strip: Group, width: Any) -> list[tuple[Any, Any]]:
    """What a strip of this width (or these widths) covers: in x at the bulkheads, otherwise in girth."""
    if strip.at == BULKHEADS:
        return [(0 * width, width), (layout.length - width, layout.length + 0 * width)]
    edge = layout.strip_edge(strip)
    return [(edge.girth - width, edge.girth + 0 * width) if edge.last else (0 * width, width)]


def strip_cuts(layout: Layout, panel: str, *, along_x: bool) -> list[float]:
    strips = (g for g in layout.on_panel(panel, "strip") if (g.at == BULKHEADS) == along_x)
    ranges = (
        strip_ranges(layout, g, g.scantling.width)
        for g in strips
        if isinstance(g.scantling, Strip | PlateStrip)
    )
    return [end for covered in ranges for span in covered for end in span]


def shear_easing(element_size: float, thickness_squared: float) -> float:
    """The factor t² / (t² + 0.1 h²) of Lyly, Stenberg and Vihinen on the transverse shear stiffness of plating."""
    return 1 / (1 + 0.1 * element_size**2 / thickness_squared)


def merged(cuts: Sequence[float], extent: float) -> list[float]:
    """From 0 to the extent, in order. Of cuts that nearly coincide, the one given first stays."""
    kept = [0.0, extent]
    for cut in cuts:
        if 0 < cut < extent and min(abs(cut - other) for other in kept) >= MERGE:
            kept.append(cut)
    return sorted(kept)


def _divide(
    cuts: list[float],
    bays: list[tuple[float, float]],
    resolution: Resolution,
    narrow: float,
    panel: Panel | None = None,
) -> Divisions:
    divisions = []
    for start, end in pairwise(cuts):
        shortest = min(high - low for low, high in bays if low <= (start + end) / 2 <= high)
        count = (end - start) / min(
            resolution.size / (panel.widening if panel else 1), shortest / resolution.fewest
        )
        if panel and panel.bends:
            inside = (panel.girths[1:] > start + MERGE) & (panel.girths[:-1] < end - MERGE)
            turns = np.abs(
                [np.multiply(cut.bends, np.diff(cut.girths)) for cut in (panel, *panel.ends)]
            )
            sharpest = (turns / np.diff(panel.girths))[:, inside].max(initial=0.0)
            count = max(
                count, (end - start) * min(sharpest * resolution.fewest / _TURN, 1 / _NARROW)
            )
        # Two elements, where there is room, give a slope to extrapolate with.
        divisions.append(
            (start, end, max(ceil(count - 1e-9), 2 if count > 0.5 or end - start > narrow else 1))
        )
    return tuple(divisions)


def make_grid(layout: Layout, resolution: Resolution, feet: Sequence[Foot] = ()) -> Grid:
    """With `feet`, the webs and the flanges' edges of hats get lines of nodes too."""
    panels, narrow = layout.section.panels, _NARROW if feet else np.inf
    stations = [at for panel in panels for at, _ in layout.lines(panel.name, "frames")]
    stations += [cut for panel in panels for cut in foot_cuts(feet, panel.name, along_x=True)]
    stations += [cut for panel in panels for cut in strip_cuts(layout, panel.name, along_x=True)]
    along = _divide(
        merged(stations, layout.length),
        list({field.x for field in layout.fields}),
        resolution,
        narrow,
    )
    across = []
    for panel in panels:
        cuts = [
            *panel.breaks.tolist(),
            *(at for at, _ in layout.lines(panel.name, "longitudinals")),
        ]
        cuts += foot_cuts(feet, panel.name, along_x=False) + strip_cuts(
            layout, panel.name, along_x=False
        )
        bays = list({field.girth for field in layout.fields if field.panel == panel.name})
        across.append(_divide(merged(cuts, panel.width), bays, resolution, narrow, panel))
    elements = sum(count for *_, count in along) * sum(
        count for divisions in across for *_, count in divisions
    )
    if elements > MOST_ELEMENTS:
        raise CaseError(
            f"verify.element_size_mm: at {resolution.size:g} mm the mesh would have {elements:,} elements; "
            f"the limit is {MOST_ELEMENTS:,}"
        )
    return extrude(layout.section, along, tuple(across))


def _initialize(gmsh: Any) -> None:
    """gmsh resets the signals, so that a broken pipe, or a SIGTERM that the caller handles, would end the process."""
    names = () if sys.platform == "win32" else ("SIGHUP", "SIGQUIT", "SIGPIPE", "SIGTERM")
    actions = {int(getattr(signal, name)): ctypes.create_string_buffer(512) for name in names}
    for number, action in actions.items():
        ctypes.CDLL(None).sigaction(number, None, action)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    for number, action in actions.items():
        ctypes.CDLL(None).sigaction(number, action, None)


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """An empty gmsh model. A session that the caller has open is left as it was found."""
    import gmsh

    with _GMSH:
        borrowed = gmsh.isInitialized()
        if not borrowed:
            _initialize(gmsh)
        options = {"General.Terminal": 0, "Mesh.ElementOrder": 1, "Mesh.SubdivisionAlgorithm": 0}
        previous, model = (
            {name: gmsh.option.getNumber(name) for name in options},
            gmsh.model.getCurrent(),
        )
        try:
            for name, value in options.items():
                gmsh.option.setNumber(name, value)
            gmsh.model.add("hullproof")
            yield gmsh.model
        finally:
            if borrowed:
                gmsh.model.remove()
                gmsh.model.setCurrent(model)
                for name, setting in previous.items():
                    gmsh.option.setNumber(name, setting)
            else:
                gmsh.finalize()


def _lines(divisions: Divisions) -> Array:
    return np.concatenate(
        [[0.0], *(np.linspace(start, end, count + 1)[1:] for start, end, count in divisions)]
    )


@lru_cache(maxsize=32)
def extrude(section: Section, along: Divisions, across: tuple[Divisions, ...]) -> Grid:
    x, length = _lines(along), along[-1][1]
    with gmsh_session() as model:
        points: dict[tuple[float, ...], int] = {}
        curves = []
        for panel, divisions in zip(section.panels, across, strict=True):
            for start, end, count in divisions:
                ends = [
                    tuple(np.round(panel.position(girth), 6).tolist()) for girth in (start, end)
                ]
                points |= {
                    point: model.geo.addPoint(0, *point) for point in ends if point not in points
                }
                curves.append(model.geo.addLine(*(points[point] for point in ends)))
                model.geo.mesh.setTransfiniteCurve(curves[-1], count + 1)
        counts, heights = [count for *_, count in along], [end / length for _, end, _ in along]
        made = model.geo.extrude(
            [(1, curve) for curve in curves], length, 0, 0, counts, heights, recombine=True
        )
        model.geo.synchronize()
        model.mesh.generate(2)
        tags, coordinates, _ = model.mesh.getNodes()
        surfaces = [
            model.mesh.getElementsByType(3, tag)[1].reshape(-1, 4)
            for dimension, tag in made
            if dimension == 2
        ]
    position = np.zeros((int(tags.max()) + 1, 3))
    position[tags] = coordinates.reshape(-1, 3)
    return _arrange(section, x, across, position, iter(surfaces))


def _arrange(
    section: Section,
    x: Array,
    across: tuple[Divisions, ...],
    position: Array,
    surfaces: Iterator[Any],
) -> Grid:
    """Put gmsh's quads in rows and columns, and number the nodes in that order, so that no run differs."""
    cells = []
    for panel, divisions in zip(section.panels, across, strict=True):
        blocks = []
        for start, end, count in divisions:
            quads = next(surfaces).astype(np.intp)
            row = np.searchsorted((x[1:] + x[:-1]) / 2, position[quads, 0])
            offset = np.linalg.norm(position[quads, 1:] - panel.position(start), axis=-1)
            column = np.rint(
                offset / np.linalg.norm(panel.position(end) - panel.position(start)) * count
            ).astype(np.intp)
            first_row, first_column = (
                row.min(axis=1, keepdims=True),
                column.min(axis=1, keepdims=True),
            )
            block = np.full((len(x) - 1, count, 4), -1)
            block[
                first_row,
                first_column,
                np.array([[0, 3], [1, 2]])[row - first_row, column - first_column],
            ] = quads
            blocks.append(block)
        cells.append(np.concatenate(blocks, axis=1))
    tagged = np.concatenate(cells, axis=1)
    if (tagged < 0).any():
        raise RuntimeError("gmsh did not return the regular mesh that was asked of it")
    tags, first = np.unique(tagged, return_index=True)
    number = np.zeros(len(position), dtype=np.intp)
    number[tags[np.argsort(first)]] = np.arange(len(tags))

    nodes, panels, count = np.zeros((len(tags), 3)), {}, 0
    for panel, divisions, cell in zip(section.panels, across, cells, strict=True):
        corners = number[cell]
        grid = np.empty((len(x), cell.shape[1] + 1), dtype=np.intp)
        grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:] = np.moveaxis(corners, -1, 0)
        girth, quads = _lines(divisions), count + np.arange(cell.size // 4).reshape(cell.shape[:2])
        # gmsh spaces nodes to about 1e-9; exact places let the solver compute equal elements once.
        nodes[grid, 0], nodes[grid, 1:] = x[:, None], panel.place(x[:, None] / x[-1], girth)
        panels[panel.name], count = PanelGrid(x, girth, grid, quads), count + quads.size
    return Grid(nodes, np.concatenate([number[cell].reshape(-1, 4) for cell in cells]), panels)
