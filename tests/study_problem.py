"""The launch study's own bottom and keel problems, in its own section model.

The model has the study's simplifications (one bonding flange, stress at the middle of a ply, no
check of the core in bending), so it stays out of the product.
"""

from itertools import combinations_with_replacement

import numpy as np
from boats import launch

from hullproof.optim.rules import rules_for
from hullproof.optim.rules.base import Influence
from hullproof.optim.rules.iso12215.beam_formulas import stiffener_loads
from hullproof.optim.rules.iso12215.plate_formulas import plate_loads
from hullproof.optim.rules.iso12215.pressures import Element
from hullproof.optim.search.tables.branch_and_bound import MemberConstraint, TableProblem
from hullproof.optim.space.options import Continuous, MemberOptions

PRESSURES = rules_for(launch()).hull.pressures
MATS = (0.3, 0.35, 0.45, 0.6)
ROVINGS = (0.6, 0.8)
MOST_PAIRS = 4  # of roving and mat in half the shell; of mat in a hat
MOST_PLIES = 8
MAT = 1 / 2.55 + 0.7 / 0.3 / 1.2  # mm per kg/m² of glass
ROVING = (2.56 / 0.48 - 1.36) / 3.072


def shell(mats, rovings):
    """[CSM300 × 2, (roving, mat) × n] mirrored."""
    mat = 2 * (0.6 + sum(mats))
    roving = 2 * sum(rovings)
    pairs = len(mats)
    modulus = (6400 ** (2 + pairs) * 13240**pairs) ** (1 / (2 + 2 * pairs))
    return {
        "thickness": mat * MAT + roving * ROVING,
        "modulus": modulus,
        "unit_mass": mat / 0.3 + roving / 0.48,
    }


def hat(height, width, glass, plies):
    flange = 10 + 15 * plies
    mass = glass / 0.3 * (2 * height + width + flange) * 1e-3 + 870e-6 * height * width
    return {
        "height": height,
        "width": width,
        "thickness": glass * MAT,
        "flange": flange,
        "unit_mass": mass,
    }


def section(profile, plating):
    """Neutral axis from the wet face, EI, modulus in mm³, and the shear areas of webs and core."""
    h = profile["height"]
    b = profile["width"]
    t = profile["thickness"]
    a = profile["flange"]
    tp = plating["thickness"]
    parts = [
        (plating["modulus"], 20 * tp + b, tp, 0),
        (6400, a, t, tp),
        (17240, b, h, tp),
        (6400, 2 * t, h, tp),
        (6400, b + 2 * t, t, tp + h),
    ]
    neutral = sum(e * w * d * (z + d / 2) for e, w, d, z in parts) / sum(
        e * w * d for e, w, d, _ in parts
    )
    rigidity = sum(e * w * d * (d**2 / 12 + (z + d / 2 - neutral) ** 2) for e, w, d, z in parts)
    at_foot = np.abs(sum(e * w * d * (neutral - z - d / 2) for e, w, d, z in parts[:2]))
    above = sum(
        e * w * (np.maximum(z + d - neutral, 0) ** 2 - np.maximum(z - neutral, 0) ** 2) / 2
        for e, w, d, z in parts
    )
    return (
        neutral,
        rigidity,
        rigidity / 6400 / (tp + h + t / 2 - neutral),
        2 * t * rigidity / at_foot,
        b * rigidity / above,
    )


def shell_stress(plating, moment):
    tp = plating["thickness"]
    return moment * 6400 * (tp - 0.3 * MAT) / 2 / (plating["modulus"] * tp**3 / 12)


def slenderness(profile):
    return profile["height"] / profile["thickness"] / 30, profile["width"] / profile[
        "thickness"
    ] / 21


def hat_utilisations(profile, plating, spacing, span):
    force, moment, least = stiffener_loads(
        PRESSURES.bottom(Element.stiffener(spacing, span)), spacing, span
    )
    _, rigidity, modulus, webs, core = section(profile, plating)
    return (
        moment / modulus / 34,
        force / webs / 24.8,
        force / core / 6.68,
        least / rigidity,
        *slenderness(profile),
    )


def listed(rows):
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    return MemberOptions.grid(
        {"row": range(len(rows))},
        lambda p: {k: c[p["row"].astype(int)] for k, c in columns.items()},
    )


def hats(most_plies):
    stacks = np.array(
        sorted(
            {
                (round(sum(c), 3), n)
                for n in range(1, most_plies + 1)
                for c in combinations_with_replacement(MATS, n)
            }
        )
    )
    return MemberOptions.grid(
        {"height": Continuous(40, 400), "width": Continuous(40, 400), "stack": range(len(stacks))},
        lambda p: hat(p["height"], p["width"], *stacks[p["stack"].astype(int)].T),
        lambda p: p["width"] <= p["height"],
    )


OPTIMISED = shell((0.3, 0.3), (0.6, 0.6))
REQUIRED_KEEL = 1.4e-3 * 130 / (0.8 * 152.18) * 8864 * 12 * 1e3


def bottom(frames, longitudinals, shells, profiles):
    spacing = 4000 / (frames + 1)
    width = 1500 / (longitudinals + 1)
    sets = {
        "frames": (1.5 * frames, spacing, width),
        "longitudinals": (4.0 * longitudinals, width, 4000),
    }
    sets = {name: values for name, values in sets.items() if values[0]}

    def plate(sizes):
        sides = [
            np.maximum(side - (sizes[name]["width"] if name in sets else np.zeros(1)), 1)
            for side, name in ((spacing, "frames"), (width, "longitudinals"))
        ]
        short = np.minimum(*sides)
        long = np.maximum(*sides)
        return (
            shell_stress(
                sizes["shell"],
                plate_loads(PRESSURES.bottom(Element.plate(short, long)), short, long)[0],
            )
            / 34
        )

    def stiffener(name):
        plating = Influence(
            "shell", ("thickness", "modulus"), lambda least, most: 0.5 * np.log(most / least)
        )
        return MemberConstraint(
            name,
            (plating,),
            lambda s: np.max(
                np.broadcast_arrays(*hat_utilisations(s[name], s["shell"], *sets[name][1:])), axis=0
            ),
        )

    return TableProblem(
        {"shell": shells, **dict.fromkeys(sets, profiles)},
        {"shell": 6.0, **{name: values[0] for name, values in sets.items()}},
        [
            MemberConstraint("shell", tuple(Influence(name, ("width",)) for name in sets), plate),
            *map(stiffener, sets),
        ],
    )


def bottom_problems():
    """One for each count of frames and of longitudinals."""
    stacks = [
        (m, r)
        for n in range(MOST_PAIRS + 1)
        for m in combinations_with_replacement(MATS, n)
        for r in combinations_with_replacement(ROVINGS, n)
    ]
    shells = listed([shell(*stack) for stack in stacks])
    profiles = hats(MOST_PLIES)
    return [
        bottom(frames, longitudinals, shells, profiles)
        for frames in range(10, -1, -1)
        for longitudinals in range(4)
    ]
