"""The picture of an import: the lines that were read under the panels made of them, the hull, and its weights."""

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

from hullproof.app.jobs.importing.shapes import Shape
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.importing.offsets import Hull

_COLOURS = {
    "bottom": "#0072B2",
    "side": "#009E73",
    "deck": "#E69F00",
    "bilge": "#56B4E9",
}  # Okabe and Ito's
_OTHER, _LEFT_OUT, _READ = "#CC79A7", "#D55E00", "#d4d4d4"
_LETTERS = 62  # on a line of the list of members


def draw_import(
    target: Path,
    title: str,
    data: Mapping[str, Any],
    layout: Layout | None,
    shape: Shape | None,
    started: list[str],
) -> None:
    """`started` are the panels whose scantlings the import made up."""
    hull, strength = shape and shape.hull, data.get("strength")
    rows = [["section", "members"]] * (layout is not None) + [["plan", "body"]] * bool(hull)
    rows += [["weights", "weights"]] * bool(strength)
    heights = [
        {"section": 11 if layout and _crowded(layout) else 6, "plan": 3, "weights": 3}[row[0]]
        for row in rows
    ]
    with style.context(["default", {"text.parse_math": False, "font.size": 9}]):
        figure = Figure(figsize=(13, 0.5 + sum(heights)), layout="constrained")
        axes = figure.subplot_mosaic(rows, height_ratios=heights, width_ratios=[3, 2])  # type: ignore[arg-type]
        figure.suptitle(fill(title, 110, max_lines=2), fontweight="bold", fontsize=12)
        if layout is not None:
            _section(axes["section"], data, layout, shape)
            _members(axes["members"], data, layout, started)
        if shape and hull:
            _hull(
                axes["plan"], axes["body"], hull, [end.x for end in shape.ends if end.x is not None]
            )
        if strength:
            _weights(axes["weights"], strength)
        figure.savefig(target, dpi=100)


def _crowded(layout: Layout) -> bool:
    return len(layout.section.panels) > 7


def _line(panel: Panel) -> np.ndarray:
    return panel.position(np.union1d(panel.girths, np.linspace(0, panel.width, 100)))


def _section(axes: Axes, data: Mapping[str, Any], layout: Layout, shape: Shape | None) -> None:
    for end in shape.ends if shape else ():
        read = [stroke.points for stroke in end.outline.strokes]
        axes.add_collection(
            LineCollection(read, colors=_READ, linewidths=7, label="as read", capstyle="round")
        )
        if dropped := [stroke.points for stroke in end.network.dropped]:
            axes.add_collection(
                LineCollection(dropped, colors=_LEFT_OUT, linewidths=1, label="left out", zorder=4)
            )
        unused = [stroke.points for stroke in end.unused]
        axes.add_collection(
            LineCollection(unused, colors="grey", linewidths=0.5, linestyles=":"), autolim=False
        )
    size = np.ptp(
        [point for panel in layout.section.panels for point in panel.points], axis=0
    ).max()
    letters, arrow = 6.5 if _crowded(layout) else 10, {"arrowstyle": "<-"}
    for panel in layout.section.panels:
        colour, cuts = _COLOURS.get(panel.role, _OTHER), getattr(panel, "ends", ()) or (panel,)
        for cut, dashes, label in zip(
            cuts, ("-", "--"), (panel.role, f"{panel.role}, forward"), strict=False
        ):
            axes.plot(*_line(cut).T, dashes, color=colour, linewidth=2, label=label)
        aft, scale = cuts[0], cuts[0].width / panel.width
        for girth, _ in layout.lines(panel.name, "longitudinals"):
            foot = aft.position(girth * scale)
            axes.plot(
                *np.transpose([foot, foot + 0.025 * size * aft.inward(girth * scale)]), color=colour
            )
        middle, inward = tuple(aft.position(aft.width / 2)), aft.inward(aft.width / 2)
        axes.annotate(
            "",
            middle,
            tuple(22 * inward),
            textcoords="offset points",
            arrowprops=arrow | {"color": colour},
        )
        # Along the panel and outside it, where it crosses nothing.
        angle = (np.degrees(np.arctan2(inward[1], inward[0])) - 1) % 180 - 89
        lettering = {
            "rotation": angle,
            "ha": "center",
            "va": "center",
            "fontsize": letters,
            "color": colour,
        }
        axes.annotate(
            panel.name, middle, tuple(-10 * inward), textcoords="offset points", **lettering
        )
    named = {panel.point_names[end] for panel in layout.section.panels for end in (0, -1)}
    girders = {group.at for group in layout.groups if group.kind == "girder"}
    for name, point in data["points"].items():
        axes.plot(
            *point,
            "ks" if name in girders else "ko",
            markersize=8 if name in girders else 4 if name in named else 2,
        )
        if name in named:
            axes.annotate(
                name,
                point,
                (5, -1.3 * letters),
                textcoords="offset points",
                style="italic",
                size=letters,
            )
    axes.axvline(0, color="grey", linewidth=0.8, linestyle="-.")
    axes.set(
        xlabel="y, mm",
        ylabel="z, mm",
        title="Arrows point inside; ticks are longitudinals; squares are girders",
    )
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    handles = dict(zip(*axes.get_legend_handles_labels()[::-1], strict=True))
    axes.legend(
        handles.values(),
        handles,
        loc="upper center",
        bbox_to_anchor=(0.5, -0.09),
        ncols=5,
        frameon=False,
    )


