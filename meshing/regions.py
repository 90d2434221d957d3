"""The judged shells of one group, sorted into the plate fields that formulas check."""

from dataclasses import dataclass

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import plating_id
from hullproof.cases.hull.plate_fields import Plates, field_at, plates_of
from hullproof.cases.hull.reach import widening_between
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import ShellKind
from hullproof.meshing.lines import middles
from hullproof.meshing.plating import Sheet
from hullproof.meshing.strips import local_cover, strip_cover, strips_on


@dataclass(frozen=True, eq=False, kw_only=True)
class Region:
    """Shells of one group, by plate field.

    Attributes:
        kind: in whose numbering `elements` is.
        field: (elements,) index into `length`, `width` and `bounds`.
        places: (elements, 2) of each centre, along the field's length and its width.
        strips: (elements,) the thickness that strips and inserts add.
        length, width: (fields,) the sizes at which each bends and buckles.
        bounds: (fields, 2, 2) from and to, in the coordinates of `places`.
    """

    group: str
    kind: ShellKind
    elements: Indices
    field: Indices
    places: Array
    strips: Array
    length: Array
    width: Array
    bounds: Array


def _true_sizes(layout: Layout, sheet: Sheet, plates: Plates) -> tuple[Array, Array]:
    """Return the length and the width of each field. In a loft that is at its wider end."""
    if not layout.section.lofted:
        return plates.length, plates.width
    panel = sheet.panel
    low, high = plates.girth.T
    aft, forward = plates.x.T / layout.length
    widening = panel.widest(aft, forward, low, high) / (high - low)
    runs_on = plates.width > high - low + 1
    widest: Array | float = max(other.widening for other in layout.section.panels)
    if layout.compartment.hull_x:
        widest = widening_between(layout.section, aft, forward)
    slant = panel.slant(plates.girth.T, layout.length, tuple(plates.x.T)).max(axis=0)
    return plates.length * slant, plates.width * np.where(runs_on, widest, widening)


def plating_region(layout: Layout, sheet: Sheet) -> Region:
    """Return a panel's shells in the judged module."""
    plates = plates_of(layout, sheet.panel)
    cells = sheet.judged_cells
    rows, columns = np.nonzero(cells)
    places = np.column_stack([middles(sheet.x)[rows], middles(sheet.girth)[columns]])
    starts = np.column_stack([plates.x[:, 0], plates.girth[:, 0]])
    strips = np.zeros(cells.shape)
    bare = layout.plating(sheet.panel.name).thickness
    for group in layout.local_on(sheet.panel.name):
        cover = local_cover(layout, group.rectangle, sheet.x, sheet.girth)
        strips = np.maximum(strips, (layout.plating_in(group).thickness - bare) * (cover > 0.5))
    for group in strips_on(layout, sheet.panel.name):
        cover = strip_cover(layout, group, sheet.x, sheet.girth, group.strip.width)
        strips += group.strip.layer.thickness * (cover > 0.5)
    length, width = _true_sizes(layout, sheet, plates)
    return Region(
        group=plating_id(sheet.panel.name),
        kind="quads",
        elements=sheet.quads[cells],
        field=field_at(starts, *places.T),
        places=places,
        strips=strips[cells],
        length=length,
        width=width,
        bounds=np.stack([plates.x, plates.girth], axis=1),
    )
