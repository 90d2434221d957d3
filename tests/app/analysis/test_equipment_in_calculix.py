"""A keel's knock-down and a bollard's pull, against CalculiX on the files that `export` writes.

The largest deflection is compared, and the vertical one of every node. CalculiX gives the node of a
beam the mean movement of the solid that it expands it into, so its sideways one is not the plate's.
"""

import numpy as np
import pytest
from boats import hat, launch
from cruisers import SLOOP, drawn
from equipped import BOLLARD
from fem_support.decks import calculix
from ships import barge

import hullproof
from hullproof.app.output.models import exported
from hullproof.fem.decks import run_deck

AGREED = 0.05


def on_both_sides(even, odd):
    """Return (2, nodes, 3) from the symmetric and the antisymmetric part of a load."""
    return np.array([even + odd, even - odd])[..., :3]


def assert_calculix_agrees(case, name, folder):
    files = hullproof.export(case, folder, formats=["calculix"], load_cases=[name]).files
    theirs = on_both_sides(*(calculix(f.read_text(), folder).displacements[0] for f in files))
    largest = np.linalg.norm(theirs, axis=-1).max()

    (verified,) = (each for each in hullproof.verify(case).load_cases if each.name == name)
    decks = exported(case, lambda names: [names.index(name)]).decks.values()
    ours = on_both_sides(*(run_deck(deck)[0].displacements for deck in decks))
    assert verified.max_deflection_mm == pytest.approx(largest, rel=AGREED)
    assert np.abs(ours - theirs)[..., 2].max() < AGREED * largest


@pytest.mark.slow
def test_a_keels_knock_down_on_a_laminate_with_two_floors(tmp_path):
    floors = f"frames={{at_mm=[300, 700], profile={hat(120, 80, 'BX600*8')}}}"
    section = drawn(
        {"keel": (0, 0), "chine": (700, 100), "sheer": (800, 700)},
        {
            "bottom": ("bottom", "keel chine", "QX800*20", floors),
            "side": ("side", "chine sheer", "QX800*10", floors),
        },
    )
    case = launch(
        *SLOOP,
        *section,
        "module={length_mm=1000, ends='clamped'}",
        "girders={}",
        "verify={replace_rule_loads=true, hats='beams', element_size_mm=25}",
        "equipment.keel={kind='keel', panel='bottom', x_mm=[300, 700], y_mm=[-100, 100], "
        "mass_kg=1000, depth_mm=1200, centre_depth_mm=800}",
    )
    assert_calculix_agrees(case, "keel: knock-down to port", tmp_path)


@pytest.mark.slow
def test_a_bollards_pull_on_a_steel_deck_in_a_seaway(tmp_path):
    bare = {"longitudinals": None, "frames": {"count": 1, "profile": "flat 100x10"}}
    deck = bare | {"longitudinals": {"count": 1, "profile": "flat 100x10"}}
    case = barge(
        vessel={"length_rule_m": 10, "beam_m": 1.6, "depth_m": 0.6, "draught_m": 0.3},
        module={"length_mm": 1000},
        points={"bilge": [800, 0], "edge": [800, 600], "crown": [0, 600]},
        panels={"bottom": bare, "side": bare, "deck": deck},
        equipment={"post": BOLLARD | {"x_mm": 500, "y_mm": 400, "foot_mm": 300, "pull_kn": 50}},
        verify={"modules": 1, "element_size_mm": 40, "replace_rule_loads": True},
    )
    name = "post: pull towards 120 degrees, with hogging, wave crest, bare decks"
    assert_calculix_agrees(case, name, tmp_path)
