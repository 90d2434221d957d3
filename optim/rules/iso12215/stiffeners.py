"""Hats by the stack method for mixed materials, metal profiles, their proportions, and the keel's docking modulus.

Every part is checked in bending at its farthest fibre. The moment reverses along a clamped span, so
a laminate is held to the lesser of its tensile and compressive strengths.
"""

from dataclasses import replace
from functools import reduce
from math import log

import numpy as np

from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group, plating_id
from hullproof.cases.materials.makes import Table
from hullproof.cases.materials.metals import Family, Metal
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.plating_tables import directed
from hullproof.cases.materials.plies import HOLLOW, Core
from hullproof.cases.materials.profiles import Profile
from hullproof.cases.materials.stack import hat_stack, peak_shear_flow, shared_shear_stiffness
from hullproof.fem.arrays import Array
from hullproof.optim.rules.base import GroupRule, Influence, Requirement, Sizes, by_candidate
from hullproof.optim.rules.iso12215.immersion import Hull
from hullproof.optim.rules.iso12215.inputs import PART_5, PART_6, Options, Vessel
from hullproof.optim.rules.iso12215.spans import Carrier, Loads

TIMBER_FACTOR = 0.4  # of the strength of solid wood, at every evaluation level
WEB_SLENDERNESS, CROWN_SLENDERNESS = 30.0, 21.0
CARBON_SLENDERNESS = {"height": 40.0, "width": 35.0}
# The shares of the welded yield stress that a metal stiffener may use, in bending and in shear.
METAL_SHARES: dict[Family, tuple[float, float]] = {"aluminium": (0.7, 0.4), "steel": (0.8, 0.45)}
_METAL_SLENDERNESS: dict[Family, tuple[float, float]] = {
    "aluminium": (12, 40),
    "steel": (15, 50),
}  # with a free edge; a web
PLATING_COLUMNS = (
    "axial",
    "thickness",
    "depth",
    "rigidity",
    "tension_strain",
    "compression_strain",
    "attached",
)
_PROPORTIONS = f"{PART_5}, proportions of stiffeners"
_STACK = f"{PART_5}, Annex H with equations (51) and (52)"


def timber_factor(options: Options) -> float:
    return min(TIMBER_FACTOR, options.design_stress_factor)


def _plating_slack(least: float, most: float) -> float:
    """Stiffer plating nearly always helps a hat, but it can raise the shear in the webs a little."""
    return 0.12 * min(log(most / least), 1.25)


def _failure_strain(laminate: Table) -> Array:
    return np.minimum(laminate["tension_strain"], laminate["compression_strain"])


def strength_requirements(
    hat: Table, core: Core, plating: Table, loads: Loads, options: Options
) -> list[Requirement]:
    """Bending, shear and stiffness. Stresses in a mixed laminate are its mean modulus times its strain."""
    section = hat_stack(
        hat, core, plating, np.minimum(plating["attached"] + hat["width"], loads.spacing)
    )
    h, t, neutral = hat["height"], hat["thickness"], section.neutral_axis
    curvature, factor = loads.moment / section.rigidity, options.design_stress_factor

    def stress(kind: str, what: str, acting: Array, allowed: Array | float) -> Requirement:
        return Requirement(
            kind, what, _STACK, acting, np.atleast_2d(allowed), "MPa", loads.pressure
        )

    def bending(kind: str, what: str, laminate: Table, lever: Array) -> Requirement:
        modulus = laminate["axial"] / laminate.get("skins", laminate["thickness"])
        return stress(
            kind, what, modulus * curvature * lever, factor * modulus * _failure_strain(laminate)
        )

    flow = loads.force * peak_shear_flow(hat, core, section)
    shear_modulus, shared = hat["shear_stiffness"] / t, options.hat_shear == "shared"
    web_shear = (
        flow * shear_modulus / shared_shear_stiffness(hat, core) if shared else flow / (2 * t)
    )
    skins = plating | {"skins": plating["attached"] / 20}
    stiffness = (loads.rigidity, options.stiffness_factor * section.rigidity)
    found = [
        bending(
            "crown-stress",
            "bending stress in the hat's plies",
            hat,
            np.maximum(h + t - neutral, neutral),
        ),
        stress(
            "web-shear",
            "shear in the webs",
            web_shear,
            factor * shear_modulus * hat["shear_strain"],
        ),
        bending(
            "plating-stress",
            "bending stress in the attached plating",
            skins,
            neutral + plating["thickness"],
        ),
        Requirement(
            "stiffness",
            "bending stiffness",
            f"{PART_5}, equation (53)",
            *stiffness,
            "N mm2",
            loads.pressure,
        ),
    ]
    if "cap_axial" in hat and hat["cap_axial"].any():
        cap = {
            name: hat[f"cap_{name}"]
            for name in ("axial", "thickness", "tension_strain", "compression_strain")
        }
        lever = h + t + cap["thickness"] - neutral
        cap |= {"axial": cap["axial"] + 1e-9, "thickness": cap["thickness"] + 1e-12}
        found.append(
            bending("crown-stress", "bending stress in the crown's extra plies", cap, lever)
        )
    if core.structural:
        acting = core.modulus * curvature * np.maximum(h - neutral, neutral)
        found.append(
            stress(
                "core-stress",
                "bending stress in the core",
                acting,
                timber_factor(options) * core.bending_strength,
            )
        )
        if options.hat_shear != "webs":
            acting = (
                flow * core.shear_modulus / shared_shear_stiffness(hat, core)
                if shared
                else flow / hat["width"]
            )
            found.append(
                stress(
                    "core-shear",
                    "shear in the core",
                    acting,
                    timber_factor(options) * core.shear_strength,
                )
            )
    return found


