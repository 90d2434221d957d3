"""The picture of a sweep: the objective, its sensitivities, and the limits that bind at each point."""

import warnings
from pathlib import Path
from textwrap import fill, shorten
from typing import Any

import numpy as np
from matplotlib import colormaps, style
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from hullproof.app.jobs.sweep.axes import shown
from hullproof.app.jobs.sweep.result import ACTIVE, JUDGED_BY, SweepResult, value_of
from hullproof.cases.checks import ROUNDING
from hullproof.fem.arrays import Array

_RED = "#D0021B"
_SHADES = {
    "under 0.8": "#F2F2F2",
    f"0.8 to {ACTIVE}": "#BBD7EA",
    f"active: {ACTIVE} to 1": "#0072B2",
    "FAILS": _RED,
}
_MOST_LIMITS, _MOST_LABELS, _MOST_NUMBERS = 24, 8, 16


def draw_sweep(result: SweepResult, target: Path) -> None:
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
    worst: dict[str, float] = {}
    for point in result.points:
        for limit in point["active"]:
            worst[limit] = max(worst.get(limit, 0.0), _used(point["limits"][limit]))
    limits = sorted(sorted(worst, key=lambda limit: -worst[limit])[:_MOST_LIMITS])
    heights = [3.0] * len(result.trends) + [1.6 + 0.24 * len(limits)]
    figure = Figure(figsize=(12, 0.7 + sum(heights)), layout="constrained")
    *rows, bottom = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
    failing = sum(not point["passed"] for point in result.points)
    verdict = (
        f"{failing} of {len(result.points)} points do NOT pass" if failing else "every point passes"
    )
    title = f"{shorten(result.name, 80)}: {result.job}\nBy {JUDGED_BY[result.job]}, {verdict}"
    flags = sorted(
        {point["verdict"].partition(" ")[2] for point in result.points if "verdict" in point} - {""}
    )
    figure.suptitle("\n".join([title, *(fill(flag, 130) for flag in flags[:2])]))

    for row, (quantity, trend) in zip(rows, result.trends.items(), strict=True):
        first, *others = row.subplots(1, 1 + len(trend), squeeze=False)[0]
        _curves(
            first, result, 0, [value_of(point, quantity) for point in result.points], legend=True
        )
        first.set_ylabel(result.title_of(quantity))
        if quantity == "utilisation":
            first.axhline(1, color=_RED, linewidth=0.8)
        for axes, key in zip(others, trend, strict=True):
            slopes = [point["sensitivities"][quantity][key] for point in result.points]
            _curves(
                axes,
                result,
                [axis.key for axis in result.axes].index(key),
                slopes,
                legend=key != result.axes[0].key,
            )
            axes.axhline(0, color="grey", linewidth=0.8)
            overall = "" if trend[key] is None else f": {trend[key]:+.2f} overall"
            axes.set_title(f"Sensitivity{overall}", fontsize="medium")
            axes.set_ylabel(
                f"% of {result.title_of(quantity).split(',')[0].lower()} per % of the input"
            )
    _limits(bottom.subplots(), result, limits, len(worst))
    return figure


def _used(utilisation: float | None) -> float:
    return 1e9 if utilisation is None else utilisation


def _lines(result: SweepResult, along: int, values: list) -> Array:
    """(lines, points along the axis) from one value for each point."""
    grid = np.array(values, dtype=float).reshape([len(axis.values) for axis in result.axes])
    return np.atleast_2d(np.moveaxis(grid, along, -1))


