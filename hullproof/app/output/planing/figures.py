"""What the planing plots share: their colours, their style and their title."""

from collections.abc import Callable, Sequence
from pathlib import Path
from textwrap import fill
from typing import TypeVar

import numpy as np
from matplotlib import style
from matplotlib.figure import Figure

from hullproof.app.results.planing.boat import Running
from hullproof.fem.arrays import Array

Result = TypeVar("Result")

# Okabe and Ito's colours, which part for the colour-blind.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
YELLOW = "#F0E442"

_STYLE = {
    "text.parse_math": False,  # names are the user's text, never formulas
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "0.88",
    "legend.framealpha": 0.9,
}
_DPI = 110
_CROWDED = 60  # points of a curve, from which their dots would run together


def save(draw: Callable[[Result], Figure], result: Result, target: Path) -> None:
    """Draw a result and save the picture, whatever the user's own matplotlib settings are."""
    with style.context(["default", _STYLE]):
        draw(result).savefig(target, dpi=_DPI)


def titled_figure(name: str, width: float, height: float) -> Figure:
    """Return an empty figure of this size in inches, under the case's name."""
    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(fill(name, 70, max_lines=2), fontweight="bold", parse_math=False)
    return figure


def column(runs: Sequence[Running], key: str) -> Array:
    """Return one attribute of each run, with NaN for None."""
    return np.array([getattr(run, key) for run in runs], dtype=float)


def point_marker(points: int) -> str:
    """Return the marker for a curve through this many points: a dot, unless they are crowded."""
    return "." if points < _CROWDED else ""
