"""The stresses in the plate fields beside each stiffener, with which its whole panel buckles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.plate_fields import field_at
from hullproof.cases.materials.makes import Table
from hullproof.fem.arrays import Array, Indices
from hullproof.meshing.builder import Chain

_ASIDE = 12.0  # mm: a field is beside a place if it comes this near, which merged nodes may not


@dataclass(frozen=True, eq=False)
class FieldMeans:
    """One panel's fields, bay by bay and in each bay along the girth.

    Attributes:
        bounds: (fields, 2, 2) from and to, in x and in girth.
        squeezes: (2, states, fields) the mean compression in each of those two directions, in which
            tension counts as none. That is how S35 allows for a stress that varies across a panel.
        shear: (states, fields) the size of the mean shear stress.
    """

    bounds: Array
    squeezes: Array
    shear: Array

    def round(self, x: Array, girth: Array) -> Indices:
        """Return (4, places) the fields on every side of each place. Some may be the same."""
        sides = product((-_ASIDE, _ASIDE), repeat=2)
        starts = self.bounds[..., 0]
        return np.array([field_at(starts, x + along, girth + across) for along, across in sides])


def stresses_beside(
    layout: Layout,
    means: Mapping[str, FieldMeans],
    chains: Sequence[Chain],
    gauges: Sequence[Array],
) -> Table:
    """Return (states, gauges) the greatest `across` and `panel_shear` in any field beside them.

    `gauges` has the places along each chain of one group. A bulkhead's stiffeners have none, and
    nor has a coaming.
    """
    group: Group = layout[chains[0].group]
    if not group.is_stiffener:
        return {}
    at = np.concatenate(gauges)
    positions = np.repeat([chain.position for chain in chains], [len(own) for own in gauges])
    lines = [(group.panel, positions)]
    if group.kind == "girder":
        edges = layout.section.edges_at(group.at)
        lines = [(edge.panel.name, np.full(len(at), edge.girth)) for edge in edges]
    is_frame = group.kind == "frames"
    squeezes = []
    shears = []
    for panel, position in lines:
        if own := means.get(plating_id(panel)):
            fields = own.round(position, at) if is_frame else own.round(at, position)
            squeezes.append(own.squeezes[0 if is_frame else 1][:, fields].max(axis=1))
            shears.append(own.shear[:, fields].max(axis=1))
    if not squeezes:  # an opening has taken all the plating
        return {}
    return {"across": np.max(squeezes, axis=0), "panel_shear": np.max(shears, axis=0)}
