"""Plating of single skin, sandwich or metal: equations (33) to (47) and Annex H.

Strips count in the protected zones only; strength and the minimum fibre are those of the plating between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group
from hullproof.cases.materials.layup import Layup
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Metal, Plate
from hullproof.cases.materials.plating_tables import laminate_table, metal_table, ply_table
from hullproof.fem.arrays import Array, Mask
from hullproof.optim.rules.base import GroupRule, Requirement, Sizes, by_candidate
from hullproof.optim.rules.iso12215.fields import Fields
from hullproof.optim.rules.iso12215.immersion import Hull, linked_panels
from hullproof.optim.rules.iso12215.inputs import PART_5, Options
from hullproof.optim.rules.iso12215.pressures import Pressures

WRINKLING_SHARE = 0.6  # the rule's 0.3 (E Ec Gc)^(1/3), over the 0.5 at which a skin wrinkles
SANDWICH_SAG = 0.017  # of the short side
_ANNEX_H = ("stress_per_moment", "ply_strength", "shear_per_force", "bond_strength")


def bending_factor(aspect: ArrayLike) -> Array:
    """k2."""
    r = np.asarray(aspect, dtype=float)
    return np.where(
        r > 2,
        0.5,
        np.clip((0.271 * r**2 + 0.910 * r - 0.554) / (r**2 - 0.313 * r + 1.351), 0.308, 0.5),
    )


def stiffness_factor(aspect: ArrayLike) -> Array:
    """k3."""
    r = np.asarray(aspect, dtype=float)
    return np.where(
        r > 2,
        0.028,
        np.clip((0.027 * r**2 - 0.029 * r + 0.011) / (r**2 - 1.463 * r + 1.108), 0.014, 0.028),
    )


def shear_factor(aspect: ArrayLike) -> Array:
    """kSHC."""
    r = np.asarray(aspect, dtype=float)
    return np.where(
        r < 2, 0.035 + 0.394 * r - 0.09 * r**2, np.interp(r, [2, 3, 4], [0.463, 0.493, 0.5])
    )


def plate_loads(pressure: Array, short: Array, long: Array) -> tuple[Array, Array]:
    """Design moment in N mm/mm, equation (34), and design shear force in N/mm, equation (33), if flat."""
    moment = 83.33e-6 * 2 * bending_factor(long / short) * pressure * short**2
    return moment, 1e-3 * shear_factor(long / short) * pressure * short


def required_thickness(pressure: Array, short: Array, long: Array, design_stress: Array) -> Array:
    """Equations (35) and (36), if flat."""
    return short * np.sqrt(pressure * bending_factor(long / short) / (1000 * design_stress))


def plate_stress(metal: Metal) -> float:
    """The design stress of metal plating."""
    return min(0.6 * metal.ultimate, 0.9 * metal.yield_stress)


def least_core_strength(pressures: Pressures) -> float:
    """The design shear stress that a core in the bottom must have."""
    return float(np.interp(pressures.vessel.length_hull_m, [10, 15], [0.25, 0.40]))


def least_fibre(pressures: Pressures, bottom: ArrayLike) -> Array:
    """Equation (47) in kg/m², with k5 = 1."""
    return 0.43 * (1.5 + np.multiply(bottom, 0.03 * pressures.speed) + 0.15 * pressures.mass_term)


def least_metal(pressures: Pressures, metal: Metal, bottom: ArrayLike) -> Array:
    """Equation (46), with the yield stress as welded."""
    usual, by_speed, by_mass = (
        (125, 0.02, 0.1) if metal.family == "aluminium" else (240, 0.015, 0.08)
    )
    return sqrt(usual / metal.yield_stress) * (
        1 + np.multiply(bottom, by_speed * pressures.speed) + by_mass * pressures.mass_term
    )


def _fibre_factor(layup: Layup) -> float:
    """k5. Where fibres are mixed, each counts by its own factor. A tested ply with little glass may be mat."""
    mats = (
        p.form == "mat" or (p.form == "ply" and p.fibre == "glass" and p.glass_fraction < 0.45)
        for p in layup.plies
    )
    glass = 1.0 if any(mats) else 0.9
    counted = sum(ply.weight_g_m2 / (glass if ply.fibre == "glass" else 0.7) for ply in layup.plies)
    return sum(ply.weight_g_m2 for ply in layup.plies) / counted if counted else 1.0


def _annex_h(ply: Table, neutral: Array, rigidity: Array) -> tuple[Array, ...]:
    """The stress per unit load, and the strength, of the ply that governs in bending and in shear.

    The moment is that of the clamped edge, so plies on the wet side of the neutral axis are in tension.
    """
    t, modulus = ply["thickness"], ply["modulus"]
    lever = t.cumsum(1) - t / 2 - neutral[:, None]
    stress = modulus * (np.abs(lever) + t / 2) / rigidity[:, None] * (t > 0)
    strength = np.where(lever < 0, ply["tension"], ply["compression"])
    shear = np.abs((modulus * t * lever).cumsum(1)) / rigidity[:, None]
    bond = np.minimum(
        ply["interlaminar"],
        np.column_stack([ply["interlaminar"][:, 1:], ply["interlaminar"][:, -1]]),
    )
    rows, worst, weakest = (
        np.arange(len(t)),
        (stress / strength).argmax(1),
        (shear / bond).argmax(1),
    )
    return stress[rows, worst], strength[rows, worst], shear[rows, weakest], bond[rows, weakest]


def plating_table(platings: Sequence[Layup | Plate]) -> Table:
    """Of lay-ups or of plates. Lay-ups get Annex H's result in each direction, and whether the two differ."""
    layups = [plating for plating in platings if isinstance(plating, Layup)]
    if not layups:
        return metal_table([plating for plating in platings if isinstance(plating, Plate)])
    table = laminate_table(layups)
    for way, turn in (("", 0.0), ("_across", 90.0)):
        ply = ply_table(layups, turn, in_plate=True)
        found = _annex_h(ply, table["thickness"] - table["depth" + way], table["rigidity" + way])
        table |= {name + way: column for name, column in zip(_ANNEX_H, found, strict=True)}
    alike = [np.isclose(table[name], table[f"{name}_across"]) for name in ("rigidity", *_ANNEX_H)]
    return table | {
        "orthotropic": 1.0 * ~np.all(alike, axis=0),
        "fibre_factor": np.array([_fibre_factor(layup) for layup in layups]),
    }


