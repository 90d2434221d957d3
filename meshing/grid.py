"""The plating as conforming quads from gmsh.

The half section is extruded along x, so each panel is a regular grid in x and girth. Its nodes are
then put on the shell itself, where that is curved or lofted. The judged module starts at x = 0. The
neighbours of a lofted one keep the section of the end that they meet. Where a panel runs out, its
nodes become one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import NO_WIDTH, Panel
from hullproof.cases.hull.section import Section
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing import coarse_divisions, fine_divisions
from hullproof.meshing.footprints import Foot
from hullproof.meshing.gmsh_session import gmsh_session
from hullproof.meshing.lines import Division, Divisions, element_count, lines_of, middles, nearest
from hullproof.meshing.plan import Plan

MOST_ELEMENTS = 250_000

_GMSH_QUAD = 3  # its number for the type of element
# The place among a quad's four nodes of the corner in each of its two rows and two columns.
_CORNER = np.array([[0, 3], [1, 2]])


class GridLines(NamedTuple):
    """The stretches of a grid along the hull, and across each panel."""

    along: Divisions
    across: tuple[Divisions, ...]

    @property
    def elements(self) -> int:
        return element_count(self.along) * sum(map(element_count, self.across))


@dataclass(frozen=True, eq=False)
class PanelGrid:
    x: Array  # (rows + 1,)
    girth: Array  # (columns + 1,)
    nodes: Indices  # (rows + 1, columns + 1)
    quads: Indices  # (rows, columns)


@dataclass(frozen=True, eq=False)
class Grid:
    """Each quad's nodes run first along x and then along the girth, so its normal points inward."""

    nodes: Array
    quads: Indices
    panels: Mapping[str, PanelGrid]


def run_of(x: Array | float, length: float) -> Array:
    """Return the share of the judged module's length whose section the hull has at each x."""
    return np.clip(np.divide(x, length), 0.0, 1.0)


def grid_lines(layout: Layout, plan: Plan, feet: Sequence[Foot] = ()) -> GridLines:
    """Return the lines of a plan's grid, with those of any `feet`. Too large a grid is refused."""
    panels = layout.section.panels
    if plan.is_fine:
        along = fine_divisions.along_hull(layout, plan, feet)
        across = (fine_divisions.across_panel(layout, panel, plan, feet) for panel in panels)
    else:
        along = coarse_divisions.along_hull(layout, plan)
        across = (coarse_divisions.across_panel(layout, panel, plan) for panel in panels)
    lines = GridLines(along, tuple(across))
    if lines.elements > MOST_ELEMENTS:
        raise CaseError(
            f"verify.element_size_mm: at {plan.element_size:g} mm the mesh would have "
            f"{lines.elements:,} elements; the limit is {MOST_ELEMENTS:,}"
        )
    return lines


def make_grid(layout: Layout, plan: Plan, feet: Sequence[Foot] = ()) -> Grid:
    start = -layout.length if plan.neighbours else 0.0
    return _grid(layout.section, grid_lines(layout, plan, feet), start, layout.length)


def _extrude(section: Section, lines: GridLines) -> tuple[Array, list[Indices]]:
    """Return gmsh's nodes by their tags, and the quads of each stretch across each panel."""
    length = lines.along[-1].end
    with gmsh_session() as model:
        points: dict[tuple[float, ...], int] = {}

        def point(panel: Panel, girth: float) -> int:
            place = tuple(np.round(panel.position(girth), 6).tolist())
            if place not in points:
                points[place] = model.geo.addPoint(0, *place)
            return points[place]

        curves = []
        for panel, divisions in zip(section.panels, lines.across, strict=True):
            for start, end, count in divisions:
                curve = model.geo.addLine(point(panel, start), point(panel, end))
                model.geo.mesh.setTransfiniteCurve(curve, count + 1)
                curves.append((1, curve))
        counts = [division.elements for division in lines.along]
        heights = [division.end / length for division in lines.along]
        made = model.geo.extrude(curves, length, 0, 0, counts, heights, recombine=True)
        model.geo.synchronize()
        model.mesh.generate(2)
        tags, coordinates, _ = model.mesh.getNodes()
        surfaces = [
            model.mesh.getElementsByType(_GMSH_QUAD, tag)[1].reshape(-1, 4).astype(np.intp)
            for dimension, tag in made
            if dimension == 2
        ]
    position = np.zeros((int(tags.max()) + 1, 3))
    position[tags] = coordinates.reshape(-1, 3)
    return position, surfaces


