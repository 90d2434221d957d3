"""The rule for the plating of one panel: the clauses of its make, on each of its fields."""

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, by_candidate, sharing
from hullproof.optim.rules.iso12215.clauses import plating_clauses
from hullproof.optim.rules.iso12215.fields import LoadedPlates, measured_fields
from hullproof.optim.rules.iso12215.immersion import Immersion
from hullproof.optim.rules.iso12215.inputs import HULL_ROLES
from hullproof.optim.rules.iso12215.pressure_terms import on_plates
from hullproof.optim.rules.iso12215.supports import run_on_influences
from hullproof.optim.rules.iso12215.terms import plate_terms
from hullproof.optim.rules.stating import Term


def plating_rule(hull: Immersion, layout: Layout, group: Group) -> GroupRule:
    """Return the rule for a panel's plating, whose members are its fields."""
    panel = layout.section.panel(group.panel)
    fields = measured_fields(hull, layout, panel)
    clauses = plating_clauses(group.plating, hull.pressures)
    is_wet = fields.exposure.is_wet[None]
    # The rule gives no minima for a superstructure or a sole, so they take a deck's.
    least_as = "hull" if panel.role in (*HULL_ROLES, "bulwark") else "deck"

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return what the pressure asks, and then the minima."""
        plating = by_candidate(sizes[group.id])
        plates = fields.loaded(sizes)
        on_parts = clauses.strength(plating, plates)
        on_parts += clauses.minima(plating, least_as, is_wet)
        if not each_member:
            return on_parts
        on_parts = sharing(on_parts, lambda: terms(sizes, plates))
        if fields.are_parted:
            return [fields.by_field(requirement) for requirement in on_parts]
        return on_parts

    def terms(sizes: Sizes, plates: LoadedPlates) -> list[Term]:
        element = fields.element(sizes, plates.length, plates.width)
        return [*plate_terms(plates), *on_plates(fields.exposure, element.least_area_factor)]

    def inputs(sizes: Sizes) -> dict[str, Array | float]:
        plates = fields.loaded(sizes)
        of_parts = {
            "short_side_mm": plates.short,
            "long_side_mm": plates.long,
            "curvature_factor": plates.curvature,
        }
        if not fields.are_parted:
            return of_parts
        in_bending = clauses.strength(by_candidate(sizes[group.id]), plates)[0]
        worst = fields.worst_parts(in_bending)
        return {name: fields.values_at(worst, values) for name, values in of_parts.items()}

    influences = [fields.influence(stiffeners) for stiffeners in fields.bounded_by]
    influences += run_on_influences(layout, panel)
    return GroupRule(group.id, fields.ids, tuple(influences), requirements, inputs)