@dataclass(frozen=True)
class Bending:
    """What a pressure asks of laminated fields, each (candidates, fields), in the direction that carries most of it.

    `plating` has that direction's columns, and `other` those of the other direction if any laminate's two differ.
    """

    pressure: Array
    moment: Array
    force: Array
    rigidity: Array  # the least for a sandwich
    plating: Table
    other: Table | None = None
    other_moment: Array | float = 0.0

    @classmethod
    def of(
        cls, plating: Table, pressure: Array, clear: Array, curvature: Array | float
    ) -> "Bending":
        """`clear` is (candidates, 2, fields). Sizes are scaled by stiffness, so the stiffer way counts as shorter."""
        unlike = plating["orthotropic"] > 0
        if not unlike.any():
            short, long = clear.min(axis=1), clear.max(axis=1)
            moment, force = plate_loads(pressure, short, long)
            rigidity = (
                _least_rigidity(pressure, short * curvature, long / short)
                if plating["core"].any()
                else 0 * short
            )
            return cls(
                pressure, curvature**2 * moment, np.sqrt(curvature) * force, rigidity, plating
            )
        along, girth = (
            clear[:, 0] / plating["rigidity"] ** 0.25,
            clear[:, 1] / plating["rigidity_across"] ** 0.25,
        )
        across, e = girth <= along, np.maximum(along / girth, girth / along)
        b, curvature = np.where(across, clear[:, 1], clear[:, 0]), np.where(across, curvature, 1.0)
        main, other = (
            {
                name: np.where(way, plating[f"{name}_across"], plating[name])
                for name in ("rigidity", "depth", *_ANNEX_H)
            }
            for way in (across, ~across)
        )
        (moment, force), ratio, load = (
            plate_loads(pressure, b, e * b),
            other["rigidity"] / main["rigidity"],
            1e-3 * pressure * b**2,
        )
        return cls(
            pressure,
            curvature**2 * np.where(unlike, 0.0833 * load / (1 + 0.623 / e**6), moment),
            np.sqrt(curvature) * force * np.maximum(ratio, 1) ** 0.25,
            _least_rigidity(pressure, b * curvature, e),
            plating | main,
            other,
            unlike * 0.057 * load * e**-0.1 * np.sqrt(ratio) / (1 + 0.111 / e**7),
        )

    @property
    def ply_stress(self) -> tuple[Array, Array]:
        """The stress and the strength of the worst ply, in either direction."""
        stress, strength = (
            self.moment * self.plating["stress_per_moment"],
            self.plating["ply_strength"],
        )
        if self.other is None:
            return stress, strength
        second = self.other_moment * self.other["stress_per_moment"]
        worse = second / self.other["ply_strength"] > stress / strength
        return np.where(worse, second, stress), np.where(
            worse, self.other["ply_strength"], strength
        )

    @property
    def inner_strain(self) -> Array:
        strain = self.moment * self.plating["depth"] / self.plating["rigidity"]
        return (
            np.maximum(strain, self.other_moment * self.other["depth"] / self.other["rigidity"])
            if self.other
            else strain
        )


