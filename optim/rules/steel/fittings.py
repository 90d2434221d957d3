"""The rules for pillars and brackets, which are the same under all three rule sets."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.member_spans import members_of
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.hull.panel import Panel
from hullproof.cases.hull.supports import propped_breadth
from hullproof.cases.materials.buckling import euler, inelastic
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.net_sizes import net
from hullproof.cases.materials.stack import pillar_inertia, with_plating
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes, by_candidate
from hullproof.optim.rules.stating import Stated, Term
from hullproof.optim.rules.steel.clauses import OWN, UNCONFIRMED, listed, proportion
from hullproof.optim.rules.steel.prism import RulePrism
from hullproof.optim.rules.steel.terms import column_terms, metal_terms

# From a frame's modulus in cm³, its profile and the bracket, what is asked of that.
BracketSizes = Callable[[Array, Table, Table], list[Requirement]]
DeckPressure = Callable[[Panel, float], float]  # in kPa, on a panel at a height z

_PROFILE_SIZES = ("web_height", "web", "flange_width", "flange")


class PillarLoad(NamedTuple):
    """The greatest load on one pillar of a row, and the pressure on the deck above it.

    Attributes:
        panel, head: the panel that presses most, and the pillar's y and z there.
        area: of its share of that panel, in mm².
        handed_down: by the pillars that stand on it, in N.
    """

    newtons: float
    pressure_kpa: float
    panel: Panel
    head: tuple[float, float]
    area: float
    handed_down: float


def pillar_load(layout: Layout, group: Group, deck_kpa: DeckPressure) -> PillarLoad:
    """Return a pillar's share of the deck, with the loads of the pillars that stand on it."""
    pillar = layout.fittings.pillar(group.id)
    head = pillar.points[1]
    height = pillar.ends[1][1]

    def pressure_on(panel: Panel) -> float:
        return deck_kpa(panel, height)

    deck = max(layout.section.panels_through(head), key=pressure_on)
    pressure = pressure_on(deck)
    stations = np.array([0.0, *group.positions, layout.length])
    area = propped_breadth(layout, head) * (stations[2:] - stations[:-2]).max() / 2
    handed_down = 0.0
    for other in layout.fittings.pillars:
        above = layout[other.group]
        if other.points[0] == head and other.ends[1][1] > height and above.positions:
            how_many = max(len(above.positions) / len(group.positions), 1)
            handed_down += pillar_load(layout, above, deck_kpa).newtons * how_many
    newtons = float(pressure / 1e3 * area + handed_down)
    return PillarLoad(newtons, pressure, deck, pillar.ends[1], area, handed_down)


def pillar_rule(prism: RulePrism, group: Group) -> GroupRule:
    """Return the rule that a pillar with pinned ends does not buckle."""
    formulas = prism.formulas
    length = prism.layout.fittings.pillar(group.id).length

    def greatest_kpa(panel: Panel, z: float) -> float:
        return float(formulas.design_kpa(panel.role, panel, np.array([z], dtype=float))[0])

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return the load against what each profile may carry, in kN."""
        profile = by_candidate(sizes[group.id])
        area, inertia = pillar_inertia(net(profile, formulas.corrosion))
        elastic = euler(profile["modulus"], inertia, area, length)
        critical = inelastic(elastic, profile["yield_stress"])
        capacity = area * critical / formulas.limits().pillars.value
        load = pillar_load(prism.layout, group, greatest_kpa)

        def terms() -> list[Term]:
            y, z = np.array(load.head, dtype=float)[:, None]
            return [
                *formulas.pressure_terms(load.panel.role, load.panel, y, z),
                *metal_terms(profile),
                *column_terms(area, inertia, "net"),
                Term("l", length / 1e3, "m", "length"),
                Term("A_d", load.area / 1e6, "m²", "its share of the deck"),
                Term("F_a", load.handed_down / 1e3, "kN", "load of the pillars above"),
                Term("S", formulas.limits().pillars.value, "", "factor of safety"),
            ]

        buckling = Requirement(
            kind="buckling",
            what="pillar under its share of deck",
            clause=OWN,
            required=np.array(load.newtons / 1e3),
            actual=capacity / 1e3,
            unit="kN",
            pressure_kpa=np.array(load.pressure_kpa),
            stated=Stated("P * A_d + F_a", "A * sigma_c / (10 * S)", terms, "P_d"),
        )
        return listed([buckling], [group.id])

    return GroupRule(group.id, (group.id,), (), requirements)


def _bracket_sizes(modulus: Array, frame: Table, bracket: Table) -> list[Requirement]:
    """Return GL's sizes for a bracket, from its frame's modulus in cm³ and its profile."""
    web = frame["web"]
    clause = f"GL fishing vessels, brackets{UNCONFIRMED}"
    thickness = bracket["thickness"]
    is_flanged = bracket["flange"] > 0
    least_thickness = np.minimum(1.26 * np.cbrt(modulus) + np.where(is_flanged, -1, 1), web)
    least_arm = np.maximum(16 * np.sqrt(10 * modulus / thickness), 100)
    least_flange = np.clip(40 + modulus / 30, 50, 90) * is_flanged
    flange = np.maximum(bracket["flange"], 1.0)
    free_edge = 2**0.5 * bracket["arm"] * ~is_flanged

    def stated(demand: str, capacity: str = "") -> Stated:
        return Stated(demand, capacity, lambda: _bracket_terms(modulus, web, bracket))

    by_thickness = stated("min(1.26 * W^(1 / 3) + (-1 if b_f > 0 else 1), t_w)")
    by_arm = stated("max(16 * sqrt(10 * W / t), 100)")
    by_flange = stated("min(max(40 + W / 30, 50), 90)")
    by_edge = stated("sqrt(2) * a", "40 * t")
    what = "free edge of a bracket with no flange"
    return [
        proportion("bracket thickness", clause, least_thickness, thickness, by_thickness),
        proportion("bracket arm", clause, least_arm, bracket["arm"], by_arm, column="arm"),
        proportion("bracket flange", clause, least_flange, flange, by_flange, column="flange"),
        proportion(what, clause, free_edge, 40 * thickness, by_edge),
    ]


def _bracket_terms(modulus: Array, web: Array, bracket: Table) -> list[Term]:
    return [
        Term("W", modulus, "cm³", "section modulus of the frame"),
        Term("t_w", web, "mm", "thickness of its web"),
        Term("t", bracket["thickness"], "mm", "thickness of the bracket"),
        Term("a", bracket["arm"], "mm", "its arm"),
        Term("b_f", bracket["flange"], "mm", "its flange"),
    ]


def bracket_rule(
    prism: RulePrism, group: Group, sizes_for: BracketSizes = _bracket_sizes
) -> GroupRule:
    """Return the rule that brackets suit their frames. ABS and BV are silent, and take GL's."""
    frames = prism.layout[group.parent]
    plating = plating_id(group.panel)

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        every_span = members_of(prism.layout, frames, every=False)
        breadth = min(prism.formulas.attached(spans).min() for spans in every_span)
        profile = by_candidate(sizes[frames.id])
        beam = with_plating(profile, sizes[plating]["thickness"][..., None], breadth)
        asked = sizes_for(beam.modulus / 1e3, profile, by_candidate(sizes[group.id]))
        return listed(asked, [group.id])

    influences = (
        Influence(frames.id, _PROFILE_SIZES, less_is_better=True),
        Influence(plating, ("thickness",), less_is_better=True),
    )
    return GroupRule(group.id, (group.id,), influences, requirements)
