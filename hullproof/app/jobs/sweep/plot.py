"""Draw a sweep: the objective, its sensitivities, and the limits that bind at each point."""

import warnings
from collections.abc import Mapping
from math import ceil
from pathlib import Path
from textwrap import fill, shorten
from typing import Any

import numpy as np
from matplotlib import colormaps, style
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import Patch

from hullproof.app.jobs.sweep.axes import Axis, as_grid, as_text
from hullproof.app.jobs.sweep.result import ACTIVE, JUDGED_BY, SweepResult, name_of, value_of
from hullproof.cases.checks import ROUNDING
from hullproof.fem.arrays import Array

_BLUE = "#0072B2"
_RED = "#D0021B"
_NEARLY_ACTIVE = 0.8  # a utilisation
_SHADES = {
    f"under {_NEARLY_ACTIVE}": "#F2F2F2",
    f"{_NEARLY_ACTIVE} to {ACTIVE}": "#BBD7EA",
    f"active: {ACTIVE} to 1": _BLUE,
    "FAILS": _RED,
}
_SHADE_BOUNDS = [-1, _NEARLY_ACTIVE, ACTIVE, 1 + ROUNDING, 2]
_UNBOUNDED = 1e9  # stands for a utilisation without bound, which the JSON has as None
_LEAST_SHOWN_FAILURE = 1.01

# How much the picture can hold and stay readable.
_MOST_FLAGS = 2
_MOST_CURVE_LABELS = 8
_MOST_LIMITS = 24
_MOST_POINTS_WITH_NUMBERS = 16
_MOST_POINTS_WITH_BORDERS = 100
_MOST_POINT_LABELS = 32
_MOST_LETTERS_ACROSS = 100  # in the labels of all points; with more they are turned upright
_LONGEST_LIMIT_NAME = 60


