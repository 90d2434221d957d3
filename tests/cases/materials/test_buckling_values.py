"""The formulas for buckling against figures that were worked apart from this code.

They were worked from the texts of IACS UR S35 (section 5 and appendix 1) and UR S11.5, for a net
field of 1800 x 600 x 7 mm in mild steel, and are good to 0.2 %. Neither text has a worked example.
"""

import numpy as np
import pytest
from buckling_models import profile
from scipy.optimize import brentq

from hullproof.cases.materials import buckling
from hullproof.cases.materials import buckling_collapse as collapse
from hullproof.cases.materials.buckling import Squeeze
from hullproof.cases.materials.buckling_collapse import PanelStress, StiffenedPanel
from hullproof.cases.materials.buckling_margins import BucklingWeb, Field
from hullproof.cases.materials.net_sizes import holed
from hullproof.cases.materials.profiles import WebHoles
from hullproof.cases.materials.stack import pillar_inertia, with_plating

YIELD = 235.0
STEEL = {"modulus": np.array(206e3), "poisson": np.array(0.3), "yield_stress": np.array(YIELD)}
ANGLE = "angle 100x65x7"


def near(expected):
    return pytest.approx(expected, rel=0.002)


def field(along=0.0, across=0.0, shear=0.0, *, turned=False):
    """Return the field under even compressions, with its long side first unless it is `turned`."""
    order = slice(None, None, -1 if turned else 1)
    squeezes = tuple(Squeeze(np.array(stress), np.array(stress)) for stress in (along, across))
    return Field.of(STEEL, np.array(7.0), (1800, 600)[order], squeezes[order], np.array(shear))


def panel(text, *stresses):
    stress = PanelStress(*(np.array([float(each)]) for each in stresses))
    sizes = {"thickness": 7.0, "spacing": 600.0, "length": 1800.0, "unheld": 1800.0}
    return StiffenedPanel(profile=profile(text), plate_yield=YIELD, stress=stress, **sizes)


def usages(stiffened, pressure_kpa):
    """Return η by the flange and by the plating, under a pressure on the plating's bare side."""
    moment = pressure_kpa * 600 * 1800**2 / 24000

    def excess(factor, mode):
        return stiffened.failure_stresses(factor, moment)[mode][0] - YIELD

    return [1 / brentq(excess, 0.1, 10, args=(mode,)) for mode in (0, 1)]


def test_the_reductions_of_a_field():
    slenderness = np.sqrt(YIELD / field().unit)
    assert field().unit == near(25.34)
    assert collapse.plate_reductions(slenderness, 3.0, 1.0) == near((0.6349, 0.2891, 0.8731))
    assert collapse.plate_reductions(slenderness, 3.0, 1.0, pulls_in=1).across == near(0.1765)
    assert collapse.plate_reductions(slenderness, 3.0, 0.5).across == near(0.3764)


@pytest.mark.parametrize(
    ("aspect", "ratio", "expected"),
    [
        (3, 0.5, 1.608),
        (8, 0, 1.469),
        (3, -0.5, 2.872),
        (2, -0.6, 4.703),
        (1.2, -0.4, 8.305),
        (1.2, -1, 16.59),
    ],
)
def test_the_coefficient_across_a_field(aspect, ratio, expected):
    assert buckling.coefficient_across(np.array(aspect), np.array(ratio)) == near(expected)


@pytest.mark.parametrize("aspect", [1.0, 1.2, 1.5, 2.0, 3.0, 8.0])
def test_the_coefficient_across_has_no_jump(aspect):
    """As S35 prints it, it jumps by 11 % to the unsafe side at an aspect of 1.2."""
    found = buckling.coefficient_across(np.array(aspect), np.linspace(1, -3, 4001))
    assert np.abs(np.diff(np.log(found))).max() < 0.02


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("stresses", "expected"),
    [
        ((90, 20, 30), 0.7029),  # the second of the four formulas
        ((90, -40, 30), 0.7029),  # tension across earns nothing
        ((0, 20, 30), 0.4310),
        ((0, 0, 30), 0.2532),
        ((-90, 0, 30), 0.4422),  # von Mises: √(90² + 3 x 30²) / 235
    ],
)
def test_the_collapse_of_a_field(stresses, expected, turned):
    """Turned, it is a field between frames, across which the hull girder's stress acts."""
    assert field(*stresses, turned=turned).collapse(pulls_in=0.0).usage == near(expected)


