"""An invented aluminium patrol boat of 24 m, as a case of any length. Do not build from it.

A bay is 4 m long, and has three web frames. A module has bulkheads only at its ends, so a deep ring
frame stands for each of those between its bays.
"""

_BAY_MM = 4000
_FRAME_SPACING_MM = 1000

_HULL = """
format = 1
name = "24 m patrol boat, {metres} m of hull"

[vessel]
length_hull_m = 23.9
length_waterline_m = 21.8
beam_m = 5.8
chine_beam_m = 5
deadrise_deg = 17
depth_m = 3
draught_m = 0.9
speed_kn = 28
loaded_mass_kg = 56000

[rules]
code = "iso-12215-5:2008"
craft = "motor"
category = "A"

[module]
material = "aluminium-5083-h111"
length_mm = {length}
x_over_length = 0.5

[points]
keel = [0, 0]
chine = [2500, 765]
sheer = [2900, 3000]
crown = [0, 3120]

[panels.bottom]
role = "bottom"
points = ["keel", "chine"]
plating = 8
longitudinals = {{count = 8, profile = "tee 90x5+45x6"}}
frames = {bottom}

[panels.side]
role = "side"
points = ["chine", "sheer"]
plating = 8
longitudinals = {{count = 6, profile = "tee 80x5+40x6"}}
frames = {side}

[panels.deck]
role = "deck"
points = ["sheer", "crown"]
plating = 6
longitudinals = {{count = 8, profile = "flat 60x6"}}
frames = {deck}

[girders.keel]
role = "keel"
at = "keel"
profile = "tee 520x14+200x18"

[optimize]
objective = "mass"
plates_mm = [4, 5, 6, 7, 8, 10, 12]
longitudinals = {{min = 4, max = 10}}
"""
_FREE_FRAMES = "frames = {min = 2, max = 6}\n"
# By panel: the profiles of its web frames, and of the rings between bays.
_FRAMES = {
    "bottom": ("tee 300x8+120x12", "tee 600x16+200x20"),
    "side": ("tee 220x6+100x10", "tee 450x12+150x15"),
    "deck": ("tee 180x6+80x10", "tee 350x10+120x12"),
}


def _frames(length: int, web: str, ring: str) -> str:
    stations = range(_FRAME_SPACING_MM, length, _FRAME_SPACING_MM)
    if length <= _BAY_MM:
        return f'{{count = {len(stations)}, profile = "{web}"}}'
    rings = [x for x in stations if x % _BAY_MM == 0]
    webs = [x for x in stations if x % _BAY_MM]
    return f'[{{at_mm = {rings}, profile = "{ring}"}}, {{at_mm = {webs}, profile = "{web}"}}]'


def case_text(metres: int) -> str:
    """Return the case file. The number of frames is free in a single bay, and given in several."""
    length = 1000 * metres
    frames = {panel: _frames(length, *profiles) for panel, profiles in _FRAMES.items()}
    text = _HULL.format(metres=metres, length=length, **frames)
    return text + _FREE_FRAMES if length <= _BAY_MM else text
