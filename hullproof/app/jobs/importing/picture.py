"""Draw an import: the lines that were read under the panels made of them, the hull, its weights."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from hullproof.app.jobs.importing.case_tables import ImportedTables
from hullproof.app.jobs.importing.hull_picture import (
    AS_READ,
    OTHER_ROLE,
    ROLE_COLOURS,
    draw_hull,
    hull_members,
)
from hullproof.app.jobs.importing.shapes import EndSection, ImportedShape
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.importing.offsets import Offsets
from hullproof.cases.importing.polylines import Polyline, all_points
from hullproof.fem.arrays import Array

_LEFT_OUT = "#D55E00"

_CROWDED = 7  # a section of more panels gets a taller picture and smaller letters
_PANEL_SAMPLES = 100
_TICK_LENGTH = 0.025  # of the section's size, for a longitudinal
_LINE_LETTERS = 62  # on a line of the list of members
_MOST_HULL_LINES = 27
_INDENT = " " * 6
_MOST_WEIGHTS_DRAWN = 200  # the heaviest of each condition
_MOST_WEIGHTS_NAMED = 12
_LONGEST_WEIGHT_NAME = 30


def draw_import(target: Path, imported: ImportedTables, layout: Layout | None) -> None:
    """Write the picture, with a row for each of the section, the hull and the weights."""
    data = imported.data
    shape = imported.shape
    rows: list[Any] = []  # the names of the left and the right plot of each
    heights = []  # inches
    if "hull" in data:
        rows += [["profile"] * 2, ["half-breadths"] * 2, ["stations", "members"]]
        heights += [2.8, 2.6, 5]
    elif layout is not None:
        rows.append(["section", "members"])
        heights.append(11 if _is_crowded(layout) else 6)
    if shape and shape.hull:
        rows.append(["plan", "body"])
        heights.append(3)
    if data.get("strength"):
        rows.append(["weights", "weights"])
        heights.append(3)

    # Names are the user's text, never formulas, and the font may lack their letters.
    plain_text = {"text.parse_math": False, "font.size": 9}
    with style.context(["default", plain_text]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(13, 0.5 + sum(heights)), layout="constrained")
        axes = figure.subplot_mosaic(rows, height_ratios=heights, width_ratios=[3, 2])
        title = fill(str(data.get("name", "")), width=110, max_lines=2)
        figure.suptitle(title, fontweight="bold", fontsize=12)
        if "hull" in data:
            draw_hull(axes, data, imported.loft)
            _list_hull_members(axes["members"], data)
        elif layout is not None:
            _draw_section(axes["section"], data["points"], layout, shape)
            _list_members(axes["members"], data, layout, imported.started_panels)
        if shape and shape.hull:
            _draw_plan(axes["plan"], shape.hull, shape.cut_places)
            _draw_body_plan(axes["body"], shape.hull)
        if data.get("strength"):
            _draw_weights(axes["weights"], data["strength"], _ends_in_metres(data))
        figure.savefig(target, dpi=100)


def _is_crowded(layout: Layout) -> bool:
    return len(layout.section.panels) > _CROWDED


def _legend_below(axes: Axes, drop: float, columns: int, **entries: Any) -> None:
    """Put a legend below the plot, by `drop` times its height."""
    axes.legend(
        loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=columns, frameon=False, **entries
    )


def _draw_section(
    axes: Axes, points: Mapping[str, Any], layout: Layout, shape: ImportedShape | None
) -> None:
    """Draw the lines that were read, and over them the case's panels and points."""
    if shape:
        for end in shape.ends:
            _draw_as_read(axes, end)
    panels = layout.section.panels
    size = np.ptp([point for panel in panels for point in panel.points], axis=0).max()
    font_size = 6.5 if _is_crowded(layout) else 10
    for panel in panels:
        _draw_panel(axes, panel, layout, _TICK_LENGTH * size, font_size)
    _draw_points(axes, points, layout, font_size)

    axes.axvline(0, color="grey", linewidth=0.8, linestyle="-.")
    title = "Arrows point inside; ticks are longitudinals; squares are girders"
    axes.set(xlabel="y, mm", ylabel="z, mm", title=title)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    handles, labels = axes.get_legend_handles_labels()
    one_for_each_label = dict(zip(labels, handles, strict=True))
    _legend_below(
        axes,
        drop=0.09,
        columns=5,
        handles=list(one_for_each_label.values()),
        labels=list(one_for_each_label),
    )


def _collection(polylines: list[Polyline], **appearance: Any) -> LineCollection:
    return LineCollection([polyline.points for polyline in polylines], **appearance)


