"""What a drawing is made of, whichever program draws it. Places and sizes are mm on the paper."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple
from unicodedata import east_asian_width

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Polygon

from hullproof.app.output.makes.base import DrawingLayer
from hullproof.fem.arrays import Array

Layer = (
    DrawingLayer
    | Literal[
        "section", "ends", "centreline", "waterline", "dimensions", "leaders", "text", "frame"
    ]
)
Align = Literal["left", "center", "right"]


class Pen(NamedTuple):
    """A width of line from the series of ISO 128, and its dashes and gaps in turn."""

    width: float
    dashes: tuple[float, ...] = ()


# From the back to the front.
PENS: dict[Layer, Pen] = {
    "section": Pen(0.13),
    "ends": Pen(0.18, (3.0, 1.0)),
    "waterline": Pen(0.18, (8.0, 1.0, 0.5, 1.0, 0.5, 1.0)),
    "centreline": Pen(0.18, (8.0, 1.0, 0.5, 1.0)),
    "dimensions": Pen(0.13),
    "beyond": Pen(0.18),
    "faces": Pen(0.25),
    "connections": Pen(0.18),
    "plating": Pen(0.35),
    "stiffeners": Pen(0.25),
    "cores": Pen(0.13),
    "holes": Pen(0.18),
    "leaders": Pen(0.13),
    "text": Pen(0.25),
    "frame": Pen(0.35),
}

LINE_PITCH = 1.7  # from one line of text to the next, in heights of a capital
DESCENT = 0.35  # below the line, likewise

# Widths of letters in heights of a capital. No usual sans-serif font is wider.
_WIDTHS = (
    (" .,:;'|!ijlIJ", 0.45),
    ("ftr()[]-/", 0.58),
    ("cksvxyz*", 0.82),
    ("0123456789abdeghnopquFLPSTEY", 0.88),
    ("mwMW@%…", 1.38),
)
_WIDTH_OF = {letter: width for letters, width in _WIDTHS for letter in letters}
_OTHER_WIDTH = 1.15
_IDEOGRAPH_WIDTH = 1.4
_BOLD_WIDENING = 1.15


@dataclass(frozen=True, eq=False)
class Stroke:
    """A line through (points, 2). One that is `closed` is an outline, which its layer may fill.

    One that is `enlarged` belongs to a detail, and is not at the sheet's scale.
    """

    points: Array
    layer: Layer
    closed: bool = False
    group: str = ""
    enlarged: bool = False


@dataclass(frozen=True, eq=False)
class Text:
    """One line of text. `at` is on its base line, and `height` is that of a capital."""

    text: str
    at: Array
    height: float
    align: Align = "left"
    bold: bool = False
    group: str = ""
    warns: bool = False

    @property
    def box(self) -> Polygon:
        width = width_of(self.text, self.height, bold=self.bold)
        x, y = self.at
        left = x - width * {"left": 0.0, "center": 0.5, "right": 1.0}[self.align]
        return shapely.box(left, y - DESCENT * self.height, left + width, y + self.height)


@dataclass(frozen=True, eq=False)
class Ordinate:
    """The y or the z of a point, whose figure stands at the `end` of an upright or a level line."""

    point: Array
    end: Array
    text: str
    height: float

    @property
    def is_of_height(self) -> bool:
        return bool(self.point[1] == self.end[1])

    @property
    def box(self) -> Polygon:
        """That of its figure, which runs on in the direction of its line."""
        run = (self.end - self.point) / np.hypot(*(self.end - self.point))
        length = width_of(self.text, self.height) + self.height
        line = shapely.LineString([self.end, self.end + length * run])
        return line.buffer(0.6 * self.height, cap_style="flat")


@dataclass(frozen=True, eq=False)
class Breadth:
    """The level distance between two points, whose line lies at the height `level`."""

    start: Array
    end: Array
    level: float
    text: str
    height: float


Mark = Stroke | Text | Ordinate | Breadth


def line(points: ArrayLike, layer: Layer, group: str = "") -> Stroke:
    return Stroke(np.array(points, dtype=float), layer, group=group)


def rectangle(low: ArrayLike, high: ArrayLike, layer: Layer) -> Stroke:
    (left, bottom), (right, top) = np.array([low, high], dtype=float)
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return Stroke(np.array(corners), layer, closed=True)


def moved(marks: Iterable[Stroke | Text], by: ArrayLike) -> Iterator[Stroke | Text]:
    for mark in marks:
        if isinstance(mark, Stroke):
            yield replace(mark, points=np.add(mark.points, by))
        else:
            yield replace(mark, at=np.add(mark.at, by))


def width_of(text: str, height: float, *, bold: bool = False) -> float:
    """Return a width that a line of text does not exceed."""

    def of_letter(letter: str) -> float:
        other = _IDEOGRAPH_WIDTH if east_asian_width(letter) in "WF" else _OTHER_WIDTH
        return _WIDTH_OF.get(letter, other)

    return height * sum(map(of_letter, text)) * (_BOLD_WIDENING if bold else 1.0)


def wrapped(text: str, width: float, height: float, *, bold: bool = False) -> list[str]:
    """Return the text in lines no wider than this. Only a word that is wider alone is broken."""

    def fits(words: str) -> bool:
        return width_of(words, height, bold=bold) <= width

    lines = [""]
    for word in text.split():
        if fits(joined := f"{lines[-1]} {word}".lstrip()):
            lines[-1] = joined
            continue
        lines += [""] if lines[-1] else []
        for letter in word:
            lines += [] if fits(lines[-1] + letter) else [""]
            lines[-1] += letter
    return lines