def _members(axes: Axes, data: Mapping[str, Any], layout: Layout, started: list[str]) -> None:
    lines = [
        fill(f"Only to start a search from: the scantlings of {', '.join(started)}.", _LETTERS),
        "",
    ] * bool(started)
    for group in (group for group in layout.groups if group.present):
        count = f"{len(group.positions)} × " if group.positions and group.kind != "brackets" else ""
        lines.append(
            fill(
                f"{group.id}: {count}{group.scantling}",
                _LETTERS,
                subsequent_indent="      ",
                max_lines=2,
            )
        )
    lines, room = "\n".join(lines).split("\n"), 55 if _crowded(layout) else 27
    lines = lines[:room] + ["and more, which the case file lists"] * (len(lines) > room)
    if isinstance(stock := data.get("optimize", {}).get("catalogue"), list):
        lines += [
            "",
            fill(
                f"catalogue: {', '.join(stock)}", _LETTERS, subsequent_indent="      ", max_lines=4
            ),
        ]
    length = data.get("module", {}).get("length_mm")
    axes.set_title(
        f"Module of {length:g} mm" if length else "Module; its length is still to give", loc="left"
    )
    axes.text(
        0,
        0.99,
        "\n".join(lines),
        va="top",
        linespacing=1.5 if len(lines) < 22 else 1.1,
        in_layout=False,
    )
    axes.axis("off")


def _hull(plan: Axes, body: Axes, hull: Hull, cuts: list[float]) -> None:
    x, widest = hull.x / 1000, hull.x[hull.breadths.argmax()]
    points = [
        np.vstack([s.points for s in o.strokes] or [np.full((1, 2), np.nan)]) / 1000
        for o in hull.outlines
    ]
    plan.plot(
        x, hull.breadths / 1000, "o-", color=_COLOURS["side"], markersize=3, label="half-breadth"
    )
    plan.plot(
        x,
        [p[:, 1].min() for p in points],
        "o-",
        color=_COLOURS["bottom"],
        markersize=3,
        label="lowest z",
    )
    plan.plot(
        x,
        [p[:, 1].max() for p in points],
        "o-",
        color=_COLOURS["deck"],
        markersize=3,
        label="highest z",
    )
    plan.axvspan(cuts[0] / 1000, cuts[-1] / 1000, facecolor=_READ, edgecolor="grey", label="module")
    plan.set(xlabel="x forward, m", ylabel="m", title="The hull")
    plan.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=4, frameon=False)
    for at, outline in zip(hull.x, hull.outlines, strict=True):
        lines = [stroke.points * [1 if at > widest else -1, 1] / 1000 for stroke in outline.strokes]
        body.add_collection(LineCollection(lines, colors="black", linewidths=0.7))
    body.set(
        xlabel="y, m", ylabel="z, m", title="Its stations: aft on the left, forward on the right"
    )
    body.set_aspect("equal", adjustable="datalim")
    body.autoscale()


def _weights(axes: Axes, strength: Mapping[str, Any]) -> None:
    lists = {"always aboard": strength.get("weights", {})}
    lists |= {
        name: condition.get("weights", {})
        for name, condition in strength.get("conditions", {}).items()
    }
    for number, (condition, weights) in enumerate(lists.items()):
        axes.plot([], [], "o-", color=f"C{number}", label=condition)
        placed = [(name, w) for name, w in weights.items() if "curve" not in w and w["mass_t"] > 0]
        for rank, (name, weight) in enumerate(
            sorted(placed, key=lambda entry: -entry[1]["mass_t"])[:200]
        ):
            ends = [weight.get(key, weight.get("centre_m")) for key in ("from_m", "to_m")]
            centre, mass = weight.get("centre_m", sum(ends) / 2), weight["mass_t"]
            axes.plot(
                [ends[0], centre, ends[1]], [mass] * 3, "o-", markevery=[1], color=f"C{number}"
            )
            if rank < 12:
                axes.annotate(
                    name[:30], (centre, mass), (4, 3), textcoords="offset points", fontsize=8
                )
    for station in (strength["stations"][0], strength["stations"][-1]):
        axes.axvline(station["x_m"], color="grey", linewidth=0.8)
    axes.set(
        xlabel="x forward, m",
        ylabel="mass, t",
        yscale="log",
        title="Weights, between the ends of the hull",
    )
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.minorticks_off()
    axes.margins(y=0.15)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=6, frameon=False)