def _draw_as_read(axes: Axes, end: EndSection) -> None:
    """Draw the lines of one end that were read, those that were left out, and those not read."""
    read = end.outline.polylines
    axes.add_collection(
        _collection(read, colors=AS_READ, linewidths=7, label="as read", capstyle="round")
    )
    if dropped := end.network.dropped:
        axes.add_collection(
            _collection(dropped, colors=_LEFT_OUT, linewidths=1, label="left out", zorder=4)
        )
    unused = _collection(end.unused, colors="grey", linewidths=0.5, linestyles=":")
    axes.add_collection(unused, autolim=False)


def _samples(panel: Panel) -> Array:
    """Return points along a panel that include all of its own, (n, 2)."""
    return panel.position(np.union1d(panel.girths, np.linspace(0, panel.width, _PANEL_SAMPLES)))


def _draw_panel(
    axes: Axes, panel: Panel, layout: Layout, tick_length: float, font_size: float
) -> None:
    """Draw a panel with its longitudinals and its name. A loft's forward end is dashed."""
    colour = ROLE_COLOURS.get(panel.role, OTHER_ROLE)
    aft, *other_ends = getattr(panel, "ends", ()) or (panel,)
    axes.plot(*_samples(aft).T, "-", color=colour, linewidth=2, label=panel.role)
    for forward in other_ends:
        label = f"{panel.role}, forward"
        axes.plot(*_samples(forward).T, "--", color=colour, linewidth=2, label=label)
    for girth, _ in layout.lines(panel.name, "longitudinals"):
        aft_girth = girth * (aft.width / panel.width)
        foot = aft.position(aft_girth)
        tip = foot + tick_length * aft.inward(aft_girth)
        axes.plot(*np.transpose([foot, tip]), color=colour)
    _label_panel(axes, panel.name, aft, colour, font_size)


def _label_panel(axes: Axes, name: str, panel: Panel, colour: str, font_size: float) -> None:
    """Draw an arrow to a panel's inside, and its name outside, where it crosses nothing."""
    middle = tuple(panel.position(panel.width / 2))
    inward = panel.inward(panel.width / 2)
    axes.annotate(
        "",
        xy=middle,
        xytext=tuple(22 * inward),
        textcoords="offset points",
        arrowprops={"arrowstyle": "<-", "color": colour},
    )
    # The text is square to the normal, and turned by -89° to 91° so that it is never upside down.
    rotation = (np.degrees(np.arctan2(inward[1], inward[0])) - 1) % 180 - 89
    axes.annotate(
        name,
        xy=middle,
        xytext=tuple(-10 * inward),
        textcoords="offset points",
        rotation=rotation,
        ha="center",
        va="center",
        fontsize=font_size,
        color=colour,
    )


def _draw_points(axes: Axes, points: Mapping[str, Any], layout: Layout, font_size: float) -> None:
    """Draw the section's points, with names at the ends of panels and squares for girders."""
    panel_ends = {panel.point_names[end] for panel in layout.section.panels for end in (0, -1)}
    girder_points = {group.at for group in layout.groups if group.kind == "girder"}
    for name, point in points.items():
        if name in girder_points:
            axes.plot(*point, "ks", markersize=8)
        else:
            axes.plot(*point, "ko", markersize=4 if name in panel_ends else 2)
        if name in panel_ends:
            axes.annotate(
                name,
                xy=point,
                xytext=(5, -1.3 * font_size),
                textcoords="offset points",
                style="italic",
                size=font_size,
            )


def _list_members(
    axes: Axes, data: Mapping[str, Any], layout: Layout, started_panels: list[str]
) -> None:
    """Write out the module's length, its groups of members and the catalogue."""
    lines = _member_lines(layout, started_panels)
    most_lines = 55 if _is_crowded(layout) else 27
    if len(lines) > most_lines:
        lines = [*lines[:most_lines], "and more, which the case file lists"]
    catalogue = data.get("optimize", {}).get("catalogue")
    if isinstance(catalogue, list):
        text = f"catalogue: {', '.join(catalogue)}"
        lines += ["", fill(text, _LINE_LETTERS, subsequent_indent=_INDENT, max_lines=4)]
    length = data.get("module", {}).get("length_mm")
    title = f"Module of {length:g} mm" if length else "Module; its length is still to give"
    axes.set_title(title, loc="left")
    line_spacing = 1.5 if len(lines) < 22 else 1.1
    axes.text(0, 0.99, "\n".join(lines), va="top", linespacing=line_spacing, in_layout=False)
    axes.axis("off")


def _list_hull_members(axes: Axes, data: Mapping[str, Any]) -> None:
    wrapped = (fill(text, _LINE_LETTERS, subsequent_indent=_INDENT) for text in hull_members(data))
    lines = "\n".join(wrapped).split("\n")
    if len(lines) > _MOST_HULL_LINES:
        lines[_MOST_HULL_LINES:] = ["and more, which the case file lists"]
    axes.text(0, 1, "\n".join(lines), va="top", linespacing=1.3, in_layout=False)
    axes.axis("off")