def slenderness_requirements(
    hat: Table, core: Core, strength: list[Requirement], options: Options
) -> list[Requirement]:
    """Least wall thickness. The rule eases it by the root of the margin where stress is under 80 % of its limit."""
    if options.slenderness == "waive" and core.structural:
        return []
    found = []
    for part, size, limit, kind in (
        ("webs", "height", WEB_SLENDERNESS, "web-shear"),
        ("crown", "width", CROWN_SLENDERNESS, "crown-stress"),
    ):
        least = hat[size] / np.where(hat["carbon"] > 0, CARBON_SLENDERNESS[size], limit)
        least = least * _relief([stress for stress in strength if stress.kind == kind], options)
        actual = hat["thickness"] + (hat.get("cap_thickness", 0.0) if part == "crown" else 0.0)
        found.append(
            Requirement(
                "slenderness", f"thickness of the {part}", _PROPORTIONS, least, actual, "mm"
            )
        )
    return found


def _relief(stresses: list[Requirement], options: Options) -> Array | float:
    if options.slenderness != "relax" or not stresses:
        return 1.0
    used = reduce(np.maximum, (stress.required / stress.actual for stress in stresses))
    return np.where(used < 0.8, np.sqrt(used), 1.0)


def _profile_modulus(profile: Table, plating: Table, width: Array) -> tuple[Array, Array]:
    """In cm³: at the top of the profile, and at the plating's outer face, each in its own metal."""
    section = hat_stack(profile, HOLLOW, plating, width)
    top, bottom = (
        np.maximum(profile["height"] - section.neutral_axis, 1e-3),
        section.neutral_axis + plating["thickness"],
    )
    return 1e-3 * section.rigidity / (profile["modulus"] * top), 1e-3 * section.rigidity * plating[
        "thickness"
    ] / (plating["axial"] * bottom)


def profile_requirements(
    profile: Table, metal: Metal, plating: Table, loads: Loads
) -> list[Requirement]:
    """Equations (48) and (49)."""
    (direct, shear), clause = METAL_SHARES[metal.family], f"{PART_5}, equation"
    top, bottom = _profile_modulus(profile, plating, np.minimum(plating["attached"], loads.spacing))
    plate_yield = plating["tension_strain"] * plating["axial"] / plating["thickness"]
    needed = (
        1e-3 * loads.moment / (direct * strength) for strength in (metal.yield_stress, plate_yield)
    )
    area = (
        1e-2 * loads.force / (shear * metal.yield_stress),
        1e-2 * profile["web_height"] * profile["web"],
    )
    return [
        Requirement(
            "modulus", "section modulus", f"{clause} (49)", next(needed), top, "cm3", loads.pressure
        ),
        Requirement(
            "plating-modulus",
            "section modulus at the plating",
            f"{clause} (49)",
            next(needed),
            bottom,
            "cm3",
            loads.pressure,
        ),
        Requirement("web-area", "area of the web", f"{clause} (48)", *area, "cm2", loads.pressure),
    ]


def profile_slenderness(
    profile: Table, metal: Metal, strength: list[Requirement], options: Options
) -> list[Requirement]:
    (free, held), flat = _METAL_SLENDERNESS[metal.family], profile["flat"] > 0
    relief = _relief([found for found in strength if found.kind == "web-area"], options)
    web = profile["web_height"] * np.where(flat, 1 / free, relief / held)
    found = [
        Requirement("slenderness", "thickness of the web", _PROPORTIONS, web, profile["web"], "mm")
    ]
    if not flat.all():
        least = (
            np.maximum(profile["flange_width"] - profile["web"], 0) / (1 + profile["tee"]) / free
        )
        found.append(
            Requirement(
                "slenderness",
                "thickness of the flange",
                _PROPORTIONS,
                least,
                profile["flange"] + flat,
                "mm",
            )
        )
    return found


