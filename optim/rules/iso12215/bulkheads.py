"""Bulkheads: plywood by its depth, a sandwich as the equal of that plywood, and any under a head of water.

The bulkhead is measured as the rectangle round the larger end of the module. Its first ply faces the water, and
0° runs athwartships. The heads of 7 and 10 kPa a metre are recalled, and were not checked against the standard.
"""

from functools import reduce

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import BULKHEADS, Group
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Plate
from hullproof.cases.materials.profiles import Profile
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes, by_candidate
from hullproof.optim.rules.iso12215.immersion import Hull
from hullproof.optim.rules.iso12215.inputs import PART_5
from hullproof.optim.rules.iso12215.plating import (
    core_requirement,
    laminate_strength,
    metal_strength,
)
from hullproof.optim.rules.iso12215.spans import Loads, stiffener_loads
from hullproof.optim.rules.iso12215.stiffeners import (
    PLATING_COLUMNS,
    profile_requirements,
    profile_slenderness,
)

_HEAD = {"structural": 7.0, "watertight": 7.0, "collision": 10.0}  # kPa a metre
_PLYWOOD_PER_DEPTH, _PLYWOOD_STRESS, _PLYWOOD_MODULUS = 7e-3, 25.0, 4000.0
_CLAUSE = f"{PART_5}, structural bulkheads"


def _outline(layout: Layout) -> tuple[float, float, float]:
    """Half the breadth, the lowest point and the top."""
    y, z = np.array(
        [point for cut in layout.section.cuts for panel in cut.panels for point in panel.points]
    ).T
    return float(y.max()), float(z.min()), float(z.max())


def _equivalence(plating: Table, plywood: float, factor: float) -> list[Requirement]:
    """A sandwich counts as two of its lesser skin, the core's thickness apart, in its weaker direction."""
    core, t = plating["core"], plating["thickness"]
    strain = np.min(
        [
            plating[f"{how}_strain{way}"]
            for how in ("tension", "compression")
            for way in ("", "_across")
        ],
        axis=0,
    )
    skin, cored = plating["least_skin_axial"], core > 0
    rigidity = np.where(
        cored, skin * core**2 / 2, np.minimum(plating["rigidity"], plating["rigidity_across"])
    )
    moment = factor * strain * rigidity / (np.where(cored, core, t) / 2)
    least = (
        np.full((1, 1), value)
        for value in (_PLYWOOD_STRESS * plywood**2 / 6, _PLYWOOD_MODULUS * plywood**3 / 12)
    )
    thinner = np.minimum(plating["outer_thickness"], t - core - plating["outer_thickness"])
    return [
        Requirement(
            "strength",
            f"bending strength, as of {plywood:.1f} mm plywood",
            _CLAUSE,
            next(least),
            moment,
            "N mm/mm",
        ),
        Requirement(
            "stiffness",
            f"bending stiffness, as of {plywood:.1f} mm plywood",
            _CLAUSE,
            next(least),
            rigidity,
            "N mm",
        ),
        *[
            Requirement(
                "thickness",
                "thickness of the core",
                _CLAUSE,
                5 * thinner * cored,
                core + ~cored,
                "mm",
            )
        ]
        * bool(cored.any()),
    ]


def _laminated_rule(hull: Hull, layout: Layout, group: Group, layup: Layup) -> GroupRule:
    (half, bottom, top), options = _outline(layout), hull.pressures.options
    sides = [
        z
        for cut in layout.section.cuts
        for p in cut.panels
        if p.role != "deck"
        for _, z in p.points
    ]
    plywood, solid = (
        _PLYWOOD_PER_DEPTH * (max(sides, default=top) - bottom),
        all(ply.form == "plywood" for ply in layup.plies),
    )

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        plating = by_candidate(sizes[group.id])
        if solid:
            found = [
                Requirement(
                    "thickness",
                    "thickness",
                    _CLAUSE,
                    np.full((1, 1), plywood),
                    plating["thickness"],
                    "mm",
                )
            ]
        else:
            found = _equivalence(plating, plywood, options.design_stress_factor) + core_requirement(
                plating, hull.pressures, True
            )
        if group.role != "structural":
            pressure = np.full((1, 1), _HEAD[group.role] * 2e-3 / 3 * (top - bottom))
            found += laminate_strength(
                plating, pressure, np.array([[[2 * half], [top - bottom]]]), 1.0, options
            )
        return found

    return GroupRule(group.id, (group.id,), (), requirements)


def bulkhead_rule(hull: Hull, layout: Layout, group: Group) -> GroupRule:
    """A metal strake takes the head at its lower edge, and stiffeners span the whole depth on the thinnest strake."""
    scantling, bulkhead = group.scantling, layout.fittings.bulkhead
    if isinstance(scantling, Layup):
        return _laminated_rule(hull, layout, group, scantling)
    assert bulkhead is not None and isinstance(scantling, Plate | Profile)
    (half, bottom, top), head = _outline(layout), 1e-3 * _HEAD[bulkhead.role]
    places = [
        y
        for other in layout.groups
        if other.id == f"{BULKHEADS}/stiffeners"
        for y in other.positions
    ]
    gap, strakes = (
        float(np.diff(np.unique([-half, half, *places, *np.negative(places)])).max()),
        {s[0]: s[1] for s in bulkhead.strakes},
    )

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        own = by_candidate(sizes[group.id])
        if isinstance(scantling, Plate):
            lowest = strakes[group.id] == min(
                strakes.values()
            )  # it reaches the bottom of the deeper end
            pressure = np.full((1, 1), head * (top - (bottom if lowest else strakes[group.id])))
            return [
                metal_strength(
                    own, scantling.metal, pressure, np.array([[[gap], [top - bottom]]]), 1.0
                )
            ]
        plating = by_candidate(
            {c: reduce(np.minimum, (sizes[name][c] for name in strakes)) for c in PLATING_COLUMNS}
        )
        pressure, spacing = np.full((1, 1), head * 2 / 3 * (top - bottom)), np.full((1, 1), gap)
        loads = Loads(
            *stiffener_loads(pressure, spacing, np.array(top - bottom)), pressure, spacing
        )
        found = profile_requirements(own, scantling.metal, plating, loads)
        return found + profile_slenderness(own, scantling.metal, found, hull.pressures.options)

    influences = (
        ()
        if isinstance(scantling, Plate)
        else tuple(Influence(name, PLATING_COLUMNS) for name in strakes)
    )
    return GroupRule(group.id, (group.id,), influences, requirements)
