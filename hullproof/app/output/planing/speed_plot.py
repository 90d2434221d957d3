"""The plot of a boat over a range of speeds: drag, power, trim, impacts and porpoising."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from hullproof.app.output.planing.figures import (
    BLUE,
    ORANGE,
    YELLOW,
    column,
    point_marker,
    titled_figure,
)
from hullproof.app.results.planing.boat import PlaningResult, Running
from hullproof.cases.planing.boats import KNOT
from hullproof.fem.arrays import Array, Mask


class _Curve(NamedTuple):
    key: str  # an attribute of `Running`
    label: str
    needs_waves: bool = False


class _Panel(NamedTuple):
    label: str
    curves: list[_Curve]
    scale: float = 1  # from the curves' unit to the label's


class _Band(NamedTuple):
    """The speeds that are shaded for one reason."""

    label: str
    speeds: Mask
    style: dict[str, Any]


# In reading order, two to a row.
_PANELS = (
    _Panel(
        "Drag, kN",
        [_Curve("calm_drag_n", "calm water"), _Curve("total_drag_n", "in waves", needs_waves=True)],
        scale=1e-3,
    ),
    _Panel(
        "Effective power, kW",
        [
            _Curve("calm_power_kw", "calm water"),
            _Curve("total_power_kw", "in waves", needs_waves=True),
        ],
    ),
    _Panel(
        "Trim, deg",
        [
            _Curve("trim_deg", "running trim"),
            _Curve("critical_trim_deg", "porpoising limit (chart)"),
        ],
    ),
    _Panel(
        "Average impact peak, g",
        [
            _Curve("cg_acceleration_g", "centre of gravity", needs_waves=True),
            _Curve("bow_acceleration_g", "bow", needs_waves=True),
        ],
    ),
    _Panel(
        "Porpoising margin on trim, deg", [_Curve("porpoising_margin_deg", "chart: stable above 0")]
    ),
    _Panel(
        "Largest eigenvalue, 1/s",
        [_Curve("largest_eigenvalue_1_s", "heave and pitch: stable below 0")],
    ),
)
# Of a panel's first curve, and of its second.
_LINE_STYLES: tuple[dict[str, Any], ...] = (
    {"color": BLUE, "linestyle": "-"},
    {"color": ORANGE, "linestyle": "--"},
)
_CASE_SPEED_STYLE: dict[str, Any] = {"color": "black", "linestyle": ":"}


def speeds_figure(result: PlaningResult) -> Figure:
    """Return the six panels over a result's further speeds, shaded where to distrust them."""
    runs = result.speeds
    knots = column(runs, "speed_kn")
    bands = _bands(runs)
    shows_case_speed = knots[0] <= result.speed_kn <= knots[-1]
    figure = titled_figure(result.name, 11, 10)
    grid = figure.subplots(3, 2, sharex=True)
    for axes, panel in zip(grid.flat, _PANELS, strict=True):
        _draw_curves(axes, panel, runs, knots)
        _shade(axes, bands, knots)
        if shows_case_speed:
            axes.axvline(result.speed_kn, **_CASE_SPEED_STYLE)
        axes.set_ylabel(panel.label)
        axes.margins(x=0)

    top_row, middle_row, porpoising_row = grid
    for axes in (*top_row, *middle_row):
        axes.set_ylim(bottom=0)
    for axes in porpoising_row:
        axes.axhline(0, color="black", linewidth=0.8)
        axes.set_xlabel("Speed, kn")
    for axes in top_row:
        in_m_s = axes.secondary_xaxis("top", functions=(lambda kn: kn * KNOT, lambda v: v / KNOT))
        in_m_s.set_xlabel("Speed, m/s")

    handles: list[Artist] = [Patch(label=band.label, **band.style) for band in bands]
    if shows_case_speed:
        handles.append(Line2D([], [], label="the case's speed", **_CASE_SPEED_STYLE))
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=4, frameon=False)
    figure.align_ylabels()
    return figure


def _draw_curves(axes: Axes, panel: _Panel, runs: Sequence[Running], knots: Array) -> None:
    """Draw those of a panel's curves that have figures, or else say why it is empty."""
    in_waves = any(run.cg_acceleration_g for run in runs)
    for curve, line_style in zip(panel.curves, _LINE_STYLES, strict=False):
        values = panel.scale * column(runs, curve.key)
        if np.isfinite(values).any() and (in_waves or not curve.needs_waves):
            marker = point_marker(len(runs))
            axes.plot(knots, values, label=curve.label, marker=marker, **line_style)
    if axes.lines:
        axes.legend(fontsize="small")
        return
    only_for_waves = all(curve.needs_waves for curve in panel.curves)
    ever_planes = any(run.planes for run in runs)
    reason = "calm water" if only_for_waves and ever_planes else "none at these speeds"
    axes.text(0.5, 0.5, reason, ha="center", backgroundcolor="white", transform=axes.transAxes)
    axes.set_yticks([])


def _bands(runs: Sequence[Running]) -> list[_Band]:
    """Return a band for each reason to shade that holds at some speed."""
    planes = np.array([run.planes for run in runs])
    valid = np.array([run.valid for run in runs])
    porpoises = np.array([run.stable is False for run in runs])
    bands = [
        _Band("does not plane", ~planes, {"facecolor": "0.75"}),
        _Band("outside a formula's range", planes & ~valid, {"facecolor": YELLOW, "alpha": 0.25}),
        _Band("porpoises", porpoises, {"facecolor": "none", "hatch": "//", "edgecolor": "#E9A07A"}),
    ]
    return [band for band in bands if band.speeds.any()]


def _shade(axes: Axes, bands: Sequence[_Band], knots: Array) -> None:
    """Shade each unbroken stretch of each band, up to midway to the speeds on either side."""
    edges = np.concatenate([knots[:1], (knots[1:] + knots[:-1]) / 2, knots[-1:]])
    for band in bands:
        changes = np.flatnonzero(np.diff(band.speeds, prepend=False, append=False))
        for start, end in edges[changes].reshape(-1, 2):
            axes.axvspan(start, end, linewidth=0, zorder=0, **band.style)