def test_equal_shares_both_ways_collapse_a_field_by_the_first_formula():
    """With X = Y = 0.5, η = 0.5 (2 - B)^(1 / e), for B = 0.6035 and e = 1.5333."""
    both = field(0.5 * 0.6349 * YIELD, 0.5 * 0.2891 * YIELD)
    assert both.collapse(pulls_in=0.0).usage == near(0.6217)


def test_a_field_first_buckles_as_s11_says():
    """S11.5 rounds π² / 12 (1 - ν²) from 0.9038 to 0.9, and credits flats with 5 % more across."""
    unrounded = 0.9038 / 0.9
    assert field(along=50).onset().critical == near(100.9 * unrounded)
    assert field(across=20).onset().critical == near(32.71 / 1.05 * unrounded)
    assert field(shear=50).onset().critical / 3**0.5 == near(104.1)


def test_an_angle_on_its_plating():
    angle = panel(ANGLE, 90, 20, 30)
    assert 600 * angle.plate_share == near(436.8)
    assert angle.attached == near(389.2)
    assert angle.section.inertia == near(506.9e4)
    assert 1 / angle.overall_usage == near(3.408)
    assert 1 / panel(ANGLE, 90, 20, 0).overall_usage == near(3.497)
    assert angle.axial == near(107.05)
    assert (angle.tripping.stress[0], angle.tripping.half_wave[0]) == near((2187, 900))
    assert usages(angle, 50) == near([0.5462, 0.5683])


def test_a_flat_bar_on_its_plating():
    flat = panel("flat 100x8", 90, 0, 0)
    assert flat.counted["web"] == near(7.503)
    assert 1 / flat.overall_usage == near(3.283)
    assert (flat.tripping.stress[0], flat.tripping.half_wave[0]) == near((736.2, 300))
    assert usages(flat, -20) == near([0.9962, 0.5589])


def test_a_stiffener_fails_past_its_elastic_load_or_under_pressure_alone():
    flat = panel("flat 100x8", 90, 0, 0)
    assert min(flat.failure_stresses(4.0, 0.0)) > YIELD
    unloaded = panel("flat 100x8", 0, 0, 0)
    assert unloaded.failure_stresses(1.0, 0.0) == pytest.approx((0, 0))
    assert unloaded.failure_stresses(1.0, -1e7)[0] > YIELD  # on about 25 cm3


def test_a_bulb_is_taken_as_an_angle():
    bulb = profile("bulb 120x7")
    found = [bulb[name][0] for name in ("web_height", "flange_width", "flange")]
    assert found == near([108.96, 25.20, 11.04])


def test_a_profile_counts_only_within_the_proportions_of_s35():
    """A flat may be 22 thicknesses deep, and a flange may stand out by 12."""
    assert collapse.within_slenderness(profile("flat 200x5"))["web"] == near(5 * 110 / 200)
    assert collapse.within_slenderness(profile("tee 200x8+200x6"))["flange_width"] == near(144)


def test_a_longitudinal_as_a_column_and_in_torsion_by_s11():
    """S11.5 rounds the π² in a column's stress up to 10."""
    angle = profile(ANGLE)
    beam = with_plating(angle, 7.0, 600.0)
    column = buckling.euler(206e3, beam.inertia, beam.area, 1800.0) * 10 / np.pi**2
    twisting = buckling.tripping(angle, 7.0, 600.0, 1800.0, reserve=0.1084).stress
    assert (column[0], twisting[0]) == near((661.2, 888.4))
    assert buckling.inelastic(np.append(column, twisting), YIELD) == near([214.1, 219.5])


def test_a_pinned_pipe():
    pipe = profile("pipe 114.3x5.3")
    elastic = buckling.pillar_buckling(pipe, 3800.0)
    assert elastic == near(209.6)
    assert 200e3 / pillar_inertia(pipe)[0] / buckling.inelastic(elastic, YIELD) == near(0.6516)


def test_a_hole_weakens_a_web_in_shear_at_least_as_case_17_says():
    """A web of 600 x 7 with a hole of 300 in each 1800: K = √3 x 5.784 x (1 - 1/2) (1 - 1/6).

    So Cτ = 0.84 √(4.175 x 25.34 / 235) = 0.5636, and a mean shear of 30 MPa gives η = 0.3923.
    """
    web = holed(profile("flat 600x7"), WebHoles(300, 1800))
    none = np.zeros(1)
    assert 0.3923 * 0.998 < BucklingWeb(web, 1800.0, none, none, 60 + none).collapse().usage < 0.6
