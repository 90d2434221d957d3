"""The pictures of a boat over a range of speeds, and of a concept search."""

from collections.abc import Callable, Sequence
from pathlib import Path
from textwrap import fill
from typing import Any, TypeVar

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hullproof.app.results.planing.boat import PlaningResult, Running
from hullproof.app.results.planing.concept import ConceptHull, ConceptResult
from hullproof.cases.planing.boats import KNOT
from hullproof.fem.arrays import Array

R = TypeVar("R")

_BLUE, _ORANGE, _GREEN = (
    "#0072B2",
    "#D55E00",
    "#009E73",
)  # Okabe and Ito's, which part for the colour-blind
_STYLE = {
    "text.parse_math": False,  # names are the user's text, never formulas
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.88",
    "legend.framealpha": 0.9,
}
# Each panel: its label, the factor on its figures, and the figures with their names.
_CURVES: tuple[tuple[str, float, dict[str, str]], ...] = (
    ("Drag, kN", 1e-3, {"calm_drag_n": "calm water", "total_drag_n": "in waves"}),
    ("Effective power, kW", 1, {"calm_power_kw": "calm water", "total_power_kw": "in waves"}),
    ("Trim, deg", 1, {"trim_deg": "running trim", "critical_trim_deg": "porpoising limit (chart)"}),
    (
        "Average impact peak, g",
        1,
        {"cg_acceleration_g": "centre of gravity", "bow_acceleration_g": "bow"},
    ),
    ("Porpoising margin on trim, deg", 1, {"porpoising_margin_deg": "chart: stable above 0"}),
    ("Largest eigenvalue, 1/s", 1, {"largest_eigenvalue_1_s": "heave and pitch: stable below 0"}),
)
_BANDS: dict[str, tuple[Callable[[Running], bool], dict[str, Any]]] = {
    "does not plane": (lambda run: not run.planes, {"facecolor": "0.75"}),
    "outside a formula's range": (
        lambda run: run.planes and not run.valid,
        {"facecolor": "#F0E442", "alpha": 0.25},
    ),
    "porpoises": (
        lambda run: run.stable is False,
        {"facecolor": "none", "hatch": "//", "edgecolor": "#E9A07A"},
    ),
}
_LABELS = {
    "length_m": "Length, m",
    "beam_m": "Beam, m",
    "lcg_over_length": "LCG over length",
    "deadrise_deg": "Deadrise, deg",
    "flap_angle_deg": "Flap angle, deg",
    "flap_chord_m": "Flap chord, m",
    "flap_span_ratio": "Flap span over chine beam",
    "thrust_angle_deg": "Thrust angle, deg",
}
_DRAG = "Total drag in waves, kN"


def save(draw: Callable[[R], Figure], result: R, target: Path) -> None:
    with style.context(["default", _STYLE]):
        draw(result).savefig(target, dpi=110)


def _figure(name: str, width: float, height: float) -> Figure:
    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(fill(name, 70, max_lines=2), fontweight="bold", parse_math=False)
    return figure


def _column(runs: Sequence[Running], key: str) -> Array:
    return np.array([getattr(run, key) for run in runs], dtype=float)


def speeds_figure(result: PlaningResult) -> Figure:
    runs, figure = result.speeds, _figure(result.name, 11, 10)
    grid, knots = figure.subplots(3, 2, sharex=True), _column(runs, "speed_kn")
    edges = np.concatenate([knots[:1], (knots[1:] + knots[:-1]) / 2, knots[-1:]])
    bands = {name: np.array([test(run) for run in runs]) for name, (test, _) in _BANDS.items()}
    own = runs[0].speed_kn <= result.speed_kn <= runs[-1].speed_kn
    waves = any(run.cg_acceleration_g for run in runs)
    for axes, (label, factor, curves) in zip(grid.flat, _CURVES, strict=True):
        for (key, name), colour, dashes in zip(
            curves.items(), (_BLUE, _ORANGE), ("-", "--"), strict=False
        ):
            values = factor * _column(runs, key)
            if np.isfinite(values).any() and (
                waves or not ("total" in key or "acceleration" in key)
            ):
                axes.plot(
                    knots,
                    values,
                    dashes,
                    color=colour,
                    label=name,
                    marker="." if len(runs) < 60 else "",
                )
        if axes.lines:
            axes.legend(fontsize="small")
        else:
            absent = (
                "calm water"
                if "impact" in label and any(run.planes for run in runs)
                else "none at these speeds"
            )
            axes.text(
                0.5, 0.5, absent, ha="center", backgroundcolor="white", transform=axes.transAxes
            )
            axes.set_yticks([])
        for name, inside in bands.items():
            for start, end in np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(
                -1, 2
            ):
                axes.axvspan(edges[start], edges[end], linewidth=0, zorder=0, **_BANDS[name][1])
        if own:
            axes.axvline(result.speed_kn, color="black", linestyle=":")
        axes.set_ylabel(label)
        axes.margins(x=0)
    for axes in grid[:2].flat:
        axes.set_ylim(bottom=0)
    for top, bottom in zip(grid[0], grid[-1], strict=True):
        bottom.axhline(0, color="black", linewidth=0.8)
        bottom.set_xlabel("Speed, kn")
        top.secondary_xaxis("top", functions=(lambda v: v * KNOT, lambda v: v / KNOT)).set_xlabel(
            "Speed, m/s"
        )
    key_to = [
        Patch(label=name, **_BANDS[name][1]) for name, inside in bands.items() if inside.any()
    ]
    handles = [
        *key_to,
        *[Line2D([], [], color="black", linestyle=":", label="the case's speed")] * own,
    ]
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
    figure.align_ylabels()
    return figure


