"""Insert plates, patches of plies, solid zones and carlings in the yard's tables."""

from hullproof.app.output.makes import output_for
from hullproof.app.output.makes.base import M2_PER_MM2, Cell
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.quantities import member_mass


def insert_row(layout: Layout, group: Group) -> dict[str, Cell]:
    """Return where one lies and what it is made of. Its mass is what it adds to the plating."""
    (aft, forward), (low, high) = group.rectangle
    return {
        "member": group.id,
        "kind": group.kind,
        "panel": group.panel,
        "from_x_mm": round(aft),
        "to_x_mm": round(forward),
        "from_girth_mm": round(low),
        "to_girth_mm": round(high),
        **output_for(group.plating).scantling_cells(group.plating),
        "whole_thickness_mm": round(layout.plating_in(group).thickness, 2),
        "area_m2": round(layout.quantity(group) * M2_PER_MM2, 3),
        "added_mass_kg": round(member_mass(layout, group), 2),
    }


def carling_row(layout: Layout, group: Group) -> dict[str, Cell]:
    """Return where a carling lies, from frame to frame, and what it is made of."""
    aft, forward = layout.carling_ends(group)
    return {
        "member": group.id,
        "panel": group.panel,
        "from_x_mm": round(aft),
        "to_x_mm": round(forward),
        "girth_mm": round(group.positions[0]),
        **output_for(group.profile).scantling_cells(group.profile),
        "mass_kg": round(member_mass(layout, group), 2),
    }
