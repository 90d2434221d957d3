"""The whole midship section as a DXF drawing, at full size in mm.

The drawing's x and y are the section's y and z. A bare factor on `size` is a distance in heights of
the lettering.
"""

import re
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment

from hullproof.app.output import wording
from hullproof.app.output.section.balloons import Balloon
from hullproof.app.output.section.drawing import drawing_of
from hullproof.app.output.section.shapes import line_of
from hullproof.app.results.designs import Design
from hullproof.cases.case import Case
from hullproof.cases.hull.layout import Layout

_STYLE = "HULLPROOF"  # the name of the style of text, and of that of dimensions
# AutoCAD's number for the colour of each layer.
_LAYER_COLOURS = {
    "PLATING": 7,
    "STIFFENERS": 5,
    "CORES": 32,
    "BEYOND": 8,
    "HOLES": 8,
    "CONNECTIONS": 6,
    "SECTION": 3,
    "ENDS": 4,
    "CENTRELINE": 1,
    "DIMENSIONS": 8,
    "TEXT": 7,
}
_LETTER_PER_RADIUS = 0.8  # the height of lettering, over a balloon's radius


def as_text(text: str) -> str:
    """Return text with the codes of a TEXT entity disarmed.

    %%c would be a diameter sign, and ^J a new line.
    """
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text).replace("^", "^ ")
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return re.sub(r"%(?=[%<])|(?<=%)%", "%%%", text)


def write_dxf(path: Path, design: Design, case: Case) -> None:
    """Write the section with its dimensions, its key, and a title that gives the verdict."""
    sheet = _DxfSheet(case.layout)
    sheet.draw_section()
    sheet.draw_dimensions()
    foot_of_key = sheet.draw_key()
    reading = "Sizes in mm; counts are for one side. Plating lies about the lines on layer SECTION."
    if case.layout.section.lofted:
        reading += " The module's ends are on layer ENDS."
    sheet.draw_title(
        design.name,
        f"Midship section of a module {case.layout.length:g} mm long. {wording.caption(design)}",
        reading,
        f"Rule set {case.file.rules['code']}. From hullproof, a design tool; not class approval.",
    )
    sheet.open_on_all(foot_of_key)
    sheet.document.saveas(path)


def _new_document(size: float) -> Any:
    """Return an empty drawing with the layers and styles, for lettering of this height."""
    document = ezdxf.new("R2013", units=ezdxf.units.MM)
    document.styles.add(_STYLE, font="arial.ttf")
    # The pattern's whole length, and then a dash, a gap, a dot and a gap.
    document.linetypes.add("CENTRE", [6.2 * size, 4 * size, -size, 0.2 * size, -size])
    for name, colour in _LAYER_COLOURS.items():
        linetype = "CENTRE" if name == "CENTRELINE" else "Continuous"
        document.layers.add(name, color=colour, linetype=linetype)
    return document


