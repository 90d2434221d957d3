"""Two whole hulls that are plain boxes, whose hydrostatics and statics can be worked by hand."""

import numpy as np

from hullproof.optim.rules import basis_of, rules_for

# 18 by 4 by 2 m, in three compartments. Its stern is at x = -3 m, so that no x is a length.
STEEL_PONTOON = """
format = 1
vessel = {length_rule_m = 18, beam_m = 4, depth_m = 2, draught_m = 1, block_coefficient = 1}
rules = {code = "abs-1983"}

[hull]
material = "steel-a"
stations = [
  {x_mm = -3000, points = {keel = [0, 0], bilge = [2000, 0], edge = [2000, 2000], top = [0, 2000]}},
  {x_mm = 15000, points = {keel = [0, 0], bilge = [2000, 0], edge = [2000, 2000], top = [0, 2000]}},
]
compartments.hold.x_mm = [3000, 9000]

[hull.bulkheads]
ends = {x_mm = [-3000, 15000], role = "transom", plating = 8}
inner = {x_mm = [3000, 9000], role = "watertight", plating = 8}

[panels.bottom]
role = "bottom"
points = ["keel", "bilge"]
plating = 8
frames = {count = 3, profile = "flat 200x10"}

[panels.side]
role = "side"
points = ["bilge", "edge"]
plating = 8
frames = {count = 3, profile = "flat 200x10"}

[panels.deck]
role = "deck"
points = ["edge", "top"]
plating = 8
frames = {count = 3, profile = "flat 200x10"}
longitudinals = {count = 3, profile = "flat 100x10"}
"""

# 10 by 2 by 1 m and open, in five compartments. It floats at 0.2 m.
SMALL_PONTOON = """
format = 1
rules = {code = "iso-12215-5:2008", category = "C"}
materials.foam = {kind = "former", density_kg_m3 = 35}

[vessel]
length_hull_m = 10
length_waterline_m = 10
beam_m = 2
chine_beam_m = 2
draught_m = 0.2
deadrise_deg = 10
speed_kn = 15
loaded_mass_kg = 4100

[hull]
stations = [
  {x_mm = 0, points = {keel = [0, 0], chine = [1000, 0], sheer = [1000, 1000]}},
  {x_mm = 10000, points = {keel = [0, 0], chine = [1000, 0], sheer = [1000, 1000]}},
]

[hull.bulkheads]
ends = {x_mm = [0, 10000], role = "transom", plating = "CSM450*8"}
inner = {x_mm = [2000, 4000, 6000, 8000], plating = "CSM450*8"}

[panels.bottom]
role = "bottom"
points = ["keel", "chine"]
plating = "CSM450*8"
frames.count = 2
frames.profile = {shape = "hat", height_mm = 60, width_mm = 50, core = "foam", plies = "CSM450*3"}

[panels.side]
role = "side"
points = ["chine", "sheer"]
plating = "CSM450*8"
"""


def load_cases(compartment):
    """Return the load cases of a compartment's analysis, by name."""
    basis = basis_of(rules_for(compartment), compartment.layout)
    return {load.name: load for load in basis.loads}


def pressed(load, panel):
    """Return the force of a load's patches on a panel of one side, in N."""
    own = (patch for patch in load.patches if patch.panel == panel)
    return sum(patch.pressure * np.ptp(patch.x) * np.ptp(patch.girth) for patch in own)