def _plot_front(axes: Axes, result: ConceptResult, key: str) -> None:
    def plot(hulls: Sequence[ConceptHull], marker: str, label: str, **how: Any) -> None:
        axes.plot(
            1e-3 * _column(hulls, "total_drag_n"), _column(hulls, key), marker, label=label, **how
        )

    plot(result.front, ".", f"front, {len(result.front)} hulls", color=_BLUE)
    if hull := result.at_base_drag:
        plot(
            [hull],
            "D",
            f"softest at no more drag, point {hull.point}",
            color=_GREEN,
            mec="black",
            markersize=7,
        )
    if hull := result.compromise:
        plot(
            [hull],
            "*",
            f"compromise, point {hull.point}",
            color=_ORANGE,
            mec="black",
            markersize=16,
        )
    if result.base.total_drag_n is not None:
        plot(
            [result.base],
            "s",
            "base boat" + " (not feasible)" * (not result.base.feasible),
            color="black",
        )


def front_figure(result: ConceptResult) -> Figure:
    figure = _figure(result.name, 8, 6)
    axes, base = figure.subplots(), result.base
    _plot_front(axes, result, "cg_acceleration_g")
    axes.set(xlabel=_DRAG, ylabel="Average impact peak at the centre of gravity, g")
    if base.total_drag_n and base.cg_acceleration_g:
        drag, impact, label = (
            1e-3 * base.total_drag_n,
            base.cg_acceleration_g,
            "Against the base boat, %",
        )
        axes.axvline(drag, color="0.4", linestyle=":", zorder=1)
        axes.axhline(impact, color="0.4", linestyle=":", zorder=1)
        axes.secondary_xaxis("top", functions=_percent_of(drag)).set_xlabel(label)
        axes.secondary_yaxis("right", functions=_percent_of(impact)).set_ylabel(label)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def _percent_of(base: float) -> tuple[Callable[[Any], Any], Callable[[Any], Any]]:
    return lambda value: 100 * (value / base - 1), lambda percent: base * (1 + percent / 100)


def variables_figure(result: ConceptResult) -> Figure:
    across = min(len(result.variables), 3)
    down = -(-len(result.variables) // across)
    figure = _figure(result.name, max(8, 4 * across), 1.5 + 3 * down)
    grid = list(figure.subplots(down, across, squeeze=False).flat)
    for axes, (key, bounds) in zip(grid, result.variables.items(), strict=False):
        _plot_front(axes, result, key)
        for bound in bounds:
            axes.axhline(
                bound,
                color="0.4",
                linestyle="--",
                zorder=1,
                label="bounds" if bound is bounds[0] else None,
            )
        axes.set(xlabel=_DRAG, ylabel=_LABELS[key])
    for axes in grid[len(result.variables) :]:
        axes.remove()
    figure.legend(
        *grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure


def convergence_figure(result: ConceptResult) -> Figure:
    figure, volumes = _figure(result.name, 8, 6), np.array(result.hypervolumes)
    whole, rest = figure.subplots(2, sharex=True)
    generations = np.arange(1, len(volumes) + 1)
    whole.plot(generations, volumes, color=_BLUE, marker="." if len(volumes) < 60 else "")
    ending = "converged" if result.converged else "stopped at the limit on generations"
    whole.set(
        ylabel="Hypervolume",
        title=f"{result.hypervolume:.4f} after {result.evaluations} evaluations; {ending}",
    )
    short = 100 * (1 - volumes / result.hypervolume)
    rest.plot(generations, short, color=_BLUE)
    rest.set_yscale("symlog", linthresh=0.1)
    rest.yaxis.set_major_formatter("{x:g}")
    rest.set(xlabel="Generation", ylabel="Short of the last front, %")
    figure.align_ylabels()
    return figure
