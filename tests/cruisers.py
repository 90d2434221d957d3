"""Invented small craft, for tests of supports, roles and scope."""

from boats import hat

import hullproof

SOLID = "[CSM450 (WR800 CSM450)*2 WR800]s"
SANDWICH = "QX800*3 PVC100:25 QX800*3"
KEELSON = hat(150, 100, "BX600*8", "", "UD600*4")
KEEL = f"girders={{keel={{role='keel', at='keel', profile={KEELSON}}}}}"
CRUISER = (
    "vessel={length_hull_m=9.5, length_waterline_m=8.6, beam_m=3.1, chine_beam_m=2.7, "
    "deadrise_deg=14, draught_m=0.5, speed_kn=14, loaded_mass_kg=4500}",
    "module={length_mm=1200, x_over_length=0.6}",
)
SLOOP = (
    "vessel={length_hull_m=11, length_waterline_m=9.9, beam_m=3.6, draught_m=0.55, "
    "loaded_mass_kg=6500}",
    "rules={code='iso-12215-5:2008', craft='sail', category='A'}",
    "module={length_mm=2000, x_over_length=0.5, process='infusion'}",
)
POINTS = {"keel": (0, 0), "chine": (1350, 340), "sheer": (1550, 1600), "crown": (0, 1700)}
PANELS = {
    "bottom": ("bottom", "keel chine", SANDWICH),
    "side": ("side", "chine sheer", SANDWICH),
    "deck": ("deck", "sheer crown", SANDWICH),
}


def drawn(points, panels):
    """Return the settings for a section. A panel is its role, points, plating and further keys."""
    places = ", ".join(f"{name}={list(place)}" for name, place in points.items())
    tables = []
    for name, (role, route, plating, *keys) in panels.items():
        entries = [f"role='{role}'", f"points={route.split()}", f"plating={plating!r}", *keys]
        tables.append(f"{name}={{{', '.join(entries)}}}")
    return f"points={{{places}}}", f"panels={{{', '.join(tables)}}}"


def cruiser(*settings, points=None, panels=None):
    """Return a 9.5 m sandwich motor cruiser in category B. A panel given as None is left out."""
    every_panel = {name: panel for name, panel in (PANELS | (panels or {})).items() if panel}
    section = drawn(POINTS | (points or {}), every_panel)
    fresh = ("optimize={}", "verify={}")
    return hullproof.load_case("launch", [*CRUISER, *section, KEEL, *fresh, *settings])


def worst(result, owner=""):
    """Return the highest utilisation of the members whose ids start so."""
    return max(check.utilisation for check in result.checks if check.member.startswith(owner))


def warned(result, words):
    return any(words in warning for warning in result.warnings)
