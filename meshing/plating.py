"""The plating's shells, less its openings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import field_at
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.builder import ALONG, NOBODY, Builder
from hullproof.meshing.footprints import Foot
from hullproof.meshing.grid import Grid, PanelGrid
from hullproof.meshing.lines import covered_share, middles, nearest, within
from hullproof.meshing.sections import Sections
from hullproof.meshing.strips import local_cover, strip_cover, strips_on

ABSENT = -1  # a node or a quad inside an opening

_BITS = 63


@dataclass(frozen=True, eq=False)
class Sheet:
    """One panel's grid in the model, over every module that is meshed.

    Attributes:
        x, girth: the lines of its rows and its columns of nodes.
        places: (rows + 1, columns + 1, 3) of the nodes, whether they are present or not.
        nodes: their numbers, or `ABSENT`.
        bearers: the same, but inside an opening the nearest node on its edge.
        quads: (rows, columns) the numbers of the cells' shells, or `ABSENT`.
        is_triangle: (rows, columns) which of those are triangles, as the panel runs out there.
        laid: (rows,) false beyond the panel's ends, where it has neither plating nor a cover.
        judged: (rows,) whether each lies in the judged module.
    """

    panel: Panel
    x: Array
    girth: Array
    places: Array
    nodes: Indices
    bearers: Indices
    quads: Indices
    judged: Mask
    is_triangle: Mask
    laid: Mask

    def after_quads(self, count: int) -> "Sheet":
        """Return it with its triangles numbered among all shells, once the quads are counted."""
        return replace(self, quads=self.quads + count * self.is_triangle)

    @property
    def share(self) -> float:
        """How much of the panel is in this half of the hull."""
        return self.panel.copies / 2

    @property
    def present(self) -> Mask:
        return self.quads != ABSENT

    @property
    def judged_cells(self) -> Mask:
        return self.present & self.judged[:, None]

    def row(self, x: float) -> int:
        return nearest(self.x, x)

    def column(self, girth: float) -> int:
        return nearest(self.girth, girth)


def _laid_rows(layout: Layout, name: str, grid: PanelGrid) -> Mask:
    return within(middles(grid.x) / layout.length % 1, layout.section.panel(name).laid)


def _pointed_ends(grid: PanelGrid) -> tuple[Mask, Mask]:
    """Return (rows, columns) whether each cell has only one node aft, and forward."""
    is_one = grid.nodes[:, 1:] == grid.nodes[:, :-1]
    return is_one[:-1], is_one[1:]


def _present_cells(layout: Layout, name: str, grid: PanelGrid) -> Mask:
    present = _laid_rows(layout, name, grid)[:, None] & ~np.logical_and(*_pointed_ends(grid))
    x = middles(grid.x) % layout.length
    for opening in layout.fittings.openings_in(name):
        present &= ~(within(x, opening.x)[:, None] & within(middles(grid.girth), opening.girth))
    return present


def _add_nodes(builder: Builder, grid: Grid, present: dict[str, Mask]) -> Indices:
    """Add the nodes that something stands on. Return the number of each of the grid's."""
    layout = builder.layout
    used = np.zeros(len(grid.nodes), dtype=bool)
    for name, panel in grid.panels.items():
        used[grid.quads[panel.quads[present[name]]]] = True
    for girder in layout.of_kind("girder"):  # it runs on across a hatch
        edge = layout.girder_edge(girder)
        own = grid.panels[edge.panel.name]
        line = own.nodes[:, -1 if edge.last else 0]
        reached = within(middles(own.x) % layout.length, layout.reach(girder))
        used[np.union1d(line[:-1][reached], line[1:][reached])] = True
    number = np.full(len(used), ABSENT)
    number[used] = builder.add_nodes(grid.nodes[used])
    builder.in_centre_plane.append(number[used & (grid.nodes[:, 1] == 0)])
    return number


def _bearers(nodes: Indices, places: Array) -> Indices:
    absent = nodes == ABSENT
    if not absent.any():
        return nodes
    from scipy.spatial import KDTree

    bearers = nodes.copy()
    bearers[absent] = nodes[~absent][KDTree(places[~absent]).query(places[absent])[1]]
    return bearers


