"""A design's sheets as one DXF drawing.

Model space holds the section at full size in mm, with the sheet enlarged round it, so its x and y
are the section's y and z. A layout prints it at the sheet's scale. A whole hull's further sheets
lie to the right of that one, each at full size and with a layout of its own.
"""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from numpy.typing import ArrayLike
from shapely import Polygon

from hullproof.app.output.section.hull_sheets import bulkhead_views, profile_view, sheet_of
from hullproof.app.output.section.marks import PENS, Breadth, Layer, Ordinate, Stroke, Text
from hullproof.app.output.section.overlay import joined, without
from hullproof.app.output.section.sheets import DrawingSheet, contents_of, drawing_sheet
from hullproof.app.output.section.typical import typical_sections
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case
from hullproof.fem.arrays import Array

_STYLE = "HULLPROOF"  # the name of the style of text, and of that of dimensions
_BOLD_STYLE = "HULLPROOF_BOLD"
_FILLS = "FILLS"
_DETAILS = "DETAILS"
_GRID = 1000.0  # mm: each sheet has its origin at a multiple of this
# AutoCAD's numbers for colours. 7 is black on paper and white on a dark screen.
_INK = 7
_RED = 1
_GREY = 8
_THINNEST = 13  # hundredths of a mm
_LAYER_COLOURS: dict[Layer, int] = {
    "stiffeners": 5,
    "cores": 32,
    "connections": 6,
    "section": _GREY,
    "ends": _GREY,
    "centreline": _RED,
    "waterline": 150,
    "dimensions": _GREY,
}
_FILL_COLOURS: dict[Layer, int] = {"plating": _INK, "stiffeners": 5, "cores": 41}
_ALIGNMENTS = {
    "left": TextEntityAlignment.LEFT,
    "center": TextEntityAlignment.CENTER,
    "right": TextEntityAlignment.RIGHT,
}


def as_text(text: str) -> str:
    """Return text with the codes of a TEXT entity disarmed.

    %%c would be a diameter sign, and ^J a new line.
    """
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text).replace("^", "^ ")
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return re.sub(r"%(?=[%<])|(?<=%)%", "%%%", text)


class _Placing(NamedTuple):
    """Where a sheet lies in model space: its scale, and where its own origin is."""

    scale: float
    origin: Array

    def __call__(self, points: ArrayLike) -> Array:
        return np.multiply(points, self.scale) + self.origin


def _sheets(design: Design, case: Case) -> list[DrawingSheet]:
    """Return the midship section, and then a hull's profile, other sections and bulkheads."""
    sections = [drawing_sheet(design, case, contents_of(each)) for each in typical_sections(case)]
    if not case.is_hull:
        return sections
    views = (profile_view(case), *bulkhead_views(case))
    profile, *bulkheads = (sheet_of(view, design, case) for view in views)
    return [sections[0], profile, *sections[1:], *bulkheads]


def write_dxf(path: Path, design: Design, case: Case) -> None:
    """Write each drawing on its sheet, whose title block gives the verdict."""
    sheets = _sheets(design, case)
    document = _new_document(sheets[0].scale)
    left = sheets[0].bounds[0, 0] * sheets[0].scale
    for number, sheet in enumerate(sheets, 1):
        low, high = sheet.bounds[:, 0] * sheet.scale
        placing = _Placing(sheet.scale, np.array([np.ceil((left - low) / _GRID) * _GRID, 0.0]))
        _add_sheet(document.modelspace(), sheet, placing, dashes=sheet.scale / sheets[0].scale)
        name = f"{number} {sheet.title}".replace(",", "") if case.is_hull else sheet.paper
        _add_layout(document, sheet, placing, name, is_first=number == 1)
        left = placing.origin[0] + high + _GRID
    document.saveas(path)


def _add_sheet(space: Any, sheet: DrawingSheet, placing: _Placing, dashes: float) -> None:
    """Add all a sheet's marks. `dashes` is the factor on the document's own."""
    lines = [mark for mark in sheet.marks if isinstance(mark, Stroke)]
    for layer in PENS:
        if layer == "plating":
            _add_fills(space, [each for each in lines if each.closed], placing)
        for each in lines:
            if each.layer == layer:
                _add_line(space, each, placing, dashes)
    for mark in sheet.marks:
        if isinstance(mark, Text):
            _add_text(space, mark, placing)
        elif not isinstance(mark, Stroke):
            _add_dimension(space, mark, placing)


