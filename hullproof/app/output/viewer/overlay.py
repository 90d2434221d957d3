"""What is written over a view: its heading, its marks, its legend, and a picked member's card.

Places and sizes are in pixels, unless they are shares of the view. A bare factor on `size` is a
proportion of the lettering.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from textwrap import fill, shorten
from typing import Any, NamedTuple

import matplotlib
import numpy as np
import pyvista as pv
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from vtkmodules.vtkRenderingAnnotation import vtkScalarBarActor
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D, vtkTextActor

from hullproof.app.output import colours, wording
from hullproof.app.output.viewer.choices import JUDGED
from hullproof.app.output.viewer.layers import Layer
from hullproof.app.output.viewer.scales import FAILING_ABOVE, ColourScale
from hullproof.app.results.designs import Design
from hullproof.cases.checks import Check, governing
from hullproof.fem.arrays import Array, Mask

LEGEND_LINES = 5.2  # the height of the legend, in lines of text
# The corners of a view, in shares of its width and height.
TOP_LEFT = (0, 1)
BOTTOM_LEFT = (0, 0)

_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")  # VTK's own have few but English letters
_FONT_FROM_FILE = 4  # VTK's number for that family
_MARGIN = 12
_LETTER_WIDTH = 0.54  # of the font's size, on average
_FEWEST_COLUMNS = 12
_CARD_COLUMNS = 72
_WIDE_COLUMNS = 80  # from this many, a legend has three columns of categories
_LEGEND_MARGIN = 0.05  # of the view's width
_FAILURE_KEY_WIDTH = 8.2  # times the font's size
_SIGNS = {
    "ply-stress": " (tension +)",
    "pressure": " (along the plating's normal)",
    "loads": " (inward +)",
}


def style_text(style: Any, size: float, colour: str = colours.INK, *, bold: bool = False) -> None:
    """Give a VTK text property the viewer's font."""
    style.SetFontFamily(_FONT_FROM_FILE)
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
    """Return text that hangs `offset` pixels from a `corner`, which is in shares of its view."""
    anchor = vtkCoordinate()
    anchor.SetCoordinateSystemToNormalizedViewport()
    anchor.SetValue(*corner)
    actor = vtkTextActor()
    actor.SetInput(text)
    actor.GetPositionCoordinate().SetCoordinateSystemToViewport()
    actor.GetPositionCoordinate().SetReferenceCoordinate(anchor)
    actor.SetPosition(*offset)
    style = actor.GetTextProperty()
    style_text(style, size, colour, bold=bold)
    style.SetVerticalJustificationToTop()
    if ground:
        style.SetBackgroundColor(pv.Color(ground).float_rgb)
        style.SetBackgroundOpacity(1)
    return actor


def world_coordinate(point: Array) -> Any:
    coordinate = vtkCoordinate()
    coordinate.SetCoordinateSystemToWorld()
    coordinate.SetValue(*point)
    return coordinate


class _Paragraph(NamedTuple):
    text: str
    factor: float  # on the size of the lettering
    colour: str
    bold: bool = False


