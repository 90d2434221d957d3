"""Two invented craft for the high-speed rules, whose bays are 1000 mm long."""

import tomllib
from math import cos, radians, sin

import hullproof
from hullproof.cases.files.writing import to_toml

_CHINE = [2400 * cos(radians(18)), 2400 * sin(radians(18))]
# Its bottom has a deadrise of 18°, and longitudinals 300 mm apart.
MONOHULL = f"""
format = 1
[vessel]
length_waterline_m = 20
beam_m = 4.8
waterline_beam_m = 4.8
depth_m = 2.5
draught_m = 1.0
deadrise_deg = 18
speed_kn = 30
loaded_mass_kg = 42000
[rules]
code = "kr-high-speed:2025"
service = "SA2"
craft = "passenger"
wave_height_m = 1.2
[module]
material = "aluminium-5083-h32"
length_mm = 3000
x_over_length = 0.25
[points]
keel = [0, 0]
chine = {_CHINE}
sheer = [2400, 2500]
crown = [0, 2500]
[panels.bottom]
role = "bottom"
points = ["keel", "chine"]
plating = 9
longitudinals = {{ count = 7, profile = "tee 100x6+60x6" }}
frames = {{ count = 2, profile = "tee 400x10+150x15" }}
[panels.side]
role = "side"
points = ["chine", "sheer"]
plating = 6
longitudinals = {{ count = 5, profile = "flat 60x6" }}
frames = {{ count = 2, profile = "tee 200x6+80x8" }}
[panels.deck]
role = "deck"
points = ["sheer", "crown"]
plating = 5
longitudinals = {{ count = 5, profile = "flat 60x6" }}
frames = {{ count = 2, profile = "tee 200x6+80x8" }}
"""


def _panel(name, role, points, plating, longitudinals):
    return f"""
[panels.{name}]
role = "{role}"
points = {points}
plating = {plating}
longitudinals = {{ {longitudinals}, profile = "flat 60x6" }}
frames = {{ count = 2, profile = "tee 200x6+80x8" }}
"""


# Its cross structure is a box 900 mm deep, with a floor at each frame.
CATAMARAN = """
format = 1
[vessel]
length_waterline_m = 24
beam_m = 8.2
waterline_beam_m = 4.4
hull_spacing_m = 6
depth_m = 3.0
draught_m = 1.2
deadrise_deg = 20
speed_kn = 28
loaded_mass_kg = 70000
[rules]
code = "kr-high-speed:2025"
service = "SA3"
craft = "passenger"
wave_height_m = 1.5
wet_deck_factor = 1.0
[module]
material = "aluminium-5083-h32"
length_mm = 3000
x_over_length = 0.5
[points]
centre = [0, 2100]
haunch = [1900, 2100]
inner = [1900, 400]
keel = [3000, 0]
chine = [4100, 400]
edge = [4100, 3000]
inboard = [1900, 3000]
crown = [0, 3000]
[floors.webs]
points = ["centre", "haunch", "inboard", "crown"]
count = 2
thickness_mm = 6
""" + "".join(
    _panel(*each)
    for each in (
        ("wet", "wet-deck", ["centre", "haunch"], 6, "at_mm = [150, 450, 1200]"),
        ("tunnel", "side", ["haunch", "inner"], 6, "count = 1"),
        ("bottom", "bottom", ["inner", "keel", "chine"], 7, "count = 2"),
        ("side", "side", ["chine", "edge"], 6, "count = 2"),
        ("deck", "deck", ["edge", "inboard"], 6, "count = 1"),
        ("bridge", "deck", ["inboard", "crown"], 6, "count = 2"),
        ("wall", "longitudinal-bulkhead", ["haunch", "inboard"], 6, "count = 0"),
    )
)


def tested_ply(modulus, strength, thickness):
    """A fabric that is alike both ways, as a setting of the material T."""
    sizes = f"weight_g_m2={900 * thickness}, fibre_fraction=0.55, thickness_mm={thickness}"
    moduli = f"modulus_1_mpa={modulus}, modulus_2_mpa={modulus}, shear_modulus_mpa=3000"
    strengths = ", ".join(
        f"{s}_{n}_mpa={strength}" for s in ("tension", "compression") for n in "12"
    )
    shear = "poisson=0.3, shear_strength_mpa=70, interlaminar_mpa=20"
    return f"materials.T={{kind='ply', {sizes}, {moduli}, {strengths}, {shear}}}"


tested_ply.__test__ = False


def in_laminate(plating, hats="T*6"):
    """The settings that give the monohull this plating, and hats of these plies."""
    settings = []
    for panel in ("bottom", "side", "deck"):
        settings.append(f"panels.{panel}.plating='{plating}'")
        for kind, height in (("longitudinals", 80), ("frames", 200)):
            hat = f"{{shape='hat', height_mm={height}, width_mm=60, plies='{hats}'}}"
            settings.append(f"panels.{panel}.{kind}.profile={hat}")
    return settings


def fast_craft(folder, text, *settings, without=()):
    """The case of one of the two, with these settings, and without some keys such as "rules.x"."""
    tables = tomllib.loads(text)
    for path in without:
        table, key = path.split(".")
        del tables[table][key]
    path = folder / "craft.toml"
    path.write_text(to_toml(tables), encoding="utf-8")
    return hullproof.load_case(path, settings)
