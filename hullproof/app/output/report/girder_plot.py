"""The plot of a strength result.

Each condition has a column of four plots: its waterlines, its loads, its shear and its moment.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from pathlib import Path
from textwrap import fill
from typing import Any, NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hullproof.app.results.strength import StrengthResult
from hullproof.cases.strength.afloat import Afloat

# Okabe and Ito's colours, each with its own dashes, so that the curves also part in grey.
_SEA_STYLES: dict[str, dict[str, Any]] = {
    "still": {"color": "#009E73", "linestyle": "-"},
    "crest": {"color": "#D55E00", "linestyle": "--"},
    "trough": {"color": "#0072B2", "linestyle": "-."},
}
_WEIGHT_GREY = "0.82"
_STYLE = {
    "text.parse_math": False,  # names are the user's text, never formulas
    "axes.formatter.useoffset": False,
}
_DPI = 110
_MOST_ACROSS = 3  # conditions side by side
_END_MARGIN = 0.01  # of the hull's length, beyond each end of the curves
_POINT_WEIGHT_HEIGHT = 0.95  # of the plot's height, at which a point weight is marked


class _Row(NamedTuple):
    """One of a condition's four plots."""

    curve: str  # its key in `Afloat.curves`
    label: str
    relative_height: int
    label_room: float  # of the range, added above and below for the labels of the peaks


_ROWS = (
    _Row("water_z_m", "Hull and water, m", relative_height=2, label_room=0),
    _Row("buoyancy_kn_m", "Weight and buoyancy, kN/m", relative_height=3, label_room=0),
    _Row("shear_kn", "Shear, kN", relative_height=3, label_room=0.1),
    _Row("moment_knm", "Moment, kN·m (hogging +)", relative_height=3, label_room=0.1),
)


def draw_curves(result: StrengthResult, target: Path) -> None:
    """Save the figure as a picture, whatever the user's own matplotlib settings are."""
    with style.context(["default", _STYLE]):
        curves_figure(result).savefig(target, dpi=_DPI)


def curves_figure(result: StrengthResult) -> Figure:
    """Return the figure of all conditions, side by side and on the same scales."""
    conditions = list(result.conditions.values())
    across = min(len(conditions), _MOST_ACROSS)
    down = ceil(len(conditions) / across)
    figure = Figure(figsize=(3 + 5 * across, 1 + 9.5 * down), layout="constrained")
    columns = _add_columns(figure, across, down)
    used = columns[: len(conditions)]
    for column, states in zip(used, conditions, strict=True):
        _draw_condition(column, replace(result, states=tuple(states)))
    for column in columns[len(conditions) :]:
        for axes in column:
            axes.remove()
    _match_scales(used)
    figure.align_ylabels()
    figure.suptitle(fill(result.name, 70, max_lines=2), fontweight="bold", parse_math=False)
    handles = _legend_handles(conditions[0])
    figure.legend(handles=handles, loc="outside lower center", ncols=2 * across, frameon=False)
    return figure


def _add_columns(figure: Figure, across: int, down: int) -> list[list[Axes]]:
    """Return `across` × `down` new columns of four plots, in reading order."""
    heights = [row.relative_height for row in _ROWS] * down
    grid = figure.subplots(len(heights), across, squeeze=False, height_ratios=heights)
    columns = []
    for band in np.split(grid, down):
        columns += band.T.tolist()
    return columns


def _match_scales(columns: Sequence[Sequence[Axes]]) -> None:
    """Give each row one scale, so that conditions compare by eye."""
    for index, row in enumerate(_ROWS):
        plots = [column[index] for column in columns]
        low = min(axes.get_ylim()[0] for axes in plots)
        high = max(axes.get_ylim()[1] for axes in plots)
        room = row.label_room * (high - low)
        for axes in plots:
            axes.set_ylim(low - room, high + room)


