"""Insert plates, patches of plies, solid zones and carlings in the yard's tables."""

from collections.abc import Sequence

from hullproof.app.output.makes import output_for
from hullproof.app.output.makes.base import M2_PER_MM2, Cell
from hullproof.cases.hull.fittings import Extent
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.quantities import member_mass


def _girths(layout: Layout, group: Group, x: Extent, girths: Sequence[float]) -> list[int]:
    """Return them as they are measured. In a hull, that is in the section halfway between x."""
    if layout.compartment.hull_x:
        panel = layout.section.panel(group.panel)
        girths = panel.between(sum(x) / 2 / layout.length, 0.0, girths).tolist()
    return [round(girth) for girth in girths]


def insert_row(layout: Layout, group: Group) -> dict[str, Cell]:
    """Return where one lies and what it is made of. Its mass is what it adds to the plating."""
    aft, forward = group.rectangle.x
    low, high = _girths(layout, group, *group.rectangle)
    return {
        "member": group.id,
        "kind": group.kind,
        "panel": group.panel,
        "from_x_mm": round(aft),
        "to_x_mm": round(forward),
        "from_girth_mm": low,
        "to_girth_mm": high,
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
        "girth_mm": _girths(layout, group, (aft, forward), group.positions)[0],
        **output_for(group.profile).scantling_cells(group.profile),
        "mass_kg": round(member_mass(layout, group), 2),
    }
