"""A whole hull's masses and centres in the yard's tables."""

from hullproof.app.output.makes.base import Cell
from hullproof.app.results.designs import Design, JsonObject
from hullproof.cases.hull.members import BULKHEADS


def _row(name: str, ends: list[float], entry: JsonObject) -> dict[str, Cell]:
    x, _, z = entry["centre_of_gravity_mm"] or (None, None, None)
    return {
        "structure": name,
        "from_x_mm": ends[0],
        "to_x_mm": ends[-1],
        "mass_kg": round(entry["mass_kg"], 2),
        "centre_x_mm": x and round(x),
        "centre_z_mm": z and round(z),
        **{f"{part}_kg": round(mass, 2) for part, mass in entry["mass_by_part_kg"].items()},
    }


def weight_rows(design: Design) -> list[dict[str, Cell]]:
    """Return a row for each compartment, and then for each bulkhead. A module has none."""
    bulkheads = design.get("bulkheads", ())
    return [
        *(_row(entry["name"], entry["x_mm"], entry) for entry in design.compartments),
        *(_row(f"{BULKHEADS}/{entry['name']}", [entry["x_mm"]], entry) for entry in bulkheads),
    ]