def _least_rigidity(pressure: Array, short: Array, aspect: Array) -> Array:
    """Equation (42), in N mm."""
    return short**3 * pressure * stiffness_factor(aspect) / (12000 * SANDWICH_SAG)


def _only(applies: Mask, found: list[Requirement]) -> list[Requirement]:
    """Requirements that ask nothing of the candidates to which they do not apply."""
    if applies.all():
        return found
    return [replace(one, required=one.required * applies) for one in found] if applies.any() else []


def laminate_strength(
    plating: Table, pressure: Array, clear: Array, curvature: Array | float, options: Options
) -> list[Requirement]:
    """Equation (35) serves only for a single skin of mat and 0/90 fabrics; all else is checked ply by ply."""
    bent, factor, clause = (
        Bending.of(plating, pressure, clear, curvature),
        options.design_stress_factor,
        f"{PART_5}, Annex H",
    )
    (stress, strength), bond = (
        bent.ply_stress,
        (bent.force * bent.plating["shear_per_force"], factor * bent.plating["bond_strength"]),
    )
    found = [
        Requirement(
            "ply-stress",
            "stress in the worst ply",
            clause,
            stress,
            factor * strength,
            "MPa",
            pressure,
        ),
        Requirement("interlaminar-shear", "shear between plies", clause, *bond, "MPa", pressure),
    ]
    if options.plating_method == "equation-35":
        needed = curvature * required_thickness(
            pressure, clear.min(axis=1), clear.max(axis=1), factor * plating["flexural"]
        )
        whole = Requirement(
            "thickness",
            "thickness",
            f"{PART_5}, equation (35)",
            needed,
            plating["thickness"],
            "mm",
            pressure,
        )
        found = _only(plating["special"] == 0, [whole]) + _only(plating["special"] > 0, found)
    if not plating["core"].any():
        return found
    modulus = plating["skin_modulus"]
    wrinkling = (
        modulus * bent.inner_strain,
        WRINKLING_SHARE * modulus * plating["wrinkling_strain"],
    )
    shear = (
        bent.force / plating["lever"],
        plating["core_shear_share"] * plating["core_shear_strength"],
    )
    stiffness = (bent.rigidity, options.stiffness_factor * bent.plating["rigidity"])
    cored = [
        Requirement(
            "wrinkling",
            "compression in the inner skin",
            f"{PART_5}, equation (39)",
            *wrinkling,
            "MPa",
            pressure,
        ),
        Requirement(
            "core-shear", "shear in the core", f"{PART_5}, equation (43)", *shear, "MPa", pressure
        ),
        Requirement(
            "stiffness",
            "bending stiffness",
            f"{PART_5}, equation (42)",
            *stiffness,
            "N mm",
            pressure,
        ),
    ]
    return found + _only(plating["core"] > 0, cored)


def core_requirement(plating: Table, pressures: Pressures, applies: ArrayLike) -> list[Requirement]:
    least, strength = (
        least_core_strength(pressures) * np.atleast_2d(applies),
        plating["core_shear_share"] * plating["core_shear_strength"],
    )
    clause = f"{PART_5}, cores in the bottom"
    return _only(
        plating["core"] > 0,
        [
            Requirement(
                "core-strength", "design shear stress of the core", clause, least, strength, "MPa"
            )
        ],
    )


