"""An aluminium box, 2 m wide, 1.5 m deep and 3 m long, with a bulkhead at each end and between."""

from hulls import hull_case

BOX = """
format = 1

[vessel]
length_hull_m = 6.0
length_waterline_m = 5.5
beam_m = 2.0
chine_beam_m = 2.0
depth_m = 1.5
draught_m = 0.3
deadrise_deg = 10
speed_kn = 20
loaded_mass_kg = 1500

[rules]
code = "iso-12215-5:2008"
craft = "motor"
category = "C"

[hull]
material = "aluminium-5083-h111"
waterline_mm = 300

[[hull.stations]]
x_mm = 0
points = { keel = [0, 0], bilge = [1000, 0], edge = [1000, 1500], crown = [0, 1500] }

[[hull.stations]]
x_mm = 3000
points = { keel = [0, 0], bilge = [1000, 0], edge = [1000, 1500], crown = [0, 1500] }

[hull.bulkheads.stern]
x_mm = 0
role = "transom"
plating = 5
stiffeners = { count = 4, profile = "flat 80x8" }

[hull.bulkheads.middle]
x_mm = 1500
plating = 4
stiffeners = { count = 4, profile = "flat 60x6" }

[hull.bulkheads.bow]
x_mm = 3000
role = "transom"
plating = 5

[panels.bottom]
role = "bottom"
points = ["keel", "bilge"]
plating = 5
frames = { count = 1, profile = "flat 100x8" }

[panels.side]
role = "side"
points = ["bilge", "edge"]
plating = 5
frames = { count = 1, profile = "flat 100x8" }

[panels.deck]
role = "deck"
points = ["edge", "crown"]
plating = 5
frames = { count = 1, profile = "flat 100x8" }

[verify]
element_size_mm = 250
"""

DOOR = (
    "hull.bulkheads.middle.doors=[{y_mm=[0, 300], z_mm=[200, 1300]}]",
    "hull.bulkheads.middle.door_posts={profile='flat 80x8'}",
)
RAKE = "hull.bulkheads.stern.rake_deg=12"
OUTBOARD = (
    "equipment.motor={kind='outboard', mass_kg=100, centre_height_mm=800, overhang_mm=300, "
    "propeller_depth_mm=200, power_kw=40}"
)


def box(folder, *settings):
    return hull_case(folder, BOX, *settings)
