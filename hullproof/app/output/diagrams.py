"""The moment and shear diagrams of the frame model, as a picture."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullproof.app.results.files import atomic
from hullproof.app.results.verdicts import Verification
from hullproof.fem.arrays import Array

Diagram = Mapping[str, Any]


class _Quantity(NamedTuple):
    key: str
    title: str
    colour: str


_QUANTITIES = (
    _Quantity("moment_knm", "Bending moment, kN.m", "#0072B2"),
    _Quantity("shear_kn", "Shear force, kN", "#D55E00"),
)
_WIDTH = 13  # inches
_RING_HEIGHT = 5.5
_GIRDERS_HEIGHT = 3.5
# As shares of the ring's size: the height of the peak, and the room that a label takes.
_PEAK_HEIGHT = 0.09
_LABEL_ROOM = np.array([0.08, 0.04])
_WORTH_A_LABEL = 0.15  # of the peak
_LABEL_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


def _metres(diagram: Diagram) -> Array:
    return np.array(diagram["points_mm"]) / 1e3


def _draw_ring(axes: Axes, pieces: Sequence[Diagram], quantity: _Quantity) -> None:
    """Draw a positive value on the side of the flange. The highest peaks are labelled first."""
    key, title, colour = quantity
    size = np.ptp(np.concatenate([_metres(piece)[:, 1:] for piece in pieces]), axis=0).max()
    peak = max(np.abs(piece[key]).max() for piece in pieces)
    scale = _PEAK_HEIGHT * size / max(peak, 1e-9)
    labelled: list[Array] = []
    for piece in sorted(pieces, key=lambda piece: -np.abs(piece[key]).max()):
        line = _metres(piece)[:, 1:]
        values = np.array(piece[key])
        curve = line + scale * np.outer(values, piece["inward"][1:])
        axes.fill(*np.vstack([line, curve[::-1]]).T, facecolor=colour, edgecolor=colour, alpha=0.3)
        axes.plot(*line.T, color="black", linewidth=1.5)
        for index in (values.argmax(), values.argmin()):
            y, z = curve[index]
            has_room = all(
                (np.abs(curve[index] - at) > size * _LABEL_ROOM).any() for at in labelled
            )
            if has_room and abs(values[index]) > _WORTH_A_LABEL * peak:
                labelled.append(curve[index])
                label = f"{values[index]:.1f}"
                axes.text(y, z, label, ha="center", va="center", fontsize=9, bbox=_LABEL_BOX)
    axes.set(aspect="equal", xlabel="y, m", ylabel="z, m", title=title)


def _draw_girders(axes: Axes, girders: Sequence[Diagram], quantity: _Quantity) -> None:
    for girder in girders:
        # The space keeps a name that starts with an underscore in the legend.
        label = f" {girder['member']}: {girder['load_case']}".replace("$", r"\$")
        axes.plot(_metres(girder)[:, 0], girder[quantity.key], label=label)
    axes.set(xlabel="x, m", ylabel=quantity.title)


def draw_diagrams(result: Verification, path: Path) -> Path:
    """Write the picture as a PNG file, and return its path."""
    ring = [d for d in result.diagrams if d["points_mm"][0][0] == d["points_mm"][-1][0]]
    girders = [diagram for diagram in result.diagrams if diagram not in ring]
    heights = [_RING_HEIGHT, _GIRDERS_HEIGHT] if girders else [_RING_HEIGHT]
    figure = Figure(figsize=(_WIDTH, sum(heights)), layout="constrained")
    rows = figure.subplots(len(heights), len(_QUANTITIES), squeeze=False, height_ratios=heights)
    for column, quantity in enumerate(_QUANTITIES):
        _draw_ring(rows[0, column], ring, quantity)
        if girders:
            _draw_girders(rows[1, column], girders, quantity)
    if girders:
        rows[1, 0].legend(fontsize=8)
    x = ring[0]["points_mm"][0][0]
    heading = f"{result.case.name}: the ring at x = {x:.0f} mm, {ring[0]['load_case']}"
    signs = "A moment that stretches the flange is positive, and is drawn on its side"
    figure.suptitle(f"{heading}\n{signs}", parse_math=False)
    with atomic(path) as temporary:
        figure.savefig(temporary, format="png", dpi=110)
    return path