def draw_sweep(result: SweepResult, target: Path) -> None:
    """Write the picture of a sweep."""
    # Names are the user's text, never formulas, and the font may lack their letters.
    plain = {
        "text.parse_math": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-5, 12),
    }
    with style.context(["default", plain]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        sweep_figure(result).savefig(target, dpi=110)


def sweep_figure(result: SweepResult) -> Figure:
    """Return a figure with a row of plots for each quantity, and a chart of the limits below."""
    active_limits = _active_limits(result)
    shown_limits = sorted(active_limits[:_MOST_LIMITS])
    heights = [3.0] * len(result.trends) + [1.6 + 0.24 * len(shown_limits)]  # inches
    figure = Figure(figsize=(12, 0.7 + sum(heights)), layout="constrained")
    *rows, bottom = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
    figure.suptitle(_title(result))
    for row, quantity in zip(rows, result.trends, strict=True):
        _draw_quantity(row, result, quantity)
    _draw_limits(bottom.subplots(), result, shown_limits, len(active_limits))
    return figure


def _bounded(utilisation: float | None) -> float:
    return _UNBOUNDED if utilisation is None else utilisation


def _active_limits(result: SweepResult) -> list[str]:
    """Return the limits that are active at any point, starting with the most used."""
    highest: dict[str, float] = {}
    for point in result.points:
        for limit in point["active"]:
            highest[limit] = max(highest.get(limit, 0.0), _bounded(point["limits"][limit]))
    return sorted(highest, key=lambda limit: -highest[limit])


def _title(result: SweepResult) -> str:
    """Return lines that name the sweep, count its failures, and give the flags of its verdicts."""
    failures = [point for point in result.points if not point["passed"]]
    verdict = "every point passes"
    if failures:
        verdict = f"{len(failures)} of {len(result.points)} points do NOT pass"
    lines = [f"{shorten(result.name, 80)}: {result.job}", f"By {JUDGED_BY[result.job]}, {verdict}"]
    # A verdict's flags follow its first word.
    flags = {point.get("verdict", "").partition(" ")[2] for point in result.points}
    flags.discard("")
    lines += [fill(flag, 130) for flag in sorted(flags)[:_MOST_FLAGS]]
    return "\n".join(lines)


def _draw_quantity(row: SubFigure, result: SweepResult, quantity: str) -> None:
    """Draw a quantity against the first input, and beside it its sensitivity to each input."""
    trend = result.trends[quantity]
    value_axes, *sensitivity_axes = row.subplots(1, 1 + len(trend), squeeze=False)[0]
    values = [value_of(point, quantity) for point in result.points]
    _draw_curves(value_axes, result, 0, values, legend=True)
    value_axes.set_ylabel(result.title_of(quantity))
    if quantity == "utilisation":
        value_axes.axhline(1, color=_RED, linewidth=0.8)

    keys = [axis.key for axis in result.axes]
    for axes, (key, overall) in zip(sensitivity_axes, trend.items(), strict=True):
        slopes = [point["sensitivities"][quantity][key] for point in result.points]
        along = keys.index(key)
        # Curves along the first input have the same legend as the quantity's own.
        _draw_curves(axes, result, along, slopes, legend=along != 0)
        axes.axhline(0, color="grey", linewidth=0.8)
        title = "Sensitivity" if overall is None else f"Sensitivity: {overall:+.2f} overall"
        axes.set_title(title, fontsize="medium")
        axes.set_ylabel(f"% of {name_of(quantity).lower()} per % of the input")


def _as_curves(result: SweepResult, along: int, values: list[Any]) -> Array:
    """Return one value for each point as (curves, points along one axis)."""
    return np.atleast_2d(np.moveaxis(as_grid(values, result.axes), along, -1))


def _draw_curves(
    axes: Axes, result: SweepResult, along: int, values: list[float | None], *, legend: bool
) -> None:
    """Draw values against one input, with a curve for each value of the other.

    A point that fails has a cross and no dot, and one with no result a mark at the bottom.
    """
    axis = result.axes[along]
    other_axis = result.axes[1 - along] if len(result.axes) > 1 else None
    x = np.array(axis.values if axis.numeric else range(len(axis.values)), dtype=float)
    curves = _as_curves(result, along, values)
    passed = _as_curves(result, along, [point["passed"] for point in result.points]) > 0
    for index, curve in enumerate(curves):
        colour, label = _colour_and_label(other_axis, index)
        if axis.numeric:
            axes.plot(x, curve, ":", color=colour, linewidth=1)
        passing = np.where(passed[index], curve, np.nan)
        axes.plot(x, passing, "o-" if axis.numeric else "o", color=colour, label=label)

    failed = ~passed & np.isfinite(curves)
    if failed.any():
        failed_x = np.broadcast_to(x, curves.shape)[failed]
        axes.plot(failed_x, curves[failed], "X", color=_RED, markersize=9, label="FAILS")
    has_error = _as_curves(result, along, ["error" in point for point in result.points])
    lost_x = x[has_error.any(axis=0)]
    if len(lost_x):
        near_bottom = [0.04] * len(lost_x)  # as a share of the plot's height
        transform = axes.get_xaxis_transform()
        axes.plot(lost_x, near_bottom, "v", color="black", transform=transform, label="no result")

    _label_input(axes, axis, x)
    axes.grid(alpha=0.3)
    handles, _ = axes.get_legend_handles_labels()
    if legend and handles:
        title = other_axis.key if other_axis else None
        axes.legend(title=title, fontsize="small", title_fontsize="small")


def _colour_and_label(other_axis: Axis | None, index: int) -> tuple[Any, str | None]:
    """Return the colour of the curve for one value of the other input, and any label for it."""
    if other_axis is None:
        return _BLUE, None
    count = len(other_axis.values)
    colour = colormaps["viridis"](0.85 * index / (count - 1))  # short of the palest yellow
    if index % ceil(count / _MOST_CURVE_LABELS) != 0:
        return colour, None
    # The space keeps a label that starts with an underscore in the legend.
    return colour, " " + shorten(as_text(other_axis.values[index]), 30)


def _label_input(axes: Axes, axis: Axis, x: Array) -> None:
    """Give the horizontal axis the name and the values of an input."""
    if not axis.numeric:
        labels = [fill(shorten(as_text(value), 50), 18) for value in axis.values]
        axes.set_xticks(x, labels, fontsize="small")
    elif all(isinstance(value, int) for value in axis.values):
        axes.locator_params("x", integer=True)
    margin = 0.05 * np.ptp(x) if axis.numeric else 0.5
    axes.set(xlabel=axis.key, xlim=(x[0] - margin, x[-1] + margin))


def _draw_limits(axes: Axes, result: SweepResult, limits: list[str], active_count: int) -> None:
    """Draw a chart with a row for each limit and a column for each point, shaded by utilisation."""
    if not limits:
        axes.set_axis_off()
        axes.set_title(f"No limit is used to {ACTIVE} at any point", fontsize="medium")
        return
    points = result.points
    utilisations = np.array([[_utilisation(point, limit) for point in points] for limit in limits])
    axes.pcolormesh(
        np.ma.masked_invalid(utilisations),
        cmap=ListedColormap(list(_SHADES.values())),
        norm=BoundaryNorm(_SHADE_BOUNDS, len(_SHADES)),
        edgecolors="white",
        linewidth=1 if len(points) <= _MOST_POINTS_WITH_BORDERS else 0,
    )
    if len(points) <= _MOST_POINTS_WITH_NUMBERS:
        _write_utilisations(axes, utilisations)
    _label_points(axes, result)
    names = [limit[-_LONGEST_LIMIT_NAME:] for limit in limits]
    axes.set_yticks(np.arange(len(limits)) + 0.5, names, fontsize="small")
    axes.invert_yaxis()
    title = "Utilisation of the limits that are active somewhere"
    if active_count > len(limits):
        title += f": the {len(limits)} most used of {active_count}"
    axes.set_title(title, fontsize="medium")
    shades = [Patch(color=colour, label=label) for label, colour in _SHADES.items()]
    axes.legend(handles=shades, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")


def _utilisation(point: Mapping[str, Any], limit: str) -> float:
    """Return the utilisation of a limit at a point, or NaN if the point does not have it."""
    return _bounded(point.get("limits", {}).get(limit, np.nan))


def _write_utilisations(axes: Axes, utilisations: Array) -> None:
    """Write its number into each cell of the chart. A limit that fails never shows 1.00."""
    for row, column in np.argwhere(np.isfinite(utilisations)):
        utilisation = utilisations[row, column]
        if utilisation >= _UNBOUNDED:
            text = "∞"
        elif utilisation > 1 + ROUNDING:
            text = f"{max(utilisation, _LEAST_SHOWN_FAILURE):.2f}"
        else:
            text = f"{utilisation:.2f}"
        colour = "white" if utilisation >= ACTIVE else "black"
        axes.text(
            column + 0.5, row + 0.55, text, ha="center", va="center", fontsize="small", color=colour
        )


def _label_points(axes: Axes, result: SweepResult) -> None:
    """Label the columns of the chart with the inputs of their points, or of evenly spaced ones."""
    point_count = len(result.points)
    columns = np.arange(0, point_count, ceil(point_count / _MOST_POINT_LABELS))
    inputs = []
    for column in columns:
        values = result.points[column]["inputs"].values()
        inputs.append([shorten(as_text(value), 24, placeholder="…") for value in values])
    widest = max(len(text) for texts in inputs for text in texts)
    crowded = len(columns) * widest > _MOST_LETTERS_ACROSS
    separator = "; " if crowded else "\n"
    labels = [separator.join(texts) for texts in inputs]
    axes.set_xticks(columns + 0.5, labels, fontsize="small", rotation=90 if crowded else 0)
    axes.set_xlabel("; ".join(axis.key for axis in result.axes))