class _DxfSheet:
    """A DXF document, and the steps that draw one section on it."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.drawing = drawing_of(layout)
        self.size = float(f"{_LETTER_PER_RADIUS * self.drawing.radius:.2g}")
        self.document = _new_document(self.size)
        self.space = self.document.modelspace()
        least, greatest = self.drawing.bounds.tolist()
        self.bottom = least[1]
        self.right, self.top = greatest

    def draw_section(self) -> None:
        """Draw the members on both sides, the section's lines on one, and the centre line."""
        for outline in self.drawing.outlines:
            sides = (1,) if outline.central else (1, -1)
            for side in sides:
                corners = (outline.corners * (side, 1)).tolist()
                layer = outline.layer.upper()
                self.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
        for panel in self.layout.section.panels:
            self.space.add_lwpolyline(list(line_of(panel).coords), dxfattribs={"layer": "SECTION"})
        for end in self.drawing.ends:
            self.space.add_lwpolyline(end.tolist(), dxfattribs={"layer": "ENDS"})
        foot = (0, self.bottom - 2 * self.size)
        head = (0, self.top + 2 * self.size)
        self.space.add_line(foot, head, dxfattribs={"layer": "CENTRELINE"})
        self._write("CL", (0, self.top + 2.5 * self.size), align=TextEntityAlignment.BOTTOM_CENTER)

    def draw_dimensions(self) -> None:
        """Draw ordinates from the centre line and from z = 0, and the whole breadth."""
        size = self.size
        style = {
            "dimtxt": size,  # the height of figures
            "dimasz": size,  # the length of arrows
            "dimgap": size / 3,
            "dimexo": size / 2,  # extension lines start this far from their point
            "dimexe": size / 2,  # and reach this far beyond the dimension
            "dimdec": 0,
            "dimtxsty": _STYLE,
            "dimtad": 1,  # figures stand above their line
            "dimlfac": 1,
        }
        self.document.dimstyles.new(_STYLE, dxfattribs=style)
        look = {"dimstyle": _STYLE, "dxfattribs": {"layer": "DIMENSIONS"}}
        breadths = self.drawing.breadths
        for y, z in breadths.tolist():
            self.space.add_ordinate_x_dim((y, z), (0, self.bottom - 2 * size - z), **look).render()
        for y, z in self.drawing.heights.tolist():
            leader = (y - self.right - 2 * size, 0)
            figure = "-<>" if round(z) < 0 else "<>"  # <> is the measurement, which has no sign
            self.space.add_ordinate_y_dim((-y, z), leader, text=figure, **look).render()
        if len(breadths):
            y, z = breadths[breadths[:, 0].argmax()].tolist()
            self.space.add_linear_dim(
                (0, self.bottom - 10 * size), (-y, z), (y, z), **look
            ).render()

    def draw_key(self) -> float:
        """Draw the balloons, and the key to the right of the section; return z of its foot."""
        heading_y = self.right + 5 * self.size
        note_y = self.right + 7 * self.size
        line_height = 1.7 * self.size
        z = self.top
        for entry in self.drawing.entries:
            if entry.balloon:
                self._draw_balloon(entry.balloon, entry.number)
            self._write(f"{entry.number}. {entry.heading}", (heading_y, z))
            z -= line_height
            for line in entry.lines:
                self._write(line.note, (note_y, z))
                z -= line_height
        return float(z)

    def draw_title(self, title: str, *lines: str) -> None:
        for row, text in enumerate([title, *lines]):
            place = (-self.right, self.top + (14.5 - 2.2 * row) * self.size)
            self._write(text, place, factor=1.8 if row == 0 else 1.0)

    def open_on_all(self, foot_of_key: float) -> None:
        """Set the view in which the file opens, so that it takes in the key and the title."""
        low = min(foot_of_key, self.bottom - 12 * self.size)
        high = self.top + 18 * self.size
        height = max(high - low, 1.4 * self.right + 40 * self.size)
        self.document.set_modelspace_vport(height, (25 * self.size, (low + high) / 2))

    def _draw_balloon(self, balloon: Balloon, number: int) -> None:
        anchor, centre = balloon
        radius = self.drawing.radius
        towards_anchor = (anchor - centre) / np.linalg.norm(anchor - centre)
        rim = centre + radius * towards_anchor
        self.space.add_line(anchor.tolist(), rim.tolist(), dxfattribs={"layer": "TEXT"})
        self.space.add_circle(centre.tolist(), radius, dxfattribs={"layer": "TEXT"})
        self._write(str(number), centre.tolist(), align=TextEntityAlignment.MIDDLE_CENTER)

    def _write(
        self, text: str, at: Any, factor: float = 1.0, align: Any = TextEntityAlignment.LEFT
    ) -> None:
        look = {"layer": "TEXT", "style": _STYLE}
        entity = self.space.add_text(as_text(text), height=factor * self.size, dxfattribs=look)
        entity.set_placement(at, align=align)
