"""The shear lag that a mesh shows beside a stiffener that runs along the hull.

At a support the plating is strained most at the stiffener's foot. A mesh with one element between
two stiffeners shows none of that, and a fine one shows it all. The mean strain of the plating tells
how much, so that the formula for shear lag adds only what is missing.
"""

from collections.abc import Sequence

import numpy as np

from hullproof.fem.arrays import Array
from hullproof.meshing.builder import Chain
from hullproof.meshing.mesh import Mesh
from hullproof.meshing.plating import ABSENT


def _lines_of(mesh: Mesh, chain: Chain) -> list[tuple[str, float]]:
    """Return each panel that a chain lies on, with its girth there."""
    group = mesh.layout[chain.group]
    if group.kind == "girder":
        return [(edge.panel.name, edge.girth) for edge in mesh.layout.section.edges_at(group.at)]
    return [(group.panel, chain.position)]


def _excess(mesh: Mesh, chain: Chain, breadth: float, strains: Array, foot: Array) -> Array:
    """Return (parts, cells) for one chain. Where an opening has taken all the plating it is 0."""
    total = np.zeros_like(foot)
    covered = np.zeros(foot.shape[1])
    for name, girth in _lines_of(mesh, chain):
        sheet = mesh.sheets[name]
        widths = np.diff(sheet.girth.clip(girth - breadth / 2, girth + breadth / 2))
        columns = np.flatnonzero(widths)
        quads = sheet.quads[sheet.row(chain.stations[0]) : sheet.row(chain.stations[-1]), columns]
        weights = widths[columns] * (quads != ABSENT)
        total += ((foot[..., None] - strains[:, quads]) * weights).sum(axis=-1)
        covered += weights.sum(axis=-1)
    return total / np.maximum(covered, 1.0)


def excess_at_the_foot(
    mesh: Mesh, chains: Sequence[Chain], breadths: Array, strains: Array, feet: Array
) -> Array:
    """Return (parts, cells) the strain at the chains' `feet`, less the mean in their plating.

    `strains` (parts, shells) are along the hull, and `breadths` has that of each chain's plating.
    """
    each = np.split(feet, np.cumsum([len(chain.elements) for chain in chains[:-1]]), axis=1)
    found = zip(chains, breadths, each, strict=True)
    return np.hstack([_excess(mesh, chain, width, strains, foot) for chain, width, foot in found])
