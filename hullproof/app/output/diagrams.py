"""The moment and shear diagrams of the frame model, as a picture."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullproof.app.results.files import atomic
from hullproof.app.results.verdicts import Verification

Diagram = Mapping[str, Any]

_QUANTITIES = (
    ("moment_knm", "Bending moment, kN.m", "#0072B2"),
    ("shear_kn", "Shear force, kN", "#D55E00"),
)


def _ring(axes: Axes, pieces: Sequence[Diagram], key: str, colour: str) -> None:
    """A positive value is drawn on the side of the flange."""
    places = [np.array(piece["points_mm"])[:, 1:] / 1e3 for piece in pieces]
    peak, size = (
        max(np.abs(piece[key]).max() for piece in pieces),
        np.ptp(np.concatenate(places), axis=0).max(),
    )
    labelled: list[np.ndarray] = []
    for piece, line in sorted(
        zip(pieces, places, strict=True), key=lambda pair: -np.abs(pair[0][key]).max()
    ):
        values = np.array(piece[key])
        curve = line + np.outer(values, piece["inward"][1:]) * 0.09 * size / max(peak, 1e-9)
        axes.fill(*np.vstack([line, curve[::-1]]).T, facecolor=colour, edgecolor=colour, alpha=0.3)
        axes.plot(*line.T, color="black", linewidth=1.5)
        for index in (values.argmax(), values.argmin()):
            apart = all(
                (np.abs(curve[index] - other) > size * np.array([0.08, 0.04])).any()
                for other in labelled
            )
            if abs(values[index]) > 0.15 * peak and apart:
                labelled.append(curve[index])
                box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}
                axes.text(
                    curve[index, 0],
                    curve[index, 1],
                    f"{values[index]:.1f}",
                    ha="center",
                    va="center",
                    fontsize=9,
                    bbox=box,
                )
    axes.set(aspect="equal", xlabel="y, m", ylabel="z, m")


def draw_diagrams(result: Verification, path: Path) -> Path:
    ring = [d for d in result.diagrams if d["points_mm"][0][0] == d["points_mm"][-1][0]]
    girders = [diagram for diagram in result.diagrams if diagram not in ring]
    figure = Figure(figsize=(13, 5.5 + 3.5 * bool(girders)), layout="constrained")
    rows = figure.subplots(
        1 + bool(girders), 2, squeeze=False, height_ratios=[5.5, 3.5][: 1 + bool(girders)]
    )
    for column, (key, title, colour) in enumerate(_QUANTITIES):
        _ring(rows[0, column], ring, key, colour)
        rows[0, column].set_title(title)
        for girder in girders:
            label = f"{girder['member']}: {girder['load_case']}".replace("$", r"\$")
            rows[1, column].plot(
                np.array(girder["points_mm"])[:, 0] / 1e3, girder[key], label=" " + label
            )
            rows[1, column].set(xlabel="x, m", ylabel=title)
    if girders:
        rows[1, 0].legend(fontsize=8)
    heading = f"{result.case.name}: the ring at x = {ring[0]['points_mm'][0][0]:.0f} mm, {ring[0]['load_case']}"
    figure.suptitle(
        f"{heading}\nA moment that stretches the flange is positive, and is drawn on its side",
        parse_math=False,
    )
    with atomic(path) as temporary:
        figure.savefig(temporary, format="png", dpi=110)
    return path