def _new_document(scale: float) -> Any:
    """Return an empty drawing with the layers and the styles."""
    document = ezdxf.new("R2013", units=ezdxf.units.MM)
    document.header["$LWDISPLAY"] = 1
    document.header["$PSLTSCALE"] = 0  # dashes are given at full size
    document.styles.add(_STYLE, font="arial.ttf")
    document.styles.add(_BOLD_STYLE, font="arialbd.ttf")
    look = {
        "dimtxsty": _STYLE,
        "dimdec": 0,
        "dimlfac": 1,
        "dimtsz": 0,  # arrows, and not ticks
        "dimclrt": _INK,  # the colours of figures, dimension lines and extension lines
        "dimclrd": _GREY,
        "dimclre": _GREY,
        "dimlwd": _THINNEST,
        "dimlwe": _THINNEST,
    }
    document.dimstyles.new(_STYLE, dxfattribs=look)
    for name in (_FILLS, _DETAILS):
        document.layers.add(name, color=_INK, lineweight=_THINNEST)
    for name, pen in PENS.items():
        layer = document.layers.add(
            name.upper(),
            color=_LAYER_COLOURS.get(name, _INK),
            lineweight=round(100 * pen.width),
            plot=name != "section",
        )
        if pen.dashes:
            # The pattern's whole length, and then each dash, and each gap with a minus sign.
            steps = scale * np.array(pen.dashes) * np.resize([1, -1], len(pen.dashes))
            document.linetypes.add(name.upper(), [np.abs(steps).sum(), *steps.tolist()])
            layer.dxf.linetype = name.upper()
    return document


def _add_line(space: Any, mark: Stroke, placing: _Placing, dashes: float) -> None:
    points = placing(mark.points).round(6).tolist()
    look = {"layer": _DETAILS if mark.enlarged else mark.layer.upper(), "ltscale": dashes}
    if mark.closed and mark.layer == "leaders":
        space.add_solid(points, dxfattribs=look)
    else:
        space.add_lwpolyline(points, close=mark.closed, dxfattribs=look)


def _add_fills(space: Any, outlines: Iterable[Stroke], placing: _Placing) -> None:
    """Fill what the section cuts. A core or a hollow is left out of what lies round it."""
    shapes: dict[Layer, list[Polygon]] = {layer: [] for layer in (*_FILL_COLOURS, "holes")}
    for outline in outlines:
        if outline.layer in shapes:
            shapes[outline.layer].append(Polygon(placing(outline.points)))
    inside = joined([*shapes["cores"], *shapes["holes"]])
    for layer, colour in _FILL_COLOURS.items():
        filled = joined(shapes[layer])
        for part in shapely.get_parts(filled if layer == "cores" else without(filled, inside)):
            if isinstance(part, Polygon) and part.area:
                hatch = space.add_hatch(color=colour, dxfattribs={"layer": _FILLS})
                hatch.paths.add_polyline_path(part.exterior.coords[:-1])
                for ring in part.interiors:
                    hatch.paths.add_polyline_path(ring.coords[:-1], flags=0)


def _add_text(space: Any, mark: Text, placing: _Placing) -> None:
    look: dict[str, Any] = {"layer": "TEXT", "style": _BOLD_STYLE if mark.bold else _STYLE}
    if mark.warns:
        look["color"] = _RED
    entity = space.add_text(as_text(mark.text), height=mark.height * placing.scale, dxfattribs=look)
    entity.set_placement(placing(mark.at).tolist(), align=_ALIGNMENTS[mark.align])


def _add_dimension(space: Any, mark: Ordinate | Breadth, placing: _Placing) -> None:
    """Add a true dimension, whose figure the reader's program measures."""
    size = mark.height * placing.scale
    sizes = {
        "dimtxt": size,  # the height of figures
        "dimasz": size,  # the length of arrows
        "dimgap": size / 3,
        "dimexo": size / 2,  # extension lines start this far from their point
        "dimexe": size / 2,  # and reach this far beyond the dimension
        "dimtad": int(isinstance(mark, Breadth)),  # whether figures stand above their line
    }
    look = {"dimstyle": _STYLE, "override": sizes, "dxfattribs": {"layer": "DIMENSIONS"}}
    if isinstance(mark, Breadth):
        ends = placing([mark.start, mark.end]).tolist()
        space.add_linear_dim(placing((0, mark.level)).tolist(), *ends, **look).render()
        return
    add = space.add_ordinate_y_dim if mark.is_of_height else space.add_ordinate_x_dim
    figure = "-<>" if mark.text.startswith("-") else "<>"  # the measurement, which has no sign
    leader = (mark.end - mark.point) * placing.scale
    origin = placing.origin.tolist()
    add(placing(mark.point).tolist(), leader.tolist(), origin=origin, text=figure, **look).render()


def _add_layout(
    document: Any, sheet: DrawingSheet, placing: _Placing, name: str, *, is_first: bool
) -> None:
    """Add the page that prints a sheet to scale. The file opens with the first sheet in view."""
    size = np.ptp(sheet.bounds, axis=0)
    centre = placing(sheet.bounds.mean(axis=0)).tolist()
    height = float(size[1] * sheet.scale)
    if is_first:
        document.set_modelspace_vport(height, centre)
        document.layouts.rename("Layout1", name)
    layout = document.layouts.get(name) if is_first else document.layouts.new(name)
    layout.dxf.layout_flags = 0  # so that here too, dashes are taken at full size
    layout.page_setup(size=size.round().tolist(), margins=(0, 0, 0, 0), units="mm", scale=(1, 1))
    layout.add_viewport((size / 2).tolist(), size.tolist(), centre, height)
