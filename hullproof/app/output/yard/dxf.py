"""The whole midship section as a DXF drawing, at full size in mm. The drawing's x and y are the section's y and z."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from hullproof.app.output import tables
from hullproof.app.output.section.drawing import Drawing, drawing_of, line_of
from hullproof.app.results.records import Design
from hullproof.cases.case import Case

# With AutoCAD's colour numbers.
_LAYERS = {
    **{"PLATING": 7, "STIFFENERS": 5, "CORES": 32, "BEYOND": 8, "HOLES": 8},
    **{"SECTION": 3, "ENDS": 4, "CENTRELINE": 1, "DIMENSIONS": 8, "TEXT": 7},
}


def as_text(text: str) -> str:
    """With the codes of a TEXT entity disarmed: %%c would be a diameter sign, and ^J a new line."""
    text = re.sub(r"[\x00-\x1f\x7f]", " ", text).replace("^", "^ ")
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return re.sub(r"%(?=[%<])|(?<=%)%", "%%%", text)


def write_dxf(path: Path, design: Design, case: Case) -> None:
    import ezdxf
    from ezdxf.enums import TextEntityAlignment

    layout = case.layout
    drawing = drawing_of(layout)
    size = float(f"{0.8 * drawing.radius:.2g}")  # of letters
    document = ezdxf.new("R2013", units=ezdxf.units.MM)
    document.styles.add("HULLPROOF", font="arial.ttf")
    document.linetypes.add("CENTRE", [6.2 * size, 4 * size, -size, 0.2 * size, -size])
    for name, colour in _LAYERS.items():
        document.layers.add(
            name, color=colour, linetype="CENTRE" if name == "CENTRELINE" else "Continuous"
        )
    space = document.modelspace()

    def write(
        text: str, at: Any, factor: float = 1.0, align: Any = TextEntityAlignment.LEFT
    ) -> None:
        attributes = {"layer": "TEXT", "style": "HULLPROOF"}
        space.add_text(as_text(text), height=factor * size, dxfattribs=attributes).set_placement(
            at, align=align
        )

    for shape in drawing.shapes:
        for side in (1,) if shape.central else (1, -1):
            space.add_lwpolyline(
                (shape.corners * (side, 1)).tolist(),
                close=True,
                dxfattribs={"layer": shape.layer.upper()},
            )
    for panel in layout.section.panels:
        space.add_lwpolyline(list(line_of(panel).coords), dxfattribs={"layer": "SECTION"})
    for end in drawing.ends:
        space.add_lwpolyline(end.tolist(), dxfattribs={"layer": "ENDS"})
    (_, bottom), (right, top) = drawing.bounds.tolist()
    space.add_line((0, bottom - 2 * size), (0, top + 2 * size), dxfattribs={"layer": "CENTRELINE"})
    write("CL", (0, top + 2.5 * size), align=TextEntityAlignment.BOTTOM_CENTER)
    _dimension(document, drawing, size)
    line = top
    for entry in drawing.entries:
        if entry.anchor is not None and entry.balloon is not None:
            towards = (entry.anchor - entry.balloon) / np.linalg.norm(entry.anchor - entry.balloon)
            ends = (entry.anchor.tolist(), (entry.balloon + drawing.radius * towards).tolist())
            space.add_line(*ends, dxfattribs={"layer": "TEXT"})
            space.add_circle(entry.balloon.tolist(), drawing.radius, dxfattribs={"layer": "TEXT"})
            write(
                str(entry.number), entry.balloon.tolist(), align=TextEntityAlignment.MIDDLE_CENTER
            )
        for indent, text in [
            (0, f"{entry.number}. {entry.heading}"),
            *((2, words) for _, words in entry.lines),
        ]:
            write(text, (right + (5 + indent) * size, line))
            line -= 1.7 * size
    titles = [
        design.name,
        f"Midship section of a module {layout.length:g} mm long. {tables.caption(design)}",
        "Sizes in mm; counts are for one side. Plating lies about the lines on layer SECTION.",
        f"Rule set {case.file.rules['code']}. From hullproof, a design tool; not class approval.",
    ]
    for row, text in enumerate(titles):
        write(text, (-right, top + (14.5 - 2.2 * row) * size), 1.0 if row else 1.8)
    low, high = min(line, bottom - 12 * size), top + 18 * size
    document.set_modelspace_vport(
        max(high - low, 1.4 * right + 40 * size), (25 * size, (low + high) / 2)
    )
    document.saveas(path)


def _dimension(document: Any, drawing: Drawing, size: float) -> None:
    """Ordinates of the panels' ends and knuckles from the centre line and from z = 0, and the whole breadth."""
    style = {
        "dimtxt": size,
        "dimasz": size,
        "dimgap": size / 3,
        "dimexo": size / 2,
        "dimexe": size / 2,
        "dimdec": 0,
    }
    document.dimstyles.new(
        "HULLPROOF", dxfattribs=style | {"dimtxsty": "HULLPROOF", "dimtad": 1, "dimlfac": 1}
    )
    space, common = (
        document.modelspace(),
        {"dimstyle": "HULLPROOF", "dxfattribs": {"layer": "DIMENSIONS"}},
    )
    (_, bottom), (right, _) = drawing.bounds.tolist()
    for y, z in drawing.breadths.tolist():
        space.add_ordinate_x_dim((y, z), (0, bottom - 2 * size - z), **common).render()
    for y, z in drawing.heights.tolist():
        space.add_ordinate_y_dim((-y, z), (y - right - 2 * size, 0), **common).render()
    if len(drawing.breadths):
        y, z = drawing.breadths[drawing.breadths[:, 0].argmax()].tolist()
        space.add_linear_dim((0, bottom - 10 * size), (-y, z), (y, z), **common).render()
