"""The report's figures: the midship sections, the deflection curves and the Pareto front.

Each is as wide as a printed page, so that its lettering keeps its size on paper.
"""

import io
import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from textwrap import fill, wrap
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.transforms import offset_copy

from hullproof.app.output import colours, tables
from hullproof.app.output.report.curves import Curve
from hullproof.app.output.section.drawing import Drawing, drawing_of, size_of
from hullproof.app.results.records import Design, Record

_Line = tuple[float, str, dict[str, Any]]  # its indent in inches, its text and its look

WIDTH = 7.2  # inches
_DRAWING = 3.5  # inches of that width; the key has the rest
_TEXT, _LINE, _KEY_COLUMNS = 7.0, 9.0, 60  # points, points, letters
_LINES: tuple[dict[str, Any], ...] = (
    {"color": "#555555", "linestyle": "--"},
    {"color": colours.CHANGED},
)
_SETTINGS = {
    "text.parse_math": False,  # names are the user's text, never formulas
    "axes.formatter.useoffset": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "hullproof",
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


@contextmanager
def house_style() -> Iterator[None]:
    with style.context(["default", _SETTINGS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the browser has fonts of its own
        yield


def as_svg(figure: Figure) -> str:
    """An element for a page. It names no address, not even that of its own standard."""
    text = io.StringIO()
    figure.savefig(
        text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
    )
    opening, _, rest = text.getvalue().partition("<svg ")[2].partition(">")
    box = re.findall(r'viewBox="[^"]*"', opening)[0]
    rest = re.sub(r"<style.*?</style>", "", rest, count=1, flags=re.DOTALL)
    rest = re.sub(r"font-family: 'DejaVu Sans'[^;\"]*", "font-family: inherit", rest)
    return f'<svg role="img" {box}>{rest}'


def section_figures(record: Record) -> tuple[list[Figure], Figure]:
    """A figure for each of the first and the last design, on one scale, and one that has both."""
    designs = [design for design in record.pair if design.case]
    layouts = [design.case.layout for design in designs if design.case]
    size = max(map(size_of, layouts))
    gone = [group for group in record.changed if group not in record.last.members]
    drawings = [drawing_of(layout, gone if i else (), size) for i, layout in enumerate(layouts)]
    low, high = (
        np.min([d.bounds[0] for d in drawings], axis=0),
        np.max([d.bounds[1] for d in drawings], axis=0),
    )
    margin = drawings[0].radius
    frame = np.array([low - 6.5 * margin, high + margin * np.array([0.5, 2.5])])
    sheets = [
        (design, drawing, record.changed if design is record.last else [], frame)
        for design, drawing in zip(designs, drawings, strict=True)
    ]
    return [_sheet([sheet]) for sheet in sheets], _sheet(sheets)


def _sheet(parts: Sequence[tuple[Design, Drawing, Collection[str], Any]]) -> Figure:
    span = np.ptp(parts[0][3], axis=0)
    scale = min(_DRAWING / span[0], 3.9 / span[1])
    beside = int(scale * span[1] * 72 / _LINE)
    keys = [_flowed(_key(drawing, changed), beside) for _, drawing, changed, _ in parts]
    heights = [
        0.35 + max(scale * span[1], (max(row for _, row, _, _ in key) + 2) * _LINE / 72)
        for key in keys
    ]
    figure, top = Figure(figsize=(WIDTH, sum(heights))), sum(heights)
    for (design, drawing, changed, frame), key, height in zip(parts, keys, heights, strict=True):
        inches = figure.dpi_scale_trans
        ink = colours.FAILURE_INK if design.passed is False else colours.INK
        title = fill(tables.caption(design), 95, max_lines=1, placeholder="…")
        figure.text(0.05, top - 0.18, title, transform=inches, weight="bold", size=9, color=ink)
        box = np.array([0.02, top - 0.3 - scale * span[1], *(scale * span)]) / np.tile(
            figure.get_size_inches(), 2
        )
        axes = figure.add_axes(tuple(box), xlim=frame[:, 0], ylim=frame[:, 1])
        _draw_section(axes, drawing, changed, frame)
        for left, row, text, look in key:
            figure.text(
                left, top - 0.42 - row * _LINE / 72, text, transform=inches, size=_TEXT, **look
            )
        top -= height
    return figure


def _key(drawing: Drawing, changed: Collection[str]) -> list[list[_Line]]:
    """The lines of each entry."""
    entries = []
    for entry in drawing.entries:
        heading = wrap(f"{entry.number}. {entry.heading}", _KEY_COLUMNS - 8)
        lines: list[_Line] = [(0, text, {"weight": "bold"}) for text in heading]
        for group, words in entry.lines:
            look = {"color": colours.CHANGED} if group in changed else {}
            for row, text in enumerate(wrap(words, _KEY_COLUMNS, break_on_hyphens=False)):
                marked = bool(look) and not row
                lines.append((0.3 if row else 0.08 if marked else 0.18, "Δ " * marked + text, look))
        entries.append(lines)
    return entries


def _flowed(
    entries: list[list[_Line]], beside: int
) -> list[tuple[float, int, str, dict[str, Any]]]:
    """Each line's place in inches and its row: beside the drawing, and if the key is long, in two columns under it."""
    total, done, placed = sum(map(len, entries)), 0, []
    left, row, under = _DRAWING + 0.2, 0, None
    for lines in entries:
        if under is None and total > beside + 8 and done + len(lines) > beside:
            left, row, under = 0.05, beside + 1, (total + done) / 2
        elif under is not None and left < _DRAWING and done >= under:
            left, row = _DRAWING + 0.2, beside + 1
        placed += [
            (left + indent, row + i, text, look) for i, (indent, text, look) in enumerate(lines)
        ]
        done, row = done + len(lines), row + len(lines)
    return placed


def _draw_section(axes: Axes, drawing: Drawing, changed: Collection[str], frame: Any) -> None:
    axes.set_axis_off()
    radius = drawing.radius
    for layer in ("beyond", "plating", "stiffeners", "cores", "holes"):
        shapes = [shape for shape in drawing.shapes if shape.layer == layer]
        shapes.sort(
            key=lambda shape: -np.ptp(shape.corners, axis=0).prod() * (layer == "beyond")
        )  # the small in front
        inks = [colours.CHANGED if shape.group in changed else colours.INK for shape in shapes]
        pale = ["#cfe6f5" if shape.group in changed else "#ebebeb" for shape in shapes]
        faces = {"beyond": pale, "cores": "#d9b98a", "holes": "white"}.get(layer, inks)
        width = {"plating": 0.8, "stiffeners": 0.6}.get(layer, 0.3)
        corners = [shape.corners for shape in shapes]
        axes.add_collection(
            PolyCollection(corners, facecolors=faces, edgecolors=inks, linewidths=width)
        )
    left, foot = frame[0] + 5.5 * radius
    thin = [[(left, z), (y, z)] for y, z in drawing.heights]
    thin += [[(y, foot), (y, z)] for y, z in drawing.breadths]
    axes.add_collection(LineCollection(thin, colors="#aab0b8", linewidths=0.3, zorder=0))
    axes.add_collection(
        LineCollection(
            drawing.ends, colors=colours.FAINT, linewidths=0.5, linestyles="--", zorder=0
        )
    )
    top = drawing.heights[:, 1].max()
    ruler: dict[str, Any] = {"color": colours.FAINT, "linewidth": 0.5, "markersize": 3}
    axes.plot(
        [0, 0],
        [foot, frame[1, 1] - 1.4 * radius],
        color=colours.FAINT,
        linewidth=0.5,
        linestyle="-.",
        zorder=0,
    )
    axes.plot(
        [0, *drawing.breadths[:, 0]], [foot] * (len(drawing.breadths) + 1), marker="|", **ruler
    )
    axes.plot([left] * len(drawing.heights), drawing.heights[:, 1], marker="_", **ruler)
    axes.text(0, frame[1, 1] - 1.2 * radius, "CL", ha="center", va="bottom", size=_TEXT - 0.5)
    below, beside = (
        offset_copy(axes.transData, axes.get_figure(), x, y, "points")  # type: ignore[arg-type]
        for x, y in ((0, -3), (-3, 0))
    )
    for y in drawing.breadths[:, 0]:
        axes.text(
            y,
            foot,
            f"{y:.0f}",
            transform=below,
            rotation=90,
            ha="center",
            va="top",
            size=_TEXT - 0.5,
        )
    for z in drawing.heights[:, 1]:
        axes.text(left, z, f"{z:.0f}", transform=beside, ha="right", va="center", size=_TEXT - 0.5)
    axes.text(
        -0.8 * radius,
        foot,
        "y, mm",
        transform=below,
        ha="right",
        va="top",
        size=_TEXT - 0.5,
        color=colours.FAINT,
    )
    axes.text(
        left,
        top + 1.3 * radius,
        "z, mm",
        transform=beside,
        ha="right",
        size=_TEXT - 0.5,
        color=colours.FAINT,
    )
    for entry in drawing.entries:
        if entry.anchor is not None and entry.balloon is not None:
            axes.plot(
                *np.transpose([entry.anchor, entry.balloon]),
                color=colours.INK,
                linewidth=0.4,
                zorder=3,
            )
            axes.add_patch(
                Circle(
                    tuple(entry.balloon),
                    1.1 * radius,
                    facecolor="white",
                    edgecolor=colours.INK,
                    lw=0.5,
                    zorder=4,
                )
            )
            y, z = entry.balloon
            axes.text(
                y, z, str(entry.number), ha="center", va="center_baseline", size=_TEXT - 1, zorder=5
            )


def curves_figure(curves: Mapping[Design, Sequence[Curve]]) -> Figure:
    figure = Figure(figsize=(WIDTH, 2.9), layout="constrained")
    columns = figure.subplots(1, 3, sharey=True)
    looks = _LINES[-len(curves) :]
    for axes, lines in zip(columns, zip(*curves.values(), strict=True), strict=True):
        for design, curve, look in zip(curves, lines, looks, strict=True):
            axes.plot(
                curve.along,
                curve.deflection,
                label=fill(design.title, 50, max_lines=1),
                linewidth=1.3,
                **look,
            )
        places = " / ".join(dict.fromkeys(curve.place for curve in lines))
        peaks = " / ".join(f"{curve.deflection.max(initial=0):.1f}" for curve in lines)
        axes.set_title(
            f"{lines[0].name}, {places}\ngreatest {peaks} mm".replace(", \n", "\n"), size=8
        )
        axes.set_xlabel(lines[0].axis)
        axes.grid(color="0.9")
        axes.locator_params(axis="x", nbins=4)
    columns[0].set_ylabel("Displacement, mm")
    columns[0].set_ylim(bottom=0)
    figure.legend(
        *columns[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    return figure


def front_figure(front: Sequence[Mapping[str, Any]], designs: Sequence[Design]) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.2), layout="constrained")
    axes = figure.subplots()
    points = np.array(sorted((entry["mass_kg"], entry["cost"]) for entry in front))
    axes.plot(
        *points.T,
        "o-",
        color=colours.CHANGED,
        markersize=3.5,
        linewidth=1,
        label="Front, by the rules alone",
    )
    for design, marker in zip(designs, "sD^*"[-len(designs) :], strict=True):
        if design.cost is not None:
            look: dict[str, Any] = {
                "color": colours.INK if design.passed else colours.FAILURE,
                "markersize": 11 if marker == "*" else 6,
            }
            label = design.title + ("" if design.passed else " (FAILS)")
            axes.plot(design.mass, design.cost, marker, label=label, **look)
    axes.set(
        xlabel="Mass of the module, kg",
        ylabel=f"Cost of the module, {designs[-1].currency}".rstrip(", "),
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter("{x:,.10g}")
    axes.grid(color="0.9")
    figure.legend(loc="outside right upper", frameon=False)
    return figure