def _least_laminate(
    plating: Table, pressures: Pressures, role: str, wet: Mask
) -> list[Requirement]:
    length, k5 = pressures.vessel.length_waterline_m, plating["fibre_factor"]
    if role == "deck":
        least, clause = k5 * (1.45 + 0.14 * length), f"{PART_5}, deck minimum"
        single = Requirement(
            "thickness", "least deck thickness", clause, least, plating["thickness"], "mm"
        )
    else:
        least, clause = k5 * least_fibre(pressures, wet), f"{PART_5}, equation (47)"
        single = Requirement(
            "fibre-mass", "least dry glass", clause, least, plating["fibre"], "kg/m2"
        )
    if not plating["core"].any():
        return [single]
    outer = (
        pressures.category
        * np.where(wet, 1.0, 0.7 if role == "deck" else 0.9)
        * k5
        * (0.1 * length + 0.15)
    )
    skins = (
        ("outer", 44, outer, plating["outer_fibre"]),
        ("inner", 45, 0.7 * outer, plating["fibre"] - plating["outer_fibre"]),
    )
    cored = [
        Requirement(
            "fibre-mass",
            f"least dry fibre in the {skin} skin",
            f"{PART_5}, equation ({n})",
            need,
            np.maximum(has, 1e-9),
            "kg/m2",
        )
        for skin, n, need, has in skins
    ]
    cored += core_requirement(plating, pressures, wet) if wet.any() else []
    return _only(plating["core"] == 0, [single]) + _only(plating["core"] > 0, cored)


def metal_strength(
    plating: Table, metal: Metal, pressure: Array, clear: Array, curvature: Array | float
) -> Requirement:
    needed = curvature * required_thickness(
        pressure, clear.min(axis=1), clear.max(axis=1), np.array(plate_stress(metal))
    )
    return Requirement(
        "thickness",
        "thickness",
        f"{PART_5}, equation (36)",
        needed,
        plating["thickness"],
        "mm",
        pressure,
    )


def _least_plate(
    plating: Table, pressures: Pressures, metal: Metal, role: str, wet: Mask
) -> Requirement:
    least, clause, length = (
        least_metal(pressures, metal, wet),
        "equation (46)",
        pressures.vessel.length_waterline_m,
    )
    if role == "deck":
        deck = 1.35 + 0.06 * length if metal.family == "aluminium" else 1.5 + 0.07 * length
        least, clause = np.where(wet, least, deck), "deck minimum"
    return Requirement(
        "thickness", "least thickness", f"{PART_5}, {clause}", least, plating["thickness"], "mm"
    )


def plating_rule(hull: Hull, layout: Layout, group: Group) -> GroupRule:
    fields, pressures, panel = (
        Fields.of(hull, layout, group.panel),
        hull.pressures,
        layout.section.panel(group.panel),
    )
    metal, wet = (
        group.scantling.metal if isinstance(group.scantling, Plate) else None,
        fields.place.wet[None] > 1e-9,
    )

    is_parted = len(fields.ids) < len(fields.fields)

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        found = of_parts(sizes)
        return [fields.by_field(each) for each in found] if each_member and is_parted else found

    def of_parts(sizes: Sizes) -> list[Requirement]:
        plating, (element, clear) = by_candidate(sizes[group.id]), fields.element(sizes)
        loaded = fields.place.pressure(element), clear, fields.curvature(clear)
        if metal:
            return [
                metal_strength(plating, metal, *loaded),
                _least_plate(plating, pressures, metal, panel.role, wet),
            ]
        return laminate_strength(plating, *loaded, pressures.options) + _least_laminate(
            plating, pressures, panel.role, wet
        )

    def inputs(sizes: Sizes) -> dict[str, Array | float]:
        clear = fields.element(sizes)[1]
        given: dict[str, Array | float] = {
            "short_side_mm": clear.min(axis=1),
            "long_side_mm": clear.max(axis=1),
            "curvature_factor": fields.curvature(clear),
        }
        if not is_parted:
            return given
        parts = fields.worst_parts(of_parts(sizes)[0])
        return {name: fields.pick(values, parts) for name, values in given.items()}

    influences = [fields.influence(name) for name in fields.bounded_by] + linked_panels(
        layout, panel
    )
    return GroupRule(
        group.id,
        fields.ids,
        tuple(influences),
        requirements,
        inputs,
    )
