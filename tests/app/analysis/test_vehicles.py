"""A vehicle that roams is judged at least as hard as wherever its wheels are put by hand."""

import numpy as np
import pytest
from equipped import FORK_LIFT
from ships import barge

import hullproof

AT_SEA = 1 + 0.11 * 8 / 40**0.5  # GL: av = 0.11 v0 / √L
# The deck is parted by a girder, so that the wheels stand on two panels and on both sides.
PARTED = {
    "module": {"length_mm": 4500},
    "points": {"middle": [1000, 3000]},
    "panels": {
        "bottom": {"frames": {"count": 2}},
        "side": {"frames": {"count": 2}},
        "deck": {
            "points": ["edge", "middle"],
            "longitudinals": {"count": 5},
            "frames": {"count": 2},
        },
        "inner": {
            "role": "deck",
            "points": ["middle", "crown"],
            "plating": 12,
            "longitudinals": {"count": 1, "profile": "flat 120x12"},
            "frames": {"count": 2, "profile": "tee 400x10+200x14"},
        },
    },
    "girders": {
        "deck-girder": {"role": "girder", "at": "middle", "profile": "tee 250x8+100x10"},
        "centre": {"role": "longitudinal", "at": "crown", "profile": "flat 120x12"},
    },
    "verify": {"replace_rule_loads": True, "modules": 1},
}
AXLE = {"load_kg": 8000, "track_mm": 1000, "footprint_mm": 200}


def by_hand(x, y):
    """Return the axle as a written load, with both its wheels to port."""
    forces = [
        {"panel": "deck", "girth_mm": 4000 - at}
        if at > 1000
        else {"panel": "inner", "girth_mm": 1000 - at}
        for at in (y - 500, y + 500)
    ]
    wheel = {"x_mm": x, "force_kn": 4 * 9.81 * AT_SEA, "footprint_mm": 200}
    forces = [force | wheel for force in forces]
    return {"name": f"at {x}, {y}", "forces": forces, "one_side": True, "with_sea": True}


def worst_by_group(result):
    groups = result.case.layout.group_of_member
    worst = {}
    for check in result.checks:
        group = groups.get(check.member, check.member)
        worst[group] = max(worst.get(group, 0.0), check.utilisation)
    return worst


@pytest.mark.slow
def test_no_place_of_an_axle_is_worse_than_those_that_are_found():
    truck = FORK_LIFT | {"panel": ["deck", "inner"], "axles": AXLE, "centre_height_mm": 0}
    result = hullproof.verify(barge(**PARTED, equipment={"truck": truck | {"headings_deg": 0}}))
    found = worst_by_group(result)
    places = [(x, y) for x in (750, 1500, 2250) for y in (750, 1000, 1750, 2500, 3250)]
    placed = worst_by_group(
        hullproof.verify(barge(**PARTED, loads=[by_hand(*at) for at in places]))
    )
    on_deck = [group for group in placed if group.startswith(("deck", "inner", "centre"))]
    ratios = np.array([placed[group] / found[group] for group in on_deck])
    # The mesh follows the loads that are put by hand, and not those that roam.
    assert 0.95 < ratios.max() < 1.02
