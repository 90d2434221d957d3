"""What is written over a view: its heading, the marks of the worst places, its legend, and a picked member's card."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill, shorten
from typing import Any

import matplotlib
import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D, vtkTextActor

from hullproof.app.output import colours, tables
from hullproof.app.output.viewer.layers import FIELDS, JUDGED, Layer, Range
from hullproof.app.results.records import Design
from hullproof.cases.checks import Check, governing
from hullproof.fem.arrays import Array, Mask

FOOT = 5.2  # lines of text, for the legend
_FONTS = Path(
    matplotlib.get_data_path(), "fonts", "ttf"
)  # VTK's own lack most letters beyond English


def style_text(style: Any, size: float, colour: str = colours.INK, *, bold: bool = False) -> None:
    style.SetFontFamily(4)  # from a file
    style.SetFontFile(str(_FONTS / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")))
    style.SetFontSize(round(size))
    style.SetColor(pv.Color(colour).float_rgb)
    style.SetBold(False)
    style.SetItalic(False)
    style.SetShadow(False)


def text_actor(
    text: str,
    corner: tuple[float, float],
    offset: tuple[float, float],
    size: float,
    colour: str = colours.INK,
    *,
    bold: bool = False,
    ground: str | None = None,
) -> Any:
    """Text that hangs `offset` pixels from a `corner`, which is given in shares of its view."""
    actor = vtkTextActor()
    actor.SetInput(text)
    _pin(actor, corner, offset)
    style = actor.GetTextProperty()
    style_text(style, size, colour, bold=bold)
    style.SetVerticalJustificationToTop()
    if ground:
        style.SetBackgroundColor(pv.Color(ground).float_rgb)
        style.SetBackgroundOpacity(1)
    return actor


def _pin(actor: Any, corner: tuple[float, float], offset: tuple[float, float]) -> None:
    anchor = vtkCoordinate()
    anchor.SetCoordinateSystemToNormalizedViewport()
    anchor.SetValue(*corner)
    actor.GetPositionCoordinate().SetCoordinateSystemToViewport()
    actor.GetPositionCoordinate().SetReferenceCoordinate(anchor)
    actor.SetPosition(*offset)


def _ink(passed: bool | None) -> str:
    return colours.FAILURE_INK if passed is False else colours.INK


@dataclass(frozen=True)
class Lettering:
    """Text of `size` pixels in a view that is `width` pixels wide and `height` high."""

    size: float
    width: float
    height: float

    def columns(self, factor: float = 1.0) -> int:
        return max(int((self.width - 24) / (0.54 * self.size * factor)), 12)

    def heading(self, design: Design, reading: str, places: Sequence[Check]) -> list[Any]:
        lines = [
            (fill(tables.caption(design), self.columns(1.45), max_lines=3), 1.25, design.passed)
        ]
        lines += [(fill(reading, self.columns(0.95), max_lines=3), 0.95, None)] * bool(reading)
        listed = [(chr(ord("①") + number), check) for number, check in enumerate(places)]
        if (
            design.passed is False and design.checks
        ):  # the worst failure is named even if this view does not show it
            worst = governing(design.checks)
            if not worst.passed and all(check.utilisation < worst.utilisation for check in places):
                listed.append((f"By {tables.source(worst)}:", worst))
        for sign, check in listed:
            text = f"{sign} {tables.rated(check)} {check.member}: {tables.worded(check)}"
            lines.append((shorten(text, self.columns(0.86), placeholder="…"), 0.85, check.passed))
        actors, top = [], -10.0
        for text, factor, passed in lines:
            actors.append(
                text_actor(
                    text, (0, 1), (12, top), factor * self.size, _ink(passed), bold=factor > 1
                )
            )
            top -= 1.25 * factor * self.size * (text.count("\n") + 1) + 2
        return actors

    def marks(self, places: Sequence[Check], points: Array, pixels: Array, seen: Mask) -> list[Any]:
        """Numbers on stalks, for the places that are `seen`. Each points to where there is most room just now."""
        turns = np.radians(np.arange(45, 405, 45))
        tips = 2 * self.size * np.column_stack([np.cos(turns), np.sin(turns)])
        actors, taken = [], list(pixels)
        for number, (check, point, pixel) in enumerate(zip(places, points, pixels, strict=True), 1):
            if not seen[number - 1]:
                continue
            others = np.array(
                [other for index, other in enumerate(taken) if index != number - 1] or [pixel]
            )
            room = np.linalg.norm((pixel + tips)[:, None] - others, axis=2).min(axis=1)
            tip = tips[np.minimum(room, 3 * self.size).round().argmax()]
            taken.append(pixel + tip)
            label = text_actor(
                f" {number} ",
                (0, 0),
                tuple(tip),
                self.size,
                "white",
                bold=True,
                ground=_ink(check.passed),
            )
            label.GetTextProperty().SetJustificationToCentered()
            label.GetTextProperty().SetVerticalJustificationToCentered()
            label.GetTextProperty().SetFrame(True)
            anchor = vtkCoordinate()
            anchor.SetCoordinateSystemToWorld()
            anchor.SetValue(*point)
            for actor in (_stalk(tip, "white", 4.5), _stalk(tip, _ink(check.passed), 2), label):
                actor.GetPositionCoordinate().SetReferenceCoordinate(anchor)
                actors.append(actor)
        return actors

    def legend(self, field: str, layer: Layer, limits: Range, table: Any) -> list[Any]:
        size, top = self.size, FOOT * self.size
        title = FIELDS[field] + (f", {layer.unit}" if layer.unit else "")
        title += {"ply-stress": " (tension +)", "pressure": " (along the plating's normal)"}.get(
            field, ""
        )
        title += "; grey has none" * bool(np.isnan(layer.values).any())
        actors = [text_actor(title, (0.05, 0), (0, top - 0.4 * size), size)]
        if layer.categories:
            across = 2 if self.columns() < 80 else 3
            rows = -(-len(layer.categories) // across)
            small = min(0.9 * size, (top - 2 * size) / rows / 1.15)
            for index, name in enumerate(layer.categories):
                corner, up = (
                    (0.05 + 0.93 / across * (index // rows), 0),
                    top - 1.8 * size - 1.15 * small * (index % rows),
                )
                actors.append(text_actor("██", corner, (0, up), small, _category(index)))
                actors.append(text_actor(name, corner, (2 * small, up), small))
            return actors
        bar, key = vtkScalarBarActor(), 8.2 * size / self.width * (field in JUDGED)
        bar.SetLookupTable(table)
        bar.SetOrientationToHorizontal()
        bar.SetTextPositionToPrecedeScalarBar()
        bar.SetPosition(0.05, 0.9 * size / self.height)
        bar.SetPosition2(0.9 - key, 2.4 * size / self.height)
        bar.SetNumberOfLabels(limits.steps + 1)
        bar.SetLabelFormat("{:.4g}" if pv.vtk_version_info >= (9, 6) else "%.4g")
        bar.SetTextPad(5)
        bar.UnconstrainedFontSizeOn()
        style_text(bar.GetLabelTextProperty(), 0.95 * size)
        if key:
            at = (1.3 * size, 3.3 * size)
            actors.append(
                text_actor(
                    " > 1 FAILS ",
                    (0.95 - key, 0),
                    at,
                    size,
                    "black",
                    bold=True,
                    ground=colours.FAILURE,
                )
            )
        return [*actors, bar]

    def card(self, lines: Sequence[str]) -> Any:
        text = "\n".join(
            fill(line, min(self.columns(0.95), 72), subsequent_indent="      ") for line in lines
        )
        card = text_actor(
            text, (0, 0), (12, FOOT * self.size + 6), 0.95 * self.size, ground="white"
        )
        style = card.GetTextProperty()
        style.SetVerticalJustificationToBottom()
        style.SetLineSpacing(1.15)
        style.SetFrame(True)
        style.SetFrameColor(0.6, 0.6, 0.6)
        return card


def _stalk(tip: Array, colour: str, width: float) -> Any:
    actor, mapper = vtkActor2D(), vtkPolyDataMapper2D()
    mapper.SetInputData(pv.PolyData([(0.0, 0.0, 0.0), (*tip, 0.0)], verts=[1, 0], lines=[2, 0, 1]))
    actor.SetMapper(mapper)
    actor.GetProperty().SetColor(pv.Color(colour).float_rgb)
    actor.GetProperty().SetLineWidth(width)
    actor.GetProperty().SetPointSize(width + 3)
    return actor


def _category(index: int) -> str:
    return colours.CATEGORIES[index % len(colours.CATEGORIES)]


def lookup_table(field: str, limits: Range, categories: Sequence[str]) -> Any:
    if categories:
        listed = ListedColormap([_category(index) for index in range(len(categories))])
        table = pv.LookupTable(
            cmap=listed, n_values=len(categories), scalar_range=(-0.5, len(categories) - 0.5)
        )
    else:
        stops = (
            colours.UTILISATION
            if field in JUDGED
            else colours.SIGNED
            if limits.low
            else colours.SEQUENTIAL
        )
        table = pv.LookupTable(
            cmap=LinearSegmentedColormap.from_list(field, list(stops)), scalar_range=limits[:2]
        )
    table.nan_color = colours.NO_VALUE
    if field in JUDGED:
        table.scalar_range = (0, 1 + 1e-7)  # exactly 1 passes
        table.above_range_color = colours.FAILURE
    return table
