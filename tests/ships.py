"""Steel cases for the tests."""

import copy
import tomllib

from hullproof.cases.case import case_from
from hullproof.cases.files.reading import read_tables
from hullproof.optim.rules import craft_of

BARGE = """
format = 1
name = "box"

[vessel]
length_rule_m = 40
beam_m = 8
depth_m = 3
draught_m = 2.2
block_coefficient = 0.9
speed_kn = 8

[rules]
code = "abs-1983"

[module]
length_mm = 6000
x_over_length = 0.5
ends = "continuous"
material = "steel-a"

[points]
keel = [0, 0]
bilge = [4000, 0]
edge = [4000, 3000]
crown = [0, 3000]

[panels.bottom]
role = "bottom"
points = ["keel", "bilge"]
plating = 10
longitudinals = { count = 7, profile = "angle 100x75x8" }
frames = { count = 3, profile = "tee 400x10+200x14" }

[panels.side]
role = "side"
points = ["bilge", "edge"]
plating = 10
longitudinals = { count = 5, profile = "flat 120x12" }
frames = { count = 3, profile = "tee 400x10+200x14" }

[panels.deck]
role = "deck"
points = ["edge", "crown"]
plating = 10
longitudinals = { count = 7, profile = "flat 120x12" }
frames = { count = 3, profile = "tee 400x10+200x14" }
"""
CENTRE = {
    "role": "longitudinal-bulkhead",
    "points": ["keel", "crown"],
    "plating": 8,
    "longitudinals": {"count": 5, "profile": "flat 100x10"},
    "frames": {"count": 3, "profile": "tee 250x8+100x10"},
}
# One of each part, for the barge.
FITTED = {
    "panels": {
        "centre": CENTRE,
        "side": {
            "strips": [{"at": "edge", "width_mm": 500, "thickness_mm": 2}],
            "frames": [
                {
                    "count": 1,
                    "profile": "tee 400x10+200x14",
                    "holes": {"diameter_mm": 150, "spacing_mm": 600},
                },
                {
                    "count": 3,
                    "profile": "flat 200x12",
                    "brackets": {"arm_mm": 300, "thickness_mm": 10},
                },
            ],
        },
    },
    "pillars": {"row": {"points": ["keel", "crown"], "profile": "pipe 100x5"}},
    "floors": {
        "web": {
            "points": ["keel", "bilge", "edge"],
            "thickness_mm": 8,
            "at_mm": [750],
            "holes": [{"centre_mm": [3000, 1000], "diameter_mm": 600}],
        }
    },
    "bulkheads": {
        "strakes": [{"thickness_mm": 8, "up_to_mm": 1000}, {"thickness_mm": 6}],
        "stiffeners": {"count": 15, "profile": "flat 100x10"},
        "stringers": {"at_mm": [1500], "profile": "tee 300x8+100x10"},
    },
    "openings": {
        "hatch": {
            "panel": "deck",
            "x_mm": [1500, 4500],
            "girth_mm": [1000, 2500],
            "coaming": "flat 400x10",
        }
    },
    "tanks": {"wing": {"points": ["keel", "bilge", "edge", "crown"], "density_kg_m3": 1000}},
}


def merged(data, changes):
    """Tables are merged, and None takes a key away."""
    data = copy.deepcopy(data)
    for key, value in changes.items():
        if value is None:
            data.pop(key, None)
        else:
            data[key] = (
                merged(data[key], value)
                if isinstance(value, dict) and isinstance(data.get(key), dict)
                else value
            )
    return data


def barge(**changes):
    return case_from(merged(tomllib.loads(BARGE), changes), "box", craft_of=craft_of)


def ship(name, /, **changes):
    return case_from(merged(read_tables(name)[0], changes), name, craft_of=craft_of)
