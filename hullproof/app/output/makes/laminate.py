"""Lay-ups and hats in drawings and tables. `base.MakeOutput` says what each function returns."""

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
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.plies import Board, Core, Fabric, Layer
from hullproof.cases.materials.scantlings import (
    Bracket,
    Hat,
    Plating,
    Scantling,
    Stiffening,
    Strip,
    plies_in,
    tabulate,
)
from hullproof.cases.rates import CostTable

READING_NOTES: tuple[str, ...] = (
    "Plies are in the order of laying, from the mould.",
    "(A B)*2 is A B A B, and [A B]s is A B B A.",
    "A hat is given by the height and the width of its core.",
)

_KG_MM2_PER_G_M2 = 1e-9
_KG_M3_PER_KG_MM3 = 1e9


def _crown_thickness(hat: Hat) -> float:
    return hat.crown.thickness if hat.crown else 0.0


def _tabled(hat: Hat, column: str) -> float:
    return float(tabulate(hat)[column][0])


def depth(stiffener: Stiffening) -> float:
    assert isinstance(stiffener, Hat)
    return stiffener.height + _crown_thickness(stiffener) + stiffener.layup.thickness


def face_thickness(stiffener: Stiffening) -> float:
    return 0.0


def base_reach(stiffener: Stiffening) -> float:
    assert isinstance(stiffener, Hat)
    return stiffener.width / 2 + stiffener.layup.thickness


def section_notes(stiffener: Stiffening) -> list[str]:
    assert isinstance(stiffener, Hat)
    wall = stiffener.layup.thickness
    return [
        f"{stiffener.core.name or 'hollow'} {stiffener.height:g} x {stiffener.width:g}",
        f"webs {wall:.1f}, crown {wall + _crown_thickness(stiffener):.1f}",
        f"flanges {_tabled(stiffener, 'flange'):g} wide",
    ]


def material_notes(scantling: Scantling) -> list[str]:
    notes = []
    for ply in plies_in(scantling):
        if isinstance(ply, Fabric):
            fibre = f"{100 * ply.glass_fraction:.0f} % fibre by mass"
            notes.append(f"{ply.stock}: {ply.weight_g_m2:g} g/m², {fibre}, {ply.thickness:.2f} mm")
        else:
            notes.append(f"{ply.stock}: {ply.form}, {ply.density * _KG_M3_PER_KG_MM3:.0f} kg/m³")
    if isinstance(scantling, Hat) and scantling.core.name:
        core = scantling.core
        use = "structural core" if core.structural else "former"
        notes.append(f"{core.name}: {use} of hats, {core.density * _KG_M3_PER_KG_MM3:.0f} kg/m³")
    return notes


def section_parts(stiffener: Stiffening) -> list[SectionPart]:
    """Return a hat from outside, and over that its core or its hollow."""
    assert isinstance(stiffener, Hat)
    wall = stiffener.layup.thickness
    top = stiffener.height + wall + _crown_thickness(stiffener)
    outside = outlines.flat(height=top, thickness=stiffener.width + 2 * wall)
    inside = outlines.flat(height=stiffener.height, thickness=stiffener.width)
    return [
        SectionPart(outside, "stiffeners"),
        SectionPart(inside, "cores" if stiffener.core.name else "holes"),
    ]


def bonding_flanges(stiffener: Stiffening) -> BondingFlanges | None:
    assert isinstance(stiffener, Hat)
    wall = stiffener.layup.thickness
    return BondingFlanges(stiffener.width / 2 + wall + _tabled(stiffener, "flange"), wall)


def skin_thicknesses(plating: Plating) -> tuple[float, float] | None:
    assert isinstance(plating, Layup)
    if plating.core is None:
        return None
    outer, inner = plating.skins
    return outer.thickness, inner.thickness


def plating_note(plating: Plating) -> str:
    return f"{plating.thickness:.1f} mm: {plating}"


def scantling_cells(scantling: Scantling) -> dict[str, Cell]:
    """Return the plies and their thickness, and the sizes of a hat."""
    layup = laid_parts(scantling)[0].layup
    cells: dict[str, Cell] = {"scantling": str(layup), "laminate_mm": round(layup.thickness, 2)}
    if isinstance(scantling, Hat):
        cells["shape"] = "hat"
        cells["height_mm"] = scantling.height
        cells["width_mm"] = scantling.width
        cells["core"] = scantling.core.name
        cells["crown"] = str(scantling.crown or "")
    return cells


def material_cells(scantling: Scantling) -> list[dict[str, str]]:
    """Return those of each ply, and of the core of a hat."""
    plies = (ply for part in laid_parts(scantling) for ply in part.layup.plies)
    rows = [_fabric_cells(ply) if isinstance(ply, Fabric) else _board_cells(ply) for ply in plies]
    if isinstance(scantling, Hat) and scantling.core.name:
        core = scantling.core
        strengths = (core.bending_strength, core.shear_strength) if core.structural else (0, 0)
        rows.append(_solid_cells(core.name, "core of a hat", core, *strengths))
    return rows


