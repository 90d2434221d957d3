"""The rule for the bulkheads at a module's ends.

Plywood is sized by its depth, a laminate as the equal of that plywood, and either under any head of
water. Metal is always sized as watertight. A bulkhead is measured as the rectangle round the larger
end of the module. The water may be on either face, and 0° runs athwartships. A collision bulkhead
is sized as the wall of a tank, whose head reaches 2 m above its top. The heads are those of the
Korean Register's Guidance for Recreational Crafts, Chapter 4, 303, which restates the standard.
"""

from typing import NamedTuple

import numpy as np

from hullproof.cases.hull.fittings import Bulkhead
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.hull.section import Section
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.scantlings import Plating
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import (
    GroupRule,
    Influence,
    Requirement,
    Sizes,
    by_candidate,
    sharing,
)
from hullproof.optim.rules.iso12215.beam_formulas import MemberLoads, stiffener_loads
from hullproof.optim.rules.iso12215.clauses import plating_clauses, stiffener_clauses
from hullproof.optim.rules.iso12215.fields import LoadedPlates
from hullproof.optim.rules.iso12215.inputs import HULL_ROLES, PART_5
from hullproof.optim.rules.iso12215.laminate import WRINKLING_SHARE, core_strength, is_plywood
from hullproof.optim.rules.iso12215.pressures import (
    LEAST_OVERFLOW,
    TANK_HEAD,
    WATERTIGHT_HEAD,
    Pressures,
)
from hullproof.optim.rules.iso12215.stiffeners import PLATING_COLUMNS, least_plating
from hullproof.optim.rules.iso12215.terms import plate_terms, span_terms
from hullproof.optim.rules.stating import Stated, Term

_PLYWOOD_PER_DEPTH = 7e-3  # of thickness
_PLYWOOD_STRESS = 25.0  # MPa, by design
_PLYWOOD_MODULUS = 4000.0  # MPa
_LEAST_CORE = 5  # thicknesses of the thinner skin
_CLAUSE = f"{PART_5}, structural bulkheads"


class _Rectangle(NamedTuple):
    """The rectangle round a bulkhead, in mm. `deck_edge` is the top of the hull's side."""

    half_breadth: float
    bottom: float
    top: float
    deck_edge: float

    @property
    def depth(self) -> float:
        return self.top - self.bottom


def _rectangle_round(section: Section) -> _Rectangle:
    panels = [panel for cut in section.cuts for panel in cut.panels]
    y, z = np.concatenate([panel.points for panel in panels]).T
    top = float(z.max())
    of_hull = [height for p in panels if p.role in HULL_ROLES for _, height in p.points]
    return _Rectangle(float(y.max()), float(z.min()), top, max(of_hull, default=top))


def _water_pressure(role: str, depth: float) -> float:
    """Return the pressure in kPa at this depth in mm below a bulkhead's top."""
    if role == "collision":
        return 1e-3 * TANK_HEAD * (depth + LEAST_OVERFLOW)
    return 1e-3 * WATERTIGHT_HEAD * depth


def _water_terms(role: str, depth: float) -> list[Term]:
    formula = f"{WATERTIGHT_HEAD:g} * h"
    if role == "collision":
        formula = f"{TANK_HEAD:g} * (h + {1e-3 * LEAST_OVERFLOW:g})"
    return [
        Term("h", 1e-3 * depth, "m", "depth below the bulkhead's top"),
        Term("P", formula, "kPa", "design pressure"),
    ]


def _single(value: float) -> Array:
    """Return a value as that of one candidate and one member."""
    return np.full((1, 1), value)


def bulkhead_rule(pressures: Pressures, layout: Layout, group: Group) -> GroupRule:
    """Return the rule for a bulkhead of one piece, or for a strake or the stiffeners of one."""
    bulkhead = layout.fittings.bulkhead
    if bulkhead is None:
        return _one_piece_rule(pressures, layout, group)
    if group.kind == "strake":
        return _strake_rule(pressures, layout, bulkhead, group)
    return _stiffeners_rule(pressures, layout, bulkhead, group)


