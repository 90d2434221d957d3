"""The report's graphs, the style of all its figures, and their form in the page.

Each is as wide as a printed page, so that its lettering keeps its size on paper.
"""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullproof.app.output import colours, wording
from hullproof.app.output.report.curves import DeflectionCurve
from hullproof.app.results.designs import Design, JsonObject

PAGE_WIDTH = 7.2  # inches

_STYLE = {
    "text.parse_math": False,  # names are the user's text, never formulas
    "axes.formatter.useoffset": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "hullproof",
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
GRID_COLOUR = "0.9"
# The last design takes the last of these lines, and of these markers with their sizes.
_LINES: tuple[dict[str, Any], ...] = (
    {"color": "#555555", "linestyle": "--"},
    {"color": colours.CHANGED},
)
_MARKERS = (("s", 6), ("D", 6), ("^", 6), ("*", 11))
_LONGEST_LABEL = 50  # letters


@contextmanager
def house_style() -> Iterator[None]:
    """Draw in the report's style, whatever the user's own matplotlib settings are."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has fonts of its own
        yield


def as_svg(figure: Figure) -> str:
    """Return a figure as an element for a page. It names no address, not even its standard's."""
    text = io.StringIO()
    no_metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(text, format="svg", metadata=no_metadata)
    _, _, element = text.getvalue().partition("<svg ")
    attributes, _, content = element.partition(">")
    view_box = re.findall(r'viewBox="[^"]*"', attributes)[0]
    content = re.sub(r"<style.*?</style>", "", content, count=1, flags=re.DOTALL)
    content = re.sub(r"font-family: 'DejaVu Sans'[^;\"]*", "font-family: inherit", content)
    return f'<svg role="img" {view_box}>{content}'


def deflection_figure(curves: Mapping[Design, Sequence[DeflectionCurve]]) -> Figure:
    """Return the three curves of one design or of two, side by side on one scale."""
    figure = Figure(figsize=(PAGE_WIDTH, 2.9), layout="constrained")
    columns = figure.subplots(1, 3, sharey=True)
    for index, axes in enumerate(columns):
        _draw_deflections(axes, {design: three[index] for design, three in curves.items()})
    columns[0].set_ylabel("Displacement, mm")
    columns[0].set_ylim(bottom=0)
    handles, labels = columns[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _draw_deflections(axes: Axes, by_design: Mapping[Design, DeflectionCurve]) -> None:
    """Draw one line of the module in each design, under its places and its greatest values."""
    looks = _LINES[-len(by_design) :]
    for (design, curve), look in zip(by_design.items(), looks, strict=True):
        label = fill(design.title, _LONGEST_LABEL, max_lines=1)
        axes.plot(curve.along, curve.deflection, label=label, linewidth=1.3, **look)
    curves = list(by_design.values())
    places = " / ".join(dict.fromkeys(curve.place for curve in curves))
    peaks = " / ".join(f"{curve.greatest:.1f}" for curve in curves)
    title = f"{curves[0].name}, {places}" if places else curves[0].name
    axes.set_title(f"{title}\ngreatest {peaks} mm", size=8)
    axes.set_xlabel(curves[0].axis)
    axes.grid(color=GRID_COLOUR)
    axes.locator_params(axis="x", nbins=4)


def front_figure(front: Sequence[JsonObject], designs: Sequence[Design]) -> Figure:
    """Return the front of mass against cost, with each design that has a cost marked on it."""
    figure = Figure(figsize=(PAGE_WIDTH, 3.2), layout="constrained")
    axes = figure.subplots()
    masses, costs = np.array(sorted((point["mass_kg"], point["cost"]) for point in front)).T
    label = "Front, by the rules alone"
    axes.plot(masses, costs, "o-", color=colours.CHANGED, markersize=3.5, linewidth=1, label=label)
    for design, (marker, size) in zip(designs, _MARKERS[-len(designs) :], strict=True):
        if design.cost is not None:
            colour = colours.INK if design.passed else colours.FAILURE
            label = design.title if design.passed else f"{design.title} (FAILS)"
            axes.plot(design.mass, design.cost, marker, label=label, color=colour, markersize=size)
    extent = wording.extent(designs[-1])
    axes.set_xlabel(f"Mass of the {extent}, kg")
    axes.set_ylabel(f"Cost of the {extent}, {designs[-1].currency}".rstrip(", "))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.10g}")
    axes.grid(color=GRID_COLOUR)
    figure.legend(loc="outside right upper", frameon=False)
    return figure
