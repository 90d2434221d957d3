"""Keys that only the rule sets for ships act on. Under any other they are refused, never ignored."""

from collections.abc import Iterator

from pydantic import BaseModel

from hullproof.cases.case import Case
from hullproof.cases.errors import CaseError

_SHIPS_ONLY = {
    "": ("pillars", "floors", "openings", "tanks"),
    "panel": ("load_kpa",),
    "member": ("brackets", "holes"),
    "load": ("moment_knm", "shear_kn", "patches", "forces", "one_side"),
    "optimize": (
        "pick",
        "frame_spacing_mm",
        "longitudinal_spacing_mm",
        "linked",
        "centre_of_gravity_shift_mm",
    ),
    "bulkheads": ("stringers",),
    "cost": (
        "access_factors",
        "consumables_per_weld_m",
        "sheet_mm",
        "hull_length_m",
        "items",
        "consumables_per_kg",
    ),
    "hours": ("seam_per_m", "fillet_per_m", "per_crossing", "per_piece"),
    "verify": ("modules", "corrosion_mm"),
}


def _tables(case: Case) -> Iterator[tuple[str, str, BaseModel]]:
    file = case.file
    yield from (
        ("", "", file),
        ("optimize", "optimize.", file.optimize),
        ("verify", "verify.", file.verify),
    )
    if file.bulkheads:
        yield "bulkheads", "bulkheads.", file.bulkheads
    if file.cost:
        yield from (("cost", "cost.", file.cost), ("hours", "cost.hours.", file.cost.hours))
    for name, panel in file.panels.items():
        yield "panel", f"panels.{name}.", panel
        for kind in ("frames", "longitudinals"):
            yield from (
                ("member", f"panels.{name}.{kind}.", members) for members in getattr(panel, kind)
            )
    yield from (("member", f"girders.{name}.", girder) for name, girder in file.girders.items())
    yield from (("load", f"loads[{number}].", load) for number, load in enumerate(file.loads, 1))


def refuse_ship_keys(case: Case, code: str) -> None:
    file = case.file
    found = [
        path + key
        for kind, path, t in _tables(case)
        for key in _SHIPS_ONLY[kind]
        if key in t.model_fields_set
    ]
    found += ["module.ends"] * (file.module.ends == "continuous")
    found += ["optimize.objective"] * (file.optimize.objective == "both")
    found += [
        f"panels.{panel.name}.points" for panel in case.layout.section.panels if panel.on_centreline
    ]
    if found:
        raise CaseError(
            f"{found[0]}: as given, this is for the rule sets of steel ships; {code} cannot act on it"
        )