def _fabric_cells(ply: Fabric) -> dict[str, str]:
    """Return a fabric's properties in its own axes."""
    material = ply.material
    strengths = ply.strengths
    stresses = {
        "E1": material.modulus_1,
        "E2": material.modulus_2,
        "G12": material.shear_modulus_12,
        "σt1": strengths.tension_1,
        "σc1": strengths.compression_1,
        "σt2": strengths.tension_2,
        "σc2": strengths.compression_2,
        "τ12": strengths.shear,
        "τ between plies": strengths.interlaminar_shear,
    }
    return {
        "Fabric": ply.name,
        "Form": f"{ply.fibre} {ply.form}",
        "Fibre by mass": f"{ply.glass_fraction:.2f}",
        "mm": f"{ply.thickness:.2f}",
        **{name: _stress_cell(value) for name, value in stresses.items()},
        "Source": "tested" if ply.tested else "ISO 12215-5",
    }


def _board_cells(board: Board) -> dict[str, str]:
    bending = board.bending_strength if board.form == "plywood" else 0.0
    return _solid_cells(board.stock, board.form, board, bending, board.shear_strength)


def _solid_cells(
    name: str, use: str, material: Board | Core, bending: float, shear: float
) -> dict[str, str]:
    return {
        "Core or wood": name,
        "Use": use,
        "kg/m³": f"{material.density * 1e9:.0f}",
        "E": _stress_cell(material.modulus),
        "G": _stress_cell(material.shear_modulus),
        "Bending strength": _stress_cell(bending),
        "Shear strength": _stress_cell(shear),
    }


def _stress_cell(value: float) -> str:
    """Return three figures or a whole number, and a dash for a property that does not count."""
    if not value:
        return "–"
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def laid_parts(scantling: Scantling) -> list[LaidPart]:
    """Return the one lay-up of most scantlings, and after a hat's any that is on its crown."""
    if isinstance(scantling, Layup):
        return [LaidPart(scantling, cut_width=None, unit_area=1)]
    if isinstance(scantling, Strip):
        return [LaidPart(scantling.layup, cut_width=scantling.width, unit_area=scantling.width)]
    if isinstance(scantling, Bracket):
        assert isinstance(scantling.plate, Layup)
        return [LaidPart(scantling.plate, cut_width=None, unit_area=scantling.area)]
    assert isinstance(scantling, Hat)
    girth = _tabled(scantling, "girth")
    parts = [LaidPart(scantling.layup, cut_width=girth, unit_area=girth)]
    if scantling.crown:
        top = scantling.width + 2 * scantling.layup.thickness
        parts.append(LaidPart(scantling.crown, cut_width=top, unit_area=top, on_crown=True))
    return parts


def purchases(
    scantling: Scantling, quantity: float, hole_height: float = 0.0, rates: CostTable | None = None
) -> list[Purchase]:
    """Return each ply dry and its resin, and the core of a hat."""
    lines = []
    for part in laid_parts(scantling):
        for ply in part.layup.plies:
            lines += _ply_purchases(ply, area=quantity * part.unit_area)
    if isinstance(scantling, Hat) and scantling.core.name:
        item = f"hat core {scantling.height:g} x {scantling.width:g} mm"
        core_mass = quantity * _tabled(scantling, "core_mass")
        lines.append(Purchase(item, scantling.core.name, "m", quantity / MM_PER_M, core_mass))
    return lines


def piece_purchases(member: Scantling, thickness: float, area: float) -> list[Purchase]:
    """Return as much of the member's own lay-up as has their volume."""
    layup = laid_parts(member)[0].layup
    return purchases(layup, area * thickness / layup.thickness)


def _ply_purchases(ply: Layer, area: float) -> list[Purchase]:
    """Return a fabric by the roll, however it is turned, or a board by its thickness; and resin."""
    if isinstance(ply, Fabric):
        dry = ply.weight_g_m2 * _KG_MM2_PER_G_M2
        stock = Purchase("fabric", ply.stock, "m2", area * M2_PER_MM2, area * dry)
    else:
        dry = ply.mass_per_area - ply.resin
        stock = Purchase(ply.form, ply.name, "m2", area * M2_PER_MM2, area * dry)
    resin = area * (ply.mass_per_area - dry)
    return [stock, Purchase("resin", "", "kg", resin, resin)]


def fibre_share(ply: Layer) -> float | None:
    """Return the share of a fabric's mass that is fibre, or None for a board."""
    return ply.glass_fraction if isinstance(ply, Fabric) else None
