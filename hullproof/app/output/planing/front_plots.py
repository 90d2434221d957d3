"""The plots of a concept search: its front, each variable along it, and its convergence."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullproof.app.output.planing.figures import (
    BLUE,
    GREEN,
    ORANGE,
    column,
    point_marker,
    titled_figure,
)
from hullproof.app.results.planing.concept import ConceptHull, ConceptResult

_VARIABLE_LABELS = {
    "length_m": "Length, m",
    "beam_m": "Beam, m",
    "lcg_over_length": "LCG over length",
    "deadrise_deg": "Deadrise, deg",
    "flap_angle_deg": "Flap angle, deg",
    "flap_chord_m": "Flap chord, m",
    "flap_span_ratio": "Flap span over chine beam",
    "thrust_angle_deg": "Thrust angle, deg",
}
_DRAG_LABEL = "Total drag in waves, kN"
_PERCENT_LABEL = "Against the base boat, %"
_BASE_LINE: dict[str, Any] = {"color": "0.4", "linestyle": ":", "zorder": 1}
_BOUND_LINE: dict[str, Any] = {"color": "0.4", "linestyle": "--", "zorder": 1}
_MOST_ACROSS = 3  # variables side by side


def _plot_against_drag(axes: Axes, result: ConceptResult, key: str) -> None:
    """Plot one attribute of the front, of its two suggested hulls, and of the base boat."""

    def plot(hulls: Sequence[ConceptHull], marker: str, label: str, **style: Any) -> None:
        drag_kn = 1e-3 * column(hulls, "total_drag_n")
        axes.plot(drag_kn, column(hulls, key), marker, label=label, **style)

    plot(result.front, ".", f"front, {len(result.front)} hulls", color=BLUE)
    if hull := result.at_base_drag:
        label = f"softest at no more drag, point {hull.point}"
        plot([hull], "D", label, color=GREEN, markeredgecolor="black", markersize=7)
    if hull := result.compromise:
        label = f"compromise, point {hull.point}"
        plot([hull], "*", label, color=ORANGE, markeredgecolor="black", markersize=16)
    if result.base.total_drag_n is not None:
        label = "base boat" if result.base.feasible else "base boat (not feasible)"
        plot([result.base], "s", label, color="black")


def front_figure(result: ConceptResult) -> Figure:
    """Return impact against drag, with second scales in per cent of the base boat's."""
    figure = titled_figure(result.name, 8, 6)
    axes = figure.subplots()
    _plot_against_drag(axes, result, "cg_acceleration_g")
    axes.set(xlabel=_DRAG_LABEL, ylabel="Average impact peak at the centre of gravity, g")
    base = result.base
    if base.total_drag_n and base.cg_acceleration_g:
        drag_kn = 1e-3 * base.total_drag_n
        impact = base.cg_acceleration_g
        axes.axvline(drag_kn, **_BASE_LINE)
        axes.axhline(impact, **_BASE_LINE)
        axes.secondary_xaxis("top", functions=_percent_scale(drag_kn)).set_xlabel(_PERCENT_LABEL)
        axes.secondary_yaxis("right", functions=_percent_scale(impact)).set_ylabel(_PERCENT_LABEL)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def _percent_scale(base: float) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    """Return the functions from a value to its per cent above `base`, and back."""

    def to_percent(value: Any) -> Any:
        return 100 * (value / base - 1)

    def to_value(percent: Any) -> Any:
        return base * (1 + percent / 100)

    return to_percent, to_value


def variables_figure(result: ConceptResult) -> Figure:
    """Return a panel for each variable: its value along the front, between its bounds."""
    count = len(result.variables)
    across = min(count, _MOST_ACROSS)
    down = ceil(count / across)
    figure = titled_figure(result.name, max(8, 4 * across), 1.5 + 3 * down)
    panels = list(figure.subplots(down, across, squeeze=False).flat)
    for axes, key in zip(panels[:count], result.variables, strict=True):
        _plot_against_drag(axes, result, key)
        low, high = result.variables[key]
        axes.axhline(low, label="bounds", **_BOUND_LINE)
        axes.axhline(high, **_BOUND_LINE)
        axes.set(xlabel=_DRAG_LABEL, ylabel=_VARIABLE_LABELS[key])
    for axes in panels[count:]:
        axes.remove()
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
    return figure


def convergence_figure(result: ConceptResult) -> Figure:
    """Return the hypervolume by generation, over how far it falls short of the last."""
    figure = titled_figure(result.name, 8, 6)
    upper, lower = figure.subplots(2, sharex=True)
    volumes = np.array(result.hypervolumes)
    generations = np.arange(1, len(volumes) + 1)
    upper.plot(generations, volumes, color=BLUE, marker=point_marker(len(volumes)))
    ending = "converged" if result.converged else "stopped at the limit on generations"
    title = f"{result.hypervolume:.4f} after {result.evaluations} evaluations; {ending}"
    upper.set(ylabel="Hypervolume", title=title)
    shortfall_percent = 100 * (1 - volumes / result.hypervolume)
    lower.plot(generations, shortfall_percent, color=BLUE)
    lower.set_yscale("symlog", linthresh=0.1)
    lower.yaxis.set_major_formatter("{x:g}")
    lower.set(xlabel="Generation", ylabel="Short of the last front, %")
    figure.align_ylabels()
    return figure
