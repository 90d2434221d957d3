"""The clauses for a scantling, looked up by its make. Both makes have the same methods."""

from collections.abc import Callable
from typing import Any

from hullproof.cases.materials.makes import Make
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.plies import Core
from hullproof.cases.materials.scantlings import Plating, Stiffening, metal_in
from hullproof.optim.rules.iso12215.hats import HatClauses
from hullproof.optim.rules.iso12215.inputs import IsoOptions
from hullproof.optim.rules.iso12215.laminate import LaminateClauses
from hullproof.optim.rules.iso12215.metal import PlateClauses, ProfileClauses
from hullproof.optim.rules.iso12215.pressures import Pressures

PlatingClauses = LaminateClauses | PlateClauses
StiffenerClauses = HatClauses | ProfileClauses

_FOR_PLATING: dict[Make, Callable[[Pressures, Plating], PlatingClauses]] = {
    "laminate": lambda pressures, _: LaminateClauses(pressures),
    "metal": PlateClauses.of,
}
_FOR_STIFFENERS: dict[Make, Callable[[Any, IsoOptions], StiffenerClauses]] = {
    "laminate": HatClauses,
    "metal": ProfileClauses,
}


def plating_clauses(plating: Plating, pressures: Pressures) -> PlatingClauses:
    """Return the clauses for any plating of the same make and metal as this."""
    return _FOR_PLATING[plating.make](pressures, plating)


def material_clauses(material: Core | Metal, options: IsoOptions) -> StiffenerClauses:
    """Return the clauses for hats over this core, or for profiles of this metal."""
    return _FOR_STIFFENERS[material.make](material, options)


def stiffener_clauses(stiffener: Stiffening, options: IsoOptions) -> StiffenerClauses:
    """Return the clauses for any stiffener of the same core or metal as this."""
    return material_clauses(metal_in(stiffener) or stiffener.core, options)