def _block(panel: Panel, x: Array, division: Division, position: Array, quads: Indices) -> Indices:
    """Return (rows, columns, 4) the tags of one stretch's quads, in the order of the grid."""
    origin = panel.position(division.start)
    width = np.linalg.norm(panel.position(division.end) - origin)
    row = np.searchsorted(middles(x), position[quads, 0])
    offset = np.linalg.norm(position[quads, 1:] - origin, axis=-1)
    column = np.rint(offset / width * division.elements).astype(np.intp)
    first_row = row.min(axis=1, keepdims=True)
    first_column = column.min(axis=1, keepdims=True)
    block = np.full((len(x) - 1, division.elements, 4), -1)
    block[first_row, first_column, _CORNER[row - first_row, column - first_column]] = quads
    if (block < 0).any():
        raise RuntimeError("gmsh did not return the regular mesh that was asked of it")
    return block


def _tagged_cells(section: Section, lines: GridLines) -> Iterator[Indices]:
    """Yield for each panel (rows, columns, 4) gmsh's tags at the corners of its quads."""
    position, surfaces = _extrude(section, lines)
    x = lines_of(lines.along)
    remaining = iter(surfaces)
    for panel, divisions in zip(section.panels, lines.across, strict=True):
        blocks = [_block(panel, x, division, position, next(remaining)) for division in divisions]
        yield np.concatenate(blocks, axis=1)


def _cells_apart(section: Section, lines: GridLines) -> Iterator[Indices]:
    """Yield the same, but with no tag in two panels. gmsh would fuse any that overlap."""
    taken = 0
    for panel, across in zip(section.panels, lines.across, strict=True):
        (cells,) = _tagged_cells(Section((panel,)), GridLines(lines.along, (across,)))
        yield cells + taken
        taken += int(cells.max()) + 1


@lru_cache(maxsize=32)
def _grid(section: Section, lines: GridLines, start: float, length: float) -> Grid:
    """Return the grid with its nodes numbered in the order of its cells, so that no run differs."""
    cells = list((_cells_apart if len(section.stretches) > 1 else _tagged_cells)(section, lines))
    tags, first_met = np.unique(np.concatenate(cells, axis=1), return_index=True)
    number = np.zeros(tags.max() + 1, dtype=np.intp)
    number[tags[np.argsort(first_met)]] = np.arange(len(tags))

    x = lines_of(lines.along) + start
    nodes = np.zeros((len(tags), 3))
    panels = {}
    quads_before = 0
    for panel, divisions, cell in zip(section.panels, lines.across, cells, strict=True):
        rows, columns, _ = cell.shape
        grid = np.empty((rows + 1, columns + 1), dtype=np.intp)
        for (row, column), corner in np.ndenumerate(_CORNER):
            grid[row : row + rows, column : column + columns] = number[cell[..., corner]]
        girth = lines_of(divisions)
        # gmsh spaces nodes to about 1e-9. Exact places let the solver compute equal elements once.
        nodes[grid, 0] = x[:, None]
        nodes[grid, 1:] = panel.place(run_of(x[:, None], length), girth)
        quads = quads_before + np.arange(rows * columns).reshape(rows, columns)
        panels[panel.name] = PanelGrid(x, girth, grid, quads)
        quads_before += quads.size
    whole = Grid(nodes, np.concatenate([number[cell].reshape(-1, 4) for cell in cells]), panels)
    return _closed_up(whole, section) if section.lofted else whole


def _seams(grid: Grid, section: Section) -> Iterator[Indices]:
    """Yield (rows, 2) the nodes that two panels have along each point that they share."""
    columns: dict[str, Indices] = {}
    for panel in section.panels:
        own = grid.panels[panel.name]
        for point, girth in zip(panel.point_names, panel.girths, strict=True):
            column = nearest(own.girth, girth)
            if abs(own.girth[column] - girth) < NO_WIDTH:
                nodes = own.nodes[:, column]
                yield np.column_stack([columns.setdefault(point, nodes), nodes])


def _closed_up(grid: Grid, section: Section) -> Grid:
    """Return the grid with one node wherever plating has run out, and its stem in the centre plane.

    A cell there repeats a corner. The nodes that have been replaced stay, unused.
    """
    nodes = grid.nodes.copy()
    nodes[np.abs(nodes[:, 1]) < NO_WIDTH, 1] = 0.0
    edges = np.concatenate([grid.quads[:, [0, 3]], grid.quads[:, [1, 2]], *_seams(grid, section)])
    one, other = edges[np.linalg.norm(np.diff(nodes[edges], axis=1)[:, 0], axis=1) < NO_WIDTH].T
    joined = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(len(nodes), len(nodes)))
    _, labels = csgraph.connected_components(joined, directed=False)
    kept = np.unique(labels, return_index=True)[1][labels]
    panels = {name: replace(own, nodes=kept[own.nodes]) for name, own in grid.panels.items()}
    return Grid(nodes, kept[grid.quads], panels)
