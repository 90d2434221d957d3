"""A sheet as a DXF drawing.

Model space holds the section at full size in mm, with the sheet enlarged round it, so its x and y
are the section's y and z. A layout prints it at the sheet's scale.
"""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from shapely import Polygon

from hullproof.app.output.section.marks import PENS, Breadth, Layer, Ordinate, Stroke, Text
from hullproof.app.output.section.overlay import joined, without
from hullproof.app.output.section.sheets import DrawingSheet, drawing_sheet
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case

_STYLE = "HULLPROOF"  # the name of the style of text, and of that of dimensions
_BOLD_STYLE = "HULLPROOF_BOLD"
_FILLS = "FILLS"
_DETAILS = "DETAILS"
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


def write_dxf(path: Path, design: Design, case: Case) -> None:
    """Write the section on its sheet, whose title block gives the verdict."""
    sheet = drawing_sheet(design, case)
    document = _new_document(sheet.scale)
    space = document.modelspace()
    lines = [mark for mark in sheet.marks if isinstance(mark, Stroke)]
    for layer in PENS:
        if layer == "plating":
            _add_fills(space, [each for each in lines if each.closed], sheet.scale)
        for each in lines:
            if each.layer == layer:
                _add_line(space, each, sheet.scale)
    for mark in sheet.marks:
        if isinstance(mark, Text):
            _add_text(space, mark, sheet.scale)
        elif not isinstance(mark, Stroke):
            _add_dimension(space, mark, sheet.scale)
    _add_layout(document, sheet)
    document.saveas(path)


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


def _add_line(space: Any, mark: Stroke, scale: float) -> None:
    points = (mark.points * scale).round(6).tolist()
    look = {"layer": _DETAILS if mark.enlarged else mark.layer.upper()}
    if mark.closed and mark.layer == "leaders":
        space.add_solid(points, dxfattribs=look)
    else:
        space.add_lwpolyline(points, close=mark.closed, dxfattribs=look)


def _add_fills(space: Any, outlines: Iterable[Stroke], scale: float) -> None:
    """Fill what the section cuts. A core or a hollow is left out of what lies round it."""
    shapes: dict[Layer, list[Polygon]] = {layer: [] for layer in (*_FILL_COLOURS, "holes")}
    for outline in outlines:
        if outline.layer in shapes:
            shapes[outline.layer].append(Polygon(outline.points * scale))
    inside = joined([*shapes["cores"], *shapes["holes"]])
    for layer, colour in _FILL_COLOURS.items():
        filled = joined(shapes[layer])
        for part in shapely.get_parts(filled if layer == "cores" else without(filled, inside)):
            if isinstance(part, Polygon) and part.area:
                hatch = space.add_hatch(color=colour, dxfattribs={"layer": _FILLS})
                hatch.paths.add_polyline_path(part.exterior.coords[:-1])
                for ring in part.interiors:
                    hatch.paths.add_polyline_path(ring.coords[:-1], flags=0)


def _add_text(space: Any, mark: Text, scale: float) -> None:
    look: dict[str, Any] = {"layer": "TEXT", "style": _BOLD_STYLE if mark.bold else _STYLE}
    if mark.warns:
        look["color"] = _RED
    entity = space.add_text(as_text(mark.text), height=mark.height * scale, dxfattribs=look)
    entity.set_placement((mark.at * scale).tolist(), align=_ALIGNMENTS[mark.align])


def _add_dimension(space: Any, mark: Ordinate | Breadth, scale: float) -> None:
    """Add a true dimension, whose figure the reader's program measures."""
    size = mark.height * scale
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
        ends = (np.array([mark.start, mark.end]) * scale).tolist()
        space.add_linear_dim((0, mark.level * scale), *ends, **look).render()
        return
    add = space.add_ordinate_y_dim if mark.is_of_height else space.add_ordinate_x_dim
    figure = "-<>" if mark.text.startswith("-") else "<>"  # the measurement, which has no sign
    leader = (mark.end - mark.point) * scale
    add((mark.point * scale).tolist(), leader.tolist(), text=figure, **look).render()


def _add_layout(document: Any, sheet: DrawingSheet) -> None:
    """Set the view in which the file opens, and the page that prints it to scale."""
    size = np.ptp(sheet.bounds, axis=0)
    centre = (sheet.bounds.mean(axis=0) * sheet.scale).tolist()
    height = float(size[1] * sheet.scale)
    document.set_modelspace_vport(height, centre)
    document.layouts.rename("Layout1", sheet.paper)
    layout = document.layouts.get(sheet.paper)
    layout.dxf.layout_flags = 0  # so that here too, dashes are taken at full size
    layout.page_setup(size=size.round().tolist(), margins=(0, 0, 0, 0), units="mm", scale=(1, 1))
    layout.add_viewport((size / 2).tolist(), size.tolist(), centre, height)