def _curves(
    axes: Axes, result: SweepResult, along: int, values: list[float | None], *, legend: bool
) -> None:
    """One curve for each value of the other input. A point that fails has a cross and no dot."""
    axis, other = result.axes[along], result.axes[1 - along] if len(result.axes) > 1 else None
    x = np.array(axis.values if axis.numeric else range(len(axis.values)), dtype=float)
    lines = _lines(result, along, values)
    passed = _lines(result, along, [point["passed"] for point in result.points]) > 0
    lost = _lines(result, along, ["error" in point for point in result.points]).any(axis=0)
    for index, (line, sound) in enumerate(zip(lines, passed, strict=True)):
        colour = colormaps["viridis"](0.85 * index / (len(lines) - 1)) if other else "#0072B2"
        named = other and index % -(-len(lines) // _MOST_LABELS) == 0
        label = " " + shorten(shown(other.values[index]), 30) if other and named else None
        if axis.numeric:
            axes.plot(x, line, ":", color=colour, linewidth=1)
        axes.plot(
            x,
            np.where(sound, line, np.nan),
            "o-" if axis.numeric else "o",
            color=colour,
            label=label,
        )
    failed = ~passed & np.isfinite(lines)
    if failed.any():
        axes.plot(
            np.broadcast_to(x, lines.shape)[failed],
            lines[failed],
            "X",
            color=_RED,
            markersize=9,
            label="FAILS",
        )
    if lost.any():
        place = axes.get_xaxis_transform()
        axes.plot(
            x[lost], [0.04] * lost.sum(), "v", color="black", transform=place, label="no result"
        )
    if not axis.numeric:
        axes.set_xticks(
            x, [fill(shorten(shown(value), 50), 18) for value in axis.values], fontsize="small"
        )
    elif all(isinstance(value, int) for value in axis.values):
        axes.locator_params("x", integer=True)
    margin = 0.05 * np.ptp(x) if axis.numeric else 0.5
    axes.set(xlabel=axis.key, xlim=(x[0] - margin, x[-1] + margin))
    axes.grid(alpha=0.3)
    if legend and axes.get_legend_handles_labels()[0]:
        axes.legend(title=other and other.key, fontsize="small", title_fontsize="small")


def _limits(axes: Axes, result: SweepResult, limits: list[str], active: int) -> None:
    if not limits:
        axes.set_axis_off()
        axes.set_title(f"No limit is used to {ACTIVE} at any point", fontsize="medium")
        return
    points = result.points
    used = np.array(
        [
            [_used(point.get("limits", {}).get(limit, np.nan)) for point in points]
            for limit in limits
        ]
    )
    shades = BoundaryNorm([-1, 0.8, ACTIVE, 1 + ROUNDING, 2], len(_SHADES))
    edges: dict[str, Any] = {"edgecolors": "white", "linewidth": 1 if len(points) <= 100 else 0}
    axes.pcolormesh(
        np.ma.masked_invalid(used),
        cmap=ListedColormap(list(_SHADES.values())),
        norm=shades,
        **edges,
    )
    for row, column in np.argwhere(np.isfinite(used)) if len(points) <= _MOST_NUMBERS else ():
        value = used[row, column]
        text = "∞" if value >= 1e9 else f"{max(value, 1.01) if value > 1 + ROUNDING else value:.2f}"
        colour = "white" if value >= ACTIVE else "black"
        axes.text(
            column + 0.5, row + 0.55, text, ha="center", va="center", fontsize="small", color=colour
        )
    ticks = np.arange(0, len(points), -(-len(points) // (2 * _MOST_NUMBERS)))
    labels = [
        "\n".join(shorten(shown(v), 24, placeholder="…") for v in points[i]["inputs"].values())
        for i in ticks
    ]
    crowded = len(ticks) * max(len(line) for label in labels for line in label.split("\n")) > 100
    labels = [label.replace("\n", "; ") for label in labels] if crowded else labels
    axes.set_xticks(ticks + 0.5, labels, fontsize="small", rotation=90 * crowded)
    axes.set_yticks(
        np.arange(len(limits)) + 0.5, [limit[-60:] for limit in limits], fontsize="small"
    )
    axes.invert_yaxis()
    axes.set_xlabel("; ".join(axis.key for axis in result.axes))
    share = f": the {len(limits)} most used of {active}" if active > len(limits) else ""
    axes.set_title(f"Utilisation of the limits that are active somewhere{share}", fontsize="medium")
    keys = [Patch(color=colour, label=label) for label, colour in _SHADES.items()]
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")
