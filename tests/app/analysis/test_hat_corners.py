"""Hats in a frame's corner: the formulas against shells in CalculiX, and knees in a verdict."""

import numpy as np
import pytest
from boats import SHORT, hat, launch, only
from corner_model import MODULUS, HatCorner, concentration
from solving import static, worst

import hullproof
from hullproof.cases.basis import Limit
from hullproof.cases.connections.criteria import WebLimits, worst_of
from hullproof.cases.connections.laminate import joint_criteria, section_modulus

STRENGTH = 85.0  # MPa
SHEAR_MODULUS = 2750.0


def by_formula(corner):
    """Return the worst utilisation while the straight crown is at its limit, under von Mises."""
    wall = corner.wall
    sizes = {"height": corner.height, "width": corner.width - 2 * wall, "thickness": wall}
    sizes |= {"axial": MODULUS * wall, "cap_axial": MODULUS * (corner.crown - wall)}
    sizes |= {"modulus": MODULUS, "strength": STRENGTH, "shear_stiffness": SHEAR_MODULUS * wall}
    sizes |= dict.fromkeys(("tension_strain", "compression_strain"), STRENGTH / MODULUS)
    sizes |= {"shear_strain": STRENGTH / 3**0.5 / SHEAR_MODULUS, "core_shear_strain": np.inf}
    sizes |= dict.fromkeys(("filled", "core_modulus", "core_shear_modulus", "seats"), 0)
    table = {
        name: np.array([float(size)]) for name, size in (sizes | {"knees": corner.knee}).items()
    }
    loads = dict.fromkeys(("force", "loaded", "on_flange", "through", "beside", "bearing"), 0)
    loads |= {"turn": np.radians(corner.turn), "beyond": corner.height}
    loads = {name: np.array([float(value)]) for name, value in loads.items()}
    loads["moment"] = -STRENGTH * section_modulus(table)
    whole = Limit(1.0, "all of its strength")
    return float(worst_of(joint_criteria(loads, table, 6.0, WebLimits(whole, whole, whole))))


@pytest.mark.parametrize(
    "corner", [HatCorner(60, 60, 3, 3, 30), HatCorner(60, 60, 2, 8, 62)], ids=["kink", "shear"]
)
def test_the_formulas_follow_the_stress_in_a_bare_hollow_corner(corner, tmp_path):
    by_shells = concentration(corner, tmp_path)
    assert by_shells > 1.5
    assert by_formula(corner) == pytest.approx(by_shells, rel=0.1)


def test_a_knee_that_the_formulas_pass_leaves_no_more_than_the_beams_stress(tmp_path):
    corner = HatCorner(60, 60, 3, 3, 62, knee=4)
    assert by_formula(corner) < 1
    assert concentration(corner, tmp_path) < 1


def framed(connections=""):
    frames = f"{{count=3, profile={hat(60, 60, 'CSM450*3', core='')}{connections}}}"
    return launch(
        *SHORT,
        *(f"panels.{panel}.frames={frames}" for panel in ("bottom", "side")),
        *(f"panels.{panel}.longitudinals.count=0" for panel in ("bottom", "side")),
        *only("pressure_kpa={side=4}"),
    )


def test_a_hollow_frame_fails_in_its_corner_first_and_a_knee_cures_that():
    def at_the_chine(case):
        checks = static(case, size=100).checks()
        straight = worst(checks, "side/frame", "crown-stress").utilisation
        return worst(checks, "side/frame", "bearing", "corner").utilisation / straight

    assert at_the_chine(framed()) > 2
    assert at_the_chine(framed(", connections={knees_mm=6}")) < 1


def test_a_knee_weighs_its_two_patches_and_its_wall():
    """At each of six corners: 2 x 220 x 60 mm, and 60 x 60 over the cosine of half of 61.7°."""
    mass = hullproof.check(framed(", connections={knees_mm=4}")).mass_kg["connections"]
    area = 2 * 220 * 60 + 60 * 60 / np.cos(np.radians(61.7 / 2))
    assert mass == pytest.approx(6 * area * 4 * 1.4275e-6, rel=2e-3)
