"""The pressure of the weights that lie `on` a panel of a whole hull. Units here: N, mm and MPa."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hullproof.cases.errors import CaseError
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.loads import Patch
from hullproof.cases.strength.balance import GRAVITY
from hullproof.cases.strength.weights import Weight, distribute
from hullproof.fem.arrays import Array

_STEPS = 4  # of even pressure, that stand for one which varies
_LEVEL_ENOUGH = 0.5  # the cosine of the steepest slope on which a weight can lie


def _densities(weights: Sequence[Weight], places: Array) -> Array:
    """Return the mean kg/m between places in m. No weight may have a corner between two."""
    nodes = np.unique(np.concatenate([places, *(weight.x for weight in weights)]))
    density, _ = distribute(weights, nodes)
    middles = (places[1:] + places[:-1]) / 2
    return density[np.searchsorted(nodes, middles) - 1].mean(axis=1)


def _on_one_panel(part: Layout, panel: Panel, weights: Sequence[Weight]) -> Iterator[Patch]:
    """Yield patches across a panel's whole width, which together weigh what lies on it here."""
    start, end = part.compartment.x
    corners = (1e3 * x for weight in weights for x in weight.x.tolist())
    inside = {round(x) for x in corners if start + SMALLEST < x < end - SMALLEST}
    for aft, forward in pairwise([start, *sorted(inside), end]):
        lines = np.linspace(aft, forward, _STEPS + 1)
        densities = _densities(weights, lines / 1e3)
        if not densities.any():
            continue
        lines -= start
        runs = (lines[1:] + lines[:-1]) / 2 / part.length
        edges = panel.place(runs[:, None], np.array([0.0, panel.width]))[..., 0]
        inboard = edges[:, 0] - edges[:, 1]  # a pressure acts downward on a panel that runs inboard
        if (np.abs(inboard) <= _LEVEL_ENOUGH * panel.between(runs, 0, panel.width)).any():
            raise CaseError(
                f"{weights[0].key}.on: '{panel.name}' is too steep to carry a weight, "
                f"between x = {aft:g} and {forward:g} mm"
            )
        pressures = GRAVITY * densities / 1e3 / (panel.copies * inboard)
        if np.allclose(pressures, pressures[0], atol=0):
            lines = lines[[0, -1]]
        for x, pressure in zip(pairwise(lines.tolist()), pressures.tolist(), strict=False):
            yield Patch(panel.name, x, (0.0, panel.width), pressure)


def stowed_patches(part: Layout, weights: Sequence[Weight]) -> tuple[Patch, ...]:
    """Return what those of the weights that lie on a panel press on one compartment, at rest."""
    patches: list[Patch] = []
    for panel in part.section.panels:
        if own := [weight for weight in weights if weight.on == panel.name]:
            patches += _on_one_panel(part, panel, own)
    return tuple(patches)
