"""The patches that press on a panel in every state, as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hullproof.app.analysis.pressures import patches_on
from hullproof.app.analysis.states import States
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.panel import Panel
from hullproof.fem.arrays import Array, Indices, Mask


class PanelPatches(NamedTuple):
    """(patches,) each one's state and pressure, and (patches, 2, 2) from and to in x and girth."""

    state: Indices
    pressure: Array
    bounds: Array

    @classmethod
    def on(cls, states: States, panel: Panel, *, mirrored: bool = False) -> "PanelPatches":
        """Return those on a panel or on its mirror image. In the centre plane it has both faces."""
        rows = []
        for state in range(len(states)):
            side = -states.side(state) if mirrored else states.side(state)
            for face in (1, -1) if panel.on_centreline else (1,):
                patches = patches_on(states.load(state), panel, face * side)
                rows += [(state, face * each.pressure, *each.x, *each.girth) for each in patches]
        table = np.reshape(rows, (-1, 6))
        return cls(table[:, 0].astype(np.intp), table[:, 1], table[:, 2:].reshape(-1, 2, 2))

    @classmethod
    def joined(cls, tables: Sequence["PanelPatches"]) -> "PanelPatches":
        return cls(*map(np.concatenate, zip(*tables, strict=True)))

    @property
    def sizes(self) -> Array:
        """(patches, 2) along x and along the girth."""
        return self.bounds[..., 1] - self.bounds[..., 0]

    @property
    def forces(self) -> Array:
        """(patches,) the size of each one's force."""
        return np.abs(self.pressure) * self.sizes.prod(axis=1)

    def where(self, kept: Mask) -> "PanelPatches":
        return PanelPatches(self.state[kept], self.pressure[kept], self.bounds[kept])

    def within(self, bounds: Array) -> "PanelPatches":
        """Return the parts of them that lie within these bounds (2, 2)."""
        clipped = self._replace(bounds=np.clip(self.bounds, bounds[:, :1], bounds[:, 1:]))
        return clipped.where(clipped.forces > 0)

    def with_true_forces(self, layout: Layout, panel: Panel) -> "PanelPatches":
        """Return them with the pressures that give their true forces on a hull's reference line."""
        if not layout.compartment.hull_x:
            return self
        low, high = self.bounds[:, 1].T
        widths = panel.between(self.bounds[:, 0].mean(axis=1) / layout.length, low, high)
        shares = np.divide(widths, high - low, out=np.ones(len(low)), where=high > low)
        return self._replace(pressure=self.pressure * shares)

    def summed(self, values: Array) -> tuple[Indices, Array]:
        """Return the states that have patches, and the sum in each of values (patches, ...)."""
        states, row = np.unique(self.state, return_inverse=True)
        adding = sparse.csr_array((np.ones(len(row)), (row, np.arange(len(row)))))
        sums = adding @ values.reshape(len(row), -1)
        return states, sums.reshape(len(states), *values.shape[1:])