def _covers(layout: Layout, name: str, grid: PanelGrid, feet: Sequence[Foot]) -> dict[str, Array]:
    """Return by group the share of each cell that it covers, or that its flanges do."""
    covers = {
        group.id: strip_cover(layout, group, grid.x, grid.girth, group.strip.width)
        for group in strips_on(layout, name)
    }
    for group in layout.local_on(name):
        covers[group.id] = local_cover(layout, group.rectangle, grid.x, grid.girth)
    for foot in feet:
        if foot.panel == name:
            covered = sorted((foot.toe, foot.tip))
            if foot.member.kind == "frames":
                share = covered_share(grid.x, *covered)[:, None]
            else:
                share = covered_share(grid.girth, *covered)[None]
            covers[foot.member.group] = covers.get(foot.member.group, 0.0) + share
    return covers


def _cell_sections(
    sections: Sections, panel: Panel, grid: PanelGrid, present: Mask, feet: Sequence[Foot]
) -> Indices:
    """Return the section of each cell that is present: one for each set of layers on it."""
    covers = _covers(sections.layout, panel.name, grid, feet)
    # A bit for each group that covers a cell. Python's own integers hold any number of them.
    kind = np.int64 if len(covers) < _BITS else object
    layers = np.zeros(grid.quads.shape, dtype=kind)
    for bit, cover in enumerate(covers.values()):
        layers |= (cover > 0.5).astype(kind) << bit
    distinct, which = np.unique(layers[present], return_inverse=True)
    numbers = []
    for bits in distinct.tolist():
        added = (group for bit, group in enumerate(covers) if bits >> bit & 1)
        groups = (plating_id(panel.name), *added)
        numbers.append(sections.plating(groups, panel.copies / 2, grid.x, grid.girth))
    return np.array(numbers)[which]


def _cell_owners(builder: Builder, name: str, grid: PanelGrid, judged: Mask) -> Indices:
    """Return (rows, columns) the number of each cell's plate field."""
    layout = builder.layout
    fields = [field for field in layout.fields if field.panel == name]
    owners = np.array([builder.owner(field.id, plating_id(name)) for field in fields])
    starts = np.array([(field.x[0], field.girth[0]) for field in fields])
    in_field = field_at(starts, middles(grid.x)[:, None], middles(grid.girth))
    return np.where(judged[:, None], owners[in_field], NOBODY)


def _add_cells(
    builder: Builder, corners: Indices, section: Indices, owner: Indices
) -> tuple[Indices, Mask]:
    """Add a shell on each (cells, 4). Return their numbers, and which of them are triangles."""
    repeats = corners == np.roll(corners, 1, axis=1)
    is_triangle = repeats.any(axis=1)
    numbers = np.empty(len(corners), dtype=np.intp)
    for chosen, count in ((~is_triangle, 4), (is_triangle, 3)):
        nodes = corners[chosen][~repeats[chosen]].reshape(-1, count)
        numbers[chosen] = builder.add_shells(nodes, section[chosen], owner[chosen], ALONG)
    return numbers, is_triangle


def add_plating(sections: Sections, grid: Grid, feet: Sequence[Foot]) -> dict[str, Sheet]:
    """Add every panel's shells, and return its sheet. Plate fields become the first members."""
    builder = sections.builder
    layout = builder.layout
    present = {name: _present_cells(layout, name, own) for name, own in grid.panels.items()}
    number = _add_nodes(builder, grid, present)
    sheets = {}
    for panel in layout.section.panels:
        own = grid.panels[panel.name]
        cells = present[panel.name]
        judged = within(middles(own.x), (0.0, layout.length))
        quads = np.full(cells.shape, ABSENT)
        is_triangle = np.zeros_like(cells)
        quads[cells], is_triangle[cells] = _add_cells(
            builder,
            corners=number[grid.quads[own.quads[cells]]],
            section=_cell_sections(sections, panel, own, cells, feet),
            owner=_cell_owners(builder, panel.name, own, judged)[cells],
        )
        laid = _laid_rows(layout, panel.name, own)
        has_nodes = np.append(laid, False) | np.append(False, laid)
        nodes = np.where(has_nodes[:, None], number[own.nodes], ABSENT)
        places = grid.nodes[own.nodes]
        bearers = _bearers(nodes, places)
        sheets[panel.name] = Sheet(
            panel, own.x, own.girth, places, nodes, bearers, quads, judged, is_triangle, laid
        )
    return sheets
