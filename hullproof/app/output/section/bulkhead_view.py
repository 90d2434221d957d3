"""A hull's bulkhead, as it is seen along the hull: its plating, its doors and its members.

On the paper, places are y and z from the hull's own origin.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import atan, degrees

import numpy as np
import shapely

from hullproof.app.output.section import legend
from hullproof.app.output.section.drawing import far_apart
from hullproof.app.output.section.legend import Note, NoteBlock
from hullproof.app.output.section.marks import Layer, Mark, Ordinate, Stroke, Text, line
from hullproof.app.output.section.notes import note_on
from hullproof.app.output.section.typical import HullBulkhead
from hullproof.cases.hull.bulkheads import BulkheadFraming, framing_of, on_both_sides
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.spaces import FAR
from hullproof.fem.arrays import Array

# In heights of the lettering.
_OVERHANG = 2.0
_FIGURE_GAP = 1.5

_AT_THE_EDGE = 1.0  # mm: a panel that lies no further inside the outline is a part of it
_LENGTH_OVER_SAG = 400  # of the outline, and of a curve between two dimensioned points


@dataclass(frozen=True, eq=False)
class BulkheadView:
    """One drawing of bulkheads that are `alike`."""

    alike: Sequence[HullBulkhead]
    waterline: float | None

    @property
    def title(self) -> str:
        plural = "s" if len(self.alike) > 1 else ""
        return f"Bulkhead{plural} {', '.join(each.mark for each in self.alike)}"

    @cached_property
    def _framing(self) -> BulkheadFraming:
        bulkhead, layout, _ = self.alike[0]
        return framing_of(layout, bulkhead.part)

    @property
    def _groups(self) -> list[Group]:
        bulkhead, layout, _ = self.alike[0]
        return [group for group in layout.groups if group.part == bulkhead.part and group.present]

    def _lines(self) -> Iterator[tuple[shapely.Geometry, Layer]]:
        """Yield the seams, the inner panels that meet it, its members and its edges."""
        framing = self._framing
        plate = on_both_sides(framing.plate)
        inside = plate.buffer(-_AT_THE_EDGE)
        for strake in framing.bulkhead.strakes[:-1]:
            seam = shapely.LineString([(-FAR, strake.high), (FAR, strake.high)])
            yield seam.intersection(plate), "beyond"
        for holding in framing.holding_lines:
            yield on_both_sides(holding).intersection(inside), "ends"
        for member in framing.member_lines:
            yield on_both_sides(member), "stiffeners"
        yield plate.boundary, "plating"

    def marks(self, scale: float, letter: float) -> list[Mark]:
        """Return the whole breadth, with the places of its members and of its corners."""
        strokes = [
            line(shapely.get_coordinates(piece) / scale, layer)
            for shape, layer in self._lines()
            for piece in shapely.get_parts(shapely.line_merge(shape))
        ]
        return [*strokes, *self._reference_lines(scale, letter), *self._ordinates(scale, letter)]

    def _reference_lines(self, scale: float, letter: float) -> Iterator[Stroke | Text]:
        _, bottom, breadth, top = np.array(self._framing.plate.bounds) / scale
        over = _OVERHANG * letter
        yield line([(0, bottom - over), (0, top + over)], "centreline")
        yield Text("CL", np.array([0, top + over + letter / 2]), letter, "center")
        if self.waterline is not None and bottom <= self.waterline / scale <= top:
            level = self.waterline / scale
            yield line([(-breadth - over, level), (breadth, level)], "waterline")
            at = np.array([-breadth - over - letter / 2, level - letter / 2])
            yield Text(f"WL {self.waterline:.0f}", at, letter, "right")

    def _dimensioned(self, *, level: bool) -> Array:
        """Return (points, 2) its extremes and corners, and an end of each member of one kind."""
        framing = self._framing
        bulkhead = framing.bulkhead
        corners = shapely.get_coordinates(framing.plate.simplify(self._flat_within))
        ends = []
        for members in (members for members in framing.sets if members.level == level):
            for at in members.positions:
                ends += [each.coords[-1 if level else 0] for each in framing.lines_of(members, at)]
        seams = [(0.0, strake.high) for strake in bulkhead.strakes[:-1] if level]
        return np.vstack([corners, np.reshape([*ends, *seams], (-1, 2))])

    @property
    def _flat_within(self) -> float:
        """How far a curve may stand from the line between two points that are dimensioned."""
        return float(self._framing.plate.length) / _LENGTH_OVER_SAG

    def _ordinates(self, scale: float, letter: float) -> Iterator[Ordinate]:
        _, bottom, breadth, _ = np.array(self._framing.plate.bounds) / scale
        gap = _FIGURE_GAP * letter * scale
        upright = self._dimensioned(level=False)
        for y, z in far_apart(upright[upright[:, 0] > 0], axis=0, gap=gap):
            foot = np.array([y / scale, bottom - _OVERHANG * letter])
            yield Ordinate(np.array([y, z]) / scale, foot, f"{y:.0f}", letter)
        for y, z in far_apart(self._dimensioned(level=True), axis=1, gap=gap):
            side = np.array([breadth + _OVERHANG * letter, z / scale])
            yield Ordinate(np.array([y, z]) / scale, side, str(round(z)), letter)

    def _face(self, placed: HullBulkhead) -> str:
        """Return on which face its members stand: that in the compartment which carries it."""
        face = "aft" if placed.bulkhead.is_forward else "forward"
        return f"; stiffened on its {face} face" if self._framing.sets else ""

    def notes(self) -> list[NoteBlock]:
        """Return where the bulkheads stand, and what each is made of."""
        bulkhead, layout, _ = self.alike[0]
        places = [Note(f"{each}{self._face(each)}") for each in self.alike]
        places += [
            Note("Door at y {:.0f} to {:.0f}, z {:.0f} to {:.0f}".format(*door.y, *door.z))
            for door in bulkhead.doors
        ]
        if bulkhead.rake:
            raked = f"Raked {degrees(atan(bulkhead.rake)):.3g} degrees. Heights are vertical"
            places.append(Note(f"{raked}; for true lengths multiply by {bulkhead.slant:.4f}"))
        scantlings = [Note(note_on(layout, group)) for group in self._groups]
        reading = (
            "Sizes are in mm. Counts are for the whole breadth. Panels that meet it are dashed."
        )
        return [
            NoteBlock("Where", places),
            NoteBlock("Scantlings", scantlings),
            legend.materials(layout.with_groups(self._groups)),
            NoteBlock("Notes", [Note(reading)]),
        ]
