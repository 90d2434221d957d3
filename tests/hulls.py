"""Small whole hulls for tests."""

# An inline table of TOML cannot be broken across lines.
# ruff: noqa: E501

from hullproof.app.analysis.rule_check import load_case


def hull_case(folder, text, *settings):
    """Return the case that this text describes, read as a user's file would be."""
    path = folder / "hull.toml"
    path.write_text(text, encoding="utf-8")
    return load_case(path, settings)


# An open punt of two short compartments, the forward one tapering.
PUNT = """
format = 1
name = "punt"

[vessel]
length_hull_m = 3.0
length_waterline_m = 2.8
beam_m = 1.2
chine_beam_m = 1.0
depth_m = 0.5
draught_m = 0.15
deadrise_deg = 10
speed_kn = 14
loaded_mass_kg = 350

[rules]
code = "iso-12215-5:2008"
craft = "motor"
category = "D"

[hull]
stations = [
  { x_mm = 0, points = { keel = [0, 0], chine = [500, 90], sheer = [600, 500] } },
  { x_mm = 1600, points = { keel = [0, 0], chine = [500, 90], sheer = [600, 500] } },
  { x_mm = 3000, points = { keel = [0, 60], chine = [300, 130], sheer = [400, 500] } },
]

[hull.bulkheads.ends]
x_mm = [0, 3000]
role = "transom"
plating = "CSM450*8"

[hull.bulkheads.thwart]
x_mm = 1600
plating = "CSM450*2 PVC80:20 CSM450*2"

[panels.bottom]
role = "bottom"
points = ["keel", "chine"]
plating = "CSM450*4"
frames = { count = 1, profile = { shape = "hat", height_mm = 40, width_mm = 40, plies = "CSM450*3" } }

[panels.side]
role = "side"
points = ["chine", "sheer"]
plating = "CSM450*4"
frames = { count = 1, profile = { shape = "hat", height_mm = 40, width_mm = 40, plies = "CSM450*3" } }

[optimize]
fabrics = ["CSM450"]
cores = []
strips = false
frames = { min = 1, max = 2 }
longitudinals = { max = 1 }
hat_height_mm = { min = 40, max = 100, step = 20 }
hat_width_mm = { min = 40, max = 60, step = 20 }

[verify]
element_size_mm = 200
"""

# A steel lighter of two compartments.
LIGHTER = """
format = 1
name = "lighter"

[vessel]
length_rule_m = 12
beam_m = 3
depth_m = 1.5
draught_m = 1.0
block_coefficient = 0.9
speed_kn = 6

[rules]
code = "abs-1983"

[hull]
material = "steel-a"
stations = [
  { x_mm = 0, points = { keel = [0, 0], bilge = [1500, 0], edge = [1500, 1500], crown = [0, 1500] } },
  { x_mm = 12000, points = { keel = [0, 0], bilge = [1500, 0], edge = [1500, 1500], crown = [0, 1500] } },
]

[hull.bulkheads.ends]
x_mm = [0, 12000]
role = "transom"
plating = 6
stiffeners = { count = 5, profile = "flat 80x8" }

[hull.bulkheads.hold]
x_mm = 4000
role = "watertight"
plating = 6
stiffeners = { count = 5, profile = "flat 80x8" }

[panels.bottom]
role = "bottom"
points = ["keel", "bilge"]
plating = 6
longitudinals = { count = 2, profile = "flat 60x6" }
frames = { spacing_mm = 2000, profile = "tee 200x6+80x8" }

[panels.side]
role = "side"
points = ["bilge", "edge"]
plating = 6
longitudinals = { count = 2, profile = "flat 60x6" }
frames = { spacing_mm = 2000, profile = "tee 200x6+80x8" }

[panels.deck]
role = "deck"
points = ["edge", "crown"]
plating = 6
longitudinals = { count = 2, profile = "flat 60x6" }
frames = { spacing_mm = 2000, profile = "tee 200x6+80x8" }

[optimize]
frame_spacing_mm = { min = 1300, max = 2000 }
longitudinals = { min = 2, max = 3 }
"""
