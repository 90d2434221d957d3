"""The rule for plating, a bulkhead's strakes and floors: thickness, and hull-girder buckling."""

from dataclasses import replace

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import plates_in
from hullproof.cases.hull.members import BULKHEADS, Group, field_id, plating_id
from hullproof.cases.hull.plate_fields import Plates, some_of
from hullproof.cases.hull.section import SMALLEST
from hullproof.cases.materials.net_sizes import thinned
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, by_candidate, sharing
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.clauses import HullBending, SizedPlates, listed
from hullproof.optim.rules.steel.formulas import SteelFormulas
from hullproof.optim.rules.steel.prism import RulePrism
from hullproof.optim.rules.steel.terms import COMPRESSION, CRITICAL, metal_terms


def plating_rule(prism: RulePrism, group: Group) -> GroupRule:
    """Return the rule for the plate fields of one group."""
    layout = prism.layout

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return each thickness that is asked, and the limit on buckling."""
        plates = plates_in(layout, group, every=each_member or prism.stretch is not None)
        if group.kind == "plating" and prism.stretch:
            plates = some_of(plates, prism.reaches(*plates.x.T))
        plate = by_candidate(sizes[group.id])
        setting = prism.setting(group, sizes, each_member)
        strips = strips_over(layout, plates)
        fields = SizedPlates(plates, layout.metal_of(group), plate, strips, setting)
        asked = [each for each in prism.formulas.plating(fields) if each.required.any()]
        if group.kind == "plating" and prism.is_in_girder(group):
            asked.append(_buckling(prism.formulas, fields, setting.bending))
        if not each_member:
            return asked
        asked = sharing(asked, lambda: _terms(prism.formulas, fields))
        return _listed(layout, group, plates, asked)

    return GroupRule(group.id, (group.id,), (), requirements)


def _terms(formulas: SteelFormulas, fields: SizedPlates) -> list[Term]:
    """Return the sizes of plate fields, their steel, and the pressures on them."""
    plates = fields.plates
    y_mm = plates.y.mean(axis=1)
    return [
        Term("s", plates.short, "mm", "short side"),
        Term("l", plates.long, "mm", "long side"),
        Term("l_x", plates.length, "mm", "side along the hull"),
        Term("l_y", plates.width, "mm", "side across it"),
        Term("t", fields.with_strips, "mm", "thickness"),
        Term("t_n", thinned(fields.with_strips, formulas.corrosion), "mm", "net thickness"),
        formulas.material_term(fields.metal),
        *metal_terms(fields.plate),
        *formulas.pressure_terms(plates.role, plates.panel, y_mm, fields.load_height),
    ]


def strips_over(layout: Layout, plates: Plates) -> Array:
    """Return the thickness of the strips that cover the whole of each field."""
    thickness = np.zeros(len(plates.length))
    if plates.panel is None:
        return thickness
    low, high = plates.girth.T
    for strip in layout.on_panel(plates.panel.name, "strip"):
        if strip.present and strip.at != BULKHEADS:
            start, end = layout.strip_girths(strip)
            is_covered = (low > start - SMALLEST) & (high < end + SMALLEST)
            thickness += strip.strip.layer.thickness * is_covered
    return thickness


def _buckling(formulas: SteelFormulas, fields: SizedPlates, bending: HullBending) -> Requirement:
    """Return the limit on the hull girder's stress at each field's more compressed edge."""
    plates = fields.plates
    at_edges = bending.compressing(plates.z)
    greatest = at_edges.max(axis=1)
    gradient = bending.gradient(plates.z)
    plate = fields.plate | {"thickness": fields.with_strips}
    allowed = formulas.plate_capacity(plates, plate, gradient)
    what = "plate under hull-girder compression"

    def terms() -> list[Term]:
        more_compressed = plates.z[np.arange(len(greatest)), at_edges.argmax(axis=1)]
        return [
            *bending.terms(more_compressed),
            Term("psi", gradient, "", "lesser over greater compression at its edges"),
            CRITICAL,
            *formulas.capacity_terms(plates, plate),
        ]

    clause = formulas.plate_buckling_clause
    stated = Stated(COMPRESSION, "sigma_a", terms)
    return bending.stress("buckling", what, clause, greatest, allowed, stated)


def _listed(
    layout: Layout, group: Group, plates: Plates, asked: list[Requirement]
) -> list[Requirement]:
    """Return requirements under the fields' ids. A bulkhead's field may lie in two strakes."""
    if group.kind == "floors":
        return listed(asked, [group.id])
    if group.kind == "strake" and group.id != plating_id(group.part):
        number = layout.on_bulkhead(group.part, "strake").index(group) + 1
        asked = [replace(each, what=f"{each.what}, strake {number}") for each in asked]
    members = [field_id(group.owner, number) for number in plates.number.tolist()]
    return listed(asked, members, {"short_mm": plates.short, "long_mm": plates.long})