@dataclass(frozen=True)
class Lettering:
    """Text of `size` pixels in a view that is `width` pixels wide and `height` high."""

    size: float
    width: float
    height: float

    def _columns(self, factor: float = 1.0) -> int:
        """Return how many letters fit across, at this factor on their width."""
        room = self.width - 2 * _MARGIN
        return max(int(room / (_LETTER_WIDTH * self.size * factor)), _FEWEST_COLUMNS)

    def heading(
        self, design: Design, caption: str, places: Sequence[Check], seen: Mask
    ) -> list[Any]:
        """Return the actors of the design's title, the layer's caption and the marked checks."""
        title = fill(wording.caption(design), self._columns(1.45), max_lines=3)
        paragraphs = [_Paragraph(title, 1.25, colours.ink_for(design.passed), bold=True)]
        if caption:
            text = fill(caption, self._columns(0.95), max_lines=3)
            paragraphs.append(_Paragraph(text, 0.95, colours.INK))
        for sign, check in _listed_checks(design, places, seen):
            text = f"{sign} {wording.rating(check)} {check.member}: {wording.subject(check)}"
            text = shorten(text, self._columns(0.86), placeholder="…")
            paragraphs.append(_Paragraph(text, 0.85, colours.ink_for(check.passed)))
        actors = []
        top = -10.0
        for text, factor, colour, bold in paragraphs:
            size = factor * self.size
            actors.append(text_actor(text, TOP_LEFT, (_MARGIN, top), size, colour, bold=bold))
            top -= 1.25 * factor * self.size * (text.count("\n") + 1) + 2
        return actors

    def marks(self, places: Sequence[Check], points: Array, pixels: Array, seen: Mask) -> list[Any]:
        """Return numbers on stalks, for the places that are `seen`.

        Each stalk points to where there is most room, from where the camera stands.
        """
        turns = np.radians(np.arange(45, 405, 45))
        tips = 2 * self.size * np.column_stack([np.cos(turns), np.sin(turns)])
        enough_room = 3 * self.size
        actors = []
        taken = list(pixels[seen])
        for turn, index in enumerate(np.flatnonzero(seen).tolist()):
            pixel = pixels[index]
            others = np.array(taken[:turn] + taken[turn + 1 :] or [pixel])
            room = np.linalg.norm((pixel + tips)[:, None] - others, axis=2).min(axis=1)
            tip = tips[np.minimum(room, enough_room).round().argmax()]
            taken.append(pixel + tip)
            colour = colours.ink_for(places[index].passed)
            actors += self._mark(f" {index + 1} ", points[index], tip, colour)
        return actors

    def _mark(self, text: str, point: Array, tip: Array, colour: str) -> list[Any]:
        """Return a label at the tip of a stalk with a white edge, which stands on a point."""
        label = text_actor(
            text, BOTTOM_LEFT, tuple(tip), self.size, "white", bold=True, ground=colour
        )
        style = label.GetTextProperty()
        style.SetJustificationToCentered()
        style.SetVerticalJustificationToCentered()
        style.SetFrame(True)
        actors = [_stalk(tip, "white", width=4.5), _stalk(tip, colour, width=2), label]
        anchor = world_coordinate(point)
        for actor in actors:
            actor.GetPositionCoordinate().SetReferenceCoordinate(anchor)
        return actors

    def legend(self, field: str, layer: Layer, scale: ColourScale, table: Any) -> list[Any]:
        """Return the field's title, over its categories or its bar of colours."""
        title = layer.title(field) + _SIGNS.get(field, "")
        if np.isnan(layer.values).any():
            title += "; grey has none"
        height = LEGEND_LINES * self.size - 0.4 * self.size
        actors = [text_actor(title, (_LEGEND_MARGIN, 0), (0, height), self.size)]
        if layer.categories:
            return actors + self._category_key(layer.categories)
        if field not in JUDGED:
            return [*actors, self._colour_bar(scale, table, room_after=0.0)]
        key_width = _FAILURE_KEY_WIDTH * self.size / self.width
        return [*actors, self._failure_key(key_width), self._colour_bar(scale, table, key_width)]

    def _category_key(self, categories: Sequence[str]) -> list[Any]:
        """Return a swatch and a name for each category, in columns."""
        top = LEGEND_LINES * self.size
        columns = 2 if self._columns() < _WIDE_COLUMNS else 3
        rows = ceil(len(categories) / columns)
        size = min(0.9 * self.size, (top - 2 * self.size) / rows / 1.15)
        actors = []
        for index, name in enumerate(categories):
            column, row = divmod(index, rows)
            corner = (_LEGEND_MARGIN + 0.93 / columns * column, 0)
            height = top - 1.8 * self.size - 1.15 * size * row
            actors.append(text_actor("██", corner, (0, height), size, _category_colour(index)))
            actors.append(text_actor(name, corner, (2 * size, height), size))
        return actors

    def _colour_bar(self, scale: ColourScale, table: Any, room_after: float) -> Any:
        """Return a level bar of colours, which leaves a share of the width free at its right."""
        bar = vtkScalarBarActor()
        bar.SetLookupTable(table)
        bar.SetOrientationToHorizontal()
        bar.SetTextPositionToPrecedeScalarBar()
        bar.SetPosition(_LEGEND_MARGIN, 0.9 * self.size / self.height)
        bar.SetPosition2(1 - 2 * _LEGEND_MARGIN - room_after, 2.4 * self.size / self.height)
        bar.SetNumberOfLabels(scale.steps + 1)
        bar.SetLabelFormat("{:.4g}" if pv.vtk_version_info >= (9, 6) else "%.4g")
        bar.SetTextPad(5)
        bar.UnconstrainedFontSizeOn()
        style_text(bar.GetLabelTextProperty(), 0.95 * self.size)
        return bar

    def _failure_key(self, width: float) -> Any:
        corner = (1 - _LEGEND_MARGIN - width, 0)
        offset = (1.3 * self.size, 3.3 * self.size)
        return text_actor(
            " > 1 FAILS ", corner, offset, self.size, "black", bold=True, ground=colours.FAILURE
        )

    def card(self, lines: Sequence[str]) -> Any:
        """Return framed text that stands on the legend."""
        columns = min(self._columns(0.95), _CARD_COLUMNS)
        text = "\n".join(fill(line, columns, subsequent_indent="      ") for line in lines)
        offset = (_MARGIN, LEGEND_LINES * self.size + 6)
        card = text_actor(text, BOTTOM_LEFT, offset, 0.95 * self.size, ground="white")
        style = card.GetTextProperty()
        style.SetVerticalJustificationToBottom()
        style.SetLineSpacing(1.15)
        style.SetFrame(True)
        style.SetFrameColor(0.6, 0.6, 0.6)
        return card