def _member_lines(layout: Layout, started_panels: list[str]) -> list[str]:
    """Return the lines of text that give each group's count and scantling."""
    paragraphs = []
    if started_panels:
        text = f"Only to start a search from: the scantlings of {', '.join(started_panels)}."
        paragraphs += [fill(text, _LINE_LETTERS), ""]
    for group in layout.groups:
        if not group.present:
            continue
        count = f"{len(group.positions)} × " if group.positions and group.kind != "brackets" else ""
        text = f"{group.id}: {count}{group.scantling}"
        paragraphs.append(fill(text, _LINE_LETTERS, subsequent_indent=_INDENT, max_lines=2))
    return "\n".join(paragraphs).split("\n")


def _draw_plan(axes: Axes, hull: Offsets, cut_places: list[float]) -> None:
    """Draw the hull's half-breadth and its profile along its length, and the module on them."""
    lowest = np.full(len(hull.x), np.nan)
    highest = np.full(len(hull.x), np.nan)
    for number, outline in enumerate(hull.outlines):
        if outline.polylines:
            z = all_points(outline.polylines)[:, 1]
            lowest[number] = z.min()
            highest[number] = z.max()
    for label, values, role in (
        ("half-breadth", hull.half_breadths, "side"),
        ("lowest z", lowest, "bottom"),
        ("highest z", highest, "deck"),
    ):
        colour = ROLE_COLOURS[role]
        axes.plot(hull.x / 1000, values / 1000, "o-", color=colour, markersize=3, label=label)
    aft_m = cut_places[0] / 1000
    forward_m = cut_places[-1] / 1000
    axes.axvspan(aft_m, forward_m, facecolor=AS_READ, edgecolor="grey", label="module")
    axes.set(xlabel="x forward, m", ylabel="m", title="The hull")
    _legend_below(axes, drop=0.2, columns=4)


def _draw_body_plan(axes: Axes, hull: Offsets) -> None:
    """Draw the stations, with those forward of the widest on the right."""
    widest_x = hull.x[hull.half_breadths.argmax()]
    for x, outline in zip(hull.x, hull.outlines, strict=True):
        side = 1 if x > widest_x else -1
        lines = [polyline.points * [side, 1] / 1000 for polyline in outline.polylines]
        axes.add_collection(LineCollection(lines, colors="black", linewidths=0.7))
    title = "Its stations: aft on the left, forward on the right"
    axes.set(xlabel="y, m", ylabel="z, m", title=title)
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale()


def _ends_in_metres(data: Mapping[str, Any]) -> list[float]:
    if "hull" in data:
        return [data["hull"]["stations"][end]["x_mm"] / 1000 for end in (0, -1)]
    return [data["strength"]["stations"][end]["x_m"] for end in (0, -1)]


def _draw_weights(axes: Axes, strength: Mapping[str, Any], ends: list[float]) -> None:
    """Draw the weights of each condition in a colour of its own, between the ends of the hull."""
    conditions = {"always aboard": strength.get("weights", {})}
    for name, condition in strength.get("conditions", {}).items():
        conditions[name] = condition.get("weights", {})
    for number, (name, weights) in enumerate(conditions.items()):
        colour = f"C{number}"
        axes.plot([], [], "o-", color=colour, label=name)  # for the legend alone
        _draw_condition(axes, weights, colour)
    for x in ends:
        axes.axvline(x, color="grey", linewidth=0.8)
    title = "Weights, between the ends of the hull"
    axes.set(xlabel="x forward, m", ylabel="mass, t", yscale="log", title=title)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.margins(y=0.15)
    _legend_below(axes, drop=0.2, columns=6)


def _draw_condition(axes: Axes, weights: Mapping[str, Any], colour: str) -> None:
    """Draw each weight as a line over its length, with a dot at its centre."""
    names = [
        name for name, weight in weights.items() if "curve" not in weight and weight["mass_t"] > 0
    ]
    names.sort(key=lambda name: -weights[name]["mass_t"])
    for rank, name in enumerate(names[:_MOST_WEIGHTS_DRAWN]):
        weight = weights[name]
        mass = weight["mass_t"]
        aft = weight.get("from_m", weight.get("centre_m"))
        forward = weight.get("to_m", weight.get("centre_m"))
        centre = weight.get("centre_m", (aft + forward) / 2)
        axes.plot([aft, centre, forward], [mass] * 3, "o-", markevery=[1], color=colour)
        if rank < _MOST_WEIGHTS_NAMED:
            label = name[:_LONGEST_WEIGHT_NAME]
            axes.annotate(label, (centre, mass), (4, 3), textcoords="offset points", fontsize=8)