def _one_piece_rule(pressures: Pressures, layout: Layout, group: Group) -> GroupRule:
    """Return the rule for a bulkhead of plywood or laminate, which has no stiffeners."""
    outline = _rectangle_round(layout.section)
    clauses = plating_clauses(group.plating, pressures)
    head = 2 / 3 * outline.depth
    pressure = _water_pressure(group.role, head)
    flooded = LoadedPlates(
        _single(pressure), _single(2 * outline.half_breadth), _single(outline.depth)
    )

    def terms() -> list[Term]:
        return [*plate_terms(flooded), *_water_terms(group.role, head)]

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        """Return what its depth asks, and then what any water does."""
        plating = by_candidate(sizes[group.id])
        asked = as_structural(group.plating, plating, outline.deck_edge - outline.bottom, pressures)
        if group.role != "structural":
            asked += clauses.on_either_face(plating, flooded)
        return sharing(asked, terms) if each_member else asked

    return GroupRule(group.id, (group.id,), (), requirements)


def as_structural(
    like: Plating, plating: Table, depth: float, pressures: Pressures
) -> list[Requirement]:
    """Return what its depth to the deck edge asks of an unstiffened bulkhead, `like` this one."""
    plywood = _PLYWOOD_PER_DEPTH * depth
    if is_plywood(like):
        has = plating["thickness"]
        stated = Stated("7 * D_b")
        asked = [
            Requirement(
                "thickness", "thickness", _CLAUSE, _single(plywood), has, "mm", None, stated
            )
        ]
    else:
        asked = _equal_of_plywood(plating, plywood, pressures.options.design_stress_factor)
        asked += core_of_a_bulkhead(plating, pressures)
    terms = [
        Term("D_b", 1e-3 * depth, "m", "depth to the deck edge"),
        Term("t_b", "7 * D_b", "mm", "thickness in plywood"),
    ]
    return sharing(asked, lambda: terms)


def core_of_a_bulkhead(plating: Table, pressures: Pressures) -> list[Requirement]:
    """Return the least thickness and strength of its core, if any candidate has one."""
    if not plating["core"].any():
        return []
    return [_core_thickness(plating), *core_strength(plating, pressures, in_bottom=True)]


def _equal_of_plywood(plating: Table, plywood: float, stress_factor: float) -> list[Requirement]:
    """Return the strength and the stiffness of plywood this thick, as asked of a laminate.

    It is taken in its weaker direction. A sandwich counts as two of its lesser skin, the core's
    thickness apart. Either skin may be the one in compression, and so may wrinkle.
    """
    core = plating["core"]
    is_sandwich = core > 0
    strains = ("tension_strain", "compression_strain")
    both_ways = [plating[name + ending] for name in strains for ending in ("", "_across")]
    of_single_skin = np.minimum(plating["rigidity"], plating["rigidity_across"])
    rigidity = np.where(is_sandwich, plating["least_skin_axial"] * core**2 / 2, of_single_skin)
    lever = np.where(is_sandwich, core, plating["thickness"]) / 2
    before_wrinkling = WRINKLING_SHARE * plating["wrinkling_strain"]
    design_strain = np.minimum(stress_factor * np.min(both_ways, axis=0), before_wrinkling)
    strength = Requirement(
        kind="strength",
        what=f"bending strength, as of {plywood:.1f} mm plywood",
        clause=_CLAUSE,
        required=_single(_PLYWOOD_STRESS * plywood**2 / 6),
        actual=design_strain * rigidity / lever,
        unit="N mm/mm",
        stated=Stated(
            f"{_PLYWOOD_STRESS:g} * t_b^2 / 6",
            "epsilon_d * EI / z",
            lambda: [
                Term("epsilon_d", design_strain, "", "design strain"),
                Term("EI", rigidity, "N mm", "bending stiffness"),
                Term("z", lever, "mm", "lever of a face"),
            ],
        ),
    )
    stiffness = Requirement(
        kind="stiffness",
        what=f"bending stiffness, as of {plywood:.1f} mm plywood",
        clause=_CLAUSE,
        required=_single(_PLYWOOD_MODULUS * plywood**3 / 12),
        actual=rigidity,
        unit="N mm",
        stated=Stated(f"{_PLYWOOD_MODULUS:g} * t_b^3 / 12"),
    )
    return [strength, stiffness]


