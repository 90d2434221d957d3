"""A whole hull for a concept: the module's design, spread over lines of the concept's sizes."""

from math import ceil
from typing import Any

import numpy as np

from hullproof.app.jobs.importing.hull_lines import fitted_hull
from hullproof.app.jobs.importing.hull_tables import (
    take_module_bulkheads,
    write_bulkheads,
    write_hull,
    write_particulars,
)
from hullproof.app.jobs.importing.options import ShapeOptions
from hullproof.app.jobs.importing.starting_design import start_design
from hullproof.app.results.planing.concept import ConceptHull
from hullproof.app.results.planing.handover import ConceptStructure
from hullproof.cases.case import Case, case_from
from hullproof.cases.errors import CaseError
from hullproof.cases.importing.hull_design import as_a_module, end_where_narrow
from hullproof.cases.importing.lofting.shells import decked
from hullproof.cases.importing.notes import Notes
from hullproof.cases.planing import lines
from hullproof.cases.strength.weights import mass_of
from hullproof.optim.rules import rule_set, rules_for

Data = dict[str, Any]

_ALL_ELSE = "all but the structure"  # the name of a weight
_FROM_THE_LINES = ("length_waterline_m", "draught_m")
_SHORTEST_COMPARTMENT = 0.15  # of the length
_WEIGHT_DECIMALS = 4  # of tonnes and metres
_MOST_REACH = 2.5  # times the distance of its centre from the transom: a weight ends there


def whole_hull_of(hull: ConceptHull, design: Case) -> ConceptStructure:
    """Return a hull with the concept's sizes, mass and centre, built as the module of `design` is.

    That module is on the concept's section already.
    """
    data = design.file.model_dump(mode="json", exclude_unset=True)
    data["name"] = f"{design.name}, whole hull"
    for key in _FROM_THE_LINES:
        del data["vessel"][key]
    data["vessel"]["loaded_mass_kg"] = round(hull.mass_kg, 1)
    data["module"].pop("waterline_mm", None)
    bulkheads = _bulkhead_places(hull, design.layout.length)
    notes = Notes()
    started = _write_structure(data, hull, design, bulkheads, notes)

    def as_case() -> Case:
        return case_from(data, data["name"], design.path, design.craft_of)

    weight = _all_else(hull, as_case(), bulkheads[-1] / 1e3)
    data["strength"] = {"weights": {_ALL_ELSE: weight}}
    case = as_case()
    rules_for(case)
    places = ", ".join(f"{x:g}" for x in bulkheads)
    assumptions = (
        f"The concept gives one section, which the whole hull keeps over the after "
        f"{lines.PRISM:.0%} of its length. Its bow and its flat, upright transom are assumed. "
        "The waterline and the draught are those of these lines.",
        f"Its bulkheads are assumed, at x = {places} mm. The last is a collision bulkhead.",
        "Its plating and stiffeners are the module's, at the module's spacing. These have only "
        f"scantlings to start from: {', '.join(started)}.",
        f"All but its structure is one weight of {weight['mass_t']:.2f} t, which brings it to the "
        f"concept's {hull.mass_kg:.0f} kg with its centre {hull.lcg_m:.2f} m from the transom. "
        "The height of the centre is not carried over.",
        "It has not been sized or analysed. 'hullproof run' does both.",
        *notes.warnings,
    )
    return ConceptStructure(case, assumptions)


def _bulkhead_places(hull: ConceptHull, module_length: float) -> list[float]:
    """Return even places up to the collision bulkhead, as far apart as the module's at most."""
    longest = max(module_length / (1e3 * hull.length_m), _SHORTEST_COMPARTMENT)
    count = ceil(lines.COLLISION_BULKHEAD / longest)
    shares = np.linspace(0, lines.COLLISION_BULKHEAD, count + 1)[1:].tolist()
    return [lines.place_on(hull, share) for share in shares]


def _write_structure(
    data: Data, hull: ConceptHull, design: Case, bulkheads: list[float], notes: Notes
) -> list[str]:
    """Make a module's tables into a hull's, and return the parts that the module does not have.

    An open boat gets a foredeck.
    """
    rules = rule_set(data["rules"]["code"])
    stations = lines.station_points(design, hull)
    section = design.layout.section
    sections = [lines.shell_section(section, x, points) for x, points in stations.items()]
    if not any(panel.role == "deck" for panel in section.panels):
        aft = [each for each in sections if each.x < bulkheads[-1]]
        sections = [*aft, *decked(sections[len(aft) :], notes)]
    data["hull"] = {
        "stations": [
            {"x_mm": x, "points": {name: point.tolist() for name, point in points.items()}}
            for x, points in stations.items()
        ]
    }
    loft = write_hull(data, fitted_hull(sections, ShapeOptions(), rules, notes), rules, notes)
    with as_a_module(data):
        panels = start_design(data, rules, with_members=True)
        new_bulkheads = write_bulkheads(data, loft, bulkheads, rules, notes)
    if take_module_bulkheads(data):
        new_bulkheads = new_bulkheads[:1]
    end_where_narrow(data, loft)
    write_particulars(data, loft, rules, notes)
    return [*panels, *new_bulkheads]


def _all_else(hull: ConceptHull, bare: Case, collision_m: float) -> Data:
    """Return the weight that brings a hull's structure to the concept's mass and centre."""
    structure = bare.flotation.structure
    mass = hull.mass_kg - mass_of(structure)
    moment = hull.mass_kg * hull.lcg_m - sum(part.mass * part.centre for part in structure)
    if mass <= 0 or not 0 < moment / mass < collision_m:
        raise CaseError(
            f"{bare.name}: its structure alone weighs {mass_of(structure):.0f} kg, so no weights "
            f"aboard bring it to {hull.mass_kg:.0f} kg at {hull.lcg_m:.2f} m from the transom"
        )
    centre = moment / mass
    sizes = {
        "mass_t": mass / 1e3,
        "from_m": 0,
        "to_m": min(collision_m, _MOST_REACH * centre),
        "centre_m": centre,
    }
    return {key: round(float(size), _WEIGHT_DECIMALS) for key, size in sizes.items()}
