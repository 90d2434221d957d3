"""Tiny modules with few choices, whose runs take seconds, and every design that each allows.

All the panels of a module are linked, so a design is a few counts, one plating and two profiles.
"""

from dataclasses import replace
from itertools import product

from boats import hat, launch
from ships import barge

import hullproof
from hullproof.cases.connections.proportions import OVER_OPEN_SLOTS
from hullproof.cases.hull.members import Connections
from hullproof.cases.materials.profiles import parse_profile

CRAFT = (
    "module.length_mm=1200",
    "rules.position_factor=one",
    "points={keel=[0, 0], chine=[600, 300], sheer=[650, 800]}",
    "girders={}",
    "verify={element_size_mm=200}",
)
LINKED = (
    "optimize.linked=[['bottom', 'side']]",
    "optimize.frames={min=1, max=3}",
    "optimize.longitudinals={max=0}",
    "optimize.strips=false",
    "optimize.gunwale=false",
)
ALLOY_PLATES = (3, 4, 5, 6, 8)
ALLOY_PROFILES = ("flat 40x4", "flat 50x5", "flat 60x6", "flat 80x7", "flat 100x10")
HAT_HEIGHTS = (40, 60, 80, 100)
STEEL_PLATES = (6, 7, 8, 10)
STEEL_PROFILES = ("flat 80x8", "flat 100x10", "tee 200x6+80x8", "tee 250x8+100x10")


def _craft(plating, profile, *settings):
    members = f"plating={plating!r}, frames={{count=2, profile={profile}}}"
    bottom = f"panels.bottom={{role='bottom', points=['keel', 'chine'], {members}}}"
    side = f"panels.side={{role='side', points=['chine', 'sheer'], {members}}}"
    return launch(*CRAFT, bottom, side, *settings)


def laminate(*settings, plies=6, height=60, hat_plies=2):
    stock = (
        "optimize={fabrics=['CSM600'], max_plating_mm=15, max_hat_wall_mm=6}",
        "optimize.hat_height_mm={min=40, max=100, step=20}",
        "optimize.hat_width_mm={min=40, max=40, step=20}",
    )
    profile = hat(height, 40, f"CSM600*{hat_plies}")
    return _craft(f"CSM600*{plies}", profile, *stock, *LINKED, *settings)


def aluminium(*settings, plate=4, profile="flat 50x5"):
    stock = f"optimize={{plates_mm={list(ALLOY_PLATES)}, catalogue={list(ALLOY_PROFILES)}}}"
    metal = "module.material=aluminium-5083-h111"
    return _craft(plate, repr(profile), metal, stock, *LINKED, *settings)


def steel(crate_kpa=35, cost=None, verify=None, **optimize):
    """A box of 3 x 1.5 m, with a crate on its deck."""
    members = {
        "plating": 7,
        "longitudinals": {"count": 2, "profile": STEEL_PROFILES[0]},
        "frames": {"count": 1, "profile": STEEL_PROFILES[2]},
    }
    panels = ("bottom", "side", "deck")
    keel = {"role": "longitudinal", "profile": STEEL_PROFILES[1], "fixed": True}
    choices = {
        "plates_mm": list(STEEL_PLATES),
        "catalogue": list(STEEL_PROFILES),
        "linked": [list(panels)],
        "frames": {"min": 1, "max": 2},
        "longitudinals": {"min": 2, "max": 3},
    }
    return barge(
        vessel={"length_rule_m": 18, "beam_m": 3, "depth_m": 1.5, "draught_m": 1.0},
        module={"length_mm": 3000},
        points={"bilge": [1500, 0], "edge": [1500, 1500], "crown": [0, 1500]},
        panels=dict.fromkeys(panels, members),
        girders={at: keel | {"at": at} for at in ("keel", "crown")},
        loads=[{"name": "crate", "pressure_kpa": {"deck": crate_kpa}}],
        verify={"modules": 1} | (verify or {}),
        optimize=choices | optimize,
        cost=cost,
    )


def _designs(case, counts, scantlings, knees):
    """Yield every design with these counts and scantlings by kind, and these knees on frames."""
    layout = case.layout
    free = [group for group in layout.groups if not group.fixed]
    for numbers in product(*counts.values()):
        by_kind = dict(zip(counts, numbers, strict=True))
        arranged = layout.with_counts({g.id: by_kind[g.kind] for g in free if g.kind in counts})
        for *sizes, knee in product(*scantlings.values(), knees):
            by_kind = dict(zip(scantlings, sizes, strict=True))
            design = arranged.with_scantlings({g.id: by_kind[g.kind] for g in free})
            frames = (group.id for group in layout.of_kind("frames"))
            yield design.with_connections(dict.fromkeys(frames, Connections(knees=knee)))


def laminate_designs(case):
    def made(name, **sizes):
        return laminate(**sizes).layout[name].scantling

    platings = [made("bottom/plating", plies=plies) for plies in range(2, 11)]
    sizes = product(HAT_HEIGHTS, range(1, 5))
    hats = [made("bottom/frames", height=height, hat_plies=plies) for height, plies in sizes]
    return _designs(case, {"frames": (1, 2, 3)}, {"plating": platings, "frames": hats}, (0, 3))


def _metal(case, thicknesses, names):
    plate = case.layout.plating("bottom")
    plates = [replace(plate, thickness=float(thickness)) for thickness in thicknesses]
    return plates, [parse_profile(name, plate.metal) for name in names]


def aluminium_designs(case):
    plates, profiles = _metal(case, ALLOY_PLATES, ALLOY_PROFILES)
    return _designs(case, {"frames": (1, 2, 3)}, {"plating": plates, "frames": profiles}, (0, 6))


def steel_designs(case):
    """The space keeps a ship's frames deep enough for the longitudinals to pass through them."""
    plates, profiles = _metal(case, STEEL_PLATES, STEEL_PROFILES)
    counts = {"frames": (1, 2), "longitudinals": (2, 3)}
    sizes = {"plating": plates, "frames": profiles, "longitudinals": profiles}
    for design in _designs(case, counts, sizes, (STEEL_PLATES[0], STEEL_PLATES[2])):
        frame = design["bottom/frames"].profile
        if frame.height >= OVER_OPEN_SLOTS * design["bottom/longitudinals"].profile.height:
            yield design


def passes_afresh(case):
    """Return whether `check` and `verify --refine` pass it. The quicker ones are asked first."""
    is_sound = hullproof.check(case).passed and hullproof.verify(case).passed
    return is_sound and hullproof.verify(case, refine=True).passed