def docking_requirement(
    hat: Table, core: Core, plating: Table, vessel: Vessel, options: Options
) -> Requirement:
    """The keel's section modulus, at the crown and in the crown's material: a metal at its welded yield stress."""
    thicknesses = {"20t": 20, "40t": 40}[options.keel_plating]
    if "web" in hat:
        modulus, strength = (
            _profile_modulus(hat, plating, thicknesses * plating["thickness"])[0],
            hat["yield_stress"],
        )
    else:
        section, t = (
            hat_stack(hat, core, plating, thicknesses / 20 * plating["attached"] + hat["width"]),
            hat["thickness"],
        )
        wall, lever, strength = (
            hat["axial"] / t,
            hat["height"] + t - section.neutral_axis,
            hat["flexural"],
        )
        if "cap_axial" in hat:  # the extra plies may fail first
            strain = np.minimum(hat["cap_tension_strain"], hat["cap_compression_strain"])
            strength = np.minimum(
                strength, wall * strain * np.abs(lever / (lever + hat["cap_thickness"]))
            )
        modulus, strength = (
            1e-3 * section.rigidity / (wall * np.maximum(lever, t)),
            options.design_stress_factor / 0.5 * strength,
        )
    least = (
        1.4e-3
        * 130
        / strength
        * (vessel.trailer_mass_kg or vessel.loaded_mass_kg)
        * vessel.length_hull_m
    )
    return Requirement(
        "modulus", "section modulus for docking", f"{PART_6}, keel", least, modulus, "cm3"
    )


def stiffener_rule(hull: Hull, layout: Layout, group: Group) -> GroupRule:
    carrier, core, options = (
        Carrier.of(hull, layout, group),
        group.profile.core,
        hull.pressures.options,
    )
    platings, loaded = [plating_id(panel) for panel in carrier.panels], carrier.loaded
    metal = group.scantling.metal if isinstance(group.scantling, Profile) else None
    columns = {name: directed(name, group.kind == "frames") for name in PLATING_COLUMNS}
    on_free_edge = group.kind == "girder" and layout.section.joint(carrier.edges[0]) is None

    def requirements(sizes: Sizes, each_member: bool) -> list[Requirement]:
        member = by_candidate(sizes[group.id])
        at_hole = holed(member, group.holes)
        # A girder between two panels counts on the lesser of them.
        plating = by_candidate(
            {
                c: reduce(np.minimum, (sizes[name][own] for name in platings))
                for c, own in columns.items()
            }
        )
        found = []
        if loaded:
            loads = carrier.loads(sizes, each_member)
            if on_free_edge:  # with plating on one side only
                loads = replace(
                    loads,
                    spacing=np.minimum(loads.spacing, (plating["attached"] + member["width"]) / 2),
                )
            found = (
                profile_requirements(at_hole, metal, plating, loads)
                if metal
                else strength_requirements(member, core, plating, loads, options)
            )
        found += (
            profile_slenderness(member, metal, found, options)
            if metal
            else slenderness_requirements(member, core, found, options)
        )
        if group.holes:
            found.append(
                Requirement(
                    "web-height",
                    "height of the web at its holes",
                    f"{PART_6}, cut-outs in webs",
                    np.full((1, 1), 2.0 * group.holes.diameter),
                    member["web_height"],
                    "mm",
                )
            )
        if group.role == "keel":
            found.append(
                docking_requirement(at_hole, core, plating, hull.pressures.vessel, options)
            )
        return found

    def inputs(sizes: Sizes) -> dict[str, Array | float]:
        if not loaded:
            return {}
        loads, spans = carrier.loads(sizes, True), carrier.spans(carrier.regimes(sizes)[0][0])
        longest = np.reshape([span.span for span in spans], (len(carrier.members), -1)).max(axis=1)
        return {"span_mm": longest, "spacing_mm": loads.spacing, "moment_knm": 1e-6 * loads.moment}

    influences = [
        Influence(name, tuple(columns.values()), slack=_plating_slack) for name in platings
    ] + carrier.influences()
    return GroupRule(
        group.id,
        tuple(member.id for member in carrier.members),
        tuple(influences),
        requirements,
        inputs,
    )
