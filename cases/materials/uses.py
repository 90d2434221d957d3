"""The ways in which a material is loaded. A rule set allows each a share of its strength."""

from typing import Literal, NamedTuple

from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.plies import Board
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket, Scantling

LAMINATE = "laminate"
TIMBER = "timber"
WRINKLING = "skins against wrinkling"


class MaterialUse(NamedTuple):
    """One material under one kind of stress. A metal's strength is its welded yield stress."""

    key: str  # in `ByMesh.strength_factors`
    kind: Literal[
        "laminate", "timber", "core-shear", "wrinkling", "plating", "stiffeners", "web-shear"
    ]
    metal: Metal | None = None
    core: Board | None = None


def use_key(material: str, use: Literal["plating", "stiffeners", "shear"]) -> str:
    """Return the key of a metal or a core, by its name, in this use."""
    return f"{material} in {use}"


def uses_of(scantling: Scantling | None) -> list[MaterialUse]:
    """Return each use that needs a limit. Hats and strips share those of their plating."""
    match scantling:
        case Layup():
            uses = [MaterialUse(LAMINATE, "laminate"), MaterialUse(TIMBER, "timber")]
            if core := scantling.core:
                uses.append(MaterialUse(use_key(core.stock, "shear"), "core-shear", core=core))
                uses.append(MaterialUse(WRINKLING, "wrinkling"))
            return uses
        case Plate(metal=metal):
            return [MaterialUse(use_key(metal.name, "plating"), "plating", metal)]
        case Profile(metal=metal):
            return [
                MaterialUse(use_key(metal.name, "stiffeners"), "stiffeners", metal),
                MaterialUse(use_key(metal.name, "shear"), "web-shear", metal),
            ]
        case Bracket():
            return uses_of(scantling.plate)
    return []
