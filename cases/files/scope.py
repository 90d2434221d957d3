"""Keys that only the rule set for small craft acts on. Under any other they are refused, never ignored."""

from pydantic import BaseModel

from hullproof.cases.errors import CaseError
from hullproof.cases.files.schema import CaseFile

SMALL_CRAFT = "iso-12215"  # how the codes of those rule sets begin


def is_small_craft(file: CaseFile) -> bool:
    return str(file.rules.get("code", SMALL_CRAFT)).startswith(SMALL_CRAFT)


def refuse_craft_keys(file: CaseFile) -> None:
    if is_small_craft(file):
        return
    code = file.rules["code"]
    if file.points_forward or any(panel.bulges_forward for panel in file.panels.values()):
        raise CaseError(
            f"points_forward: {code} takes a module of one section; only a small craft's can be lofted"
        )
    tables: list[tuple[str, BaseModel | None, tuple[str, ...]]] = [
        ("module", file.module, ("process", "waterline_mm")),
        (
            "optimize",
            file.optimize,
            ("cores", "core_thickness_mm", "max_skin_mm", "hat_core", "max_crown_mm", "gunwale"),
        ),
        ("verify", file.verify, ("hats",)),
        ("bulkheads", file.bulkheads, ("plating",)),
        ("cost", file.cost, ("resin_per_kg", "prices_per_kg")),
        ("cost.hours", file.cost.hours if file.cost else None, ("ply_per_m2", "core_per_m2")),
    ]
    found = [
        f"{path}.{key}"
        for path, table, keys in tables
        for key in keys
        if table and key in table.model_fields_set
    ]
    found += ["bulkheads.role"] * bool(file.bulkheads and file.bulkheads.role == "structural")
    if found:
        raise CaseError(
            f"{found[0]}: as given, this is for the rule set of small craft; {code} cannot act on it"
        )