def _core_thickness(plating: Table) -> Requirement:
    """Return the least thickness of a core. A single skin is asked for 0."""
    core = plating["core"]
    outer_skin = plating["outer_thickness"]
    thinner_skin = np.minimum(outer_skin, plating["thickness"] - core - outer_skin)
    least = np.where(core > 0, _LEAST_CORE * thinner_skin, 0.0)
    actual = np.where(core > 0, core, 1.0)
    stated = Stated(
        f"{_LEAST_CORE} * t_s", terms=lambda: [Term("t_s", thinner_skin, "mm", "the thinner skin")]
    )
    what = "thickness of the core"
    return Requirement("thickness", what, _CLAUSE, least, actual, "mm", stated=stated)


def _widest_gap(layout: Layout, outline: _Rectangle) -> float:
    """Return the greatest spacing of the stiffeners, over the whole breadth."""
    on_one_side = [y for group in layout.of_kind("stiffeners") for y in group.positions]
    on_one_side.append(outline.half_breadth)
    return float(np.diff(np.unique([*on_one_side, *np.negative(on_one_side)])).max())


def _strake_rule(
    pressures: Pressures, layout: Layout, bulkhead: Bulkhead, group: Group
) -> GroupRule:
    """Return the rule for a metal strake, which takes the head at its lower edge."""
    outline = _rectangle_round(layout.section)
    strake = next(strake for strake in bulkhead.strakes if strake.group == group.id)
    # In a loft, the lowest strake reaches the bottom of the deeper end.
    lower_edge = outline.bottom if strake == bulkhead.strakes[0] else strake.low
    pressure = _water_pressure(bulkhead.role, outline.top - lower_edge)
    flooded = LoadedPlates(
        _single(pressure), _single(_widest_gap(layout, outline)), _single(outline.depth)
    )
    clauses = plating_clauses(group.plating, pressures)

    def terms() -> list[Term]:
        return [*plate_terms(flooded), *_water_terms(bulkhead.role, outline.top - lower_edge)]

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        asked = clauses.strength(by_candidate(sizes[group.id]), flooded)
        return sharing(asked, terms) if each_member else asked

    return GroupRule(group.id, (group.id,), (), requirements)


def _stiffeners_rule(
    pressures: Pressures, layout: Layout, bulkhead: Bulkhead, group: Group
) -> GroupRule:
    """Return the rule for stiffeners, which span the whole depth on the thinnest strake."""
    outline = _rectangle_round(layout.section)
    strakes = [strake.group for strake in bulkhead.strakes]
    pressure = _single(_water_pressure(bulkhead.role, 2 / 3 * outline.depth))
    spacing = _single(_widest_gap(layout, outline))
    on_span = stiffener_loads(pressure, spacing, np.array(outline.depth))
    loads = MemberLoads(on_span.force, on_span.moment, on_span.rigidity, pressure, spacing)
    clauses = stiffener_clauses(group.profile, pressures.options)

    def terms() -> list[Term]:
        return [
            Term("s", spacing, "mm", "spacing"),
            Term("l_u", outline.depth, "mm", "span"),
            *_water_terms(bulkhead.role, 2 / 3 * outline.depth),
            *span_terms(curvature=1.0),
        ]

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        profile = by_candidate(sizes[group.id])
        strength = clauses.strength(profile, least_plating(sizes, strakes, across=False), loads)
        asked = strength + clauses.proportions(profile, strength)
        return sharing(asked, terms) if each_member else asked

    influences = tuple(Influence(strake, PLATING_COLUMNS) for strake in strakes)
    return GroupRule(group.id, (group.id,), influences, requirements)
