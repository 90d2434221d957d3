"""The formulas for elastic buckling against the eigenvalues of fine models of shells.

Each ratio is the formula's load factor over the eigenvalue, so one above 1 would be unsafe.
"""

import numpy as np
import pytest
from buckling_models import Span, elastic, plate_factor, profile

from hullproof.cases.materials.buckling import Squeeze
from hullproof.cases.materials.buckling_margins import BucklingWeb, Field
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.profiles import WebHoles

STEEL = {"modulus": np.array(206e3), "poisson": np.array(0.3)}
# The moments at a span's two ends and that of its even load, for a peak that compresses the flange.
MOMENTS = {
    "even": {"ends": (-1, -1), "sag": 0},
    "clamped": {"ends": (-1, -1), "sag": 1.5},
    "at one end": {"ends": (-1, 0), "sag": 0},
    "reversing": {"ends": (-1, 1), "sag": 0},
    "at mid-span": {"ends": (0, 0), "sag": -1},
}


def field_ratio(length, along=(0, 0), across=(0, 0), shear=0):
    """Return that of a field 600 x 7, with each compression given at two edges."""
    squeezes = tuple(Squeeze.between(*np.array(edges, dtype=float)) for edges in (along, across))
    field = Field.of(STEEL, np.array(7.0), (length, 600), squeezes, np.array(shear))
    return 1 / field.elastic_usage / plate_factor(length, 600, 7, along, across, shear)


def bent(text, thickness, spacing, length, shape):
    moments = MOMENTS[shape]
    ends = 1e7 * np.array(moments["ends"])
    return Span(text, thickness, spacing, length, ends=ends, sag=1e7 * moments["sag"])


@pytest.mark.parametrize(
    ("length", "stresses"),
    [
        (1800, {"along": (50, 50)}),
        (840, {"along": (50, 50)}),
        (1800, {"along": (50, 0)}),
        (1800, {"along": (50, -50)}),
        (1800, {"across": (20, 20)}),
        (1800, {"across": (20, -20)}),
        (720, {"across": (20, -8)}),
        (1800, {"shear": 50}),
        (600, {"shear": 50}),
        (1800, {"along": (50, 50), "across": (15, 15), "shear": 30}),
    ],
)
def test_a_plate_field(length, stresses):
    """Twelve elements across are up to 6 % too stiff, in the short buckles of shear."""
    assert 0.94 < field_ratio(length, **stresses) < 1


def test_no_mix_of_stresses_buckles_a_field_sooner():
    """A stress across that varies, beside one along, is the worst: its buckle is short."""
    random = np.random.default_rng(1)
    ratios = [field_ratio(2400, (24, -12), (7, -5)), field_ratio(2400, (32, 7), (12, -7))]
    for length in (600, 900, 1500, 2400) * 4:
        along, across = (peak * np.array([1, random.uniform(-1, 1)]) for peak in (40, 10))
        ratios.append(field_ratio(length, along, across, random.uniform(-30, 30)))
    assert 0.7 < min(ratios) < max(ratios) < 1


@pytest.mark.parametrize("shape", MOMENTS)
@pytest.mark.parametrize(
    "sizes",
    [
        ("flat 150x6", 14, 500, 2000),
        ("tee 200x6+50x8", 10, 400, 3000),
        ("angle 200x50x7", 12, 500, 3000),
        ("tee 500x14+150x10", 10, 250, 4000),
    ],
    ids=lambda sizes: sizes[0],
)
def test_tripping(sizes, shape):
    """It is close under an even moment. A peak earns less than it really has."""
    span = bent(*sizes, shape)
    least = 0.85 if shape == "even" else 0.45
    assert least < span.by_formula()["tripping"] / span.by_shells() < 1


@pytest.mark.parametrize("text", ["flat 150x6", "tee 300x6+60x8"])
def test_tripping_under_thrust(text):
    span = Span(text, 14, 500, 2000, thrust=100)
    assert 0.7 < span.by_formula()["tripping"] / span.by_shells() < 1


def test_tripping_brackets_part_a_span_into_shorter_ones():
    sizes = ("tee 500x14+150x10", 10, 250)
    held = bent(*sizes, 6000, "even").by_formula(tripping_spacing=2000)["tripping"]
    assert bent(*sizes, 6000, "even").by_shells() < held < bent(*sizes, 2000, "even").by_shells()


@pytest.mark.parametrize("loads", [{"thrust": 100}, {"ends": (-8e7, -8e7), "sag": 1.2e8}])
def test_a_slender_web(loads):
    """The formula takes it as simply supported, while plating and flange nearly clamp it."""
    span = Span("tee 450x5+120x8", 14, 500, 3900, **loads)
    assert 0.5 < span.by_formula()["web"] / span.by_shells() < 1


@pytest.mark.parametrize(("edges", "shear"), [((0, 0), 30), ((50, 50), 0), ((50, -50), 0)])
def test_a_web_with_holes(edges, shear):
    """The holes take half its depth, so the shear through them is twice the mean."""
    sizes = holed(elastic(profile("flat 600x7")), WebHoles(300, 900))
    web = BucklingWeb(sizes, 1800.0, *np.array([*edges, 2 * shear], dtype=float)[:, None])
    found = plate_factor(1800, 600, 7, edges, shear=shear, holes=[(450, 300), (1350, 300)])
    assert 0.4 < 1 / web.elastic_usage / found < 1
