"""The area of a metal pillar under the deck that it carries: Chapter 3, 802."""

from collections.abc import Iterator

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.prisms import prisms
from hullproof.cases.hull.supports import propped_breadth
from hullproof.cases.materials.metals import Metal
from hullproof.cases.materials.stack import pillar_inertia
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Sizes, by_candidate
from hullproof.optim.rules.kr_high_speed.clauses import Judging, Provision
from hullproof.optim.rules.kr_high_speed.elements import elements_of
from hullproof.optim.rules.kr_high_speed.inputs import cited
from hullproof.optim.rules.kr_high_speed.metal import CRITICAL, metal_terms
from hullproof.optim.rules.kr_high_speed.particulars import Particulars
from hullproof.optim.rules.kr_high_speed.pressures import Loaded
from hullproof.optim.rules.landing import G
from hullproof.optim.rules.stating import Term, Worksheet

# K1 of steel, by the length in m over the least radius of gyration in cm.
_SLENDERNESS = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3)
_STEEL_FACTOR = (0.057, 0.063, 0.069, 0.076, 0.084, 0.094, 0.105, 0.119, 0.136, 0.158, 0.191)
_BY_BUCKLING = (
    Term("sigma_E", "pi^2 * E / (100 * r)^2", "MPa", "elastic buckling stress"),
    CRITICAL,
    Term("K_1", "10 * (1 + min(r, 1.3)) / sigma_c", "cm²/kN", "area for each unit of load"),
)
AREA = "K_1 * (F_s + F_d)^2 / (F_s + 0.5 * F_d)"


def factor_terms(metal: Metal, slenderness: Array) -> list[Term]:
    """Return K1: the rule's table for steel, and for aluminium a formula that fits it."""
    ratio = Term("r", slenderness, "m/cm", "length over the least radius of gyration")
    if metal.family != "steel":
        return [ratio, *_BY_BUCKLING]
    tabled = np.interp(slenderness, _SLENDERNESS, _STEEL_FACTOR)
    factor = np.where(slenderness < _SLENDERNESS[-1], tabled, 0.113 * slenderness**2)
    return [ratio, Term("K_1", factor, "cm²/kN", "area for each unit of load")]


def _deck_pressures(craft: Particulars, layout: Layout, head: str) -> Array:
    """Return the greatest pressure on the panels at a point, in kPa: its static and dynamic part.

    The sea's counts as dynamic.
    """
    parts = [np.zeros(2)]
    for panel in layout.section.panels_through(head):
        for elements in elements_of(layout, layout[plating_id(panel.name)]):
            loaded = Loaded(craft, layout, elements)
            for load in loaded.pressings:
                static = G * craft.deck_load(panel.name) if load.cause == "deck" else 0.0
                parts.append(np.array([static, loaded.kpa(load).max() - static]))
    return max(parts, key=lambda each: each.sum())


def _forces(craft: Particulars, layout: Layout, group: Group) -> Array:
    """Return the static and the dynamic load in kN, with those of the pillars that stand on it."""
    pillar = layout.fittings.pillar(group.id)
    head = pillar.points[1]
    stations = np.array([0.0, *group.positions, layout.length])
    sections = (prism for prism in prisms(layout) if head in prism.section.points)
    breadth = max(propped_breadth(prism, head) for prism in sections)
    area = breadth * (stations[2:] - stations[:-2]).max() / 2e6
    forces = area * _deck_pressures(craft, layout, head)
    for other in layout.fittings.pillars:
        above = layout[other.group]
        if other.points[0] == head and other.ends[1][1] > pillar.ends[1][1] and above.positions:
            how_many = max(len(above.positions) / len(group.positions), 1)
            forces = forces + how_many * _forces(craft, layout, above)
    return np.asarray(forces)


def pillar_rules(
    craft: Particulars, layout: Layout, group: Group, metal: Metal
) -> Iterator[GroupRule]:
    """Yield the rule of a row of pillars, if anything presses the panels at its head."""
    static, dynamic = _forces(craft, layout, group).tolist()
    pillar = layout.fittings.pillar(group.id)
    cuts = (layout.section.cut(x / layout.length) for x in group.positions)
    length = max(pillar.on(cut).length for cut in cuts)

    def sized(sizes: Sizes, sheet: Worksheet) -> list[Term]:
        area, inertia = pillar_inertia(by_candidate(sizes[group.id]))
        slenderness = length / 100 / np.sqrt(inertia / area)
        return [Term("A_s", area / 1e2, "cm²", "area"), *factor_terms(metal, slenderness)]

    terms = [
        *metal_terms(metal, craft.options),
        Term("F_s", static, "kN", "static load"),
        Term("F_d", dynamic, "kN", "dynamic load"),
    ]
    source = cited("3/802", "" if metal.family == "steel" else "derived for aluminium")
    clause = Provision("area", "area of a pillar", source, AREA, "A_s", "cm2")
    if static + dynamic:
        judging = Judging(craft, [group.id], terms, [clause], sized)
        yield GroupRule(group.id, (group.id,), (), judging.requirements)
