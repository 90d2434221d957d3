"""Plates and profiles in drawings and tables. `base.MakeOutput` says what each function returns."""

from hullproof.app.output.makes.base import (
    M2_PER_MM2,
    MM_PER_M,
    BondingFlanges,
    Cell,
    LaidPart,
    Purchase,
    SectionPart,
)
from hullproof.app.results import outlines
from hullproof.cases.materials.metals import Plate, PlateStrip
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.scantlings import Bracket, Plating, Scantling, Stiffening, metal_in
from hullproof.cases.materials.stock_prices import is_welded
from hullproof.cases.rates import CostTable

READING_NOTES: tuple[str, ...] = (
    "A tee is given as its clear web and its flange, and a rolled section by its overall sizes.",
    "Of two stiffeners that cross, the shallower is continuous. Slots and welds are not drawn.",
)


def depth(stiffener: Stiffening) -> float:
    return stiffener.height


def face_thickness(stiffener: Stiffening) -> float:
    assert isinstance(stiffener, Profile)
    return stiffener.flange


def base_reach(stiffener: Stiffening) -> float:
    return 0.0


def section_notes(stiffener: Stiffening) -> list[str]:
    return [str(stiffener)]


def material_notes(scantling: Scantling) -> list[str]:
    metal = metal_in(scantling)
    assert metal is not None
    strengths = f"yield {metal.yield_stress:g} MPa, tensile {metal.ultimate:g} MPa"
    return [f"{metal.name}: {strengths}, as welded"]


def section_parts(stiffener: Stiffening) -> list[SectionPart]:
    assert isinstance(stiffener, Profile)
    return [SectionPart(outlines.of_profile(stiffener), "stiffeners")]


def bonding_flanges(stiffener: Stiffening) -> BondingFlanges | None:
    return None


def skin_thicknesses(plating: Plating) -> tuple[float, float] | None:
    return None


def plating_note(plating: Plating) -> str:
    return str(plating)


def scantling_cells(scantling: Scantling) -> dict[str, Cell]:
    """Return the metal, and a plate's thickness or a profile's name."""
    size: Cell
    if isinstance(scantling, Plate):
        size = scantling.thickness
    elif isinstance(scantling, PlateStrip | Bracket):
        size = scantling.plate.thickness
    else:
        size = str(scantling)
    return {"scantling": size, "material": _metal_name(scantling)}


def material_cells(scantling: Scantling) -> list[dict[str, str]]:
    """Return those of its one metal."""
    metal = metal_in(scantling)
    assert metal is not None
    cells = {
        "Metal": metal.name,
        "Family": metal.family,
        "kg/m³": f"{metal.density * 1e9:.0f}",
        "E": f"{metal.modulus:.0f}",
        "Poisson's ratio": f"{metal.poisson:g}",
        "Yield stress, as welded": f"{metal.yield_stress:g}",
        "Ultimate strength, as welded": f"{metal.ultimate:g}",
    }
    return [cells]


def laid_parts(scantling: Scantling) -> list[LaidPart]:
    return []


def purchases(
    scantling: Scantling, quantity: float, hole_height: float = 0.0, rates: CostTable | None = None
) -> list[Purchase]:
    """Return plate by its area and profiles by their length. A welded section is plate."""
    if isinstance(scantling, Plate):
        return [_plate(scantling, quantity)]
    if isinstance(scantling, Bracket):
        return purchases(scantling.plate, quantity * scantling.area)
    assert isinstance(scantling, Profile)
    metal = scantling.metal
    if is_welded(scantling, rates):
        web = _plate(Plate(scantling.web, metal), quantity * (scantling.web_height - hole_height))
        return [web, _plate(Plate(scantling.flange, metal), quantity * scantling.flange_width)]
    mass = quantity * (scantling.area - hole_height * scantling.web) * metal.density
    return [Purchase(str(scantling), metal.name, "m", quantity / MM_PER_M, mass)]


def piece_purchases(member: Scantling, thickness: float, area: float) -> list[Purchase]:
    metal = metal_in(member)
    assert metal is not None
    return [_plate(Plate(thickness, metal), area)]


def _plate(plate: Plate, area: float) -> Purchase:
    mass = area * plate.unit_mass
    return Purchase(f"plate {plate}", plate.metal.name, "m2", area * M2_PER_MM2, mass)


def _metal_name(scantling: Scantling) -> str:
    metal = metal_in(scantling)
    assert metal is not None
    return metal.name
