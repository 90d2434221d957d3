"""Equipment for the tests, and the statics of its loads."""

import numpy as np
import tomlkit
from cruisers import SLOOP, SOLID, cruiser

BOLLARD = {
    "kind": "bollard",
    "panel": "deck",
    "x_mm": 3000,
    "y_mm": 1000,
    "foot_mm": 400,
    "mass_kg": 200,
    "centre_height_mm": 250,
    "pull_kn": 100,
    "pull_height_mm": 500,
    "direction_deg": 120,
}
OUTBOARD = {
    "kind": "outboard",
    "panel": "bottom",
    "y_mm": [-400, 400],
    "knee_mm": 400,
    "mass_kg": 250,
    "centre_height_mm": 800,
    "overhang_mm": 350,
    "propeller_depth_mm": 200,
    "power_kw": 150,
}
BALLAST = {
    "kind": "keel",
    "panel": "bottom",
    "x_mm": [500, 1000, 1500],
    "y_mm": [-100, 100],
    "mass_kg": 2000,
    "depth_mm": 1400,
    "centre_depth_mm": 900,
}
MAST = {
    "kind": "mast",
    "step": {"panel": "bottom", "x_mm": 1750},
    "chainplates": {"panel": "side", "x_mm": 1500, "girth_mm": 1000},
    "mass_kg": 150,
    "centre_height_mm": 6000,
    "righting_moment_knm": 30,
}
FORK_LIFT = {
    "kind": "vehicle",
    "panel": "deck",
    "x_mm": 3000,
    "centre_height_mm": 900,
    "axles": [
        {"load_kg": 8000, "track_mm": 1100, "footprint_mm": [200, 300]},
        {"load_kg": 1000, "behind_mm": 1800, "track_mm": 0, "footprint_mm": 150},
    ],
}
# A box, 3000 wide and 1500 deep, with beds 400 from the centreline.
BOX = {"keel": (0, 0), "chine": (1500, 0), "sheer": (1500, 1500), "crown": (0, 1500)}
BED = "{shape='hat', height_mm=150, width_mm=80, core='foam', plies='BX600*6'}"
BEDDED = {
    "bottom": ("bottom", "keel chine", SOLID, f"longitudinals={{at_mm=[400], profile={BED}}}")
}
LAUNCH = (
    "vessel={length_hull_m=12, length_waterline_m=10.74, beam_m=3.2, chine_beam_m=2.8, "
    "deadrise_deg=15, draught_m=0.6, speed_kn=25, loaded_mass_kg=8864}",
    "module={length_mm=2000}",
)


def _inline(value):
    if not isinstance(value, dict | list):
        return tomlkit.item(value).as_string()
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return "{" + ", ".join(f"{k}={_inline(v)}" for k, v in value.items() if v is not None) + "}"


def box(vessel, *settings, panels=None, points=None, **pieces):
    """Return a laminated box with this equipment. A key given as None is left out."""
    return cruiser(
        *vessel,
        "materials.foam={kind='former', density_kg_m3=40}",
        *settings,
        f"equipment={_inline(pieces)}",
        points=BOX | (points or {}),
        panels=BEDDED | (panels or {}),
    )


def yacht(*settings, **keys):
    """Return the box as a sloop of 6500 kg."""
    return box(SLOOP, *settings, **keys)


def motor_boat(*settings, **keys):
    """Return the box as a launch of 8864 kg at 25 knots, in category B."""
    return box(LAUNCH, *settings, **keys)


def load_of(case, name):
    return next(load for load in case.outfit.loads if load.name == name)


def in_hull_axes(case, force):
    """Yield the place, the vector and the couple of a force on each side that it acts on."""
    panel = case.layout.section.panel(force.panel)
    place = np.array([force.x, *panel.place(force.x / case.layout.length, force.girth)])
    for side in [force.side] if force.side else [1, -1]:
        mirror = np.array([1, side, 1])
        yield place * mirror, mirror * force.vector, side * mirror * force.couple


def by_foot(case, name):
    """Return the force in N on each foot of a working load, by its x, y and z in whole mm."""
    every = (each for force in load_of(case, name).forces for each in in_hull_axes(case, force))
    return {tuple(place.round().astype(int).tolist()): vector for place, vector, _ in every}


def resultant(case, forces, about=(0, 0, 0)):
    """Return the sum of some forces, and their moment about a point."""
    places, vectors, couples = np.swapaxes(
        [each for force in forces for each in in_hull_axes(case, force)], 0, 1
    )
    return vectors.sum(axis=0), (np.cross(places - about, vectors) + couples).sum(axis=0)