def _draw_condition(column: Sequence[Axes], condition: StrengthResult) -> None:
    """Draw the four plots of a result that holds the states of one condition."""
    profile, load, shear, moment = column
    still_water = condition.states[0]
    _draw_hull(profile, still_water)
    _draw_weights(load, still_water)
    for axes, row in zip(column, _ROWS, strict=True):
        _draw_seas(axes, row, condition.states)
    shear.axhline(0, color="black", linewidth=0.8)
    moment.axhline(0, color="black", linewidth=0.8)
    load.margins(y=0.12)
    load.set_ylim(bottom=0)
    moment.set_xlabel("x, m (forward to the right)")
    for peak in (condition.hogging, condition.sagging):
        if peak:
            _mark_peak(moment, peak.x_m, peak.moment_knm)
    if condition.shear:
        _mark_peak(shear, condition.shear.x_m, condition.shear.shear_kn)


def _draw_hull(axes: Axes, state: Afloat) -> None:
    """Draw the hull's profile, under the condition's title."""
    name = fill(state.condition, 45, max_lines=2)
    title = f"{name}: {state.mass_t:.5g} t at x = {state.centre_m:.2f} m"
    axes.set_title(title, parse_math=False)
    hull = state.hull
    axes.fill_between(hull.x, hull.keel, hull.top, facecolor="0.93", edgecolor="0.4")


def _draw_weights(axes: Axes, state: Afloat) -> None:
    """Draw the weight curve, and a mark over each point weight."""
    x = state.curves["x_m"]
    axes.fill_between(x, state.curves["weight_kn_m"], facecolor=_WEIGHT_GREY, edgecolor="black")
    along_x = axes.get_xaxis_transform()
    for weight in state.weights:
        if weight.density is None and weight.mass:
            axes.plot(weight.centre, _POINT_WEIGHT_HEIGHT, "kv", transform=along_x, clip_on=False)


def _draw_seas(axes: Axes, row: _Row, states: Sequence[Afloat]) -> None:
    """Draw a row's curve for each sea."""
    for state in states:
        sea = state.wave.kind if state.wave else "still"
        axes.plot(state.curves["x_m"], state.curves[row.curve], **_SEA_STYLES[sea])
    x = states[0].curves["x_m"]
    margin = _END_MARGIN * states[0].hull.length
    axes.set(ylabel=row.label, xlim=(x[0] - margin, x[-1] + margin))
    axes.grid(color="0.88")
    axes.set_axisbelow(True)


def _mark_peak(axes: Axes, x_m: float, value: float) -> None:
    """Put a dot on a peak, and its value and place on the side away from the axis."""
    is_large = abs(value) >= 100
    text = f"{value:.0f} at {x_m:.1f} m" if is_large else f"{value:.3g} at {x_m:.2f} m"
    axes.plot(x_m, value, "ko", markersize=4)
    axes.annotate(
        text,
        (x_m, value),
        xytext=(0, 5 if value > 0 else -6),
        textcoords="offset points",
        ha=_alignment(axes, x_m),
        va="bottom" if value > 0 else "top",
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
    )


def _alignment(axes: Axes, x_m: float) -> str:
    """Return the alignment that keeps a label at x inside the plot."""
    share_of_width = np.interp(x_m, axes.get_xlim(), (0, 1))
    if share_of_width < 0.15:
        return "left"
    if share_of_width > 0.85:
        return "right"
    return "center"


def _legend_handles(states: Sequence[Afloat]) -> list[Line2D]:
    """Return the legend's entries: the weights, still water, and each kind of wave that is met."""
    weight_style: dict[str, Any] = {"linewidth": 8, "marker": "v", "mfc": "black", "mec": "none"}
    handles = [
        Line2D([], [], label="weight (▼ point weight)", color=_WEIGHT_GREY, **weight_style),
        Line2D([], [], label="still water", **_SEA_STYLES["still"]),
    ]
    for kind in ("crest", "trough"):
        waves = [state.wave for state in states if state.wave and state.wave.kind == kind]
        if waves:
            where = str(waves[0]) if len(waves) == 1 else f"{kind} at {len(waves)} places"
            label = f"{where}, wave {waves[0].length_m:.4g} × {waves[0].height_m:.3g} m"
            handles.append(Line2D([], [], label=label, **_SEA_STYLES[kind]))
    return handles
