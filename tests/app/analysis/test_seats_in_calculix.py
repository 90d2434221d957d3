"""The formulas for a web under a pillar, against the elastic buckling of shells in CalculiX."""

import numpy as np
import pytest
from seat_model import Detail, buckling_factor

from hullproof.cases.basis import Limit
from hullproof.cases.connections.criteria import WebLimits, worst_of
from hullproof.cases.connections.metal import joint_criteria, section_modulus

LIMITS = WebLimits(Limit(0.8, "yield"), Limit(0.48, "shear"), Limit(1.1, "buckling"))


def utilisation(detail):
    """Return the worst of the formulas. The bars of a seat must reach the flange's edge."""
    names = ("web_height", "web", "flange_width", "flange", "seats")
    profile = dict(zip(names, (*detail.web, *detail.flange, detail.bar[1]), strict=True))
    profile |= {"knees": 0, "modulus": 206_000, "yield_stress": 235}
    profile = {name: np.array([float(size)]) for name, size in profile.items()}
    turn = 2 * np.arctan(detail.slope)
    loads = dict.fromkeys(("loaded", "on_flange", "sways"), 1)
    loads |= dict.fromkeys(("written", "through", "beside"), 0)
    loads |= {"force": detail.thrust, "bearing": detail.pipe[0], "least_bar": detail.pipe[0] / 2}
    loads |= {"turn": turn, "kink": 2 * np.sin(turn / 2), "beyond": detail.web[0]}
    loads = {name: np.array([float(value)]) for name, value in loads.items()}
    loads["moment"] = -detail.flange_stress * section_modulus(profile)
    return worst_of(joint_criteria(loads, profile, detail.plating, LIMITS))


def test_a_seat_that_the_formulas_pass_does_not_buckle(tmp_path):
    """A floor of 450 x 7 on 160 x 10 with a seat of 7 mm, as a search once gave the tour boat."""
    floor = Detail((450, 5), (160, 8), 4, (77, 5), (114.3, 4.3), 2650, 1 / 3, 128e3, 77)
    assert 1.1 / buckling_factor(floor, tmp_path) < utilisation(floor) < 1


@pytest.mark.parametrize(
    "bare",
    [
        Detail((300, 4), (60, 6), 5, (0, 0), (114.3, 4.3), 2500, 0, 78e3, 180),
        Detail((450, 6), (80, 8), 5, (0, 0), (168, 6), 2500, 0, 175e3, 180),
    ],
)
def test_a_bare_web_sways_with_its_pillar_no_sooner_than_the_formulas_say(bare, tmp_path):
    """EN 1993-1-5 would just pass these, as it takes their narrow flanges to be held sideways."""
    by_shells = 1.1 / buckling_factor(bare, tmp_path)
    assert 1 < by_shells < utilisation(bare) < 2 * by_shells
