"""The plating's shells, less its openings, and the faces on which pressure acts."""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.plate_fields import plates_of
from hullproof.cases.materials.metals import Plate, PlateStrip
from hullproof.cases.materials.net_sizes import thinned
from hullproof.fem.arrays import Array, Indices, Mask
from hullproof.meshing.builder import Builder
from hullproof.meshing.grid import Grid

ALONG = np.array([1.0, 0.0, 0.0])


@dataclass(frozen=True, eq=False)
class Sheet:
    """One panel's grid. `nodes` is -1 inside an opening, and `bearers` there gives the nearest node on its edge."""

    panel: Panel
    x: Array
    girth: Array
    nodes: Indices
    bearers: Indices
    quads: Indices  # (rows, columns), or -1

    def row(self, x: float) -> int:
        return int(np.abs(self.x - x).argmin())

    def column(self, girth: float) -> int:
        return int(np.abs(self.girth - girth).argmin())


@dataclass(frozen=True, eq=False, kw_only=True)
class Region:
    """The judged shells of one group, by plate field.

    Attributes:
        kind: "quads" or "triangles", in whose numbering `elements` is.
        field: (elements,) index into `names`, `length`, `width`, `bounds`, and `girth`.
        places: (elements, 2) of each centre, along the field's length and width.
        bounds: (fields, 2, 2) from and to, along each of those.
        strips: (elements,) the thickness that strips add.
    """

    group: str
    kind: str
    elements: Indices
    field: Indices
    places: Array
    strips: Array
    names: list[str]
    length: Array
    width: Array
    bounds: Array


def _middles(lines: Array) -> Array:
    return (lines[1:] + lines[:-1]) / 2


def _within(places: Array, extent: tuple[float, float]) -> Mask:
    return (places > extent[0]) & (places < extent[1])


def _present(layout: Layout, name: str, x: Array, girth: Array) -> Mask:
    present = np.ones((len(x), len(girth)), dtype=bool)
    for opening in layout.fittings.openings_in(name):
        present &= ~(_within(x % layout.length, opening.x)[:, None] & _within(girth, opening.girth))
    return present


def _strips(layout: Layout, name: str, x: Array, girth: Array) -> Array:
    extra, x = np.zeros((len(x), len(girth))), x[:, None] % layout.length
    for group in layout.on_panel(name, "strip"):
        strip = group.scantling
        assert isinstance(strip, PlateStrip)
        at_ends = np.minimum(x, layout.length - x) < strip.width
        extra += strip.plate.thickness * (
            at_ends if group.at == BULKHEADS else _within(girth, layout.strip_girths(group))
        )
    return extra


def _region(builder: Builder, sheet: Sheet, judged: Mask, strips: Array) -> tuple[Region, Indices]:
    """The region, and the owner of each judged quad."""
    layout, panel = builder.layout, sheet.panel
    plates, (rows, columns) = plates_of(layout, panel), np.nonzero(judged)
    places = np.column_stack([_middles(sheet.x)[rows], _middles(sheet.girth)[columns]])
    bays, strakes = np.unique(plates.x[:, 0]), np.unique(plates.girth[:, 0])
    field = (
        (np.searchsorted(bays, places[:, 0]) - 1) * len(strakes)
        + np.searchsorted(strakes, places[:, 1])
        - 1
    )
    names = [f"{panel.name}/plate/{number}" for number in plates.number]
    region = Region(
        group=plating_id(panel.name),
        kind="quads",
        elements=sheet.quads[judged],
        field=field,
        places=places,
        strips=strips[judged],
        names=names,
        length=plates.length,
        width=plates.width,
        bounds=np.stack([plates.x, plates.girth], axis=1),
    )
    return region, np.array([builder.owner(name) for name in names])[field]


def add_plating(builder: Builder, grid: Grid) -> tuple[dict[str, Sheet], list[Region]]:
    layout, used = builder.layout, np.zeros(len(grid.nodes), dtype=bool)
    present = {
        name: _present(layout, name, _middles(own.x), _middles(own.girth))
        for name, own in grid.panels.items()
    }
    for name, own in grid.panels.items():
        used[grid.quads[own.quads[present[name]]]] = True
    for edge in (
        layout.section.edges_at(group.at)[0] for group in layout.groups if group.kind == "girder"
    ):
        used[grid.panels[edge.panel.name].nodes[:, -edge.last]] = (
            True  # a girder runs on across a hatch
        )
    number = np.full(len(used), -1)
    number[used] = builder.add_nodes(grid.nodes[used])

    sheets, regions = {}, []
    for panel in layout.section.panels:
        own, kept, plate = (
            grid.panels[panel.name],
            present[panel.name],
            layout[plating_id(panel.name)].scantling,
        )
        assert isinstance(plate, Plate)
        nodes, x = number[own.nodes], _middles(own.x)
        bearers, quads = nodes.copy(), np.full(kept.shape, -1)
        if (nodes < 0).any():
            from scipy.spatial import KDTree

            nearest = KDTree(grid.nodes[own.nodes[nodes >= 0]]).query(
                grid.nodes[own.nodes[nodes < 0]]
            )[1]
            bearers[nodes < 0] = nodes[nodes >= 0][nearest]
        quads[kept] = builder.counts["quads"] + np.arange(kept.sum())
        sheets[panel.name] = sheet = Sheet(panel, own.x, own.girth, nodes, bearers, quads)
        strips, judged = (
            _strips(layout, panel.name, x, _middles(own.girth)),
            kept & _within(x, (0, layout.length))[:, None],
        )
        region, owners = _region(builder, sheet, judged, strips)
        regions.append(region)
        extras, which = np.unique(strips[kept], return_inverse=True)
        thickness, size = (
            float(thinned(plate.thickness, builder.corrosion)),
            float(np.diff(own.girth).max()),
        )
        sections = [
            builder.shell_section(
                plate.metal,
                thickness + extra,
                (plate.thickness + extra) * plate.metal.density,
                panel.copies / 2,
                size,
            )
            for extra in extras.tolist()
        ]
        owner = np.full(kept.shape, -1)
        owner[judged] = owners
        builder.add_shells(
            number[grid.quads[own.quads[kept]]], np.array(sections)[which], owner[kept], ALONG
        )
    return sheets, regions
