"""A 24 m steel pontoon, for the tests of wheels and feet on a deck."""

from ships import barge

LONGITUDINAL = "angle 125x75x8"
FRAMES = {"count": 2, "profile": "tee 350x8+150x12"}


def wheel(x_mm, girth_mm, force_kn=20, footprint_mm=200):
    place = {"panel": "deck", "x_mm": x_mm, "girth_mm": girth_mm}
    return place | {"force_kn": force_kn, "footprint_mm": footprint_mm}


def pontoon(*forces, deck=None, changes=None, **keys):
    """Its deck has fields of 1500 x 500 mm, which are 10 mm thick after corrosion."""
    longitudinals = {"count": 4, "profile": LONGITUDINAL}
    panels = {
        "bottom": {"plating": 9, "longitudinals": longitudinals, "frames": FRAMES},
        "side": {
            "plating": 8,
            "longitudinals": {"count": 3, "profile": "angle 100x65x8"},
            "frames": {"count": 2, "profile": "tee 300x8+100x10"},
        },
        "deck": {"plating": 12, "longitudinals": longitudinals, "frames": FRAMES} | (deck or {}),
    }
    tables = {
        "vessel": {"length_rule_m": 24, "beam_m": 5, "depth_m": 2, "draught_m": 1.4},
        "module": {"length_mm": 4500},
        "points": {"bilge": [2500, 0], "edge": [2500, 2000], "crown": [0, 2000]},
        "panels": panels,
        "girders": {
            at: {"role": "longitudinal", "at": at, "profile": LONGITUDINAL}
            for at in ("keel", "crown")
        },
        "loads": [{"name": "wheel", "forces": list(forces)} | keys],
    }
    return barge(**tables | (changes or {}))
