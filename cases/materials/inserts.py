"""Plating as local reinforcement makes it.

An *insert* is a thicker plate that is let into metal, or a patch of extra plies on a laminate. On a
sandwich each skin gets those plies. In a *solid zone* the core of a sandwich gives way to laminate
of the same depth. Where inserts overlap, patches of plies add up, and of plates the thickest lies.
"""

from collections.abc import Sequence
from itertools import cycle

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.plies import Layer
from hullproof.cases.materials.scantlings import Plating, plies_in


def filling_of(plating: Plating) -> Layup | None:
    """Return what takes the place of any core: the outer skin's plies, repeated to its depth."""
    if not isinstance(plating, Layup) or plating.core is None:
        return None
    plies: list[Layer] = []
    left = plating.core.thickness
    for ply in cycle(plating.skins[0].plies):
        if plies and left < ply.thickness / 2:
            break
        plies.append(ply)
        left -= ply.thickness
    return Layup(tuple(plies))


def with_inserts(plating: Plating, inserts: Sequence[Plating], *, solid: bool = False) -> Plating:
    """Return all the plies, or the whole thickness, where these inserts lie."""
    if isinstance(plating, Plate):
        return max([plating, *inserts], key=lambda plate: plate.thickness)
    plies = tuple(ply for insert in inserts for ply in plies_in(insert))
    if plating.core is None:
        return Layup(plating.plies + plies)
    outer, inner = plating.skins
    middle = plies_in(filling_of(plating)) if solid else (plating.core,)
    return Layup((*outer.plies, *plies, *middle, *inner.plies, *plies))