def _listed_checks(design: Design, places: Sequence[Check], seen: Mask) -> list[tuple[str, Check]]:
    """Return each marked check with its sign, and the worst failure if the view leaves it out."""
    listed = []
    for index, check in enumerate(places):
        number = chr(ord("①") + index)
        listed.append((number if seen[index] else f"{number} (hidden)", check))
    if design.passed is False and design.checks:
        worst = governing(design.checks)
        if not worst.passed and all(check.utilisation < worst.utilisation for check in places):
            listed.append((f"By {wording.source(worst)}:", worst))
    return listed


def _stalk(tip: Array, colour: str, width: float) -> Any:
    """Return a line from a dot at the origin to a tip."""
    mapper = vtkPolyDataMapper2D()
    mapper.SetInputData(pv.PolyData([(0.0, 0.0, 0.0), (*tip, 0.0)], verts=[1, 0], lines=[2, 0, 1]))
    actor = vtkActor2D()
    actor.SetMapper(mapper)
    actor.GetProperty().SetColor(pv.Color(colour).float_rgb)
    actor.GetProperty().SetLineWidth(width)
    actor.GetProperty().SetPointSize(width + 3)
    return actor


def _category_colour(index: int) -> str:
    return colours.CATEGORIES[index % len(colours.CATEGORIES)]


def lookup_table(field: str, scale: ColourScale, categories: Sequence[str]) -> Any:
    """Return VTK's table from a field's values to their colours."""
    if categories:
        count = len(categories)
        listed = ListedColormap([_category_colour(index) for index in range(count)])
        table = pv.LookupTable(cmap=listed, n_values=count, scalar_range=(-0.5, count - 0.5))
    elif field in JUDGED:
        table = _graded_table(field, colours.UTILISATION, 0, FAILING_ABOVE)
        table.above_range_color = colours.FAILURE
    elif field == "loads":
        pale = colours.SIGNED_LOADS if scale.low else colours.LOADS
        table = _graded_table(field, pale, scale.low, scale.high)
    else:
        stops = colours.SIGNED if scale.low else colours.SEQUENTIAL
        table = _graded_table(field, stops, scale.low, scale.high)
    table.nan_color = colours.NO_VALUE
    return table


def _graded_table(name: str, stops: Sequence[str], low: float, high: float) -> Any:
    graded = LinearSegmentedColormap.from_list(name, list(stops))
    return pv.LookupTable(cmap=graded, scalar_range=(low, high))
