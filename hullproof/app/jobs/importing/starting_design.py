"""Give the panels that have no scantlings some from which a search can start."""

from typing import Any

from hullproof.cases.importing.section_tables import AFT, panel_lines

Data = dict[str, Any]

_METAL = "steel-a"
_HAT_CORE = "foam"
_HAT_CORE_DENSITY = 35  # kg/m³
_LAYUP = "[CSM450 (WR800 CSM300)*2]s"

# Sizes in mm, for a small craft and for a ship.
_CRAFT_PLATE = 5
_SHIP_PLATE = 8
_CRAFT_FRAME_SPACING = 500
_SHIP_FRAME_SPACING = 1500
_SHIP_LONGITUDINAL_SPACING = 550

_LONGEST_MODULE = 1e5  # mm: a longer one is a mistake, which is left for the checks to name
_USUAL_BAYS = 4  # in a module whose length is still to give


def start_design(data: Data, small_craft: bool, *, with_members: bool) -> list[str]:
    """Give each bare panel of the case's raw tables plating, and return the names of those panels.

    Args:
        with_members: they get stiffeners too, and a small craft that was all bare gets a keel.
    """
    panels = data.get("panels", {})
    bare = [name for name, panel in panels.items() if "plating" not in panel]
    if not bare:
        return []
    module = data.setdefault("module", {})
    metal = _is_metal(data, small_craft)
    if metal:
        module.setdefault("material", _METAL)
    elif with_members:
        core = {"kind": "former", "density_kg_m3": _HAT_CORE_DENSITY}
        data.setdefault("materials", {}).setdefault(_HAT_CORE, core)

    thickness = _CRAFT_PLATE if small_craft else _SHIP_PLATE
    for name in bare:
        panels[name]["plating"] = thickness if metal else _LAYUP
    if with_members and small_craft:
        _stiffen_small_craft(data, bare, metal)
    elif with_members:
        _stiffen_ship(data, bare)
    return bare


def _is_metal(data: Data, small_craft: bool) -> bool:
    """Return whether the design is of metal. The first panel that has plating tells, if any has."""
    for panel in data["panels"].values():
        if "plating" in panel:
            return not isinstance(panel["plating"], str)
    return not small_craft or "material" in data["module"]


def _frame_count(data: Data, spacing: float) -> int:
    length = data["module"].get("length_mm")
    is_known = isinstance(length, int | float) and 0 < length < _LONGEST_MODULE
    bays = round(length / spacing) if is_known else _USUAL_BAYS
    return max(1, bays - 1)


def _stiffen_small_craft(data: Data, bare: list[str], metal: bool) -> None:
    """Give the bare panels frames, and the boat a keel if nothing of it was designed."""
    panels = data["panels"]
    for name in bare:
        panels[name]["frames"] = {
            "count": _frame_count(data, _CRAFT_FRAME_SPACING),
            "profile": "tee 80x5+40x6" if metal else _hat(height=100, width=60, plies="CSM450*4"),
        }
    if len(bare) == len(panels) and not data.get("girders"):
        keel_point = next(iter(panels.values()))["points"][0]
        profile = "tee 150x6+60x8" if metal else _hat(height=200, width=100, plies="CSM450*8")
        data["girders"] = {"keel": {"role": "keel", "at": keel_point, "profile": profile}}


def _stiffen_ship(data: Data, bare: list[str]) -> None:
    """Give the bare panels frames and longitudinals."""
    lines = panel_lines(data, AFT)
    frame_count = _frame_count(data, _SHIP_FRAME_SPACING)
    for name in bare:
        longitudinal_count = max(0, round(lines[name].length / _SHIP_LONGITUDINAL_SPACING) - 1)
        panel = data["panels"][name]
        panel["frames"] = {"count": frame_count, "profile": "tee 250x8+100x10"}
        panel["longitudinals"] = {"count": longitudinal_count, "profile": "flat 100x10"}


def _hat(height: int, width: int, plies: str) -> Data:
    return {
        "shape": "hat",
        "height_mm": height,
        "width_mm": width,
        "core": _HAT_CORE,
        "plies": plies,
    }
