"""The picture of a strength result: for each condition its waterlines, loads, shear and moment, one above another."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hullproof.app.results.strength import StrengthResult
from hullproof.cases.strength.afloat import Afloat, Peak

# Okabe and Ito's colours, each with its own dashes, so that the curves also part in grey.
_SEAS: dict[str, dict[str, Any]] = {
    "still": {"color": "#009E73", "linestyle": "-"},
    "crest": {"color": "#D55E00", "linestyle": "--"},
    "trough": {"color": "#0072B2", "linestyle": "-."},
}
_ROWS = {
    "water_z_m": "Hull and water, m",
    "buoyancy_kn_m": "Weight and buoyancy, kN/m",
    "shear_kn": "Shear, kN",
    "moment_knm": "Moment, kN·m (hogging +)",
}
_ACROSS = 3  # conditions side by side


def draw_curves(result: StrengthResult, target: Path) -> None:
    # Names are the user's text, never formulas.
    with style.context(["default", {"text.parse_math": False, "axes.formatter.useoffset": False}]):
        curves_figure(result).savefig(target, dpi=110)


def curves_figure(result: StrengthResult) -> Figure:
    conditions = list(result.conditions.values())
    across = min(len(conditions), _ACROSS)
    down = -(-len(conditions) // across)
    figure = Figure(figsize=(3 + 5 * across, 1 + 9.5 * down), layout="constrained")
    grid = figure.subplots(
        len(_ROWS) * down, across, squeeze=False, height_ratios=[2, 3, 3, 3] * down
    )
    columns = [block[:, n] for block in np.split(grid, down) for n in range(across)]
    for column, states in zip(columns, conditions, strict=False):
        _draw_condition(list(column), replace(result, states=tuple(states)))
    for column in columns[len(conditions) :]:
        for axes in column:
            axes.remove()
    # One scale a row, so that conditions compare by eye, with room for the labels of the peaks.
    for row, room in zip(
        zip(*columns[: len(conditions)], strict=True), (0, 0, 0.1, 0.1), strict=True
    ):
        low, high = min(axes.get_ylim()[0] for axes in row), max(axes.get_ylim()[1] for axes in row)
        for axes in row:
            axes.set_ylim(low - room * (high - low), high + room * (high - low))
    figure.align_ylabels()
    figure.suptitle(fill(result.name, 70, max_lines=2), fontweight="bold", parse_math=False)
    figure.legend(
        handles=_legend(conditions[0]), loc="outside lower center", ncols=2 * across, frameon=False
    )
    return figure


def _draw_condition(column: Sequence[Axes], condition: StrengthResult) -> None:
    (profile, load, shear, moment), states = column, condition.states
    first, hull = states[0], states[0].hull
    title = f"{fill(first.condition, 45, max_lines=2)}: {first.mass_t:.5g} t at x = {first.centre_m:.2f} m"
    profile.set_title(title, parse_math=False)
    profile.fill_between(hull.x, hull.keel, hull.top, facecolor="0.93", edgecolor="0.4")
    load.fill_between(
        first.curves["x_m"], first.curves["weight_kn_m"], facecolor="0.82", edgecolor="black"
    )
    for weight in first.weights:
        if weight.density is None and weight.mass:
            load.plot(
                weight.centre, 0.95, "kv", transform=load.get_xaxis_transform(), clip_on=False
            )
    ends = first.curves["x_m"][[0, -1]] + np.array([-0.01, 0.01]) * hull.length
    for axes, (key, label) in zip(column, _ROWS.items(), strict=True):
        for state in states:
            axes.plot(
                state.curves["x_m"],
                state.curves[key],
                **_SEAS[state.wave.kind if state.wave else "still"],
            )
        axes.set(ylabel=label, xlim=ends)
        axes.grid(color="0.88")
        axes.set_axisbelow(True)
    for axes in (shear, moment):
        axes.axhline(0, color="black", linewidth=0.8)
    load.margins(y=0.12)
    load.set_ylim(bottom=0)
    moment.set_xlabel("x, m (forward to the right)")
    for peak in filter(None, (condition.hogging, condition.sagging)):
        _mark(moment, peak, peak.moment_knm)
    if condition.shear:
        _mark(shear, condition.shear, condition.shear.shear_kn)


def _mark(axes: Axes, peak: Peak, value: float) -> None:
    share = np.interp(peak.x_m, axes.get_xlim(), (0, 1))
    axes.plot(peak.x_m, value, "ko", markersize=4)
    axes.annotate(
        f"{value:.0f} at {peak.x_m:.1f} m"
        if abs(value) >= 100
        else f"{value:.3g} at {peak.x_m:.2f} m",
        (peak.x_m, value),
        xytext=(0, 5 if value > 0 else -6),
        textcoords="offset points",
        ha="left" if share < 0.15 else "right" if share > 0.85 else "center",
        va="bottom" if value > 0 else "top",
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
    )


def _legend(states: Sequence[Afloat]) -> list[Line2D]:
    handles = [
        Line2D(
            [],
            [],
            color="0.82",
            linewidth=8,
            marker="v",
            mfc="black",
            mec="none",
            label="weight (▼ point weight)",
        ),
        Line2D([], [], label="still water", **_SEAS["still"]),
    ]
    for kind in ("crest", "trough"):
        waves = [state.wave for state in states if state.wave and state.wave.kind == kind]
        if waves:
            where = str(waves[0]) if len(waves) == 1 else f"{kind} at {len(waves)} places"
            label = f"{where}, wave {waves[0].length_m:.4g} × {waves[0].height_m:.3g} m"
            handles.append(Line2D([], [], label=label, **_SEAS[kind]))
    return handles
